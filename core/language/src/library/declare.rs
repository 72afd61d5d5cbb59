//! How a primitive is declared: once, with its names, its parameters, its help and its body.
//!
//! One in Rust is a line of a table. One in Lisp is a definition in a `.scm` file, which [`super::source`] reads.

use super::{Call, Intrinsic, Outcome, Quick};
use crate::dialect::Libraries;
use crate::heap::{Symbols, Value};

#[derive(Clone, Copy)]
pub struct Primitive {
    /// Its spellings in upper case, with spaces between. Each is a primitive of its own, so that an error
    /// can use the user's spelling. A name that starts with `%` is for the library's own use.
    pub names: &'static str,
    /// As help shows them, and the source of the arity: `x [y]` takes one or two, `x y ...` one or more.
    /// A procedure is named `f`, `thunk` or the like, or ends in `?`: see [`Primitive::runs_an_argument`].
    pub parameters: &'static str,
    pub help: &'static str,
    /// A dialect has the primitive if it has any of these. One that names none is in its chapter's library.
    pub libraries: Libraries,
    pub body: Body,
    pub intrinsic: Option<Intrinsic>,
    /// Its shortcut.
    pub(super) quick: Quick,
    /// The hidden primitive that forces the suspensions which a Rust body meets, since Rust cannot.
    pub(super) twin: Option<&'static str>,
    /// A Rust body takes suspensions unforced from a caller by need. A Lisp body's `CONS` suspends if the
    /// caller's does.
    pub is_lazy: bool,
    /// Its value is not worth showing as the value of a cell.
    pub is_quiet: bool,
    /// Its arguments from this one on, or their parts, are put in a pair or a vector.
    pub stores_from: Option<usize>,
    /// A Lisp body ends in a call that must take its caller's place, as a tail call does.
    pub calls_last: bool,
    /// It reads and changes nothing but its arguments, so a substitution trace may call it.
    pub is_pure: bool,
    /// What a view says that a Lisp body has left to do. Each entry is the operator of a call that the body waits for,
    /// and a pattern. An entry such as `"%fold-marking f"` is for a call in a shared helper, whose `who` is this primitive.
    ///
    /// A pattern is an expression in which `□` is the awaited value. These parts are filled in:
    ///
    /// | part | stands for |
    /// |---|---|
    /// | `x`, `(car x)`, `(cdr x)` | the value of one of the body's variables, or a part of it |
    /// | `(cdrs x)` | the cdr of each list in `x`, as several operands |
    /// | `held` | the operand that was evaluated just before the awaited one |
    /// | `(who …)` | a call of the primitive that the helper works for |
    /// | `(say "words" …)` | a sentence |
    /// | `(pick x a b …)` | the pattern at the index `x` |
    /// | `(at-last a b)` | `a` if `list`, or one of `lists`, is at its last element, and otherwise `b` |
    pub(super) pending: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy)]
