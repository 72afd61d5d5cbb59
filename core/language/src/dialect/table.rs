//! The table of dialects. Each is an earlier one with a few choices changed, as it is in the papers.
//!
//! `choices.rs` says what each choice means, and `catalog.rs` names each dialect and its paper.

use super::choices::{
    Cells, Choices, Errors, Falsehood, Features as F, Labels, Libraries, Order, Pairs, Passing, Procedures,
    Scope, Structures, TopLevel,
};
use crate::syntax::{LetterCase, Notation};

pub const EQUATIONS: Choices = Choices {
    scope: Scope::Lexical,
    top_level: TopLevel::Late,
    is_reactive: false,
    passing: Passing::Value,
    order: Order::LeftToRight,
    procedures: Procedures::Table,
    cells: Cells::One,
    pairs: Pairs::Evaluated,
    structures: Structures::Shared,
    labels: Labels::ByLookup,
    falsehood: Falsehood::EmptyList,
    errors: Errors::EndTheCell,
    is_unhygienic: false,
    features: F::COND,
    libraries: Libraries::COMMON.union(Libraries::T),
    notation: Notation::Memo,
    case: LetterCase::Upper,
};

// Steele and Sussman, The Art of the Interpreter (AI Memo 453).
pub const EVALQUOTE: Choices = Choices { notation: Notation::Doublets, ..EQUATIONS }.with(&[F::DECKS]);
pub const PROCEDURES: Choices =
    Choices { procedures: Procedures::Values, scope: Scope::Dynamic, ..EQUATIONS };
pub const DYNAMIC: Choices = PROCEDURES.with(&[F::LAMBDA, F::ANY_OPERATOR]);
pub const FROZEN: Choices = Choices { scope: Scope::Lexical, top_level: TopLevel::Frozen, ..DYNAMIC };
pub const LATE: Choices = Choices { top_level: TopLevel::Late, ..FROZEN };
pub const LEXICAL: Choices = Choices { top_level: TopLevel::Labeled, ..LATE };
pub const LABELS: Choices = LEXICAL.with(&[F::LABELS]);
pub const SETQ: Choices = LEXICAL.with(&[F::SETQ, F::PROGN]);
pub const STATE: Choices = Choices { top_level: TopLevel::Assigned, labels: Labels::ByAssignment, ..SETQ }
    .with(&[F::LABELS, F::IMPLICIT_PROGN]);
pub const OPEN_CLOSED: Choices = SETQ.with(&[F::OPEN_LAMBDA]);
pub const TWO_ENVS: Choices = SETQ.with(&[F::DYNAMIC, F::LATER_PARAMETER_WINS]);

// The draft of AI Memo 453, of December 1977.
pub const REQ: Choices =
    Choices { procedures: Procedures::Values, ..EQUATIONS }.with(&[F::ANY_OPERATOR, F::COND_FALLS_THROUGH]);
pub const REQVC: Choices = Choices { top_level: TopLevel::ValueCells, ..REQ }.library(Libraries::VALUE_CELLS);
pub const LEX_BUG: Choices = Choices { top_level: TopLevel::Frozen, ..REQ }.with(&[F::LAMBDA]);
pub const LEX: Choices = REQVC.with(&[F::LAMBDA]);
pub const FLU: Choices =
    Choices { scope: Scope::Dynamic, procedures: Procedures::Closures, ..REQ }.with(&[F::LAMBDA]);
pub const FLUBUM: Choices =
    Choices { scope: Scope::Dynamic, procedures: Procedures::Lists, ..LEX }.with(&[F::OPEN_LAMBDA]);
pub const FEVAL2: Choices = LEX.with(&[F::FLUIDS]);
pub const NEVAL: Choices = Choices { passing: Passing::Name, ..LEX };
pub const NFEVAL: Choices = Choices { passing: Passing::Name, ..FEVAL2 };
pub const CPSEVAL: Choices = REQ.with(&[F::CATCH]);
pub const FEVAL2_CATCH: Choices = FEVAL2.with(&[F::CATCH]);
pub const FOOEVAL: Choices = Choices { labels: Labels::Together, ..FEVAL2 }.with(&[F::ASETQ, F::LABELS]);
pub const SEVAL: Choices = LEX.with(&[F::DEFMACRO]).library(Libraries::MACROS);
pub const BSEVAL: Choices = SEVAL.with(&[F::MACROLET]);
pub const SCHEVAL: Choices = FOOEVAL.with(&[F::CATCH, F::DEFMACRO]).library(Libraries::MACROS);

