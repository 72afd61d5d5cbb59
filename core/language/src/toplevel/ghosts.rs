//! Which cell made each version, which versions have outlived their cells, and what the running cell has read.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Stamp, TopLevel, Version};
use crate::dialect::{Dialect, TopLevel as Rule};
use crate::heap::{Symbol, Symbols};
use crate::syntax::Span;

/// How many statements are remembered as able to make one version.
const MOST_STATEMENTS: usize = 16;

/// What became of the cell that made a definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Deleted,
    Edited,
    /// It was never in the notebook, as when it was typed in a console.
    Outside,
}

/// Where a version came from.
#[derive(Clone)]
pub struct Maker {
    /// The id of the cell that was last seen to hold it, and that cell's text then.
    pub cell: Stamp,
    pub text: Stamp,
    /// The top-level forms or magics that made it, or would have if it had not been there. The latest is first.
    pub statements: Vec<Stamp>,
    /// Where the latest was written.
    pub span: Span,
    /// Its first two words, until its cell runs another statement that starts so.
    pub heading: Option<Stamp>,
    /// The dialect that can read it.
    pub dialect: Dialect,
    /// The run that made it, such as `In [3]`.
    pub origin: Rc<str>,
    /// It is `Some` if no cell holds any of the statements.
    pub fate: Option<Fate>,
    /// A cell has had a note on the ghost.
    pub is_told: Cell<bool>,
}

#[derive(Clone, Default)]
pub struct Ghosts {
    /// The maker of whatever the running statement defines.
    pub maker: Option<Rc<Maker>>,
    /// What the running cell has defined.
    pub made: FxHashSet<Symbol>,
    /// What it has read of other cells' definitions. A read by frozen code comes with the number of its version.
    /// One that a later definition would put out of date has a stamp.
    pub read: FxHashMap<(Symbol, Option<u64>), Option<Stamp>>,
    /// What it has read of its own definitions, outside any definition, under a reactive top level.
    pub read_back: FxHashSet<Symbol>,
}

impl Ghosts {
    /// The maker of a version, unless that is the running cell.
    pub fn earlier_maker<'v>(&self, version: &'v Version) -> Option<&'v Maker> {
        version.maker.as_deref().filter(|it| self.maker.as_ref().is_none_or(|now| now.origin != it.origin))
    }
}

impl Version {
    /// Where its statement was written, if no cell holds that any more.
    fn place_if_unheld(&self) -> Option<Span> {
        self.maker.as_ref().and_then(|maker| maker.fate.map(|_| maker.span))
    }
}

impl TopLevel {
    /// The ghost itself, or its library if it was made by an import that a cell still holds.
    pub fn unheld_source<'t>(&'t self, ghost: &'t Version) -> &'t Version {
        let has_its_text = |it: &&Version| it.place_if_unheld().is_some_and(|span| span.encloses(ghost.span));
        ghost.place_if_unheld().map_or_else(|| self.all().find(has_its_text), |_| None).unwrap_or(ghost)
    }

    /// The running statement has no need to make the name's newest version, but would have made it.
    #[cold]
    pub fn note_made_again(&mut self, name: Symbol) {
        let (Some(running), Some(version)) = (self.ghosts.maker.clone(), self.latest_mut(name)) else {
            return;
        };
        let mut maker = Maker::clone(&running);
        let earlier = version.maker.iter().flat_map(|it| &it.statements);
        maker.statements.extend(earlier.filter(|it| !running.statements.contains(it)).take(MOST_STATEMENTS));
        version.maker = Some(maker.into());
        self.ghosts.made.insert(name);
    }

    /// These versions are no longer made by the statements that made them.
    pub fn disown(&mut self, is_dropped: impl Fn(&Version) -> bool) {
        let versions = self.histories.iter_mut().flat_map(|history| &mut history.versions);
        let dropped = versions.filter(|it| self.ghosts.earlier_maker(it).is_some() && is_dropped(it));
        for maker in dropped.filter_map(|it| it.maker.as_mut()).map(Rc::make_mut) {
            (maker.text, maker.statements, maker.heading) = (Stamp::NONE, Vec::new(), None);
            maker.fate = maker.fate.or(Some(Fate::Edited));
        }
    }

    /// The maker of each version that has one.
    pub fn makers(&mut self) -> impl Iterator<Item = &mut Rc<Maker>> {
        self.histories.iter_mut().flat_map(|history| &mut history.versions).filter_map(|it| it.maker.as_mut())
    }

    /// The ghosts, and the values that were computed from them. Each is given by its number, with its ghost.
    pub fn haunted(&self, symbols: &Symbols) -> FxHashMap<u64, &Version> {
        let is_typed = |it: &Version| symbols.is_interned(it.name);
        // A library's own names go with its text. If that is in a file, it is there for the next reader.
        let gone = self.all().filter_map(Version::place_if_unheld).filter(|span| !span.is_nowhere());
        let gone: BTreeMap<_, _> = gone.map(|span| (span.start, span)).collect();
        let is_gone =
            |span: Span| gone.range(..=span.start).next_back().is_some_and(|(_, it)| it.encloses(span));
        let (mut waiting, held): (Vec<_>, Vec<_>) = self
            .all()
            .partition(|it| if is_typed(it) { it.place_if_unheld().is_some() } else { is_gone(it.span) });
        let likeness = |it: &Version| (symbols.name(it.name), is_typed(it), it.stamp);
        let held: FxHashSet<_> = held.into_iter().filter(|it| it.maker.is_some()).map(likeness).collect();
        waiting.retain(|it| !held.contains(&likeness(it)));
        let mut haunted: FxHashMap<_, _> = waiting.iter().map(|&ghost| (ghost.number, ghost)).collect();
        while let Some(version) = waiting.pop() {
            let ghost = haunted[&version.number];
            let is_newest = self.latest(version.name).is_some_and(|it| it.number == version.number);
            for (&reader, &stamp) in self.ledger.readers.get(&version.name).into_iter().flatten() {
                let Some(reader) = self.latest(reader) else { continue };
                let is_frozen = reader.maker.as_ref().is_some_and(|it| it.dialect.top_level == Rule::Frozen);
                let has_read_it = version.has_stamp(stamp) && (is_frozen || is_newest);
                if has_read_it && !haunted.contains_key(&reader.number) {
                    haunted.insert(reader.number, ghost);
                    waiting.push(reader);
                }
            }
        }
        haunted
    }
}
