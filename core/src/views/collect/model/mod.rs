//! Six garbage collectors, each run on a model heap and recorded phase by phase.
//!
//! They follow section 4 of Wise's *Interpreters for Functional Programming* and section 3.6 of
//! Queinnec's *Lisp, Almost a Whole Truth*. Each takes time in proportion to the heap.

pub mod compacting;
mod copying;
mod counting;
pub mod heap;
mod marking;
pub mod phase;

pub use heap::{Cell, Field, Heap, Root};
use phase::Phase;

use crate::fault::Fault;

/// Fails if the user has interrupted. Whatever follows pointers asks it at each cell.
pub type Poll<'p> = &'p mut dyn FnMut() -> Result<(), Fault>;

pub struct Collector {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&mut Heap, Poll) -> Result<Vec<Phase>, Fault>,
}

pub static COLLECTORS: [Collector; 6] = [
    Collector { name: "refcount", title: "Reference counting", run: counting::count_references },
    Collector {
        name: "mark-sweep",
        title: "Mark and sweep, by pointer reversal",
        run: marking::mark_and_sweep,
    },
    Collector { name: "compact", title: "Mark and compact", run: compacting::mark_and_compact },
    Collector { name: "copy", title: "Stop and copy", run: copying::stop_and_copy },
    Collector { name: "incremental", title: "Incremental copying", run: copying::copy_incrementally },
    Collector { name: "hybrid", title: "Small counts, then tracing", run: counting::count_then_trace },
];

/// What became of the pairs. Other objects are collected too, but not counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tally {
    pub live: usize,
    pub freed: usize,
    pub leaked: usize,
}

impl Collector {
    pub fn collect(&self, heap: &mut Heap, poll: Poll) -> Result<(Vec<Phase>, Tally), Fault> {
        if heap.cells.is_empty() {
            return Ok((Vec::new(), Tally { live: 0, freed: 0, leaked: 0 }));
        }
        let made = heap.pairs_in_use();
        let mut phases = (self.run)(heap, poll)?;
        let kept = heap.pairs_in_use();
        let leaked = heap.label_leaks(poll)?;
        if leaked > 0 {
            let caption = "No root reaches these cells, but a cycle keeps their counts above 0 for ever.";
            phases.push(Phase::of(heap, "Leak", caption));
        }
        Ok((phases, Tally { live: kept - leaked, freed: made - kept, leaked }))
    }
}
