//! The machine at one moment, in the user's terms: values, variables and processes.

use super::listing::Listing;
use crate::base::text::clip;
use crate::code::{Local, Site};
use crate::dialect::Dialect;
use crate::heap::layout::{frame, process};
use crate::heap::{Symbol, Value};
use crate::machine::{Activation, Machine};
use crate::print::brief;
use crate::syntax::Span;
use crate::views::diagram::model::ProcessState;
use crate::views::step::model::Process;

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
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// As the dialect prints them.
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
                block => format!("⟨{}⟩", self.expression(block.span)),
            },
            value => brief(heap, code, value, dialect),
        }
    }

    pub fn name(self, name: Symbol) -> String {
        let wording = if self.wording == Wording::Blank { Wording::Plain } else { self.wording };
        Scene { wording, ..self }.value(Value::symbol(name))
    }

    /// The variables of a frame that have values.
    pub fn variables(self, activation: Activation, local: &Local) -> impl Iterator<Item = (Symbol, Value)> {
        let machine = self.machine;
        let read = move |slot: u16| match local.in_heap {
            Some(at) => {
                machine.heap.field(machine.register_of(activation, at), frame::VALUES + usize::from(slot))
            }
            None => machine.register_of(activation, local.first + slot),
        };
        let names = machine.code.shape(local.shape).names.iter().zip(0..);
        names.filter_map(move |(&name, slot)| Some((name, read(slot).present()?)))
    }

    /// `x = 1, y = 2` after `lead`, or nothing if there are no variables.
    pub fn bindings(self, lead: &str, mut variables: impl Iterator<Item = (Symbol, Value)>) -> String {
        let binding = |(name, value)| format!("{} = {}", self.name(name), self.value(value));
        let mut shown: Vec<String> = variables.by_ref().take(MOST_BINDINGS).map(binding).collect();
        shown.extend(variables.next().map(|_| "…".to_owned()));
        if shown.is_empty() { String::new() } else { lead.to_owned() + &shown.join(", ") }
    }

    pub fn site(&self, activation: Activation) -> &Site {
        &self.machine.code.sites[activation.pc]
    }

    /// Adds the processes that are taking turns to `known`, and describes those that have not ended.
    pub fn processes(self, known: &mut Vec<Value>, here: Span) -> Vec<Process> {
        let Machine { heap, processes, .. } = self.machine;
        if known.is_empty() && self.machine.rivals().next().is_none() {
            return Vec::new();
        }
        for process in processes.running().into_iter().chain(processes.ready()) {
            known.extend((known.len() < MOST_PROCESSES && !known.contains(&process)).then_some(process));
        }
        let describe = |&process: &Value| {
            let number = heap.header(process).detail();
            if processes.running() == Some(process) {
                return Some(Process { number, state: ProcessState::Running, at: self.expression(here) });
            }
            let calls = self.machine.activations_in(heap.field(process, process::PENDING).present()?);
            let place = calls.map(|call| self.site(call).span).find(|span| !span.is_nowhere());
            let is_stopped = heap.field(process, process::IS_STARTED).is_nil();
            Some(Process {
                number,
                state: if is_stopped { ProcessState::Stopped } else { ProcessState::Ready },
                at: place.map_or_else(|| "not yet begun".to_owned(), |span| self.expression(span)),
            })
        };
        let mut described: Vec<Process> = known.iter().filter_map(describe).collect();
        if processes.running().is_none() {
            described.push(Process { number: 0, state: ProcessState::Running, at: self.expression(here) });
        }
        described.sort_by_key(|process| process.number);
        described
    }
}
