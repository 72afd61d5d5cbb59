//! What a form is by the look of it, and the checks that stand above their definitions and so wait for the end of their cell.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::{Keyword, Special};
use crate::machine::Machine;
use crate::syntax::Datum;
use crate::toplevel::Stamp;

fn keyword(form: &Datum) -> Option<Keyword> {
    Keyword::named(form.head()?)
}

pub fn special(form: &Datum) -> Option<Special> {
    keyword(form).map(|keyword| keyword.0.special)
}

pub fn is_check(form: &Datum) -> bool {
    keyword(form).is_some_and(Keyword::is_check)
}

/// Whether a form is one of Racket's submodules that are run after the module around them.
pub fn is_run_last(form: &Datum) -> bool {
    let words: Vec<_> = form.elements().iter().take(2).map(Datum::as_symbol).collect();
    matches!(words[..], [Some("MODULE+" | "MODULE*"), _] | [Some("MODULE"), Some("MAIN" | "TEST")])
}

/// Whether Racket runs a form before the rest of its module.
pub fn is_run_first(form: &Datum) -> bool {
    matches!(form.head(), Some("REQUIRE" | "#%REQUIRE" | "MODULE")) && !is_run_last(form)
}

/// A form and everything in it, with or without what it quotes.
pub fn parts(form: &Datum, with_quoted: bool) -> impl Iterator<Item = &Datum> {
    form.parts(move |part| with_quoted || !keyword(part).is_some_and(Keyword::quotes))
}

/// The names that a top-level form defines, by the look of it.
pub fn defined_names(form: &Datum) -> Vec<&str> {
    let names = |part| parts(part, true).filter_map(Datum::as_symbol);
    match (form.head(), form.elements()) {
        (Some("DEFINE-RECORD-TYPE"), _) => names(form).skip(1).collect(),
        (Some("BEGIN" | "PROGN"), forms) => forms.iter().flat_map(defined_names).collect(),
        (Some("DEFINE-VALUES"), [_, targets, ..]) => names(targets).collect(),
        _ => Vec::from_iter(keyword(form).and(form.defined_name())),
    }
}

/// For each name that a cell defines, where its last definition starts.
pub struct Definitions(FxHashMap<String, u32>);

impl Definitions {
    pub fn among(forms: impl Iterator<Item = Datum>) -> Definitions {
        let mut places = FxHashMap::default();
        for form in forms {
            places.extend(defined_names(&form).into_iter().map(|name| (name.to_owned(), form.span.start)));
        }
        Definitions(places)
    }

    /// Whether a check needs a name that is defined further down, and so far has no definition, or only the one from
    /// this cell's last run. It may need the name through the procedures that it calls.
    pub fn are_awaited_by(&self, check: &Datum, machine: &Machine, cell: Option<&str>) -> bool {
        let (Machine { top, heap, .. }, context) = (machine, machine.top_context());
        let mut names: Vec<_> = parts(check, true).filter_map(Datum::as_symbol).collect();
        let mut seen = FxHashSet::default();
        while let Some(name) = names.pop() {
            let version = heap
                .symbols
                .find(name)
                .and_then(|name| top.resolve(&context.for_operator(), name).or(top.resolve(&context, name)));
            let is_to_come = self.0.get(name).is_some_and(|&start| start > check.span.start);
            if is_to_come
                && version.is_none_or(|version| {
                    top.ghosts.earlier_maker(version).is_some_and(|it| Some(it.cell) == cell.map(Stamp::of))
                })
            {
                return true;
            }
            let definition = version.and_then(|version| version.definition()).filter(|_| seen.insert(name));
            names.extend(
                definition.into_iter().flat_map(|it| it.mentions.iter()).map(|&name| heap.symbols.name(name)),
            );
        }
        false
    }
}
