//! The decisions that a language designer makes. A dialect is one answer to each.

use crate::heap::Value;
use crate::syntax::{LetterCase, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choices {
    pub scope: Scope,
    pub top_level: TopLevel,
    pub passing: Passing,
    pub procedures: Procedures,
    /// What the fields of a new pair hold, apart from what call-by-need asks for.
    pub pairs: Pairs,
    pub labels: Labels,
    pub features: Features,
    pub shelves: Shelves,
    pub notation: Notation,
    pub case: LetterCase,
}

/// Which environment a call extends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// The one where the procedure was made.
    Lexical,
    /// The caller's.
    Dynamic,
}

/// What a name means when no frame binds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TopLevel {
    /// The definition that stood when the procedure was defined.
    Frozen,
    /// The newest definition, from a table that each call is handed.
    Late,
    /// The newest definition, made into a new closure at each lookup.
    Labeled,
    /// The newest definition, in one frame that is changed by side effect.
    Assigned,
    /// The newest definition, in the symbol's own value cell.
    ValueCells,
    /// Value cells that no other kind of dialect shares, some of them constant.
    Own,
}

/// When an operand is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    Value,
    Name,
    Need,
}

/// What a procedure is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Procedures {
    /// An entry in a table of its own, and never a value.
    Table,
    /// A value that holds what its scope rule needs.
    Values,
    /// A value that holds the environment where it was made, whether or not calls use it.
    Closures,
    /// Its own LAMBDA list.
    Lists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pairs {
    Evaluated,
    /// `CONS` suspends both of its operands.
    Suspended,
}

/// How local procedures come to know one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Labels {
    /// Procedures only, each closed anew at every lookup.
    ByLookup,
    /// Procedures only, closed once and stored into their frame.
    ByAssignment,
    /// Any expressions, all evaluated before any name has its value.
    Together,
    /// Any expressions, each stored before the next is evaluated.
    InOrder,
}

macro_rules! set_of_flags {
    ($(#[$about:meta])* $set:ident { $($(#[$doc:meta])* $flag:ident = $bit:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $set(u32);

        impl $set {
            pub const NONE: $set = $set(0);
            $($(#[$doc])* pub const $flag: $set = $set(1 << $bit);)*

            pub const fn of(members: &[$set]) -> $set {
                match members {
                    [] => $set::NONE,
                    [first, rest @ ..] => $set(first.0 | $set::of(rest).0),
                }
            }

            pub const fn meets(self, other: $set) -> bool {
                self.0 & other.0 != 0
            }
        }
    };
}

set_of_flags! {
    /// The forms and rules that a dialect has or lacks.
    Features {
        /// `COND`, and the sugar that it can express: `IF`, `AND`, `OR`. Also `DEFINE`.
        COND = 0,
        /// A `COND` with no true clause gives NIL, not an error.
        COND_FALLS_THROUGH = 1,
        /// Any expression may be the operator.
        ANY_OPERATOR = 2,
        LAMBDA = 3,
        /// A quoted LAMBDA list is a procedure, run in its caller's environment.
        OPEN_LAMBDA = 4,
        LABELS = 5,
        /// `SETQ`, which makes a top-level variable of an unbound name.
        SETQ = 6,
        /// `ASETQ` and `FLUIDSETQ`, which need a binding.
        ASETQ = 7,
        PROGN = 8,
        /// Bodies and clauses may hold several expressions.
        IMPLICIT_PROGN = 9,
        /// `(DYNAMIC X)` as a parameter, a reference and a target of `SETQ`.
        DYNAMIC = 10,
        /// `FLAMBDA` and `(FLUID X)`.
        FLUIDS = 11,
        CATCH = 12,
        DEFMACRO = 13,
        MACROLET = 14,
        /// `DO` and `BLOCK`.
        DO = 15,
        /// Processes, and primitives that reach into their caller's environment.
        PROCESSES = 16,
        /// `DEFINE` inside a procedure defines a top-level name.
        GLOBAL_DEFINE = 17,
        /// Internal defines, named `LET`, `CASE`, `WHEN`, `UNLESS`, rest parameters, `DELAY`, `CONS-STREAM`.
        MODERN_FORMS = 18,
        /// `STRCONS`; integers and lists of functions are functions; `IF` takes any number of operands.
        COMBINATIONS = 19,
        /// `/` of integers is exact.
        RATIOS = 20,
        /// `CAR` and `CDR` of NIL are NIL.
        CAR_OF_NIL = 21,
        /// Environments are values, truth values are a type, and a fault calls the program's `error`.
        REFLECTION = 22,
        /// Of two parameters with one name the later is seen, because the frame is consed up backwards.
        LATER_PARAMETER_WINS = 23,
        /// Of two `LABELS` definitions with one name the earlier is seen.
        EARLIER_LABEL_WINS = 24,
        /// A symbol that names a primitive can be called, as in `('CAR x)`.
        PRIMITIVES_BY_NAME = 25,
    }
}

set_of_flags! {
    /// The parts of the library that a dialect is given.
    Shelves {
        /// The first-order primitives that the papers use, in their spelling and today's.
        COMMON = 0,
        /// Higher-order procedures, strings, vectors, and the rest of an everyday Scheme.
        MODERN = 1,
        /// `GETVC` and `SETVC`.
        VALUE_CELLS = 2,
        MACLISP = 3,
        WISE = 4,
        FEMTO = 5,
        /// `IF`, as an ordinary function.
        IF_FUNCTION = 6,
        MACROS = 7,
    }
}

impl Features {
    /// These features, except that those in `which` are as `other` has them.
    pub(super) fn borrowing(self, which: Features, other: Features) -> Features {
        Features(self.0 & !which.0 | other.0 & which.0)
    }
}

impl Choices {
    pub fn has(&self, features: Features) -> bool {
        self.features.0 & features.0 == features.0
    }

    /// The only value that a test takes for false.
    pub fn falsehood(&self) -> Value {
        if self.has(Features::REFLECTION) { Value::FALSE } else { Value::NIL }
    }

    pub fn cons_suspends(&self) -> bool {
        self.pairs == Pairs::Suspended || self.passing == Passing::Need
    }

    /// Whether any call at all may turn out to read or assign the caller's variables.
    pub fn exposes_frames(&self) -> bool {
        self.features.meets(Features::of(&[Features::OPEN_LAMBDA, Features::PROCESSES, Features::REFLECTION]))
    }

    pub fn can_assign(&self) -> bool {
        self.features.meets(Features::of(&[Features::SETQ, Features::ASETQ, Features::PROCESSES]))
    }

    pub(super) const fn with(self, more: &[Features]) -> Choices {
        Choices { features: Features::of(&[self.features, Features::of(more)]), ..self }
    }

    pub(super) const fn shelf(self, more: Shelves) -> Choices {
        Choices { shelves: Shelves::of(&[self.shelves, more]), ..self }
    }
}
