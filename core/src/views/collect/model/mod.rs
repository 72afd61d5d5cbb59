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
use phase::{Lab, Phase};

use crate::fault::Fault;

pub type Poll<'p> = &'p mut dyn FnMut() -> Result<(), Fault>;

pub struct Collector {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&mut Lab) -> Result<(), Fault>,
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
        let (made, mut lab) = (heap.pairs_in_use(), Lab { heap, phases: Vec::new(), poll });
        if !lab.heap.cells.is_empty() {
            (self.run)(&mut lab)?;
        }
        let (kept, leaked) = (lab.heap.pairs_in_use(), lab.heap.label_leaks(lab.poll)?);
        if leaked > 0 {
            lab.record(
                "Leak",
                "No root reaches these cells, but a cycle keeps their counts above 0 for ever.",
                &[],
            );
        }
        Ok((lab.phases, Tally { live: kept - leaked, freed: made - kept, leaked }))
    }
}
