//! How a program is written for the two dialects in hand.

use rustc_hash::FxHashMap;

use crate::dialect::Keyword;
use crate::syntax::{LetterCase, Notation, Reader};

/// The variables of all probes and random programs.
pub const VARIABLES: [&str; 7] = ["x", "y", "f", "g", "h", "p", "k"];

const DELIMITERS: [char; 5] = ['(', ')', ' ', '\n', '\''];

#[derive(Default)]
pub struct Spelling {
    /// What is written for a word, or `None` if one of the dialects lacks it. Any other word is written as it is.
    pub words: FxHashMap<&'static str, Option<String>>,
    /// A cell holds doublets, not forms.
    pub is_deck: bool,
}

impl Spelling {
    pub fn lacks(&self, word: &str) -> bool {
        self.words.get(word) == Some(&None)
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.get(word).is_some_and(Option::is_some)
    }

    /// Has quoted letters stand in for the small numbers.
    pub fn avoid_numbers(&mut self) {
        let digits = ["0", "1", "2", "3", "4"].into_iter().zip(["'z", "'a", "'b", "'c", "'d"]);
        self.words.extend(digits.map(|(digit, letter)| (digit, Some(letter.to_owned()))));
    }

    /// A program in the words that both dialects accept, or `None` if they lack one.
    pub fn write(&self, program: &str) -> Option<String> {
        if program.contains('\'') && self.lacks("quote") {
            return None;
        }
        let mut text = String::new();
        for piece in program.split_inclusive(DELIMITERS) {
            let word = piece.trim_end_matches(DELIMITERS);
            text += self.words.get(word).map_or(Some(word), Option::as_deref)?;
            text += &piece[word.len()..];
        }
        Some(text)
    }

    /// Forms, one to a line, as a cell.
    pub fn cell(&self, forms: &str) -> String {
        let line = |form: &str| match form.strip_prefix("(define ") {
            _ if !self.is_deck => form.to_owned(),
            Some(rest) => format!("define ({rest}"),
            None => format!("define ((main) {form})\nmain ()"),
        };
        forms.lines().map(line).collect::<Vec<_>>().join("\n")
    }

    /// Forms, one to a line, as a cell that is laid out for reading. Scheme's notation keeps `()` apart from `nil`, so
    /// the layout changes no word.
    pub fn indented_cell(&self, forms: &str) -> String {
        const COLUMNS: usize = 44;
        let indented = |form: &str| match Reader::new(form, 0, Notation::Scheme).next_datum() {
            Ok(Some(datum)) if form.len() > COLUMNS => {
                datum.to_lines(LetterCase::Kept, Keyword::page(COLUMNS))
            }
            _ => form.to_owned(),
        };
        if self.is_deck {
            self.cell(forms)
        } else {
            forms.lines().map(indented).collect::<Vec<_>>().join("\n")
        }
    }
}
