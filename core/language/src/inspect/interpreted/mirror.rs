//! A second machine, in which an interpreter's data is copied as what it stands for.
//!
//! An environment becomes a chain of frames, or the top level. A procedure becomes a closure over an empty block. Each
//! thing keeps its image for as long as addresses are held, and the image is filled in again to bring it up to date.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reader::{Bindings, Layout, Procedure, Reader, Suspension};
use super::written::Written;
use crate::code::{Block, BlockKind, Link, Maker, Op, Shape, Site};
use crate::dialect::{Dialect, Procedures, Scope, Special};
use crate::heap::layout::{closure, frame, instance, thunk};
use crate::heap::{Address, Header, Kind, Sort, Symbol, Value};
use crate::inspect::values::field_names;
use crate::machine::Machine;
use crate::print::Names;
use crate::syntax::{Datum, Span};
use crate::toplevel::{Context, Fingerprint, Meaning};

/// The room that a frame has for later definitions.
const SPARE_SLOTS: usize = 40;
const MOST_ELEMENTS: usize = 1000;
/// The names that interpreters bind along with their primitives.
const CONSTANTS: [&str; 8] = ["T", "F", "TRUE", "FALSE", "ELSE", "NULL", "EMPTY", "THE-EMPTY-STREAM"];

/// The image of an environment: a frame or NIL, and the top-level environment that lies behind that.
#[derive(Clone, Copy)]
pub struct Home {
    pub frame: Value,
    root: Value,
}

/// The image of a procedure's text.
#[derive(Clone, Copy)]
pub struct Text {
    /// The list of its parameters and body.
    pub list: Value,
    pub span: Span,
    pub name: Option<Symbol>,
    /// It is the text of a procedure that is closed anew at each look-up.
    pub is_labelled: bool,
}

pub struct Mirror {
    pub machine: Machine,
    /// What the interpreter has been seen to do: extend the caller's environment, and keep old top levels.
    pub is_dynamic: bool,
    is_frozen: bool,
    /// Some environment could not be read.
    pub has_gaps: bool,
    /// Some top-level variable is in no environment that `eval` is given.
    pub has_strays: bool,
    /// The names that it had for primitives and constants before the cell began.
    pub supplied: FxHashSet<Symbol>,
    /// The environments that top-level forms are evaluated with.
    top_level: Vec<Value>,
    /// How many definitions each of those has, and each that they extend.
    horizons: FxHashMap<Value, u64>,
    images: FxHashMap<Value, Value>,
    homes: FxHashMap<Value, Home>,
    /// The environments that are frames, each with how many links of its chain the frame stands for.
    frames: Vec<(Value, usize)>,
    texts: FxHashMap<(Value, Value), Text>,
    forms: FxHashMap<Span, Value>,
    blocks: FxHashMap<(Value, Context), usize>,
    /// What is to be filled in, and all that has been since the last time.
    stale: VecDeque<Value>,
    fresh: FxHashSet<Value>,
}

/// The mirror, with what it needs in order to copy.
pub struct Copier<'c, 'm> {
    pub mirror: &'c mut Mirror,
    pub reader: &'c mut Reader<'m>,
    pub written: &'c mut Written,
}

impl Mirror {
    pub fn new(real: &Machine, dialect: Dialect) -> Mirror {
        let mut machine = Machine::new(real.limits.clone());
        machine.dialect = dialect.as_drawn(Scope::Lexical, Procedures::Values, false);
        let (top_level, images, homes, frames, texts, forms, blocks, stale, fresh) = Default::default();
        let (is_dynamic, is_frozen, has_gaps, has_strays, supplied, horizons) = Default::default();
        Mirror {
            machine,
            is_dynamic,
            is_frozen,
            has_gaps,
            has_strays,
            supplied,
            top_level,
            horizons,
            images,
            homes,
            frames,
            texts,
            forms,
            blocks,
            stale,
            fresh,
        }
    }

