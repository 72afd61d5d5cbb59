//! What a run costs, apart from getting its code ready.
//!
//! A definition is compiled, and a macro call expanded, when it is first reached and not the next time. That
//! work is left out, so that a cell costs the same each time that it is run.

use rustc_hash::FxHashMap;

use crate::code::DeoptIndex;
use crate::machine::{Counts, Machine};

/// Calls, suspensions made, forced and saved, and bytes allocated.
type Totals = [u64; 5];

/// The costs so far, at a moment when the machine turns to getting code ready.
#[derive(Clone, Copy)]
pub(in crate::machine) struct Checkpoint {
    net: Totals,
    deepest: i64,
}

#[derive(Clone, Default)]
pub(in crate::machine) struct Overhead {
    totals: Totals,
    /// The macro calls whose expanders are running, each by its block's place and its number there.
    expansions: FxHashMap<(usize, DeoptIndex), Checkpoint>,
}

fn less(totals: Totals, others: Totals) -> Totals {
    std::array::from_fn(|index| totals[index].saturating_sub(others[index]))
}

impl Machine {
    /// Sets [`Counts`] to zero, and keeps them from now on.
    pub fn start_counting(&mut self) {
        self.instruments.counts =
            Counts { collections: self.instruments.counts.collections, ..Counts::default() };
        self.instruments.overhead = Overhead { totals: self.totals(), ..Overhead::default() };
        self.instruments.watch.is_counting = true;
    }

    /// The counts since [`Machine::start_counting`], and the bytes allocated.
    pub fn stop_counting(&mut self) -> (Counts, u64) {
        self.instruments.watch.is_counting = false;
        let [calls, suspensions_made, suspensions_forced, suspensions_saved, bytes] = self.checkpoint().net;
        (
            Counts {
                calls,
                suspensions_made,
                suspensions_forced,
                suspensions_saved,
                ..self.instruments.counts
            },
            bytes,
        )
    }

    fn totals(&self) -> Totals {
        let Counts { calls, suspensions_made, suspensions_forced, suspensions_saved, .. } =
            self.instruments.counts;
        [calls, suspensions_made, suspensions_forced, suspensions_saved, self.heap.allocated()]
    }

    pub(in crate::machine) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            net: less(self.totals(), self.instruments.overhead.totals),
            deepest: self.instruments.counts.deepest,
        }
    }

    /// Leaves out of the costs all that has been done since a checkpoint.
    pub(in crate::machine) fn discount_since(&mut self, checkpoint: Checkpoint) {
        (self.instruments.overhead.totals, self.instruments.counts.deepest) =
            (less(self.totals(), checkpoint.net), checkpoint.deepest);
    }

    pub(in crate::machine) fn expansion_begins(&mut self, number: DeoptIndex) {
        if self.instruments.watch.is_counting {
            self.instruments
                .overhead
                .expansions
                .insert((self.block().range.start, number), self.checkpoint());
        }
    }

    pub(in crate::machine) fn expansion_ends(&mut self, number: DeoptIndex) {
        if let Some(checkpoint) =
            self.instruments.overhead.expansions.remove(&(self.block().range.start, number))
        {
            self.discount_since(checkpoint);
        }
    }
}
