//! Copying the calls of a delimited continuation, for `library/delimited.scm`.

use smallvec::SmallVec;

use super::call::Request;
use super::{Flow, Machine, Next, Transfer};
use crate::code::{CHAIN, Code};
use crate::console::Console;
use crate::dialect::Scope;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::{CONTENTS, pending};
use crate::heap::{Address, Kind, Value};

type Calls = SmallVec<[Value; 16]>;

impl Machine {
    /// Gives the calls of a continuation that are above a prompt. They keep the depths that they had.
    pub(super) fn cut(
        &mut self,
        continuation: Value,
        prompt: Value,
        call: Request,
        console: &mut Console,
    ) -> Next {
        let calls = prompt.is_object().then(|| self.calls_above(continuation, prompt)).flatten();
        let calls = calls.ok_or_else(|| {
            let message = "A shift takes the work that waits inside a reset, but no reset is in progress.";
            Fault::new(FaultKind::NowhereToGo, message).explained_if(true)
        })?;
        console.spend(calls.len() as u64)?;
        let copies =
            calls.iter().rfold(Value::NIL, |next, &call| self.copied(call, next, self.depth_of(call)));
        let piece = self.heap.object(Kind::Continuation, 0, [copies]);
        self.note_transfer(Transfer::Capture(piece));
        self.deliver(piece, call.window)
    }

    /// Drops the calls above a prompt, and calls a procedure there.
    pub(super) fn shift(&mut self, prompt: Value, body: Value, continuation: Value) -> Next {
        self.note_transfer(Transfer::Shift(prompt));
        // The body leaves the reset's dynamic variables behind, but under dynamic scope those are all that it has.
        let reset = self.activations_in(self.heap.field(prompt, CONTENTS)).next();
        if let Some(reset) = reset.filter(|_| self.dialect.scope != Scope::Dynamic) {
            self.set(CHAIN, self.chain_of(reset));
        }
        self.call_above(self.heap.field(prompt, CONTENTS), body, &[continuation])
    }

    /// Puts a piece's calls, but for those in `outer`, on top of those that wait. They are then given the value, unless
    /// there is a procedure to call for it.
    pub(super) fn graft(&mut self, [piece, outer, value, then]: [Value; 4], call: Request) -> Next {
        let (calls, base) = (self.calls_above(piece, outer).unwrap_or_default(), self.capture(call));
        let rest = calls.iter().rfold(base, |next, &call| {
            let is_system = Code::is_system(Address::of(self.heap.field(call, pending::RESUME)).pc());
            self.copied(call, next, self.depth_of(next) + i64::from(!is_system))
        });
        let [base, depth] = [base, rest].map(|calls| self.depth_of(calls) as usize);
        self.note_transfer(Transfer::Graft { piece, base, depth, value });
        if then.is_closure() {
            return self.call_above(rest, then, &[]);
        }
        self.is_quiet = false;
        self.resume(rest, value);
        Ok(if self.instruments.watch.is_stepping { Flow::Go } else { self.underflow() })
    }

    /// The calls of one continuation, innermost first, down to those of another. `None` if it does not come to them.
    fn calls_above(&self, inner: Value, outer: Value) -> Option<Calls> {
        let end = if outer.is_object() { self.heap.field(outer, CONTENTS) } else { Value::NIL };
        let (mut calls, mut call) = (Calls::new(), self.heap.field(inner, CONTENTS));
        while call != end {
            calls.push(call.is_object().then_some(call)?);
            call = self.heap.field(call, pending::NEXT);
        }
        Some(calls)
    }

    fn copied(&mut self, call: Value, next: Value, depth: i64) -> Value {
        let fields: Calls = self.heap.fields(call).collect();
        let copy = self.heap.object(Kind::Pending, 0, fields);
        self.heap.set_field(copy, pending::NEXT, next);
        self.heap.set_field(copy, pending::DEPTH, Value::count(depth as usize));
        copy
    }

    /// Makes a call that returns to `rest`. Dynamic bindings stay in force.
    fn call_above(&mut self, rest: Value, callee: Value, arguments: &[Value]) -> Next {
        let chain = self.get(CHAIN);
        self.clear_stack(rest);
        self.set(CHAIN, chain);
        Ok(self.request(callee, arguments))
    }
}
