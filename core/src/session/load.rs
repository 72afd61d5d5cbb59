//! `%load`.

use super::running::Running;
use super::script::Settings;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::machine::{Error, MOST_NESTED_FILES};
use crate::syntax::Span;

impl Running<'_> {
    pub(super) fn load(&mut self, name: &str, span: Span, console: &mut Console) -> Result<(), Error> {
        let failed = |why: String| {
            Error::at(Fault::new(FaultKind::FileError, format!("Cannot load {name}: {why}")), span)
        };
        if self.nesting >= MOST_NESTED_FILES {
            return Err(failed(format!(
                "loads are nested {MOST_NESTED_FILES} deep. Does a file load itself?"
            )));
        }
        let (path, text) = self
            .session
            .machine
            .read_program(name, &[""], span, console)
            .map_err(|fault| Error::at(fault, span))?;
        let before = self.session.lasting;
        self.session.run_text(&text, &path, console, self.settings, self.nesting + 1)?;
        let Settings { dialect, own, is_by_need } = self.session.lasting;
        if (dialect, own) != (before.dialect, before.own) {
            (self.settings.dialect, self.settings.own) = (dialect, own);
        }
        self.settings.is_by_need =
            if is_by_need == before.is_by_need { self.settings.is_by_need } else { is_by_need };
        Ok(())
    }
}
