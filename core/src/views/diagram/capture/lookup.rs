//! The way that a look-up goes, from the running frame to the binding that it finds.

use super::log::Opening;
use super::select::Selection;
use crate::heap::Symbol;
use crate::views::diagram::model::{Activity, Id, LookUp, Object};

/// The links that a look-up follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chain {
    /// Those of ordinary variables, which are lexical or dynamic as the dialect has it.
    Ordinary,
    /// Those of `(FLUID X)` and `(DYNAMIC X)`.
    Fluid,
}

impl Selection<'_> {
    fn running(&self) -> Option<Opening> {
        let is_running = |entry: &Opening| self.calls.activities.get(entry) == Some(&Activity::Running);
        self.calls.frames.iter().copied().rfind(is_running)
    }

    /// Where the search begins, unless that is the top level.
    fn first_searched(&self, chain: Chain) -> Option<Opening> {
        let running = self.machine.running();
        match chain {
            Chain::Ordinary => self.calls.innermost_ordinary,
            Chain::Fluid => self.calls.innermost_fluids,
        }
        .filter(|_| super::is_users(self.machine.code.block(running.pc)))
    }

    /// The frames in which a look-up begins and ends, but for the top level.
    pub(super) fn ends_of_search(&self, name: Symbol, chain: Chain) -> [Option<Opening>; 2] {
        let first = self.first_searched(chain);
        let binds = |&entry: &Opening| self.machine.code.shape(self.log[entry].shape).names.contains(&name);
        [first, std::iter::successors(first, |&entry| self.log[entry].parent).find(binds)]
    }

    pub(super) fn look_up(&self, name: Symbol, chain: Chain, objects: &[(Id, Object)]) -> LookUp {
        let frame = |id: Id| objects.iter().find(|(other, _)| *other == id)?.1.as_frame();
        let [first, last] = self.ends_of_search(name, chain).map(|end| end.map(|entry| self.frame_id(entry)));
        let top = self.top_level(self.machine.code.block(self.machine.running().pc).context);
        let name = self.spelled(name);
        let is_end = |id: Id| match last {
            Some(last) => id == last,
            None => frame(id).is_some_and(|at| at.kind.is_global() && at.row_of(&name).is_some()),
        };
        let onward = |&id: &Id| match frame(id).filter(|_| !is_end(id))?.parent {
            Some((_, parent)) => Some(parent),
            // An equation's frame extends nothing, and its free names are those of the table.
            None => Some(top).filter(|_| frame(id).is_some_and(|at| !at.kind.is_global())),
        };
        let start = first.unwrap_or(top);
        let from = self.running().map(|entry| self.frame_id(entry));
        let from = from.filter(|&from| frame(from).is_some_and(|at| at.fluids == Some(start)));
        let path = from.into_iter().chain(std::iter::successors(Some(start), onward)).collect();
        LookUp { name, path }
    }
}
