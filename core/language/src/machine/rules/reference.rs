//! Variables that stand for other variables.
//!
//! A reference is held only by a variable, and never refers to one that holds another. Code in a dialect that has
//! them follows it at each read, as any search of the dynamic chain does, so no program gets hold of it as a value.

use crate::code::{ARGUMENTS, CHAIN, ENVIRONMENT, Link, Referral, Register};
use crate::dialect::{Dialect, Features, Passing};
use crate::fault::Fault;
use crate::heap::layout::frame;
use crate::heap::layout::reference::{FRAME, NAME, PLACE};
use crate::heap::{Sort, Symbol, Value};
use crate::machine::{Flow, Machine};
use crate::toplevel::{Context, GlobalIndex};

enum Referent {
    Local(Value, usize),
    Global(GlobalIndex),
}

impl Machine {
    pub(in crate::machine) fn reference_to(&mut self, frame: Value, field: usize) -> Value {
        let held = self.heap.field(frame, field);
        if self.heap.sort(held) == Some(Sort::Reference) {
            return held;
        }
        let name = self.code.shape_of(&self.heap, frame).names[field - frame::VALUES];
        self.heap.record(Sort::Reference, [Value::symbol(name), frame, Value::count(field)])
    }

    pub(in crate::machine) fn reference_to_free(&mut self, global: GlobalIndex) -> Value {
        let slot = *self.top.slot(global);
        match slot
            .is_shadowable
            .then(|| self.find_on_chain(self.get(CHAIN), slot.name, Link::Dynamic))
            .flatten()
        {
            Some((frame, field)) => self.reference_to(frame, field),
            None => self.reference_to_global(&slot.context, slot.name),
        }
    }

    pub(in crate::machine) fn reference_to_global(&mut self, context: &Context, name: Symbol) -> Value {
        let horizon = Value::from_doubled((context.horizon as i64) << 1);
        self.heap.record(Sort::Reference, [Value::symbol(name), Value::NIL, horizon])
    }

    /// The name and the variable, if the value is a reference.
    fn referent(&mut self, value: Value) -> Option<(Symbol, Referent)> {
        (self.heap.sort(value) == Some(Sort::Reference)).then_some(())?;
        let [name, frame, place] = [NAME, FRAME, PLACE].map(|field| self.heap.field(value, field));
        let name = self.heap.symbols.pin(name.as_symbol()?);
        if frame.is_object() {
            return Some((name, Referent::Local(frame, place.as_count())));
        }
        let context =
            Context { horizon: place.as_fixnum()? as u64, ..Context::new(self.context().dialect, u64::MAX) };
        Some((name, Referent::Global(self.top.slot_for(&context, name))))
    }

    fn value_in(&mut self, referent: &Referent) -> Option<Value> {
        match *referent {
            Referent::Local(frame, field) => self.heap.field(frame, field).present(),
            Referent::Global(global) => self.link(global),
        }
    }

    /// What a reference's variable holds, if that is data. It changes nothing.
    pub fn value_referred_to(&self, reference: Value, dialect: Dialect) -> Option<Value> {
        let [name, frame, place] = [NAME, FRAME, PLACE].map(|field| self.heap.field(reference, field));
        if frame.is_object() {
            return self.heap.field(frame, place.as_count()).present();
        }
        self.top_level_value(
            &Context { horizon: place.as_fixnum()? as u64, ..Context::new(dialect, u64::MAX) },
            name.as_symbol()?,
        )
    }

    /// Anything but a reference is itself.
    pub(in crate::machine) fn follow(&mut self, value: Value) -> Result<Value, Fault> {
        let Some((name, referent)) = self.referent(value) else { return Ok(value) };
        let value = self.value_in(&referent).ok_or_else(|| match referent {
            Referent::Local(..) => self.unassigned(name),
            Referent::Global(global) => self.unbound(&self.top.slot(global).context, name),
        });
        self.check_awaited().and(value)
    }

    pub(in crate::machine) fn store_through(
        &mut self,
        frame: Value,
        field: usize,
        value: Value,
    ) -> Result<(), Fault> {
        let referent = self.referent(self.heap.field(frame, field));
        match referent.map_or(Referent::Local(frame, field), |(_, referent)| referent) {
            Referent::Local(frame, field) => self.heap.set_field(frame, field, value),
            Referent::Global(global) => {
                self.assign_global(global, value, self.context().dialect.has(Features::SET_NEEDS_BINDING))?;
            }
        }
        Ok(())
    }

    pub(in crate::machine) fn hand_over(&mut self, reference: Value, to: Register, why: Referral) -> Flow {
        let value = match why {
            Referral::Copy => self.referent(reference).and_then(|(_, referent)| self.value_in(&referent)),
            Referral::Operand(window) => {
                let (callee, position) =
                    (self.get(window + ENVIRONMENT), usize::from(to - window - ARGUMENTS));
                let takes_it = callee.is_closure()
                    && self.code.block_of(&self.heap, callee).context.dialect.passing == Passing::Reference
                    && position < self.arity(callee).0;
                (!takes_it).then(|| self.get(to))
            }
        };
        self.set(to, value.unwrap_or(reference));
        self.next()
    }
}
