//! A line of words in a box, some from the user's program and some from the drawing itself.

use crate::base::text::{is_common, text_width};
use crate::views::diagram::model::{Hidden, Slot};

/// The size of the drawing's own words, in pixels. Nothing is smaller.
pub const SMALL: i32 = 12;
/// Every blank is as wide as this text, so that its size says nothing of its answer.
const BLANK: &str = "________";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// The user's own text.
    Plain,
    /// The name of something else in the drawing.
    Bold,
    /// One of the drawing's own words, such as `returned`.
    Small,
    /// A rule on which to write the answer to an exam question.
    Blank,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StyledWord {
    /// Where it starts within its line.
    pub x: i32,
    pub text: String,
    pub ink: Ink,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextLine(pub Vec<StyledWord>);

/// The width of some words that are set in the `SMALL` size.
pub fn small_width(words: &str) -> i32 {
    // Text from a fallback font is fitted to the same width at any size.
    if words.chars().all(is_common) {
        (words.chars().count() as i32 * 73 + 9) / 10
    } else {
        text_width(words)
    }
}

/// Whether to write a slot, or the label of its pointer, would give away something that an exam hides.
pub fn is_secret(slot: &Slot, hidden: Hidden) -> bool {
    match slot {
        Slot::Pointer(_) => hidden.links,
        Slot::Spelled(_) => hidden.links || hidden.values,
        _ => hidden.values,
    }
}

impl StyledWord {
    pub fn new(ink: Ink, text: impl Into<String>) -> StyledWord {
        StyledWord { x: 0, text: text.into(), ink }
    }

    pub fn plain(text: String) -> StyledWord {
        StyledWord::new(Ink::Plain, text)
    }

    pub fn small(text: impl Into<String>) -> StyledWord {
        StyledWord::new(Ink::Small, text)
    }

    pub fn blank() -> StyledWord {
        StyledWord::new(Ink::Blank, BLANK)
    }

    /// A blank in the place of this word, if it `is_secret`.
    pub fn blank_if(self, is_secret: bool) -> StyledWord {
        if is_secret { StyledWord::blank() } else { self }
    }

    pub fn width(&self) -> i32 {
        if self.ink == Ink::Small { small_width(&self.text) } else { text_width(&self.text) }
    }
}

impl TextLine {
    pub fn of(words: impl IntoIterator<Item = StyledWord>) -> TextLine {
        words.into_iter().fold(TextLine::default(), TextLine::then)
    }

    pub fn small(words: impl Into<String>) -> TextLine {
        TextLine::of([StyledWord::new(Ink::Small, words)])
    }

    pub fn width(&self) -> i32 {
        self.0.last().map_or(0, |word| word.x + word.width())
    }

    /// Where another word would start.
    pub fn end(&self) -> i32 {
        if self.0.is_empty() { 0 } else { self.width() + 6 }
    }

    /// This line with a word added after a space.
    pub fn then(self, word: StyledWord) -> TextLine {
        let x = self.end();
        self.at(x, word)
    }

    /// This line with a word added at `x`.
    pub fn at(mut self, x: i32, word: StyledWord) -> TextLine {
        self.0.extend((!word.text.is_empty()).then_some(StyledWord { x, ..word }));
        self
    }

    /// This line as the label of some code, whose lines all start where it ends.
    pub fn labelling(self, code: impl IntoIterator<Item = StyledWord>) -> Vec<TextLine> {
        let (x, mut label) = (self.end(), Some(self));
        code.into_iter().map(|word| label.take().unwrap_or_default().at(x, word)).collect()
    }
}
