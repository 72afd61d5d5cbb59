//! The environment of a call, in the order that a name is looked up in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{Labelled, Lens, Thing};
use crate::code::{Link, Maker};
use crate::dialect::{Cells, Procedures, Scope};
use crate::heap::{Symbol, Value};
use crate::inspect::{Active, Log, values};
use crate::machine::Machine;
use crate::syntax::spell;
use crate::toplevel::{Context, Meaning, Version};
use crate::views::diagram::capture::made_since;

const MOST_FRAMES: usize = 100;
const MOST_NAMES: usize = 1000;

/// An error that the call has met is told first.
pub fn of(machine: &Machine, call: Option<Active>, context: Context, error: Option<String>) -> Vec<Labelled> {
    let lens = Lens { machine, dialect: context.dialect };
    let (mut scopes, mut seen) = (Vec::new(), FxHashSet::default());
    let mut log = Log::default();
    let chains = [call.and_then(|call| log.environment(call)), call.and_then(|call| log.fluids_of(call))];
    let mut frames = chains.into_iter().flat_map(|first| log.chain_from(first)).map(|frame| &log[frame]);
    // An isolated procedure sees no variable outside its own frame.
    let mut is_walled = false;
    for (frame, number) in frames.by_ref().take(MOST_FRAMES).zip(1..) {
        let (maker, link) = (frame.maker(machine), frame.link(machine));
        let is_fluid = link == Link::Fluid;
        if is_walled && !is_fluid {
            continue;
        }
        is_walled |= context.dialect.scope == Scope::Isolated && matches!(maker, Maker::Call(_));
        let variable = |(name, value): (Symbol, Value)| {
            let note = match seen.insert((name, is_fluid)) {
                false => " (shadowed)",
                true if is_fluid => " (fluid)",
                true => "",
            };
            Labelled::new(lens.spelled(name) + note, Thing::Value(value))
        };
        let title = match maker {
            Maker::Call(Some(name)) => lens.spelled(name),
            _ => maker
                .keyword(link, context.dialect)
                .map_or("copies".to_owned(), |word| spell(word, machine.dialect.case)),
        };
        let title = format!("{number}. {}{title}", if is_fluid { "fluids of " } else { "" });
        scopes.push((title, frame.bindings(machine).map(variable).collect::<Vec<_>>()));
    }
    scopes.extend(frames.next().map(|_| ("more frames are left out".to_owned(), Vec::new())));
    scopes.push(("top level".to_owned(), top_level(lens, context, &seen, is_walled)));
    scopes[0].1.splice(..0, error.map(|error| Labelled::new("the error", Thing::Message(error))));
    tell_apart(scopes.iter_mut().flat_map(|(_, variables)| variables));
    scopes.into_iter().map(|(name, variables)| Labelled::new(name, Thing::Scope(variables))).collect()
}

/// Numbers the repeats of a label, since a diagram is asked for by label alone.
fn tell_apart<'e>(variables: impl Iterator<Item = &'e mut Labelled>) {
    let mut counts = FxHashMap::<String, usize>::default();
    for variable in variables {
        let count = counts.entry(variable.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            variable.name += &format!(" #{count}");
        }
    }
}

/// The name of the procedure in whose frames a call runs.
pub fn owner(machine: &Machine, call: Active) -> Option<String> {
    let mut log = Log::default();
    let first = log.environment(call);
    let mut makers = log.chain_from(first).take(MOST_FRAMES).map(|frame| log[frame].maker(machine));
    let name = makers.find_map(|maker| if let Maker::Call(name) = maker { name } else { None })?;
    Some(Lens { machine, dialect: call.block().context.dialect }.spelled(name))
}

/// The versions that the code sees, which under a frozen top level need not be the newest.
fn top_level(
    lens: Lens,
    context: Context,
    seen: &FxHashSet<(Symbol, bool)>,
    is_walled: bool,
) -> Vec<Labelled> {
    let machine = lens.machine;
    let newest = made_since(machine, 0);
    let entry = |version: &Version| {
        let name = machine.heap.symbols.written(version.name);
        let (thing, is_function) = match &version.meaning {
            Meaning::Value(value) if is_walled && !machine.heap.is_procedure(*value) => return None,
            Meaning::Value(value) if values::is_plain_import(&machine.heap, name, *value) => return None,
            Meaning::Value(value) if values::is_library(&machine.heap, name, *value) => {
                (Thing::Text("#<library>".to_owned()), false)
            }
            Meaning::Value(value) => (Thing::Value(*value), false),
            Meaning::Form(definition) => {
                (Thing::Text(lens.definition(definition)), context.dialect.cells == Cells::Two)
            }
            Meaning::Freed => return None,
        };
        let note = match seen.contains(&(name, false)) {
            _ if is_function => " (function)",
            true if context.dialect.procedures != Procedures::Table => " (shadowed)",
            _ => "",
        };
        Some(Labelled { top_level_name: Some(name), ..Labelled::new(lens.spelled(name) + note, thing) })
    };
    let visible = newest
        .iter()
        .take(MOST_NAMES)
        .rev()
        .filter_map(|version| machine.top.resolve(&context, version.name));
    let older = newest.len().saturating_sub(MOST_NAMES);
    let rest =
        (older > 0).then(|| Labelled::new("older names", Thing::Text(format!("{older} are left out"))));
    visible.filter_map(entry).chain(rest).collect()
}