    /// Forgets what it knows of the addresses from this one on.
    pub fn forget_from(&mut self, address: usize) {
        let is_kept = |value: &Value| !value.is_in_heap() || value.address() < address;
        self.images.retain(|value, _| is_kept(value));
        self.horizons.retain(|value, _| is_kept(value));
        self.homes.retain(|value, _| is_kept(value));
        self.texts.retain(|(parameters, body), _| is_kept(parameters) && is_kept(body));
        self.frames.retain(|(value, _)| is_kept(value));
        self.top_level.retain(is_kept);
    }

    pub fn knows(&self, environment: Value) -> bool {
        self.homes.contains_key(&environment)
    }

    pub fn home_of(&self, environment: Value) -> Option<Home> {
        self.homes.get(&environment).copied()
    }

    pub fn top_environment(&self) -> Value {
        self.top_level.first().copied().unwrap_or(Value::NIL)
    }

    pub fn context(&self, home: Home) -> Context {
        Context::new(self.machine.dialect, self.horizon(home.root))
    }

    fn horizon(&self, root: Value) -> u64 {
        self.horizons.get(&root).copied().unwrap_or(0)
    }

    /// What stands for something that has not been copied.
    fn ellipsis(&mut self) -> Value {
        Value::symbol(self.machine.heap.symbols.intern("…"))
    }

    /// The address of a block that has no instructions to run, and is there for its text.
    fn block(&mut self, kind: BlockKind, context: Context, form: Value, span: Span) -> Address {
        // A block with no place would be taken for the library's.
        let block = || Block::new(kind, context, form, span.or(Span { start: 0, end: 1 }));
        let add = || self.machine.code.add(block(), &[Op::Jump { by: 0 }], vec![Site::default()]);
        Address::new(*self.blocks.entry((form, context)).or_insert_with(add), 0)
    }
}

impl Copier<'_, '_> {
    pub fn name(&mut self, name: Symbol) -> Symbol {
        self.mirror.machine.heap.symbols.intern(self.reader.machine.heap.symbols.name(name))
    }

    /// The image of a value. It is up to date only after [`Copier::fill`].
    pub fn image(&mut self, value: Value) -> Value {
        if self.reader.is_spoiled {
            return self.mirror.ellipsis();
        }
        let value = self.reader.unwrapped(self.reader.machine.heap.peek(value));
        if !value.is_in_heap() {
            let is_name = |name: &Symbol| Value::symbol(*name) == value;
            return value.as_symbol().filter(is_name).map_or(value, |name| Value::symbol(self.name(name)));
        }
        let (known, heaps) =
            (self.mirror.images.get(&value), [&self.reader.machine.heap, &self.mirror.machine.heap]);
        let known = known.copied().filter(|&image| heaps[0].as_string(value) == heaps[1].as_string(image));
        let image = known.unwrap_or_else(|| self.blank(value));
        self.mirror.images.insert(value, image);
        if self.mirror.fresh.insert(value) {
            self.mirror.stale.push_back(value);
        }
        image
    }

