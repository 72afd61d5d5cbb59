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
    /// The procedure that has been called, and what has been done with a continuation, since the observer was last
    /// called. Neither is a root.
    pub(in crate::machine) called: Option<Value>,
    pub(in crate::machine) transfer: Option<Transfer>,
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
    /// The calls above this continuation of a `RESET` have been dropped.
    Shift(Value),
    /// The innermost calls of a captured piece have been put back to wait for a value, at the depths from `base` up to `depth`.
    Graft { piece: Value, base: usize, depth: usize, value: Value },
    /// A jump from this place has landed at `pc` in the call at `depth`, and dropped all that was inside it. The value
    /// is the form's, if it is over.
    Unwind { purpose: Purpose, value: Option<Value>, from: Span, depth: usize, pc: usize },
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

    /// Has [`Observer::advanced`] called, and calls counted, from now on.
    pub fn start_stepping(&mut self) {
        self.instruments.watch = Watch {
            is_stepping: true,
            is_counting: true,
            called: None,
            transfer: None,
            ..self.instruments.watch
        };
    }

    pub fn stop_stepping(&mut self) {
        self.instruments.watch.is_stepping = false;
    }

    /// The procedure that the last instruction called, and what that instruction did with a continuation.
    pub(crate) fn report(&self) -> (Option<Value>, Option<Transfer>) {
        (self.instruments.watch.called, self.instruments.watch.transfer)
    }

    pub(in crate::machine) fn note_transfer(&mut self, transfer: Transfer) {
        self.instruments.watch.transfer = Some(transfer);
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

    /// Has whoever follows this machine take it that a collection has come, and so that the rest is not known.
    pub(crate) fn lose_track(&mut self) {
        self.instruments.counts.collections += 1;
        self.lose_addresses();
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

    /// Called before each instruction while [`Machine::is_stepping`]. `Run::advance`, in `inspect`, then tells
    /// what has happened.
    fn advanced(&mut self, _machine: &mut Machine, _console: &mut Console) {}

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
