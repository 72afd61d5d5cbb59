//! The measures of one run.

use std::time::Duration;

pub struct Costs {
    pub time: Duration,
    pub calls: u64,
    pub bytes: u64,
    /// The most frames that waited at once.
    pub deepest: usize,
    pub suspensions_made: u64,
    pub suspensions_forced: u64,
    /// Operands by need that were small sums, and were done at once.
    pub suspensions_saved: u64,
}
