//! Runs a live cell on a private copy of the session, within the work that it is allowed.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::model::{Pause, Piece};
use crate::machine::Machine;
use crate::{Display, Host};

pub const MOST_LIVE: usize = 8;

/// How long a run may take. On a busy computer it is given longer, until it has done a little work.
const PATIENCE: Duration = Duration::from_millis(250);
const MOST_PATIENCE: Duration = Duration::from_millis(1500);
const LEAST_POLLS: u32 = 64;

/// The largest heap that is copied as it is, the most live data that is copied, and what a run may add.
const TIDY: usize = 4 << 20;
const LARGEST_COPIED: usize = 32 << 20;
const MEMORY: u64 = 64 << 20;
const OUTPUT: u64 = 1 << 20;

/// A session that a cell can be run beside.
pub trait Original {
    fn machine(&mut self) -> &mut Machine;

    /// Runs the cell on a private copy under these caps. An error is its kind and its message.
    fn run_copy(
        &mut self,
        memory: u64,
        output: u64,
        host: &mut dyn Host,
    ) -> Result<Option<Display>, [String; 2]>;
}

/// Keeps the output, gives no input, and stops the run when its time is up.
struct Recorder<'r> {
    outer: &'r mut dyn Host,
    pieces: Vec<Piece>,
    start: Instant,
    polls: u32,
    is_late: bool,
}

impl Host for Recorder<'_> {
    fn print(&mut self, text: &str) {
        match self.pieces.last_mut() {
            Some(Piece::Printed(printed)) => *printed += text,
            _ => self.pieces.push(Piece::Printed(text.to_owned())),
        }
    }

    fn show(&mut self, display: Display) {
        self.pieces.push(Piece::Shown(display));
    }

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    fn has_file(&mut self, path: &Path) -> bool {
        self.outer.has_file(path)
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.outer.read_file(path)
    }

    fn interrupted(&mut self) -> bool {
        self.polls = self.polls.saturating_add(1);
        self.is_late |=
            self.start.elapsed() > if self.polls < LEAST_POLLS { MOST_PATIENCE } else { PATIENCE };
        self.is_late
    }
}

pub fn run_privately(original: &mut dyn Original, outer: &mut dyn Host) -> Result<Vec<Piece>, Pause> {
    let machine = original.machine();
    if machine.heap.size() > TIDY && machine.collect().is_err() || machine.heap.size() > LARGEST_COPIED {
        return Err(Pause::TooLargeToCopy);
    }
    let memory = MEMORY + 4 * machine.heap.size() as u64;
    let mut recorder =
        Recorder { outer, pieces: Vec::new(), start: Instant::now(), polls: 0, is_late: false };
    let last = match original.run_copy(memory, OUTPUT, &mut recorder) {
        _ if recorder.is_late => return Err(Pause::TooMuchWork),
        Ok(value) => value.map(|value| Piece::Value(value.text)),
        Err([kind, _]) if kind == "OutOfMemory" => return Err(Pause::TooMuchWork),
        Err([kind, message]) => Some(Piece::Error(format!("{kind}: {message}"))),
    };
    recorder.pieces.extend(last);
    Ok(recorder.pieces)
}
