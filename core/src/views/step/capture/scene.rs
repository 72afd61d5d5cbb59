//! The machine at one moment, in the user's terms: values, variables and processes.

use super::listing::Listing;
use crate::base::text::clip;
use crate::dialect::Dialect;
use crate::heap::layout::process;
use crate::heap::{Symbol, Value};
use crate::inspect::{Active, Passage};
use crate::machine::Machine;
use crate::print::brief;
use crate::syntax::{Span, spell};
use crate::views::diagram::capture::process_state;
use crate::views::diagram::model::ProcessState;

const MOST_BINDINGS: usize = 6;
const MOST_PROCESSES: usize = 8;
/// The columns of an expression.
const EXPRESSION: i32 = 56;

#[derive(Clone, Copy)]
pub struct Scene<'s> {
    pub machine: &'s Machine,
    pub listing: &'s Listing,
    pub wording: Wording,
}

/// How values are told.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Wording {
    /// As the dialect prints them.
    #[default]
    Plain,
    /// Not at all, for an exam question.
    Blank,
    /// In one way for all dialects, so that their runs can be compared.
    Neutral,
}

/// What every procedure is, in neutral words.
pub const PROCEDURE: &str = "#<procedure>";

impl Scene<'_> {
    pub fn neutral(self) -> Self {
        Scene { wording: Wording::Neutral, ..self }
    }

    pub fn expression(self, span: Span) -> String {
        clip(&self.listing.line(span), EXPRESSION)
    }

    pub fn passage(self, passage: Passage) -> String {
        passage.made.map_or_else(|| self.expression(passage.span), |form| clip(&self.text(form), EXPRESSION))
    }

    pub fn keyword(self, keyword: &str) -> String {
        spell(keyword, self.machine.dialect.case)
    }

    /// A piece of the program, which unlike a value is no secret in an exam.
    fn text(self, form: Value) -> String {
        let dialect =
            if self.wording == Wording::Neutral { Dialect::default() } else { self.machine.dialect };
        brief(&self.machine.heap, &self.machine.code, form, &dialect)
    }

    pub fn value(self, value: Value) -> String {
        let Machine { heap, code, dialect, .. } = self.machine;
        let is_neutral = self.wording == Wording::Neutral;
        let is_procedure =
            |value: Value| value.is_closure() || value.as_primitive().is_some() || heap.is_lambda_list(value);
        let dialect = if is_neutral { &Dialect::default() } else { dialect };
        match heap.peek(value) {
            _ if self.wording == Wording::Blank => "___".to_owned(),
            value if is_neutral && is_procedure(value) => PROCEDURE.to_owned(),
            Value::FALSE if is_neutral => self.value(Value::NIL),
            Value::TRUE if is_neutral => self.value(Value::T),
            waiting if waiting.is_thunk() => match code.block_of(heap, waiting) {
                block if block.span.is_nowhere() => brief(heap, code, waiting, dialect),
                // An interpreter's suspension of a variable has no place.
                block if !block.form.is_pair() => format!("⟨{}⟩", self.text(block.form)),
                block => format!("⟨{}⟩", self.expression(block.span)),
            },
            value => brief(heap, code, value, dialect),
        }
    }

    pub fn name(self, name: Symbol) -> String {
        self.text(Value::symbol(name))
    }

    pub fn binding(self, name: Symbol, value: Value) -> String {
        format!("{} = {}", self.name(name), self.value(value))
    }

    /// `x = 1, y = 2` after `lead`, or nothing if no variable has a value yet.
    pub fn bindings(self, lead: &str, variables: impl Iterator<Item = (Symbol, Value)>) -> String {
        let mut variables = variables.filter(|(_, value)| value.present().is_some());
        let binding = |(name, value)| self.binding(name, value);
        let mut shown: Vec<String> = variables.by_ref().take(MOST_BINDINGS).map(binding).collect();
        shown.extend(variables.next().map(|_| "…".to_owned()));
        if shown.is_empty() { String::new() } else { lead.to_owned() + &shown.join(", ") }
    }

    /// Adds the processes that are taking turns to `known`, and describes those that have not ended.
    pub fn processes(self, known: &mut Vec<Value>, here: Span) -> Vec<String> {
        let Machine { heap, processes, .. } = self.machine;
        if known.is_empty() && self.machine.rivals().next().is_none() {
            return Vec::new();
        }
        for process in processes.running().into_iter().chain(processes.ready()) {
            known.extend((known.len() < MOST_PROCESSES && !known.contains(&process)).then_some(process));
        }
        let number = |process: Value| if process.is_nil() { 0 } else { heap.header(process).detail() };
        let mut all =
            Vec::from_iter(known.iter().copied().chain(processes.running().is_none().then_some(Value::NIL)));
        all.sort_by_key(|&process| number(process));
        let describe = |process: Value| {
            let state = process_state(self.machine, process);
            let (pointer, place) = if state == ProcessState::Running {
                ('▶', Some(here))
            } else {
                heap.field(process, process::PENDING).present()?;
                (
                    ' ',
                    Active::all_in(self.machine, process).map(Active::place).find(|span| !span.is_nowhere()),
                )
            };
            let at = place.map_or_else(|| "not yet begun".to_owned(), |span| self.expression(span));
            Some(format!("{pointer} {} {:7}  {at}", number(process), state.word()).trim_end().to_owned())
        };
        all.into_iter().filter_map(describe).collect()
    }
}
