//! The common cases of the primitives that programs call most, as the inner loop does them.
//!
//! None reports an error. Each answers `None` to leave the call to the primitive's own body, which is the definition.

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
        AreProcedures, Extent, Wind, Enter, Values, ValuesToList,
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
    pub fn call(
        callee: Value,
        arguments: &[Value],
        manner: Manner,
        heap: &mut Arena,
        extent: &mut Extent,
    ) -> Option<Value> {
        let (quick, view) = (Quick::of(callee), heap.view());
        let value = match (quick, arguments) {
            (Quick::No, _) if manner == Manner::Distinct => records::call(callee, arguments, heap)?,
            (Quick::VectorRef, &[vector, index]) => Quick::element(view, vector, index, manner)?,
            (Quick::VectorSet, &[vector, index, x]) => {
                heap.set_field(vector, slot(view, vector, index)?, manner.sees(x));
                manner.after_changing(vector)
            }
            (Quick::SetCar | Quick::SetCdr, &[pair, x]) if pair.is_pair() => {
                heap.replace(pair, if quick == Quick::SetCar { CAR } else { CDR }, manner.sees(x));
                manner.after_changing(pair)
            }
            (Quick::Vector, _) if manner == Manner::Distinct || !arguments.iter().any(|x| x.is_boolean()) => {
                heap.object_of_parts(Header::new(Kind::Vector, arguments.len(), 0), [], arguments)?
            }
            (Quick::VectorLength, &[vector]) => Value::count(length(view, vector)?),
            (Quick::IsVector, &[x]) => Value::truth(view.is(x, Kind::Vector)),
            (Quick::IsExactInteger, &[x]) => {
                Value::truth(x.as_fixnum().is_some() || view.is(x, Kind::Integer))
            }
            (Quick::Car, &[pair]) if pair.is_pair() => view.field(pair, CAR),
            (Quick::Cdr, &[pair]) if pair.is_pair() => view.field(pair, CDR),
            (Quick::Cons, &[car, cdr]) => heap.pair(car, cdr)?,
            (Quick::Length, &[list]) => Value::count(lists::length(view, list)?),
            (Quick::Reverse, &[list]) => lists::reverse(heap, list)?,
            (Quick::Append, &[list, last]) => lists::append(heap, list, manner.sees(last))?,
            (Quick::IsList, &[list]) => lists::length(view, list).map(|_| Value::TRUE)?,
            (Quick::ListCopy, &[list]) => lists::append(heap, list, Value::NIL)?,
            (Quick::ListTail, &[list, n]) => lists::tail(view, list, n.as_index()?)?,
            (Quick::ListRef, &[list, n]) => {
                view.field(lists::tail(view, list, n.as_index()?).filter(|tail| tail.is_pair())?, CAR)
            }
            (Quick::ListToVector, &[list]) => lists::to_vector(heap, list)?,
            (Quick::ListToString, &[list]) => lists::to_string(heap, list)?,
            (Quick::Add, _) => {
                let add = |sum: Value, x: &Value| Value::fixnum(sum.as_fixnum()? + x.as_fixnum()?);
                arguments.iter().try_fold(Value::ZERO, add)?
            }
            (Quick::Multiply, &[a, b]) => Value::fixnum(a.as_fixnum()?.checked_mul(b.as_fixnum()?)?)?,
            (Quick::Less, &[a, b]) => Value::truth(a.as_fixnum()? < b.as_fixnum()?),
            (Quick::Greater, &[a, b]) => Value::truth(a.as_fixnum()? > b.as_fixnum()?),
            (Quick::Max, &[a, b]) => Value::fixnum(a.as_fixnum()?.max(b.as_fixnum()?))?,
            (Quick::Min, &[a, b]) => Value::fixnum(a.as_fixnum()?.min(b.as_fixnum()?))?,
            (Quick::Abs, &[n]) if let Some(n) = n.as_fixnum() => Value::fixnum(n.abs())?,
            (Quick::Abs, &[x]) => heap.float(view.float(x)?.abs())?,
            (Quick::Subtract, &[n]) if let Some(n) = n.as_fixnum() => Value::fixnum(-n)?,
            (Quick::Subtract, &[x]) => heap.float(-view.float(x).filter(|&x| x != 0.0)?)?,
            (Quick::Expt, &[base, power]) => {
                Value::fixnum(base.as_fixnum()?.checked_pow(power.as_fixnum()?.try_into().ok()?)?)?
            }
            (Quick::Floor | Quick::Round | Quick::Exact, &[n]) if n.as_fixnum().is_some() => n,
            (Quick::Floor, &[x]) => heap.float(view.float(x)?.floor())?,
            (Quick::Round, &[x]) => heap.float(view.float(x)?.round_ties_even())?,
            (Quick::Exact, &[x]) => Value::fixnum(view.float(x).filter(|&x| x as i64 as f64 == x)? as i64)?,
            (Quick::Inexact, &[x]) => heap.float(view.exact_float(x)?)?,
            (Quick::Sqrt, &[x]) => heap.float(view.float(x).filter(|&x| x > 0.0)?.sqrt())?,
            (Quick::RealPart, &[z]) if view.is(z, Kind::Complex) => view.field(z, 1),
            (Quick::ImaginaryPart, &[z]) if view.is(z, Kind::Complex) => view.field(z, 2),
            (Quick::Subtract, &[a, b]) => Value::fixnum(a.as_fixnum()? - b.as_fixnum()?)?,
            (Quick::Divide, &[a, b]) => {
                let (x, y) = (view.float(a)?, view.float(b).filter(|&y| y != 0.0)?);
                heap.float(x / y)?
            }
            (Quick::IsPositive, &[x]) => Value::truth(view.exact_float(x)? > 0.0),
            (Quick::IsNegative, &[x]) => Value::truth(view.exact_float(x)? < 0.0),
            (Quick::IsEven, &[n]) => Value::truth(n.as_fixnum()? % 2 == 0),
            (Quick::IsOdd, &[n]) => Value::truth(n.as_fixnum()? % 2 != 0),
            (Quick::Same, &[a, b])
                if is_same_only_as_itself(heap, a, manner) || is_same_only_as_itself(heap, b, manner) =>
            {
                Value::truth(a == b)
            }
            (Quick::Equal, &[a, b])
                if is_equal_only_to_itself(a, manner) || is_equal_only_to_itself(b, manner) =>
            {
                Value::truth(a == b)
            }
            (Quick::Memq, &[x, list]) if is_same_only_as_itself(heap, x, manner) => {
                member(view, list, |y| x == y)?
            }
            (Quick::Assq, &[x, list]) if is_same_only_as_itself(heap, x, manner) => {
                associated(view, list, |y| x == y)?
            }
            (Quick::Member, &[x, list]) if is_equal_only_to_itself(x, manner) => {
                member(view, list, |y| x == y)?
            }
            (Quick::Assoc, &[x, list]) if is_equal_only_to_itself(x, manner) => {
                associated(view, list, |y| x == y)?
            }
            (Quick::Member, &[x, list]) if is_short_string(view, x) => {
                member(view, list, |y| view.same_bits(x, y))?
            }
            (Quick::Assoc, &[x, list]) if is_short_string(view, x) => {
                associated(view, list, |y| view.same_bits(x, y))?
            }
            (Quick::AreProcedures, &[_, f, ref more @ ..])
                if f.is_closure() && more.iter().all(|g| g.is_closure()) =>
            {
                f
            }
            (Quick::StringLength, &[string]) => Value::count(view.string_length(string)?),
            (Quick::StringRef, &[string, index]) => Value::character(char::from_u32(
                *heap.elements_mut(string, Kind::String)?.get(index.as_index()?)?,
            )?),
            (Quick::StringSet, &[string, index, c]) if manner == Manner::Distinct => {
                *heap.elements_mut(string, Kind::String)?.get_mut(index.as_index()?)? =
                    u32::from(c.as_character()?);
                Value::UNSPECIFIED
            }
            (Quick::ByteRef, &[bytes, index]) => {
                Value::count((*heap.elements_mut::<u8>(bytes, Kind::Bytes)?.get(index.as_index()?)?).into())
            }
            (Quick::ByteSet, &[bytes, index, byte]) if manner == Manner::Distinct => {
                *heap.elements_mut::<u8>(bytes, Kind::Bytes)?.get_mut(index.as_index()?)? =
                    byte.as_fixnum()?.try_into().ok()?;
                Value::UNSPECIFIED
            }
            (Quick::IsString, &[x]) => Value::truth(view.is(x, Kind::String)),
            (Quick::IsCharacter, &[x]) => Value::truth(x.as_character().is_some()),
            (Quick::SameCharacter, &[a, b]) => Value::truth(a.as_character()? == b.as_character()?),
            (Quick::CharacterCode, &[c]) => Value::count(c.as_character()? as usize),
            (Quick::Extent, []) => extent.0,
            (Quick::Wind, &[before, after]) => extent.wind(heap, before, after)?,
            (Quick::Enter, &[other]) => std::mem::replace(&mut extent.0, other),
            (Quick::Values, &[one]) => one,
            (Quick::Values, _) if manner == Manner::Distinct => heap.object_of_parts(
                Header::new(Kind::Record, arguments.len(), Sort::Values as u32),
                [],
                arguments,
            )?,
            (Quick::ValuesToList, &[x]) if manner == Manner::Distinct => match view.header(x) {
                Some(header) if header.is_of(Sort::Values) => (1..=header.length())
                    .try_rfold(Value::NIL, |rest, at| heap.pair(heap.field(x, at), rest))?,
                _ => heap.pair(x, Value::NIL)?,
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
