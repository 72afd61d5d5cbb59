//! Continuations.
//!
//! Capturing one moves the stack to the heap, a call at a time, and leaves it empty. Each call is copied
//! back only when something returns to it. So capturing again costs only the calls made since, and a
//! continuation can be resumed any number of times.

use smallvec::SmallVec;

use super::call::Request;
use super::stack::Home;
use super::{Ending, Flow, Machine, Next, Transfer};
use crate::code::{BlockKind, CHAIN, Code, RETURN, UNDERFLOW};
use crate::heap::layout::{CONTENTS, pending};
use crate::heap::{Address, Heap, Kind, Symbol, Value};
use crate::library::Anonymous;
use crate::library::{Introspect, Role};
use crate::print::Names;

impl Machine {
    /// Moves to the heap all that waits for the value of a call, and returns it. The chain stays in force.
    pub(super) fn capture(&mut self, call: Request) -> Value {
        let chain = self.get(CHAIN);
        // Each entry is a frame's base, and the address that returns to it.
        let mut frames = SmallVec::<[_; 8]>::new();
        if !self.is_tail_call() {
            frames.push((self.base, Address::new(self.pc + 1, call.window)));
        }
        let mut base = self.base;
        while base > 0 {
            let back = Address::of(self.stack[base]);
            base -= usize::from(back.size());
            frames.push((base, back));
        }
        let mut rest = self.rest;
        while let Some((base, resume)) = frames.pop() {
            let end = base + usize::from(resume.size());
            self.clear_vacant(resume.pc() - 1, base, end);
            self.stack[base] = UNDERFLOW.value();
            let is_call = !Code::is_system(resume.pc());
            let depth = Value::count(self.depth_of(rest) as usize + usize::from(is_call));
            rest = self.heap.object_of_parts(
                Kind::Pending,
                &[rest, resume.value(), depth],
                &self.stack[base..end],
            );
        }
        self.clear_stack(rest);
        self.set(CHAIN, chain);
        rest
    }

    pub(super) fn continuation(&mut self, call: Request) -> Value {
        let pending = self.capture(call);
        let extent = Some(self.state.extent.0).filter(|extent| !extent.is_nil());
        let continuation = self.heap.object_of_parts(Kind::Continuation, &[pending], extent.as_slice());
        self.note_transfer(Transfer::Capture(continuation));
        continuation
    }

    pub(super) fn call_with_continuation(&mut self, call: Request) -> Next {
        let receiver = self.arguments(call)[0];
        let continuation = self.continuation(call);
        let flow = self.request(receiver, &[continuation]);
        self.go_on(flow)
    }

    /// The depth of the call whose value a continuation waits for.
    pub fn depth_awaited_by(&self, continuation: Value) -> usize {
        self.depth_of(self.heap.field(continuation, CONTENTS)) as usize
    }

    /// Drops all that is in progress, and returns a value to the calls in `pending`.
    pub(super) fn resume(&mut self, pending: Value, value: Value) {
        (self.base, self.pc, self.rest) = (0, UNDERFLOW.pc(), pending);
        self.set(RETURN, value);
    }

    /// The stack's last call has returned.
    pub(super) fn underflow(&mut self) -> Flow {
        let (value, pending) = (self.get(RETURN), self.rest);
        if pending.is_nil() {
            return Flow::Stop(if self.is_quiet || value == Value::UNSPECIFIED {
                Ending::Quiet
            } else {
                Ending::Value(value)
            });
        }
        let resume = Address::of(self.heap.field(pending, pending::RESUME));
        for (register, field) in self.stack[..resume.size().into()].iter_mut().zip(pending::REGISTERS..) {
            *register = self.heap.field(pending, field);
        }
        self.set(resume.size(), value);
        (self.pc, self.rest) = (resume.pc(), self.heap.field(pending, pending::NEXT));
        self.counts.depth = self.depth_of(self.rest);
        Flow::Go
    }

    /// How many calls wait in the heap.
    pub(super) fn depth_of(&self, pending: Value) -> i64 {
        if pending.is_nil() { 0 } else { self.heap.field(pending, pending::DEPTH).as_count() as i64 }
    }

    /// Whether the running call is the last that the form has to do.
    pub(super) fn is_last_call(&self) -> bool {
        self.running().home == Home::Stack { base: 0 } && self.rest.is_nil() && self.is_tail_call()
    }
}

impl Names for Code {
    fn procedure_name(&self, heap: &Heap, closure: Value) -> Option<Symbol> {
        match self.block_of(heap, closure).kind {
            BlockKind::Procedure { name, .. } => name,
            _ => None,
        }
    }

    fn primitive_name(&self, value: Value) -> Option<&'static str> {
        Anonymous.primitive_name(value)
    }
}

impl Introspect for Code {
    fn text_of(&self, heap: &Heap, value: Value) -> Option<Value> {
        value
            .is_closure()
            .then(|| self.block_of(heap, value))
            .filter(|block| !block.context.is_library)
            .map(|block| block.form)
    }

    fn awaited_role(&self, heap: &Heap, continuation: Value) -> Role {
        match heap.field(continuation, CONTENTS) {
            Value::NIL => Role::Result,
            pending => self.sites[Address::of(heap.field(pending, pending::RESUME)).pc() - 1].role,
        }
    }
}
