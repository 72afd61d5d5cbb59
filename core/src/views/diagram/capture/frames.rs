//! Which of a run's frames are drawn, and what stands for the others.

use rustc_hash::FxHashMap;

use super::describe::Tag;
use super::select::{MOST_BINDINGS, Selection};
use crate::code::{self, Maker};
use crate::dialect::{Features, Procedures};
use crate::heap::Symbol;
use crate::inspect::Opening;
use crate::machine::Machine;
use crate::syntax::spell;
use crate::toplevel::{Meaning, Version};
use crate::views::diagram::model::{
    Activity, Binding, Frame, FrameKind, Frames, Id, LeftOut, Link, MOST_FRAMES, Object,
};

/// At most `most` entries, from both ends.
fn ends(entries: &[Opening], most: usize) -> impl Iterator<Item = Opening> {
    let left_out = entries.len().saturating_sub(most);
    let (first, rest) = entries.split_at(most.div_ceil(2).min(entries.len()));
    first.iter().chain(&rest[left_out..]).copied()
}

impl Selection<'_> {
    fn own_frames(&self) -> impl Iterator<Item = Opening> {
        (0..self.log.len()).filter(|&entry| !self.log[entry].is_inherited)
    }

    /// Of too many frames, the first and the last of each kind tell the most.
    pub(super) fn choose_frames(&mut self) {
        self.chosen = ends(&self.calls.frames, MOST_FRAMES).collect();
        let mut finished: Vec<_> =
            self.own_frames().filter(|entry| !self.calls.activities.contains_key(entry)).collect();
        let room = if self.wanted == Some(Frames::Live) { 0 } else { MOST_FRAMES };
        if finished.len() > room {
            finished.sort_by_key(|&entry| (self.log[entry].shape.detail(), entry));
            let kinds: Vec<_> = finished.chunk_by(|&a, &b| self.log[a].shape == self.log[b].shape).collect();
            let share = (room / kinds.len()).clamp(2, MOST_FRAMES);
            finished = kinds.into_iter().flat_map(|kind| self.sample(kind, share)).collect();
            finished.sort_unstable();
        }
        self.chosen.extend(ends(&finished, room));
        let searched = self.sought.map(|search| self.ends_of_search(search));
        self.chosen.extend(searched.into_iter().flatten().flatten());
        self.chosen.sort_unstable();
        self.chosen.dedup();
    }

    /// The frames just before a cut were not the last of anything.
    fn sample(&self, kind: &[Opening], most: usize) -> Vec<Opening> {
        let mut entries = kind.to_vec();
        if let Some(cut) = self.log.cut.filter(|_| kind.len() > most) {
            let after = entries.partition_point(|&entry| entry < cut);
            entries.drain(most.div_ceil(2).min(after)..after);
        }
        ends(&entries, most).collect()
    }

    /// A frame and the ancestors to draw with it, oldest first, apart from those that are drawn already.
    pub(super) fn lineage(&self, entry: Opening) -> Vec<Opening> {
        if self.frames.contains(&entry) {
            return Vec::new();
        }
        let is_wanting = |older: &Opening| !self.frames.contains(older) && !self.chosen.contains(older);
        let mut ancestors: Vec<_> =
            self.ancestors(entry).take_while(is_wanting).take(MOST_FRAMES + 1).collect();
        if ancestors.len() > MOST_FRAMES {
            let is_lexical = self.log[entry].link(self.machine) == code::Link::Lexical;
            ancestors.truncate(if is_lexical && !self.chosen.contains(&entry) { 2 } else { 0 });
        }
        ancestors.into_iter().rev().chain([entry]).collect()
    }

    fn ancestors(&self, entry: Opening) -> impl Iterator<Item = Opening> {
        self.log.chain_from(self.log[entry].parent)
    }

    pub(super) fn fluids_in(&self, entry: Opening) -> Option<Opening> {
        self.calls.fluids.get(&entry).copied().or(self.log[entry].fluids)
    }

    pub(super) fn frame_id(&self, entry: Opening) -> Id {
        self.id(Tag::Frame, entry)
    }

    /// The drawn frames, oldest first, with a box for each stretch that is left out.
    pub(super) fn local_frames(&mut self) -> Vec<(Id, Object)> {
        let (mut entries, mut own): (Vec<_>, Vec<_>) =
            self.frames.iter().partition(|&&entry| self.log[entry].is_inherited);
        let callers = own.iter().filter_map(|&entry| self.frame_calling(entry)?);
        let older: Vec<_> =
            entries.iter().copied().chain(callers.filter(|&at| self.log[at].is_inherited)).collect();
        self.log.number(self.machine, &older);
        own.sort_unstable();
        entries.extend(own);

        let (mut frames, mut covered) = (Vec::new(), FxHashMap::default());
        for &entry in &entries {
            let is_hidden = |older: &Opening| !self.frames.contains(older) && !covered.contains_key(older);
            let hidden: Vec<_> = self.ancestors(entry).take_while(is_hidden).collect();
            let mut parent = self.parent(*hidden.last().unwrap_or(&entry), &covered);
            if let Some(&oldest) = hidden.last() {
                let id = self.id(Tag::Elided, oldest);
                frames.push((oldest, id, Frame { parent, ..self.elided(&hidden, 0, false) }));
                covered.extend(hidden.iter().map(|&entry| (entry, id)));
                parent = self.parent(entry, &covered);
            }
            frames.push((entry, self.frame_id(entry), Frame { parent, ..self.frame(entry) }));
        }

        let is_hidden = |entry: &Opening| !self.frames.contains(entry) && !covered.contains_key(entry);
        let others: Vec<_> = self.own_frames().filter(is_hidden).collect();
        if let Some(&first) = others.first() {
            // The box has a link only if all the frames in it lead to the same place.
            let is_outermost = |&&entry: &&Opening| {
                self.log[entry].parent.is_none_or(|older| others.binary_search(&older).is_err())
            };
            let parent = self.parent(first, &covered).filter(|&parent| {
                let is_drawn = self.log[first].parent.is_none_or(|older| self.frames.contains(&older));
                is_drawn
                    && others
                        .iter()
                        .filter(is_outermost)
                        .all(|&entry| self.parent(entry, &covered) == Some(parent))
            });
            let or_more = self.log.is_partial && self.calls.skipped == 0;
            self.count_followers(&others, &mut frames);
            let frame = Frame { parent, ..self.elided(&others, self.calls.skipped, or_more) };
            let is_later =
                |&(entry, ..): &(Opening, Id, Frame)| entry > first && !self.log[entry].is_inherited;
            let place = frames.iter().position(is_later).unwrap_or(frames.len());
            frames.insert(place, (first, self.id(Tag::Single, 1), frame));
        }
        frames.into_iter().map(|(_, id, frame)| (id, Object::Frame(frame))).collect()
    }

    fn parent(&self, entry: Opening, covered: &FxHashMap<Opening, Id>) -> Option<(Link, Id)> {
        let record = &self.log[entry];
        let link = match record.link(self.machine) {
            // An equation's body sees its parameters and nothing else.
            _ if record.context.dialect.procedures == Procedures::Table && record.parent.is_none() => {
                return None;
            }
            code::Link::Lexical => Link::Lexical,
            code::Link::Dynamic => Link::Dynamic,
            code::Link::Fluid => Link::Fluid,
        };
        let id = |parent| covered.get(&parent).copied().unwrap_or(self.frame_id(parent));
        Some((link, record.parent.map_or_else(|| self.top_level(record.context), id)))
    }

    /// Tells each drawn frame how many of the finished `others` are of its kind, and come before the next.
    fn count_followers(&self, others: &[Opening], frames: &mut [(Opening, Id, Frame)]) {
        for &other in others.iter().filter(|other| !self.calls.activities.contains_key(other)) {
            let precedes = |(entry, _, frame): &&mut (Opening, Id, Frame)| {
                *entry < other
                    && frame.kind != FrameKind::Elided
                    && self.log[*entry].shape == self.log[other].shape
            };
            if let Some((.., frame)) = frames.iter_mut().rfind(precedes) {
                let is_least = self.log.cut.is_some_and(|cut| other < cut);
                frame.left_out += LeftOut { frames: 1, is_least };
            }
        }
    }

    fn elided(&self, entries: &[Opening], unlogged: usize, is_least: bool) -> Frame {
        let is_active = entries.iter().any(|entry| self.calls.activities.contains_key(entry));
        let activity = if is_active { Activity::Lasting } else { Activity::Finished };
        Frame::elided(LeftOut { frames: entries.len() + unlogged, is_least }, activity)
    }

    fn letter(&self, entry: Opening) -> char {
        match self.log[entry].link(self.machine) {
            code::Link::Fluid if self.log[entry].context.dialect.has(Features::FLUIDS) => 'F',
            code::Link::Fluid => 'D',
            _ => 'E',
        }
    }

    pub(super) fn frame_name(&self, entry: Opening) -> String {
        format!("{}{}", self.letter(entry), self.log[entry].number)
    }

    /// The top-level name of the nameless procedure that a frame is a call of.
    fn name_of_callee(&self, entry: Opening) -> Option<Symbol> {
        let (record, Machine { heap, code, .. }) = (&self.log[entry], self.machine);
        let is_callee = |version: &&&Version| match version.meaning {
            Meaning::Form(ref definition) => definition.form == record.text,
            Meaning::Value(value) if value.is_closure() => {
                let is_lexical = record.link(self.machine) == code::Link::Lexical;
                code.block_of(heap, value).form == record.text
                    && (!is_lexical || self.homes.get(&value).copied() == record.parent)
            }
            _ => false,
        };
        self.versions.iter().find(is_callee).map(|version| version.name)
    }

    fn frame(&self, entry: Opening) -> Frame {
        let (record, dialect) = (&self.log[entry], self.log[entry].context.dialect);
        let maker = record.maker(self.machine);
        let kind = if self.letter(entry) == 'E' { FrameKind::Local } else { FrameKind::Fluid };
        let name =
            if let Maker::Call(name) = maker { name.or_else(|| self.name_of_callee(entry)) } else { None };
        let keyword = maker
            .keyword(record.link(self.machine), dialect)
            .map(|word| spell(word, self.machine.dialect.case));
        let title = name.map(|name| self.spelled(name)).or(keyword).unwrap_or("copies".to_owned());
        let bindings = record.bindings(self.machine).take(MOST_BINDINGS).map(|(name, value)| Binding {
            name: self.spelled(name),
            value: self.slot(value),
            given: self.stories.given(self.machine, entry, value),
            is_shadowed: false,
        });
        // The frame of a CATCH is in use until its body has a value, even after a tail call.
        let is_open = maker == Maker::Catch
            && !self.log.is_partial
            && !self.calls.frames.is_empty()
            && self.last_fate(record.call).is_some_and(|(_, fate)| fate.is_none());
        let idle = if is_open { Activity::Lasting } else { Activity::Finished };
        let activity = self.calls.activities.get(&entry).copied().unwrap_or(idle);
        Frame {
            title,
            is_nameless: name.is_none() && matches!(maker, Maker::Call(_)),
            bindings: bindings.collect(),
            omitted: record.bindings(self.machine).count().saturating_sub(MOST_BINDINGS),
            fluids: self
                .fluids_in(entry)
                .filter(|fluids| self.frames.contains(fluids))
                .map(|at| self.frame_id(at)),
            caller: self.frame_calling(entry).map(|caller| caller.map(|caller| self.frame_name(caller))),
            ending: self.ending(entry).filter(|_| activity == Activity::Finished),
            ..Frame::new(kind, self.frame_name(entry), activity)
        }
    }
}
