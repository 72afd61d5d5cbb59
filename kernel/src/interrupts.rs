//! Which cell an interrupt is meant for: the first unfinished one that was sent before it.
//!
//! A cell and its interrupt come by different roads, so either may overtake the other, and an interrupt
//! may fall between two cells. It is therefore kept until it has stopped one. One that follows no
//! unfinished cell is never felt.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::threads::Interrupt;
use crate::wire::Moment;

/// The dates of two messages are believed if they put them this close to their order of arrival.
/// Otherwise they are from clocks that disagree.
const LONGEST_OVERTAKING: Duration = Duration::from_millis(500);
/// A signal has no date, and is noticed a little late, so a cell that seems to have been sent just before
/// it may have been sent just after. Such a cell has this long in which to end by itself.
const BENEFIT_OF_DOUBT: Duration = Duration::from_millis(250);

/// Clones share one record.
#[derive(Clone, Default)]
pub struct Interrupts {
    flag: Interrupt,
    record: Arc<Mutex<InterruptRecord>>,
}

#[derive(Default)]
struct InterruptRecord {
    latest_cell: Option<Moment>,
    unspent: Option<Interruption>,
}

#[derive(Clone, Copy)]
pub enum Interruption {
    Message(Moment),
    Signal(Moment),
}

/// Tells one cell whether to stop.
pub struct Alarm {
    flag: Interrupt,
    due: Option<Instant>,
}

impl Interrupts {
    pub fn raise(&self, stop: Interruption) {
        let mut record = self.record.lock();
        record.unspent = Some(stop);
        if record.latest_cell.is_some_and(|cell| stop.due(cell).is_some()) {
            self.flag.raise();
        }
    }

    /// Notes that the cell which was sent at this moment is about to run.
    pub fn begin(&self, cell: Moment) -> Alarm {
        let mut record = self.record.lock();
        record.latest_cell = Some(cell);
        self.flag.clear();
        Alarm { flag: self.flag.clone(), due: record.unspent.and_then(|stop| stop.due(cell)) }
    }

    /// Notes that a cell has been stopped, so that the same interrupt stops no other.
    pub fn spend(&self) {
        self.record.lock().unspent = None;
    }
}

impl Alarm {
    pub fn is_ringing(&self) -> bool {
        self.flag.is_raised() || self.due.is_some_and(|due| due <= Instant::now())
    }
}

impl Interruption {
    /// When this stops the cell, if it is meant for it.
    fn due(self, cell: Moment) -> Option<Instant> {
        match self {
            Self::Message(stop) => was_sent_before(cell, stop).then_some(stop.arrived),
            Self::Signal(stop) if cell.arrived <= stop.arrived => Some(stop.arrived),
            Self::Signal(stop) => was_sent_before(cell, stop).then_some(stop.arrived + BENEFIT_OF_DOUBT),
        }
    }
}

fn was_sent_before(cell: Moment, stop: Moment) -> bool {
    let lead_on_arrival =
        (stop.arrived - cell.arrived).as_secs_f64() - (cell.arrived - stop.arrived).as_secs_f64();
    let lead_by_date = cell.sent.zip(stop.sent).map(|(cell, stop)| (stop - cell).as_seconds_f64());
    let is_credible =
        |&lead: &f64| lead != 0.0 && (lead - lead_on_arrival).abs() < LONGEST_OVERTAKING.as_secs_f64();
    lead_by_date.filter(is_credible).unwrap_or(lead_on_arrival) >= 0.0
}

#[cfg(test)]
mod tests {
    use chrono::DateTime;

    use super::*;

    /// Each is a date and a time of arrival, in milliseconds.
    fn is_meant(cell: (Option<i64>, u64), stop: (Option<i64>, u64)) -> bool {
        let start = Instant::now();
        let moment = |(sent, arrived): (Option<i64>, u64)| Moment {
            sent: sent.and_then(DateTime::from_timestamp_millis),
            arrived: start + Duration::from_millis(arrived),
        };
        Interruption::Message(moment(stop)).due(moment(cell)).is_some()
    }

    #[test]
    fn dates_settle_a_close_race() {
        assert!(is_meant((Some(1), 30), (Some(2), 10)));
        assert!(!is_meant((Some(2), 10), (Some(1), 30)));
    }

    #[test]
    fn arrival_settles_it_when_dates_are_missing_equal_or_from_different_clocks() {
        for (cell, stop) in
            [(None, Some(1)), (Some(1), Some(1)), (Some(1), Some(60_000)), (Some(60_000), Some(1))]
        {
            assert!(is_meant((cell, 10), (stop, 30)));
            assert!(!is_meant((cell, 30), (stop, 10)));
        }
    }
}
