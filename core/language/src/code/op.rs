//! The machine's instructions.
//!
//! Each call has a window of registers on the stack. The first three hold the return address, the dynamic
//! chain and the closure's environment; the arguments come next. A caller builds the callee's window in
//! its own topmost registers, and finds the result in the first of them.

use super::{DeoptIndex, FaultIndex};
use crate::heap::{Address, Header, Symbol, Value};
use crate::library::Manner;
use crate::toplevel::{GlobalIndex, Takes};

pub type Register = u16;

pub const RETURN: Register = 0;
pub const CHAIN: Register = 1;
/// Holds the procedure until it is entered, and from then on the environment that it was made in.
pub const ENVIRONMENT: Register = 2;
pub const ARGUMENTS: Register = 3;

/// Which outcomes of comparing two numbers take a jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcomes(u8);

impl Outcomes {
    pub const LESS: Outcomes = Outcomes(0b001);
    pub const EQUAL: Outcomes = Outcomes(0b010);
    pub const GREATER: Outcomes = Outcomes(0b100);
    pub const AT_MOST: Outcomes = Outcomes(0b011);
    pub const AT_LEAST: Outcomes = Outcomes(0b110);
    const NEGATED: u8 = 0b1000;

    /// The outcomes that jump when this comparison's truth is `when`.
    pub fn jumping(self, when: bool) -> Outcomes {
        if when { self } else { Outcomes(!self.0) }
    }

    /// The truth of the original comparison that takes the jump.
    pub fn when(self) -> bool {
        self.0 & Self::NEGATED == 0
    }

    #[inline(always)]
    pub fn include(self, (a, b): (i64, i64)) -> bool {
        self.0 >> (u8::from(a >= b) + u8::from(a > b)) & 1 != 0
    }
}

impl std::fmt::Display for Outcomes {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(["never", "<", "=", "<=", ">", "/=", ">=", "always"][usize::from(self.0 & 0b111)])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Go,
    Return,
    Throw,
    Err,
}

/// Why a reference to a variable is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referral {
    /// The reference replaces an argument of the call at this window, if the callee takes references.
    Operand(Register),
    /// Under `+snapshot`, a closure copies the variable's value, or keeps the reference if it has none yet.
    Copy,
}

/// The shape of a call: where the callee's window starts, and how many arguments are in it.
#[derive(Clone, Copy, Debug)]
pub struct Invocation {
    pub window: Register,
    pub count: u16,
    /// The arguments may be suspensions.
    pub is_lazy: bool,
    /// How the caller's dialect treats `#f` and effects, which a primitive's shortcut must know.
    pub manner: Manner,
}

/// The entry that a call instruction jumped to the last time: an inline cache. If the next callee has the same entry, it too
/// fits the arguments, and the processor can run ahead without waiting for the closure to be loaded. Freeing code empties it.
#[derive(Clone, Copy, Debug, Default)]
pub struct LastEntry(u32);

impl LastEntry {
    #[inline(always)]
    pub fn of(entry: Address) -> LastEntry {
        LastEntry(entry.pc() as u32)
    }

    #[inline(always)]
    pub fn pc(self) -> usize {
        self.0 as usize
    }
}

