//! Forcing as much of a value as the printer will show.

use super::{Ending, Machine, Observer};
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Kind, Origin, Value};
use crate::syntax::{Wanted, next_suspension};

/// The calls that one more tail of a list is worth, once its first few are known. Each tail of a stream
/// that keeps no values may take twice as long as the last, and a filter may never find another element.
const PATIENCE: u64 = 30_000_000;
const FEW_TAILS: usize = 2;

pub struct Settled {
    pub value: Value,
    /// What the printer needs to show suspensions that keep no value.
    pub memo: Value,
    /// Why the printer will show less than it might. After a fault the stack still stands.
    pub shortfall: Option<Shortfall>,
}

pub enum Shortfall {
    TooSlow,
    Fault(Fault),
}

impl Machine {
    /// Fails only if it is interrupted.
    pub fn settle(
        &mut self,
        value: Value,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Settled, Fault> {
        let (mut settled, mut tails) = (Settled { value, memo: Value::NIL, shortfall: None }, 0);
        while settled.shortfall.is_none()
            && let Some(Wanted { suspension, is_tail }) =
                next_suspension(&self.heap, settled.value, settled.memo, self.limits.prefix())
        {
            tails += usize::from(is_tail);
            let (promise, steps) = (self.heap.object(Kind::Promise, 0, [suspension]), self.limits.steps);
            self.held = self.heap.object(Kind::Vector, 0, [settled.value, settled.memo, promise]);
            if is_tail && tails > FEW_TAILS {
                self.limits.steps = steps.min(self.granted + PATIENCE);
            }
            let ending = self.apply(promise, &[], console, observer);
            let is_hasty = std::mem::replace(&mut self.limits.steps, steps) < steps;
            let held = std::mem::replace(&mut self.held, Value::NIL);
            let ending = match ending {
                Err(fault) if fault.kind == FaultKind::Interrupted => return Err(fault),
                ending => ending,
            };
            let [value, memo, promise] = [1, 2, 3].map(|field| self.heap.field(held, field));
            settled = Settled { value, memo, shortfall: None };
            match ending {
                Err(fault) if fault.kind == FaultKind::StepLimit && is_hasty => {
                    self.clear_stack(Value::NIL);
                    settled.shortfall = Some(Shortfall::TooSlow);
                }
                Err(fault) => settled.shortfall = Some(Shortfall::Fault(fault)),
                Ok(ending) => {
                    let found = if let Ending::Value(found) = ending { found } else { Value::NIL };
                    // These are the machine's own pairs, which a log of the program's must not see.
                    let entry = self.heap.source_pair(promise, found, Origin::default());
                    settled.memo = self.heap.source_pair(entry, memo, Origin::default());
                }
            }
        }
        Ok(settled)
    }
}
