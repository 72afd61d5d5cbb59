//! Strings and bytevectors.
//!
//! A string gives four bytes to each character, so that any one can be found or changed in one step.

use std::ops::Range;

use super::{Heap, Kind, Value, WORD};

impl Heap {
    pub const CHARACTER: usize = size_of::<char>();

    pub fn string(&mut self, text: &str) -> Value {
        self.string_of(&text.chars().collect::<Vec<_>>())
    }

    pub fn string_of(&mut self, characters: &[char]) -> Value {
        let pack = |two: &[char]| two.iter().rev().fold(0, |word, &c| word << 32 | u64::from(c));
        let unused = characters.len() % 2 * Self::CHARACTER;
        self.raw_object(Kind::String, unused as u32, characters.chunks(2).map(pack))
    }

    pub fn as_string(&self, value: Value) -> Option<String> {
        Some(self.characters(value, 0..self.string_length(value)?).collect())
    }

    pub fn string_length(&self, value: Value) -> Option<usize> {
        self.is(value, Kind::String).then(|| self.contents(value).len() / Self::CHARACTER)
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
