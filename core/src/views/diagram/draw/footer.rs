//! The foot of a drawing: a key to the less familiar marks in it, and the snapshot's notes.

use rustc_hash::FxHashSet;

use super::Viewport;
use super::geometry::{GRID, Pixel, point};
use super::graph::FilmGraph;
use super::layout::BORDER;
use super::line::small_width;
use super::paint::small;
use super::style::arrow;
use crate::base::text::wrapped;
use crate::views::diagram::model::{Hidden, Link};

/// A drawing with notes is at least this wide.
const LEAST_WIDTH: i32 = 44 * GRID;
/// The length of the sample arrow in the key.
const SAMPLE: i32 = 3 * GRID;
/// The height of one line of the footer.
const LINE: i32 = 16;

/// Some words of the key, and the link that they explain.
type KeyEntry = (Option<Link>, &'static str);

pub struct Footer {
    /// The size of the whole drawing, with the footer.
    pub size: Pixel,
    /// The entries of the key and their places, which hold for every step of a film.
    key: Vec<(Pixel, KeyEntry)>,
    notes_top: i32,
}

fn sample_width(link: Option<Link>) -> i32 {
    link.map_or(0, |_| SAMPLE + 6)
}

impl Footer {
    /// The footer for a drawing of this size, with room for the notes of any scene.
    pub fn of(notes: &[Vec<String>], graph: &FilmGraph, size: Pixel, viewport: Viewport) -> Footer {
        let entries = entries(graph);
        let width_of = |&(link, words): &KeyEntry| sample_width(link) + small_width(words);
        let for_notes = if notes.iter().all(Vec::is_empty) { 0 } else { LEAST_WIDTH.min(viewport.width) };
        let width =
            entries.iter().map(|entry| width_of(entry) + 2 * BORDER).fold(size.x.max(for_notes), i32::max);

        let (mut key, mut x, mut bottom) = (Vec::new(), width, size.y);
        for entry in entries {
            if x + width_of(&entry) > width - BORDER {
                x = BORDER;
                bottom += LINE;
            }
            key.push((point(x, bottom - LINE / 2), entry));
            x += width_of(&entry) + 2 * GRID;
        }
        let different = FxHashSet::from_iter(notes);
        let lines = different.into_iter().map(|notes| wrap(notes, width).len() as i32).max().unwrap_or(0);
        let padding = if lines == 0 && key.is_empty() { 0 } else { 6 };
        Footer { size: point(width, bottom + lines * LINE + padding), key, notes_top: bottom }
    }

    pub fn paint(&self, notes: &[String], hidden: Hidden) -> Option<String> {
        let mut svg = String::new();
        for &(at, (link, words)) in self.key.iter().filter(|(_, (link, _))| link.is_none() || !hidden.links) {
            if link.is_some() {
                svg += &arrow(&[at + point(0, 1), at + point(SAMPLE, 1)], link, false).replace("link ", "");
            }
            svg += &small(at + point(sample_width(link), 0), words);
        }
        let middles = (self.notes_top + LINE / 2..).step_by(LINE as usize);
        svg.extend(
            wrap(notes, self.size.x).iter().zip(middles).map(|(line, y)| small(point(BORDER, y), line)),
        );
        (!svg.is_empty()).then(|| format!("<g class=\"key\">{svg}</g>\n"))
    }
}

/// The entries of the key for the marks that a graph uses.
fn entries(graph: &FilmGraph) -> Vec<KeyEntry> {
    let has = |link| graph.edges.iter().any(|edge| edge.link() == Some(link));
    let mut rows = graph.nodes.iter().flat_map(|node| &node.poses).flat_map(|pose| &pose.figure.rows);
    let entries = [
        (has(Link::Dynamic), Some(Link::Dynamic), "to the caller"),
        (has(Link::Fluid), Some(Link::Fluid), "to dynamic bindings"),
        (has(Link::Unused), Some(Link::Unused), "kept, but never used"),
        (graph.scenes.iter().flatten().any(|shown| shown.is_faded), None, "grey: no longer needed"),
        (rows.any(|row| row.is_label()), None, "→X: points to X"),
    ];
    entries.into_iter().filter(|&(is_used, ..)| is_used).map(|(_, link, words)| (link, words)).collect()
}

/// Breaks notes into lines for a drawing of this width.
fn wrap(notes: &[String], width: i32) -> Vec<String> {
    let columns = (width - 2 * BORDER - GRID / 2) * 10 / small_width(&" ".repeat(10));
    notes.iter().flat_map(|note| wrapped(note, columns.max(0) as usize)).collect()
}
