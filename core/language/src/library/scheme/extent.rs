//! The dynamic extent: the `DYNAMIC-WIND`s, handlers and parameters that are in force.
//!
//! All of them are one value that never changes, so a continuation or a process keeps them with one pointer.

use std::path::Path;

use crate::dialect::Features;
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::layout::{EXTENT, procedure};
use crate::heap::{Arena, Header, Heap, Kind, Sort, Value, View};
use crate::library::declare::{Primitive, rust};
use crate::library::{Call, Intrinsic as I, Outcome, Quick, Stop};

/// NIL, or a vector whose parts the library's Lisp knows by number. Parts 0 to 4 are lists, each with its innermost first:
/// winds, handlers, pairs of a parameter and its value, the files that are being loaded, and calls of `WITHOUT-INTERRUPTS`.
/// Part 5 is the prompt of the innermost `RESET`.
///
/// Part 6 is the extent around this one, which differs in one part. A call goes back to that when it is done, and not to
/// the extent that it began in, since a delimited continuation may have moved it.
#[derive(Clone, Copy)]
pub struct Extent(pub Value);

const WINDS: usize = 0;
const HANDLERS: usize = 1;
const PARAMETERS: usize = 2;
const UNINTERRUPTED: usize = 4;
const OUTER: usize = 6;
const PARTS: usize = 7;

/// Five pairs, and a new extent.
const WIND_WORDS: usize = 10 + 1 + PARTS;

/// The fields of a parameter, after those that every [`Sort::Procedure`] has.
const FIRST_VALUE: usize = 3;
const CONVERTER: usize = 4;

impl Default for Extent {
    fn default() -> Self {
        Extent(Value::NIL)
    }
}

impl Extent {
    /// The one that a continuation was made in.
    #[inline(always)]
    pub fn of(heap: View, continuation: Value) -> Extent {
        let has_one = heap.header(continuation).is_some_and(|header| header.length() == EXTENT);
        Extent(if has_one { heap.field(continuation, EXTENT) } else { Value::NIL })
    }

    #[inline]
    pub(in crate::library) fn part(self, part: usize, heap: View) -> Value {
        if self.0.is_nil() { Value::NIL } else { heap.field(self.0, 1 + part) }
    }

    /// Becomes an extent with one more wind, and gives the one that it was.
    #[inline]
    pub(in crate::library) fn wind(
        &mut self,
        heap: &mut Arena,
        before: Value,
        after: Value,
    ) -> Option<Value> {
        let outer = self.0;
        let mut parts = if outer.is_nil() { [Value::NIL; PARTS] } else { heap.view().parts(outer).0 };
        let wind = heap.list(&[Value::count(self.depth(heap.view()) + 1), outer, before, after])?;
        (parts[WINDS], parts[OUTER]) = (heap.pair(wind, parts[WINDS])?, outer);
        self.0 = heap.object_of_parts(Header::new(Kind::Vector, PARTS, 0), parts, &[])?;
        Some(outer)
    }

    /// Becomes the extent around it, and gives that.
    #[inline]
    pub(in crate::library) fn leave(&mut self, heap: View) -> Value {
        if !self.0.is_nil() {
            self.0 = heap.field(self.0, 1 + OUTER);
        }
        self.0
    }

    /// Leaves its innermost wind if it is inside more than the other is, and gives the procedure to call on the way out.
    #[inline]
    pub fn leave_towards(&mut self, other: Extent, heap: View) -> Option<Value> {
        (self.depth(heap) > other.depth(heap)).then_some(())?;
        let from =
            |place| (0..place).fold(heap.field(self.part(WINDS, heap), CAR), |rest, _| heap.field(rest, CDR));
        let [outer, after] = [1, 3].map(|place| heap.field(from(place), CAR));
        self.0 = outer;
        Some(after)
    }

    /// An outermost extent that carries a number, as the value of a parameter that no program has.
    pub fn numbered(number: usize, heap: &mut Heap) -> Extent {
        let mut parts = [Value::NIL; PARTS];
        let entry = heap.cons(Value::UNSPECIFIED, Value::count(number));
        parts[PARAMETERS] = heap.list(&[entry]);
        Extent(heap.object(Kind::Vector, 0, parts))
    }

    pub fn number(self, heap: &Heap) -> Option<usize> {
        self.value_of(Value::UNSPECIFIED, heap)?.as_index()
    }

