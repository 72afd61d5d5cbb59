//! Following a run from outside.

use super::{Ending, Machine};
use crate::console::Console;
use crate::heap::Value;

/// How closely a run is followed. None of it changes a result.
#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// The observer is called before each instruction, and dynamic chains keep their shadowed frames.
    pub is_stepping: bool,
    /// What a continuation was last called with. It is no root, so it is good for the next instruction only.
    pub thrown: Option<Value>,
    /// [`Counts`] are kept.
    pub is_counting: bool,
    /// Until the heap has this many bytes nothing is collected, so that an address names one object.
    pub garbage_allowance: usize,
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

    /// Called before each instruction while [`Watch::is_stepping`]. An instruction that has to wait for
    /// something is seen again when it is taken up.
    fn before_instruction(&mut self, _machine: &mut Machine, _console: &mut Console) {}

    /// The program has called `DIAGRAM`.
    fn diagram(&mut self, _machine: &mut Machine, _console: &mut Console) {}

    /// A top-level form is over, and nothing has yet been forced to print its value.
    fn form_ended(&mut self, _machine: &mut Machine, _ending: Ending, _is_last: bool) {}
}

pub struct Nobody;

impl Observer for Nobody {}

impl Counts {
    #[inline(always)]
    pub(super) fn descend(&mut self) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
    }
}
