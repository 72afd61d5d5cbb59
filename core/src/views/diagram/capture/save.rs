//! The option `save`.

use std::io::ErrorKind;
use std::path::PathBuf;

use crate::Display;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::views::diagram::model::Options;

/// Writes a drawing to its file, if it is to have one. Under `%%compare` each dialect adds its name to the file's.
pub fn save(drawing: &Display, options: &Options, machine: &Machine, console: &Console) -> Result<(), Fault> {
    let (Some(name), Some(svg)) = (&options.save, &drawing.svg) else { return Ok(()) };
    let name = match name.rsplit_once('.').filter(|_| console.is_column) {
        Some((stem, extension)) => format!("{stem}-{}.{extension}", machine.dialect),
        None => name.clone(),
    };
    let at_home = || Some(std::env::home_dir()?.join(name.strip_prefix("~/")?));
    let path = at_home().unwrap_or_else(|| PathBuf::from(&name));
    let failed = |why: &str| Fault::new(FaultKind::FileError, format!("Cannot save {name}: {why}."));
    // Writing to a pipe or a device might never end, and could not be interrupted.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(failed("it is not a plain file"));
    }
    std::fs::write(&path, svg).map_err(|error| match error.kind() {
        ErrorKind::NotFound => failed("there is no such folder"),
        kind => failed(&kind.to_string()),
    })
}
