//! The top level and the library, as the reducer sees them.

use rustc_hash::FxHashMap;

use super::calculator::{Calculator, role};
use crate::code::{Block, BlockKind};
use crate::console::Console;
use crate::dialect::{Dialect, Features, Pairs, Scope};
use crate::heap::layout::{CONTENTS, closure, frame};
use crate::heap::{Heap, Kind, Sort, Symbol, Value};
use crate::library::{Body, Builtin, Control, Intrinsic};
use crate::machine::Machine;
use crate::syntax::{Datum, Span};
use crate::toplevel::{self, Context};
use crate::views::reduce::model::{
    Computed, DEEPEST, Delay, Denotation, Description, Identity, Obstacle, Primitive, StandIn, Viewpoint,
    World,
};

/// Bounds on a value that is written out in a trace.
const MOST_PARTS: usize = 4_000;
const MOST_RECIPES: usize = 100;

/// What a viewpoint sees: a frame or NIL, and then the top level.
type ViewedPlace = (Value, Context);

pub struct Surroundings<'s, 'h> {
    machine: &'s Machine,
    calculator: Calculator,
    console: &'s mut Console<'h>,
    places: Vec<ViewedPlace>,
    viewpoints: FxHashMap<ViewedPlace, Viewpoint>,
    /// The top-level names that have been looked up, and those of them that the trace has needed.
    looked_up: FxHashMap<Identity, (Context, Symbol)>,
    pub reads: Vec<(Context, Symbol)>,
}

/// A value on its way to being written out.
struct Writing {
    /// The whole value, and the name by which a part that leads back to it can say so.
    whole: (Value, Symbol, Viewpoint),
    recipes_left: usize,
}

/// A value as a datum, if it is of a modest size, and reading the datum would give an equal value.
pub fn plain(heap: &Heap, value: Value) -> Option<Datum> {
    let datum = heap.unload(value, DEEPEST, &mut { MOST_PARTS })?;
    let mut waiting = vec![value];
    while let Some(part) = waiting.pop() {
        if part.as_symbol().is_some_and(|symbol| heap.symbols.find(heap.symbols.name(symbol)) != Some(symbol))
        {
            return None;
        } else if part.is_pair() || heap.is(part, Kind::Vector) {
            waiting.extend(heap.fields(part));
        }
    }
    Some(datum)
}

impl<'s, 'h> Surroundings<'s, 'h> {
    pub fn of(machine: &'s Machine, console: &'s mut Console<'h>) -> Self {
        let library = machine.dialect.for_library(machine.dialect.pairs == Pairs::Suspended);
        let places = vec![(Value::NIL, Context::library(library)), (Value::NIL, machine.top_context())];
        let viewpoints = places.iter().copied().zip([Viewpoint::LIBRARY, Viewpoint::TOP]).collect();
        let calculator = Calculator { machine: Machine::new(machine.limits.clone()) };
        Self {
            machine,
            calculator,
            console,
            places,
            viewpoints,
            looked_up: FxHashMap::default(),
            reads: Vec::new(),
        }
    }

    fn viewpoint(&mut self, frame: Value, context: Context) -> Viewpoint {
        *self.viewpoints.entry((frame, context)).or_insert_with(|| {
            self.places.push((frame, context));
            Viewpoint(self.places.len() - 1)
        })
    }

    /// The dialect that a primitive is called in, by code that looks up names from there.
    fn callers_dialect(&self, from: Viewpoint) -> Dialect {
        let context = self.places[from.0].1;
        if context.is_library { self.machine.dialect } else { context.dialect }
    }

    fn captured(&self, name: Symbol, from: Viewpoint) -> Option<(Identity, Value)> {
        let Machine { heap, code, .. } = self.machine;
        self.machine.frames(self.places[from.0].0).find_map(|frame| {
            let slot = code.shape_of(heap, frame).names.iter().position(|&bound| bound == name)?;
            let value = heap.peek(heap.field(frame, frame::VALUES + slot));
            Some((Identity::Variable { frame: frame.address(), slot }, value))
        })
    }

