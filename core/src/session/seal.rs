//! Reads a graded cell, to find which of its names are its own and which its expected values depend on.
//!
//! Only the teacher's text is read. The [`Seal`] then holds against whatever the student has written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::waiting::{defined_names, is_check, parts, special};
use crate::dialect::{Dialect, Keyword, Special};
use crate::library::Builtin;
use crate::machine::Machine;
use crate::syntax::{Datum, Span};
use crate::toplevel::Seal;

type Names<'d> = FxHashSet<&'d str>;

/// Tells the forms that make one check, which in `racket` include RackUnit's.
pub fn checks_in(dialect: Dialect) -> impl Fn(&Datum) -> bool + Copy {
    move |form| {
        let builtin = form.head().and_then(|name| Builtin::find(name, dialect.libraries));
        is_check(form) || builtin.is_some_and(Builtin::is_check)
    }
}

pub fn defines_macro(form: &Datum) -> bool {
    form.head().is_some_and(|head| head.contains("SYNTAX") || head.contains("MACRO"))
}

fn names_in(form: &Datum) -> impl Iterator<Item = &str> {
    let is_quotation = |part: &Datum| special(part) == Some(Special::Quote);
    form.parts(move |part| !is_quotation(part)).filter_map(Datum::as_symbol)
}

/// The variables that one list binds, defines or assigns, each with the code that gives it its value.
fn givings(form: &Datum) -> Vec<(&Datum, &Datum)> {
    let operands = form.elements().get(1..).unwrap_or_default();
    match (special(form), form.head()) {
        (Some(Special::Setq), _) => operands.chunks_exact(2).map(|pair| (&pair[0], &pair[1])).collect(),
        (Some(Special::Define), _) => Vec::from_iter(
            form.parts(|_| true).filter(|part| part.as_symbol().is_some()).nth(1).map(|it| (it, form)),
        ),
        (_, Some(head)) if head == "DO" || head == "LABELS" || head.starts_with("LET") => {
            let bindings =
                operands.iter().find(|list| list.as_list().is_some()).map_or(&[][..], Datum::elements);
            bindings.iter().filter_map(|it| it.elements().first().zip(it.elements().get(1))).collect()
        }
        _ => Vec::new(),
    }
}

/// The names of the parameters and local variables anywhere in a top-level form.
fn locals(form: &Datum) -> Names<'_> {
    let mut names = Names::default();
    for part in parts(form, false) {
        let list = part.elements().get(1).map_or(&[][..], Datum::elements);
        match special(part) {
            Some(Special::Lambda) => names.extend(list.iter().filter_map(Datum::as_symbol)),
            Some(Special::Define) => names.extend(list.iter().skip(1).filter_map(Datum::as_symbol)),
            Some(Special::Setq) => {}
            _ => names.extend(givings(part).into_iter().flat_map(|(target, _)| names_in(target))),
        }
    }
    names
}

/// Where some operands of a cell's checks get their values from.
#[derive(Default)]
struct Reach<'d> {
    top_level: Names<'d>,
    /// A local name is known by the place of its top-level form.
    local: FxHashSet<(Span, &'d str)>,
    /// The code that gives those names their values.
    code: Vec<Span>,
}

/// Follows the names in some parts of a cell, each of which comes with its top-level form.
fn reach<'d>(forms: &'d [Datum], mut waiting: Vec<(&'d Datum, &'d Datum)>) -> Reach<'d> {
    let locals: FxHashMap<_, _> = forms.iter().map(|form| (form.span, locals(form))).collect();
    let scope = |form: &Datum, name| locals[&form.span].contains(name).then_some(form.span);
    let mut sources = FxHashMap::<_, Vec<_>>::default();
    for form in forms {
        let given = parts(form, false).flat_map(givings);
        let given = given.flat_map(|(target, code)| names_in(target).take(1).map(move |name| (name, code)));
        for (name, code) in given.chain(defined_names(form).into_iter().map(|name| (name, form))) {
            sources.entry((scope(form, name), name)).or_default().push((form, code));
        }
    }
    let mut reach = Reach::default();
    while let Some((form, code)) = waiting.pop() {
        reach.code.push(code.span);
        for name in names_in(code) {
            match scope(form, name) {
                Some(form) => reach.local.insert((form, name)),
                None => reach.top_level.insert(name),
            };
            waiting.extend(sources.remove(&(scope(form, name), name)).into_iter().flatten());
        }
    }
    reach
}

