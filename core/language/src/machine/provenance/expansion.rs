//! The names that definitions really use, once their macros are expanded.
//!
//! A macro is expanded only when its call is reached, and its expander is any code at all. So the expanders are run
//! on a private copy of the machine, where they can print nothing, change nothing, and not run for long.

use rustc_hash::FxHashMap;

use crate::Host;
use crate::console::Console;
use crate::dialect::{Cells, Dialect, Features};
use crate::fault::Fault;
use crate::heap::{Kind, Symbol, Value};
use crate::library::Intrinsic;
use crate::machine::Machine;
use crate::sandbox::{Budget, Sandbox};
use crate::toplevel::{Context, Meaning, Version};

/// Past this, or if the copy must be collected, a macro's call is taken for a procedure's.
const MOST_NESTED: usize = 64;

impl Machine {
    /// A copy in which each definition mentions what its expansions do, and the one that it means of a name's two
    /// cells. `None` if that would change nothing.
    pub fn with_macros_expanded(&self, dialect: Dialect, outer: &mut dyn Host) -> Option<Machine> {
        let calls_macro = |context: &Context, name: Symbol| {
            self.top
                .resolve(context, name)
                .is_some_and(|version| version.meaning.is_macro() || self.is_compiled_in(&version.meaning))
        };
        let users = self.top.definitions().filter(|(version, definition)| {
            let context = version.context(dialect);
            let has_two = |name| dialect.cells == Cells::Two && self.value_apart(&context, name).is_some();
            definition.mentions.iter().any(|&name| calls_macro(&context, name) || has_two(name))
        });
        let users: Vec<_> = users.map(|(version, definition)| (version.clone(), definition.form)).collect();
        let is_small = self.size_of_copy() < Budget::MACROS.largest_copy;
        if users.is_empty() || !dialect.has(Features::DEFMACRO) || !is_small {
            return None;
        }
        let work = |console: &mut Console| self.seen_through(users, dialect, console);
        Some(Sandbox::default().run(Budget::MACROS, &mut Console::new(outer, 0), work).0)
    }

    fn seen_through(&self, users: Vec<(Version, Value)>, dialect: Dialect, console: &mut Console) -> Machine {
        let mut scratch = self.scratch(Budget::MACROS);
        scratch.dialect = dialect;
        let mut seen_through = self.clone();
        for (version, form) in users {
            let names = scratch.expanded_mentions(form, version.context(dialect), console);
            if !scratch.addresses().are_held() || console.host.interrupted() {
                break;
            }
            // A name that an expander has just made means nothing outside the scratch copy.
            let symbols = [&self.heap.symbols, &scratch.heap.symbols];
            let is_known = |name: &Symbol| {
                symbols[0].find(symbols[1].name(*name)) == Some(*name) || self.top.latest(*name).is_some()
            };
            let own = Context { horizon: version.number + 1, ..version.context(dialect) };
            if let (Some(names), Some(Meaning::Form(definition))) =
                (names, seen_through.top.resolve_mut(&own, version.name).map(|own| &mut own.meaning))
            {
                definition.mentions = names.into_iter().filter(is_known).collect();
            }
        }
        seen_through
    }

    fn expanded_mentions(
        &mut self,
        form: Value,
        context: Context,
        console: &mut Console,
    ) -> Option<Vec<Symbol>> {
        let (mut expansions, mut names) = (FxHashMap::default(), Vec::new());
        for _ in 0..MOST_NESTED {
            let calls;
            (names, calls) = self.compiler().mentions_given(form, context, Some(&expansions));
            let known = expansions.len();
            for (name, call) in calls {
                let expansion = console.within(Budget::EXPANSION_STEPS, |console| {
                    self.fuel.restart();
                    self.expansion_by(Value::symbol(name), call, &context, console).ok().flatten()
                });
                self.addresses().are_held().then_some(())?;
                expansions.extend(expansion.map(|expansion| (call, expansion)));
            }
            if expansions.len() == known {
                break;
            }
        }
        Some(names)
    }

    /// A copy on which to run macros' procedures, with its addresses held.
    pub fn scratch(&self, budget: Budget) -> Machine {
        let mut scratch = self.clone();
        scratch.abandon();
        scratch.confine(budget);
        scratch.hold_addresses(budget.memory as usize / 4);
        scratch
    }

    /// Evaluates a form at top level, as `EVAL` does.
    pub fn value_of_form(&mut self, form: Value, console: &mut Console) -> Result<Value, Fault> {
        self.value_of_call(Intrinsic::Eval.builtin().value, &[form], console)
    }

    /// The expansion of a call, given the macro's name or an expression for it. `None` if that is no macro with a
    /// procedure, or if addresses have moved meanwhile.
    pub fn expansion_by(
        &mut self,
        operator: Value,
        call: Value,
        context: &Context,
        console: &mut Console,
    ) -> Result<Option<Value>, Fault> {
        let operator = match operator.as_symbol() {
            Some(name) => self.global(&context.for_operator(), name).unwrap_or(Value::NIL),
            None => self.value_of_form(operator, console)?,
        };
        if !self.heap.is(operator, Kind::Macro) || !self.addresses().are_held() {
            return Ok(None);
        }
        let arguments = self.expander_and_arguments(operator, call);
        let mut expansion = self.value_of_call(Intrinsic::Apply.builtin().value, &arguments, console)?;
        if context.dialect.cons_suspends() {
            expansion = self.value_of_call(Intrinsic::ForcedForm.builtin().value, &[expansion], console)?;
        }
        Ok(self.addresses().are_held().then_some(expansion))
    }
}
