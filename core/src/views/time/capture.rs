//! Reads the clock and the machine's counts, before and after. It goes around any other view.

use std::time::Duration;

use super::draw;
use super::model::Costs;
use crate::machine::Machine;
use crate::{Display, Host};

pub struct Stopwatch {
    start: Duration,
}

impl Stopwatch {
    pub fn start(machine: &mut Machine, host: &dyn Host) -> Stopwatch {
        machine.start_counting();
        Stopwatch { start: host.now() }
    }

    pub fn stop(self, machine: &mut Machine, host: &dyn Host) -> Display {
        let (counts, bytes) = machine.stop_counting();
        draw::table(&Costs {
            time: host.now() - self.start,
            calls: counts.calls,
            bytes,
            deepest: counts.deepest.max(0) as usize + usize::from(counts.calls > 0),
            suspensions_made: counts.suspensions_made,
            suspensions_forced: counts.suspensions_forced,
            suspensions_saved: counts.suspensions_saved,
        })
    }
}