/// An instruction. Its result goes in the register `to`, and `at` is a register that it works on in place. A jump
/// goes forward `by` instructions from the next one. `point` and `fault` index the block's tables.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Op {
    Move { to: Register, from: Register },
    Constant { to: Register, value: Value },

    /// Reads variable number `slot` of the frame `depth` parents above the one in a register.
    Load { to: Register, frame: Register, depth: u16, slot: u16 },
    Store { from: Register, frame: Register, depth: u16, slot: u16 },
    /// Reads a name that no enclosing frame binds.
    Free { to: Register, global: GlobalIndex },
    SetFree { at: Register, global: GlobalIndex, must_exist: bool },
    /// Reads a *fluid*: a variable that is bound on the dynamic chain, in a dialect whose others are lexical.
    Fluid { to: Register, global: GlobalIndex },
    SetFluid { at: Register, global: GlobalIndex, must_exist: bool },
    /// Whether the dynamic chain binds a name.
    IsBound { to: Register, name: Symbol },
    /// Replaces a closure that is flagged [`Address::LABELED`] with a new one.
    Unlabel { at: Register },
    /// Starts to record what is read, up to the `Define`, so that the name's value can later be found stale.
    Defining { name: Symbol },
    /// Defines the name as the value in the register, and leaves the name there. The form is the whole `DEFINE`.
    Define { at: Register, name: Symbol, form: Value },
    /// Adds a procedure's or a macro's definition to the top level, as the form that it is.
    DefineForm { to: Register, takes: Takes, name: Symbol, form: Value },

    /// Makes a reference to a variable, found as `Load` finds it.
    Refer { to: Register, frame: Register, depth: u16, slot: u16, why: Referral },
    ReferFree { to: Register, global: GlobalIndex, why: Referral },
    /// Replaces a reference with its variable's value.
    Follow { at: Register },
    /// As `Store`, but to the variable that the slot refers to, if it does.
    StoreThrough { from: Register, frame: Register, depth: u16, slot: u16 },
    /// Under `+snapshot`, copies the closure's captured values, so that assignments to them last only for this call.
    Renew,
    /// Under `+isolated`, fails if the name's top-level value is no procedure or macro. With `is_hidden`, a variable
    /// outside the procedure has the name, and it also fails if there is no such value.
    Screen { global: GlobalIndex, is_hidden: bool },
    /// Under `+copy`, replaces a value with one that shares no pair or vector.
    Unshare { at: Register },

    /// Makes a frame in the heap of the registers `first..to`.
    Frame { to: Register, first: Register, parent: Register, header: Header },
    /// Makes a frame in the heap of the registers `first..to`, and puts it on the dynamic chain.
    Bind { to: Register, first: Register, is_assigned: bool, header: Header },
    /// Pairs a procedure's code with the frame in a register, which is its environment.
    Closure { to: Register, frame: Register, code: Value },

    /// Makes a suspension (a thunk) of some code and a frame. With `is_guessed`, `to` already holds the result of a `Guess`.
    Suspend { to: Register, frame: Register, keeps_chain: bool, is_guessed: bool, code: Value },
    /// Under call-by-need, does arithmetic early if both operands are known small integers, so that `Suspend` may
    /// be skipped. Otherwise gives NIL.
    Guess { to: Register, a: Register, b: Register, operation: Arithmetic },
    /// Replaces a suspension with its value. Registers from `free` up are not in use.
    Force { at: Register, free: Register },
    /// Wraps a suspension in a promise, which is a value and so is not forced unasked.
    Promise { to: Register, a: Register },
    /// The suspension in a promise. Anything else is itself.
    Unwrap { to: Register, a: Register },

    Jump { by: u32 },
    JumpIfIs { a: Register, value: Value, when: bool, by: u32 },
    /// Tests for NIL or T in a dialect that takes `#f` and `#t` for those.
    JumpIfLike { a: Register, value: Value, when: bool, by: u32 },
    JumpIfEq { a: Register, b: Register, when: bool, by: u32 },
    JumpIfPair { a: Register, when: bool, by: u32 },
    JumpIfNumber { a: Register, when: bool, by: u32 },
    JumpIfSymbol { a: Register, when: bool, by: u32 },
    Compare { a: Register, b: Register, outcomes: Outcomes, by: u32 },
    CompareTo { a: Register, value: Value, outcomes: Outcomes, by: u32 },

    Add { to: Register, a: Register, b: Register },
    AddConstant { to: Register, a: Register, value: Value },
    Subtract { to: Register, a: Register, b: Register },
    SubtractConstant { to: Register, a: Register, value: Value },
    Multiply { to: Register, a: Register, b: Register },
    Quotient { to: Register, a: Register, b: Register },
    Remainder { to: Register, a: Register, b: Register },
    Modulo { to: Register, a: Register, b: Register },
    Cons { to: Register, a: Register, b: Register },
    /// The car or the cdr, forced.
    Select { to: Register, a: Register, field: u8 },
    /// The car or the cdr, as it is stored.
    Field { to: Register, a: Register, field: u8 },

    /// Calls the procedure in the register, which is a variable's or the new window's `ENVIRONMENT`.
    Call(Invocation, Register, LastEntry),
    /// As `Call`, but a closure takes over the running call's window, and returns to that call's caller. A primitive
    /// leaves its result and goes on, so a `Return` always follows.
    TailCall(Invocation, Register, LastEntry),
    /// A `Free` and a `Call` in one instruction.
    CallFree(Invocation, GlobalIndex, LastEntry),
    TailCallFree(Invocation, GlobalIndex, LastEntry),
    Return { from: Register },
    /// Reads the dynamic extent, for a jump to go back to.
    Extent { to: Register },
    /// Jumps to a [`super::Handler`] of this call, or of one that waits for it, with the value in the register.
    Leave { at: Register, exit: Exit, tag: Value },

    /// Runs a form that is compiled only when it is reached, such as one whose guard has failed.
    Deopt { point: DeoptIndex },
    /// Runs the expansion that is kept for this macro, or else calls its expander and goes on to `Expanded`.
    Expand { at: Register, point: DeoptIndex },
    Expanded { at: Register, point: DeoptIndex },
    Fault { to: Register, fault: FaultIndex },

    /// Where a suspension returns to: gives it its value, and hands that to the `Force` that asked.
    Deliver,
    /// Where a detour returns to. See `machine::detour`.
    Conclude,
    /// Where the bottom call on the stack returns to: copies its caller back from the heap.
    Underflow,
    /// Stands in for an instruction that has a breakpoint, only while the inner loop runs.
    Trap,
}