pub enum Body {
    /// Gets its arguments forced. It must end quickly or poll for an interrupt, and must not recurse on data.
    Rust(fn(&mut Call) -> Outcome),
    /// A LAMBDA expression in the default dialect, whose free names mean primitives of any library but Femto's.
    /// It has its caller's truth values, so it must not take the empty list for false.
    /// This is how a primitive walks a list that may be suspended, cyclic or huge, or calls a procedure.
    Lisp(&'static str),
    /// Not a procedure but a macro, and this is its `SYNTAX-RULES`.
    Rules(&'static str),
    /// Something that only the machine can do.
    Control(Control),
    /// Not a procedure: the name stands for this value.
    Constant(fn(&mut Symbols) -> Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Apply,
    CallWithContinuation,
    /// These three take a delimited continuation, leave for its reset, and put it back.
    Cut,
    Shift,
    Graft,
    Force,
    EvalAtTopLevel,
    EvalHere,
    /// Evaluates the first element of a list at top level, knowing where it was written.
    EvalFirst,
    /// What a name means to the user now.
    Visible,
    /// A generic procedure has other methods than it had.
    NoteMethods,
    ReadFile,
    ThisFile,
    /// The text of the innermost call that the user wrote.
    ThisCall,
    CallByCount,
    Spawn,
    AssignHere,
    /// The procedure or the rules of the macro that a name means at top level, or false.
    Expander,
    ExpandRules,
    /// An expansion as data that means the same.
    SpellOut,
    GetValueCell,
    SetValueCell,
    CreateProcess,
    StartProcess,
    StopProcess,
    /// Ends a process that is not running, and gives its dynamic extent; or else false.
    EndProcess,
    BeginCheck,
    EndCheck,
    /// Fails the check in progress, if there is one, since the program is about to exit.
    RefuseExit,
    /// Read like a variable, never called.
    CurrentProcess,
    Funcall,
    ValueOf,
    HasValue,
    /// The cdr of a pair, or the property list of a symbol.
    PropertyList,
    PutProperty,
    RemoveFunction,
    SetAlarm,
    Reify,
    Reflect,
    End,
    Diagram,
    Errand(Errand),
}

/// What the library's modules ask of the machine. Each gives a value, and runs no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Errand {
    ReadModule, ReadLibrary,
    IsDefined, Meaning, Define, Link, BuiltInNames, Rename,
    Here, ThisLine, StackDepth, Tally,
}

impl Primitive {
    pub const fn new(names: &'static str, parameters: &'static str, help: &'static str, body: Body) -> Self {
        Primitive {
            names,
            intrinsic: None,
            quick: if matches!(body, Body::Lisp(_)) { Quick::InLisp } else { Quick::No },
            twin: None,
            parameters,
            help,
            libraries: Libraries::empty(),
            body,
            is_lazy: false,
            is_quiet: false,
            calls_last: false,
            stores_from: None,
            is_pure: true,
            pending: &[],
        }
    }

    pub const fn on(self, libraries: &[Libraries]) -> Self {
        Primitive { libraries: union(libraries), ..self }
    }

    /// Gives this primitive other names, in other libraries.
    pub const fn also(self, names: &'static str, libraries: &[Libraries]) -> Self {
        Primitive { names, ..self.on(libraries) }
    }

    pub const fn is(self, intrinsic: Intrinsic) -> Self {
        Primitive { intrinsic: Some(intrinsic), ..self }
    }

    pub const fn quick(self, quick: Quick) -> Self {
        Primitive { quick, ..self }
    }

    pub const fn deferring_to(self, twin: &'static str) -> Self {
        Primitive { twin: Some(twin), ..self }
    }

    pub const fn pending(self, pending: &'static [(&'static str, &'static str)]) -> Self {
        Primitive { pending, ..self }
    }

    pub const fn lazy(self) -> Self {
        Primitive { is_lazy: true, ..self }
    }

    pub const fn stores(self, from: usize) -> Self {
        Primitive { stores_from: Some(from), ..self }
    }

    pub const fn tail(self) -> Self {
        Primitive { calls_last: true, ..self }
    }

    pub const fn quiet(self) -> Self {
        Primitive { is_quiet: true, is_pure: false, ..self }
    }

    pub const fn effectful(self) -> Self {
        Primitive { is_pure: false, ..self }
    }

    /// Whether it is given a procedure or a promise to run.
    pub fn runs_an_argument(&self) -> bool {
        const NAMES: [&str; 6] = ["f", "thunk", "producer", "during", "promise", "stream"];
        self.parameters.split(' ').any(|parameter| parameter.ends_with('?') || NAMES.contains(&parameter))
    }

    /// The least and the most arguments.
    pub(super) fn arity(&self) -> (usize, usize) {
        let words = || self.parameters.split_whitespace();
        let required = words().filter(|word| !word.starts_with('[') && *word != "...").count();
        if self.parameters.contains("...") { (required - 1, usize::MAX) } else { (required, words().count()) }
    }
}

const fn union(libraries: &[Libraries]) -> Libraries {
    match libraries {
        [] => Libraries::empty(),
        [first, rest @ ..] => first.union(union(rest)),
    }
}

pub const fn rust(
    names: &'static str,
    parameters: &'static str,
    help: &'static str,
    body: fn(&mut Call) -> Outcome,
) -> Primitive {
    Primitive::new(names, parameters, help, Body::Rust(body))
}

pub const fn lisp(
    names: &'static str,
    parameters: &'static str,
    help: &'static str,
    body: &'static str,
) -> Primitive {
    Primitive::new(names, parameters, help, Body::Lisp(body))
}

pub const fn control(
    names: &'static str,
    parameters: &'static str,
    help: &'static str,
    body: Control,
) -> Primitive {
    Primitive::new(names, parameters, help, Body::Control(body)).effectful()
}

pub const fn constant(
    names: &'static str,
    help: &'static str,
    value: fn(&mut Symbols) -> Value,
) -> Primitive {
    Primitive::new(names, "", help, Body::Constant(value))
}
