//! The inner loop: each instruction's common case.

use super::Machine;
use super::chain;
use super::stack::WINDOW;
use crate::code::{
    ARGUMENTS, Arithmetic, CHAIN, DELIVER, DETOUR_SIZE, ENVIRONMENT, Invocation, Op, RETURN, Register,
};
use crate::heap::layout::{closure, frame, thunk};
use crate::heap::{Address, Arena, Value};

/// Why the loop stopped. In the last two cases the instruction at `pc` has not been done.
pub(super) enum Pause {
    /// Fuel or stack has run out, or a single step is over.
    Between,
    HeapFull,
    Unusual,
}

/// A call's registers. The array is as long as a register's number can be large, so no index is checked.
struct Registers<'s>(&'s mut [Value; WINDOW]);

impl std::ops::Index<Register> for Registers<'_> {
    type Output = Value;

    #[inline(always)]
    fn index(&self, register: Register) -> &Value {
        &self.0[usize::from(register)]
    }
}

impl std::ops::IndexMut<Register> for Registers<'_> {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Value {
        &mut self.0[usize::from(register)]
    }
}

impl<'s> Registers<'s> {
    #[inline(always)]
    fn at(stack: &'s mut [Value], base: usize) -> Option<Self> {
        stack.get_mut(base..)?.first_chunk_mut().map(Registers)
    }

    /// Fills neighbouring registers.
    #[inline(always)]
    fn fill<const N: usize>(&mut self, first: Register, values: [Value; N]) {
        for (offset, value) in (0..).zip(values) {
            self[first.wrapping_add(offset)] = value;
        }
    }
}

