//! Which cell made each definition, and which definitions have outlived their cells.
//!
//! Only names that can be typed are entered, and only while they are defined. No collection frees those.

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
    cell: Stamp,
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
    /// For each cell that holds a name's newest definition, by its id: its text when it last ran, and those names.
    cells: FxHashMap<Stamp, (Stamp, FxHashSet<Symbol>)>,
    /// What the running cell has defined, and what it read of other cells' definitions.
    made: FxHashSet<Symbol>,
    read: FxHashSet<Symbol>,
}

impl Ghosts {
    pub fn is_ghost(&self, name: Symbol) -> bool {
        !self.made.contains(&name) && self.makers.get(&name).is_some_and(|maker| maker.fate.is_some())
    }

    /// Whether the name's definition is left over from an earlier run of this cell.
    pub fn is_left_by(&self, name: Symbol, cell: &str) -> bool {
        !self.made.contains(&name)
            && self.makers.get(&name).is_some_and(|maker| maker.cell == Stamp::of(cell))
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
        self.disown(name);
        self.made.remove(&name);
        self.read.remove(&name);
    }

    fn disown(&mut self, name: Symbol) {
        let Some(Maker { cell, .. }) = self.makers.remove(&name) else { return };
        let Some((_, names)) = self.cells.get_mut(&cell) else { return };
        names.remove(&name);
        if names.is_empty() {
            self.cells.remove(&cell);
        } else {
            names.shrink_to(4 * names.len());
        }
    }

    pub fn delete(&mut self, cell: &str) {
        for name in self.cells.remove(&Stamp::of(cell)).into_iter().flat_map(|(_, names)| names) {
            self.orphan(name, Fate::Deleted);
        }
    }

    fn orphan(&mut self, name: Symbol, fate: Fate) {
        self.makers.entry(name).and_modify(|maker| maker.fate = Some(fate));
    }

    /// Roughly the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        128 * (self.makers.len() + self.cells.len())
    }

    /// Ends a cell, and returns the ghosts that it was the first to read. `holds` says whether the cell's text
    /// has a definition of a name, though this run did not make one.
    pub fn settle(&mut self, run: Option<Run>, holds: impl Fn(Symbol) -> bool) -> Vec<Ghost> {
        let (made, read) = (std::mem::take(&mut self.made), std::mem::take(&mut self.read));
        let Some(Run { cell, origin, text }) = run else {
            made.iter().for_each(|name| self.disown(*name));
            return Vec::new();
        };
        let (cell, text) = (Stamp::of(cell), Stamp::of(text));
        let (former_text, mut names) =
            self.cells.remove(&cell).unwrap_or((Stamp::NONE, FxHashSet::default()));
        if text != former_text {
            let dropped = names.extract_if(|name| !made.contains(name) && !holds(*name));
            dropped.for_each(|name| self.orphan(name, Fate::Edited));
        }
        let mut ghosts: Vec<_> = read.into_iter().filter_map(|name| self.tell(name)).collect();
        ghosts.sort_by_key(|ghost| ghost.name);
        made.iter().for_each(|&name| self.disown(name));
        let maker = Maker { cell, origin: origin.into(), fate: None, is_told: false };
        self.makers.extend(made.iter().map(|&name| (name, maker.clone())));
        names.extend(made);
        if !names.is_empty() {
            self.cells.insert(cell, (text, names));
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
