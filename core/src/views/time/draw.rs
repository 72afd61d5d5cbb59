//! The costs as a table.

use std::time::Duration;

use super::model::Costs;
use crate::Display;
use crate::base::wording::{counted, grouped};
use crate::render::table::Table;

pub fn table(costs: &Costs) -> Display {
    let mut suspensions =
        format!("{} made, {} forced", grouped(costs.suspensions_made), grouped(costs.suspensions_forced));
    if costs.suspensions_saved > 0 {
        suspensions += &format!(", and {} small sums done at once", grouped(costs.suspensions_saved));
    }
    let rows = [
        ("time", duration(costs.time)),
        ("calls", grouped(costs.calls)),
        ("allocation", format!("{} bytes", grouped(costs.bytes))),
        ("deepest stack", counted(costs.deepest, "frame")),
        ("suspensions", suspensions),
    ];
    Table::of_facts(rows).display()
}

fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.2} s"),
        seconds => format!("{:.2} ms", seconds * 1000.0),
    }
}