impl Machine {
    /// With `FOLLOWED`, keeps the counts, and stops after one instruction if the run is being stepped.
    #[inline(never)]
    pub(super) fn sprint<const FOLLOWED: bool>(&mut self) -> Pause {
        let is_hurried = self.is_hurried();
        let is_stepping = FOLLOWED && self.watch.is_stepping;
        let logs_pairs = FOLLOWED && self.heap.pair_log.is_some();
        let (ops, cells, counts) = (&self.code.ops[..], &self.top.cell_values[..], &mut self.counts);
        let (stack, mut heap) = (&mut self.stack[..], self.heap.arena());
        let (mut pc, mut base, mut fuel) = (self.pc, self.base, self.fuel);
        let Some(mut r) = Registers::at(stack, base) else { return Pause::Between };

        let pause = loop {
            /// The value in an `Option`, or else the loop pauses for the reason given.
            macro_rules! or {
                ($pause:ident, $option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => {
                            std::hint::cold_path();
                            break Pause::$pause;
                        }
                    }
                };
            }
            macro_rules! jump_if {
                ($condition:expr, $by:expr) => {
                    if $condition {
                        pc = pc.wrapping_add_signed($by as isize);
                    }
                };
            }
            /// Goes on at another place, with the registers that start at `base`.
            macro_rules! transfer {
                ($pc:expr) => {{
                    pc = $pc;
                    r = or!(Between, Registers::at(stack, base).filter(|_| !is_stepping));
                    continue;
                }};
            }
            macro_rules! spend_fuel {
                ($entry:expr) => {
                    fuel -= 1;
                    if fuel <= 0 || is_stepping {
                        std::hint::cold_path();
                        pc = $entry.pc();
                        break Pause::Between;
                    }
                };
            }
            macro_rules! call {
                ($call:expr, $callee:expr) => {{
                    let (entry, environment) = or!(Unusual, opened(&heap, $callee, $call));
                    r.fill($call.window, [Address::new(pc + 1, $call.window).value(), r[CHAIN], environment]);
                    base += usize::from($call.window);
                    if FOLLOWED {
                        counts.calls += 1;
                        counts.descend();
                    }
                    spend_fuel!(entry);
                    transfer!(entry.pc());
                }};
            }
            macro_rules! tail_call {
                ($call:expr, $callee:expr) => {{
                    let (entry, environment) = or!(Unusual, opened(&heap, $callee, $call));
                    r[ENVIRONMENT] = environment;
                    move_arguments(&mut r, $call);
                    if FOLLOWED {
                        counts.calls += 1;
                    }
                    spend_fuel!(entry);
                    pc = entry.pc();
                    continue;
                }};
            }

            match ops[pc] {
                Op::Move { to, from } => r[to] = r[from],
                Op::Constant { to, value } => r[to] = value,
                Op::Load { to, frame, depth, slot } => {
                    r[to] = or!(
                        Unusual,
                        heap.field(ancestor(&heap, r[frame], depth), frame::VALUES + usize::from(slot))
                            .present()
                    );
                }
                Op::Store { from, frame, depth, slot } => {
                    heap.set_field(
                        ancestor(&heap, r[frame], depth),
                        frame::VALUES + usize::from(slot),
                        r[from],
                    );
                }
                Op::Free { to, cell } => r[to] = or!(Unusual, cells[cell as usize].present()),
                Op::Unlabel { at } => {
                    if r[at].is_closure() {
                        let entry = Address::of(heap.field(r[at], closure::CODE));
                        if entry.has(Address::LABELED) {
                            let environment = heap.field(r[at], closure::ENVIRONMENT);
                            r[at] = or!(
                                HeapFull,
                                heap.closure(entry.without(Address::LABELED).value(), environment)
                            );
                        }
                    }
                }

                Op::Frame { to, first, parent, header } => {
                    r[to] = or!(HeapFull, heap.frame(header, r[parent], &r.0[first.into()..to.into()]));
                }
                Op::Bind { to, first, header } => {
                    let (parent, countdown) =
                        or!(Unusual, chain::parent_for(&heap, r[CHAIN], header).filter(|_| !is_stepping));
                    r[to] = countdown;
                    r[to] = or!(HeapFull, heap.frame(header, parent, &r.0[first.into()..=to.into()]));
                    r[CHAIN] = r[to];
                }
                Op::Closure { to, frame, code } => r[to] = or!(HeapFull, heap.closure(code, r[frame])),

                Op::Suspend { to, is_guessed: true, .. } if is_hurried && r[to].as_fixnum().is_some() => {
                    if FOLLOWED {
                        counts.suspensions_saved += 1;
                    }
                }
                Op::Suspend { to, frame, keeps_chain, is_guessed, code } => {
                    let chain = if keeps_chain { r[CHAIN] } else { Value::ABSENT };
                    r[to] = or!(
                        HeapFull,
                        heap.thunk(code, r[frame], chain, if is_guessed { r[to] } else { Value::NIL })
                    );
                    if FOLLOWED {
                        counts.suspensions_made += 1;
                    }
                }
                Op::Guess { to, a, b, operation } => {
                    r[to] =
                        arithmetic(operation, known(&heap, r[a]), known(&heap, r[b])).unwrap_or(Value::NIL);
                }
                Op::Force { at, free } => {
                    let suspension = r[at];
                    if suspension.is_thunk() {
                        if let Some(value) = heap.forced(suspension) {
                            r[at] = value;
                        } else {
                            or!(
                                Unusual,
                                heap.field(suspension, thunk::NOTE).as_stack_index().is_none().then_some(())
                            );
                            let entry = Address::of(heap.field(suspension, thunk::CODE));
                            let chain = heap.field(suspension, thunk::CHAIN).present().unwrap_or(r[CHAIN]);
                            let environment = heap.field(suspension, thunk::ENVIRONMENT);
                            let back = Address::new(pc + 1, free).value();
                            r.fill(
                                free,
                                [
                                    back,
                                    r[CHAIN],
                                    suspension,
                                    Value::count(at.into()),
                                    DELIVER.value(),
                                    chain,
                                    environment,
                                ],
                            );
                            base += usize::from(free);
                            if !entry.has(Address::BY_NAME) {
                                heap.set_field(suspension, thunk::NOTE, Value::stack_index(base));
                            }
                            base += usize::from(DETOUR_SIZE);
                            if FOLLOWED {
                                counts.suspensions_forced += 1;
                                counts.descend();
                            }
                            spend_fuel!(entry);
                            transfer!(entry.pc());
                        }
                    }
                }
                Op::Deliver if base == 0 => break Pause::Unusual,
                Op::Deliver => {
                    let (back, at) = (Address::of(r[RETURN]), r[ARGUMENTS].as_count());
                    let value = heap.settle(r[ENVIRONMENT], r[DETOUR_SIZE]);
                    base -= usize::from(back.size());
                    stack[base + at] = value;
                    transfer!(back.pc());
                }

                Op::Jump { by } => jump_if!(true, by),
                Op::JumpIfIs { a, value, when, by } => jump_if!((r[a] == value) == when, by),
                Op::JumpIfEq { a, b, when, by } => {
                    or!(Unusual, (!r[a].is_object() || !r[b].is_object()).then_some(()));
                    jump_if!((r[a] == r[b]) == when, by);
                }
                Op::JumpIfPair { a, when, by } => jump_if!(r[a].is_pair() == when, by),
                Op::JumpIfNumber { a, when, by } => jump_if!(heap.is_number(r[a]) == when, by),
                Op::JumpIfSymbol { a, when, by } => jump_if!(r[a].as_symbol().is_some() == when, by),
                Op::Compare { a, b, outcomes, by } => {
                    let (a, b) = or!(Unusual, r[a].doubled(r[b]));
                    jump_if!(outcomes.include(a, b), by);
                }
                Op::CompareTo { a, value, outcomes, by } => {
                    let (a, b) = or!(Unusual, r[a].doubled(value));
                    jump_if!(outcomes.include(a, b), by);
                }

                Op::Add { to, a, b } => r[to] = or!(Unusual, arithmetic(Arithmetic::Add, r[a], r[b])),
                Op::AddConstant { to, a, value } => {
                    r[to] = or!(Unusual, arithmetic(Arithmetic::Add, r[a], value))
                }
                Op::Subtract { to, a, b } => {
                    r[to] = or!(Unusual, arithmetic(Arithmetic::Subtract, r[a], r[b]))
                }
                Op::SubtractConstant { to, a, value } => {
                    r[to] = or!(Unusual, arithmetic(Arithmetic::Subtract, r[a], value))
                }
                Op::Multiply { to, a, b } => {
                    r[to] = or!(Unusual, arithmetic(Arithmetic::Multiply, r[a], r[b]))
                }
                Op::Quotient { to, a, b } => {
                    r[to] =
                        or!(Unusual, r[a].doubled(r[b]).and_then(|(a, b)| Value::fixnum(a.checked_div(b)?)));
                }
                Op::Remainder { to, a, b } => {
                    r[to] = Value::from_doubled(or!(
                        Unusual,
                        r[a].doubled(r[b]).and_then(|(a, b)| a.checked_rem(b))
                    ));
                }
                Op::Cons { .. } if logs_pairs => break Pause::Unusual,
                Op::Cons { to, a, b } => r[to] = or!(HeapFull, heap.pair(r[a], r[b])),
                Op::Select { to, a, field } => {
                    let part = or!(Unusual, r[a].is_pair().then(|| heap.field(r[a], field.into())));
                    r[to] = if part.is_thunk() { or!(Unusual, heap.forced(part)) } else { part };
                }
                Op::Field { to, a, field } => {
                    r[to] = or!(Unusual, r[a].is_pair().then(|| heap.field(r[a], field.into())))
                }

                Op::Call(call) => call!(call, r[call.window.wrapping_add(ENVIRONMENT)]),
                Op::CallFree(call, cell) => call!(call, cells[cell as usize]),
                Op::TailCall(call) => tail_call!(call, r[call.window.wrapping_add(ENVIRONMENT)]),
                Op::TailCallFree(call, cell) => tail_call!(call, cells[cell as usize]),
                Op::Return { from } => {
                    let back = Address::of(r[RETURN]);
                    r[RETURN] = r[from];
                    base -= usize::from(back.size());
                    if FOLLOWED {
                        counts.depth -= 1;
                    }
                    transfer!(back.pc());
                }

                Op::SetFree { .. } | Op::Fluid { .. } | Op::SetFluid { .. } | Op::IsBound { .. } => {
                    break Pause::Unusual;
                }
                Op::Define { .. } | Op::DefineForm { .. } | Op::Fault { .. } => break Pause::Unusual,
                Op::Late { .. } | Op::Expand { .. } | Op::Expanded { .. } => break Pause::Unusual,
                Op::Conclude | Op::Underflow => break Pause::Unusual,
            }
            pc = pc.wrapping_add(1);
            if is_stepping {
                break Pause::Between;
            }
        };
        (self.pc, self.base, self.fuel) = (pc, base, fuel);
        pause
    }
}

