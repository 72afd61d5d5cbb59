//! What a session needs from the program that runs it.

use super::track::Track;

/// One thing to show, in every form that it has. The text tells the same story as the others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Display {
    pub text: String,
    pub html: Option<String>,
    pub svg: Option<String>,
    /// The recording that its HTML plays, if it is one.
    pub(crate) track: Option<Track>,
}

impl Display {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(crate) fn page(text: String, html: String) -> Self {
        Self { text, html: Some(html), ..Self::default() }
    }
}

/// Output, input and the interrupt flag.
pub trait Host {
    /// Takes text that the program printed.
    fn print(&mut self, text: &str);

    /// Takes a diagram, a table or a note.
    fn show(&mut self, display: Display);

    /// Asks for a line, without its ending. `None` means that no input will come.
    fn read_line(&mut self, prompt: &str) -> Option<String>;

    /// Whether the user has asked to stop the cell. Polled every few microseconds, so it must be cheap.
    fn interrupted(&mut self) -> bool;

    /// Whether to print the value of every top-level form on a line of its own, as a terminal would.
    /// The cell then has no value left to return.
    fn prints_every_value(&self) -> bool {
        false
    }

    /// Whether the cell's value is wanted at all. Showing a suspended list forces part of it.
    fn wants_value(&self) -> bool {
        true
    }
}
