//! The inner loop: each instruction's common case.
//!
//! Read the `match` first, and the macros above it as they come up. `r[n]` is register `n` of the running call.
//! `or!(Unusual, x)` unwraps `x`. If that is `None`, the loop pauses and `slow_path` does the instruction.
//! `black_box` and `cold_path` only steer the optimiser, and can be read as nothing.

use std::hint::{black_box, cold_path};

use super::counter::Counter;
use super::fast_calls::Caller;
use super::registers::Registers;
use super::{Machine, chain, fast_ops, pending};
use crate::code::Arithmetic::{Add, Multiply, Subtract};
use crate::code::{ARGUMENTS, CHAIN, DELIVER, DETOUR_SIZE, ENVIRONMENT, Link, Op, RETURN};
use crate::heap::layout::{frame, thunk};
use crate::heap::{Address, Value};
use crate::library::{Manner, PrimitiveState, Quick};

/// Why the inner loop stopped. Except after `Between`, the instruction at `pc` has been tried and is still to do.
pub(super) enum Pause {
    /// The loop is between instructions: fuel or stack has run out, or a single step is over.
    Between,
    /// The instruction needs memory, so garbage must be collected first.
    HeapFull,
    /// The instruction is not in its common case.
    Unusual,
    /// The instruction has a breakpoint.
    Trap,
}

impl Pause {
    /// The value that the loop ends with. As a cold call that is not inlined, it costs nothing to instructions that go on.
    #[cold]
    #[inline(never)]
    fn at(self, pc: Counter) -> (Pause, Counter) {
        black_box((self, pc))
    }
}

