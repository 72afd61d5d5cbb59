//! Running a cell: read, compile, run, render.

use super::Session;
use super::drawing::is_new_name;
use super::magic::{LineMagic, View};
use super::report::Error;
use super::script::{Body, Header, Settings, Statement};
use super::timing::Stopwatch;
use crate::Display;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::machine::{Ending, Machine, Observer, Settled, Shortfall};
use crate::syntax::{Datum, Span, Style, print};

/// The columns that a value is indented to fit.
const WIDTH: usize = 78;

/// A cell's value, if it has one to show.
pub type Outcome = Result<Option<Display>, Error>;

/// A script being run.
pub struct Run<'r, 'h> {
    pub console: &'r mut Console<'h>,
    pub observer: &'r mut dyn Observer,
    pub settings: Settings,
    /// How many `%load`s deep it is.
    pub nesting: usize,
}

/// A body that has been read, and is ready to run.
pub struct Script<'s> {
    pub body: &'s Body,
    pub statements: Vec<Statement>,
    pub settings: Settings,
    pub nesting: usize,
}

impl Session {
    pub(super) fn run_cell(&mut self, code: &str, origin: &str, console: &mut Console) -> Outcome {
        self.machine.begin_cell();
        let outcome = self.run_text(code, origin, console, self.lasting, 0);
        self.tell_of_changes(console);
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
        let too_much = || {
            Fault::new(
                FaultKind::TooLarge,
                "This session has read all the text that it can. Restart the kernel.",
            )
        };
        let (header, body) = Header::read(self.sources.add(origin, text).ok_or_else(too_much)?, outside)?;
        let settings = header.over(outside);
        if body.is_empty(settings.dialect) && header.columns.is_none() {
            self.lasting = header.over(self.lasting);
        }
        match &header.columns {
            Some(columns) => self.compare(columns, &header, &body, console, settings).map(|()| None),
            None => self.run_under(&header, &body, console, settings, nesting),
        }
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
        self.machine.dialect = settings.in_force();
        let script = Script { body, statements: body.statements(settings.dialect)?, settings, nesting };
        let stopwatch = header.is_timed.then(|| Stopwatch::start(&mut self.machine));
        let outcome = match header.view {
            None => self.run_plain(script, console),
            Some(View::Diagram) => self.run_drawn(script, console),
            Some(View::Step) => self.run_stepped(script, console),
            Some(View::Reduce { is_normal }) => self.run_reduced(script, is_normal, console),
            Some(View::Collect(collector)) => self.run_collected(script, collector, console),
        };
        if let Some(stopwatch) = stopwatch {
            console.announce(stopwatch.stop(&mut self.machine));
        }
        outcome
    }

    /// After an error the machine's stack still stands, until the cell is over.
    pub(super) fn run_script(
        &mut self,
        script: Script,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Outcome {
        let Script { body, mut statements, settings, nesting } = script;
        let run = &mut Run { console, observer, settings, nesting };
        let (mut shown, mut forms_left) = (None, count_forms(&statements));
        let mut has_just_defined = false;
        statements.reverse();
        while let Some(statement) = statements.pop() {
            run.console.check_interrupt()?;
            self.machine.dialect = run.settings.in_force();
            match statement {
                Statement::Form(datum) => {
                    forms_left -= 1;
                    let versions_before = self.machine.top.now();
                    let ending = self.run_form(&datum, run)?;
                    has_just_defined = matches!(ending, Ending::Value(value) if is_new_name(&self.machine, value, versions_before));
                    run.observer.form_ended(&mut self.machine, ending, forms_left == 0);
                    match ending {
                        Ending::Value(value) if run.nesting == 0 => {
                            shown = self.present(value, forms_left == 0, datum.span, run)?
                        }
                        Ending::EndOfCell => return Ok(None),
                        _ => shown = None,
                    }
                }
                Statement::Magic(magic, span) => {
                    let notation = run.settings.dialect.notation;
                    self.run_magic(&magic, span, run)?;
                    if has_just_defined && matches!(magic, LineMagic::Diagram(_) | LineMagic::TopLevel(_)) {
                        // Under a picture, the name would be taken for its caption.
                        shown = None;
                    }
                    if matches!(magic, LineMagic::Load(_)) && run.settings.dialect.notation != notation {
                        statements = body.after(span).statements(run.settings.dialect)?;
                        forms_left = count_forms(&statements);
                        statements.reverse();
                    }
                }
            }
        }
        Ok(shown)
    }

    pub(super) fn run_form(&mut self, datum: &Datum, run: &mut Run) -> Result<Ending, Error> {
        let ending = self.machine.boot(run.console).and_then(|()| {
            run.observer.form_begins(&mut self.machine);
            let form = self.machine.heap.load(datum);
            self.machine.evaluate(form, datum.span, run.console, run.observer)
        });
        ending.map_err(|fault| {
            Error::in_run(fault, &self.machine, datum.span).advised(&self.sources, self.machine.dialect)
        })
    }

    /// Prints a form's value if the host wants each one, or renders it if it is the cell's.
    pub(super) fn present(&mut self, value: Value, is_last: bool, span: Span, run: &mut Run) -> Outcome {
        let prints = run.console.host.prints_every_value();
        let is_wanted = prints || is_last && run.console.host.wants_value();
        if !is_wanted {
            return Ok(None);
        }
        let settled = self.machine.settle(value, run.console, run.observer);
        let Settled { value, memo, shortfall } =
            settled.map_err(|fault| Error::in_run(fault, &self.machine, span))?;
        let Machine { heap, code, dialect, limits, .. } = &self.machine;
        let (case, notation, max_bytes) = (dialect.case, dialect.notation, limits.output as usize / 2);
        let text = print(
            heap,
            code,
            value,
            memo,
            &Style { case, notation, readable: true, width: Some(WIDTH), prefix: limits.prefix(), max_bytes },
        );
        match shortfall {
            Some(Shortfall::Fault(fault)) => {
                if !memo.is_nil() {
                    run.console.announce(Display::plain(text));
                }
                return Err(Error::in_run(fault, &self.machine, span));
            }
            Some(Shortfall::TooCostly) => run.console.announce(Display::plain(
                "The next element was taking too long or too much memory to find, so the list is shown only this far.",
            )),
            None => {}
        }
        if text.len() > max_bytes {
            run.console.announce(Display::plain(
                "The value is too long, and is cut. `%limit output=SIZE` allows more.",
            ));
        }
        if prints {
            run.console.print_line(&text);
        }
        Ok((!prints).then(|| Display::plain(text)))
    }
}

fn count_forms(statements: &[Statement]) -> usize {
    statements.iter().filter(|statement| matches!(statement, Statement::Form(_))).count()
}
