//! What the reader made, into the heap and out of it.

use super::{Heap, Kind, Origin, Value};
use crate::syntax::{Datum, DatumKind, Span};

impl Heap {
    /// Copies a datum into the heap. Each pair remembers where its car was written.
    pub fn load(&mut self, datum: &Datum) -> Value {
        match &datum.kind {
            DatumKind::Symbol(name) => Value::symbol(self.symbols.intern(name)),
            DatumKind::True => Value::T,
            DatumKind::Number(number) => self.number(number),
            DatumKind::String(text) => self.string(text),
            DatumKind::Character(c) => Value::character(*c),
            DatumKind::List(items) => self.load_list(items, Value::NIL),
            DatumKind::Dotted(items, tail) => {
                let tail = self.load(tail);
                self.load_list(items, tail)
            }
            DatumKind::Vector(items) => {
                let elements: Vec<_> = items.iter().map(|item| self.load(item)).collect();
                self.object(Kind::Vector, 0, elements)
            }
        }
    }

    fn load_list(&mut self, items: &[Datum], tail: Value) -> Value {
        items.iter().rev().fold(tail, |rest, item| {
            let car = self.load(item);
            let pair = self.source_pair(
                car,
                rest,
                Origin { span: item.span, is_literal: item.is_false || item.kind == DatumKind::True },
            );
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
        } else if let Some(c) = value.as_character() {
            DatumKind::Character(c)
        } else if value.is_nil() || value.is_pair() {
            let (mut items, mut rest) = (Vec::new(), value);
            while let Some((car, cdr)) = self.split(rest) {
                let Origin { span, is_literal } = self.origin(rest);
                let kind = self.unload(car, depth.checked_sub(1)?, budget)?.kind;
                items.push(Datum {
                    kind: if is_literal && car == Value::T { DatumKind::True } else { kind },
                    span,
                    is_false: is_literal && car.is_nil(),
                });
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
