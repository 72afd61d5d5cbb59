//! The common cases of the primitives that programs call most, as the inner loop does them.
//!
//! None reports an error. Each answers `None` to leave the call to the primitive's own body, which is the definition.
//! Where that body is in Lisp, the quick way counts as one call and not as many.

mod lists;
mod records;

use lists::{associated, is_equal_only_to_itself, is_same_only_as_itself, is_short_string, member};

use super::Extent;
use crate::base::numbered::numbered;
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Arena, Header, Kind, Sort, Value, View};

numbered! {
    /// A primitive's value carries this as its mark.
    pub enum Quick {
        No, VectorRef, VectorSet, SetCar, SetCdr, Vector, VectorLength, IsVector,
        Car, Cdr, Cons, IsList, Length, Reverse, Append, ListCopy, ListRef, ListTail,
        ListToVector, ListToString, Same, Memq, Assq, Equal, Member, Assoc,
        Add, Subtract, Multiply, Divide, Less, Greater, Abs, Max, Min, Sqrt, Expt, Floor, Round,
        Exact, Inexact, RealPart, ImaginaryPart, IsExactInteger, IsPositive, IsNegative, IsEven, IsOdd,
        IsString, StringLength, StringRef, StringSet, IsCharacter, SameCharacter, CharacterCode, ByteRef, ByteSet,
        AreProcedures, CurrentExtent, Wind, Enter, Values, ValuesToList,
        // These four are the work of a record's procedures.
        Construct, IsInstance, Access, Modify,
        // These three are the machine's to do.
        Apply, CallWithContinuation, InLisp,
    }
}

/// How the primitives answer a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// With `#t` and `#f`, and an unspecified value after an effect.
    Distinct,
    /// With T and NIL, and after an effect with what was changed.
    Conflated,
    /// In some other way, which only their own bodies know.
    Other,
}

impl Manner {
    #[inline(always)]
    fn sees(self, value: Value) -> Value {
        if self == Manner::Conflated { value.conflated() } else { value }
    }

    #[inline(always)]
    fn after_changing(self, changed: Value) -> Value {
        if self == Manner::Conflated { changed } else { Value::UNSPECIFIED }
    }
}

impl Quick {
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
        let (same, equal) = (|x| is_same_only_as_itself(heap, x, manner), |x| is_equal_only_to_itself(x, manner));
        let value = match (quick, arguments) {
            (No, _) if is_distinct => records::call(callee, arguments, heap)?,

            (Car, &[pair]) if pair.is_pair() => view.field(pair, CAR),
            (Cdr, &[pair]) if pair.is_pair() => view.field(pair, CDR),
            (Cons, &[car, cdr]) => heap.pair(car, cdr)?,
            (SetCar | SetCdr, &[pair, x]) if pair.is_pair() => {
                heap.replace(pair, if quick == SetCar { CAR } else { CDR }, manner.sees(x));
                manner.after_changing(pair)
            }
            (IsList, &[list]) => lists::length(view, list).map(|_| Value::TRUE)?,
            (Length, &[list]) => Value::count(lists::length(view, list)?),
            (Reverse, &[list]) => lists::reverse(heap, list)?,
            (Append, &[list, last]) => lists::append(heap, list, manner.sees(last))?,
            (ListCopy, &[list]) => lists::append(heap, list, Value::NIL)?,
            (ListTail, &[list, n]) => lists::tail(view, list, n.as_index()?)?,
            (ListRef, &[list, n]) => view.field(lists::tail(view, list, n.as_index()?).filter(|tail| tail.is_pair())?, CAR),
            (ListToVector, &[list]) => lists::to_vector(heap, list)?,
            (ListToString, &[list]) => lists::to_string(heap, list)?,

            (Same, &[a, b]) if same(a) || same(b) => Value::truth(a == b),
            (Equal, &[a, b]) if equal(a) || equal(b) => Value::truth(a == b),
            (Memq, &[x, list]) if same(x) => member(view, list, |y| x == y)?,
            (Assq, &[x, list]) if same(x) => associated(view, list, |y| x == y)?,
            (Member, &[x, list]) if equal(x) => member(view, list, |y| x == y)?,
            (Assoc, &[x, list]) if equal(x) => associated(view, list, |y| x == y)?,
            (Member, &[x, list]) if is_short_string(view, x) => member(view, list, |y| view.same_bits(x, y))?,
            (Assoc, &[x, list]) if is_short_string(view, x) => associated(view, list, |y| view.same_bits(x, y))?,

            (IsVector, &[x]) => Value::truth(view.is(x, Kind::Vector)),
            (VectorLength, &[vector]) => Value::count(length(view, vector)?),
            (VectorRef, &[vector, index]) => Quick::element(view, vector, index, manner)?,
            (VectorSet, &[vector, index, x]) => {
                heap.set_field(vector, slot(view, vector, index)?, manner.sees(x));
                manner.after_changing(vector)
            }
            (Vector, _) if is_distinct || !arguments.iter().any(|x| x.is_boolean()) => {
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
            (Floor | Round | Exact, &[n]) if n.as_fixnum().is_some() => n,
            (IsExactInteger, &[x]) => Value::truth(x.as_fixnum().is_some() || view.is(x, Kind::Integer)),
            (IsEven, &[n]) => Value::truth(n.as_fixnum()? % 2 == 0),
            (IsOdd, &[n]) => Value::truth(n.as_fixnum()? % 2 != 0),

            (Subtract, &[x]) => heap.float(-view.float(x)?)?,
            (Divide, &[x, y]) => heap.float(view.float(x)? / view.float(y).filter(|&y| y != 0.0)?)?,
            (Abs, &[x]) => heap.float(view.float(x)?.abs())?,
            (Sqrt, &[x]) => heap.float(view.float(x).filter(|&x| x > 0.0)?.sqrt())?,
            (Floor, &[x]) => heap.float(view.float(x)?.floor())?,
            (Round, &[x]) => heap.float(view.float(x)?.round_ties_even())?,
            (Exact, &[x]) => Value::fixnum(view.float(x).filter(|&x| x as i64 as f64 == x)? as i64)?,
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

            (AreProcedures, &[_, f, ref more @ ..]) if f.is_closure() && more.iter().all(|g| g.is_closure()) => f,
            (CurrentExtent, []) => extent.0,
            (Wind, &[before, after]) => extent.wind(heap, before, after)?,
            (Enter, &[other]) => std::mem::replace(&mut extent.0, other),
            (Values, &[one]) => one,
            (Values, _) if is_distinct => {
                heap.object_of_parts(Header::new(Kind::Record, arguments.len(), Sort::Values as u32), [], arguments)?
            }
            (ValuesToList, &[x]) if is_distinct => match view.header(x).filter(|header| header.is_of(Sort::Values)) {
                Some(header) => (1..=header.length()).try_rfold(Value::NIL, |rest, at| heap.pair(heap.field(x, at), rest))?,
                None => heap.pair(x, Value::NIL)?,
            },
            _ => return None,
        };
        (!value.is_thunk()).then_some(manner.sees(value))
    }

    /// The one case that is worth its room in the inner loop itself.
    #[inline(always)]
    pub fn element(heap: View, vector: Value, index: Value, manner: Manner) -> Option<Value> {
        let element = heap.field(vector, slot(heap, vector, index)?);
        (!element.is_thunk()).then_some(manner.sees(element))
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