impl Op {
    /// The register that has a value once the instruction is done.
    pub fn destination(&self) -> Option<Register> {
        use Op::*;
        match *self {
            Move { to, .. } | Constant { to, .. } | Load { to, .. } | Free { to, .. } | Fluid { to, .. } => {
                Some(to)
            }
            Extent { to }
            | IsBound { to, .. }
            | DefineForm { to, .. }
            | Frame { to, .. }
            | Bind { to, .. } => Some(to),
            Refer { to, .. } | ReferFree { to, .. } | Follow { at: to } | Unshare { at: to } => Some(to),
            Closure { to, .. } | Suspend { to, .. } | Guess { to, .. } | Fault { to, .. } => Some(to),
            Add { to, .. } | AddConstant { to, .. } | Subtract { to, .. } | SubtractConstant { to, .. } => {
                Some(to)
            }
            Multiply { to, .. } | Quotient { to, .. } | Remainder { to, .. } | Modulo { to, .. } => Some(to),
            Cons { to, .. }
            | Promise { to, .. }
            | Unwrap { to, .. }
            | Select { to, .. }
            | Field { to, .. } => Some(to),
            SetFree { at, .. }
            | SetFluid { at, .. }
            | Unlabel { at }
            | Define { at, .. }
            | Force { at, .. } => Some(at),
            _ => self.invocation().map(|call| call.window),
        }
    }

    pub fn invocation(&self) -> Option<Invocation> {
        match *self {
            Op::Call(call, ..) | Op::TailCall(call, ..) => Some(call),
            Op::CallFree(call, ..) | Op::TailCallFree(call, ..) => Some(call),
            _ => None,
        }
    }

    pub fn forget_callee(&mut self) {
        if let Op::Call(.., last)
        | Op::TailCall(.., last)
        | Op::CallFree(.., last)
        | Op::TailCallFree(.., last) = self
        {
            *last = LastEntry::default();
        }
    }

    pub fn is_tail_call(&self) -> bool {
        matches!(self, Op::TailCall(..) | Op::TailCallFree(..))
    }

    /// The words of heap that an instruction needs. It is asked only of one that has found the heap full.
    pub fn allocation(&self) -> usize {
        match self {
            Op::Bind { header, is_assigned: true, .. } => header.length() + 5,
            Op::Frame { header, .. } | Op::Bind { header, .. } => header.length() + 1,
            Op::Suspend { .. } => 4,
            _ => 2,
        }
    }

    pub fn jump_mut(&mut self) -> Option<&mut u32> {
        use Op::*;
        match self {
            Jump { by }
            | JumpIfIs { by, .. }
            | JumpIfLike { by, .. }
            | JumpIfEq { by, .. }
            | JumpIfPair { by, .. } => Some(by),
            JumpIfNumber { by, .. } | JumpIfSymbol { by, .. } | Compare { by, .. } | CompareTo { by, .. } => {
                Some(by)
            }
            _ => None,
        }
    }

    /// The value in the instruction that the collector must see.
    pub fn constant_mut(&mut self) -> Option<&mut Value> {
        use Op::*;
        match self {
            Constant { value, .. } | JumpIfIs { value, .. } | DefineForm { form: value, .. } => Some(value),
            Define { form, .. } => Some(form),
            Closure { code, .. } | Suspend { code, .. } => Some(code),
            _ => None,
        }
    }

    pub fn global(&self) -> Option<GlobalIndex> {
        { *self }.global_mut().copied()
    }

    pub fn global_mut(&mut self) -> Option<&mut GlobalIndex> {
        use Op::*;
        match self {
            Free { global, .. } | SetFree { global, .. } | Fluid { global, .. } | SetFluid { global, .. } => {
                Some(global)
            }
            ReferFree { global, .. } | Screen { global, .. } => Some(global),
            CallFree(_, global, _) | TailCallFree(_, global, _) => Some(global),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_word_and_an_instruction_two() {
        assert_eq!((size_of::<Value>(), size_of::<Op>()), (8, 16));
    }
}
