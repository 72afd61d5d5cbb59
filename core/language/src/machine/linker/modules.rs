//! What the library asks of the machine, most of it for modules. `library/racket/module.scm` and
//! `library/scheme/libraries.scm` say how those work.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::console::Console;
use crate::dialect::{Features, Keyword};
use crate::fault::Fault;
use crate::heap::{Origin, Sort, Symbol, Value};
use crate::library::{Builtin, Errand, built_in_names};
use crate::machine::Machine;
use crate::syntax::{Datum, Notation, Span};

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
        let file =
            || self.heap.as_string(first).ok_or_else(|| self.wrong_type(builtin, "a file's name", first));
        let asker = || if last == Value::TRUE { place() } else { Span::NOWHERE };
        Ok(match errand {
            Errand::ReadModule => {
                let folder =
                    self.sources.find(asker()).and_then(|source| Path::new(&*source.origin).parent());
                let path = without_detours(&folder.unwrap_or(Path::new("")).join(file()?));
                self.path_and_forms(&path, Notation::Racket, console)?
            }
            Errand::ReadLibrary => match self.find_program(&file()?, &[""], asker(), console) {
                Some(path) => self.path_and_forms(&path, self.dialect.notation, console)?,
                None => Value::FALSE,
            },
            Errand::IsDefined => {
                let name = self.symbol_argument(builtin, first)?;
                Value::truth(self.top.resolve(&context, name).is_some())
            }
            Errand::Meaning => {
                let name = self.symbol_argument(builtin, first)?;
                Value::symbol(self.compiler().free_name(name, context))
            }
            Errand::Define => {
                let name = self.symbol_argument(builtin, first)?;
                self.supply(name, last);
                last
            }
            Errand::BuiltInNames => {
                let symbol = |name| Value::symbol(self.heap.symbols.intern(name));
                let names = Vec::from_iter(built_in_names(context.dialect).map(symbol));
                self.heap.list(&names)
            }
            Errand::Rename => self.with_own_names(first, last),
            Errand::Here => {
                self.heap.source_pair(first, Value::NIL, Origin { span: place(), is_disputed: false })
            }
            Errand::Link => {
                let (name, target) =
                    (self.symbol_argument(builtin, first)?, self.symbol_argument(builtin, last)?);
                if !self.is_linked(name, target) {
                    let synonym = self.heap.record(Sort::Synonym, [Value::symbol(target)]);
                    self.supply(name, synonym);
                    self.stamp_link(name, target);
                }
                self.top.note_made_again(name);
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

    fn path_and_forms(
        &mut self,
        path: &str,
        notation: Notation,
        console: &mut Console,
    ) -> Result<Value, Fault> {
        let forms = self.read_forms(path, notation, Span::NOWHERE, console, 0)?;
        let (path, forms) = (self.heap.string(path), self.heap.load(&Datum::list(forms, Span::NOWHERE)));
        Ok(self.heap.cons(path, forms))
    }

    /// A text with a new alias for each name, which stands for what `bindings` pairs the name with, if anything.
    /// With false for the bindings, each name that is not built in stands for itself.
    fn with_own_names(&mut self, text: Value, bindings: Value) -> Value {
        let pairs = self.heap.elements(bindings).filter_map(|binding| self.heap.split(binding));
        let (targets, context, mut aliases) =
            (FxHashMap::from_iter(pairs), self.top_context(), FxHashMap::default());
        let is_built_in =
            |name: &str| context.builtin(name).is_some() || Keyword::of(name, &context.dialect).is_some();
        self.heap.rewrite(text, |heap, atom, _| {
            let Some(name) = atom.as_symbol() else { return atom };
            let meaning = match bindings {
                Value::FALSE => (!is_built_in(heap.symbols.name(name))).then_some(name),
                _ => targets.get(&atom).and_then(|target| target.as_symbol()),
            };
            Value::symbol(*aliases.entry(name).or_insert_with(|| heap.symbols.new_alias(name, meaning, 0)))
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
