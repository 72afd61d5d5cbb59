//! What goes wrong in a program.

use crate::heap::Value;
use crate::syntax::Span;

/// The kinds of error. A kind's name is what Jupyter calls the `ename`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    ReadError,
    BadForm,
    NotInDialect,
    UnboundName,
    Unassigned,
    NotAProcedure,
    ArgumentCount,
    WrongType,
    OutOfRange,
    DivisionByZero,
    NoTrueClause,
    /// A GO, a RETURN or a THROW has no form in progress to land in.
    NowhereToGo,
    ConstantAssigned,
    CircularSuspension,
    /// Under a reactive top level, a value would depend on itself.
    CircularDefinition,
    /// Under a reactive top level, a definition has been stopped, and will start again. No user sees this.
    Postponed,
    /// The program called `ERROR`.
    Error,
    /// Some of the cell's checks did not pass.
    CheckFailed,
    /// A substitution trace cannot model it.
    NotReducible,
    NoInput,
    Deadlock,
    TooLarge,
    OutOfMemory,
    StepLimit,
    Interrupted,
    BadMagic,
    FileError,
    InternalError,
}

/// An error, before it is given a place in the source.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    /// Plain sentences, each with its full stop.
    pub message: String,
    /// The value at fault, for a dialect that hands errors to the program. Good until the next collection.
    pub culprit: Option<Value>,
    /// The part of a form that is at fault, if that is not the whole of it.
    pub span: Span,
    /// The message gives the cause, so no guess at what was meant should be added.
    pub is_explained: bool,
    /// The program has had its chance to handle it.
    is_unhandled: bool,
}

impl Fault {
    pub fn endless_macro() -> Fault {
        Fault::new(
            FaultKind::TooLarge,
            "A macro here keeps on expanding. Does one of its rules end the recursion?",
        )
    }

    pub fn new(kind: FaultKind, message: impl Into<String>) -> Fault {
        Fault {
            kind,
            message: message.into(),
            culprit: None,
            span: Span::NOWHERE,
            is_explained: false,
            is_unhandled: false,
        }
    }

    pub fn about(self, culprit: Value) -> Fault {
        Fault { culprit: Some(culprit), ..self }
    }

    pub fn at(self, span: Span) -> Fault {
        Fault { span, ..self }
    }

    pub fn explained_if(self, is_explained: bool) -> Fault {
        Fault { is_explained, ..self }
    }

    pub fn unhandled(self) -> Fault {
        Fault { is_unhandled: true, ..self }
    }

    /// Whether a program's own error handler is told. It must not be able to defeat a limit.
    pub fn is_recoverable(&self) -> bool {
        !self.is_unhandled && !self.is_a_limit()
    }

    /// Whether the system stopped the program, so that the fault says nothing of what the program means.
    pub fn is_a_limit(&self) -> bool {
        use FaultKind::*;
        matches!(self.kind, NoInput | OutOfMemory | StepLimit | Interrupted | Postponed | InternalError)
    }

    /// Whether an `ERRSET` is told. It could retry for ever, so it is not told of `TooLarge` either.
    pub fn is_catchable(&self) -> bool {
        self.is_recoverable() && self.kind != FaultKind::TooLarge
    }

    /// A refusal of something that would take more memory than there is.
    pub fn no_room(what: &str) -> Fault {
        let message = format!("{what} under the memory limit. `%limit memory=SIZE` changes the limit.");
        Fault::new(FaultKind::OutOfMemory, message)
    }

    pub fn over_budget() -> Fault {
        Fault::new(FaultKind::StepLimit, "It needs more steps than it is given.")
    }

    pub fn cannot(verb: &str, file: &str, why: &str) -> Fault {
        Fault::new(FaultKind::FileError, format!("Cannot {verb} {file}: {why}"))
    }

    pub fn interrupted() -> Fault {
        Fault::new(FaultKind::Interrupted, "The cell was interrupted. The top level stands.")
    }
}
