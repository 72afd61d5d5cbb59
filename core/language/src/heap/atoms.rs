//! Numbers, into the heap and out of it.

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::Relaxed;
use num_complex::Complex64;

use super::{Header, Heap, Kind, Value, WORD};
use crate::number::Number;

impl Heap {
    #[inline]
    pub fn is_number(&self, value: Value) -> bool {
        value.as_fixnum().is_some() || self.kind(value).is_some_and(Kind::is_number)
    }

    pub fn number(&mut self, number: &Number) -> Value {
        match number {
            Number::Integer(n) => self.big_integer(n),
            Number::Float(x) => self.float(*x),
            Number::Ratio(ratio) => {
                let denominator = IBig::from(ratio.denominator().clone());
                let parts = [self.big_integer(ratio.numerator()), self.big_integer(&denominator)];
                self.object(Kind::Ratio, 0, parts)
            }
            Number::Complex(parts) => {
                let parts = parts.each_ref().map(|part| self.number(part));
                self.object(Kind::Complex, 0, parts)
            }
        }
    }

    pub fn as_number(&self, value: Value) -> Option<Number> {
        match self.kind(value) {
            Some(Kind::Float) => self.as_float(value).map(Number::Float),
            Some(Kind::Ratio) => {
                let (_, denominator) = self.as_integer(self.field(value, 2))?.into_parts();
                Some(Number::Ratio(Relaxed::from_parts(self.as_integer(self.field(value, 1))?, denominator)))
            }
            Some(Kind::Complex) => {
                let [real, imaginary] = [1, 2].map(|part| self.as_number(self.field(value, part)));
                Some(Number::Complex(Box::new([real?, imaginary?])))
            }
            _ => self.as_integer(value).map(Number::Integer),
        }
    }

    #[inline]
    pub fn float(&mut self, x: f64) -> Value {
        self.put(super::tag::OBJECT, &[Header::new(Kind::Float, 1, 0).0, x.to_bits()])
    }

    #[inline]
    pub fn as_float(&self, value: Value) -> Option<f64> {
        self.view().float(value)
    }

    pub fn complex(&mut self, z: Complex64) -> Value {
        self.with_room(7, |arena| {
            let parts = [arena.float(z.re)?, arena.float(z.im)?];
            arena.object_of_parts(Header::new(Kind::Complex, 2, 0), parts, &[])
        })
    }

    /// A complex number, if both of its parts are floats.
    #[inline]
    pub fn as_complex(&self, value: Value) -> Option<Complex64> {
        let view = self.view();
        let part = |field| view.float(view.field(value, field));
        view.is(value, Kind::Complex).then(|| Some(Complex64::new(part(1)?, part(2)?)))?
    }

    /// The numerator and denominator of an exact number, if each is a small integer. Their products cannot overflow.
    #[inline]
    pub fn small_terms(&self, value: Value) -> Option<[i128; 2]> {
        let view = self.view();
        let [numerator, denominator] =
            if view.is(value, Kind::Ratio) { view.parts(value).0 } else { [value, Value::count(1)] };
        Some([numerator.as_fixnum()?.into(), denominator.as_fixnum()?.into()])
    }

    /// An integer that fits in a word is always kept in one, so that equal small integers are identical.
    fn big_integer(&mut self, n: &IBig) -> Value {
        i64::try_from(n).ok().and_then(Value::fixnum).unwrap_or_else(|| {
            let (sign, magnitude) = n.as_sign_words();
            self.bytes(Kind::Integer, u32::from(sign == Sign::Negative), bytemuck::cast_slice(magnitude))
        })
    }

    pub fn as_integer(&self, value: Value) -> Option<IBig> {
        if let Some(n) = value.as_fixnum() {
            return Some(n.into());
        }
        self.is(value, Kind::Integer).then(|| {
            let sign = if self.header(value).detail() == 1 { Sign::Negative } else { Sign::Positive };
            IBig::from_parts(sign, UBig::from_words(bytemuck::cast_slice(self.raw_words(value))))
        })
    }

    /// Roughly the bytes of a string, a name or a number.
    pub fn bulk(&self, value: Value) -> usize {
        match (value.as_symbol(), self.kind(value)) {
            (Some(symbol), _) => self.symbols.name(symbol).len(),
            (_, Some(Kind::String)) => self.string_length(value).unwrap_or(0),
            (_, Some(Kind::Ratio | Kind::Complex)) => self.fields(value).map(|part| self.bulk(part)).sum(),
            (_, Some(kind)) if kind.is_raw() => self.header(value).length() * WORD,
            _ => 0,
        }
    }

    /// `EQ`: the same object, or equal integers of any size.
    #[inline]
    pub fn same(&self, a: Value, b: Value) -> bool {
        a == b || self.is(a, Kind::Integer) && self.view().same_bits(a, b)
    }

    /// Whether two values are one, or are numbers of one kind, strings or bytevectors with the same contents.
    pub fn same_atom(&self, a: Value, b: Value) -> bool {
        match self.kind(a) {
            Some(kind @ (Kind::Ratio | Kind::Complex)) if self.is(b, kind) => {
                self.fields(a).zip(self.fields(b)).all(|(a, b)| self.same_atom(a, b))
            }
            _ => a == b || self.view().same_bits(a, b),
        }
    }

    pub(super) fn bytes(&mut self, kind: Kind, detail: u32, bytes: &[u8]) -> Value {
        let header = Header::new(kind, bytes.len().div_ceil(WORD), detail);
        let object = self.with_room(1 + header.length(), |arena| arena.blank(header));
        bytemuck::cast_slice_mut(&mut self.words[object.address() + 1..])[..bytes.len()]
            .copy_from_slice(bytes);
        object
    }

    #[inline(always)]
    pub(super) fn raw_words(&self, object: Value) -> &[u64] {
        &self.words[object.address() + 1..][..self.header(object).length()]
    }
}
