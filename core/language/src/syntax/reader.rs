//! A cell's text as a series of forms and magic lines.

use super::characters::{Cursor, push_unjoined};
use super::lexer::{Bracket, Lexer, Nesting, Token};
use super::parser::{parse, parse_unless};
use super::{Datum, DatumKind, ReadError, Span, doublets, wise};

/// How a dialect's programs are written down. All of them become ordinary forms as they are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    /// S-expressions, with `[ ]` as another pair of parentheses.
    Modern,
    /// The S-expressions of the MIT memos, which read just as modern ones do.
    Memo,
    /// A function and a list of its arguments, unevaluated: `CONS (A (B))`.
    Doublets,
    /// S-expressions, with `?X` for `(THV X)` and `!X` for `(THV* X)`.
    Scheme75,
    /// `name = expr`, `<a b>`, `<e*>`, and capitals for quoted names.
    Wise,
    /// Lists and symbols alone. Every character but `( ) ' ; \` and white space is a letter.
    Femto,
    /// The S-expressions of R7RS. Case is kept, and `#f`, `nil` and `1.` are not what they are elsewhere.
    Scheme,
    /// The S-expressions of R7RS after `#!fold-case`, which ignores case.
    FoldedScheme,
    /// The S-expressions of R7RS, with `{ }` as another pair of parentheses, `#hash` and `#rx`.
    Racket,
}

impl Notation {
    pub fn is_scheme(self) -> bool {
        matches!(self, Notation::Scheme | Notation::FoldedScheme | Notation::Racket)
    }

    pub fn has_numbers(self) -> bool {
        self != Notation::Femto
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Form(Datum),
    /// A line that starts with `%`: from there to its comment or its end, in plain characters.
    Magic {
        line: String,
        span: Span,
    },
}

#[derive(Clone)]
pub struct Reader<'a> {
    lexer: Lexer<'a>,
}

impl<'a> Reader<'a> {
    /// Spans will be byte positions in `text`, plus `offset`.
    pub fn new(text: &'a str, offset: u32, notation: Notation) -> Self {
        Self { lexer: Lexer { cursor: Cursor::new(text, offset), notation, most_parts: usize::MAX } }
    }

    /// Refuses a form of more parts than this. Text of any length must be read so.
    pub fn within(mut self, most_parts: usize) -> Self {
        // These notations leave out quotes, each of which is two more parts.
        let is_terse = matches!(self.lexer.notation, Notation::Wise | Notation::Doublets);
        self.lexer.most_parts = if is_terse { most_parts / 3 } else { most_parts };
        self
    }

    /// Reads data as it stands, with none of the repairs that are meant for pasted code.
    pub fn verbatim(mut self, is_verbatim: bool) -> Self {
        self.lexer.cursor.is_verbatim = is_verbatim;
        self
    }

    /// Takes up the reading at a [`Reader::position`].
    pub fn from(mut self, position: usize) -> Self {
        self.lexer.cursor.move_to(position);
        self
    }

    /// A directive in the text may have changed it.
    pub fn notation(&self) -> Notation {
        self.lexer.notation
    }

    /// How many bytes of the text have been used.
    pub fn position(&self) -> usize {
        self.lexer.cursor.position()
    }

    /// The next top-level form or magic line, or `None` at the end of the text.
    pub fn next_item(&mut self) -> Result<Option<Item>, ReadError> {
        self.skip_comments()?;
        if let Some((line, span)) = self.next_magic() {
            return Ok(Some(Item::Magic { line, span }));
        }
        let form = match self.lexer.notation {
            Notation::Doublets => doublets::read(&mut self.lexer)?,
            Notation::Wise => wise::read(&mut self.lexer)?,
            _ => parse(&mut self.lexer)?,
        };
        Ok(form.map(Item::Form))
    }

    /// The next top-level form, with its spans. Magic lines are passed over.
    pub fn next_form(&mut self) -> Result<Option<Datum>, ReadError> {
        loop {
            match self.next_item()? {
                Some(Item::Magic { .. }) => {}
                Some(Item::Form(form)) => return Ok(Some(form)),
                None => return Ok(None),
            }
        }
    }

    /// A text, which need not be whole forms, with one space for each run of blanks and comments.
    pub fn on_one_line(text: &str, notation: Notation) -> String {
        let (mut reader, mut line) = (Reader::new(text, 0, notation), String::new());
        loop {
            let before = reader.position();
            let is_readable = reader.skip_comments().is_ok();
            let start = reader.position();
            line.extend((start > before).then_some(' '));
            match reader.lexer.next_token(Nesting { within: None, after_prefix: false }) {
                Ok(Some(_)) if is_readable => line += &text[start..reader.position()],
                _ => return line + &text[start..].split_whitespace().collect::<Vec<_>>().join(" "),
            }
        }
    }

