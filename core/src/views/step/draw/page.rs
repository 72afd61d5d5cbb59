//! A recording as the player takes it, with a still version for where the player cannot run.

use super::{Reel, text};
use crate::base::text::{CHAR_WIDTH, text_width};
use crate::base::track::Landmark;
use crate::base::wording::counted;
use crate::render::player::{self, Excerpt, Leaps, Run, Slide};
use crate::render::svg::{self, escape};
use crate::syntax::Span;
use crate::views::diagram::draw::Viewport;
use crate::views::step::model::{Recording, Step};

const PANELS: &[&str] = &["pending work", "processes", "printed"];
const PRINTED_LINES: usize = 6;
/// The width of the source, in characters: at least, at most, and as far as the panels may stretch it.
const LEAST_COLUMNS: i32 = 24;
const MOST_COLUMNS: i32 = 58;
const FOR_PANELS: i32 = 42;
/// What the source can be wrapped to, and still be read.
const NARROW_COLUMNS: i32 = 40;

pub fn run(reel: &Reel) -> Run {
    let recording = reel.recording;
    let shown = |(_, excerpt): &(u32, Excerpt)| excerpt.clone();
    Run {
        noun: "step",
        title: String::new(),
        note: reel.cut_note().unwrap_or_default(),
        paper: (reel.film.width, reel.film.height),
        scale: reel.scale,
        excerpts: recording.excerpts.iter().map(shown).collect(),
        interpreter: recording.interpreter.iter().map(shown).collect(),
        columns: reel.columns,
        panels: PANELS,
        slides: (0..reel.steps.len()).map(|index| slide(reel, index)).collect(),
        still: still(reel),
    }
}

/// What the source leaves of the player for the drawing.
///
/// To wrap a few lines of the source is better than to leave things out of the drawing, but no better than that.
pub fn viewport(recording: &Recording, columns: i32, page_width: i32, is_column: bool) -> Viewport {
    if is_column {
        let lines = |(_, it): &(u32, Excerpt)| it.text.lines().count() + usize::from(!it.origin.is_empty());
        let (width, height) = player::room_under(page_width, recording.excerpts.iter().map(lines).sum());
        return Viewport { width, height, snug: width };
    }
    let (width, height) = player::room_beside(page_width, columns.min(narrowest(recording)));
    Viewport { width, height, snug: player::room_beside(page_width, columns).0 }
}

/// How many of the columns that the source `wanted` are left to it beside the drawing.
pub fn columns_beside(recording: &Recording, wanted: i32, drawing_width: i32, page_width: i32) -> i32 {
    let left = (player::room_beside(page_width, 0).0 - drawing_width) / CHAR_WIDTH;
    wanted.min(left.max(narrowest(recording)))
}

/// An interpreter is indented too deeply to be read if it is wrapped much.
fn narrowest(recording: &Recording) -> i32 {
    if recording.interpreter.is_empty() { NARROW_COLUMNS } else { MOST_COLUMNS }
}

pub fn columns(recording: &Recording) -> i32 {
    let columns = |line: &str| text_width(line) / CHAR_WIDTH + 1;
    let excerpts = recording.excerpts.iter().chain(&recording.interpreter);
    let source = excerpts.flat_map(|(_, excerpt)| excerpt.text.lines()).map(columns);
    let panels = recording.steps.iter().flat_map(|step| panels(recording, step)).flatten();
    let panels = panels.map(|line| columns(&line).min(FOR_PANELS));
    source.chain(panels).fold(LEAST_COLUMNS, i32::max).min(MOST_COLUMNS)
}

fn panels(recording: &Recording, step: &Step) -> Vec<Vec<String>> {
    let printed = recording.printed.get(..step.printed).unwrap_or_default();
    // The end of a long line is the newest part.
    let end_of = |line: &str| match line.char_indices().nth_back(FOR_PANELS as usize - 3) {
        Some((at, _)) if at > 0 => format!("…{}", &line[at..]),
        _ => line.to_owned(),
    };
    let mut printed: Vec<String> = printed.lines().rev().take(PRINTED_LINES).map(end_of).collect();
    printed.reverse();
    vec![step.pending.clone(), step.processes.clone(), printed]
}

fn slide(reel: &Reel, index: usize) -> Slide {
    let (recording, step, still) = (reel.recording, &reel.steps[index], &reel.film.stills[index]);
    let among = |excerpts: &[(u32, Excerpt)], place: Span| {
        let at = excerpts.iter().rposition(|&(start, _)| start <= place.start)?;
        let offset = |position: u32| position.saturating_sub(excerpts[at].0) as usize;
        Some((at, offset(place.start)..offset(place.end)))
    };
    let ((event, tone), later) = (step.event.caption(), &reel.steps[index + 1..]);
    let leap = |distance: Option<usize>| distance.map(|distance| index + 1 + distance);
    Slide {
        event: event.to_owned(),
        subject: step.subject.clone(),
        tone,
        place: among(&recording.excerpts, step.place),
        clause: step.clause.and_then(|clause| among(&recording.interpreter, clause)),
        panels: panels(recording, step),
        drawing: still.fragments.clone(),
        story: still.text.clone(),
        leaps: Leaps {
            over: leap(step.over(later)),
            out: leap(step.out(later)),
            assignment: leap(later.iter().position(|step| step.has_assigned)),
        },
        landmark: Landmark {
            topic: format!("{event} {}", step.place.start),
            gist: format!("{event} {}", step.gist),
            is_aside: step.is_aside,
            caption: format!("{event} {}", step.subject),
        },
    }
}

fn still(reel: &Reel) -> String {
    let index = reel.deepest();
    let (step, still) = (&reel.steps[index], &reel.film.stills[index]);
    let list = |heading: &str, lines: &[String]| match lines.is_empty() {
        true => String::new(),
        false => format!(
            r#"<div>{heading}:</div><pre style="margin:0 0 0.4em 1.5em">{}</pre>"#,
            escape(&lines.join("\n"))
        ),
    };
    format!(
        r#"<div><b>Step {} of {}:</b> {} <code>{}</code>. <i class="lithp-hint">Run the cell or trust the notebook to step through them all.</i></div>{}{}<div style="margin:0.4em 0">{}</div><details><summary>All {}</summary><pre>{}</pre></details>{}"#,
        index + 1,
        reel.steps.len(),
        step.event.caption().0,
        escape(&step.subject),
        list("Pending work", &step.pending),
        list("Processes", &step.processes),
        svg::image(&reel.film.svg(still), &still.text),
        counted(reel.steps.len(), "step"),
        escape(&text::steps(reel)),
        reel.cut_note().map(|note| format!("<div><i>{note}</i></div>")).unwrap_or_default(),
    )
}
