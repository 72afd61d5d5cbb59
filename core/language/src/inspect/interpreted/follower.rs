//! From an interpreter's evaluations to the steps of the program that it runs.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use super::evaluations::{Evaluation, Evaluations, Exit, Turn};
use super::mirror::{Copier, Home, Mirror, Text};
use super::reader::{Procedure, Reader, Style, Suspension};
use super::written::{is_lambda, special};
use super::{Cue, EntryPoints, Moment, Waiting};
use crate::code::{Link, Maker};
use crate::console::Console;
use crate::dialect::{Keyword, Special};
use crate::heap::{Symbol, Value};
use crate::inspect::active::in_chain;
use crate::inspect::names::symbols_in;
use crate::inspect::{CallKind, Entry, Event, Passage, Search, Valued};
use crate::library::Builtin;
use crate::machine::{Ending, Machine, Observer};
use crate::syntax::{Datum, Span};

/// The instructions that are followed in a cell, and in each form after those. To copy a machine counts as many.
const MOST_EFFORT: [usize; 2] = [2_000_000, 30_000];
const COPYING: usize = 1500;
/// The objects that are copied for a drawing, and for a line of text.
const MOST_COPIED: [usize; 2] = [10_000, 200];
const MOST_LISTED: usize = 8;

/// When a view needs the whole mirror to be up to date. At other times only the values in its events are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    EveryStep,
    EndOfForm,
}

/// Watches the machine that runs an interpreter, and shows a mirror to another observer.
pub struct Follower {
    interpreter: EntryPoints,
    style: Style,
    stage: Stage,
    effort_left: usize,
}

struct Stage {
    evaluations: Evaluations,
    mirror: Mirror,
    detail: Detail,
    /// Each interpreted call and top-level form that has begun.
    bodies: Vec<Body>,
    /// The first body and the first evaluation of this form.
    form: Option<(usize, usize)>,
    /// The name that the form defines, and whether that has been told.
    definition: Option<(Symbol, bool)>,
}

#[derive(Clone, Copy)]
struct Body {
    level: usize,
    /// How many calls are in progress, with this one.
    calls: usize,
    text: Value,
}

/// One turn of the interpreter, and whom to tell of it.
struct Teller<'t, 'm> {
    stage: &'t mut Stage,
    reader: &'t mut Reader<'m>,
    listener: &'t mut dyn FnMut(&mut Machine),
}

impl Follower {
    /// The error says why the interpreter's data cannot be read, and what to do about it.
    pub fn new(
        machine: &mut Machine,
        interpreter: EntryPoints,
        forms: impl Iterator<Item = Datum>,
        detail: Detail,
    ) -> Result<Follower, String> {
        let style = interpreter.survey(machine, forms)?;
        let (evaluations, mirror) =
            (Evaluations::new(machine, interpreter.eval), Mirror::new(machine, interpreter.dialect));
        let stage = Stage { evaluations, mirror, detail, bodies: Vec::new(), form: None, definition: None };
        let mut follower = Follower { interpreter, style, stage, effort_left: MOST_EFFORT[0] };
        machine.hold_addresses(64 << 20);
        follower.look_at_top_level(machine);
        Ok(follower)
    }

    pub fn mirror(&mut self) -> &mut Machine {
        &mut self.stage.mirror.machine
    }

