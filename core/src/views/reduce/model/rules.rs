//! Finding the next redex, and rewriting it.
//!
//! The grain is the memo's. A call of a named procedure is one step, and so is a conditional together
//! with the primitive that decides it. Local procedures are named without a step of their own.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::substitution::{Renaming, substitute};
use super::table::{Global, Glossary};
use super::term::{Kind, Node, Term, Word};
use super::{Impasse, Obstacle, Order, print};
use crate::base::wording::counted;
use crate::fault::{Fault, FaultKind};
use crate::syntax::Span;

pub struct Reducer<'w> {
    pub table: Glossary<'w>,
    pub order: Order,
    /// The whole expression being reduced.
    pub whole: Term,
    /// The first name with no meaning that a step has come to.
    pub first_free: Option<Word>,
    /// The shared operands that wait for the step being sought.
    pub waiting: Vec<usize>,
    /// How many LAMBDAs are around the place where it is being sought.
    pub lambdas: usize,
    /// Whether each entry that has been asked about leads back to itself.
    pub recursions: FxHashMap<usize, bool>,
}

/// How much of a value is needed. A pair's parts can be left only if the order or the pair puts them off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// Enough to tell what kind of thing it is.
    Head,
    Whole,
}

/// The reason for a step that the library has taken.
pub const PRIMITIVE: &str = "primitive";

pub struct Rewrite {
    pub result: Term,
    /// The parts to follow to reach the redex, innermost first.
    pub path: Vec<usize>,
    /// What a trace writes beside the redex.
    pub reason: String,
    /// The entry and the name of the shared operand that holds the redex. The result and the path are then its.
    pub shared: Option<(usize, Word)>,
    pub renamed: Vec<Renaming>,
}

/// No step means a value, or something held up by a free name.
pub type Sought = Result<Option<Rewrite>, Impasse>;

pub fn rewrite(result: Term, reason: &str) -> Sought {
    Ok(Some(Rewrite {
        result,
        path: Vec::new(),
        reason: reason.to_owned(),
        shared: None,
        renamed: Vec::new(),
    }))
}

impl Rewrite {
    /// The same step, seen from the term of which its own was a part.
    pub fn within(mut self, term: &Term, part: usize) -> Rewrite {
        if self.shared.is_some() {
            return self;
        }
        let mut parts = term.parts.clone();
        parts[part] = self.result;
        self.path.push(part);
        Rewrite { result: term.with_parts(parts), ..self }
    }
}

impl<'w> Reducer<'w> {
    pub fn new(table: Glossary<'w>, order: Order, whole: Term) -> Self {
        let (waiting, recursions) = Default::default();
        Reducer { table, order, whole, first_free: None, waiting, lambdas: 0, recursions }
    }

    pub fn next_step(&mut self) -> Sought {
        let whole = self.whole.clone();
        match self.step(&whole, Demand::Whole)? {
            None if self.order == Order::Normal => self.step_in_procedures(&whole),
            step => Ok(step),
        }
    }

    pub fn step(&mut self, term: &Term, demand: Demand) -> Sought {
        match &term.kind {
            Kind::Constant(_) | Kind::Variable | Kind::Held(_) | Kind::Lambda { .. } => Ok(None),
            Kind::Unspecified | Kind::Clause | Kind::Choices(_) => Ok(None),
            Kind::Faulty(stop) => Err((**stop).clone()),
            Kind::Named(index) => self.look_up(term, *index),
            Kind::Call => self.call(term, demand),
            Kind::If => self.choose(term),
            Kind::Cond { falls_through } => self.choose_clause(term, *falls_through),
            Kind::Case => self.choose_by_key(term),
            Kind::And => self.connective(term, true),
            Kind::Or => self.connective(term, false),
            Kind::Sequence => self.sequence(term),
            Kind::Pair(delay) => self.step_in_pair(term, *delay, demand),
            Kind::Let | Kind::LetStar => self.bind(term),
            Kind::NamedLet | Kind::Labels { .. } if self.is_beneath() => Ok(None),
            Kind::NamedLet | Kind::Labels { .. } => rewrite(self.name_locals(term), "name the locals"),
            Kind::Awaiting { entries, together } => self.fill(term, entries, *together),
        }
    }

    /// The first step to be found in these parts, from left to right.
    pub fn step_in(&mut self, term: &Term, parts: Range<usize>, demand: Demand) -> Sought {
        for part in parts {
            if let Some(step) = self.step(&term.parts[part], demand)? {
                return Ok(Some(step.within(term, part)));
            }
        }
        Ok(None)
    }

    /// The same for operands, which only applicative order reduces.
    pub fn step_in_operands(&mut self, term: &Term, parts: Range<usize>) -> Sought {
        if self.order.is_lazy() {
            return Ok(None);
        }
        let step = self.step_in(term, parts, Demand::Head);
        if !self.table.dialect.passing.is_lazy() { step } else { self.ahead_of_machine(step) }
    }

