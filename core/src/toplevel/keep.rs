//! The top level's part in a collection.
//!
//! The newest version of each name is a root. An older one stays only while a frozen top level could reach
//! it: from a definition that stays, or from frozen code that is still in use.

use rustc_hash::FxHashSet;

use super::{Meaning, TopLevel};
use crate::heap::{Collector, Value};

/// How many freed versions of a name stay on record, for `%toplevel` to show.
const REMEMBERED: usize = 20;

/// The old versions that a collection has reached, by number.
#[derive(Clone, Default)]
pub struct Reach(FxHashSet<u64>);

impl TopLevel {
    pub fn keep_newest(&mut self, collector: &mut Collector) -> Reach {
        // Cells are only caches. Emptied, they keep nothing alive.
        (0..self.cells.len() as u32).for_each(|cell| self.fill_cell(cell, Value::ABSENT));
        let mut reach = Reach::default();
        for history in 0..self.histories.len() {
            if let Some(newest) = self.histories[history].versions.len().checked_sub(1) {
                self.keep_from((history, newest), &mut reach, collector);
            }
        }
        reach
    }

    /// Keeps the version that a cell of live code stands for.
    pub fn keep_cell(&mut self, number: u32, reach: &mut Reach, collector: &mut Collector) {
        let cell = self.cell(number);
        if let Some(version) = self.newly_reached(cell.history, cell.context.horizon, reach) {
            self.keep_from(version, reach, collector);
        }
    }

    fn newly_reached(&self, history: usize, horizon: u64, reach: &mut Reach) -> Option<(usize, usize)> {
        let versions = &self.histories[history].versions;
        let index = self.histories[history].seen_from(horizon)?;
        (index + 1 < versions.len() && reach.0.insert(versions[index].number)).then_some((history, index))
    }

    fn keep_from(&mut self, first: (usize, usize), reach: &mut Reach, collector: &mut Collector) {
        let (mut next, mut waiting) = (Some(first), Vec::new());
        while let Some((history, index)) = next {
            let version = &mut self.histories[history].versions[index];
            let horizon = version.number;
            match &mut version.meaning {
                Meaning::Freed => {}
                Meaning::Value(value) => collector.keep(value),
                Meaning::Form(definition) => {
                    collector.keep(&mut definition.form);
                    collector.keep_all(definition.instances.iter_mut().map(|(_, instance)| instance));
                    let mentions = definition.mentions.clone();
                    let histories = mentions.iter().filter_map(|&name| self.by_name.get(&(name, true)));
                    waiting
                        .extend(histories.filter_map(|&history| self.newly_reached(history, horizon, reach)));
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
                let is_reached = newer == 0 || reach.0.contains(&version.number);
                if !is_reached {
                    version.meaning = Meaning::Freed;
                }
                is_reached || newer < REMEMBERED
            });
            history.versions.shrink_to(2 * history.versions.len());
        }
    }
}
