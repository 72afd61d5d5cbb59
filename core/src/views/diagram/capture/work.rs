//! What is left to do: in the running call, in a continuation, in a process.

use super::calls::all_calls;
use super::left::{Left, Progress};
use super::log::{Call, Log, Occasion, Opening};
use super::{is_users, primitives, text, variables};
use crate::code::{ARGUMENTS, BlockKind, ENVIRONMENT, Link, Op};
use crate::heap::layout::{CONTENTS, closure, process};
use crate::heap::{Kind, Value};
use crate::machine::{Activation, Machine};
use crate::toplevel::Context;
use crate::views::diagram::model::Code;

/// The most calls whose work and frames are noted.
const MOST_CALLS: usize = 32;

#[derive(Default)]
pub struct Task {
    /// Innermost first, each with the frame that it goes on in, unless that is the top level or a primitive's.
    pub pending: Vec<(Code, Option<Opening>)>,
    pub omitted: usize,
    /// The frames that it will go on in, innermost last.
    pub frames: Vec<Opening>,
    /// What else it holds.
    pub held: Vec<Value>,
    /// That of the innermost of the user's calls, if it has any.
    pub context: Option<Context>,
}

impl Task {
    /// The work of a continuation or a process, as far as `most` pieces. NIL is the running process.
    pub fn of(machine: &Machine, log: &mut Log, value: Value, most: usize) -> Task {
        let (heap, running) = (&machine.heap, Call::running(machine).process);
        if heap.is(value, Kind::Continuation) {
            let calls = all_calls(machine, || machine.activations_in(heap.field(value, CONTENTS)), running);
            return Task::of_calls(machine, log, calls, true, most);
        }
        if machine.processes.running().unwrap_or(Value::NIL) == value {
            return Task::of_calls(
                machine,
                log,
                all_calls(machine, || machine.activations(), running),
                false,
                most,
            );
        }
        let waiting = || machine.activations_in(heap.field(value, process::PENDING));
        let task = Task::of_calls(
            machine,
            log,
            all_calls(machine, waiting, heap.header(value).detail()),
            false,
            most,
        );
        if task.context.is_some() { task } else { Task::not_begun(machine, log, value).unwrap_or(task) }
    }

    fn of_calls(
        machine: &Machine,
        log: &mut Log,
        calls: impl Iterator<Item = Call>,
        awaits: bool,
        most: usize,
    ) -> Task {
        let mut task = Task::default();
        for (index, call) in calls.enumerate() {
            let (block, awaits) = (machine.code.block(call.activation.pc), awaits || index > 0);
            let mut frame = None;
            if index < MOST_CALLS {
                task.held.extend(variables::held(machine, call.activation, false));
            }
            if is_users(block) && (task.frames.len() < MOST_CALLS) {
                let own = log.frames_of(machine, call, Occasion::Held).pop();
                frame = own.or_else(|| log.surroundings(machine, call.activation));
                task.frames.extend(frame);
                task.context.get_or_insert(block.context);
            }
            // A call that waits in a tail call of a primitive will only pass the value on.
            if awaits && machine.code.ops[call.activation.pc].is_tail_call() {
                continue;
            }
            if task.pending.len() == most.min(MOST_CALLS) {
                task.omitted += 1;
            } else if let Some(code) = work_of(machine, call.activation, awaits) {
                task.pending.push((code, frame));
            }
        }
        task.frames.reverse();
        task
    }

    /// A process that has had no turn yet holds its expression as a closure.
    fn not_begun(machine: &Machine, log: &mut Log, process: Value) -> Option<Task> {
        let start = machine.activations_in(machine.heap.field(process, process::PENDING)).next()?;
        let body = Some(machine.register_of(start, ENVIRONMENT)).filter(|held| held.is_closure())?;
        let block = Some(machine.code.block_of(&machine.heap, body)).filter(|block| is_users(block))?;
        let environment = machine.heap.field(body, closure::ENVIRONMENT);
        let frame = log.chain(machine, environment, Link::Lexical, block.context, Occasion::Held);
        Some(Task {
            pending: vec![(text::code(machine, block.form), frame)],
            frames: frame.into_iter().collect(),
            context: Some(block.context),
            ..Task::default()
        })
    }
}

/// What any call has still to do, unless that is only to pass a value on.
fn work_of(machine: &Machine, activation: Activation, awaits: bool) -> Option<Code> {
    let code = match is_users(machine.code.block(activation.pc)) {
        true => not_entered(machine, activation)
            .filter(|_| !awaits)
            .unwrap_or_else(|| pending(machine, past_jumps(machine, activation), awaits)),
        false => primitives::pending(machine, activation),
    };
    Some(code).filter(|code| *code != text::hole())
}

/// A jump out of a branch has the place of the whole conditional, which is over.
fn past_jumps(machine: &Machine, mut activation: Activation) -> Activation {
    while let Op::Jump { by } = machine.code.ops[activation.pc] {
        activation.pc += 1 + by as usize;
    }
    activation
}

/// A process may lose its turn after a call is made and before the frame is. Its work is then that call.
fn not_entered(machine: &Machine, activation: Activation) -> Option<Code> {
    let block = machine.code.block(activation.pc);
    let BlockKind::Procedure { name, required } = block.kind else { return None };
    if activation.pc != block.range.start || machine.locals(activation).next().is_some() {
        return None;
    }
    let operands =
        (0..required).map(|index| text::value(machine, machine.register_of(activation, ARGUMENTS + index)));
    let operator = name
        .map_or_else(|| text::lambda(machine, block.form), |name| text::code(machine, Value::symbol(name)));
    Some(Code::List([operator].into_iter().chain(operands).collect()))
}

/// The expression that a call has still to finish. If it `awaits` a value, there is a hole where that goes.
pub fn pending(machine: &Machine, activation: Activation, awaits: bool) -> Code {
    let (heap, block) = (&machine.heap, machine.code.block(activation.pc));
    let progress = Progress { reached: machine.code.sites[activation.pc].span, awaits };
    let left = match block.kind {
        BlockKind::Procedure { .. } => {
            progress.left_of_body(heap, heap.split(block.form).map_or(Value::NIL, |(_, body)| body))
        }
        _ if progress.is_hole(block.span) && block.kind != BlockKind::Nested => Left::Hole,
        _ => progress.left_of(heap, block.form),
    };
    // A variable stands for itself, unless it has been assigned since it was read.
    let known = |operand: Value, span, within| {
        let value = variables::operand(machine, activation, span, within).filter(|_| awaits)?;
        let is_stale = |name| variables::value_of(machine, activation, name).is_some_and(|now| now != value);
        let is_its_lambda = |(_, text)| value.is_closure() && machine.code.block_of(heap, value).form == text;
        (heap.split(operand).is_some_and(|form| !is_its_lambda(form))
            || operand.as_symbol().is_some_and(is_stale))
        .then_some(value)
    };
    text::left(machine, left, progress, &known)
}
