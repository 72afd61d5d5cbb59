//! The top level: the history of every definition, and what a name means in a dialect.
//!
//! Compiled code does not search the history. It names a *slot*, which caches the answer for one name in
//! one context. A slot that holds `ABSENT` sends the machine here to ask again.

mod changes;
mod ghosts;
mod keep;
mod ledger;
mod prune;
mod reads;
mod seal;
mod version;

pub use changes::{Change, Fingerprint};
pub use ghosts::{Fate, Ghosts, Maker};
pub use keep::Reach;
pub use ledger::{Ledger, Recipe, Renewal, Stale, Stamp};
pub use reads::{Reading, Reads};
use rustc_hash::{FxHashMap, FxHashSet};
pub use seal::Seal;
pub use version::{Context, Definition, Meaning, Takes, Version};

use crate::base::index::index;
use crate::dialect::TopLevel as Rule;
use crate::heap::{Symbol, Value};
use crate::syntax::Span;

index! {
    /// Which [`GlobalSlot`].
    GlobalIndex
}

/// All that one name has meant, oldest first.
#[derive(Clone)]
struct History {
    is_shared: bool,
    versions: Vec<Version>,
    slots: Vec<GlobalIndex>,
    /// Code that was written before this keeps the built-in form of the name, which a macro has since taken.
    built_in_before: u64,
}

/// The cached meaning of one name in one context.
#[derive(Clone, Copy)]
pub struct GlobalSlot {
    pub name: Symbol,
    pub context: Context,
    /// A caller may have bound the name, so the dynamic chain is searched first and the slot stays empty.
    pub is_shadowable: bool,
    /// The name's top-level value, for when the chain does not bind it; or `ABSENT`.
    pub fallback: Value,
    history: usize,
    /// It is among those that have been filled.
    is_listed: bool,
}

#[derive(Clone, Default)]
pub struct TopLevel {
    histories: Vec<History>,
    by_name: FxHashMap<(Symbol, bool), usize>,
    versions_made: u64,
    version_bytes: usize,
    slots: Vec<GlobalSlot>,
    slot_indices: FxHashMap<(Symbol, Context), GlobalIndex>,
    pub slot_values: Vec<Value>,
    /// Names that some code binds under dynamic scope. No other name needs a search of the chain.
    bound_dynamically: FxHashSet<Symbol>,
    /// By history.
    changes: FxHashMap<usize, Change>,
    /// The slots that have been filled since they were last all emptied.
    filled: Vec<GlobalIndex>,
    pub reading: Reading,
    pub ledger: Ledger,
    pub ghosts: Ghosts,
    /// The names in the namespaces of interpreters, and the proxies, which are no part of the notebook's top level.
    pub private: FxHashSet<Symbol>,
    /// It is `Some` on the private copy that a graded cell runs on.
    pub seal: Option<Seal>,
}

impl History {
    fn seen_from(&self, horizon: u64) -> Option<usize> {
        let earlier = self.versions.partition_point(|version| version.number < horizon);
        // A variable that assignment made has no place among the definitions, so all of them see it.
        earlier.checked_sub(1).or_else(|| self.versions.first()?.is_assigned_only.then_some(0))
    }
}

impl TopLevel {
    /// The number that the next version will get. Code with this horizon sees all that is defined now.
    pub fn now(&self) -> u64 {
        self.versions_made
    }

    fn history(&self, context: &Context, name: Symbol) -> Option<usize> {
        self.by_name.get(&(name, context.shares_top_level())).copied().filter(|_| !context.is_library)
    }

    fn open_history(&mut self, context: &Context, name: Symbol) -> usize {
        let is_shared = context.shares_top_level();
        *self.by_name.entry((name, is_shared)).or_insert_with(|| {
            // Most names have one version.
            self.histories.push(History {
                is_shared,
                versions: Vec::with_capacity(1),
                slots: Vec::new(),
                built_in_before: 0,
            });
            self.histories.len() - 1
        })
    }

    /// The versions of a name that are still on record, oldest first.
    pub fn versions(&self, context: &Context, name: Symbol) -> &[Version] {
        self.history(context, name).map_or(&[], |history| &self.histories[history].versions)
    }

    /// The user's definition that a free name means.
    pub fn resolve(&self, context: &Context, name: Symbol) -> Option<&Version> {
        self.seen(context, name).filter(|version| !context.is_operator || version.definition().is_some())
    }

    fn seen(&self, context: &Context, name: Symbol) -> Option<&Version> {
        let history = &self.histories[self.history(context, name)?];
        history
            .versions
            .get(history.seen_from(context.horizon)?)
            .filter(|_| context.written_at >= history.built_in_before)
    }

