//! The top level's part in a collection.
//!
//! The newest version of each name is a root. An older one stays only while a frozen top level could reach
//! it: from a definition that stays, or from frozen code that is still in use.
//!
//! That rule alone would let a notebook that is run again and again fill the memory, since a recursive
//! procedure sees its own last version, and that one the data of its day. So a value that only an old
//! definition sees is *remote*, and the collector keeps only as many of those as it can afford.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{GlobalIndex, History, Meaning, TopLevel, Version};
use crate::heap::{Collector, Symbol};

/// How many freed versions of a name stay on record, for `%toplevel` to show.
const REMEMBERED: usize = 20;

/// The old versions that a collection has reached, by number.
#[derive(Clone, Default)]
pub struct Reach {
    kept: FxHashSet<u64>,
    /// Remote values that are not kept yet, each by its number and its place.
    remote: BTreeSet<(u64, Place)>,
}

/// A history, and a version in it.
type Place = (usize, usize);

impl TopLevel {
    /// Keeps the newest version of each name. A collection that follows names keeps a version when it comes to
    /// its name, so it is given just the names that a program can always come by.
    pub fn keep_newest(&mut self, collector: &mut Collector) -> Reach {
        // Slots are only caches. Emptied, they keep nothing alive.
        self.empty_filled_slots();
        self.reading.keep_roots(collector);
        self.ghosts.read.keys().for_each(|&(name, _)| collector.keep_symbol(name));
        let mut reach = Reach::default();
        for history in 0..self.histories.len() {
            let Some(name) = self.histories[history].versions.last().map(|newest| newest.name) else {
                continue;
            };
            if collector.names.is_none() {
                self.keep_history(history, &mut reach, collector);
            } else if collector.symbols().is_within_reach(name) {
                collector.keep_symbol(name);
            }
        }
        reach
    }

    /// Keeps the newest version of one name, in each top level.
    pub fn keep_name(&mut self, name: Symbol, reach: &mut Reach, collector: &mut Collector) {
        for is_shared in [true, false] {
            if let Some(&history) = self.by_name.get(&(name, is_shared)) {
                self.keep_history(history, reach, collector);
            }
        }
    }

    fn keep_history(&mut self, history: usize, reach: &mut Reach, collector: &mut Collector) {
        let History { is_shared, ref versions, .. } = self.histories[history];
        if let Some(newest) = versions.len().checked_sub(1) {
            if is_shared {
                self.ledger.keep_entry(versions[newest].name, collector);
            }
            self.keep_from((history, newest), true, reach, collector);
        }
    }

    /// Keeps the version that a slot of live code stands for.
    pub fn keep_slot(&mut self, number: GlobalIndex, reach: &mut Reach, collector: &mut Collector) {
        let slot = self.slot(number);
        collector.keep_symbol(slot.name);
        if let Some((number, place)) = self.old_version(slot.history, slot.context.horizon)
            && reach.kept.insert(number)
        {
            self.keep_from(place, false, reach, collector);
        }
    }

    /// Keeps the newest remote value. Returns whether there was one.
    pub fn keep_remote(&mut self, reach: &mut Reach, collector: &mut Collector) -> bool {
        let Some((number, place)) = reach.remote.pop_last() else { return false };
        if reach.kept.insert(number) {
            self.keep_from(place, false, reach, collector);
        }
        true
    }

    /// The version that is seen from a horizon, unless it is the newest.
    fn old_version(&self, history: usize, horizon: u64) -> Option<(u64, Place)> {
        let versions = &self.histories[history].versions;
        let index = self.histories[history].seen_from(horizon)?;
        (index + 1 < versions.len()).then_some((versions[index].number, (history, index)))
    }

    /// Keeps a version and all that it sees. With `defers`, the remote values are only noted.
    fn keep_from(&mut self, first: Place, defers: bool, reach: &mut Reach, collector: &mut Collector) {
        let (mut next, mut waiting) = (Some(first), Vec::new());
        while let Some(place @ (history, index)) = next {
            let version = &mut self.histories[history].versions[index];
            let horizon = version.number;
            match &mut version.meaning {
                Meaning::Freed => {}
                Meaning::Value(value) => collector.keep(value),
                Meaning::Form(definition) => {
                    collector.keep(&mut definition.form);
                    collector.keep_all(definition.instances.iter_mut().map(|(_, instance)| instance));
                    let mentions = definition.mentions.clone();
                    mentions.iter().for_each(|&name| collector.keep_symbol(name));
                    let histories = mentions.iter().filter_map(|&name| self.by_name.get(&(name, true)));
                    for seen @ (number, (history, index)) in
                        histories.filter_map(|&history| self.old_version(history, horizon))
                    {
                        let is_data = matches!(self.histories[history].versions[index].meaning, Meaning::Value(value) if value.is_in_heap());
                        if defers && is_data && place != first {
                            reach.remote.insert(seen);
                        } else if reach.kept.insert(number) {
                            waiting.push((history, index));
                        }
                    }
                }
            }
            next = waiting.pop();
        }
    }

    /// Frees the old versions that were not reached.
    pub fn sweep(&mut self, reach: &Reach) {
        for history in self.histories.iter_mut().filter(|history| history.versions.len() > 1) {
            let mut newer = history.versions.len();
            history.versions.retain_mut(|version| {
                newer -= 1;
                let is_reached = newer == 0 || reach.kept.contains(&version.number);
                if !is_reached {
                    version.meaning = Meaning::Freed;
                }
                is_reached || newer < REMEMBERED
            });
            history.versions.shrink_to(2 * history.versions.len());
        }
        self.version_bytes = self.all().map(Version::bytes).sum();
    }
}
