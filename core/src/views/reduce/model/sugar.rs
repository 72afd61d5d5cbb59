//! Spellings that the trace shows in plainer terms.

use super::table::datum;
use crate::syntax::{Datum, DatumKind, Span};

fn list(items: impl IntoIterator<Item = Datum>) -> Datum {
    datum(DatumKind::List(items.into_iter().collect()))
}

pub fn form(keyword: &str, operands: impl IntoIterator<Item = Datum>) -> Datum {
    list([Datum::symbol(keyword, Span::NOWHERE)].into_iter().chain(operands))
}

/// The name and the expression of a `DEFINE`, in either spelling.
pub fn definition(form: &Datum) -> Option<(String, Datum)> {
    match form.as_list()? {
        [keyword, target, body @ ..] if keyword.as_symbol() == Some("DEFINE") => named(target, body),
        _ => None,
    }
}

/// `(name expression)`, or `((name parameter ...) body)`.
pub fn binding(binding: &Datum) -> Option<(String, Datum)> {
    let (target, body) = binding.as_list()?.split_first()?;
    named(target, body)
}

fn named(target: &Datum, body: &[Datum]) -> Option<(String, Datum)> {
    let (head, parameters) = match (&target.kind, body) {
        (DatumKind::Symbol(name), [expression]) => return Some((name.clone(), expression.clone())),
        (DatumKind::List(items), [_, ..]) => (items.first()?, list(items[1..].to_vec())),
        (DatumKind::Dotted(items, rest), [_, ..]) if items.len() == 1 => (&items[0], (**rest).clone()),
        (DatumKind::Dotted(items, rest), [_, ..]) => {
            (&items[0], datum(DatumKind::Dotted(items[1..].to_vec(), rest.clone())))
        }
        _ => return None,
    };
    named(head, &[form("LAMBDA", [parameters].into_iter().chain(body.iter().cloned()))])
}

/// `WHEN`, `UNLESS`, `CASE` or `DO` as the form that it abbreviates, unless it is malformed.
pub fn expand(keyword: &str, operands: &[Datum]) -> Option<Datum> {
    match (keyword, operands) {
        ("WHEN", [test, body @ ..]) => Some(form("IF", [test.clone(), sequence(body.to_vec())])),
        ("UNLESS", [test, body @ ..]) => Some(form("IF", [test.clone(), list([]), sequence(body.to_vec())])),
        ("CASE", [key, clauses @ ..]) => {
            let clauses: Option<Vec<Datum>> = clauses.iter().map(|clause| case_clause(key, clause)).collect();
            Some(form("COND", clauses?))
        }
        ("DO", [variables, exit, body @ ..]) => do_loop(variables.as_list()?, exit.as_list()?, body),
        _ => None,
    }
}

fn sequence(mut body: Vec<Datum>) -> Datum {
    if body.len() > 1 { form("BEGIN", body) } else { body.pop().unwrap_or(list([])) }
}

/// The key is copied into each clause, which does no harm where there are no side effects.
fn case_clause(key: &Datum, clause: &Datum) -> Option<Datum> {
    let (choices, body) = clause.as_list()?.split_first()?;
    let test = choices.as_list().map(|_| form("MEMBER", [key.clone(), form("QUOTE", [choices.clone()])]));
    Some(list([test.unwrap_or(choices.clone()), sequence(body.to_vec())]))
}

fn do_loop(variables: &[Datum], exit: &[Datum], body: &[Datum]) -> Option<Datum> {
    const LOOP: &str = "DO-LOOP";
    let (mut bindings, mut steps) = (Vec::new(), Vec::new());
    for variable in variables {
        let (name, first, step) = match variable.as_list()? {
            [name, first] => (name, first, name),
            [name, first, step] => (name, first, step),
            _ => return None,
        };
        bindings.push(list([name.clone(), first.clone()]));
        steps.push(step.clone());
    }
    let (test, result) = exit.split_first()?;
    let again = sequence(body.iter().cloned().chain([form(LOOP, steps)]).collect());
    let choice = form("IF", [test.clone(), sequence(result.to_vec()), again]);
    Some(form("LET", [Datum::symbol(LOOP, Span::NOWHERE), list(bindings), choice]))
}
