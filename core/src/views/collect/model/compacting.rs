//! Morris's sliding compaction: two passes, and no table of new addresses.
//!
//! A pass cannot correct a pointer until it reaches the cell pointed at. So it threads the pointer onto
//! a chain that hangs from that cell, and corrects the whole chain when it gets there.

use super::heap::{Address, Cell, Field, Header, Heap};
use super::marking;
use super::phase::Lab;
use crate::fault::Fault;

pub fn mark_and_compact(lab: &mut Lab) -> Result<(), Fault> {
    lab.record("Before", "Live cells and garbage lie mixed together.", &[]);
    marking::mark(lab, |_, _| {})?;
    lab.record("Mark", "All that the roots reach is marked.", &[]);

    let live = lab.heap.cells.iter().filter(|cell| cell.header == Header::Marked).count();
    correct_leftward_pointers(lab, live)?;
    let caption =
        "From the right: each marked cell learns its new address, and so do pointers that point left.";
    lab.record("Plan", caption, &[]);

    slide(lab)?;
    let caption =
        "From the left: cells slide down in order, and the other pointers follow. Free space is one block.";
    lab.record("Slide", caption, &[("free", Some(live))]);
    Ok(())
}

#[derive(Clone, Copy)]
enum Referrer {
    Root(usize),
    Field(Address, usize),
}

/// For each cell, the places that wait to hear its new address. Morris keeps the links in those very
/// places; the model keeps them beside the heap, so that a field is always a value.
struct Threads(Vec<Vec<Referrer>>);

impl Threads {
    fn over(heap: &Heap) -> Self {
        Self(vec![Vec::new(); heap.cells.len()])
    }

    /// Threads those pointers of the cell at `address` whose targets are `wanted`.
    fn thread(&mut self, heap: &Heap, address: Address, wanted: impl Fn(Address) -> bool) {
        for (index, field) in heap.cells[address].fields.iter().enumerate() {
            if let Some(target) = field.target().filter(|&target| wanted(target)) {
                self.0[target].push(Referrer::Field(address, index));
            }
        }
    }

    fn unthread(&mut self, heap: &mut Heap, old: Address, new: Address) {
        for place in std::mem::take(&mut self.0[old]) {
            match place {
                Referrer::Root(root) => heap.roots[root].target = new,
                Referrer::Field(address, index) => heap.cells[address].fields[index] = Field::Pointer(new),
            }
        }
    }
}

fn correct_leftward_pointers(Lab { heap, poll, .. }: &mut Lab, live: usize) -> Result<(), Fault> {
    let mut threads = Threads::over(heap);
    let mut new = live;
    for old in (0..heap.cells.len()).rev() {
        poll()?;
        if heap.cells[old].header == Header::Marked {
            new -= 1;
            heap.cells[old].header = Header::Bound(new);
            threads.thread(heap, old, |target| target <= old);
            threads.unthread(heap, old, new);
        }
    }
    Ok(())
}

fn slide(Lab { heap, poll, .. }: &mut Lab) -> Result<(), Fault> {
    let mut threads = Threads::over(heap);
    for (index, root) in heap.roots.iter().enumerate() {
        threads.0[root.target].push(Referrer::Root(index));
    }
    let mut new = 0;
    for old in 0..heap.cells.len() {
        poll()?;
        let cell = std::mem::replace(&mut heap.cells[old], Cell::empty(Header::Free));
        if matches!(cell.header, Header::Bound(_)) {
            heap.cells[new] = Cell { header: Header::Blank, ..cell };
            threads.unthread(heap, old, new);
            threads.thread(heap, new, |target| target > old);
            new += 1;
        }
    }
    Ok(())
}
