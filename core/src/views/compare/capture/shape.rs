//! Copies a value out of a machine, to be compared with one from another.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::FxHashMap;

use crate::console::Console;
use crate::heap::layout::CONTENTS;
use crate::heap::{Kind, Sort, Value};
use crate::machine::{Machine, Printable};
use crate::print::{Names, Senses, brief};
use crate::toplevel::Meaning;
use crate::views::compare::model::{Node, Shape};

/// The value that a machine showed last, as far as it can be forced and in at most so many nodes.
pub fn shape_of_shown(machine: &mut Machine, most_nodes: usize, console: &mut Console) -> Shape {
    let (as_shown, mutations) = (copy(machine, most_nodes), machine.heap.mutations);
    if !as_shown.0.iter().any(|node| matches!(node, Node::Unseen)) {
        return as_shown;
    }
    machine.force_for_comparison(console);
    // Looking further must not change what was seen already.
    if machine.heap.mutations == mutations && machine.kept_shown().is_some() {
        copy(machine, most_nodes)
    } else {
        as_shown
    }
}

/// The same of what a top-level name holds, unless it is a procedure or a macro that is kept as text.
pub fn shape_of_variable(
    machine: &mut Machine,
    name: Value,
    most_nodes: usize,
    console: &mut Console,
) -> Option<Shape> {
    let version = machine.top.resolve(&machine.top_context(), name.as_symbol()?)?;
    let Meaning::Value(value) = version.meaning else { return None };
    machine.keep_shown(value, Value::NIL);
    Some(shape_of_shown(machine, most_nodes, console))
}

fn copy(machine: &Machine, most_nodes: usize) -> Shape {
    let Some(Printable { value, memo, .. }) = machine.kept_shown() else { return Shape(vec![Node::Unseen]) };
    let heap = &machine.heap;
    let entries = heap.elements(memo).filter_map(|entry| heap.split(entry));
    let memo = entries.map(|(promise, value)| (heap.field(promise, CONTENTS), value)).collect();
    let mut copier = Copier { machine, memo, indices: FxHashMap::default(), waiting: VecDeque::new() };
    copier.index(value);
    let (mut nodes, mut room) = (Vec::new(), most_nodes);
    while let Some(value) = copier.waiting.pop_front() {
        let left = room.checked_sub(heap.fields(value).len());
        room = left.unwrap_or(room);
        nodes.push(if left.is_some() { copier.node(value) } else { Node::Unseen });
    }
    Shape(nodes)
}

struct Copier<'m> {
    machine: &'m Machine,
    /// The values of suspensions that do not keep their own.
    memo: FxHashMap<Value, Value>,
    indices: FxHashMap<Value, u32>,
    waiting: VecDeque<Value>,
}

impl Copier<'_> {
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
        let heap = &self.machine.heap;
        match heap.kind(value) {
            _ if value.is_pair() => Node::Pair(self.index(heap.car(value)), self.index(heap.cdr(value))),
            _ if value.is_thunk() => Node::Unseen,
            Some(Kind::Vector) => Node::Vector(heap.fields(value).map(|part| self.index(part)).collect()),
            Some(Kind::Record) if let Some(name) = heap.record_name(value) => Node::Record(
                heap.symbols.name(name).into(),
                heap.members(value).map(|part| self.index(part)).collect(),
            ),
            Some(Kind::Record) if heap.sort(value) == Some(Sort::Values) => {
                Node::Record("values".into(), heap.members(value).map(|part| self.index(part)).collect())
            }
            Some(Kind::Promise) => Node::Promise(self.index(heap.field(value, CONTENTS))),
            _ => value.as_fixnum().map_or_else(|| atom(self.machine, value), Node::Integer),
        }
    }
}

fn atom(machine: &Machine, value: Value) -> Node {
    let Machine { heap, code, dialect, .. } = machine;
    let text = brief(heap, code, value, dialect).into();
    let known = if let Some(senses) = Senses::of(value, dialect) {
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
    } else if value.is_closure() {
        let span = code.block_of(heap, value).span;
        return Node::Opaque(digest(("procedure", span.start, span.end)), text);
    } else if let Some(kind) = heap.kind(value) {
        // Of any other kind, the words in the heap need not be the same for the values to be.
        return Node::Opaque(digest(("object", kind as u8)), text);
    } else {
        digest(("immediate", value))
    };
    Node::Atom(known, text)
}

fn digest(parts: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(parts)
}
