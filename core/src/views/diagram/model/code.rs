//! Program text.

/// Where a value is awaited.
pub const HOLE: &str = "□";

/// A piece of a program, kept as a tree so that it can be indented to any width.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Code {
    Word(String),
    List(Vec<Code>),
    /// After a quotation mark or a comma.
    Marked(&'static str, Box<Code>),
}

impl std::fmt::Display for Code {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Code::Word(word) => out.write_str(word),
            Code::Marked(mark, code) => write!(out, "{mark}{code}"),
            Code::List(parts) => write!(out, "({})", Code::spaced(parts)),
        }
    }
}

impl Code {
    /// The parts on one line.
    pub fn spaced(parts: &[Code]) -> String {
        parts.iter().map(Code::to_string).collect::<Vec<_>>().join(" ")
    }
}
