//! Pairs that are not plain data, since they hold a procedure, a free name or a part that is not yet reduced.
//!
//! Such a pair stands as the `CONS`, `LIST` or `CONS-STREAM` that would make it.

use super::rules::{Demand, PRIMITIVE, Reducer, Sought, rewrite};
use super::table::{Global, datum};
use super::term::{Delay, Kind, Node, Term};
use super::world::{Behaviour, Primitive};
use super::{Impasse, Obstacle, print};
use crate::syntax::{DatumKind, Span};

impl Reducer<'_> {
    /// The role of the primitive that a term calls.
    fn role(&self, term: &Term) -> Option<Behaviour> {
        match (&term.kind, &term.parts.first()?.kind) {
            (Kind::Call, &Kind::Named(index)) => match self.table.peek(index) {
                Global::Primitive(primitive) => Some(primitive.role),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the term is a pair that stands as the form that would make it.
    pub fn is_pair(&self, term: &Term) -> bool {
        match self.role(term) {
            Some(Behaviour::Cons) => term.parts.len() == 3,
            Some(Behaviour::List) => term.parts.len() > 1,
            _ => matches!(term.kind, Kind::Pair(_)),
        }
    }

    /// Whether a term with no step left in it is a value, and not something held up by a free name.
    pub fn is_value(&self, term: &Term) -> bool {
        match term.kind {
            Kind::Constant(_) | Kind::Unspecified | Kind::Lambda { .. } => true,
            Kind::Named(index) => match self.table.peek(index) {
                Global::Expression(meaning) => meaning.is_lambda(),
                meaning => matches!(meaning, Global::Primitive(_)),
            },
            _ => self.is_pair(term),
        }
    }

    /// A call of `CONS` or `LIST`.
    pub fn construct(&mut self, call: &Term, primitive: Primitive, demand: Demand) -> Sought {
        if self.order.is_lazy() && demand == Demand::Head {
            return Ok(None);
        }
        let step = self.step_in(call, 1..call.parts.len(), demand);
        let is_ahead = self.table.dialect.cons_suspends() && !self.order.is_lazy();
        match if is_ahead { self.ahead_of_machine(step) } else { step }? {
            None if call.parts[1..].iter().all(|part| part.datum().is_some()) => {
                self.apply_to_data(call, primitive)
            }
            step => Ok(step),
        }
    }

    /// A tail that waits is not reduced for the sake of an answer, since it is most often endless.
    pub fn step_in_pair(&mut self, pair: &Term, delay: Delay, demand: Demand) -> Sought {
        let head_waits = match delay {
            Delay::Promise => self.order.is_lazy(),
            Delay::Tail => self.order.is_lazy() || self.table.dialect.cons_suspends(),
            Delay::Both => true,
        };
        if head_waits && demand == Demand::Head {
            return Ok(None);
        }
        match self.step_in(pair, 0..if delay == Delay::Both { 2 } else { 1 }, demand)? {
            None if delay != Delay::Promise && pair.parts.iter().all(|part| part.datum().is_some()) => {
                let call =
                    Node::list(Kind::Call, [vec![self.table.library("CONS")?], pair.parts.clone()].concat());
                self.step(&call, Demand::Whole)
            }
            step => Ok(step),
        }
    }

    /// Follows the last letter of the path, and leaves the others to another call.
    pub fn select(&mut self, call: &Term, path: &str) -> Sought {
        let ((outer, last), pair) = (path.split_at(path.len() - 1), &call.parts[1]);
        if last == "D" && matches!(pair.kind, Kind::Pair(Delay::Promise)) {
            return Err(Impasse::refusal(&print::brief(call), Obstacle::Promise, Span::NOWHERE));
        }
        let (car, cdr) = self.split(pair)?;
        let part = if last == "A" { car } else { cdr };
        let result = match outer {
            "" => part,
            _ => Node::list(Kind::Call, vec![self.table.library(&format!("C{outer}R"))?, part]),
        };
        rewrite(result, PRIMITIVE)
    }

    pub fn split(&mut self, pair: &Term) -> Result<(Term, Term), Impasse> {
        let fields = &pair.parts[usize::from(matches!(pair.kind, Kind::Call))..];
        let is_list = self.role(pair) == Some(Behaviour::List);
        Ok((fields[0].clone(), if is_list { self.list_of(fields[1..].to_vec())? } else { fields[1].clone() }))
    }

    pub fn list_of(&mut self, elements: Vec<Term>) -> Result<Term, Impasse> {
        Ok(match elements.iter().map(|element| element.datum().cloned()).collect() {
            Some(data) => self.table.constant(datum(DatumKind::List(data))),
            None => Node::list(Kind::Call, [vec![self.table.library("LIST")?], elements].concat()),
        })
    }

    /// The elements of a list whose end is in sight.
    pub fn elements(&mut self, list: &Term) -> Result<Option<Vec<Term>>, Impasse> {
        let (mut elements, mut rest) = (Vec::new(), list.clone());
        while self.is_pair(&rest) && !matches!(rest.kind, Kind::Pair(Delay::Promise)) {
            let (car, cdr) = self.split(&rest)?;
            elements.push(car);
            rest = cdr;
        }
        let Some(DatumKind::List(data)) = rest.datum().map(|datum| &datum.kind) else { return Ok(None) };
        elements.extend(data.iter().map(|datum| self.table.constant(datum.clone())));
        Ok(Some(elements))
    }
}