    /// A new image, whose parts are yet to be copied.
    fn blank(&mut self, value: Value) -> Value {
        if let Some(procedure) = self.procedure(value) {
            let (code, home) = self.closure(&procedure);
            return self.mirror.machine.heap.closure(code, home);
        }
        let unknown = self.mirror.ellipsis();
        let (real, heap) = (&*self.reader.machine, &mut self.mirror.machine.heap);
        let mut word = |name: &str| Value::symbol(heap.symbols.intern(name));
        if self.reader.is_spoiled {
            unknown
        } else if self.reader.suspension(value).is_some() {
            heap.suspension([Value::FORCED, unknown, Value::NIL, Value::ZERO])
        } else if value.is_pair() {
            heap.cons(unknown, unknown)
        } else if real.heap.is(value, Kind::Vector) {
            heap.object(Kind::Vector, 0, real.heap.members(value).take(MOST_ELEMENTS).map(|_| unknown))
        } else if let Some(atom) = real.heap.unload(value, 0, &mut MOST_ELEMENTS.clone()) {
            heap.load(&atom)
        } else if value.is_closure() {
            let name =
                real.code.procedure_name(&real.heap, value).map(|name| word(real.heap.symbols.name(name)));
            heap.record(Sort::Procedure, [name.unwrap_or(Value::FALSE), Value::NIL])
        } else {
            // Anything else that is not a record is shown as one with no fields.
            let printed = crate::inspect::text::brief(real, value);
            let name = real.heap.record_name(value).map(|name| real.heap.symbols.name(name));
            let name = word(
                &name.map_or_else(|| printed.trim_matches(['#', '<', '>']).to_uppercase(), str::to_owned),
            );
            let fields = field_names(&real.heap, value).into_iter().flatten().filter_map(Value::as_symbol);
            let fields: Vec<_> = fields.map(|field| word(real.heap.symbols.name(field))).collect();
            let list = heap.list(&fields);
            let record_type = heap.record(Sort::Type, [name, list]);
            heap.record(Sort::Instance, [record_type].into_iter().chain(fields.iter().map(|_| unknown)))
        }
    }

    /// Brings up to date at most so many of the images that have been asked for, and of their parts.
    pub fn fill(&mut self, most: usize) {
        for _ in 0..most {
            let Some(value) = self.mirror.stale.pop_front().filter(|_| !self.reader.is_spoiled) else {
                break;
            };
            let (image, real) = (self.mirror.images[&value], &self.reader.machine.heap);
            let (first, parts) = match self.mirror.machine.heap.kind(image) {
                _ if image.is_closure() => {
                    let made = self.procedure(value).map(|procedure| self.closure(&procedure));
                    (closure::CODE, made.map(|(code, home)| vec![code.value(), home]).unwrap_or_default())
                }
                _ if image.is_thunk() => (thunk::CODE, self.suspension(value)),
                kind => {
                    let is_record = real.sort(value) == Some(Sort::Instance);
                    let has_parts = is_record || image.is_pair() || kind == Some(Kind::Vector);
                    let parts: Vec<_> =
                        real.members(value).take(if has_parts { MOST_ELEMENTS } else { 0 }).collect();
                    let first = if is_record { instance::VALUES } else { usize::from(!image.is_pair()) };
                    (first, parts.into_iter().map(|part| self.image(part)).collect())
                }
            };
            (first..)
                .zip(parts)
                .for_each(|(field, part)| self.mirror.machine.heap.set_field(image, field, part));
        }
        self.mirror.stale.clear();
        self.mirror.fresh.clear();
    }

    /// The fields of a suspension's image.
    fn suspension(&mut self, value: Value) -> Vec<Value> {
        match self.reader.suspension(value) {
            Some(Suspension::Delayed { expression, environment }) => {
                let place = self.written.place(&self.reader.machine, expression, Span::NOWHERE, 0);
                let (form, home) = (self.expression(expression, place), self.home(environment));
                let context = self.mirror.context(home);
                let code = self.mirror.block(BlockKind::Suspension, context, form, place.unwrap_or_default());
                vec![code.value(), home.frame, home.frame]
            }
            Some(Suspension::Forced(held)) => vec![Value::FORCED, self.image(held)],
            None => Vec::new(),
        }
    }

    /// An expression as it was written at its place, or else as the interpreter has it.
    pub fn expression(&mut self, expression: Value, place: Option<Span>) -> Value {
        if let Some(&form) = place.and_then(|place| self.mirror.forms.get(&place)) {
            return form;
        } else if let Some(datum) =
            self.written.around(&self.reader.machine, place.unwrap_or_default()).first()
        {
            let form = self.mirror.machine.heap.load(datum);
            self.mirror.forms.insert(datum.span, form);
            return form;
        }
        let datum = self.reader.machine.heap.unload(expression, 50, &mut MOST_ELEMENTS.clone());
        datum.map(|datum| self.mirror.machine.heap.load(&datum)).unwrap_or_else(|| self.image(expression))
    }

