//! The environment of a call, in the order that a name is looked up in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{Entry, Lens, Thing};
use crate::code::{ENVIRONMENT, Link, Local, Maker, Shape};
use crate::dialect::{Cells, Features, Procedures, Scope};
use crate::heap::layout::frame;
use crate::heap::{Symbol, Value};
use crate::machine::{Activation, Machine};
use crate::toplevel::{Context, Meaning, Version};
use crate::views::diagram::capture::{made_since, title_of};

const MOST_FRAMES: usize = 100;
const MOST_NAMES: usize = 1000;

type Frame<'m> = (&'m Shape, Vec<Value>);

/// An error that the call has met is told first.
pub fn of(
    machine: &Machine,
    call: Option<Activation>,
    context: Context,
    error: Option<String>,
) -> Vec<Entry> {
    let lens = Lens { machine, dialect: context.dialect };
    let (mut scopes, mut seen) = (Vec::new(), FxHashSet::default());
    let mut frames = call.into_iter().flat_map(|call| frames_of(machine, call, context));
    // An isolated procedure sees no variable outside its own frame.
    let mut is_walled = false;
    for ((shape, values), number) in frames.by_ref().take(MOST_FRAMES).zip(1..) {
        let is_fluid = shape.link == Link::Fluid;
        if is_walled && !is_fluid {
            continue;
        }
        is_walled |= context.dialect.scope == Scope::Isolated && matches!(shape.maker, Maker::Call(_));
        let variable = |(&name, value): (&Symbol, Value)| {
            let is_macros = machine.heap.symbols.alias(name).is_some_and(|alias| alias.meaning.is_some());
            let note = match seen.insert((name, is_fluid)) {
                false => " (shadowed)",
                true if is_fluid => " (fluid)",
                true if is_macros => " (of a macro)",
                true => "",
            };
            Entry::new(lens.spelled(name) + note, Thing::Value(value))
        };
        let title = match shape.maker {
            Maker::Call(Some(name)) => lens.spelled(name),
            maker => {
                title_of(maker, is_fluid && context.dialect.has(Features::FLUIDS), context.dialect, machine)
            }
        };
        let title = format!("{number}. {}{title}", if is_fluid { "fluids of " } else { "" });
        scopes.push((title, shape.names.iter().zip(values).map(variable).collect::<Vec<_>>()));
    }
    scopes.extend(frames.next().map(|_| ("more frames are left out".to_owned(), Vec::new())));
    scopes.push(("top level".to_owned(), top_level(lens, context, &seen, is_walled)));
    scopes[0].1.splice(..0, error.map(|error| Entry::new("the error", Thing::Message(error))));
    tell_apart(scopes.iter_mut().flat_map(|(_, variables)| variables));
    scopes.into_iter().map(|(name, variables)| Entry::new(name, Thing::Scope(variables))).collect()
}

/// Numbers the repeats of a label, since a diagram is asked for by label alone.
fn tell_apart<'e>(variables: impl Iterator<Item = &'e mut Entry>) {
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
pub fn owner(machine: &Machine, call: Activation, context: Context) -> Option<String> {
    let mut makers = frames_of(machine, call, context).take(MOST_FRAMES).map(|(shape, _)| shape.maker);
    let name = makers.find_map(|maker| if let Maker::Call(name) = maker { name } else { None })?;
    Some(Lens { machine, dialect: context.dialect }.spelled(name))
}

/// The frames of the lexical or the dynamic chain, and then those of fluids.
fn frames_of(machine: &Machine, call: Activation, context: Context) -> impl Iterator<Item = Frame<'_>> {
    let is_dynamic = context.dialect.scope == Scope::Dynamic;
    let own = machine.locals(call).map(move |local| own_frame(machine, call, local));
    let lexical = own.chain(in_heap(machine, machine.register_of(call, ENVIRONMENT), Link::Lexical));
    let dynamic = in_heap(machine, machine.chain_of(call), Link::Dynamic);
    let lexical = (!is_dynamic).then_some(lexical).into_iter().flatten();
    let ordinary = lexical.chain(is_dynamic.then_some(dynamic).into_iter().flatten());
    ordinary.chain(in_heap(machine, machine.chain_of(call), Link::Fluid))
}

fn own_frame<'m>(machine: &'m Machine, call: Activation, local: &Local) -> Frame<'m> {
    let shape = machine.code.shape(local.shape);
    let value = |slot: usize| match local.in_heap {
        Some(at) => machine.heap.field(machine.register_of(call, at), frame::VALUES + slot),
        None => machine.register_of(call, local.first + slot as u16),
    };
    (shape, (0..shape.names.len()).map(value).collect())
}

pub fn in_heap(machine: &Machine, chain: Value, link: Link) -> impl Iterator<Item = Frame<'_>> {
    let shaped = machine.frames(chain).map(|held| (machine.code.shape_of(&machine.heap, held), held));
    shaped.filter(move |(shape, _)| shape.link == link).map(|(shape, held)| {
        (shape, machine.heap.fields(held).skip(frame::VALUES - 1).take(shape.names.len()).collect())
    })
}

/// The versions that the code sees, which under a frozen top level need not be the newest.
fn top_level(lens: Lens, context: Context, seen: &FxHashSet<(Symbol, bool)>, is_walled: bool) -> Vec<Entry> {
    let machine = lens.machine;
    let newest = made_since(machine, 0);
    let entry = |version: &Version| {
        let name = machine.heap.symbols.written(version.name);
        let (thing, is_function) = match &version.meaning {
            Meaning::Value(value) if is_walled && !machine.heap.is_procedure(*value) => return None,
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
        Some(Entry { top_level_name: Some(name), ..Entry::new(lens.spelled(name) + note, thing) })
    };
    let visible = newest
        .iter()
        .take(MOST_NAMES)
        .rev()
        .filter_map(|version| machine.top.resolve(&context, version.name));
    let older = newest.len().saturating_sub(MOST_NAMES);
    let rest = (older > 0).then(|| Entry::new("older names", Thing::Text(format!("{older} are left out"))));
    visible.filter_map(entry).chain(rest).collect()
}
