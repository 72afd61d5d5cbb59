//! What a mirror holds in place of a stack and a running instruction.

use std::cell::Cell;

use crate::heap::Value;
use crate::inspect::left::{Left, Progress};
use crate::inspect::{CallKind, Entry, Event, text};
use crate::machine::Machine;
use crate::print::Phrase;
use crate::syntax::Span;
use crate::toplevel::Context;

/// Where an interpreted program stands. Its values are the mirror's.
pub struct Moment {
    pub(in crate::inspect) cues: Cell<Vec<Cue>>,
    /// The frames that it looks in first for an ordinary variable and for a fluid one. NIL is the top level.
    pub(in crate::inspect) frames: [Value; 2],
    pub context: Context,
    /// How many calls are in progress.
    pub calls: usize,
    /// The calls that have work left, innermost first.
    pub waiting: Vec<Waiting>,
    /// Each continuation that the program holds, with the calls that wait in it.
    pub continuations: Vec<(Value, Vec<Waiting>)>,
    /// The clause of the interpreter that is at work.
    pub clause: Span,
}

/// What has just happened, for a [`crate::inspect::Run`] to note and to tell. A level counts the evaluations that wait.
pub enum Cue {
    /// `frames` are those of the [`Moment`] that are new. The entry is yet to be numbered.
    Enter {
        entry: Entry,
        body: usize,
        kind: CallKind,
        callee: Option<Value>,
        are_new: [bool; 2],
        level: usize,
    },
    Return {
        level: usize,
        value: Value,
        place: Span,
    },
    Jump {
        body: usize,
        level: usize,
        value: Option<Value>,
    },
    Tell(Event),
}

pub struct Waiting {
    /// Tells it from other work.
    pub id: usize,
    /// Whether the work belongs to the innermost call.
    pub is_own: bool,
    /// The work's expression, or its procedure's parameters and body.
    pub(super) text: Value,
    pub(super) is_body: bool,
    pub(super) reached: Span,
    pub(super) known: Vec<(Span, Value)>,
    /// The frame that it goes on in, or NIL.
    pub frame: Value,
}

impl Moment {
    /// Where the interpreted program stands, if the machine is a mirror.
    pub fn of(machine: &Machine) -> Option<&Moment> {
        machine.instruments.moment.as_ref()?.downcast_ref()
    }
}

impl Waiting {
    /// What is left to do, with a hole for the value that is awaited. See [`crate::inspect::Active::expression_left`].
    pub fn expression_left(&self, mirror: &Machine, shows_values: bool) -> Phrase {
        let known = if shows_values { self.known.clone() } else { Vec::new() };
        let progress = Progress { reached: self.reached, awaits: true, known, ..Progress::default() };
        let left = match mirror.heap.split(self.text) {
            Some((_, body)) if self.is_body => progress.left_of_body(&mirror.heap, body),
            _ => Left::Form(self.text),
        };
        text::left(mirror, left, &progress)
    }

    /// The variables of the frame that it goes on in.
    pub fn variables<'m>(
        &self,
        mirror: &'m Machine,
    ) -> impl Iterator<Item = (crate::heap::Symbol, Value)> + use<'m> {
        let count =
            self.frame.is_object().then(|| mirror.code.shape_of(&mirror.heap, self.frame).names.len());
        crate::inspect::active::in_chain(mirror, self.frame).take(count.unwrap_or(0))
    }
}
