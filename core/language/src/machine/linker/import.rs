//! `IMPORT`: the forms that run a library and make its names visible.
//!
//! A library shares the one top level, but not its names. Each name in its text is replaced by an alias, which is
//! either a top-level name of its own or stands for what the library has imported. So its procedures are
//! definitions like any others, and every dialect and view can use them.
//!
//! The value of a library's name is a list: its text, and the path of its file or false. Once it has run, its exports
//! and its imports follow. It is run again if its text changes, or if what it imports does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Origin, Sort, Symbol, Value};
use crate::library::{
    Intrinsic, built_in_names, chosen_clause, is_standard_library, library_name, racket, words,
};
use crate::machine::Machine;
use crate::syntax::{Datum, Span, swap_case};
use crate::toplevel::{Meaning, Version};

/// How deep libraries may import one another, and how deep an import set may be.
const MOST_NESTED: usize = 64;

/// Names as the importer has them, each with the top-level name that it stands for.
type Names = Vec<(Symbol, Symbol)>;

struct Plan<'p, 'h> {
    machine: &'p mut Machine,
    console: &'p mut Console<'h>,
    forms: Vec<(Value, Origin)>,
    /// The libraries whose imports are being followed.
    open: Vec<String>,
    /// The exports of those that the forms will run.
    planned: FxHashMap<String, Names>,
    /// Whether to look for changes in the files of libraries that are defined already.
    rereads: bool,
}

fn bad(message: impl Into<String>) -> Fault {
    Fault::new(FaultKind::BadForm, message)
}

impl Machine {
    /// The forms that import some sets of names into the top level, or else that evaluate an expression among them.
    /// With false for the sets, the expression sees what is built in, and the top level's other names.
    pub(in crate::machine) fn plan_import(
        &mut self,
        sets: Value,
        expression: Option<Value>,
        console: &mut Console,
    ) -> Result<Value, Fault> {
        let origin = Origin { span: self.users_place(), ..Origin::default() };
        let mut plan = Plan {
            machine: self,
            console,
            forms: Vec::new(),
            open: Vec::new(),
            planned: FxHashMap::default(),
            rereads: expression.is_none_or(|expression| expression == Value::FALSE),
        };
        let names = match expression {
            Some(expression) if sets == Value::FALSE => plan.all_but_built_in(expression),
            _ => plan.import_all(sets)?,
        };
        match expression {
            Some(expression) => {
                let form = plan.renamed(expression, &names, &mut FxHashMap::default());
                plan.forms.push((form, origin));
            }
            None => {
                plan.forget_dropped_exports();
                names.into_iter().for_each(|(name, target)| plan.define_synonym(name, target, origin));
            }
        }
        let forms = plan.forms;
        Ok(forms
            .into_iter()
            .rfold(Value::NIL, |rest, (form, origin)| self.heap.source_pair(form, rest, origin)))
    }
}

impl Plan<'_, '_> {
    fn list(&self, list: Value) -> Result<Vec<Value>, Fault> {
        words(&self.machine.heap, list)
            .ok_or_else(|| bad(format!("A list belongs here, but {} is not one.", self.machine.shown(list))))
    }

    fn name(&self, value: Value) -> Result<Symbol, Fault> {
        value
            .as_symbol()
            .ok_or_else(|| bad(format!("A name belongs here, but {} is not one.", self.machine.shown(value))))
    }

    fn spelling(&self, value: Value) -> String {
        value.as_symbol().map(|name| self.machine.heap.symbols.name(name).to_owned()).unwrap_or_default()
    }

    fn built_in(&mut self, name: &str) -> Symbol {
        let name = self.machine.heap.symbols.intern(name);
        self.machine.heap.symbols.built_in(name)
    }

    /// The names in an expression that are not built in, each standing for itself.
    fn all_but_built_in(&mut self, expression: Value) -> Names {
        let built_in: FxHashSet<_> = built_in_names(self.machine.dialect).collect();
        let mut names = Names::new();
        self.machine.heap.rewrite(expression, |heap, atom, _| {
            let own = atom.as_symbol().filter(|&name| !built_in.contains(heap.symbols.name(name)));
            names.extend(own.map(|name| (name, name)));
            atom
        });
        names
    }

