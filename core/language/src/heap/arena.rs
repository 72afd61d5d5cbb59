//! The heap as the inner loop sees it.

use bytemuck::Pod;

use super::layout::thunk;
use super::value::tag;
use super::{Address, Header, Heap, Kind, Value, WORD};

const FLOAT: Header = Header::new(Kind::Float, 1, 0);

/// Copies words one by one. For a few that were only just written, that is quicker than any wider copy.
#[inline(always)]
pub fn copy_few<T>(places: &mut [T], words: impl Iterator<Item = T>) {
    for (place, word) in places.iter_mut().zip(words) {
        *place = word;
        std::hint::black_box(());
    }
}

/// The heap's words up to the point where a collection is due. It cannot grow, so an allocation can fail,
/// and in return its bounds stay in the processor's registers.
pub struct Arena<'h> {
    words: &'h mut [u64],
    top: usize,
    saved_top: &'h mut usize,
    mutations: &'h mut u64,
}

/// The heap, only to be read. Lending this, not the arena, lets the arena stay in the processor's registers.
#[derive(Clone, Copy)]
pub struct View<'h>(&'h [u64]);

impl<'h> View<'h> {
    /// The first few fields of an object, and the others.
    #[inline(always)]
    pub fn parts<const N: usize>(
        self,
        object: Value,
    ) -> ([Value; N], impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + 'h) {
        let words = &self.0[object.address() + 1..][..Header::of(self.field(object, 0)).length()];
        (std::array::from_fn(|index| Value(words[index])), words[N..].iter().map(|&word| Value(word)))
    }

    /// The header of whatever has one.
    #[inline(always)]
    pub fn header(self, value: Value) -> Option<Header> {
        value.is_object().then(|| Header::of(self.field(value, 0)))
    }

    #[inline(always)]
    pub fn string_length(self, value: Value) -> Option<usize> {
        let header = self.header(value).filter(|header| header.is(Kind::String))?;
        Some((header.length() * WORD - header.detail() as usize) / Heap::CHARACTER)
    }

    /// Whether two floats, big integers, strings or bytevectors have the same contents.
    #[inline(always)]
    pub fn same_bits(self, a: Value, b: Value) -> bool {
        let is_alike = |header: Header| Some(header) == self.header(b) && header.kind().is_raw();
        self.header(a).is_some_and(is_alike) && self.parts::<0>(a).1.eq(self.parts::<0>(b).1)
    }

    #[inline(always)]
    pub fn field(self, value: Value, index: usize) -> Value {
        Value(self.0[value.address() + index])
    }

    #[inline(always)]
    pub fn is(self, value: Value, kind: Kind) -> bool {
        value.is_object() && Header::of(self.field(value, 0)).is(kind)
    }

    #[inline(always)]
    pub fn float(self, value: Value) -> Option<f64> {
        let &[header, bits] = value.is_object().then(|| self.0.get(value.address()..)?.first_chunk())??;
        (header == FLOAT.0).then_some(f64::from_bits(bits))
    }

    /// A float, or an integer that a float holds exactly.
    #[inline(always)]
    pub fn exact_float(self, value: Value) -> Option<f64> {
        match value.as_fixnum() {
            Some(n) => (n.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS).then_some(n as f64),
            None => self.float(value),
        }
    }

    /// Two numbers as floats, if one is a float and a float holds the other exactly.
    #[inline(always)]
    pub fn floats(self, a: Value, b: Value) -> Option<(f64, f64)> {
        if a.doubled(b).is_some() { None } else { Some((self.exact_float(a)?, self.exact_float(b)?)) }
    }

    /// The value of a suspension, if it has been forced.
    #[inline(always)]
    pub fn forced(self, suspension: Value) -> Option<Value> {
        (self.field(suspension, thunk::CODE) == Value::FORCED).then(|| self.field(suspension, thunk::VALUE))
    }
}

impl Heap {
    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View(&self.words)
    }

    #[inline(always)]
    pub fn arena(&mut self) -> Arena<'_> {
        let Heap { words, top, limit, mutations, .. } = self;
        Arena { words: &mut words[..(*top).max(*limit)], top: *top, saved_top: top, mutations }
    }

    /// Lends an arena with room for so many more words, even if a collection is due first.
    #[inline(always)]
    pub fn with_room<T>(&mut self, room: usize, work: impl FnOnce(&mut Arena) -> Option<T>) -> T {
        let end = self.top + room;
        if end > self.words.len() {
            self.grow(end);
        }
        let Heap { words, top, mutations, .. } = self;
        work(&mut Arena { words: &mut words[..end], top: *top, saved_top: top, mutations })
            .expect("there is room")
    }
}

impl Drop for Arena<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.saved_top = self.top;
    }
}

