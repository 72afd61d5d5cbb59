//! Which of a cell's pairs are the program's. The library makes others for its own use, and never hands them over.

use crate::console::Console;
use crate::heap::{Heap, Kind, Sort, Value};
use crate::inspect::{Active, values};
use crate::machine::{Ending, Machine, Observer};
use crate::views::diagram::capture::draw_moment;

#[derive(Default)]
pub struct Receipts {
    /// The value of the last form.
    pub value: Option<Value>,
    /// Where in the heap the cell began to make things.
    pub first_address: usize,
    /// For each address from there on, whether the program has had the object that starts there.
    had: Vec<bool>,
    /// Where the heap ended at the last instruction, if that was one of the user's.
    last_address: Option<usize>,
}

impl Receipts {
    pub fn new(heap: &Heap) -> Receipts {
        Receipts { first_address: heap.next_address(), ..Receipts::default() }
    }

    /// Notes that the program has these values, and the data that they lead to.
    fn hand_over(&mut self, heap: &Heap, values: impl IntoIterator<Item = Value>) {
        self.had.resize(heap.next_address() - self.first_address, false);
        let is_open = |value| {
            values::is_data(heap, value)
                || heap.is(value, Kind::Promise)
                || matches!(heap.sort(value), Some(Sort::Values | Sort::Table))
        };
        let mut waiting = Vec::from_iter(values.into_iter().map(|value| heap.peek(value)));
        while let Some(value) = waiting.pop() {
            if is_open(value)
                && let Some(index) = value.address().checked_sub(self.first_address)
                && !std::mem::replace(&mut self.had[index], true)
            {
                waiting.extend(values::parts(heap, value));
            }
        }
    }

    /// Drops the library's pairs from those that were made.
    pub fn keep_the_programs(
        &mut self,
        heap: &Heap,
        made: &mut Vec<Value>,
        roots: impl Iterator<Item = Value>,
    ) {
        // A suspension in one of the program's pairs may have been forced since that was handed over.
        let (had, first) = (std::mem::take(&mut self.had), self.first_address);
        let is_programs = |had: &[bool], pair: Value| {
            had.get(pair.address() - first) == Some(&true) || !heap.origin(pair).span.is_nowhere()
        };
        self.hand_over(heap, made.iter().copied().filter(|&pair| is_programs(&had, pair)).chain(roots));
        made.retain(|&pair| is_programs(&self.had, pair));
    }
}

impl Observer for Receipts {
    fn form_begins(&mut self, machine: &mut Machine) {
        if machine.heap.pair_log.is_some() {
            machine.start_stepping();
        }
    }

    fn advanced(&mut self, machine: &mut Machine, _: &mut Console) {
        let call = Active::running(machine);
        let address = call.block().is_users().then(|| machine.heap.next_address());
        if std::mem::replace(&mut self.last_address, address) != address && address.is_some() {
            self.hand_over(&machine.heap, call.received());
        }
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        draw_moment(machine, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, _: bool) {
        self.value = if let Ending::Value(value) = ending { Some(value) } else { None };
        if machine.heap.pair_log.is_some() {
            self.hand_over(&machine.heap, self.value);
        }
    }
}
