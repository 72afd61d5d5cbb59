//! Marking by pointer reversal (Deutsch, Schorr and Waite), and the sweep.

use super::heap::{Address, Cell, Field, Header, Heap};
use super::phase::Lab;
use crate::base::wording::counted;
use crate::fault::Fault;

pub fn mark_and_sweep(lab: &mut Lab) -> Result<(), Fault> {
    lab.record("Before", "Every cell is presumed free until a root is found to reach it.", &[]);

    // A rehearsal finds the moment that is worth a picture.
    let mut deepest = 0;
    mark(lab, |_, marker| deepest = deepest.max(marker.depth))?;
    lab.heap.cells.iter_mut().for_each(|cell| cell.header = Header::Blank);
    let mut caption = Some(format!(
        "The marker has no stack. It is {} down, and each pointer that it followed now points back.",
        counted(deepest, "cell")
    ));
    mark(lab, |lab, marker| {
        if let Some(caption) = caption.take_if(|_| marker.depth == deepest) {
            lab.record("Reverse", &caption, &[("here", Some(marker.here)), ("back", marker.back)]);
        }
    })?;
    lab.record(
        "Mark",
        "All that the roots reach is marked, and each pointer was put right on the way back.",
        &[],
    );

    let free = sweep(lab)?;
    let caption = "One pass over the heap clears the marks, and chains the unmarked cells into a free list.";
    lab.record("Sweep", caption, &[("free", free)]);
    Ok(())
}

/// The marker's two registers. The rest of its path is kept in the cells themselves.
pub struct Marker {
    here: Address,
    back: Option<Address>,
    /// Kept for the picture alone.
    depth: usize,
}

pub fn mark(lab: &mut Lab, mut on_descent: impl FnMut(&mut Lab, &Marker)) -> Result<(), Fault> {
    for root in 0..lab.heap.roots.len() {
        let mut marker = Marker { here: lab.heap.roots[root].target, back: None, depth: 0 };
        if is_marked(&lab.heap.cells[marker.here]) {
            continue;
        }
        lab.heap.cells[marker.here].header = Header::Marked;
        let mut field = 0;
        loop {
            (lab.poll)()?;
            match lab.heap.cells[marker.here].fields.get(field) {
                Some(&Field::Pointer(child)) if !is_marked(&lab.heap.cells[child]) => {
                    marker.descend(lab.heap, field, child);
                    on_descent(lab, &marker);
                    field = 0;
                }
                Some(_) => field += 1,
                None => match marker.retreat(lab.heap) {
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
pub fn sweep(Lab { heap, poll, .. }: &mut Lab) -> Result<Option<Address>, Fault> {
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
