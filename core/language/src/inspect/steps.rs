//! Reading the compiler's marks: what a step is about, and what it came to.

use super::{Active, Event, Passage, Valued, values};
use crate::code::{Author, Mark, Op, Step, Syntax, Term};
use crate::dialect::Special;
use crate::heap::{Sort, Value};

/// The marks of an instruction. If a broken guard has replaced it, only the start of the block is still true.
pub fn marks_in_force<'m>(here: Active<'m>, pc: usize) -> impl Iterator<Item = &'m Mark> {
    let is_replaced = matches!(here.machine.code.ops[pc], Op::Deopt { .. });
    here.block()
        .marks_at(pc)
        .filter(move |mark| !is_replaced || matches!(mark.step, Step::Enter { .. } | Step::Open { .. }))
}

pub fn term_of<'m>(here: Active<'m>, mark: &Mark) -> Option<&'m Term> {
    mark.term.map(|term| &here.block().terms[term.index()])
}

pub fn passage(here: Active, mark: &Mark) -> Passage {
    let term = term_of(here, mark);
    let made = term.filter(|term| term.author != Author::User).map(|term| term.form);
    Passage { span: term.map_or(here.block().span, |term| term.span), made }
}

/// What a step came to, now that its call has gone on to the running instruction.
pub fn outcome(here: Active, mark: &Mark) -> Option<Event> {
    let (machine, done) = (here.machine, here.block().range.start + mark.offset);
    let (term, place) = (term_of(here, mark), machine.code.sites[done].span);
    let valued = |of, value| Some(Event::Value { of, place: passage(here, mark), value });
    match mark.step {
        Step::Enter { .. } | Step::Open { .. } => None,
        Step::Call(value) => {
            let primitive = here.primitive_called_by(term?.form);
            let has_changed = primitive.is_some_and(|primitive| primitive.name.ends_with('!'));
            let is_quiet = primitive.is_some_and(|primitive| primitive.is_quiet);
            valued(Valued::Call { has_changed, is_quiet }, here.register(value))
        }
        // To read the name of a primitive or of a record type is no step.
        Step::LookUp { value, .. } if machine.heap.sort(here.register(value)) == Some(Sort::Type) => None,
        // Nor is it one to read a structure's name in a pattern.
        Step::LookUp { name, value, .. }
            if values::is_operation(&machine.heap, name, here.register(value))
                && term?
                    .outer
                    .is_some_and(|outer| here.block().terms[outer.index()].author == Author::Library) =>
        {
            None
        }
        Step::LookUp { is_fluid: false, .. } if here.reads_builtin(done) => None,
        Step::LookUp { value, .. } => valued(Valued::Variable, here.register(value)),
        Step::Value(value) if matches!(term?.syntax, Syntax::Special(Special::Lambda | Special::Flambda)) => {
            valued(Valued::Lambda, here.register(value))
        }
        Step::Value(value) => valued(Valued::Primitive, here.register(value)),
        Step::Test(jumps_if) => valued(Valued::Primitive, Value::truth((here.pc() != done + 1) == jumps_if)),
        Step::Assign(name, _) | Step::DefineLocal(name, _) if machine.heap.symbols.is_hidden(name) => None,
        Step::Assign(name, value) => Some(Event::Assign { name, value: here.register(value), place }),
        Step::DefineLocal(name, value) => {
            let value = here.register(value);
            (!values::is_operation(&machine.heap, name, value)).then_some(Event::Define {
                name,
                value: Some(value),
                place,
            })
        }
        Step::Define { name, has_value } => {
            let value = machine.top_level_value(&machine.top_context(), name).filter(|_| has_value);
            // A record type is defined in one step, however many procedures it makes, and an import in none.
            let is_plumbing = |value| {
                values::is_operation(&machine.heap, name, value)
                    || machine.heap.sort(value) == Some(Sort::Synonym)
            };
            (!value.is_some_and(is_plumbing)).then_some(Event::Define { name, value, place })
        }
    }
}
