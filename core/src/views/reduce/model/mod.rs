//! Substitution traces, after section 3 of Sussman and Steele's AI Memo 349.
//!
//! The reducer rewrites terms of its own and shares nothing with the machine but the primitives, so each
//! is a check on the other. Its recursion is over terms, whose depth is capped.
//!
//! `parse` makes a `term` by the dialect's rules, and `rules` finds each step, with `conditionals`, `locals`,
//! `primitives` and `pairs`. What only one order does is in `sharing` (need) and `beneath` (normal).

mod beneath;
mod conditionals;
mod locals;
mod pairs;
mod parse;
mod primitives;
pub mod print;
mod rules;
mod sharing;
mod substitution;
mod table;
mod term;
mod textbook;
pub mod trace;
mod world;

pub use term::{DEEPEST, Delay};
pub use trace::{Finish, Reduction};
pub use world::{
    Behaviour, Computed, Denotation, Description, Identity, Obstacle, Primitive, StandIn, Viewpoint, World,
};

use crate::fault::{Fault, FaultKind};
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Operands are reduced before they are substituted.
    Applicative,
    /// Operands are substituted as they are.
    Normal,
    /// Operands are shared, and reduced when they are first needed.
    Need,
}

impl Order {
    fn is_lazy(self) -> bool {
        self != Order::Applicative
    }
}

/// Why a trace cannot go on, and the source at fault if it is known.
#[derive(Clone, Debug)]
pub struct Impasse {
    pub fault: Fault,
    pub span: Span,
}

impl Impasse {
    fn refusal(subject: &str, obstacle: Obstacle, span: Span) -> Impasse {
        let message = format!("{subject} {}. `%%step` can show this program.", obstacle.reason());
        Impasse { fault: Fault::new(FaultKind::NotReducible, message), span }
    }

    /// Whether it says that the program fails, and not just that the trace must end.
    fn is_programs_error(&self) -> bool {
        !matches!(self.fault.kind, FaultKind::NotReducible | FaultKind::Interrupted | FaultKind::TooLarge)
    }

    /// An error that the machine may never come to is not the program's answer, so it becomes a refusal.
    fn in_doubt(self, why: &str) -> Impasse {
        if !self.is_programs_error() {
            return self;
        }
        Impasse {
            fault: Fault::new(FaultKind::NotReducible, format!("{} {why}", self.fault.message)),
            ..self
        }
    }
}

impl From<Fault> for Impasse {
    fn from(fault: Fault) -> Self {
        Impasse { fault, span: Span::NOWHERE }
    }
}
