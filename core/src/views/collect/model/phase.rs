//! One moment of a collection, cut down to what can be shown.

use std::ops::Range;

use super::heap::{Address, Cell, Header, Heap, Root};

/// How many cells of one space are shown. The collector still runs on all of them.
const SHOWN: usize = 30;

pub struct Phase {
    pub title: &'static str,
    pub caption: String,
    pub spaces: Vec<Space>,
    /// The collector's own pointers.
    pub registers: Vec<(&'static str, Address)>,
    /// The roots that point at cells on show.
    pub roots: Vec<Root>,
}

/// A stretch of memory: the whole heap, or one half of a copying collector's.
pub struct Space {
    pub name: Option<&'static str>,
    pub start: Address,
    pub cells: Vec<Cell>,
    /// An account of the cells that are left out.
    pub rest: Option<String>,
}

impl Phase {
    pub fn of(heap: &Heap, title: &'static str, caption: impl Into<String>) -> Self {
        Self::in_spaces(heap, vec![Space::of(heap, None, 0..heap.cells.len())], title, caption)
    }

    pub fn in_spaces(
        heap: &Heap,
        spaces: Vec<Space>,
        title: &'static str,
        caption: impl Into<String>,
    ) -> Self {
        let is_shown = |root: &&Root| spaces.iter().any(|space| space.addresses().contains(&root.target));
        let roots = heap.roots.iter().filter(is_shown).cloned().collect();
        Self { title, caption: caption.into(), spaces, registers: Vec::new(), roots }
    }

    pub fn with_register(mut self, name: &'static str, target: Option<Address>) -> Self {
        self.registers.extend(target.map(|target| (name, target)));
        self
    }

    /// The names of the roots that point at a cell; past three, a count stands for the others.
    pub fn roots_at(&self, address: Address) -> Vec<String> {
        let here: Vec<&Root> = self.roots.iter().filter(|root| root.target == address).collect();
        let named = if here.len() > 3 { 2 } else { here.len() };
        let others = (named < here.len()).then(|| format!("{} more", here.len() - named));
        here[..named].iter().map(|root| root.name.clone()).chain(others).collect()
    }

    pub fn registers_at(&self, address: Address) -> impl Iterator<Item = &'static str> {
        self.registers.iter().filter(move |(_, target)| *target == address).map(|(name, _)| *name)
    }
}

impl Space {
    pub fn of(heap: &Heap, name: Option<&'static str>, addresses: Range<Address>) -> Self {
        let start = addresses.start;
        let (shown, hidden) = heap.cells[addresses.clone()].split_at(addresses.len().min(SHOWN));
        Self { name, start, cells: shown.to_vec(), rest: (!hidden.is_empty()).then(|| account(hidden)) }
    }

    pub fn has_leak(&self) -> bool {
        self.cells.iter().any(|cell| cell.header == Header::Leaked)
    }

    pub fn addresses(&self) -> Range<Address> {
        self.start..self.start + self.cells.len()
    }
}

fn account(cells: &[Cell]) -> String {
    let mut tally: Vec<(&str, usize)> = Vec::new();
    for state in cells.iter().filter_map(|cell| state(cell.header)) {
        match tally.iter_mut().find(|(known, _)| *known == state) {
            Some((_, number)) => *number += 1,
            None => tally.push((state, 1)),
        }
    }
    let states: Vec<String> = tally.iter().map(|(state, number)| format!("{number} {state}")).collect();
    let colon = if states.is_empty() { "" } else { ": " };
    format!("… and {} not shown{colon}{}", cells_in_words(cells.len()), states.join(", "))
}

fn state(header: Header) -> Option<&'static str> {
    match header {
        Header::Blank | Header::Count(_) => None,
        Header::Stuck => Some("stuck"),
        Header::Marked | Header::Reversed(_) | Header::Bound(_) => Some("marked"),
        Header::Moved(_) => Some("moved"),
        Header::Unscanned => Some("copied"),
        Header::Scanned => Some("scanned"),
        Header::Free => Some("free"),
        Header::Leaked => Some("leaked"),
    }
}

/// A header in a word or two, the same in the picture and in the text.
pub fn badge(header: Header) -> String {
    match header {
        Header::Count(count) => format!("count {count}"),
        Header::Bound(address) => format!("to @{address}"),
        _ => state(header).unwrap_or_default().to_owned(),
    }
}

pub fn cells_in_words(number: usize) -> String {
    if number == 1 { "1 cell".to_owned() } else { format!("{number} cells") }
}
