//! Whether a cell could come to call `DIAGRAM`, and so must be watched from its start.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::heap::layout::thunk;
use crate::heap::{Symbol, Value};
use crate::library::Intrinsic;
use crate::machine::Machine;
use crate::syntax::DatumKind;
use crate::toplevel::Meaning;
use crate::views::Script;

/// The most values that are searched. A call that is hidden deeper still draws, but without finished frames.
const MOST_SEARCHED: usize = 20_000;

pub fn reaches_diagram(script: &mut dyn Script) -> bool {
    let spelling = Intrinsic::Diagram.builtin().name;
    let (is_written, forms) = (script.source().text.to_uppercase().contains(spelling), script.forms());
    let machine = &*script.machine();
    let (symbols, mut names) = (&machine.heap.symbols, FxHashSet::default());
    let diagram = symbols.find(spelling);
    // The forms need not even be read until some code has named `DIAGRAM`.
    if !is_written && diagram.is_none() {
        return false;
    }
    for form in forms {
        let mut waiting = vec![&form];
        while let Some(datum) = waiting.pop() {
            match &datum.kind {
                DatumKind::Symbol(name) if name == spelling => return true,
                DatumKind::Symbol(name) => names.extend(symbols.find(name)),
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
