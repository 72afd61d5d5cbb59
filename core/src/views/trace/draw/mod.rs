//! A trace as a drawing that fits a slide, and as an indented list of the same rows.

mod list;
mod look;
mod rows;
mod tree;

use look::Picture;
use rows::Row;

use super::model::{Kind, Trace};
use crate::Display;
use crate::base::text::{CHAR_WIDTH, clip, text_width, wrap};
use crate::base::wording::{RUN_GOES_ON, counted, cut_after, grouped, left_out};
use crate::render::svg::{self, LINE_HEIGHT, palette};

const BORDER: i32 = 14;
/// What two traces side by side each lose to the space between them.
const GUTTER: i32 = 16;
/// However narrow its page is, a trace is laid out for this many pixels.
const LEAST_ROOM: i32 = 300;
/// The height of a slide.
const HEIGHT: i32 = 650;
/// The notes are wrapped to the picture's width, or to this if that is narrower.
const LEAST_WIDTH: i32 = 420;
/// No tree of more rows could fit.
const MOST_IN_TREE: usize = 200;
const MOST_ROWS: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Slide,
    /// As many rows as a page can bear.
    All,
}

pub fn display(trace: &Trace, extent: Coverage, page_width: i32, is_column: bool) -> Display {
    if trace.lines.is_empty() {
        return Display::plain(notes(trace, &[], extent).join("\n"));
    }
    let whole = page_width * 10 / 11;
    let room = if is_column { whole / 2 - GUTTER } else { whole };
    let sheet = Sheet { trace, extent, width: room.max(LEAST_ROOM) - 2 * BORDER };
    let (rows, picture) = sheet.fullest();
    let notes = notes(trace, &rows, extent);
    let text = rows.iter().map(Row::as_text).chain([String::new()]).chain(notes.iter().cloned());
    svg::display(document(&picture, &notes, sheet.width), text.collect::<Vec<_>>().join("\n"))
}

struct Sheet<'t> {
    trace: &'t Trace,
    extent: Coverage,
    width: i32,
}

impl<'t> Sheet<'t> {
    /// Every call if they fit, and else all but those inside a repeat, and else as many as there is room for.
    fn fullest(&self) -> (Vec<Row<'t>>, Picture) {
        let all = rows::all(self.trace);
        let unrepeated = rows::folded(&all, |row| row.is_repeat);
        for rows in [&all, &unrepeated] {
            let tree = (rows.len() <= MOST_IN_TREE).then(|| tree::picture(rows));
            if let Some(picture) = tree.filter(|tree| self.fits(rows, tree)).or_else(|| self.list(rows)) {
                return (rows.clone(), picture);
            }
        }
        let mut most = self.most_rows();
        loop {
            let rows = rows::shortened(&unrepeated, most);
            let picture = list::picture(&rows, self.width);
            if self.fits(&rows, &picture) || self.extent == Coverage::All || most <= 8 {
                return (rows, picture);
            }
            most -= 1;
        }
    }

    fn most_rows(&self) -> usize {
        if self.extent == Coverage::All { MOST_ROWS } else { (HEIGHT / list::ROW) as usize }
    }

    fn list(&self, rows: &[Row]) -> Option<Picture> {
        let list = (rows.len() <= self.most_rows()).then(|| list::picture(rows, self.width));
        list.filter(|list| self.extent == Coverage::All || self.fits(rows, list))
    }

    fn fits(&self, rows: &[Row], picture: &Picture) -> bool {
        let notes = wrapped(&notes(self.trace, rows, self.extent), picture, self.width);
        picture.width <= self.width && height(picture, &notes) <= HEIGHT
    }
}

fn notes(trace: &Trace, rows: &[Row], extent: Coverage) -> Vec<String> {
    let tally = |(kind, noun)| {
        let count = trace.lines.iter().filter(|line| line.kind == kind).count();
        (count > 0).then(|| counted(count, noun))
    };
    let kinds = [(Kind::Call, "call"), (Kind::Force, "forcing"), (Kind::Jump, "jump")];
    let tally = Vec::from_iter(kinds.into_iter().filter_map(tally)).join(", ");
    let mut notes = Vec::new();
    match trace.repeats().into_iter().filter(|&is_repeat| is_repeat).count() {
        _ if trace.lines.is_empty() && trace.notes.is_empty() => {
            notes.push("None of your procedures was called.".to_owned());
        }
        _ if tally.is_empty() => {}
        0 => notes.push(format!("{tally}.")),
        repeats => notes.push(format!("{tally}, with {} marked as done before.", grouped(repeats as u64))),
    }
    notes
        .extend(rows.iter().any(Row::is_tail).then(|| "→ is a tail call, in its caller's place.".to_owned()));
    let (hidden, remedy) =
        (rows.iter().map(|row| row.hidden).sum(), (extent == Coverage::Slide).then_some("calls=all"));
    notes.extend((hidden > 0).then(|| left_out(&counted(hidden, "row"), remedy)));
    notes.extend(trace.is_cut.then(|| cut_after("trace", trace.lines.len(), "row", RUN_GOES_ON)));
    notes.into_iter().chain(trace.notes.iter().cloned()).collect()
}

fn wrapped(notes: &[String], picture: &Picture, sheet_width: i32) -> Vec<String> {
    let room = picture.width.max(LEAST_WIDTH.min(sheet_width));
    let fits = |line: &str, word: &str| text_width(line) + CHAR_WIDTH + text_width(word) <= room;
    let lines = |note: &String| {
        wrap(note.replace('`', "").split(' ').map(|word| clip(word, room / CHAR_WIDTH)), fits)
    };
    notes.iter().flat_map(lines).collect()
}

fn height(picture: &Picture, lines: &[String]) -> i32 {
    picture.height + lines.len() as i32 * LINE_HEIGHT + 2 * BORDER + 8
}

fn document(picture: &Picture, notes: &[String], sheet_width: i32) -> String {
    let lines = wrapped(notes, picture, sheet_width);
    let width = lines.iter().map(|line| text_width(line)).fold(picture.width, i32::max);
    let first = BORDER + picture.height + 8 + LINE_HEIGHT / 2;
    let foot =
        lines.iter().zip(0..).map(|(line, number)| svg::text(BORDER, first + number * LINE_HEIGHT, line, ""));
    let body = format!(
        "<g transform=\"translate({BORDER} {BORDER})\">\n{}</g>\n<g class=\"key\" fill=\"{}\">{}</g>\n",
        picture.body,
        palette::GREY,
        foot.collect::<String>()
    );
    svg::document(width + 2 * BORDER, height(picture, &lines), &body)
}
