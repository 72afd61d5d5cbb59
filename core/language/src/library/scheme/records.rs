//! Records. `DEFINE-RECORD-TYPE` expands into calls of these.

use rustc_hash::FxHashSet;

use crate::base::wording::counted;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::procedure::{NAME, PLACES, TYPE};
use crate::heap::layout::{FIELD_NAMES, instance};
use crate::heap::{Sort, Value};
use crate::library::declare::{Primitive, rust};
use crate::library::{Call, Intrinsic as I, Outcome, Quick, Stop};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    // The compiler takes this for a QUOTE that keeps aliases, so a field that a macro adds is not the user's of that name.
    rust("%IDENTIFIERS", "names", "", |call| Ok(call.arguments[0])).is(I::Identifiers),
    rust("%RECORD-TYPE", "name fields", "", |call| {
        let name_of = |field| call.heap.split(field).map_or(field, |(name, _)| name);
        let names: Vec<_> = call.plain_list(1).map(name_of).collect();
        let mut seen = FxHashSet::default();
        if let Some(&twice) = names.iter().find(|&&name| !seen.insert(name)) {
            return Err(Fault::new(FaultKind::BadForm, format!("This record type has two fields named {}.", call.shown(twice))).into());
        }
        // The names are part of the program's text, and so are none of its data to `%%collect`.
        let names = names.iter().rfold(Value::NIL, |rest, &name| call.heap.source_pair(name, rest, Default::default()));
        Ok(call.heap.record(Sort::Type, [call.arguments[0], names]))
    }),
    rust("%RECORD-CONSTRUCTOR", "type name fields", "", |call| {
        let all = call.heap.field(record_type(call)?, FIELD_NAMES);
        let fields = call.heap.elements(if call.arguments[2] == Value::FALSE { all } else { call.arguments[2] }).collect();
        procedure(call, I::Construct, fields)
    }),
    rust("%RECORD-PREDICATE", "type name", "", |call| procedure(call, I::IsInstance, Vec::new())),
    rust("%RECORD-ACCESSOR", "type name field", "", |call| procedure(call, I::Access, vec![call.arguments[2]])),
    rust("%RECORD-MODIFIER", "type name field", "", |call| procedure(call, I::Modify, vec![call.arguments[2]])),

    rust("%CONSTRUCT", "procedure x ...", "", construct).is(I::Construct).quick(Quick::Construct),
    rust("%INSTANCE?", "procedure x ...", "", |call| receiver(call, 1).map(|_| Value::truth(is_instance(call)))).is(I::IsInstance).quick(Quick::IsInstance),
    rust("%ACCESS", "procedure x ...", "", |call| place(call, 1).map(|place| call.heap.field(call.arguments[1], place)))
        .is(I::Access).quick(Quick::Access),
    rust("%MODIFY!", "procedure x ...", "", |call| {
        let place = place(call, 2)?;
        call.heap.set_field(call.arguments[1], place, call.arguments[2]);
        Ok(Value::UNSPECIFIED)
    }).is(I::Modify).quick(Quick::Modify).quiet(),
];

/// A constructor may have taken the name of its type, and so will do for that.
fn record_type(call: &Call) -> Result<Value, Box<Stop>> {
    let is_type = |x: &Value| call.heap.sort(*x) == Some(Sort::Type);
    call.typed(0, "a record type", |x| [x].into_iter().chain(call.heap.fields(x)).find(is_type))
}

fn procedure(call: &mut Call, work: I, fields: Vec<Value>) -> Outcome {
    let (record_type, name) = (record_type(call)?, call.arguments[1]);
    let place = |field| {
        let names = || call.heap.elements(call.heap.field(record_type, FIELD_NAMES));
        let written = |name: Value| name.as_symbol().map(|name| call.heap.symbols.written(name));
        let at = Value::as_index(field)
            .filter(|&at| at < names().count())
            .or_else(|| names().position(|known| known == field))
            .or_else(|| names().position(|known| written(known) == written(field)));
        let missing = || {
            format!(
                "{} names {}, which is not one of the record's fields.",
                call.shown(name),
                call.shown(field)
            )
        };
        at.map(|at| Value::count(instance::VALUES + at))
            .ok_or_else(|| Fault::new(FaultKind::BadForm, missing()))
    };
    let places = fields.into_iter().map(place).collect::<Result<Vec<_>, _>>()?;
    Ok(call.heap.record(Sort::Procedure, [name, work.builtin().value, record_type].into_iter().chain(places)))
}

/// The [`Sort::Procedure`] that has been called, if it was given this many arguments.
pub(super) fn receiver(call: &Call, count: usize) -> Result<Value, Box<Stop>> {
    let (procedure, got) = (call.arguments[0], call.arguments.len() - 1);
    if got == count {
        return Ok(procedure);
    }
    let name = Some(call.heap.field(procedure, NAME)).filter(|&name| name != Value::FALSE);
    let name = name.map_or("A parameter".to_owned(), |name| call.shown(name));
    Err(Fault::new(
        FaultKind::ArgumentCount,
        format!("{name} takes {}, but got {got}.", counted(count, "argument")),
    )
    .into())
}

fn construct(call: &mut Call) -> Outcome {
    let procedure = receiver(call, call.heap.header(call.arguments[0]).length() + 1 - PLACES)?;
    let record_type = call.heap.field(procedure, TYPE);
    let blanks = std::iter::repeat_n(
        Value::FALSE,
        call.heap.elements(call.heap.field(record_type, FIELD_NAMES)).count(),
    );
    let record = call.heap.record(Sort::Instance, [record_type].into_iter().chain(blanks));
    for (field, &value) in (PLACES..).zip(&call.arguments[1..]) {
        call.heap.set_field(record, call.heap.field(procedure, field).as_count(), value);
    }
    Ok(record)
}

fn is_instance(call: &Call) -> bool {
    call.heap.view().is_a(call.arguments[1], call.heap.field(call.arguments[0], TYPE))
}

/// Which field of its first argument an accessor or a modifier uses.
fn place(call: &Call, count: usize) -> Result<usize, Box<Stop>> {
    let procedure = receiver(call, count)?;
    if is_instance(call) {
        return Ok(call.heap.field(procedure, PLACES).as_count());
    }
    let wanted = call.heap.field(call.heap.field(procedure, TYPE), NAME);
    let [name, wanted, got] =
        [call.heap.field(procedure, NAME), wanted, call.arguments[1]].map(|part| call.shown(part));
    Err(Fault::new(
        FaultKind::WrongType,
        format!("{name} needs a record of the type {wanted}, but got {got}."),
    )
    .into())
}
