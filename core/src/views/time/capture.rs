//! Reads the clock and the machine's counts, before and after. It goes around any other view.

use std::time::Instant;

use super::draw;
use super::model::Costs;
use crate::Display;
use crate::machine::Machine;

pub struct Stopwatch {
    start: Instant,
}

impl Stopwatch {
    pub fn start(machine: &mut Machine) -> Stopwatch {
        machine.start_counting();
        Stopwatch { start: Instant::now() }
    }

    pub fn stop(self, machine: &mut Machine) -> Display {
        let (counts, bytes) = machine.stop_counting();
        draw::table(&Costs {
            time: self.start.elapsed(),
            calls: counts.calls,
            bytes,
            deepest: counts.deepest.max(0) as usize + usize::from(counts.calls > 0),
            suspensions_made: counts.suspensions_made,
            suspensions_forced: counts.suspensions_forced,
            suspensions_saved: counts.suspensions_saved,
        })
    }
}
