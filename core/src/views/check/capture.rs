//! Ends a cell that has made checks.

use super::draw;
use crate::Display;
use crate::base::tally::Tally;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::views::Outcome;

/// Shows the tally. If a check failed and nothing else did, that is the cell's error.
pub fn conclude(machine: &mut Machine, outcome: Outcome, console: &mut Console) -> Outcome {
    let tally = machine.checks.take_tally();
    match outcome {
        _ if tally.count() == 0 => outcome,
        // RackUnit says nothing of the checks that pass, and keeps the others off the output.
        _ if machine.runs_as_racket(console) => match outcome {
            Ok(_) if tally.failed > 0 => Err(Fault::new(FaultKind::CheckFailed, draw::report(&tally)).into()),
            outcome => outcome,
        },
        Ok(value) => mark(&tally, None, console).map(|_| value),
        Err(error) => {
            console.announce(draw::summary(&tally, true));
            if tally.failed > 0 {
                console.announce(Display::plain(draw::report(&tally)));
            }
            Err(error)
        }
    }
}

/// With points, a failed check is no error, and the value is the share of them that was earned.
pub fn mark(tally: &Tally, points: Option<f64>, console: &mut Console) -> Outcome {
    console.announce(draw::summary(tally, false));
    let Some(points) = points else {
        let failure = || Fault::new(FaultKind::CheckFailed, draw::report(tally)).into();
        return if tally.failed > 0 { Err(failure()) } else { Ok(None) };
    };
    if tally.failed > 0 {
        console.announce(Display::plain(draw::report(tally)));
    }
    // Rounding must never give more than the points, which nbgrader would refuse.
    let earned = (points * tally.passed as f64 / tally.count().max(1) as f64).min(points);
    let earned = if tally.failed == 0 && tally.passed > 0 { points } else { earned }.to_string();
    if console.host.prints_every_value() {
        console.print_line(&earned);
        return Ok(None);
    }
    Ok(Some(Display::plain(earned)))
}
