//! What a value is drawn as.

use super::is_users;
use crate::dialect::Features;
use crate::heap::layout::{CONTENTS, closure, reference};
use crate::heap::{Kind, Sort, Symbol, Value};
use crate::machine::Machine;
use crate::print::Names;
use crate::toplevel::Version;

#[derive(Clone, Copy)]
pub enum Class<'m> {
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
    /// Or a record.
    Vector,
    Delayed(Value),
    Forced(Value),
    Environment,
    /// A variable, with its frame unless it is a top-level one.
    Reference(Symbol, Value),
    TopLevel,
    Continuation,
    Process,
}

impl<'m> Class<'m> {
    pub fn of(machine: &'m Machine, value: Value) -> Class<'m> {
        let heap = &machine.heap;
        let suspension = |held: Value| match heap.peek(held) {
            delayed if delayed.is_thunk() => Class::Delayed(delayed),
            value => Class::Forced(value),
        };
        match heap.kind(value) {
            _ if value.is_closure() => Class::procedure(machine, value, value),
            _ if value.is_thunk() => suspension(value),
            _ if is_lambda_list(machine, value) => Class::LambdaList,
            _ if value.is_pair() => Class::Pair,
            _ if value == Value::TOP_LEVEL => Class::TopLevel,
            Some(Kind::Macro) => Class::procedure(machine, value, heap.field(value, CONTENTS)),
            Some(Kind::Promise) => suspension(heap.field(value, CONTENTS)),
            Some(Kind::Vector) => Class::Vector,
            _ if heap.sort(value) == Some(Sort::Instance) => Class::Vector,
            _ if heap.sort(value) == Some(Sort::Reference) => {
                match heap.field(value, reference::NAME).as_symbol() {
                    Some(name) => Class::Reference(name, heap.field(value, reference::FRAME)),
                    None => Class::Atom,
                }
            }
            Some(Kind::Frame) => Class::Environment,
            Some(Kind::Continuation) => Class::Continuation,
            Some(Kind::Process) => Class::Process,
            _ => Class::Atom,
        }
    }

    fn procedure(machine: &'m Machine, value: Value, closure: Value) -> Class<'m> {
        if !closure.is_closure() || !is_users(machine.code.block_of(&machine.heap, closure)) {
            return Class::Atom;
        }
        let name = machine.code.procedure_name(&machine.heap, closure);
        let versions = name.map_or(&[][..], |name| machine.top.versions(&machine.top_context(), name));
        let is_source = |version: &&Version| {
            version.definition().and_then(|definition| definition.instance(machine.dialect)) == Some(value)
                && with_copies(machine, version).is_none()
        };
        let unnamed = Class::Closure { closure, is_macro: value != closure };
        versions.iter().rfind(is_source).map_or(unnamed, Class::Definition)
    }
}

/// What a definition has become, if that holds copies of variables. It is then drawn as any closure is.
pub fn with_copies(machine: &Machine, version: &Version) -> Option<Value> {
    let instance = version.definition()?.instance(machine.dialect)?;
    (instance.is_closure() && machine.heap.field(instance, closure::ENVIRONMENT).is_object())
        .then_some(instance)
}

fn is_lambda_list(machine: &Machine, value: Value) -> bool {
    let is_lambda = |(head, text): (Value, Value)| {
        head == Value::symbol(Symbol::LAMBDA)
            && machine.heap.split(text).is_some_and(|(_, body)| body.is_pair())
    };
    machine.dialect.has(Features::OPEN_LAMBDA) && machine.heap.split(value).is_some_and(is_lambda)
}
