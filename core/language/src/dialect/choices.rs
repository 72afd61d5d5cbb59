//! The decisions that a language designer makes. A dialect is one answer to each.

use bitflags::bitflags;

use crate::heap::Value;
use crate::syntax::{LetterCase, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choices {
    pub scope: Scope,
    pub top_level: TopLevel,
    /// A value is defined again when a definition that it was computed from changes.
    pub is_reactive: bool,
    pub passing: Passing,
    pub order: Order,
    pub procedures: Procedures,
    pub cells: Cells,
    /// What the fields of a new pair hold, apart from what call-by-need asks for.
    pub pairs: Pairs,
    pub structures: Structures,
    pub labels: Labels,
    pub falsehood: Falsehood,
    pub errors: Errors,
    /// The names in the user's macros mean what they would if they were typed at the use.
    pub is_unhygienic: bool,
    pub features: Features,
    pub libraries: Libraries,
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
    /// A copy of the procedure's free variables, as they were when it was made.
    Snapshot,
    /// None: every variable is a top-level one.
    Flat,
    /// None that it can see, but for the procedures at top level.
    Isolated,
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
    /// Before the call, but a variable is passed as itself.
    Reference,
}

impl Passing {
    /// Whether an operand may reach its procedure unevaluated.
    pub fn is_lazy(self) -> bool {
        matches!(self, Passing::Name | Passing::Need)
    }
}

/// In which order operands are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    LeftToRight,
    RightToLeft,
}

/// What a variable or a field is given when it is given a pair or a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Structures {
    Shared,
    Copied,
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
    /// The LAMBDA list itself.
    Lists,
}

/// How many things a name can mean at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cells {
    One,
    /// A function, which it means at the start of a call, and a value, which it means elsewhere.
    Two,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pairs {
    Evaluated,
    /// `CONS` suspends both of its operands.
    Suspended,
}

/// What a test takes for false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Falsehood {
    /// NIL, which also ends a list. `#f` is taken for NIL and `#t` for T, but each stays what it is for other dialects.
    EmptyList,
    /// A value that is nothing else. The empty list is true.
    Distinct,
}

/// What happens when a primitive or a call cannot be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Errors {
    EndTheCell,
    /// The program's own `error` is called, and what it returns is the value of the expression that failed.
    CallError,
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

