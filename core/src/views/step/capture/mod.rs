//! `%%step`: follows a run instruction by instruction, and keeps the moments that a reader would notice.

mod events;
mod listing;
mod naming;
mod pending;
mod recorder;
mod scene;
mod search;

use listing::Listing;
use recorder::Recorder;

use crate::console::Console;
use crate::fault::FaultKind;
use crate::machine::{Ending, Machine, Observer};
use crate::views::diagram::Options;
use crate::views::diagram::capture::draw_moment;
use crate::views::{Outcome, Script, View};

/// Shows the recording as soon as it is complete or full, since the run itself may never end.
struct Stepper {
    recorder: Option<Recorder>,
    options: Options,
}

impl Stepper {
    fn conclude(&mut self, machine: &mut Machine, console: &mut Console) {
        let Some(recorder) = self.recorder.take() else { return };
        let recording = recorder.finish(machine, console);
        if let Some(display) =
            recording.display(&self.options, console.is_column, &mut || console.host.interrupted())
        {
            console.announce(display);
        }
    }
}

impl Observer for Stepper {
    fn form_begins(&mut self, machine: &mut Machine) {
        if let Some(recorder) = &mut self.recorder {
            recorder.form_begins(machine);
        }
    }

    fn before_instruction(&mut self, machine: &mut Machine, console: &mut Console) {
        let Some(recorder) = &mut self.recorder else { return };
        recorder.before_instruction(machine, console);
        if recorder.is_cut() {
            self.conclude(machine, console);
        }
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        match &mut self.recorder {
            Some(recorder) => recorder.diagram(machine, console),
            None => draw_moment(machine, console),
        }
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, is_last: bool) {
        if let Some(recorder) = &mut self.recorder {
            recorder.form_ended(machine, ending, is_last);
        }
    }
}

pub struct Stepping(Options);

impl Stepping {
    pub fn read(rest: &str) -> Result<Stepping, String> {
        Options::read_for_film(rest).map(Stepping)
    }
}

impl View for Stepping {
    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let listing = Listing::new(script.sources().clone(), script.source());
        let recorder = Recorder::new(listing, &self.0, script.machine(), console);
        let mut stepper = Stepper { recorder: Some(recorder), options: self.0.clone() };
        let outcome = script.run(console, &mut stepper);
        if let (Err(error), Some(recorder)) = (&outcome, &mut stepper.recorder)
            && error.kind != FaultKind::Interrupted
        {
            recorder.fail(script.machine(), error);
        }
        stepper.conclude(script.machine(), console);
        let shown = outcome?;
        console.check_interrupt()?;
        Ok(shown)
    }
}
