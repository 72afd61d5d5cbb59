//! The text of a value that has no parts to show.

use super::{Names, Style};
use crate::heap::{Heap, Kind, Value, WORD};
use crate::syntax::{LetterCase, Notation, spell, spell_readably};
use crate::syntax::{spell_character, spell_for_femto, spell_string};

/// A number or string this many times longer than the room for it is described, not converted and cut.
const EXCESS: usize = 128;

pub fn text(heap: &Heap, names: &dyn Names, value: Value, style: &Style) -> String {
    if let Some(n) = value.as_fixnum() {
        n.to_string()
    } else if let Some(symbol) = value.as_symbol() {
        name(heap.symbols.name(symbol), style)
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
    } else if let Some(kind) = heap.kind(value) {
        object(heap, value, kind, style)
    } else {
        marker(value, style.case).to_owned()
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

fn marker(value: Value, case: LetterCase) -> &'static str {
    match (value, case) {
        (Value::NIL, LetterCase::Upper) => "NIL",
        (Value::NIL, LetterCase::Lower) => "()",
        (Value::TRUE, _) => "t",
        (Value::FALSE, _) => "f",
        (Value::TOP_LEVEL, _) => "#<environment>",
        _ => "#<unassigned>",
    }
}

fn object(heap: &Heap, value: Value, kind: Kind, style: &Style) -> String {
    let bytes = |value: Value| if value.is_object() { heap.header(value).length() * WORD } else { WORD };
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
        Kind::Integer | Kind::Ratio | Kind::Float => {
            heap.as_number(value).map(|n| n.to_string()).unwrap_or_default()
        }
        Kind::Process => format!("#<process {}>", heap.header(value).detail()),
        Kind::Frame | Kind::Alias => "#<environment>".to_owned(),
        Kind::Continuation | Kind::Pending => "#<continuation>".to_owned(),
        Kind::Promise => "#<promise>".to_owned(),
        Kind::Macro => "#<macro>".to_owned(),
        Kind::Vector => "#<vector>".to_owned(),
    }
}
