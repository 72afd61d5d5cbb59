//! What became of each call: which procedure it was of, which frame made it, and how it ended.
//!
//! The calls that have yet to return are a list, linked through their stories. A tail call leaves its caller
//! in that list, so that one return ends them both. A continuation keeps the list as it was.

use rustc_hash::FxHashMap;

use super::inline::{self, Inlined};
use super::is_users;
use super::log::{Call, Log, Occasion, Opening};
use super::select::MOST_BINDINGS;
use super::text;
use crate::code::{ARGUMENTS, BlockKind, ENVIRONMENT, Maker, Op, Register};
use crate::heap::{Kind, Value};
use crate::machine::{Machine, Transfer};
use crate::toplevel::Meaning;

/// The most of the library's calls that are passed in search of the user's.
const MOST_PASSED: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    TopLevel,
    Frame(Opening),
}

#[derive(Clone)]
pub enum Ending {
    Value(Value),
    /// Data, as it printed then. It may have been changed since.
    Printed(String),
    /// This call has taken its place, and has not yet returned.
    TailCall(Opening),
    Jump,
}

pub struct Story {
    pub callee: Option<Value>,
    /// The parameters and body of a LAMBDA that was called where it is written, and so never became a closure.
    pub inlined: Option<Value>,
    pub caller: Option<Caller>,
    pub ending: Option<Ending>,
    depth: usize,
    /// Where the body of such a LAMBDA is over, unless that is at a return, and the register with its value.
    exit: Option<(usize, Option<Register>)>,
    /// The call before it that had yet to return.
    previous: Option<Opening>,
}

/// A tail call that has not yet come to one of the user's procedures: the library may be at work in its place.
#[derive(Clone, Copy)]
struct TailCall {
    depth: usize,
    caller: Caller,
    /// The place of the one before it, which is at a lesser depth.
    previous: Option<usize>,
}

/// What is known of one process.
#[derive(Clone, Copy, Default)]
struct Thread {
    innermost: Option<Opening>,
    /// The place of the latest [`TailCall`] that is still going on.
    tail_call: Option<usize>,
    /// The operator and the first operand of the latest call. `APPLY` and `CALL/CC` call the second.
    called: [Option<Value>; 2],
}

#[derive(Default)]
pub struct Stories {
    stories: FxHashMap<Opening, Story>,
    /// The data that each frame was given, as it printed then.
    given: FxHashMap<(Opening, Value), String>,
    threads: FxHashMap<u32, Thread>,
    tail_calls: Vec<TailCall>,
    /// How things stood when each continuation was made.
    captured: FxHashMap<Value, Thread>,
    /// By the instruction at which the frame opens, and how many frames are inside it there.
    inlined: FxHashMap<(usize, usize), Inlined>,
}

impl Stories {
    pub fn of(&self, entry: Opening) -> Option<&Story> {
        self.stories.get(&entry)
    }

    /// How some data that a frame holds printed at first, if it now prints otherwise.
    pub fn given(&self, machine: &Machine, entry: Opening, data: Value) -> Option<String> {
        self.given.get(&(entry, data)).filter(|&then| *then != text::brief(machine, data)).cloned()
    }

    /// The form before may have been left half followed, and then its calls' endings will never be known.
    pub fn form_begins(&mut self, was_cut: bool) {
        if was_cut {
            self.threads.clear();
        }
    }