    /// What the user must be told, since the mirror lacks it.
    pub fn notes(&self) -> impl Iterator<Item = &'static str> {
        let gaps = "An environment has no end, or is not kept as the others are, so its variables are not shown. \
                    `(describe-environment env)` can tell how to read it, and `level=interpreter` shows it as data.";
        let strays = "Some top-level variables are not drawn, because they are in no environment that `eval` is given. \
                      `(describe-environment env)` can give them as the parent of the empty environment.";
        let Mirror { has_gaps, has_strays, .. } = self.stage.mirror;
        has_gaps.then_some(gaps).into_iter().chain(has_strays.then_some(strays))
    }

    /// Leaves the machine watched as it was before.
    pub fn finish(&self, machine: &mut Machine) {
        self.stage.evaluations.run.finish(machine);
    }

    fn tell<T>(
        &mut self,
        machine: &Machine,
        listener: &mut dyn FnMut(&mut Machine),
        work: impl FnOnce(&mut Teller) -> T,
    ) -> T {
        let mut reader = Reader::new(machine, &self.interpreter, &self.style);
        let result = work(&mut Teller { stage: &mut self.stage, reader: &mut reader, listener });
        if let Cow::Owned(_) = reader.machine {
            self.stage.mirror.forget_from(machine.heap.mark());
            self.stage.mirror.has_gaps |= reader.is_spoiled;
            self.effort_left = self.effort_left.saturating_sub(COPYING + machine.heap.size() / 4096);
        }
        result
    }

    fn look_at_top_level(&mut self, machine: &Machine) {
        let environments = self.interpreter.top_level(machine);
        self.tell(machine, &mut |_| {}, |teller| {
            environments.into_iter().for_each(|environments| teller.copier().adopt(environments));
            teller.stand(Vec::new(), None, Span::NOWHERE, true);
        });
    }

    /// After a collection nothing that was known of the interpreter's data holds, and the mirror's watcher is told so.
    fn notice_lapse(&mut self, machine: &mut Machine) {
        if !machine.addresses().are_held() {
            self.stage.evaluations.forget();
            self.stage.mirror.forget_from(0);
            self.mirror().lose_track();
            machine.hold_addresses(64 << 20);
            self.look_at_top_level(machine);
        }
    }

    pub fn form_begins(&mut self, machine: &mut Machine, observer: &mut dyn Observer) {
        self.notice_lapse(machine);
        (self.stage.form, self.stage.definition) = (None, None);
        self.effort_left = self.effort_left.max(MOST_EFFORT[1]);
        observer.form_begins(self.mirror());
        self.stage.evaluations.follow(machine);
    }

    pub fn advanced(&mut self, machine: &mut Machine, console: &mut Console, observer: &mut dyn Observer) {
        let listener = &mut |mirror: &mut Machine| {
            if mirror.is_stepping() {
                observer.advanced(mirror, console)
            }
        };
        for event in self.stage.evaluations.run.advance(machine) {
            let is_return = matches!(event, Event::Return { .. });
            let turn = self.stage.evaluations.hear(machine, event);
            if self.stage.form.is_none() {
                self.tell(machine, listener, |teller| teller.start());
            }
            match turn {
                Some(Turn::Begin(evaluation)) => {
                    self.tell(machine, listener, |teller| teller.begin(evaluation))
                }
                Some(Turn::End { index, value, is_jump }) => {
                    self.tell(machine, listener, |teller| teller.end(index, value, is_jump))
                }
                Some(Turn::Jump(value)) => self
                    .tell(machine, listener, |teller| teller.jump(teller.stage.evaluations.innermost, value)),
                None => {}
            }
            // An interpreter may make a top-level definition without the help of `eval`.
            let is_over = is_return && self.stage.evaluations.run.innermost().is_none();
            if let (true, Detail::EveryStep, Some((name, false))) =
                (is_over, self.stage.detail, self.stage.definition)
            {
                self.look_at_top_level(machine);
                let place = self.stage.evaluations.form;
                self.tell(machine, listener, |teller| teller.bind(None, name, true, place));
            }
        }
        self.effort_left = self.effort_left.saturating_sub(1);
        if self.effort_left == 0 || !self.mirror().is_stepping() {
            machine.stop_stepping();
            self.stage.evaluations.innermost = None;
            let was_stepping = self.mirror().is_stepping();
            self.mirror().lose_track();
            // The run may never end, so a view is given this chance to show what it has.
            if was_stepping {
                observer.advanced(self.mirror(), console);
            }
        }
    }

    /// Brings the mirror to this moment, as for a drawing or after an error. Returns the place of the innermost evaluation.
    pub fn pause(&mut self, machine: &mut Machine) -> Option<Span> {
        self.notice_lapse(machine);
        let (evaluations, at) = (&self.stage.evaluations, self.stage.evaluations.innermost);
        let clause = evaluations.current().map(|at| evaluations.reached_by(at.exit.call)).unwrap_or_default();
        self.tell(machine, &mut |_| {}, |teller| teller.stand(Vec::new(), at, clause, true));
        self.stage.evaluations.current().map(|at| at.place)
    }

    pub fn form_ended(
        &mut self,
        machine: &mut Machine,
        ending: Ending,
        is_last: bool,
        observer: &mut dyn Observer,
    ) {
        self.notice_lapse(machine);
        machine.stop_stepping();
        if is_last || self.stage.definition.is_some_and(|(_, is_told)| !is_told) {
            self.look_at_top_level(machine);
        }
        let ending = self.tell(machine, &mut |_| {}, |teller| {
            let ending = match ending {
                _ if let Some((name, _)) = teller.stage.definition => {
                    teller.notice_stray(None, name, Value::NIL);
                    Ending::Quiet
                }
                Ending::Value(value) => Ending::Value(teller.copier().image(value)),
                other => other,
            };
            teller.stand(Vec::new(), None, Span::NOWHERE, is_last);
            ending
        });
        observer.form_ended(self.mirror(), ending, is_last);
    }
}

