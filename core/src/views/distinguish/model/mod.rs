//! Programs to try, and what came of trying them.

mod generate;
mod grammar;
mod shrink;
mod term;

pub use generate::generate;
pub use grammar::{FORMS, Form, Probe};
pub use shrink::smaller_than;
pub use term::{Spelling, Term};

use crate::views::compare::Column;

pub struct Finding {
    pub titles: [String; 2],
    pub tried: usize,
    /// The search ran out of time before it had tried all that it meant to.
    pub is_cut_short: bool,
    pub difference: Option<Difference>,
    /// For each side that is an interpreter.
    pub portraits: Vec<Portrait>,
}

pub struct Difference {
    pub program: String,
    pub kind: Kind,
    pub outcomes: [Column; 2],
}

/// The most telling comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    TwoValues,
    /// Two values, which may come only of a form that few would write.
    Curiosity,
    Error,
    MissingForm,
}

/// What was learnt of a user's interpreter.
pub struct Portrait {
    pub title: String,
    /// The built-in dialects that agreed with it on every program.
    pub twins: Vec<String>,
    /// The forms that it did not accept, and the other side did.
    pub refused: Vec<&'static str>,
}