bitflags! {
    /// The forms and rules that a dialect has or lacks.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Features: u64 {
        /// `COND`, and the sugar that it can express: `IF`, `AND`, `OR`. Also `DEFINE`.
        const COND = 1 << 0;
        /// A `COND` with no true clause gives NIL, not an error.
        const COND_FALLS_THROUGH = 1 << 1;
        /// Any expression may be the operator.
        const ANY_OPERATOR = 1 << 2;
        const LAMBDA = 1 << 3;
        /// A quoted LAMBDA list is a procedure, run in its caller's environment.
        const OPEN_LAMBDA = 1 << 4;
        const LABELS = 1 << 5;
        /// `SETQ`, which makes a top-level variable of an unbound name.
        const SETQ = 1 << 6;
        /// `ASETQ` and `FLUIDSETQ`, which need a binding.
        const ASETQ = 1 << 7;
        const PROGN = 1 << 8;
        /// Bodies and clauses may hold several expressions.
        const IMPLICIT_PROGN = 1 << 9;
        /// `(DYNAMIC X)` as a parameter, a reference and a target of `SETQ`.
        const DYNAMIC = 1 << 10;
        /// `FLAMBDA` and `(FLUID X)`.
        const FLUIDS = 1 << 11;
        const CATCH = 1 << 12;
        const DEFMACRO = 1 << 13;
        const MACROLET = 1 << 14;
        /// `DO` and `BLOCK`.
        const DO = 1 << 15;
        /// Processes take turns.
        const PROCESSES = 1 << 16;
        /// `DEFINE` inside a procedure defines a top-level name.
        const GLOBAL_DEFINE = 1 << 17;
        /// Internal defines, named `LET`, `CASE`, `WHEN`, `UNLESS`, rest parameters, `DELAY`, `CONS-STREAM`.
        const MODERN_FORMS = 1 << 18;
        /// `STRCONS`; integers and lists of functions are functions; `IF` takes any number of operands.
        const COMBINATIONS = 1 << 19;
        /// `/` of integers is exact.
        const RATIOS = 1 << 20;
        /// `CAR` and `CDR` of NIL are NIL.
        const CAR_OF_NIL = 1 << 21;
        /// A program can hold its own environment and continuation as values, and so see how it is evaluated.
        const REFLECTION = 1 << 22;
        /// Of two parameters with one name the later is seen, because the frame is consed up backwards.
        const LATER_PARAMETER_WINS = 1 << 23;
        /// Of two `LABELS` definitions with one name the earlier is seen.
        const EARLIER_LABEL_WINS = 1 << 24;
        /// A symbol that names a primitive can be called, as in `('CAR x)`.
        const PRIMITIVES_BY_NAME = 1 << 25;
        /// The top level cannot give a primitive's or a keyword's name another meaning.
        const CONSTANT_BUILTINS = 1 << 26;
        /// Forms have just the shapes that a minimal evaluator takes apart: `IF` needs both arms, a body may be
        /// empty, and a wrong parameter list is refused when the procedure is made.
        const MINIMAL_FORMS = 1 << 27;
        /// Part of the system is written in the dialect itself, and is run before its first form.
        const BOOT_FILE = 1 << 28;
        /// Some primitives reach into their caller's environment, as `ASET` and `EVALUATE` do.
        const CALLERS_ENVIRONMENT = 1 << 29;
        /// A process's turn is counted in instructions, not calls, so it can end between any two.
        const FINE_TURNS = 1 << 30;
        /// `SYNTAX-RULES`, whose macros are hygienic. No keyword is reserved, since a macro may rely on any.
        const HYGIENE = 1 << 31;
        /// The rest of the forms of R7RS, and those that SICP's readers use.
        const REPORT_FORMS = 1 << 32;
        /// An assignment needs a variable that has been defined.
        const SET_NEEDS_BINDING = 1 << 33;
        /// What is done for its effect has a value of its own, which is true, and is not shown.
        const UNSPECIFIED_VALUE = 1 << 34;
        /// A continuation takes any number of values.
        const MULTIPLE_VALUES = 1 << 35;
        /// `DEFUN` with its `FEXPR`s and `MACRO`s, `DEFPROP`, `FUNCTION` and `LABEL`.
        const DEFUN = 1 << 36;
        /// `PROG` with `GO` and `RETURN`, and a `DO` whose body is a `PROG`'s.
        const PROG = 1 << 37;
        /// `CATCH` with `THROW`, and `ERRSET` with `ERR`: exits that only go down the stack.
        const THROW = 1 << 38;
        /// `SETQ` takes any number of pairs.
        const SETQ_PAIRS = 1 << 39;
        /// The `CDR` of a symbol is its property list.
        const CDR_OF_SYMBOL = 1 << 40;
        /// An alarm can call a function amid the running code.
        const ALARM = 1 << 41;
        /// The top level takes LISP 1.5's `DEFINE`, and a `LAMBDA` or `LABEL` expression to apply. `F` is false.
        const DECKS = 1 << 42;
        /// A `COND` clause may be just a test, whose value it gives.
        const LONE_TESTS = 1 << 43;
        /// Parameters may have defaults and keywords, `CASE` compares by `EQUAL?`, and a definition shows nothing.
        const RACKET_FORMS = 1 << 50;
    }
}

bitflags! {
    /// The parts of the library that a dialect is given.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Libraries: u16 {
        /// The first-order primitives that the papers use, in their spelling and today's.
        const COMMON = 1 << 0;
        /// Higher-order procedures, strings, vectors, and the rest of an everyday Scheme.
        const MODERN = 1 << 1;
        /// `GETVC` and `SETVC`.
        const VALUE_CELLS = 1 << 2;
        /// What the first Scheme borrowed from its host.
        const MACLISP = 1 << 3;
        const WISE = 1 << 4;
        const FEMTO = 1 << 5;
        /// `IF`, as an ordinary function.
        const IF_FUNCTION = 1 << 6;
        const MACROS = 1 << 7;
        /// `T`, as the name of truth.
        const T = 1 << 8;
        /// The rest of R7RS, and what SICP's readers use. It takes the place of others' primitives of the same names.
        const SCHEME = 1 << 9;
        /// What the first Scheme added: `ASET`, `EVALUATE` and processes.
        const FIRST_SCHEME = 1 << 10;
        /// The rest of MacLISP. It too takes the place of others' primitives.
        const MACLISP_PROPER = 1 << 11;
        /// The part of Racket that courses use, with `eopl`, `plai` and `rackunit`. So does this.
        const RACKET = 1 << 14;
    }
}

