//! Sums up a definition, so that a later one can be told from it after its text has been collected.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Machine;
use crate::heap::{Kind, Value};
use crate::toplevel::{Context, Fingerprint, Meaning};

/// No more of a form is looked at. One that a program made may be circular.
const MOST_PARTS: usize = 50_000;

/// Of a longer string, name or number, only the size is looked at.
const LONGEST_ATOM: usize = 4096;

impl Machine {
    /// For the definition that the current instruction is making.
    pub(super) fn fingerprint(&self, context: &Context, meaning: &Meaning) -> Fingerprint {
        let (form, mentions) = match meaning {
            Meaning::Form(definition) => (definition.form, &*definition.mentions),
            _ => (self.running_expression(), &[][..]),
        };
        let mut hasher = DefaultHasher::new();
        meaning.is_macro().hash(&mut hasher);
        self.parts(form).for_each(|part| self.hash_part(part, &mut hasher));
        let text = hasher.finish();
        for &name in mentions {
            self.top.resolve(context, name).map(|seen| seen.fingerprint.with_dependencies).hash(&mut hasher);
        }
        Fingerprint { text, with_dependencies: hasher.finish() }
    }

    fn running_expression(&self) -> Value {
        let (block, span) = (self.code.block(self.pc), self.site().span);
        if block.span == span {
            return block.form;
        }
        let holder =
            self.parts(block.form).find(|&part| part.is_pair() && self.heap.origin(part).span == span);
        holder.map_or(block.form, |pair| self.heap.car(pair))
    }

    /// A form and all that is in it, each part before its own parts.
    fn parts(&self, form: Value) -> impl Iterator<Item = Value> {
        let mut waiting = vec![form];
        let next = move || {
            let part = self.heap.peek(waiting.pop()?);
            if part.is_pair()
                || matches!(self.heap.kind(part), Some(Kind::Vector | Kind::Ratio | Kind::Complex))
            {
                waiting.extend(self.heap.fields(part).take(MOST_PARTS.saturating_sub(waiting.len())).rev());
            }
            Some(part)
        };
        std::iter::from_fn(next).take(MOST_PARTS)
    }

    /// Nothing that a collection can change goes in: no address, and no symbol's number.
    fn hash_part(&self, part: Value, hasher: &mut DefaultHasher) {
        let heap = &self.heap;
        if heap.bulk(part) > LONGEST_ATOM {
            heap.bulk(part).hash(hasher);
        } else if let Some(symbol) = part.as_symbol() {
            // A macro makes new uninterned names each time that it runs, and the text is no different for that.
            let symbol = heap.symbols.written(symbol);
            let name = heap.symbols.name(symbol);
            (heap.symbols.find(name) == Some(symbol)).then_some(name).hash(hasher);
        } else if part.is_object() {
            heap.header(part).word().hash(hasher);
            (
                heap.as_string(part),
                heap.as_bytes(part),
                heap.as_integer(part),
                heap.as_float(part).map(f64::to_bits),
            )
                .hash(hasher);
        } else if part.is_in_heap() {
            part.is_pair().hash(hasher);
        } else {
            part.hash(hasher);
        }
    }
}
