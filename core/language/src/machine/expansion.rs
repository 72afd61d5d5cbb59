//! The names that definitions really use, once their macros are expanded.
//!
//! A macro is expanded only when its call is reached, and its expander is any code at all. So the expanders are run
//! on a private copy of the machine, where they can print nothing, change nothing, and not run for long.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Ending, Machine, NoObserver};
use crate::base::host::shared_with_outer;
use crate::console::Console;
use crate::dialect::{Cells, Dialect, Features};
use crate::heap::{Kind, Symbol, Value};
use crate::library::Intrinsic;
use crate::toplevel::{Context, Meaning};
use crate::{Display, Host};

/// Past any of these, a macro's call is taken for a procedure's.
const LARGEST_COPIED: usize = 30 << 20;
const MOST_GARBAGE: usize = 16 << 20;
const MOST_CALLS: u64 = 100_000;
const MOST_NESTED: usize = 64;
const PATIENCE: Duration = Duration::from_secs(1);

struct Mute<'h> {
    outer: &'h mut dyn Host,
    deadline: Duration,
}

impl Host for Mute<'_> {
    fn print(&mut self, _: &str) {}

    fn show(&mut self, _: Display) {}

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    fn interrupted(&mut self) -> bool {
        self.now() > self.deadline
    }

    shared_with_outer!();
}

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
        let is_small = self.size_of_copy() < LARGEST_COPIED;
        if users.is_empty() || !dialect.has(Features::DEFMACRO) || !is_small {
            return None;
        }
        let (mut scratch, mut host) = (self.clone(), Mute { deadline: outer.now() + PATIENCE, outer });
        scratch.abandon();
        scratch.hold_addresses(MOST_GARBAGE);
        scratch.dialect = dialect;
        let mut seen_through = self.clone();
        for (version, form) in users {
            let names =
                scratch.expanded_mentions(form, version.context(dialect), &mut Console::new(&mut host, 0));
            if !scratch.addresses().are_held() || host.interrupted() {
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
        Some(seen_through)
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
                let expansion = self.expand_aside(name, call, &context, console);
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
        (self.limits.steps, self.fuel, self.granted) = (MOST_CALLS, 0, 0);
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