    /// How many `DYNAMIC-WIND`s it is inside.
    #[inline]
    pub fn depth(self, heap: View) -> usize {
        let winds = self.part(WINDS, heap);
        if winds.is_pair() { heap.field(heap.field(winds, CAR), CAR).as_count() } else { 0 }
    }

    pub fn has_handler(self, heap: &Heap) -> bool {
        self.part(HANDLERS, heap.view()).is_pair() || self.error_hook(heap) != Value::FALSE
    }

    pub(super) fn error_hook(self, heap: &Heap) -> Value {
        self.value_of(I::ErrorHook.builtin().value, heap).unwrap_or(Value::FALSE)
    }

    /// A file's name, taken from the folder that `WITH-WORKING-DIRECTORY-PATHNAME` has chosen.
    pub fn path(self, name: &str, heap: &Heap) -> String {
        let folder =
            self.value_of(I::WorkingFolder.builtin().value, heap).and_then(|folder| heap.as_string(folder));
        Path::new(&folder.unwrap_or_default()).join(name).display().to_string()
    }

    pub fn is_uninterrupted(self, heap: &Heap) -> bool {
        self.part(UNINTERRUPTED, heap.view()).is_pair()
    }

    /// Whether going from one to the other runs nothing.
    pub fn has_the_winds_of(self, other: Extent, heap: &Heap) -> bool {
        self.part(WINDS, heap.view()) == other.part(WINDS, heap.view())
    }

    /// The value that a `PARAMETERIZE` has given a parameter.
    pub(super) fn value_of(self, parameter: Value, heap: &Heap) -> Option<Value> {
        heap.elements(self.part(PARAMETERS, heap.view()))
            .find(|&entry| heap.car(entry) == parameter)
            .map(|entry| heap.cdr(entry))
    }
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%EXTENT", "", "", |call| Ok(call.state.extent.0)).quick(Quick::CurrentExtent),
    rust("%ENTER!", "extent", "", |call| Ok(std::mem::replace(&mut call.state.extent.0, call.arguments[0]))).quick(Quick::Enter),
    rust("%LEAVE!", "", "", |call| Ok(call.state.extent.leave(call.heap.view()))).quick(Quick::Leave),
    rust("%PART", "extent part", "", |call| Ok(Extent(call.arguments[0]).part(call.count(1)?, call.heap.view()))).quick(Quick::Part),
    rust("%EXTENT-WITH", "part list", "", |call| {
        let mut parts: [Value; PARTS] = std::array::from_fn(|part| call.state.extent.part(part, call.heap.view()));
        (parts[call.index(0, PARTS)?], parts[OUTER]) = (call.arguments[1], call.state.extent.0);
        Ok(call.heap.object(Kind::Vector, 0, parts))
    }),

    rust("%WIND!", "before after", "", |call| {
        Ok(call.heap.with_room(WIND_WORDS, |heap| call.state.extent.wind(heap, call.arguments[0], call.arguments[1])))
    }).quick(Quick::Wind),

    rust("%PARAMETER", "value converter", "", |call| {
        let fields = [Value::FALSE, I::ParameterValue.builtin().value, call.arguments[0], call.arguments[1]];
        Ok(call.heap.record(Sort::Procedure, fields))
    }),
    rust("%PARAMETER-VALUE", "parameter x ...", "", parameter_value).is(I::ParameterValue).deferring_to("%SET-PARAMETER!"),
    rust("%CONVERTER", "parameter", "", converter),
];

fn parameter_value(call: &mut Call) -> Outcome {
    if call.arguments.len() == 2 && call.dialect.has(Features::RACKET_FORMS) {
        return Err(Stop::Defer.into());
    }
    let parameter = super::records::receiver(call, 0)?;
    Ok(call.state.extent.value_of(parameter, call.heap).unwrap_or(call.heap.field(parameter, FIRST_VALUE)))
}

/// A procedure for a parameter, true for one of the current ports, and otherwise false.
fn converter(call: &mut Call) -> Outcome {
    let parameter = call.arguments[0];
    if call.heap.sort(parameter) == Some(Sort::Procedure)
        && call.heap.field(parameter, procedure::PRIMITIVE) == I::ParameterValue.builtin().value
    {
        return Ok(call.heap.field(parameter, CONVERTER));
    }
    Ok(Value::truth((0..3).any(|stream| I::CurrentPort(stream).builtin().value == parameter)))
}
