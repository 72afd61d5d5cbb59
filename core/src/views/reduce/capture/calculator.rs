//! Runs primitives for the reducer, on a machine of its own so that no collection moves what the trace looks at.

use rustc_hash::FxHashMap;

use super::world::plain;
use crate::console::Console;
use crate::dialect::{Dialect, Special};
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Heap, Kind, Value};
use crate::library::{Builtin, Intrinsic};
use crate::machine::{Ending, Machine, NoObserver, Printable, Shortfall};
use crate::syntax::{Datum, LetterCase};
use crate::views::reduce::model::{Answer, Obstacle, Primitive, Role, StandIn};

/// The tests of a value's kind that the machine has no instruction for.
const KIND_TESTS: [&str; 13] = [
    "FALSE?",
    "INTEGER?",
    "STRING?",
    "STRINGP",
    "BOOLEAN?",
    "CHAR?",
    "VECTOR?",
    "PROMISE?",
    "PROCEDURE?",
    "STREAM-NULL?",
    "STREAM-PAIR?",
    "EMPTY-STREAM?",
    "RATIONAL?",
];

pub fn role(builtin: &Builtin) -> Role {
    use Intrinsic as I;
    match builtin.intrinsic {
        Some(I::Cons) => Role::Cons,
        Some(I::List) => Role::List,
        Some(I::Select(path)) => Role::Select(path),
        Some(I::StreamTail) => Role::StreamTail,
        Some(I::Not | I::IsNull | I::IsAtom | I::IsPair | I::IsNumber | I::IsSymbol) => Role::KindTest,
        Some(I::Eq | I::Eqv) => Role::Sameness,
        Some(I::Apply) => Role::Apply,
        _ if builtin.name == "FIRST" => Role::Select("A"),
        _ if builtin.name == "REST" => Role::Select("D"),
        _ if KIND_TESTS.contains(&builtin.name) => Role::KindTest,
        _ if Special::named(builtin.name) == Some(Special::If) => Role::If,
        _ if builtin.parameters.starts_with("f ") => Role::Mapping,
        _ => Role::Other,
    }
}

pub struct Calculator {
    pub machine: Machine,
}

impl Calculator {
    /// A trace does not know which of its equal lists are one list. So a primitive is tried on data in which none
    /// are, and on data in which all are, and has an answer only if it makes no difference.
    pub fn apply(
        &mut self,
        primitive: Primitive,
        data: &[Datum],
        dialect: Dialect,
        console: &mut Console,
    ) -> Answer {
        let load = |heap: &mut Heap| data.iter().map(|datum| heap.load(datum)).collect::<Vec<_>>();
        let apart = load(&mut self.machine.heap);
        let answer = self.call(primitive, &apart, dialect, console)?;
        if matches!(primitive.role, Role::Cons | Role::List | Role::Select(_) | Role::KindTest) {
            return Ok(answer);
        }
        let (heap, mut merger) = (&mut self.machine.heap, Merger::default());
        let merged: Vec<_> = load(heap).into_iter().map(|value| merger.merge(heap, value)).collect();
        let (Ok(one), true) = (&answer, merger.has_merged) else { return Ok(answer) };
        let other = self.call(primitive, &merged, dialect, console)?;
        Ok(if other.is_ok_and(|other| self.are_equal(one, &other)) {
            answer
        } else {
            Err(Obstacle::Identity)
        })
    }

    pub fn test(
        &mut self,
        primitive: Primitive,
        stand_in: StandIn,
        dialect: Dialect,
        console: &mut Console,
    ) -> Answer {
        let heap = &mut self.machine.heap;
        let value = match stand_in {
            StandIn::Procedure => Intrinsic::Cons.builtin().value,
            StandIn::Unspecified => dialect.nothing(),
            StandIn::Pair => heap.cons(Value::NIL, Value::NIL),
            StandIn::Stream => {
                let promise = heap.object(Kind::Promise, 0, [Value::NIL]);
                heap.cons(Value::NIL, promise)
            }
        };
        self.call(primitive, &[value], dialect, console)
    }

    fn call(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        dialect: Dialect,
        console: &mut Console,
    ) -> Answer {
        let machine = &mut self.machine;
        machine.dialect = dialect;
        let callee = Value::primitive(primitive.number);
        let Ending::Value(value) = machine.apply(callee, arguments, console, &mut NoObserver)? else {
            return Ok(Err(Obstacle::NoRule));
        };
        match machine.force_for_print(value, console, &mut NoObserver)? {
            Printable { shortfall: Some(Shortfall::Fault(fault)), .. } => Err(fault),
            Printable { value, .. } => {
                let seen = machine.heap.rewrite(value, |_, atom, _| dialect.sees(atom));
                Ok(plain(&machine.heap, seen).ok_or(Obstacle::Unwritable))
            }
        }
    }

    fn are_equal(&mut self, a: &Datum, b: &Datum) -> bool {
        let (heap, mut merger) = (&mut self.machine.heap, Merger::default());
        let [a, b] = [a, b].map(|datum| heap.load(datum));
        merger.merge(heap, a) == merger.merge(heap, b)
    }
}

/// Makes one object of all those that are equal.
#[derive(Default)]
struct Merger {
    seen: FxHashMap<Contents, Value>,
    has_merged: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Contents {
    Pair([Value; 2]),
    Vector(Vec<Value>),
    Atom(Option<String>),
}

impl Merger {
    /// The value must be newly loaded, since it is changed in place.
    fn merge(&mut self, heap: &mut Heap, value: Value) -> Value {
        let mut pairs: Vec<Value> =
            std::iter::successors(Some(value), |&rest| Some(heap.split(rest)?.1)).collect();
        let end = pairs.pop().map_or(value, |end| self.merge_end(heap, end));
        pairs.into_iter().rfold(end, |cdr, pair| {
            let car = self.merge(heap, heap.car(pair));
            heap.set_field(pair, CAR, car);
            heap.set_field(pair, CDR, cdr);
            self.first_with(Contents::Pair([car, cdr]), pair)
        })
    }

    fn merge_end(&mut self, heap: &mut Heap, value: Value) -> Value {
        if !value.is_in_heap() {
            return value;
        }
        if !heap.is(value, Kind::Vector) {
            let text = plain(heap, value).map(|datum| datum.to_text(LetterCase::Upper));
            return self.first_with(Contents::Atom(text), value);
        }
        let mut elements: Vec<Value> = heap.fields(value).collect();
        for (index, element) in elements.iter_mut().enumerate() {
            *element = self.merge(heap, *element);
            heap.set_field(value, index + 1, *element);
        }
        self.first_with(Contents::Vector(elements), value)
    }

    fn first_with(&mut self, contents: Contents, value: Value) -> Value {
        let first = *self.seen.entry(contents).or_insert(value);
        self.has_merged |= first != value;
        first
    }
}
