//! Program text, for a view to lay out.

/// Where a value is awaited.
pub const HOLE: &str = "□";

/// A piece of a program, kept as a tree so that it can be indented to any width.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Phrase {
    Word(String),
    /// The name of a variable. A list that starts with one is laid out as a call, even if a keyword is spelled so.
    Variable(String),
    List(Vec<Phrase>),
    /// After a quotation mark or a comma.
    Marked(&'static str, Box<Phrase>),
}

impl std::fmt::Display for Phrase {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Phrase::Word(word) | Phrase::Variable(word) => out.write_str(word),
            Phrase::Marked(mark, phrase) => write!(out, "{mark}{phrase}"),
            Phrase::List(parts) => write!(out, "({})", Phrase::spaced(parts)),
        }
    }
}

impl Phrase {
    /// The parts on one line.
    pub fn spaced(parts: &[Phrase]) -> String {
        parts.iter().map(Phrase::to_string).collect::<Vec<_>>().join(" ")
    }
}
