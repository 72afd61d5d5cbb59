//! The stack, and the calls in progress.
//!
//! Each call has a *window* of registers on the stack. A caller builds the callee's window in its own topmost registers,
//! so making a call moves `base` up, and no argument is copied.
//!
//! ```text
//!  caller's base                                  callee's base
//!  v                                              v
//!  | return | chain | env | arguments | locals .. | return | chain | env | arguments | locals ..
//!  <-------- the size in the callee's return ----->
//! ```
//!
//! The first register holds the return address, which also says how far below the caller's window starts. The result
//! is left in that same register. The bottom call returns to `UNDERFLOW`, and its callers, if any, are in the heap.

use super::Machine;
use super::pending::clear_vacant;
use crate::base::platform::{COPIES, HAS_PAGING};
use crate::code::{Block, BlockKind, CHAIN, Code, DETOUR_SIZE, LAUNCH, Local, Register, Site, UNDERFLOW};
use crate::heap::layout::pending;
use crate::heap::{Address, Value, WORD};
use crate::toplevel::Context;

/// The words that must lie above `base`: every register that can be named, and a few for those filled after one.
pub(super) const WINDOW: usize = (1 << Register::BITS) + 8;

/// The room that is left above the running call.
const HEADROOM: usize = 2048;

/// The words of an empty stack.
const LEAST: usize = WINDOW + HEADROOM;

/// The bytes that a word of stack counts against the memory cap. Without paging, as in a browser, it costs what data does.
pub(super) const STACK_COST: usize = if HAS_PAGING { WORD } else { COPIES * WORD };

/// The place of the running program: the calls in progress, and the instruction that is next.
#[derive(Clone)]
pub(super) struct Stack {
    pub words: Vec<Value>,
    /// Where the running call's window starts.
    pub base: usize,
    /// The program counter, an index into all the code.
    pub pc: usize,
    /// The calls below the stack, which a continuation has moved to the heap. NIL is the end of the top-level form.
    pub rest: Value,
    /// The most registers that any call has used, and so how far above the last window a stale value may lie.
    pub widest: usize,
}

impl Default for Stack {
    fn default() -> Stack {
        Stack { words: vec![Value::ZERO; LEAST], base: 0, pc: LAUNCH, rest: Value::NIL, widest: 0 }
    }
}

/// A call in progress: an activation record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Activation {
    /// The instruction that the call is doing, or the call instruction that it is waiting in.
    pub pc: usize,
    pub(super) home: Home,
}

/// Where a call's registers are.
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
        Activation { pc: self.stack.pc, home: Home::Stack { base: self.stack.base } }
    }

    pub(super) fn caller_of(&self, activation: Activation) -> Option<Activation> {
        match activation.home {
            Home::Stack { base: 0 } => self.waiting_in(self.stack.rest),
            Home::Stack { base } => {
                let back = Address::of(self.stack.words[base]);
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
            Home::Stack { base } => self.stack.words[base + usize::from(register)],
            Home::Heap { pending } => self.heap.field(pending, pending::REGISTERS + usize::from(register)),
        }
    }

    /// The frames that a call has opened and not yet left, innermost first.
    pub fn locals(&self, activation: Activation) -> impl Iterator<Item = &Local> {
        self.code.sites[activation.pc].locals()
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> Value {
        self.stack.words[self.stack.base + usize::from(register)]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, register: Register, value: Value) {
        self.stack.words[self.stack.base + usize::from(register)] = value;
    }

    pub(super) fn site(&self) -> &Site {
        &self.code.sites[self.stack.pc]
    }

    #[inline(always)]
    pub(super) fn block(&self) -> &Block {
        self.code.block(self.stack.pc)
    }

    /// The dialect and the view of the top level that the running code was compiled for. A detour uses those of
    /// the nearest call below it.
    #[inline(always)]
    pub(super) fn context(&self) -> Context {
        if Code::is_system(self.stack.pc) { self.context_below() } else { self.block().context }
    }

    #[cold]
    fn context_below(&self) -> Context {
        let mut blocks = self.activations().map(|activation| self.code.block(activation.pc));
        blocks
            .find(|block| block.kind != BlockKind::System)
            .map_or_else(|| self.top_context(), |block| block.context)
    }

    /// Grows the stack, if need be, so that a whole window fits at `base`.
    #[inline(always)]
    pub(super) fn make_room(&mut self, base: usize) {
        if base + WINDOW > self.stack.words.len() {
            self.grow_stack(base);
        }
    }

    /// The memory cap is the collector's business, so growth only brings a collection nearer.
    #[cold]
    fn grow_stack(&mut self, base: usize) {
        let length = base + base / 16 + LEAST;
        self.heap.charge((length - self.stack.words.len()) * STACK_COST);
        if length > self.stack.words.capacity() {
            self.stack.words.reserve_exact(self.heap.length_for(length, 2 * length) - self.stack.words.len());
        }
        self.stack.words.resize(length, Value::ZERO);
    }

    pub(super) fn stack_bytes(&self) -> usize {
        self.stack.words.len() * STACK_COST
    }

    /// Empties the stack but for one window, from which the machine can make a tail call. That call returns to `rest`.
    pub(super) fn clear_stack(&mut self, rest: Value) {
        (self.stack.base, self.stack.pc, self.stack.rest) = (0, LAUNCH, rest);
        self.stack.words[..usize::from(DETOUR_SIZE)].fill(Value::NIL);
        self.stack.words[0] = UNDERFLOW.value();
        self.instruments.counts.depth = self.depth_of(rest);
    }

    /// Zeroes every register that is not in use, so that what it held can be freed, and so that no pointer
    /// from before a collection outlasts it. Returns how much of the stack is in use, unless it is interrupted.
    pub(super) fn clear_dead_registers(&mut self, interrupted: &mut dyn FnMut() -> bool) -> Option<usize> {
        let top = self.stack.base + usize::from(self.site().free);
        let (mut pc, mut base, mut end) = (self.stack.pc, self.stack.base, top);
        for calls in 1_usize.. {
            clear_vacant(&self.code.ops[pc], &self.code.sites[pc], &mut self.stack.words[base..end]);
            if base == 0 {
                break;
            } else if calls.is_multiple_of(1 << 16) && interrupted() {
                return None;
            }
            let back = Address::of(self.stack.words[base]);
            (pc, end, base) = (back.pc() - 1, base, base - usize::from(back.size()));
        }
        let written = self.stack.words.len() - WINDOW
            + self.stack.widest.max(self.code.widest)
            + 4 * usize::from(DETOUR_SIZE);
        self.stack.words.truncate(top + LEAST);
        let written = written.clamp(top, self.stack.words.len());
        self.stack.words[top..written].fill(Value::ZERO);
        if self.stack.words.capacity() > 8 * self.stack.words.len() {
            self.stack.words = self.stack.words.clone();
        }
        Some(top)
    }

    /// Drops every call, and gives the stack's memory back.
    pub(super) fn release_stack(&mut self) {
        self.stack.words = vec![Value::ZERO; LEAST];
        self.held = None;
        self.clear_stack(Value::NIL);
    }

    /// The dynamic chain of a call.
    pub fn chain_of(&self, activation: Activation) -> Value {
        self.register_of(activation, CHAIN)
    }
}
