//! The top level made visible: `%toplevel`, and the note on a changed definition.

mod chart;
mod note;
mod uses;
mod values;

use super::draw;
use super::model::{Haunting, Note};
use crate::console::Console;
use crate::dialect::{Dialect, OwnDialects};
use crate::fault::Fault;
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::syntax::spell;
use crate::toplevel::{Fate, Maker, Version};

/// Says what the cell's definitions have done to others, if anything.
/// `lasting` is the dialect that the next cell will run in.
pub fn tell_of_changes(machine: &mut Machine, lasting: Dialect, own: &OwnDialects, console: &mut Console) {
    let changes = machine.top.take_changes();
    let dialect = changes.last().map_or(machine.dialect, |change| change.dialect);
    let (stale, renewed) =
        (values::take_staleness(machine, dialect), values::take_renewals(machine, dialect));
    let thawed_in = (!uses::is_frozen(lasting)).then(|| lasting.to_string());
    let note = note::of(machine, &changes, own, console.host).unwrap_or_default();
    let note = Note { stale, renewed, thawed_in, ..note };
    if let Some(note) = note.display().filter(|_| !console.is_exam) {
        console.announce(note);
    }
}

/// `is_sure` says that the whole notebook was searched for them.
pub fn tell_of_ghosts(machine: &Machine, ghosts: &[&Version], is_sure: bool, console: &mut Console) {
    let haunting = |ghost: &&Version| {
        let Maker { origin, fate, .. } = ghost.maker.as_deref()?;
        let fate = match (*fate)? {
            Fate::Deleted => "has been deleted",
            Fate::Edited => "no longer holds it",
            Fate::Outside => "is not in the notebook",
        };
        let name = spell(machine.heap.symbols.name(ghost.name), machine.dialect.case);
        let is_old = machine.top.latest(ghost.name)?.number != ghost.number;
        Some(Haunting { name, is_old, origin: origin.to_string(), fate })
    };
    if !ghosts.is_empty() {
        console.announce(draw::ghosts(&ghosts.iter().filter_map(haunting).collect::<Vec<_>>(), is_sure));
    }
}

/// A chart for each name, or one of them all if there is no name.
pub fn show_history(machine: &Machine, names: &[Symbol], console: &mut Console) -> Result<(), Fault> {
    let expanded = machine.with_macros_expanded(machine.dialect, console.host);
    for name in names.iter().copied().map(Some).chain(names.is_empty().then_some(None)) {
        console.check_interrupt()?;
        let chart = chart::of(expanded.as_ref().unwrap_or(machine), name);
        console.show(draw::display(chart, console.page_width));
    }
    Ok(())
}
