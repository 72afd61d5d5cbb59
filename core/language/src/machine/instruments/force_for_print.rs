//! Forcing as much of a value as the printer will show.

use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Kind, Origin, Value};
use crate::machine::{Ending, Held, Machine, Observer};
use crate::print::{Style, Wanted, next_suspension};

/// The calls and the memory that one more tail of a list is worth, once its first few are known. Each tail of
/// a stream that keeps no values may cost twice as much as the last, and a filter may never find another.
const SPARE_CALLS: u64 = 30_000_000;
const SPARE_MEMORY: u64 = 256 << 20;
const FEW_TAILS: usize = 2;

pub struct Printable {
    pub value: Value,
    /// What the printer needs to show suspensions that keep no value.
    pub memo: Value,
    /// Why the printer will show less than it might. After a fault the stack still stands.
    pub shortfall: Option<Shortfall>,
}

pub enum Shortfall {
    TooCostly,
    Fault(Fault),
}

impl Machine {
    /// Fails only if it is interrupted.
    pub fn force_for_print(
        &mut self,
        value: Value,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Printable, Fault> {
        let (mut printable, mut tails) = (Printable { value, memo: Value::NIL, shortfall: None }, 0);
        let (limits, collections) = (self.limits.clone(), self.instruments.counts.collections);
        let memory = limits.memory.min(4 * self.heap.size() as u64 + SPARE_MEMORY);
        while printable.shortfall.is_none()
            && let Some(Wanted { suspension, is_tail }) = next_suspension(
                &self.heap,
                printable.value,
                printable.memo,
                &Style::of(&self.dialect, limits.prefix(), 0),
            )
        {
            tails += usize::from(is_tail);
            let is_optional = is_tail && tails > FEW_TAILS;
            self.limits.memory = if is_optional { memory } else { limits.memory };
            let steps = if is_optional { SPARE_CALLS } else { u64::MAX };
            let outcome = console
                .within(steps, |console| self.force_for_printer(printable, suspension, console, observer));
            self.limits.memory = limits.memory;
            printable = outcome?;
            let is_a_limit =
                |fault: &Fault| matches!(fault.kind, FaultKind::StepLimit | FaultKind::OutOfMemory);
            if is_optional
                && matches!(&printable.shortfall, Some(Shortfall::Fault(fault)) if is_a_limit(fault))
            {
                self.clear_stack(Value::NIL);
                printable.shortfall = Some(Shortfall::TooCostly);
            }
        }
        if self.instruments.counts.collections != collections {
            // The heap has been sized for the lower cap, until it is next collected.
            self.heap.allow(0);
        }
        Ok(printable)
    }

    fn force_for_printer(
        &mut self,
        so_far: Printable,
        suspension: Value,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Printable, Fault> {
        let promise = self.heap.object(Kind::Promise, 0, [suspension]);
        self.held = Some(Held { value: so_far.value, memo: so_far.memo, promises: vec![promise] });
        let ending = self.apply(promise, &[], console, observer);
        // Only an interrupt in a collection drops what is held.
        let Held { value, memo, promises } = self.held.take().ok_or_else(Fault::interrupted)?;
        if let Err(fault) = &ending
            && fault.kind == FaultKind::Interrupted
        {
            return Err(fault.clone());
        }
        let found = match ending {
            Ok(Ending::Value(found)) => found,
            Ok(_) => Value::NIL,
            Err(fault) => return Ok(Printable { value, memo, shortfall: Some(Shortfall::Fault(fault)) }),
        };
        // These are the machine's own pairs, which a log of the program's must not see.
        let entry = self.heap.source_pair(promises[0], found, Origin::default());
        Ok(Printable { value, memo: self.heap.source_pair(entry, memo, Origin::default()), shortfall: None })
    }
}
