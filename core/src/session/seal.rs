//! Reads a graded cell, to find which of its names are its own and which its expected values depend on.
//!
//! Only the teacher's text is read. The [`Seal`] then holds against whatever the student has written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::waiting::{defined_names, is_check, parts, special};
use crate::dialect::{Dialect, Keyword, Scope, Special};
use crate::library::Builtin;
use crate::machine::Machine;
use crate::syntax::{Datum, Span};
use crate::toplevel::Seal;

const COMPARISONS: [&str; 11] = ["EQUAL?", "EQUAL", "EQV?", "EQ?", "EQ", "NOT", "=", "<", ">", "<=", ">="];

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

/// Every part of a cell, with its top-level form.
fn all_parts(forms: &[Datum]) -> impl Iterator<Item = (&Datum, &Datum)> {
    forms.iter().flat_map(|form| parts(form, true).map(move |part| (form, part)))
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

/// The name of a named `LET`.
fn label(form: &Datum) -> Option<&str> {
    form.elements().get(1)?.as_symbol().filter(|_| special(form) == Some(Special::Let))
}

/// The names of the parameters and local variables anywhere in a top-level form.
fn locals(form: &Datum) -> Names<'_> {
    let mut names = Names::default();
    for part in parts(form, false) {
        let list = part.elements().get(1).map_or(&[][..], Datum::elements);
        names.extend(label(part));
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
    code: Vec<&'d Datum>,
}

impl Reach<'_> {
    fn has(&self, form: &Datum, name: &str) -> bool {
        self.top_level.contains(name) || self.local.contains(&(form.span, name))
    }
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
    // A call of one of the cell's procedures gives values to its parameters.
    let headings = forms.iter().filter(|form| special(form) == Some(Special::Define));
    let headings: FxHashMap<_, _> =
        headings.filter_map(|form| Some((form.elements().get(1)?.head()?, form))).collect();
    for (form, call) in all_parts(forms) {
        let Some(callee) = call.head().and_then(|name| headings.get(name)) else { continue };
        for (parameter, operand) in callee.elements()[1].elements().iter().zip(call.elements()).skip(1) {
            let key = (Some(callee.span), parameter.as_symbol().unwrap_or_default());
            sources.entry(key).or_default().push((form, operand));
        }
    }
    let mut reach = Reach::default();
    while let Some((form, code)) = waiting.pop() {
        reach.code.push(code);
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

/// What a cell's checks test and expect, and what stands around them.
struct Roles<'d> {
    tested: Reach<'d>,
    expected: Reach<'d>,
    /// The operators of the lists that hold checks.
    around_checks: Names<'d>,
    /// The code in which built-in names are to keep their meanings.
    references: Vec<Span>,
}

fn roles<'d>(forms: &'d [Datum], macros: &Names<'d>, is_check: impl Fn(&Datum) -> bool + Copy) -> Roles<'d> {
    let helpers = forms.iter().filter(|form| parts(form, false).any(is_check));
    let mut helpers: Names = helpers.filter_map(Datum::defined_name).collect();
    helpers.extend(macros);
    let is_helper = |name: Option<&str>| name.is_some_and(|name| helpers.contains(name));
    let has_check = |part: &Datum| parts(part, false).any(|it| is_check(it) || is_helper(it.as_symbol()));
    let (mut tested, mut expected, mut around_checks) = (Vec::new(), Vec::new(), Names::default());
    let mut beside_checks = Vec::from_iter(forms.iter().map(|form| (form, form)));
    for (form, part) in all_parts(forms).filter(|(_, part)| has_check(part)) {
        let operands = part.elements().iter().skip(1).map(|operand| (form, operand));
        around_checks.extend(part.head());
        if is_check(part) {
            tested.extend(operands.clone().take(1));
            expected.extend(operands.skip(1));
        } else if special(part).is_some() || part.head().is_none() {
            beside_checks.extend(part.elements().iter().map(|it| (form, it)));
        } else if !is_helper(part.head()) {
            // These are the cases that a call such as `FOR-EACH` takes its checks through.
            expected.extend(operands.filter(|(_, operand)| !has_check(operand)));
        }
    }
    let (tested, expected) = (reach(forms, tested), reach(forms, expected));

    // A loop's test or a step of setting up serves expected values too, if it uses their variables and no others'.
    let made: Names =
        all_parts(forms).flat_map(|(_, part)| givings(part)).filter_map(|(it, _)| it.as_symbol()).collect();
    let serves_expected = |&(form, code): &(&Datum, &Datum)| {
        let variables = || names_in(code).filter(|name| made.contains(name));
        variables().any(|name| expected.has(form, name))
            && variables().all(|name| expected.has(form, name) || !tested.has(form, name))
    };
    let code =
        beside_checks.into_iter().filter(serves_expected).map(|(_, code)| code).chain(expected.code.clone());
    let references = code.filter(|code| !has_check(code)).map(|code| code.span).collect();
    Roles { tested, expected, around_checks, references }
}

pub fn seal(forms: &[Datum], cell: Span, machine: &mut Machine) -> Seal {
    let Machine { heap, top, dialect, .. } = machine;
    let macros: Names = forms.iter().filter(|form| defines_macro(form)).flat_map(defined_names).collect();
    let is_macro_use = |part: &Datum| part.head().is_some_and(|head| macros.contains(head));
    let Roles { tested, expected, around_checks, references } = roles(forms, &macros, checks_in(*dialect));
    let defined: Names = forms.iter().flat_map(defined_names).collect();
    let is_keyword = |name: &str| Keyword::named(name).is_some_and(|keyword| keyword.is_named_in(dialect));
    let is_built_in = |name: &str| is_keyword(name) || Builtin::find(name, dialect.libraries).is_some();

    // A comparison is the exercise only if it is somewhere tested on something other than an answer.
    let is_answer =
        |part: &Datum| part.head().is_some_and(|name| !is_built_in(name) && !defined.contains(name));
    let tested_parts = tested.code.iter().flat_map(|code| parts(code, false));
    let on_their_own: Names =
        tested_parts.filter(|it| !parts(it, false).any(is_answer)).filter_map(Datum::head).collect();
    let (symbols, mut seal) = (&mut heap.symbols, Seal { cell, references, ..Seal::default() });
    for spelling in all_parts(forms).filter_map(|(_, part)| part.as_symbol()) {
        if is_built_in(spelling) && !defined.contains(spelling) {
            let is_structure = around_checks.contains(spelling) || is_keyword(spelling);
            let is_everywhere = Keyword::named(spelling).is_some_and(Keyword::is_check)
                || is_structure && !tested.top_level.contains(spelling)
                || COMPARISONS.contains(&spelling) && !on_their_own.contains(spelling);
            let name = symbols.lasting(spelling);
            seal.built_ins.insert(name, (symbols.built_in(name), is_everywhere));
        }
    }

    let mut made = defined.clone();
    let mut procedures = macros.clone();
    for (form, part) in all_parts(forms) {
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
        procedures.extend(label(part));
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
            // Other locals keep their names, since dynamic scope or a macro's capture may be what is tested.
            let is_expected = expected.local.contains(&(form.span, spelling));
            let is_helper =
                procedures.contains(spelling) && !is_built_in(spelling) && dialect.scope == Scope::Lexical;
            if (is_expected || is_helper) && !name.is_well_known() {
                let alias = symbols.new_alias(name, Some(outer), u32::MAX);
                aliases.insert(name, symbols.keep(alias));
                seal.expected.extend(is_expected.then_some(alias));
            }
        }
        seal.renamings.insert(form.span, aliases);
    }
    seal
}