    /// Built-in names that keep their spelling are left out, since they are visible everywhere.
    fn import_all(&mut self, sets: Value) -> Result<Names, Fault> {
        let mut names = Names::new();
        for set in self.list(sets)? {
            names.extend(self.import(set, 0)?);
        }
        names.retain(|&(name, target)| self.machine.heap.symbols.built_in(name) != target);
        Ok(names)
    }

    fn import(&mut self, set: Value, nesting: usize) -> Result<Names, Fault> {
        let parts = self.list(set)?;
        let (word, inner, operands) = match &parts[..] {
            [word, inner, operands @ ..] if inner.is_pair() && nesting < MOST_NESTED => {
                (*word, *inner, operands)
            }
            _ => return self.exports(set),
        };
        let mut names = self.import(inner, nesting + 1)?;
        let position = |plan: &Self, names: &Names, name: Value| {
            let missing = || {
                bad(format!("{} has no {} to import.", plan.machine.shown(inner), plan.machine.shown(name)))
            };
            names.iter().position(|&(own, _)| Value::symbol(own) == name).ok_or_else(missing)
        };
        match (&*self.spelling(word), operands) {
            ("ONLY", _) => {
                return operands.iter().map(|&name| Ok(names[position(self, &names, name)?])).collect();
            }
            ("EXCEPT", _) => {
                for &name in operands {
                    names.remove(position(self, &names, name)?);
                }
            }
            ("PREFIX", &[prefix]) => {
                let (prefix, symbols) = (swap_case(&self.spelling(prefix)), &mut self.machine.heap.symbols);
                for (name, _) in &mut names {
                    *name = symbols.intern(&swap_case(&(prefix.clone() + &swap_case(symbols.name(*name)))));
                }
            }
            ("RENAME", _) => {
                let before = names.clone();
                for &change in operands {
                    let [old, new] = self.list(change)?[..] else {
                        return Err(bad("A name is changed by (old new)."));
                    };
                    names[position(self, &before, old)?].0 = self.name(new)?;
                }
            }
            _ => {
                return Err(bad(
                    "An import set is the name of a library, or only, except, prefix or rename of a set.",
                ));
            }
        }
        Ok(names)
    }

    fn exports(&mut self, name: Value) -> Result<Names, Fault> {
        self.console.check_interrupt()?;
        let key = library_name(&self.machine.heap, name)?;
        if let Some(names) = self.planned.get(&key) {
            return Ok(names.clone());
        }
        if self.open.contains(&key) || self.open.len() > MOST_NESTED {
            let circle: Vec<_> = self
                .open
                .iter()
                .skip_while(|open| **open != key)
                .chain([&key])
                .map(|key| swap_case(key))
                .collect();
            return Err(bad(format!(
                "These libraries import one another in a circle: {}.",
                circle.join(", then ")
            )));
        }
        let library = match self.defined(&key) {
            None if is_standard_library(&key) => {
                let dialect = self.machine.dialect;
                let name_and_target = |name| (self.machine.heap.symbols.intern(name), self.built_in(name));
                return Ok(built_in_names(dialect).map(name_and_target).collect());
            }
            None if let Some(names) =
                key.trim_end_matches(')').strip_prefix("(RACKET ").and_then(racket::names_of_file) =>
            {
                let symbols = &mut self.machine.heap.symbols;
                let names: Vec<_> = names.iter().map(|name| symbols.intern(name)).collect();
                return Ok(names.into_iter().map(|name| (name, racket::meaning(symbols, name))).collect());
            }
            None => self.read_library(&key, None)?,
            Some(library) if self.rereads => self.read_library(&key, Some(library))?,
            Some(library) => library,
        };
        self.open.push(key.clone());
        let names = self.run(library)?;
        self.open.pop();
        self.planned.insert(key, names.clone());
        Ok(names)
    }

