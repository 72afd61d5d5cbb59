//! Where a piece of an interpreted program was written.
//!
//! An interpreter is handed bare data. A pair that the reader made knows only the place of its car, so the rest is found
//! by reading its source again.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::dialect::{Keyword, Special};
use crate::heap::Value;
use crate::machine::Machine;
use crate::syntax::{Datum, Notation, Reader, Source, Span};

/// The most parts of an expression that are searched for an atom.
const MOST_SEARCHED: usize = 200;

/// The forms of each source that has been asked about, by its offset.
#[derive(Default)]
pub struct Places(FxHashMap<u32, Vec<Datum>>);

/// The form that a procedure was made from.
pub struct WrittenProcedure<'w> {
    pub span: Span,
    pub name: Option<&'w str>,
    pub parameters: Datum,
    pub body: &'w [Datum],
    pub is_quoted: bool,
}

pub fn special(form: &Datum) -> Option<Special> {
    Special::named(form.elements().first()?.as_symbol()?)
}

pub fn is_lambda(form: &Datum) -> bool {
    matches!(special(form), Some(Special::Lambda | Special::Flambda))
}

fn is_quoted(path: &[&Datum]) -> bool {
    path.iter().any(|outer| matches!(special(outer), Some(Special::Quote | Special::Quasiquote)))
}

fn read(source: &Source, notation: Notation) -> Option<Vec<Datum>> {
    let mut reader = Reader::new(&source.text, source.offset, notation);
    std::iter::from_fn(|| reader.next_form().transpose()).collect::<Result<_, _>>().ok()
}

impl Places {
    /// What is written at a place, and then each list that it is in.
    pub fn around(&mut self, machine: &Machine, place: Span) -> Vec<&Datum> {
        let Some(source) = machine.sources.find(place).filter(|_| !place.is_nowhere()) else { return vec![] };
        let notations = [machine.dialect.notation, Notation::Modern, Notation::Scheme];
        let forms = || notations.into_iter().find_map(|notation| read(source, notation)).unwrap_or_default();
        let (mut parts, mut path) = (&self.0.entry(source.offset).or_insert_with(forms)[..], Vec::new());
        while let Some(part) = parts.iter().find(|part| part.span.encloses(place)) {
            path.push(part);
            if part.span == place {
                path.reverse();
                return path;
            }
            parts = part.elements();
        }
        Vec::new()
    }

    /// The list that was written with this pair first, and each list that it is in.
    fn around_list(&mut self, machine: &Machine, pair: Value) -> Option<Vec<&Datum>> {
        let mut path = self.around(machine, machine.heap.origin(pair).span);
        std::ptr::eq(&path.get(1)?.elements()[0], path[0]).then(|| path.split_off(1))
    }

    /// The place of an expression. An atom is looked for `within` another, if possible `after` a position.
    /// With no position to go by, it must be there only once.
    pub fn place(
        &mut self,
        machine: &Machine,
        expression: Value,
        within: Span,
        after: Option<u32>,
    ) -> Option<Span> {
        if expression.is_pair() {
            return Some(self.around_list(machine, expression)?[0].span);
        }
        let atom = machine.heap.unload(expression, 0, &mut 10)?;
        let mut waiting: VecDeque<_> = self.around(machine, within).into_iter().take(1).collect();
        let mut found = Vec::new();
        for _ in 0..MOST_SEARCHED {
            let Some(part) = waiting.pop_front() else { break };
            found.extend((part.kind == atom.kind).then_some(part.span));
            waiting.extend(part.elements().iter().take(MOST_SEARCHED));
        }
        let next = found.iter().find(|span| after.is_some_and(|after| span.start >= after));
        next.or(found.first().filter(|_| after.is_some() || found.len() == 1)).copied()
    }

    /// Whether what is at a place starts a call.
    pub fn is_operator(&mut self, machine: &Machine, place: Span) -> bool {
        let path = self.around(machine, place);
        path.get(1).is_some_and(|call| call.elements()[0].span == place)
            && path.get(2).is_none_or(|outer| special(outer) != Some(Special::Cond))
    }

