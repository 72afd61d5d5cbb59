//! What happens in a run, as a reader of the program would tell it.

use super::{Mention, Opening};
use crate::code::Purpose;
use crate::heap::layout::closure;
use crate::heap::{Sort, Symbol, Value};
use crate::machine::Machine;
use crate::syntax::Span;
use crate::toplevel::{Meaning, Version};

/// Events tell only of the user's code. The library shows in them when it calls the user's procedures, or jumps.
pub enum Event {
    /// The process with this number takes its turn. Later events are its own.
    Switch(u32),
    /// The operands of a call are ready.
    Call {
        place: Passage,
        is_tail: bool,
    },
    /// A body begins. This is also how a suspension is forced, and how a tail call ends the call that makes it.
    Enter(Entry),
    /// A call has its value. The place is nowhere if the library or a continuation gave the value on its behalf.
    Return {
        call: CallId,
        value: Value,
        place: Span,
    },
    Jump(Jump),
    /// The use of a `SYNTAX-RULES` macro is reached for the first time.
    Expand {
        form: Value,
        expansion: Value,
        within: Option<CallId>,
    },
    /// A free name is about to be used, as a variable or as an operator.
    Mention(Mention),
    /// A variable is about to be looked up. The search may fail.
    Seek(Search),
    /// An expression has its value.
    Value {
        of: Valued,
        place: Passage,
        value: Value,
    },
    Assign {
        name: Symbol,
        value: Value,
        place: Span,
    },
    /// A procedure that is defined at top level is kept as text, and so has no value.
    Define {
        name: Symbol,
        value: Option<Value>,
        place: Span,
    },
}

/// The expressions whose values are events.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Valued {
    Variable,
    Lambda,
    /// A primitive that was compiled inline, and so had no [`Event::Call`].
    Primitive,
    /// A call has come back. If it was of a primitive, that may have changed data, and its value may be of no interest.
    Call {
        has_changed: bool,
        is_quiet: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Search {
    pub name: Symbol,
    /// It is `(FLUID X)` or `(DYNAMIC X)`, and follows the chain of fluid frames.
    pub is_fluid: bool,
}

/// An expression, and the text to point at for it.
#[derive(Clone, Copy)]
pub struct Passage {
    pub span: Span,
    /// The expression itself, if a macro or a program made it, so that it is not the text at the span.
    pub made: Option<Value>,
}

/// Calls are numbered from 0, in the order that they begin.
pub type CallId = usize;

/// One evaluation of a body: that of a procedure, a suspension, a binding form or a top-level form.
#[derive(Clone)]
pub struct Call {
    pub kind: CallKind,
    /// The call that waits for this one, if that is known. A call that was replaced by a tail call does not wait.
    pub below: Option<CallId>,
    /// The call that made this one, if that is known.
    pub caller: Option<CallId>,
    /// The closure or the LAMBDA list that was called.
    pub callee: Option<Value>,
    /// The frame that it evaluates in. `None` is the top level.
    pub frame: Option<Opening>,
    pub fate: Option<Fate>,
    /// The call that this one is a copy of, if a delimited continuation has brought it back.
    pub original: Option<CallId>,
    /// How many of the machine's calls wait below it, with the library's. A LET has the depth of the body that it is in.
    pub(super) depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    /// A top-level form, the expansion of a macro, or what `EVAL` was given.
    Form,
    Procedure,
    /// The procedure of a macro, called for an expansion.
    Expander,
    Suspension,
    /// The body of a form with this keyword, such as `DO`, which runs as a procedure though nobody wrote one.
    Body(&'static str),
    /// The body of a LET, or of a LAMBDA that is called where it is written, with that keyword.
    Let(&'static str),
    /// A body that a reader would not remark on, or one that began before the run was followed.
    Unannounced,
}

/// How a call ended. A continuation can make it go on again.
#[derive(Clone, Copy)]
pub enum Fate {
    Returned(Value),
    TailCall(CallId),
    /// A jump dropped it.
    Abandoned {
        by: Option<CallId>,
    },
}

/// The start of a call.
pub struct Entry {
    pub call: CallId,
    /// For a tail call, the call whose place this one takes.
    pub replaces: Option<CallId>,
    pub place: Passage,
    /// The name that the procedure was defined with.
    pub name: Option<Symbol>,
    /// The list of a procedure's parameters and body, or else the expression that is evaluated.
    pub text: Value,
    /// The environment that the procedure or the suspension was made in.
    pub environment: Value,
    /// At most [`Entry::MOST_OPERANDS`] of a procedure's arguments. Those in a rest list are spread out again.
    pub operands: Vec<Value>,
    /// Its new frame of ordinary variables, and its new frame of fluids.
    pub frames: [Option<Opening>; 2],
}

pub struct Jump {
    pub leap: Leap,
    /// The value that it brings. A `GO` has none, nor has the jump by which a `GUARD` leaves its body.
    pub value: Option<Value>,
    /// The innermost call once it has landed, if that is known.
    pub target: Option<CallId>,
    /// The calls that it drops, innermost first.
    pub left: Vec<CallId>,
    /// The calls that it brings back, outermost first.
    pub resumed: Vec<CallId>,
    /// How many of the resumed calls have work left. The others only pass the value on, and return at once.
    pub working: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Leap {
    Continuation,
    /// A `SHIFT` has left for its `RESET`.
    Shift,
    /// A delimited continuation has put its calls on top of those that wait.
    Graft,
    /// A `GO`, a `THROW` or an error at this place has landed in a form that was in progress.
    Unwind(Purpose, Span),
}

impl Entry {
    pub const MOST_OPERANDS: usize = 13;

    /// Whether a top-level definition stands for the procedure that is entered.
    pub fn is_meant_by(&self, machine: &Machine, version: &Version) -> bool {
        let Machine { heap, code, .. } = machine;
        let is_it = |value: Value| {
            value.is_closure()
                && code.block_of(heap, value).form == self.text
                && heap.field(value, closure::ENVIRONMENT) == self.environment
        };
        match version.meaning {
            Meaning::Form(ref definition) => definition.form == self.text,
            Meaning::Value(value) => match heap.peek(value) {
                clauses if heap.sort(clauses) == Some(Sort::Procedure) => heap.fields(clauses).any(is_it),
                value => is_it(value) || heap.split(value).is_some_and(|(_, text)| text == self.text),
            },
            Meaning::Freed => false,
        }
    }

    /// The procedure's own name, or else its name at top level, or else `LAMBDA`. Each definition that is searched adds
    /// to `effort`.
    pub fn title(&self, machine: &Machine, effort: &mut usize) -> Symbol {
        let mut versions = machine.top.newest(&machine.top_context()).inspect(|_| *effort += 1);
        let at_top_level = || Some(versions.find(|version| self.is_meant_by(machine, version))?.name);
        self.name.or_else(at_top_level).unwrap_or(Symbol::LAMBDA)
    }
}
