//! Copying between two half-spaces: all at once (Cheney), or a little at each access (Baker).
//!
//! The to-space lies just past the from-space, so an address tells by its size which half it is in.

use super::Poll;
use super::heap::{Address, Cell, Field, Header, Heap};
use super::phase::{Phase, Space, cells_in_words};
use crate::fault::Fault;

/// How many of the program's accesses get a picture of their own.
const ACCESSES_SHOWN: usize = 2;

pub fn stop_and_copy(heap: &mut Heap, poll: Poll) -> Result<Vec<Phase>, Fault> {
    let mut copier = CheneyCopier::new(heap);
    let mut phases = vec![copier.phase("Before", "The from-space is full, and the to-space is empty.")];
    copier.move_roots();
    let caption =
        "What the roots point at is copied first. Each cell leaves its new address behind: a broken heart.";
    phases.push(copier.phase("Roots", caption));

    if copier.scan_one() && copier.has_work() {
        let caption = "Scanning a copy moves what it points at. The cells from scan to free are the queue.";
        phases.push(copier.phase("Scan", caption));
    }
    while copier.scan_one() {
        poll()?;
    }
    Ok(copier.finish(phases))
}

/// The program is played by a pointer P that walks the live data, by cdr where it can and else by car.
pub fn copy_incrementally(heap: &mut Heap, poll: Poll) -> Result<Vec<Phase>, Fault> {
    let mut copier = CheneyCopier::new(heap);
    let mut phases = vec![copier.phase("Before", "The from-space is full, and the to-space is empty.")];
    copier.move_roots();
    let caption =
        "Only what the roots point at is copied, and the program goes on at once, with a pointer P.";
    let mut walker = copier.heap.roots.first().map(|root| root.target);
    phases.push(copier.phase("Flip", caption).with_register("P", walker));

    let mut accesses = 0;
    while let Some(at) = walker.filter(|_| copier.has_work()) {
        poll()?;
        let fields = &copier.heap.cells[at].fields;
        let field = fields.iter().rposition(|field| field.target().is_some()).unwrap_or(0);
        let before = copier.heap.cells.len();
        // The read barrier: the program never gets an address in the from-space.
        let read = copier.forward_field(at, field);
        let barrier = match read {
            _ if copier.heap.cells.len() > before => "an old address, so that cell is copied first",
            Some(_) => "a new address",
            None => "an atom",
        };
        walker = read.or(walker);
        copier.scan_one();
        accesses += 1;
        if accesses <= ACCESSES_SHOWN && copier.has_work() {
            let part = match (copier.heap.cells[at].object, field) {
                (Some(_), _) => "a part",
                (None, 0) => "the car",
                (None, _) => "the cdr",
            };
            let caption =
                format!("P reads {part} of @{at} and finds {barrier}. Each read also scans one cell.");
            phases.push(copier.phase("Read", caption).with_register("P", walker));
        }
    }
    Ok(copier.finish(phases))
}

struct CheneyCopier<'a> {
    heap: &'a mut Heap,
    /// Where the to-space begins. Its `free` pointer is the end of the heap.
    boundary: Address,
    scan: Address,
}

impl<'a> CheneyCopier<'a> {
    fn new(heap: &'a mut Heap) -> Self {
        let boundary = heap.cells.len();
        Self { heap, boundary, scan: boundary }
    }

    /// The cell's address in the to-space, where it is copied unless it is there already.
    fn forward(&mut self, address: Address) -> Address {
        match self.heap.cells[address].header {
            _ if address >= self.boundary => address,
            Header::Moved(new) => new,
            _ => {
                let new = self.heap.cells.len();
                let cell = std::mem::replace(&mut self.heap.cells[address], Cell::empty(Header::Moved(new)));
                self.heap.cells.push(Cell { header: Header::Unscanned, ..cell });
                new
            }
        }
    }

    fn forward_field(&mut self, address: Address, field: usize) -> Option<Address> {
        let old = self.heap.cells[address].fields.get(field)?.target()?;
        let new = self.forward(old);
        self.heap.cells[address].fields[field] = Field::Pointer(new);
        Some(new)
    }

    fn move_roots(&mut self) {
        for root in 0..self.heap.roots.len() {
            self.heap.roots[root].target = self.forward(self.heap.roots[root].target);
        }
    }

    fn has_work(&self) -> bool {
        self.scan < self.heap.cells.len()
    }

    /// Returns whether there was a cell to scan.
    fn scan_one(&mut self) -> bool {
        if !self.has_work() {
            return false;
        }
        for field in 0..self.heap.cells[self.scan].fields.len() {
            self.forward_field(self.scan, field);
        }
        self.heap.cells[self.scan].header = Header::Scanned;
        self.scan += 1;
        true
    }

    fn finish(self, mut phases: Vec<Phase>) -> Vec<Phase> {
        let copied = cells_in_words(self.heap.cells.len() - self.boundary);
        let caption =
            format!("Scan has caught up with free, after {copied}. The garbage was never looked at.");
        phases.push(self.phase("Done", caption));
        let (old, new) = self.heap.cells.split_at_mut(self.boundary);
        old.fill(Cell::empty(Header::Free));
        new.iter_mut().for_each(|cell| cell.header = Header::Blank);
        let mut last =
            self.phase("Release", "The from-space is freed whole. Next time the halves change roles.");
        last.registers.retain(|(name, _)| *name != "scan");
        phases.push(last);
        phases
    }

    fn phase(&self, title: &'static str, caption: impl Into<String>) -> Phase {
        let free = self.heap.cells.len();
        let from = Space::of(self.heap, Some("from-space"), 0..self.boundary);
        let mut to = Space::of(self.heap, Some("to-space"), self.boundary..free);
        if to.rest.is_none() {
            to.cells.push(Cell::empty(Header::Free));
        }
        Phase::in_spaces(self.heap, vec![from, to], title, caption)
            .with_register("scan", Some(self.scan))
            .with_register("free", Some(free))
    }
}