    pub fn resolve_mut(&mut self, context: &Context, name: Symbol) -> Option<&mut Version> {
        let history = self.history(context, name)?;
        let history = &mut self.histories[history];
        let index = history.seen_from(context.horizon)?;
        history.versions.get_mut(index)
    }

    /// The newest version of every name in this context's top level, in no particular order.
    pub fn newest(&self, context: &Context) -> impl Iterator<Item = &Version> + use<'_> {
        let is_shared = context.shares_top_level();
        let histories = self.histories.iter().filter(move |history| history.is_shared == is_shared);
        histories
            .filter_map(|history| history.versions.last())
            .filter(|version| !self.private.contains(&version.name))
    }

    fn all(&self) -> impl Iterator<Item = &Version> + Clone {
        self.histories.iter().flat_map(|history| &history.versions)
    }

    /// Every definition that is kept as a form, in any top level.
    pub fn definitions(&self) -> impl Iterator<Item = (&Version, &Definition)> {
        self.all().filter_map(|version| Some((version, version.definition()?)))
    }

    /// Every definition that is kept as text, in the order of [`TopLevel::definitions`].
    pub fn definitions_mut(&mut self) -> impl Iterator<Item = &mut Definition> {
        let versions = self.histories.iter_mut().flat_map(|history| &mut history.versions);
        versions.filter_map(|version| match &mut version.meaning {
            Meaning::Form(definition) => Some(definition),
            _ => None,
        })
    }

    /// Where each version on record was written.
    pub fn places(&self) -> impl Iterator<Item = Span> {
        self.all().map(|version| version.span)
    }

    /// Whether a caller might have bound the name, so that the dynamic chain must be searched first.
    pub fn may_be_on_chain(&self, context: &Context, name: Symbol) -> bool {
        context.sees_chain() && self.bound_dynamically.contains(&name)
    }

    /// Whether any code has been compiled that looks the name up.
    pub fn is_in_code(&self, context: &Context, name: Symbol) -> bool {
        self.history(context, name).is_some_and(|history| !self.histories[history].slots.is_empty())
    }

    /// Whether a name is sure to have whatever meaning is built in.
    pub fn is_untouched(&self, context: &Context, name: Symbol) -> bool {
        !self.may_be_on_chain(context, name) && self.resolve(context, name).is_none()
    }

    /// Notes that code binds this name under dynamic scope. Returns whether that is news.
    pub fn bind_dynamically(&mut self, context: &Context, name: Symbol) -> bool {
        let is_new = self.bound_dynamically.insert(name);
        if is_new {
            let history = self.open_history(context, name);
            self.empty_slots(history);
            for &number in &self.histories[history].slots {
                let slot = &mut self.slots[number.index()];
                slot.is_shadowable = slot.context.sees_chain();
            }
        }
        is_new
    }

    pub fn slot_for(&mut self, context: &Context, name: Symbol) -> GlobalIndex {
        let mut context = Context { written_at: u64::MAX, ..*context };
        if context.dialect.top_level == Rule::Frozen {
            // All the code that sees one version can share a slot.
            context.horizon = self.seen(&context, name).map_or(0, |version| version.number + 1);
        }
        self.open_slot(context, name)
    }

    fn open_slot(&mut self, context: Context, name: Symbol) -> GlobalIndex {
        if let Some(&number) = self.slot_indices.get(&(name, context)) {
            return number;
        }
        let (number, history) = (GlobalIndex::new(self.slots.len()), self.open_history(&context, name));
        let is_shadowable = self.may_be_on_chain(&context, name);
        self.slots.push(GlobalSlot {
            name,
            context,
            is_shadowable,
            fallback: Value::ABSENT,
            history,
            is_listed: false,
        });
        self.slot_values.push(Value::ABSENT);
        self.histories[history].slots.push(number);
        self.slot_indices.insert((name, context), number);
        number
    }

    #[inline(always)]
    pub fn slot(&self, number: GlobalIndex) -> &GlobalSlot {
        &self.slots[number.index()]
    }

    /// Notes a name's top-level value in its slot.
    pub fn fill_slot(&mut self, number: GlobalIndex, value: Value) {
        let slot = &mut self.slots[number.index()];
        slot.fallback = value;
        if value != Value::ABSENT && !std::mem::replace(&mut slot.is_listed, true) {
            self.filled.push(number);
        }
        self.slot_values[number.index()] = if slot.is_shadowable { Value::ABSENT } else { value };
    }

    /// Gives a name's history, and the version that is to come next in it. A value that is defined again unasked still
    /// belongs to the cell where it is written.
    fn next_version(
        &mut self,
        context: &Context,
        name: Symbol,
        meaning: Meaning,
        span: Span,
    ) -> (usize, Version) {
        let history = self.open_history(context, name);
        self.empty_slots(history);
        let last = self.histories[history].versions.last();
        let maker = if self.reading.pending.contains(&name) {
            last.and_then(|last| last.maker.clone())
        } else {
            self.ghosts.made.extend(context.shares_top_level().then_some(name));
            self.ghosts.maker.clone().filter(|_| context.shares_top_level())
        };
        let (number, ordinal) = (self.versions_made, last.map_or(1, |last| last.ordinal + 1));
        let (fingerprint, stamp, is_assigned, is_assigned_only) = Default::default();
        let version = Version {
            name,
            number,
            ordinal,
            meaning,
            span,
            maker,
            fingerprint,
            stamp,
            is_assigned,
            is_assigned_only,
        };
        self.version_bytes += version.bytes();
        self.versions_made += 1;
        (history, version)
    }

    /// Adds a version. The name must be pinned.
    pub fn define(
        &mut self,
        context: &Context,
        name: Symbol,
        meaning: Meaning,
        span: Span,
        print: Fingerprint,
    ) {
        let (history, mut version) = self.next_version(context, name, meaning, span);
        version.fingerprint = print;
        self.record(history, context.dialect, &version);
        self.histories[history].versions.push(version);
    }

    /// The name of a built-in form is about to get its first version, a macro. Code written so far will not see it.
    pub fn keep_built_in_for_earlier_code(&mut self, context: &Context, name: Symbol) {
        let history = self.open_history(context, name);
        self.histories[history].built_in_before = self.versions_made + 1;
    }

    /// Makes a variable by assignment. It goes before every version, since the code that made it saw none.
    pub fn create(&mut self, context: &Context, name: Symbol, value: Value, span: Span) {
        let (history, new) = self.next_version(context, name, Meaning::Value(value), span);
        let versions = &mut self.histories[history].versions;
        let (number, ordinal) = versions.first().map_or((new.number, 1), |first| (first.number, 0));
        versions.insert(0, Version { number, ordinal, is_assigned_only: true, is_assigned: true, ..new });
    }

    /// Assigns to the version that a slot stands for, if there is one. Returns whether that was a macro.
    #[inline]
    pub fn assign(&mut self, number: GlobalIndex, value: Value) -> Option<bool> {
        let GlobalSlot { name, history, context: Context { horizon, .. }, fallback, .. } = *self.slot(number);
        let index = self.histories[history].seen_from(horizon)?;
        let Version { meaning, is_assigned, is_assigned_only, .. } =
            &mut self.histories[history].versions[index];
        *is_assigned = true;
        let was_macro = meaning.is_macro();
        *meaning = Meaning::Value(value);
        // Only the first use of a variable in a form finds its slot empty.
        if fallback == Value::ABSENT && *is_assigned_only && !self.reading.has_read(name) {
            self.note_made_again(name);
        }
        self.empty_slots(history);
        self.fill_slot(number, value);
        Some(was_macro)
    }

    /// Drops every version of a name. Returns whether there was one.
    pub fn forget(&mut self, context: &Context, name: Symbol) -> bool {
        let Some(history) = self.history(context, name) else { return false };
        self.empty_slots(history);
        self.changes.remove(&history);
        self.histories[history].built_in_before = 0;
        if context.shares_top_level() {
            self.ledger.note_change(name);
            self.ledger.enter(name, &Reads::default(), None);
            self.ghosts.made.remove(&name);
            self.ghosts.read.remove(&(name, None));
        }
        self.versions_made += 1;
        !std::mem::take(&mut self.histories[history].versions).is_empty()
    }

    fn empty_slots(&mut self, history: usize) {
        for &slot in &self.histories[history].slots {
            self.slot_values[slot.index()] = Value::ABSENT;
            self.slots[slot.index()].fallback = Value::ABSENT;
        }
    }

    /// Roughly the memory that the history and the slots take outside the heap.
    pub fn bytes(&self) -> usize {
        // Each has entries in maps too, and a map is at times half empty.
        let names = self.histories.len() * 6 * size_of::<History>() + self.bound_dynamically.len() * 16;
        let records = self.version_bytes + self.ledger.bytes();
        names + self.slots.len() * 4 * size_of::<GlobalSlot>() + records
    }
}