// Sussman and Steele, Scheme (AI Memo 349).
pub const SCHEME75: Choices = Choices {
    top_level: TopLevel::ValueCells,
    labels: Labels::ByAssignment,
    notation: Notation::Scheme75,
    ..REQ
}
.with(&[
    F::LAMBDA,
    F::OPEN_LAMBDA,
    F::LABELS,
    F::PROGN,
    F::CATCH,
    F::DO,
    F::PROCESSES,
    F::CALLERS_ENVIRONMENT,
])
.with(&[
    F::GLOBAL_DEFINE,
    F::CAR_OF_NIL,
    F::PRIMITIVES_BY_NAME,
    F::LATER_PARAMETER_WINS,
    F::EARLIER_LABEL_WINS,
])
.library(Libraries::MACLISP.union(Libraries::FIRST_SCHEME));

// MacLISP, the language in which those three memos were programmed.
pub const MACLISP: Choices =
    Choices { scope: Scope::Dynamic, top_level: TopLevel::ValueCells, cells: Cells::Two, ..REQ }
        .with(&[F::LAMBDA, F::OPEN_LAMBDA, F::SETQ, F::SETQ_PAIRS, F::PROGN, F::IMPLICIT_PROGN, F::DEFMACRO])
        .with(&[F::DEFUN, F::PROG, F::THROW, F::ALARM, F::GLOBAL_DEFINE, F::CAR_OF_NIL, F::CDR_OF_SYMBOL])
        .with(&[F::LONE_TESTS])
        .library(Libraries::MACLISP.union(Libraries::MACLISP_PROPER));

// Queinnec, Lisp, Almost a Whole Truth.
pub const FEMTO: Choices = Choices {
    top_level: TopLevel::Own,
    falsehood: Falsehood::Distinct,
    errors: Errors::CallError,
    features: F::of(&[F::ANY_OPERATOR, F::LAMBDA, F::SETQ, F::PROGN, F::IMPLICIT_PROGN]),
    libraries: Libraries::FEMTO,
    notation: Notation::Femto,
    case: LetterCase::Lower,
    ..LATE
}
.with(&[F::REFLECTION, F::CONSTANT_BUILTINS, F::MINIMAL_FORMS, F::BOOT_FILE]);

// Wise, Interpreters for Functional Programming.
pub const STREAMS: Choices =
    Choices { labels: Labels::InOrder, notation: Notation::Wise, case: LetterCase::Lower, ..REQ }
        .with(&[F::LAMBDA, F::LABELS, F::COMBINATIONS, F::PRIMITIVES_BY_NAME])
        .library(Libraries::WISE);
pub const SUSCONS: Choices = Choices { pairs: Pairs::Suspended, ..STREAMS };
pub const LAZY: Choices = Choices { passing: Passing::Need, ..SUSCONS }.library(Libraries::IF_FUNCTION);

// Lithp's own dialect, which is what the papers arrive at.
pub const LITHP: Choices =
    Choices { labels: Labels::InOrder, notation: Notation::Modern, case: LetterCase::Lower, ..STATE }
        .with(&[F::DYNAMIC, F::CATCH, F::DEFMACRO, F::DO, F::MODERN_FORMS, F::RATIOS, F::COND_FALLS_THROUGH])
        .with(&[F::LONE_TESTS])
        .library(Libraries::MODERN.union(Libraries::MACROS));

// Scheme today: the Revised⁷ Report.
pub const SCHEME: Choices = Choices {
    falsehood: Falsehood::Distinct,
    features: LITHP.features.difference(F::DYNAMIC.union(F::CATCH)),
    libraries: LITHP.libraries.difference(Libraries::T).union(Libraries::SCHEME),
    notation: Notation::Scheme,
    case: LetterCase::Kept,
    ..LITHP
}
.with(&[F::HYGIENE, F::REPORT_FORMS, F::SET_NEEDS_BINDING, F::UNSPECIFIED_VALUE, F::MULTIPLE_VALUES])
.with(&[F::PROCESSES, F::FINE_TURNS]);

// The part of Racket that courses on interpreters use.
pub const RACKET: Choices =
    Choices { notation: Notation::Racket, ..SCHEME }.with(&[F::RACKET_FORMS]).library(Libraries::RACKET);
