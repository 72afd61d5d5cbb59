//! Strings and bytevectors.
//!
//! A string gives four bytes to each character, so that any one can be found or changed in one step.

use std::ops::Range;

use super::{Header, Heap, Kind, Value, WORD};

impl Header {
    pub fn of_string(characters: usize) -> Header {
        Header::new(Kind::String, characters.div_ceil(2), (characters % 2 * Heap::CHARACTER) as u32)
    }
}

impl Heap {
    pub const CHARACTER: usize = size_of::<char>();

    pub fn string(&mut self, text: &str) -> Value {
        let string = self.blank_string(text.chars().count());
        self.set_characters(string, 0, text.chars());
        string
    }

    /// A string of null characters.
    pub fn blank_string(&mut self, length: usize) -> Value {
        let header = Header::of_string(length);
        self.with_room(1 + header.length(), |arena| arena.blank(header))
    }

    /// Copies some characters of one string to the place `at` in another, which may be the same. There must be room.
    pub fn copy_characters(&mut self, from: Value, range: Range<usize>, to: Value, at: usize) {
        let place = |string: Value, index| (string.address() + 1) * WORD + index * Self::CHARACTER;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.words);
        bytes.copy_within(place(from, range.start)..place(from, range.end), place(to, at));
    }

    pub fn as_string(&self, value: Value) -> Option<String> {
        Some(self.part_of_string(value, 0..self.string_length(value)?))
    }

    pub fn part_of_string(&self, string: Value, range: Range<usize>) -> String {
        let codes: &[u32] = &bytemuck::cast_slice(self.contents(string))[range.clone()];
        // ASCII can be narrowed many characters at a time.
        let is_ascii = codes.iter().fold(0, |all, code| all | code) < 0x80;
        let narrowed =
            is_ascii.then(|| String::from_utf8(codes.iter().map(|&code| code as u8).collect()).ok());
        narrowed.flatten().unwrap_or_else(|| self.characters(string, range).collect())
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
