//! The top level made visible: `%toplevel`, and the note on a changed definition.

use super::Session;
use super::report::Error;
use crate::console::Console;
use crate::heap::Symbol;

pub struct Before;

impl Session {
    pub(super) fn note_versions(&self) -> Before {
        Before
    }
    pub(super) fn tell_of_changes(&mut self, _before: Before, _console: &mut Console) {}
    pub(super) fn show_history(
        &mut self,
        _name: Option<Symbol>,
        _console: &mut Console,
    ) -> Result<(), Error> {
        Ok(())
    }
}
