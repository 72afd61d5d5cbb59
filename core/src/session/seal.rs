//! Reads a graded cell, to find which of its names are its own and which code serves only its expected values.
//!
//! Nothing is sealed that the text shows to have any other use, since an honest answer might depend on that use.

use rustc_hash::FxHashSet;

use super::waiting::{defined_names, is_check, parts, special};
use crate::dialect::{Dialect, Keyword, Special};
use crate::library::{Body, Builtin};
use crate::machine::Machine;
use crate::syntax::{Datum, Span};
use crate::toplevel::{Meaning, Seal};

/// RackUnit's checks whose operands after the first are expected values.
const RACKUNIT: [&str; 4] = ["CHECK-EQUAL?", "CHECK-EQV?", "CHECK-EQ?", "CHECK-="];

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

/// Each place where a name is written in some code, quoted or not.
fn mentions(code: &Datum) -> impl Iterator<Item = (&str, Span)> {
    parts(code, true).filter_map(|part| Some((part.as_symbol()?, part.span)))
}

fn places<'d>(code: impl IntoIterator<Item = &'d Datum>) -> FxHashSet<Span> {
    code.into_iter().flat_map(mentions).map(|(_, place)| place).collect()
}

/// The variables that one list binds, defines or assigns, each with the code that gives it its value.
fn givings(form: &Datum) -> Vec<(&Datum, &Datum)> {
    let operands = form.elements().get(1..).unwrap_or_default();
    match (special(form), form.head()) {
        (Some(Special::Setq), _) => operands.chunks_exact(2).map(|pair| (&pair[0], &pair[1])).collect(),
        (Some(Special::Define | Special::Defun | Special::Defmacro), _) => Vec::from_iter(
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

/// The variables that one list binds.
fn locals(form: &Datum) -> Vec<&Datum> {
    let list = form.elements().get(1).map_or(&[][..], Datum::elements);
    match special(form) {
        Some(Special::Lambda) => list.iter().collect(),
        Some(Special::Defun) => {
            form.elements().iter().find_map(Datum::as_list).into_iter().flatten().collect()
        }
        Some(Special::Define | Special::Defmacro) => list.iter().skip(1).collect(),
        Some(Special::Setq) => Vec::new(),
        _ => givings(form).into_iter().map(|(target, _)| target).chain(label(form)).collect(),
    }
}

/// The name of a named `LET`.
fn label(form: &Datum) -> Option<&Datum> {
    form.elements().get(1).filter(|it| it.as_symbol().is_some() && special(form) == Some(Special::Let))
}

/// A check's expected values. One that starts with a constant has been written the other way round, and has none.
fn expected_values(form: &Datum) -> &[Datum] {
    let is_comparing = is_check(form) || form.head().is_some_and(|head| RACKUNIT.contains(&head));
    let is_constant = |it: &Datum| special(it) == Some(Special::Quote) || mentions(it).next().is_none();
    match form.elements() {
        [_, tested, expected @ ..] if is_comparing && !is_constant(tested) => expected,
        _ => &[],
    }
}

/// The text of a graded cell.
struct Cell<'d> {
    forms: &'d [Datum],
    /// Every list of code.
    lists: Vec<&'d Datum>,
    /// The lists that are checks or hold them, and those that use the cell's own procedures and macros that do.
    around_checks: Vec<&'d Datum>,
    /// The names of those procedures and macros.
    helpers: Names<'d>,
    /// The first operand of each check.
    tested: Vec<&'d Datum>,
    defined: Names<'d>,
    givings: Vec<(&'d Datum, &'d Datum)>,
    locals: Vec<&'d Datum>,
}

impl<'d> Cell<'d> {
    fn new(forms: &'d [Datum], is_check: impl Fn(&Datum) -> bool + Copy) -> Self {
        let all = forms.iter().flat_map(|form| parts(form, false));
        let lists = Vec::from_iter(all.filter(|part| part.as_list().is_some()));
        let helpers = forms.iter().filter(|form| parts(form, true).any(is_check));
        let helpers: Names = helpers.filter_map(Datum::defined_name).collect();
        let checks = |it: &Datum| is_check(it) || it.as_symbol().is_some_and(|name| helpers.contains(name));
        Cell {
            forms,
            around_checks: lists.iter().copied().filter(|list| parts(list, false).any(checks)).collect(),
            tested: lists.iter().filter(|it| is_check(it)).filter_map(|it| it.elements().get(1)).collect(),
            defined: forms.iter().flat_map(defined_names).collect(),
            givings: lists.iter().flat_map(|list| givings(list)).collect(),
            locals: lists.iter().flat_map(|list| locals(list)).collect(),
            helpers,
            lists,
        }
    }

    fn is_local(&self, target: &Datum) -> bool {
        self.locals.iter().any(|local| local.span == target.span)
    }

    /// The names that are written anywhere but at these places.
    fn used_outside(&self, places: &FxHashSet<Span>) -> Names<'d> {
        let all = self.forms.iter().flat_map(mentions);
        all.filter(|(_, place)| !places.contains(place)).map(|(name, _)| name).collect()
    }

    /// The expected values, and the code that gives values to names that are used in those and nowhere else.
    fn references(&self) -> Vec<&'d Datum> {
        let mut found = Vec::from_iter(self.lists.iter().flat_map(|list| expected_values(list)));
        let (expected, mut waiting, mut reached) = (found.clone(), self.givings.clone(), Vec::new());
        waiting.retain(|(_, code)| !self.around_checks.iter().any(|list| list.span == code.span));
        // In `(check-expect a b)`, either of two local variables may be the one that holds the answer.
        if self.tested.iter().any(|it| it.as_symbol().is_some()) {
            waiting.retain(|(target, _)| !self.is_local(target));
        }
        while let Some(code) = found.pop() {
            let names: Names = mentions(code).map(|(name, _)| name).collect();
            for giving in waiting.extract_if(.., |it| it.0.as_symbol().is_some_and(|it| names.contains(it))) {
                found.push(giving.1);
                reached.push(giving);
            }
        }
        loop {
            let code = Vec::from_iter(reached.iter().map(|it| it.1).chain(expected.iter().copied()));
            let others = self.used_outside(&places(self.givings.iter().map(|it| it.0).chain(code.clone())));
            let before = reached.len();
            reached.retain(|it| it.0.as_symbol().is_some_and(|name| !others.contains(name)));
            if reached.len() == before {
                return code;
            }
        }
    }

    /// The built-in names that hold checks and have no other use, or that make the cell's definitions and are not tested.
    fn structure(&self, references: &[&'d Datum]) -> Names<'d> {
        let heads = self.around_checks.iter().filter_map(|list| list.elements().first());
        let heads = Vec::from_iter(heads.filter(|head| head.as_symbol().is_some()));
        let others = self.used_outside(&places(heads.iter().chain(references).copied()));
        let tested: Names = self.tested.iter().flat_map(|it| mentions(it)).map(|(name, _)| name).collect();
        let makes = |list: &&&Datum| {
            matches!(special(list), Some(Special::Define | Special::Setq | Special::Lambda | Special::Quote))
        };
        let makers = self.lists.iter().filter(makes).filter_map(|list| list.head());
        let holders = heads.iter().filter_map(|head| head.as_symbol()).filter(|name| !others.contains(name));
        holders.chain(makers.filter(|name| !tested.contains(name))).collect()
    }

    /// The lists that a `FOR-EACH` or a `MAP` of checks goes along.
    fn lists_of_cases(&self) -> impl Iterator<Item = &'d Datum> {
        let loops = self.around_checks.iter().filter(|it| matches!(it.head(), Some("FOR-EACH" | "MAP")));
        loops.flat_map(|it| it.elements().iter().skip(2))
    }

    /// The names that the cell uses only to judge: as a whole expected value, to drive a loop of checks, or as a procedure
    /// that works out an expected value or is handed an answer. None is ever written in a call of the student's code.
    fn judges(&self, references: &[&'d Datum], students_calls: &[&'d Datum]) -> Names<'d> {
        let handed = places(students_calls.iter().copied());
        let holds_answer = |code: &Datum| mentions(code).any(|(_, place)| handed.contains(&place));
        let checks = self.lists.iter().filter(|list| list.elements().get(1).is_some_and(holds_answer));
        // A copy would not do where it is identity that is checked.
        let checks = checks.filter(|check| !matches!(check.head(), Some("CHECK-EQ?" | "CHECK-EQV?")));
        let mut uses = Vec::from_iter(checks.flat_map(|check| expected_values(check)));
        uses.extend(self.lists_of_cases());
        let calls = references.iter().flat_map(|code| parts(code, false));
        let calls = calls.chain(self.lists.iter().copied().filter(|list| holds_answer(list)));
        uses.extend(calls.filter_map(|call| call.elements().first()).filter(|it| !self.is_local(it)));

        let counters = self.around_checks.iter().filter(|it| it.head() == Some("DO") || label(it).is_some());
        let mut loops: Names = counters.flat_map(|it| locals(it)).filter_map(Datum::as_symbol).collect();
        loops.extend(&self.helpers);
        let tested = places(self.tested.iter().copied());
        let all =
            self.forms.iter().flat_map(|form| parts(form, true)).filter(|it| !tested.contains(&it.span));
        uses.extend(all.filter(|it| it.as_symbol().is_some_and(|name| loops.contains(name))));

        uses.retain(|it| it.as_symbol().is_some());
        let targets = self.givings.iter().map(|it| it.0).chain(self.locals.iter().copied());
        let others = self.used_outside(&(&places(targets.chain(uses.iter().copied())) - &handed));
        uses.into_iter().filter_map(Datum::as_symbol).filter(|name| !others.contains(name)).collect()
    }
}

