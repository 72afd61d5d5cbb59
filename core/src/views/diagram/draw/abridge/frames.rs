//! Leaving out frames and their parts. Finished frames go without a trace, and live ones leave a box that counts them.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Abridgement;
use crate::views::diagram::draw::ladder::Detail;
use crate::views::diagram::model::{Activity, Frame, Id, Object, Procedure, Stack, Suspension};

/// The id of a counting box is that of the frame that it extends, with this bit set.
const COUNTING_BOX: u64 = 1 << 63;

pub fn is_counting_box(id: Id) -> bool {
    id.0 & COUNTING_BOX != 0
}

impl Abridgement<'_> {
    /// Keeps the `most` frames that were the last to finish, and what they extend. Returns the other finished ones.
    pub(super) fn drop_finished(&mut self, most: usize) -> FxHashSet<Id> {
        let (latest, older) = self.state.finished.split_at(most.min(self.state.finished.len()));
        let kept = self.state.with_ancestors(latest.iter().copied());
        let gone: FxHashSet<Id> = older.iter().copied().filter(|id| !kept.contains(id)).collect();
        for (_, object) in self.objects.extract_if(.., |(id, _)| gone.contains(id)) {
            self.losses.finished += object.as_frame().map(Frame::count).unwrap_or_default();
        }
        gone
    }

    /// Leaves out the live frames of lowest rank. One box counts all of them that lie under one drawn frame.
    pub(super) fn elide_live(&mut self, detail: &Detail) {
        let state = self.state;
        let room = detail.frames.saturating_sub(state.focal_frames.len());
        let room = room.max(detail.way.min(state.way.len()));
        let surplus: FxHashSet<&Id> = state.way.iter().chain(&state.others).skip(room).collect();
        let mut boxes: FxHashMap<Id, Frame> = FxHashMap::default();
        for (id, frame) in state.snapshot().frames().filter(|(id, _)| surplus.contains(id)) {
            let own = match frame.parent {
                Some((_, parent)) if surplus.contains(&parent) => self.box_of(parent),
                Some((_, parent)) => Id(parent.0 | COUNTING_BOX),
                None => Id(u64::MAX),
            };
            let (parent, mut count) = boxes
                .get(&own)
                .map_or((frame.parent, Default::default()), |so_far| (so_far.parent, so_far.left_out));
            count += frame.count();
            boxes.insert(own, Frame { parent, ..Frame::elided(count, Activity::Lasting) });
            self.stand_ins.insert(id, own);
        }
        self.replace_frames(boxes.into_iter().map(|(id, frame)| (id, Object::Frame(frame))).collect());
    }

    /// Removes the frames that have stand-ins. Each of the `new` stand-ins takes the place of its first frame.
    pub(super) fn replace_frames(&mut self, mut new: FxHashMap<Id, Object>) {
        self.objects.retain_mut(|(id, object)| {
            let Some(&stand_in) = self.stand_ins.get(id) else { return true };
            let Some(replacement) = new.remove(&stand_in) else { return stand_in == *id };
            *id = stand_in;
            *object = Cow::Owned(replacement);
            true
        });
    }

    /// Points each link to a frame that has no box at the frame's stand-in.
    pub(super) fn redirect_links(&mut self) {
        for (_, object) in self.objects.iter_mut().filter(|_| !self.stand_ins.is_empty()) {
            if !object.links().iter().any(|(_, id)| self.stand_ins.contains_key(id)) {
                continue;
            }
            let targets = match object.to_mut() {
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
            targets.into_iter().flatten().for_each(|id| *id = *self.stand_ins.get(id).unwrap_or(id));
        }
    }

    /// Takes out who called each frame, and how its call ended.
    pub(super) fn cut_stories(&mut self) {
        for (_, object) in &mut self.objects {
            if object.as_frame().is_some_and(|frame| frame.caller.is_some() || frame.ending.is_some())
                && let Object::Frame(frame) = object.to_mut()
            {
                frame.caller = None;
                frame.ending = None;
                self.losses.has_cut_stories = true;
            }
        }
    }

    /// Cuts each frame to `most` bindings, and each list of pending work to half as many lines.
    ///
    /// A frame keeps the bindings in the focus, then those of procedures that have drawn calls, and then its first
    /// ones, or at top level its newest.
    pub(super) fn cut_rows(&mut self, most: usize) {
        let callees: Vec<Id> = self.frames().filter_map(|(_, frame)| frame.callee).collect();
        for (id, object) in &mut self.objects {
            let is_long = match &**object {
                Object::Frame(frame) => frame.bindings.len() > most + 1,
                Object::Continuation(work) | Object::Process { work, .. } => work.pending.len() > most / 2,
                _ => false,
            };
            match is_long.then(|| object.to_mut()) {
                Some(Object::Frame(frame)) => {
                    let count = frame.bindings.len();
                    let mut rows: Vec<usize> = (0..count).collect();
                    rows.sort_by_key(|&row| {
                        let is_focal = self.state.focal_rows.contains(&(*id, row));
                        let is_called =
                            frame.bindings[row].value.target().is_some_and(|to| callees.contains(&to));
                        (!is_focal, !is_called, if frame.kind.is_global() { count - row } else { row })
                    });
                    rows.truncate(most);
                    rows.sort_unstable();
                    frame.bindings = rows.into_iter().map(|row| frame.bindings[row].clone()).collect();
                    frame.omitted += count - most;
                }
                Some(Object::Continuation(work) | Object::Process { work, .. }) => {
                    work.omitted += work.pending.drain(most / 2..).count();
                }
                _ => {}
            }
        }
    }
}
