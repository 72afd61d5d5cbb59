//! The option `save`.

use std::path::PathBuf;

use crate::Display;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::views::diagram::model::Options;

/// Writes a drawing to its file, if it is to have one. Under `%%compare` each dialect adds its name to the file's.
pub fn save(
    drawing: &Display,
    options: &Options,
    machine: &Machine,
    console: &mut Console,
) -> Result<(), Fault> {
    let (Some(name), Some(svg)) = (&options.save, &drawing.svg) else { return Ok(()) };
    let name = match name.rsplit_once('.').filter(|_| console.is_column) {
        Some((stem, extension)) => format!("{stem}-{}.{extension}", machine.dialect),
        None => name.clone(),
    };
    let at_home = || Some(std::env::home_dir()?.join(name.strip_prefix("~/")?));
    let path = at_home().unwrap_or_else(|| PathBuf::from(&name));
    let saved = console.save_figure(&path, svg);
    saved.map_err(|why| Fault::new(FaultKind::FileError, format!("Cannot save {name}: {why}")))
}