impl<'m> Teller<'_, 'm> {
    fn copier(&mut self) -> Copier<'_, 'm> {
        Copier {
            mirror: &mut self.stage.mirror,
            reader: self.reader,
            written: &mut self.stage.evaluations.written,
        }
    }

    fn written_at(&mut self, place: Span) -> Option<&Datum> {
        self.stage.evaluations.written.around(&self.reader.machine, place).first().copied()
    }

    /// The further operand of `eval` that holds an evaluation's fluid variables, if it has any.
    fn fluids(&mut self, others: &[Value]) -> Option<Value> {
        others.iter().copied().find(|&other| match self.stage.mirror.home_of(other) {
            Some(home) => home.frame.is_object(),
            None => other.is_in_heap() && self.reader.frame(other).is_some(),
        })
    }

    fn homes(&mut self, at: Option<usize>) -> [Home; 2] {
        let operands =
            at.map(|at| &self.stage.evaluations.all[at]).map(|at| (at.environment, at.others.clone()));
        let (environment, others) = operands.unwrap_or((self.stage.mirror.top_environment(), Vec::new()));
        [environment, self.fluids(&others).unwrap_or(Value::NIL)].map(|at| self.copier().home(at))
    }

    /// Has the mirror stand at an evaluation, with the place in the interpreter that is at work.
    fn stand(&mut self, cues: Vec<Cue>, at: Option<usize>, place: Span, is_whole: bool) {
        let (is_stepped, homes) = (self.stage.detail == Detail::EveryStep, self.homes(at));
        let waiting = if is_stepped { self.waiting(at) } else { Vec::new() };
        if is_whole || is_stepped {
            self.copier().copy_all(MOST_COPIED[0])
        } else {
            self.copier().fill(MOST_COPIED[1])
        }
        let Stage { evaluations, mirror, bodies, form, .. } = self.stage;
        let body =
            at.map(|at| evaluations.all[at].body).or(form.map(|(body, _)| body).filter(|_| !cues.is_empty()));
        mirror.machine.instruments.moment = Some(Rc::new(Moment {
            cues: Cell::new(cues),
            frames: homes.map(|home| home.frame),
            context: mirror.context(homes[0]),
            calls: body.map_or(0, |body| bodies[body].calls),
            waiting,
            clause: if is_stepped { evaluations.written.clause(&self.reader.machine, place) } else { place },
        }));
    }

    /// Tells of something that has happened in an evaluation. `call` is the machine's call that did it.
    fn cue(&mut self, cue: Cue, at: Option<usize>, exit: Option<Exit>) {
        let place = exit.map(|exit| self.stage.evaluations.reached_by(exit.call)).unwrap_or_default();
        self.stand(vec![cue], at, place, false);
        (self.listener)(&mut self.stage.mirror.machine);
    }

    /// For each call, the outermost of its evaluations that wait.
    fn waiting(&mut self, at: Option<usize>) -> Vec<Waiting> {
        let Stage { evaluations: Evaluations { all, .. }, bodies, .. } = &*self.stage;
        let chain: Vec<usize> = std::iter::successors(at, |&at| all[at].below).collect();
        let (calls, mut pieces) = (|at: usize| bodies[all[at].body].calls, Vec::new());
        let links: Vec<_> = chain.windows(2).map(|two| (two[0], two[1])).collect();
        for group in links.chunk_by(|a, b| calls(a.1) == calls(b.1)) {
            let known = group.iter().flat_map(|&(_, outer)| all[outer].known.clone());
            let (outermost, is_own) = (group[group.len() - 1].1, calls(group[0].1) == calls(chain[0]));
            pieces.push((
                outermost,
                is_own,
                all[group[0].0].slot,
                Vec::from_iter(known),
                all[group[0].1].environment,
            ));
        }
        let describe = |(number, (id, is_own, reached, mut known, environment)): (
            _,
            (usize, _, _, Vec<(Span, Value)>, _),
        )| {
            let Evaluation { expression, place, is_body, body, .. } = self.stage.evaluations.all[id];
            // A variable, a constant and a LAMBDA expression stand for themselves.
            known.retain(|&(place, _)| {
                let is_worked = |form: &Datum| {
                    !form.elements().is_empty() && !is_lambda(form) && special(form) != Some(Special::Quote)
                };
                number < MOST_LISTED
                    && !place.encloses(reached)
                    && self.written_at(place).is_some_and(is_worked)
            });
            known.iter_mut().for_each(|(_, value)| *value = self.copier().image(*value));
            let is_body = is_body && self.stage.bodies[body].text.is_pair();
            let text = if is_body {
                self.stage.bodies[body].text
            } else {
                self.copier().expression(expression, Some(place))
            };
            Waiting {
                id,
                is_own,
                text,
                is_body,
                reached,
                known,
                frame: self.copier().home(environment).frame,
            }
        };
        pieces.into_iter().enumerate().map(describe).collect()
    }

    fn passage(&mut self, at: usize) -> Passage {
        let Evaluation { expression, place, is_made, .. } = self.stage.evaluations.all[at];
        Passage { span: place, made: is_made.then(|| self.copier().expression(expression, None)) }
    }

    /// Tells that a body begins, in an evaluation that is already the innermost.
    fn enter(
        &mut self,
        kind: CallKind,
        text: Text,
        callee: Option<Value>,
        are_new: [bool; 2],
        operands: Vec<Value>,
    ) {
        let (at, body) = (self.stage.evaluations.innermost, self.stage.bodies.len());
        let (level, outer) = self
            .stage
            .evaluations
            .current()
            .map_or((0, None), |at| (at.level, Some(self.stage.bodies[at.body])));
        self.stage.bodies.push(match (outer, kind) {
            (Some(outer), CallKind::Let(_)) => Body { text: text.list, ..outer },
            (Some(outer), CallKind::Procedure) if outer.level == level => Body { text: text.list, ..outer },
            (_, CallKind::Procedure | CallKind::Expander) => {
                Body { level, calls: outer.map_or(1, |outer| outer.calls + 1), text: text.list }
            }
            _ => Body { level, calls: outer.map_or(1, |outer| outer.calls + 1), text: Value::NIL },
        });
        at.into_iter().for_each(|at| self.stage.evaluations.all[at].body = body);
        let home = callee
            .filter(|callee| callee.is_closure())
            .map(|callee| self.stage.mirror.machine.heap.field(callee, 1));
        let entry = Entry {
            call: 0,
            replaces: None,
            place: Passage { span: text.span, made: None },
            name: text.name,
            text: text.list,
            environment: home.unwrap_or(Value::NIL),
            operands,
            frames: [None; 2],
        };
        let exit = self.stage.evaluations.current().map(|at| at.exit);
        self.cue(Cue::Enter { entry, body, kind, callee, are_new, level }, at, exit);
    }

    /// A top-level form begins.
    fn start(&mut self) {
        let span = self.stage.evaluations.form;
        if span.is_nowhere() {
            return;
        }
        self.stage.form = Some((self.stage.bodies.len(), self.stage.evaluations.all.len()));
        let list = self.copier().expression(Value::NIL, Some(span));
        self.stage.definition =
            self.target(span).filter(|&(_, defines)| defines).map(|(name, _)| (name, false));
        self.enter(
            CallKind::Form,
            Text { list, span, name: None, is_labelled: false },
            None,
            [false; 2],
            Vec::new(),
        );
        let context = self.stage.mirror.machine.top_context();
        let mentions = symbols_in(&self.stage.mirror.machine.heap, list)
            .map(|name| Cue::Tell(Event::Mention((name, context))));
        self.stand(mentions.collect(), None, Span::NOWHERE, false);
        (self.listener)(&mut self.stage.mirror.machine);
    }

    /// The name that the form at a place assigns to or defines, and whether it defines it.
    fn target(&mut self, place: Span) -> Option<(Symbol, bool)> {
        let form = self.written_at(place)?;
        let [head, target, ..] = form.elements() else { return None };
        let defines = Keyword::named(head.as_symbol()?)?.is_definition();
        let target = if defines { target.elements().first().unwrap_or(target) } else { target };
        let name = target
            .as_symbol()
            .filter(|_| defines || matches!(special(form), Some(Special::Setq | Special::Asetq)))?
            .to_owned();
        Some((self.stage.mirror.machine.heap.symbols.intern(&name), defines))
    }

    fn begin(&mut self, mut new: Evaluation) {
        let Some((form, first)) = self.stage.form else { return };
        let outer = self.stage.evaluations.current().cloned();
        new.body = outer.as_ref().map_or(form, |outer| outer.body);
        let (applied, forced) = (self.applied(&new, outer.as_ref()), self.forced(&new));
        if self.stage.evaluations.all.len() == first && forced.is_none() {
            let own = if applied.is_some() { Value::NIL } else { new.environment };
            self.copier().adopt([&[own][..], &new.others].concat());
        }
        let has_moved = match &outer {
            Some(outer) => {
                outer.environment != new.environment || self.fluids(&outer.others) != self.fluids(&new.others)
            }
            None => {
                self.stage.mirror.home_of(new.environment).is_none_or(|home| home.frame.is_object())
                    && !self.reader.is_empty(new.environment)
            }
        };
        if has_moved || applied.is_some() || forced.is_some() {
            self.open(&new, outer.as_ref(), applied, forced);
            new.body = self.stage.bodies.len() - 1;
        }
        let variable = new.expression.as_symbol();
        self.stage.evaluations.push(&self.reader.machine, new);
        let at = self.stage.evaluations.innermost;
        if let Some(name) = variable.and_then(|name| self.own_variable(at, name)) {
            self.cue(Cue::Tell(Event::Seek(Search { name, is_fluid: false })), at, None);
        }
    }

    /// The mirror's name for a variable, unless it is only a primitive's, or a top-level name at the start of a call.
    fn own_variable(&mut self, at: Option<usize>, name: Symbol) -> Option<Symbol> {
        let name = self.copier().name(name);
        let binding = self.binding(at, name);
        let (evaluations, mirror) = (&mut self.stage.evaluations, &self.stage.mirror);
        let is_operator = evaluations.written.is_operator(&self.reader.machine, evaluations.all[at?].place);
        let is_supplied = Builtin::internal(mirror.machine.heap.symbols.name(name)).is_some()
            || mirror.supplied.contains(&name);
        binding.map_or(!is_supplied, |(_, is_local)| is_local || !is_operator).then_some(name)
    }

    /// The procedure whose body an evaluation begins, with the call of the interpreter's that is applying it.
    fn applied(&mut self, new: &Evaluation, outer: Option<&Evaluation>) -> Option<(Value, Procedure, Exit)> {
        let mark = outer.map_or(0, |outer| outer.mark);
        let environments = [new.environment].into_iter().chain(self.fluids(&new.others));
        let frames: Vec<_> =
            environments.filter_map(|at| self.copier().new_frame(at, mark, usize::MAX)).collect();
        let bound: Vec<_> = frames
            .iter()
            .flat_map(|(links, _)| links.concat())
            .map(|(name, _)| Value::symbol(name))
            .collect();
        let helpers = self.stage.evaluations.helpers();
        let mut candidates: Vec<_> =
            helpers.flat_map(|helper| helper.operands.iter().map(|&held| (held, helper.exit))).collect();
        let operators =
            outer.filter(|outer| !outer.is_body).and_then(|outer| Some((outer.known.first()?.1, outer.exit)));
        candidates.extend(operators);
        candidates.retain(|(value, _)| value.is_in_heap() && (!frames.is_empty() || !value.is_closure()));
        candidates.into_iter().find_map(|(value, exit)| {
            let value = self.reader.unwrapped(value);
            let procedure =
                self.reader.procedure(value).filter(|it| it.tag != "LAMBDA" || !frames.is_empty())?;
            let (first, heap) = (self.copier().body(&procedure)[0], &self.reader.machine.heap);
            let is_begun = first == new.expression
                || heap.split(new.expression).is_some_and(|(_, rest)| rest == procedure.body);
            let parameters = || heap.elements(procedure.parameters).take(bound.len() + 1);
            let is_call = match frames.is_empty() {
                true => {
                    is_begun
                        && procedure.parameters.is_nil()
                        && procedure.environment.is_none_or(|at| at == new.environment)
                }
                false => is_begun || !bound.is_empty() && parameters().eq(bound.iter().copied()),
            };
            (is_call
                && (procedure.is_certain
                    || is_begun && (first.is_pair() || parameters().all(|name| bound.contains(&name)))))
            .then_some((value, procedure, exit))
        })
    }

    /// The call of the interpreter's that is forcing a suspension by this evaluation.
    fn forced(&self, new: &Evaluation) -> Option<Exit> {
        let is_it = |&held: &Value| {
            matches!(self.reader.suspension(held), Some(Suspension::Delayed { expression, environment })
                if (expression, environment) == (new.expression, new.environment))
        };
        self.stage
            .evaluations
            .helpers()
            .find(|helper| helper.operands.iter().any(is_it))
            .map(|helper| helper.exit)
    }

    /// Begins the call, the binding form or the forcing whose first evaluation this is.
    fn open(
        &mut self,
        new: &Evaluation,
        outer: Option<&Evaluation>,
        applied: Option<(Value, Procedure, Exit)>,
        forced: Option<Exit>,
    ) {
        let (at, place) = (
            self.stage.evaluations.innermost,
            outer.map_or(self.stage.evaluations.form, |outer| outer.place),
        );
        let form = self
            .written_at(place)
            .map(|form| (special(form), form.elements().first().is_some_and(is_lambda)));
        let tag =
            outer.and_then(|outer| self.reader.tag(outer.expression)).unwrap_or_default().to_uppercase();
        let mut text = Text { list: Value::NIL, span: place, name: None, is_labelled: false };
        if let Some((_, procedure, _)) = &applied {
            let own = self.copier().text(procedure);
            text = Text { span: own.span.or(place), ..own };
        }
        let is_macro = applied.as_ref().is_some_and(|(_, procedure, _)| procedure.tag.contains("MACRO"));
        let (kind, maker) = match form.unwrap_or_default() {
            _ if forced.is_some() => (CallKind::Suspension, Maker::Unknown),
            _ if is_macro => (CallKind::Expander, Maker::Call(text.name)),
            (None, true) => (CallKind::Let("LAMBDA"), Maker::Call(None)),
            (Some(Special::Let | Special::LetStar), _) => (CallKind::Let("LET"), Maker::Let),
            (Some(Special::Labels), _) => (CallKind::Unannounced, Maker::Labels),
            (Some(Special::Catch), _) => (CallKind::Body("CATCH"), Maker::Catch),
            _ if applied.is_some() => (CallKind::Procedure, Maker::Call(text.name)),
            _ if tag.starts_with("LET") => (CallKind::Let("LET"), Maker::Let),
            _ => (CallKind::Unannounced, Maker::Unknown),
        };
        let has_callee = matches!(kind, CallKind::Procedure | CallKind::Expander) && !text.is_labelled;
        let callee = applied.as_ref().filter(|_| has_callee).map(|&(value, ..)| self.copier().image(value));
        if let (CallKind::Procedure, Some(at), Some(outer)) = (kind, at, outer) {
            let is_tail = applied.as_ref().is_some_and(|(.., exit)| exit.is(outer.exit))
                && outer.level == self.stage.bodies[outer.body].level;
            let call = Event::Call { place: self.passage(at), is_tail };
            self.cue(Cue::Tell(call), Some(at), Some(outer.exit));
        } else if kind == CallKind::Suspension {
            let own =
                self.stage.evaluations.written.place(&self.reader.machine, new.expression, Span::NOWHERE, 0);
            (text.list, text.span) = (self.copier().expression(new.expression, own), own.unwrap_or(place));
        } else if matches!(kind, CallKind::Let(_)) {
            text.span = place;
        }

        let procedure = applied.as_ref().map(|(_, procedure, _)| procedure);
        let most = procedure.map(|procedure| {
            self.reader.sequence(procedure.parameters).map_or(usize::MAX, |names| names.len())
        });
        let (mut are_new, mut operands) = ([false; 2], Vec::new());
        let environments =
            [Some(new.environment), self.fluids(&new.others)].map(|at| at.filter(|_| forced.is_none()));
        for (index, environment) in environments.into_iter().enumerate() {
            let mark = outer.map_or(0, |outer| outer.mark);
            let Some(environment) = environment else { continue };
            let Some((links, parent)) =
                self.copier().new_frame(environment, mark, most.unwrap_or(usize::MAX))
            else {
                continue;
            };
            let is_callers =
                outer.map_or(self.stage.mirror.top_environment(), |outer| outer.environment) == parent;
            let home = self.copier().home(parent);
            if let (0, Some(procedure), false) = (index, procedure, text.is_labelled) {
                let is_elsewhere = procedure.environment.map_or(home.frame.is_object(), |own| own != parent);
                self.stage.mirror.is_dynamic |= is_callers && is_elsewhere && kind == CallKind::Procedure;
            }
            let is_open = procedure.is_some_and(|it| it.environment.is_none() && !text.is_labelled);
            let link = match index {
                0 if is_callers && (self.stage.mirror.is_dynamic || is_open) => Link::Dynamic,
                0 => Link::Lexical,
                _ => Link::Fluid,
            };
            let (key, bindings) = ((environment, links.len()), links.concat());
            self.copier().add_frame(key, &bindings, home, link, maker);
            self.copier().copy_frame(key);
            operands.extend(
                bindings.into_iter().take(Entry::MOST_OPERANDS).map(|(_, value)| self.copier().image(value)),
            );
            are_new[index] = true;
        }
        let exit = forced.or(applied.map(|(.., exit)| exit));
        let exit =
            exit.or(outer.filter(|_| are_new.contains(&true)).map(|outer| outer.exit)).unwrap_or(new.exit);
        let expression = outer.filter(|_| forced.is_none()).map_or(new.expression, |outer| outer.expression);
        self.stage.evaluations.push(
            &self.reader.machine,
            Evaluation { expression, exit, place: text.span, is_body: true, ..new.clone() },
        );
        self.stage.mirror.machine.instruments.counts.calls += 1;
        self.enter(kind, text, callee, are_new, operands);
    }

    fn end(&mut self, index: usize, value: Value, is_jump: bool) {
        if is_jump {
            self.jump(Some(index), Some(value));
        }
        let Evaluation { expression, place, level, exit, body, is_body, is_made, .. } =
            self.stage.evaluations.all[index];
        let (at, tag) = (Some(index), self.reader.tag(expression).map(str::to_owned));
        let has_no_step = is_body || is_jump;
        let of = match (expression.as_symbol(), tag.as_deref().and_then(Special::named)) {
            _ if has_no_step => None,
            (Some(name), _) => self.own_variable(at, name).map(|name| {
                self.notice_stray(at, name, value);
                Valued::Variable
            }),
            // A LAMBDA expression that is called at once, or that only stands for a LET, is no step.
            (_, Some(Special::Lambda | Special::Flambda)) => {
                let is_called = self.stage.evaluations.written.is_operator(&self.reader.machine, place);
                (!is_called && !is_made && self.written_at(place).is_some_and(is_lambda))
                    .then_some(Valued::Lambda)
            }
            (_, Some(Special::Fluid)) => Some(Valued::Variable),
            (_, Some(_)) => None,
            _ if tag.is_none() && !expression.is_pair() => None,
            _ => {
                let builtin = tag.as_deref().and_then(Builtin::internal);
                let has_changed = tag.is_some_and(|name| name.ends_with('!'));
                Some(Valued::Call { has_changed, is_quiet: builtin.is_some_and(|builtin| builtin.is_quiet) })
            }
        };
        if let Some(of) = of {
            let (place, value) = (self.passage(index), self.copier().image(value));
            let of = if of == (Valued::Call { has_changed: false, is_quiet: false }) {
                Valued::Primitive
            } else {
                of
            };
            self.cue(Cue::Tell(Event::Value { of, place, value }), at, Some(exit));
        } else if let Some((name, defines)) = self.target(place).filter(|_| !has_no_step && !is_made) {
            self.bind(at, name, defines, place);
        }
        if is_body
            || level <= self.stage.bodies[body].level
            || self.stage.evaluations.current().is_none_or(|outer| outer.body != body)
        {
            let value = self.copier().image(value);
            self.cue(Cue::Return { level, value, place }, at, Some(exit));
        }
    }

    /// Notes whether a variable that had this value is missing from the mirror, even once that is up to date.
    fn notice_stray(&mut self, at: Option<usize>, name: Symbol, value: Value) {
        if !self.stage.mirror.has_strays
            && self.binding(at, name).is_none()
            && !self.reader.is_primitive(value)
        {
            self.copier().copy_all(0);
            self.stage.mirror.has_strays = self.binding(at, name).is_none();
        }
    }

    /// The value that a variable has in the mirror, and whether that is in a frame.
    fn binding(&mut self, at: Option<usize>, name: Symbol) -> Option<(Value, bool)> {
        let ([home, _], mirror) = (self.homes(at), &self.stage.mirror.machine);
        let local =
            in_chain(mirror, home.frame).find(|&(bound, _)| bound == name).map(|(_, value)| (value, true));
        local.or_else(|| Some((mirror.top_level_value(&mirror.top_context(), name)?, false)))
    }

    /// Tells of a definition or an assignment, with the value that the variable really has now.
    fn bind(&mut self, at: Option<usize>, name: Symbol, defines: bool, place: Span) {
        if self.stage.detail != Detail::EveryStep {
            return;
        }
        self.copier().copy_all(MOST_COPIED[0]);
        let Some((value, is_local)) = self.binding(at, name) else { return };
        if place == self.stage.evaluations.form && defines {
            self.stage.definition = Some((name, true));
        }
        let told = Some(value).filter(|value| is_local || !value.is_closure());
        let event = if defines {
            Event::Define { name, value: told, place }
        } else {
            Event::Assign { name, value, place }
        };
        self.cue(Cue::Tell(event), at, at.map(|at| self.stage.evaluations.all[at].exit));
    }

    /// A continuation has made this evaluation the innermost.
    fn jump(&mut self, at: Option<usize>, value: Option<Value>) {
        let landing = at.map(|at| &self.stage.evaluations.all[at]).map(|at| (at.body, at.level));
        let Some((body, level)) = landing.or(self.stage.form.map(|(body, _)| (body, 0))) else { return };
        let value = value.map(|value| self.copier().image(value));
        self.cue(Cue::Jump { body, level, value }, at, None);
    }
}
