//! Shortcuts: the common cases of the primitives that programs call most.
//!
//! A primitive has a definition, in Rust or in Lisp, and at most one shortcut. A shortcut reports no error. It answers
//! `None` to leave the call to the definition. The inner loop tries it without pausing, and the slow path tries it
//! again before it runs a definition in Lisp, so a call counts as the same number of steps whether or not a view
//! follows the run.

mod lists;
mod records;

use lists::is_same_only_as_itself;

use super::Extent;
use super::scheme::next_ascii;
use crate::base::numbered::numbered;
use crate::dialect::{Choices, Features, Structures};
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Arena, Header, Heap, Kind, Sort, Value, View};

numbered! {
    /// A primitive's value carries this as its mark.
    pub enum Quick {
        No, VectorRef, VectorSet, SetCar, SetCdr, Vector, VectorLength, IsVector,
        Car, Cdr, Cons, WithCdr, ListOnto, Same, Count,
        // These walk lists.
        IsList, Length, Reverse, Append, ListCopy, ListRef, ListTail, ListToVector, ListToString, VectorToList,
        Memq, Assq, Equal, Member, Assoc, ReverseOnto, Plain, LastPair, First, Rest,
        // These are on numbers and strings.
        Add, Subtract, Multiply, Divide, Less, Greater, Abs, Max, Min, Sqrt, Expt, Floor, Round,
        Exact, Inexact, RealPart, ImaginaryPart, IsExactInteger, IsPositive, IsNegative, IsEven, IsOdd,
        IsString, StringLength, StringRef, StringSet, IsCharacter, SameCharacter, CharacterCode, ByteRef, ByteSet,
        IsEndOfFile, ReadCharacter, PeekCharacter,
        AreProcedures, CurrentExtent, Part, Wind, Enter, Leave, Values, ValuesToList,
        // These two take structures apart.
        IsA, Field,
        // These four are the work of a record's procedures.
        Construct, IsInstance, Access, Modify,
        // These three are the machine's to do.
        Apply, CallWithContinuation, InLisp,
    }
}

/// How the primitives answer a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// `#f` is not the empty list, and an effect has an unspecified value.
    Distinct,
    /// `#f` is taken for NIL and `#t` for T, and an effect gives what it changed.
    Conflated,
    /// In some other way, which only their own bodies know.
    Other,
}

impl Manner {
    /// For the calls that the inner loop makes. A dialect that copies what it stores leaves all to the slow path.
    pub fn of(dialect: &Choices) -> Manner {
        match (dialect.structures, dialect.conflates(), dialect.has(Features::UNSPECIFIED_VALUE)) {
            (Structures::Shared, false, true) => Manner::Distinct,
            (Structures::Shared, true, false) => Manner::Conflated,
            _ => Manner::Other,
        }
    }

    #[inline(always)]
    fn after_changing(self, changed: Value) -> Value {
        if self == Manner::Conflated { changed } else { Value::UNSPECIFIED }
    }
}

/// How many pairs a shortcut looks at in the inner loop, where a tankful of calls passes between two looks at the
/// interrupt flag; and on the slow path, where the flag is looked at before each call.
const NEAR: usize = 256;
const FAR: usize = 1 << 20;

impl Quick {
    /// Tries the shortcut of a primitive whose definition is in Lisp, with all the room and reach that it needs.
    /// Also gives how many pairs it looked at beyond the inner loop's reach.
    pub fn call_on_lists(
        self,
        arguments: &[Value],
        conflates: bool,
        heap: &mut Heap,
    ) -> (Option<Value>, usize) {
        let manner = if conflates { Manner::Conflated } else { Manner::Distinct };
        let (room, mut reach) = (lists::room_for(self, arguments, heap.view(), FAR), FAR);
        let start = heap.next_address();
        let value = heap.with_room(room, |heap| Some(lists::call(self, arguments, manner, heap, &mut reach)));
        if value.is_some_and(Value::is_pair) {
            heap.log_pairs_since(
                start,
                matches!(self, Quick::Reverse | Quick::ReverseOnto | Quick::VectorToList),
            );
        }
        (value, (FAR - reach).saturating_sub(NEAR))
    }

    #[inline(always)]
    pub fn of(callee: Value) -> Quick {
        Quick::ALL.get(usize::from(callee.mark())).copied().unwrap_or(Quick::No)
    }

    /// Whether it is worth asking [`Quick::call`].
    #[inline(always)]
    pub fn may_answer(heap: View, callee: Value) -> bool {
        (1..Quick::Apply as u8).contains(&callee.mark()) || heap.is(callee, Kind::Record)
    }

