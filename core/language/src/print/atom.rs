//! The text of a value that has no parts to show.

use super::{Interrupted, Names, Style};
use crate::base::wording::counted;
use crate::heap::{Heap, Kind, Sort, Value};
use crate::syntax::spell_bytes;
use crate::syntax::{LetterCase, Notation, spell, spell_readably};
use crate::syntax::{spell_character, spell_for_femto, spell_string};

/// A number or string this many times longer than the room for it is described, not converted and cut.
const EXCESS: usize = 128;

pub fn text(heap: &Heap, names: &dyn Names, value: Value, style: &Style, interrupted: Interrupted) -> String {
    let marked = value.as_symbol().filter(|_| style.has_subscripts);
    let suffix = || marked.map(|name| heap.symbols.suffix(name)).unwrap_or_default();
    if let Some(n) = value.as_fixnum() {
        n.to_string()
    } else if style.notation == Notation::Racket
        && let Some(text) = super::racket::atom(heap, names, value, style)
    {
        text + &suffix()
    } else if let Some(symbol) = value.as_symbol() {
        name(heap.symbols.name(symbol), style) + &suffix()
    } else if let Some(c) = value.as_character() {
        if style.readable { spell_character(c) } else { c.to_string() }
    } else if let Some(primitive) = names.primitive_name(value) {
        format!("#<primitive {}>", name(primitive, style))
    } else if let Some(symbol) = value.as_type() {
        format!("#<type {}>", name(heap.symbols.name(symbol), style))
    } else if value.is_closure() {
        match names.procedure_name(heap, value) {
            Some(symbol) => format!("#<procedure {}>", name(heap.symbols.name(symbol), style)),
            None => "#<procedure>".to_owned(),
        }
    } else if let Some(sort) = heap.sort(value) {
        record(heap, names, value, sort, style)
    } else if let Some(kind) = heap.kind(value) {
        object(heap, value, kind, style, interrupted)
    } else {
        marker(value, style).to_owned()
    }
}

fn name(name: &str, style: &Style) -> String {
    let name =
        name.char_indices().nth(style.max_bytes.saturating_add(1)).map_or(name, |(end, _)| &name[..end]);
    match (style.notation, style.readable) {
        (Notation::Femto, readable) => spell_for_femto(name, readable),
        (_, true) => spell_readably(name, style.case),
        (_, false) => spell(name, style.case),
    }
}

/// The name of a record's type, without the angle brackets that such names often have.
pub fn type_name(heap: &Heap, record_type: Value, style: &Style) -> String {
    let symbol = heap.field(record_type, 1).as_symbol();
    name(without_angles(symbol.map_or("", |symbol| heap.symbols.name(symbol))), style)
}

pub fn without_angles(name: &str) -> &str {
    name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(name)
}

fn record(heap: &Heap, names: &dyn Names, value: Value, sort: Sort, style: &Style) -> String {
    let part = |field| brief_part(heap, names, heap.field(value, field), style);
    match sort {
        Sort::Instance if heap.is_opaque(value) => {
            format!("#<{}>", type_name(heap, heap.field(value, 1), style).to_lowercase())
        }
        Sort::Instance => format!("#<{}>", type_name(heap, heap.field(value, 1), style)),
        Sort::Type => format!("#<record-type {}>", type_name(heap, value, style)),
        Sort::Procedure if heap.field(value, 1) == Value::FALSE => "#<procedure>".to_owned(),
        Sort::Procedure => format!("#<procedure {}>", part(1)),
        Sort::Values => format!("#<{}>", counted(heap.header(value).length(), "value")),
        Sort::Error => format!("#<error {}>", part(1)),
        Sort::Port => "#<port>".to_owned(),
        Sort::Table => "#<hash-table>".to_owned(),
        Sort::Environment => "#<environment>".to_owned(),
        Sort::Rules => "#<macro>".to_owned(),
        Sort::Closed => "#<syntactic-closure>".to_owned(),
        Sort::Reference => format!("#<variable {}>", part(1)),
        Sort::Failure => "#<failure>".to_owned(),
        Sort::Synonym => format!("#<import of {}>", part(1)),
    }
}

/// A name or a message inside a record. Anything else could hold the record itself.
fn brief_part(heap: &Heap, names: &dyn Names, part: Value, style: &Style) -> String {
    let is_plain = !part.is_in_heap() || heap.is(part, Kind::String);
    if is_plain {
        text(heap, names, part, &Style { readable: true, ..*style }, &mut || false)
    } else {
        "...".to_owned()
    }
}

fn marker(value: Value, style: &Style) -> &'static str {
    match (value, style.case) {
        (Value::TRUE, _) if style.notation.is_scheme() => "#t",
        (Value::FALSE, _) if style.notation.is_scheme() => "#f",
        (Value::UNSPECIFIED, _) => "#<unspecified>",
        (Value::END_OF_FILE, _) => "#<eof>",
        (Value::DEFAULT, _) => "#!default",
        (Value::NIL, LetterCase::Upper) => "NIL",
        (Value::NIL, _) => "()",
        (Value::TRUE, _) => "t",
        (Value::FALSE, _) => "f",
        (Value::TOP_LEVEL, _) => "#<environment>",
        _ => "#<unassigned>",
    }
}

fn object(heap: &Heap, value: Value, kind: Kind, style: &Style, interrupted: Interrupted) -> String {
    let bytes = |value: Value| heap.bulk(value);
    let is_excessive = |value: Value| bytes(value) / EXCESS > style.max_bytes;
    match kind {
        Kind::String if is_excessive(value) => format!("#<string of about {} bytes>", bytes(value)),
        Kind::String => {
            let text = heap.as_string(value).unwrap_or_default();
            if style.readable { spell_string(&text) } else { text }
        }
        Kind::Integer if is_excessive(value) => {
            format!("#<integer of about {:.0} digits>", bytes(value) as f64 * 256_f64.log10())
        }
        Kind::Ratio if heap.fields(value).any(is_excessive) => "#<ratio of long integers>".to_owned(),
        Kind::Complex if is_excessive(value) => "#<complex number of long integers>".to_owned(),
        Kind::Bytes if bytes(value) > style.max_bytes.max(EXCESS) => {
            format!("#<bytevector of {} bytes>", bytes(value))
        }
        Kind::Bytes => spell_bytes(heap.contents(value)),
        Kind::Record => "#<record>".to_owned(),
        Kind::Integer | Kind::Ratio | Kind::Float | Kind::Complex => {
            heap.as_number(value).map(|n| n.spelled(10, interrupted)).unwrap_or_default()
        }
        Kind::Process => format!("#<process {}>", heap.header(value).detail()),
        Kind::Frame | Kind::Alias => "#<environment>".to_owned(),
        Kind::Continuation | Kind::Pending => "#<continuation>".to_owned(),
        Kind::Promise => "#<promise>".to_owned(),
        Kind::Macro => "#<macro>".to_owned(),
        Kind::Vector => "#<vector>".to_owned(),
    }
}
