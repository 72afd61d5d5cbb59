//! The common cases of the primitives that programs call most, as the inner loop does them.
//!
//! None reports an error. Each answers `None` to leave the call to the primitive's own body, which is the definition.

use super::Extent;
use crate::base::numbered::numbered;
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::layout::{FIELD_NAMES, instance, procedure};
use crate::heap::{Arena, Header, Kind, Sort, Value, View};

numbered! {
    /// A primitive's value carries this as its mark.
    pub enum Quick {
        No, VectorRef, VectorSet, SetCar, SetCdr, Vector, VectorLength, IsVector,
        Car, Cdr, Cons, Length, Same, Memq, Assq,
        Add, Subtract, Multiply, Divide, Less, Greater, Abs, Max, Min, Sqrt, RealPart, ImaginaryPart,
        IsExactInteger, IsPositive, IsNegative, IsEven, IsOdd,
        StringLength, StringRef, IsCharacter, SameCharacter, CharacterCode,
        AreProcedures, Wind, Enter, Values, ValuesToList,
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
            (Quick::No, _) if manner == Manner::Distinct => on_record(callee, arguments, heap)?,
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
            (Quick::Length, &[list]) => {
                let tails =
                    std::iter::successors(Some(list), |&tail| tail.is_pair().then(|| view.field(tail, CDR)));
                Value::count(tails.take(LONGEST).position(Value::is_nil)?)
            }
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
            (Quick::StringLength, &[string]) => Value::count(view.string_length(string)?),
            (Quick::StringRef, &[string, index]) => {
                Value::character(view.character(string, index.as_fixnum()?.try_into().ok()?)?)
            }
            (Quick::IsCharacter, &[x]) => Value::truth(x.as_character().is_some()),
            (Quick::SameCharacter, &[a, b]) => Value::truth(a.as_character()? == b.as_character()?),
            (Quick::CharacterCode, &[c]) => Value::count(c.as_character()? as usize),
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

/// A call of one of the procedures that `DEFINE-RECORD-TYPE` makes.
#[inline(always)]
fn on_record(callee: Value, arguments: &[Value], heap: &mut Arena) -> Option<Value> {
    let view = heap.view();
    view.header(callee)
        .filter(|header| header.is_of(Sort::Procedure) && header.length() >= procedure::TYPE)?;
    let ([_, primitive, record_type], mut places) = view.parts(callee);
    let is_instance = |x| {
        view.header(x).is_some_and(|header| header.is_of(Sort::Instance))
            && view.field(x, instance::TYPE) == record_type
    };
    match (Quick::of(primitive), arguments) {
        (Quick::IsInstance, &[x]) => Some(Value::truth(is_instance(x))),
        (Quick::Access, &[x]) if is_instance(x) => Some(view.field(x, places.next()?.as_count())),
        (Quick::Modify, &[x, new]) if is_instance(x) => {
            let place = places.next()?.as_count();
            drop(places);
            heap.set_field(x, place, new);
            Some(Value::UNSPECIFIED)
        }
        (Quick::Construct, _) => {
            // Most constructors take every field, in order.
            let (mut names, mut count) = (view.field(record_type, FIELD_NAMES), 0);
            for place in places {
                (names.is_pair() && place == Value::count(instance::VALUES + count)).then_some(())?;
                (names, count) = (view.field(names, CDR), count + 1);
            }
            (names.is_nil() && count == arguments.len()).then_some(())?;
            heap.object_of_parts(
                Header::new(Kind::Record, 1 + count, Sort::Instance as u32),
                [record_type],
                arguments,
            )
        }
        _ => None,
    }
}

/// Whether every kind of sameness, in every dialect, holds between this and another value only if their words are equal.
fn is_one_word(value: Value) -> bool {
    !value.is_in_heap() && !value.is_like(Value::NIL) && !value.is_like(Value::T)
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