    /// What has only the shape of a procedure is one if its text was written as one, or if it holds a known environment.
    pub fn procedure(&mut self, value: Value) -> Option<Procedure> {
        let procedure = self.reader.procedure(value)?;
        let Procedure { parameters, body, environment, .. } = procedure;
        (procedure.is_certain
            || environment.is_some_and(|at| at.is_in_heap() && self.mirror.knows(at))
            || self
                .written
                .procedure(&self.reader.machine, parameters, body)
                .is_some_and(|text| !text.is_quoted))
        .then_some(procedure)
    }

    /// The expressions of a procedure's body.
    pub fn body(&mut self, procedure: &Procedure) -> Vec<Value> {
        let (real, body) = (&*self.reader.machine, procedure.body);
        let is_several = |(first, rest): (Value, Value)| {
            first.is_pair() && !real.heap.is_lambda_list(first) || rest.is_nil()
        };
        let is_one =
            self.written.is_expression(real, body).unwrap_or(!real.heap.split(body).is_some_and(is_several));
        self.reader.sequence(body).filter(|_| !is_one && body.is_pair()).unwrap_or(vec![body])
    }

    /// The text as it was written, sugar and all, unless the interpreter has kept only a part of that.
    pub fn text(&mut self, procedure: &Procedure) -> Text {
        let key = (procedure.parameters, procedure.body);
        if let Some(&text) = self.mirror.texts.get(&key) {
            return text;
        }
        let (body, name) = (self.body(procedure), procedure.name.map(|name| self.name(name)));
        let is_sequence = self.reader.tag(body[0]).and_then(Special::named) == Some(Special::Progn);
        let heap = &mut self.mirror.machine.heap;
        let (list, span, name) = match self.written.procedure(&self.reader.machine, key.0, key.1) {
            Some(text) if text.body.len() == body.len() || is_sequence => {
                let list = heap.load(&Datum::list([&[text.parameters], text.body].concat(), text.span));
                (list, text.span, name.or(text.name.map(|name| heap.symbols.intern(name))))
            }
            written => {
                let span = written.map(|text| text.span).unwrap_or_default();
                let parts = [key.0].into_iter().chain(body).map(|part| self.expression(part, None));
                let mut parts: Vec<_> = parts.collect();
                if key.0.as_symbol().is_some() && !procedure.body.is_pair() && procedure.body.is_in_heap() {
                    // A language of syntax trees has one parameter here, and not a list of the rest.
                    parts[0] = self.mirror.machine.heap.list(&parts[..1]);
                }
                (self.mirror.machine.heap.list(&parts), span, name)
            }
        };
        *self.mirror.texts.entry(key).or_insert(Text { list, span, name, is_labelled: false })
    }

    /// The fields of a procedure's image.
    fn closure(&mut self, procedure: &Procedure) -> (Address, Value) {
        let text = self.text(procedure);
        let is_labelled = procedure.tag.contains("LABEL");
        self.mirror.texts.insert(
            (procedure.parameters, procedure.body),
            Text { is_labelled: text.is_labelled || is_labelled, ..text },
        );
        let home = self.home(procedure.environment.unwrap_or(Value::NIL));
        let [horizon, newest] =
            [home.root, self.mirror.top_environment()].map(|root| self.mirror.horizon(root));
        self.mirror.is_frozen |= home.root.is_in_heap() && horizon < newest;
        let Mirror { is_dynamic, is_frozen, machine: Machine { dialect, .. }, .. } = self.mirror;
        *dialect = dialect.as_drawn(Scope::Lexical, Procedures::Values, *is_frozen);
        let dialect = match procedure.environment {
            Some(_) if *is_dynamic => dialect.as_drawn(Scope::Dynamic, Procedures::Closures, *is_frozen),
            Some(_) => *dialect,
            None => dialect.as_drawn(Scope::Dynamic, Procedures::Values, *is_frozen),
        };
        let kind = BlockKind::Procedure { name: text.name, required: 0, keyword: None };
        let code = self.mirror.block(kind, Context::new(dialect, horizon), text.list, text.span);
        (code.with(if is_labelled { Address::LABELED } else { 0 }), home.frame)
    }

