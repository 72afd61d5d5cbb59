//! One entry in the history, and the point of view from which the history is read.

use std::rc::Rc;

use super::{Fingerprint, Maker, Stamp};
use crate::dialect::{Cells, Dialect, Libraries, Scope, TopLevel as Rule};
use crate::heap::{Header, Heap, Kind, Symbol, Value};
use crate::library::Builtin;
use crate::syntax::Span;

/// All that decides what a piece of code means, apart from its text and its enclosing frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    pub dialect: Dialect,
    /// Only versions numbered below this are visible. It matters only under a frozen top level.
    pub horizon: u64,
    /// The number that the next version would have got when the code was written.
    pub written_at: u64,
    /// The code is a primitive's body, whose free names always mean primitives.
    pub is_library: bool,
    /// The name that is looked up starts a call, and symbols have function cells. No variable can hide it.
    pub is_operator: bool,
}

impl Context {
    /// For code that is written when the next version would be numbered `now`.
    pub fn new(dialect: Dialect, now: u64) -> Context {
        Context {
            dialect,
            horizon: if dialect.top_level == Rule::Frozen { now } else { u64::MAX },
            written_at: now,
            is_library: false,
            is_operator: false,
        }
    }

    /// It sees the newest versions in the top level that the dialects share.
    pub fn latest() -> Context {
        Context::new(Dialect::default(), u64::MAX)
    }

    pub fn library(dialect: Dialect) -> Context {
        Context { dialect, horizon: u64::MAX, written_at: 0, is_library: true, is_operator: false }
    }

    /// For a name at the start of a call.
    pub fn for_operator(self) -> Context {
        Context { is_operator: self.dialect.cells == Cells::Two, ..self }
    }

    pub fn system() -> Context {
        Context::library(Dialect::default())
    }

    /// The primitive that a name means here, if the user has not defined it.
    pub fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        match (self.is_library, self.dialect.libraries) {
            (true, libraries) if libraries.contains(Libraries::RACKET) => {
                Builtin::internal_to_racket(name, libraries)
            }
            (true, _) => Builtin::internal(name),
            (false, libraries) => Builtin::find(name, libraries),
        }
    }

    /// Whether a caller's variable can hide a name.
    pub fn sees_chain(&self) -> bool {
        self.dialect.scope == Scope::Dynamic && !self.is_operator
    }

    pub fn shares_top_level(&self) -> bool {
        self.dialect.top_level != Rule::Own
    }
}

/// What one run of a definition made.
#[derive(Clone)]
pub struct Version {
    pub name: Symbol,
    /// Its place among all versions of all names.
    pub number: u64,
    /// Its place among the versions of its name, from 1.
    pub ordinal: u64,
    pub meaning: Meaning,
    /// The form that made it.
    pub span: Span,
    pub fingerprint: Fingerprint,
    /// It was made by assigning to a name that had no definition.
    pub is_assigned_only: bool,
    pub stamp: Stamp,
    /// It has been assigned to since it was made.
    pub is_assigned: bool,
    /// It is `None` unless a cell of a notebook made it.
    pub maker: Option<Rc<Maker>>,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    /// Computed once, and the same in every dialect.
    Value(Value),
    Form(Definition),
    /// Nothing could reach it any longer.
    Freed,
}

/// A procedure or a macro, kept as text so that each dialect can give it a meaning of its own.
#[derive(Clone, Debug)]
pub struct Definition {
    pub takes: Takes,
    /// The list of its parameters and body: a LAMBDA expression without the LAMBDA.
    pub form: Value,
    /// Its free names, keywords among them, in the order of their first use.
    pub mentions: Rc<[Symbol]>,
    /// What it has become in the dialects that have used it.
    pub instances: Vec<(Dialect, Value)>,
}

/// What a definition is handed when it is called. All but the last are run as macros, whose headers say which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Takes {
    /// The text of each operand. It gives a form to evaluate.
    Operands,
    /// The text of the whole call. It gives a form too.
    WholeForm,
    /// One list of the operands' text. It gives the value of the call.
    OperandList,
    Values,
}

impl Takes {
    pub fn of(macro_header: Header) -> Takes {
        [Takes::Operands, Takes::WholeForm, Takes::OperandList][macro_header.detail() as usize]
    }

    /// The indicator under which a property list shows such a definition.
    pub fn indicator(self) -> &'static str {
        ["DEFMACRO", "MACRO", "FEXPR", "EXPR"][self as usize]
    }

    /// For the indicators under which a program can put one.
    pub fn under(indicator: &str) -> Option<Takes> {
        [Takes::WholeForm, Takes::OperandList, Takes::Values]
            .into_iter()
            .find(|takes| takes.indicator() == indicator)
    }
}

impl Version {
    pub fn definition(&self) -> Option<&Definition> {
        match &self.meaning {
            Meaning::Form(definition) => Some(definition),
            _ => None,
        }
    }

    /// Roughly what it takes outside the heap, in an array that has room to grow.
    pub(super) fn bytes(&self) -> usize {
        2 * size_of::<Version>()
            + self.maker.as_ref().map_or(0, |_| 2 * size_of::<Maker>())
            + self.definition().map_or(0, |definition| 128 + size_of_val(&*definition.mentions))
    }

    /// The context of its own body in a dialect.
    pub fn context(&self, dialect: Dialect) -> Context {
        Context::new(dialect, self.number)
    }
}

impl Definition {
    pub fn is_macro(&self) -> bool {
        self.takes != Takes::Values
    }

    pub fn instance(&self, dialect: Dialect) -> Option<Value> {
        self.instances.iter().find(|(made_for, _)| *made_for == dialect).map(|(_, instance)| *instance)
    }
}

impl Meaning {
    pub fn is_macro(&self) -> bool {
        matches!(self, Meaning::Form(definition) if definition.is_macro())
    }

    /// How it takes its operands, if it is a macro that is a procedure: by its definition, or as a value.
    pub fn as_macro(&self, heap: &Heap) -> Option<Takes> {
        match *self {
            Meaning::Value(value) if heap.is(value, Kind::Macro) => Some(Takes::of(heap.header(value))),
            Meaning::Form(ref definition) if definition.is_macro() => Some(definition.takes),
            _ => None,
        }
    }
}
