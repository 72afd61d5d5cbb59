//! `%%time`.

use std::time::{Duration, Instant};

use crate::Display;
use crate::machine::{Counts, Machine};
use crate::view::table::Table;
use crate::wording::{counted, grouped};

pub struct Stopwatch {
    start: Instant,
    allocated: u64,
}

impl Stopwatch {
    pub fn start(machine: &mut Machine) -> Stopwatch {
        machine.counts = Counts { collections: machine.counts.collections, ..Counts::default() };
        machine.watch.is_counting = true;
        Stopwatch { start: Instant::now(), allocated: machine.heap.allocated() }
    }

    pub fn stop(self, machine: &mut Machine) -> Display {
        let (time, counts) = (self.start.elapsed(), machine.counts);
        machine.watch.is_counting = false;
        let mut suspensions = format!(
            "{} made, {} forced",
            grouped(counts.suspensions_made),
            grouped(counts.suspensions_forced)
        );
        if counts.suspensions_saved > 0 {
            suspensions += &format!(", and {} small sums done at once", grouped(counts.suspensions_saved));
        }
        let rows = [
            ("time", duration(time)),
            ("calls", grouped(counts.calls)),
            (
                "allocation",
                format!("{} bytes", grouped(machine.heap.allocated().saturating_sub(self.allocated))),
            ),
            (
                "deepest stack",
                counted(counts.deepest.max(0) as usize + usize::from(counts.calls > 0), "frame"),
            ),
            ("suspensions", suspensions),
        ];
        Table::of_facts(rows).display()
    }
}

fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.2} s"),
        seconds => format!("{:.2} ms", seconds * 1000.0),
    }
}
