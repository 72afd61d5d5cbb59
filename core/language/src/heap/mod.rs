//! Values, and the memory that they live in.
//!
//! A Lisp program makes pairs and closures freely, and never says when it is done with one. So the memory
//! must find that out for itself. Here it is one array of words, and a [`Value`] that is too big for a word
//! is an index into that array. A new object goes just above the last, which takes an addition and no search.
//! When the array is full, the [`Collector`] copies whatever the program can still reach into a fresh one.
//! What it leaves behind was garbage, and costs nothing to free.
//!
//! Allocating never collects: when room runs out the array grows, and the machine collects at its next safe
//! point. So Rust code may hold values freely for as long as it does not run the machine.

mod arena;
mod atoms;
mod collect;
mod copier;
mod datum;
pub mod layout;
mod rewrite;
mod space;
mod structure;
mod symbol;
#[cfg(test)]
mod tests;
mod text;
mod unshare;
mod value;

pub use arena::{Arena, View, copy_few};
pub use collect::Collector;
pub use copier::NamesReached;
pub use layout::{Header, Kind, Sort};
pub use structure::{Openness, TableKind};
pub use symbol::{Alias, Symbol, Symbols};
pub use value::{Address, Origin, Value};

use layout::{pair, thunk};
use space::Space;
use value::tag;

pub const WORD: usize = size_of::<Value>();

pub struct Heap {
    words: Space,
    top: usize,
    /// A collection is due when `top` passes this.
    limit: usize,
    /// The memory cap, in bytes.
    cap: usize,
    /// The most words that the memory cap leaves for live data.
    ceiling: usize,
    /// The space that the last collection emptied, if it is worth using again.
    spare: Option<Space>,
    /// The words that the last collection kept.
    kept: usize,
    /// Words allocated before the last collection, less those that it kept.
    freed: u64,
    pub symbols: Symbols,
    /// Counts changes to pairs, so that code compiled from a list can tell when it may be stale.
    pub mutations: u64,
    /// Counts collections, so that whoever has hashed an address can tell that it has changed.
    pub epoch: usize,
    /// While this is `Some`, every pair that [`Heap::cons`] makes or that the user wrote is added to it.
    pub pair_log: Option<Vec<Value>>,
}

impl Default for Heap {
    fn default() -> Self {
        Self {
            words: Space::new(collect::LEAST_ROOM),
            top: 0,
            limit: collect::LEAST_ROOM,
            cap: usize::MAX,
            ceiling: Header::LONGEST,
            spare: None,
            kept: 0,
            freed: 0,
            symbols: Symbols::well_known(),
            mutations: 0,
            epoch: 0,
            pair_log: None,
        }
    }
}

impl Clone for Heap {
    fn clone(&self) -> Self {
        let words = self.words.resized(self.limit.max(self.top) + collect::LEAST_ROOM, self.top);
        Self { words, spare: None, symbols: self.symbols.clone(), pair_log: self.pair_log.clone(), ..*self }
    }
}

impl Heap {
    /// Word `index` of a value in the heap. [`layout`] names the words.
    #[inline(always)]
    pub fn field(&self, value: Value, index: usize) -> Value {
        Value(self.words.word(value.address() + index))
    }

    #[inline(always)]
    pub fn set_field(&mut self, value: Value, index: usize, new: Value) {
        self.words[value.address() + index] = new.0;
    }

    /// The car of a pair, as it is stored: it may be a suspension.
    #[inline]
    pub fn car(&self, pair: Value) -> Value {
        self.field(pair, pair::CAR)
    }

    #[inline]
    pub fn cdr(&self, pair: Value) -> Value {
        self.field(pair, pair::CDR)
    }

    /// Changes a field of a pair on a program's behalf.
    pub fn replace(&mut self, pair: Value, field: usize, new: Value) {
        self.mutations += 1;
        self.set_field(pair, field, new);
    }

