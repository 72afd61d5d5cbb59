//! An interpreter's own namespace.
//!
//! As in a library, each name in its text is replaced by an alias, which is a top-level name that no cell can type. So it
//! may define `eval`, and no definition in the notebook can take `car` away from it. A name that it neither defines nor
//! finds built in means what it does in the notebook.

use rustc_hash::FxHashMap;

use super::choices_of;
use crate::console::Console;
use crate::dialect::{Dialect, Keyword, Libraries, Namespace};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Sort, Symbol, Value};
use crate::library::{Body, Builtin, Control, built_in_names};
use crate::machine::{Error, Machine, NoObserver};
use crate::syntax::Datum;

/// The names that one interpreter has used so far, each with its alias.
type Aliases = FxHashMap<String, Symbol>;

impl Machine {
    /// Runs an interpreter's forms in the dialect `host`. Its programs are to be `like` those of another.
    pub fn load_interpreter(
        &mut self,
        forms: &[Datum],
        host: Dialect,
        like: Dialect,
        console: &mut Console,
    ) -> Result<Namespace, Error> {
        let mut aliases = Aliases::default();
        self.dialect = host;
        let outcome = self.run_in_namespace(forms, like, &mut aliases, console);
        // An alias that names no definition may be freed, and its number used again.
        aliases.retain(|_, &mut alias| self.top.latest(alias).is_some() || !self.top.private.remove(&alias));
        aliases.values().for_each(|&alias| _ = self.heap.symbols.keep(alias));
        outcome.inspect_err(|_| self.forget_private(aliases.values().copied()))?;
        Ok(Namespace { names: aliases })
    }

    pub fn forget_private(&mut self, aliases: impl Iterator<Item = Symbol>) {
        for alias in aliases {
            self.forget(alias);
        }
    }

    fn run_in_namespace(
        &mut self,
        forms: &[Datum],
        like: Dialect,
        aliases: &mut Aliases,
        console: &mut Console,
    ) -> Result<(), Error> {
        let is_structure = |form: &&Datum| form.head() == Some("DEFINE-STRUCTURE");
        let defines = |name| forms.iter().any(|form| form.defined_name() == Some(name));
        let (has_run, has_driver) = (defines("RUN"), defines("DRIVER"));
        if !has_run && !has_driver {
            let message = "This interpreter has no way in. Define `(run form)`, which is given each form of a program, or a `(driver)` that reads and prints.";
            return Err(Fault::new(FaultKind::BadForm, message).into());
        }
        let structures: Vec<_> = forms.iter().filter(is_structure).map(|form| self.heap.load(form)).collect();
        let supplies = self.supplies(like, &structures, !has_run, console)?;
        for supply in Vec::from_iter(self.heap.elements(supplies)) {
            let name = self.heap.car(supply).as_symbol().expect("a supply has a name");
            let alias = self.private_alias(name, aliases);
            self.supply(alias, self.heap.cdr(supply));
        }

        for form in forms.iter().filter(|form| !is_structure(form)) {
            let loaded = self.heap.load(form);
            let renamed = self.renamed(loaded, aliases);
            let outcome = self.evaluate(renamed, form.span, console, &mut NoObserver);
            outcome.map_err(|fault| Error::in_run(fault, self, form.span))?;
        }

        let context = self.top_context().for_operator();
        let [start, way_in] = ["%START", if has_run { "RUN" } else { "DRIVER" }].map(|name| {
            aliases.get(name).and_then(|&alias| self.global(&context, alias)).unwrap_or(Value::NIL)
        });
        let entry = self.value_of_call(start, &[way_in], console);
        let entry = entry.map_err(|fault| Error::in_run(fault, self, Default::default()))?;
        let name = self.heap.symbols.intern(Namespace::ENTRY);
        let alias = self.private_alias(name, aliases);
        self.supply(alias, entry);
        Ok(())
    }

