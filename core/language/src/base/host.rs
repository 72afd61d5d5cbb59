//! What a session needs from the program that runs it.

use std::io::{self, Read};
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

use super::debugger::Debugger;
use super::track::Track;

/// The most bytes of a file that are read.
const LARGEST_FILE: u64 = 64 << 20;

/// One thing to show, in every form that it has. The text tells the same story as the others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Display {
    pub text: String,
    pub html: Option<String>,
    pub svg: Option<String>,
    /// The recording that its HTML plays, if it is one.
    #[doc(hidden)]
    pub track: Option<Track>,
}

impl Display {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn page(text: String, html: String) -> Self {
        Self { text, html: Some(html), ..Self::default() }
    }
}

/// Output, input, files, clocks and the interrupt flag.
pub trait Host {
    /// Takes text that the program printed.
    fn print(&mut self, text: &str);

    /// Takes text that the program wrote to `current-error-port`.
    fn print_error(&mut self, text: &str) {
        self.print(text);
    }

    /// Takes a diagram, a table or a note.
    fn show(&mut self, display: Display);

    /// Asks for a line, without its ending. `None` means that no input will come.
    fn read_line(&mut self, prompt: &str) -> Option<String>;

    /// Whether the user has asked to stop the cell. Polled every few microseconds, so it must be cheap.
    fn interrupted(&mut self) -> bool;

    /// An interrupt has stopped the program, which now tidies up. Only another interrupt should stop that.
    fn forget_interrupt(&mut self) {}

    /// Whether to print the value of every top-level form on a line of its own, as a terminal would.
    /// The cell then has no value left to return.
    fn prints_every_value(&self) -> bool {
        false
    }

    /// Whether the cell's value is wanted at all. Showing a suspended list forces part of it.
    fn wants_value(&self) -> bool {
        true
    }

    /// The notebook's id for the running cell, which stays the same when the cell is edited.
    fn cell(&self) -> Option<&str> {
        None
    }

    /// The ids of the cells that have been deleted since the last run.
    fn deleted_cells(&self) -> &[String] {
        &[]
    }

    /// Takes the output of a live cell. No other output of this session has the same number.
    fn show_live(&mut self, _number: u64, display: Display) {
        self.show(display);
    }

    /// Replaces an output that [`Host::show_live`] took, during an earlier cell.
    fn update_live(&mut self, _number: u64, display: Display) {
        self.show(display);
    }

    /// The debugger, while one is switched on.
    #[doc(hidden)]
    fn debugger(&mut self) -> Option<&mut dyn Debugger> {
        None
    }

    /// The program has called `exit`, and its cell is about to end.
    fn exit(&mut self, _status: u8) {}

    /// The program's name and its arguments.
    fn command_line(&self) -> Vec<String> {
        vec!["lithp".to_owned()]
    }

    /// The environment variables that the program may see. They can hold secrets, so by default it sees none.
    fn environment(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    fn has_file(&mut self, path: &Path) -> bool {
        path.exists()
    }

    /// Only a plain file is read: a pipe or a device might never end, and could not be interrupted.
    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let (facts, mut bytes) = (path.metadata()?, Vec::new());
        if !facts.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        std::fs::File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(io::Error::other(format!("it is larger than {} MB", LARGEST_FILE >> 20)));
        }
        Ok(bytes)
    }

    /// Gives a file these bytes, after those that it has if `appends`. No file is changed unless the host says how.
    fn write_file(&mut self, _path: &Path, _bytes: &[u8], _appends: bool) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// The program has closed a port that wrote this file. A host that gathers what is written saves it now.
    fn close_file(&mut self, _path: &Path) -> io::Result<()> {
        Ok(())
    }

    fn delete_file(&mut self, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Writes a drawing that the user asked to save. A private copy may do this, though it changes no other file.
    fn save_figure(&mut self, path: &Path, svg: &str) -> io::Result<()> {
        self.write_file(path, svg.as_bytes(), false)
    }

    /// The time since some fixed moment, by a clock that never goes back.
    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    /// The time since the start of 1970.
    fn date(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    /// Waits for about this long. It is never asked for more than a moment.
    fn sleep(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}
