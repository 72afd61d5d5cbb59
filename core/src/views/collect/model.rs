//! A row of cells, and the phases of its collection.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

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

/// What a collector has written in a cell besides its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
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
    /// Its fields still hold old addresses.
    Copied,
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
    pub label: Label,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub name: String,
    pub target: Address,
}

/// Every pointer and root must hold the address of one of the cells.
#[derive(Clone, Debug)]
pub struct Memory {
    pub cells: Vec<Cell>,
    pub roots: Vec<Root>,
}

/// What one collector did. Its counts are of pairs: other objects are collected too, but not counted.
pub struct Collection {
    pub title: &'static str,
    pub phases: Vec<Phase>,
    pub live: usize,
    pub freed: usize,
    pub leaked: usize,
}

/// One moment of a collection, cut down to what can be shown.
pub struct Phase {
    pub title: String,
    pub caption: String,
    pub spaces: Vec<Space>,
    /// The collector's own pointers.
    pub registers: Vec<Root>,
    /// The roots that point at cells on show.
    pub roots: Vec<Root>,
}

/// A stretch of memory: the whole of it, or one half of a copying collector's.
pub struct Space {
    pub name: Option<String>,
    pub start: Address,
    pub cells: Vec<Cell>,
    /// An account of the cells that are left out.
    pub rest: Option<String>,
}

impl Label {
    /// In a word or two, the same in the picture and in the text.
    pub fn badge(self) -> String {
        match self {
            Label::Blank => String::new(),
            Label::Count(count) => format!("count {count}"),
            Label::Bound(address) => format!("to @{address}"),
            Label::Reversed(_) => "marked".to_owned(),
            Label::Moved(_) => "moved".to_owned(),
            plain => format!("{plain:?}").to_lowercase(),
        }
    }
}

impl Cell {
    pub fn pair(car: Field, cdr: Field) -> Self {
        Self { object: None, fields: [car, cdr].into(), label: Label::Blank }
    }

    pub fn object(kind: &'static str, leads_to: impl IntoIterator<Item = Address>) -> Self {
        Self {
            object: Some(kind),
            fields: leads_to.into_iter().map(Field::Pointer).collect(),
            label: Label::Blank,
        }
    }

    pub fn is_pair_in_use(&self) -> bool {
        self.object.is_none() && !matches!(self.label, Label::Free | Label::Moved(_))
    }
}

impl Phase {
    /// The names of the roots that point at a cell; past three, a count stands for the others.
    pub fn roots_at(&self, address: Address) -> Vec<String> {
        let here: Vec<&Root> = self.roots.iter().filter(|root| root.target == address).collect();
        let named = if here.len() > 3 { 2 } else { here.len() };
        let others = (named < here.len()).then(|| format!("{} more", here.len() - named));
        here[..named].iter().map(|root| root.name.clone()).chain(others).collect()
    }

    pub fn registers_at(&self, address: Address) -> impl Iterator<Item = &str> {
        self.registers.iter().filter(move |it| it.target == address).map(|it| &*it.name)
    }
}

impl Space {
    pub fn addresses(&self) -> Range<Address> {
        self.start..self.start + self.cells.len()
    }
}
