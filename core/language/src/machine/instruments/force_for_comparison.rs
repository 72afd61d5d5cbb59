//! Forcing more of a value than the printer shows, so that two values can be compared.

use rustc_hash::FxHashSet;

use crate::console::Console;
use crate::heap::{Kind, Origin, Sort, Value};
use crate::machine::{Ending, Held, Machine, NoObserver, Printable};

/// How far the look goes. It is counted and not timed, so that a verdict is the same on any computer.
const MOST_FORCED: usize = 20_000;
const MOST_CALLS: u64 = 500_000;
const MOST_PARTS: usize = 500_000;
const SPARE_MEMORY: u64 = 32 << 20;

impl Machine {
    /// Keeps a value that was shown, until another is made ready to print.
    pub fn keep_shown(&mut self, value: Value, memo: Value) {
        self.held = Some(Held { value, memo, promises: Vec::new() });
    }

    /// What [`Machine::keep_shown`] kept, with whatever has been forced since.
    pub fn kept_shown(&self) -> Option<Printable> {
        self.held.as_ref().map(|&Held { value, memo, .. }| Printable { value, memo, shortfall: None })
    }

    /// Forces more of the kept value, breadth first, and stops quietly at a limit. A suspension that fails is given a
    /// `Failure` for its value. This uses up the machine's
    /// limits, so it is for a private copy.
    pub fn force_for_comparison(&mut self, console: &mut Console) {
        let Some(Printable { value, memo, .. }) = self.kept_shown() else { return };
        self.limits.memory = self.limits.memory.min(4 * self.heap.size() as u64 + SPARE_MEMORY);
        self.fuel.restart();
        console.set_budget(MOST_CALLS.min(console.steps_left()));
        let known = self.heap.elements(memo).filter_map(|entry| self.heap.split(entry));
        let (promises, mut fresh): (Vec<_>, Vec<_>) = known.unzip();
        let mut seen = promises.into_iter().flat_map(|promise| self.heap.fields(promise)).collect();
        fresh.push(value);
        let (mut forcings_left, mut parts_left) = (MOST_FORCED, MOST_PARTS);
        while !fresh.is_empty() {
            let mut wanted = self.suspensions_in(fresh, &mut seen, &mut parts_left);
            wanted.truncate(forcings_left);
            forcings_left -= wanted.len();
            let collections = self.instruments.counts.collections;
            fresh = self.force_round(&wanted, console).unwrap_or_default();
            if self.instruments.counts.collections != collections {
                seen.clear();
            }
        }
    }

    fn suspensions_in(
        &self,
        mut waiting: Vec<Value>,
        seen: &mut FxHashSet<Value>,
        parts_left: &mut usize,
    ) -> Vec<Value> {
        let mut found = Vec::new();
        while let Some(part) = waiting.pop() {
            let part = self.heap.peek(part);
            if !part.is_in_heap() || !seen.insert(part) {
                continue;
            }
            if part.is_thunk() {
                found.push(part);
            } else if part.is_pair() || matches!(self.heap.kind(part), Some(Kind::Vector | Kind::Promise)) {
                let count = self.heap.fields(part).len().min(*parts_left);
                *parts_left -= count;
                waiting.extend(self.heap.fields(part).take(count).rev());
            }
        }
        found
    }

    /// The values of some suspensions, each of which also joins the memo.
    fn force_round(&mut self, suspensions: &[Value], console: &mut Console) -> Option<Vec<Value>> {
        let promises = suspensions.iter().map(|&suspension| self.heap.object(Kind::Promise, 0, [suspension]));
        self.held.as_mut()?.promises = promises.collect();
        for index in 0..suspensions.len() {
            let promise = self.held.as_ref()?.promises[index];
            let found = match self.apply(promise, &[], console, &mut NoObserver) {
                Ok(Ending::Value(found)) => found,
                Err(fault) if fault.is_catchable() => self.heap.record(Sort::Failure, []),
                _ => return None,
            };
            let held = self.held.as_mut()?;
            // The value takes its promise's place, where the collector will keep it.
            let entry = self.heap.source_pair(
                std::mem::replace(&mut held.promises[index], found),
                found,
                Origin::default(),
            );
            held.memo = self.heap.source_pair(entry, held.memo, Origin::default());
        }
        Some(std::mem::take(&mut self.held.as_mut()?.promises))
    }
}
