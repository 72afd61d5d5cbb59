//! Following a run from outside.

use crate::code::Purpose;
use crate::console::Console;
use crate::heap::Value;
use crate::machine::{Ending, Machine};
use crate::syntax::Span;

/// How closely a run is followed. None of it changes a result, and only the machine's methods change it.
#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// The observer is called before each instruction, and dynamic chains keep their shadowed frames.
    pub(in crate::machine) is_stepping: bool,
    /// What a process has done with a continuation since the last instruction. It is no root.
    pub(in crate::machine) transfer: Option<(u32, Transfer)>,
    /// [`Counts`] are kept.
    pub(in crate::machine) is_counting: bool,
    pub(in crate::machine) addresses: Addresses,
}

#[derive(Clone, Copy)]
pub enum Transfer {
    /// This continuation has been made.
    Capture(Value),
    /// It has taken the place of all that waited. It has its value, unless that is yet to be computed.
    Jump(Value, Option<Value>),
    /// A jump from this place has landed in a form of the running call, and dropped all that was inside it. `end` is
    /// the instruction after that form, and the value is the form's if it is over.
    Unwind { purpose: Purpose, value: Option<Value>, from: Span, end: usize },
}

/// A collection moves every object, so whoever tells objects apart by address must have it put off.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Addresses {
    /// Nobody relies on them.
    #[default]
    Free,
    /// Nothing is collected until this many bytes are in use.
    Held(usize),
    /// They were held, but memory ran short and a collection has moved them. That ended any stepping too.
    Lost,
}

impl Addresses {
    pub fn are_held(self) -> bool {
        matches!(self, Addresses::Held(_))
    }
}

impl Machine {
    pub fn addresses(&self) -> Addresses {
        self.instruments.watch.addresses
    }

    /// Lets this many bytes of garbage pile up before the next collection, unless one is put off already.
    pub fn hold_addresses(&mut self, garbage: usize) {
        if !self.addresses().are_held() {
            self.instruments.watch.addresses = Addresses::Held(self.heap.size() + self.tables() + garbage);
        }
    }

    pub fn is_stepping(&self) -> bool {
        self.instruments.watch.is_stepping
    }

    /// Has [`Observer::before_instruction`] called, and calls counted, from now on.
    pub fn start_stepping(&mut self) {
        (
            self.instruments.watch.is_stepping,
            self.instruments.watch.is_counting,
            self.instruments.watch.transfer,
        ) = (true, true, None);
    }

    pub fn stop_stepping(&mut self) {
        self.instruments.watch.is_stepping = false;
    }

    /// What has just been done with a continuation, and the number of the process that did it.
    pub fn transfer(&self) -> Option<(u32, Transfer)> {
        self.instruments.watch.transfer
    }

    pub(in crate::machine) fn note_transfer(&mut self, transfer: Transfer) {
        if self.instruments.watch.is_stepping {
            self.instruments.watch.transfer = Some((self.process_number(), transfer));
        }
    }

    /// Starts a watch, perhaps inside another: a cell that is watched may load a file that is. Returns the outer
    /// one, for [`Machine::end_watch`].
    pub fn begin_watch(&mut self) -> Watch {
        let outer = self.instruments.watch;
        self.instruments.watch.is_stepping = false;
        outer
    }

    /// Goes back to the outer watch. If its addresses have moved meanwhile, it learns that they are lost.
    pub fn end_watch(&mut self, outer: Watch) {
        self.instruments.watch = match (outer.addresses, self.addresses()) {
            (Addresses::Held(_), now) if now != outer.addresses => {
                let addresses = if now == Addresses::Free { now } else { Addresses::Lost };
                Watch { is_counting: outer.is_counting, addresses, ..Watch::default() }
            }
            _ => outer,
        };
    }

    /// A collection is about to move everything.
    pub(in crate::machine) fn lose_addresses(&mut self) {
        if self.addresses().are_held() {
            self.instruments.watch.addresses = Addresses::Lost;
        }
        (self.instruments.watch.is_stepping, self.heap.pair_log) = (false, None);
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    /// Calls of procedures that are not primitives.
    pub calls: u64,
    pub depth: i64,
    pub deepest: i64,
    pub suspensions_made: u64,
    pub suspensions_forced: u64,
    /// Operands by need that were small sums, and were done at once.
    pub suspensions_saved: u64,
    /// This one is always kept. An address from before a collection means nothing after it.
    pub collections: u64,
}

pub trait Observer {
    /// A top-level form is about to be compiled and run.
    fn form_begins(&mut self, _machine: &mut Machine) {}

    /// Called before each instruction while [`Machine::is_stepping`]. An instruction that has to wait for
    /// something is seen again when it is taken up.
    fn before_instruction(&mut self, _machine: &mut Machine, _console: &mut Console) {}

    /// The program has called `DIAGRAM`.
    fn diagram(&mut self, _machine: &mut Machine, _console: &mut Console) {}

    /// A top-level form is over, and nothing has yet been forced to print its value.
    fn form_ended(&mut self, _machine: &mut Machine, _ending: Ending, _is_last: bool) {}
}

pub struct NoObserver;

impl Observer for NoObserver {}

impl Counts {
    #[inline(always)]
    pub(in crate::machine) fn descend(&mut self) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
    }
}
