//! Fuel. Each call spends some, and running out is the occasion for all that must happen now and then.

use super::Machine;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};

/// The calls between two looks at the interrupt flag.
const TANKFUL: i64 = 2048;

/// A cell that has made this many calls is a computation, not an example whose suspensions someone is counting.
/// From then on a small sum that is passed by need may be worked out at once.
const SPECULATE_AFTER: u64 = 20_000;

impl Machine {
    /// Looks at the interrupt flag and the step limit, and lets another process have a turn.
    #[cold]
    pub(super) fn refuel(&mut self, console: &mut Console) -> Result<(), Fault> {
        console.check_interrupt()?;
        self.look_for_debugger(console);
        self.charge_tables();
        let left = self.limits.steps.saturating_sub(self.granted);
        if left == 0 {
            let message = format!(
                "The cell made more than {} calls. `%limit steps=none` lifts that limit.",
                self.limits.steps
            );
            return Err(Fault::new(FaultKind::StepLimit, message));
        }
        self.fuel =
            self.time_slice().unwrap_or(TANKFUL).min(left.saturating_add(1).try_into().unwrap_or(i64::MAX));
        self.granted += self.fuel as u64;
        self.cut_fuel(self.fuel_until_alarm());
        Ok(())
    }

    /// How many calls this cell has made.
    pub fn calls_made(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel)
    }

    /// Hands back whatever is over `most`.
    pub(super) fn cut_fuel(&mut self, most: i64) {
        let fuel = self.fuel.min(most);
        (self.granted, self.fuel) = (self.granted.saturating_add_signed(fuel - self.fuel), fuel);
    }

    pub(super) fn count_afresh(&mut self) {
        self.alarm = self.alarm.map(|due| due.saturating_sub(self.calls_made()));
        (self.fuel, self.granted) = (0, 0);
    }

    /// Whether an operand that is a small sum may be passed as its value. Only a diagram could tell, and it
    /// keeps a long loop by need from piling up additions.
    pub(super) fn may_speculate(&self) -> bool {
        self.granted > SPECULATE_AFTER && !self.is_arithmetic_redefined && !self.watch.is_stepping
    }
}
