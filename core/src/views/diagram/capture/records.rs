//! What `DEFINE-RECORD-TYPE` makes.

use super::select::{MOST_ELEMENTS, Selection};
use super::text;
use crate::heap::{Heap, Sort, Symbol, Value};
use crate::views::diagram::model::RecordType;

/// Whether it is a type's constructor, predicate, accessor or modifier, under the name that it was made with.
pub fn is_operation(heap: &Heap, name: Symbol, value: Value) -> bool {
    heap.sort(value) == Some(Sort::Procedure)
        && heap.fields(value).next() == Some(Value::symbol(name))
        && heap.fields(value).any(|part| heap.sort(part) == Some(Sort::Type))
}

impl Selection<'_> {
    pub(super) fn record_type(&self, record: Value) -> Option<RecordType> {
        let heap = &self.machine.heap;
        let name = self.spelled(heap.record_name(record)?).trim_matches(['<', '>']).to_owned();
        let fields = heap.fields(heap.fields(record).next()?).nth(1)?;
        let fields = heap.elements(fields).take(MOST_ELEMENTS).map(|field| text::brief(self.machine, field));
        Some(RecordType { name, fields: fields.collect() })
    }
}
