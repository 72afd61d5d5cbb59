//! The record of a cell's checks, which the machine keeps and a view puts in words.

/// How many of the checks that failed are described.
const MOST_MISSES: usize = 20;

#[derive(Clone, Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    /// The first few that failed.
    pub misses: Vec<Miss>,
}

/// A check that failed.
#[derive(Clone)]
pub struct Miss {
    /// The expression under test, as it was written.
    pub expression: String,
    pub how: How,
}

#[derive(Clone)]
pub enum How {
    /// The expression gave one thing, and the check wanted another.
    Differs { got: Seen, wish: Wish },
    /// Control left the check, and never came back.
    Unfinished,
    /// The check stands in a graded cell, and was never begun.
    Unreached,
    /// A form of a graded cell, which is no check itself, ended in this error.
    Stopped(String),
}

/// What a check wanted: a value and perhaps a tolerance, or else an error and perhaps some text in its message.
#[derive(Clone)]
pub struct Wish {
    pub is_for_error: bool,
    pub operands: Vec<Seen>,
    /// The value differed only a little, in some float.
    pub is_nearly_met: bool,
}

/// What became of one operand of a check.
#[derive(Clone)]
pub enum Seen {
    Value(String),
    Failure { message: String, undefined: Option<String> },
}

impl Tally {
    pub fn count(&self) -> usize {
        self.passed + self.failed
    }

    /// Counts a check as failed. `miss` is asked for only while there is room to describe one.
    pub fn fail(&mut self, miss: impl FnOnce() -> Miss) {
        self.failed += 1;
        if self.misses.len() < MOST_MISSES {
            self.misses.push(miss());
        }
    }

    pub fn add(&mut self, other: Tally) {
        self.passed += other.passed;
        self.failed += other.failed;
        self.misses.extend(other.misses);
        self.misses.truncate(MOST_MISSES);
    }
}
