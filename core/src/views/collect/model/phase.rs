//! One moment of a collection, cut down to what can be shown.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Poll;
use super::heap::{Address, Cell, Header, Heap, Root};
use crate::base::wording::{counted, grouped};

/// How many cells of one space are shown. The collector still runs on all of them.
const SHOWN: usize = 30;

/// One of the collector's own pointers, by name.
pub type Register = (&'static str, Option<Address>);

pub struct Phase {
    pub title: &'static str,
    pub caption: String,
    pub spaces: Vec<Space>,
    pub registers: Vec<Register>,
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

/// A heap that is being collected, and the phases that it has been through.
pub struct Lab<'l> {
    pub heap: &'l mut Heap,
    pub phases: Vec<Phase>,
    /// Fails if the user has interrupted. Whatever follows pointers asks it at each cell.
    pub poll: Poll<'l>,
}

impl Lab<'_> {
    /// Records the whole heap as it stands, with those of the collector's pointers that point somewhere.
    pub fn record(&mut self, title: &'static str, caption: &str, registers: &[Register]) {
        self.record_spaces(
            vec![Space::of(self.heap, None, 0..self.heap.cells.len())],
            title,
            caption,
            registers,
        );
    }

    pub fn record_spaces(
        &mut self,
        spaces: Vec<Space>,
        title: &'static str,
        caption: &str,
        registers: &[Register],
    ) {
        let is_shown = |root: &&Root| spaces.iter().any(|space| space.addresses().contains(&root.target));
        let roots = self.heap.roots.iter().filter(is_shown).cloned().collect();
        self.phases.push(Phase {
            title,
            caption: caption.to_owned(),
            spaces,
            registers: registers.to_vec(),
            roots,
        });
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

    pub fn registers_at(&self, address: Address) -> impl Iterator<Item = &'static str> {
        self.registers.iter().filter(move |(_, target)| *target == Some(address)).map(|(name, _)| *name)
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
    let mut tally = BTreeMap::<_, usize>::new();
    cells
        .iter()
        .filter_map(|cell| state(cell.header))
        .for_each(|state| *tally.entry(state).or_default() += 1);
    let states: Vec<String> =
        tally.iter().map(|(state, &number)| format!("{} {state}", grouped(number as u64))).collect();
    let colon = if states.is_empty() { "" } else { ": " };
    format!("… and {} not shown{colon}{}", counted(cells.len(), "cell"), states.join(", "))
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
