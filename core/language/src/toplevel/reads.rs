//! Which definitions a running form really reads.
//!
//! The inner loop takes no part in this. When a form or a value's computation starts, the slots are emptied. So
//! the first read of each name is a miss, and the miss is noted here.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Meaning, Recipe, Stamp, TopLevel};
use crate::dialect::TopLevel as Rule;
use crate::heap::{Collector, Symbol, Value};
use crate::syntax::Span;

/// Only `EVAL` can nest one definition in another. Past this depth, the outer one is charged with the reads.
const MOST_NESTED: usize = 64;

/// Each name that was read, with what it meant then.
pub type Reads = FxHashMap<Symbol, Stamp>;

/// The computing of one value.
#[derive(Clone)]
pub struct Computation {
    name: Symbol,
    pub reads: Reads,
    /// Only the whole form could compute it again.
    pub is_joint: bool,
}

/// What is known of the running top-level form.
#[derive(Clone, Default)]
struct Form {
    whole: Option<Recipe>,
    /// What it has read so far, but for the values that are still being computed.
    outside: Reads,
    /// Those values, innermost last.
    open: Vec<Computation>,
    has_begun_value: bool,
    /// What the compiler read for the part of it that is running.
    compiled_in: Reads,
    /// If it is the use of a macro, what was read in expanding that.
    expanded: Option<Reads>,
}

#[derive(Clone, Default)]
pub struct Reading {
    form: Form,
    /// The place of the joint recipe that is being run again.
    pub renewing: Option<Span>,
    /// Values that are about to be defined again, and so must not be read yet.
    pub pending: FxHashSet<Symbol>,
    /// The first of those that the form has tried to read.
    pub awaited: Option<Symbol>,
}

impl Reading {
    pub fn is_in_definition(&self) -> bool {
        !self.form.open.is_empty()
    }

    /// Returns whether the read is news.
    fn note(&mut self, name: Symbol, stamp: Stamp) -> bool {
        let Form { open, outside, .. } = &mut self.form;
        let reads = open.last_mut().map_or(outside, |value| &mut value.reads);
        !reads.contains_key(&name) && reads.insert(name, stamp).is_none()
    }

    /// All that the form has read so far.
    pub fn so_far(&self) -> impl Iterator<Item = Symbol> {
        self.form.open.iter().flat_map(|value| value.reads.keys()).chain(self.form.outside.keys()).copied()
    }

    /// Whether the value that is being computed has read the name, or else the form.
    pub fn has_read(&self, name: Symbol) -> bool {
        self.form.open.last().map_or(&self.form.outside, |value| &value.reads).contains_key(&name)
    }

    /// A part of the form has been compiled, for which these names have been noted as read.
    pub fn note_compiled(&mut self, names: &[Symbol]) {
        let Form { open, outside, compiled_in, .. } = &mut self.form;
        if open.is_empty() {
            *compiled_in = names.iter().filter_map(|name| Some((*name, *outside.get(name)?))).collect();
        }
    }

    /// A macro has been expanded outside any procedure. Until it computes a value, a form that is the use of a
    /// macro is taken to have been expanding.
    pub fn note_expanded(&mut self) {
        if let Form { expanded: Some(expanded), outside, has_begun_value: false, .. } = &mut self.form {
            expanded.clone_from(outside);
        }
    }

    /// Ends the computing of a name's value. `None` if a continuation has jumped into it.
    pub fn close(&mut self, name: Symbol) -> Option<Computation> {
        let depth = self.form.open.iter().rposition(|open| open.name == name)?;
        let closed = self.form.open.drain(depth..).rev().reduce(|inner, mut outer| {
            inner.reads.into_iter().for_each(|(name, stamp)| _ = outer.reads.entry(name).or_insert(stamp));
            outer
        })?;
        closed.reads.iter().for_each(|(&name, &stamp)| _ = self.note(name, stamp));
        Some(closed)
    }

    pub fn outside(&self) -> &Reads {
        &self.form.outside
    }

    pub fn whole_form(&self) -> Option<Recipe> {
        self.form.whole
    }

