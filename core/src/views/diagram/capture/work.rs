//! What is left to do in a continuation or a process.

use crate::heap::{Kind, Value};
use crate::inspect::interpreted::{Moment, Waiting};
use crate::inspect::{Active, Log, Opening, text};
use crate::machine::Machine;
use crate::toplevel::Context;
use crate::views::diagram::model::Code;

/// The most calls whose frames are noted, and the most pieces of work.
const MOST_CALLS: usize = 32;
const MOST_PIECES: usize = 24;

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
    /// The work of a continuation or a process. NIL is the running process.
    pub fn of(machine: &Machine, log: &mut Log, value: Value) -> Task {
        if let Some(moment) = Moment::of(machine) {
            let waiting =
                moment.continuations.iter().filter(|(own, _)| *own == value).flat_map(|(_, calls)| calls);
            let piece =
                |call: &Waiting| (call.expression_left(machine, true), log.home_of(machine, call.frame));
            let pending: Vec<_> = waiting.clone().take(MOST_PIECES).map(piece).collect();
            let frames = pending.iter().rev().filter_map(|&(_, frame)| frame).collect();
            let (omitted, context) = (waiting.count() - pending.len(), Some(moment.context));
            return Task { pending, omitted, frames, context, ..Task::default() };
        }
        if machine.processes.running().unwrap_or(Value::NIL) == value {
            return Task::of_calls(log, Active::all(machine), false);
        }
        let is_continuation = machine.heap.is(value, Kind::Continuation);
        let mut task = Task::of_calls(log, Active::all_in(machine, value), is_continuation);
        if is_continuation && task.omitted == 0 {
            task.pending.extend(text::boundary_of(machine, value).map(|reset| (reset, None)));
        }
        if is_continuation || task.context.is_some() {
            task
        } else {
            Task::not_begun(machine, log, value).unwrap_or(task)
        }
    }

    fn of_calls<'m>(log: &mut Log, calls: impl Iterator<Item = Active<'m>>, awaits: bool) -> Task {
        let mut task = Task::default();
        for (index, call) in calls.enumerate() {
            let (mut frame, awaits) = (None, awaits || index > 0);
            if index < MOST_CALLS {
                task.held.extend(call.held(false));
            }
            if call.block().is_users() && (task.frames.len() < MOST_CALLS) {
                frame = log.environment(call);
                task.frames.extend(frame);
                task.context.get_or_insert(call.block().context);
            }
            if awaits && call.only_returns() {
                continue;
            }
            if task.pending.len() == MOST_PIECES {
                task.omitted += 1;
            } else if let Some(code) = call.work(awaits) {
                task.pending.push((code, frame));
            }
        }
        task.frames.reverse();
        task
    }

    /// A process that has had no turn yet holds its expression as a closure.
    fn not_begun(machine: &Machine, log: &mut Log, process: Value) -> Option<Task> {
        let body = Active::start_of(machine, process)?;
        let block = Some(machine.code.block_of(&machine.heap, body)).filter(|block| block.is_users())?;
        let frame = log.home_of(machine, body);
        Some(Task {
            pending: vec![(text::code(machine, block.form), frame)],
            frames: frame.into_iter().collect(),
            context: Some(block.context),
            ..Task::default()
        })
    }
}
