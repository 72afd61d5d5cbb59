//! What a value is to a reader, and what its parts are.

use super::primitives::primitive_around;
use crate::dialect::Features;
use crate::heap::layout::{CONTENTS, FIELD_NAMES, closure, instance, procedure, reference, thunk};
use crate::heap::{Heap, Kind, Sort, Symbol, Value};
use crate::library::library_name;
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
    /// A vector, or a record, which has [`field_names`] too.
    Vector,
    /// A suspension or a promise that has no value yet, with the suspension.
    Delayed(Value),
    /// A suspension or a promise that has been forced, with its value.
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
        if !closure.is_closure() || !machine.code.block_of(&machine.heap, closure).is_users() {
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

/// The names of a record's fields. A vector has none.
pub fn field_names(heap: &Heap, value: Value) -> Option<impl Iterator<Item = Value>> {
    let is_record = heap.sort(value) == Some(Sort::Instance);
    is_record.then(|| heap.elements(heap.field(heap.field(value, instance::TYPE), FIELD_NAMES)))
}

/// Whether it is a record type's constructor, predicate, accessor or modifier, under the name that it was made with.
pub fn is_operation(heap: &Heap, name: Symbol, value: Value) -> bool {
    heap.sort(value) == Some(Sort::Procedure)
        && heap
            .field(value, procedure::NAME)
            .as_symbol()
            .is_some_and(|own| heap.symbols.written(own) == heap.symbols.written(name))
        && heap.fields(value).any(|part| heap.sort(part) == Some(Sort::Type))
}

/// Whether a top-level value is how the library of that name is kept.
pub fn is_library(heap: &Heap, name: Symbol, value: Value) -> bool {
    let heading = heap.split(value).and_then(|(text, _)| heap.elements(text).nth(1));
    heading
        .and_then(|heading| library_name(heap, heading).ok())
        .is_some_and(|own| own == heap.symbols.name(name))
}

/// Whether a top-level value only says that a name is imported, with no change to how it is spelled.
pub fn is_plain_import(heap: &Heap, name: Symbol, value: Value) -> bool {
    heap.sort(value) == Some(Sort::Synonym)
        && heap.field(value, 1).as_symbol().is_some_and(|own| heap.symbols.written(own) == name)
}

/// The name of the primitive that made a suspension of the library's, whose own text would mean nothing to a reader.
pub fn maker_of(machine: &Machine, suspension: Value) -> Option<&str> {
    let name = primitive_around(machine, machine.heap.field(suspension, thunk::ENVIRONMENT))?;
    Some(machine.heap.symbols.name(name).trim_start_matches('%'))
}

/// Whether it is a pair, a vector or a record, whose parts a program can change.
pub fn is_data(heap: &Heap, value: Value) -> bool {
    value.is_pair() || heap.is(value, Kind::Vector) || heap.sort(value) == Some(Sort::Instance)
}

/// The objects that a value keeps alive. Those of a hash table are its keys and values.
pub fn parts(heap: &Heap, value: Value) -> impl Iterator<Item = Value> {
    let entries = (heap.sort(value) == Some(Sort::Table)).then(|| heap.table_entries(value));
    let fields = entries.is_none().then(|| heap.fields(value));
    entries
        .into_iter()
        .flatten()
        .flatten()
        .chain(fields.into_iter().flatten())
        .map(|part| heap.peek(part))
        .filter(|part| part.is_in_heap())
}

/// What to call an object of the heap.
pub fn noun(heap: &Heap, object: Value) -> &'static str {
    match heap.kind(object) {
        Some(Kind::Frame | Kind::Alias) => "frame",
        Some(Kind::Vector) => "vector",
        _ if heap.sort(object) == Some(Sort::Table) => "hash table",
        _ if heap.sort(object) == Some(Sort::Procedure) => "procedure",
        Some(Kind::Record) => "record",
        Some(Kind::Promise) => "promise",
        Some(Kind::Macro) => "macro",
        Some(Kind::Continuation) => "continuation",
        Some(Kind::Process) => "process",
        Some(_) => "waiting call",
        None if object.is_pair() => "pair",
        None if object.is_thunk() => "suspension",
        None => "closure",
    }
}

fn is_lambda_list(machine: &Machine, value: Value) -> bool {
    let is_lambda = |(head, text): (Value, Value)| {
        head == Value::symbol(Symbol::LAMBDA)
            && machine.heap.split(text).is_some_and(|(_, body)| body.is_pair())
    };
    machine.dialect.has(Features::OPEN_LAMBDA) && machine.heap.split(value).is_some_and(is_lambda)
}
