//! `%%step`.

use super::Session;
use super::run::{Outcome, Script};
use crate::console::Console;
use crate::machine::Nobody;

impl Session {
    pub(super) fn run_stepped(&mut self, script: Script, console: &mut Console) -> Outcome {
        self.run_script(script, console, &mut Nobody)
    }
}
