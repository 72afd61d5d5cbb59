//! Telling, from the first evaluation in a body, that a call, a binding form or a forcing has begun.

use super::super::decoder::{Bindings, Callable, FrameLayout, Thunk};
use super::super::evaluations::{Evaluation, Outlet};
use super::super::trees::leaf;
use super::super::written::special;
use super::super::{Cue, Detail};
use super::{Home, Mirroring, OpenBody, Text};
use crate::code::{Link, Maker};
use crate::dialect::Special;
use crate::heap::Value;
use crate::heap::layout::closure;
use crate::inspect::{CallKind, Entry, Event, Passage};

/// A procedure whose body is about to be evaluated, and the call of the interpreter's that is applying it.
struct Applied {
    value: Value,
    procedure: Callable,
    exit: Outlet,
}

/// What a body has added to an environment: the bindings of one frame, in so many links, over a parent.
struct Extension {
    environment: Value,
    links: usize,
    bindings: Bindings,
    parent: Value,
}

impl Mirroring<'_> {
    /// The further operand of `eval` that holds an evaluation's fluid variables, or NIL.
    pub(super) fn fluids(&mut self, others: &[Value]) -> Value {
        let holds_frames = |other: &Value| match self.notes.homes.get(other) {
            Some(home) => home.frame.is_object(),
            None => other.is_in_heap() && self.decoder.frame(*other).is_some(),
        };
        others.iter().copied().find(holds_frames).unwrap_or(Value::NIL)
    }

    /// Opens the body that an evaluation is the first of, if it is.
    pub(super) fn open_for(&mut self, new: &Evaluation, is_first: bool) {
        let outer = self.run.current().cloned();
        let environments = [new.environment, self.fluids(&new.others)];
        let before = outer.as_ref().map(|outer| [outer.environment, self.fluids(&outer.others)]);
        let (applied, forced) = (self.applied(new, environments), self.forced(new));
        if is_first && forced.is_none() {
            let own = if applied.is_some() { Value::NIL } else { new.environment };
            self.adopt([&[own][..], &new.others].concat());
        }
        let is_at_top = self.notes.homes.get(&new.environment).is_some_and(|home| home.frame.is_nil());
        let has_moved =
            before.map_or(!is_at_top && !self.decoder.is_empty(new.environment), |it| it != environments);
        if let Some(exit) = forced {
            let text = self.suspended_text(new.expression);
            self.enter(Evaluation { exit, ..new.clone() }, CallKind::Suspension, text, None, [None, None]);
        } else if has_moved || applied.is_some() {
            self.open(new, outer, applied, environments);
        }
    }

    /// The call of the interpreter's that is forcing a suspension by this evaluation.
    fn forced(&self, new: &Evaluation) -> Option<Outlet> {
        let is_it = |&held: &Value| {
            matches!(self.decoder.suspension(held), Some(Thunk::Delayed { expression, environment })
                if (expression, environment) == (new.expression, new.environment))
        };
        self.run.helpers().find(|helper| helper.operands.iter().any(is_it)).map(|helper| helper.exit)
    }

    /// The procedure whose body an evaluation begins, if any. It is looked for among what the interpreter's helpers
    /// have been given, and as the value of an operator.
    fn applied(&mut self, new: &Evaluation, environments: [Value; 2]) -> Option<Applied> {
        let frames = self.extensions(environments, usize::MAX);
        let bound = frames.iter().flatten().flat_map(|frame| &frame.bindings);
        let (bound, has_frame) =
            (Vec::from_iter(bound.map(|&(name, _)| Value::symbol(name))), frames.iter().any(Option::is_some));
        let given =
            self.run.helpers().flat_map(|helper| helper.operands.iter().map(|&held| (held, helper.exit)));
        let operator =
            self.run.current().filter(|at| !at.is_body).and_then(|at| Some((at.known.first()?.1, at.exit)));
        let may_be = |(value, _): &(Value, Outlet)| value.is_in_heap() && (has_frame || !value.is_closure());
        Vec::from_iter(given.chain(operator).filter(may_be)).into_iter().find_map(|(value, exit)| {
            let value = self.decoder.unwrapped(value);
            let procedure = self.decoder.procedure(value).filter(|it| it.tag != "LAMBDA" || has_frame)?;
            let (first, heap) = (self.body(&procedure)[0], &self.decoder.machine.heap);
            let is_wrapped = heap.split(new.expression).is_some_and(|(_, rest)| rest == procedure.body);
            let is_begun = leaf(heap, first) == new.expression || is_wrapped;
            let parameters = Vec::from_iter(heap.elements(procedure.parameters).take(bound.len() + 1));
            let is_at_home = procedure.environment.is_none_or(|at| at == new.environment);
            let is_call = match (has_frame, procedure.is_certain) {
                (false, _) => is_begun && (first.is_pair() || procedure.parameters.is_nil()) && is_at_home,
                (true, true) => is_begun || !bound.is_empty() && parameters == bound,
                (true, false) => is_begun && parameters.iter().all(|name| bound.contains(name)),
            };
            is_call.then_some(Applied { value, procedure, exit })
        })
    }

    /// The new frame of an ordinary environment and of a fluid one. Where each binding is a link of its own, the frame
    /// is all the links that the innermost evaluation has made, up to the `most` that a call binds.
    fn extensions(&mut self, environments: [Value; 2], most: usize) -> [Option<Extension>; 2] {
        let mark = self.run.current().map_or(0, |outer| outer.mark);
        let is_old = |at: Value| self.notes.homes.contains_key(&at) || at.is_in_heap() && at.address() < mark;
        [0, 1].map(|index| {
            let (frames, end) = self.decoder.chain(environments[index], is_old)?;
            let may_join =
                index == 1 || !matches!(self.decoder.style.layout, FrameLayout::Ribs | FrameLayout::Tables);
            let singles = frames.iter().take_while(|(_, bindings)| may_join && bindings.len() == 1);
            let (environment, links) = (frames.first()?.0, singles.take(most).count().max(1));
            let parent = frames.get(links).map_or(end, |&(at, _)| at);
            let bindings = frames.into_iter().take(links).flat_map(|(_, bindings)| bindings).collect();
            Some(Extension { environment, links, bindings, parent })
        })
    }

    fn open(
        &mut self,
        new: &Evaluation,
        outer: Option<Evaluation>,
        applied: Option<Applied>,
        environments: [Value; 2],
    ) {
        let place = outer.as_ref().map_or(self.run.form, |outer| outer.place);
        let mut text = applied.as_ref().map_or(Text::at(place, Value::NIL), |it| self.text(&it.procedure));
        let (kind, maker) = self.kind_of(outer.as_ref(), applied.as_ref().map(|_| text));
        let is_call = matches!(kind, CallKind::Procedure | CallKind::Expander);
        text.span = if is_call { text.span.or(place) } else { place };
        if let (CallKind::Procedure | CallKind::Body(_), Some(at), Some(outer)) =
            (kind, self.run.innermost, &outer)
        {
            let is_last = outer.level == self.notes.bodies[outer.body].level;
            let is_tail = is_last && applied.as_ref().is_none_or(|applied| applied.exit.is(outer.exit));
            let place = self.passage(at);
            self.tell(Event::Call { place, is_tail }, Some(at));
        }

        let procedure = applied.as_ref().map(|applied| &applied.procedure);
        let parameters = procedure.and_then(|procedure| self.decoder.sequence(procedure.parameters));
        let mut frames = self.extensions(environments, parameters.as_ref().map_or(usize::MAX, Vec::len));
        // A procedure whose parameters are all fluid has no frame but theirs.
        let has_fluids = frames[1].is_some();
        if let Some(empty) = frames[0].take_if(|frame| frame.bindings.is_empty() && has_fluids) {
            let home = self.home(empty.parent);
            self.notes.homes.insert(empty.environment, home);
        }
        let caller = outer.as_ref().map_or(self.notes.top_environment(), |outer| outer.environment);
        let own = procedure.filter(|_| !text.is_labelled).map(|procedure| procedure.environment);
        for (frame, is_fluid) in frames.iter_mut().zip([false, true]) {
            let Some(Extension { environment, links, bindings, parent }) = frame else { continue };
            let (home, is_callers) = (self.home(*parent), !is_fluid && *parent == caller);
            let is_elsewhere =
                own.is_some_and(|own| own.map_or(home.frame.is_object(), |own| own != *parent));
            self.notes.is_dynamic |= is_callers && is_elsewhere && is_call;
            let link = match is_callers
                && (self.notes.is_dynamic || own == Some(None) && self.decoder.is_like_dynamic())
            {
                true => Link::Dynamic,
                false if is_fluid => Link::Fluid,
                false => Link::Lexical,
            };
            // The body's own definitions may be there already, each in front of the last.
            if let Some(parameters) = &parameters {
                bindings.reverse();
                bindings.sort_by_key(|&(name, _)| {
                    parameters.iter().position(|&it| it == Value::symbol(name)).unwrap_or(usize::MAX)
                });
            }
            self.add_frame((*environment, *links), bindings, Home { is_callers, ..home }, link, maker);
            self.copy_frame((*environment, *links));
        }
        let callee = applied
            .as_ref()
            .filter(|_| kind == CallKind::Procedure && !text.is_labelled)
            .map(|it| self.image(it.value));
        let outer = outer.filter(|_| applied.is_some() || frames.iter().any(Option::is_some));
        let Evaluation { expression, exit, .. } = *outer.as_ref().unwrap_or(new);
        let exit = applied.map_or(exit, |applied| applied.exit);
        let count = parameters.map_or(usize::MAX, |parameters| parameters.len());
        let given: [Option<Bindings>; 2] =
            frames.map(|frame| Some(frame?.bindings.into_iter().take(count).collect()));
        let labels = Vec::from_iter(given[0].iter().flatten().filter(|_| maker == Maker::Labels).copied());
        self.enter(Evaluation { expression, exit, ..new.clone() }, kind, text, callee, given);
        // The machine tells of each local procedure as it is stored.
        for (name, value) in labels {
            if self.notes.detail == Detail::EveryStep && !self.decoder.is_unassigned(value) {
                let name = self.name(name);
                self.bind(self.run.innermost, (name, true), place);
            }
        }
    }

    /// What sort of body an evaluation begins, by the form that it is for and the procedure that is applied, if any.
    fn kind_of(&mut self, outer: Option<&Evaluation>, applied: Option<Text>) -> (CallKind, Maker) {
        let says = |value, word| self.decoder.tag(value).is_some_and(|tag| tag.to_uppercase().contains(word));
        let is_macro = |&held: &Value| !self.decoder.is_written(held) && says(held, "MACRO");
        let is_expanding = self.run.helpers().any(|helper| helper.operands.iter().any(is_macro));
        let [is_let, is_letrec] =
            ["LET", "LETREC"].map(|word| outer.is_some_and(|outer| says(outer.expression, word)));
        let is_tree = outer.is_some_and(|outer| outer.expression.is_object());
        let form = self.written_at(outer.map_or(self.run.form, |outer| outer.place)).filter(|_| !is_tree);
        let part = |index| form.and_then(|form| form.elements().get(index));
        let is_named = part(1).is_some_and(|name| name.as_symbol().is_some());
        match (form.and_then(special), applied) {
            (_, Some(text)) if is_expanding => (CallKind::Expander, Maker::Call(text.name)),
            (None, _) if part(0).and_then(special) == Some(Special::Lambda) => {
                (CallKind::Let("LAMBDA"), Maker::Call(None))
            }
            (Some(Special::Let | Special::LetStar), _) if !is_named => (CallKind::Let("LET"), Maker::Let),
            (_, Some(text)) => (CallKind::Procedure, Maker::Call(text.name)),
            (Some(Special::Labels | Special::Let | Special::Do), _) => (CallKind::Unannounced, Maker::Labels),
            (Some(Special::Catch), _) => (CallKind::Body("CATCH"), Maker::Catch),
            _ if is_letrec => (CallKind::Unannounced, Maker::Labels),
            _ if is_let => (CallKind::Let("LET"), Maker::Let),
            _ => (CallKind::Unannounced, Maker::Unknown),
        }
    }

    /// Makes an evaluation stand for the whole of a body, and tells that it begins. `given` is what its new frames bind.
    fn enter(
        &mut self,
        whole: Evaluation,
        kind: CallKind,
        text: Text,
        callee: Option<Value>,
        given: [Option<Bindings>; 2],
    ) {
        let (outer, body) = (self.notes.bodies[whole.body], self.notes.bodies.len());
        self.run.push(&self.decoder.machine, Evaluation { place: text.span, is_body: true, body, ..whole });
        let level = self.run.current().map_or(0, |whole| whole.level);
        self.notes.bodies.push(match kind {
            CallKind::Procedure | CallKind::Body(_) if outer.level == level => {
                OpenBody { text: text.list, ..outer }
            }
            CallKind::Procedure | CallKind::Expander => {
                OpenBody { level, calls: outer.calls + 1, text: text.list }
            }
            CallKind::Suspension | CallKind::Body(_) => {
                OpenBody { level, calls: outer.calls + 1, text: Value::NIL }
            }
            _ => OpenBody { text: Value::NIL, ..outer },
        });
        let mut entry = Entry::of(text);
        let parameters = Some(text.list).filter(|list| kind == CallKind::Procedure && list.is_pair());
        let operands =
            self.as_passed(&given, parameters.map_or(Value::NIL, |list| self.mirror.heap.car(list)));
        entry.operands =
            operands.into_iter().take(Entry::MOST_OPERANDS).map(|value| self.image(value)).collect();
        // Where a call makes no frame, it has assigned to top-level variables.
        if kind == CallKind::Procedure && entry.operands.is_empty() {
            let names = self.mirror.heap.elements(self.mirror.heap.car(text.list)).take(Entry::MOST_OPERANDS);
            for name in Vec::from_iter(names.filter_map(Value::as_symbol)) {
                self.copy_all();
                entry.operands.extend(self.mirror.top_level_value(&self.mirror.top_context(), name));
            }
        }
        if let Some(callee) = callee.filter(|callee| callee.is_closure()) {
            entry.environment = self.mirror.heap.field(callee, closure::ENVIRONMENT);
        }
        self.mirror.instruments.counts.calls += u64::from(kind == CallKind::Procedure);
        let are_new = given.map(|bindings| bindings.is_some());
        self.cue(vec![Cue::Enter { entry, body, kind, callee, are_new, level }], self.run.innermost);
    }

    /// The values of some bindings in the order of the mirror's `parameters`, whether they are lexical or fluid, and with a
    /// rest parameter's list spread out again.
    fn as_passed(&mut self, given: &[Option<Bindings>; 2], parameters: Value) -> Vec<Value> {
        let bindings = given.iter().flatten().flatten();
        let mut bound =
            Vec::from_iter(bindings.map(|&(name, value)| (Value::symbol(self.name(name)), value)));
        let (heap, mut rest, mut names) = (&self.mirror.heap, parameters, Vec::new());
        while let Some((parameter, others)) = heap.split(rest).filter(|_| names.len() < Entry::MOST_OPERANDS)
        {
            names.push(heap.elements(parameter).nth(1).unwrap_or(parameter));
            rest = others;
        }
        let place = |name| names.iter().position(|&it| it == name);
        let spread =
            bound.iter().find(|&&(name, _)| name == rest).and_then(|&(_, list)| self.decoder.sequence(list));
        bound.retain(|&(name, _)| spread.is_none() || place(name).is_some());
        bound.sort_by_key(|&(name, _)| place(name).unwrap_or(usize::MAX));
        bound.into_iter().map(|(_, value)| value).chain(spread.into_iter().flatten()).collect()
    }

    /// Tells that a top-level form begins, and which names it mentions.
    pub fn start(&mut self) {
        let (span, body) = (self.run.form, self.notes.bodies.len());
        let list = self.expression(Value::NIL, span);
        self.notes.bodies.push(OpenBody { level: 0, calls: 1, text: Value::NIL });
        self.notes.form = Some((body, self.run.all.len()));
        self.notes.definition =
            self.target(span).filter(|&(_, defines)| defines).map(|(name, _)| (name, false));
        let (entry, context) = (Entry::of(Text::at(span, list)), self.mirror.top_context());
        let mut cues = vec![Cue::Enter {
            entry,
            body,
            kind: CallKind::Form,
            callee: None,
            are_new: [false; 2],
            level: 0,
        }];
        let names = crate::inspect::names::symbols_in(&self.mirror.heap, list);
        cues.extend(names.map(|name| Cue::Tell(Event::Mention((name, context)))));
        self.cue(cues, None);
    }
}

impl Entry {
    fn of(Text { list: text, span, name, .. }: Text) -> Entry {
        let (place, (call, replaces, operands, frames)) = (Passage { span, made: None }, Default::default());
        Entry { call, replaces, place, name, text, environment: Value::NIL, operands, frames }
    }
}
