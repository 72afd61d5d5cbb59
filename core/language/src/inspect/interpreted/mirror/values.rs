//! The images of values. A procedure or a suspension becomes the machine's own kind, over a block that has only its text.

use super::super::decoder::{Callable, Thunk};
use super::super::trees::as_datum;
use super::{Mirroring, SOMEWHERE, Text};
use crate::code::{Block, BlockKind, Op, Site};
use crate::dialect::{Dialect, Procedures, Scope, Special, TopLevel};
use crate::heap::layout::{closure, instance, thunk};
use crate::heap::{Address, Kind, Sort, Symbol, Value};
use crate::inspect::{text::brief, values::field_names};
use crate::print::Names;
use crate::syntax::{Datum, Span};
use crate::toplevel::Context;

/// The most that is copied of a vector, of a text, or of a string in words.
const MOST_PARTS: usize = 1000;

impl Mirroring<'_> {
    pub(super) fn name(&mut self, name: Symbol) -> Symbol {
        self.mirror.heap.symbols.intern(self.decoder.machine.heap.symbols.name(name))
    }

    /// What stands for something that has not been copied.
    pub(super) fn ellipsis(&mut self) -> Value {
        Value::symbol(self.mirror.heap.symbols.intern("…"))
    }

    /// The image of a value. It is up to date only after [`Mirroring::fill`].
    pub fn image(&mut self, value: Value) -> Value {
        let heap = &self.decoder.machine.heap;
        let value = self.decoder.unwrapped(heap.peek(value));
        if !value.is_in_heap() {
            return value.as_symbol().map_or(value, |name| Value::symbol(self.name(name)));
        }
        let is_current = |image: &Value| heap.as_string(value) == self.mirror.heap.as_string(*image);
        let image = self.notes.images.get(&value).copied().filter(is_current);
        let image = image.or_else(|| self.special(value)).unwrap_or_else(|| self.blank(value));
        self.notes.images.insert(value, image);
        if self.notes.asked.insert(value) {
            self.notes.stale.push_back(value);
        }
        image
    }

    /// A new image of what is not data to the interpreted program.
    fn special(&mut self, value: Value) -> Option<Value> {
        if let Some(procedure) = self.procedure(value) {
            let (code, home) = self.closure(&procedure);
            return Some(self.mirror.heap.closure(code, home));
        } else if self.decoder.suspension(value).is_some() {
            let unknown = self.ellipsis();
            return Some(self.mirror.heap.suspension([Value::FORCED, unknown, Value::NIL, Value::ZERO]));
        }
        let (tag, fields) = self.decoder.parts(value).filter(|_| !self.decoder.is_written(value))?;
        match (tag.trim_start_matches('&'), &fields[..]) {
            ("MACRO", &[expander]) if self.procedure(expander).is_some() => {
                let expander = self.image(expander);
                Some(self.mirror.heap.object(Kind::Macro, 0, [expander]))
            }
            ("REFERENCE", &[name, environment]) if !value.is_pair() => {
                let (name, home) = (self.name(name.as_symbol()?), self.home(environment));
                let frame = self.frame_binding(home.frame, name).unwrap_or(Value::NIL);
                Some(self.mirror.heap.record(Sort::Reference, [Value::symbol(name), frame, Value::ZERO]))
            }
            ("CONTINUATION", &[k]) if self.run.by_continuation.contains_key(&k) => {
                let image = self.mirror.heap.object(Kind::Continuation, 0, [Value::NIL]);
                self.notes.continuations.push((image, k));
                Some(image)
            }
            _ => None,
        }
    }

    /// A new image of data, whose parts are yet to be copied.
    fn blank(&mut self, value: Value) -> Value {
        let unknown = self.ellipsis();
        let (real, heap) = (&*self.decoder.machine, &mut self.mirror.heap);
        let mut word = |name: &str| Value::symbol(heap.symbols.intern(name));
        let spelling = |name| real.heap.symbols.name(name);
        if value.is_pair() {
            heap.cons(unknown, unknown)
        } else if real.heap.is(value, Kind::Vector) {
            heap.object(Kind::Vector, 0, real.heap.members(value).take(MOST_PARTS).map(|_| unknown))
        } else if let Some(atom) = real.heap.unload(value, 0, &mut { MOST_PARTS }) {
            heap.load(&atom)
        } else if value.is_closure() {
            let name = real.code.procedure_name(&real.heap, value).map(spelling).map(word);
            heap.record(Sort::Procedure, [name.unwrap_or(Value::FALSE), Value::NIL])
        } else {
            // Whatever else is not a record is shown as one with no fields.
            let printed = || brief(real, value).trim_matches(['#', '<', '>']).to_uppercase();
            let name = word(&real.heap.record_name(value).map_or_else(printed, |name| spelling(name).into()));
            let fields = field_names(&real.heap, value).into_iter().flatten().filter_map(Value::as_symbol);
            let fields = Vec::from_iter(fields.map(spelling).map(word));
            let list = heap.list(&fields);
            let record_type = heap.record(Sort::Type, [name, list]);
            heap.record(Sort::Instance, [record_type].into_iter().chain(fields.iter().map(|_| unknown)))
        }
    }

    /// Brings up to date at most so many of the images that have been asked for, and of their parts. Returns how many.
    pub(super) fn fill(&mut self, most: usize) -> usize {
        let mut count = 0;
        while let Some(value) = self.notes.stale.pop_front().filter(|_| count < most) {
            count += 1;
            let (image, heap) = (self.notes.images[&value], &self.mirror.heap);
            let (first, parts) = match heap.kind(image) {
                _ if image.is_closure() => {
                    let made = self.procedure(value).map(|procedure| self.closure(&procedure));
                    (closure::CODE, made.map(|(code, home)| vec![code.value(), home]).unwrap_or_default())
                }
                _ if image.is_thunk() => (thunk::CODE, self.suspension(value)),
                _ if image.is_pair() => (0, self.members(value, 2)),
                Some(Kind::Vector) => (1, self.members(value, MOST_PARTS)),
                _ if heap.sort(image) == Some(Sort::Instance) => {
                    let count = heap.members(image).len();
                    (instance::VALUES, self.members(value, count))
                }
                _ => continue,
            };
            (first..).zip(parts).for_each(|(field, part)| self.mirror.heap.set_field(image, field, part));
        }
        self.notes.stale.clear();
        self.notes.asked.clear();
        count
    }

    fn members(&mut self, value: Value, most: usize) -> Vec<Value> {
        let members = Vec::from_iter(self.decoder.machine.heap.members(value).take(most));
        members.into_iter().map(|member| self.image(member)).collect()
    }

    /// The fields of a suspension's image.
    fn suspension(&mut self, value: Value) -> Vec<Value> {
        match self.decoder.suspension(value) {
            Some(Thunk::Delayed { expression, environment }) => {
                let (text, home) = (self.suspended_text(expression), self.home(environment));
                let code = self.block(BlockKind::Suspension, self.mirror.dialect, home.root, text);
                vec![code.value(), home.frame, home.frame]
            }
            Some(Thunk::Forced(held)) => vec![Value::FORCED, self.image(held)],
            None => Vec::new(),
        }
    }

    pub(super) fn suspended_text(&mut self, expression: Value) -> Text {
        let place = self.run.written.place(&self.decoder.machine, expression, Span::NOWHERE, None);
        Text::at(place.unwrap_or_default(), self.expression(expression, place.unwrap_or_default()))
    }

    pub(super) fn written_at(&mut self, place: Span) -> Option<&Datum> {
        self.run.written.around(&self.decoder.machine, place).first().copied()
    }

    /// An expression as it was written at its place, if it has one, or else as the interpreter has it.
    pub(super) fn expression(&mut self, expression: Value, place: Span) -> Value {
        if let Some(datum) = self.run.written.around(&self.decoder.machine, place).first() {
            return *self.notes.forms.entry(place).or_insert_with(|| self.mirror.heap.load(datum));
        }
        self.unwritten(expression, None)
    }

    /// An expression as the interpreter has it. If it is a tree of records, there is a hole for one of its parts.
    pub(super) fn unwritten(&mut self, expression: Value, hole: Option<Value>) -> Value {
        let datum = as_datum(&self.decoder.machine.heap, expression, hole, 0, &mut { MOST_PARTS });
        datum.map(|datum| self.mirror.heap.load(&datum)).unwrap_or_else(|| self.image(expression))
    }

    /// What has only the shape of a procedure is one if its text was written as one, or if it holds a known environment.
    fn procedure(&mut self, value: Value) -> Option<Callable> {
        let procedure = self.decoder.procedure(value).filter(|_| self.decoder.suspension(value).is_none())?;
        let Callable { parameters, body, environment, is_certain, .. } = procedure;
        let is_closed = environment.is_some_and(|at| at.is_in_heap() && self.notes.homes.contains_key(&at));
        let mut text =
            || self.run.written.procedure(&self.decoder.machine, parameters, body).map(|it| it.is_quoted);
        (is_certain || is_closed || text() == Some(false)).then_some(procedure)
    }

    /// The expressions of a procedure's body.
    pub(super) fn body(&mut self, procedure: &Callable) -> Vec<Value> {
        let (real, body) = (&*self.decoder.machine, procedure.body);
        let is_list = |(first, rest): (Value, Value)| {
            rest.is_nil() || first.is_pair() && !real.heap.is_lambda_list(first)
        };
        let is_one = self.run.written.is_expression(real, body);
        let is_one = is_one.unwrap_or(!real.heap.split(body).is_some_and(is_list));
        self.decoder.sequence(body).filter(|_| !is_one && body.is_pair()).unwrap_or(vec![body])
    }

    /// The text as it was written, sugar and all, unless the interpreter has kept only a part of that.
    pub(super) fn text(&mut self, procedure: &Callable) -> Text {
        let key @ (parameters, whole) = (procedure.parameters, procedure.body);
        if let Some(&text) = self.notes.texts.get(&key) {
            return text;
        }
        let (body, mut name) = (self.body(procedure), procedure.name.map(|name| self.name(name)));
        let is_sequence = self.decoder.tag(body[0]).and_then(Special::named) == Some(Special::Progn);
        let written = self.run.written.procedure(&self.decoder.machine, parameters, whole);
        let span = written.as_ref().map_or(Span::NOWHERE, |text| text.span);
        name = name.or_else(|| Some(self.mirror.heap.symbols.intern(written.as_ref()?.name?)));
        let list = match written.filter(|text| text.body.len() == body.len() || is_sequence) {
            Some(text) => self.mirror.heap.load(&Datum::list([&[text.parameters], text.body].concat(), span)),
            None => {
                let parts = [parameters].into_iter().chain(body);
                let mut parts = Vec::from_iter(parts.map(|part| self.unwritten(part, None)));
                // A language of syntax trees has one parameter here, and not a list of the rest.
                if parameters.as_symbol().is_some() && whole.is_object() {
                    parts[0] = self.mirror.heap.list(&parts[..1]);
                }
                self.mirror.heap.list(&parts)
            }
        };
        *self.notes.texts.entry(key).or_insert(Text { name, ..Text::at(span, list) })
    }

    /// The fields of a procedure's image. One that holds an older top level shows that the top level is frozen.
    fn closure(&mut self, procedure: &Callable) -> (Address, Value) {
        let (mut text, is_labelled) = (self.text(procedure), procedure.tag.contains("LABEL"));
        text.is_labelled |= is_labelled;
        self.notes.texts.insert((procedure.parameters, procedure.body), text);
        let (home, dialect) = (self.home(procedure.environment.unwrap_or(Value::NIL)), self.mirror.dialect);
        let is_old = self.notes.horizon(home.root) < self.notes.horizon(self.notes.top_environment());
        let is_frozen = dialect.top_level == TopLevel::Frozen || home.root.is_in_heap() && is_old;
        self.mirror.dialect = dialect.as_drawn(Scope::Lexical, Procedures::Values, is_frozen);
        let own = match procedure.environment {
            Some(_) if self.notes.is_dynamic => {
                dialect.as_drawn(Scope::Dynamic, Procedures::Closures, is_frozen)
            }
            Some(_) => self.mirror.dialect,
            None => dialect.as_drawn(Scope::Dynamic, Procedures::Values, is_frozen),
        };
        let kind = BlockKind::Procedure { name: text.name, required: 0, keyword: None };
        let code = self.block(kind, own, home.root, text);
        (code.with(if is_labelled { Address::LABELED } else { 0 }), home.frame)
    }

    fn block(&mut self, kind: BlockKind, dialect: Dialect, root: Value, text: Text) -> Address {
        let context = Context::new(dialect, self.notes.horizon(root));
        let block = || Block::new(kind, context, text.list, text.span.or(SOMEWHERE));
        let add = || self.mirror.code.add(block(), &[Op::Jump { by: 0 }], vec![Site::default()]);
        Address::new(*self.notes.blocks.entry((text.list, context)).or_insert_with(add), 0)
    }
}