/// The entry and environment of a closure that can take the call's arguments just as they are.
#[inline(always)]
fn opened(heap: &Arena, callee: Value, call: Invocation) -> Option<(Address, Value)> {
    let [code, environment] = callee.is_closure().then(|| heap.fields(callee))?;
    let entry = Address::of(code);
    (entry.size() == call.count && (!call.is_lazy || entry.has(Address::LAZY)))
        .then_some((entry, environment))
}

/// Moves a tail call's arguments down, over those of the call that it replaces.
#[inline(always)]
fn move_arguments(r: &mut Registers, call: Invocation) {
    let mut to = ARGUMENTS;
    for _ in 0..call.count {
        r[to] = r[to.wrapping_add(call.window)];
        to = to.wrapping_add(1);
    }
}

#[inline(always)]
fn ancestor(heap: &Arena, mut frame: Value, depth: u16) -> Value {
    for _ in 0..depth {
        frame = heap.field(frame, frame::PARENT);
    }
    frame
}

/// Arithmetic on small integers, if its result is small too.
#[inline(always)]
fn arithmetic(operation: Arithmetic, a: Value, b: Value) -> Option<Value> {
    let (a, b) = a.doubled(b)?;
    let doubled = match operation {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b >> 1),
    };
    doubled.map(Value::from_doubled)
}

/// What is known of a value with no forcing.
#[inline(always)]
fn known(heap: &Arena, value: Value) -> Value {
    if value.is_thunk() {
        heap.forced(value).unwrap_or_else(|| heap.field(value, thunk::NOTE))
    } else {
        value
    }
}