pub fn seal(forms: &[Datum], span: Span, machine: &mut Machine) -> Seal {
    let Machine { heap, top, dialect, .. } = machine;
    let cell = Cell::new(forms, checks_in(*dialect));
    let references = cell.references();
    let mut seal =
        Seal { cell: span, references: references.iter().map(|it| it.span).collect(), ..Seal::default() };

    let structure = cell.structure(&references);
    let is_keyword = |name: &str| Keyword::named(name).is_some_and(|keyword| keyword.is_named_in(dialect));
    let operators: Names =
        cell.lists.iter().filter_map(|list| list.head()).chain(cell.helpers.clone()).collect();
    for (spelling, _) in forms.iter().flat_map(mentions).filter(|(name, _)| !cell.defined.contains(name)) {
        let (name, builtin) = (heap.symbols.lasting(spelling), Builtin::find(spelling, dialect.libraries));
        // A student's variable may have the name of a procedure that the cell never calls, such as `COUNT`.
        let is_data = |meaning: &Meaning| matches!(*meaning, Meaning::Value(it) if !heap.is_procedure(it));
        let is_variable =
            !operators.contains(spelling) && top.latest(name).is_some_and(|it| is_data(&it.meaning));
        if is_keyword(spelling)
            || builtin.is_some_and(|it| !is_variable || matches!(it.body, Body::Constant(_)))
        {
            let is_everywhere =
                Keyword::named(spelling).is_some_and(Keyword::is_check) || structure.contains(spelling);
            seal.built_ins.insert(name, (heap.symbols.built_in(name), is_everywhere));
        }
    }

    let symbols = &mut heap.symbols;
    let macros: Names = forms.iter().filter(|form| defines_macro(form)).flat_map(defined_names).collect();
    let locals: Names = cell.locals.iter().filter_map(|it| it.as_symbol()).collect();
    let targets: Names = cell.givings.iter().filter_map(|it| it.0.as_symbol()).collect();
    let mut students_calls = Vec::new();
    for &list in &cell.lists {
        let Some(head) = list.head() else { continue };
        let name = symbols.lasting(head);
        let is_cells = [&cell.defined, &locals, &targets].iter().any(|names| names.contains(head))
            || seal.built_ins.get(&name).is_some_and(|it| it.1);
        students_calls.extend((!is_cells && top.latest(name).is_some()).then_some(list));
        seal.macro_uses.extend(macros.contains(head).then_some(list.span));
    }
    seal.students_calls = students_calls.iter().map(|call| call.span).collect();

    // An expected value may be the very state that is tested, if the student's code is called for its effect.
    let cases: Names = cell.lists_of_cases().filter_map(Datum::as_symbol).collect();
    let has_effects = forms.iter().any(|form| seal.students_calls.contains(&form.span));
    let assignments = cell.lists.iter().filter(|list| special(list) == Some(Special::Setq));
    let assigned: Names = assignments.flat_map(|it| givings(it)).filter_map(|it| it.0.as_symbol()).collect();
    for spelling in cell.judges(&references, &students_calls) {
        let name = symbols.lasting(spelling);
        let is_state = has_effects && !operators.contains(spelling) && !cases.contains(spelling);
        let is_made =
            cell.defined.contains(spelling) || assigned.contains(spelling) && top.latest(name).is_none();
        if locals.contains(spelling) {
            seal.own_locals.insert(name);
        } else if is_made && !is_state && !name.is_well_known() {
            let alias = symbols.new_alias(name, None, 0);
            seal.own.insert(name, symbols.keep(alias));
        }
    }
    seal
}
