//! Shortcuts for the calls that are not of a plain closure: of `APPLY` and `CALL/CC`, of a continuation, of a primitive
//! that is written in Lisp, and of a closure with a rest parameter.
//!
//! The slow path defines what these calls mean. A shortcut handles only a common case, and spends the same fuel. When it
//! returns `None` it has changed nothing, and the slow path makes the call.

use super::fast_ops;
use super::pending::Waiting;
use crate::code::{ARGUMENTS, CHAIN, ENVIRONMENT, Invocation, LastEntry, Op, RETURN, Site, UNDERFLOW};
use crate::heap::layout::{CONTENTS, EXTENT};
use crate::heap::{Address, Arena, Header, Kind, Value, copy_few};
use crate::library::{Extent, Intrinsic, Quick};

const MOST_ARGUMENTS: usize = 12;

/// The closure that the call at `pc` entered, the last time that it called this primitive.
#[derive(Clone, Copy)]
pub(super) struct CachedCall {
    pub pc: usize,
    pub primitive: Value,
    pub closure: Value,
    pub is_tail: bool,
}

/// An inline cache for calls of the primitives that are written in Lisp. It saves finding the closure for the dialect at each
/// call. A collection empties it.
#[derive(Clone)]
pub(super) struct InlineCache([Option<CachedCall>; InlineCache::COUNT]);

impl Default for InlineCache {
    fn default() -> Self {
        InlineCache([None; InlineCache::COUNT])
    }
}

impl InlineCache {
    const COUNT: usize = 128;

    #[inline(always)]
    pub fn find(&self, pc: usize, primitive: Value) -> Option<CachedCall> {
        self.0[pc % Self::COUNT].filter(|body| (body.pc, body.primitive) == (pc, primitive))
    }

    pub fn note(&mut self, body: CachedCall) {
        self.0[body.pc % Self::COUNT] = Some(body);
    }
}

/// Where the machine stands after a call.
pub(super) struct Arrival {
    pub pc: usize,
    pub base: usize,
    pub fuel_spent: i64,
}

/// A call that is being made, and the parts of the machine that it may need.
pub(super) struct Caller<'m> {
    pub call: Invocation,
    pub is_tail: bool,
    pub pc: usize,
    pub base: usize,
    pub stack: &'m mut [Value],
    pub rest: &'m mut Value,
    pub extent: &'m mut Extent,
    pub is_quiet: &'m mut bool,
    pub inline_cache: &'m InlineCache,
    pub ops: &'m [Op],
    pub sites: &'m [Site],
}

