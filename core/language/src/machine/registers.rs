//! A call's registers, as the inner loop sees them.

use std::ops::{Index, IndexMut};

use super::stack::WINDOW;
use crate::code::{ARGUMENTS, Invocation, Register};
use crate::heap::Value;

/// The array is as long as a register's number can be large, so no index needs a check.
pub struct Registers<'s>(&'s mut [Value; WINDOW]);

impl Index<Register> for Registers<'_> {
    type Output = Value;

    #[inline(always)]
    fn index(&self, register: Register) -> &Value {
        &self.0[usize::from(register)]
    }
}

impl IndexMut<Register> for Registers<'_> {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Value {
        &mut self.0[usize::from(register)]
    }
}

impl<'s> Registers<'s> {
    /// `None` if the stack must grow first.
    #[inline(always)]
    pub fn at(stack: &'s mut [Value], base: usize) -> Option<Self> {
        // No stack is so long that the cast loses anything, and it shows that the sum cannot overflow.
        let base = base as u32 as usize;
        stack.get_mut(base..base.wrapping_add(WINDOW))?.first_chunk_mut().map(Registers)
    }

    #[inline(always)]
    pub fn between(&self, first: Register, end: Register) -> &[Value] {
        &self.0[first.into()..end.into()]
    }

    #[inline(always)]
    pub fn arguments(&self, call: Invocation) -> &[Value] {
        &self.0[usize::from(call.window) + usize::from(ARGUMENTS)..][..call.count.into()]
    }

    /// A register of the call that is being made.
    #[inline(always)]
    pub fn of(&self, call: Invocation, register: Register) -> Value {
        self.0[usize::from(call.window) + usize::from(register)]
    }

    /// Fills neighbouring registers.
    #[inline(always)]
    pub fn fill<const N: usize>(&mut self, first: Register, values: [Value; N]) {
        for (offset, value) in values.into_iter().enumerate() {
            self.0[usize::from(first) + offset] = value;
        }
    }

    /// Moves a tail call's arguments down, over those of the call that it replaces.
    #[inline(always)]
    pub fn move_arguments(&mut self, call: Invocation) {
        let mut bring = |index: Register| {
            let to = usize::from(ARGUMENTS) + usize::from(index);
            self.0[to] = self.0[to + usize::from(call.window)];
        };
        // For so few, a loop would cost more than the moves.
        for index in 0..4 {
            if index == call.count {
                return;
            }
            bring(index);
        }
        (4..call.count).for_each(bring);
    }
}
