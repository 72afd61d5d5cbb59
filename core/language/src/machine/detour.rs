//! Detours: Lisp code that must run in the middle of an instruction.
//!
//! `CAR` may find a suspension, and a macro call needs its expansion. The machine then pushes a small frame
//! of its own that says what to do with the value, and makes an ordinary call. Since all of it is on the
//! stack, a detour can be captured, pre-empted and interrupted like anything else.

use super::call::Request;
use super::rules::alarm::RINGING;
use super::stack::{Activation, Home};
use super::{Flow, Machine, Next};
use crate::code::{
    ARGUMENTS, BlockKind, CHAIN, CONCLUDE, DETOUR_SIZE, DeoptIndex, ENVIRONMENT, LAUNCH, RETURN, Register,
};
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::{frame, thunk};
use crate::heap::{Address, Value};

/// The registers of a detour's frame, after its return address and chain.
pub(super) const HELD: Register = ENVIRONMENT;
pub(super) const ACTION: Register = ARGUMENTS;

/// What to do with the value that a detour brings back.
#[derive(Clone, Copy)]
pub(super) enum Action {
    /// It is the instruction's result.
    Store(Register),
    /// Do the instruction again, perhaps with the value in a register.
    Retry(Option<Register>),
    /// Put it in a register, and take up this call again.
    Resume(Request, Register),
    /// It is the value of one of the block's late forms.
    Deopt(DeoptIndex),
    /// A new process begins by calling the closure that is held.
    Start,
    Terminate,
}

impl Action {
    /// As an integer, so that it can stand in a register.
    pub(super) fn pack(self) -> Value {
        let (kind, a, b, c) = match self {
            Action::Store(to) => (0, to, 0, 0),
            Action::Retry(None) => (1, 0, 0, 0),
            Action::Retry(Some(to)) => (2, to, 0, 0),
            Action::Resume(call, to) => (3 + u16::from(call.is_lazy), to, call.window, call.count as u16),
            Action::Deopt(number) => (5, number.index() as u16, (number.index() >> 16) as u16, 0),
            Action::Start => (6, 0, 0, 0),
            Action::Terminate => (7, 0, 0, 0),
        };
        Value::from_doubled(
            [kind, c, b, a].into_iter().fold(0, |packed, part| packed << 16 | i64::from(part)) << 1,
        )
    }

    fn unpack(packed: Value) -> Action {
        let [kind, c, b, a] = [48, 32, 16, 0].map(|shift| (packed.as_fixnum().unwrap_or(0) >> shift) as u16);
        match kind {
            0 => Action::Store(a),
            1 => Action::Retry(None),
            2 => Action::Retry(Some(a)),
            3 | 4 => Action::Resume(
                Request { window: b, count: c.into(), is_lazy: kind == 4, is_passed_on: false },
                a,
            ),
            5 => Action::Deopt(DeoptIndex::new(usize::from(b) << 16 | usize::from(a))),
            6 => Action::Start,
            _ => Action::Terminate,
        }
    }
}

impl Machine {
    /// Pushes a detour's frame at the register `free`. The machine is left about to make the detour's call.
    pub(super) fn detour(&mut self, free: Register, held: Value, action: Action) {
        let frame = [Address::new(self.stack.pc + 1, free).value(), self.get(CHAIN), held, action.pack()];
        // The detour's call will count the frame that waits here, but the machine's own frames are no calls.
        self.instruments.counts.depth -= i64::from(self.stack.pc == LAUNCH);
        self.stack.base += usize::from(free);
        self.make_room(self.stack.base + frame.len());
        self.stack.words[self.stack.base..][..frame.len()].copy_from_slice(&frame);
        self.stack.pc = CONCLUDE.pc() - 1;
    }

    /// Takes a detour to force a suspension that has no value yet.
    pub(super) fn force(&mut self, suspension: Value, free: Register, action: Action) -> Next {
        if self.is_being_forced(suspension) {
            let expression = self.shown(self.code.block_of(&self.heap, suspension).form);
            let message = format!(
                "The suspended expression {expression} needs its own value, so it can never have one."
            );
            return Err(Fault::new(FaultKind::CircularSuspension, message));
        }
        Ok(self.force_again(suspension, free, action))
    }