impl Machine {
    /// Runs instructions until one needs help. It is compiled twice. The `FOLLOWED` copy, for views and races, also keeps
    /// the counts, and stops after each instruction while the run is being stepped.
    #[inline(never)]
    #[rustfmt::skip]
    pub(super) fn dispatch<const FOLLOWED: bool>(&mut self) -> Pause {
        let may_speculate = self.may_speculate();
        let is_stepping = FOLLOWED && self.instruments.watch.is_stepping;
        let is_interleaved = FOLLOWED && self.is_interleaved();
        let floor = self.instruments.debugging.floor.unwrap_or(i64::MIN);
        let logs_pairs = FOLLOWED && self.heap.pair_log.is_some();
        let Machine { code, top, is_quiet, state: PrimitiveState { extent, .. }, .. } = self;
        let (counts, rest, inline_cache) = (&mut self.instruments.counts, &mut self.stack.rest, &self.linker.inline_cache);
        let (ops, mut pc, mut heap) = (&mut code.ops[..], Counter::at(self.stack.pc), self.heap.arena());
        let watch = &mut self.instruments.watch;
        let (shapes, sites, mut globals) = (&code.shapes, &code.sites, &top.slot_values[..]);
        let (mut stack, mut base, mut fuel) = (&mut self.stack.words[..], self.stack.base, self.fuel.left);
        // Hiding these three from the optimiser keeps them in memory, and leaves the processor's registers to what every instruction needs.
        black_box((&mut globals, &mut stack, &mut fuel));
        let Some(mut r) = Registers::at(stack, base) else { return Pause::Between };

        let (pause, pc) = 'run: loop {
            /// The value in an `Option`, or else the loop pauses for the reason given.
            macro_rules! or {
                ($pause:ident, $option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => break 'run Pause::$pause.at(pc),
                    }
                };
            }
            macro_rules! go_to {
                ($to:expr) => {{
                    pc = $to;
                    if is_stepping || is_interleaved || FOLLOWED && counts.depth <= floor {
                        break 'run (Pause::Between, pc);
                    }
                    continue 'run;
                }};
            }
            macro_rules! jump_if {
                ($condition:expr, $by:expr) => {{
                    // `black_box` keeps this a branch, which the processor can guess, and not a choice that it must wait for.
                    if $condition {
                        black_box(());
                        go_to!(pc.plus(1 + $by as usize));
                    }
                    black_box(());
                }};
            }
            /// Goes on at an address, with the registers that start at `base`.
            macro_rules! transfer {
                ($to:expr) => {{
                    let to = Counter::at($to);
                    let Some(registers) = Registers::at(stack, base) else { break 'run Pause::Between.at(to) };
                    r = registers;
                    go_to!(to)
                }};
            }
            macro_rules! spend_fuel {
                ($calls:expr, $entry:expr) => {
                    fuel -= $calls;
                    if fuel <= 0 {
                        break 'run Pause::Between.at(Counter::at($entry));
                    }
                };
            }
            macro_rules! count {
                ($($tally:tt)*) => { if FOLLOWED { $($tally)* } };
            }
            /// Calls a closure whose parameters match the arguments: fills the first three registers of its window, and moves
            /// `base` there. Any other callee breaks out of the block `$other`.
            macro_rules! call {
                ($call:expr, $callee:expr, $last:expr, $other:lifetime) => {{
                    let (call, callee) = ($call, $callee);
                    let Some((entry, environment)) = fast_ops::open(&heap, callee, call, $last) else {
                        break $other (call, callee, false);
                    };
                    r.fill(call.window, [Address::new(pc.next(), call.window).value(), r[CHAIN], environment]);
                    base += usize::from(call.window);
                    count! { counts.calls += 1; counts.descend(); watch.called = Some(callee) }
                    spend_fuel!(1, entry);
                    transfer!(entry);
                }};
            }
            /// Calls a closure in the running call's own window. The return address stays, so the stack does not grow.
            macro_rules! tail_call {
                ($call:expr, $callee:expr, $last:expr, $other:lifetime) => {{
                    let (call, callee) = ($call, $callee);
                    let Some((entry, environment)) = fast_ops::open(&heap, callee, call, $last) else {
                        break $other (call, callee, true);
                    };
                    r[ENVIRONMENT] = environment;
                    r.move_arguments(call);
                    count! { counts.calls += 1; watch.called = Some(callee) }
                    spend_fuel!(1, entry);
                    go_to!(Counter::at(entry))
                }};
            }
            macro_rules! arithmetic {
                ($operation:expr, $a:expr, $b:expr) => {
                    if $a.doubled($b).is_some() {
                        or!(Unusual, fast_ops::on_integers($operation, $a, $b))
                    } else {
                        cold_path();
                        or!(HeapFull, heap.float(or!(Unusual, fast_ops::on_floats(heap.view(), $operation, $a, $b))))
                    }
                };
            }
            macro_rules! compare {
                ($a:expr, $b:expr, $outcomes:expr, $by:expr) => {
                    if let Some(integers) = $a.doubled($b) {
                        jump_if!($outcomes.include(integers), $by)
                    } else {
                        cold_path();
                        let order = or!(Unusual, fast_ops::order_of_floats(heap.view(), $a, $b));
                        jump_if!($outcomes.include((order as i64, 0)), $by)
                    }
                };
            }

            // A *plain* closure is one whose parameters match the arguments. Only other calls go on below this block.
            let (call, callee, is_tail) = 'other: {
                match *pc.fetch(ops) {
                    Op::Move { to, from } => r[to] = r[from],
                    Op::Constant { to, value } => r[to] = value,
                    Op::Load { to, frame, depth, slot } => {
                        let frame = fast_ops::ancestor(&heap, r[frame], depth);
                        r[to] = or!(Unusual, heap.field(frame, frame::VALUES + usize::from(slot)).present());
                    }
                    Op::Store { from, frame, depth, slot } => {
                        let frame = fast_ops::ancestor(&heap, r[frame], depth);
                        heap.set_field(frame, frame::VALUES + usize::from(slot), r[from]);
                    }
                    Op::Free { to, global } if globals[global.index()] != Value::ABSENT => r[to] = globals[global.index()],
                    Op::Free { to, global } => {
                        cold_path();
                        let value = chain::look_up(heap.view(), shapes, top.slot(global), r[CHAIN], Link::Dynamic);
                        r[to] = or!(Unusual, value.present());
                    }
                    Op::Fluid { to, global } => {
                        cold_path();
                        let value = chain::look_up(heap.view(), shapes, top.slot(global), r[CHAIN], Link::Fluid);
                        r[to] = or!(Unusual, value.present());
                    }
                    Op::Unlabel { at } => r[at] = or!(HeapFull, fast_ops::unlabeled(&mut heap, r[at])),

                    Op::Frame { to, first, parent, header } => {
                        r[to] = or!(HeapFull, heap.frame(header, r[parent], r.between(first, to)));
                    }
                    Op::Bind { .. } if is_stepping => or!(Unusual, None),
                    Op::Bind { to, first, is_assigned: false, header } => {
                        let parent;
                        (parent, r[to]) = or!(Unusual, chain::parent_for(&heap, r[CHAIN], header, false));
                        r[to] = or!(HeapFull, heap.frame(header, parent, r.between(first, to + 1)));
                        r[CHAIN] = r[to];
                    }
                    Op::Bind { to, first, is_assigned: true, header } => {
                        let (parent, countdown) = or!(Unusual, chain::parent_for(&heap, r[CHAIN], header, true));
                        r[to] = countdown;
                        r[to] = or!(HeapFull, heap.frame(header, Value::NIL, r.between(first, to + 1)));
                        r[CHAIN] = or!(HeapFull, heap.object_of_parts(chain::ALIAS, [parent, r[to], countdown], &[]));
                    }
                    Op::Closure { to, frame, code } => r[to] = or!(HeapFull, heap.closure(code, r[frame])),

                    Op::Suspend { to, is_guessed: true, .. } if may_speculate && r[to].as_fixnum().is_some() => {
                        count! { counts.suspensions_saved += 1 }
                    }
                    Op::Suspend { to, frame, keeps_chain, is_guessed, code } => {
                        let chain = if keeps_chain { r[CHAIN] } else { Value::ABSENT };
                        let note = if is_guessed { r[to] } else { Value::NIL };
                        r[to] = or!(HeapFull, heap.thunk(code, r[frame], chain, note));
                        count! { counts.suspensions_made += 1 }
                    }
                    Op::Guess { to, a, b, operation } => r[to] = fast_ops::guess(&heap, operation, r[a], r[b]),
                    Op::Force { at, .. } if !r[at].is_thunk() => {}
                    Op::Force { at, free } => match heap.view().forced(r[at]) {
                        Some(value) => r[at] = value,
                        None => {
                            let (suspension, detour) = (r[at], base + usize::from(free));
                            let [code, environment, chain, note] = heap.fields(suspension);
                            or!(Unusual, note.as_stack_index().is_none().then_some(()));
                            let (entry, back) = (Address::of(code), Address::new(pc.next(), free));
                            if !entry.has(Address::BY_NAME) {
                                heap.set_field(suspension, thunk::NOTE, Value::stack_index(detour));
                            }
                            // Two windows: a detour's, which notes where the value goes, and the suspension's own.
                            r.fill(free, [back.value(), r[CHAIN], suspension, Value::count(at.into())]);
                            r.fill(free + DETOUR_SIZE, [DELIVER.value(), chain.present().unwrap_or(r[CHAIN]), environment]);
                            base = detour + usize::from(DETOUR_SIZE);
                            count! { counts.suspensions_forced += 1; counts.descend() }
                            spend_fuel!(1, entry.pc());
                            transfer!(entry.pc());
                        }
                    },
                    Op::Promise { to, a } => r[to] = or!(HeapFull, heap.promise(r[a])),
                    Op::Unwrap { to, a } => r[to] = fast_ops::unwrapped(&heap, r[a]),
                    Op::Deliver => {
                        // If `base` is 0, the call that forced this suspension is in the heap, and the slow path delivers.
                        or!(Unusual, (base > 0).then_some(()));
                        let (back, at) = (Address::of(r[RETURN]), r[ARGUMENTS].as_count());
                        let value = heap.update_thunk(r[ENVIRONMENT], r[DETOUR_SIZE]);
                        base -= usize::from(back.size());
                        stack[base + at] = value;
                        transfer!(back.pc());
                    }

                    Op::Jump { by } => jump_if!(true, by),
                    Op::JumpIfIs { a, value, when, by } => jump_if!((r[a] == value) == when, by),
                    Op::JumpIfLike { a, value, when, by } => jump_if!(r[a].is_like(value) == when, by),
                    Op::JumpIfEq { a, b, when, by } => jump_if!(or!(Unusual, fast_ops::same(&heap, r[a], r[b])) == when, by),
                    Op::JumpIfPair { a, when, by } => jump_if!(r[a].is_pair() == when, by),
                    Op::JumpIfNumber { a, when, by } => jump_if!(heap.is_number(r[a]) == when, by),
                    Op::JumpIfSymbol { a, .. } if r[a] == Value::TRUE => or!(Unusual, None),
                    Op::JumpIfSymbol { a, when, by } => jump_if!(r[a].as_symbol().is_some() == when, by),
                    Op::Compare { a, b, outcomes, by } => compare!(r[a], r[b], outcomes, by),
                    Op::CompareTo { a, value, outcomes, by } => compare!(r[a], value, outcomes, by),

                    Op::Add { to, a, b } => r[to] = arithmetic!(Add, r[a], r[b]),
                    Op::AddConstant { to, a, value } => r[to] = arithmetic!(Add, r[a], value),
                    Op::Subtract { to, a, b } => r[to] = arithmetic!(Subtract, r[a], r[b]),
                    Op::SubtractConstant { to, a, value } => r[to] = arithmetic!(Subtract, r[a], value),
                    Op::Multiply { to, a, b } => r[to] = arithmetic!(Multiply, r[a], r[b]),
                    Op::Quotient { to, a, b } => r[to] = or!(Unusual, fast_ops::quotient(r[a], r[b])),
                    Op::Remainder { to, a, b } => r[to] = or!(Unusual, fast_ops::remainder(r[a], r[b])),
                    Op::Modulo { to, a, b } => r[to] = or!(Unusual, fast_ops::modulo(r[a], r[b])),

                    Op::Cons { .. } if logs_pairs => or!(Unusual, None),
                    Op::Cons { to, a, b } => r[to] = or!(HeapFull, heap.pair(r[a], r[b])),
                    Op::Field { to, a, field } => r[to] = or!(Unusual, fast_ops::field(&heap, r[a], field)),
                    Op::Select { to, a, field } => {
                        let mut part = or!(Unusual, fast_ops::field(&heap, r[a], field));
                        if part.is_thunk() {
                            cold_path();
                            part = or!(Unusual, heap.view().forced(part));
                        }
                        r[to] = part;
                    }

                    Op::Call(call, callee, ref mut last) => call!(call, r[callee], last, 'other),
                    Op::CallFree(call, global, ref mut last) => call!(call, globals[global.index()], last, 'other),
                    Op::TailCall(call, callee, ref mut last) => tail_call!(call, r[callee], last, 'other),
                    Op::TailCallFree(call, global, ref mut last) => tail_call!(call, globals[global.index()], last, 'other),
                    Op::Return { from } => {
                        let back = Address::of(r[RETURN]);
                        r[RETURN] = r[from];
                        base -= usize::from(back.size());
                        count! { counts.depth -= 1 }
                        transfer!(back.pc());
                    }
                    Op::Underflow if !FOLLOWED && !rest.is_nil() => {
                        let value = r[RETURN];
                        transfer!(pending::bring_back(heap.view(), rest, stack, value));
                    }

                    Op::Extent { to } => r[to] = extent.0,
                    Op::Trap => or!(Trap, None),
                    Op::SetFree { .. } | Op::SetFluid { .. } | Op::IsBound { .. }
                    | Op::Defining { .. } | Op::Define { .. } | Op::DefineForm { .. } | Op::Fault { .. }
                    | Op::Deopt { .. } | Op::Expand { .. } | Op::Expanded { .. }
                    | Op::Refer { .. } | Op::ReferFree { .. } | Op::Follow { .. } | Op::StoreThrough { .. }
                    | Op::Renew | Op::Screen { .. } | Op::Unshare { .. }
                    | Op::Leave { .. } | Op::Conclude | Op::Underflow => or!(Unusual, None),
                }
                go_to!(pc.plus(1))
            };

            // The callee is not a plain closure, so try a shortcut. The `FOLLOWED` copy takes the slow path instead,
            // and so does a top-level form's last call, which decides whether the form's value is worth showing.
            let is_last = is_tail && base == 0 && rest.is_nil();
            or!(Unusual, (!FOLLOWED && fuel > 1 && !is_last && call.manner != Manner::Other).then_some(()));
            if Quick::may_answer(heap.view(), callee) {
                r[call.window] = or!(Unusual, fast_ops::primitive(&mut heap, callee, call, &r, extent));
                fuel -= 1;
                pc = pc.plus(1);
            } else {
                cold_path();
                or!(Unusual, Caller::may_call(callee).then_some(()));
                let mut caller = Caller { call, is_tail, pc: pc.index(), base, stack, rest, extent, is_quiet, inline_cache, ops, sites };
                let arrival = or!(Unusual, heap.lend(|heap| caller.call(callee, heap)));
                base = arrival.base;
                spend_fuel!(arrival.fuel_spent, arrival.pc);
                transfer!(arrival.pc);
            }
        };
        (self.stack.pc, self.stack.base, self.fuel.left) = (pc.index(), base, fuel);
        pause
    }
}
