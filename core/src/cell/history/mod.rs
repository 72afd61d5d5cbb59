//! The top level made visible: `%toplevel`, and the note on a changed definition.

mod chart;
mod note;
mod uses;

use super::Session;
use crate::console::Console;
use crate::heap::Symbol;
use crate::view::history;

impl Session {
    /// Says what the cell's definitions have done to others, if anything.
    pub(super) fn tell_of_changes(&mut self, console: &mut Console) {
        let changes = self.machine.top.take_changes();
        if let Some(note) = note::of(&self.machine, &changes) {
            console.announce(note.display());
        }
    }

    pub(super) fn show_history(&self, name: Option<Symbol>, console: &mut Console) {
        console.show(history::display(chart::of(&self.machine, &self.sources, name)));
    }
}
