//! The evaluations that an interpreter has in progress, from the machine's calls of its `eval`.
//!
//! An evaluation is over when its call of `eval` has a value, or, if `eval` is given a continuation, when that is called.
//! One that will end in the same way as the evaluation which began it is in tail position, and takes that one's place.

use rustc_hash::FxHashMap;

use super::trees::leaf;
use super::written::Places;
use crate::heap::{Kind, Symbol, Value};
use crate::inspect::{CallId, CallKind, Entry, Event, Run};
use crate::machine::Machine;
use crate::print::Names;
use crate::syntax::Span;

/// The most calls of the interpreter's other procedures that are searched for what is being applied.
const MOST_HELPERS: usize = 16;

/// One of the machine's calls, and where its value will go.
#[derive(Clone, Copy, Default)]
pub struct Outlet {
    pub call: CallId,
    /// The call that waits for it.
    caller: Option<CallId>,
    continuation: Option<Value>,
}

#[derive(Clone)]
pub struct Evaluation {
    pub expression: Value,
    pub environment: Value,
    /// The further operands of `eval`, but for a continuation.
    pub others: Vec<Value>,
    pub exit: Outlet,
    /// The evaluation that waits for this one, and how many wait in all.
    pub below: Option<usize>,
    pub level: usize,
    /// Where the expression is written or, if `is_made`, the place of the expression which it was made from.
    pub place: Span,
    pub is_made: bool,
    /// The expression whose value it will give, which is another after a tail call, and its place.
    pub slot: (Value, Span),
    /// The values that its parts have had, with their places.
    pub known: Vec<(Span, Value)>,
    /// The heap's mark when it began.
    pub mark: usize,
    /// The interpreted call that it is part of, and whether it stands for the whole body of that.
    pub body: usize,
    pub is_body: bool,
}

/// A call in progress of one of the interpreter's other procedures, such as `apply`.
pub struct Helper {
    pub exit: Outlet,
    /// What it was given, and then the procedure itself.
    pub operands: Vec<Value>,
    /// The evaluation that it works for.
    owner: Option<usize>,
}

pub enum Turn {
    /// `eval` is called. Whoever hears this must [`Evaluations::push`] it.
    Begin(Evaluation),
    /// The evaluation with this index has its value. If it was not the innermost, there was a jump from that one.
    End { index: usize, value: Value, innermost: Option<usize> },
    /// One of the machine's own jumps has changed the evaluations in progress.
    Jump(Option<Value>),
}

pub struct Evaluations {
    pub run: Run,
    pub written: Places,
    eval: Symbol,
    /// Every one that has begun.
    pub all: Vec<Evaluation>,
    pub innermost: Option<usize>,
    /// The place of the top-level form.
    pub form: Span,
    helpers: Vec<Helper>,
    /// The continuation that has been called since an evaluation last began.
    resumed: Option<Value>,
    /// The newest evaluation that was given each continuation.
    pub by_continuation: FxHashMap<Value, usize>,
    /// For each of the machine's calls: the last expression that it evaluated, and the innermost evaluation then.
    progress: Vec<(Span, Option<usize>)>,
}

impl Outlet {
    pub fn is(self, other: Outlet) -> bool {
        self.continuation == other.continuation
            && (self.continuation.is_some() || self.caller == other.caller)
    }
}

impl Evaluations {
    pub fn new(machine: &mut Machine, eval: Symbol) -> Evaluations {
        let (written, all, innermost, form, helpers, resumed, by_continuation, progress) = Default::default();
        let run = Run::without_frames(machine);
        Evaluations { run, written, eval, all, innermost, form, helpers, resumed, by_continuation, progress }
    }

    /// Forgets every evaluation, as it must once addresses have moved.
    pub fn forget(&mut self) {
        self.run.forget(false);
        (self.all, self.innermost, self.helpers, self.by_continuation, self.progress) = Default::default();
    }

    /// Follows the top-level form that is about to run.
    pub fn follow(&mut self, machine: &mut Machine) {
        (self.innermost, self.form, self.helpers) = Default::default();
        self.run.follow(machine);
    }

    pub fn current(&self) -> Option<&Evaluation> {
        self.innermost.map(|index| &self.all[index])
    }

    /// The expression of the interpreter's that one of the machine's calls has reached.
    pub fn reached_by(&self, call: CallId) -> Span {
        self.progress[call].0
    }

    /// The helpers that are at work for the innermost evaluation, newest first.
    pub fn helpers(&self) -> impl Iterator<Item = &Helper> {
        self.helpers.iter().rev().take_while(|helper| helper.owner == self.innermost).take(MOST_HELPERS)
    }

    /// Makes an evaluation the innermost.
    pub fn push(&mut self, machine: &Machine, mut new: Evaluation) {
        let (within, known) =
            self.current().map_or((self.form, None), |outer| (outer.place, outer.known.last()));
        let is_in_tree = self.current().is_some_and(|outer| outer.expression.is_object());
        let after = (!is_in_tree).then(|| known.map_or(0, |(place, _)| place.end));
        if new.place.is_nowhere() {
            let place = self.written.place(machine, new.expression, within, after);
            (new.place, new.is_made) = (place.unwrap_or(within), place.is_none());
        }
        (new.below, new.level, new.slot) = match self.current() {
            Some(outer) if new.exit.is(outer.exit) => (outer.below, outer.level, outer.slot),
            Some(outer) => (self.innermost, outer.level + 1, (new.slot.0, new.place)),
            None => (None, usize::from(!new.is_body && new.place != self.form), (new.slot.0, new.place)),
        };
        self.by_continuation.extend(new.exit.continuation.map(|k| (k, self.all.len())));
        (self.innermost, self.resumed) = (Some(self.all.len()), None);
        self.all.push(new);
    }