    /// A step in a part that the machine would have put off.
    pub fn ahead_of_machine(&self, step: Sought) -> Sought {
        step.map_err(|stop| {
            let advice = if self.order.is_lazy() {
                "`%%step` can show this program"
            } else {
                "So does `%%reduce need`"
            };
            stop.in_doubt(&format!(
                "But `{}` puts that part off, and may never come to it. {advice}.",
                self.table.dialect
            ))
        })
    }

    fn look_up(&mut self, name: &Term, index: usize) -> Sought {
        match self.table.entry(index)? {
            Global::Expression(value) if !value.is_lambda() && self.may_unfold(index)? => {
                rewrite(value, "look up")
            }
            Global::Shared(operand) => self.step_in_shared(index, &name.word, &operand),
            Global::Awaited => {
                let message = format!("{} is used before it has a value.", name.word);
                Err(Fault::new(FaultKind::Unassigned, message).into())
            }
            Global::Free => {
                self.first_free.get_or_insert_with(|| name.word.clone());
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    fn call(&mut self, call: &Term, demand: Demand) -> Sought {
        let operator = &call.parts[0];
        if let Some(step) = self.step_in(call, 0..1, Demand::Head)? {
            return Ok(Some(step));
        }
        let (lambda, reason) = match operator.kind {
            Kind::Lambda { .. } => (operator.clone(), "substitute".to_owned()),
            Kind::Named(index) => match self.table.entry(index)? {
                Global::Expression(lambda) if self.may_unfold(index)? => {
                    (lambda, format!("call {}", operator.word))
                }
                Global::Primitive(primitive) => return self.primitive(call, primitive, demand),
                _ => return self.step_in_standing(call),
            },
            _ if self.is_value(operator) => return Err(self.not_a_procedure(operator)),
            _ => return self.step_in_standing(call),
        };
        match self.step_in_operands(call, 1..call.parts.len())? {
            None => rewrite(self.enter(&lambda, call)?, &reason),
            step => Ok(step),
        }
    }

    /// A call that cannot be made still has its operands reduced.
    fn step_in_standing(&mut self, call: &Term) -> Sought {
        if self.is_beneath() { Ok(None) } else { self.step_in(call, 1..call.parts.len(), Demand::Whole) }
    }

    fn not_a_procedure(&self, operator: &Term) -> Impasse {
        let operator = print::brief(operator);
        if self.table.dialect.calls_data() {
            return Impasse::refusal(
                &format!("{operator}, as a procedure,"),
                Obstacle::NoRule,
                Span::NOWHERE,
            );
        }
        Fault::new(FaultKind::NotAProcedure, format!("{operator} is not a procedure.")).into()
    }

    /// The procedure's body, with the call's operands in place of its parameters.
    pub fn enter(&mut self, lambda: &Term, call: &Term) -> Result<Term, Impasse> {
        let has_rest = matches!(lambda.kind, Kind::Lambda { rest: true });
        let required = lambda.names.len() - usize::from(has_rest);
        let mut values = call.parts[1..].to_vec();
        if values.len() < required || values.len() > required && !has_rest {
            let (name, wanted) = (print::brief(&call.parts[0]), counted(required, "argument"));
            let least = if has_rest { "at least " } else { "" };
            let message = format!("{name} takes {least}{wanted}, but was given {}.", values.len());
            return Err(Fault::new(FaultKind::ArgumentCount, message).into());
        }
        if has_rest {
            let rest = values.split_off(required);
            values.push(self.list_of(rest)?);
        }
        let body = self.pass(&lambda.parts[0], &lambda.names, values);
        let has_locals = matches!(body.kind, Kind::Labels { .. } | Kind::NamedLet) && !self.is_beneath();
        Ok(if has_locals { self.name_locals(&body) } else { body })
    }

    /// Hands operands to a body, as the order says.
    fn pass(&mut self, body: &Term, names: &[Word], mut operands: Vec<Term>) -> Term {
        if self.order == Order::Need {
            self.share_copied(body, names, &mut operands);
        }
        substitute(body, names.iter().cloned().zip(operands))
    }

    fn sequence(&mut self, term: &Term) -> Sought {
        match &term.parts[..] {
            [_, rest @ ..] if !rest.is_empty() => match self.step_in(term, 0..1, Demand::Head)? {
                // What waits for a parameter has not been done yet.
                None if self.is_beneath() && !self.is_value(&term.parts[0]) => Ok(None),
                None => rewrite(remainder(term, rest), "go on"),
                step => Ok(step),
            },
            only => rewrite(remainder(term, only), "go on"),
        }
    }

    /// `LET` binds all its names in one step, and `LET*` one name a step.
    fn bind(&mut self, term: &Term) -> Sought {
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
        rewrite(self.pass(&rest, &term.names[..now], term.parts[..now].to_vec()), "substitute")
    }
}

/// The form with only these parts, or the one part that is left.
pub fn remainder(term: &Term, parts: &[Term]) -> Term {
    match parts {
        [last] => last.clone(),
        _ => term.with_parts(parts.to_vec()),
    }
}
