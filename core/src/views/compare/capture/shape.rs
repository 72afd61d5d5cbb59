//! Copies a value out of a machine, to be compared with one from another.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::FxHashMap;

use crate::base::text::clip;
use crate::console::Console;
use crate::dialect::Dialect;
use crate::heap::layout::{CONTENTS, closure, frame};
use crate::heap::{Kind, Sort, Value};
use crate::inspect::text;
use crate::machine::Machine;
use crate::print::{Names, Phrase, Senses, brief};
use crate::syntax::{LetterCase, spell};
use crate::views::compare::model::{Caption, Code, Node, Shape};

/// How much of a value is copied.
#[derive(Clone, Copy)]
pub struct Depth {
    pub nodes: usize,
    /// The dialect whose truth values the value's own stand for.
    pub dialect: Dialect,
    /// Whether the variables that procedures have captured are copied too.
    pub opens_procedures: bool,
}

/// The value that a machine has kept, as far as it can be forced.
pub fn shape_of_shown(machine: &mut Machine, depth: Depth, console: &mut Console) -> Shape {
    let kept =
        |machine: &Machine| machine.kept_shown().map(|kept| copy(machine, kept.value, kept.memo, depth));
    let Some(as_shown) = kept(machine) else { return Shape(vec![Node::Unseen]) };
    if !as_shown.0.iter().any(Node::is_unseen) {
        return as_shown;
    }
    let mutations = machine.heap.mutations;
    machine.force_for_comparison(console);
    // Looking further must not change what was seen already.
    kept(machine).filter(|_| machine.heap.mutations == mutations).unwrap_or(as_shown)
}

/// A value as it stands. `memo` is the printer's list of suspensions' values.
pub fn copy(machine: &Machine, value: Value, memo: Value, depth: Depth) -> Shape {
    let heap = &machine.heap;
    let entries = heap.elements(memo).filter_map(|entry| heap.split(entry));
    let memo = entries.map(|(promise, value)| (heap.field(promise, CONTENTS), value)).collect();
    let (indices, waiting, texts) = Default::default();
    let mut copier = ShapeCopier { machine, depth, memo, indices, waiting, texts };
    copier.index(value);
    let mut nodes = Vec::new();
    while let Some(value) = copier.waiting.pop_front() {
        let has_room = copier.spend(heap.fields(value).len());
        nodes.push(if has_room { copier.node(value) } else { Node::Unseen });
    }
    Shape(nodes)
}

struct ShapeCopier<'m> {
    machine: &'m Machine,
    /// Its count of nodes is of those that are left.
    depth: Depth,
    /// The values of suspensions that do not keep their own.
    memo: FxHashMap<Value, Value>,
    indices: FxHashMap<Value, u32>,
    waiting: VecDeque<Value>,
    /// How the procedures and suspensions of each block are shown.
    texts: FxHashMap<usize, Box<str>>,
}

