//! What each step is about, and so what its drawing keeps longest.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::views::diagram::model::{Activity, Frame, FrameKind, Id, Link, Object, Snapshot};

/// A longer chain of frames than this is not kept whole for the sake of the focus.
const LONGEST_WAY: usize = 6;

/// One state of the machine, with its frames ranked by how much they matter.
///
/// Its *focus* is the running frame, and the bindings that are being looked up or have just been assigned.
pub struct RankedState<'s> {
    /// The steps in a row that show this state. They differ only in what they look up.
    pub steps: &'s [Snapshot],
    /// The objects that the rest of the run could still use. The others are drawn faded.
    pub needed: FxHashSet<Id>,
    /// The bindings in the focus, each as its frame and its row.
    pub focal_rows: Vec<(Id, usize)>,
    /// The frames in the focus, which are never left out.
    pub focal_frames: Vec<Id>,
    /// The frames on the way from the running one to the variables that it uses, nearest first.
    pub way: Vec<Id>,
    /// The other live frames, but for the top level: the newest and the oldest come first.
    pub others: Vec<Id>,
    /// The frames that are no longer needed, the last to finish first.
    pub finished: Vec<Id>,
}

/// Groups the steps of a run by the state that they show.
pub fn states(steps: &[Snapshot]) -> Vec<RankedState<'_>> {
    let show_one_state = |a: &Snapshot, b: &Snapshot| {
        (&a.value, &a.expression, &a.held, &a.notes, &a.objects)
            == (&b.value, &b.expression, &b.held, &b.notes, &b.objects)
    };
    let mut states: Vec<RankedState> = Vec::new();
    let mut last_needed = FxHashMap::default();
    for steps in steps.chunk_by(show_one_state) {
        let mut state = RankedState::of(steps, states.last().map(RankedState::snapshot));
        state.finished.sort_by_key(|id| Reverse(last_needed.get(id).copied()));
        last_needed.extend(state.needed.iter().map(|&id| (id, states.len())));
        states.push(state);
    }
    states
}

impl<'s> RankedState<'s> {
    fn of(steps: &'s [Snapshot], before: Option<&Snapshot>) -> RankedState<'s> {
        let snapshot = &steps[0];
        let frames: FxHashMap<Id, &Frame> = snapshot.frames().collect();
        let mut focal_rows = before.map(|before| assigned(before, &frames)).unwrap_or_default();
        let look_ups = steps.iter().filter_map(|step| step.look_up.as_ref());
        focal_rows.extend(look_ups.clone().filter_map(|look_up| {
            let found = look_up.path.last()?;
            Some((*found, frames.get(found)?.row_of(&look_up.name)?))
        }));
        let running = snapshot.frames().find(|(_, frame)| frame.activity == Activity::Running);
        let running = running.map(|(id, _)| id);

        // The running frame can see all of a lexical chain. Of any other, only the part in use is on the way.
        let chain = std::iter::successors(running, |id| Some(frames.get(id)?.parent?.1));
        let chain: Vec<Id> = chain.take(LONGEST_WAY + 1).collect();
        let is_lexical =
            |id: &&Id| frames.get(id).is_some_and(|frame| matches!(frame.parent, Some((Link::Lexical, _))));
        let in_use = chain.iter().rposition(|id| focal_rows.iter().any(|(frame, _)| frame == id));
        let way = chain[..in_use.unwrap_or(0)].iter().chain(chain.iter().filter(is_lexical));
        let short_paths = look_ups.map(|look_up| &look_up.path).filter(|path| path.len() <= LONGEST_WAY);

        // The top level is always drawn, so it has no rank. Every other frame has just one.
        let is_top = |frame: &Frame| frame.kind.is_global() && frame.parent.is_none();
        let mut unranked: FxHashSet<Id> =
            snapshot.frames().filter(|(_, frame)| !is_top(frame)).map(|(id, _)| id).collect();
        let focal_frames = running.into_iter().chain(focal_rows.iter().map(|&(id, _)| id));
        let focal_frames = focal_frames.filter(|id| unranked.remove(id)).collect();
        let way = way.chain(short_paths.flatten()).copied().filter(|id| unranked.remove(id)).collect();
        let needed = snapshot.needed();
        let newest_first = snapshot.frames().rev().map(|(id, _)| id).filter(|id| unranked.contains(id));
        let (live, finished): (Vec<Id>, Vec<Id>) = newest_first.partition(|id| needed.contains(id));
        let mut others: Vec<(usize, Id)> = live.iter().copied().enumerate().collect();
        others.sort_by_key(|(age, id)| {
            (frames[id].kind == FrameKind::Elided, (*age).min(2 * (live.len() - 1 - age)))
        });
        let others = others.into_iter().map(|(_, id)| id).collect();
        RankedState { steps, needed, focal_rows, focal_frames, way, others, finished }
    }

    pub fn snapshot(&self) -> &'s Snapshot {
        &self.steps[0]
    }

    /// These frames, and all that they extend.
    pub fn with_ancestors(&self, frames: impl Iterator<Item = Id>) -> FxHashSet<Id> {
        let parents: FxHashMap<Id, Id> =
            self.snapshot().frames().filter_map(|(id, frame)| Some((id, frame.parent?.1))).collect();
        let mut all = FxHashSet::default();
        for mut next in frames.map(Some) {
            while let Some(id) = next.filter(|&id| all.insert(id)) {
                next = parents.get(&id).copied();
            }
        }
        all
    }
}

/// The bindings of `frames` that have been given a value since the state `before`.
///
/// A top-level name that is new to the snapshot counts, since it has just been defined or first used.
fn assigned(before: &Snapshot, frames: &FxHashMap<Id, &Frame>) -> Vec<(Id, usize)> {
    let mut rows = Vec::new();
    for (id, object) in &before.objects {
        let (Object::Frame(old), Some(new)) = (object, frames.get(id)) else { continue };
        for (row, binding) in new.bindings.iter().enumerate() {
            if !old.bindings.iter().any(|was| was.name == binding.name && was.value == binding.value) {
                rows.push((*id, row));
            }
        }
    }
    rows
}
