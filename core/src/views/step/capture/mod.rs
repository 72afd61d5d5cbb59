//! `%%step`: follows a run, and keeps the moments that a reader would notice.

mod listing;
mod pending;
mod recorder;
mod scene;

use recorder::Recorder;

use crate::console::Console;
use crate::fault::FaultKind;
use crate::inspect::interpreted::Detail;
use crate::views::diagram::Options;
use crate::views::{Outcome, Script, View};

pub struct Stepping(Options);

impl Stepping {
    pub fn read(rest: &str) -> Result<Stepping, String> {
        Options::read_for_film(rest).map(Stepping)
    }
}

impl View for Stepping {
    fn detail(&self, _: &mut dyn Script) -> Option<Detail> {
        (!self.0.shows_interpreter).then_some(Detail::EveryStep)
    }

    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        console.is_exam |= self.0.is_exam();
        let mut recorder = Recorder::new(script, &self.0, console);
        let outcome = script.run(console, &mut recorder);
        let failure = outcome.as_ref().err().filter(|error| error.kind != FaultKind::Interrupted);
        failure.into_iter().for_each(|error| recorder.fail(script.machine(), error));
        recorder.conclude(script.machine(), console);
        let shown = outcome?;
        console.check_interrupt()?;
        Ok(shown)
    }
}
