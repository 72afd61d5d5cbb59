//! A recording as a page and as text.

mod page;
mod text;

use super::model::{Event, Recording, Step};
use crate::Display;
use crate::base::text::visible_lines;
use crate::base::wording::{RUN_GOES_ON, cut_after};
use crate::render::player::Tone;
use crate::views::diagram::draw::{self as diagram, Film};
use crate::views::diagram::model::Options;

/// The size of the page, which two runs side by side share. A run that would pass it is cut shorter.
const MOST_BYTES: usize = 1_500_000;

impl Event {
    fn caption(self) -> (&'static str, Tone) {
        match self {
            Event::Evaluate => ("evaluate", Tone::Evaluating),
            Event::Start => ("start", Tone::Evaluating),
            Event::LookUp => ("look up", Tone::Evaluating),
            Event::Call => ("call", Tone::Evaluating),
            Event::Enter => ("enter", Tone::Entering),
            Event::Force => ("force", Tone::Entering),
            Event::Define => ("define", Tone::Changing),
            Event::Assign => ("assign", Tone::Changing),
            Event::Return => ("return", Tone::Leaving),
            Event::Jump => ("jump", Tone::Leaving),
            Event::Finish => ("result", Tone::Leaving),
            Event::Fail => ("error", Tone::Failing),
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
    /// Lays the recording out for a page that is `width` pixels wide.
    ///
    /// There is nothing to show if no step was taken, or if `interrupted` says yes.
    pub fn display(
        &self,
        options: &Options,
        width: i32,
        is_column: bool,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Option<Display> {
        if self.steps.is_empty() {
            return None;
        }
        let wanted = page::columns(self);
        let viewport = page::viewport(self, wanted, width, is_column);
        let film = diagram::film(&self.snapshots, options, viewport, interrupted)?;
        let columns = if is_column { wanted } else { page::columns_beside(self, wanted, film.width, width) };
        let mut reel = Reel { recording: self, steps: &self.steps, film, columns, scale: options.scale };
        let most_bytes = if is_column { MOST_BYTES / 2 } else { MOST_BYTES };
        loop {
            let display = page::run(&reel).display(visible_lines(&text::whole(&reel)));
            let (bytes, length) = (display.html.as_ref().map_or(0, String::len), reel.steps.len());
            if bytes <= most_bytes || length == 1 {
                return Some(display);
            }
            reel.steps = &self.steps[..(length * most_bytes / bytes * 4 / 5).max(1)];
        }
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
