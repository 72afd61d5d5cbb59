//! What keeps pairs alive once a cell is over.

use rustc_hash::FxHashSet;

use super::Quotation;
use crate::heap::Value;
use crate::machine::Machine;
use crate::syntax::spell_readably;
use crate::toplevel::{Meaning, Version};

/// The top level in the order of its definitions, what the system holds, and then the cell's value.
pub fn find(machine: &Machine, value: Option<Value>, quotations: &[Quotation]) -> Vec<(String, Value)> {
    let spelled = |name| {
        spell_readably(machine.heap.symbols.name(name), machine.dialect.case)
            + &machine.heap.symbols.suffix(name)
    };
    let mut roots = Vec::new();
    for (version, is_newest) in visible_versions(machine) {
        let name = spelled(version.name) + if is_newest { "" } else { " (old)" };
        match version.meaning {
            Meaning::Value(value) => roots.push((name, value)),
            Meaning::Form(_) => {
                let held = quotations.iter().filter(|(_, span)| version.span.encloses(*span));
                roots.extend(held.map(|(list, _)| (name.clone(), *list)));
            }
            Meaning::Freed => {}
        }
    }
    let properties = machine.state.properties.buckets();
    let mut properties: Vec<_> =
        properties.map(|(name, list)| (format!("plist of {}", spelled(name)), list)).collect();
    properties.sort_by(|a, b| a.0.cmp(&b.0));
    roots.extend(properties);
    roots.extend(machine.processes.ready().map(|process| ("a process".to_owned(), process)));
    roots.extend(value.map(|value| ("the value".to_owned(), value)));
    roots
}

/// Each name's newest version, and the older ones that definitions still see under a frozen top level.
fn visible_versions(machine: &Machine) -> Vec<(&Version, bool)> {
    let mut versions: Vec<_> =
        machine.top.newest(&machine.top_context()).map(|version| (version, true)).collect();
    let mut seen: FxHashSet<u64> = versions.iter().map(|(version, _)| version.number).collect();
    let mut next = 0;
    while let Some(&(version, _)) = versions.get(next) {
        let mentions = version.definition().into_iter().flat_map(|definition| definition.mentions.iter());
        let used = mentions.filter_map(|&name| machine.top.resolve(&version.context(machine.dialect), name));
        versions.extend(used.filter(|used| seen.insert(used.number)).map(|used| (used, false)));
        next += 1;
    }
    versions.sort_by_key(|(version, _)| version.number);
    versions
}
