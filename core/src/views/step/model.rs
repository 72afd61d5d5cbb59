//! A recorded run.

use crate::render::player::Excerpt;
use crate::syntax::Span;
use crate::views::diagram::model::Snapshot;

#[derive(Default)]
pub struct Recording {
    /// The source that the run passed through, and where each piece starts among all sources.
    pub excerpts: Vec<(u32, Excerpt)>,
    /// If a user's interpreter ran the program, those of its definitions that took the steps.
    pub interpreter: Vec<(u32, Excerpt)>,
    pub steps: Vec<Step>,
    /// One for each step.
    pub snapshots: Vec<Snapshot>,
    /// All that the program printed while it was recorded.
    pub printed: String,
    /// The run went on after the last step.
    pub is_cut: bool,
}

pub struct Step {
    pub event: Event,
    /// What the event is about: an expression, a call with its arguments, or a value.
    pub subject: String,
    /// The source to mark.
    pub place: Span,
    /// The clause of a user's interpreter that is at work.
    pub clause: Option<Span>,
    /// The expressions that wait for a value, innermost first. A last line counts those that are not listed.
    pub pending: Vec<String>,
    /// How many of them wait for the running call, and are not its own.
    pub depth: usize,
    /// A line for each process, if there are several.
    pub processes: Vec<String>,
    /// How many bytes have been printed.
    pub printed: usize,
    /// The number of its top-level form, and the call that took it.
    pub form: usize,
    pub position: Position,
    /// It is a call that takes the place of the running one.
    pub is_tail_call: bool,
    /// A variable or a structure has just been changed.
    pub has_assigned: bool,
    /// The subject, in words that are the same in every dialect.
    pub gist: String,
    /// Another dialect may do the same work without this step.
    pub is_aside: bool,
}

/// A call in progress.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub process: u32,
    /// How many calls are in progress, with this one.
    pub calls: usize,
}

impl Step {
    /// Of the `later` steps, the first after all that this one sets off.
    pub fn over(&self, later: &[Step]) -> Option<usize> {
        if self.is_tail_call {
            return self.out(later);
        }
        self.first_of(later, |step| step.position.calls <= self.position.calls)
    }

    /// Of the `later` steps, the first after the running call is over.
    pub fn out(&self, later: &[Step]) -> Option<usize> {
        let returns = |step: &Step| step.event == Event::Return && step.position == self.position;
        let mut has_returned = returns(self);
        self.first_of(later, |step| {
            std::mem::replace(&mut has_returned, returns(step)) || step.position.calls < self.position.calls
        })
    }

    /// The first step of this process that is wanted, or else the end of this form or of the recording.
    fn first_of(&self, later: &[Step], mut is_wanted: impl FnMut(&Step) -> bool) -> Option<usize> {
        let is_stop = |step: &Step| {
            step.form != self.form
                || matches!(step.event, Event::Finish | Event::Fail)
                || step.position.process == self.position.process && is_wanted(step)
        };
        later.iter().position(is_stop).or(later.len().checked_sub(1))
    }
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
