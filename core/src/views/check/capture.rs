//! Ends a cell that has made checks.

use super::draw;
use crate::Display;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::views::Outcome;

/// Shows the tally. If a check failed and nothing else did, that is the cell's error.
pub fn conclude(machine: &mut Machine, outcome: Outcome, console: &mut Console) -> Outcome {
    let checks = std::mem::take(&mut machine.state.checks);
    if checks.passed + checks.failed == 0 {
        return outcome;
    }
    console.announce(draw::tally(&checks, outcome.is_err()));
    match outcome {
        Ok(_) if checks.failed > 0 => Err(Fault::new(FaultKind::CheckFailed, draw::report(&checks)).into()),
        Err(error) if checks.failed > 0 => {
            console.announce(Display::plain(draw::report(&checks)));
            Err(error)
        }
        outcome => outcome,
    }
}
