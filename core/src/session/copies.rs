//! Private copies of the session, for the views that run code and leave the top level as it was.

use super::Session;
use super::script::{Body, Header, Settings};
use crate::Limits;
use crate::console::Console;
use crate::dialect::Named;
use crate::machine::Machine;
use crate::sandbox::Budget;
use crate::views::Outcome;
use crate::views::compare::{Original, Trial};
use crate::views::distinguish::Laboratory;

impl Session {
    /// Neither `%limit` nor `%reset` takes the copy past the budget.
    pub(super) fn private_copy(&self, budget: Budget) -> Session {
        let mut copy = self.clone();
        copy.live = self.live.for_copy();
        copy.machine.confine(budget);
        let limits = &mut copy.machine.limits;
        limits.output = limits.output.min(budget.output);
        (copy.first_limits.memory, copy.first_limits.output) = (limits.memory, limits.output);
        copy.is_private = true;
        copy
    }

    fn trial(
        &mut self,
        settings: Settings,
        console: &mut Console,
        run: impl FnOnce(&mut Session, &mut Console) -> Outcome,
    ) -> Trial<'_> {
        let dialect = settings.in_force();
        self.ran_in.clear();
        let (title, outcome) = (self.own.title(settings.own, dialect), run(self, console));
        let outcome = outcome.inspect_err(|error| self.unwind(error, console));
        let switch = self.ran_in.last().copied().filter(|_| self.ran_in != [dialect]);
        Trial { outcome, title, switch, machine: &mut self.machine }
    }
}

/// A cell that is run on a new copy each time.
pub struct Compared<'c> {
    session: &'c mut Session,
    header: &'c Header,
    body: &'c Body,
    settings: Settings,
    copy: Option<Session>,
}

impl<'c> Compared<'c> {
    pub fn new(session: &'c mut Session, header: &'c Header, body: &'c Body, settings: Settings) -> Self {
        Compared { session, header, body, settings, copy: None }
    }
}

impl Original for Compared<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.session.machine
    }

    fn run_copy(&mut self, heading: Named, budget: Budget, console: &mut Console) -> Trial<'_> {
        let settings = self.settings.for_copy_in(heading);
        // The last copy is freed before the next is made.
        self.copy = None;
        let copy = self.copy.insert(self.session.private_copy(budget));
        let trial = copy.trial(settings, console, |copy, console| {
            copy.run_under(self.header, self.body, console, settings, 0)
        });
        self.session.add_reads_of(trial.machine);
        trial
    }
}

/// A copy that many small cells are run on.
pub struct Bench<'b> {
    session: &'b Session,
    settings: Settings,
    copy: Option<Session>,
    cell: String,
}

impl<'b> Bench<'b> {
    pub fn new(session: &'b Session, settings: Settings) -> Self {
        Bench { session, settings, copy: None, cell: String::new() }
    }

    fn copy(&mut self) -> &mut Session {
        self.copy.get_or_insert_with(|| {
            let mut copy = self.session.private_copy(Budget::TRIAL);
            // These programs are not the user's, so only the budget is to stop them.
            copy.machine.limits.steps = Limits::default().steps;
            copy
        })
    }
}

impl Original for Bench<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.copy().machine
    }

    fn run_copy(&mut self, heading: Named, _: Budget, console: &mut Console) -> Trial<'_> {
        let (settings, cell) = (self.settings.for_copy_in(heading), std::mem::take(&mut self.cell));
        let original = &self.session.machine;
        let copy = self.copy();
        let machine = &mut copy.machine;
        machine.abandon();
        machine.forget_all_newer_than(original);
        machine.begin_cell();
        copy.lasting = settings;
        copy.trial(settings, console, |copy, console| {
            copy.run_text(&cell, "the program", console, settings, 0)
        })
    }
}

impl Laboratory for Bench<'_> {
    fn set_cell(&mut self, text: &str) {
        self.cell = text.to_owned();
    }

    fn drop_copy(&mut self) {
        self.copy = None;
    }
}
