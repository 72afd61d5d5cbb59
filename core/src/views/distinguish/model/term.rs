//! A program, as the rules that made it.

use crate::dialect::Keyword;
use crate::syntax::{LetterCase, Notation, Reader};

/// A set of names, by the bits of [`bit`].
pub type Scope = u8;

/// The letters of the names, in the order of their bits. The first two pairs may be swapped.
const LETTERS: &str = "vwfghlk";

#[derive(Clone, PartialEq)]
pub struct Term {
    pub rule: (char, &'static str),
    /// Its literal, and which way round the paired names are.
    pub pick: u8,
    pub parts: Vec<Term>,
}

#[derive(Clone, Copy)]
pub enum Piece {
    Text(&'static str),
    Literal,
    Binder(char),
    Use(char),
    Hole(char, &'static str),
}

/// How terms are written.
pub struct Spelling {
    /// For each letter.
    pub names: [String; 7],
    pub has_numbers: bool,
    /// A cell holds doublets, not forms.
    pub is_deck: bool,
}

pub fn pieces(template: &'static str) -> impl Iterator<Item = Piece> {
    template.split(['{', '}']).enumerate().map(|(index, text)| match text.chars().next() {
        _ if index % 2 == 0 => Piece::Text(text),
        Some('@') => Piece::Use(text.chars().last().unwrap_or('v')),
        Some(sort @ 'A'..='Z') => Piece::Hole(sort, text[1..].trim()),
        Some(letter @ 'a'..='z') => Piece::Binder(letter),
        _ => Piece::Literal,
    })
}

fn index(letter: char, pick: u8) -> usize {
    let index = LETTERS.find(letter).unwrap_or(0);
    if index < 4 { index ^ usize::from(pick >> (index / 2) & 1) } else { index }
}

fn bit(letter: char, pick: u8) -> Scope {
    1 << index(letter, pick)
}

/// Whether every name that a template uses is in scope.
pub fn fits(template: &'static str, pick: u8, scope: Scope) -> bool {
    pieces(template).all(|piece| !matches!(piece, Piece::Use(letter) if scope & bit(letter, pick) == 0))
}

/// The sort of each hole, and the names in scope there.
pub fn holes(template: &'static str, pick: u8, scope: Scope) -> impl Iterator<Item = (char, Scope)> {
    pieces(template).filter_map(move |piece| match piece {
        Piece::Hole(sort, bound) => {
            Some((sort, bound.chars().fold(scope, |scope, it| scope | bit(it, pick))))
        }
        _ => None,
    })
}

impl Term {
    pub fn sort(&self) -> char {
        self.rule.0
    }

    pub fn is_closed_in(&self, scope: Scope) -> bool {
        let inside = holes(self.rule.1, self.pick, scope).zip(&self.parts);
        fits(self.rule.1, self.pick, scope) && { inside }.all(|((_, scope), part)| part.is_closed_in(scope))
    }

    /// Roughly its atoms and lists.
    pub fn size(&self) -> usize {
        let size = |piece| match piece {
            Piece::Text(text) => {
                text.matches('(').count()
                    + text.split(['(', ')', ' ', '\n']).filter(|word| !word.is_empty()).count()
            }
            Piece::Hole(..) => 0,
            _ => 1,
        };
        pieces(self.rule.1).map(size).chain(self.parts.iter().map(Term::size)).sum()
    }

    fn write(&self, spelling: &Spelling, text: &mut String) {
        let mut parts = self.parts.iter();
        for piece in pieces(self.rule.1) {
            match piece {
                Piece::Text(words) => *text += words,
                Piece::Literal => *text += &spelling.literal(self.pick),
                Piece::Binder(letter) | Piece::Use(letter) => {
                    *text += &spelling.names[index(letter, self.pick)]
                }
                Piece::Hole(..) => parts.next().into_iter().for_each(|part| part.write(spelling, text)),
            }
        }
    }
}

impl Spelling {
    pub fn literal(&self, pick: u8) -> String {
        if self.has_numbers { (pick + 1).to_string() } else { format!("'{}", char::from(b'a' + pick)) }
    }

    /// A term's forms, each on one line.
    pub fn text(&self, term: &Term) -> String {
        let mut text = String::new();
        term.write(self, &mut text);
        text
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

    /// The same, laid out for reading.
    pub fn indented_cell(&self, forms: &str) -> String {
        const COLUMNS: usize = 44;
        let indented = |form: &str| match Reader::new(form, 0, Notation::Modern).next_datum() {
            Ok(Some(datum)) if form.len() > COLUMNS => {
                datum.to_lines(LetterCase::Lower, Keyword::page(COLUMNS))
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
