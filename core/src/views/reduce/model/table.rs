//! The meanings of the names that an expression does not bind: definitions, primitives, local procedures.
//!
//! A defined procedure stays in the trace as its name until it is called, as in the memo.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Kind, Node, Term, Word, fresh};
use super::world::{Meaning, Recipe, Viewpoint, World};
use super::{Stop, parse};
use crate::syntax::{Datum, DatumKind, Span, spell_readably};

#[derive(Clone)]
pub enum Global {
    /// A definition is parsed when the trace first reaches it.
    Unread(Rc<Recipe>),
    Expression(Term),
    Primitive(Rc<str>),
    /// A local name whose value is still being computed.
    Awaited,
    Free,
}

pub struct Table<'w> {
    pub world: &'w mut dyn World,
    entries: Vec<Global>,
    known: FxHashMap<(String, Viewpoint), Term>,
    /// The names that `LABELS` and its kin have made, in order.
    pub locals: Vec<(Word, usize)>,
}

pub fn datum(kind: DatumKind) -> Datum {
    Datum::new(kind, Span::NOWHERE)
}

impl<'w> Table<'w> {
    pub fn new(world: &'w mut dyn World) -> Self {
        Self { world, entries: Vec::new(), known: FxHashMap::default(), locals: Vec::new() }
    }

    pub fn word(&self, name: &str) -> Word {
        spell_readably(name, self.world.choices().case).into()
    }

    pub fn constant(&self, value: Datum) -> Term {
        let text = match value.to_text(self.world.choices().case) {
            text if (text == "nil" || text == "#f") && value.as_list().is_some() => "()".to_owned(),
            text => text,
        };
        let is_quoted = match &value.kind {
            DatumKind::Symbol(name) => name != "T",
            DatumKind::List(_) | DatumKind::Dotted(..) => text != "NIL",
            _ => false,
        };
        let word = if is_quoted { format!("'{text}") } else { text };
        Node::atom(Kind::Constant(Rc::new(value)), word.into())
    }

    pub fn truth(&self, holds: bool) -> Term {
        self.constant(datum(if holds { DatumKind::True } else { DatumKind::List(Vec::new()) }))
    }

    /// What a name means from outside the expression.
    pub fn outer(&mut self, name: &str, from: Viewpoint, span: Span) -> Result<Term, Stop> {
        let key = (name.to_owned(), from);
        if let Some(term) = self.known.get(&key) {
            return Ok(term.clone());
        }
        let word = self.word(name);
        let term = match self.world.lookup(name, from) {
            Meaning::Literal(value) => self.constant(value),
            Meaning::Defined(recipe) => self.add(word, Global::Unread(Rc::new(recipe))),
            Meaning::Primitive => self.primitive(name),
            Meaning::Refused(reason) => return Err(Stop::refusal(&word, reason, span)),
            Meaning::Free => self.add(word, Global::Free),
        };
        self.known.insert(key, term.clone());
        Ok(term)
    }

    /// A primitive that a rule needs, whatever the user has defined.
    pub fn primitive(&mut self, name: &str) -> Term {
        let word = self.word(name);
        self.add(word, Global::Primitive(name.into()))
    }

    fn add(&mut self, word: Word, entry: Global) -> Term {
        self.entries.push(entry);
        Node::atom(Kind::Named(self.entries.len() - 1), word)
    }

    /// A new local name that awaits its value, spelled apart from the `taken` ones.
    pub fn add_local(&mut self, name: &Word, taken: &FxHashSet<Word>) -> (usize, Term) {
        let word = if taken.contains(name) { fresh(name, |word| taken.contains(word)) } else { name.clone() };
        self.locals.push((word.clone(), self.entries.len()));
        (self.entries.len(), self.add(word, Global::Awaited))
    }

    pub fn define(&mut self, index: usize, expression: Term) {
        self.entries[index] = Global::Expression(expression);
    }

    /// Never [`Global::Unread`].
    pub fn entry(&mut self, index: usize) -> Result<Global, Stop> {
        if let Global::Unread(recipe) = self.entries[index].clone() {
            let term = self.read(&recipe)?;
            self.define(index, term);
        }
        Ok(self.entries[index].clone())
    }

    fn read(&mut self, recipe: &Recipe) -> Result<Term, Stop> {
        Ok(match recipe {
            Recipe::Text(expression, from) => parse::expression(self, expression, *from)?,
            Recipe::Pair(parts) => Node::list(
                Kind::Call,
                vec![self.primitive("CONS"), self.read(&parts[0])?, self.read(&parts[1])?],
            ),
            Recipe::Stream(parts) => {
                let parts = vec![self.read(&parts[0])?, self.read(&parts[1])?];
                Node::form(Kind::Stream, self.word("CONS-STREAM"), Vec::new(), parts)
            }
        })
    }

    /// The first name in the term that has no meaning.
    pub fn free_name(&self, term: &Term) -> Option<Word> {
        match term.kind {
            Kind::Named(index) if matches!(self.entries[index], Global::Free) => Some(term.word.clone()),
            _ => term.parts.iter().find_map(|part| self.free_name(part)),
        }
    }

    /// The names from outside that the term shows, or could come to show through its local procedures.
    pub fn words_in_use(&self, term: &Term) -> FxHashSet<Word> {
        let (mut words, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            waiting.extend(&term.parts);
            if let Kind::Named(index) = term.kind
                && seen.insert(index)
            {
                words.insert(term.word.clone());
                if let Global::Expression(expression) = &self.entries[index] {
                    waiting.push(expression);
                }
            }
        }
        words
    }
}