    /// Nothing runs during a collection that follows names, so that one keeps none of this.
    pub(super) fn keep_roots(&mut self, collector: &mut Collector) {
        if collector.names.is_some() {
            *self = Reading::default();
        }
        let Form { whole, outside, open, .. } = &mut self.form;
        collector.keep_all(whole.as_mut().map(|recipe| &mut recipe.form));
        let reads = open.iter().flat_map(|value| value.reads.keys()).chain(outside.keys());
        reads.for_each(|&name| collector.keep_symbol(name));
    }
}

impl TopLevel {
    pub fn begin_form(&mut self, form: Value, span: Span, is_macro_use: bool) {
        self.empty_filled_slots();
        let whole = Some(Recipe { form, span, is_joint: true });
        self.reading.form = Form { whole, expanded: is_macro_use.then(Reads::default), ..Form::default() };
        self.reading.awaited = None;
        self.ledger.just_changed.clear();
    }

    /// `is_ready` says that the form has computed the value already, along with others.
    pub fn begin_value(&mut self, name: Symbol, is_ready: bool) {
        self.empty_filled_slots();
        // A macro's expansion is kept only while this count stands. So expanders run again, and their reads are seen.
        self.versions_made += 1;
        let Form { outside, open, has_begun_value, compiled_in, expanded, .. } = &mut self.reading.form;
        let mut value = Computation { name, reads: Reads::default(), is_joint: false };
        if open.is_empty() {
            value.is_joint = is_ready || expanded.is_some();
            value.reads.extend(expanded.iter().flatten().filter(|(read, _)| **read != name));
            value.reads.extend(if is_ready { &*outside } else { &*compiled_in });
        }
        *has_begun_value = true;
        if open.len() < MOST_NESTED {
            open.push(value);
        }
    }

    /// Notes that code in a context has looked a name up, while the form ran in `current`. Returns the stamp that it
    /// read, if the read counts.
    pub fn note_read(&mut self, context: &Context, name: Symbol, current: Rule) -> Option<Stamp> {
        if context.is_library || !context.shares_top_level() {
            return None;
        }
        let version = self.resolve(context, name);
        let stamp = version.map_or(Stamp::NONE, |version| version.stamp_now());
        let has_parts =
            version.is_some_and(|it| matches!(it.meaning, Meaning::Value(value) if value.is_in_heap()));
        let is_frozen = context.dialect.top_level == Rule::Frozen;
        let frozen_to =
            version.filter(|it| is_frozen && self.ghosts.earlier_maker(it).is_some()).map(|it| it.number);
        // A reactive top level keeps its values up to date itself, whichever cell is running.
        if self.reading.pending.is_empty() {
            let is_settled = is_frozen || context.dialect.is_reactive && self.reading.is_in_definition();
            let is_own = self.ghosts.made.contains(&name);
            if frozen_to.is_some() || !is_frozen && !is_own {
                let first = self.ghosts.read.entry((name, frozen_to)).or_default();
                *first = first.or((!is_settled).then_some(stamp));
            } else if context.dialect.is_reactive && !is_settled {
                self.ghosts.read_back.insert(name);
            }
        }
        // What frozen code sees never changes, unless the whole form is later read under another rule.
        if is_frozen && current != Rule::Frozen {
            return None;
        }
        // The form may go on to force a suspension in this value, and what that reads must be seen anew.
        if self.reading.note(name, stamp) && has_parts {
            self.empty_filled_slots();
        }
        if self.reading.pending.contains(&name) && !self.is_asking_after_its_own(name) {
            self.reading.awaited.get_or_insert(name);
        }
        Some(stamp)
    }

    /// A form may look at a name that it goes on to define, as to see whether it is bound.
    fn is_asking_after_its_own(&self, name: Symbol) -> bool {
        !self.reading.is_in_definition()
            && self.ledger.recipe(name).is_some_and(|recipe| Some(recipe.span) == self.reading.renewing)
    }

    pub(super) fn empty_filled_slots(&mut self) {
        for number in self.filled.drain(..) {
            let slot = &mut self.slots[number.index()];
            (slot.is_listed, slot.fallback) = (false, Value::ABSENT);
            self.slot_values[number.index()] = Value::ABSENT;
        }
    }
}
