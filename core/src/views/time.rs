//! `%%time`: what a cell cost. It goes around any other view, and its model is the machine's own counts.

use std::time::Duration;

use crate::base::wording::{counted, grouped};
use crate::machine::Machine;
use crate::render::table::Table;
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
        let time = match (host.now() - self.start).as_secs_f64() {
            seconds if seconds >= 1.0 => format!("{seconds:.2} s"),
            seconds => format!("{:.2} ms", seconds * 1000.0),
        };
        let deepest = counts.deepest.max(0) as usize + usize::from(counts.calls > 0);
        let mut suspensions = format!(
            "{} made, {} forced",
            grouped(counts.suspensions_made),
            grouped(counts.suspensions_forced)
        );
        if counts.suspensions_saved > 0 {
            suspensions += &format!(", and {} small sums done at once", grouped(counts.suspensions_saved));
        }
        let facts = [
            ("time", time),
            ("calls", grouped(counts.calls)),
            ("allocation", format!("{} bytes", grouped(bytes))),
            ("deepest stack", counted(deepest, "frame")),
            ("suspensions", suspensions),
        ];
        Table::of_facts(facts).display()
    }
}
