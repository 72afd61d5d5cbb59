//! From the beginnings and ends of evaluations to the steps that the machine would have told of.

use std::cell::Cell;
use std::rc::Rc;

use super::super::evaluations::{Evaluation, Turn};
use super::super::written::{is_lambda, special};
use super::super::{Cue, Detail, Moment, Waiting};
use super::frames::CONSTANTS;
use super::{Home, Mirroring};
use crate::dialect::{Keyword, Special};
use crate::heap::{Kind, Symbol, Value};
use crate::inspect::active::in_chain;
use crate::inspect::{Class, Event, Passage, Search, Valued};
use crate::library::Builtin;
use crate::machine::Ending;
use crate::syntax::{Datum, Span};
use crate::toplevel::Context;

/// The most objects that are copied for a line of text.
const MOST_COPIED: usize = 200;
/// The most evaluations that are searched for a CATCH.
const MOST_SEARCHED: usize = 5000;
/// The most pieces of pending work that are told with their values.
const MOST_LISTED: usize = 32;

impl Mirroring<'_> {
    pub fn take_turn(&mut self, turn: Turn) {
        match turn {
            Turn::Begin(evaluation) => self.begin(evaluation),
            Turn::End { index, value, innermost } if innermost == Some(index) => self.end(index, value),
            Turn::End { index, value, innermost } => self.resume(innermost, index, value),
            Turn::Jump(value) => self.jump(self.run.innermost, value),
        }
    }

    fn begin(&mut self, mut new: Evaluation) {
        let Some((form, first)) = self.notes.form else { return };
        new.body = self.run.current().map_or(form, |outer| outer.body);
        self.open_for(&new, self.run.all.len() == first);
        new.body = self.run.current().map_or(form, |outer| outer.body);
        let variable = new.expression.as_symbol();
        self.run.push(&self.decoder.machine, new);
        let at = self.run.all.len() - 1;
        let is_stepped = self.notes.detail == Detail::EveryStep;
        if let Some(name) = variable.filter(|_| is_stepped).and_then(|name| self.own_variable(at, name)) {
            self.tell(Event::Seek(Search { name, is_fluid: false }), Some(at));
        }
    }

    /// One evaluation has called the continuation of another, or of the CATCH whose place that one took.
    fn resume(&mut self, from: Option<usize>, newest: usize, value: Value) {
        if let Some(from) = from {
            let place = self.passage(from);
            self.tell(Event::Call { place, is_tail: false }, Some(from));
        }
        let all = &self.run.all;
        let is_catch = |&at: &usize| {
            !all[at].is_body
                && all[at].exit.is(all[newest].exit)
                && self.decoder.tag(all[at].expression) == Some("CATCH")
        };
        let catch = (0..=newest).rev().take(MOST_SEARCHED).find(is_catch);
        self.jump(catch.or(Some(newest)), Some(value));
        self.end(catch.unwrap_or(newest), value);
    }

    fn end(&mut self, at: usize, value: Value) {
        let Evaluation { expression, place, level, body, is_body, .. } = self.run.all[at];
        if let Some(name) = expression.as_symbol().and_then(|name| self.own_variable(at, name)) {
            self.notice_stray(Some(at), name, value);
        }
        // Procedures are numbered in the order that their images are made, so a definition's is made at once.
        if self.decoder.tag(expression) == Some("DEFINE") {
            let own = self.notes.frames.iter().rfind(|(own, _)| *own == self.run.all[at].environment);
            own.copied().into_iter().for_each(|key| self.copy_frame(key));
        }
        if !is_body && self.notes.detail == Detail::EveryStep {
            self.conclude(at, value);
        }
        let is_last = level <= self.notes.bodies[body].level;
        if is_body || is_last || self.run.current().is_none_or(|outer| outer.body != body) {
            let value = self.image(value);
            self.cue(vec![Cue::Return { level, value, place }], Some(at));
        }
    }

    /// Tells what an evaluation came to, if that is a step.
    fn conclude(&mut self, at: usize, value: Value) {
        let Evaluation { expression, place, is_made, .. } = self.run.all[at];
        let tag = self.decoder.tag(expression).unwrap_or_default().to_owned();
        let (has_changed, is_quiet) =
            (tag.ends_with('!'), Builtin::internal(&tag).is_some_and(|it| it.is_quiet));
        self.notes.is_quiet = is_quiet && Special::named(&tag).is_none();
        let of = match (expression.as_symbol(), Special::named(&tag)) {
            (Some(name), _) => self.own_variable(at, name).map(|_| Valued::Variable),
            (_, Some(Special::Fluid)) => Some(Valued::Variable),
            // A LAMBDA expression that is called at once, or that only stands for a LET, is no step.
            (_, Some(Special::Lambda | Special::Flambda)) => {
                let is_called = self.run.written.is_operator(&self.decoder.machine, place);
                (!is_called && self.written_at(place).is_some_and(is_lambda)).then_some(Valued::Lambda)
            }
            (_, Some(Special::Define | Special::Defmacro | Special::Setq | Special::Asetq)) => {
                return self.target(place).into_iter().for_each(|target| self.bind(Some(at), target, place));
            }
            (_, Some(Special::Catch)) => Some(Valued::Primitive),
            (_, Some(_)) => None,
            _ if tag.is_empty() && !expression.is_pair() || is_made && tag.starts_with('%') => None,
            _ if has_changed || is_quiet => Some(Valued::Call { has_changed, is_quiet }),
            _ => Some(Valued::Primitive),
        };
        if let Some(of) = of {
            let (place, value) = (self.passage(at), self.image(value));
            self.tell(Event::Value { of, place, value }, Some(at));
        }
    }

    /// A continuation has made this evaluation the innermost.
    fn jump(&mut self, at: Option<usize>, value: Option<Value>) {
        let landing = at.map(|at| (self.run.all[at].body, self.run.all[at].level));
        let Some((body, level)) = landing.or(self.notes.form.map(|(body, _)| (body, 0))) else { return };
        let value = value.map(|value| self.image(value));
        self.cue(vec![Cue::Jump { body, level, value }], at);
    }

    /// How a top-level form has ended, in the mirror's terms.
    pub fn ending(&mut self, ending: Ending) -> Ending {
        if let Some((name, _)) = self.notes.definition {
            self.notice_stray(None, name, Value::NIL);
        }
        match ending {
            Ending::Value(_) if self.notes.definition.is_some() || self.notes.is_quiet => Ending::Quiet,
            Ending::Value(value) => Ending::Value(self.image(value)),
            other => other,
        }
    }

    /// The name that the form at a place assigns to or defines, and whether it defines it.
    pub(super) fn target(&mut self, place: Span) -> Option<(Symbol, bool)> {
        let form = self.written_at(place)?;
        let [head, target, ..] = form.elements() else { return None };
        let defines = Keyword::named(head.as_symbol()?)?.is_definition();
        let assigns = matches!(special(form), Some(Special::Setq | Special::Asetq));
        let target = if defines { target.elements().first().unwrap_or(target) } else { target };
        let name = target.as_symbol().filter(|_| defines || assigns)?.to_owned();
        Some((self.mirror.heap.symbols.intern(&name), defines))
    }

    /// Tells of a definition or an assignment, with the value that the variable really has now.
    pub fn bind(&mut self, at: Option<usize>, (name, defines): (Symbol, bool), place: Span) {
        self.copy_all();
        if place == self.run.form && self.notes.definition == Some((name, false)) {
            self.notes.definition = Some((name, true));
        }
        let (binding, heap) = (self.binding(at, name), &self.mirror.heap);
        let is_text = |value: Value| value.is_closure() || heap.is(value, Kind::Macro);
        let value =
            binding.filter(|&(value, is_local)| !defines || is_local || !is_text(value)).map(|it| it.0);
        match value {
            _ if defines => self.tell(Event::Define { name, value, place }, at),
            Some(value) => self.tell(Event::Assign { name, value, place }, at),
            None => {}
        }
    }

    /// The value that a variable has in the mirror, and whether that is in a frame.
    fn binding(&mut self, at: Option<usize>, name: Symbol) -> Option<(Value, bool)> {
        let ([home, _], mirror) = (self.homes(at), &*self.mirror);
        let find = |frame, name| {
            let local =
                in_chain(mirror, frame).find(|&(bound, _)| bound == name).map(|(_, value)| (value, true));
            local.or_else(|| Some((mirror.top_level_value(&mirror.top_context(), name)?, false)))
        };
        let (value, is_local) = find(home.frame, name)?;
        match Class::of(mirror, value) {
            Class::Reference(name, frame) => Some((find(frame, name)?.0, is_local)),
            _ => Some((value, is_local)),
        }
    }

    /// The mirror's name for a variable, unless it is only a primitive's, or a top-level name at the start of a call.
    fn own_variable(&mut self, at: usize, name: Symbol) -> Option<Symbol> {
        let name = self.name(name);
        let is_operator = self.run.written.is_operator(&self.decoder.machine, self.run.all[at].place);
        let spelling = self.mirror.heap.symbols.name(name);
        let is_builtin = Builtin::internal(spelling).is_some() || CONSTANTS.contains(&spelling);
        let is_own = !is_builtin && !self.notes.supplied.contains(&name);
        self.binding(Some(at), name).map_or(is_own, |(_, is_local)| is_local || !is_operator).then_some(name)
    }

    /// Notes whether a variable that had this value is missing from the mirror, even once that is up to date.
    fn notice_stray(&mut self, at: Option<usize>, name: Symbol, value: Value) {
        if !self.notes.has_strays && self.binding(at, name).is_none() && !self.decoder.is_primitive(value) {
            self.copy_all();
            self.notes.has_strays = self.binding(at, name).is_none();
        }
    }

    /// What was made of a special form is told as that form. What a macro made is told as itself.
    pub(super) fn passage(&mut self, at: usize) -> Passage {
        let Evaluation { expression, place, is_made, .. } = self.run.all[at];
        let is_made =
            is_made && (!expression.is_pair() || self.written_at(place).and_then(special).is_none());
        Passage { span: place, made: is_made.then(|| self.unwritten(expression, None)) }
    }

    /// Where an evaluation looks first for an ordinary variable, and for a fluid one.
    fn homes(&mut self, at: Option<usize>) -> [Home; 2] {
        let operands = at.map(|at| (self.run.all[at].environment, self.run.all[at].others.clone()));
        let (environment, others) = operands.unwrap_or((self.notes.top_environment(), Vec::new()));
        [environment, self.fluids(&others)].map(|environment| self.home(environment))
    }

    pub(super) fn tell(&mut self, event: Event, at: Option<usize>) {
        self.cue(vec![Cue::Tell(event)], at);
    }

    pub(super) fn cue(&mut self, cues: Vec<Cue>, at: Option<usize>) {
        self.stand(cues, at, self.notes.detail == Detail::EveryStep);
        (self.listener)(self.mirror);
    }

    /// Has the mirror stand at an evaluation. Unless it `is_whole`, only the values that were asked for are up to date.
    pub fn stand(&mut self, cues: Vec<Cue>, at: Option<usize>, is_whole: bool) {
        let (homes, mut waiting, mut continuations) = (self.homes(at), Vec::new(), Vec::new());
        if is_whole {
            waiting = self.waiting(at);
            self.copy_all();
            for (image, k) in Vec::from_iter(self.notes.continuations.iter().copied().rev()) {
                continuations.push((image, self.waiting(self.run.by_continuation.get(&k).copied())));
            }
        }
        self.fill(MOST_COPIED);
        let form = self.notes.form.map(|(body, _)| body).filter(|_| !cues.is_empty());
        let reached = at.filter(|_| is_whole).map(|at| self.run.reached_by(self.run.all[at].exit.call));
        let moment = Moment {
            cues: Cell::new(cues),
            frames: homes.map(|home| home.frame),
            context: Context::new(self.mirror.dialect, self.notes.horizon(homes[0].root)),
            calls: at
                .map(|at| self.run.all[at].body)
                .or(form)
                .map_or(0, |body| self.notes.bodies[body].calls),
            waiting,
            continuations,
            clause: self.run.written.clause(&self.decoder.machine, reached.unwrap_or_default()),
        };
        self.mirror.instruments.moment = Some(Rc::new(moment));
    }

    /// The work that waits for an evaluation: for each call, that of the outermost of its evaluations that wait.
    fn waiting(&mut self, at: Option<usize>) -> Vec<Waiting> {
        let mut waiting = Vec::<Waiting>::new();
        let calls = |this: &Self, at: usize| this.notes.bodies[this.run.all[at].body].calls;
        let (mut inner, mut hole, mut reached) = (at, Value::NIL, Span::NOWHERE);
        while let Some((awaited, id)) = inner.and_then(|inner| Some((inner, self.run.all[inner].below?))) {
            let Evaluation { expression, environment, place, is_body, body, ref known, .. } =
                self.run.all[id];
            let (mut known, mut text) = (known.clone(), self.notes.bodies[body].text);
            let is_body = is_body && text.is_pair();
            let part = waiting.pop_if(|last| calls(self, last.id) == calls(self, id));
            if part.is_none() {
                (hole, reached) = self.run.all[awaited].slot;
            }
            if !is_body {
                text = if expression.is_object() {
                    self.unwritten(expression, Some(hole))
                } else {
                    self.expression(expression, place)
                };
            }
            let is_listed = waiting.len() < MOST_LISTED;
            known.retain(|&(place, _)| {
                is_listed && !place.encloses(reached) && self.written_at(place).is_some_and(is_worked)
            });
            known.iter_mut().for_each(|(_, value)| *value = self.image(*value));
            let frame = part.as_ref().map_or_else(|| self.home(environment).frame, |part| part.frame);
            known.extend(part.into_iter().flat_map(|part| part.known));
            let is_own = at.is_some_and(|at| calls(self, at) == calls(self, id));
            waiting.push(Waiting { id, is_own, text, is_body, reached, known, frame });
            inner = Some(id);
        }
        waiting
    }
}

/// Whether pending work shows an operand as its value. A variable, a constant and a LAMBDA stand for themselves.
fn is_worked(operand: &Datum) -> bool {
    !operand.elements().is_empty() && !is_lambda(operand) && special(operand) != Some(Special::Quote)
}
