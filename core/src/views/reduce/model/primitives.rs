//! Calls of primitives.
//!
//! On plain data the library gives the answer. A pair that holds a procedure, a free name or an operand
//! not yet reduced is not plain data: it stands as the `CONS` or `LIST` that would make it.

use std::rc::Rc;

use super::rules::{Demand, Next, Reducer, Rule, rewrite};
use super::table::{Global, datum};
use super::term::{Kind, Node, Term};
use super::world::Viewpoint;
use super::{Obstacle, Order, Stop, parse, print, textbook};
use crate::syntax::{Datum, DatumKind, Span};

/// The tests that need to know only what kind of thing they are given.
const KIND_TESTS: &str = "ATOM ATOM? NULL NULL? NOT PAIR? CONSP NUMBERP NUMBER? INTEGER? SYMBOL? SYMBOLP STRING? \
                          PROCEDURE? STREAM-NULL? STREAM-PAIR? EMPTY-STREAM?";

/// The A's and D's of `CADR` and its kin.
fn selector(name: &str) -> Option<&str> {
    match name {
        "HEAD" | "FIRST" | "STREAM-CAR" | "STREAM-FIRST" => Some("A"),
        "SECOND" => Some("AD"),
        "THIRD" => Some("ADD"),
        "TAIL" | "REST" | "STREAM-CDR" | "STREAM-REST" => Some("D"),
        _ => name
            .strip_prefix('C')?
            .strip_suffix('R')
            .filter(|path| !path.is_empty() && path.trim_matches(['A', 'D']).is_empty()),
    }
}