    pub fn note_transfer(&mut self, machine: &Machine, (process, transfer): (u32, Transfer)) {
        let thread = self.threads.entry(process).or_default();
        let (continuation, value) = match transfer {
            Transfer::Capture(made) => {
                self.captured.insert(made, *thread);
                return;
            }
            Transfer::Jump(continuation, value) => (continuation, value),
            Transfer::Unwind { end, .. } => {
                let depth = Call::running(machine).depth;
                while let Some(story) = thread.innermost.and_then(|entry| self.stories.get_mut(&entry))
                    && (story.depth > depth
                        || story.depth == depth && story.exit.is_some_and(|(exit, _)| exit < end))
                {
                    (story.ending, thread.innermost) = (Some(Ending::Jump), story.previous);
                }
                self.end_tail_calls(process, depth);
                return;
            }
        };
        let resumed = self.captured.get(&continuation).copied().unwrap_or_default();
        let (mut left, mut kept) = (thread.innermost, resumed.innermost);
        *thread = Thread { called: [None; 2], ..resumed };
        // A call is always later in the log than those before it in the list.
        while left != kept {
            let is_left = left > kept;
            let later = if is_left { &mut left } else { &mut kept };
            let Some(story) = later.and_then(|entry| self.stories.get_mut(&entry)) else { break };
            (story.ending, *later) = (is_left.then_some(Ending::Jump), story.previous);
        }
        if let Some(value) = value {
            let depth = machine.depth_awaited_by(continuation);
            self.conclude(machine, process, |story| (story.depth >= depth).then_some(Some(value)));
            self.end_tail_calls(process, depth);
        }
    }

    /// Forgets a process's tail calls at this depth and deeper, and gives the place of the latest that is left.
    fn end_tail_calls(&mut self, process: u32, depth: usize) -> Option<usize> {
        let latest = &mut self.threads.entry(process).or_default().tail_call;
        while let Some(over) = latest.map(|at| self.tail_calls[at]).filter(|call| call.depth >= depth) {
            *latest = over.previous;
        }
        *latest
    }

    /// Ends the calls of inlined LAMBDAs whose bodies the running instruction is past.
    pub fn note_exits(&mut self, machine: &Machine) {
        let Call { activation, depth, process } = Call::running(machine);
        self.conclude(machine, process, |story| {
            let (_, result) =
                story.exit.filter(|&(exit, _)| story.depth == depth && activation.pc >= exit)?;
            Some(result.map(|register| machine.register_of(activation, register)))
        });
    }

    /// Notes the call or the return that the running instruction is about to make.
    pub fn note_instruction(&mut self, machine: &Machine, log: &mut Log) {
        let call @ Call { activation, depth, process } = Call::running(machine);
        let op = machine.code.ops[activation.pc];
        if let Op::Return { from } = op {
            let value = machine.register_of(activation, from);
            self.conclude(machine, process, |story| (story.depth >= depth).then_some(Some(value)));
            self.end_tail_calls(process, depth);
        }
        let Some(invocation) = op.invocation() else { return };
        let held = |register| machine.register_of(activation, invocation.window + register);
        let operator = match op.global().map(|global| machine.top.slot(global)) {
            Some(global) => {
                match machine.top.resolve(&global.context, global.name).map(|found| &found.meaning) {
                    Some(&Meaning::Value(value)) => Some(value),
                    _ => None,
                }
            }
            None => Some(held(ENVIRONMENT)),
        };
        self.threads.entry(process).or_default().called =
            [operator, (invocation.count > 0).then(|| held(ARGUMENTS))];
        if op.is_tail_call() && is_users(machine.code.block(activation.pc)) {
            let previous = self.end_tail_calls(process, depth);
            self.threads.entry(process).or_default().tail_call = Some(self.tail_calls.len());
            self.tail_calls.push(TailCall { depth, caller: caller_in(machine, log, call), previous });
        }
    }

