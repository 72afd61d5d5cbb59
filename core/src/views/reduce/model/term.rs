//! The expressions that the reducer rewrites.

use std::rc::Rc;

use super::Impasse;
use crate::syntax::{Datum, DatumKind};

/// The most levels of parentheses in an expression, and about the most characters.
pub const DEEPEST: usize = 250;
pub const MOST_BYTES: usize = 8_000;

/// A name or a keyword, spelled as the dialect prints it.
pub type Word = Rc<str>;

pub type Term = Rc<Node>;

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    /// The text of an atom or the keyword of a form. It is empty for a call and a clause.
    pub word: Word,
    /// The variables that the form binds.
    pub names: Vec<Word>,
    pub parts: Vec<Term>,
    pub measure: Measure,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Constant(Rc<Datum>),
    /// The value of a conditional that takes no arm, in a dialect that has one for that.
    Unspecified,
    /// A name bound by a form around it.
    Variable,
    /// A parameter of a LAMBDA that the reducer is working beneath, by how many are around that one.
    Held(usize),
    /// A form that is an error, if it is ever reached.
    Faulty(Rc<Impasse>),
    /// A name from outside the expression, by its place in the table of meanings.
    Named(usize),
    /// The operator, then the operands.
    Call,
    /// One part, the body. With `rest`, the last name takes the remaining operands.
    Lambda {
        rest: bool,
    },
    If,
    Cond {
        falls_through: bool,
    },
    /// The key, then clauses whose tests are [`Kind::Choices`].
    Case,
    /// The data that a clause of `CASE` is for, or `None` for any.
    Choices(Option<Rc<[Datum]>>),
    /// A test, then what to do if it holds.
    Clause,
    And,
    Or,
    /// Its word is empty where it is the body of another form.
    Sequence,
    /// A pair with a part that waits until it is asked for.
    Pair(Delay),
    /// An expression for each name, then the body. So are the next four.
    Let,
    LetStar,
    /// The loop's own name comes first, and has no expression.
    NamedLet,
    /// With `together`, no name has a value until all do.
    Labels {
        together: bool,
    },
    /// What is left of a `LABELS` whose procedures are in the table: the entries that await a value.
    /// The names are no longer variables.
    Awaiting {
        entries: Vec<usize>,
        together: bool,
    },
}

/// What waits in a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delay {
    /// The tail, in a promise that only `STREAM-CDR` opens.
    Promise,
    /// The tail, until `CDR` is asked for it.
    Tail,
    Both,
}

#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// How many atoms are written: the size that the trace reports.
    pub atoms: usize,
    pub bytes: usize,
    /// The levels of parentheses.
    pub depth: usize,
}

impl Node {
    pub fn form(kind: Kind, word: Word, names: Vec<Word>, parts: Vec<Term>) -> Term {
        let (atoms, depth) = match &kind {
            Kind::Constant(datum) => atoms_and_depth(datum),
            _ => (usize::from(!word.is_empty()) + names.len(), 0),
        };
        let bytes = word.len() + names.iter().map(|name| name.len() + 1).sum::<usize>() + 2;
        let measure = parts.iter().fold(Measure { atoms, bytes, depth }, |whole, part| Measure {
            atoms: whole.atoms.saturating_add(part.measure.atoms),
            bytes: whole.bytes.saturating_add(part.measure.bytes),
            depth: whole.depth.max(part.measure.depth + 1),
        });
        Rc::new(Node { kind, word, names, parts, measure })
    }

    pub fn atom(kind: Kind, word: Word) -> Term {
        Node::form(kind, word, Vec::new(), Vec::new())
    }

    pub fn list(kind: Kind, parts: Vec<Term>) -> Term {
        Node::form(kind, "".into(), Vec::new(), parts)
    }

    pub fn with_parts(&self, parts: Vec<Term>) -> Term {
        Node::form(self.kind.clone(), self.word.clone(), self.names.clone(), parts)
    }

    pub fn fits(&self) -> bool {
        self.measure.bytes <= MOST_BYTES && self.measure.depth <= DEEPEST
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self.kind, Kind::Lambda { .. })
    }

    pub fn datum(&self) -> Option<&Datum> {
        match &self.kind {
            Kind::Constant(datum) => Some(datum),
            _ => None,
        }
    }

    /// The names whose scope starts at one of the form's parts. It goes on to the form's end.
    pub fn bound_from(&self, part: usize) -> &[Word] {
        match self.kind {
            Kind::LetStar if part > 0 => &self.names[part - 1..part],
            Kind::Labels { .. } if part == 0 => &self.names,
            Kind::LetStar | Kind::Labels { .. } | Kind::Awaiting { .. } => &[],
            _ if part + 1 == self.parts.len() => &self.names,
            _ => &[],
        }
    }

    pub fn any(&self, test: &mut impl FnMut(&Node) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }
}

fn atoms_and_depth(datum: &Datum) -> (usize, usize) {
    let (items, tail) = match &datum.kind {
        DatumKind::List(items) | DatumKind::Vector(items) if !items.is_empty() => (items, None),
        DatumKind::Dotted(items, tail) => (items, Some(&**tail)),
        _ => return (1, 0),
    };
    let parts = items.iter().chain(tail).map(atoms_and_depth);
    parts.fold((0, 1), |(atoms, depth), (more, inner)| (atoms + more, depth.max(inner + 1)))
}
