//! Whether a cell could come to call `DIAGRAM`, and so must be watched from its start.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::heap::layout::thunk;
use crate::heap::{Symbol, Value};
use crate::library::Intrinsic;
use crate::machine::Machine;
use crate::syntax::{Datum, DatumKind};
use crate::toplevel::Meaning;

/// The most values that are searched. A call that is hidden deeper still draws, but without finished frames.
const MOST_SEARCHED: usize = 20_000;

/// Looks no further than the forms' own text until some code has named `DIAGRAM`.
pub fn reaches_diagram(machine: &Machine, forms: impl Iterator<Item = Datum>) -> bool {
    let (symbols, spelling) = (&machine.heap.symbols, Intrinsic::Diagram.builtin().name);
    let (diagram, mut names) = (symbols.find(spelling), FxHashSet::default());
    for form in forms {
        let mut waiting = vec![&form];
        while let Some(datum) = waiting.pop() {
            match &datum.kind {
                DatumKind::Symbol(name) if name == spelling => return true,
                DatumKind::Symbol(name) if diagram.is_some() => names.extend(symbols.find(name)),
                DatumKind::List(items) | DatumKind::Dotted(items, _) => waiting.extend(items),
                _ => {}
            }
        }
    }
    diagram.is_some_and(|diagram| leads_to(machine, Vec::from_iter(names), diagram))
}

fn leads_to(machine: &Machine, mut names: Vec<Symbol>, goal: Symbol) -> bool {
    let (heap, context) = (&machine.heap, machine.top_context());
    let (mut seen, mut values) = (FxHashSet::default(), VecDeque::new());
    for _ in 0..MOST_SEARCHED {
        while let Some(name) = names.pop() {
            if name == goal {
                return true;
            }
            let is_new = seen.insert(Value::symbol(name));
            for version in if is_new { machine.top.versions(&context, name) } else { &[] } {
                match &version.meaning {
                    Meaning::Value(value) => values.push_back(*value),
                    Meaning::Form(definition) => {
                        names.extend(definition.mentions.iter());
                        values.push_back(definition.form);
                    }
                    Meaning::Freed => {}
                }
            }
        }
        let Some(value) = values.pop_front() else { return false };
        names.extend(value.as_symbol());
        if value == Intrinsic::Diagram.builtin().value {
            return true;
        }
        if value.is_in_heap() && seen.insert(value) {
            if value.is_closure() || value.is_thunk() && heap.field(value, thunk::CODE) != Value::FORCED {
                values.push_back(machine.code.block_of(heap, value).form);
            }
            values.extend(heap.fields(value).take(MOST_SEARCHED.saturating_sub(values.len())));
        }
    }
    false
}
