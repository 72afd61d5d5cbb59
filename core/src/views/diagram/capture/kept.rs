//! What is kept alive by things that are not drawn: a hash table, a library's procedure, a name that was left out.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::select::Selection;
use crate::heap::layout::EXTENT;
use crate::heap::{Kind, Value};
use crate::inspect::{Active, Opening, values};
use crate::toplevel::Meaning;
use crate::views::diagram::model::Snapshot;

/// The most pointers that are followed for one snapshot.
const MOST_FOLLOWED: usize = 50_000;

/// What it costs to read a waiting call, in pointers.
const CALL: usize = 20;

impl Selection<'_> {
    /// Adds to what a snapshot holds all that it would fade, though the program can still reach it.
    pub(super) fn add_kept(&mut self, snapshot: &mut Snapshot) {
        let needed = snapshot.needed();
        let frames = self.frames.iter().filter(|&&entry| self.may_hold_calls || self.log[entry].is_in_heap());
        let ids =
            frames.map(|&entry| self.frame_id(entry)).chain(self.values.iter().map(|&at| self.value_id(at)));
        let faded = Vec::from_iter(ids.filter(|id| !needed.contains(id)));
        if faded.is_empty() {
            return;
        }
        let (mut frames, mut values) = Default::default();
        let is_whole = self.reach(&mut frames, &mut values).is_some();
        let kept =
            frames.into_iter().map(|entry| self.frame_id(entry)).chain(self.drawn_among(values.into_iter()));
        let kept = FxHashSet::from_iter(kept);
        snapshot.held.extend(faded.iter().filter(|id| kept.contains(id)));
        if !is_whole && faded.iter().any(|id| !kept.contains(id)) {
            snapshot
                .notes
                .push("There is too much data to search, so what is grey may still be needed.".into());
        }
    }

    /// Finds the frames and values that the program can reach, nearest first. `None` if there are too many.
    fn reach(&mut self, frames: &mut FxHashSet<Opening>, met: &mut FxHashSet<Value>) -> Option<()> {
        let (machine, heap, mut left) = (self.machine, &self.machine.heap, MOST_FOLLOWED);
        let named = machine.top.newest(&machine.top_context()).chain(self.versions.iter().copied());
        let named =
            named.filter_map(|at| if let Meaning::Value(value) = at.meaning { Some(value) } else { None });
        let mut waiting = VecDeque::from_iter(self.result.into_iter().chain(named));
        waiting.extend(machine.state.properties.buckets().map(|(_, list)| list));
        waiting.extend(machine.rivals().chain([machine.state.extent.0]));
        waiting.extend(self.held_by_calls());
        let mut entries = Vec::from_iter(self.calls.activities.keys().copied());
        loop {
            while let Some(entry) = entries.pop() {
                if frames.insert(entry) {
                    waiting.extend(self.log[entry].bindings(machine).map(|(_, value)| value));
                    entries.extend(self.log[entry].parent);
                }
            }
            let Some(value) = waiting.pop_front() else { return Some(()) };
            if !value.is_in_heap() || !met.insert(value) {
                continue;
            }
            left = left.checked_sub(heap.fields(value).len())?;
            if let Some(entry) = self.log.entry_for(value) {
                entries.push(entry);
            } else if let Some(kind @ (Kind::Continuation | Kind::Process)) = heap.kind(value) {
                waiting.extend(heap.fields(value).skip(EXTENT - 1).filter(|_| kind == Kind::Continuation));
                for call in Active::all_in(machine, value) {
                    left = left.checked_sub(CALL)?;
                    waiting.extend(call.held(false));
                    entries.extend(call.block().is_users().then(|| self.log.environment(call)).flatten());
                }
            } else {
                waiting.extend(values::parts(heap, value));
            }
        }
    }
}