    /// The image of an environment, with those of its ancestors.
    pub fn home(&mut self, environment: Value) -> Home {
        let chain = self.reader.chain(environment, |at| self.mirror.knows(at));
        self.mirror.has_gaps |= chain.is_none();
        let (frames, known) = chain.unwrap_or((vec![(environment, Vec::new())], Value::NIL));
        let home =
            self.mirror.homes.get(&known).copied().unwrap_or(Home { frame: Value::NIL, root: Value::NIL });
        let link = if self.mirror.is_dynamic { Link::Dynamic } else { Link::Lexical };
        let add = |parent, (at, bindings): (Value, Bindings)| {
            // A frame's list of names may be the very parameters of the procedure that was called.
            let (real, symbols) = (&*self.reader.machine, &mut self.mirror.machine.heap.symbols);
            let names = real.heap.split(at).and_then(|(rib, _)| Some(real.heap.split(rib)?.0));
            let tails = std::iter::successors(names, |&names| Some(real.heap.split(names)?.1));
            let names = tails.take(SPARE_SLOTS).find(|&names| self.reader.is_written(names));
            let text = names.and_then(|names| self.written.procedure(real, names, Value::NIL));
            let maker =
                text.map_or(Maker::Unknown, |text| Maker::Call(text.name.map(|name| symbols.intern(name))));
            self.add_frame((at, 1), &bindings, parent, link, maker)
        };
        frames.into_iter().rev().fold(home, add)
    }

    /// The frames of a new environment that make one frame, and their parent. Where each binding is a link of its own,
    /// those are all that are newer than `mark`, up to the `most` that a call binds.
    pub fn new_frame(
        &mut self,
        environment: Value,
        mark: usize,
        most: usize,
    ) -> Option<(Vec<Bindings>, Value)> {
        let is_old = |at: Value| self.mirror.knows(at) || at.is_in_heap() && at.address() < mark;
        let (mut frames, end) = self.reader.chain(environment, is_old)?;
        let may_join =
            matches!(self.reader.style.layout, Layout::Bindings | Layout::Linked | Layout::Described);
        let count = frames
            .iter()
            .take_while(|(_, bindings)| may_join && bindings.len() == 1)
            .take(most)
            .count()
            .max(1);
        let parent = frames.get(count).map_or(end, |&(at, _)| at);
        frames.truncate(count);
        (!frames.is_empty()).then(|| (frames.into_iter().map(|(_, bindings)| bindings).collect(), parent))
    }

    pub fn add_frame(
        &mut self,
        key: (Value, usize),
        bindings: &Bindings,
        parent: Home,
        link: Link,
        maker: Maker,
    ) -> Home {
        let names = bindings.iter().map(|&(name, _)| self.name(name)).collect();
        let shape = self.mirror.machine.code.shape_index(Shape { names, link, maker, is_assigned: true });
        let slots = [parent.frame].into_iter().chain(vec![Value::ABSENT; bindings.len() + SPARE_SLOTS]);
        let home =
            Home { frame: self.mirror.machine.heap.object(Kind::Frame, shape.detail(), slots), ..parent };
        self.mirror.homes.insert(key.0, home);
        self.mirror.frames.push(key);
        home
    }

