//! All that the top level can reach, before and after a column's run.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::shape::{Depth, copy, digest, shape_of_shown};
use crate::console::Console;
use crate::dialect::Dialect;
use crate::heap::{Kind, Sort, Value};
use crate::machine::Machine;
use crate::print::brief;
use crate::syntax::{LetterCase, spell};
use crate::toplevel::{Context, Meaning};
use crate::views::compare::model::{Node, Shape, Variable, Variables};

/// What a top-level name holds.
enum Holding {
    Value(Value),
    Definition {
        place: u64,
        text: u64,
    },
    /// Part of a large property list. Its layout may differ where its meaning does not.
    Bucket(Value),
}

fn holdings(machine: &Machine, dialect: Dialect) -> BTreeMap<String, Holding> {
    let spelled = |name| spell(machine.heap.symbols.name(name), LetterCase::Kept);
    let mut found = BTreeMap::new();
    let mut versions = Vec::from_iter(machine.top.newest(&Context::new(dialect, u64::MAX)));
    // Where a symbol has two cells, its value has the plain name.
    versions.sort_by_key(|version| version.definition().is_some());
    for version in versions.into_iter().filter(|version| !version.span.is_nowhere()) {
        let mut name = spelled(version.name);
        while found.contains_key(&name) {
            name += "'";
        }
        let holding = match version.meaning {
            Meaning::Value(value) => Holding::Value(value),
            _ => Holding::Definition { place: digest(version.span), text: version.fingerprint.text },
        };
        found.insert(name, holding);
    }
    for (number, (symbol, bucket)) in machine.state.properties.buckets().enumerate() {
        let name = format!("(plist '{})", spelled(symbol));
        match found.contains_key(&name) {
            false => found.insert(name, Holding::Value(bucket)),
            true => found.insert(format!("{name} {number}"), Holding::Bucket(bucket)),
        };
    }
    found
}

/// Copies every variable as it stands, and forces nothing. They share the count of nodes.
pub fn survey(machine: &Machine, mut depth: Depth) -> Variables {
    let holdings = holdings(machine, depth.dialect);
    let variable = |(name, holding)| {
        let is_exact = !matches!(holding, Holding::Bucket(_));
        let (shape, text) = match holding {
            Holding::Definition { place, text } => {
                (Shape(vec![Node::Definition { place, text }]), "a procedure".to_owned())
            }
            Holding::Value(value) | Holding::Bucket(value) => (
                copy(machine, value, Value::NIL, depth),
                brief(&machine.heap, &machine.code, value, &depth.dialect),
            ),
        };
        depth.nodes = depth.nodes.saturating_sub(shape.0.len());
        (name, Variable { shape, text, is_exact, is_changed: false })
    };
    holdings.into_iter().map(variable).collect()
}

/// Marks the variables that are not as they were, and forces the suspensions in them.
pub fn look_into_changes(
    now: &mut Variables,
    before: &Variables,
    machine: &mut Machine,
    depth: Depth,
    console: &mut Console,
) {
    const MOST_FORCED: usize = 8;
    let mut forced = 0;
    for (name, variable) in now {
        variable.is_changed = before.get(name).is_none_or(|old| old.shape != variable.shape);
        let is_suspended = variable.is_changed && variable.shape.0.iter().any(Node::is_unseen);
        if is_suspended
            && forced < MOST_FORCED
            && let Some(&Holding::Value(value)) = holdings(machine, depth.dialect).get(name)
        {
            machine.keep_shown(value, Value::NIL);
            variable.shape =
                shape_of_shown(machine, Depth { nodes: depth.nodes / MOST_FORCED, ..depth }, console);
            forced += 1;
        }
    }
}

/// How many pairs, vectors and records the variables reach, if all can be counted. Two top levels with equal values and
/// unequal counts share their parts differently.
pub fn count_objects(machine: &Machine, depth: Depth) -> Option<usize> {
    let value = |holding| if let Holding::Value(value) = holding { Some(value) } else { None };
    let mut waiting: Vec<_> = holdings(machine, depth.dialect).into_values().filter_map(value).collect();
    let (heap, mut met) = (&machine.heap, FxHashSet::default());
    while let Some(part) = waiting.pop().map(|part| heap.peek(part)) {
        if part.is_thunk() || met.len() > depth.nodes {
            return None;
        }
        let has_parts =
            part.is_pair() || heap.is(part, Kind::Vector) || heap.sort(part) == Some(Sort::Instance);
        if has_parts && met.insert(part) {
            waiting.extend(heap.fields(part));
        }
    }
    Some(met.len())
}
