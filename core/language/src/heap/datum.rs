//! What the reader made, into the heap and out of it.

use rustc_hash::FxHashMap;

use super::{Heap, Kind, Origin, Value};
use crate::syntax::{Datum, DatumKind, Span};

/// The data that have been given labels, as in `#0=(a . #0#)`. What stands for each until it is whole is an empty pair
/// or vector, which is then filled in.
type Labels = FxHashMap<u32, Value>;

impl Heap {
    /// Copies a datum into the heap. Each pair remembers where its car was written.
    pub fn load(&mut self, datum: &Datum) -> Value {
        self.load_part(datum, &mut Labels::default())
    }

    fn load_part(&mut self, datum: &Datum, labels: &mut Labels) -> Value {
        match &datum.kind {
            DatumKind::Symbol(name) => Value::symbol(self.symbols.intern(name)),
            DatumKind::Boolean(truth) => Value::truth(*truth),
            DatumKind::Number(number) => self.number(number),
            DatumKind::String(text) => self.string(text),
            DatumKind::Bytes(bytes) => self.bytevector(bytes),
            DatumKind::Character(c) => Value::character(*c),
            DatumKind::List(items) => self.load_list(items, None, labels),
            DatumKind::Dotted(items, tail) => self.load_list(items, Some(tail), labels),
            DatumKind::Vector(items) => {
                let elements: Vec<_> = items.iter().map(|item| self.load_part(item, labels)).collect();
                match datum.table_opener() {
                    Some(opener) if elements[1..].iter().all(|entry| entry.is_pair()) => {
                        self.literal_table(opener == "#hash(", &elements[1..])
                    }
                    _ => self.object(Kind::Vector, 0, elements),
                }
            }
            DatumKind::Labelled(label, inner) => self.load_labelled(*label, inner, labels),
            DatumKind::Reference(label) => labels.get(label).copied().unwrap_or(Value::FALSE),
        }
    }

    fn load_labelled(&mut self, label: u32, datum: &Datum, labels: &mut Labels) -> Value {
        let (holder, fields) = match (&datum.kind, datum.elements()) {
            _ if datum.table_opener().is_some() => (self.load_part(datum, labels), 0..0),
            (DatumKind::Vector(_), items) => {
                (self.object(Kind::Vector, 0, vec![Value::NIL; items.len()]), 1..items.len() + 1)
            }
            (_, [first, ..]) => (self.source_pair(Value::NIL, Value::NIL, origin_of(first)), 0..2),
            _ => (self.load_part(datum, labels), 0..0),
        };
        labels.insert(label, holder);
        if !fields.is_empty() {
            let whole = self.load_part(datum, labels);
            fields.for_each(|field| self.set_field(holder, field, self.field(whole, field)));
        }
        holder
    }

    fn load_list(&mut self, items: &[Datum], tail: Option<&Datum>, labels: &mut Labels) -> Value {
        // A label comes before its references, so a list that has one must be loaded from the left.
        let is_labelled = |item: &&Datum| item.has_label;
        let early: Vec<_> =
            items.iter().filter(is_labelled).map(|item| self.load_part(item, labels)).collect();
        let mut early = early.into_iter();
        let tail = tail.map_or(Value::NIL, |tail| self.load_part(tail, labels));
        items.iter().rev().fold(tail, |rest, item| {
            let loaded = if item.has_label { early.next_back() } else { None };
            let car = loaded.unwrap_or_else(|| self.load_part(item, labels));
            let pair = self.source_pair(car, rest, origin_of(item));
            if let Some(log) = self.pair_log.as_mut().filter(|_| !item.span.is_nowhere()) {
                log.push(pair);
            }
            pair
        })
    }

    /// A value as a datum, if it is plain data with at most `budget` parts, nested at most `depth` deep.
    /// A long string, name or number counts as many parts.
    pub fn unload(&self, value: Value, depth: usize, budget: &mut usize) -> Option<Datum> {
        *budget = budget.checked_sub(1 + self.bulk(value) / 32)?;
        let kind = if let Some(symbol) = value.as_symbol() {
            DatumKind::Symbol(self.symbols.name(symbol).to_owned())
        } else if value.is_boolean() {
            DatumKind::Boolean(value == Value::TRUE)
        } else if let Some(bytes) = self.as_bytes(value) {
            DatumKind::Bytes(bytes.to_vec())
        } else if let Some(c) = value.as_character() {
            DatumKind::Character(c)
        } else if value.is_nil() || value.is_pair() {
            let (mut items, mut rest) = (Vec::new(), value);
            while let Some((car, cdr)) = self.split(rest) {
                let Origin { span, is_disputed } = self.origin(rest);
                let kind = self.unload(car, depth.checked_sub(1)?, budget)?.kind;
                items.push(Datum { kind, span, is_disputed, has_label: false });
                rest = cdr;
            }
            match rest {
                Value::NIL => DatumKind::List(items),
                tail => DatumKind::Dotted(items, Box::new(self.unload(tail, depth, budget)?)),
            }
        } else if self.is(value, Kind::Vector) {
            let elements =
                self.fields(value).map(|element| self.unload(element, depth.checked_sub(1)?, budget));
            DatumKind::Vector(elements.collect::<Option<_>>()?)
        } else if let Some(text) = self.as_string(value) {
            DatumKind::String(text)
        } else {
            DatumKind::Number(self.as_number(value)?)
        };
        Some(Datum::new(kind, Span::NOWHERE))
    }
}

fn origin_of(datum: &Datum) -> Origin {
    Origin { span: datum.span, is_disputed: datum.is_disputed }
}
