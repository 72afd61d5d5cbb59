//! `%toplevel`, and the note on a changed definition: the top level as a history.

mod capture;
mod draw;
mod model;

pub use capture::{show_history, tell_of_changes, tell_of_ghosts};