    /// Begins the story of a frame that the running instruction has opened, if a call made it.
    pub fn begin(&mut self, machine: &Machine, log: &mut Log, entry: Opening) {
        let (call, record) = (Call::running(machine), &log[entry]);
        let slots = 0..machine.code.shape(record.shape).names.len().min(MOST_BINDINGS);
        let data = slots.map(|slot| record.value(machine, slot)).filter(|&value| is_data(machine, value));
        self.given.extend(data.map(|data| ((entry, data), text::brief(machine, data))));
        if record.is_inherited || !matches!(machine.code.shape(record.shape).maker, Maker::Call(_)) {
            return;
        }
        let (text, parent) = (record.text, record.parent);
        let Thread { innermost: previous, tail_call, called } =
            *self.threads.entry(call.process).or_default();
        let depth = call.depth;
        let mut story =
            Story { callee: None, inlined: None, caller: None, ending: None, depth, exit: None, previous };
        if text.is_nil() {
            let own = log.frames_of(machine, call, Occasion::InProgress);
            let Some(inner) = own.iter().rev().position(|&own| own == entry) else { return };
            let key = (call.activation.pc, inner);
            let inlined =
                *self.inlined.entry(key).or_insert_with(|| inline::find(machine, call.activation, inner));
            (story.inlined, story.exit) = (inlined.text, inlined.exit);
            story.caller = Some(parent.map_or(Caller::TopLevel, Caller::Frame));
        } else {
            story.callee = called.into_iter().flatten().map(|held| machine.heap.peek(held)).find(|&held| {
                held.is_closure()
                    && machine.code.block_of(&machine.heap, held).form == text
                    && machine.runs_in(held, machine.register_of(call.activation, ENVIRONMENT))
            });
            let tail_call = tail_call.map(|at| self.tail_calls[at]).filter(|made| made.depth <= depth);
            let waiting = waiting_caller(machine, log, call, tail_call.map_or(0, |made| made.depth));
            story.caller = waiting.or(tail_call.map(|made| made.caller));
            self.replace(previous, depth, entry);
        }
        self.stories.insert(entry, story);
        let tail_call = self.end_tail_calls(call.process, depth);
        self.threads.insert(call.process, Thread { innermost: Some(entry), tail_call, called: [None; 2] });
    }

    /// The calls at one depth that were going on until now have ended in a tail call.
    fn replace(&mut self, mut innermost: Option<Opening>, depth: usize, successor: Opening) {
        while let Some(story) = innermost.and_then(|entry| self.stories.get_mut(&entry))
            && story.depth == depth
            && story.ending.is_none()
        {
            (story.ending, innermost) = (Some(Ending::TailCall(successor)), story.previous);
        }
    }

    /// Ends a process's innermost calls for as long as `outcome` says that they are over, and with what value.
    fn conclude(
        &mut self,
        machine: &Machine,
        process: u32,
        outcome: impl Fn(&Story) -> Option<Option<Value>>,
    ) {
        let (innermost, mut shared) = (&mut self.threads.entry(process).or_default().innermost, None);
        while let Some(story) = innermost.and_then(|entry| self.stories.get_mut(&entry))
            && let Some(value) = outcome(story)
        {
            shared = value.map(|value| match shared.take() {
                Some((same, ending)) if same == value => (value, ending),
                _ => (value, ending_with(machine, value)),
            });
            (story.ending, *innermost) = (shared.clone().map(|(_, ending)| ending), story.previous);
        }
    }
}

fn is_data(machine: &Machine, value: Value) -> bool {
    value.is_pair() || machine.heap.is(value, Kind::Vector) || machine.heap.record_name(value).is_some()
}

fn ending_with(machine: &Machine, value: Value) -> Ending {
    match machine.heap.peek(value) {
        data if is_data(machine, data) => Ending::Printed(text::brief(machine, data)),
        other => Ending::Value(other),
    }
}

/// The frame that a call is evaluating in.
fn caller_in(machine: &Machine, log: &mut Log, call: Call) -> Caller {
    let is_procedure = matches!(machine.code.block(call.activation.pc).kind, BlockKind::Procedure { .. });
    let own = log.frames_of(machine, call, Occasion::Held).pop();
    let own = own.or_else(|| log.fluids_of(machine, call.activation).filter(|_| is_procedure));
    own.or_else(|| log.surroundings(machine, call.activation)).map_or(Caller::TopLevel, Caller::Frame)
}

/// The nearest of the user's calls that waits for the running one, at the depth `least` or deeper.
fn waiting_caller(machine: &Machine, log: &mut Log, running: Call, least: usize) -> Option<Caller> {
    let block = |pc| machine.code.block(pc);
    let waiting = machine.activations().skip(1).filter(|waiting| block(waiting.pc).kind != BlockKind::System);
    let mut nearest = waiting.zip((least..running.depth).rev()).take(MOST_PASSED);
    let (activation, depth) = nearest.find(|(waiting, _)| is_users(block(waiting.pc)))?;
    Some(caller_in(machine, log, Call { activation, depth, ..running }))
}
