//! A Lisp value in one machine word.
//!
//! An even word is an integer, shifted left by one. In an odd word the low four bits say what the rest
//! is: the address of something in the heap, a place in the code, or a thing that needs no memory.
//!
//! ```text
//!  63                             32 31         16 15      8 7    4 3    0
//! | integer                                                            | 0|
//! | index of its first word in the heap                           | tag  |  pair, closure, suspension, object
//! | program counter                 | size        | flags         | 1011 |  code address
//! | number                          |             | mark    | kind | 1101 |  symbol, primitive, character, NIL
//! ```

use super::Symbol;
use crate::syntax::Span;

pub(super) mod tag {
    pub const MASK: u64 = 0b1111;
    pub const PAIR: u64 = 0b0001;
    /// A pair made by the reader. A third word holds the place of its car in the source.
    pub const SOURCE_PAIR: u64 = 0b1001;
    pub const CLOSURE: u64 = 0b0011;
    pub const THUNK: u64 = 0b0101;
    /// Anything that starts with a header.
    pub const OBJECT: u64 = 0b0111;
    pub const CODE: u64 = 0b1011;
    pub const IMMEDIATE: u64 = 0b1101;
    /// Never a value: the first word of an object, or what the collector leaves where it moved one.
    pub const HEADER: u64 = 0b1111;

    pub const MARKER: u64 = IMMEDIATE;
    pub const SYMBOL: u64 = 0x10 | IMMEDIATE;
    pub const PRIMITIVE: u64 = 0x20 | IMMEDIATE;
    pub const CHARACTER: u64 = 0x30 | IMMEDIATE;
    pub const TYPE: u64 = 0x40 | IMMEDIATE;
    pub const STACK_INDEX: u64 = 0x50 | IMMEDIATE;
    /// Tells `#f` from NIL, and `#t` from T.
    pub const DISTINCT: u64 = 0x80;
}

/// A Lisp value. `==` on two is identity, as `EQ` sees it. One that points into the heap is good only until
/// the next collection, unless the collector is told where it is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub(super) u64);

impl Value {
    pub const ZERO: Value = Value(0);
    /// The empty list, and falsehood wherever there is no separate false.
    pub const NIL: Value = Value::immediate(tag::MARKER, 0);
    pub const T: Value = Value::symbol(Symbol::T);
    /// `#t` and `#f`. The older dialects take them for T and NIL, and each is one bit away from that value.
    pub const TRUE: Value = Value(Value::T.0 | tag::DISTINCT);
    pub const FALSE: Value = Value(Value::NIL.0 | tag::DISTINCT);
    /// The value of an expression that is run for its effect, in a dialect that has such a value.
    pub const UNSPECIFIED: Value = Value::immediate(tag::MARKER, 1);
    pub const END_OF_FILE: Value = Value::immediate(tag::MARKER, 2);
    /// The top level, as an environment that a program holds.
    pub const TOP_LEVEL: Value = Value::immediate(tag::MARKER, 3);
    /// What a variable or a slot holds until it has a value. No program ever gets hold of it.
    pub const ABSENT: Value = Value::immediate(tag::MARKER, 4);
    /// The first word of a suspension that has its value.
    pub const FORCED: Value = Value::immediate(tag::MARKER, 5);
    /// What an `#!optional` parameter holds when it is given no argument.
    pub const DEFAULT: Value = Value::immediate(tag::MARKER, 6);

    const fn immediate(tag: u64, payload: u32) -> Value {
        Value((payload as u64) << 32 | tag)
    }

