//! Finding the next redex, and rewriting it.
//!
//! The grain is the memo's. A call of a named procedure is one step, and so is a conditional together
//! with the primitive that decides it. Local procedures are named without a step of their own.

use super::table::{Global, Table};
use super::term::{Kind, Node, Term, Word, substitute};
use super::{Obstacle, Order, Stop};
use crate::base::wording::counted;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::syntax::{DatumKind, Span};

pub struct Reducer<'w> {
    pub table: Table<'w>,
    pub order: Order,
    /// The whole expression being reduced.
    pub whole: Term,
}

/// How much of a value is needed. In applicative order a pair's parts are always values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// Enough to tell what kind of thing it is.
    Head,
    Whole,
}

pub enum Rule {
    Primitive,
    Call(Word),
    Substitute,
    LookUp,
    Choose,
    Name,
    Drop,
}

pub struct Rewrite {
    pub result: Term,
    /// The parts to follow to reach the redex, innermost first.
    pub path: Vec<usize>,
    pub rule: Rule,
}

/// No step means a value, or something held up by a free name.
pub type Next = Result<Option<Rewrite>, Stop>;

pub fn rewrite(result: Term, rule: Rule) -> Next {
    Ok(Some(Rewrite { result, path: Vec::new(), rule }))
}

impl Rewrite {
    /// The same step, seen from the term of which its own was a part.
    fn within(mut self, term: &Term, part: usize) -> Rewrite {
        let mut parts = term.parts.clone();
        parts[part] = self.result;
        self.path.push(part);
        Rewrite { result: term.with_parts(parts), ..self }
    }
}

enum Verdict {
    /// The test's value, and whether that counts as true.
    Known(Term, bool),
    NotYet(Rewrite),
    Never,
}