    /// Copies the variables of a frame. Those that have been defined since it was made come last.
    pub fn copy_frame(&mut self, (mut environment, links): (Value, usize)) {
        let (image, mut bindings) = (self.mirror.homes[&environment].frame, Vec::new());
        for _ in 0..links {
            let Some((more, parent)) = self.reader.frame(environment) else {
                return self.mirror.has_gaps = true;
            };
            bindings.extend(more);
            environment = parent;
        }
        let Machine { heap, code, .. } = &self.mirror.machine;
        let (mut shape, length) = (code.shape_of(heap, image).clone(), heap.header(image).length());
        let mut filled = Vec::new();
        for (name, value) in bindings.into_iter().take(length - 1) {
            let is_unassigned = value
                .as_symbol()
                .is_some_and(|word| self.reader.machine.heap.symbols.name(word).contains("UNASSIGNED"));
            let (name, value) =
                (self.name(name), if is_unassigned { Value::ABSENT } else { self.image(value) });
            let slot =
                (0..shape.names.len()).find(|slot| shape.names[*slot] == name && !filled.contains(slot));
            let slot = slot.unwrap_or(shape.names.len());
            if slot < length - 1 {
                shape.names.extend((slot == shape.names.len()).then_some(name));
                self.mirror.machine.heap.set_field(image, frame::VALUES + slot, value);
                filled.push(slot);
            }
        }
        let header = Header::new(Kind::Frame, length, self.mirror.machine.code.shape_index(shape).detail());
        self.mirror.machine.heap.set_field(image, 0, header.word());
    }

    /// Takes these for the environments of top-level forms.
    pub fn adopt(&mut self, environments: Vec<Value>) {
        self.mirror.top_level = environments;
        self.copy_top_level();
    }

    fn copy_top_level(&mut self) {
        let is_first = self.mirror.supplied.is_empty();
        let (mut seen, mut definitions) = (FxHashSet::default(), Vec::new());
        for (index, environment) in self.mirror.top_level.clone().into_iter().enumerate() {
            let chain = self.reader.chain(environment, |at| seen.contains(&at));
            self.mirror.has_gaps |= chain.is_none() && index == 0;
            for (at, bindings) in chain.into_iter().flat_map(|(frames, _)| frames).rev() {
                for (name, value) in bindings.into_iter().rev() {
                    let is_constant = !value.is_in_heap()
                        && CONSTANTS.contains(&self.reader.machine.heap.symbols.name(name));
                    let name = self.name(name);
                    if (is_first || self.mirror.supplied.contains(&name))
                        && (is_constant || self.reader.is_primitive(value))
                    {
                        self.mirror.supplied.insert(name);
                    } else {
                        definitions.push((name, value));
                    }
                }
                seen.insert(at);
                self.mirror.homes.insert(at, Home { frame: Value::NIL, root: at });
                self.mirror.horizons.insert(at, definitions.len() as u64);
            }
        }
        let mut counts = FxHashMap::<Symbol, usize>::default();
        for (name, value) in definitions {
            let (value, count) = (self.image(value), counts.entry(name).or_default());
            self.mirror.define(name, *count, value);
            *count += 1;
        }
    }

    /// Brings everything up to date, but for data beyond the first so many objects.
    pub fn copy_all(&mut self, most: usize) {
        self.copy_top_level();
        let (mut done, mut rounds) = (0, 0);
        // To fill in a closure may add frames.
        while rounds < 100 && (rounds == 0 || done < self.mirror.frames.len()) {
            while let Some(&frame) = self.mirror.frames.get(done) {
                if self.mirror.homes[&frame.0].frame.is_object() {
                    self.copy_frame(frame);
                }
                done += 1;
            }
            self.fill(most);
            rounds += 1;
        }
    }
}

impl Mirror {
    /// Gives a value to one of the versions of a top-level name, which may be the next.
    fn define(&mut self, name: Symbol, index: usize, value: Value) {
        let (context, top) = (self.machine.top_context(), &mut self.machine.top);
        let old = top.versions(&context, name).get(index).map(|version| version.number + 1);
        match old.and_then(|horizon| top.resolve_mut(&Context { horizon, ..context }, name)) {
            Some(version) => version.meaning = Meaning::Value(value),
            None => top.define(
                &context,
                name,
                Meaning::Value(value),
                Span { start: 0, end: 1 },
                Fingerprint::default(),
            ),
        }
    }
}
