//! Which cell made each definition, which definitions have outlived their cells, and what the running cell has read.
//!
//! Only names that can be typed have makers, and only while they are defined. No collection frees those.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Stamp, TopLevel};
use crate::dialect::Dialect;
use crate::heap::{Collector, Symbol};
use crate::syntax::Span;

/// What became of the cell that made a definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Deleted,
    Edited,
    /// It was never in the notebook, as when it was typed in a console.
    Outside,
}

/// Where a name's newest definition came from.
#[derive(Clone)]
pub struct Maker {
    /// The id of the cell that was last seen to hold it, and that cell's text then.
    pub cell: Stamp,
    pub text: Stamp,
    /// The top-level form or magic that made it, and the dialect that can read that.
    pub statement: Stamp,
    pub dialect: Dialect,
    /// The run that made it, such as `In [3]`.
    pub origin: Rc<str>,
    /// It is `Some` if the definition is a ghost.
    pub fate: Option<Fate>,
    pub is_told: bool,
}

#[derive(Clone, Default)]
pub struct Ghosts {
    pub makers: FxHashMap<Symbol, Maker>,
    /// The cell's form or magic that is running, and its dialect.
    pub statement: (Span, Dialect),
    /// What the running cell has defined, each with its statement.
    pub made: FxHashMap<Symbol, (Span, Dialect)>,
    /// What it has read of other cells' definitions, with the stamps of those that a later definition would replace.
    pub read: FxHashMap<Symbol, Option<Stamp>>,
    /// What it has read of its own definitions, outside any definition, under a reactive top level.
    pub read_back: FxHashSet<Symbol>,
}

impl Ghosts {
    fn earlier_maker(&self, name: Symbol) -> Option<&Maker> {
        self.makers.get(&name).filter(|_| !self.made.contains_key(&name))
    }

    pub fn is_ghost(&self, name: Symbol) -> bool {
        self.earlier_maker(name).is_some_and(|maker| maker.fate.is_some())
    }

    /// Whether the name's definition is left over from an earlier run of this cell.
    pub fn is_left_by(&self, name: Symbol, cell: &str) -> bool {
        self.earlier_maker(name).is_some_and(|maker| maker.cell == Stamp::of(cell))
    }

    pub(super) fn note_read(&mut self, name: Symbol, stamp: Option<Stamp>) {
        if !self.made.contains_key(&name) {
            let first = self.read.entry(name).or_default();
            *first = first.or(stamp);
        }
    }

    pub fn note_made(&mut self, name: Symbol) {
        self.made.insert(name, self.statement);
    }

    pub(super) fn forget(&mut self, name: Symbol) {
        self.makers.remove(&name);
        self.made.remove(&name);
        self.read.remove(&name);
    }

    pub(super) fn keep_roots(&self, collector: &mut Collector) {
        self.read.keys().for_each(|&name| collector.keep_symbol(name));
    }

    /// Roughly the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        2 * size_of::<Maker>() * self.makers.len()
    }
}

impl TopLevel {
    /// Each ghost, and each value that was computed from one, with that ghost.
    pub fn haunted(&self) -> FxHashMap<Symbol, Symbol> {
        let ghosts = self.ghosts.makers.iter().filter(|(_, maker)| maker.fate.is_some());
        let mut haunted: FxHashMap<_, _> = ghosts.map(|(&ghost, _)| (ghost, ghost)).collect();
        let mut waiting: Vec<_> = haunted.keys().copied().collect();
        waiting.sort_unstable();
        while let Some(name) = waiting.pop() {
            let ghost = haunted[&name];
            for reader in self.ledger.readers_of(name) {
                haunted.entry(reader).or_insert_with(|| {
                    waiting.push(reader);
                    ghost
                });
            }
        }
        haunted
    }
}
