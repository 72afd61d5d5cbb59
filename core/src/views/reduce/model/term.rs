//! The expressions that the reducer rewrites, and substitution into them.

use std::rc::Rc;

use crate::syntax::{Datum, DatumKind};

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
    /// A name bound by a form around it.
    Variable,
    /// A name from outside the expression, by its place in the table of meanings.
    Named(usize),
    /// The operator, then the operands.
    Call,
    /// One part, the body. With `rest`, the last name takes the remaining operands.
    Lambda {
        rest: bool,
    },
    If,
    Cond,
    /// A test, then what to do if it holds.
    Clause,
    And,
    Or,
    /// Its word is empty where it is the body of another form.
    Sequence,
    /// A pair whose second part waits until it is asked for.
    Stream,
    /// An expression for each name, then the body. So are the next four.
    Let,
    LetStar,
    /// The loop's own name comes first, and has no expression.
    NamedLet,
    Labels,
    /// What is left of a `LABELS` whose procedures are in the table: the entries that await a value.
    /// The names are no longer variables.
    Awaiting(Vec<usize>),
}

#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// How many atoms are written: the size that the trace reports.
    pub atoms: usize,
    pub bytes: usize,
    pub depth: usize,
}

impl Node {
    pub fn form(kind: Kind, word: Word, names: Vec<Word>, parts: Vec<Term>) -> Term {
        let (atoms, depth) = match &kind {
            Kind::Constant(datum) => atoms_and_depth(datum),
            _ => (usize::from(!word.is_empty()) + names.len(), 1),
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

    pub fn datum(&self) -> Option<&Datum> {
        match &self.kind {
            Kind::Constant(datum) => Some(datum),
            _ => None,
        }
    }

    /// Those of the form's names that are in scope in one of its parts.
    fn bound_in(&self, part: usize) -> &[Word] {
        match self.kind {
            Kind::Awaiting(_) => &[],
            Kind::LetStar => &self.names[..part],
            Kind::Labels => &self.names,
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
        _ => return (1, 1),
    };
    let parts = items.iter().chain(tail).map(atoms_and_depth);
    parts.fold((0, 1), |(atoms, depth), (more, inner)| (atoms + more, depth.max(inner + 1)))
}

/// Puts each value in place of the free occurrences of its variable.
///
/// The reducer never works beneath a binding, so no value holds a free variable and nothing is captured.
/// A name from outside may still come to look captured: [`rename_captors`] mends that.
pub fn substitute(term: &Term, bindings: &[(Word, Term)]) -> Term {
    if let Kind::Variable = term.kind {
        let binding = bindings.iter().rfind(|(name, _)| *name == term.word);
        return binding.map_or(term, |(_, value)| value).clone();
    }
    if term.parts.is_empty() || bindings.is_empty() {
        return term.clone();
    }
    let within = |(index, part): (usize, &Term)| match term.bound_in(index) {
        [] => substitute(part, bindings),
        bound => {
            let visible: Vec<_> =
                bindings.iter().filter(|(name, _)| !bound.contains(name)).cloned().collect();
            substitute(part, &visible)
        }
    };
    term.with_parts(term.parts.iter().enumerate().map(within).collect())
}

/// Renames each variable in whose scope the same word means something else, and logs the changes.
pub fn rename_captors(term: &Term, renamed: &mut Vec<(Word, Word)>) -> Term {
    let mut term = term.clone();
    for name in term.names.clone() {
        let scope: Vec<usize> =
            (0..term.parts.len()).filter(|&part| term.bound_in(part).contains(&name)).collect();
        let mut is_captive = |node: &Node| node.word == name && !matches!(node.kind, Kind::Variable);
        if !scope.iter().any(|&part| term.parts[part].any(&mut is_captive)) {
            continue;
        }
        let new = fresh(&name, |word| {
            term.any(&mut |node| &*node.word == word || node.names.iter().any(|n| &**n == word))
        });
        let binding = [(name.clone(), Node::atom(Kind::Variable, new.clone()))];
        let mut parts = term.parts.clone();
        for part in scope {
            parts[part] = substitute(&parts[part], &binding);
        }
        let names = term.names.iter().map(|old| if *old == name { &new } else { old }.clone()).collect();
        term = Node::form(term.kind.clone(), term.word.clone(), names, parts);
        renamed.push((name, new));
    }
    let before = renamed.len();
    let parts = term.parts.iter().map(|part| rename_captors(part, renamed)).collect();
    if renamed.len() == before { term } else { term.with_parts(parts) }
}

/// The name with the least number after it that is not taken.
pub fn fresh(name: &str, is_taken: impl Fn(&str) -> bool) -> Word {
    let mut number = 1;
    loop {
        let candidate = format!("{name}_{number}");
        if !is_taken(&candidate) {
            return candidate.into();
        }
        number += 1;
    }
}
