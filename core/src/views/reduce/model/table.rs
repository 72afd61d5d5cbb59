//! The meanings of the names that an expression does not bind: definitions, primitives, local procedures.
//!
//! A defined procedure stays in the trace as its name until it is called, as in the memo. No two meanings on a
//! line have one spelling.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::substitution::{Renaming, fresh, replace_name};
use super::term::{Delay, Kind, Node, Term, Word};
use super::world::{Denotation, Description, Identity, Primitive, Viewpoint, World};
use super::{Impasse, parse};
use crate::dialect::{Dialect, Features, Special};
use crate::syntax::{Datum, DatumKind, Span, spell_readably};

#[derive(Clone)]
pub enum Global {
    /// A definition is parsed when the trace first reaches it.
    Unread(Identity, Rc<Description>),
    Expression(Term),
    /// An operand that is reduced here, for all the places that name it.
    Shared(Term),
    Primitive(Primitive),
    /// A local name whose value is still being computed.
    Awaited,
    Free,
}

struct Gloss {
    meaning: Global,
    /// Typed at top level, its name would not mean this.
    is_local: bool,
}

pub struct Glossary<'w> {
    pub world: &'w mut dyn World,
    /// The dialect that the trace is made in.
    pub dialect: Dialect,
    entries: Vec<Gloss>,
    known: FxHashMap<(String, Viewpoint), Term>,
    definitions: FxHashMap<(Identity, Dialect), Term>,
    /// The local names that a note should explain, in order.
    pub locals: Vec<(Word, usize)>,
}

pub fn datum(kind: DatumKind) -> Datum {
    Datum::new(kind, Span::NOWHERE)
}

impl<'w> Glossary<'w> {
    pub fn new(world: &'w mut dyn World) -> Self {
        let dialect = world.dialect(Viewpoint::TOP);
        let (entries, known, definitions, locals) = Default::default();
        Self { world, dialect, entries, known, definitions, locals }
    }

    pub fn word(&self, name: &str) -> Word {
        spell_readably(name, self.dialect.case).into()
    }

    pub fn keyword(&self, special: Special) -> Word {
        self.word(special.name())
    }

    pub fn constant(&self, value: Datum) -> Term {
        let is_nil = self.dialect.conflates() && value.kind == DatumKind::Boolean(false);
        let value = if is_nil { datum(DatumKind::List(Vec::new())) } else { value };
        let text = match value.to_text(self.dialect.case) {
            text if text == "nil" && value.as_list().is_some() => "()".to_owned(),
            text => text,
        };
        let is_quoted = match &value.kind {
            DatumKind::Symbol(name) => {
                name != "T" || !self.dialect.conflates() || self.world.is_bound(name, Viewpoint::TOP)
            }
            DatumKind::List(_) | DatumKind::Dotted(..) => text != "NIL",
            _ => false,
        };
        let word = if is_quoted { format!("'{text}") } else { text };
        Node::atom(Kind::Constant(Rc::new(value)), word.into())
    }

    pub fn truth(&self, holds: bool) -> Term {
        self.constant(datum(DatumKind::Boolean(holds)))
    }

    /// The value of a conditional that has no arm to take.
    pub fn nothing(&self) -> Term {
        if self.dialect.has(Features::UNSPECIFIED_VALUE) {
            return Node::atom(Kind::Unspecified, "#<unspecified>".into());
        }
        self.constant(datum(DatumKind::List(Vec::new())))
    }

    /// What a name means from outside the expression.
    pub fn outer(&mut self, name: &str, from: Viewpoint, span: Span) -> Result<Term, Impasse> {
        let key = (name.to_owned(), from);
        if let Some(term) = self.known.get(&key) {
            return Ok(term.clone());
        }
        let term = match self.world.lookup(name, from) {
            Denotation::Literal(value) => self.constant(value),
            Denotation::Defined(identity, recipe) => self.definition(name, from, identity, recipe),
            Denotation::Primitive(primitive) => self.primitive(primitive),
            Denotation::Refused(reason) => return Err(Impasse::refusal(&self.word(name), reason, span)),
            Denotation::Free => self.add(self.word(name), Global::Free, false),
        };
        self.known.insert(key, term.clone());
        Ok(term)
    }

    /// A primitive that a rule needs, whatever the user has defined.
    pub fn library(&mut self, name: &str) -> Result<Term, Impasse> {
        self.outer(name, Viewpoint::LIBRARY, Span::NOWHERE)
    }

    /// One whose name the user has taken is written as the machine prints it.
    fn primitive(&mut self, primitive: Primitive) -> Term {
        let (word, is_hidden) =
            (self.word(primitive.name), self.world.is_bound(primitive.name, Viewpoint::TOP));
        let word = if is_hidden { format!("#<primitive {word}>").into() } else { word };
        self.add(word, Global::Primitive(primitive), false)
    }

