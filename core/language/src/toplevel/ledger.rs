//! What each value was computed from, and so which values are stale.
//!
//! Nothing is marked. A value is stale if something that it read no longer has the stamp that it had then, or is
//! itself stale. So putting a definition back as it was makes its readers fresh again.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Reads, TopLevel, Version};
use crate::heap::{Collector, Symbol, Symbols, Value};
use crate::syntax::Span;

/// Two versions of a name that have one stamp have the same text and the same value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stamp(pub u64);

impl Stamp {
    /// Of a name that the user has not defined.
    pub const NONE: Stamp = Stamp(0);

    pub fn of(parts: impl Hash) -> Stamp {
        Stamp(BuildHasherDefault::<DefaultHasher>::default().hash_one(parts))
    }
}

impl Version {
    /// Once a variable has been assigned to, no later definition can be taken to give what it holds.
    pub fn stamp_now(&self) -> Stamp {
        if self.is_assigned { Stamp::of((self.stamp, self.number)) } else { self.stamp }
    }

    /// Whether it is no change from a version that was read with this stamp.
    pub fn has_stamp(&self, read: Stamp) -> bool {
        read == self.stamp || read == self.stamp_now()
    }
}

/// The form that made a value, if it can be run again at top level.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub form: Value,
    pub span: Span,
    /// It is no `DEFINE` but a whole top-level form, which may make other definitions too.
    pub is_joint: bool,
}

#[derive(Clone)]
struct Entry {
    reads: Vec<Symbol>,
    recipe: Option<Recipe>,
}

impl Entry {
    /// A name that was read is kept even if it has been forgotten, since the value is stale by it.
    fn keep(&mut self, collector: &mut Collector) {
        self.reads.iter().for_each(|&read| collector.keep_symbol(read));
        collector.keep_all(self.recipe.as_mut().map(|recipe| &mut recipe.form));
    }
}

/// A value that a reactive top level has defined again, as it printed before and after.
#[derive(Clone)]
pub struct Renewal {
    pub name: Symbol,
    pub old: String,
    pub new: String,
}

#[derive(Clone, Default)]
pub struct Ledger {
    /// Only for newest versions that are values, and that read something or may yet.
    entries: FxHashMap<Symbol, Entry>,
    /// For each name, the values that read it, and its stamp when they did.
    pub(super) readers: FxHashMap<Symbol, FxHashMap<Symbol, Stamp>>,
    reads_in_all: usize,
    /// The names with readers that have changed: since the last note, and since the form began.
    pub changed: FxHashSet<Symbol>,
    pub just_changed: FxHashSet<Symbol>,
    pub renewals: FxHashMap<Symbol, Renewal>,
}

/// A stale value, and the first name that was found to make it so.
#[derive(Clone, Copy)]
pub struct Stale {
    pub name: Symbol,
    pub cause: Symbol,
    /// The stamp that it read, unless the cause is unchanged and is itself stale.
    pub read: Option<Stamp>,
}

impl Ledger {
    /// Replaces all that is known of how a name got its value.
    pub fn enter(&mut self, name: Symbol, reads: &Reads, recipe: Option<Recipe>) {
        for read in self.entries.remove(&name).into_iter().flat_map(|entry| entry.reads) {
            self.reads_in_all -= 1;
            let readers = self.readers.entry(read).or_default();
            readers.remove(&name);
            if readers.is_empty() {
                self.readers.remove(&read);
            }
        }
        // To compute a value from its own last version is not to depend on it.
        let mut others = reads.iter().filter(|(read, _)| **read != name).peekable();
        if others.peek().is_some() || recipe.is_some() {
            self.entries.insert(name, Entry { reads: Vec::new(), recipe });
            others.for_each(|(&read, &stamp)| self.add_read(name, read, stamp));
        }
    }

    /// Two streams may be defined in terms of each other. In the place of a read that would close such a circle, the
    /// value gets what the other has read.
    pub fn add_late_read(&mut self, name: Symbol, read: Symbol, stamp: Stamp) {
        let (mut waiting, mut seen) = (vec![(read, stamp)], FxHashSet::from_iter([name, read]));
        while let Some((read, stamp)) = waiting.pop() {
            match self.leading_back(name, &Reads::from_iter([(read, stamp)])) {
                None => self.add_read(name, read, stamp),
                Some(_) => {
                    waiting.extend(self.reads_of(read).into_iter().filter(|&(read, _)| seen.insert(read)))
                }
            }
        }
    }

    fn add_read(&mut self, name: Symbol, read: Symbol, stamp: Stamp) {
        let (Some(entry), readers) = (self.entries.get_mut(&name), self.readers.entry(read).or_default())
        else {
            return;
        };
        readers.entry(name).or_insert_with(|| {
            entry.reads.push(read);
            self.reads_in_all += 1;
            stamp
        });
    }

    pub fn note_change(&mut self, name: Symbol) {
        if self.readers.contains_key(&name) {
            self.changed.insert(name);
            self.just_changed.insert(name);
        }
    }