impl ShapeCopier<'_> {
    fn spend(&mut self, nodes: usize) -> bool {
        self.depth.nodes.checked_sub(nodes).map(|left| self.depth.nodes = left).is_some()
    }

    fn index(&mut self, value: Value) -> u32 {
        let heap = &self.machine.heap;
        let value = heap.peek(value);
        let value =
            self.memo.get(&value).filter(|_| value.is_thunk()).map_or(value, |&known| heap.peek(known));
        let next = self.indices.len() as u32;
        *self.indices.entry(value).or_insert_with(|| {
            self.waiting.push_back(value);
            next
        })
    }

    fn node(&mut self, value: Value) -> Node {
        let Machine { heap, code, .. } = self.machine;
        let members = || Vec::from_iter(heap.members(value));
        let (name, parts) = match (heap.kind(value), heap.sort(value)) {
            _ if value.is_pair() => {
                return Node::Pair(self.index(heap.car(value)), self.index(heap.cdr(value)));
            }
            _ if value.is_thunk() || value.is_closure() => return self.code(value),
            (Some(Kind::Promise), _) => return Node::Promise(self.index(heap.field(value, CONTENTS))),
            (_, Some(Sort::Failure)) => return Node::Failure,
            (Some(Kind::Vector), _) => ("vector", members()),
            (Some(Kind::Record), _) if let Some(name) = heap.record_name(value) => {
                (heap.symbols.name(name), members())
            }
            (_, Some(Sort::Values)) => ("values", members()),
            (_, Some(Sort::Table)) => match heap.table_entries(value) {
                entries if self.spend(entries.len()) => ("hash table", entries.concat()),
                _ => return Node::Unseen,
            },
            (Some(kind), sort) if !kind.is_raw() && !heap.is_number(value) => {
                let parts = heap.fields(value).map(|part| self.index(part)).collect();
                let text = brief(heap, code, value, &self.depth.dialect).into();
                return Node::Internal(digest((kind as u8, sort.map(|sort| sort as u8))), parts, text);
            }
            _ => {
                return value
                    .as_fixnum()
                    .map_or_else(|| atom(self.machine, value, &self.depth.dialect), Node::Integer);
            }
        };
        Node::Record(name.into(), parts.into_iter().map(|part| self.index(part)).collect())
    }

    fn code(&mut self, value: Value) -> Node {
        let (machine @ Machine { heap, code, .. }, dialect) = (self.machine, self.depth.dialect);
        let block = code.block_of(heap, value);
        let mut captured = Vec::new();
        let environment = heap.field(value, closure::ENVIRONMENT);
        for frame in machine.frames(if self.depth.opens_procedures { environment } else { Value::NIL }) {
            let names = &code.shape_of(heap, frame).names;
            if !self.spend(1 + names.len()) {
                return Node::Unseen;
            }
            for (&name, field) in names.iter().zip(frame::VALUES..) {
                let held = heap.field(frame, field);
                let is_reference = heap.sort(held) == Some(Sort::Reference);
                let held =
                    is_reference.then(|| machine.value_referred_to(held, dialect)).flatten().unwrap_or(held);
                captured.push((spell(heap.symbols.name(name), LetterCase::Kept).into(), self.index(held)));
            }
        }
        let text = self.texts.entry(block.range.start).or_insert_with(|| {
            match value.is_closure() && block.is_users() {
                true => written(machine, block.form),
                false => brief(heap, code, value, &dialect).into(),
            }
        });
        Node::Code(Box::new(Code {
            is_suspension: value.is_thunk(),
            place: digest(block.span),
            compiled: digest((block.range.start, block.context.dialect)),
            captured: self.depth.opens_procedures.then_some(captured),
            text: Caption(text.clone()),
        }))
    }
}

/// A procedure as a LAMBDA expression, from the list of its parameters and body.
pub fn written(machine: &Machine, form: Value) -> Box<str> {
    const COLUMNS: i32 = 80;
    let (parameters, body) = text::procedure(machine, form);
    let keyword = spell("LAMBDA", machine.dialect.case);
    clip(&format!("({keyword} {} {})", Phrase::List(parameters), Phrase::spaced(&body)), COLUMNS).into()
}

fn atom(machine: &Machine, value: Value, dialect: &Dialect) -> Node {
    let Machine { heap, code, .. } = machine;
    // A waiting call's registers hold words that are not values.
    if value == Value::ABSENT || value.is_address() {
        return Node::Atom(digest(value), "no value".into());
    }
    let text = brief(heap, code, value, dialect).into();
    let known = if let Some(senses) = Senses::of(value, dialect.conflates()) {
        return Node::Truth(senses, text);
    } else if let Some(symbol) = value.as_symbol() {
        let name = heap.symbols.name(symbol);
        digest(("symbol", name, heap.symbols.find(name) == Some(symbol)))
    } else if let Some(string) = heap.as_string(value) {
        digest(("string", string))
    } else if let Some(x) = heap.as_float(value) {
        digest(("float", (!x.is_nan()).then_some(x.to_bits())))
    } else if let Some(n) = heap.as_integer(value) {
        digest(("integer", n))
    } else if heap.is(value, Kind::Ratio) {
        digest(("ratio", heap.fields(value).map(|part| heap.as_integer(part)).collect::<Vec<_>>()))
    } else if let Some(bytes) = heap.as_bytes(value) {
        digest(("bytes", bytes))
    } else if let Some(complex) = heap.as_number(value) {
        digest(("complex", complex.to_string()))
    } else if let Some(name) = code.primitive_name(value).or(value.as_type().map(|of| heap.symbols.name(of)))
    {
        digest(("built in", name, value.as_type().is_some()))
    } else {
        digest(("immediate", value))
    };
    Node::Atom(known, text)
}

pub fn digest(parts: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(parts)
}