    fn defined(&self, key: &str) -> Option<Value> {
        let Machine { heap, top, .. } = &*self.machine;
        match top.resolve(&self.machine.top_context(), heap.symbols.find(key)?)?.meaning {
            Meaning::Value(library) if heap.split(library).is_some_and(|(_, rest)| rest.is_pair()) => {
                Some(library)
            }
            _ => None,
        }
    }

    /// The library `(a b)` may be in the file `a/b.sld`. One that is `known` stands, unless its file has changed.
    fn read_library(&mut self, key: &str, known: Option<Value>) -> Result<Value, Fault> {
        let (shown, machine) = (swap_case(key), &mut *self.machine);
        let file = format!("{}.sld", shown.trim_matches(['(', ')']).replace(' ', "/"));
        let missing = || {
            Fault::new(
                FaultKind::FileError,
                format!("There is no library {shown}: none is defined, and none is in a file {file}."),
            )
        };
        let path = match known {
            None => {
                machine
                    .read_program(&file, &[""], machine.users_place(), self.console)
                    .map_err(|_| missing())?
                    .0
            }
            Some(library) => match machine.heap.as_string(machine.heap.car(machine.heap.cdr(library))) {
                Some(path) if self.console.host.has_file(path.as_ref()) => path,
                _ => return Ok(library),
            },
        };
        let forms = machine.read_forms(&path, machine.dialect.notation, Span::NOWHERE, self.console, 0)?;
        let forms = machine.heap.load(&Datum::list(forms, Span::NOWHERE));
        let name_in =
            |form| machine.heap.elements(form).nth(1).and_then(|name| library_name(&machine.heap, name).ok());
        let text = machine
            .heap
            .elements(forms)
            .find(|&form| name_in(form).as_deref() == Some(key))
            .ok_or_else(missing)?;
        if let Some(library) =
            known.filter(|&library| machine.are_alike(machine.heap.car(library), text, false))
        {
            return Ok(library);
        }
        let path = machine.heap.string(&path);
        let (library, name) = (machine.heap.list(&[text, path]), machine.heap.symbols.lasting(key));
        machine.define(name, Meaning::Value(library));
        Ok(library)
    }

    /// The exports and the imports of a library's last run, if it has run.
    fn last_run(&self, library: Value) -> Option<[Names; 2]> {
        let heap = &self.machine.heap;
        let entry =
            |entry| heap.split(entry).and_then(|(name, target)| name.as_symbol().zip(target.as_symbol()));
        let table = |at| Some(heap.elements(heap.elements(library).nth(at)?).filter_map(entry).collect());
        Some([table(2)?, table(3)?])
    }

    /// Adds the forms of a library's body, and then one that records the run, unless its last run still holds.
    fn run(&mut self, library: Value) -> Result<Names, Fault> {
        let (mut imports, mut exports, mut bodies) = (Names::new(), Vec::new(), Vec::new());
        let mut waiting: Vec<_> =
            self.list(self.machine.heap.car(library))?.into_iter().skip(2).rev().collect();
        while let Some(declaration) = waiting.pop() {
            self.console.check_interrupt()?;
            let (word, rest) = self.machine.heap.split(declaration).unwrap_or((declaration, Value::NIL));
            match &*self.spelling(word) {
                "IMPORT" => imports.extend(self.import_all(rest)?),
                "EXPORT" => exports.extend(self.list(rest)?),
                "BEGIN" => bodies.push(self.list(rest).map(|_| rest)?),
                "DECLARATIONS" => waiting.extend(self.list(rest)?.into_iter().rev()),
                "COND-EXPAND" => {
                    let (top, context) = (&self.machine.top, self.machine.top_context());
                    let chosen = chosen_clause(&self.machine.heap, rest, &|name| {
                        top.resolve(&context, name).is_some()
                    })?;
                    waiting.extend(self.list(chosen)?.into_iter().rev());
                }
                _ => {
                    return Err(bad(format!(
                        "A library has export, import, begin, include and cond-expand, but here is {}.",
                        self.machine.shown(declaration)
                    )));
                }
            }
        }
        if let Some([exports, _]) = self.last_run(library).filter(|[_, former]| *former == imports) {
            return Ok(exports);
        }
        let mut aliases = FxHashMap::default();
        for body in bodies {
            let mut rest = self.renamed(body, &imports, &mut aliases);
            while let Some((form, others)) = self.machine.heap.split(rest) {
                self.forms.push((form, self.machine.heap.origin(rest)));
                rest = others;
            }
        }
        let names = exports
            .into_iter()
            .map(|export| self.export(export, &imports, &mut aliases))
            .collect::<Result<Names, _>>()?;
        self.record_run(library, [&names, &imports]);
        Ok(names)
    }

