//! The record of a cell's checks, which the library keeps and a view puts in words.

#[derive(Clone, Default)]
pub struct Checks {
    pub have_begun: bool,
    pub passed: usize,
    pub failed: usize,
    /// The first few that failed.
    pub misses: Vec<Miss>,
}

#[derive(Clone)]
pub struct Miss {
    pub expression: String,
    pub got: Seen,
    /// `None` if an error was expected.
    pub expected: Option<Seen>,
    pub tolerance: Option<Seen>,
}

/// What became of one operand of a check.
#[derive(Clone)]
pub enum Seen {
    Value(String),
    Failure { message: String, undefined: Option<String> },
}
