//! A copy of a program's text with some of its atoms changed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::pair::{CAR, CDR};
use super::{Heap, Kind, Origin, Value};
use crate::number::Number;
use crate::syntax::Notation;

impl Heap {
    /// `change` is given each atom and how it was written. If it changes none, the text itself comes back. Otherwise
    /// the copy has the same origins, sharing and cycles.
    pub fn rewrite(
        &mut self,
        text: Value,
        mut change: impl FnMut(&mut Heap, Value, Origin) -> Value,
    ) -> Value {
        if !self.has_parts(text) {
            return change(self, text, Origin::default());
        }
        let (mut holders, mut seen, mut changes) = (vec![text], FxHashSet::from_iter([text]), Vec::new());
        let mut done = 0;
        while let Some(&holder) = holders.get(done) {
            for field in self.parts(holder) {
                let part = self.field(holder, field);
                if self.has_parts(part) {
                    holders.extend(seen.insert(part).then_some(part));
                } else {
                    let new = change(self, part, self.origin_of_part(holder, field));
                    changes.extend((new != part).then_some((holder, field, new)));
                }
            }
            done += 1;
        }
        if changes.is_empty() {
            return text;
        }
        let copies: FxHashMap<_, _> =
            holders.iter().map(|&holder| (holder, self.shallow_copy(holder))).collect();
        for (&holder, &copy) in &copies {
            for field in self.parts(holder) {
                let part = self.field(holder, field);
                self.set_field(copy, field, copies.get(&part).copied().unwrap_or(part));
            }
        }
        changes.into_iter().for_each(|(holder, field, new)| self.set_field(copies[&holder], field, new));
        copies[&text]
    }

    /// The text as it would have been read in a notation, whichever it was typed in.
    pub fn reread(&mut self, text: Value, notation: Notation) -> Value {
        let nil = Value::symbol(self.symbols.lasting("NIL"));
        self.rewrite(text, |heap, atom, origin| match (notation.is_scheme(), atom) {
            _ if !origin.is_disputed => atom,
            (true, Value::NIL) => nil,
            (false, _) if atom == nil => Value::NIL,
            (is_scheme, _) => match heap.as_number(atom) {
                Some(whole @ Number::Integer(_)) if is_scheme => heap.number(&whole.inexact()),
                Some(float @ Number::Float(_)) if !is_scheme => {
                    float.exact().map_or(atom, |whole| heap.number(&whole))
                }
                _ => atom,
            },
        })
    }

    /// The text as data: with each name that a macro or a library renamed as it was written.
    pub fn without_aliases(&mut self, text: Value) -> Value {
        self.rewrite(text, |heap, atom, _| {
            atom.as_symbol().map_or(atom, |name| Value::symbol(heap.symbols.written(name)))
        })
    }

    fn has_parts(&self, value: Value) -> bool {
        value.is_pair() || self.is(value, Kind::Vector)
    }

    fn parts(&self, holder: Value) -> std::ops::Range<usize> {
        if holder.is_pair() { CAR..CDR + 1 } else { 1..self.header(holder).length() + 1 }
    }

    fn origin_of_part(&self, holder: Value, field: usize) -> Origin {
        if field == CAR { self.origin(holder) } else { Origin::default() }
    }

    fn shallow_copy(&mut self, holder: Value) -> Value {
        if holder.is_pair() {
            return self.source_pair(Value::NIL, Value::NIL, self.origin(holder));
        }
        self.object(Kind::Vector, 0, std::iter::repeat_n(Value::NIL, self.header(holder).length()))
    }
}
