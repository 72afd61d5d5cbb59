//! What a block's instructions mean to someone who reads its source.
//!
//! The compiler writes this down while it still knows, so that nothing has to decompile. [`Term`]s say which
//! expressions are in progress at an instruction, and [`Mark`]s say which instructions are steps of evaluation. The
//! machine reads neither: they are for the module `inspect`.

use super::{Block, Register, TermIndex};
use crate::dialect::Special;
use crate::heap::{Symbol, Value};
use crate::syntax::Span;

/// An expression of the program, as the compiler understood it. Constants are not recorded.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub form: Value,
    pub span: Span,
    pub syntax: Syntax,
    pub author: Author,
    /// The expression that this one is part of, if that is in the same block.
    pub outer: Option<TermIndex>,
    /// The offset after its last instruction.
    pub end: usize,
    /// For an operand, the register that holds its value until the outer expression uses it.
    pub held_in: Option<Register>,
}

/// The kind of an expression. Spelling does not settle it, since a variable may hide a keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Variable,
    /// A call of a procedure, or the use of a macro that is a procedure or a library's.
    Call,
    /// The use of one of the user's `SYNTAX-RULES` macros. The next term is its expansion.
    Macro,
    /// A call of a LAMBDA expression that is compiled as a LET.
    InlineCall,
    Special(Special),
}

/// Who wrote an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The user, at the expression's span.
    User,
    /// One of the user's macros, or a program that called `EVAL`. The span is only where that happened.
    Program,
    /// A built-in macro such as `GUARD`. Views pass over these expressions, and show the user's inside them.
    Library,
}

/// A step of evaluation, and the offset of the instruction that takes it.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub offset: usize,
    pub step: Step,
    pub term: Option<TermIndex>,
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// The block's body starts with this instruction. Its `arguments` count a rest list as one.
    Enter {
        opened: Opened,
        arguments: usize,
    },
    /// The body of a LET, or of another form that has a frame but no block, starts with this instruction. Unless it
    /// ends by returning, it is over at the offset `end`, with its value in `result` if that is kept.
    Open {
        opened: Opened,
        end: Option<usize>,
        result: Option<Register>,
    },
    /// A call, whose value comes back in the register.
    Call(Register),
    LookUp {
        name: Symbol,
        is_fluid: bool,
        value: Register,
    },
    /// An inlined primitive, or a LAMBDA expression, leaves its value in the register.
    Value(Register),
    /// An inlined predicate jumps if its truth is this.
    Test(bool),
    Assign(Symbol, Register),
    DefineLocal(Symbol, Register),
    /// A top-level definition. That of a procedure is kept as text, and has no value yet.
    Define {
        name: Symbol,
        has_value: bool,
    },
}

/// The frames that have been made for a body.
#[derive(Clone, Copy, Debug)]
pub struct Opened {
    /// How many [`super::Local`] frames the call has at the start of the body.
    pub locals: usize,
    /// The innermost of those frames is the body's own.
    pub has_frame: bool,
    pub has_fluids: bool,
}

impl Block {
    /// Whether it is the user's code, and not the library's or a boot file's.
    pub fn is_users(&self) -> bool {
        !self.context.is_library && !self.span.is_nowhere()
    }

    /// The marks of one instruction, in the order that their steps are taken.
    pub fn marks_at(&self, pc: usize) -> impl Iterator<Item = &Mark> {
        let offset = pc - self.range.start;
        let first = self.marks.partition_point(|mark| mark.offset < offset);
        self.marks[first..].iter().take_while(move |mark| mark.offset == offset)
    }

    /// Whether it has a parameter or a LET variable that is bound as a fluid.
    pub fn binds_fluids(&self) -> bool {
        self.marks.iter().any(
            |mark| matches!(mark.step, Step::Enter { opened, .. } | Step::Open { opened, .. } if opened.has_fluids),
        )
    }
}
