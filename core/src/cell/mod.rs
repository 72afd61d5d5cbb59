//! The front door: runs a cell, completes a name, inspects one.

use std::ops::Range;

use crate::{Display, Host, Limits};

/// One top level, and the dialect in force.
pub struct Session {}

/// Why a cell stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The kind of error, such as `UnboundName`.
    pub kind: String,
    /// The cause, in plain words.
    pub message: String,
    /// The whole report as plain lines: kind and message, the place underlined, the innermost calls.
    pub report: Vec<String>,
}

/// Names that could replace the bytes `range` of the code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    pub matches: Vec<String>,
    pub range: Range<usize>,
}

/// Whether a console should run what has been typed, or ask for another line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completeness {
    Complete,
    Incomplete { indent: String },
    Invalid,
}

impl Session {
    pub fn new(_limits: Limits) -> Self {
        Self {}
    }

    /// Runs a cell and returns its value, if it has one to show. Errors name the code by `origin`,
    /// such as `In [3]` or a file's path. A panic inside is caught and becomes a failure.
    pub fn run(
        &mut self,
        code: &str,
        _origin: &str,
        host: &mut dyn Host,
    ) -> Result<Option<Display>, Failure> {
        host.print(code);
        Ok(Some(Display::plain(code)))
    }

    /// Does what `%dialect` does, and says nothing.
    pub fn switch(&mut self, _dialect: &str) -> Result<(), Failure> {
        Ok(())
    }

    /// Completes the name that ends at the byte offset `cursor`.
    pub fn complete(&self, _code: &str, cursor: usize) -> Completions {
        Completions { matches: Vec::new(), range: cursor..cursor }
    }

    /// Describes the name at the byte offset `cursor`. Runs and forces nothing.
    pub fn inspect(&self, _code: &str, _cursor: usize) -> Option<Display> {
        None
    }

    pub fn completeness(&self, _code: &str) -> Completeness {
        Completeness::Complete
    }

    /// The family, a dialect to a line: what `lithp dialects` prints.
    pub fn dialects() -> String {
        String::new()
    }

    /// Turns a file's bytes into text, whether it was saved as UTF-8, UTF-16 or Windows-1252.
    pub fn decode(bytes: &[u8]) -> Result<String, String> {
        Ok(String::from_utf8_lossy(bytes).into_owned())
    }
}