impl Reducer<'_> {
    pub fn primitive(&mut self, call: &Term, name: &str, demand: Demand) -> Next {
        let operands = &call.parts[1..];
        let is_constructor = self.is_pair(call)?;
        let is_kind_test = KIND_TESTS.split_whitespace().any(|test| test == name);
        // An operand may be an endless list, of which the definition will ask for only a part.
        if self.order == Order::Normal
            && operands.iter().any(|operand| operand.datum().is_none())
            && let Some(unfolded) = self.unfold(call, name)
        {
            return unfolded;
        }
        let wanted = match self.order {
            Order::Normal if is_constructor && demand == Demand::Head => return Ok(None),
            Order::Normal if is_kind_test || selector(name).is_some() => Demand::Head,
            _ => Demand::Whole,
        };
        if let Some(step) = self.step_in(call, 1..call.parts.len(), wanted)? {
            return Ok(Some(step));
        }
        if let Some(arguments) =
            operands.iter().map(|operand| operand.datum().cloned()).collect::<Option<Vec<_>>>()
        {
            return self.apply_to_data(call, name, &arguments);
        }
        for operand in operands {
            if is_constructor || !self.is_value(operand)? {
                return Ok(None);
            }
        }
        match (operands, selector(name)) {
            ([pair], Some(path)) if self.is_pair(pair)? => rewrite(self.select(pair, path), Rule::Primitive),
            ([value], _) if is_kind_test => self.test_kind(call, name, value),
            ([procedure, spread @ .., list], _) if name == "APPLY" => {
                let elements = self.elements(list)?.ok_or_else(|| unfit(call))?;
                rewrite(
                    Node::list(Kind::Call, [std::slice::from_ref(procedure), spread, &elements].concat()),
                    Rule::Primitive,
                )
            }
            ([a, b], _) if compares_places(name) => match (a.datum(), b.datum()) {
                (None, None) => Err(Stop::refusal(&call.parts[0].word, Obstacle::Identity, Span::NOWHERE)),
                _ => rewrite(self.table.truth(false), Rule::Primitive),
            },
            _ => self.unfold(call, name).unwrap_or_else(|| Err(unfit(call))),
        }
    }

    fn apply_to_data(&mut self, call: &Term, name: &str, arguments: &[Datum]) -> Next {
        if let [a, b] = &call.parts[1..]
            && compares_places(name)
            && a.word == b.word
            && a.measure.depth > 1
        {
            return Err(Stop::refusal(&call.parts[0].word, Obstacle::Identity, Span::NOWHERE));
        }
        match self.table.world.apply(name, arguments)? {
            Some(value) => rewrite(self.table.constant(value), Rule::Primitive),
            None => self.unfold(call, name).unwrap_or_else(|| {
                Err(Stop::refusal(&print::brief(call), Obstacle::Unwritable, Span::NOWHERE))
            }),
        }
    }

    /// Enters the primitive's textbook definition, if it has one.
    fn unfold(&mut self, call: &Term, name: &str) -> Option<Next> {
        let lambda = textbook::lambda(name, call.parts.len() - 1)?;
        let body = parse::expression(&mut self.table, lambda, Viewpoint::LIBRARY)
            .and_then(|lambda| self.enter(&lambda, call));
        Some(body.and_then(|body| rewrite(body, Rule::Call(call.parts[0].word.clone()))))
    }

    /// No test tells one pair from another, so any pair can stand in for this one.
    fn test_kind(&mut self, call: &Term, name: &str, value: &Term) -> Next {
        if self.is_pair(value)? {
            return self.apply_to_data(call, name, &[datum(DatumKind::List(vec![datum(DatumKind::True)]))]);
        }
        rewrite(self.table.truth(matches!(name, "ATOM" | "ATOM?" | "PROCEDURE?")), Rule::Primitive)
    }

    fn primitive_name(&mut self, term: &Term) -> Result<Option<Rc<str>>, Stop> {
        let Kind::Named(index) = term.kind else { return Ok(None) };
        Ok(match self.table.entry(index)? {
            Global::Primitive(name) => Some(name),
            _ => None,
        })
    }

    fn is_call_of(&mut self, term: &Term, primitive: &str) -> Result<bool, Stop> {
        Ok(matches!(term.kind, Kind::Call)
            && self.primitive_name(&term.parts[0])?.as_deref() == Some(primitive))
    }

    /// Whether the term is a pair that stands as the form that would make it.
    fn is_pair(&mut self, term: &Term) -> Result<bool, Stop> {
        Ok(matches!(term.kind, Kind::Stream)
            || term.parts.len() == 3 && self.is_call_of(term, "CONS")?
            || term.parts.len() > 1 && self.is_call_of(term, "LIST")?)
    }

    /// Whether a term with no step left in it is a value, and not something held up by a free name.
    pub fn is_value(&mut self, term: &Term) -> Result<bool, Stop> {
        match term.kind {
            Kind::Constant(_) | Kind::Lambda { .. } => Ok(true),
            Kind::Named(index) => Ok(!matches!(self.table.entry(index)?, Global::Free)),
            _ => self.is_pair(term),
        }
    }

    /// Follows the last letter of the path, and leaves the others to another call.
    fn select(&mut self, pair: &Term, path: &str) -> Term {
        let (outer, last) = path.split_at(path.len() - 1);
        let (car, cdr) = self.split(pair);
        let part = if last == "A" { car } else { cdr };
        match outer {
            "" => part,
            _ => Node::list(Kind::Call, vec![self.table.primitive(&format!("C{outer}R")), part]),
        }
    }

    fn split(&mut self, pair: &Term) -> (Term, Term) {
        let fields = &pair.parts[usize::from(matches!(pair.kind, Kind::Call))..];
        let is_list = matches!(self.is_call_of(pair, "LIST"), Ok(true));
        (fields[0].clone(), if is_list { self.list_of(fields[1..].to_vec()) } else { fields[1].clone() })
    }

    pub fn list_of(&mut self, elements: Vec<Term>) -> Term {
        match elements.iter().map(|element| element.datum().cloned()).collect() {
            Some(data) => self.table.constant(datum(DatumKind::List(data))),
            None => Node::list(Kind::Call, [vec![self.table.primitive("LIST")], elements].concat()),
        }
    }

    fn elements(&mut self, list: &Term) -> Result<Option<Vec<Term>>, Stop> {
        let (mut elements, mut rest) = (Vec::new(), list.clone());
        while self.is_pair(&rest)? {
            let (car, cdr) = self.split(&rest);
            elements.push(car);
            rest = cdr;
        }
        let Some(DatumKind::List(data)) = rest.datum().map(|datum| &datum.kind) else { return Ok(None) };
        elements.extend(data.iter().map(|datum| self.table.constant(datum.clone())));
        Ok(Some(elements))
    }
}

fn compares_places(name: &str) -> bool {
    matches!(name, "EQ" | "EQ?" | "EQV?")
}

fn unfit(call: &Term) -> Stop {
    let operand = call.parts[1..].iter().find(|operand| operand.datum().is_none()).unwrap_or(call);
    let subject = format!("{}, given {},", call.parts[0].word, print::brief(operand));
    Stop::refusal(&subject, Obstacle::NoRule, Span::NOWHERE)
}
