//! The procedures that `DEFINE-RECORD-TYPE` makes.

use super::Quick;
use crate::heap::layout::pair::CDR;
use crate::heap::layout::{FIELD_NAMES, instance, procedure};
use crate::heap::{Arena, Header, Kind, Sort, Value, View};

#[inline(always)]
pub fn call(callee: Value, arguments: &[Value], heap: &mut Arena) -> Option<Value> {
    let view = heap.view();
    view.header(callee)
        .filter(|header| header.is_of(Sort::Procedure) && header.length() >= procedure::TYPE)?;
    let ([_, primitive, record_type], mut places) = view.parts(callee);
    let is_instance = |x| view.is_a(x, record_type);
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

/// `None` if what is given is no type, constructor or name, or if the count of fields is in doubt.
#[inline(always)]
pub fn is_a(view: View, x: Value, given: Value, count: Value) -> Option<bool> {
    let is_one = match view.header(given) {
        None => given
            .as_symbol()
            .map(|_| view.type_of(x).is_some_and(|own| view.field(own, procedure::NAME) == given))?,
        Some(header) if header.is_of(Sort::Type) => view.is_a(x, given),
        Some(header) if header.is_of(Sort::Procedure) && header.length() >= procedure::TYPE => {
            view.is_a(x, view.field(given, procedure::TYPE))
        }
        _ => return None,
    };
    (!is_one || count == Value::FALSE || count == Value::count(view.header(x)?.length() - 1))
        .then_some(is_one)
}

#[inline(always)]
pub fn field(view: View, record: Value, place: Value) -> Option<Value> {
    let field = instance::VALUES + place.as_index()?;
    view.header(record)
        .filter(|header| header.is(Kind::Record) && field <= header.length())
        .map(|_| view.field(record, field))
}
