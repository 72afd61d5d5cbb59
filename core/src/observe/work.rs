//! What is left to do: in the running call, in a continuation, in a process.

use super::calls::{calls_of_process, running_calls, users_calls};
use super::log::{Call, Entry, Log, Occasion};
use super::{is_users, text};
use crate::code::{BlockKind, ENVIRONMENT, Link};
use crate::heap::layout::{CONTENTS, closure, process};
use crate::heap::{Heap, Kind, Value};
use crate::machine::{Activation, Machine};
use crate::syntax::Span;
use crate::toplevel::Context;
use crate::view::snapshot::Code;

const MOST_LINES: usize = 3;

/// The most calls whose frames are noted.
const MOST_CALLS: usize = 32;

/// The most pairs of a block's text that are searched for one of its expressions.
const MOST_SEARCHED: usize = 5000;

#[derive(Default)]
pub struct Task {
    /// Innermost first.
    pub pending: Vec<String>,
    pub omitted: usize,
    /// The frames that it will go on in, innermost last.
    pub frames: Vec<Entry>,
    /// That of its innermost call, if it has any.
    pub context: Option<Context>,
}

impl Task {
    /// The work of a continuation or a process. NIL is the running process.
    pub fn of(machine: &Machine, log: &mut Log, value: Value) -> Task {
        if machine.heap.is(value, Kind::Continuation) {
            let pending = machine.heap.field(value, CONTENTS);
            let calls =
                users_calls(machine, || machine.activations_in(pending), Call::running(machine).process);
            return Task::of_calls(machine, log, calls, true);
        }
        if machine.processes.running().unwrap_or(Value::NIL) == value {
            return Task::of_calls(machine, log, running_calls(machine), false);
        }
        let task = Task::of_calls(machine, log, calls_of_process(machine, value), false);
        if task.context.is_some() { task } else { Task::not_begun(machine, log, value).unwrap_or(task) }
    }

    fn of_calls(
        machine: &Machine,
        log: &mut Log,
        mut calls: impl Iterator<Item = Call>,
        awaits: bool,
    ) -> Task {
        let nearest: Vec<Call> = calls.by_ref().take(MOST_CALLS).collect();
        let line = |(index, call): (usize, &Call)| {
            pending(machine, call.activation, awaits || index > 0).to_string()
        };
        let mut task = Task {
            pending: nearest.iter().take(MOST_LINES).enumerate().map(line).collect(),
            omitted: nearest.len().saturating_sub(MOST_LINES) + calls.count(),
            frames: Vec::new(),
            context: nearest.first().map(|call| machine.code.block(call.activation.pc).context),
        };
        for &call in nearest.iter().rev() {
            let own = log.frames_of(machine, call, Occasion::Held);
            task.frames.extend(own.last().copied().or_else(|| log.surroundings(machine, call.activation)));
        }
        task
    }

    /// A process that has had no turn yet holds its expression as a closure.
    fn not_begun(machine: &Machine, log: &mut Log, process: Value) -> Option<Task> {
        let start = machine.activations_in(machine.heap.field(process, process::PENDING)).next()?;
        let body = Some(machine.register_of(start, ENVIRONMENT)).filter(|held| held.is_closure())?;
        let block = Some(machine.code.block_of(&machine.heap, body)).filter(|block| is_users(block))?;
        let environment = machine.heap.field(body, closure::ENVIRONMENT);
        Some(Task {
            pending: vec![text::code(machine, block.form).to_string()],
            omitted: 0,
            frames: log
                .chain(machine, environment, Link::Lexical, block.context, Occasion::Held)
                .into_iter()
                .collect(),
            context: Some(block.context),
        })
    }
}

/// The expression that a call has still to finish. If it `awaits` a value, there is a hole where that goes.
pub fn pending(machine: &Machine, activation: Activation, awaits: bool) -> Code {
    let (heap, block) = (&machine.heap, machine.code.block(activation.pc));
    let span = machine.code.sites[activation.pc].span;
    let hole = if awaits { span } else { Span::NOWHERE };
    let (mut form, is_body) = (block.form, matches!(block.kind, BlockKind::Procedure { .. }));
    if is_body {
        let body = heap.split(form).map_or(Value::NIL, |(_, body)| body);
        let step = pairs(heap, body).find(|&pair| holds(heap, pair, span)).unwrap_or(body);
        form = heap.split(step).map_or(form, |(step, _)| step);
    }
    while let Some(inner) = tail_part(heap, form, span) {
        form = inner;
    }
    text::with_hole(machine, form, hole)
}

fn pairs(heap: &Heap, list: Value) -> impl Iterator<Item = Value> {
    let pair = |value: Value| Some(value).filter(|value| value.is_pair());
    std::iter::successors(pair(list), move |&before| pair(heap.peek(heap.cdr(before)))).take(MOST_SEARCHED)
}

/// Whether the car of a pair was written around `span`.
fn holds(heap: &Heap, pair: Value, span: Span) -> bool {
    let around = heap.origin(pair).span;
    !around.is_nowhere() && around.start <= span.start && span.end <= around.end
}

/// The part of a form that holds `span`, if the form has nothing left to do once that part has its value.
fn tail_part(heap: &Heap, form: Value, span: Span) -> Option<Value> {
    let keyword = heap.symbols.name(heap.split(form)?.0.as_symbol()?);
    let (position, mut pair) = pairs(heap, form).enumerate().find(|&(_, pair)| holds(heap, pair, span))?;
    let is_last = |pair| heap.cdr(pair).is_nil();
    let is_tail = match keyword {
        "IF" => position >= 2,
        "COND" | "CASE" => {
            let clause = heap.car(pair);
            pair = pairs(heap, clause).skip(1).find(|&pair| holds(heap, pair, span))?;
            is_last(pair)
        }
        "LET" | "LET*" | "LETREC" | "LABELS" | "WHEN" | "UNLESS" | "CATCH" => position >= 2 && is_last(pair),
        "BEGIN" | "PROGN" | "BLOCK" | "AND" | "OR" => is_last(pair),
        _ => false,
    };
    // Each part must be written inside the one before, so that a circular form cannot keep this going.
    let inner = heap.car(pair);
    let shrinks = |inside| heap.origin(inside).span.start > heap.origin(pair).span.start;
    (is_tail && heap.origin(pair).span != span && pairs(heap, inner).all(shrinks)).then_some(inner)
}
