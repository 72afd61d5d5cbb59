//! A cell's forms and line magics, taken in turn.

use std::collections::VecDeque;

use super::Session;
use super::magic::LineMagic;
use super::present::present;
use super::script::{Settings, Statement, Statements};
use super::waiting::{Definitions, is_check, is_run_first, is_run_last};
use crate::console::Console;
use crate::dialect::{Dialect, Features, Interpreter, Namespace};
use crate::heap::Value;
use crate::heap::layout::pair::CAR;
use crate::inspect::interpreted::EntryPoints;
use crate::machine::{Ending, Error, Machine, Observer};
use crate::syntax::{Datum, Reader, Source, Sources, Span};
use crate::views::{Outcome, Script, debug};

/// The largest machine that is copied before each interpreted form, in bytes.
const MOST_COPIED: usize = 16 << 20;

pub struct Running<'s> {
    pub session: &'s mut Session,
    statements: Statements,
    pub settings: Settings,
    /// How many `%load`s deep it is.
    pub nesting: usize,
    /// A line magic has drawn a picture since the last form.
    has_drawn: bool,
    /// What the cell defines from its first check on.
    definitions: Option<Definitions>,
    /// The checks that are to be made at the end, each in the dialect of its place.
    waiting: VecDeque<(Datum, Dialect)>,
    /// In a file that is run as Racket would run it: the forms to take next, last first.
    spliced: Vec<Datum>,
    /// Its `require`s have been taken ahead of their turn.
    has_required: bool,
    /// The form in hand is one of those.
    has_waited: bool,
}

impl<'s> Running<'s> {
    pub fn new(session: &'s mut Session, statements: Statements, settings: Settings, nesting: usize) -> Self {
        Running {
            session,
            statements,
            settings,
            nesting,
            has_drawn: false,
            definitions: None,
            waiting: VecDeque::new(),
            spliced: Vec::new(),
            has_required: false,
            has_waited: false,
        }
    }

    /// In a dialect that is an interpreter of the user's, the call that hands it the form. A check is still
    /// Lithp's, and hands it only the expression under test.
    fn for_interpreter(&self, form: Datum) -> Datum {
        let Some(Interpreter { procedure, .. }) = self.session.own.interpreter(self.settings.own) else {
            return form;
        };
        let name = Reader::new(procedure, 0, self.settings.dialect.notation).next_datum().ok().flatten();
        let operator = name.unwrap_or_else(|| Datum::symbol(procedure, Span::NOWHERE));
        let handed = |form: &Datum| Datum::list(vec![operator.clone(), form.clone().quoted()], form.span);
        match form.elements() {
            [check, tested, rest @ ..] if is_check(&form) => {
                Datum::list([&[check.clone(), handed(tested)], rest].concat(), form.span)
            }
            _ => handed(&form),
        }
    }

    pub fn entry_points_of(&mut self, settings: Settings) -> Option<EntryPoints> {
        let Interpreter { procedure, eval, written } = self.session.own.interpreter(settings.own)?;
        let name = Reader::new(procedure, 0, settings.dialect.notation).next_datum().ok().flatten();
        let run = if written.is_some() { Namespace::ENTRY } else { name.as_ref()?.as_symbol()? };
        let names = [run, eval.as_deref().unwrap_or("EVAL"), "DESCRIBE-ENVIRONMENT", "DESCRIBE-PROCEDURE"];
        let symbols = &mut self.session.machine.heap.symbols;
        let [run, eval, describe_environment, describe_procedure] = names.map(|name| match written {
            None => symbols.lasting(name),
            // What the namespace lacks gets a name that nothing defines.
            Some(written) => written.namespace.names.get(name).copied().unwrap_or_else(|| {
                let name = symbols.lasting(name);
                symbols.built_in(name)
            }),
        });
        let like = written.as_ref().map_or(settings.dialect, |written| written.like);
        Some(EntryPoints {
            dialect: settings.dialect,
            like,
            run,
            eval,
            describe_environment,
            describe_procedure,
        })
    }

