//! The names that definitions really use, once their macros are expanded.
//!
//! A macro is expanded only when its call is reached, and its expander is any code at all. So the expanders are run
//! on a private copy of the machine, where they can print nothing, change nothing, and not run for long.

use rustc_hash::FxHashMap;

use crate::Host;
use crate::console::Console;
use crate::dialect::{Cells, Dialect, Features};
use crate::heap::{Kind, Symbol, Value};
use crate::library::Intrinsic;
use crate::machine::{Ending, Machine, NoObserver};
use crate::sandbox::{Budget, Sandbox};
use crate::toplevel::{Context, Meaning, Version};

/// Past either of these, a macro's call is taken for a procedure's.
const MOST_GARBAGE: usize = 16 << 20;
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
        let mut scratch = self.clone();
        scratch.abandon();
        scratch.confine(Budget::MACROS);
        scratch.hold_addresses(MOST_GARBAGE);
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
                    self.expand_aside(name, call, &context, console)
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

    fn expand_aside(
        &mut self,
        name: Symbol,
        call: Value,
        context: &Context,
        console: &mut Console,
    ) -> Option<Value> {
        let operator = self
            .global(&context.for_operator(), name)
            .filter(|&operator| self.heap.is(operator, Kind::Macro))?;
        let arguments = self.expander_and_arguments(operator, call);
        self.fuel.restart();
        let mut run = |primitive: Intrinsic, arguments: &[Value]| match self.apply(
            primitive.builtin().value,
            arguments,
            console,
            &mut NoObserver,
        ) {
            Ok(Ending::Value(value)) => Some(value),
            _ => None,
        };
        let expansion = run(Intrinsic::Apply, &arguments)?;
        if context.dialect.cons_suspends() {
            run(Intrinsic::ForcedForm, &[expansion])
        } else {
            Some(expansion)
        }
    }
}