    fn users_meaning(&mut self, name: Symbol, from: Viewpoint) -> Option<Denotation> {
        let Machine { heap, top, .. } = self.machine;
        let context = self.places[from.0].1;
        let writing = |value| Writing { whole: (value, name, from), recipes_left: MOST_RECIPES };
        let (identity, recipe) = if let Some((identity, value)) = self.captured(name, from) {
            if let Some(datum) = plain(heap, value) {
                return Some(Denotation::Literal(datum));
            }
            (identity, self.recipe(value, &mut writing(value)))
        } else {
            let version = top.resolve(&context, name)?;
            self.looked_up.entry(Identity::Version(version.number)).or_insert((context, name));
            let recipe = match &version.meaning {
                meaning if meaning.is_macro() => Err(Obstacle::Macro),
                toplevel::Meaning::Value(value) => self.recipe(*value, &mut writing(*value)),
                toplevel::Meaning::Form(definition) => {
                    let inside = self.viewpoint(Value::NIL, version.context(context.dialect));
                    self.definition(definition.form, context.dialect)
                        .map(|text| Description::Procedure(text, inside))
                }
                toplevel::Meaning::Freed => return None,
            };
            (Identity::Version(version.number), recipe)
        };
        Some(recipe.map_or_else(Denotation::Refused, |recipe| Denotation::Defined(identity, recipe)))
    }

    fn text(&self, form: Value) -> Result<Datum, Obstacle> {
        plain(&self.machine.heap, form).ok_or(Obstacle::Unwritable)
    }

    /// A definition's literals mean what the dialect that runs it says, whichever it was typed in.
    fn definition(&mut self, form: Value, dialect: Dialect) -> Result<Datum, Obstacle> {
        let (text, heap) = (self.text(form)?, &mut self.calculator.machine.heap);
        let copy = heap.load(&text);
        let reread = heap.reread(copy, dialect.notation);
        plain(heap, reread).ok_or(Obstacle::Unwritable)
    }

    fn recipe(&mut self, value: Value, writing: &mut Writing) -> Result<Description, Obstacle> {
        let Machine { heap, code, .. } = self.machine;
        let (value, (whole, name, from)) = (heap.peek(value), writing.whole);
        if value == whole && writing.recipes_left < MOST_RECIPES {
            return Ok(Description::Text(Datum::symbol(heap.symbols.name(name), Span::NOWHERE), from));
        }
        writing.recipes_left = writing.recipes_left.checked_sub(1).ok_or(Obstacle::Unwritable)?;
        if let Some(datum) = plain(heap, value) {
            return Ok(Description::Text(datum.quoted(), Viewpoint::LIBRARY));
        }
        if let Some(builtin) = Builtin::of(value) {
            return primitive(builtin, from).map(Description::Primitive);
        }
        if let Some((car, cdr)) = heap.split(value) {
            let (rest, delay) = match cdr {
                _ if heap.is(cdr, Kind::Promise) => (heap.field(cdr, CONTENTS), Some(Delay::Promise)),
                _ if car.is_thunk() => (cdr, Some(Delay::Both)),
                _ => (cdr, cdr.is_thunk().then_some(Delay::Tail)),
            };
            return Ok(Description::Pair(
                Box::new([self.recipe(car, writing)?, self.recipe(rest, writing)?]),
                delay,
            ));
        }
        match heap.kind(value) {
            _ if value.is_closure() || value.is_thunk() => {
                self.recipe_of_code(value, code.block_of(heap, value))
            }
            Some(Kind::Continuation) => Err(Obstacle::Jump),
            Some(Kind::Macro) => Err(Obstacle::Macro),
            _ if heap.sort(value) == Some(Sort::Rules) => Err(Obstacle::Macro),
            _ => Err(Obstacle::Unwritable),
        }
    }