    pub fn reads_of(&self, name: Symbol) -> Reads {
        let reads = self.entries.get(&name).into_iter().flat_map(|entry| &entry.reads);
        reads.filter_map(|read| Some((*read, *self.readers.get(read)?.get(&name)?))).collect()
    }

    pub fn readers_of(&self, name: Symbol) -> impl Iterator<Item = Symbol> {
        self.readers.get(&name).into_iter().flat_map(|readers| readers.keys().copied())
    }

    pub fn recipe(&self, name: Symbol) -> Option<Recipe> {
        self.entries.get(&name)?.recipe
    }

    /// Of some names, one whose value was computed from `name`'s, or that is `name`.
    pub fn leading_back(&self, name: Symbol, reads: &Reads) -> Option<Symbol> {
        let is_known = |read| self.readers.get(read).is_some_and(|readers| readers.contains_key(&name));
        if reads.keys().all(is_known) {
            return None;
        }
        let (mut waiting, mut seen) = (vec![name], FxHashSet::default());
        while let Some(next) = waiting.pop() {
            if reads.contains_key(&next) {
                return Some(next);
            }
            waiting.extend(self.readers_of(next).filter(|&reader| seen.insert(reader)));
        }
        None
    }

    /// Sorts names topologically: each comes after the ones that it read, and otherwise in the order given.
    pub fn readers_last(&self, names: &[Symbol]) -> Vec<Symbol> {
        let mut places: FxHashMap<_, _> = names.iter().copied().zip(0_usize..).collect();
        let mut waiting: Vec<_> = names.iter().rev().map(|&name| (name, false)).collect();
        let mut ordered = Vec::new();
        while let Some((name, is_ready)) = waiting.pop() {
            if is_ready {
                ordered.push(name);
            } else if places.remove(&name).is_some() {
                let reads = self.entries.get(&name).into_iter().flat_map(|entry| &entry.reads);
                let mut reads: Vec<_> = reads.filter_map(|read| Some((*places.get(read)?, *read))).collect();
                reads.sort_unstable();
                waiting.push((name, true));
                waiting.extend(reads.into_iter().rev().map(|(_, read)| (read, false)));
            }
        }
        ordered
    }

    /// A value's entry lasts as long as its name does.
    pub(super) fn keep_entry(&mut self, name: Symbol, collector: &mut Collector) {
        self.entries.get_mut(&name).into_iter().for_each(|entry| entry.keep(collector));
    }

    /// Ends a collection that has followed names.
    pub(super) fn prune(&mut self, symbols: &Symbols) {
        let freed: Vec<_> = self.entries.keys().copied().filter(|&name| !symbols.is_needed(name)).collect();
        freed.into_iter().for_each(|name| self.enter(name, &Reads::default(), None));
        self.entries.shrink_to_fit();
        self.readers.shrink_to_fit();
        self.readers.values_mut().for_each(FxHashMap::shrink_to_fit);
        (self.changed, self.just_changed, self.renewals) = Default::default();
    }

    /// Roughly the memory that it takes outside the heap.
    pub(super) fn bytes(&self) -> usize {
        128 * (self.entries.len() + self.readers.len()) + 48 * self.reads_in_all + 320 * self.renewals.len()
    }
}

impl TopLevel {
    /// The newest version of a name in the top level that the dialects share.
    pub fn latest(&self, name: Symbol) -> Option<&Version> {
        self.versions(&Context::latest(), name).last()
    }

    pub fn latest_mut(&mut self, name: Symbol) -> Option<&mut Version> {
        self.resolve_mut(&Context::latest(), name)
    }

    /// The values that some names have made stale, the nearest first. With no names, all stale values.
    pub fn stale_from(&self, causes: Option<&FxHashSet<Symbol>>) -> Vec<Stale> {
        let age = |name: Symbol| (self.latest(name).map(|version| version.number), name);
        let mut causes: Vec<_> = match causes {
            Some(causes) => causes.iter().copied().collect(),
            None => self.ledger.readers.keys().copied().collect(),
        };
        causes.sort_by_cached_key(|&cause| age(cause));
        let (mut found, mut seen) = (Vec::<Stale>::new(), FxHashSet::default());
        let mut add = |found: &mut Vec<Stale>, mut readers: Vec<Stale>| {
            readers.retain(|reader| seen.insert(reader.name));
            readers.sort_by_cached_key(|reader| age(reader.name));
            found.extend(readers);
        };
        for cause in causes {
            let (now, readers) = (self.latest(cause), self.ledger.readers.get(&cause).into_iter().flatten());
            let behind =
                readers.filter(|&(_, &read)| now.map_or(read != Stamp::NONE, |now| !now.has_stamp(read)));
            add(&mut found, behind.map(|(&name, &read)| Stale { name, cause, read: Some(read) }).collect());
        }
        let mut next = 0;
        while let Some(&Stale { name: cause, .. }) = found.get(next) {
            add(
                &mut found,
                self.ledger.readers_of(cause).map(|name| Stale { name, cause, read: None }).collect(),
            );
            next += 1;
        }
        found
    }
}
