//! Values that go on being made after they are defined: by a suspension that is forced, or a method that is added.

use rustc_hash::FxHashSet;

use crate::code::Code;
use crate::heap::layout::{procedure, thunk};
use crate::heap::{Address, Symbol, Value};
use crate::machine::Machine;
use crate::machine::detour::HELD;
use crate::toplevel::{Meaning, Stamp, Version};

/// The most calls that are searched for suspensions, and the most parts of one value that are searched for those.
const MOST_CALLS: usize = 1000;
const MOST_PARTS: usize = 10_000;

impl Machine {
    /// A suspension keeps its value, so what it reads is read by each top-level value that holds it. The form can
    /// have come to the suspension only through values that it has read, and those that they were computed from.
    pub(in crate::machine) fn note_late_read(&mut self, name: Symbol, stamp: Stamp) {
        let detours = self.activations().take(MOST_CALLS).filter(|call| Code::is_system(call.pc));
        let is_kept = |held: &Value| {
            held.is_thunk()
                && self.heap.peek(*held) == *held
                && !Address::of(self.heap.field(*held, thunk::CODE)).has(Address::BY_NAME)
        };
        let forcing = FxHashSet::from_iter(detours.map(|call| self.register_of(call, HELD)).filter(is_kept));
        if forcing.is_empty() {
            return;
        }
        let (mut waiting, mut seen) =
            (Vec::from_iter(self.top.reading.so_far()), FxHashSet::from_iter([name]));
        while let Some(holder) = waiting.pop() {
            let Some(&Meaning::Value(value)) = self.top.latest(holder).map(|version| &version.meaning) else {
                continue;
            };
            if seen.insert(holder) && self.leads_to_any(value, &forcing) {
                waiting.extend(self.top.ledger.reads_of(holder).into_keys());
                self.top.ledger.add_late_read(holder, name, stamp);
            }
        }
    }

    fn leads_to_any(&self, value: Value, goals: &FxHashSet<Value>) -> bool {
        let (mut waiting, mut met, mut room) = (vec![value], FxHashSet::default(), MOST_PARTS);
        while let Some(part) = waiting.pop() {
            if goals.contains(&part) {
                return true;
            } else if part.is_in_heap() && met.insert(part) {
                waiting.extend(self.heap.fields(part).take(room));
                room = room.saturating_sub(self.heap.fields(part).len());
            }
        }
        false
    }

    /// A generic procedure's methods are part of its definition. Each is a pair of its classes and its procedure.
    pub(in crate::machine) fn note_methods(&mut self, generic: Value, methods: Value) {
        let Some(name) = self.heap.field(generic, procedure::NAME).as_symbol() else { return };
        let digest = |(classes, method): (Value, Value)| {
            let text = method.is_closure().then(|| self.code.block_of(&self.heap, method).form);
            Stamp::of((self.hash_of_text(classes), text.map(|text| self.hash_of_text(text)))).0
        };
        let all = self.heap.elements(methods).filter_map(|method| self.heap.split(method));
        let sum = all.map(digest).fold(0, u64::wrapping_add);
        let is_its_own = |it: &&mut Version| matches!(it.meaning, Meaning::Value(value) if value == generic);
        if let Some(version) = self.top.latest_mut(name).filter(is_its_own) {
            version.stamp = Stamp::of((version.fingerprint.text, sum));
            self.top.ledger.note_change(name);
        }
    }
}
