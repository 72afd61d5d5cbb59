//! Environments, procedures and suspensions, as interpreters usually keep them or as one describes its own.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{EntryPoints, copy_of, unseen};
use crate::dialect::Scope;
use crate::heap::layout::closure;
use crate::heap::{Kind, Sort, Symbol, Value};
use crate::inspect::active::in_chain;
use crate::machine::{Ending, Machine, NoObserver};
use crate::syntax::Span;

/// A longer frame, or a longer chain of them, is taken to have no end.
pub const LONGEST: usize = 20_000;
const MOST_FIELDS: usize = 6;
/// The steps of one description, and of all those that one decoder asks for.
const STEPS: [u64; 2] = [100_000, 10_000_000];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum FrameLayout {
    /// A list of frames, each of which is some names and their values.
    #[default]
    Ribs,
    /// A list of frames, each of which is a list of bindings.
    Tables,
    /// One list of bindings.
    Bindings,
    /// A record or a tagged list, with its parent in one field.
    Linked,
    /// Only `describe-environment` knows.
    Described,
}

/// How one interpreter keeps things.
#[derive(Clone, Default)]
pub struct Conventions {
    pub layout: FrameLayout,
    /// Two things go together as `(a b)`, and not as `(a . b)`.
    pub is_listed: bool,
    /// The tag of what its LAMBDA expressions were seen to give.
    pub procedure_tag: Option<String>,
}

pub type Bindings = Vec<(Symbol, Value)>;

#[derive(Clone)]
pub struct Callable {
    pub tag: String,
    pub name: Option<Symbol>,
    pub parameters: Value,
    /// One expression, or a list of them.
    pub body: Value,
    pub environment: Option<Value>,
    /// Whether the value's tag says that it is a procedure. Otherwise it may be data that has the shape of one.
    pub is_certain: bool,
}

pub enum Thunk {
    Delayed { expression: Value, environment: Value },
    Forced(Value),
}

/// Reads one machine at one moment. The interpreter's descriptions are run on a copy, which is read from then on.
pub struct Decoder<'m> {
    pub machine: Cow<'m, Machine>,
    interpreter: &'m EntryPoints,
    pub style: Conventions,
    steps_left: u64,
    /// The procedures of the recursive frames that have been read, each by a part of its frame.
    recursive: FxHashMap<Value, Callable>,
}

