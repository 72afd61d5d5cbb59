//! An expression once its forms are recognised and its variables resolved. No dialect is left in it.

use rustc_hash::FxHashMap;

use crate::code::{
    Arithmetic, Author, BlockKind, DeoptReason, Exit, Link, Maker, Outcomes, Purpose, Shape, Syntax,
};
use crate::fault::Fault;
use crate::heap::{Symbol, Value};
use crate::library::Builtin;
use crate::syntax::Span;
use crate::toplevel::Takes;

/// What the compiler knows of a frame. Ribs are numbered, and each points to the one that encloses it.
#[derive(Default)]
pub struct Rib {
    pub names: Vec<Symbol>,
    /// An index of the names past the first [`Rib::FEW`], so that a large frame is not searched.
    pub slots: FxHashMap<Symbol, usize>,
    pub link: Link,
    pub maker: Maker,
    pub outer: Option<usize>,
    /// How many ribs enclose it, itself included.
    pub depth: u32,
    /// The slots that hold hygienic macros.
    pub macros: FxHashMap<usize, Value>,
    /// How many procedures and suspensions enclose it.
    pub level: usize,
    /// Variables from this slot on may be read before they have a value.
    pub unset_from: usize,
    pub assigned: Vec<bool>,
    pub in_heap: bool,
    /// Whether the rib holds values for the compiler's own use, and is no part of the environment.
    pub is_temporary: bool,
    /// Under `+snapshot`, what this rib's variables are copies of. `None` for any other rib, or if the frame exists already.
    pub copying: Option<Copying>,
}

pub struct Copying {
    /// The procedure's own name, which is not copied.
    pub own: Option<Symbol>,
    /// The variable that each slot is a copy of.
    pub originals: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub rib: usize,
    pub slot: usize,
}

pub struct Expression {
    pub node: Node,
    pub span: Span,
    /// The form that it was analyzed from. A constant has none, nor has a node that the compiler made up.
    pub source: Option<(Value, Syntax, Author)>,
}

pub enum Node {
    Constant(Value),
    Variable(Variable),
    Free(Symbol),
    /// A free name at the start of a call.
    Operator(Symbol),
    Fluid(Symbol),
    IsBound(Symbol),
    /// A value that may be a labelled procedure, of which each look-up makes a new closure.
    Unlabel(Box<Expression>),
    /// A variable's value, though it may hold a reference.
    Follow(Box<Expression>),
    /// An operand that is a variable: its value, and itself for a callee that takes it so.
    Lent {
        value: Box<Expression>,
        place: Place,
    },
    /// A use of a free name that is allowed only if it names a top-level procedure.
    Screened {
        name: Symbol,
        /// A variable around the procedure has this name.
        is_hidden: bool,
        inner: Box<Expression>,
    },
    Assign {
        place: Place,
        value: Box<Expression>,
    },
    Define {
        name: Symbol,
        form: Value,
        value: Box<Expression>,
    },
    DefineForm {
        name: Symbol,
        form: Value,
        takes: Takes,
    },
    /// A clause with no consequent gives the value of its test.
    Cond {
        clauses: Vec<(Expression, Option<Expression>)>,
        otherwise: Box<Expression>,
    },
    And(Vec<Expression>),
    Sequence(Vec<Expression>),
    Lambda(Box<Routine>),
    Let {
        binder: Binder,
        values: Vec<Expression>,
        body: Box<Expression>,
    },
    /// Evaluates the values, and only then stores them in the slots of a rib.
    Initialize {
        rib: usize,
        values: Vec<Expression>,
    },
    Call {
        operator: Box<Expression>,
        operands: Vec<Expression>,
        is_lazy: bool,
    },
    Inline {
        operation: Inline,
        builtin: &'static Builtin,
        operands: Vec<Expression>,
    },
    Suspend(Box<Suspension>),
    Atomic(Box<Expression>),
    /// `inner` is the inlined code of a guard, or the operator of a macro call.
    Deopt {
        reason: DeoptReason,
        form: Value,
        inner: Option<Box<Expression>>,
    },
    /// The key is evaluated first, for a jump to look at. The value is the form's if no jump ends it.
    Handler {
        purpose: Purpose,
        key: Box<Expression>,
        statements: Vec<Statement>,
        value: Box<Expression>,
    },
    Leave {
        exit: Exit,
        tag: Value,
        value: Box<Expression>,
    },
    Fault(Fault),
}

