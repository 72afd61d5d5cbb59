//! Which values keep their boxes once frames have gone. The others are written as text where they are held.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Abridgement;
use crate::base::text::clip;
use crate::views::diagram::draw::figure::ATOM_COLUMNS;
use crate::views::diagram::draw::ladder::{ALL, Detail, TextPlace};
use crate::views::diagram::model::{Code, Ending, Frame, FrameKind, Id, Object, Slot, Suspension, brackets};

/// Writing a value stops after about this many bytes, which is more than can be shown.
const MOST_BYTES: usize = 4 * ATOM_COLUMNS as usize;

/// Whether an object has a name such as `P1`, by which a table can point to it. Data would need an arrow.
fn is_named(object: &Object) -> bool {
    matches!(
        object,
        Object::Procedure(_) | Object::Continuation(_) | Object::Process { .. } | Object::Frame(_)
    )
}

/// The objects that a frame holds, returned or is a call of.
fn mentions(frame: &Frame) -> impl Iterator<Item = Id> {
    let held = frame.bindings.iter().map(|binding| &binding.value).chain(frame.returned());
    held.filter_map(Slot::target).chain(frame.callee)
}

impl Abridgement<'_> {
    /// Leaves out the values that there is no room for, and those whose frames are `gone`.
    pub(super) fn thin_values(&mut self, detail: &Detail, gone: &FxHashSet<Id>) {
        let listed = self.listed(detail.code.place);
        // A listed procedure is drawn as its text alone, so with no text it is not drawn at all.
        let textless = if detail.code.lines == 0 { listed.clone() } else { FxHashSet::default() };
        if !gone.is_empty() || !textless.is_empty() || detail.values != ALL || detail.frames != ALL {
            let originals = self.state.snapshot().by_id();
            let kept = self.within_reach(detail, &originals, |id, object| {
                !textless.contains(&id) && object.links().iter().all(|(_, home)| !gone.contains(home))
            });
            for (id, object) in self.objects.extract_if(.., |(id, _)| !kept.contains(id)) {
                match *object {
                    Object::Procedure(_) => self.losses.procedures += 1,
                    _ => self.losses.has_cut_data |= self.state.needed.contains(&id),
                }
            }
            self.spell_out(&kept, &originals);
        }
        self.listed = listed;
        self.losses.has_cut_circles = self.objects.iter().any(|(id, _)| self.listed.contains(id));
    }

    /// The procedures that lose their circles. Each is named by its own environment, so its link tells nothing.
    fn listed(&self, place: TextPlace) -> FxHashSet<Id> {
        let mut listed = FxHashSet::default();
        for (id, object) in self.objects().filter(|_| place == TextPlace::Listed) {
            let Object::Procedure(procedure) = object else { continue };
            let is_listed_by = |(id_of_frame, frame): (Id, &Frame)| {
                let is_home = procedure.environment.map(|(_, home)| home == id_of_frame);
                frame.bindings.iter().any(|binding| binding.value.target() == Some(id))
                    && match frame.kind {
                        FrameKind::TopLevel | FrameKind::ValueCells => is_home != Some(false),
                        _ => is_home == Some(true) && self.targets().filter(|&to| to == id).count() == 1,
                    }
            };
            listed.extend(self.frames().any(is_listed_by).then_some(id));
        }
        listed
    }

    /// The drawn frames and tables, and the values that they lead to for as long as there is room.
    ///
    /// The search is breadth first. It starts from the focus, and comes to the finished frames last.
    fn within_reach(
        &self,
        detail: &Detail,
        originals: &FxHashMap<Id, &Object>,
        can_be_drawn: impl Fn(Id, &Object) -> bool,
    ) -> FxHashSet<Id> {
        let state = self.state;
        let focal_value =
            |(frame, row): &(Id, usize)| originals.get(frame)?.as_frame()?.bindings[*row].value.target();
        let mut live: VecDeque<Id> = state.focal_rows.iter().filter_map(focal_value).collect();
        live.extend(self.value.as_ref().and_then(Slot::target));
        let mut frames: Vec<_> = self.frames().collect();
        frames.sort_by_key(|(id, _)| (!state.focal_frames.contains(id), !state.way.contains(id)));
        let mut finished = VecDeque::new();
        for &(id, frame) in &frames {
            if self.is_faded(id) { finished.extend(mentions(frame)) } else { live.extend(mentions(frame)) }
        }
        let mut kept: FxHashSet<Id> = frames.iter().map(|&(id, _)| id).collect();
        for (id, object) in self.objects.iter().rev() {
            match &**object {
                Object::Process { .. } => live.push_front(*id),
                Object::Stack(table) => {
                    kept.insert(*id);
                    let mentioned = table.frames.iter().flat_map(|(frame, _)| mentions(frame));
                    finished.extend(mentioned.filter(|id| originals.get(id).is_some_and(|to| is_named(to))));
                }
                _ => {}
            }
        }
        let mut room_for_data = detail.values;
        let mut room_for_named = detail.named_values();
        while let Some(id) = live.pop_front().or_else(|| finished.pop_front()) {
            let Some(object) = originals.get(&id).filter(|object| object.as_frame().is_none()) else {
                continue;
            };
            let room = if is_named(object) { &mut room_for_named } else { &mut room_for_data };
            if *room > 0 && can_be_drawn(id, object) && kept.insert(id) {
                *room -= 1;
                live.extend(object.slots().into_iter().filter_map(Slot::target));
            }
        }
        kept
    }

    /// Replaces each pointer that can no longer be drawn with the text of what it points to.
    fn spell_out(&mut self, kept: &FxHashSet<Id>, originals: &FxHashMap<Id, &Object>) {
        // Where no arrow can start, a pointer can still be drawn as the name of its target.
        let respell = |slot: &mut Slot, takes_arrows: bool| {
            let has_name = |id| originals.get(&id).is_some_and(|to| is_named(to));
            if slot.target().is_some_and(|id| !kept.contains(&id) || !takes_arrows && !has_name(id)) {
                let mut text = String::new();
                write(slot, originals, &mut text);
                *slot = Slot::Spelled(clip(&text, ATOM_COLUMNS));
            }
        };
        let respell_frame = |frame: &mut Frame, takes_arrows| {
            frame.bindings.iter_mut().for_each(|binding| respell(&mut binding.value, takes_arrows));
            frame.callee = frame.callee.filter(|callee| kept.contains(callee));
            if let Some(Ending::Returned(value)) = &mut frame.ending {
                respell(value, false);
            }
        };
        for (_, object) in
            self.objects.iter_mut().filter(|(_, object)| !matches!(**object, Object::Procedure(_)))
        {
            match object.to_mut() {
                Object::Frame(frame) => respell_frame(frame, true),
                Object::Stack(table) => {
                    table.frames.iter_mut().for_each(|(row, _)| respell_frame(row, false))
                }
                Object::Pair(fields) => fields.iter_mut().for_each(|field| respell(field, true)),
                Object::Vector { elements, .. } => elements.iter_mut().for_each(|field| respell(field, true)),
                Object::Suspension(Suspension::Forced(held)) | Object::Gap { next: Some(held), .. } => {
                    respell(held, true)
                }
                _ => {}
            }
        }
        self.value.iter_mut().for_each(|value| respell(value, true));
    }
}