impl Arena<'_> {
    #[inline(always)]
    pub fn field(&self, value: Value, index: usize) -> Value {
        Value(self.words[value.address() + index])
    }

    #[inline(always)]
    pub fn set_field(&mut self, value: Value, index: usize, new: Value) {
        self.words[value.address() + index] = new.0;
    }

    /// The characters of a string or the bytes of a bytevector, if the value is of that kind.
    #[inline(always)]
    pub fn elements_mut<T: Pod>(&mut self, value: Value, kind: Kind) -> Option<&mut [T]> {
        let header = self.view().header(value).filter(|header| header.is(kind))?;
        let elements: &mut [T] =
            bytemuck::cast_slice_mut(&mut self.words[value.address() + 1..][..header.length()]);
        let count = elements.len() - header.detail() as usize / size_of::<T>();
        elements.get_mut(..count)
    }

    /// As [`Heap::replace`].
    #[inline(always)]
    pub fn replace(&mut self, pair: Value, field: usize, new: Value) {
        *self.mutations += 1;
        self.set_field(pair, field, new);
    }

    /// Lends the arena to code that is not inlined, without moving its bounds out of the processor's registers.
    #[inline(always)]
    pub fn lend<T>(&mut self, work: impl FnOnce(&mut Arena) -> T) -> T {
        let mut top = self.top;
        let result =
            work(&mut Arena { words: self.words, top, saved_top: &mut top, mutations: self.mutations });
        self.top = top;
        result
    }

    /// The first few fields, for the price of one check.
    #[inline(always)]
    pub fn fields<const N: usize>(&self, value: Value) -> [Value; N] {
        let words = &self.words[value.address()..value.address() + N];
        std::array::from_fn(|index| Value(words[index]))
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View(self.words)
    }

    #[inline(always)]
    pub fn is_number(&self, value: Value) -> bool {
        value.as_fixnum().is_some()
            || value.is_object() && Header::of(self.field(value, 0)).kind().is_number()
    }

    /// Gives a suspension its value, unless it keeps none. If it has one already, that one is returned.
    #[inline(always)]
    pub fn update_thunk(&mut self, suspension: Value, value: Value) -> Value {
        let [code, earlier] = self.fields(suspension);
        if code == Value::FORCED {
            return earlier;
        }
        if !Address::of(code).has(Address::BY_NAME) {
            self.set_field(suspension, thunk::CODE, Value::FORCED);
            self.set_field(suspension, thunk::VALUE, value);
        }
        value
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, tag: u64, fields: [Value; N]) -> Option<Value> {
        let address = self.top;
        *self.words.get_mut(address..)?.first_chunk_mut()? = fields.map(|field| field.0);
        self.top += N;
        Some(Value::pointer(tag, address))
    }

    #[inline(always)]
    pub fn pair(&mut self, car: Value, cdr: Value) -> Option<Value> {
        self.put(tag::PAIR, [car, cdr])
    }

    #[inline(always)]
    pub fn list(&mut self, items: &[Value]) -> Option<Value> {
        self.list_onto(items, Value::NIL)
    }

    #[inline(always)]
    pub fn list_onto(&mut self, items: &[Value], tail: Value) -> Option<Value> {
        items.iter().try_rfold(tail, |rest, &item| self.pair(item, rest))
    }

    #[inline(always)]
    pub fn float(&mut self, x: f64) -> Option<Value> {
        self.put(tag::OBJECT, [FLOAT.word(), Value(x.to_bits())])
    }

    #[inline(always)]
    pub fn promise(&mut self, suspension: Value) -> Option<Value> {
        self.put(tag::OBJECT, [Header::new(Kind::Promise, 1, 0).word(), suspension])
    }

    #[inline(always)]
    pub fn closure(&mut self, code: Value, environment: Value) -> Option<Value> {
        self.put(tag::CLOSURE, [code, environment])
    }

    #[inline(always)]
    pub fn thunk(&mut self, code: Value, environment: Value, chain: Value, note: Value) -> Option<Value> {
        self.put(tag::THUNK, [code, environment, chain, note])
    }

    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.top + words <= self.words.len()
    }

    /// An object with a few fields, and then any number more. The header must count them all.
    #[inline(always)]
    pub fn object_of_parts<const N: usize>(
        &mut self,
        header: Header,
        few: [Value; N],
        more: &[Value],
    ) -> Option<Value> {
        let address = self.top;
        let (first, words) = self.words.get_mut(address..address + 1 + N + more.len())?.split_first_mut()?;
        let (for_few, for_more) = words.split_first_chunk_mut()?;
        (*first, *for_few) = (header.0, few.map(|field| field.0));
        copy_few(for_more, more.iter().map(|field| field.0));
        self.top += 1 + N + more.len();
        Some(Value::pointer(tag::OBJECT, address))
    }

    /// An object whose words are all zero.
    pub fn blank(&mut self, header: Header) -> Option<Value> {
        self.words.get_mut(self.top + 1..self.top + 1 + header.length())?.fill(0);
        let object = self.put(tag::OBJECT, [header.word()]);
        self.top += header.length();
        object
    }

    /// A frame with the given fields after its parent. The header must count them and the parent.
    #[inline(always)]
    pub fn frame(&mut self, header: Header, parent: Value, fields: &[Value]) -> Option<Value> {
        let first = header.word();
        // Short frames are the common ones, and need no loop.
        match *fields {
            [a] => self.put(tag::OBJECT, [first, parent, a]),
            [a, b] => self.put(tag::OBJECT, [first, parent, a, b]),
            [a, b, c] => self.put(tag::OBJECT, [first, parent, a, b, c]),
            [a, b, c, d] => self.put(tag::OBJECT, [first, parent, a, b, c, d]),
            _ => self.object_of_parts(header, [parent], fields),
        }
    }
}