    /// Forces a suspension, even if it is being forced already. A promise may force itself, and end by side effects.
    pub(super) fn force_again(&mut self, suspension: Value, free: Register, action: Action) -> Flow {
        self.detour(free, suspension, action);
        let entry = Address::of(self.heap.field(suspension, thunk::CODE));
        if !entry.has(Address::BY_NAME) {
            self.heap.set_field(suspension, thunk::NOTE, Value::stack_index(self.stack.base));
        }
        self.enter(entry, self.heap.field(suspension, thunk::ENVIRONMENT), Request::NONE, false);
        if let Some(chain) = self.heap.field(suspension, thunk::CHAIN).present() {
            self.set(CHAIN, chain);
        }
        self.instruments.counts.suspensions_forced += 1;
        Flow::Go
    }

    /// A suspension's note may be left over from an attempt that was abandoned, so it is only a hint.
    fn is_being_forced(&self, suspension: Value) -> bool {
        let Some(base) = self.heap.field(suspension, thunk::NOTE).as_stack_index() else { return false };
        let is_that_detour = |activation: Activation| {
            activation.home == Home::Stack { base }
                && self.code.block(activation.pc).kind == BlockKind::System
        };
        base < self.stack.base
            && self.stack.words[base + usize::from(HELD)] == suspension
            && self.activations().any(is_that_detour)
    }

    /// Gives an instruction its result, which is forced first if it is suspended.
    #[inline(always)]
    pub(super) fn deliver(&mut self, value: Value, to: Register) -> Next {
        let value = self.heap.peek(value);
        if value.is_thunk() {
            return self.force(value, self.site().free.max(to + 1), Action::Store(to));
        }
        self.set(to, value);
        self.stack.pc += 1;
        Ok(Flow::Go)
    }

    /// A detour's call has returned.
    pub(super) fn conclude(&mut self) -> Next {
        let (held, mut value) = (self.get(HELD), self.get(DETOUR_SIZE));
        if held.is_thunk() {
            value = self.heap.arena().update_thunk(held, value);
        }
        if held == RINGING {
            self.end_ringing();
        }
        let action = Action::unpack(self.get(ACTION));
        if !matches!(action, Action::Start | Action::Terminate) {
            let back = Address::of(self.get(RETURN));
            if self.stack.base == 0 {
                // The frame that took the detour has been moved to the heap since.
                self.resume(self.stack.rest, value);
                self.underflow();
                self.stack.pc -= 1;
            } else {
                (self.stack.base, self.stack.pc) =
                    (self.stack.base - usize::from(back.size()), back.pc() - 1);
                self.instruments.counts.depth += i64::from(self.stack.pc == LAUNCH);
            }
            self.refresh_mirrors();
        }
        match action {
            Action::Store(to) => return self.deliver(value, to),
            Action::Retry(to) => to.into_iter().for_each(|to| self.set(to, value)),
            Action::Resume(call, to) => {
                self.set(to, value);
                return Ok(Flow::Call(call));
            }
            Action::Deopt(number) => self.deliver_deopt(number, value),
            Action::Start => {
                self.set(ACTION, Action::Terminate.pack());
                // No call waits under the first of a process, though making it will count one.
                (self.stack.pc, self.instruments.counts.depth) = (self.stack.pc - 1, -1);
                return Ok(self.request(held, &[]));
            }
            Action::Terminate => return self.terminate_process(),
        }
        Ok(Flow::Go)
    }

    /// The compiler expects no assignment in the middle of an instruction, but a detour may have made one.
    fn refresh_mirrors(&mut self) {
        for local in self.code.sites[self.stack.pc].locals() {
            if let (true, Some(in_heap)) = (local.is_mirrored, local.in_heap) {
                let frame = self.stack.words[self.stack.base + usize::from(in_heap)];
                for slot in 0..usize::from(in_heap - local.first) {
                    self.stack.words[self.stack.base + usize::from(local.first) + slot] =
                        self.heap.field(frame, frame::VALUES + slot);
                }
            }
        }
    }
}