    fn recipe_of_code(&mut self, value: Value, block: &Block) -> Result<Description, Obstacle> {
        let text = self.text(block.form)?;
        let is_internal = |part: &Datum| part.as_symbol().is_some_and(|name| name.starts_with('%'));
        if block.context.is_library && text.parts(|_| true).any(is_internal) {
            return Err(Obstacle::Unwritable);
        }
        if !block.context.is_library && !is_modelled_by(block.context.dialect, self.machine.dialect) {
            return Err(Obstacle::OtherDialect);
        }
        // A suspension keeps its environment in the same field as a closure does.
        let environment = match block.context.dialect.scope {
            Scope::Dynamic => Value::NIL,
            _ => self.machine.heap.field(value, closure::ENVIRONMENT),
        };
        let inside = self.viewpoint(environment, block.context);
        match block.kind {
            BlockKind::Suspension => Ok(Description::Text(text, inside)),
            _ if block.binds_fluids() => Err(Obstacle::DynamicBinding),
            _ => Ok(Description::Procedure(text, inside)),
        }
    }
}

/// Whether a trace made in one dialect is true of code that was made in another, and keeps its rules.
fn is_modelled_by(own: Dialect, present: Dialect) -> bool {
    (own.passing, own.pairs, own.falsehood) == (present.passing, present.pairs, present.falsehood)
        && (own.order, own.structures) == (present.order, present.structures)
        && (own.scope == Scope::Lexical || own.scope == present.scope)
        && (!own.calls_data() || present.calls_data())
        && !own.has(Features::REFLECTION)
}

fn primitive(builtin: &'static Builtin, from: Viewpoint) -> Result<Primitive, Obstacle> {
    // An error ends the trace, so nothing comes after it that could notice.
    let is_harmless =
        builtin.is_pure || matches!(builtin.intrinsic, Some(Intrinsic::Error | Intrinsic::Apply));
    match (builtin.body, builtin.value.as_primitive()) {
        (Body::Rules(_), _) => Err(if builtin.is_constant() { Obstacle::NoRule } else { Obstacle::Macro }),
        (_, Some(number)) if is_harmless => {
            Ok(Primitive { name: builtin.name, number, role: role(builtin), from })
        }
        (Body::Control(Control::CallWithContinuation), _) => Err(Obstacle::Jump),
        (Body::Control(Control::AssignHere | Control::SetValueCell), _) => Err(Obstacle::Assignment),
        (Body::Control(Control::Force | Control::EvalAtTopLevel | Control::EvalHere), _) => {
            Err(Obstacle::NoRule)
        }
        _ => Err(Obstacle::Effect),
    }
}

impl World for Surroundings<'_, '_> {
    fn dialect(&self, from: Viewpoint) -> Dialect {
        self.places[from.0].1.dialect
    }

    fn is_true(&mut self, value: &Datum) -> bool {
        !value.elements().is_empty() || self.machine.dialect.is_true(self.calculator.machine.heap.load(value))
    }

    fn lookup(&mut self, name: &str, from: Viewpoint) -> Denotation {
        let symbol = self.machine.heap.symbols.find(name);
        if let Some(meaning) = symbol.and_then(|symbol| self.users_meaning(symbol, from)) {
            return meaning;
        }
        let (Some(builtin), heap) = (self.places[from.0].1.builtin(name), &mut self.calculator.machine.heap)
        else {
            return Denotation::Free;
        };
        if let Body::Constant(make) = builtin.body {
            let value = self.machine.dialect.sees(make(&mut heap.symbols));
            return plain(heap, value).map_or(Denotation::Refused(Obstacle::Unwritable), Denotation::Literal);
        }
        primitive(builtin, from).map_or_else(Denotation::Refused, Denotation::Primitive)
    }

    fn note_reached(&mut self, identity: Identity) {
        self.reads.extend(self.looked_up.get(&identity));
    }

    fn is_bound(&self, name: &str, from: Viewpoint) -> bool {
        self.machine.heap.symbols.find(name).is_some_and(|name| {
            self.captured(name, from).is_some()
                || self.machine.top.resolve(&self.places[from.0].1, name).is_some()
        })
    }

    fn apply(&mut self, primitive: Primitive, arguments: &[Datum]) -> Computed {
        self.calculator.apply(primitive, arguments, self.callers_dialect(primitive.from), self.console)
    }

    fn test(&mut self, primitive: Primitive, stand_in: StandIn) -> Computed {
        self.calculator.test(primitive, stand_in, self.callers_dialect(primitive.from), self.console)
    }

    fn interrupted(&mut self) -> bool {
        self.console.host.interrupted()
    }
}
