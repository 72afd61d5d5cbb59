//! The foot of a drawing: a key to the less familiar marks in it, and the snapshot's notes.

use super::geometry::{GRID, point};
use super::layout::{BORDER, Layout};
use super::paint::small;
use super::shape::small_width;
use super::style::arrow;
use crate::base::text::{CHAR_WIDTH, clip, text_width};
use crate::render::svg::{self, LINE_HEIGHT, palette};
use crate::views::diagram::model::{Link, Snapshot};

/// A drawing with notes is at least this wide.
const LEAST_WIDTH: i32 = 36 * GRID;
const SAMPLE: i32 = 3 * GRID;

pub struct Footer {
    pub width: i32,
    pub bottom: i32,
    /// The same for every step of a film.
    key: String,
    notes_top: i32,
}

impl Footer {
    pub fn of(steps: &[Snapshot], layout: &Layout) -> Footer {
        let entries = entries(layout);
        let width_of =
            |&(link, words): &(Option<Link>, &str)| link.map_or(0, |_| SAMPLE + 6) + small_width(words);
        let for_notes = if steps.iter().all(|step| step.notes.is_empty()) { 0 } else { LEAST_WIDTH };
        let width = entries
            .iter()
            .map(|entry| width_of(entry) + 2 * BORDER)
            .fold(layout.size.x.max(for_notes), i32::max);

        let mut key = String::new();
        let (mut x, mut bottom) = (width, layout.size.y);
        for entry @ (link, words) in &entries {
            if x + width_of(entry) > width - BORDER {
                (x, bottom) = (BORDER, bottom + LINE_HEIGHT);
            }
            let y = bottom - LINE_HEIGHT / 2;
            if link.is_some() {
                key +=
                    &arrow(&[point(x, y + 1), point(x + SAMPLE, y + 1)], *link, false).replace("link ", "");
            }
            key += &small(point(x + width_of(entry) - small_width(words), y), words);
            x += width_of(entry) + 2 * GRID;
        }
        let lines = steps.iter().map(|step| wrap(&step.notes, width).len() as i32).max().unwrap_or(0);
        let padding = if lines == 0 && entries.is_empty() { 0 } else { 6 };
        Footer { width, key, notes_top: bottom, bottom: bottom + lines * LINE_HEIGHT + padding }
    }

    pub fn paint(&self, snapshot: &Snapshot) -> Option<String> {
        let middles = (self.notes_top + LINE_HEIGHT / 2..).step_by(LINE_HEIGHT as usize);
        let lines = wrap(&snapshot.notes, self.width);
        let notes: String =
            lines.iter().zip(middles).map(|(line, y)| svg::text(BORDER, y, line, "")).collect();
        let is_empty = self.key.is_empty() && notes.is_empty();
        (!is_empty).then(|| format!("<g class=\"key\" fill=\"{}\">{}{notes}</g>\n", palette::GREY, self.key))
    }
}

fn entries(layout: &Layout) -> Vec<(Option<Link>, &'static str)> {
    let graph = &layout.graph;
    let has = |link| graph.edges.iter().any(|edge| edge.link() == Some(link));
    let entries = [
        (has(Link::Dynamic), Some(Link::Dynamic), "to the caller"),
        (has(Link::Fluid), Some(Link::Fluid), "to dynamic bindings"),
        (has(Link::Unused), Some(Link::Unused), "kept, but never used"),
        (graph.scenes.iter().flatten().any(|shown| shown.is_faded), None, "faded: no longer needed"),
    ];
    entries.into_iter().filter(|&(is_used, ..)| is_used).map(|(_, link, words)| (link, words)).collect()
}

fn wrap(notes: &[String], width: i32) -> Vec<String> {
    let room = width - 2 * BORDER;
    let mut lines: Vec<String> = Vec::new();
    for note in notes {
        for (index, word) in note.split(' ').map(|word| clip(word, room / CHAR_WIDTH)).enumerate() {
            match lines.last_mut() {
                Some(line) if index > 0 && text_width(line) + CHAR_WIDTH + text_width(&word) <= room => {
                    *line = format!("{line} {word}");
                }
                _ => lines.push(word),
            }
        }
    }
    lines
}
