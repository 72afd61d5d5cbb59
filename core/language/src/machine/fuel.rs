//! Fuel. Each call spends some, and running out is the occasion for all that must happen now and then.

use super::Machine;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};

/// The calls between two looks at the interrupt flag.
const TANKFUL: i64 = 2048;
/// A cell that has made this many calls is a computation, not an example whose suspensions someone is counting.
/// From then on a small sum that is passed by need may be worked out at once.
const SPECULATE_AFTER: u64 = 20_000;

/// The count of a cell's calls. The inner loop only counts `left` down, and the rest is done when that reaches zero.
#[derive(Clone, Default)]
pub struct Fuel {
    /// The calls until the next pause.
    pub left: i64,
    /// All that this cell has been granted, spent or not.
    granted: u64,
    /// The calls that have been charged to the console's budget.
    charged: u64,
    /// The count of calls after which MacLISP's alarm rings.
    pub alarm: Option<u64>,
}

impl Fuel {
    pub fn calls_made(&self) -> u64 {
        self.granted.saturating_add_signed(-self.left)
    }

    /// Sets the calls until the next pause, and leaves the count of calls made as it is.
    pub fn fill(&mut self, left: i64) {
        self.granted = self.calls_made().saturating_add_signed(left);
        self.left = left;
    }

    /// Has the next pause come within so many calls.
    pub fn cut(&mut self, most: i64) {
        self.fill(self.left.min(most));
    }

    /// Counts work that stands for many calls.
    pub fn add_calls(&mut self, calls: u64) {
        self.granted += calls;
    }

    /// Starts the count again from zero. An alarm keeps the calls that it had to go.
    pub fn restart(&mut self) {
        let alarm = self.alarm.map(|due| due.saturating_sub(self.calls_made()));
        *self = Fuel { alarm, ..Fuel::default() };
    }

    /// Charges the console's budget for the calls made since the last time.
    pub fn charge(&mut self, console: &mut Console) -> Result<(), Fault> {
        let owed = self.calls_made().saturating_sub(self.charged);
        self.charged += owed;
        console.spend(owed)
    }
}

impl Machine {
    /// Looks at the interrupt flag and the limits on steps, and lets another process have a turn.
    #[cold]
    pub(super) fn refuel(&mut self, console: &mut Console) -> Result<(), Fault> {
        console.check_interrupt()?;
        console.flush()?;
        self.look_for_debugger(console);
        self.charge_tables();
        self.fuel.charge(console)?;
        let allowed = self.limits.steps.saturating_sub(self.calls_made());
        if allowed == 0 {
            let message = format!(
                "The cell made more than {} calls. `%limit steps=none` lifts that limit.",
                self.limits.steps
            );
            return Err(Fault::new(FaultKind::StepLimit, message));
        }
        let allowed = allowed.min(console.steps_left()).saturating_add(1).try_into().unwrap_or(i64::MAX);
        let tank = self.time_slice().unwrap_or(TANKFUL).min(allowed);
        self.fuel.fill(tank.min(self.fuel_until_alarm()));
        Ok(())
    }

    /// Does some work of the system's own, which `%limit steps` is not to stop.
    pub(super) fn past_the_step_limit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let limit = std::mem::replace(&mut self.limits.steps, u64::MAX);
        let result = work(self);
        self.limits.steps = limit;
        result
    }

    /// Counts calls from zero again, so that what runs next runs the same way whatever came before.
    pub fn restart_steps(&mut self) {
        self.fuel.restart();
    }

    /// How many calls this cell has made.
    pub fn calls_made(&self) -> u64 {
        self.fuel.calls_made()
    }

    /// Whether an operand that is a small sum may be passed as its value. No program can tell, and it keeps a long
    /// loop by need from piling up additions.
    pub(super) fn may_speculate(&self) -> bool {
        self.fuel.granted > SPECULATE_AFTER && !self.linker.is_arithmetic_redefined
    }
}
