//! A term on one line, with the place of its redex.

use std::ops::Range;

use super::term::{Kind, Term, Word};
use crate::base::text;
use crate::dialect::Keyword;
use crate::syntax::{Outline, Room};

pub struct Typeset {
    pub text: String,
    /// The bytes of the redex.
    pub redex: Option<Range<usize>>,
    /// The same words with their nesting, to be indented.
    outline: Outline,
    /// The dialect's spelling of `BEGIN`, for a body that has left the form it was written in.
    begin: Word,
}

/// `redex` is the path to it, innermost part first.
pub fn line(term: &Term, redex: Option<&[usize]>, begin: &Word) -> Typeset {
    let mut printed =
        Typeset { text: String::new(), redex: None, outline: Outline::default(), begin: begin.clone() };
    printed.term(term, redex);
    Typeset { text: printed.outline.clone().finish(None), ..printed }
}

pub fn brief(term: &Term) -> String {
    text::clip(&line(term, None, &"begin".into()).text, 60)
}

impl Typeset {
    pub fn indented(&self, columns: usize) -> String {
        self.outline.clone().finish(Some(Room { is_tight: true, ..Keyword::page(columns) }))
    }

    fn word(&mut self, word: &str) {
        self.outline.atom(&word.chars().map(text::visible).collect::<String>());
    }

    fn parenthesized(&mut self, inside: impl FnOnce(&mut Self)) {
        self.outline.open("(");
        inside(self);
        self.outline.close(")");
    }

    fn term(&mut self, term: &Term, path: Option<&[usize]>) {
        let start = self.outline.next_start();
        match term.kind {
            Kind::Constant(_) | Kind::Unspecified | Kind::Choices(_) | Kind::Faulty(_) => {
                self.word(&term.word)
            }
            Kind::Variable | Kind::Held(_) | Kind::Named(_) => self.word(&term.word),
            _ => self.parenthesized(|this| this.form(term, path)),
        }
        if path.is_some_and(<[usize]>::is_empty) {
            self.redex = Some(start..self.outline.bytes());
        }
    }

    fn part(&mut self, term: &Term, index: usize, path: Option<&[usize]>) {
        let inner = path.and_then(<[usize]>::split_last).filter(|(next, _)| **next == index);
        let (part, path) = (&term.parts[index], inner.map(|(_, rest)| rest));
        let is_body =
            index + 1 == term.parts.len() && (matches!(term.kind, Kind::Clause) || !term.names.is_empty());
        if is_body && matches!(part.kind, Kind::Sequence) && part.word.is_empty() && path.is_none() {
            part.parts.iter().for_each(|expression| self.term(expression, None));
        } else {
            self.term(part, path);
        }
    }

    fn form(&mut self, term: &Term, path: Option<&[usize]>) {
        match term.kind {
            Kind::Call | Kind::Clause => {}
            Kind::Sequence if term.word.is_empty() => self.word(&self.begin.clone()),
            _ => self.word(&term.word),
        }
        let mut first = 0;
        match term.kind {
            Kind::Lambda { rest: true } if term.names.len() == 1 => self.word(&term.names[0]),
            Kind::Lambda { rest } => self.parenthesized(|this| {
                for (index, name) in term.names.iter().enumerate() {
                    if rest && index + 1 == term.names.len() {
                        this.word(".");
                    }
                    this.word(name);
                }
            }),
            Kind::Let | Kind::LetStar | Kind::NamedLet | Kind::Labels { .. } | Kind::Awaiting { .. } => {
                let (label, names) = term.names.split_at(usize::from(matches!(term.kind, Kind::NamedLet)));
                label.iter().for_each(|label| self.word(label));
                self.parenthesized(|this| {
                    for (index, name) in names.iter().enumerate() {
                        this.parenthesized(|this| {
                            this.word(name);
                            this.part(term, index, path);
                        });
                    }
                });
                first = names.len();
            }
            _ => {}
        }
        for index in first..term.parts.len() {
            self.part(term, index, path);
        }
    }
}
