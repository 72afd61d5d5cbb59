//! Keeps a cell's output under the rate limit of Jupyter's server.
//!
//! Past 3 MB of printed JSON or 3,000 messages in three seconds, the server drops whatever comes, even the
//! cell's error or value. It starts counting afresh at each cell. So a cell may send a little less than that
//! at once, and must then wait, as a program does for a slow terminal.

use std::time::{Duration, Instant};

/// What a message counts as, in bytes. That covers its headers, and puts both limits in one unit.
pub const MESSAGE_COST: usize = 1000;
/// The server does not count the bytes of a drawing. One in this many is counted here, so that a flood of
/// drawings does not leave the server so far behind that it is cut off.
pub const DRAWING_DISCOUNT: usize = 16;
const FREE_BYTES: usize = 2_850_000;
/// A quarter below the server's rate, since a server that is held up sees messages bunched together.
const BYTES_A_SECOND: f64 = 750_000.0;
/// A shorter wait is put off until it has grown.
const SHORTEST_WAIT: Duration = Duration::from_millis(20);

pub struct Pace {
    spent: usize,
    /// When all that has been sent would have left, at the steady rate.
    clear_at: Instant,
}

impl Pace {
    pub fn new() -> Self {
        Self { spent: 0, clear_at: Instant::now() }
    }

    /// Counts bytes that are about to be sent, and says how long they must wait.
    pub fn charge(&mut self, bytes: usize, now: Instant) -> Option<Duration> {
        let wait = self.clear_at.saturating_duration_since(now);
        self.spent = self.spent.saturating_add(bytes);
        self.clear_at = now + wait + Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND);
        Some(wait).filter(|&wait| self.spent > FREE_BYTES && wait >= SHORTEST_WAIT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PIECE: usize = 10_000;

    /// When each piece is sent, by a program that prints bursts of them with a pause after each.
    fn sendings(bursts: usize, pieces: usize, pause: Duration) -> Vec<Instant> {
        let (mut pace, mut now, mut times) = (Pace::new(), Instant::now(), Vec::new());
        for _ in 0..bursts {
            for _ in 0..pieces {
                now += pace.charge(PIECE, now).unwrap_or_default();
                times.push(now);
            }
            now += pause;
        }
        times
    }

    #[test]
    fn no_three_seconds_hold_three_megabytes() {
        for (bursts, pieces, pause) in [(1, 2000, 0), (10, 140, 2000), (10, 280, 3100), (100, 20, 100)] {
            let times = sendings(bursts, pieces, Duration::from_millis(pause));
            for run in times.windows(3_000_000 / PIECE) {
                assert!(run[run.len() - 1] - run[0] > Duration::from_secs(3), "{bursts} bursts of {pieces}");
            }
        }
    }

    #[test]
    fn output_that_the_server_would_take_does_not_wait() {
        let burst = sendings(1, 280, Duration::ZERO);
        assert_eq!(burst.first(), burst.last());
        let trickle = sendings(1001, 1, Duration::from_millis(20));
        assert_eq!(trickle[1000] - trickle[0], Duration::from_secs(20));
    }
}
