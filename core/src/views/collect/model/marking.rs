//! Marking by pointer reversal (Deutsch, Schorr and Waite), and the sweep.

use super::Poll;
use super::heap::{Address, Cell, Field, Header, Heap};
use super::phase::{Phase, cells_in_words};
use crate::fault::Fault;

pub fn mark_and_sweep(heap: &mut Heap, poll: Poll) -> Result<Vec<Phase>, Fault> {
    let mut phases =
        vec![Phase::of(heap, "Before", "Every cell is presumed free until a root is found to reach it.")];

    // A rehearsal finds the moment that is worth a picture.
    let mut deepest = 0;
    mark_watched(heap, poll, |_, marker| deepest = deepest.max(marker.depth))?;
    heap.cells.iter_mut().for_each(|cell| cell.header = Header::Blank);
    let mut midway = None;
    mark_watched(heap, poll, |heap, marker| {
        if marker.depth == deepest && midway.is_none() {
            let caption = format!(
                "The marker has no stack. It is {} down, and each pointer that it followed now points back.",
                cells_in_words(deepest)
            );
            let phase = Phase::of(heap, "Reverse", caption).with_register("here", Some(marker.here));
            midway = Some(phase.with_register("back", marker.back));
        }
    })?;
    phases.extend(midway);
    let caption = "All that the roots reach is marked, and each pointer was put right on the way back.";
    phases.push(Phase::of(heap, "Mark", caption));

    let free = sweep(heap, poll)?;
    let caption = "One pass over the heap clears the marks, and chains the unmarked cells into a free list.";
    phases.push(Phase::of(heap, "Sweep", caption).with_register("free", free));
    Ok(phases)
}

pub fn mark(heap: &mut Heap, poll: Poll) -> Result<(), Fault> {
    mark_watched(heap, poll, |_, _| {})
}

/// The marker's two registers. The rest of its path is kept in the cells themselves.
struct Marker {
    here: Address,
    back: Option<Address>,
    /// Kept for the picture alone.
    depth: usize,
}

fn mark_watched(
    heap: &mut Heap,
    poll: Poll,
    mut on_descent: impl FnMut(&Heap, &Marker),
) -> Result<(), Fault> {
    for root in 0..heap.roots.len() {
        let mut marker = Marker { here: heap.roots[root].target, back: None, depth: 0 };
        if is_marked(&heap.cells[marker.here]) {
            continue;
        }
        heap.cells[marker.here].header = Header::Marked;
        let mut field = 0;
        loop {
            poll()?;
            match heap.cells[marker.here].fields.get(field) {
                Some(&Field::Pointer(child)) if !is_marked(&heap.cells[child]) => {
                    marker.descend(heap, field, child);
                    on_descent(heap, &marker);
                    field = 0;
                }
                Some(_) => field += 1,
                None => match marker.retreat(heap) {
                    Some(finished) => field = finished + 1,
                    None => break,
                },
            }
        }
    }
    Ok(())
}

impl Marker {
    fn descend(&mut self, heap: &mut Heap, field: usize, child: Address) {
        let parent = &mut heap.cells[self.here];
        parent.fields[field] = self.back.map_or(Field::Nil, Field::Pointer);
        parent.header = Header::Reversed(field);
        heap.cells[child].header = Header::Marked;
        *self = Marker { here: child, back: Some(self.here), depth: self.depth + 1 };
    }

    /// Steps back to the parent and mends its reversed field, whose index it returns.
    fn retreat(&mut self, heap: &mut Heap) -> Option<usize> {
        let address = self.back?;
        let parent = &mut heap.cells[address];
        let Header::Reversed(field) = std::mem::replace(&mut parent.header, Header::Marked) else {
            return None;
        };
        let back = std::mem::replace(&mut parent.fields[field], Field::Pointer(self.here)).target();
        *self = Marker { here: address, back, depth: self.depth - 1 };
        Some(field)
    }
}

fn is_marked(cell: &Cell) -> bool {
    matches!(cell.header, Header::Marked | Header::Reversed(_))
}

/// Returns the head of the free list, which runs through the cdrs.
pub fn sweep(heap: &mut Heap, poll: Poll) -> Result<Option<Address>, Fault> {
    let mut free = None;
    for (address, cell) in heap.cells.iter_mut().enumerate().rev() {
        poll()?;
        if is_marked(cell) {
            cell.header = Header::Blank;
        } else {
            let next = free.replace(address).map_or(Field::Nil, Field::Pointer);
            *cell = Cell { header: Header::Free, ..Cell::pair(Field::Nil, next) };
        }
    }
    Ok(free)
}