    /// The offsets of the brackets that are still open where a text ends, or stops being readable.
    pub fn open_brackets(text: &str, notation: Notation) -> Vec<usize> {
        let (mut reader, mut open) = (Reader::new(text, 0, notation), Vec::new());
        while let Ok(Some((token, _))) =
            reader.lexer.next_token(Nesting { within: None, after_prefix: false })
        {
            match token {
                Token::Open(_) => open.push(reader.position() - 1),
                Token::Close(_) => _ = open.pop(),
                _ => {}
            }
        }
        open
    }

    /// Whether the first thing after any comments is a `#lang` line, an `import` or a library.
    pub fn opens_as_scheme(text: &str) -> bool {
        let mut reader = Reader::new(text, 0, Notation::Scheme);
        let mut next = || {
            reader.skip_comments().ok()?;
            Some(reader.lexer.next_token(Nesting { within: None, after_prefix: false }).ok()??.0)
        };
        match (next(), next()) {
            (Some(Token::Open(Bracket::Round)), Some(Token::Atom(DatumKind::Symbol(head)))) => {
                matches!(&*head, "IMPORT" | "DEFINE-LIBRARY")
            }
            (first, _) => matches!(first, Some(Token::Language(_))),
        }
    }

    /// The next item, if it is a magic line.
    pub fn next_magic(&mut self) -> Option<(String, Span)> {
        self.skip_comments().ok()?;
        (self.lexer.cursor.peek() == Some('%') && self.lexer.cursor.starts_line()).then(|| self.magic())
    }

    /// The language that the next item names, if that is a `#lang` line or a module. Nothing is passed.
    pub fn language(&self) -> Option<(String, Span)> {
        let mut lexer = Lexer { notation: Notation::Racket, ..self.lexer };
        lexer
            .skip_blanks()
            .ok()
            .filter(|()| lexer.cursor.looking_at("#lang ") || lexer.cursor.looking_at("(module "))?;
        let form = parse(&mut lexer).ok()??;
        let name = match form.elements() {
            [_, Datum { kind: DatumKind::String(name), .. }] => name,
            [_, _, language, ..] => {
                let first = language.elements().first().unwrap_or(language).as_symbol()?.split('/').next();
                matches!(first?, "RACKET" | "EOPL" | "PLAI" | "SCHEME" | "MZSCHEME" | "LIB")
                    .then_some("racket")?
            }
            _ => return None,
        };
        Some((name.to_owned(), form.span))
    }

    /// Whether only blanks and comments are left.
    pub fn is_finished(&mut self) -> bool {
        self.skip_comments().is_ok() && self.lexer.cursor.peek().is_none()
    }

    /// The next S-expression as data, for `READ`: no magics, doublets or Wise's shorthands. It is no part
    /// of the session's sources, so its spans are nowhere.
    pub fn next_datum(&mut self) -> Result<Option<Datum>, ReadError> {
        self.next_datum_unless(&mut || false)
    }

    /// [`Reader::next_datum`], which gives up with an error once `interrupted` answers true.
    pub fn next_datum_unless(
        &mut self,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Datum>, ReadError> {
        let notation =
            if self.lexer.notation == Notation::Wise { Notation::Modern } else { self.lexer.notation };
        let mut lexer = Lexer { notation, ..self.lexer };
        let datum = parse_unless(&mut lexer, interrupted);
        self.lexer.cursor = lexer.cursor;
        if notation.is_scheme() {
            self.lexer.notation = lexer.notation;
        }
        Ok(datum?.map(without_spans))
    }

    /// Passes `#;` comments too, so that a magic line can follow one.
    fn skip_comments(&mut self) -> Result<(), ReadError> {
        loop {
            self.lexer.skip_blanks()?;
            let mut rest = self.lexer;
            if rest.notation == Notation::Femto || !rest.cursor.eat('#') || !rest.cursor.eat(';') {
                return Ok(());
            }
            if parse(&mut rest)?.is_none() {
                return Ok(());
            }
            self.lexer = rest;
        }
    }

    fn magic(&mut self) -> (String, Span) {
        let cursor = &mut self.lexer.cursor;
        let start = cursor.position();
        let (mut line, mut span) = (String::new(), cursor.span_from(start));
        let mut in_quotes = false;
        while let Some(c) = cursor.peek().filter(|&c| c != '\n' && (c != ';' || in_quotes)) {
            cursor.advance();
            in_quotes ^= c == '"';
            push_unjoined(&mut line, c);
            if c != ' ' {
                span = cursor.span_from(start);
            }
        }
        cursor.skip_while(|c| c != '\n');
        line.truncate(line.trim_end().len());
        (line, span)
    }
}

fn without_spans(mut whole: Datum) -> Datum {
    let mut waiting = vec![&mut whole];
    while let Some(datum) = waiting.pop() {
        datum.span = Span::NOWHERE;
        match &mut datum.kind {
            DatumKind::List(items) | DatumKind::Vector(items) => waiting.extend(items),
            DatumKind::Dotted(items, tail) => waiting.extend(items.iter_mut().chain([&mut **tail])),
            DatumKind::Labelled(_, inner) => waiting.push(inner),
            _ => {}
        }
    }
    whole
}
