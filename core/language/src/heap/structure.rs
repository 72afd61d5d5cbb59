//! What Racket's structures, hashes and sets have that other records and tables do not.

use super::layout::{instance, structure, table};
use super::{Heap, Kind, Sort, Value, View};
use crate::base::numbered::numbered;

numbered! {
    /// How the instances of a structure type print. All but the opaque ones are `equal?` if their fields are.
    pub enum Openness { Opaque, Transparent, Prefab, Box, Mpair, }
}

numbered! {
    /// What a table stands for in Racket.
    pub enum TableKind { Hash, MutableHash, Set, MutableSet, }
}

impl View<'_> {
    /// The type of an instance.
    #[inline(always)]
    pub fn type_of(self, x: Value) -> Option<Value> {
        self.header(x)?.is_of(Sort::Instance).then(|| self.field(x, instance::TYPE))
    }

    /// Whether x is an instance of the type, or of one below it.
    #[inline(always)]
    pub fn is_a(self, x: Value, wanted: Value) -> bool {
        let parent = |&own: &Value| self.structure_part(own, structure::PARENT);
        std::iter::successors(self.type_of(x), parent).any(|own| own == wanted)
    }

    #[inline(always)]
    fn structure_part(self, record_type: Value, field: usize) -> Option<Value> {
        (self.header(record_type)?.length() == structure::GUARD).then(|| self.field(record_type, field))
    }
}

impl Heap {
    /// `None` for anything but an instance of a structure type.
    pub fn openness(&self, x: Value) -> Option<Openness> {
        let number = self.view().structure_part(self.view().type_of(x)?, structure::OPENNESS)?;
        Some(Openness::ALL[number.as_count()])
    }

    pub fn is_transparent(&self, x: Value) -> bool {
        self.openness(x).is_some_and(|openness| openness != Openness::Opaque)
    }

    pub fn table_kind(&self, x: Value) -> Option<TableKind> {
        let number = (self.sort(x) == Some(Sort::Table)).then(|| self.fields(x).nth(table::KIND - 1))??;
        Some(TableKind::ALL[number.as_count()])
    }

    /// Each key of a table with its value, in the order that they were added.
    pub fn table_entries(&self, table: Value) -> Vec<[Value; 2]> {
        let entries = self.fields(self.field(table, table::BUCKETS)).flat_map(|bucket| self.elements(bucket));
        let mut entries: Vec<_> =
            entries.filter_map(|entry| Some((self.split(entry)?.0, self.split(self.cdr(entry))?))).collect();
        entries.sort_by_key(|(_, (_, filing))| filing.as_fixnum());
        entries.into_iter().map(|(key, (value, _))| [key, value]).collect()
    }

    /// The table that `#hash(...)` stands for. It seems to have been filed by address long ago, so its first use files it.
    pub(super) fn literal_table(&mut self, compares_parts: bool, pairs: &[Value]) -> Value {
        let mut entries = Vec::new();
        for (number, &pair) in (0..).zip(pairs) {
            let filing = Value::from_doubled(2 * (number << 32 | i64::from(table::HAS_ADDRESS)));
            let rest = self.cons(self.cdr(pair), filing);
            entries.push(self.cons(self.car(pair), rest));
        }
        let bucket = self.list(&entries);
        let (buckets, count) = (self.object(Kind::Vector, 0, [bucket]), Value::count(pairs.len()));
        let (sameness, kind) = (Value::count(compares_parts.into()), Value::count(TableKind::Hash as usize));
        self.record(Sort::Table, [sameness, buckets, count, Value::from_doubled(-2), count, kind])
    }
}
