//! Leaving frames out: finished ones without a trace, and live ones for a box that counts them.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scene;
use crate::views::diagram::model::{
    Activity, Frame, FrameKind, Id, LeftOut, Link, Object, Procedure, Stack, Suspension,
};

/// Sets the id of a box apart from that of the frame that it extends.
const BOX: u64 = 1 << 63;

impl Scene {
    /// These frames, and all that they extend.
    pub(super) fn with_ancestors(&self, frames: impl Iterator<Item = Id>) -> FxHashSet<Id> {
        let parents: FxHashMap<Id, Id> =
            self.snapshot.frames().filter_map(|(id, frame)| Some((id, frame.parent?.1))).collect();
        let mut all = FxHashSet::default();
        for mut next in frames.map(Some) {
            while let Some(id) = next.filter(|&id| all.insert(id)) {
                next = parents.get(&id).copied();
            }
        }
        all
    }

    pub(super) fn finished(&self) -> impl DoubleEndedIterator<Item = (Id, &Frame)> {
        self.snapshot.frames().filter(|(id, _)| !self.needed.contains(id))
    }

    /// Keeps the last few to finish, and what they extend. Returns the others.
    pub(super) fn drop_finished(&mut self, most: usize, last_needed: &FxHashMap<Id, usize>) -> FxHashSet<Id> {
        let mut finished: Vec<_> = self.finished().rev().map(|(id, frame)| (id, frame.count())).collect();
        finished.sort_by_key(|(id, _)| Reverse(last_needed.get(id)));
        let kept = self.with_ancestors(finished.iter().take(most).map(|&(id, _)| id));
        finished.retain(|(id, _)| !kept.contains(id));
        finished.iter().for_each(|&(_, count)| self.losses.finished += count);
        let gone: FxHashSet<Id> = finished.into_iter().map(|(id, _)| id).collect();
        self.snapshot.objects.retain(|(id, _)| !gone.contains(id));
        gone
    }

    /// The live frames beyond the `most` that matter: where the machine is and what it can see, then the newest
    /// and the oldest.
    pub(super) fn surplus_frames(&self, most: usize) -> FxHashSet<Id> {
        let live: Vec<_> =
            self.snapshot.frames().skip(1).filter(|(id, _)| self.needed.contains(id)).collect();
        let found = self.snapshot.look_up.as_ref().and_then(|look_up| look_up.path.last());
        let running = live.iter().find(|(_, frame)| frame.activity == Activity::Running).map(|(id, _)| id);
        let is_vital = |(id, _): &(Id, &Frame)| [running, found].contains(&Some(id));
        let mut others: Vec<usize> = (0..live.len()).filter(|&index| !is_vital(&live[index])).collect();
        let seen = self.with_ancestors(running.copied().into_iter());
        others.sort_by_key(|&index| {
            let (id, frame) = live[index];
            let is_seen = seen.contains(&id) && matches!(frame.parent, Some((Link::Lexical, _)));
            (frame.kind == FrameKind::Elided, !is_seen, (2 * index + 1).min(live.len() - 1 - index))
        });
        let room = most.saturating_sub(live.len() - others.len());
        others.into_iter().skip(room).map(|index| live[index].0).collect()
    }

    /// Puts one box in the place of all the `surplus` that is under one drawn frame.
    pub(super) fn elide(&mut self, surplus: &FxHashSet<Id>) {
        let mut boxes: FxHashMap<Id, (Option<(Link, Id)>, LeftOut)> = FxHashMap::default();
        let mut standing_for: FxHashMap<Id, Id> = FxHashMap::default();
        for (id, frame) in self.snapshot.frames().filter(|(id, _)| surplus.contains(id)) {
            let parent = frame.parent.map(|(_, parent)| parent);
            let inherited = parent.and_then(|parent| standing_for.get(&parent).copied());
            let own = inherited.unwrap_or(Id(parent.map_or(u64::MAX, |parent| parent.0 | BOX)));
            boxes.entry(own).or_insert((frame.parent, LeftOut::default())).1 += frame.count();
            standing_for.insert(id, own);
        }
        self.snapshot.objects.retain_mut(|(id, object)| {
            let Some(&own) = standing_for.get(id) else { return true };
            let Some((parent, count)) = boxes.remove(&own) else { return false };
            (*id, *object) =
                (own, Object::Frame(Frame { parent, ..Frame::elided(count, Activity::Lasting) }));
            self.needed.insert(own)
        });
        self.redirect_links(&standing_for);
        if let Some(look_up) = &mut self.snapshot.look_up {
            look_up.path.iter_mut().for_each(|id| *id = *standing_for.get(id).unwrap_or(id));
            look_up.path.dedup();
        }
    }

    pub(super) fn redirect_links(&mut self, standing_for: &FxHashMap<Id, Id>) {
        for (_, object) in &mut self.snapshot.objects {
            let targets = match object {
                Object::Frame(Frame { parent, fluids, .. }) => {
                    [parent.as_mut().map(|(_, id)| id), fluids.as_mut()]
                }
                Object::Stack(Stack { parent: link, .. })
                | Object::Procedure(Procedure { environment: link, .. })
                | Object::Suspension(Suspension::Delayed { environment: link, .. }) => {
                    [link.as_mut().map(|(_, id)| id), None]
                }
                Object::Continuation(work) | Object::Process { work, .. } => {
                    [work.environment.as_mut(), None]
                }
                _ => continue,
            };
            targets.into_iter().flatten().for_each(|id| *id = *standing_for.get(id).unwrap_or(id));
        }
    }
}
