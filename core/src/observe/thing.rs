//! What a value is drawn as.

use super::is_users;
use crate::dialect::Features;
use crate::heap::layout::CONTENTS;
use crate::heap::{Kind, Symbol, Value};
use crate::library::Introspect;
use crate::machine::Machine;
use crate::toplevel::Version;

#[derive(Clone, Copy)]
pub enum Thing<'m> {
    /// It is written where it is held. So is a procedure that the user did not write.
    Atom,
    /// What a top-level definition has become in the current dialect.
    Definition(&'m Version),
    Closure {
        closure: Value,
        is_macro: bool,
    },
    /// A list that the dialect would call.
    LambdaList,
    Pair,
    Vector,
    Delayed(Value),
    Forced(Value),
    Environment,
    TopLevel,
    Continuation,
    Process,
}

impl<'m> Thing<'m> {
    pub fn of(machine: &'m Machine, value: Value) -> Thing<'m> {
        let heap = &machine.heap;
        let suspension = |held: Value| match heap.peek(held) {
            delayed if delayed.is_thunk() => Thing::Delayed(delayed),
            value => Thing::Forced(value),
        };
        match heap.kind(value) {
            _ if value.is_closure() => Thing::procedure(machine, value, value),
            _ if value.is_thunk() => suspension(value),
            _ if is_lambda_list(machine, value) => Thing::LambdaList,
            _ if value.is_pair() => Thing::Pair,
            _ if value == Value::TOP_LEVEL => Thing::TopLevel,
            Some(Kind::Macro) => Thing::procedure(machine, value, heap.field(value, CONTENTS)),
            Some(Kind::Promise) => suspension(heap.field(value, CONTENTS)),
            Some(Kind::Vector) => Thing::Vector,
            Some(Kind::Frame) => Thing::Environment,
            Some(Kind::Continuation) => Thing::Continuation,
            Some(Kind::Process) => Thing::Process,
            _ => Thing::Atom,
        }
    }

    fn procedure(machine: &'m Machine, value: Value, closure: Value) -> Thing<'m> {
        if !closure.is_closure() || !is_users(machine.code.block_of(&machine.heap, closure)) {
            return Thing::Atom;
        }
        let name = machine.code.procedure_name(&machine.heap, closure);
        let versions = name.map_or(&[][..], |name| machine.top.versions(&machine.top_context(), name));
        let is_source = |version: &&Version| {
            version.definition().and_then(|definition| definition.instance(machine.dialect)) == Some(value)
        };
        let unnamed = Thing::Closure { closure, is_macro: value != closure };
        versions.iter().rfind(is_source).map_or(unnamed, Thing::Definition)
    }
}

fn is_lambda_list(machine: &Machine, value: Value) -> bool {
    let is_lambda = |(head, text): (Value, Value)| {
        head == Value::symbol(Symbol::LAMBDA)
            && machine.heap.split(text).is_some_and(|(_, body)| body.is_pair())
    };
    machine.dialect.has(Features::OPEN_LAMBDA) && machine.heap.split(value).is_some_and(is_lambda)
}
