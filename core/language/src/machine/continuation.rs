//! Continuations.
//!
//! Capturing one moves the stack to the heap, a call at a time, and leaves it empty. Each call is copied
//! back only when something returns to it. So capturing again costs only the calls made since, and a
//! continuation can be resumed any number of times.

use super::call::Request;
use super::fast_calls::continuation;
use super::pending::{Waiting, bring_back, depth_of};
use super::stack::Home;
use super::{Ending, Flow, Machine, Next, Transfer};
use crate::code::{BlockKind, CHAIN, Code, RETURN, UNDERFLOW};
use crate::heap::layout::{CONTENTS, EXTENT, pending};
use crate::heap::{Address, Heap, Symbol, Value};
use crate::library::Anonymous;
use crate::library::{Introspect, Role};
use crate::print::Names;

impl Machine {
    /// Moves to the heap all the calls that wait for `call`, and returns the innermost. Dynamic bindings stay in force.
    pub(super) fn capture(&mut self, call: Request) -> Value {
        let chain = self.get(CHAIN);
        let resume = (!self.is_tail_call()).then(|| Address::new(self.stack.pc + 1, call.window));
        let waiting = Waiting { stack: &mut self.stack.words, base: self.stack.base, resume };
        let ((words, calls), Code { ops, sites, .. }) = (waiting.measure(), &self.code);
        let rest =
            self.heap.with_room(words, |heap| waiting.move_to(heap, self.stack.rest, calls, ops, sites));
        self.clear_stack(rest);
        self.set(CHAIN, chain);
        rest
    }

    pub(super) fn continuation(&mut self, call: Request) -> Value {
        let (pending, extent) = (self.capture(call), self.state.extent);
        let continuation = self.heap.with_room(1 + EXTENT, |heap| continuation(heap, pending, extent));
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
        (self.stack.base, self.stack.pc, self.stack.rest) = (0, UNDERFLOW.pc(), pending);
        self.set(RETURN, value);
    }

    /// The stack's bottom call has returned. Brings its caller back from the heap, or else ends the top-level form.
    pub(super) fn underflow(&mut self) -> Flow {
        let value = self.get(RETURN);
        if self.stack.rest.is_nil() {
            return Flow::Stop(if self.is_quiet || value == Value::UNSPECIFIED {
                Ending::Quiet
            } else {
                Ending::Value(value)
            });
        }
        self.stack.pc = bring_back(self.heap.view(), &mut self.stack.rest, &mut self.stack.words, value);
        self.instruments.counts.depth = self.depth_of(self.stack.rest);
        Flow::Go
    }

    /// How many of the program's calls are in the list `pending`.
    pub(super) fn depth_of(&self, pending: Value) -> i64 {
        depth_of(self.heap.view(), pending) as i64
    }

    /// Whether the running call is the last that the form has to do.
    pub(super) fn is_last_call(&self) -> bool {
        self.running().home == Home::Stack { base: 0 } && self.stack.rest.is_nil() && self.is_tail_call()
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
