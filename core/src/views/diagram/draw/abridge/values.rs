//! Which values keep their boxes once frames have gone. The others are written where they are held.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scene;
use crate::base::text::clip;
use crate::views::diagram::draw::detail::Detail;
use crate::views::diagram::draw::texts::listed;
use crate::views::diagram::model::{
    Activity, Code, Ending, Frame, FrameKind, Id, Object, Slot, Snapshot, Suspension, brackets,
};

/// The characters in which a value is written.
const COLUMNS: usize = 26;

/// Whether it has a name that a table can use. Anything else would need an arrow.
fn is_named(object: &Object) -> bool {
    matches!(
        object,
        Object::Procedure(_) | Object::Continuation(_) | Object::Process { .. } | Object::Frame(_)
    )
}

fn mentions(frame: &Frame) -> impl Iterator<Item = Id> {
    let held = frame.bindings.iter().map(|binding| &binding.value).chain(frame.returned());
    held.filter_map(Slot::target).chain(frame.callee)
}

impl Scene {
    /// The frames that are `gone` have no box now, and the `surplus` are about to lose theirs.
    pub(super) fn sweep(
        &mut self,
        whole: &Snapshot,
        detail: &Detail,
        gone: &FxHashSet<Id>,
        surplus: &FxHashSet<Id>,
    ) {
        let (kept, originals) = (self.reached(detail, gone, surplus), whole.by_id());
        for (id, object) in self.snapshot.objects.iter().filter(|(id, _)| !kept.contains(id)) {
            match object {
                Object::Frame(_) | Object::Stack(_) => {}
                Object::Procedure(_) => self.losses.procedures += 1,
                // What only a finished frame held goes with it.
                _ => self.snapshot.is_crowded |= self.needed.contains(id),
            }
        }
        let stays = |object: &Object| matches!(object, Object::Frame(_) | Object::Stack(_));
        self.snapshot.objects.retain(|(id, object)| kept.contains(id) || stays(object));

        let respell = |slot: &mut Slot, takes_arrows: bool| {
            let is_drawn = |id| {
                kept.contains(&id) && (takes_arrows || originals.get(&id).is_some_and(|at| is_named(at)))
            };
            if slot.target().is_some_and(|id| !is_drawn(id)) {
                let mut text = String::new();
                write(slot, &originals, &mut text);
                *slot = Slot::Spelled(clip(&text, COLUMNS as i32));
            }
        };
        let respell_frame = |frame: &mut Frame, takes_arrows| {
            frame.bindings.iter_mut().for_each(|binding| respell(&mut binding.value, takes_arrows));
            frame.callee = frame.callee.filter(|callee| kept.contains(callee));
            if let Some(Ending::Returned(value)) = &mut frame.ending {
                respell(value, false);
            }
        };
        for (_, object) in &mut self.snapshot.objects {
            match object {
                Object::Frame(frame) => respell_frame(frame, true),
                Object::Stack(stack) => {
                    stack.frames.iter_mut().for_each(|(frame, _)| respell_frame(frame, false))
                }
                Object::Pair(fields) => fields.iter_mut().for_each(|field| respell(field, true)),
                Object::Vector { elements, .. } => {
                    elements.iter_mut().for_each(|element| respell(element, true))
                }
                Object::Suspension(Suspension::Forced(held)) | Object::Gap { next: Some(held), .. } => {
                    respell(held, true)
                }
                _ => {}
            }
        }
        self.snapshot.value.iter_mut().for_each(|value| respell(value, true));
    }

    /// The frames that stay, and what they lead to, nearest first and for as long as there is room.
    fn reached(&self, detail: &Detail, gone: &FxHashSet<Id>, surplus: &FxHashSet<Id>) -> FxHashSet<Id> {
        let objects = self.snapshot.by_id();
        let unlisted = if detail.code.lines == 0 {
            listed(&self.snapshot, detail.code.place)
        } else {
            FxHashSet::default()
        };
        let mut frames: Vec<_> = self.snapshot.frames().filter(|(id, _)| !surplus.contains(id)).collect();
        frames.sort_by_key(|(id, frame)| (frame.activity != Activity::Running, !self.needed.contains(id)));
        let (live, finished) = frames.split_at(frames.partition_point(|(id, _)| self.needed.contains(id)));

        let mut kept: FxHashSet<Id> = frames.iter().map(|&(id, _)| id).collect();
        let mut first: VecDeque<Id> = self.snapshot.value.iter().filter_map(Slot::target).collect();
        first.extend(live.iter().flat_map(|(_, frame)| mentions(frame)));
        let mut processes = 0..;
        let mut later: VecDeque<Id> = finished.iter().flat_map(|(_, frame)| mentions(frame)).collect();
        for (id, object) in &self.snapshot.objects {
            match object {
                Object::Process { .. } => first.insert(processes.next().unwrap_or(0), *id),
                Object::Stack(stack) => {
                    let mentioned = stack.frames.iter().flat_map(|(frame, _)| mentions(frame));
                    later.extend(
                        mentioned.filter(|id| objects.get(id).is_some_and(|object| is_named(object))),
                    );
                }
                _ => {}
            }
        }
        let (mut data, mut boxes) = (detail.data, detail.boxes);
        while let Some(id) = first.pop_front().or_else(|| later.pop_front()) {
            let Some(object) = objects.get(&id).filter(|_| !kept.contains(&id)) else { continue };
            let room = if is_named(object) { &mut boxes } else { &mut data };
            let is_homeless = object.links().iter().any(|(_, home)| gone.contains(home));
            let is_frame = matches!(object, Object::Frame(_) | Object::Stack(_));
            if *room > 0 && !is_homeless && !is_frame && !unlisted.contains(&id) {
                *room -= 1;
                kept.insert(id);
                first.extend(object.slots().into_iter().filter_map(Slot::target));
            }
        }
        kept
    }
}

/// Each level writes something before it goes deeper, so the length of a line bounds the recursion.
fn write(slot: &Slot, objects: &FxHashMap<Id, &Object>, text: &mut String) {
    let object = slot.target().and_then(|id| objects.get(&id).copied());
    match object {
        _ if text.len() > 4 * COLUMNS => {}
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

/// A stream is written as a list of what it has so far.
fn write_list<'s>(mut rest: &'s Slot, objects: &FxHashMap<Id, &'s Object>, text: &mut String) {
    let mut before = "(";
    for _ in 0..2 * COLUMNS {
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
