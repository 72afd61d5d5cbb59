//! Running a cell under the magics at its top.

use super::Session;
use super::cells::Cell;
use super::copies::Compared;
use super::running::Running;
use super::script::{Body, Header, Settings};
use crate::Display;
use crate::console::Console;
use crate::fault::FaultKind;
use crate::machine::Error;
use crate::views::time::Stopwatch;
use crate::views::{Outcome, check, compare, diagram, history, interpreted};

impl Session {
    pub(super) fn run_cell(&mut self, code: &str, origin: &str, console: &mut Console) -> Outcome {
        self.machine.begin_cell();
        let cell = console.host.cell().map(|id| Cell {
            id: id.into(),
            code: code.into(),
            origin: Some(origin.into()),
        });
        self.take_note_of_cells(cell.as_ref(), console);
        (self.reads, self.forms_ran_in) = Default::default();
        self.first_version = self.machine.top.now();
        let outcome = self.run_text(code, origin, console, self.lasting, 0);
        let outcome = outcome.inspect_err(|error| self.unwind(error, console));
        if !self.live.is_on_copy && !self.is_rehearsal && !self.machine.runs_as_racket(console) {
            history::tell_of_changes(&mut self.machine, self.lasting.in_force(), &self.own, console);
        }
        if cell.is_some() || self.live.is_on_copy {
            self.gather_reads();
        }
        if outcome.is_ok() {
            self.release_what_files_dropped();
        }
        self.settle_ghosts(cell.as_ref(), console);
        if let Some(cell) = &cell {
            self.remember_run(cell, outcome.as_ref().err());
        }
        self.machine.top.ghosts.maker = None;
        outcome.map(|value| value.filter(|_| !console.is_exam))
    }

    /// Gives up the form that has failed, and leaves the `DYNAMIC-WIND`s that it was in.
    pub(super) fn unwind(&mut self, error: &Error, console: &mut Console) {
        self.machine.abandon();
        if error.kind == FaultKind::Interrupted {
            console.host.forget_interrupt();
        }
        if console.steps_left() > 0
            && let Some(fault) = self.machine.unwind(console)
        {
            let why =
                if fault.kind == FaultKind::StepLimit { "It ran for too long." } else { &fault.message };
            console.announce(Display::plain(format!(
                "After the error, an after-procedure of `dynamic-wind` did not finish. {why}"
            )));
        }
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
        let (header, body) = Header::read(
            self.machine.admit(origin, text)?,
            outside,
            self.first_dialect,
            &self.own,
            &self.machine.limits,
        )?;
        let settings = header.over(outside);
        if let Some(making) = &header.making {
            return self.make_interpreter(making, &body, header.span, console).map(|()| None);
        }
        if header.is_live && !self.live.is_on_copy {
            header.check_live(&body, settings)?;
            self.start_live(text, origin, nesting == 0, console);
            return Ok(None);
        }
        if let Some(marking) = header.marking {
            return self.run_graded(marking, &header, &body, console, settings);
        }
        if let Some(guess) = &header.guess {
            return self.run_predicted(guess, &header, &body, console, settings, nesting);
        }
        if body.is_empty(settings.dialect) && header.columns.is_none() {
            self.enter(settings);
            self.lasting = header.over(self.lasting);
        }
        match &header.columns {
            Some(columns) => {
                compare::compare(columns, &mut Compared::new(self, &header, &body, settings), console)
                    .map(|()| None)
            }
            None => self.run_under(&header, &body, console, settings, nesting),
        }
    }

    /// Has the machine take up a dialect. To come back to the lasting one after a cell in another is no switch.
    pub(super) fn enter(&mut self, settings: Settings) {
        self.machine.dialect = settings.in_force();
        self.machine.take_copies(self.machine.dialect != self.lasting.in_force());
    }

    /// Runs a body with the view and the stopwatch that its header asks for.
    pub(super) fn run_under(
        &mut self,
        header: &Header,
        body: &Body,
        console: &mut Console,
        settings: Settings,
        nesting: usize,
    ) -> Outcome {
        self.enter(settings);
        let statements = body.statements(settings.dialect)?;
        let stopwatch = (header.is_timed && !self.is_rehearsal)
            .then(|| Stopwatch::start(&mut self.machine, console.host));
        let view = header.view.as_deref().unwrap_or(&diagram::Plain);
        let outcome =
            interpreted::show(view, &mut Running::new(self, statements, settings, nesting), console);
        if !console.canvas.is_empty() {
            console.show_canvas();
        }
        if let Some(stopwatch) = stopwatch {
            console.announce(stopwatch.stop(&mut self.machine, console.host));
        }
        if nesting == 0 { check::conclude(&mut self.machine, outcome, console) } else { outcome }
    }
}
