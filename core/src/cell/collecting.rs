//! `%%collect`.

use super::Session;
use super::run::{Outcome, Script};
use crate::console::Console;
use crate::machine::Nobody;
use crate::view::collect::Collector;

impl Session {
    pub(super) fn run_collected(
        &mut self,
        script: Script,
        _collector: &Collector,
        console: &mut Console,
    ) -> Outcome {
        self.run_script(script, console, &mut Nobody)
    }
}
