//! A line of words in a box, some of them the user's and some ours.

use crate::base::text::{is_common, text_width};
use crate::views::diagram::model::{Hidden, Slot};

/// The size of our own words, in pixels. Nothing is smaller.
pub const SMALL: i32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Plain,
    /// The name of something else in the drawing.
    Bold,
    /// One of our own words.
    Small,
}

/// What a word would give away in an exam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Secret {
    Value,
    Link,
    Both,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    pub x: i32,
    pub text: String,
    pub ink: Ink,
    pub secret: Option<Secret>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line(pub Vec<Word>);

pub fn small_width(words: &str) -> i32 {
    // Text from a fallback font is fitted to the same width at any size.
    if words.chars().all(is_common) {
        (words.chars().count() as i32 * 73 + 9) / 10
    } else {
        text_width(words)
    }
}

impl Secret {
    /// What it gives away to write a slot, or the label of its pointer.
    pub fn of(slot: &Slot) -> Secret {
        match slot {
            Slot::Pointer(_) => Secret::Link,
            Slot::Spelled(_) => Secret::Both,
            _ => Secret::Value,
        }
    }

    pub fn is(self, hidden: Hidden) -> bool {
        hidden.values && self != Secret::Link || hidden.links && self != Secret::Value
    }
}

impl Word {
    pub fn new(ink: Ink, text: impl Into<String>) -> Word {
        Word { x: 0, text: text.into(), ink, secret: None }
    }

    pub fn plain(text: String) -> Word {
        Word::new(Ink::Plain, text)
    }

    pub fn telling(self, secret: Secret) -> Word {
        Word { secret: Some(secret), ..self }
    }

    pub fn width(&self) -> i32 {
        if self.ink == Ink::Small { small_width(&self.text) } else { text_width(&self.text) }
    }
}

impl Line {
    pub fn of(words: impl IntoIterator<Item = Word>) -> Line {
        words.into_iter().fold(Line::default(), Line::then)
    }

    pub fn small(words: impl Into<String>) -> Line {
        Line::of([Word::new(Ink::Small, words)])
    }

    pub fn width(&self) -> i32 {
        self.0.last().map_or(0, |word| word.x + word.width())
    }

    /// Where another word would start.
    pub fn end(&self) -> i32 {
        if self.0.is_empty() { 0 } else { self.width() + 6 }
    }

    pub fn then(self, word: Word) -> Line {
        let x = self.end();
        self.at(x, word)
    }

    pub fn at(mut self, x: i32, word: Word) -> Line {
        self.0.extend((!word.text.is_empty()).then_some(Word { x, ..word }));
        self
    }

    /// This line as the label of some code, whose lines all start where it ends.
    pub fn labelling(self, code: impl IntoIterator<Item = Word>) -> Vec<Line> {
        let (x, mut label) = (self.end(), Some(self));
        code.into_iter().map(|word| label.take().unwrap_or_default().at(x, word)).collect()
    }
}
