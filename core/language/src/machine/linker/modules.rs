//! What the library's Racket asks of the machine, most of it for modules. `library/racket/module.scm` says how they work.

use std::path::{Component, Path, PathBuf};

use crate::console::Console;
use crate::dialect::Features;
use crate::fault::Fault;
use crate::heap::{Sort, Symbol, Value};
use crate::library::Builtin;
use crate::library::racket::Errand;
use crate::machine::Machine;
use crate::syntax::{Datum, Notation, Span};
use crate::toplevel::Meaning;

impl Machine {
    /// Whether a file is being run that is to print just what Racket would, with none of Lithp's notes.
    pub fn runs_as_racket(&self, console: &Console) -> bool {
        self.dialect.has(Features::RACKET_FORMS) && console.host.prints_every_value() && !console.is_column
    }

    pub(in crate::machine) fn run_errand(
        &mut self,
        errand: Errand,
        builtin: &Builtin,
        [first, last]: [Value; 2],
        console: &mut Console,
    ) -> Result<Value, Fault> {
        let (context, place) = (self.top_context(), || self.users_place());
        Ok(match errand {
            Errand::ReadModule => {
                let name = self
                    .heap
                    .as_string(first)
                    .ok_or_else(|| self.wrong_type(builtin, "a file's name", first))?;
                let asker = self.sources.find(place()).filter(|_| last == Value::TRUE);
                let folder = asker.and_then(|source| Path::new(&*source.origin).parent());
                let path = without_detours(&folder.unwrap_or(Path::new("")).join(name));
                let forms = self.read_forms(&path, Notation::Racket, Span::NOWHERE, console, 0)?;
                let (path, forms) =
                    (self.heap.string(&path), self.heap.load(&Datum::list(forms, Span::NOWHERE)));
                self.heap.cons(path, forms)
            }
            Errand::IsDefined => {
                let name = self.symbol_argument(builtin, first)?;
                Value::truth(self.top.resolve(&context, name).is_some())
            }
            Errand::Meaning => {
                let name = self.symbol_argument(builtin, first)?;
                Value::symbol(self.compiler().free_name(name, context))
            }
            Errand::Link => {
                let (name, target) =
                    (self.symbol_argument(builtin, first)?, self.symbol_argument(builtin, last)?);
                if !self.is_linked(name, target) {
                    let synonym = self.heap.record(Sort::Synonym, [Value::symbol(target)]);
                    self.define(name, Meaning::Value(synonym));
                    self.stamp_link(name, target);
                }
                Value::UNSPECIFIED
            }
            Errand::ThisLine => {
                Value::count(self.sources.find(place()).map_or(0, |source| source.line_number(place())))
            }
            Errand::StackDepth => Value::count(self.activations().count()),
            Errand::Tally => {
                let [passed, failed] = self.checks.counts().map(Value::count);
                self.heap.cons(passed, failed)
            }
        })
    }

    /// Whether a name stands for the target already, or would if the user had not defined it.
    fn is_linked(&mut self, name: Symbol, target: Symbol) -> bool {
        let context = self.top_context();
        let [meaning, wanted] = [name, target].map(|name| self.compiler().free_name(name, context));
        let symbols = &self.heap.symbols;
        let built_in = |name| context.builtin(symbols.name(name)).map(|builtin| builtin.value);
        meaning == wanted
            || symbols.is_hidden(target)
                && symbols.name(name) == symbols.name(target)
                && built_in(name) == built_in(wanted)
    }
}

/// A path without `.`, or a folder that `..` leaves again. A module is known by it.
fn without_detours(path: &Path) -> String {
    let mut direct = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if direct.file_name().is_some() => _ = direct.pop(),
            part => direct.push(part),
        }
    }
    direct.display().to_string()
}
