//! `%load`.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::running::Running;
use super::script::Settings;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::machine::Error;
use crate::syntax::{Span, decode};

const MOST_NESTED_LOADS: usize = 16;
const LARGEST_FILE: u64 = 64 << 20;

impl Running<'_> {
    pub(super) fn load(&mut self, name: &str, span: Span, console: &mut Console) -> Result<(), Error> {
        let failed = |why: String| {
            Error::at(Fault::new(FaultKind::FileError, format!("Cannot load {name}: {why}")), span)
        };
        if self.nesting >= MOST_NESTED_LOADS {
            return Err(failed(format!(
                "loads are nested {MOST_NESTED_LOADS} deep. Does a file load itself?"
            )));
        }
        let path = self.locate(name, span);
        let text = read_file(&path).map_err(failed)?;
        let before = self.session.lasting;
        self.session.run_text(&text, &path.to_string_lossy(), console, self.settings, self.nesting + 1)?;
        let Settings { dialect, is_by_need } = self.session.lasting;
        self.settings.dialect = if dialect == before.dialect { self.settings.dialect } else { dialect };
        self.settings.is_by_need =
            if is_by_need == before.is_by_need { self.settings.is_by_need } else { is_by_need };
        Ok(())
    }

    /// A file that loads another looks beside itself first.
    fn locate(&self, name: &str, magic: Span) -> PathBuf {
        let loader = self
            .session
            .sources
            .find(magic)
            .map(|source| Path::new(&*source.origin))
            .filter(|origin| origin.is_file());
        let beside =
            loader.and_then(Path::parent).map(|folder| folder.join(name)).filter(|path| path.exists());
        let at_home = || Some(std::env::home_dir()?.join(name.strip_prefix("~/")?));
        beside.or_else(at_home).unwrap_or_else(|| name.into())
    }
}

/// Only a plain file is read: a pipe or a device might never end, and could not be interrupted.
fn read_file(path: &Path) -> Result<String, String> {
    let explained = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file.".to_owned(),
        kind => format!("{kind}."),
    };
    if !path.metadata().map_err(explained)?.is_file() {
        return Err("it is not a plain file.".to_owned());
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .map_err(explained)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(format!("it is larger than {} MiB.", LARGEST_FILE >> 20));
    }
    decode(&bytes)
}