pub fn seal(forms: &[Datum], cell: Span, machine: &mut Machine) -> Seal {
    let Machine { heap, top, dialect, .. } = machine;
    let is_check = checks_in(*dialect);
    let macros: Names = forms.iter().filter(|form| defines_macro(form)).flat_map(defined_names).collect();
    let is_macro_use = |part: &Datum| part.head().is_some_and(|head| macros.contains(head));
    let has_check = |part: &Datum| parts(part, false).any(|it| is_check(it) || is_macro_use(it));
    let all = || forms.iter().flat_map(|form| parts(form, true).map(move |part| (form, part)));
    let (mut tested, mut expected, mut around_checks) = (Vec::new(), Vec::new(), Names::default());
    for (form, part) in all().filter(|(_, part)| has_check(part)) {
        let operands = part.elements().iter().skip(1).map(|operand| (form, operand));
        around_checks.extend(part.head());
        if is_check(part) {
            tested.extend(operands.clone().take(1));
            expected.extend(operands.skip(1));
        } else if special(part).is_none() && part.head().is_some() && !is_macro_use(part) {
            // These are the cases that a call such as `FOR-EACH` takes its checks through.
            expected.extend(operands.filter(|(_, operand)| !has_check(operand)));
        }
    }
    let (tested, expected) = (reach(forms, tested), reach(forms, expected));

    let defined: Names = forms.iter().flat_map(defined_names).collect();
    let is_keyword = |name: &str| Keyword::named(name).is_some_and(|keyword| keyword.is_named_in(dialect));
    let is_built_in = |name: &str| is_keyword(name) || Builtin::find(name, dialect.libraries).is_some();
    let symbols = &mut heap.symbols;
    let mut seal = Seal { cell, references: expected.code, ..Seal::default() };
    for spelling in all().filter_map(|(_, part)| part.as_symbol()) {
        if is_built_in(spelling) && !defined.contains(spelling) {
            let is_structure = around_checks.contains(spelling) || is_keyword(spelling);
            let is_everywhere = Keyword::named(spelling).is_some_and(Keyword::is_check)
                || is_structure && !tested.top_level.contains(spelling);
            let name = symbols.lasting(spelling);
            seal.built_ins.insert(name, (symbols.built_in(name), is_everywhere));
        }
    }

    let mut made = defined.clone();
    let mut procedures = macros.clone();
    for (form, part) in all() {
        let Some(head) = part.head() else { continue };
        let name = symbols.lasting(head);
        let is_teachers = seal.built_ins.get(&name).is_some_and(|it| it.1 || top.latest(name).is_none());
        seal.students_calls.extend((!is_teachers && !defined.contains(head)).then_some(part.span));
        seal.targets.extend(is_macro_use(part).then_some(part.span));
        if is_macro_use(part) && part.span == form.span {
            // The cell's own macro may define what it is given first.
            made.extend(names_in(part).nth(1));
            procedures.extend(names_in(part).nth(1));
        }
        for (target, code) in givings(part) {
            let is_procedure = parts(code, false).any(|it| special(it) == Some(Special::Lambda))
                || code.span == part.span && !part.elements()[1].elements().is_empty();
            procedures.extend(target.as_symbol().filter(|_| is_procedure));
            made.extend(target.as_symbol().filter(|_| special(part) == Some(Special::Setq)));
            seal.targets.insert(target.span);
        }
    }

    let mut aliases = FxHashMap::default();
    for &spelling in made.union(&expected.top_level) {
        let (name, is_expected) = (symbols.lasting(spelling), expected.top_level.contains(spelling));
        // A variable of the student's stays theirs if the cell only sets it and tests it, as it might a counter.
        let is_students = top.latest(name).is_some_and(|version| version.definition().is_none());
        let is_shared = is_students && !is_expected && !procedures.contains(spelling);
        if !is_shared && !name.is_well_known() && (made.contains(spelling) || !is_built_in(spelling)) {
            let alias = symbols.new_alias(name, Some(name), u32::MAX);
            aliases.insert(name, symbols.keep(alias));
            seal.own.insert(alias);
            seal.expected.extend(is_expected.then_some(alias));
        }
    }
    for form in forms {
        let mut aliases = aliases.clone();
        for spelling in locals(form) {
            let name = symbols.lasting(spelling);
            let outer = aliases.remove(&name).unwrap_or(name);
            if expected.local.contains(&(form.span, spelling)) && !name.is_well_known() {
                let alias = symbols.new_alias(name, Some(outer), u32::MAX);
                aliases.insert(name, symbols.keep(alias));
                seal.expected.insert(alias);
            }
        }
        seal.renamings.insert(form.span, aliases);
    }
    seal
}
