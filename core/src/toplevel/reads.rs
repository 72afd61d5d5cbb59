//! Which definitions a running form really reads.
//!
//! The inner loop takes no part in this. When a form or a value's computation starts, the slots are emptied. So
//! the first read of each name is a miss, and the miss is noted here.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Stamp, TopLevel};
use crate::dialect::TopLevel as Rule;
use crate::heap::{Symbol, Value};

/// Only `EVAL` can nest one definition in another. Past this depth, the outer one is charged with the reads.
const MOST_NESTED: usize = 64;

/// Each name that was read, with what it meant then.
pub type Reads = FxHashMap<Symbol, Stamp>;

#[derive(Clone, Default)]
pub struct Reading {
    /// What the form has read outside any definition.
    outside: Reads,
    /// The values that are being computed, innermost last.
    open: Vec<(Symbol, Reads)>,
    /// Values that are about to be defined again, and so must not be read yet.
    pub pending: FxHashSet<Symbol>,
    /// The first of those that the form has tried to read.
    pub awaited: Option<Symbol>,
}

impl Reading {
    pub fn is_in_definition(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn note(&mut self, name: Symbol, stamp: Stamp) {
        self.open.last_mut().map_or(&mut self.outside, |(_, reads)| reads).entry(name).or_insert(stamp);
    }

    /// What was read in computing a name's value. `None` if a continuation has jumped into the computation.
    pub fn close(&mut self, name: Symbol) -> Option<Reads> {
        let depth = self.open.iter().rposition(|(open, _)| *open == name)?;
        let mut reads = Reads::default();
        for (_, inner) in self.open.drain(depth..).rev() {
            reads.extend(inner);
        }
        reads.iter().for_each(|(&name, &stamp)| self.note(name, stamp));
        Some(reads)
    }

    pub fn outside(&self) -> &Reads {
        &self.outside
    }
}

impl TopLevel {
    pub fn begin_form(&mut self) {
        self.empty_filled_slots();
        (self.reading.outside, self.reading.open, self.reading.awaited) = Default::default();
        self.ledger.just_changed.clear();
    }

    pub fn begin_value(&mut self, name: Symbol) {
        self.empty_filled_slots();
        // A macro's expansion is kept only while this count stands. So expanders run again, and their reads are seen.
        self.versions_made += 1;
        if self.reading.open.len() < MOST_NESTED {
            self.reading.open.push((name, Reads::default()));
        }
    }

    /// Notes that code in a context has looked a name up, while the form ran in `current`.
    pub fn note_read(&mut self, context: &Context, name: Symbol, current: Rule) {
        if context.is_library || !context.shares_top_level() {
            return;
        }
        self.ghosts.note_read(name);
        // What frozen code sees never changes, unless the whole form is later read under another rule.
        if context.dialect.top_level == Rule::Frozen && current != Rule::Frozen {
            return;
        }
        let stamp = self.resolve(context, name).map_or(Stamp::NONE, |version| version.stamp_now());
        self.reading.note(name, stamp);
        if self.reading.pending.contains(&name) {
            self.reading.awaited.get_or_insert(name);
        }
    }

    pub(super) fn empty_filled_slots(&mut self) {
        for number in self.filled.drain(..) {
            let slot = &mut self.slots[number.index()];
            (slot.is_listed, slot.fallback) = (false, Value::ABSENT);
            self.slot_values[number.index()] = Value::ABSENT;
        }
    }
}
