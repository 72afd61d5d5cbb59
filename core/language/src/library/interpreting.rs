//! What `interpreter/supplies.scm` cannot say in Lisp.

use super::Builtin;
use super::declare::{Primitive, rust};
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Sort, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    // A type whose records print without their fields, as a procedure does.
    rust("%OPAQUE-TYPE", "name fields", "", |call| {
        Ok(call.heap.record(Sort::Type, [call.arguments[0], call.arguments[1], Value::TRUE]))
    }),
    // A pair with the car of a pair of the program's text, which is still known to stand at that place in the cell.
    rust("%RELINK", "pair cdr", "", |call| {
        let pair = call.typed(0, "a pair", |x| x.is_pair().then_some(x))?;
        Ok(call.heap.source_pair(call.heap.field(pair, CAR), call.arguments[1], call.heap.origin(pair)))
    }),
    // Exchanges the fields of a pair, and forces neither.
    rust("%SWAP!", "pair", "", |call| {
        let pair = call.arguments[0];
        let [car, cdr] = [CAR, CDR].map(|field| call.heap.field(pair, field));
        call.heap.set_field(pair, CAR, cdr);
        call.heap.set_field(pair, CDR, car);
        Ok(pair)
    }),
    // A symbol, which `#t` and `#f` are not, even in a dialect that takes them for T and NIL.
    rust("%NAME?", "x", "", |call| Ok(Value::truth(call.arguments[0].as_symbol().is_some()))),
    rust("%UNINTERNED", "name", "", |call| {
        let name = call.text(0)?.to_uppercase();
        Ok(Value::symbol(call.heap.symbols.uninterned(&name)))
    }),
    rust("%QUIET?", "f", "", |call| Ok(Value::truth(Builtin::of(call.arguments[0]).is_some_and(|f| f.is_quiet)))),
    rust("%QUIETLY", "x", "", |call| Ok(call.arguments[0])).quiet(),
    rust("%UNSPECIFIED", "", "", |_| Ok(Value::UNSPECIFIED)),
    // The parts are strings, which stand as they are, and lists of one value, which is shown.
    rust("%COMPLAIN", "kind part ...", "", |call| {
        use FaultKind::*;
        let kinds = [UnboundName, Unassigned, NotAProcedure, ArgumentCount, NoTrueClause, NotInDialect, BadForm, ConstantAssigned, CircularDefinition, FileError];
        let name = call.text(0)?;
        let kind = kinds.into_iter().find(|kind| format!("{kind:?}") == name).unwrap_or(Error);
        let part = |&part| call.heap.as_string(part).unwrap_or_else(|| call.shown(call.heap.car(part)));
        Err(Fault::new(kind, call.arguments[1..].iter().map(part).collect::<String>()).explained_if(true).into())
    }),
];
