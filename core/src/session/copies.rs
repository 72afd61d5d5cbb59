//! Private copies of the session, for the views that run code and leave the top level as it was.

use super::Session;
use super::script::{Body, Header, Settings};
use crate::console::Console;
use crate::dialect::Named;
use crate::machine::Machine;
use crate::views::Outcome;
use crate::views::compare::{Original, Trial};
use crate::views::distinguish::Laboratory;

impl Session {
    fn private_copy(&self, memory: u64) -> Session {
        let mut copy = self.clone();
        (copy.ran_in, copy.live) = (Vec::new(), self.live.for_copy());
        copy.machine.limits.memory = memory.min(copy.machine.limits.memory);
        copy
    }

    fn trial(&mut self, settings: Settings, run: impl FnOnce(&mut Session) -> Outcome) -> Trial<'_> {
        let (dialect, versions_before) = (settings.in_force(), self.machine.top.now());
        let (title, outcome) = (self.own.title(settings.own, dialect), run(self));
        let ran_in = std::mem::take(&mut self.ran_in);
        Trial { outcome, title, dialect, ran_in, machine: &mut self.machine, versions_before }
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

    fn run_copy(&mut self, heading: Named, memory: u64, console: &mut Console) -> Trial<'_> {
        let settings = self.settings.for_copy_in(heading);
        // The last copy is freed before the next is made.
        self.copy = None;
        let copy = self.copy.insert(self.session.private_copy(memory));
        let trial = copy.trial(settings, |copy| copy.run_under(self.header, self.body, console, settings, 0));
        self.session.machine.top.ghosts.add_reads_of(&trial.machine.top.ghosts);
        trial
    }
}

/// A copy that many small cells are run on.
pub struct Bench<'b> {
    session: &'b Session,
    settings: Settings,
    copy: Option<Session>,
    cell: String,
    steps: u64,
}

impl<'b> Bench<'b> {
    pub fn new(session: &'b Session, settings: Settings) -> Self {
        Bench { session, settings, copy: None, cell: String::new(), steps: 0 }
    }

    fn copy(&mut self) -> &mut Session {
        self.copy.get_or_insert_with(|| self.session.private_copy(u64::MAX))
    }
}

impl Original for Bench<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.copy().machine
    }

    fn run_copy(&mut self, heading: Named, memory: u64, console: &mut Console) -> Trial<'_> {
        let (settings, cell, steps) =
            (self.settings.for_copy_in(heading), std::mem::take(&mut self.cell), self.steps);
        let original = &self.session.machine;
        let copy = self.copy();
        let machine = &mut copy.machine;
        machine.abandon();
        machine.forget_all_newer_than(original);
        (machine.limits.steps, machine.limits.memory) = (steps, memory.min(original.limits.memory));
        machine.begin_cell();
        copy.lasting = settings;
        copy.trial(settings, |copy| copy.run_text(&cell, "the program", console, settings, 0))
    }
}

impl Laboratory for Bench<'_> {
    fn set_cell(&mut self, text: &str, steps: u64) {
        (self.cell, self.steps) = (text.to_owned(), steps);
    }

    fn drop_copy(&mut self) {
        self.copy = None;
    }
}
