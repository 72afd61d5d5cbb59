//! Changing files for a program, whether it runs in a notebook or from the command line.
//!
//! Only a plain file is touched. A pipe or a device might block for ever, and could not be interrupted.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// Gives a file these bytes, after those that it has if `appends`. It is made if need be.
pub fn write(path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
    refuse_unless_plain(path)?;
    let file = File::options().create(true).write(true).append(appends).truncate(!appends).open(path);
    file.and_then(|mut file| file.write_all(bytes)).map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::other("there is no such folder"),
        _ => blaming_the_disk(error),
    })
}

pub fn delete(path: &Path) -> io::Result<()> {
    refuse_unless_plain(path)?;
    fs::remove_file(path).map_err(blaming_the_disk)
}

/// A path with nothing at it passes.
fn refuse_unless_plain(path: &Path) -> io::Result<()> {
    match path.metadata() {
        Ok(facts) if !facts.is_file() => Err(io::Error::other("it is not a plain file")),
        _ => Ok(()),
    }
}

/// The session takes this kind of error to mean that its host changes no files at all.
fn blaming_the_disk(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::ReadOnlyFilesystem => io::Error::other("its disk can only be read"),
        _ => error,
    }
}
