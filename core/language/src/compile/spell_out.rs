//! An expansion as plain data that means the same, for `MACROEXPAND`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compiler, Numbered};
use crate::heap::{Symbol, Value};
use crate::toplevel::Context;

const MOST_PARTS: usize = 500_000;

impl Compiler<'_> {
    /// An expansion with plain names for its aliases. A variable is numbered, as in `tmp.1`, if the plain names would
    /// let it capture another, or replace a definition.
    pub fn spelled_out(&mut self, form: Value, context: Context) -> Value {
        if self.heap.without_aliases(form) == form {
            return form;
        }
        let text = Numbered::of(self.heap, form, MOST_PARTS);
        let found =
            self.survey(&text, Context { dialect: context.dialect.with_every_form(), ..context }, &|_, _| {
                false
            });
        let is_free = |part, name| {
            found.binders.get(&(part, name)) == Some(&None) && !found.defined.contains_key(&name)
        };
        let binders = found.binders.iter().filter(|&(&(part, _), &binder)| binder == Some(part));
        let mut bound = Vec::from_iter(
            binders.map(|(&occurrence, _)| occurrence).filter(|(_, name)| text.names.contains(name)),
        );
        bound.sort_unstable();

        let symbols = &mut self.heap.symbols;
        let mut bearers = FxHashMap::<Symbol, usize>::default();
        text.names.iter().for_each(|&name| *bearers.entry(symbols.written(name)).or_default() += 1);
        let free =
            found.binders.keys().filter(|&&(part, name)| is_free(part, name) && text.names.contains(&name));
        let aliases = free.map(|&(_, name)| name).filter(|&name| symbols.alias(name).is_some());
        let at_risk = FxHashSet::from_iter(aliases.map(|alias| symbols.written(alias)));
        let (mut numbered, mut last) = (FxHashMap::default(), FxHashMap::<Symbol, usize>::default());
        for (_, name) in bound {
            let (plain, is_defined) = (symbols.written(name), found.defined.contains_key(&name));
            let clashes = match name == plain {
                true => at_risk.contains(&plain) && !is_defined,
                false => bearers[&plain] > 1 || is_defined && self.top.latest(plain).is_some(),
            };
            while clashes && !numbered.contains_key(&name) {
                let number = last.entry(plain).and_modify(|number| *number += 1).or_insert(1);
                let spelling = symbols.intern(&format!("{}.{number}", symbols.name(plain)));
                numbered.extend((!bearers.contains_key(&spelling)).then_some((name, spelling)));
            }
        }
        if numbered.is_empty() {
            return self.heap.without_aliases(form);
        }
        let renamed = text.rewritten(self.heap, |_, part, atom| {
            let is_only_data = |name| found.is_data[part] && !found.binders.contains_key(&(part, name));
            let variable = atom.as_symbol().filter(|&name| !is_free(part, name) && !is_only_data(name));
            variable.and_then(|name| numbered.get(&name)).map_or(atom, |&name| Value::symbol(name))
        });
        self.heap.without_aliases(renamed)
    }
}