    /// The place of a pair that was written as an expression, and not as data.
    pub fn place_of_code(&mut self, machine: &Machine, pair: Value) -> Option<Span> {
        self.around_list(machine, pair).filter(|path| !is_quoted(path)).map(|path| path[0].span)
    }

    /// Whether a procedure's body is one expression, and not a list of them, if that can be told from its place.
    pub fn is_expression(&mut self, machine: &Machine, body: Value) -> Option<bool> {
        let is_written = !self.around(machine, machine.heap.origin(body).span).is_empty();
        is_written.then(|| self.around_list(machine, body).is_some())
    }

    /// The LAMBDA expression or the definition that these parameters, or else this body, are part of.
    pub fn procedure(
        &mut self,
        machine: &Machine,
        parameters: Value,
        body: Value,
    ) -> Option<WrittenProcedure<'_>> {
        let is_placed = |pair| !machine.heap.origin(pair).span.is_nowhere();
        let (part, outward) = match is_placed(parameters) {
            true => (parameters, 2),
            false => (body, 1 + usize::from(self.is_expression(machine, body)?)),
        };
        let path = self.around(machine, machine.heap.origin(part).span);
        let (form, outer) = (*path.get(outward)?, path.get(outward + 1));
        let is_definition = |form: &Datum| {
            let keyword = form.elements().first().and_then(Datum::as_symbol).and_then(Keyword::named);
            keyword.is_some_and(Keyword::is_definition)
        };
        let is_label = path.get(outward + 2).is_some_and(|outer| special(outer) == Some(Special::Labels));
        let (name, parameters, body) = match form.elements() {
            [_, parameters, body @ ..] if is_lambda(form) => {
                let named = outer.filter(|outer| is_label || is_definition(outer));
                let name = named.and_then(|outer| outer.elements().iter().nth_back(1)?.as_symbol());
                (name, parameters.clone(), body)
            }
            [_, heading, body @ ..] if is_definition(form) => headed(heading, body)?,
            [_, name, bindings, body @ ..]
                if special(form) == Some(Special::Let) && name.as_symbol().is_some() =>
            {
                let names =
                    bindings.elements().iter().filter_map(|binding| binding.elements().first().cloned());
                (name.as_symbol(), Datum::list(names.collect(), bindings.span), body)
            }
            [heading, body @ ..] if is_label => headed(heading, body)?,
            _ => return None,
        };
        Some(WrittenProcedure { span: form.span, name, parameters, body, is_quoted: is_quoted(&path) })
    }

    /// The innermost clause of a conditional that holds a place, or else that place.
    pub fn clause(&mut self, machine: &Machine, place: Span) -> Span {
        let has_clauses = |form: &Datum| {
            let head = form.elements().first().and_then(Datum::as_symbol);
            matches!(head, Some("COND" | "CASE" | "MATCH" | "CASES" | "TYPE-CASE"))
        };
        let path = self.around(machine, place);
        path.windows(2).find(|two| has_clauses(two[1])).map_or(place, |two| two[0].span)
    }
}

/// The name and the parameters in `(name parameter ...)`, with the body that follows.
fn headed<'w>(heading: &'w Datum, body: &'w [Datum]) -> Option<(Option<&'w str>, Datum, &'w [Datum])> {
    use crate::syntax::DatumKind::Dotted;
    let (name, required) = heading.elements().split_first()?;
    let parameters = match &heading.kind {
        Dotted(_, rest) if required.is_empty() => (**rest).clone(),
        Dotted(_, rest) => Datum::new(Dotted(required.to_vec(), rest.clone()), heading.span),
        _ => Datum::list(required.to_vec(), Span { end: heading.span.start + 2, ..heading.span }),
    };
    Some((name.as_symbol(), parameters, body))
}
