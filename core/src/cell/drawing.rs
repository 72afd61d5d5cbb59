//! `%%diagram`, `%diagram` and `(DIAGRAM)`.

use super::Session;
use super::report::Error;
use super::run::{Outcome, Script};
use crate::console::Console;
use crate::heap::Symbol;
use crate::machine::Nobody;

impl Session {
    pub(super) fn run_plain(&mut self, script: Script, console: &mut Console) -> Outcome {
        self.run_script(script, console, &mut Nobody)
    }
    pub(super) fn run_drawn(&mut self, script: Script, console: &mut Console) -> Outcome {
        self.run_script(script, console, &mut Nobody)
    }
    pub(super) fn draw_top_level(&mut self, _names: &[Symbol], _console: &mut Console) -> Result<(), Error> {
        Ok(())
    }
}
