//! Forcing more of a value than the printer shows, so that two values can be compared.

use rustc_hash::FxHashSet;

use super::{Ending, Machine, NoObserver, Printable};
use crate::console::Console;
use crate::heap::{Kind, Origin, Value};

/// How far the look goes. It is counted and not timed, so that a verdict is the same on any computer.
const MOST_FORCED: usize = 20_000;
const MOST_CALLS: u64 = 500_000;
const MOST_PARTS: usize = 500_000;
const SPARE_MEMORY: u64 = 32 << 20;

/// The fields of what is held during the look. The promises of the current round follow them.
const VALUE: usize = 1;
const MEMO: usize = 2;
const PROMISES: usize = 3;

impl Machine {
    /// Keeps a value that was shown, until another is made ready to print.
    pub fn keep_shown(&mut self, value: Value, memo: Value) {
        self.held = self.heap.object(Kind::Vector, 0, [value, memo]);
    }

    /// What [`Machine::keep_shown`] kept, with whatever has been forced since.
    pub fn kept_shown(&self) -> Option<Printable> {
        let field = |index| self.heap.field(self.held, index);
        self.held.is_object().then(|| Printable { value: field(VALUE), memo: field(MEMO), shortfall: None })
    }

    /// Forces more of the kept value, breadth first, and stops quietly at a fault. This uses up the machine's
    /// limits, so it is for a private copy.
    pub fn force_for_comparison(&mut self, console: &mut Console) {
        let Some(Printable { value, memo, .. }) = self.kept_shown() else { return };
        self.limits.memory = self.limits.memory.min(4 * self.heap.size() as u64 + SPARE_MEMORY);
        self.fuel.restart();
        console.set_budget(MOST_CALLS);
        let known = self.heap.elements(memo).filter_map(|entry| self.heap.split(entry));
        let (promises, mut fresh): (Vec<_>, Vec<_>) = known.unzip();
        let mut seen = promises.into_iter().flat_map(|promise| self.heap.fields(promise)).collect();
        fresh.push(value);
        let (mut forcings_left, mut parts_left) = (MOST_FORCED, MOST_PARTS);
        while !fresh.is_empty() {
            let mut wanted = self.suspensions_in(fresh, &mut seen, &mut parts_left);
            wanted.truncate(forcings_left);
            forcings_left -= wanted.len();
            let collections = self.counts.collections;
            fresh = self.force_round(&wanted, console).unwrap_or_default();
            if self.counts.collections != collections {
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
        let Printable { value, memo, .. } = self.kept_shown()?;
        let promises: Vec<_> =
            suspensions.iter().map(|&suspension| self.heap.object(Kind::Promise, 0, [suspension])).collect();
        self.held = self.heap.object(Kind::Vector, 0, [value, memo].into_iter().chain(promises));
        for field in PROMISES..PROMISES + suspensions.len() {
            let ending = self.apply(self.heap.field(self.held, field), &[], console, &mut NoObserver);
            let (Ok(Ending::Value(found)), true) = (ending, self.held.is_object()) else { return None };
            let [promise, memo] = [field, MEMO].map(|field| self.heap.field(self.held, field));
            let entry = self.heap.source_pair(promise, found, Origin::default());
            let memo = self.heap.source_pair(entry, memo, Origin::default());
            self.heap.set_field(self.held, MEMO, memo);
            self.heap.set_field(self.held, field, found);
        }
        Some(self.heap.fields(self.held).skip(PROMISES - 1).collect())
    }
}
