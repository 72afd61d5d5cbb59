//! Runs a live cell on a private copy of the session, within the work that it is allowed.

use std::time::Duration;

use super::model::{Pause, Piece};
use crate::base::host::shared_with_outer;
use crate::machine::Machine;
use crate::{Display, Host};

pub const MOST_LIVE: usize = 8;

/// How long a run may take, and all the runs after one cell. On a busy computer a run is given longer, until it
/// has done a little work.
const PATIENCE: Duration = Duration::from_millis(250);
const PATIENCE_IN_ALL: Duration = Duration::from_millis(500);
const MOST_PATIENCE: Duration = Duration::from_millis(1500);
const LEAST_POLLS: u32 = 64;

/// The largest heap that is copied as it is, the largest top level that is copied, and what a run may add.
const TIDY: usize = 4 << 20;
const LARGEST_COPIED: usize = 32 << 20;
const MEMORY: u64 = 64 << 20;

/// The most of a cell's text or its output, which are kept between cells: in bytes, and as a share of the memory.
const OUTPUT: u64 = 1 << 20;
const OUTPUT_SHARE: u64 = 64;

/// A session that a cell can be run beside.
pub trait Original {
    fn machine(&mut self) -> &mut Machine;

    fn code(&self) -> &str;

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
    start: Duration,
    patience: Duration,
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

    shared_with_outer!();

    fn interrupted(&mut self) -> bool {
        self.polls = self.polls.saturating_add(1);
        self.is_late |=
            self.now() - self.start > if self.polls < LEAST_POLLS { MOST_PATIENCE } else { self.patience };
        self.is_late
    }
}

/// `live` is how many cells share the time, with this one.
pub fn run_privately(
    original: &mut dyn Original,
    live: usize,
    outer: &mut dyn Host,
) -> Result<Vec<Piece>, Pause> {
    let output = OUTPUT.min(original.machine().limits.memory / OUTPUT_SHARE);
    if original.code().len() as u64 > output {
        return Err(Pause::TooMuchWork);
    }
    let machine = original.machine();
    let is_untidy = machine.heap.size() > TIDY || machine.size_of_copy() > LARGEST_COPIED;
    if is_untidy && machine.collect().is_err() || machine.size_of_copy() > LARGEST_COPIED {
        return Err(Pause::TooLargeToCopy);
    }
    let memory = MEMORY + 4 * machine.size_of_copy() as u64;
    let patience = PATIENCE.min(PATIENCE_IN_ALL / live.clamp(1, MOST_LIVE) as u32);
    let mut recorder =
        Recorder { start: outer.now(), outer, pieces: Vec::new(), patience, polls: 0, is_late: false };
    let last = match original.run_copy(memory, output, &mut recorder) {
        _ if recorder.is_late => return Err(Pause::TooMuchWork),
        Ok(value) => value.map(|value| Piece::Value(value.text)),
        Err([kind, _]) if kind == "OutOfMemory" => return Err(Pause::TooMuchWork),
        Err([kind, message]) => Some(Piece::Error(format!("{kind}: {message}"))),
    };
    recorder.pieces.extend(last);
    Ok(recorder.pieces)
}
