//! The stack, and the calls in progress.
//!
//! A call's first register holds its return address, which also says how far below the caller's registers
//! start. The bottom call returns to `UNDERFLOW`, and its callers, if any, are in the heap.

use super::Machine;
use super::pending::clear_vacant;
use crate::base::platform::{COPIES, HAS_PAGING};
use crate::code::{Block, BlockKind, CHAIN, Code, DETOUR_SIZE, LAUNCH, Local, Register, Site, UNDERFLOW};
use crate::heap::layout::pending;
use crate::heap::{Address, Value, WORD};
use crate::toplevel::Context;

/// How many registers a call can name, and a few for the neighbours of the last.
pub(super) const WINDOW: usize = (1 << Register::BITS) + 8;

/// The room that is left above the running call.
const HEADROOM: usize = 2048;

pub(super) const LEAST: usize = WINDOW + HEADROOM;

/// What a word of stack counts against the cap. Without paging, it is copied as it grows, like data.
pub(super) const STACK_COST: usize = if HAS_PAGING { WORD } else { COPIES * WORD };

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Activation {
    /// The instruction that it is doing, or waiting in.
    pub pc: usize,
    pub(super) home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    Stack { base: usize },
    Heap { pending: Value },
}

impl Machine {
    /// The running call, then each that waits for it. The machine's own detours are among them.
    pub fn activations(&self) -> impl Iterator<Item = Activation> {
        std::iter::successors(Some(self.running()), |&activation| self.caller_of(activation))
    }

    /// The calls that a continuation or a process holds, innermost first.
    pub fn activations_in(&self, pending: Value) -> impl Iterator<Item = Activation> {
        std::iter::successors(self.waiting_in(pending), |&activation| self.caller_of(activation))
    }

    pub fn running(&self) -> Activation {
        Activation { pc: self.pc, home: Home::Stack { base: self.base } }
    }

    pub(super) fn caller_of(&self, activation: Activation) -> Option<Activation> {
        match activation.home {
            Home::Stack { base: 0 } => self.waiting_in(self.rest),
            Home::Stack { base } => {
                let back = Address::of(self.stack[base]);
                Some(Activation {
                    pc: back.pc() - 1,
                    home: Home::Stack { base: base - usize::from(back.size()) },
                })
            }
            Home::Heap { pending } => self.waiting_in(self.heap.field(pending, pending::NEXT)),
        }
    }

    fn waiting_in(&self, pending: Value) -> Option<Activation> {
        let resume = pending.is_object().then(|| Address::of(self.heap.field(pending, pending::RESUME)))?;
        Some(Activation { pc: resume.pc() - 1, home: Home::Heap { pending } })
    }

    pub fn register_of(&self, activation: Activation, register: Register) -> Value {
        match activation.home {
            Home::Stack { base } => self.stack[base + usize::from(register)],
            Home::Heap { pending } => self.heap.field(pending, pending::REGISTERS + usize::from(register)),
        }
    }

    /// The frames that a call has opened and not yet left, innermost first.
    pub fn locals(&self, activation: Activation) -> impl Iterator<Item = &Local> {
        std::iter::successors(self.code.sites[activation.pc].frames.as_deref(), |local| {
            local.outer.as_deref()
        })
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> Value {
        self.stack[self.base + usize::from(register)]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, register: Register, value: Value) {
        self.stack[self.base + usize::from(register)] = value;
    }

    pub(super) fn site(&self) -> &Site {
        &self.code.sites[self.pc]
    }

    #[inline(always)]
    pub(super) fn block(&self) -> &Block {
        self.code.block(self.pc)
    }

    /// The context of the running code. A detour has that of the code that took it.
    #[inline(always)]
    pub(super) fn context(&self) -> Context {
        if Code::is_system(self.pc) { self.context_below() } else { self.block().context }
    }

    #[cold]
    fn context_below(&self) -> Context {
        let mut blocks = self.activations().map(|activation| self.code.block(activation.pc));
        blocks
            .find(|block| block.kind != BlockKind::System)
            .map_or_else(|| self.top_context(), |block| block.context)
    }

    /// Makes sure that a call could start at this index.
    #[inline(always)]
    pub(super) fn make_room(&mut self, base: usize) {
        if base + WINDOW > self.stack.len() {
            self.grow_stack(base);
        }
    }

    /// The memory cap is the collector's business, so growth only brings a collection nearer.
    #[cold]
    fn grow_stack(&mut self, base: usize) {
        let length = base + base / 16 + LEAST;
        self.heap.charge((length - self.stack.len()) * STACK_COST);
        if length > self.stack.capacity() {
            self.stack.reserve_exact(self.heap.length_for(length, 2 * length) - self.stack.len());
        }
        self.stack.resize(length, Value::ZERO);
    }

    pub(super) fn stack_bytes(&self) -> usize {
        self.stack.len() * STACK_COST
    }

    /// Leaves one frame of the machine's own, ready to make a tail call, above the calls in `rest`.
    pub(super) fn clear_stack(&mut self, rest: Value) {
        (self.base, self.pc, self.rest) = (0, LAUNCH, rest);
        self.stack[..usize::from(DETOUR_SIZE)].fill(Value::NIL);
        self.stack[0] = UNDERFLOW.value();
        self.counts.depth = self.depth_of(rest);
    }

    /// Zeroes every register that is not in use, so that what it held can be freed, and so that no pointer
    /// from before a collection outlasts it. Returns how much of the stack is in use, unless it is interrupted.
    pub(super) fn clear_dead_registers(&mut self, interrupted: &mut dyn FnMut() -> bool) -> Option<usize> {
        let top = self.base + usize::from(self.site().free);
        let (mut pc, mut base, mut end) = (self.pc, self.base, top);
        for calls in 1_usize.. {
            clear_vacant(&self.code.ops[pc], &self.code.sites[pc], &mut self.stack[base..end]);
            if base == 0 {
                break;
            } else if calls.is_multiple_of(1 << 16) && interrupted() {
                return None;
            }
            let back = Address::of(self.stack[base]);
            (pc, end, base) = (back.pc() - 1, base, base - usize::from(back.size()));
        }
        let written =
            self.stack.len() - WINDOW + self.widest.max(self.code.widest) + 4 * usize::from(DETOUR_SIZE);
        self.stack.truncate(top + LEAST);
        let written = written.clamp(top, self.stack.len());
        self.stack[top..written].fill(Value::ZERO);
        if self.stack.capacity() > 8 * self.stack.len() {
            self.stack = self.stack.clone();
        }
        Some(top)
    }

    /// Drops every call, and gives the stack's memory back.
    pub(super) fn release_stack(&mut self) {
        (self.stack, self.held) = (vec![Value::ZERO; LEAST], Value::NIL);
        self.clear_stack(Value::NIL);
    }

    /// The dynamic chain of a call.
    pub fn chain_of(&self, activation: Activation) -> Value {
        self.register_of(activation, CHAIN)
    }
}
