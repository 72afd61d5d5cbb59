//! `%%reduce`.

use super::Session;
use super::run::{Outcome, Script};
use crate::console::Console;
use crate::machine::Nobody;

impl Session {
    pub(super) fn run_reduced(&mut self, script: Script, _is_normal: bool, console: &mut Console) -> Outcome {
        self.run_script(script, console, &mut Nobody)
    }
}
