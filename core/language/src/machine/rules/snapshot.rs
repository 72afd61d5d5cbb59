//! Procedures that copy their free variables.
//!
//! The copies are a frame, between the closure and the place where it was made. One that is written inside other
//! code makes that frame with instructions. A top-level definition has it made here.

use crate::code::{ENVIRONMENT, Link, ShapeIndex};
use crate::dialect::Scope;
use crate::heap::layout::{CONTENTS, closure, frame};
use crate::heap::{Kind, Symbol, Value};
use crate::machine::{Flow, Machine};
use crate::toplevel::{Context, Version};

impl Machine {
    /// What a call assigns to its copies lasts only for that call.
    pub(in crate::machine) fn renew_copies(&mut self) -> Flow {
        let copies = self.get(ENVIRONMENT);
        let fields: Vec<_> = self.heap.fields(copies).collect();
        let fresh = self.heap.object(Kind::Frame, self.heap.header(copies).detail(), fields);
        self.set(ENVIRONMENT, fresh);
        self.next()
    }

    /// The environment of a definition that has just been compiled. It keeps the copies that `former` has, and
    /// its other names are looked up as usual.
    pub(in crate::machine) fn frame_of_copies(
        &mut self,
        shape: Option<ShapeIndex>,
        context: &Context,
        former: Value,
    ) -> Value {
        let Some(shape) = shape else { return Value::NIL };
        let mut fields = vec![Value::NIL];
        for name in self.code.shape(shape).names.clone() {
            fields.push(match self.find_on_chain(former, name, Link::Lexical) {
                Some((former, field)) => self.heap.field(former, field),
                None => self.reference_to_global(context, name),
            });
        }
        self.heap.object(Kind::Frame, shape.detail(), fields)
    }

    /// Under such a scope rule, has the top-level procedures take their copies: all of them at a switch, and
    /// otherwise those that have never done so.
    pub fn take_copies(&mut self, is_switch: bool) {
        if self.dialect.scope != Scope::Snapshot {
            return;
        }
        let is_due = |version: &&Version| {
            version
                .definition()
                .is_some_and(|definition| is_switch || definition.instance(self.dialect).is_none())
        };
        let context = self.top_context();
        let names: Vec<_> = self.top.newest(&context).filter(is_due).map(|version| version.name).collect();
        names.into_iter().for_each(|name| _ = self.copy_for(&context, name));
    }

    pub(in crate::machine) fn copy_for(&mut self, context: &Context, name: Symbol) -> Option<()> {
        let own = self.top.resolve(context, name)?.context(context.dialect);
        let instance = self.meaning_of(&context.for_operator(), name)?;
        let is_macro = self.heap.is(instance, Kind::Macro);
        let procedure = if is_macro { self.heap.field(instance, CONTENTS) } else { instance };
        let copies =
            Some(self.heap.field(procedure, closure::ENVIRONMENT)).filter(|frame| frame.is_object())?;
        for (field, free) in (frame::VALUES..).zip(self.code.shape_of(&self.heap, copies).names.clone()) {
            let value = self.meaning_of(&own, free).or_else(|| self.top_level_value(&own, free));
            let value = value.unwrap_or_else(|| self.reference_to_global(&own, free));
            self.heap.set_field(copies, field, value);
        }
        Some(())
    }
}