    fn is_interpreted(&self) -> bool {
        self.settings.own.is_some_and(|own| own.is_interpreter)
    }

    fn next_statement(&mut self) -> Option<Statement> {
        let is_taken = |next: &Statement| matches!(next, Statement::Form(form) if self.has_required && is_run_first(form));
        self.spliced.pop().map(Statement::Form).or_else(|| self.statements.find(|next| !is_taken(next)))
    }

    fn must_wait(&mut self, form: &Datum, console: &Console) -> bool {
        if self.is_interpreted() || !is_check(form) {
            let has_modules = self.session.machine.dialect.has(Features::RACKET_FORMS);
            return has_modules && !self.is_interpreted() && is_run_last(form);
        }
        let forms = self.forms();
        let definitions = self.definitions.get_or_insert_with(|| Definitions::among(forms));
        definitions.are_awaited_by(form, &self.session.machine, console.host.cell())
    }
}

impl Script for Running<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.session.machine
    }

    fn source(&self) -> &Source {
        self.statements.source()
    }

    fn sources(&self) -> &Sources {
        &self.session.machine.sources
    }

    fn forms(&self) -> Box<dyn Iterator<Item = Datum>> {
        Box::new(self.statements.clone().filter_map(|statement| match statement {
            Statement::Form(form) => Some(form),
            Statement::Magic(..) => None,
        }))
    }

    fn has_form_after_load(&self) -> bool {
        self.statements.has_form_after_load
    }

    fn entry_points(&mut self) -> Option<EntryPoints> {
        self.session.own.names().next()?;
        let switches = self.statements.clone().map_while(|statement| match statement {
            Statement::Magic(LineMagic::Dialect(named), _) => Some(named),
            statement => matches!(statement, Statement::Magic(..)).then_some(None),
        });
        self.entry_points_of(switches.flatten().fold(self.settings, Settings::switched_to))
    }

    fn run(&mut self, console: &mut Console, observer: &mut dyn Observer) -> Outcome {
        let (mut shown, mut has_just_defined) = (None, false);
        while let Some(form) = self.next_form(console)? {
            let versions_before = self.session.machine.top.now();
            let ending = self.evaluate(&form, console, observer)?;
            if self.has_waited {
                continue;
            }
            let machine = &mut self.session.machine;
            has_just_defined =
                matches!(ending, Ending::Value(value) if machine.is_new_name(value, versions_before));
            observer.form_ended(machine, ending, self.statements.forms_left == 0);
            let shows_definitions = !machine.dialect.has(Features::RACKET_FORMS);
            if let (true, Ending::Value(name)) =
                (has_just_defined && !machine.runs_as_racket(console), ending)
            {
                self.session.note_on_definition(name, console);
            }
            shown = match ending {
                Ending::Value(_) if has_just_defined && !shows_definitions => None,
                Ending::Value(value) => self.present(value, form.span, console, observer)?,
                Ending::Quiet => None,
                // The checks that wait are still made.
                Ending::EndOfCell => {
                    self.statements.by_ref().for_each(drop);
                    self.spliced.clear();
                    None
                }
            };
        }
        // Under a picture, the name of a definition would be taken for its caption.
        Ok(shown.filter(|_| !(has_just_defined && self.has_drawn)))
    }

    fn next_form(&mut self, console: &mut Console) -> Result<Option<Datum>, Error> {
        while let Some(statement) = self.next_statement() {
            console.check_interrupt()?;
            self.session.machine.dialect = self.settings.in_force();
            if self.nesting == 0 {
                self.session.begin_statement(statement.span(), self.settings.dialect);
            }
            match statement {
                Statement::Form(mut form) => {
                    self.session
                        .machine
                        .include_files(&mut form, console, 0)
                        .map_err(|fault| Error::at(fault, form.span))?;
                    self.has_drawn = false;
                    let is_a_module = self.session.machine.runs_as_racket(console) && !self.is_interpreted();
                    match form.head() {
                        Some("BEGIN") if is_a_module => {
                            self.spliced.extend(form.elements()[1..].iter().rev().cloned());
                            continue;
                        }
                        // The line is no part of a program for the user's interpreter, but ends that dialect.
                        Some("#LANG") if self.is_interpreted() => {
                            self.switch_to(self.settings.dialect.into())
                        }
                        Some("#LANG") if is_a_module && !std::mem::replace(&mut self.has_required, true) => {
                            self.spliced.extend(self.forms().filter(is_run_first));
                            self.spliced.reverse();
                        }
                        _ if is_a_module => {}
                        _ => self.session.note_on_text(&form, self.statements.source(), console),
                    }
                    let Session { ran_in, forms_ran_in, machine, .. } = self.session;
                    if self.nesting == 0 && !forms_ran_in.contains(&self.settings) {
                        forms_ran_in.push(self.settings);
                    }
                    if console.is_column && ran_in.last() != Some(&machine.dialect) {
                        ran_in.push(machine.dialect);
                    }
                    self.session.take_note_of_form(&form, self.settings);
                    if !self.must_wait(&form, console) {
                        return Ok(Some(self.for_interpreter(form)));
                    }
                    self.waiting.push_back((form, self.session.machine.dialect));
                }
                Statement::Magic(magic, span) => {
                    self.obey(&magic, span, console)?;
                    self.has_drawn |= matches!(magic, LineMagic::Diagram(_) | LineMagic::TopLevel(_));
                    self.statements.go_on_in(self.settings.dialect, &self.session.own)?;
                }
            }
        }
        let Some((check, dialect)) = self.waiting.pop_front() else { return Ok(None) };
        (self.session.machine.dialect, self.has_waited) = (dialect, true);
        Ok(Some(check))
    }

    fn evaluate(
        &mut self,
        form: &Datum,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Error> {
        let entry = self
            .session
            .own
            .written(self.settings.own)
            .map(|written| written.namespace.names[Namespace::ENTRY]);
        let (points, is_private) = (self.entry_points_of(self.settings), self.session.is_private);
        let (machine, mut before) = (&mut self.session.machine, None);
        let ending = machine.boot(console).and_then(|()| {
            observer.form_begins(machine);
            machine.guide_by(debug::guide);
            let mut loaded = machine.heap.load(form);
            if let Some(seal) = &machine.top.seal {
                loaded = seal.renamed(loaded, &mut machine.heap);
            }
            // No datum can name the entry of an interpreter that has a namespace, so it is put in the call here.
            if let Some(entry) = entry {
                let call = if is_check(form) { machine.heap.elements(loaded).nth(1) } else { Some(loaded) };
                call.into_iter().for_each(|call| machine.heap.set_field(call, CAR, Value::symbol(entry)));
            }
            // If an interpreted form fails, it is run again on this copy and watched, to find the expression at fault.
            if points.is_some() && !is_private && machine.size_of_copy() < MOST_COPIED {
                before = Some((machine.clone(), loaded));
            }
            machine.evaluate(loaded, form.span, console, observer)
        });
        let ending = ending.map_err(|fault| {
            let places = points.map(|points| points.place_of(&fault, machine, before, form.span));
            // A tail call of what is supplied to an interpreter leaves no trace on the stack.
            let is_stack_true = entry.is_none() || fault.is_a_limit();
            let error = Error::in_run(fault, machine, form.span);
            let mut error = super::advice::advised(error, &machine.sources, machine.dialect);
            if let Some((place, last)) = places {
                let inside = if is_stack_true { Some(error.span) } else { last };
                error.in_interpreter = inside.filter(|&span| !form.span.encloses(span)).unwrap_or_default();
                error.span = place.or(error.span);
            }
            error
        })?;
        machine.react(ending, console)
    }

    fn present(
        &mut self,
        value: Value,
        form: Span,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Outcome {
        if self.nesting > 0 {
            return Ok(None);
        }
        present(&mut self.session.machine, value, self.statements.forms_left == 0, form, console, observer)
    }
}