    /// The value of a call, if the callee is the library's and the case is a common one.
    #[inline(never)]
    #[rustfmt::skip]
    pub fn call(callee: Value, arguments: &[Value], manner: Manner, heap: &mut Arena, extent: &mut Extent) -> Option<Value> {
        use Quick::*;
        let (quick, view, is_distinct) = (Quick::of(callee), heap.view(), manner == Manner::Distinct);
        let same = |x| is_same_only_as_itself(heap, x, manner);
        let value = match (quick, arguments) {
            (No, _) if is_distinct => records::call(callee, arguments, heap)?,

            (IsA, &[x, given, count]) => Value::truth(records::is_a(view, x, given, count)?),
            (Field, &[record, place]) => records::field(view, record, place)?,

            (Car, &[pair]) if pair.is_pair() => view.field(pair, CAR),
            (Cdr, &[pair]) if pair.is_pair() => view.field(pair, CDR),
            (Cons, &[car, cdr]) => heap.pair(car, cdr)?,
            (WithCdr, &[pair, cdr]) if pair.is_pair() => heap.pair(view.field(pair, CAR), cdr)?,
            (ListOnto, &[ref items @ .., tail]) => heap.list_onto(items, tail)?,
            (Count, &[_, n]) => n.as_index().map(|_| n)?,
            (SetCar, &[pair, x]) if pair.is_pair() => {
                heap.replace(pair, CAR, x);
                manner.after_changing(pair)
            }
            (SetCdr, &[pair, x]) if pair.is_pair() => {
                heap.replace(pair, CDR, x);
                manner.after_changing(pair)
            }
            (Same, &[a, b]) if same(a) || same(b) => Value::truth(a == b),

            (IsVector, &[x]) => Value::truth(view.is(x, Kind::Vector)),
            (VectorLength, &[vector]) => Value::count(length(view, vector)?),
            (VectorRef, &[vector, index]) => Quick::element(view, vector, index)?,
            (VectorSet, &[vector, index, x]) => {
                heap.set_field(vector, slot(view, vector, index)?, x);
                manner.after_changing(vector)
            }
            (Vector, _) => {
                heap.object_of_parts(Header::new(Kind::Vector, arguments.len(), 0), [], arguments)?
            }

            (Add, _) => arguments.iter().try_fold(Value::ZERO, |sum, x| Value::fixnum(sum.as_fixnum()? + x.as_fixnum()?))?,
            (Subtract, &[a, b]) => Value::fixnum(a.as_fixnum()? - b.as_fixnum()?)?,
            (Subtract, &[n]) if let Some(n) = n.as_fixnum() => Value::fixnum(-n)?,
            (Multiply, &[a, b]) => Value::fixnum(a.as_fixnum()?.checked_mul(b.as_fixnum()?)?)?,
            (Expt, &[a, b]) => Value::fixnum(a.as_fixnum()?.checked_pow(b.as_fixnum()?.try_into().ok()?)?)?,
            (Less, &[a, b]) => Value::truth(a.as_fixnum()? < b.as_fixnum()?),
            (Greater, &[a, b]) => Value::truth(a.as_fixnum()? > b.as_fixnum()?),
            (Max, &[a, b]) => Value::fixnum(a.as_fixnum()?.max(b.as_fixnum()?))?,
            (Min, &[a, b]) => Value::fixnum(a.as_fixnum()?.min(b.as_fixnum()?))?,
            (Abs, &[n]) if let Some(n) = n.as_fixnum() => Value::fixnum(n.abs())?,
            (IsExactInteger, &[x]) => Value::truth(x.as_fixnum().is_some() || view.is(x, Kind::Integer)),
            (IsEven, &[n]) => Value::truth(n.as_fixnum()? % 2 == 0),
            (IsOdd, &[n]) => Value::truth(n.as_fixnum()? % 2 != 0),

            (Subtract, &[x]) => heap.float(-view.float(x)?)?,
            (Divide, &[x, y]) => heap.float(view.float(x)? / view.float(y).filter(|&y| y != 0.0)?)?,
            (Abs, &[x]) => heap.float(view.float(x)?.abs())?,
            (Sqrt, &[x]) => heap.float(view.float(x).filter(|&x| x > 0.0)?.sqrt())?,
            (Floor, &[x]) if let Some(x) = view.float(x) => heap.float(x.floor())?,
            (Round, &[x]) if let Some(x) = view.float(x) => heap.float(x.round_ties_even())?,
            (Exact, &[x]) if let Some(x) = view.float(x) => Value::fixnum((x as i64 as f64 == x).then_some(x as i64)?)?,
            (Inexact, &[x]) => heap.float(view.exact_float(x)?)?,
            (IsPositive, &[x]) => Value::truth(view.exact_float(x)? > 0.0),
            (IsNegative, &[x]) => Value::truth(view.exact_float(x)? < 0.0),
            (RealPart, &[z]) if view.is(z, Kind::Complex) => view.field(z, 1),
            (ImaginaryPart, &[z]) if view.is(z, Kind::Complex) => view.field(z, 2),

            (IsString, &[x]) => Value::truth(view.is(x, Kind::String)),
            (IsCharacter, &[x]) => Value::truth(x.as_character().is_some()),
            (SameCharacter, &[a, b]) => Value::truth(a.as_character()? == b.as_character()?),
            (CharacterCode, &[c]) => Value::count(c.as_character()? as usize),
            (StringLength, &[string]) => Value::count(view.string_length(string)?),
            (StringRef, &[string, index]) => Value::character(char::from_u32(*place(heap, Kind::String, string, index)?)?),
            (ByteRef, &[bytes, index]) => Value::count((*place::<u8>(heap, Kind::Bytes, bytes, index)?).into()),
            (StringSet, &[string, index, c]) if is_distinct => {
                *place(heap, Kind::String, string, index)? = u32::from(c.as_character()?);
                Value::UNSPECIFIED
            }
            (ByteSet, &[bytes, index, byte]) if is_distinct => {
                *place::<u8>(heap, Kind::Bytes, bytes, index)? = byte.as_fixnum()?.try_into().ok()?;
                Value::UNSPECIFIED
            }

            (IsEndOfFile, &[x]) => Value::truth(x == Value::END_OF_FILE),
            (ReadCharacter, &[port]) => Value::character(next_ascii(heap, port, true)?),
            (PeekCharacter, &[port]) => Value::character(next_ascii(heap, port, false)?),

            (AreProcedures, &[_, f, ref more @ ..]) if f.is_closure() && more.iter().all(|g| g.is_closure()) => f,
            (CurrentExtent, []) => extent.0,
            (Part, &[other, part]) => Extent(other).part(part.as_index()?, view),
            (Wind, &[before, after]) => extent.wind(heap, before, after)?,
            (Enter, &[other]) => std::mem::replace(&mut extent.0, other),
            (Leave, []) => extent.leave(view),
            (Values, &[one]) => one,
            (Values, _) if is_distinct => {
                heap.object_of_parts(Header::new(Kind::Record, arguments.len(), Sort::Values as u32), [], arguments)?
            }
            (ValuesToList, &[x]) if is_distinct => match view.header(x).filter(|header| header.is_of(Sort::Values)) {
                Some(header) => (1..=header.length()).try_rfold(Value::NIL, |rest, at| heap.pair(heap.field(x, at), rest))?,
                None => heap.pair(x, Value::NIL)?,
            },
            // An arm with alternatives would cost every arm below it a second jump.
            (Floor | Round | Exact, &[n]) if n.as_fixnum().is_some() => n,
            _ => lists::call(quick, arguments, manner, heap, &mut { NEAR })?,
        };
        (!value.is_thunk()).then_some(value)
    }

    /// `VECTOR-REF`, which is worth its room in the inner loop itself.
    #[inline(always)]
    pub fn element(heap: View, vector: Value, index: Value) -> Option<Value> {
        let element = heap.field(vector, slot(heap, vector, index)?);
        (!element.is_thunk()).then_some(element)
    }
}

#[inline(always)]
fn length(heap: View, vector: Value) -> Option<usize> {
    heap.header(vector).filter(|header| header.is(Kind::Vector)).map(Header::length)
}

#[inline(always)]
fn slot(heap: View, vector: Value, index: Value) -> Option<usize> {
    let (index, length) = (index.as_fixnum()? as u64, length(heap, vector)? as u64);
    (index < length).then(|| index as usize + 1)
}

/// Where a string keeps a character, or a bytevector a byte.
#[inline(always)]
fn place<'h, T: bytemuck::Pod>(
    heap: &'h mut Arena,
    kind: Kind,
    sequence: Value,
    index: Value,
) -> Option<&'h mut T> {
    heap.elements_mut(sequence, kind)?.get_mut(index.as_index()?)
}
