//! The top level made visible: `%toplevel`, and the note on a changed definition.

mod chart;
mod note;
mod uses;

use super::draw;
use crate::console::Console;
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::syntax::Sources;

/// Says what the cell's definitions have done to others, if anything.
pub fn tell_of_changes(machine: &mut Machine, console: &mut Console) {
    let changes = machine.top.take_changes();
    if let Some(note) = note::of(machine, &changes) {
        console.announce(note.display());
    }
}

pub fn show_history(machine: &Machine, sources: &Sources, name: Option<Symbol>, console: &mut Console) {
    console.show(draw::display(chart::of(machine, sources, name)));
}