    fn export(
        &mut self,
        export: Value,
        imports: &Names,
        aliases: &mut FxHashMap<Symbol, Symbol>,
    ) -> Result<(Symbol, Symbol), Fault> {
        let (own, outer) = match words(&self.machine.heap, export).as_deref() {
            Some(&[word, own, outer]) if self.spelling(word) == "RENAME" => (own, outer),
            _ => (export, export),
        };
        let alias = self.renamed(Value::symbol(self.name(own)?), imports, aliases);
        Ok((self.name(outer)?, self.name(alias)?))
    }

    /// The tables go in a record, where the compiler does not take their aliases away.
    fn record_run(&mut self, library: Value, tables: [&Names; 2]) {
        let heap = &mut self.machine.heap;
        let tables = tables.map(|names| {
            names.iter().rfold(Value::NIL, |rest, &(name, target)| {
                let entry = heap.cons(Value::symbol(name), Value::symbol(target));
                heap.cons(entry, rest)
            })
        });
        let tables = heap.list(&tables);
        let note = heap.record(Sort::Values, [heap.cdr(library), tables]);
        let form = heap.list(&[Intrinsic::RecordExports.builtin().value, note]);
        self.forms.push((form, Origin::default()));
    }

    fn renamed(&mut self, text: Value, imports: &Names, aliases: &mut FxHashMap<Symbol, Symbol>) -> Value {
        let imports: FxHashMap<_, _> = imports.iter().copied().collect();
        self.machine.heap.rewrite(text, |heap, atom, _| {
            let Some(name) = atom.as_symbol() else { return atom };
            Value::symbol(
                *aliases
                    .entry(name)
                    .or_insert_with(|| heap.symbols.new_alias(name, imports.get(&name).copied(), 0)),
            )
        })
    }

    /// Forgets the names that were imported from these libraries, and that they no longer export.
    fn forget_dropped_exports(&mut self) {
        let Machine { heap, top, .. } = &*self.machine;
        let dropped = |version: &Version| {
            let Meaning::Value(synonym) = version.meaning else { return None };
            let mut source =
                heap.fields(synonym).skip(1).filter(|_| heap.sort(synonym) == Some(Sort::Synonym));
            let (library, export) = (source.next()?.as_symbol()?, source.next()?.as_symbol()?);
            let exports = self.planned.get(heap.symbols.name(library))?;
            exports.iter().all(|&(name, _)| name != export).then_some(version.name)
        };
        for name in Vec::from_iter(top.newest(&self.machine.top_context()).filter_map(dropped)) {
            self.machine.forget(name);
        }
    }

    /// The synonym also holds the library that exports the target, and the name that it has there.
    fn define_synonym(&mut self, name: Symbol, target: Symbol, origin: Origin) {
        let define = Value::symbol(self.built_in("DEFINE"));
        let heap = &mut self.machine.heap;
        let source = self.planned.iter().filter_map(|(library, exports)| {
            Some([heap.symbols.find(library)?, exports.iter().find(|export| export.1 == target)?.0])
        });
        let fields = [target].into_iter().chain(source.min().into_iter().flatten()).map(Value::symbol);
        let synonym = heap.record(Sort::Synonym, fields);
        self.forms.push((heap.list(&[define, Value::symbol(name), synonym]), origin));
    }
}