    fn private_alias(&mut self, name: Symbol, aliases: &mut Aliases) -> Symbol {
        *aliases.entry(self.heap.symbols.name(name).to_owned()).or_insert_with(|| {
            let alias = self.heap.symbols.new_alias(name, None, 0);
            self.top.private.insert(alias);
            self.heap.symbols.pin(alias)
        })
    }

    /// A form with its names replaced. Those that the compiler knows by their numbers, such as `else`, stay.
    fn renamed(&mut self, form: Value, aliases: &mut Aliases) -> Value {
        let mut names = Vec::new();
        self.heap.rewrite(form, |_, atom, _| {
            names.extend(atom.as_symbol().filter(|name| !name.is_well_known()));
            atom
        });
        let context = self.top_context();
        for name in names {
            let spelling = self.heap.symbols.name(name);
            let is_the_notebooks = !aliases.contains_key(spelling)
                && context.builtin(spelling).is_none()
                && Keyword::named(spelling).is_none()
                && self.top.resolve(&context, name).is_some();
            let alias = self.private_alias(name, aliases);
            if is_the_notebooks {
                let synonym = self.heap.record(Sort::Synonym, [Value::symbol(name)]);
                self.supply(alias, synonym);
            }
        }
        self.heap.rewrite(form, |heap, atom, _| {
            let alias = atom.as_symbol().and_then(|name| aliases.get(heap.symbols.name(name)));
            alias.map_or(atom, |&alias| Value::symbol(alias))
        })
    }

    /// What `supplies.scm` gives an interpreter: a list of pairs, each a name and its value.
    fn supplies(
        &mut self,
        like: Dialect,
        structures: &[Value],
        has_driver: bool,
        console: &mut Console,
    ) -> Result<Value, Fault> {
        let (mut primitives, mut lazy, mut absent) = (Vec::new(), Vec::new(), Vec::new());
        let keywords = Keyword::all().flat_map(|keyword| keyword.0.names.split(' '));
        for spelling in built_in_names(like).chain(keywords) {
            let name = Value::symbol(self.heap.symbols.intern(spelling));
            // Where a dialect's own version needs the machine, as MacLISP's CDR does, the common one serves.
            let serves = |it: &&Builtin| it.libraries.intersects(like.libraries) && is_first_order(it);
            let Some(builtin) = Builtin::named(spelling).filter(serves).last() else {
                absent.push(name);
                continue;
            };
            let value = if let Body::Constant(make) = builtin.body {
                make(&mut self.heap.symbols)
            } else {
                builtin.value
            };
            primitives.push(self.heap.cons(name, value));
            let is_if = builtin.libraries == Libraries::IF_FUNCTION;
            lazy.extend(
                (builtin.is_lazy && (is_if || matches!(builtin.body, Body::Rust(_)))).then_some(value),
            );
        }
        // A primitive takes its ways from the code that calls it. The arguments come wrapped, lest they be copied.
        let caller = "(lambda (primitive arguments) (apply primitive (arguments)))";
        let caller = self.compile_library_lambda(caller, None, like.for_primitives());
        let [sugar, supplies] = [include_str!("sugar.scm"), include_str!("supplies.scm")];
        let program = format!(
            "(lambda (choices call primitives lazy absent structures has-driver) {sugar} {supplies}\n)"
        );
        let program = self.compile_library_lambda(&program, None, like.for_supplies());
        let [primitives, lazy, absent, structures] =
            [&primitives, &lazy, &absent, structures].map(|list| self.heap.list(list));
        let choices = choices_of(like, &mut self.heap);
        let arguments = [choices, caller, primitives, lazy, absent, structures, Value::truth(has_driver)];
        self.value_of_call(program, &arguments, console)
    }
}

/// Whether a primitive needs nothing of the evaluator. One that calls a procedure could not call an interpreter's.
fn is_first_order(builtin: &Builtin) -> bool {
    match builtin.body {
        Body::Control(control) => control == Control::Diagram,
        Body::Rules(_) => false,
        _ => !builtin.runs_an_argument(),
    }
}
