//! What a primitive written in Rust is handed, and what it answers.

use super::{Builtin, Extent, Properties};
use crate::Limits;
use crate::console::Console;
use crate::dialect::{Dialect, Structures};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Collector, Heap, Symbol, Value};
use crate::print::Names;
use crate::print::brief;
use crate::syntax::spell;

pub type Outcome = Result<Value, Box<Stop>>;

pub enum Stop {
    Fault(Fault),
    /// The arguments hold suspensions. Give the same arguments to the primitive's twin, which can force them.
    Defer,
}

impl From<Fault> for Box<Stop> {
    fn from(fault: Fault) -> Self {
        Box::new(Stop::Fault(fault))
    }
}

/// What primitives remember between calls.
#[derive(Clone, Default)]
pub struct PrimitiveState {
    pub properties: Properties,
    pub gensyms: u64,
    /// Where the series of `RANDOM` starts.
    pub seed: u64,
    /// How many words `RANDOM` has drawn since then.
    pub draws: u64,
    pub extent: Extent,
    pub scheme: super::scheme::State,
    /// The kind of the fault that was last handed to the program, and the value that stood for it.
    pub handed: Option<(FaultKind, Value)>,
}

impl PrimitiveState {
    /// Drops the search that `AMB` could go on with, and starts the random numbers again.
    pub fn forget_the_run(&mut self) {
        self.scheme.drop_search(true);
        self.seed = 0;
        self.draws = 0;
    }
    pub fn keep_roots(&mut self, collector: &mut Collector) {
        self.properties.keep_roots(collector);
        collector.keep(&mut self.extent.0);
        self.scheme.keep_roots(collector);
        collector.keep_all(self.handed.as_mut().map(|(_, value)| value));
    }
}

/// Describes the values whose insides belong to the machine.
pub trait Introspect: Names {
    /// What the innermost pending work of a continuation will do with its value.
    fn awaited_role(&self, heap: &Heap, continuation: Value) -> Role;

    /// The parameters and body of a value that is a closure.
    fn text_of(&self, _heap: &Heap, _value: Value) -> Option<Value> {
        None
    }
}

/// For printing where no machine is at hand.
pub struct Anonymous;

impl Names for Anonymous {
    fn procedure_name(&self, _: &Heap, _: Value) -> Option<Symbol> {
        None
    }

    fn primitive_name(&self, value: Value) -> Option<&'static str> {
        Builtin::of(value).map(|builtin| builtin.name)
    }
}

impl Introspect for Anonymous {
    fn awaited_role(&self, _: &Heap, _: Value) -> Role {
        Role::Result
    }
}

/// What an expression's value is wanted for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// It is the value of a whole body or form.
    #[default]
    Result,
    Operator,
    Operand,
    Test,
    /// It is thrown away: a step of a sequence.
    Effect,
    Assignment,
}

pub struct Call<'a, 'h> {
    pub builtin: &'static Builtin,
    /// As many as the declaration allows.
    pub arguments: &'a [Value],
    /// The caller's dialect.
    pub dialect: &'a Dialect,
    pub heap: &'a mut Heap,
    pub state: &'a mut PrimitiveState,
    pub console: &'a mut Console<'h>,
    pub limits: &'a Limits,
    pub machine: &'a dyn Introspect,
}

/// A copy of a value's pairs and vectors, for a dialect that shares none.
pub fn unshared(heap: &mut Heap, value: Value, console: &mut Console) -> Result<Value, Fault> {
    heap.unshared(value, |heap, bytes| {
        console.check_interrupt()?;
        let message =
            "This dialect copies pairs and vectors, but these are too many to copy. Are they circular?";
        if heap.could_hold(bytes) { Ok(()) } else { Err(Fault::new(FaultKind::TooLarge, message)) }
    })
}

impl Call<'_, '_> {
    /// The value to put in one of several fields.
    pub(super) fn for_one_field(&mut self, value: Value) -> Outcome {
        if self.dialect.structures == Structures::Shared {
            return Ok(value);
        }
        self.reserve(self.heap.size() / 2)?;
        Ok(unshared(self.heap, value, self.console)?)
    }

    /// An error such as "CAR needs a pair, but got 5."
    pub fn wrong_type(&self, wanted: &str, got: Value) -> Box<Stop> {
        self.mistyped(wanted, got).about(got).into()
    }

    pub(super) fn mistyped(&self, wanted: &str, got: Value) -> Fault {
        let choices = self.dialect;
        let (name, shown) =
            (spell(self.builtin.name, choices.case), brief(self.heap, self.machine, got, choices));
        let message = format!("{name} needs {wanted}, but got {shown}.");
        Fault::new(FaultKind::WrongType, message)
    }
}
