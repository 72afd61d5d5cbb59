//! Data as it printed when a call was given it or returned it, since it may be changed later, and the
//! texts of procedures, which the snapshots of a run share.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::select::MOST_BINDINGS;
use crate::dialect::Dialect;
use crate::heap::Value;
use crate::inspect::{CallId, Event, Log, Opening, text, values};
use crate::machine::Machine;
use crate::views::diagram::model::Code;

/// The parameters and the body of a procedure.
type Text = (Rc<[Code]>, Rc<[Code]>);

#[derive(Default)]
pub struct Stories {
    given: FxHashMap<(Opening, Value), String>,
    /// How each call's value printed, if it was data.
    pub returned: FxHashMap<CallId, String>,
    /// By the text, the dialect that spells it, and the count of changed pairs, since a program can change its text.
    texts: RefCell<FxHashMap<(Value, Dialect, u64), Text>>,
}

impl Stories {
    pub fn hear(&mut self, machine: &Machine, log: &Log, event: &Event) {
        let is_data = |value: &Value| values::is_data(&machine.heap, *value);
        match *event {
            Event::Enter(ref entry) => {
                for frame in entry.frames.into_iter().flatten() {
                    let data = log[frame]
                        .bindings(machine)
                        .take(MOST_BINDINGS)
                        .map(|(_, value)| value)
                        .filter(is_data);
                    self.given.extend(data.map(|data| ((frame, data), text::brief(machine, data))));
                }
            }
            Event::Return { call, value, .. } => match Some(machine.heap.peek(value)).filter(is_data) {
                Some(data) => _ = self.returned.insert(call, text::brief(machine, data)),
                None => _ = self.returned.remove(&call),
            },
            _ => {}
        }
    }

    pub fn text(&self, machine: &Machine, text: Value) -> Text {
        let write = || {
            let (parameters, body) = text::procedure(machine, text);
            (parameters.into(), body.into())
        };
        // A text that a program made may have suspensions in it, which change when they are forced.
        if machine.heap.split(text).is_none_or(|(_, body)| machine.heap.origin(body).span.is_nowhere()) {
            return write();
        }
        let key = (text, machine.dialect, machine.heap.mutations);
        self.texts.borrow_mut().entry(key).or_insert_with(write).clone()
    }

    /// How some data that a frame holds printed at first, if it now prints otherwise.
    pub fn given(&self, machine: &Machine, entry: Opening, data: Value) -> Option<String> {
        self.given.get(&(entry, data)).filter(|&then| *then != text::brief(machine, data)).cloned()
    }
}
