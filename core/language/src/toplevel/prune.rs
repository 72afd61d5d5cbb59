//! Dropping the names that nothing can ask for, and the slots that no code uses.

use super::{GlobalIndex, GlobalSlot, TopLevel};
use crate::heap::Symbols;

/// The slots as they were numbered before a pruning.
pub struct FormerSlots(Vec<GlobalSlot>);

impl TopLevel {
    /// Ends a collection that has followed names. Every slot goes, so live code must have its own renumbered.
    pub fn prune(&mut self, symbols: &Symbols) -> FormerSlots {
        self.histories.retain_mut(|history| {
            history.slots = Vec::new();
            history.versions.last().is_some_and(|newest| symbols.is_needed(newest.name))
        });
        self.histories.shrink_to_fit();
        let keys = self.histories.iter().map(|history| (history.versions[0].name, history.is_shared));
        self.by_name = keys.zip(0..).collect();
        self.bound_dynamically.retain(|&name| symbols.is_needed(name));
        self.bound_dynamically.shrink_to_fit();
        self.ledger.prune(symbols);
        (self.slot_indices, self.slot_values, self.changes) = Default::default();
        FormerSlots(std::mem::take(&mut self.slots))
    }

    pub fn renumber(&mut self, former: &FormerSlots, number: GlobalIndex) -> GlobalIndex {
        let GlobalSlot { context, name, .. } = former.0[number.index()];
        self.open_slot(context, name)
    }
}
