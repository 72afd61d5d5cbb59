//! A LAMBDA that is called where it is written is compiled as a `LET`. A reader still sees a call.

use crate::code::{Local, Op, Register};
use crate::dialect::Special;
use crate::heap::Value;
use crate::machine::{Activation, Machine};

/// The most pairs of a block's text that are searched for the LAMBDA.
const MOST_SEARCHED: usize = 5000;

#[derive(Clone, Copy, Default)]
pub struct Inlined {
    /// The list of its parameters and body.
    pub text: Option<Value>,
    /// The instruction after its body and the register with its value, unless the body ends by returning.
    pub exit: Option<(usize, Option<Register>)>,
}

/// The LAMBDA whose frame opens at this instruction, with `inner` other frames inside it.
pub fn find(machine: &Machine, activation: Activation, inner: usize) -> Inlined {
    let Some(local) = machine.locals(activation).nth(inner) else { return Inlined::default() };
    Inlined { text: text(machine, activation.pc, local), exit: exit(machine, activation.pc, local) }
}

fn exit(machine: &Machine, start: usize, local: &Local) -> Option<(usize, Option<Register>)> {
    let code = &machine.code;
    let is_inside = |pc: &usize| {
        let mut frames = std::iter::successors(code.sites[*pc].frames.as_deref(), |own| own.outer.as_deref());
        frames.any(|own| std::ptr::eq(own, local))
    };
    let last = (start..code.block(start).range.end).take_while(is_inside).last()?;
    // A body that is only tested has no value to put anywhere.
    let result = code.ops[last].destination().filter(|&register| register <= local.first);
    (!matches!(code.ops[last], Op::Return { .. })).then_some((last + 1, result))
}

/// The innermost such LAMBDA around the instruction that has the frame's names. What a macro wrote has no place.
fn text(machine: &Machine, pc: usize, local: &Local) -> Option<Value> {
    let (heap, names) = (&machine.heap, &machine.code.shape(local.shape).names);
    let lambda_called_in = |form: Value| {
        let (keyword, text) = heap.split(heap.split(form)?.0)?;
        let mut parameters =
            heap.elements(heap.split(text)?.0).take(names.len() + 1).filter_map(Value::as_symbol);
        let is_lambda = Special::named(heap.symbols.name(keyword.as_symbol()?)) == Some(Special::Lambda);
        (is_lambda && parameters.all(|name| names.contains(&name))).then_some(text)
    };
    let (mut waiting, mut found) = (vec![machine.code.block(pc).form], Vec::new());
    for _ in 0..MOST_SEARCHED {
        let Some(form) = waiting.pop() else { break };
        found.extend(lambda_called_in(form).map(|text| (heap.origin(form).span, text)));
        let elements = heap.elements(form).take(MOST_SEARCHED.saturating_sub(waiting.len()));
        waiting.extend(elements.filter(|element| element.is_pair()));
    }
    let place = machine.code.sites[pc].span;
    let around = found.iter().rfind(|(span, _)| !span.is_nowhere() && span.encloses(place));
    around.or(found.first().filter(|_| found.len() == 1)).map(|&(_, text)| text)
}
