//! Takes out of a snapshot what a detail has no room for, and keeps count of it.

mod frames;
mod stacks;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};

use super::detail::{ALL, Detail, Finished};
use crate::views::diagram::model::{FrameKind, Id, LeftOut, Object, Snapshot};

/// What one step shows.
#[derive(Clone, PartialEq)]
pub struct Scene {
    pub snapshot: Snapshot,
    /// What is not faded. It is judged before anything is taken out.
    pub needed: FxHashSet<Id>,
    pub losses: Losses,
}

#[derive(Clone, Default, PartialEq)]
pub struct Losses {
    pub stacked: usize,
    /// Frames that nothing in the drawing stands for.
    pub finished: LeftOut,
    /// Frames that are only counted, in a box or a table.
    pub counted: LeftOut,
    pub procedures: usize,
    pub has_cut_stories: bool,
    /// A table shows some data as it was given, and it has been changed since.
    pub has_earlier_data: bool,
    pub has_cut_rows: bool,
}

/// The steps of a run, and what is needed at each.
pub struct Run<'s> {
    steps: &'s [Snapshot],
    needed: Vec<FxHashSet<Id>>,
}

impl<'s> Run<'s> {
    pub fn of(steps: &'s [Snapshot]) -> Run<'s> {
        Run { steps, needed: steps.iter().map(Snapshot::needed).collect() }
    }

    pub fn abridged(&self, detail: &Detail) -> Vec<Scene> {
        let mut last_needed = FxHashMap::default();
        let scene = |(step, (whole, needed)): (usize, (&Snapshot, &FxHashSet<Id>))| {
            last_needed.extend(needed.iter().map(|&id| (id, step)));
            let mut scene =
                Scene { snapshot: whole.clone(), needed: needed.clone(), losses: Losses::default() };
            scene.abridge(whole, detail, &last_needed);
            scene
        };
        self.steps.iter().zip(&self.needed).enumerate().map(scene).collect()
    }
}

impl Scene {
    fn abridge(&mut self, whole: &Snapshot, detail: &Detail, last_needed: &FxHashMap<Id, usize>) {
        self.cut_rows(detail.rows);
        let gone = match detail.finished {
            Finished::Latest(most) => self.drop_finished(most, last_needed),
            Finished::Stacked(rows) => self.stack(rows, false),
            Finished::Merged(rows) => self.stack(rows, true),
        };
        if !detail.has_stories {
            self.cut_stories();
        }
        let surplus = self.surplus_frames(detail.live);
        if !gone.is_empty() || !surplus.is_empty() || detail.data != ALL || detail.code.omits_listed() {
            self.sweep(whole, detail, &gone, &surplus);
        }
        self.elide(&surplus);
        for (_, object) in &self.snapshot.objects {
            match object {
                Object::Frame(frame) if frame.kind == FrameKind::Elided => {
                    self.losses.counted += frame.left_out
                }
                Object::Frame(frame) => {
                    self.losses.has_cut_rows |= frame.kind.is_global() && frame.omitted > 0
                }
                Object::Continuation(work) | Object::Process { work, .. } => {
                    self.losses.has_cut_rows |= work.omitted > 0;
                }
                _ => {}
            }
        }
    }

    fn cut_stories(&mut self) {
        for (_, object) in &mut self.snapshot.objects {
            if let Object::Frame(frame) = object {
                self.losses.has_cut_stories |= frame.caller.take().is_some() | frame.ending.take().is_some();
            }
        }
    }

    /// The binding that is being looked up is always kept.
    fn cut_rows(&mut self, most: usize) {
        let sought = self.snapshot.look_up.as_ref().map(|look_up| look_up.name.as_str());
        for (_, object) in &mut self.snapshot.objects {
            match object {
                Object::Frame(frame) if frame.bindings.len() > most.saturating_add(1) => {
                    let (before, mut rows) = (frame.bindings.len(), 0..);
                    frame
                        .bindings
                        .retain(|binding| rows.next() < Some(most) || Some(&*binding.name) == sought);
                    frame.omitted += before - frame.bindings.len();
                    self.losses.has_cut_rows = true;
                }
                Object::Continuation(work) | Object::Process { work, .. }
                    if work.pending.len() > most / 2 =>
                {
                    work.omitted += work.pending.drain(most / 2..).count();
                }
                _ => {}
            }
        }
    }
}
