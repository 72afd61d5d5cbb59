//! What a call in progress can see and holds: its variables, and the operands that it has evaluated.

use super::is_users;
use crate::code::{ARGUMENTS, ENVIRONMENT, Register, Site};
use crate::dialect::Order;
use crate::heap::layout::frame;
use crate::heap::{Symbol, Value};
use crate::library::Role;
use crate::machine::{Activation, Machine};
use crate::syntax::Span;

/// The most instructions that are searched for an operand's, and the most frames for a variable.
const MOST_SEARCHED: usize = 5000;

/// The variables of a chain of frames in the heap, innermost first.
pub fn in_chain(machine: &Machine, chain: Value) -> impl Iterator<Item = (Symbol, Value)> {
    machine.frames(chain).take(MOST_SEARCHED).flat_map(move |held| {
        let names = machine.code.shape_of(&machine.heap, held).names.iter();
        names.zip(frame::VALUES..).map(move |(&name, field)| (name, machine.heap.field(held, field)))
    })
}

/// The variables of a call's own frames, innermost first.
pub fn own(machine: &Machine, call: Activation) -> impl Iterator<Item = (Symbol, Value)> {
    machine.locals(call).flat_map(move |local| {
        let read = move |slot: u16| match local.in_heap {
            Some(at) => machine.heap.field(machine.register_of(call, at), frame::VALUES + usize::from(slot)),
            None => machine.register_of(call, local.first + slot),
        };
        machine.code.shape(local.shape).names.iter().zip(0..).map(move |(&name, slot)| (name, read(slot)))
    })
}

/// What a call holds that no drawn frame does: its operands, and in the library its variables too.
pub fn held(machine: &Machine, call: Activation, is_innermost: bool) -> Vec<Value> {
    let (op, site) = (machine.code.ops[call.pc], &machine.code.sites[call.pc]);
    let is_drawn = is_users(machine.code.block(call.pc));
    let is_variable = |register| is_drawn && is_variable(machine, call, register);
    let is_vacant =
        |register: Register| site.vacant.checked_shr(register.into()).is_some_and(|bits| bits & 1 == 1);
    let own = ARGUMENTS..op.invocation().map_or(site.free, |made| made.window);
    let given = op.invocation().filter(|_| is_innermost).into_iter().flat_map(|made| {
        let first = if op.global().is_some() { ARGUMENTS } else { ENVIRONMENT };
        made.window + first..made.window + ARGUMENTS + made.count
    });
    let registers = own.filter(|&register| !is_variable(register) && !is_vacant(register)).chain(given);
    registers.map(|register| machine.register_of(call, register)).collect()
}

fn is_variable(machine: &Machine, call: Activation, register: Register) -> bool {
    let mut frames =
        machine.locals(call).map(|local| (local.first, machine.code.shape(local.shape).names.len()));
    frames.any(|(first, count)| register >= first && usize::from(register - first) < count)
}

/// What a variable holds now.
pub fn value_of(machine: &Machine, call: Activation, name: Symbol) -> Option<Value> {
    let chains = [machine.register_of(call, ENVIRONMENT), machine.chain_of(call)];
    let mut visible = own(machine, call).chain(chains.into_iter().flat_map(|chain| in_chain(machine, chain)));
    let global = || machine.top_level_value(&machine.code.block(call.pc).context, name);
    let found = visible.find(|&(other, _)| other == name).map(|(_, value)| value).or_else(global);
    found.map(|value| machine.heap.peek(value))
}

/// The value of an operand that a call has evaluated, and holds while it waits for a later one. `within` is the
/// place of the list around the operand, unless that is the outermost.
pub fn operand(machine: &Machine, call: Activation, operand: Span, within: Option<Span>) -> Option<Value> {
    let (code, now) = (&machine.code, &machine.code.sites[call.pc]);
    let is_to_come = match code.block(call.pc).context.dialect.order {
        Order::LeftToRight => operand.end > now.span.start,
        Order::RightToLeft => operand.start < now.span.end && operand.end > now.span.start,
    };
    if operand.is_nowhere() || is_to_come {
        return None;
    }
    let before = (code.block(call.pc).range.start..call.pc).rev();
    let last = before.take(MOST_SEARCHED).find(|&pc| operand.encloses(code.sites[pc].span))?;
    let Site { role, span, outer_span, .. } = code.sites[last];
    let is_held = matches!(role, Role::Operand | Role::Operator)
        && outer_span.encloses(now.span)
        && (span == operand || within.is_none_or(|form| form == outer_span));
    let in_use = code.ops[call.pc].invocation().map_or(now.free, |call| call.window);
    // A variable holds the value of its own expression, and not of a list of bindings around that.
    let is_operand = |&register: &Register| {
        is_held && register < in_use && (span == operand || !is_variable(machine, call, register))
    };
    let register = code.ops[last].destination().filter(is_operand)?;
    Some(machine.heap.peek(machine.register_of(call, register)))
}
