//! What a cell has defined, and what stood there before. It holds no value, so a collection cannot spoil it.

use super::{TopLevel, Version};
use crate::dialect::Dialect;
use crate::heap::Symbol;

/// Two versions that agree in a digest are taken to agree in what it sums up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fingerprint {
    /// What was read, without its spacing and comments, and the data that it gave.
    pub text: u64,
    /// That, and all that a frozen top level would let it reach.
    pub with_dependencies: u64,
}

/// All the definitions of one name since the changes were last taken.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub name: Symbol,
    /// The dialect of the last of them, and its number.
    pub dialect: Dialect,
    pub number: u64,
    /// The number and the fingerprint of the newest version before them.
    pub former: Option<(u64, Fingerprint)>,
    /// They differ among themselves.
    pub is_revised: bool,
}

impl TopLevel {
    /// To be called just before the version joins its history.
    pub(super) fn record(&mut self, history: usize, dialect: Dialect, new: &Version) {
        let former = self.histories[history].versions.last().map(|last| (last.number, last.fingerprint));
        let first = Change { name: new.name, dialect, number: new.number, former, is_revised: false };
        let again = |change: &mut Change| {
            (change.dialect, change.number) = (dialect, new.number);
            change.is_revised |= former.is_some_and(|(_, former)| former.text != new.fingerprint.text);
        };
        self.changes.entry(history).and_modify(again).or_insert(first);
    }

    /// The names defined since the last call, in the order of their newest versions.
    pub fn take_changes(&mut self) -> Vec<Change> {
        let mut changes: Vec<_> = std::mem::take(&mut self.changes).into_values().collect();
        changes.retain(|change| !self.private.contains(&change.name));
        changes.sort_unstable_by_key(|change| change.number);
        changes
    }
}
