//! What is left to do: in the running call, in a continuation, in a process.

use super::calls::{calls_of_process, running_calls, users_calls};
use super::log::{Call, Log, Occasion, Opening};
use super::{is_users, text};
use crate::code::{BlockKind, ENVIRONMENT, Link, Site};
use crate::dialect::Special as S;
use crate::heap::layout::{CONTENTS, closure, process};
use crate::heap::{Heap, Kind, Value};
use crate::library::Role;
use crate::machine::{Activation, Machine};
use crate::syntax::{MAX_DEPTH, Span};
use crate::toplevel::Context;
use crate::views::diagram::model::Code;

const MOST_LINES: usize = 3;

/// The most calls whose frames are noted.
const MOST_CALLS: usize = 32;

/// The most pairs of a block's text that are searched for one of its expressions, and the most instructions.
const MOST_SEARCHED: usize = 5000;

#[derive(Default)]
pub struct Task {
    /// Innermost first.
    pub pending: Vec<String>,
    pub omitted: usize,
    /// The frames that it will go on in, innermost last.
    pub frames: Vec<Opening>,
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
    let mut left = match block.kind {
        BlockKind::Procedure { .. } => {
            let body = heap.split(block.form).map_or(Value::NIL, |(_, body)| body);
            Left::from(heap, step_at(heap, body, span).unwrap_or(body))
        }
        _ => Left::Form(block.form),
    };
    // The bound is for a form that has been made circular.
    for _ in 0..MAX_DEPTH {
        let Left::Form(form) = left else { break };
        let Some(steps) = steps_left(heap, form, span, hole) else { break };
        left = steps;
    }
    let known = |operand, within| operand_value(machine, activation, operand, within).filter(|_| awaits);
    match left {
        Left::Form(form) => text::with_hole(machine, form, hole, &known),
        Left::Steps(steps) => text::steps_with_hole(machine, steps, hole, &known),
    }
}

/// The value of an operand that a call has evaluated, and holds while it waits for a later one.
fn operand_value(
    machine: &Machine,
    activation: Activation,
    operand: Span,
    within: Option<Span>,
) -> Option<Value> {
    let (code, now) = (&machine.code, &machine.code.sites[activation.pc]);
    if operand.is_nowhere() || operand.end > now.span.start {
        return None;
    }
    let before = (code.block(activation.pc).range.start..activation.pc).rev();
    let last = before.take(MOST_SEARCHED).find(|&pc| operand.encloses(code.sites[pc].span))?;
    let Site { role, outer_span, .. } = code.sites[last];
    let is_held = role == Role::Operand
        && outer_span.encloses(now.span)
        && within.is_none_or(|form| form == outer_span);
    let in_use = code.ops[activation.pc].invocation().map_or(now.free, |call| call.window);
    let register = code.ops[last].destination().filter(|&register| is_held && register < in_use)?;
    Some(machine.heap.peek(machine.register_of(activation, register)))
}

/// What is left of a form.
#[derive(Clone, Copy)]
enum Left {
    Form(Value),
    /// A list of several forms, to be done in turn.
    Steps(Value),
}

impl Left {
    fn from(heap: &Heap, steps: Value) -> Left {
        match heap.split(steps) {
            Some((only, Value::NIL)) => Left::Form(only),
            _ => Left::Steps(steps),
        }
    }
}

fn pairs(heap: &Heap, list: Value) -> impl Iterator<Item = Value> {
    let pair = |value: Value| Some(value).filter(|value| value.is_pair());
    std::iter::successors(pair(list), move |&before| pair(heap.peek(heap.cdr(before)))).take(MOST_SEARCHED)
}

/// The rest of a list, from the element that was written around `span`.
fn step_at(heap: &Heap, list: Value, span: Span) -> Option<Value> {
    pairs(heap, list).find(|&pair| {
        let around = heap.origin(pair).span;
        !around.is_nowhere() && around.encloses(span)
    })
}

/// What is left of a form that has got as far as `span`, if its tests and bindings are behind it.
fn steps_left(heap: &Heap, form: Value, span: Span, hole: Span) -> Option<Left> {
    let after = |list, count| step_at(heap, pairs(heap, list).nth(count)?, span);
    let keyword = |form| S::named(heap.symbols.name(heap.split(form)?.0.as_symbol()?));
    let operator = heap.split(form)?.0;
    let steps = match keyword(form) {
        None if keyword(operator) == Some(S::Lambda) => after(operator, 2)?,
        Some(S::If) => {
            let branch = after(form, 2).filter(|&branch| heap.origin(branch).span != hole);
            return branch.map(|branch| Left::Form(heap.car(branch)));
        }
        Some(S::Cond | S::Case) => after(heap.car(after(form, 1)?), 1)?,
        Some(S::Let | S::LetStar | S::Labels | S::When | S::Unless | S::Catch) => after(form, 2)?,
        Some(S::Progn) => after(form, 1)?,
        _ => return None,
    };
    let is_all_hole = heap.origin(steps).span == hole && heap.cdr(steps).is_nil();
    (!is_all_hole).then(|| Left::from(heap, steps))
}
