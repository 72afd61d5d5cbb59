//! What a cell has done to values: those that it left stale, and those that were defined again.

use rustc_hash::FxHashMap;

use crate::dialect::Dialect;
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::syntax::spell;
use crate::toplevel::{Context, Stale, Stamp};
use crate::views::history::model::{Affected, Cause, Renewed, Staleness};

/// Under a frozen top level, a value agrees with its definition for ever.
pub fn can_be_stale(dialect: Dialect) -> bool {
    !super::uses::is_frozen(dialect) && Context::new(dialect, 0).shares_top_level()
}

fn spelled(machine: &Machine, name: Symbol, dialect: Dialect) -> String {
    spell(machine.heap.symbols.name(name), dialect.case)
}

pub fn cause(machine: &Machine, stale: &Stale, dialect: Dialect) -> Cause {
    let name = spelled(machine, stale.cause, dialect);
    match stale.read {
        None => Cause::Stale(name),
        Some(_) if machine.top.latest(stale.cause).is_none() => Cause::Forgotten(name),
        Some(Stamp::NONE) if super::uses::is_built_in(machine, dialect, stale.cause) => Cause::BuiltIn(name),
        Some(_) => Cause::Old(name),
    }
}

/// An entry for each changed name that has left values stale.
pub fn take_staleness(machine: &mut Machine, dialect: Dialect) -> Vec<Staleness> {
    let changed = std::mem::take(&mut machine.top.ledger.changed);
    let (mut entries, mut places) = (Vec::<Staleness>::new(), FxHashMap::default());
    let all = if can_be_stale(dialect) { machine.top.stale_from(Some(&changed)) } else { Vec::new() };
    for stale in &all {
        let is_direct = stale.read.is_some();
        let place = *places.entry((stale.cause, is_direct)).or_insert_with(|| {
            entries.push(Staleness { cause: cause(machine, stale, dialect), values: Affected::default() });
            entries.len() - 1
        });
        let Affected { directly, indirectly } = &mut entries[place].values;
        if is_direct { directly } else { indirectly }.push(spelled(machine, stale.name, dialect));
        places.insert((stale.name, false), place);
    }
    entries
}

/// In the order in which they were last defined.
pub fn take_renewals(machine: &mut Machine, dialect: Dialect) -> Vec<Renewed> {
    let mut renewals: Vec<_> = std::mem::take(&mut machine.top.ledger.renewals).into_values().collect();
    renewals.sort_by_cached_key(|renewal| machine.top.latest(renewal.name).map(|version| version.number));
    let renewals = renewals.into_iter();
    renewals
        .map(|it| Renewed { name: spelled(machine, it.name, dialect), old: it.old, new: it.new })
        .collect()
}
