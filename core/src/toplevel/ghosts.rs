//! Which cell made each definition, and which definitions have outlived their cells.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Stamp;
use crate::heap::Symbol;

/// What became of the cell that made a definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Deleted,
    Edited,
}

/// A definition that the notebook no longer holds.
pub struct Ghost {
    pub name: Symbol,
    pub fate: Fate,
    /// The run that made it, such as `In [3]`.
    pub origin: Rc<str>,
}

#[derive(Clone)]
struct Maker {
    cell: Rc<str>,
    origin: Rc<str>,
    fate: Option<Fate>,
    is_told: bool,
}

/// One run of a cell that has an id.
pub struct Run<'r> {
    pub cell: &'r str,
    pub origin: &'r str,
    pub text: &'r str,
}

#[derive(Clone, Default)]
pub struct Ghosts {
    makers: FxHashMap<Symbol, Maker>,
    /// For each cell, its text when it last ran, and the names that it may still be the maker of.
    cells: FxHashMap<Rc<str>, (Stamp, FxHashSet<Symbol>)>,
    /// What the running cell has defined, and what it read of other cells' definitions.
    made: FxHashSet<Symbol>,
    read: FxHashSet<Symbol>,
}

impl Ghosts {
    pub fn is_ghost(&self, name: Symbol) -> bool {
        !self.made.contains(&name) && self.makers.get(&name).is_some_and(|maker| maker.fate.is_some())
    }

    pub(super) fn note_read(&mut self, name: Symbol) {
        if self.makers.contains_key(&name) && !self.made.contains(&name) {
            self.read.insert(name);
        }
    }

    /// What a private copy of the top level has read counts too.
    pub fn add_reads_of(&mut self, copy: &Ghosts) {
        self.read.extend(&copy.read);
    }

    pub fn note_made(&mut self, name: Symbol) {
        self.made.insert(name);
    }

    pub(super) fn forget(&mut self, name: Symbol) {
        self.makers.remove(&name);
        self.made.remove(&name);
    }

    pub fn delete(&mut self, cell: &str) {
        for name in self.cells.remove(cell).into_iter().flat_map(|(_, names)| names) {
            self.orphan(name, cell, Fate::Deleted);
        }
    }

    fn orphan(&mut self, name: Symbol, cell: &str, fate: Fate) {
        if let Some(maker) = self.makers.get_mut(&name).filter(|maker| *maker.cell == *cell) {
            maker.fate = Some(fate);
        }
    }

    /// Ends a cell, and returns the ghosts that it was the first to read. `holds` says whether the cell's text
    /// has a definition of a name, though this run did not make one.
    pub fn settle(&mut self, run: Option<Run>, holds: impl Fn(Symbol) -> bool) -> Vec<Ghost> {
        let (made, read) = (std::mem::take(&mut self.made), std::mem::take(&mut self.read));
        let Some(Run { cell, origin, text }) = run else {
            made.iter().for_each(|name| drop(self.makers.remove(name)));
            return Vec::new();
        };
        let (text, (former_text, mut names)) =
            (Stamp::of(text), self.cells.remove(cell).unwrap_or((Stamp::NONE, FxHashSet::default())));
        if text != former_text {
            let dropped = names.extract_if(|name| !made.contains(name) && !holds(*name));
            dropped.for_each(|name| self.orphan(name, cell, Fate::Edited));
        }
        let mut ghosts: Vec<_> = read.into_iter().filter_map(|name| self.tell(name)).collect();
        ghosts.sort_by_key(|ghost| ghost.name);
        let maker = Maker { cell: cell.into(), origin: origin.into(), fate: None, is_told: false };
        self.makers.extend(made.iter().map(|&name| (name, maker.clone())));
        names.extend(made);
        if !names.is_empty() {
            self.cells.insert(maker.cell, (text, names));
        }
        ghosts
    }

    fn tell(&mut self, name: Symbol) -> Option<Ghost> {
        let maker = self.makers.get_mut(&name).filter(|maker| !maker.is_told)?;
        let fate = maker.fate?;
        maker.is_told = true;
        Some(Ghost { name, fate, origin: maker.origin.clone() })
    }
}
