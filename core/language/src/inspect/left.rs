//! What is left of a form that is partly evaluated. Its tests, bindings and steps that are over are dropped.

use rustc_hash::FxHashMap;

use crate::code::Syntax;
use crate::dialect::Special as S;
use crate::heap::{Heap, Symbol, Value};
use crate::syntax::{MAX_DEPTH, Span};

/// The most elements of a list that are searched for one of its expressions.
const MOST_SEARCHED: usize = 5000;

#[derive(Clone, Copy)]
pub enum Left {
    Form(Value),
    /// A list of several forms, to be done in turn.
    Steps(Value),
    /// A keyword, and those of its operands that still matter.
    Operands(Value, Value),
    /// Only the value that is awaited.
    Hole,
}

/// How far evaluation has got.
#[derive(Default)]
pub struct Progress {
    pub reached: Span,
    /// The value of that expression is awaited. Otherwise it is yet to be finished.
    pub awaits: bool,
    /// The expressions that have begun and not ended, and what kind each is.
    pub open: Vec<(Value, Syntax)>,
    /// The operands that are to be written as their values, by their places.
    pub known: Vec<(Span, Value)>,
    /// In text that a macro made, the places that stand in for those of the source: see [`super::route`].
    pub places: Option<FxHashMap<Value, Span>>,
}

impl Progress {
    /// The place of a list's first element.
    pub fn place(&self, heap: &Heap, list: Value) -> Span {
        match &self.places {
            Some(places) => places.get(&list).copied().unwrap_or_default(),
            None => heap.origin(list).span,
        }
    }

    pub fn is_hole(&self, span: Span) -> bool {
        self.awaits && span == self.reached && !span.is_nowhere()
    }

    pub fn is_within(&self, span: Span) -> bool {
        !span.is_nowhere() && !self.reached.is_nowhere() && span.encloses(self.reached)
    }

    pub fn left_of_body(&self, heap: &Heap, body: Value) -> Left {
        match self.steps(heap, self.step_in(heap, body, 0).unwrap_or(body)) {
            Left::Form(form) => self.left_of(heap, form),
            left => left,
        }
    }

    pub fn left_of(&self, heap: &Heap, form: Value) -> Left {
        let mut left = Left::Form(form);
        // The bound is for a form that has been made circular.
        for _ in 0..MAX_DEPTH {
            let Left::Form(form) = left else { break };
            let Some(less) = self.peeled(heap, form) else { break };
            left = less;
        }
        left
    }

    /// The rest of a list from the element that has been reached, if that is not among the first `skipped`.
    fn step_in(&self, heap: &Heap, list: Value, skipped: usize) -> Option<Value> {
        let pair = |value: Value| Some(value).filter(|value| value.is_pair());
        let pairs = std::iter::successors(pair(list), |&before| pair(heap.peek(heap.cdr(before))));
        pairs.take(MOST_SEARCHED).skip(skipped).find(|&pair| self.is_within(self.place(heap, pair)))
    }

    fn first(&self, heap: &Heap, list: Value) -> Left {
        if self.is_hole(self.place(heap, list)) { Left::Hole } else { Left::Form(heap.car(list)) }
    }

    fn steps(&self, heap: &Heap, steps: Value) -> Left {
        match heap.split(steps) {
            Some((_, Value::NIL)) => self.first(heap, steps),
            _ => Left::Steps(steps),
        }
    }

    /// Whether a clause is `(test => receiver)`, whose receiver is being evaluated and is yet to be called.
    fn is_in_receiver(&self, heap: &Heap, clause: Value) -> bool {
        let [_, arrow, receiver] = Vec::from_iter(heap.elements(clause).take(4))[..] else { return false };
        arrow.as_symbol().is_some_and(|arrow| heap.symbols.written(arrow) == Symbol::ARROW)
            && self.open.iter().any(|&(open, _)| open == receiver)
    }

    /// A form without its outermost layer, if that is over.
    fn peeled(&self, heap: &Heap, form: Value) -> Option<Left> {
        let (operator, operands) = heap.split(form)?;
        let from = |list, skipped| self.step_in(heap, list, skipped);
        let is_named = heap.split(operands).is_some_and(|(name, _)| !name.is_nil() && !name.is_pair());
        let at = self.open.iter().position(|&(open, _)| open == form)?;
        let special = match self.open[at].1 {
            Syntax::Macro if self.places.is_some() => {
                return Some(Left::Form(self.open[at.checked_sub(1)?].0));
            }
            Syntax::Special(special) => Some(special),
            Syntax::InlineCall => None,
            Syntax::Call | Syntax::Macro | Syntax::Variable => return None,
        };
        let steps = match special {
            None => from(operator, 2)?,
            Some(S::If) => return from(form, 2).map(|branch| self.first(heap, branch)),
            Some(S::And | S::Or) => return from(form, 2).map(|rest| Left::Operands(operator, rest)),
            Some(S::Cond) if self.is_in_receiver(heap, heap.car(from(form, 1)?)) => {
                return from(form, 2).map(|clauses| Left::Operands(operator, clauses));
            }
            Some(S::Cond) => match from(heap.car(from(form, 1)?), 1) {
                Some(steps) => steps,
                None => return from(form, 2).map(|clauses| Left::Operands(operator, clauses)),
            },
            Some(S::Case) if self.is_in_receiver(heap, heap.car(from(form, 2)?)) => return None,
            Some(S::Case) => from(heap.car(from(form, 2)?), 1)?,
            Some(S::Derived) if is_choice(heap, operator) => {
                let clause = heap.car(from(form, 2)?);
                let guard = heap.elements(clause).nth(1).and_then(Value::as_symbol);
                from(
                    clause,
                    if guard.is_some_and(|word| heap.symbols.name(word) == "#:WHEN") { 3 } else { 1 },
                )
                .filter(|&steps| self.open.iter().any(|&(open, _)| open == heap.car(steps)))?
            }
            Some(S::Let) if is_named => return None,
            Some(S::Let | S::LetStar | S::Labels | S::When | S::Unless | S::Catch) => from(form, 2)?,
            Some(S::Progn) => match from(form, 1)? {
                steps if heap.cdr(steps).is_nil() => steps,
                steps => return Some(Left::Operands(operator, steps)),
            },
            _ => return None,
        };
        Some(self.steps(heap, steps))
    }
}

/// Whether a built-in macro takes a value and then clauses, of which it chooses one.
fn is_choice(heap: &Heap, keyword: Value) -> bool {
    keyword
        .as_symbol()
        .is_some_and(|name| matches!(heap.symbols.name(name), "MATCH" | "MATCH*" | "CASES" | "TYPE-CASE"))
}
