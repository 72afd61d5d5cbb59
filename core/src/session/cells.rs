//! The notebook's cells, where the host can tell one from another: what was deleted, and what was edited away.

use rustc_hash::FxHashSet;

use super::Session;
use crate::console::Console;
use crate::machine::Machine;
use crate::toplevel::Run;
use crate::views::history;

impl Session {
    /// Before a cell runs.
    pub(super) fn take_note_of_cells(&mut self, console: &Console) {
        for deleted in console.host.deleted_cells() {
            self.machine.top.ghosts.delete(deleted);
            self.live.drop_cell(deleted);
        }
        if let Some(cell) = console.host.cell() {
            self.live.drop_cell(cell);
        }
    }

    /// After it has run, or has failed to.
    pub(super) fn tell_of_ghosts(
        &mut self,
        text: &str,
        origin: &str,
        has_failed: bool,
        console: &mut Console,
    ) {
        let Machine { top, heap, .. } = &mut self.machine;
        let run = console.host.cell().map(|cell| Run { cell, origin, text });
        // A cell that failed may hold definitions that it never came to, even in a file that it loads.
        let unreached = std::cell::LazyCell::new(|| names_defined_in(text));
        let holds = |name| {
            has_failed
                && (unreached.contains("%LOAD")
                    || unreached.contains(&heap.symbols.name(name).to_uppercase()))
        };
        let ghosts = top.ghosts.settle(run, holds);
        history::tell_of_ghosts(&self.machine, &ghosts, console);
    }
}

/// The names that a text seems to define, in capitals, with `%LOAD` if it has that. It need not be readable.
pub(super) fn names_defined_in(text: &str) -> FxHashSet<String> {
    let code = text.lines().map(|line| line.split(';').next().unwrap_or_default());
    let words = code.flat_map(|line| line.split(|c: char| c.is_whitespace() || "()[]".contains(c)));
    let words = words.filter(|word| !word.is_empty()).map(str::to_uppercase);
    let name = |(word, next): (String, String)| match (word.as_str(), next.as_str()) {
        ("%LOAD", _) | (_, "=") => Some(word),
        _ => word.starts_with("DEF").then_some(next),
    };
    words.clone().zip(words.skip(1)).filter_map(name).collect()
}