impl<'m> Decoder<'m> {
    pub fn new(machine: &'m Machine, interpreter: &'m EntryPoints, style: &Conventions) -> Decoder<'m> {
        let (machine, style) = (Cow::Borrowed(machine), style.clone());
        Decoder { machine, interpreter, style, steps_left: STEPS[1], recursive: FxHashMap::default() }
    }

    pub fn is_defined(&self, name: Symbol) -> bool {
        self.machine.top.resolve(&self.machine.top_context(), name).is_some()
    }

    /// The elements of the list that one of the interpreter's procedures gives for a value.
    fn description(&mut self, describer: Symbol, value: Value) -> Option<Vec<Value>> {
        if let Cow::Borrowed(original) = self.machine {
            self.machine = Cow::Owned(copy_of(original));
        }
        let (copy, steps) = (self.machine.to_mut(), STEPS[0].min(self.steps_left));
        let described = unseen(steps, |console| {
            let ending =
                match copy.evaluate(Value::symbol(describer), Span::NOWHERE, console, &mut NoObserver) {
                    Ok(Ending::Value(procedure)) => copy.apply(procedure, &[value], console, &mut NoObserver),
                    other => other,
                };
            self.steps_left -= steps - console.steps_left();
            if let Ok(Ending::Value(described)) = ending { Some(described) } else { None }
        });
        self.sequence(described.map(|described| described.conflated())?)
    }

    /// The elements of a proper list or a vector.
    pub fn sequence(&self, mut list: Value) -> Option<Vec<Value>> {
        let (heap, mut items) = (&self.machine.heap, Vec::new());
        if heap.is(list, Kind::Vector) {
            return Some(heap.members(list).take(LONGEST).collect());
        }
        while let Some((item, rest)) = heap.split(list).filter(|_| items.len() < LONGEST) {
            items.push(item);
            list = rest;
        }
        list.is_nil().then_some(items)
    }

    /// The name of a record's type, or the symbol that a list or a vector starts with.
    pub fn tag(&self, value: Value) -> Option<&str> {
        let heap = &self.machine.heap;
        let first = || match heap.is(value, Kind::Vector) {
            true => heap.members(value).next(),
            false => heap.elements(value).next(),
        };
        Some(heap.symbols.name(heap.record_name(value).or_else(|| first()?.as_symbol())?))
    }

    /// The tag, which may be empty, and the fields of a record, or of a short list or vector.
    pub fn parts(&self, value: Value) -> Option<(String, Vec<Value>)> {
        let (heap, tag) = (&self.machine.heap, self.tag(value));
        let fields = match heap.kind(value) {
            _ if heap.sort(value) == Some(Sort::Instance) => {
                heap.members(value).map(|part| heap.peek(part)).collect()
            }
            _ if heap.elements(value).nth(MOST_FIELDS).is_some() || !value.is_in_heap() => return None,
            Some(Kind::Vector) if heap.members(value).len() > MOST_FIELDS => return None,
            _ => self.sequence(value)?.split_off(usize::from(tag.is_some())),
        };
        Some((tag.unwrap_or_default().to_uppercase(), fields))
    }

    /// Whether an environment binds nothing and has no parent.
    pub fn is_empty(&self, environment: Value) -> bool {
        let is_bare = || self.parts(environment).is_some_and(|(_, fields)| fields.is_empty());
        let is_marker = environment.as_symbol().is_some() && self.style.layout != FrameLayout::Described;
        environment.conflated().is_nil() || is_marker || self.style.layout == FrameLayout::Linked && is_bare()
    }

    /// The first frame of an environment that is not empty, and its parent.
    pub fn frame(&mut self, environment: Value) -> Option<(Bindings, Value)> {
        let split = self.machine.heap.split(environment);
        match self.style.layout {
            FrameLayout::Ribs => self.couple(split?.0).and_then(|(names, values)| self.rib(names, values)),
            FrameLayout::Tables => self.table(split?.0),
            FrameLayout::Bindings => self.bindings(&[split?.0]),
            FrameLayout::Linked => return self.linked(environment),
            FrameLayout::Described => {
                return match self.description(self.interpreter.describe_environment, environment)?[..] {
                    [] => Some((Vec::new(), Value::NIL)),
                    [bindings, parent] => Some((self.table(bindings)?, parent)),
                    _ => None,
                };
            }
        }
        .zip(split.map(|(_, parent)| parent))
    }

    /// Each environment along a chain with its frame, as far as an empty one or one that `is_known`, and then that one.
    pub fn chain(&mut self, mut environment: Value, is_known: impl Fn(Value) -> bool) -> Option<Chain> {
        let (mut frames, mut size) = (Vec::new(), 0);
        while !is_known(environment) && !self.is_empty(environment) {
            let (bindings, parent) = self.frame(environment).filter(|_| size < LONGEST)?;
            size += bindings.len().max(1);
            frames.push((std::mem::replace(&mut environment, parent), bindings));
        }
        Some((frames, environment))
    }

    fn couple(&self, both: Value) -> Option<(Value, Value)> {
        let heap = &self.machine.heap;
        match heap.split(both) {
            Some((first, rest)) if self.style.is_listed => {
                heap.split(rest).filter(|(_, end)| end.is_nil()).map(|(second, _)| (first, second))
            }
            None => self.parts(both).and_then(|(_, fields)| <[_; 2]>::try_from(fields).ok()).map(Into::into),
            pair => pair,
        }
    }

    /// A name at the end of the names stands for the rest of the values.
    fn rib(&self, mut names: Value, mut values: Value) -> Option<Bindings> {
        let (heap, mut bindings) = (&self.machine.heap, Vec::new());
        if heap.is(values, Kind::Vector) {
            let (names, values) = (self.sequence(names)?, self.sequence(values)?);
            let names = Some(names).filter(|names| names.len() == values.len())?;
            return names.iter().zip(values).map(|(name, value)| Some((name.as_symbol()?, value))).collect();
        }
        for _ in 0..LONGEST {
            let Some((name, later)) = heap.split(names) else { break };
            let (value, rest) = heap.split(values)?;
            if !name.is_nil() {
                bindings.push((name.as_symbol()?, value));
            }
            (names, values) = (later, rest);
        }
        if !names.is_nil() || !values.is_nil() {
            bindings.push((names.as_symbol().filter(|_| values.is_pair() || values.is_nil())?, values));
        }
        Some(bindings)
    }

    /// A hash table, or a list of bindings, which may have a heading.
    fn table(&self, table: Value) -> Option<Bindings> {
        let heap = &self.machine.heap;
        if heap.sort(table) == Some(Sort::Table) {
            let entries = heap.table_entries(table).into_iter();
            return entries.map(|[name, value]| Some((name.as_symbol()?, value))).collect();
        }
        self.bindings(&self.sequence(table)?[usize::from(self.tag(table).is_some())..])
    }

    fn bindings(&self, items: &[Value]) -> Option<Bindings> {
        let couples = items.iter().map(|&item| self.couple(item));
        let named = couples.filter(|couple| couple.is_none_or(|(name, _)| !name.is_nil()));
        named.map(|couple| Some((couple?.0.as_symbol()?, couple?.1))).collect()
    }

    /// A frame that keeps the names, the parameters and the bodies of procedures, to close them at each look-up.
    fn recursive(&mut self, environment: Value, parts: [Value; 3]) -> Option<Bindings> {
        let heap = &self.machine.heap;
        let (keys, [names, parameters, bodies]) = match parts[0].as_symbol() {
            Some(_) => (vec![environment], parts.map(|part| Some(vec![part]))),
            None => {
                let pairs = std::iter::successors(Some(parts[0]), |&pair| Some(heap.split(pair)?.1));
                (pairs.take(LONGEST).collect(), parts.map(|part| self.sequence(part)))
            }
        };
        let all = keys.into_iter().zip(names?).zip(parameters?.into_iter().zip(bodies?));
        let bind = |((key, name), (parameters, body)): ((_, Value), _)| {
            let (tag, name) = ("LABELLED".to_owned(), name.as_symbol());
            self.recursive
                .insert(key, Callable { tag, name, parameters, body, environment: None, is_certain: true });
            Some((name?, key))
        };
        all.map(bind).collect()
    }

    fn linked(&mut self, environment: Value) -> Option<(Bindings, Value)> {
        let (tag, fields) = self.parts(environment)?;
        if let (true, &[names, parameters, bodies, parent]) = (tag.contains("REC"), &fields[..]) {
            return self.recursive(environment, [names, parameters, bodies]).zip(Some(parent));
        }
        let frame = |(&parent, rest): (&Value, &[Value])| {
            let is_alike = !parent.is_in_heap() || parent.is_pair() == environment.is_pair();
            let bindings = match *rest {
                _ if !is_alike => None,
                [table] => self.table(table).or_else(|| self.couple(table).and_then(|(a, b)| self.rib(a, b))),
                [name, value] => {
                    name.as_symbol().map(|name| vec![(name, value)]).or_else(|| self.rib(name, value))
                }
                _ => None,
            };
            bindings.zip(Some(parent))
        };
        fields.split_last().and_then(frame).or_else(|| fields.split_first().and_then(frame))
    }

    pub fn procedure(&mut self, value: Value) -> Option<Callable> {
        let describer = self.interpreter.describe_procedure;
        let (tag, fields) = match self.machine.heap.split(value) {
            _ if self.recursive.contains_key(&value) => return self.recursive.get(&value).cloned(),
            _ if value.is_in_heap() && self.is_defined(describer) => {
                ("PROCEDURE".to_owned(), self.description(describer, value)?)
            }
            Some((lambda, rest))
                if self.machine.heap.is_lambda_list(lambda)
                    && !self
                        .sequence(rest)
                        .is_some_and(|rest| rest.len() == 1 && self.is_environment(rest[0])) =>
            {
                (String::new(), vec![lambda, rest])
            }
            _ => self.parts(value)?,
        };
        let is_learned = self.style.procedure_tag.as_ref() == Some(&tag) && !tag.is_empty();
        let is_named = ["PROC", "CLOS", "FUN", "LABEL", "MACRO"].iter().any(|word| tag.contains(word));
        // What the user quoted is data, unless a LAMBDA expression is its own value.
        if self.is_written(value) {
            let (parameters, body) = self.machine.heap.split(self.machine.heap.cdr(value))?;
            let procedure =
                Callable { tag, name: None, parameters, body, environment: None, is_certain: false };
            let is_certain = self.style.procedure_tag.as_deref() == Some("LAMBDA");
            return (procedure.tag == "LAMBDA").then_some(Callable { is_certain, ..procedure });
        }
        let ends = fields.split_last().into_iter().chain(fields.split_first());
        ends.map(|(&end, rest)| (Some(end), rest)).chain([(None, &fields[..])]).find_map(
            |(environment, rest)| {
                let heap = &self.machine.heap;
                let (name, parameters, body) = match *rest {
                    [lambda] if heap.is_lambda_list(lambda) => {
                        heap.split(heap.cdr(lambda)).map(|(p, b)| (None, p, b))?
                    }
                    [text] if text == fields[0] && environment.is_some_and(|at| !self.is_written(at)) => {
                        heap.split(text).filter(|_| self.is_written(text)).map(|(p, b)| (None, p, b))?
                    }
                    [parameters, body] => (None, parameters, body),
                    [name, parameters, body] if !name.is_in_heap() => (name.as_symbol(), parameters, body),
                    _ => return None,
                };
                let is_parameter = |part: Value| part.as_symbol().is_some() || self.tag(part).is_some();
                let fits = (parameters.is_nil() || parameters.is_pair() || parameters.as_symbol().is_some())
                    && heap.elements(parameters).take(MOST_FIELDS).all(is_parameter)
                    && environment.is_none_or(|at| {
                        at.conflated().is_nil() || at.is_in_heap() && self.is_environment(at)
                    });
                // With no environment, a record such as `proc-exp` may be only syntax.
                let is_certain = is_learned || is_named && (environment.is_some() || !body.is_object());
                fits.then(|| Callable { tag: tag.clone(), name, parameters, body, environment, is_certain })
            },
        )
    }

    /// Whether it is a pair of some program's text.
    pub fn is_written(&self, value: Value) -> bool {
        !self.machine.heap.origin(value).span.is_nowhere()
    }

    fn is_environment(&mut self, value: Value) -> bool {
        self.is_empty(value) || self.frame(value).is_some()
    }

    /// The interpreter's own suspension, which one of the machine's may be holding for it.
    pub fn suspension(&self, value: Value) -> Option<Thunk> {
        let heap = &self.machine.heap;
        if value.is_thunk() {
            let is_code = |code: &Value| code.is_closure() || code.is_thunk();
            let held = |code| {
                in_chain(&self.machine, heap.field(code, closure::ENVIRONMENT)).take(2).map(|(_, held)| held)
            };
            let near = held(value).chain(held(value).filter(|held| held.is_closure()).flat_map(held));
            return near.filter(|held| !is_code(held)).find_map(|held| self.suspension(held));
        }
        let (tag, fields) = self.parts(value).filter(|_| !self.is_written(value))?;
        let says = |words: &[&str]| words.iter().any(|word| tag.contains(word));
        match fields[..] {
            [value, ..] if says(&["FORCED", "EVALUATED"]) => Some(Thunk::Forced(value)),
            _ if !says(&["THUNK", "SUSPEN", "DELAY", "PROMISE"]) => None,
            [_, Value::FALSE, .., value] => Some(Thunk::Forced(value)),
            [expression, environment, ..] => Some(Thunk::Delayed { expression, environment }),
            _ => None,
        }
    }

    /// What a value stands for, if it only wraps a primitive or, as `(num-val 3)` does, another value.
    pub fn unwrapped(&self, value: Value) -> Value {
        let is_wrapper = |tag: &str| tag.ends_with("-VAL") || ["NUMV", "BOOLV", "STRV"].contains(&tag);
        let inner = self.parts(value).and_then(|(tag, fields)| match fields[..] {
            [inner] if is_wrapper(&tag) => Some(inner),
            _ => fields
                .into_iter()
                .find(|&inner| tag.contains("PRIM") && self.machine.heap.is_procedure(inner)),
        });
        inner.unwrap_or(value)
    }

    /// Whether it marks a variable that has no value yet.
    pub fn is_unassigned(&self, value: Value) -> bool {
        let name = value.as_symbol().or(self.machine.heap.record_name(value));
        name.is_some_and(|name| self.machine.heap.symbols.name(name).contains("UNASSIGNED"))
    }

    /// Whether it was made from a dialect with dynamic scope.
    pub fn is_like_dynamic(&self) -> bool {
        self.interpreter.like.scope == Scope::Dynamic
    }

    pub fn is_primitive(&mut self, value: Value) -> bool {
        let is_tagged = self.tag(value).is_some_and(|tag| tag.to_uppercase().contains("PRIM"));
        is_tagged || self.machine.heap.is_procedure(value) && self.procedure(value).is_none()
    }
}

pub type Chain = (Vec<(Value, Bindings)>, Value);
