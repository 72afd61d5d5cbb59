//! Copying between two half-spaces: all at once (Cheney), or a little at each access (Baker).
//!
//! The to-space lies just past the from-space, so an address tells by its size which half it is in.

use super::heap::{Address, Cell, Field, Header};
use super::phase::{Lab, Space};
use crate::base::wording::counted;
use crate::fault::Fault;

/// How many of the program's accesses get a picture of their own.
const ACCESSES_SHOWN: usize = 2;

pub fn stop_and_copy(lab: &mut Lab) -> Result<(), Fault> {
    let mut copier = Copier::begin(lab);
    let caption =
        "What the roots point at is copied first. Each cell leaves its new address behind: a broken heart.";
    copier.record("Roots", caption, None);
    if copier.scan_one() && copier.has_work() {
        let caption = "Scanning a copy moves what it points at. The cells from scan to free are the queue.";
        copier.record("Scan", caption, None);
    }
    copier.finish()
}

/// The program is played by a pointer P that walks the live data, by cdr where it can and else by car.
pub fn copy_incrementally(lab: &mut Lab) -> Result<(), Fault> {
    let mut copier = Copier::begin(lab);
    let mut walker = copier.lab.heap.roots.first().map(|root| root.target);
    let caption =
        "Only what the roots point at is copied, and the program goes on at once, with a pointer P.";
    copier.record("Flip", caption, walker);

    let mut accesses = 0;
    while let Some(at) = walker.filter(|_| copier.has_work()) {
        (copier.lab.poll)()?;
        let fields = &copier.lab.heap.cells[at].fields;
        let field = fields.iter().rposition(|field| field.target().is_some()).unwrap_or(0);
        let before = copier.lab.heap.cells.len();
        // The read barrier: the program never gets an address in the from-space.
        let read = copier.forward_field(at, field);
        let barrier = match read {
            _ if copier.lab.heap.cells.len() > before => "an old address, so that cell is copied first",
            Some(_) => "a new address",
            None => "an atom",
        };
        walker = read.or(walker);
        copier.scan_one();
        accesses += 1;
        if accesses <= ACCESSES_SHOWN && copier.has_work() {
            let part = match (copier.lab.heap.cells[at].object, field) {
                (Some(_), _) => "a part",
                (None, 0) => "the car",
                (None, _) => "the cdr",
            };
            let caption =
                format!("P reads {part} of @{at} and finds {barrier}. Each read also scans one cell.");
            copier.record("Read", &caption, walker);
        }
    }
    copier.finish()
}

struct Copier<'c, 'l> {
    lab: &'c mut Lab<'l>,
    /// Where the to-space begins. Its `free` pointer is the end of the heap.
    boundary: Address,
    /// The first copy that has not been scanned, until the collection is over.
    scan: Address,
}

impl<'c, 'l> Copier<'c, 'l> {
    /// Copies what the roots point at.
    fn begin(lab: &'c mut Lab<'l>) -> Self {
        let boundary = lab.heap.cells.len();
        let mut copier = Copier { lab, boundary, scan: boundary };
        copier.record("Before", "The from-space is full, and the to-space is empty.", None);
        for root in 0..copier.lab.heap.roots.len() {
            copier.lab.heap.roots[root].target = copier.forward(copier.lab.heap.roots[root].target);
        }
        copier
    }

    /// The cell's address in the to-space, where it is copied unless it is there already.
    fn forward(&mut self, address: Address) -> Address {
        match self.lab.heap.cells[address].header {
            _ if address >= self.boundary => address,
            Header::Moved(new) => new,
            _ => {
                let new = self.lab.heap.cells.len();
                let cell =
                    std::mem::replace(&mut self.lab.heap.cells[address], Cell::empty(Header::Moved(new)));
                self.lab.heap.cells.push(Cell { header: Header::Unscanned, ..cell });
                new
            }
        }
    }

    fn forward_field(&mut self, address: Address, field: usize) -> Option<Address> {
        let old = self.lab.heap.cells[address].fields.get(field)?.target()?;
        let new = self.forward(old);
        self.lab.heap.cells[address].fields[field] = Field::Pointer(new);
        Some(new)
    }

    fn has_work(&self) -> bool {
        self.scan < self.lab.heap.cells.len()
    }

    /// Returns whether there was a cell to scan.
    fn scan_one(&mut self) -> bool {
        if !self.has_work() {
            return false;
        }
        for field in 0..self.lab.heap.cells[self.scan].fields.len() {
            self.forward_field(self.scan, field);
        }
        self.lab.heap.cells[self.scan].header = Header::Scanned;
        self.scan += 1;
        true
    }

    fn finish(mut self) -> Result<(), Fault> {
        while self.scan_one() {
            (self.lab.poll)()?;
        }
        let copied = counted(self.lab.heap.cells.len() - self.boundary, "cell");
        let caption =
            format!("Scan has caught up with free, after {copied}. The garbage was never looked at.");
        self.record("Done", &caption, None);
        let (old, new) = self.lab.heap.cells.split_at_mut(self.boundary);
        old.fill(Cell::empty(Header::Free));
        new.iter_mut().for_each(|cell| cell.header = Header::Blank);
        self.scan = Address::MAX;
        self.record("Release", "The from-space is freed whole. Next time the halves change roles.", None);
        Ok(())
    }

    fn record(&mut self, title: &'static str, caption: &str, walker: Option<Address>) {
        let free = self.lab.heap.cells.len();
        let from = Space::of(self.lab.heap, Some("from-space"), 0..self.boundary);
        let mut to = Space::of(self.lab.heap, Some("to-space"), self.boundary..free);
        if to.rest.is_none() {
            to.cells.push(Cell::empty(Header::Free));
        }
        let registers = [("scan", Some(self.scan)), ("free", Some(free)), ("P", walker)];
        self.lab.record_spaces(vec![from, to], title, caption, &registers);
    }
}
