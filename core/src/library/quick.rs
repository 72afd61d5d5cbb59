//! The common cases of the primitives that programs call most, as the inner loop does them.
//!
//! None reports an error. Each answers `None` to leave the call to the primitive's own body, which is the definition.

use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Arena, Header, Kind, Value, View};

/// A primitive's value carries this as its mark.
#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Quick {
    No, VectorRef, VectorSet, SetCar, SetCdr, Vector, VectorLength, IsVector, IsExactInteger,
    Car, Cdr, Cons, Add, Subtract, Divide, IsPositive, IsNegative, IsEven, IsOdd, Same, Memq, Assq,
    AreProcedures,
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

/// How far a list is searched.
const LONGEST: usize = 64;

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
    #[rustfmt::skip]
    const ALL: [Quick; 23] = {
        use Quick::*;
        [
            No, VectorRef, VectorSet, SetCar, SetCdr, Vector, VectorLength, IsVector, IsExactInteger,
            Car, Cdr, Cons, Add, Subtract, Divide, IsPositive, IsNegative, IsEven, IsOdd, Same, Memq, Assq,
            AreProcedures,
        ]
    };

    /// The value of a call, if the callee is a primitive and the case is a common one.
    #[inline(never)]
    pub fn call(callee: Value, heap: &mut Arena, arguments: &[Value], manner: Manner) -> Option<Value> {
        let (quick, view) = (*Quick::ALL.get(usize::from(callee.mark()))?, heap.view());
        let value = match (quick, arguments) {
            (Quick::VectorSet, &[vector, index, x]) => {
                heap.set_field(vector, slot(view, vector, index)?, manner.sees(x));
                manner.after_changing(vector)
            }
            (Quick::SetCar | Quick::SetCdr, &[pair, x]) if pair.is_pair() => {
                heap.replace(pair, if quick == Quick::SetCar { CAR } else { CDR }, manner.sees(x));
                manner.after_changing(pair)
            }
            (Quick::Vector, _) if manner == Manner::Distinct || !arguments.iter().any(|x| x.is_boolean()) => {
                heap.object(Kind::Vector, 0, arguments)?
            }
            (Quick::VectorLength, &[vector]) => Value::count(length(view, vector)?),
            (Quick::IsVector, &[x]) => Value::truth(view.is(x, Kind::Vector)),
            (Quick::IsExactInteger, &[x]) => {
                Value::truth(x.as_fixnum().is_some() || view.is(x, Kind::Integer))
            }
            (Quick::Car, &[pair]) if pair.is_pair() => view.field(pair, CAR),
            (Quick::Cdr, &[pair]) if pair.is_pair() => view.field(pair, CDR),
            (Quick::Cons, &[car, cdr]) => heap.pair(car, cdr)?,
            (Quick::Add, &[a, b]) => Value::fixnum(a.as_fixnum()? + b.as_fixnum()?)?,
            (Quick::Subtract, &[a, b]) => Value::fixnum(a.as_fixnum()? - b.as_fixnum()?)?,
            (Quick::Divide, &[a, b]) => {
                let (x, y) = (view.float(a)?, view.float(b).filter(|&y| y != 0.0)?);
                heap.float(x / y)?
            }
            (Quick::IsPositive, &[x]) => Value::truth(view.exact_float(x)? > 0.0),
            (Quick::IsNegative, &[x]) => Value::truth(view.exact_float(x)? < 0.0),
            (Quick::IsEven, &[n]) => Value::truth(n.as_fixnum()? % 2 == 0),
            (Quick::IsOdd, &[n]) => Value::truth(n.as_fixnum()? % 2 != 0),
            (Quick::Same, &[a, b]) if is_one_word(a) || is_one_word(b) => Value::truth(a == b),
            (Quick::Memq, &[x, list]) if is_one_word(x) => search(view, list, |tail, element| {
                (!element.is_thunk()).then_some((element == x).then_some(tail))
            })?,
            (Quick::Assq, &[key, list]) if is_one_word(key) => search(view, list, |_, entry| {
                let own = entry.is_pair().then(|| view.field(entry, CAR))?;
                (!own.is_thunk()).then_some((own == key).then_some(entry))
            })?,
            (Quick::AreProcedures, &[_, f, ref more @ ..])
                if f.is_closure() && more.iter().all(|g| g.is_closure()) =>
            {
                f
            }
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

/// Whether every kind of sameness, in every dialect, holds between this and another value only if their words are equal.
fn is_one_word(value: Value) -> bool {
    !value.is_in_heap() && !value.is_like(Value::NIL) && !value.is_like(Value::T)
}

#[inline(always)]
fn length(heap: View, vector: Value) -> Option<usize> {
    let header = vector.is_object().then(|| Header::of(heap.field(vector, 0)))?;
    header.is(Kind::Vector).then(|| header.length())
}

#[inline(always)]
fn slot(heap: View, vector: Value, index: Value) -> Option<usize> {
    let (index, length) = (index.as_fixnum()? as u64, length(heap, vector)? as u64);
    (index < length).then(|| index as usize + 1)
}

/// The first answer that a tail and its element give, or false.
#[inline(always)]
fn search(
    heap: View,
    mut list: Value,
    answer: impl Fn(Value, Value) -> Option<Option<Value>>,
) -> Option<Value> {
    for _ in 0..LONGEST {
        if !list.is_pair() {
            return list.is_nil().then_some(Value::FALSE);
        } else if let Some(found) = answer(list, heap.field(list, CAR))? {
            return Some(found);
        }
        list = heap.field(list, CDR);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_is_found_by_its_mark() {
        assert!(Quick::ALL.iter().enumerate().all(|(mark, &quick)| quick as usize == mark));
    }
}
