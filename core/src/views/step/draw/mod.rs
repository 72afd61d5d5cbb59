//! A recording as a page and as text.

mod page;
mod text;

use super::model::{Event, Process, Recording, Step};
use crate::Display;
use crate::base::text::visible_lines;
use crate::base::wording::{RUN_GOES_ON, cut_after};
use crate::views::diagram::draw::{self as diagram, Film, Room};
use crate::views::diagram::model::{Options, ProcessState};

/// The size of the page, which two runs side by side share. A run that would pass it is cut shorter.
const MOST_BYTES: usize = 1_500_000;
/// The pixels by which a drawing that cannot fit may pass its room.
const SCROLLED: i32 = 160;

impl Event {
    fn word(self) -> &'static str {
        match self {
            Event::Evaluate => "evaluate",
            Event::Start => "start",
            Event::LookUp => "look up",
            Event::Call => "call",
            Event::Enter => "enter",
            Event::Force => "force",
            Event::Define => "define",
            Event::Assign => "assign",
            Event::Return => "return",
            Event::Jump => "jump",
            Event::Finish => "result",
            Event::Fail => "error",
        }
    }
}

/// The part of a recording that fits on the page, with its drawings.
struct Reel<'a> {
    recording: &'a Recording,
    steps: &'a [Step],
    film: Film,
    /// The width of the source, in characters.
    columns: i32,
    scale: Option<f64>,
}

impl Recording {
    /// There is nothing to show if no step was taken, or if `interrupted` says yes.
    pub fn display(
        &self,
        options: &Options,
        is_column: bool,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Option<Display> {
        let mut length = self.steps.len();
        let most_bytes = if is_column { MOST_BYTES / 2 } else { MOST_BYTES };
        while length > 0 {
            let (film, columns) = self.film(length, options, is_column, interrupted)?;
            let reel =
                Reel { recording: self, steps: &self.steps[..length], film, columns, scale: options.scale };
            let display = page::run(&reel).display(visible_lines(&text::whole(&reel)));
            let bytes = display.html.as_ref().map_or(0, String::len);
            if bytes <= most_bytes || length == 1 {
                return Some(display);
            }
            length = (length * most_bytes / bytes * 4 / 5).max(1);
        }
        None
    }

    /// The drawings of the first steps, and the columns that they leave for the source.
    fn film(
        &self,
        length: usize,
        options: &Options,
        is_column: bool,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Option<(Film, i32)> {
        let mut within = |room| diagram::film(&self.snapshots[..length], options, room, interrupted);
        let columns = page::columns(self);
        let room = page::room(self, columns, is_column);
        let film = within(room)?;
        if film.is_cramped && !is_column && columns > page::NARROW_COLUMNS {
            // To wrap a few lines of the source is better than to lose the closures.
            let wider = within(page::room(self, page::NARROW_COLUMNS, is_column))?;
            if !wider.is_cramped {
                return Some((wider, page::NARROW_COLUMNS));
            }
        }
        if film.width > room.width && options.frames.is_none() {
            // It has left out all that it could and must scroll anyway, so it may as well show more.
            return Some((within(Room { width: room.width + SCROLLED, ..room })?, columns));
        }
        Some((film, columns))
    }
}

impl Reel<'_> {
    fn cut_note(&self) -> Option<String> {
        let is_cut = self.recording.is_cut || self.steps.len() < self.recording.steps.len();
        is_cut.then(|| cut_after("recording", self.steps.len(), "step", RUN_GOES_ON))
    }

    /// The step to show when only one can be: of those with the most pending work, the last that has most to draw.
    fn deepest(&self) -> usize {
        let weight =
            |&index: &usize| (self.steps[index].depth, self.recording.snapshots[index].objects.len());
        (0..self.steps.len()).max_by_key(weight).unwrap_or(0)
    }
}

impl Step {
    fn pending_lines(&self) -> Vec<String> {
        let more = self.pending_count.saturating_sub(self.pending.len());
        self.pending.iter().cloned().chain((more > 0).then(|| format!("… and {more} more"))).collect()
    }

    fn process_lines(&self) -> Vec<String> {
        let line = |process: &Process| {
            let pointer = if process.state == ProcessState::Running { '▶' } else { ' ' };
            format!("{pointer} {} {:7}  {}", process.number, process.state.word(), process.at)
                .trim_end()
                .to_owned()
        };
        self.processes.iter().map(line).collect()
    }
}
