//! The processes of AI Memo 349.
//!
//! A process that is not running is its continuation. Slices are counted in calls, and their lengths follow
//! a fixed series, so that a race is real and still comes out the same way each time.

use std::collections::VecDeque;

use super::call::Request;
use super::detour::Action;
use super::{Flow, Machine, Next};
use crate::code::{CHAIN, CONCLUDE, UNDERFLOW};
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::process;
use crate::heap::{Collector, Heap, Kind, Value};

const SHORTEST_SLICE: u64 = 5;
const LONGEST_SLICE: u64 = 40;

#[derive(Clone, Default)]
pub struct Processes {
    /// The running process, once anything has needed it as a value.
    current: Option<Value>,
    /// Those that wait for a turn, next first.
    ready: VecDeque<Value>,
    made: u32,
    slices: u64,
}

impl Processes {
    pub fn running(&self) -> Option<Value> {
        self.current
    }

    pub fn ready(&self) -> impl Iterator<Item = Value> {
        self.ready.iter().copied()
    }

    pub(super) fn current(&mut self, heap: &mut Heap) -> Value {
        *self
            .current
            .get_or_insert_with(|| heap.object(Kind::Process, 0, [Value::ABSENT, Value::T, Value::NIL]))
    }

    pub(super) fn begin_cell(&mut self) {
        self.slices = 0;
    }

    pub(super) fn stop_all(&mut self, heap: &mut Heap) {
        self.ready.drain(..).for_each(|stopped| heap.set_field(stopped, process::IS_STARTED, Value::NIL));
    }

    pub(super) fn keep_roots(&mut self, collector: &mut Collector) {
        collector.keep_all(self.ready.iter_mut().chain(&mut self.current));
    }

    /// Equal slices could fall in step with a loop, and then miss its race every time.
    fn next_slice(&mut self) -> i64 {
        self.slices += 1;
        let scattered = (self.slices * self.slices).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        (SHORTEST_SLICE + scattered % (LONGEST_SLICE - SHORTEST_SLICE)) as i64
    }
}

impl Machine {
    /// The processes that wait for a turn and can get one. None can while the dialect has no processes.
    pub fn rivals(&self) -> impl Iterator<Item = Value> {
        self.processes.ready().filter(|_| self.dialect.has(Features::PROCESSES))
    }

    /// The number of the running process. The first is 0.
    pub fn process_number(&self) -> u32 {
        self.processes.running().map_or(0, |process| self.heap.header(process).detail())
    }

    /// Whether a turn may end at any instruction, so that each one spends fuel.
    pub(super) fn is_interleaved(&self) -> bool {
        !self.processes.ready.is_empty() && self.dialect.has(Features::FINE_TURNS)
    }

    /// The fuel for the next turn, if processes are taking turns. Switches to the next if it may.
    pub(super) fn time_slice(&mut self) -> Option<i64> {
        if self.processes.ready.is_empty() || !self.dialect.has(Features::PROCESSES) {
            return None;
        }
        if self.site().is_atomic || self.state.extent.is_uninterrupted(&self.heap) {
            // Enough for one more call. Then the question is asked again.
            return Some(2);
        }
        self.detour(self.site().free, Value::NIL, Action::Retry(None));
        let current = self.suspend_process(Request::NONE);
        self.processes.ready.push_back(current);
        self.switch_process().ok()?;
        Some(self.processes.next_slice())
    }

    fn suspend_process(&mut self, call: Request) -> Value {
        let (current, pending) = (self.processes.current(&mut self.heap), self.capture(call));
        self.heap.set_field(current, process::PENDING, pending);
        self.heap.set_field(current, process::EXTENT, self.state.extent.0);
        current
    }

    fn switch_process(&mut self) -> Next {
        let next = self.processes.ready.pop_front().ok_or_else(deadlock)?;
        self.resume(self.heap.field(next, process::PENDING), next);
        self.heap.set_field(next, process::PENDING, Value::ABSENT);
        self.state.extent.0 = self.heap.field(next, process::EXTENT);
        self.processes.current = Some(next);
        Ok(Flow::Go)
    }

    pub(super) fn create_process(&mut self, procedure: Value, call: Request) -> Next {
        let detour = [UNDERFLOW.value(), self.get(CHAIN), procedure, Action::Start.pack()];
        let pending = self.heap.object(
            Kind::Pending,
            0,
            [Value::NIL, CONCLUDE.value(), Value::ZERO].into_iter().chain(detour),
        );
        self.processes.made = self.processes.made % process::MOST + 1;
        let process =
            self.heap.object(Kind::Process, self.processes.made, [pending, Value::NIL, self.state.extent.0]);
        self.deliver(process, call.window)
    }

    pub(super) fn start_process(&mut self, process: Value, call: Request) -> Next {
        let has_work = self.heap.field(process, process::PENDING) != Value::ABSENT;
        if has_work && self.heap.field(process, process::IS_STARTED).is_nil() {
            self.heap.set_field(process, process::IS_STARTED, Value::T);
            if self.processes.ready.is_empty() {
                self.fuel.fill(self.processes.next_slice());
            }
            self.processes.ready.push_back(process);
        }
        self.deliver(process, call.window)
    }

    pub(super) fn stop_process(&mut self, process: Value, call: Request) -> Next {
        if self.processes.current != Some(process) {
            self.heap.set_field(process, process::IS_STARTED, Value::NIL);
            self.processes.ready.retain(|&other| other != process);
            return self.deliver(process, call.window);
        }
        if self.processes.ready.is_empty() {
            return Err(deadlock());
        }
        self.suspend_process(call);
        self.heap.set_field(process, process::IS_STARTED, Value::NIL);
        self.switch_process()
    }

    /// Ends a process that waits, and gives the dynamic extent that it was in. Any other gives false.
    pub(super) fn end_process(&mut self, process: Value) -> Value {
        if self.heap.field(process, process::PENDING) == Value::ABSENT {
            return Value::FALSE;
        }
        self.heap.set_field(process, process::PENDING, Value::ABSENT);
        self.heap.set_field(process, process::IS_STARTED, Value::NIL);
        self.processes.ready.retain(|&other| other != process);
        self.heap.field(process, process::EXTENT)
    }

    /// The running process has the value of its expression, and nothing to do with it.
    pub(super) fn terminate_process(&mut self) -> Next {
        let finished = self.processes.current(&mut self.heap);
        let flow = self.switch_process()?;
        self.heap.set_field(finished, process::IS_STARTED, Value::NIL);
        Ok(flow)
    }
}

fn deadlock() -> Fault {
    Fault::new(
        FaultKind::Deadlock,
        "Every process is stopped, so none is left to start another or to finish this form.",
    )
}