    /// What an event means to the evaluations, if anything. Each event of [`Evaluations::run`] must come here.
    pub fn hear(&mut self, machine: &Machine, event: Event) -> Option<Turn> {
        self.progress.resize(self.run.calls.len(), (Span::NOWHERE, self.innermost));
        match event {
            Event::Enter(entry) => match self.run.calls[entry.call].kind {
                CallKind::Procedure => return self.enter(machine, &entry),
                CallKind::Form => self.form = self.form.or(entry.place.span),
                _ => {}
            },
            Event::Call { place, .. } | Event::Value { place, .. } => {
                let mut calls =
                    std::iter::successors(self.run.innermost(), |&call| self.run.calls[call].below);
                let call = calls.find(|&call| !matches!(self.run.calls[call].kind, CallKind::Let(_)))?;
                self.progress[call] = (place.span, self.innermost);
            }
            Event::Return { call, value, .. } => {
                let caller = self.run.calls[call].below;
                while self.helpers.pop_if(|helper| helper.exit.caller == caller).is_some() {}
                let exit = Outlet { call, caller, continuation: None };
                let index = self.innermost.filter(|&index| self.all[index].exit.is(exit))?;
                return Some(self.end(index, machine.heap.peek(value)));
            }
            Event::Jump(jump) => {
                self.helpers.retain(|helper| Some(helper.exit.call) <= jump.target);
                // The continuation that `eval` was given may be one of the machine's.
                let awaits_it = |&at: &usize| {
                    self.all[at].exit.continuation.is_some_and(|k| machine.heap.is(k, Kind::Continuation))
                };
                if let Some((index, value)) = self.innermost.filter(awaits_it).zip(jump.value) {
                    return Some(self.end(index, value));
                }
                let landing = jump.target.and_then(|call| self.progress[call].1);
                return (std::mem::replace(&mut self.innermost, landing) != landing)
                    .then_some(Turn::Jump(jump.value));
            }
            _ => {}
        }
        None
    }

    fn enter(&mut self, machine: &Machine, entry: &Entry) -> Option<Turn> {
        let (heap, call) = (&machine.heap, &self.run.calls[entry.call]);
        let mut operands: Vec<_> = entry.operands.iter().map(|&operand| heap.peek(operand)).collect();
        // A continuation is a procedure, or else data that is handed to one such as `apply-cont`.
        let name = entry.name.map_or("", |name| heap.symbols.name(name));
        let resumed = match operands[..] {
            [value] => call.callee.zip(Some(value)),
            [k, value] if ["APPLY", "CONTINUE", "RESUME"].iter().any(|verb| name.starts_with(verb)) => {
                Some((k, value))
            }
            _ => None,
        };
        if let Some((k, value)) = resumed
            && let Some(&newest) = self.by_continuation.get(&k)
        {
            // `apply-cont` may only call the continuation, which is then no news.
            if self.resumed.replace(k) == Some(k) {
                return None;
            }
            let own = self.innermost.filter(|&index| self.all[index].exit.continuation == Some(k));
            return Some(self.end(own.unwrap_or(newest), value));
        }
        let version = machine.top.resolve(&machine.top_context(), self.eval);
        let is_eval =
            operands.len() >= 2 && version.is_some_and(|version| entry.is_meant_by(machine, version));
        let outer = self.current().and_then(|outer| outer.exit.continuation);
        let continuation = (is_eval && operands.len() > 2 || !is_eval && outer.is_some())
            .then(|| operands.pop_if(|last| is_continuation(machine, entry, *last)))
            .flatten();
        let exit = Outlet { call: entry.call, caller: call.below, continuation };
        if !is_eval {
            operands.extend(call.callee);
            let exit = Outlet { continuation: continuation.or(outer), ..exit };
            self.helpers.push(Helper { exit, operands, owner: self.innermost });
            return None;
        }
        Some(Turn::Begin(Evaluation {
            expression: leaf(heap, operands[0]),
            environment: operands[1],
            others: operands[2..].to_vec(),
            exit,
            below: None,
            level: 0,
            place: Span::NOWHERE,
            is_made: false,
            slot: (operands[0], Span::NOWHERE),
            known: Vec::new(),
            mark: heap.mark(),
            body: 0,
            is_body: false,
        }))
    }

    fn end(&mut self, index: usize, value: Value) -> Turn {
        let Evaluation { below, slot: (_, slot), .. } = self.all[index];
        if let Some(Evaluation { known, place: whole, .. }) = below.map(|below| &mut self.all[below]) {
            known.retain(|&(place, _)| place != slot || place == *whole);
            known.push((slot, value));
        }
        Turn::End { index, value, innermost: std::mem::replace(&mut self.innermost, below) }
    }
}

/// Whether the last operand of a call is a continuation: a procedure that has no name, or what is named as one.
fn is_continuation(machine: &Machine, entry: &Entry, last: Value) -> bool {
    let heap = &machine.heap;
    let parameter =
        heap.elements(heap.car(entry.text)).nth(entry.operands.len() - 1).and_then(Value::as_symbol);
    parameter.is_some_and(|name| matches!(heap.symbols.name(name), "K" | "CONT" | "KONT" | "CONTINUATION"))
        || last.is_closure() && machine.code.procedure_name(heap, last).is_none()
}
