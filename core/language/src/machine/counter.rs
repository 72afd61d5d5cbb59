//! The program counter, as the inner loop keeps it.
//!
//! It counts bytes, and is masked in place of being checked. Finding the next instruction then takes no branch, so the
//! optimiser can give each instruction its own jump to the next. That is *threaded code*, and `.cargo/config.toml` allows it.

use crate::code::Op;

const STEP: usize = size_of::<Op>();

#[derive(Clone, Copy)]
pub struct Counter(usize);

impl Counter {
    #[inline(always)]
    pub fn at(index: usize) -> Counter {
        Counter(index * STEP)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 / STEP
    }

    /// The index of the instruction after this one.
    #[inline(always)]
    pub fn next(self) -> usize {
        self.index() + 1
    }

    #[inline(always)]
    pub fn plus(self, instructions: usize) -> Counter {
        Counter(self.0 + instructions * STEP)
    }

    /// The instruction that it points to. The mask changes nothing, since the code's length is a power of two.
    #[inline(always)]
    pub fn fetch<'c>(&mut self, ops: &'c mut [Op]) -> &'c mut Op {
        let last = Counter::at(ops.len() - 1);
        self.0 &= last.0;
        &mut ops[..=last.index()][self.index()]
    }
}
