//! What the fuzz targets share.

use lithp_core::{Completeness, Display, Host, Limits, Session};

/// A host that takes no interest, and soon interrupts.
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
}

/// Does with a cell all that a notebook might, in a new session.
pub fn exercise(dialect: &str, cell: &str) {
    // The fuzzer must not go reading whatever files it can name.
    if cell.contains('%') && cell.chars().any(|c| matches!(c, '/' | '~' | '／' | '～' | '⁄' | '∕')) {
        return;
    }
    let mut session = Session::new(Limits::default());
    session.switch(dialect).expect("the dialect exists");
    let cursor = cell.len() * 2 / 3;
    assert!(cell.get(session.complete(cell, cursor).range).is_some());
    session.inspect(cell, cursor);
    let is_complete = session.completeness(cell) == Completeness::Complete;
    if let Err(failure) = session.run(cell, "In [1]", &mut Impatient { polls_left: 20 }) {
        assert_ne!(failure.kind, "InternalError", "{}", failure.message);
        assert!(!is_complete || failure.kind != "ReadError" || cell.contains('%'), "{}", failure.message);
    }
}
