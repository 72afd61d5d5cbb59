//! The way that a look-up goes, from the running frame to the binding that it finds.

use super::select::{Selection, context_of_run};
use crate::inspect::{Opening, Search};
use crate::views::diagram::model::{Id, LookUp, Object};

impl Selection<'_> {
    /// The frames in which a look-up begins and ends, but for the top level.
    pub(super) fn ends_of_search(&self, search: Search) -> [Option<Opening>; 2] {
        let first = if search.is_fluid { self.calls.innermost_fluids } else { self.calls.innermost_ordinary };
        let binds =
            |&entry: &Opening| self.log[entry].bindings(self.machine).any(|(name, _)| name == search.name);
        [first, self.log.chain_from(first).find(binds)]
    }

    pub(super) fn look_up(&self, search: Search, objects: &[(Id, Object)]) -> LookUp {
        let frame = |id: Id| objects.iter().find(|(other, _)| *other == id)?.1.as_frame();
        let [first, last] = self.ends_of_search(search).map(|end| end.map(|entry| self.frame_id(entry)));
        let top = self.top_level(context_of_run(self.machine));
        let name = self.spelled(search.name);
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
        let from = self.calls.running.map(|entry| self.frame_id(entry));
        let from = from.filter(|&from| frame(from).is_some_and(|at| at.fluids == Some(start)));
        let path = from.into_iter().chain(std::iter::successors(Some(start), onward)).collect();
        LookUp { name, path }
    }
}