    /// An older version, or a closure's variable, gets a number if its name already means something else.
    fn definition(&mut self, name: &str, from: Viewpoint, identity: Identity, recipe: Description) -> Term {
        let key = (identity, self.world.dialect(from));
        if let Some(term) = self.definitions.get(&key) {
            return term.clone();
        }
        let (mut word, at_top) = (self.word(name), self.world.lookup(name, Viewpoint::TOP));
        let is_local = !matches!(at_top, Denotation::Defined(seen, _) if seen == identity);
        if is_local {
            let taken: FxHashSet<&str> = self.locals.iter().map(|(word, _)| &**word).collect();
            if !matches!(at_top, Denotation::Free) || taken.contains(&*word) {
                word = fresh(&word, |word| taken.contains(word));
            }
            self.locals.push((word.clone(), self.entries.len()));
        }
        let term = self.add(word, Global::Unread(identity, Rc::new(recipe)), is_local);
        self.definitions.insert(key, term.clone());
        term
    }

    fn add(&mut self, word: Word, meaning: Global, is_local: bool) -> Term {
        self.entries.push(Gloss { meaning, is_local });
        Node::atom(Kind::Named(self.entries.len() - 1), word)
    }

    /// A new local name that awaits its value. It is spelled apart from the `taken` ones, and joins them.
    pub fn add_local(&mut self, name: &Word, taken: &mut FxHashSet<Word>) -> (usize, Term) {
        let word = if taken.contains(name) { fresh(name, |word| taken.contains(word)) } else { name.clone() };
        taken.insert(word.clone());
        (self.entries.len(), self.add(word, Global::Awaited, true))
    }

    pub fn set(&mut self, index: usize, meaning: Global) {
        self.entries[index].meaning = meaning;
    }

    /// The meaning as it stands, which may be [`Global::Unread`].
    pub fn peek(&self, index: usize) -> &Global {
        &self.entries[index].meaning
    }

    /// Never [`Global::Unread`].
    pub fn entry(&mut self, index: usize) -> Result<Global, Impasse> {
        if let Global::Unread(identity, recipe) = self.peek(index).clone() {
            self.world.note_reached(identity);
            let term = self.read(&recipe)?;
            self.set(index, Global::Expression(term));
        }
        Ok(self.peek(index).clone())
    }

    fn read(&mut self, recipe: &Description) -> Result<Term, Impasse> {
        Ok(match recipe {
            Description::Text(expression, from) => parse::expression(self, expression, *from)?,
            Description::Procedure(text, from) => parse::procedure(self, text, *from)?,
            Description::Primitive(primitive) => self.primitive(*primitive),
            Description::Pair(parts, delay) => {
                let parts = vec![self.read(&parts[0])?, self.read(&parts[1])?];
                let word = match delay {
                    None => return Ok(Node::list(Kind::Call, [vec![self.library("CONS")?], parts].concat())),
                    Some(Delay::Promise) => self.keyword(Special::ConsStream),
                    Some(Delay::Tail) => self.keyword(Special::Strcons),
                    Some(Delay::Both) => self.library("CONS")?.word.clone(),
                };
                Node::form(Kind::Pair(delay.unwrap_or(Delay::Both)), word, Vec::new(), parts)
            }
        })
    }

    /// The names from outside that the term shows, or that its local names' meanings do, as they are met.
    pub fn names_in(&self, term: &Term) -> Vec<(usize, Word)> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            waiting.extend(term.parts.iter().rev());
            if let Kind::Named(index) = term.kind
                && seen.insert(index)
            {
                names.push((index, term.word.clone()));
                if let Gloss { meaning: Global::Expression(inner) | Global::Shared(inner), is_local: true } =
                    &self.entries[index]
                {
                    waiting.push(inner);
                }
            }
        }
        names
    }

    /// Gives a local name a new spelling, if a step has brought it together with another name of the same.
    pub fn tell_apart(&mut self, whole: &Term, renamed: &mut Vec<Renaming>) -> Term {
        let (mut whole, mut names) = (whole.clone(), self.names_in(whole));
        let mut taken: FxHashSet<Word> = names.iter().map(|(_, word)| word.clone()).collect();
        let mut met = FxHashSet::default();
        names.sort_by_key(|&(index, _)| (self.entries[index].is_local, index));
        for (index, old) in &names {
            if met.insert(old) || !self.entries[*index].is_local {
                continue;
            }
            let new = fresh(old, |word| taken.contains(word));
            let name = Node::atom(Kind::Named(*index), new.clone());
            whole = replace_name(&whole, *index, &name);
            for (other, _) in &names {
                if let Global::Expression(term) | Global::Shared(term) = &mut self.entries[*other].meaning {
                    *term = replace_name(term, *index, &name);
                }
            }
            for term in self.known.values_mut().chain(self.definitions.values_mut()) {
                *term = replace_name(term, *index, &name);
            }
            for (word, _) in self.locals.iter_mut().filter(|(_, entry)| entry == index) {
                *word = new.clone();
            }
            taken.insert(new.clone());
            renamed.push((old.clone(), new));
        }
        whole
    }
}
