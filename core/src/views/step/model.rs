//! A recorded run.

use crate::syntax::Span;
use crate::views::diagram::model::{ProcessState, Snapshot};

#[derive(Default)]
pub struct Recording {
    pub excerpts: Vec<Excerpt>,
    pub steps: Vec<Step>,
    /// One for each step.
    pub snapshots: Vec<Snapshot>,
    /// All that the program printed while it was recorded.
    pub printed: String,
    /// The run went on after the last step.
    pub is_cut: bool,
}

/// Source text that the run passed through.
pub struct Excerpt {
    /// Where it is from, unless that is the cell itself.
    pub origin: Option<String>,
    /// The position of its first byte among all sources.
    pub start: u32,
    pub text: String,
}

pub struct Step {
    pub event: Event,
    /// What the event is about: an expression, a call with its arguments, or a value.
    pub subject: String,
    /// The source to mark.
    pub place: Span,
    /// The expressions that wait for a value, innermost first.
    pub pending: Vec<String>,
    /// How many wait in all, listed or not.
    pub pending_count: usize,
    /// How many of them wait for the running call, and are not its own.
    pub depth: usize,
    /// Empty unless there are several.
    pub processes: Vec<Process>,
    /// How many bytes have been printed.
    pub printed: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A top-level form begins.
    Start,
    /// A primitive, or a LAMBDA, has given its value.
    Evaluate,
    LookUp,
    /// The operands are ready.
    Call,
    /// A body begins, in its new frame.
    Enter,
    Force,
    Define,
    Assign,
    Return,
    /// A continuation has been called.
    Jump,
    Finish,
    Fail,
}

pub struct Process {
    pub number: u32,
    pub state: ProcessState,
    /// The expression that it is at.
    pub at: String,
}