impl Caller<'_> {
    /// Whether it is worth asking [`Caller::call`].
    #[inline(always)]
    pub fn may_call(callee: Value) -> bool {
        callee.mark() >= Quick::Apply as u8 || callee.is_in_heap()
    }

    #[inline(never)]
    pub fn call(&mut self, callee: Value, heap: &mut Arena) -> Option<Arrival> {
        let count = usize::from(self.call.count);
        let first = self.base + usize::from(self.call.window + ARGUMENTS);
        match (Quick::of(callee), self.stack.get(first..first + count).filter(|_| count <= MOST_ARGUMENTS)?) {
            (Quick::CallWithContinuation, &[receiver]) => self.call_with_continuation(receiver, heap),
            (Quick::No, &[value]) if heap.view().is(callee, Kind::Continuation) => {
                self.resume(callee, value, heap)
            }
            (Quick::Apply, &[callee, ref written @ .., list]) => {
                let mut arguments = held(written);
                let count = spread(heap, list, &mut arguments, written.len())?;
                self.apply(callee, &arguments[..count], heap)
            }
            (Quick::InLisp, arguments) => {
                let body = self.inline_cache.find(self.pc, callee)?;
                self.is_tail = body.is_tail;
                self.enter(body.closure, &held(arguments)[..count], 2, heap)
            }
            (_, arguments) if callee.is_closure() => self.enter(callee, &held(arguments)[..count], 1, heap),
            _ => None,
        }
    }

    #[inline(always)]
    fn apply(&mut self, callee: Value, arguments: &[Value], heap: &mut Arena) -> Option<Arrival> {
        if callee.is_closure() {
            return self.enter(callee, arguments, 2, heap);
        }
        let value = Quick::call(callee, arguments, self.call.manner, heap, self.extent)?;
        self.stack[self.base + usize::from(self.call.window)] = value;
        Some(Arrival { pc: self.pc + 1, base: self.base, fuel_spent: 1 })
    }

    #[inline(always)]
    fn enter(
        &mut self,
        closure: Value,
        arguments: &[Value],
        fuel_spent: i64,
        heap: &mut Arena,
    ) -> Option<Arrival> {
        let [code, environment] = heap.fields(closure);
        let entry = Address::of(code);
        let (required, rest) = if usize::from(entry.size()) == arguments.len() {
            (arguments, None)
        } else {
            let (required, others) = arguments.split_at_checked(entry.required_before_rest()?)?;
            (required, Some(heap.list(others)?))
        };
        let (chain, window) = (self.stack[self.base + usize::from(CHAIN)], self.call.window);
        let base = if self.is_tail { self.base } else { self.base + usize::from(window) };
        let registers = &mut self.stack[base..][..usize::from(ARGUMENTS) + MOST_ARGUMENTS + 1];
        if !self.is_tail {
            registers[usize::from(RETURN)] = Address::new(self.pc + 1, window).value();
            registers[usize::from(CHAIN)] = chain;
        }
        registers[usize::from(ENVIRONMENT)] = environment;
        let parameters = &mut registers[usize::from(ARGUMENTS)..];
        copy_few(parameters, required.iter().copied());
        rest.into_iter().for_each(|rest| parameters[required.len()] = rest);
        Some(Arrival { pc: entry.pc(), base, fuel_spent })
    }

    #[inline(always)]
    fn call_with_continuation(&mut self, receiver: Value, heap: &mut Arena) -> Option<Arrival> {
        let (entry, environment) = fast_ops::open(heap, receiver, self.call, &mut LastEntry::default())?;
        let chain = self.stack[self.base + usize::from(CHAIN)];
        let resume = (!self.is_tail).then(|| Address::new(self.pc + 1, self.call.window));
        let waiting = Waiting { stack: self.stack, base: self.base, resume };
        let (words, calls) = waiting.measure();
        heap.has_room(words + 1 + EXTENT).then_some(())?;
        *self.rest = waiting.move_to(heap, *self.rest, calls, self.ops, self.sites)?;
        let continuation = continuation(heap, *self.rest, *self.extent)?;
        *self.stack.first_chunk_mut()? = [UNDERFLOW.value(), chain, environment, continuation];
        Some(Arrival { pc: entry, base: 0, fuel_spent: 2 })
    }

    #[inline(always)]
    fn resume(&mut self, continuation: Value, value: Value, heap: &mut Arena) -> Option<Arrival> {
        let extent = Extent::of(heap.view(), continuation);
        if extent.0 != self.extent.0 {
            // A delimited continuation has a list in place of an extent.
            let unwind = self
                .inline_cache
                .find(self.pc, Intrinsic::Unwind.builtin().value)
                .filter(|_| !extent.0.is_pair())?;
            let after = self.extent.leave_towards(extent, heap.view())?;
            self.is_tail = unwind.is_tail;
            return self.enter(unwind.closure, &[after, continuation, value], 2, heap);
        }
        (*self.rest, *self.is_quiet) = (heap.field(continuation, CONTENTS), false);
        self.stack[usize::from(RETURN)] = value;
        Some(Arrival { pc: UNDERFLOW.pc(), base: 0, fuel_spent: 1 })
    }
}

/// A copy of some arguments, whose registers are about to be used again.
#[inline(always)]
fn held(arguments: &[Value]) -> [Value; MOST_ARGUMENTS] {
    let mut copy = [Value::ZERO; MOST_ARGUMENTS];
    copy_few(&mut copy, arguments.iter().copied());
    copy
}

/// Puts the elements of a short list after the first `count` arguments, and returns how many there are then.
#[inline(always)]
fn spread(heap: &Arena, mut list: Value, arguments: &mut [Value], mut count: usize) -> Option<usize> {
    while list.is_pair() {
        let [element, others] = heap.fields(list);
        *arguments.get_mut(count).filter(|_| !element.is_thunk())? = element;
        (list, count) = (others, count + 1);
    }
    list.is_nil().then_some(count)
}

/// A continuation of the calls in `pending`.
#[inline(always)]
pub(super) fn continuation(heap: &mut Arena, pending: Value, extent: Extent) -> Option<Value> {
    let header = |length| Header::new(Kind::Continuation, length, 0);
    match extent.0 {
        Value::NIL => heap.object_of_parts(header(1), [pending], &[]),
        extent => heap.object_of_parts(header(2), [pending, extent], &[]),
    }
}
