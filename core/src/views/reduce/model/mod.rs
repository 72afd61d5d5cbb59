//! Substitution traces, after section 3 of Sussman and Steele's AI Memo 349.
//!
//! The reducer rewrites terms of its own and shares nothing with the machine but the primitives, so each
//! is a check on the other. Its recursion is over terms, whose depth is capped.

mod parse;
mod primitives;
pub mod print;
mod rules;
mod sugar;
mod table;
mod term;
mod textbook;
pub mod trace;
mod world;

pub use sugar::form;
pub use trace::{Ending, Trace};
pub use world::{Meaning, Obstacle, Recipe, Viewpoint, World};

use crate::fault::{Fault, FaultKind};
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Operands are reduced before they are substituted.
    Applicative,
    /// Operands are substituted as they are.
    Normal,
}

/// Why a trace cannot go on, and the source at fault if it is known.
#[derive(Clone, Debug)]
pub struct Stop {
    pub fault: Fault,
    pub span: Span,
}

impl Stop {
    fn refusal(subject: &str, obstacle: Obstacle, span: Span) -> Stop {
        let message = format!("{subject} {}. `%%step` can show this program.", obstacle.reason());
        Stop { fault: Fault::new(FaultKind::NotReducible, message), span }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Stop { fault, span: Span::NOWHERE }
    }
}