    /// The value of a forced suspension. Anything else, an unforced suspension included, is itself.
    #[inline(always)]
    pub fn peek(&self, value: Value) -> Value {
        if value.is_thunk() && self.field(value, thunk::CODE) == Value::FORCED {
            self.field(value, thunk::VALUE)
        } else {
            value
        }
    }

    /// The car and cdr of a pair, seen through forced suspensions.
    #[inline(always)]
    pub fn split(&self, value: Value) -> Option<(Value, Value)> {
        if value.is_pair() { Some((self.peek(self.car(value)), self.peek(self.cdr(value)))) } else { None }
    }

    /// The elements of a list, as far as it is forced. On a circular list they never end.
    pub fn elements(&self, list: Value) -> impl Iterator<Item = Value> {
        std::iter::successors(self.split(list), |&(_, rest)| self.split(rest)).map(|(element, _)| element)
    }

    /// Whether a value is a list that starts with `LAMBDA`.
    pub fn is_lambda_list(&self, value: Value) -> bool {
        self.split(value).is_some_and(|(head, _)| head == Value::symbol(Symbol::LAMBDA))
    }

    /// Where the car of a pair was written, if the reader made the pair.
    pub fn origin(&self, pair: Value) -> Origin {
        match pair.0 & tag::MASK {
            tag::SOURCE_PAIR => Origin::unpack(self.words[pair.address() + 2]),
            _ => Origin::default(),
        }
    }

    #[inline(always)]
    pub fn header(&self, object: Value) -> Header {
        Header(self.words.word(object.address()))
    }

    #[inline]
    pub fn kind(&self, value: Value) -> Option<Kind> {
        value.is_object().then(|| self.header(value).kind())
    }

    #[inline]
    pub fn is(&self, value: Value, kind: Kind) -> bool {
        value.is_object() && self.header(value).is(kind)
    }

