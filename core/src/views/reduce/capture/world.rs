//! The top level and the library, as the reducer sees them.

use crate::code::BlockKind;
use crate::console::Console;
use crate::dialect::lacking;
use crate::dialect::{Choices, Scope};
use crate::fault::Fault;
use crate::heap::layout::{CONTENTS, closure, frame};
use crate::heap::{Heap, Kind, Symbol, Value};
use crate::library::Intrinsic;
use crate::library::{Body, Builtin, Control};
use crate::machine::{Ending, Machine, NoObserver, Printable, Shortfall};
use crate::syntax::{Datum, Span};
use crate::toplevel::{self, Context};
use crate::views::reduce::model::{Meaning, Obstacle, Recipe, Viewpoint, World, form};

/// Bounds on a value that is written out in a trace.
const DEEPEST: usize = 100;
const MOST_PARTS: usize = 4_000;
const MOST_RECIPES: usize = 100;

pub struct Surroundings<'s, 'h> {
    machine: &'s Machine,
    /// Primitives run on a machine of their own, so that no collection moves the frames in `places`.
    calculator: Machine,
    console: &'s mut Console<'h>,
    /// What each viewpoint sees: a frame or NIL, and then the top level.
    places: Vec<(Value, Context)>,
}

/// A value on its way to being written out.
struct Writing {
    /// The whole value, and the name by which a part that leads back to it can say so.
    whole: (Value, Symbol, Viewpoint),
    recipes_left: usize,
}

fn plain(heap: &Heap, value: Value) -> Option<Datum> {
    heap.unload(value, DEEPEST, &mut { MOST_PARTS })
}

impl<'s, 'h> Surroundings<'s, 'h> {
    /// Also returns the viewpoint of a form typed now.
    pub fn of(machine: &'s Machine, console: &'s mut Console<'h>) -> (Self, Viewpoint) {
        let mut calculator = Machine::new(machine.limits.clone());
        calculator.dialect = machine.dialect;
        let places = vec![(Value::NIL, Context::library(machine.dialect))];
        let mut surroundings = Self { machine, calculator, console, places };
        let top = surroundings.viewpoint(Value::NIL, machine.top_context());
        (surroundings, top)
    }

    fn viewpoint(&mut self, frame: Value, context: Context) -> Viewpoint {
        let known = self.places.iter().position(|place| *place == (frame, context));
        Viewpoint(known.unwrap_or_else(|| {
            self.places.push((frame, context));
            self.places.len() - 1
        }))
    }

    fn captured(&self, name: Symbol, from: Viewpoint) -> Option<Value> {
        let Machine { heap, code, .. } = self.machine;
        self.machine.frames(self.places[from.0].0).find_map(|frame| {
            let slot = code.shape_of(heap, frame).names.iter().position(|&bound| bound == name)?;
            Some(heap.peek(heap.field(frame, frame::VALUES + slot)))
        })
    }

    fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        Builtin::find(name, self.machine.dialect.libraries).or_else(|| Builtin::internal(name))
    }

    fn users_meaning(&mut self, name: Symbol, from: Viewpoint) -> Option<Meaning> {
        let Machine { heap, top, .. } = self.machine;
        let context = self.places[from.0].1;
        let recipe = if let Some(value) = self.captured(name, from) {
            if let Some(datum) = plain(heap, value) {
                return Some(Meaning::Literal(datum));
            }
            self.recipe_of_variable(value, name, from)
        } else {
            let version = top.resolve(&context, name)?;
            match &version.meaning {
                meaning if meaning.is_macro() => return Some(Meaning::Refused(Obstacle::Macro)),
                toplevel::Meaning::Value(value) => self.recipe_of_variable(*value, name, from),
                toplevel::Meaning::Form(definition) => {
                    let inside = self.viewpoint(Value::NIL, version.context(context.dialect));
                    self.lambda(definition.form, inside)
                }
                toplevel::Meaning::Freed => return None,
            }
        };
        Some(recipe.map_or(Meaning::Refused(Obstacle::Unwritable), Meaning::Defined))
    }

    fn lambda(&self, parameters_and_body: Value, inside: Viewpoint) -> Option<Recipe> {
        let text = plain(&self.machine.heap, parameters_and_body)?;
        Some(Recipe::Text(form("LAMBDA", text.as_list()?.to_vec()), inside))
    }

    fn recipe_of_variable(&mut self, value: Value, name: Symbol, from: Viewpoint) -> Option<Recipe> {
        self.recipe(value, &mut Writing { whole: (value, name, from), recipes_left: MOST_RECIPES })
    }

    fn recipe(&mut self, value: Value, writing: &mut Writing) -> Option<Recipe> {
        let Machine { heap, code, .. } = self.machine;
        let named = |name, from| Some(Recipe::Text(Datum::symbol(name, Span::NOWHERE), from));
        let (value, (whole, name, from)) = (heap.peek(value), writing.whole);
        if value == whole && writing.recipes_left < MOST_RECIPES {
            return named(heap.symbols.name(name), from);
        }
        writing.recipes_left = writing.recipes_left.checked_sub(1)?;
        if let Some(datum) = plain(heap, value) {
            return Some(Recipe::Text(datum.quoted(), Viewpoint::LIBRARY));
        }
        if let Some(builtin) = Builtin::of(value) {
            return named(builtin.name, Viewpoint::LIBRARY);
        }
        if let Some((car, cdr)) = heap.split(value) {
            let is_stream = heap.is(cdr, Kind::Promise);
            let rest = if is_stream { heap.field(cdr, CONTENTS) } else { cdr };
            let parts = Box::new([self.recipe(car, writing)?, self.recipe(rest, writing)?]);
            return Some(if is_stream { Recipe::Stream(parts) } else { Recipe::Pair(parts) });
        }
        let block = (value.is_closure() || value.is_thunk()).then(|| code.block_of(heap, value))?;
        // A suspension keeps its environment in the same field as a closure does.
        let environment = match block.context.dialect.scope {
            Scope::Lexical => heap.field(value, closure::ENVIRONMENT),
            Scope::Dynamic => Value::NIL,
        };
        let inside = self.viewpoint(environment, block.context);
        match block.kind {
            _ if block.context.is_library && mentions_internals(&plain(heap, block.form)?) => None,
            BlockKind::Suspension => Some(Recipe::Text(plain(heap, block.form)?, inside)),
            _ => self.lambda(block.form, inside),
        }
    }

    fn primitives_meaning(&mut self, builtin: &Builtin) -> Meaning {
        match builtin.body {
            Body::Constant(make) => {
                let value = make(&mut self.calculator.heap.symbols);
                plain(&self.calculator.heap, value)
                    .map_or(Meaning::Refused(Obstacle::Unwritable), Meaning::Literal)
            }
            Body::Control(Control::Apply) => Meaning::Primitive,
            Body::Control(Control::CallWithContinuation) => Meaning::Refused(Obstacle::Jump),
            Body::Control(Control::AssignHere | Control::SetValueCell) => {
                Meaning::Refused(Obstacle::Assignment)
            }
            Body::Control(Control::Force | Control::EvalAtTopLevel | Control::EvalHere) => {
                Meaning::Refused(Obstacle::NoRule)
            }
            // An error ends the trace, so nothing comes after it that could notice.
            _ if builtin.is_pure || builtin.intrinsic == Some(Intrinsic::Error) => Meaning::Primitive,
            _ => Meaning::Refused(Obstacle::Effect),
        }
    }
}

fn mentions_internals(text: &Datum) -> bool {
    text.as_symbol().is_some_and(|name| name.starts_with('%'))
        || text.elements().iter().any(mentions_internals)
}

impl World for Surroundings<'_, '_> {
    fn choices(&self) -> Choices {
        *self.machine.dialect
    }

    fn lookup(&mut self, name: &str, from: Viewpoint) -> Meaning {
        let symbol = self.machine.heap.symbols.find(name);
        symbol.and_then(|symbol| self.users_meaning(symbol, from)).unwrap_or_else(|| {
            let builtin = self.places[from.0].1.builtin(name);
            builtin.map_or(Meaning::Free, |builtin| self.primitives_meaning(builtin))
        })
    }

    fn is_bound(&self, name: &str, from: Viewpoint) -> bool {
        self.machine.heap.symbols.find(name).is_some_and(|name| {
            self.captured(name, from).is_some()
                || self.machine.top.resolve(&self.places[from.0].1, name).is_some()
        })
    }

    fn lacking(&self, keyword: &str) -> Option<Fault> {
        let dialect = &self.machine.dialect;
        lacking(keyword, dialect).filter(|_| Builtin::find(keyword, dialect.libraries).is_none())
    }

    fn apply(&mut self, primitive: &str, arguments: &[Datum]) -> Result<Option<Datum>, Fault> {
        let Some(builtin) = self.builtin(primitive) else { return Ok(None) };
        let arguments: Vec<Value> = arguments.iter().map(|datum| self.calculator.heap.load(datum)).collect();
        let Ending::Value(value) =
            self.calculator.apply(builtin.value, &arguments, self.console, &mut NoObserver)?
        else {
            return Ok(None);
        };
        let Printable { value, shortfall, .. } =
            self.calculator.force_for_print(value, self.console, &mut NoObserver)?;
        if let Some(Shortfall::Fault(fault)) = shortfall {
            return Err(fault);
        }
        Ok(plain(&self.calculator.heap, value))
    }

    fn interrupted(&mut self) -> bool {
        self.console.host.interrupted()
    }
}