/// Adds a value to `text`. Each level writes something before it goes deeper, so `MOST_BYTES` bounds the recursion.
fn write(slot: &Slot, objects: &FxHashMap<Id, &Object>, text: &mut String) {
    let object = slot.target().and_then(|id| objects.get(&id).copied());
    match object {
        _ if text.len() > MOST_BYTES => {}
        None => text.push_str(slot.written().unwrap_or("…")),
        Some(Object::Pair(_) | Object::Gap { .. }) => write_list(slot, objects, text),
        Some(Object::Vector { record, elements, omitted }) => {
            let (opening, closing) = brackets(record);
            text.push_str(&opening);
            for (index, element) in elements.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { " " });
                write(element, objects, text);
            }
            text.extend([if *omitted > 0 { " …" } else { "" }, closing]);
        }
        Some(Object::Suspension(Suspension::Forced(value))) => {
            text.push('[');
            write(value, objects, text);
            text.push(']');
        }
        Some(Object::Suspension(Suspension::Delayed { expression, .. })) => {
            *text += &format!("[delayed {expression}]")
        }
        Some(Object::Procedure(procedure)) => {
            *text += &format!("λ({})", Code::spaced(&procedure.parameters));
            let home = procedure.environment.and_then(|(_, home)| objects.get(&home)?.as_frame());
            text.extend(
                home.filter(|home| home.kind == FrameKind::Local).map(|home| format!(" in {}", home.name)),
            );
        }
        Some(Object::Continuation(_)) => text.push_str("#<continuation>"),
        Some(Object::Frame(Frame { name, .. }) | Object::Process { name, .. }) => text.push_str(name),
        Some(Object::Stack(_)) => text.push('…'),
    }
}

/// Adds a list to `text`. A stream is written as a list of the elements that it has so far.
fn write_list<'s>(mut rest: &'s Slot, objects: &FxHashMap<Id, &'s Object>, text: &mut String) {
    let mut before = "(";
    for _ in 0..MOST_BYTES / 2 {
        let object = rest.target().and_then(|id| objects.get(&id).copied());
        if let Some(Object::Suspension(Suspension::Forced(next))) = object {
            rest = next;
            continue;
        }
        if matches!(rest, Slot::Empty(_)) {
            break;
        }
        text.push_str(std::mem::replace(&mut before, " "));
        let Some(Object::Pair([car, cdr])) = object else {
            match object {
                Some(Object::Gap { .. } | Object::Suspension(_)) => text.push('…'),
                _ => {
                    text.push_str(". ");
                    write(rest, objects, text);
                }
            }
            break;
        };
        write(car, objects, text);
        rest = cdr;
    }
    text.push(')');
}
