//! Running a cell under `%%predict`.

use super::Session;
use super::copies::Compared;
use super::script::{Body, Header, Settings, bad_magic};
use crate::console::{Console, Dialogue};
use crate::dialect::Named;
use crate::fault::FaultKind;
use crate::sandbox::Budget;
use crate::views::predict::{self, Copies, Ending, Happened};
use crate::views::{Outcome, compare};

impl Session {
    /// It succeeds even if the program fails, unless that is by an interrupt.
    pub(super) fn run_predicted(
        &mut self,
        guess: &str,
        header: &Header,
        body: &Body,
        console: &mut Console,
        settings: Settings,
        nesting: usize,
    ) -> Outcome {
        if guess.is_empty() {
            console.announce(predict::question());
            return Ok(None);
        } else if body.is_empty(settings.dialect) {
            return Err(bad_magic("`%%predict` needs some code below it to run.", header.span));
        }
        // A cell that cannot be read is no program, and so no guess about it is right.
        body.statements(settings.dialect)?;
        self.machine.dialect = settings.in_force();
        let guess =
            predict::read_guess(guess, &mut self.machine).map_err(|why| bad_magic(why, header.span))?;
        let mut before = self.machine.can_copy(Budget::TRIAL).then(|| self.clone());

        let outer = console.dialogue.replace(Dialogue::default());
        let outcome = self.run_under(header, body, console, settings, nesting);
        let steps = self.machine.calls_made();
        let outcome = outcome.inspect_err(|error| {
            if error.kind != FaultKind::Interrupted {
                self.unwind(error, console)
            }
        });
        let Dialogue { printed, typed } = std::mem::replace(&mut console.dialogue, outer).unwrap_or_default();
        let (ending, value) = match outcome {
            Ok(value) => {
                (value.as_ref().map_or(Ending::NoValue, |value| Ending::Value(value.text.clone())), value)
            }
            Err(error) if matches!(error.kind, FaultKind::Interrupted | FaultKind::InternalError) => {
                return Err(error);
            }
            Err(error) => (Ending::Error(super::Failure::of(error, &self.machine.sources).report), None),
        };

        let (named, bare) = (Named { own: settings.own, ..settings.in_force().into() }, Header::default());
        let mut before = before.as_mut().map(|session| Compared::new(session, &bare, body, settings));
        let own = self.own.clone();
        let mut after =
            self.machine.can_copy(Budget::TRIAL).then(|| Compared::new(self, &bare, body, settings));
        let copies = Copies {
            before: before.as_mut().map(|cell| cell as &mut dyn compare::Original),
            after: after.as_mut().map(|cell| cell as &mut dyn compare::Original),
            steps,
            typed: &typed,
        };
        predict::explain(&guess, &Happened { printed, ending }, (named, &own), copies, console)?;
        Ok(value.filter(|_| console.host.wants_value() && !console.host.prints_every_value()))
    }
}