    /// The elements of a vector, or the fields of a record that a program has made.
    pub fn members(&self, value: Value) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + '_ {
        self.fields(value).skip(usize::from(self.is(value, Kind::Record)))
    }

    /// The name of the type of a record that a program has made.
    pub fn record_name(&self, value: Value) -> Option<Symbol> {
        (self.sort(value) == Some(Sort::Instance)).then(|| self.field(self.field(value, 1), 1).as_symbol())?
    }

    /// Whether a record's type has just one field past its names, which says that its records print without their fields.
    pub fn is_opaque(&self, record: Value) -> bool {
        self.header(self.field(record, 1)).length() == layout::FIELD_NAMES + 1
    }

    pub fn is_procedure(&self, value: Value) -> bool {
        value.is_closure()
            || value.as_primitive().is_some()
            || self.is(value, Kind::Continuation)
            || self.sort(value) == Some(Sort::Procedure)
    }

    #[inline]
    pub fn sort(&self, value: Value) -> Option<Sort> {
        self.is(value, Kind::Record).then(|| Sort::ALL[self.header(value).detail() as usize])
    }

    pub fn record(&mut self, sort: Sort, fields: impl IntoIterator<Item = Value>) -> Value {
        self.object(Kind::Record, sort as u32, fields)
    }

    /// The address that the next object will have.
    pub fn next_address(&self) -> usize {
        self.top
    }

    /// Every pointer that is held by something made from an address on, dead or alive. No collection may have come between.
    pub fn pointers_since(&self, mut address: usize) -> impl Iterator<Item = Value> {
        let words = std::iter::from_fn(move || {
            let word = (address < self.top).then(|| Value(self.words.word(address)))?;
            let is_raw = word.0 & tag::MASK == tag::HEADER && Header::of(word).kind().is_raw();
            address += 1 + if is_raw { Header::of(word).length() } else { 0 };
            Some(word)
        });
        words.filter(|word| word.is_in_heap())
    }

    /// The values that a heap value holds, such as a vector's elements.
    pub fn fields(&self, value: Value) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + '_ {
        let range = match self.kind(value) {
            Some(kind) if kind.is_raw() => 0..0,
            Some(_) => 1..self.header(value).length() + 1,
            None if value.is_thunk() && self.field(value, thunk::CODE) != Value::FORCED => 0..4,
            None if value.is_in_heap() => 0..2,
            None => 0..0,
        };
        range.map(move |index| self.field(value, index))
    }

    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        let pair = self.put(tag::PAIR, &[car.0, cdr.0]);
        if let Some(log) = &mut self.pair_log {
            log.push(pair);
        }
        pair
    }

    /// Where the next object will go.
    pub fn mark(&self) -> usize {
        self.top
    }

    /// Adds to the log of pairs all that has been made from an address on, which must be only pairs. A list is logged from
    /// its end.
    pub fn log_pairs_since(&mut self, address: usize, is_made_from_end: bool) {
        let Some(log) = &mut self.pair_log else { return };
        let pairs = (address..self.top).step_by(2).map(|address| Value::pointer(tag::PAIR, address));
        if is_made_from_end { log.extend(pairs) } else { log.extend(pairs.rev()) }
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.list_onto(items, Value::NIL)
    }

    pub fn list_onto(&mut self, items: &[Value], tail: Value) -> Value {
        if self.pair_log.is_some() {
            return items.iter().rfold(tail, |rest, &item| self.cons(item, rest));
        }
        self.with_room(2 * items.len(), |heap| heap.list_onto(items, tail))
    }

    /// A pair of a program's text.
    pub fn source_pair(&mut self, car: Value, cdr: Value, origin: Origin) -> Value {
        self.put(tag::SOURCE_PAIR, &[car.0, cdr.0, origin.pack()])
    }

    pub fn closure(&mut self, code: Address, environment: Value) -> Value {
        self.put(tag::CLOSURE, &[code.value().0, environment.0])
    }

    /// A suspension, from the fields that [`thunk`] names.
    pub fn suspension(&mut self, fields: [Value; 4]) -> Value {
        self.put(tag::THUNK, &fields.map(|field| field.0))
    }

    /// A suspension that already has its value.
    pub fn forced(&mut self, value: Value) -> Value {
        self.put(tag::THUNK, &[Value::FORCED.0, value.0])
    }

    pub fn object(&mut self, kind: Kind, detail: u32, fields: impl IntoIterator<Item = Value>) -> Value {
        let object = self.put(tag::OBJECT, &[0]);
        fields.into_iter().for_each(|field| _ = self.put(tag::OBJECT, &[field.0]));
        self.words[object.address()] = Header::new(kind, self.top - object.address() - 1, detail).0;
        object
    }

    #[inline(always)]
    fn put(&mut self, tag: u64, words: &[u64]) -> Value {
        let (start, end) = (self.top, self.top + words.len());
        if end > self.words.len() {
            self.grow(end);
        }
        self.top = end;
        self.words[start..end].copy_from_slice(words);
        Value::pointer(tag, start)
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.spare = None;
        self.words = self.words.resized(self.length_for(needed, 2 * needed), self.top);
    }

    /// Whether one more object of this many bytes could be held under the memory cap.
    pub fn could_hold(&self, bytes: usize) -> bool {
        bytes / WORD < self.ceiling.clamp(collect::LEAST_ROOM, Header::LONGEST) / 2
    }

    /// Brings the next collection nearer, for memory taken outside the heap that a collection could free.
    pub fn charge(&mut self, bytes: usize) {
        self.limit = self.limit.saturating_sub(bytes / WORD);
    }

    pub fn wants_collection(&self) -> bool {
        self.top + self.symbols.fresh / WORD > self.limit
    }

    /// Bytes allocated since the heap was made.
    pub fn allocated(&self) -> u64 {
        (self.freed + self.top as u64) * WORD as u64
    }

    /// Bytes in use, garbage included.
    pub fn size(&self) -> usize {
        self.top * WORD + self.symbols.bytes()
    }
}