impl Features {
    pub const fn of(members: &[Features]) -> Features {
        match members {
            [] => Features::empty(),
            [first, rest @ ..] => first.union(Features::of(rest)),
        }
    }
}

impl Choices {
    pub fn has(&self, features: Features) -> bool {
        self.features.contains(features)
    }

    /// A value as the dialect sees it, which may be without the difference between `#f` and NIL, or `#t` and T.
    #[inline(always)]
    pub fn sees(&self, value: Value) -> Value {
        if self.conflates() { value.conflated() } else { value }
    }

    #[inline(always)]
    pub fn conflates(&self) -> bool {
        self.falsehood == Falsehood::EmptyList
    }

    pub fn is_true(&self, value: Value) -> bool {
        value != Value::FALSE && !(self.conflates() && value.is_nil())
    }

    /// Whether a value ends a list.
    pub fn is_empty_list(&self, value: Value) -> bool {
        self.sees(value).is_nil()
    }

    /// The value of a conditional that has no arm to take.
    pub fn nothing(&self) -> Value {
        match self.falsehood {
            _ if self.has(Features::UNSPECIFIED_VALUE) => Value::UNSPECIFIED,
            Falsehood::EmptyList => Value::FALSE,
            Falsehood::Distinct => Value::NIL,
        }
    }

    pub fn cons_suspends(&self) -> bool {
        self.pairs == Pairs::Suspended || self.passing == Passing::Need
    }

    /// Whether any call at all may turn out to read or assign the caller's variables.
    pub fn exposes_frames(&self) -> bool {
        self.features.intersects(Features::OPEN_LAMBDA | Features::CALLERS_ENVIRONMENT | Features::REFLECTION)
    }

    /// Whether a variable may stand for another.
    pub fn has_references(&self) -> bool {
        self.passing == Passing::Reference || self.scope == Scope::Snapshot
    }

    /// Whether some lists, symbols or numbers can be called.
    pub fn calls_data(&self) -> bool {
        self.features
            .intersects(Features::OPEN_LAMBDA | Features::COMBINATIONS | Features::PRIMITIVES_BY_NAME)
    }

    /// A name for each choice, such as `SCOPE:DYNAMIC`, `LIBRARY:WISE` or `CATCH`. Lisp code asks for them by these.
    pub fn names(&self) -> Vec<String> {
        let answers: [(&str, &dyn std::fmt::Debug); 10] = [
            ("SCOPE", &self.scope),
            ("TOP-LEVEL", &self.top_level),
            ("PASSING", &self.passing),
            ("ORDER", &self.order),
            ("PROCEDURES", &self.procedures),
            ("CELLS", &self.cells),
            ("PAIRS", &self.pairs),
            ("STRUCTURES", &self.structures),
            ("LABELS", &self.labels),
            ("FALSEHOOD", &self.falsehood),
        ];
        let hyphenated =
            |c: char| c.is_uppercase().then_some('-').into_iter().chain([c.to_ascii_uppercase()]);
        let answer = |(question, answer): (&str, &dyn std::fmt::Debug)| {
            format!(
                "{question}:{}",
                format!("{answer:?}").chars().flat_map(hyphenated).skip(1).collect::<String>()
            )
        };
        let features = self.features.iter_names().map(|(name, _)| name.to_owned());
        let libraries = self.libraries.iter_names().map(|(name, _)| format!("LIBRARY:{name}"));
        let flags = features.chain(libraries).chain(self.is_reactive.then(|| "REACTIVE".to_owned()));
        answers.into_iter().map(answer).chain(flags.map(|name| name.replace('_', "-"))).collect()
    }

    pub fn can_assign(&self) -> bool {
        self.features.intersects(Features::SETQ | Features::ASETQ | Features::CALLERS_ENVIRONMENT)
    }

    pub(super) const fn with(self, more: &[Features]) -> Choices {
        Choices { features: self.features.union(Features::of(more)), ..self }
    }

    pub(super) const fn library(self, more: Libraries) -> Choices {
        Choices { libraries: self.libraries.union(more), ..self }
    }
}
