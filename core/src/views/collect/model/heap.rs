//! The model heap: a row of cells, and the names that lead into it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Poll;
use crate::fault::Fault;

/// A cell's place in the row.
pub type Address = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    Nil,
    Integer(i64),
    /// Anything else that leads to no cell, as it prints.
    Atom(Rc<str>),
    Pointer(Address),
}

impl Field {
    pub fn target(&self) -> Option<Address> {
        match self {
            Field::Pointer(address) => Some(*address),
            Field::Nil | Field::Integer(_) | Field::Atom(_) => None,
        }
    }
}

/// What a collector has written in a cell besides its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    Blank,
    Count(usize),
    /// A count that reached its maximum, and so can never come down.
    Stuck,
    Marked,
    /// Marked, and this field points back along the marker's path.
    Reversed(usize),
    /// Marked, and due to slide to this address.
    Bound(Address),
    /// A broken heart: the cell now lives at this address.
    Moved(Address),
    /// Copied, but its fields still hold old addresses.
    Unscanned,
    Scanned,
    Free,
    Leaked,
}

/// A pair, or another object through which pairs can be reached.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// What the cell is, unless it is a pair.
    pub object: Option<&'static str>,
    pub fields: SmallVec<[Field; 2]>,
    pub header: Header,
}

impl Cell {
    pub fn pair(car: Field, cdr: Field) -> Self {
        Self { object: None, fields: [car, cdr].into(), header: Header::Blank }
    }

    pub fn object(kind: &'static str, leads_to: impl IntoIterator<Item = Address>) -> Self {
        let fields = leads_to.into_iter().map(Field::Pointer).collect();
        Self { object: Some(kind), fields, header: Header::Blank }
    }

    pub fn empty(header: Header) -> Self {
        Self { object: None, fields: SmallVec::new(), header }
    }

    pub fn is_pair_in_use(&self) -> bool {
        self.object.is_none() && !matches!(self.header, Header::Free | Header::Moved(_))
    }

    pub fn targets(&self) -> impl Iterator<Item = Address> {
        self.fields.iter().filter_map(Field::target)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub name: String,
    pub target: Address,
}

/// Every pointer and root must hold the address of one of the cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Heap {
    pub cells: Vec<Cell>,
    pub roots: Vec<Root>,
}

impl Heap {
    pub fn pairs_in_use(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_pair_in_use()).count()
    }

    /// Labels the cells that are still in use although no root leads to them, and counts the pairs
    /// among them. No collector uses this: it is how their work is judged.
    pub fn label_leaks(&mut self, poll: Poll) -> Result<usize, Fault> {
        let mut reached = vec![false; self.cells.len()];
        let mut waiting: Vec<Address> = self.roots.iter().map(|root| root.target).collect();
        while let Some(address) = waiting.pop() {
            poll()?;
            if !std::mem::replace(&mut reached[address], true) {
                waiting.extend(self.cells[address].targets());
            }
        }
        let mut pairs = 0;
        for (cell, reached) in self.cells.iter_mut().zip(reached) {
            if !reached && cell.header != Header::Free {
                pairs += usize::from(cell.is_pair_in_use());
                cell.header = Header::Leaked;
            }
        }
        Ok(pairs)
    }
}