impl Reducer<'_> {
    pub fn step(&mut self, term: &Term, demand: Demand) -> Next {
        match &term.kind {
            Kind::Constant(_) | Kind::Variable | Kind::Lambda { .. } | Kind::Clause => Ok(None),
            Kind::Named(index) => self.look_up(term, *index),
            Kind::Call => self.call(term, demand),
            Kind::If => self.choose(term),
            Kind::Cond => self.choose_clause(term),
            Kind::And => self.connective(term, true),
            Kind::Or => self.connective(term, false),
            Kind::Sequence => self.sequence(term),
            Kind::Stream if self.order == Order::Normal && demand == Demand::Head => Ok(None),
            Kind::Stream => self.step_in(term, 0..1, demand),
            Kind::Let | Kind::LetStar => self.bind(term),
            Kind::NamedLet | Kind::Labels => rewrite(self.name_locals(term), Rule::Name),
            Kind::Awaiting(entries) => self.fill(term, entries),
        }
    }

    /// The first step to be found in these parts, from left to right.
    pub fn step_in(&mut self, term: &Term, parts: std::ops::Range<usize>, demand: Demand) -> Next {
        for part in parts {
            if let Some(step) = self.step(&term.parts[part], demand)? {
                return Ok(Some(step.within(term, part)));
            }
        }
        Ok(None)
    }

    /// The same for operands, which normal order leaves alone.
    fn step_in_operands(&mut self, term: &Term, parts: std::ops::Range<usize>) -> Next {
        if self.order == Order::Normal { Ok(None) } else { self.step_in(term, parts, Demand::Whole) }
    }

    fn look_up(&mut self, name: &Term, index: usize) -> Next {
        match self.table.entry(index)? {
            Global::Expression(value) if !matches!(value.kind, Kind::Lambda { .. }) => {
                rewrite(value, Rule::LookUp)
            }
            Global::Awaited => Err(Fault::new(
                FaultKind::Unassigned,
                format!("{} is used before it has a value.", name.word),
            )
            .into()),
            _ => Ok(None),
        }
    }

    fn call(&mut self, call: &Term, demand: Demand) -> Next {
        let (operator, operands) = (&call.parts[0], 1..call.parts.len());
        if let Some(step) = self.step_in(call, 0..1, Demand::Head)? {
            return Ok(Some(step));
        }
        let (lambda, rule) = match operator.kind {
            Kind::Lambda { .. } => (operator.clone(), Rule::Substitute),
            Kind::Named(index) => match self.table.entry(index)? {
                Global::Expression(lambda) => (lambda, Rule::Call(operator.word.clone())),
                Global::Primitive(name) => return self.primitive(call, &name, demand),
                _ => return self.step_in(call, operands, Demand::Whole),
            },
            _ if self.is_value(operator)? => {
                let applies_data = Features::of(&[Features::COMBINATIONS, Features::OPEN_LAMBDA]);
                if self.table.world.choices().features.intersects(applies_data) {
                    let subject = format!("{}, as a procedure,", super::print::brief(operator));
                    return Err(Stop::refusal(&subject, Obstacle::NoRule, Span::NOWHERE));
                }
                let message = format!("{} is not a procedure.", super::print::brief(operator));
                return Err(Fault::new(FaultKind::NotAProcedure, message).into());
            }
            _ => return self.step_in(call, operands, Demand::Whole),
        };
        match self.step_in_operands(call, operands)? {
            None => rewrite(self.enter(&lambda, call)?, rule),
            step => Ok(step),
        }
    }

    /// The procedure's body, with the call's operands in place of its parameters.
    pub fn enter(&mut self, lambda: &Term, call: &Term) -> Result<Term, Stop> {
        let has_rest = matches!(lambda.kind, Kind::Lambda { rest: true });
        let required = lambda.names.len() - usize::from(has_rest);
        let mut values = call.parts[1..].to_vec();
        if values.len() < required || values.len() > required && !has_rest {
            let (name, wanted) = (super::print::brief(&call.parts[0]), counted(required, "argument"));
            let least = if has_rest { "at least " } else { "" };
            let message = format!("{name} takes {least}{wanted}, but was given {}.", values.len());
            return Err(Fault::new(FaultKind::ArgumentCount, message).into());
        }
        if has_rest {
            let rest = values.split_off(required);
            values.push(self.list_of(rest));
        }
        let bindings: Vec<_> = lambda.names.iter().cloned().zip(values).collect();
        let body = substitute(&lambda.parts[0], &bindings);
        Ok(if matches!(body.kind, Kind::Labels | Kind::NamedLet) { self.name_locals(&body) } else { body })
    }

    fn judge(&mut self, test: &Term) -> Result<Verdict, Stop> {
        let value = match self.step(test, Demand::Head)? {
            None => test.clone(),
            Some(Rewrite { result, path, rule: Rule::Primitive })
                if path.is_empty() && result.datum().is_some() =>
            {
                result
            }
            Some(step) => return Ok(Verdict::NotYet(step)),
        };
        let is_false = value.datum().is_some_and(|datum| datum.kind == DatumKind::List(Vec::new()));
        Ok(if self.is_value(&value)? { Verdict::Known(value, !is_false) } else { Verdict::Never })
    }

    fn choose(&mut self, term: &Term) -> Next {
        match (self.judge(&term.parts[0])?, &term.parts[2..]) {
            (Verdict::NotYet(step), _) => Ok(Some(step.within(term, 0))),
            (Verdict::Never, _) => Ok(None),
            (Verdict::Known(_, true), _) => rewrite(term.parts[1].clone(), Rule::Choose),
            (Verdict::Known(nil, false), []) => rewrite(nil, Rule::Choose),
            (Verdict::Known(_, false), [otherwise]) => rewrite(otherwise.clone(), Rule::Choose),
            (Verdict::Known(_, false), more) => rewrite(term.with_parts(more.to_vec()), Rule::Choose),
        }
    }

    /// One step passes over every clause that is plainly false.
    fn choose_clause(&mut self, term: &Term) -> Next {
        for (index, clause) in term.parts.iter().enumerate() {
            match self.judge(&clause.parts[0]) {
                Ok(Verdict::Known(_, false)) => {}
                Ok(Verdict::Known(value, true)) => {
                    return rewrite(clause.parts.get(1).cloned().unwrap_or(value), Rule::Choose);
                }
                _ if index > 0 => {
                    return rewrite(term.with_parts(term.parts[index..].to_vec()), Rule::Choose);
                }
                Ok(Verdict::NotYet(step)) => return Ok(Some(step.within(clause, 0).within(term, 0))),
                Ok(Verdict::Never) => return Ok(None),
                Err(stop) => return Err(stop),
            }
        }
        if !self.table.world.choices().has(Features::COND_FALLS_THROUGH) {
            return Err(Fault::new(
                FaultKind::NoTrueClause,
                format!("No clause of this {} is true.", term.word),
            )
            .into());
        }
        rewrite(self.table.truth(false), Rule::Choose)
    }

    /// `AND` goes on while its operands are true, and `OR` while they are false.
    fn connective(&mut self, term: &Term, goes_on_if: bool) -> Next {
        match &term.parts[..] {
            [] => rewrite(self.table.truth(goes_on_if), Rule::Choose),
            [only] => rewrite(only.clone(), Rule::Choose),
            [first, rest @ ..] => match self.judge(first)? {
                Verdict::NotYet(step) => Ok(Some(step.within(term, 0))),
                Verdict::Never => Ok(None),
                Verdict::Known(value, holds) if holds != goes_on_if => rewrite(value, Rule::Choose),
                Verdict::Known(..) => rewrite(remainder(term, rest), Rule::Choose),
            },
        }
    }

    fn sequence(&mut self, term: &Term) -> Next {
        match &term.parts[..] {
            [_, rest @ ..] if !rest.is_empty() => match self.step_in(term, 0..1, Demand::Head)? {
                None => rewrite(remainder(term, rest), Rule::Drop),
                step => Ok(step),
            },
            only => rewrite(remainder(term, only), Rule::Drop),
        }
    }

    /// `LET` binds all its names in one step, and `LET*` one name a step.
    fn bind(&mut self, term: &Term) -> Next {
        let now = if matches!(term.kind, Kind::LetStar) { term.names.len().min(1) } else { term.names.len() };
        if let Some(step) = self.step_in_operands(term, 0..now)? {
            return Ok(Some(step));
        }
        let rest = match &term.parts[now..] {
            [body] => body.clone(),
            parts => {
                Node::form(term.kind.clone(), term.word.clone(), term.names[now..].to_vec(), parts.to_vec())
            }
        };
        let bindings: Vec<_> = term.names[..now].iter().cloned().zip(term.parts.iter().cloned()).collect();
        rewrite(substitute(&rest, &bindings), Rule::Substitute)
    }

    /// Moves the definitions of a `LABELS` or a named `LET` to the table, and returns what is left to do.
    fn name_locals(&mut self, term: &Term) -> Term {
        let mut taken = self.table.words_in_use(&self.whole);
        taken.extend(self.table.words_in_use(term));
        let (expressions, body) = term.parts.split_at(term.parts.len() - 1);
        if let Kind::NamedLet = term.kind {
            let (entry, name) = self.table.add_local(&term.names[0], &taken);
            let lambda = self.table.word("LAMBDA");
            let lambda =
                Node::form(Kind::Lambda { rest: false }, lambda, term.names[1..].to_vec(), body.to_vec());
            self.table.define(entry, substitute(&lambda, &[(term.names[0].clone(), name.clone())]));
            return Node::list(Kind::Call, [&[name], expressions].concat());
        }
        let locals: Vec<_> = term.names.iter().map(|name| self.table.add_local(name, &taken)).collect();
        let bindings: Vec<_> =
            term.names.iter().cloned().zip(locals.iter().map(|(_, name)| name.clone())).collect();
        let (mut entries, mut names, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for ((entry, name), expression) in locals.into_iter().zip(expressions) {
            let expression = substitute(expression, &bindings);
            if self.order == Order::Normal || matches!(expression.kind, Kind::Lambda { .. }) {
                self.table.define(entry, expression);
            } else {
                entries.push(entry);
                names.push(name.word.clone());
                parts.push(expression);
            }
        }
        parts.push(substitute(&body[0], &bindings));
        awaiting(term, entries, names, parts)
    }

    fn fill(&mut self, term: &Term, entries: &[usize]) -> Next {
        if let Some(step) = self.step_in(term, 0..1, Demand::Whole)? {
            return Ok(Some(step));
        }
        let value = &term.parts[0];
        self.table.define(entries[0], value.clone());
        let parts = term.parts[1..].iter().map(|part| replace_name(part, entries[0], value)).collect();
        rewrite(awaiting(term, entries[1..].to_vec(), term.names[1..].to_vec(), parts), Rule::Substitute)
    }
}

fn awaiting(original: &Term, entries: Vec<usize>, names: Vec<Word>, parts: Vec<Term>) -> Term {
    match &parts[..] {
        [body] => body.clone(),
        _ => Node::form(Kind::Awaiting(entries), original.word.clone(), names, parts),
    }
}

fn replace_name(term: &Term, entry: usize, value: &Term) -> Term {
    match term.kind {
        Kind::Named(index) if index == entry => value.clone(),
        _ if term.parts.is_empty() => term.clone(),
        _ => term.with_parts(term.parts.iter().map(|part| replace_name(part, entry, value)).collect()),
    }
}

/// The form with only these parts, or the one part that is left.
fn remainder(term: &Term, parts: &[Term]) -> Term {
    match parts {
        [last] => last.clone(),
        _ => term.with_parts(parts.to_vec()),
    }
}
