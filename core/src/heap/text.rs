//! Strings and bytevectors.
//!
//! A string gives four bytes to each character, so that any one can be found or changed in one step.

use std::ops::Range;

use super::{Heap, Kind, Value, WORD};

impl Heap {
    pub const CHARACTER: usize = size_of::<char>();

    pub fn string(&mut self, text: &str) -> Value {
        let string = self.blank_string(text.chars().count());
        self.set_characters(string, 0, text.chars());
        string
    }

    /// A string of null characters.
    pub fn blank_string(&mut self, length: usize) -> Value {
        let unused = length % 2 * Self::CHARACTER;
        self.blank(Kind::String, unused as u32, length.div_ceil(2))
    }

    /// Copies some characters of one string to the place `at` in another, which may be the same. There must be room.
    pub fn copy_characters(&mut self, from: Value, range: Range<usize>, to: Value, at: usize) {
        let place = |string: Value, index| (string.address() + 1) * WORD + index * Self::CHARACTER;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.words);
        bytes.copy_within(place(from, range.start)..place(from, range.end), place(to, at));
    }

    pub fn as_string(&self, value: Value) -> Option<String> {
        Some(self.characters(value, 0..self.string_length(value)?).collect())
    }

    #[inline]
    pub fn string_length(&self, value: Value) -> Option<usize> {
        self.view().string_length(value)
    }

    pub fn characters(&self, string: Value, range: Range<usize>) -> impl DoubleEndedIterator<Item = char> {
        let codes: &[u32] = bytemuck::cast_slice(self.contents(string));
        codes[range].iter().map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// Overwrites a string from `start` on. There must be room.
    pub fn set_characters(
        &mut self,
        string: Value,
        start: usize,
        characters: impl IntoIterator<Item = char>,
    ) {
        let codes: &mut [u32] = bytemuck::cast_slice_mut(self.contents_mut(string));
        codes[start..].iter_mut().zip(characters).for_each(|(code, c)| *code = c.into());
    }

    pub fn bytevector(&mut self, bytes: &[u8]) -> Value {
        self.bytes(Kind::Bytes, (bytes.len().next_multiple_of(WORD) - bytes.len()) as u32, bytes)
    }

    pub fn as_bytes(&self, value: Value) -> Option<&[u8]> {
        self.is(value, Kind::Bytes).then(|| self.contents(value))
    }

    /// The bytes of a string or a bytevector.
    #[inline]
    pub fn contents(&self, object: Value) -> &[u8] {
        let bytes: &[u8] = bytemuck::cast_slice(self.raw_words(object));
        &bytes[..bytes.len() - self.header(object).detail() as usize]
    }

    pub fn contents_mut(&mut self, object: Value) -> &mut [u8] {
        let length = self.contents(object).len();
        let words = &mut self.words[object.address() + 1..][..length.div_ceil(WORD)];
        &mut bytemuck::cast_slice_mut(words)[..length]
    }
}
