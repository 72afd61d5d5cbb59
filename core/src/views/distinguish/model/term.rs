//! A program, as the rules that made it.

use super::{Rule, VARIABLES};

/// A set of names, by the bits of [`bit`].
pub type Scope = u8;

/// The letters of the names, in the order of their bits. The first two pairs may be swapped.
const LETTERS: &str = "vwfghlk";

#[derive(Clone, PartialEq)]
pub struct Term {
    pub rule: Rule,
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

    /// Its forms, one to a line, in the words of the table of forms.
    pub fn text(&self) -> String {
        let mut parts = self.parts.iter();
        let text = |piece| match piece {
            Piece::Text(words) => words.to_owned(),
            Piece::Literal => (self.pick + 1).to_string(),
            Piece::Binder(letter) | Piece::Use(letter) => VARIABLES[index(letter, self.pick)].to_owned(),
            Piece::Hole(..) => parts.next().map(Term::text).unwrap_or_default(),
        };
        pieces(self.rule.1).map(text).collect()
    }
}