pub enum Statement {
    Tag(Value),
    Do(Expression),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Variable(Variable),
    /// A variable, or the one that it refers to if it holds a reference.
    Through(Variable),
    Free {
        name: Symbol,
        must_exist: bool,
    },
    Fluid {
        name: Symbol,
        must_exist: bool,
    },
}

/// How a list of values becomes frames.
#[derive(Default)]
pub struct Binder {
    /// For each value, whether it is bound as a fluid.
    pub is_fluid: Vec<bool>,
    pub rib: Option<usize>,
    pub fluids: Option<usize>,
}

/// A procedure, a suspension or a top-level form: whatever is compiled to a block of its own.
pub struct Routine {
    pub kind: BlockKind,
    pub form: Value,
    pub binder: Binder,
    /// The rib of its copies of free variables, if it has any.
    pub copies: Option<usize>,
    pub body: Expression,
    pub span: Span,
    /// The size and flags of its entry address.
    pub size: u16,
    pub flags: u16,
}

pub struct Suspension {
    pub routine: Routine,
    /// The operand is just this variable, so if nothing assigns to it, it can be passed as it is.
    pub variable: Option<Variable>,
    pub guess: Option<Guess>,
}

/// Arithmetic that may be done early, since on small integers it can neither fail nor be observed.
pub enum Guess {
    Constant(Value),
    Variable(Variable),
    Combine(Arithmetic, Box<[Guess; 2]>),
}

/// A primitive that has instructions of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    Arithmetic(Arithmetic),
    Quotient,
    Remainder,
    Modulo,
    Compare(Outcomes),
    Cons,
    List,
    /// The letters between C and R.
    Select(&'static str),
    Delay,
    /// Forces the promise at the end of this path.
    Force(&'static str),
    Eq,
    Not,
    /// Only where the empty list is not false.
    Null,
    Atom,
    Pair,
    Number,
    Symbol,
}

impl Inline {
    pub fn is_predicate(self) -> bool {
        use Inline::*;
        matches!(self, Compare(_) | Eq | Not | Null | Atom | Pair | Number | Symbol)
    }
}

impl Rib {
    const FEW: usize = 16;

    pub fn shape(&self) -> Shape {
        let is_assigned = self.assigned.contains(&true);
        Shape { names: self.names.clone(), link: self.link, maker: self.maker, is_assigned }
    }

    pub fn slot_of(&self, name: Symbol) -> Option<usize> {
        let among_first = self.names.iter().take(Self::FEW).position(|&bound| bound == name);
        among_first.or_else(|| self.slots.get(&name).copied())
    }

    pub fn add(&mut self, name: Symbol, is_assigned: bool) {
        if self.names.len() >= Self::FEW {
            self.slots.entry(name).or_insert(self.names.len());
        }
        self.names.push(name);
        self.assigned.push(is_assigned);
    }
}

impl Routine {
    /// A routine that has no parameters.
    pub fn plain(kind: BlockKind, form: Value, span: Span, body: Expression) -> Routine {
        Routine { kind, form, binder: Binder::default(), copies: None, body, span, size: 0, flags: 0 }
    }
}

impl Node {
    /// A call whose operands are not suspended.
    pub fn call(operator: Expression, operands: Vec<Expression>) -> Node {
        Node::Call { operator: Box::new(operator), operands, is_lazy: false }
    }

    pub fn at(self, span: Span) -> Expression {
        Expression { node: self, span, source: None }
    }
}

impl Expression {
    /// Whether it is an inlined predicate, whose value is `#t` or `#f`.
    pub fn is_predicate(&self) -> bool {
        match &self.node {
            Node::Inline { operation, .. } => operation.is_predicate(),
            Node::Deopt { reason: DeoptReason::Guard(_), inner: Some(inner), .. } => inner.is_predicate(),
            _ => false,
        }
    }
    /// Whether evaluating it is sure to call nothing and assign nothing.
    pub fn is_simple(&self) -> bool {
        match &self.node {
            Node::Constant(_) | Node::Variable(_) | Node::Free(_) | Node::Operator(_) => true,
            Node::Lambda(_) | Node::Suspend(_) => true,
            Node::Inline { operation: Inline::Force(_), .. } => false,
            Node::Inline { operands: parts, .. } | Node::Sequence(parts) => {
                parts.iter().all(Expression::is_simple)
            }
            Node::Unlabel(inner) | Node::Deopt { reason: DeoptReason::Guard(_), inner: Some(inner), .. } => {
                inner.is_simple()
            }
            _ => false,
        }
    }
}
