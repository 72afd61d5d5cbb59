//! Gathers finished frames of one kind into a table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scene;
use crate::views::diagram::model::{Frame, FrameKind, Id, LeftOut, Object, Slot, Stack};

/// Frames of one kind, oldest first. The table takes the id of the first.
type Group<'s> = Vec<(Id, &'s Frame)>;

fn are_alike(a: &Frame, b: &Frame) -> bool {
    let names = |frame: &Frame| frame.bindings.iter().map(|binding| binding.name.clone()).collect::<Vec<_>>();
    a.kind == b.kind && a.title == b.title && names(a) == names(b)
}

impl Scene {
    /// Tables have at most `rows` rows. Returns the frames that went into them.
    pub(super) fn stack(&mut self, rows: usize, merges: bool) -> FxHashSet<Id> {
        let (mut tables, mut table_of) = (FxHashMap::default(), FxHashMap::default());
        let (held, mut followers) = (self.held(), 0);
        for group in self.groups(&held, merges) {
            let (first, frame) = group[0];
            // A link to a table would not say which of its rows is meant, so what extends one is a table too.
            let extends_table = frame.parent.is_some_and(|(_, parent)| table_of.contains_key(&parent));
            if group.len() > 1
                || frame.left_out.frames > 0
                || extends_table
                || merges && !held.contains(&first)
            {
                table_of.extend(group.iter().map(|&(id, _)| (id, first)));
                followers += group.iter().map(|(_, frame)| frame.left_out.frames).sum::<usize>();
                tables.insert(first, group);
            }
        }
        let mut tables: FxHashMap<Id, Stack> = tables
            .into_iter()
            .map(|(id, group)| (id, self.table(&group, (!merges).then_some(&table_of), rows)))
            .collect();
        for (frame, _) in tables.values_mut().flat_map(|table| &mut table.frames) {
            for binding in &mut frame.bindings {
                if let Some(given) = binding.given.take() {
                    (binding.value, self.losses.has_earlier_data) = (Slot::Atom(given), true);
                }
            }
            self.losses.stacked += 1;
            self.losses.counted += frame.left_out;
        }
        self.snapshot.objects.retain_mut(|(id, object)| match tables.remove(id) {
            Some(table) => {
                *object = Object::Stack(table);
                true
            }
            None => !table_of.contains_key(id),
        });
        self.redirect_links(&table_of);
        self.discount(followers);
        table_of.into_keys().collect()
    }

    /// The frames that something other than a frame's link leads to, and those that they extend.
    fn held(&self) -> FxHashSet<Id> {
        let held = self.snapshot.objects.iter().flat_map(|(_, object)| {
            let links = object.links().into_iter().skip(usize::from(object.as_frame().is_some()));
            links.map(|(_, id)| id).chain(object.slots().into_iter().filter_map(Slot::target))
        });
        self.with_ancestors(held)
    }

    fn groups(&self, held: &FxHashSet<Id>, merges: bool) -> Vec<Group<'_>> {
        let (mut groups, mut group_of) = (Vec::<Group>::new(), FxHashMap::<Id, usize>::default());
        for (id, frame) in self
            .finished()
            .filter(|(id, frame)| (merges || !held.contains(id)) && frame.kind != FrameKind::Elided)
        {
            let home = |frame: &Frame| {
                frame
                    .parent
                    .map(|(_, parent)| group_of.get(&parent).map_or(parent, |&group| groups[group][0].0))
            };
            let takes_it = |group: &Group| {
                let (first, other) = group[0];
                are_alike(frame, other)
                    && (merges || home(frame) == home(other) || home(frame) == Some(first))
            };
            let index = groups.iter().position(takes_it).unwrap_or(groups.len());
            groups.resize(groups.len().max(index + 1), Vec::new());
            groups[index].push((id, frame));
            group_of.insert(id, index);
        }
        groups
    }

    /// It has a link only if it is told which frames are in which tables.
    fn table(&self, group: &Group, table_of: Option<&FxHashMap<Id, Id>>, rows: usize) -> Stack {
        let name = |id: Id| self.snapshot.frames().find(|&(other, _)| other == id).map(|(_, frame)| frame);
        let name = |id| {
            name(id).map(|frame| if frame.kind == FrameKind::Elided { "…" } else { &frame.name }.to_owned())
        };
        let row =
            |(_, frame): &(Id, &Frame)| ((*frame).clone(), frame.parent.and_then(|(_, parent)| name(parent)));
        let mut frames: Vec<_> = group.iter().map(row).collect();
        if frames.len() > rows + 1 {
            let (first, mut count) = (rows.div_ceil(2), LeftOut::default());
            for (frame, _) in frames.drain(first..frames.len() - rows / 2) {
                count += frame.count();
                count += frame.left_out;
            }
            frames[first - 1].0.left_out += count;
        }
        let Some(table_of) = table_of else { return Stack { frames, parent: None } };
        let links = group
            .iter()
            .map(|(_, frame)| frame.parent.map(|(link, id)| (link, *table_of.get(&id).unwrap_or(&id))));
        let mut outward = links.filter(|link| link.is_none_or(|(_, id)| id != group[0].0));
        let parent = outward.next().flatten().filter(|&first| outward.all(|link| link == Some(first)));
        Stack { frames, parent }
    }

    /// Takes the frames that the tables now count out of the box for the run's other frames.
    fn discount(&mut self, followers: usize) {
        let extended: FxHashSet<Id> =
            self.snapshot.objects.iter().flat_map(|(_, object)| object.links()).map(|(_, id)| id).collect();
        self.snapshot.objects.retain_mut(|(id, object)| match object {
            Object::Frame(others) if others.kind == FrameKind::Elided && !extended.contains(id) => {
                let count =
                    LeftOut { frames: others.left_out.frames.saturating_sub(followers), ..others.left_out };
                *others = Frame { parent: others.parent, ..Frame::elided(count, others.activity) };
                count.frames > 0
            }
            _ => true,
        });
    }
}
