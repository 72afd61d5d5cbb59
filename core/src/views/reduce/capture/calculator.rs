//! Runs primitives for the reducer, on a machine of its own so that no collection moves what the trace looks at.

use rustc_hash::FxHashMap;

use super::world::plain;
use crate::console::Console;
use crate::dialect::{Dialect, Special};
use crate::heap::{Heap, Kind, Value};
use crate::library::{Builtin, Intrinsic};
use crate::machine::{Ending, Machine, NoObserver, Printable, Shortfall};
use crate::syntax::{Datum, DatumKind, LetterCase};
use crate::views::reduce::model::{Behaviour, Computed, Obstacle, Primitive, StandIn};

/// The tests of a value's kind that the machine has no instruction for.
const KIND_TESTS: &str = "FALSE? INTEGER? STRING? STRINGP BOOLEAN? CHAR? VECTOR? PROMISE? PROCEDURE? \
                          STREAM-NULL? STREAM-PAIR? EMPTY-STREAM? RATIONAL?";

pub fn role(builtin: &Builtin) -> Behaviour {
    use Intrinsic as I;
    match builtin.intrinsic {
        Some(I::Cons) => Behaviour::Cons,
        Some(I::List) => Behaviour::List,
        Some(I::Select(path)) => Behaviour::Select(path),
        Some(I::StreamTail) => Behaviour::StreamTail,
        Some(I::Not | I::IsNull | I::IsAtom | I::IsPair | I::IsNumber | I::IsSymbol) => Behaviour::KindTest,
        Some(I::Eq | I::Eqv) => Behaviour::Sameness,
        Some(I::Apply) => Behaviour::Apply,
        _ if builtin.name == "FIRST" => Behaviour::Select("A"),
        _ if builtin.name == "REST" => Behaviour::Select("D"),
        _ if KIND_TESTS.split(' ').any(|name| name == builtin.name) => Behaviour::KindTest,
        _ if Special::named(builtin.name) == Some(Special::If) => Behaviour::If,
        _ if builtin.parameters.starts_with("f ") => Behaviour::Mapping,
        _ => Behaviour::Other,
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
    ) -> Computed {
        let apart: Vec<_> = data.iter().map(|datum| self.machine.heap.load(datum)).collect();
        let answer = self.call(primitive, &apart, dialect, console)?;
        if matches!(
            primitive.role,
            Behaviour::Cons | Behaviour::List | Behaviour::Select(_) | Behaviour::KindTest
        ) {
            return Ok(answer);
        }
        let (heap, mut merger) = (&mut self.machine.heap, Merger::default());
        let merged: Vec<_> = data.iter().map(|datum| merger.load(heap, datum)).collect();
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
    ) -> Computed {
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
    ) -> Computed {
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
        merger.load(heap, a) == merger.load(heap, b)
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
    Atom(String),
}

impl Merger {
    fn load(&mut self, heap: &mut Heap, datum: &Datum) -> Value {
        let items = Vec::from_iter(datum.elements().iter().map(|item| self.load(heap, item)));
        let end = match &datum.kind {
            DatumKind::List(_) if !items.is_empty() => Value::NIL,
            DatumKind::Dotted(_, tail) => self.load(heap, tail),
            DatumKind::Vector(_) if datum.table_opener().is_none() => {
                let vector = heap.object(Kind::Vector, 0, items.clone());
                return self.first_with(Contents::Vector(items), vector);
            }
            _ => return self.first_with(Contents::Atom(datum.to_text(LetterCase::Upper)), heap.load(datum)),
        };
        items
            .into_iter()
            .rfold(end, |cdr, car| self.first_with(Contents::Pair([car, cdr]), heap.cons(car, cdr)))
    }

    fn first_with(&mut self, contents: Contents, value: Value) -> Value {
        let first = if value.is_in_heap() { *self.seen.entry(contents).or_insert(value) } else { value };
        self.has_merged |= first != value;
        first
    }
}
