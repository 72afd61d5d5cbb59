//! An S-expression written on one line, with a record of where each part lies.
//!
//! Whoever writes one need not think about layout: indenting only turns some spaces into line breaks.

use std::ops::Range;

use super::indent::{Room, indent};

/// Past this many parts nobody reads the shape, so it is not recorded and the text stays on one line.
const MAX_PARTS: usize = 20_000;

/// An atom or a list, with any quote mark, label or dot before it.
#[derive(Clone)]
pub struct Part {
    pub text: Range<usize>,
    /// The index of the next part that is not inside this one.
    pub next: usize,
    /// Whether the part is an atom with no mark before it.
    pub is_word: bool,
    /// Whether the part is a word that is known to be no keyword.
    pub is_variable: bool,
}

#[derive(Clone, Default)]
pub struct Outline {
    text: String,
    /// In the order in which they start.
    parts: Vec<Part>,
    open: Vec<usize>,
    is_too_big: bool,
    needs_space: bool,
    /// Where the next part starts, if a prefix has begun it.
    prefix_start: Option<usize>,
}

impl Outline {
    /// Writes a mark that belongs to the next part.
    pub fn prefix(&mut self, mark: &str) {
        if std::mem::take(&mut self.needs_space) {
            self.text.push(' ');
        }
        self.prefix_start.get_or_insert(self.text.len());
        self.text.push_str(mark);
    }

    pub fn atom(&mut self, text: &str) {
        self.begin(text, self.prefix_start.is_none());
        self.close("");
    }

    pub fn variable(&mut self, name: &str) {
        self.atom(name);
        self.parts.last_mut().into_iter().for_each(|part| part.is_variable = true);
    }

    pub fn open(&mut self, bracket: &str) {
        self.begin(bracket, false);
    }

    fn begin(&mut self, text: &str, is_word: bool) {
        self.prefix(text);
        let start = self.prefix_start.take().unwrap_or_default();
        self.is_too_big |= self.parts.len() == MAX_PARTS;
        if !self.is_too_big {
            self.open.push(self.parts.len());
            self.parts.push(Part { text: start..start, next: 0, is_word, is_variable: false });
        }
    }

    pub fn close(&mut self, bracket: &str) {
        self.text.push_str(bracket);
        self.needs_space = true;
        if let Some(index) = self.open.pop() {
            self.parts[index].next = self.parts.len();
            self.parts[index].text.end = self.text.len();
        }
    }

    /// Where on the line the next part will start.
    pub fn next_start(&self) -> usize {
        self.text.len() + usize::from(self.needs_space)
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The text on one line, or indented to fit the room where it can.
    pub fn finish(self, room: Option<Room>) -> String {
        match room {
            Some(room) if !self.is_too_big && self.open.is_empty() => indent(&self.text, &self.parts, room),
            _ => self.text,
        }
    }
}
