//! Gathers finished frames of one kind into a table, with a row for each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Abridgement;
use crate::views::diagram::model::{Frame, FrameKind, Id, LeftOut, Object, Slot, Stack};

/// A table that is longer than this loses its middle rows.
const ROWS: usize = 8;

/// Frames of one kind, oldest first. Their table takes the id of the first.
type FrameGroup<'s> = Vec<(Id, &'s Frame)>;

fn are_alike(a: &Frame, b: &Frame) -> bool {
    let names = a.bindings.iter().map(|binding| &binding.name);
    a.kind == b.kind && a.title == b.title && names.eq(b.bindings.iter().map(|binding| &binding.name))
}

impl<'s> Abridgement<'s> {
    /// Puts finished frames into tables, and returns those frames.
    ///
    /// If it `merges`, a table takes frames whatever they extend and whatever holds them, and it has no link.
    pub(super) fn stack_finished(&mut self, merges: bool) -> FxHashSet<Id> {
        let held = self.held_frames();
        let mut groups = self.groups(&held, merges);
        groups.retain(|group| {
            let (first, frame) = group[0];
            // A link to a table would not say which of its rows is meant, so what extends one is a table too.
            let extends_table = frame.parent.is_some_and(|(_, parent)| self.stand_ins.contains_key(&parent));
            let is_table = group.len() > 1
                || frame.left_out.frames > 0
                || extends_table
                || merges && !held.contains(&first);
            self.stand_ins.extend(group.iter().filter(|_| is_table).map(|&(id, _)| (id, first)));
            is_table
        });
        let tables =
            groups.iter().map(|group| (group[0].0, Object::Stack(self.table(group, merges)))).collect();
        self.replace_frames(tables);
        self.discount(groups.iter().flatten().map(|(_, frame)| frame.left_out.frames).sum());
        self.stand_ins.keys().copied().collect()
    }

    /// The frames that something other than a frame's link leads to, and those that they extend.
    fn held_frames(&self) -> FxHashSet<Id> {
        let links = self.objects().flat_map(|(_, object)| {
            object.links().into_iter().skip(usize::from(object.as_frame().is_some()))
        });
        self.state.with_ancestors(links.map(|(_, id)| id).chain(self.targets()))
    }

    /// Sorts into groups the finished frames that may go into tables.
    fn groups(&self, held: &FxHashSet<Id>, merges: bool) -> Vec<FrameGroup<'s>> {
        let mut groups: Vec<FrameGroup> = Vec::new();
        let mut first_of: FxHashMap<Id, Id> = FxHashMap::default();
        for (id, frame) in self.state.snapshot().frames() {
            if !self.state.finished.contains(&id)
                || frame.kind == FrameKind::Elided
                || !merges && held.contains(&id)
            {
                continue;
            }
            let home =
                |frame: &Frame| frame.parent.map(|(_, parent)| *first_of.get(&parent).unwrap_or(&parent));
            let takes_it = |group: &FrameGroup| {
                let (first, other) = group[0];
                are_alike(frame, other) && (merges || [home(other), Some(first)].contains(&home(frame)))
            };
            let index = groups.iter().position(takes_it).unwrap_or(groups.len());
            groups.resize(groups.len().max(index + 1), Vec::new());
            groups[index].push((id, frame));
            first_of.insert(id, groups[index][0].0);
        }
        groups
    }

    fn table(&mut self, group: &FrameGroup, merges: bool) -> Stack {
        let name = |id: Id| {
            let (_, frame) = self.state.snapshot().frames().find(|&(other, _)| other == id)?;
            Some(if frame.kind == FrameKind::Elided { "…" } else { &frame.name }.to_owned())
        };
        let row = |(_, frame): &(Id, &Frame)| ((*frame).clone(), frame.parent.and_then(|(_, id)| name(id)));
        let mut frames: Vec<_> = group.iter().map(row).collect();
        if frames.len() > ROWS + 1 {
            let (first, mut count) = (ROWS / 2, LeftOut::default());
            for (frame, _) in frames.drain(first..frames.len() - ROWS / 2) {
                count += frame.count();
                count += frame.left_out;
            }
            frames[first - 1].0.left_out += count;
        }
        for binding in frames.iter_mut().flat_map(|(frame, _)| &mut frame.bindings) {
            if let Some(given) = binding.given.take() {
                binding.value = Slot::Atom(given);
                self.losses.has_earlier_data = true;
            }
        }
        // The table has a link if all its rows, but for those that extend one another, lead to one place.
        let links = group.iter().map(|(_, frame)| frame.parent.map(|(link, id)| (link, self.box_of(id))));
        let mut outward = links.filter(|link| link.is_none_or(|(_, id)| id != group[0].0));
        let parent = outward.next().flatten().filter(|&first| outward.all(|link| link == Some(first)));
        Stack { frames, parent: parent.filter(|_| !merges) }
    }

    /// A snapshot has a box that counts the frames that were too many to capture. This takes from its count the
    /// `followers` that are now counted between the rows of a table.
    fn discount(&mut self, followers: usize) {
        let extended: FxHashSet<Id> =
            self.objects().flat_map(|(_, object)| object.links()).map(|(_, id)| id).collect();
        self.objects.retain_mut(|(id, object)| {
            let is_the_box = |frame: &&Frame| frame.kind == FrameKind::Elided && !extended.contains(id);
            let Some(others) = object.as_frame().filter(is_the_box) else { return true };
            let count =
                LeftOut { frames: others.left_out.frames.saturating_sub(followers), ..others.left_out };
            let recounted = Frame { parent: others.parent, ..Frame::elided(count, others.activity) };
            *object.to_mut() = Object::Frame(recounted);
            count.frames > 0
        });
    }
}
