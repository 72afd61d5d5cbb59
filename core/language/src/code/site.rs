//! What is known about each instruction, apart from what it does: enough to report an error there, to
//! collect garbage there, and to draw the frames there.

use std::rc::Rc;

use super::{HandlerIndex, Register, ShapeIndex, TermIndex};
use crate::dialect::{Dialect, Features};
use crate::heap::{Symbol, Symbols, Value};
use crate::library::Role;
use crate::syntax::Span;

/// The names in a frame, and what kind of frame it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub names: Vec<Symbol>,
    pub link: Link,
    pub maker: Maker,
    /// Some variable in it may change after the frame is made.
    pub is_assigned: bool,
}

/// The chain that a frame belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Link {
    #[default]
    Lexical,
    /// Ordinary variables under dynamic scope.
    Dynamic,
    /// Variables that are asked for as `(FLUID X)` or `(DYNAMIC X)`. They share the dynamic chain.
    Fluid,
}

/// The form that made a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Maker {
    /// A call, of a procedure with this name if it has one.
    Call(Option<Symbol>),
    #[default]
    Let,
    Labels,
    Macrolet,
    Catch,
    Prog,
    Do,
    /// A built-in macro with this keyword, such as `GUARD`.
    Derived(&'static str),
    /// It holds what a procedure has copied of its free variables.
    Copies,
    /// A user's interpreter made it, in a way that was not seen.
    Unknown,
}

impl Shape {
    /// Whether the frame exists only for the sake of a built-in macro or a `DO`, and has none of the user's names.
    pub fn is_hidden(&self, symbols: &Symbols) -> bool {
        let may_be = match self.maker {
            Maker::Call(name) => name.is_some_and(|name| symbols.is_hidden(name)),
            Maker::Derived(_) => true,
            _ => !self.names.is_empty(),
        };
        may_be && self.names.iter().all(|&name| symbols.is_hidden(name))
    }
}

impl Maker {
    /// The keyword of a form whose body may be compiled as a procedure.
    pub fn body_of(self) -> Option<&'static str> {
        match self {
            Maker::Catch => Some("CATCH"),
            Maker::Do => Some("DO"),
            Maker::Derived(keyword) => Some(keyword),
            _ => None,
        }
    }

    /// The keyword that makes such a frame in a dialect. Nobody writes a frame of copies.
    pub fn keyword(self, link: Link, dialect: Dialect) -> Option<&'static str> {
        Some(match self {
            Maker::Call(_) if link == Link::Fluid && dialect.has(Features::FLUIDS) => "FLAMBDA",
            Maker::Call(_) => "LAMBDA",
            Maker::Let => "LET",
            Maker::Labels if dialect.has(Features::MODERN_FORMS) || dialect.has(Features::COMBINATIONS) => {
                "LETREC"
            }
            Maker::Labels if !dialect.has(Features::LABELS) => "LABEL",
            Maker::Labels => "LABELS",
            Maker::Macrolet => "MACROLET",
            Maker::Prog => "PROG",
            Maker::Unknown => "",
            _ => return self.body_of(),
        })
    }
}

/// A frame of the running procedure. Its values are in consecutive registers, and also in the heap if
/// anything could capture it or assign to it.
#[derive(Debug)]
pub struct Local {
    pub shape: ShapeIndex,
    pub first: Register,
    /// The register that points to it in the heap.
    pub in_heap: Option<Register>,
    /// The registers only mirror the heap, and must be loaded again after a call.
    pub is_mirrored: bool,
    pub outer: Option<Rc<Local>>,
}

#[derive(Clone, Debug, Default)]
pub struct Site {
    pub block: u32,
    /// The expression that the instruction belongs to.
    pub span: Span,
    /// The innermost expression in progress that the compiler did not make up.
    pub term: Option<TermIndex>,
    /// What the value of the instruction's expression is wanted for.
    pub role: Role,
    pub frames: Option<Rc<Local>>,
    /// The first register that is not in use.
    pub free: Register,
    /// Which of the first 64 registers are in use but have no value yet.
    pub vacant: u64,
    /// The primitive that an inlined instruction is part of.
    pub primitive: Option<Value>,
    /// No other process may run from here.
    pub is_atomic: bool,
    /// The innermost PROG, CATCH, ERRSET or check around this instruction.
    pub handler: Option<HandlerIndex>,
}

impl Site {
    /// The frames that are open here, innermost first.
    pub fn locals(&self) -> impl Iterator<Item = &Local> {
        std::iter::successors(self.frames.as_deref(), |local| local.outer.as_deref())
    }
}

/// An expression, and the offset of the first instruction that is run for it.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub offset: usize,
    pub span: Span,
}

/// A form that a jump can end, or go on in.
#[derive(Clone, Debug)]
pub struct Handler {
    pub purpose: Purpose,
    pub outer: Option<HandlerIndex>,
    /// The first of four registers. It holds the tag of a CATCH, or whether an ERRSET prints, and in the end the form's
    /// value. The next three hold the dynamic chain, the dynamic extent, and the value on its way.
    pub result: Register,
    /// Offsets in the block.
    pub tags: Vec<(Value, usize)>,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Prog,
    Catch,
    Errset,
    /// An operand of a check. A fault inside it becomes its value.
    Check {
        is_to_fail: bool,
    },
}

/// Where an expression's value goes.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    Into(Register),
    Return,
    /// Jump to this label if the value's truth is `when`. In a finished block a label is an offset.
    Branch {
        when: bool,
        label: usize,
    },
}

impl Target {
    pub fn register(self) -> Option<Register> {
        if let Target::Into(register) = self { Some(register) } else { None }
    }

    pub fn label(self) -> Option<usize> {
        if let Target::Branch { label, .. } = self { Some(label) } else { None }
    }
}

/// A form that may have to be compiled while its block runs: a macro call, or code that was inlined on
/// the assumption that a name would keep its built-in meaning.
#[derive(Clone, Debug)]
pub struct DeoptPoint {
    pub form: Value,
    pub span: Span,
    pub reason: DeoptReason,
    /// Offsets in the block.
    pub start: usize,
    pub end: usize,
    pub target: Target,
    /// The code last compiled for it, or `ABSENT`.
    pub code: Value,
    /// The macro that it was expanded by, and the top level's count of versions then.
    pub expanded_by: Value,
    pub expanded_at: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeoptReason {
    /// The inlined code holds until this name is given a meaning by the user.
    Guard(Symbol),
    Macro,
    /// The operator is spelled like a keyword, but a caller has bound it.
    Call,
    /// It follows a definition in the same top-level form, and must see that definition.
    AfterDefinition,
}