    fn payload(self, tag: u64) -> Option<u32> {
        (self.0 & 0xff == tag).then_some((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub(super) fn pointer(tag: u64, address: usize) -> Value {
        Value((address as u64) << 4 | tag)
    }

    /// Where a heap value starts. It tells objects apart until the next collection.
    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 >> 4) as usize
    }

    /// An integer, if it fits in 63 bits.
    #[inline(always)]
    pub fn fixnum(n: i64) -> Option<Value> {
        n.checked_mul(2).map(|doubled| Value(doubled as u64))
    }

    /// A count of things in memory, which always fits.
    #[inline(always)]
    pub fn count(n: usize) -> Value {
        Value((n as u64) << 1)
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    /// An integer that could be a position in something.
    #[inline(always)]
    pub fn as_index(self) -> Option<usize> {
        self.as_fixnum()?.try_into().ok()
    }

    /// The inverse of [`Value::count`].
    #[inline(always)]
    pub fn as_count(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The raw words of two small integers, each twice its number. They add, subtract and compare with no shifting.
    #[inline(always)]
    pub fn doubled(self, other: Value) -> Option<(i64, i64)> {
        if (self.0 | other.0) & 1 != 0 {
            std::hint::cold_path();
            return None;
        }
        Some((self.0 as i64, other.0 as i64))
    }

    #[inline(always)]
    pub fn from_doubled(doubled: i64) -> Value {
        Value(doubled as u64)
    }

    pub const fn symbol(symbol: Symbol) -> Value {
        Value::immediate(tag::SYMBOL, symbol.0)
    }

    #[inline(always)]
    pub fn as_symbol(self) -> Option<Symbol> {
        self.payload(tag::SYMBOL).map(Symbol)
    }

    /// A primitive, by its number in the library.
    pub fn primitive(number: u32) -> Value {
        Value::immediate(tag::PRIMITIVE, number)
    }

    /// This primitive with a *mark*: the number of its shortcut, a `Quick`, for the inner loop to read.
    pub fn marked(self, mark: u8) -> Value {
        Value(self.0 | u64::from(mark) << 8)
    }

    /// A primitive's mark. Anything else has 0.
    #[inline(always)]
    pub fn mark(self) -> u8 {
        self.as_primitive().map_or(0, |_| (self.0 >> 8) as u8)
    }

    #[inline(always)]
    pub fn as_primitive(self) -> Option<u32> {
        self.payload(tag::PRIMITIVE)
    }

    pub fn character(c: char) -> Value {
        Value::immediate(tag::CHARACTER, c.into())
    }

    pub fn as_character(self) -> Option<char> {
        self.payload(tag::CHARACTER).and_then(char::from_u32)
    }

    /// A type as a value. It is known by its name, a symbol that must never be freed.
    pub fn type_named(name: Symbol) -> Value {
        Value::immediate(tag::TYPE, name.0)
    }

    pub fn as_type(self) -> Option<Symbol> {
        self.payload(tag::TYPE).map(Symbol)
    }

    /// A place on the stack. A suspension that is being forced holds the place of that call.
    #[inline(always)]
    pub fn stack_index(index: usize) -> Value {
        Value::immediate(tag::STACK_INDEX, index as u32)
    }

    #[inline(always)]
    pub fn as_stack_index(self) -> Option<usize> {
        self.payload(tag::STACK_INDEX).map(|index| index as usize)
    }

    /// The value, unless it is `ABSENT`.
    #[inline(always)]
    pub fn present(self) -> Option<Value> {
        (self != Value::ABSENT).then_some(self)
    }

    /// The answer of a predicate, in every dialect.
    #[inline(always)]
    pub fn truth(holds: bool) -> Value {
        if holds { Value::TRUE } else { Value::FALSE }
    }

    #[inline(always)]
    pub fn is_boolean(self) -> bool {
        self == Value::TRUE || self == Value::FALSE
    }

    /// NIL for `FALSE` and T for `TRUE`. Anything else is itself.
    #[inline(always)]
    pub fn conflated(self) -> Value {
        if self.is_boolean() { Value(self.0 & !tag::DISTINCT) } else { self }
    }

    /// Whether this is `plain`, which must be NIL or T, or else the `#f` or `#t` that is taken for it.
    #[inline(always)]
    pub fn is_like(self, plain: Value) -> bool {
        self.0 & !tag::DISTINCT == plain.0
    }

    /// Whether the two are immediates that differ only in the `DISTINCT` bit, as `#f` and NIL do.
    #[inline(always)]
    pub fn may_be_confused_with(self, other: Value) -> bool {
        self.0 ^ other.0 == tag::DISTINCT && self.0 & tag::MASK == tag::IMMEDIATE
    }

    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self == Value::NIL
    }

    #[inline(always)]
    pub fn is_pair(self) -> bool {
        self.0 & 0b111 == tag::PAIR
    }

    #[inline(always)]
    pub fn is_closure(self) -> bool {
        self.0 & tag::MASK == tag::CLOSURE
    }

    /// True of a suspension, forced or not.
    #[inline(always)]
    pub fn is_thunk(self) -> bool {
        self.0 & tag::MASK == tag::THUNK
    }

    /// True of whatever starts with a header, and so has a [`Kind`](super::Kind).
    #[inline(always)]
    pub fn is_object(self) -> bool {
        self.0 & tag::MASK == tag::OBJECT
    }

    /// True of an [`Address`].
    pub fn is_address(self) -> bool {
        self.0 & tag::MASK == tag::CODE
    }

    pub fn is_in_heap(self) -> bool {
        self.is_pair() || self.is_closure() || self.is_thunk() || self.is_object()
    }
}

/// A place in the code, kept as a value so that the collector sees what code is still in use.
///
/// As the entry of a procedure its `size` is the number of arguments. As a return address its `size` is
/// the distance from the caller's window to the callee's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address(u64);

impl Address {
    /// The size of a procedure with a rest parameter. No call has this many operands.
    pub const ANY_SIZE: u16 = u16::MAX;
    /// Flags a procedure whose arguments may be suspensions.
    pub const LAZY: u16 = 0x10;
    /// Flags a procedure whose name gives a new closure at each look-up, so that two look-ups are not `EQ`.
    pub const LABELED: u16 = 0x20;
    /// Flags a suspension that keeps no value, and so runs at each use.
    pub const BY_NAME: u16 = 0x40;

    #[inline(always)]
    pub const fn new(pc: usize, size: u16) -> Address {
        Address((pc as u64) << 32 | (size as u64) << 16 | tag::CODE)
    }

    /// Reads a word that is known to hold an address.
    #[inline(always)]
    pub fn of(value: Value) -> Address {
        Address(value.0)
    }

    #[inline(always)]
    pub const fn value(self) -> Value {
        Value(self.0)
    }

    #[inline(always)]
    pub fn pc(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn size(self) -> u16 {
        (self.0 >> 16) as u16
    }

    /// The flag bits that count the parameters before a rest parameter, up to 255.
    pub fn flags_before_rest(required: u16) -> u16 {
        required.min(u8::MAX.into()) << u8::BITS
    }

    /// How many parameters come before the rest parameter, if there is one. 255 means 255 or more.
    #[inline(always)]
    pub fn required_before_rest(self) -> Option<usize> {
        (self.size() == Address::ANY_SIZE).then_some(usize::from((self.0 >> u8::BITS) as u8))
    }

    #[inline(always)]
    pub fn has(self, flag: u16) -> bool {
        self.0 & u64::from(flag) != 0
    }

    pub fn with(self, flag: u16) -> Address {
        Address(self.0 | u64::from(flag))
    }

    pub fn without(self, flag: u16) -> Address {
        Address(self.0 & !u64::from(flag))
    }
}

/// Where an element of a list was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub span: Span,
    /// Whether the element was written `nil`, or like `10.`, which the dialects read differently.
    pub is_disputed: bool,
}

impl Origin {
    const LONGEST: u32 = (1 << 28) - 1;

    /// Packs into an even word, which the collector takes for an integer.
    pub(super) fn pack(self) -> u64 {
        let length = self.span.end.saturating_sub(self.span.start).min(Self::LONGEST);
        u64::from(self.span.start) << 32 | u64::from(length) << 4 | u64::from(self.is_disputed) << 1
    }

    pub(super) fn unpack(word: u64) -> Origin {
        let start = (word >> 32) as u32;
        Origin { span: Span { start, end: start + (word as u32 >> 4) }, is_disputed: word & 2 != 0 }
    }
}
