//! Sums up a definition, so that a later one can be told from it after its text has been collected.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashSet;

use crate::code::Op;
use crate::dialect::Features;
use crate::heap::layout::closure::ENVIRONMENT;
use crate::heap::{Kind, Sort, Value};
use crate::machine::Machine;
use crate::toplevel::{Context, Fingerprint, Meaning, Takes};

/// Past this many parts of a form, one that is met twice is looked at once. A form that a program made may be circular.
const FEW_PARTS: usize = 4096;

/// The most parts of a value that are summed up whenever it is defined. A larger one is compared with the last
/// only if the same text defines it again, and one larger still is then taken to have changed.
const SMALL: usize = 64;
const MOST_COMPARED: usize = 250_000;

/// The bytes of the longest string, name or number in a value that counts as small.
const LONGEST_ATOM: usize = 4096;

impl Machine {
    /// For the definition that the current instruction is making.
    pub(in crate::machine) fn fingerprint(&self, context: &Context, meaning: &Meaning) -> Fingerprint {
        let (form, mentions, takes) = match (meaning, self.code.ops[self.stack.pc]) {
            (Meaning::Form(definition), _) => (definition.form, &*definition.mentions, definition.takes),
            (_, Op::Define { form, .. }) => (form, &[][..], Takes::Values),
            _ => (self.code.block(self.stack.pc).form, &[][..], Takes::Values),
        };
        let mut hasher = DefaultHasher::new();
        takes.hash(&mut hasher);
        self.parts(form).for_each(|part| self.hash_part(part, &mut hasher));
        let text = hasher.finish();
        for &name in mentions {
            self.top.resolve(context, name).map(|seen| seen.fingerprint.with_dependencies).hash(&mut hasher);
        }
        Fingerprint { text, with_dependencies: hasher.finish() }
    }

    /// The hash of a form's text, in a dialect whose macros need it to name what they define.
    pub fn hash_of_text(&self, form: Value) -> u64 {
        let mut hasher = DefaultHasher::new();
        if self.dialect.has(Features::HYGIENE) {
            self.parts(form).for_each(|part| self.hash_part(part, &mut hasher));
        }
        hasher.finish()
    }

    /// Sums up a value that is a little plain data.
    pub(in crate::machine) fn digest_if_small(&self, value: Value) -> Option<u64> {
        let (heap, mut hasher) = (&self.heap, DefaultHasher::new());
        let is_plain = |part: Value| match (heap.kind(part), part.as_symbol()) {
            (Some(Kind::Vector), _) => heap.fields(part).len() < SMALL,
            (Some(kind), _) => matches!(kind, Kind::Float | Kind::Integer | Kind::Ratio | Kind::String),
            (_, Some(symbol)) => heap.symbols.is_interned(symbol),
            _ => part.is_pair() || !part.is_in_heap(),
        };
        let mut waiting = vec![value];
        for _ in 0..SMALL {
            let Some(part) = waiting.pop().map(|part| heap.peek(part)) else { return Some(hasher.finish()) };
            (is_plain(part) && heap.bulk(part) <= LONGEST_ATOM).then(|| self.hash_part(part, &mut hasher))?;
            waiting.extend(heap.fields(part));
        }
        None
    }

    /// Whether two values that one text gave are the same but for their addresses. A suspension that was forced
    /// in only one of them is taken to agree if both were computed `from_the_same`.
    pub(in crate::machine) fn are_alike(&self, old: Value, new: Value, from_the_same: bool) -> bool {
        let (heap, mut waiting, mut met) = (&self.heap, vec![(old, new)], FxHashSet::default());
        let has_code = |value: Value| value.is_closure() || value.is_thunk();
        while let Some((a, b)) = waiting.pop().map(|(a, b)| (heap.peek(a), heap.peek(b))) {
            if a == b || heap.view().same_bits(a, b) || a.is_thunk() != b.is_thunk() && from_the_same {
                continue;
            }
            // Two of these are told apart by what they are, and not by what they hold.
            let is_unique = matches!(heap.sort(a), Some(Sort::Type | Sort::Port));
            if is_unique || met.len() + waiting.len() > MOST_COMPARED {
                return false;
            }
            if !met.insert((a, b)) {
                continue;
            }
            if has_code(a) && has_code(b) && a.is_closure() == b.is_closure() {
                let [ours, theirs] = [a, b].map(|holder| self.code.block_of(heap, holder));
                if ours.context.dialect != theirs.context.dialect {
                    return false;
                }
                waiting.extend([
                    (ours.form, theirs.form),
                    (heap.field(a, ENVIRONMENT), heap.field(b, ENVIRONMENT)),
                ]);
            } else if a.is_pair() && b.is_pair()
                || a.is_object() && b.is_object() && heap.header(a) == heap.header(b) && heap.bulk(a) == 0
                || heap.is(a, Kind::Ratio) && heap.is(b, Kind::Ratio)
            {
                waiting.extend(heap.fields(a).zip(heap.fields(b)).rev());
            } else {
                return false;
            }
        }
        true
    }

    /// A form and all that is in it, each part before its own parts.
    pub(in crate::machine) fn parts(&self, form: Value) -> impl Iterator<Item = Value> {
        let (mut waiting, mut count, mut met) = (vec![form], 0, FxHashSet::default());
        std::iter::from_fn(move || {
            let part = self.heap.peek(waiting.pop()?);
            count += 1;
            if part.is_in_heap()
                && (count > FEW_PARTS || self.heap.bulk(part) > LONGEST_ATOM)
                && !met.insert(part)
            {
                return Some(Value::ABSENT);
            }
            if part.is_pair()
                || matches!(self.heap.kind(part), Some(Kind::Vector | Kind::Ratio | Kind::Complex))
            {
                count += self.heap.fields(part).len();
                waiting.extend(self.heap.fields(part).rev());
            }
            Some(part)
        })
    }

    /// Nothing that a collection can change goes in: no address, and no symbol's number.
    fn hash_part(&self, part: Value, hasher: &mut DefaultHasher) {
        let heap = &self.heap;
        if let Some(symbol) = part.as_symbol() {
            // A macro makes new uninterned names each time that it runs, and the text is no different for that.
            let symbol = heap.symbols.written(symbol);
            heap.symbols.is_interned(symbol).then(|| heap.symbols.name(symbol)).hash(hasher);
        } else if part.is_object() {
            (heap.header(part).word(), heap.as_string(part), heap.as_bytes(part)).hash(hasher);
            (heap.as_integer(part), heap.as_float(part).map(f64::to_bits)).hash(hasher);
        } else if part.is_in_heap() {
            part.is_pair().hash(hasher);
        } else {
            part.hash(hasher);
        }
    }
}
