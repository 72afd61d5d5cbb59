//! All that the top level can reach, before and after a column's run.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::shape::{Depth, copy, digest, shape_of_shown, written};
use crate::console::Console;
use crate::dialect::Dialect;
use crate::heap::{Heap, Kind, Sort, Value};
use crate::inspect::values::with_copies;
use crate::library::Builtin;
use crate::machine::Machine;
use crate::print::brief;
use crate::syntax::{LetterCase, fold_name, spell};
use crate::toplevel::{Context, Meaning, Version};
use crate::views::compare::model::{Caption, Column, Node, Shape, Variable, Variables};

/// The state of `RANDOM` is compared as if it were a variable with this name.
const DRAWS: &str = "draws by random";

/// What a top-level name holds.
enum Holding {
    Value(Value),
    Definition(Node),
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
            _ if let Some(closure) = with_copies(machine, version) => Holding::Value(closure),
            _ => Holding::Definition(definition(machine, version, dialect)),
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
    found.insert(DRAWS.to_owned(), Holding::Value(Value::count(machine.state.draws as usize)));
    found
}

fn definition(machine: &Machine, version: &Version, dialect: Dialect) -> Node {
    let meaning = |context: Context, name| {
        machine.top.resolve(&context, name).map(|seen| (seen.stamp, seen.fingerprint.with_dependencies))
    };
    let mentions = version.definition().into_iter().flat_map(|definition| definition.mentions.iter());
    let seen = mentions.map(|&name| (name, meaning(version.context(dialect), name)));
    let older = seen.filter(|&(name, seen)| seen != meaning(Context::new(dialect, u64::MAX), name));
    Node::Definition {
        place: digest(version.span),
        text: version.fingerprint.text,
        sees: digest(Vec::from_iter(older.map(|(name, seen)| (machine.heap.symbols.name(name), seen)))),
        written: Caption(written(
            machine,
            version.definition().map_or(Value::NIL, |definition| definition.form),
        )),
    }
}

/// Gives a column the built-in meaning of each name that only the other columns have given one.
pub fn add_built_ins(columns: &mut [Column], dialects: impl Iterator<Item = Dialect>) {
    let all = columns.iter().flat_map(|column| &column.variables);
    let changed = BTreeSet::from_iter(all.filter(|(_, it)| it.is_changed).map(|(name, _)| name.clone()));
    for (column, dialect) in columns.iter_mut().zip(dialects) {
        for name in &changed {
            let Some(builtin) = Builtin::find(&fold_name(name), dialect.libraries) else { continue };
            let text = format!("the built-in {name}");
            let shape =
                Shape(vec![Node::Atom(digest(("built in", builtin.name, false)), text.clone().into())]);
            column.variables.entry(name.clone()).or_insert(Variable {
                shape,
                text,
                is_exact: true,
                is_changed: false,
            });
        }
    }
}

/// Copies every variable as it stands, and forces nothing. They share the count of nodes. Also gives their [`sharing`].
pub fn survey(machine: &Machine, mut depth: Depth) -> (Variables, Option<u64>) {
    let holdings = holdings(machine, depth.dialect);
    let value = |holding: &Holding| if let Holding::Value(value) = *holding { Some(value) } else { None };
    let sharing = sharing(&machine.heap, holdings.values().filter_map(value).collect(), depth.nodes);
    let variable = |(name, holding)| {
        let is_exact = !matches!(holding, Holding::Bucket(_));
        let (shape, text) = match holding {
            Holding::Definition(node) => {
                let text = node.describe(false);
                (Shape(vec![node]), text)
            }
            Holding::Value(value) | Holding::Bucket(value) => (
                copy(machine, value, Value::NIL, depth),
                brief(&machine.heap, &machine.code, value, &depth.dialect),
            ),
        };
        depth.nodes = depth.nodes.saturating_sub(shape.0.len());
        (name, Variable { shape, text, is_exact, is_changed: false })
    };
    (holdings.into_iter().map(variable).collect(), sharing)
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

/// A digest of the order in which a walk from the variables meets pairs, vectors and records, if it can meet them all.
/// Two top levels with equal values and unequal digests share their parts differently.
fn sharing(heap: &Heap, mut waiting: Vec<Value>, most_parts: usize) -> Option<u64> {
    let (mut met, mut order) = (FxHashMap::default(), Vec::new());
    while let Some(part) = waiting.pop().map(|part| heap.peek(part)) {
        if part.is_thunk() || met.len() > most_parts {
            return None;
        }
        let has_parts =
            part.is_pair() || heap.is(part, Kind::Vector) || heap.sort(part) == Some(Sort::Instance);
        if has_parts {
            let next = met.len();
            order.push(*met.entry(part).or_insert_with(|| {
                waiting.extend(heap.fields(part));
                next
            }));
        }
    }
    Some(digest(order))
}
