//! Running a cell under the magics at its top.

use super::Session;
use super::running::Running;
use super::script::{Body, Header, Settings};
use crate::console::Console;
use crate::machine::Machine;
use crate::views::compare::{Heading, Trial};
use crate::views::time::Stopwatch;
use crate::views::{Outcome, compare, diagram, history};

impl Session {
    pub(super) fn run_cell(&mut self, code: &str, origin: &str, console: &mut Console) -> Outcome {
        self.machine.begin_cell();
        self.take_note_of_cells(console);
        let outcome = self.run_text(code, origin, console, self.lasting, 0);
        if !self.live.is_on_copy {
            history::tell_of_changes(&mut self.machine, console);
            self.tell_of_ghosts(code, origin, outcome.is_err(), console);
        }
        outcome
    }

    /// Runs a cell or a file, under the cell magics at its top.
    pub(super) fn run_text(
        &mut self,
        text: &str,
        origin: &str,
        console: &mut Console,
        outside: Settings,
        nesting: usize,
    ) -> Outcome {
        let (header, body) = Header::read(self.machine.admit(origin, text)?, outside, &self.machine.limits)?;
        let settings = header.over(outside);
        if header.is_live && !self.live.is_on_copy {
            header.check_live(&body, settings, self.first_dialect)?;
            self.start_live(text, origin, nesting == 0, console);
            return Ok(None);
        }
        if body.is_empty(settings.dialect) && header.columns.is_none() {
            self.lasting = header.over(self.lasting);
        }
        match &header.columns {
            Some(columns) => {
                let mut cell = Compared { session: self, header: &header, body: &body, settings };
                compare::compare(columns, &mut cell, console).map(|()| None)
            }
            None => self.run_under(&header, &body, console, settings, nesting),
        }
    }

    /// Runs a body with the view and the stopwatch that its header asks for.
    fn run_under(
        &mut self,
        header: &Header,
        body: &Body,
        console: &mut Console,
        settings: Settings,
        nesting: usize,
    ) -> Outcome {
        self.machine.dialect = settings.in_force();
        let statements = body.statements(settings.dialect, self.first_dialect)?;
        let stopwatch = header.is_timed.then(|| Stopwatch::start(&mut self.machine, console.host));
        let view = header.view.as_deref().unwrap_or(&diagram::Plain);
        let outcome = view.show(&mut Running::new(self, statements, settings, nesting), console);
        if !console.canvas.is_empty() {
            console.show_canvas();
        }
        if let Some(stopwatch) = stopwatch {
            console.announce(stopwatch.stop(&mut self.machine, console.host));
        }
        outcome
    }
}

/// A cell under `%%compare`.
struct Compared<'c> {
    session: &'c mut Session,
    header: &'c Header,
    body: &'c Body,
    settings: Settings,
}

impl compare::Original for Compared<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.session.machine
    }

    fn run_copy(&mut self, heading: Heading, memory: u64, console: &mut Console) -> Trial {
        let is_by_need = self.settings.is_by_need && !heading.names_passing;
        let settings = Settings { dialect: heading.dialect, is_by_need };
        let mut copy = self.session.clone();
        (copy.ran_in, copy.live) = (Vec::new(), self.session.live.for_copy());
        copy.machine.limits.memory = memory.min(copy.machine.limits.memory);
        let outcome = copy.run_under(self.header, self.body, console, settings, 0);
        self.session.machine.top.ghosts.add_reads_of(&copy.machine.top.ghosts);
        Trial { outcome, dialect: settings.in_force(), ran_in: copy.ran_in, machine: copy.machine }
    }
}
