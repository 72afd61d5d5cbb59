//! The front door: runs a cell, completes a name, inspects one.

mod advice;
mod cells;
mod completion;
mod copies;
pub mod editor;
mod graded;
mod help;
mod interpreters;
mod line_magics;
mod live;
mod load;
mod magic;
mod notes;
mod predict;
mod present;
mod report;
mod run;
mod running;
mod script;
mod seal;
mod waiting;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

pub use completion::{Completeness, Completions};
#[cfg(test)]
pub(crate) use magic::MAGICS;
pub use report::Failure;
use script::Settings;

use crate::base::debugger::Scene;
use crate::base::platform::with_stack;
use crate::console::{Console, PAGE_WIDTH};
use crate::dialect::{Dialect, OwnDialects};
use crate::fault::{Fault, FaultKind};
use crate::machine::{Error, Machine};
use crate::views::debug::Stopped;
use crate::{Display, Host, Limits};

/// One top level, and the dialect in force.
#[derive(Clone)]
pub struct Session {
    machine: Machine,
    /// What the line magics have chosen.
    lasting: Settings,
    /// The dialect that `%reset` returns to.
    first_dialect: Dialect,
    own: OwnDialects,
    notes: notes::Noted,
    /// The limits that the session was started with.
    first_limits: Limits,
    /// On the private copy of a column, the dialects that its forms have run in.
    ran_in: Vec<Dialect>,
    live: live::LiveCells,
    /// It is a copy, on which code runs in a sandbox.
    is_private: bool,
    /// It runs a notebook for comparison, and so gives no notes and no timings.
    is_rehearsal: bool,
    /// The notebook's cells, if an editor has told of them.
    cells: Option<Rc<[cells::Cell]>>,
    page_width: i32,
    runs: Rc<editor::Runs>,
    /// Of the running cell: the number of its first version, what it has read, and the dialects of its forms.
    first_version: u64,
    reads: editor::Reads,
    forms_ran_in: Vec<Settings>,
}

impl Session {
    pub fn new(limits: Limits) -> Self {
        Self {
            machine: Machine::new(limits.clone()),
            lasting: Settings::default(),
            first_dialect: Dialect::default(),
            own: OwnDialects::default(),
            notes: notes::Noted::default(),
            first_limits: limits,
            ran_in: Vec::new(),
            live: Default::default(),
            is_private: false,
            is_rehearsal: false,
            cells: None,
            page_width: PAGE_WIDTH,
            runs: Rc::default(),
            first_version: 0,
            reads: Default::default(),
            forms_ran_in: Vec::new(),
        }
    }

    /// Runs a cell and returns its value, if it has one to show. Errors name the code by `origin`,
    /// such as `In [3]` or a file's path. A panic inside is caught and becomes a failure.
    pub fn run(&mut self, code: &str, origin: &str, host: &mut dyn Host) -> Result<Option<Display>, Failure> {
        self.machine.page_width = self.page_width;
        let outcome = self.run_on(code, origin, &mut self.console(host, self.machine.limits.output));
        self.refresh_live_after(code, origin, host);
        outcome
    }

    fn console<'h>(&self, host: &'h mut dyn Host, cap: u64) -> Console<'h> {
        let mut console = Console::new(host, cap);
        console.page_width = self.page_width;
        console
    }

    fn run_on(
        &mut self,
        code: &str,
        origin: &str,
        console: &mut Console,
    ) -> Result<Option<Display>, Failure> {
        let attempt = AssertUnwindSafe(|| self.run_cell(code, origin, console));
        let outcome =
            with_stack(|| catch_unwind(attempt)).unwrap_or_else(|panic| Err(report::error_of_panic(&*panic)));
        let is_interrupted = outcome.as_ref().is_err_and(|error| error.kind == FaultKind::Interrupted);
        let outcome = outcome.map_err(|error| {
            self.machine.abandon();
            Failure::of(error, &self.machine.sources)
        });
        self.machine.end_cell(is_interrupted);
        outcome
    }

    /// The top level, as a debugger sees it between cells.
    #[doc(hidden)]
    pub fn scene(&mut self) -> impl Scene {
        self.machine.dialect = self.lasting.in_force();
        Stopped::between_cells(&mut self.machine)
    }

    /// Does what `%dialect` does.
    pub fn switch(&mut self, dialect: &str) -> Result<(), Failure> {
        let refusal =
            |message| Failure::of(Fault::new(FaultKind::BadMagic, message).into(), &self.machine.sources);
        self.lasting = self.lasting.switched_to(self.own.parse(dialect).map_err(refusal)?);
        Ok(())
    }

    /// Switches dialect, and has `%reset` return to this dialect too.
    pub fn start_in(&mut self, dialect: &str) -> Result<(), Failure> {
        self.switch(dialect).map(|()| self.first_dialect = self.lasting.dialect)
    }

    /// The family, a dialect to a line: what `lithp dialects` prints.
    pub fn dialects() -> String {
        help::family_in_brief()
    }

    /// Turns a file's bytes into text, whether it was saved as UTF-8, UTF-16 or Windows-1252.
    pub fn decode(bytes: &[u8]) -> Result<String, String> {
        crate::syntax::decode(bytes)
    }

    /// Whether a program starts as only one in today's Scheme does.
    #[doc(hidden)]
    pub fn opens_as_scheme(code: &str) -> bool {
        crate::syntax::Reader::opens_as_scheme(code)
    }

    #[cfg(test)]
    pub(crate) fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// All that `%toplevel` would mark as stale, however many there are.
    #[cfg(test)]
    pub(crate) fn stale_names(&self) -> Vec<String> {
        let stale = self.machine.top.stale_from(None).into_iter();
        stale.map(|stale| self.machine.heap.symbols.name(stale.name).to_owned()).collect()
    }

    /// Has the next allocations each start a collection, which shows up any value that the collector is not
    /// told about.
    #[cfg(test)]
    pub(crate) fn stress(&mut self, collections: u32) {
        self.machine.instruments.stress = collections;
        self.machine.heap.allow(0);
    }
}
