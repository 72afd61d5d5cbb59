//! Marks the bindings that a nearer one hides.
//!
//! That depends on where one stands. During a run it is the running frame. Afterwards a frame is seen from the
//! last call that had it on a dynamic chain, since hiding is how those work, or else from the newest lexical
//! frame, as far as the top level.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::heap::Symbol;
use crate::views::diagram::model::{Activity, Frame, Id, Link, Object, Snapshot};

/// The variables that hygienic macros have bound, by frame and row. Each differs from any other that is spelled alike.
pub type Renamed = FxHashMap<(Id, usize), Symbol>;

pub fn mark(snapshot: &mut Snapshot, renamed: &Renamed) {
    let hidden = hidden(snapshot, renamed);
    for (id, object) in &mut snapshot.objects {
        if let Object::Frame(frame) = object {
            for (row, binding) in frame.bindings.iter_mut().enumerate() {
                binding.is_shadowed |= hidden.contains(&(*id, row));
            }
        }
    }
}

fn hidden(snapshot: &Snapshot, renamed: &Renamed) -> FxHashSet<(Id, usize)> {
    let frames = || snapshot.frames();
    let by_id: FxHashMap<Id, &Frame> = frames().collect();
    let is_on_chain = |frame: &Frame| matches!(frame.parent, Some((Link::Dynamic | Link::Fluid, _)));
    // Each is a frame to look from, and whether the top level's bindings count.
    let running = frames().find(|(_, frame)| frame.activity == Activity::Running);
    let viewpoints: Vec<(Id, bool)> = match running {
        Some((id, frame)) => [id].into_iter().chain(frame.fluids).map(|id| (id, true)).collect(),
        None => {
            let on_chains = frames().rev().filter(|(_, frame)| is_on_chain(frame)).map(|(id, _)| (id, true));
            on_chains.chain(frames().next_back().map(|(id, _)| (id, false))).collect()
        }
    };
    let (mut hidden, mut judged) = (FxHashSet::default(), FxHashSet::default());
    for (start, reaches_top) in viewpoints {
        let mut names = FxHashSet::default();
        let chain = std::iter::successors(Some(start), |id| Some(by_id.get(id)?.parent?.1));
        let chain = chain.filter_map(|id| Some((id, *by_id.get(&id)?)));
        for (id, frame) in chain.filter(|(_, frame)| reaches_top || !frame.kind.is_global()) {
            if running.is_none() && !judged.insert(id) {
                break;
            }
            let rows = frame.bindings.iter().enumerate();
            hidden.extend(
                rows.filter(|&(row, binding)| !names.insert((&binding.name, renamed.get(&(id, row)))))
                    .map(|(row, _)| (id, row)),
            );
        }
    }
    hidden
}
