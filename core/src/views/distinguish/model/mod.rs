//! Programs to try, and what came of trying them.

mod forms;
mod generate;
mod shrink;
mod spelling;
mod term;

pub use forms::{FORMS, Form, LAX_LOOKUP};
pub use generate::generate;
pub use shrink::smaller_than;
pub use spelling::{Spelling, VARIABLES};
pub use term::{Rule, Term};

use crate::views::compare::Column;

/// The rules for random programs, grouped by form.
pub type Grammar = Vec<Vec<&'static Rule>>;

pub struct Finding {
    pub titles: [String; 2],
    /// Whether `%interpreter` can show each side's definitions.
    pub have_definitions: [bool; 2],
    /// How many programs both sides finished.
    pub tried: usize,
    pub conclusion: Conclusion,
    pub untried: Untried,
    pub portraits: Vec<Portrait>,
    /// The words of the witness that the user has given another meaning.
    pub redefined: Vec<String>,
}

pub enum Conclusion {
    Different(Kind, Witness),
    NoneFound,
    NotKnown(Doubt),
}

/// A cell, and what each side made of it on a fresh copy of the session.
pub struct Witness {
    pub cell: String,
    pub outcomes: Box<[Column; 2]>,
}

pub enum Doubt {
    /// An interpreter could not evaluate a constant, with this outcome.
    CannotRun(Box<Column>),
    Unfinished(Witness),
    OverBudget,
    NothingInCommon,
}

/// The sorts of difference, with the most telling first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    #[default]
    TwoValues,
    /// Two values, from a form that says little about how a language works.
    Curiosity,
    Error,
    /// A difference in a use that a simple interpreter may not provide for, such as a body of several expressions.
    Extra,
    /// One side runs a program that ought to fail.
    Leniency,
    MissingForm,
}

/// What the search left out, as a report names it.
#[derive(Default)]
pub struct Untried {
    /// For each side, the forms that it failed on at every use and the other side did not.
    pub refused: [Vec<String>; 2],
    /// The forms for which no probe could be written and judged.
    pub out_of_reach: Vec<String>,
    /// The forms that an interpreter is not judged by.
    pub unspecified: Vec<String>,
    /// How many random programs were dropped because they seem to have no end.
    pub endless: usize,
}

/// The built-in dialects that behave as a user's interpreter does.
pub struct Portrait {
    pub title: String,
    /// The nearest to the other side come first.
    pub twins: Vec<String>,
    /// How many programs they were held to.
    pub programs: usize,
}
