//! Where a symbol has two cells: one for its function, and one for its value.
//!
//! The top level is shared with dialects that have one, so a name's history holds whichever it was given. A name
//! that has a function keeps its value under a *namesake*: another symbol, spelled alike, that no program can write.

use crate::code::{ENVIRONMENT, Link};
use crate::dialect::{Cells, Keyword, Special};
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::CONTENTS;
use crate::heap::{Kind, Symbol, Value};
use crate::library::{Builtin, Intrinsic};
use crate::machine::call::Request;
use crate::machine::detour::Action;
use crate::machine::{Flow, Machine, Next};
use crate::toplevel::{Context, GlobalIndex, Meaning, Takes, Version};

impl Machine {
    /// The context of the running code, or for a primitive's body that of the cell.
    pub(in crate::machine) fn users_context(&self) -> Context {
        Some(self.context()).filter(|context| !context.is_library).unwrap_or_else(|| self.top_context())
    }

    pub(in crate::machine) fn built_in_function(
        &self,
        context: &Context,
        name: Symbol,
    ) -> Option<&'static Builtin> {
        context.builtin(self.heap.symbols.name(name)).filter(|builtin| !builtin.is_constant())
    }

    /// Whether the name's own place at top level is its function's.
    pub(in crate::machine) fn has_function(&self, context: &Context, name: Symbol) -> bool {
        let is_keyword = || Keyword::of(self.heap.symbols.name(name), &context.dialect).is_some();
        match self.top.resolve(context, name) {
            Some(version) => version.definition().is_some(),
            None => self.built_in_function(context, name).is_some() || is_keyword(),
        }
    }

    /// The value that a name keeps apart from its function.
    pub fn value_apart(&self, context: &Context, name: Symbol) -> Option<&Version> {
        let newest = Context { horizon: u64::MAX, is_operator: false, ..*context };
        self.top.resolve(&newest, self.heap.symbols.namesake(name)?)
    }

    /// Whether a version of a name is a value that has since been moved out of a function's way.
    pub fn has_moved(&self, context: &Context, version: &Version) -> bool {
        let apart = self.value_apart(context, version.name).filter(|_| context.dialect.cells == Cells::Two);
        version.definition().is_none() && apart.is_some_and(|apart| apart.span == version.span)
    }

    /// Whether the name's value, if it has one, is not in its own place.
    pub(in crate::machine) fn keeps_value_apart(&self, context: &Context, name: Symbol) -> bool {
        self.has_function(context, name)
            || self.top.resolve(context, name).is_some_and(|version| self.has_moved(context, version))
    }

    /// What a name holds as a variable at top level, in whichever place that is kept.
    pub fn top_level_value(&self, context: &Context, name: Symbol) -> Option<Value> {
        let own = self.top.resolve(context, name).filter(|version| !self.has_moved(context, version));
        let mut versions = own.into_iter().chain(self.value_apart(context, name));
        versions
            .find_map(|version| if let Meaning::Value(value) = version.meaning { Some(value) } else { None })
    }

    pub(in crate::machine) fn read_value_apart(&mut self, context: &Context, name: Symbol) -> Option<Value> {
        let version = self.value_apart(context, name).filter(|_| !context.is_operator)?;
        let (namesake, &Meaning::Value(value)) = (version.name, &version.meaning) else { return None };
        self.top.note_read(context, namesake, self.dialect.top_level);
        Some(value)
    }

    /// The name under which a value for this one is to be kept.
    pub(in crate::machine) fn name_of_value(&mut self, context: &Context, name: Symbol) -> Symbol {
        let is_apart = context.dialect.cells == Cells::Two
            && self.heap.symbols.alias(name).is_none()
            && (self.keeps_value_apart(context, name)
                || self.top.resolve(context, name).is_none() && self.value_apart(context, name).is_some());
        if is_apart { self.heap.symbols.make_namesake(name) } else { name }
    }

    /// The slot through which to assign to a slot's name.
    pub(in crate::machine) fn slot_of_value(&mut self, number: GlobalIndex) -> GlobalIndex {
        let slot = self.top.slot(number);
        if slot.context.dialect.cells == Cells::One || slot.fallback != Value::ABSENT {
            return number;
        }
        let slot = *slot;
        match self.name_of_value(&slot.context, slot.name) {
            same if same == slot.name => number,
            namesake => self.top.slot_for(&Context { horizon: u64::MAX, ..slot.context }, namesake),
        }
    }

    /// Moves a name's value out of the way of the function that it is about to be given.
    pub(in crate::machine) fn set_value_apart(&mut self, name: Symbol) {
        let context = Context::new(self.context().dialect, u64::MAX);
        let version = self
            .top
            .resolve(&context, name)
            .filter(|_| self.linker.has_met_two_cells && context.shares_top_level());
        let Some(&Version { meaning: Meaning::Value(value), span, .. }) = version else { return };
        let namesake = self.heap.symbols.make_namesake(name);
        self.top.forget(&context, namesake);
        self.top.create(&context, namesake, value, span);
    }

    /// The newest binding of a variable as the user's code sees it, or else its value at top level.
    pub(in crate::machine) fn value_of(&mut self, name: Symbol) -> Result<Value, Fault> {
        let source = self.source_here(Value::NIL);
        if let Some((frame, field)) = self.find_on_chain(source.environment, name, Link::Lexical) {
            let value = self.heap.field(frame, field).present().ok_or_else(|| self.unassigned(name))?;
            return self.follow(value);
        }
        let slot = self.top.slot_for(&source.context, name);
        self.read_free(slot)
    }

    /// What is called for a name that has no function: its value, or the function that its value names.
    pub(in crate::machine) fn value_as_function(
        &mut self,
        context: &Context,
        name: Symbol,
    ) -> Result<Value, Fault> {
        let slot = self.top.slot_for(&Context { is_operator: false, ..*context }, name);
        let value = self.read_free(slot)?;
        let named = value.as_symbol().filter(|&other| self.has_function(context, other));
        let is_callable = value.is_thunk()
            || named.is_some()
            || self.heap.is_procedure(value)
            || self.heap.is_lambda_list(value)
            || self.is_label_list(value);
        if is_callable {
            return Ok(value);
        }
        let (name, value, dialect) = (self.spelled(name), self.shown(value), context.dialect);
        let message = format!(
            "{name} has no function to call, but only a value, {value}. In `{dialect}` a symbol has a cell for each: \
             DEFUN fills the one that a call looks in, and SETQ or a parameter the other."
        );
        Err(Fault::new(FaultKind::NotAProcedure, message).explained_if(true))
    }

    /// Why a name that has a function has no value.
    pub(in crate::machine) fn only_a_function(&self, context: &Context, name: Symbol) -> Option<Fault> {
        let is_function =
            self.top.resolve(context, name).is_some() || self.built_in_function(context, name).is_some();
        let (spelled, dialect) = (self.spelled(name), context.dialect);
        (dialect.cells == Cells::Two && is_function && self.has_function(context, name)).then(|| {
            let message = format!(
                "{spelled} has a function, but no value. In `{dialect}` a symbol has a cell for each, and only the first \
                 name in a call means the function. To pass it, write (FUNCTION {spelled})."
            );
            Fault::new(FaultKind::UnboundName, message).about(Value::symbol(name)).explained_if(true)
        })
    }

    fn is_label_list(&self, value: Value) -> bool {
        let head = self.heap.split(value).and_then(|(head, _)| head.as_symbol());
        head.is_some_and(|head| Special::named(self.heap.symbols.name(head)) == Some(Special::Label))
    }

    /// Calls a symbol or a list, if symbols have functions and the callee can stand for one.
    pub(in crate::machine) fn call_function(&mut self, callee: Value, call: Request) -> Option<Next> {
        let context = Some(self.users_context().for_operator()).filter(|context| context.is_operator)?;
        if self.heap.is_lambda_list(callee) {
            return Some(self.call_open_lambda(callee, call));
        }
        if self.is_label_list(callee) {
            return Some(Ok(self.delegate(call, Intrinsic::CallLabel.builtin().value)));
        }
        let name = self.heap.symbols.pin(callee.as_symbol()?);
        let slot = self.top.slot_for(&context, name);
        Some(self.read_free(slot).and_then(|function| self.call_named(function, call)))
    }

    fn call_named(&mut self, function: Value, call: Request) -> Next {
        if self.heap.is(function, Kind::Macro) && Takes::of(self.heap.header(function)) == Takes::OperandList
        {
            if !call.is_passed_on && !self.context().is_library {
                let message = "A FEXPR cannot be called through a variable, since the operands have been evaluated by \
                               then. Name it in the call, or use (APPLY f list).";
                return Err(Fault::new(FaultKind::NotAProcedure, message).explained_if(true));
            }
            let operands = self.heap.list(&self.stack.words[self.argument_range(call)]);
            return Ok(self.redirect(call, self.heap.field(function, CONTENTS), &[operands]));
        }
        if function.is_thunk() {
            return self.force(function, self.above(call)?, Action::Resume(call, call.window + ENVIRONMENT));
        }
        self.set(call.window + ENVIRONMENT, function);
        Ok(Flow::Call(call))
    }
}
