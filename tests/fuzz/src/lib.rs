//! What the fuzz targets share.

use std::io;
use std::path::Path;

use lithp_core::{Completeness, Display, Host, Limits, Session};

/// A host that takes no interest, has no files, and soon interrupts.
struct Impatient {
    polls_left: u32,
}

impl Host for Impatient {
    fn print(&mut self, _: &str) {}

    fn show(&mut self, _: Display) {}

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    fn interrupted(&mut self) -> bool {
        self.polls_left = self.polls_left.saturating_sub(1);
        self.polls_left == 0
    }

    fn has_file(&mut self, _: &Path) -> bool {
        false
    }

    fn read_file(&mut self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// Something for a magic to name, to draw and to redefine.
const DEFINITIONS: &str = "(define (f x) (cons x l)) (define l '(a (b) 1)) (defmacro (m x) `(f ,x))";

/// Does with a cell all that a notebook might, in a new session that has a few definitions and little memory.
pub fn exercise(dialect: &str, cell: &str) {
    if may_save_a_drawing(cell) {
        return;
    }
    let mut limits = Limits::default();
    limits.set("memory=8M").expect("the limit exists");
    let mut session = Session::new(limits);
    session
        .run(DEFINITIONS, "In [1]", &mut Impatient { polls_left: u32::MAX })
        .expect("they are well formed");
    session.switch(dialect).expect("the dialect exists");
    let cursor = cell.len() * 2 / 3;
    assert!(cell.get(session.complete(cell, cursor).range).is_some());
    session.inspect(cell, cursor);
    // The second time, the cell meets what it left behind.
    for origin in ["In [2]", "In [3]"] {
        let is_complete = session.completeness(cell) == Completeness::Complete;
        if let Err(failure) = session.run(cell, origin, &mut Impatient { polls_left: 20 }) {
            assert_ne!(failure.kind, "InternalError", "{}", failure.message);
            assert!(!is_complete || failure.kind != "ReadError" || cell.contains('%'), "{}", failure.message);
        }
    }
}

/// A saved diagram is the one file that does not pass through the host.
fn may_save_a_drawing(cell: &str) -> bool {
    let letters: String = cell.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
    let has_path = cell.chars().any(|c| matches!(c, '/' | '~' | '／' | '～' | '⁄' | '∕'));
    cell.contains('%') && has_path || letters.contains("save") || letters.contains("svg")
}
