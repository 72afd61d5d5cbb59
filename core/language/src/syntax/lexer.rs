//! Characters to tokens.

use super::characters::{Cursor, objection, push_unjoined};
use super::spelling::{fold_name, swap_case, typed_name};
use super::{DatumKind, Notation, ReadError, Span, literals};

#[derive(Clone, Copy, PartialEq)]
pub enum Bracket {
    Round,
    Square,
    Curly,
    /// With its opener, such as `#hash(`. It is read as a vector that starts with that for a name.
    Table(&'static str),
    Vector,
    Bytes,
    Angle,
}

impl Bracket {
    pub fn opener(self) -> &'static str {
        match self {
            Bracket::Round => "(",
            Bracket::Square => "[",
            Bracket::Curly => "{",
            Bracket::Table(opener) => opener,
            Bracket::Vector => "#(",
            Bracket::Bytes => "#u8(",
            Bracket::Angle => "<",
        }
    }

    pub fn closer(self) -> char {
        match self {
            Bracket::Round | Bracket::Vector | Bracket::Bytes | Bracket::Table(_) => ')',
            Bracket::Curly => '}',
            Bracket::Square => ']',
            Bracket::Angle => '>',
        }
    }
}

pub enum Token {
    Open(Bracket),
    Close(char),
    Dot,
    /// The star of Wise's `<e*>`.
    Star,
    /// A mark that wraps the next datum in a list with this head, as `'` does with `QUOTE`.
    Prefix(&'static str),
    /// `#;`, which makes a comment of the next datum.
    Discard,
    Atom(DatumKind),
    /// An atom that the notations read differently: `nil`, or digits and a dot.
    Disputed(DatumKind),
    /// `#0=`.
    Label(u32),
    /// `#lang`, and the language that it names.
    Language(String),
}

/// Where a token stands. In Wise's notation that decides which characters are punctuation.
#[derive(Clone, Copy)]
pub struct Nesting {
    /// The innermost open bracket.
    pub within: Option<Bracket>,
    pub after_prefix: bool,
}

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub cursor: Cursor<'a>,
    pub notation: Notation,
    /// The most parts that one datum may have.
    pub most_parts: usize,
}

/// Whether `c` ends a name in an ordinary S-expression.
pub fn is_delimiter(c: char) -> bool {
    is_femto_delimiter(c) || matches!(c, '[' | ']' | '"' | '`' | ',')
}

pub fn is_femto_delimiter(c: char) -> bool {
    matches!(c, ' ' | '\n' | '(' | ')' | '\'' | ';')
}

impl<'a> Lexer<'a> {
    pub fn next_token(&mut self, context: Nesting) -> Result<Option<(Token, Span)>, ReadError> {
        self.skip_blanks()?;
        let start = self.cursor.position();
        let Some(first) = self.cursor.peek() else { return Ok(None) };
        let token = match first {
            '(' => self.mark(1, Token::Open(Bracket::Round)),
            ')' => self.mark(1, Token::Close(')')),
            '\'' => self.mark(1, Token::Prefix("QUOTE")),
            _ if self.notation == Notation::Femto => self.word(context)?,
            '[' => self.mark(1, Token::Open(Bracket::Square)),
            ']' => self.mark(1, Token::Close(']')),
            '{' | '}' | '#'
                if self.notation == Notation::Racket
                    && let Some(token) = self.racket_mark() =>
            {
                token
            }
            '`' => self.mark(1, Token::Prefix("QUASIQUOTE")),
            ',' if self.cursor.looking_at(",@") => self.mark(2, Token::Prefix("UNQUOTE-SPLICING")),
            ',' => self.mark(1, Token::Prefix("UNQUOTE")),
            '"' => Token::Atom(DatumKind::String(literals::string(&mut self.cursor)?)),
            '#' if self.cursor.looking_at("#(") => self.mark(2, Token::Open(Bracket::Vector)),
            '#' if self.cursor.looking_at("#;") => self.mark(2, Token::Discard),
            '#' if self.notation.is_scheme() => self.scheme_sharp(context)?,
            '#' => Token::Atom(self.sharp(context)?),
            '?' | '!' if self.notation == Notation::Scheme75 && !self.stands_alone(1) => {
                self.mark(1, Token::Prefix(if first == '?' { "THV" } else { "THV*" }))
            }
            '<' if self.notation == Notation::Wise && self.opens_angle(context) => {
                self.mark(1, Token::Open(Bracket::Angle))
            }
            '>' if context.within == Some(Bracket::Angle)
                && !context.after_prefix
                && !self.at_comparison() =>
            {
                self.mark(1, Token::Close('>'))
            }
            '*' if self.at_star(context) => self.mark(1, Token::Star),
            _ => self.word(context)?,
        };
        Ok(Some((token, self.cursor.span_from(start))))
    }

    /// Passes white space and the comments that hold no datum.
    pub fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.cursor.skip_while(|c| c == ' ' || c == '\n');
            match self.cursor.peek() {
                Some(';') => self.cursor.skip_while(|c| c != '\n'),
                Some('#') if self.cursor.looking_at("#!/") => self.cursor.skip_while(|c| c != '\n'),
                Some('#') if self.notation != Notation::Femto && self.cursor.looking_at("#|") => {
                    self.skip_block_comment()?;
                }
                Some('#') if self.notation.is_scheme() && self.directive() => {}
                _ => return Ok(()),
            }
        }
    }

    /// One of the marks that Racket has and Scheme lacks, if one comes next.
    fn racket_mark(&mut self) -> Option<Token> {
        if self.cursor.looking_at("#<<") {
            return literals::here_string(&mut self.cursor).map(|text| Token::Atom(DatumKind::String(text)));
        }
        let marks = ["{", "}", "#hash(", "#hasheq(", "#hasheqv(", "#rx", "#px", "#'", "#`", "#,@", "#,"];
        let mark = marks.into_iter().find(|mark| self.cursor.looking_at(mark))?;
        let token = match mark {
            "{" => Token::Open(Bracket::Curly),
            "}" => Token::Close('}'),
            "#rx" => Token::Prefix("REGEXP"),
            "#px" => Token::Prefix("PREGEXP"),
            _ if mark.ends_with('(') => Token::Open(Bracket::Table(mark)),
            _ => Token::Prefix("SYNTAX"),
        };
        Some(self.mark(mark.len(), token))
    }

    /// Obeys a directive about case, if one comes next.
    fn directive(&mut self) -> bool {
        let directives = [("#!fold-case", Notation::FoldedScheme), ("#!no-fold-case", Notation::Scheme)];
        let found = directives
            .into_iter()
            .find(|(word, _)| self.cursor.looking_at(word) && self.stands_alone(word.len()));
        found.inspect(|&(word, notation)| self.notation = self.mark(word.len(), notation)).is_some()
    }

    fn skip_block_comment(&mut self) -> Result<(), ReadError> {
        let (start, before) = (self.cursor.position(), self.cursor);
        self.mark(2, ());
        let opener = self.cursor.span_from(start);
        let mut depth = 1_usize;
        while depth > 0 {
            match self.cursor.advance() {
                Some('|') if self.cursor.eat('#') => depth -= 1,
                Some('#') if self.cursor.eat('|') => depth += 1,
                Some(_) => {}
                None if self.skip_cell_options(before) => break,
                None => {
                    return Err(ReadError::incomplete("This comment never ends. Close it with |#.", opener));
                }
            }
        }
        Ok(())
    }

    /// Passes Quarto's options, such as `#| echo: false`, if they are at `start` and nothing comes before them.
    fn skip_cell_options(&mut self, start: Cursor<'a>) -> bool {
        let mut key = start.ahead().skip(2).skip_while(|&c| c == ' ');
        let are_options = !start.is_verbatim
            && start.behind().all(char::is_whitespace)
            && key.find(|&c| !c.is_ascii_lowercase() && !"-._".contains(c)) == Some(':');
        self.cursor = if are_options { start } else { self.cursor };
        while are_options && self.cursor.looking_at("#|") {
            self.cursor.skip_while(|c| c != '\n');
            self.cursor.skip_while(char::is_whitespace);
        }
        are_options
    }

    /// Passes a mark that is `length` characters long.
    fn mark<T>(&mut self, length: usize, meaning: T) -> T {
        for _ in 0..length {
            self.cursor.advance();
        }
        meaning
    }

    /// Whether the next `length` characters are a whole token.
    fn stands_alone(&self, length: usize) -> bool {
        self.cursor.ahead().nth(length).is_none_or(is_delimiter)
    }

    /// At a `<` or `>`: whether it is the start of `<=` or `>=`.
    fn at_comparison(&self) -> bool {
        self.cursor.peek_second() == Some('=') && self.stands_alone(2)
    }

    /// A `<` that opens a list may yet prove to be less-than, when a `)` comes before any `>`.
    fn opens_angle(&self, context: Nesting) -> bool {
        let is_quoted_name =
            context.after_prefix && matches!(self.cursor.peek_second(), None | Some(' ' | '\n' | ')'));
        !is_quoted_name && !self.at_comparison()
    }

    /// A star touches the last element, so `<+ *>` is still a list of two functions.
    fn at_star(&self, context: Nesting) -> bool {
        context.within == Some(Bracket::Angle)
            && !context.after_prefix
            && !matches!(self.cursor.behind().next(), Some(' ' | '\n' | '<'))
            && self.cursor.ahead().skip(1).find(|&c| c != ' ' && c != '\n') == Some('>')
    }

    /// Whether `c`, the next character, ends a word that has begun.
    fn ends_word(&self, c: char, context: Nesting) -> bool {
        match self.notation {
            Notation::Femto => is_femto_delimiter(c),
            Notation::Wise => is_delimiter(c) || self.is_wise_punctuation(c, context),
            Notation::Racket => is_delimiter(c) || matches!(c, '{' | '}'),
            _ => is_delimiter(c),
        }
    }

    /// Wise's marks need no space before them, yet `string<?` and `list->string` stay whole.
    fn is_wise_punctuation(&self, c: char, context: Nesting) -> bool {
        let previous = || self.cursor.behind().next();
        let in_predicate = || matches!(self.cursor.peek_second(), Some('?' | '='));
        let in_arrow =
            || previous() == Some('-') && self.cursor.peek_second().is_some_and(char::is_alphabetic);
        match c {
            '<' => !in_predicate(),
            '>' => context.within == Some(Bracket::Angle) && !in_predicate() && !in_arrow(),
            '*' => self.at_star(Nesting { after_prefix: false, ..context }),
            '=' => context.within.is_none() && !in_predicate() && !matches!(previous(), Some('<' | '>')),
            '.' => context.within.is_none() && self.stands_alone(1),
            _ => false,
        }
    }

    /// A name, a number or a dot.
    fn word(&mut self, context: Nesting) -> Result<Token, ReadError> {
        let start = self.cursor.position();
        let is_femto = self.notation == Notation::Femto;
        let fold_name = match self.notation {
            Notation::Scheme | Notation::Racket if self.cursor.is_verbatim => str::to_owned,
            notation if notation.is_scheme() => typed_name(notation),
            _ => fold_name,
        };
        // The name up to the last escape, and what has come since, which is yet to be folded.
        let (mut name, mut letters) = (None::<String>, String::with_capacity(24));
        while let Some(c) = self.cursor.peek() {
            let here = self.cursor.position();
            if here > start && self.ends_word(c, context) {
                break;
            }
            if c == '\\' || (c == '|' && !is_femto) {
                let name = name.get_or_insert_default();
                name.push_str(&fold_name(&std::mem::take(&mut letters)));
                let escaped = literals::escaped_letters(&mut self.cursor)?;
                name.push_str(&if is_femto { fold_name(&escaped) } else { escaped });
                continue;
            }
            self.cursor.advance();
            if self.cursor.is_verbatim {
                letters.push(c);
            } else if let Some(message) = objection(c) {
                return Err(ReadError::new(message, self.cursor.span_from(here)));
            } else {
                push_unjoined(&mut letters, c);
            }
        }
        Ok(match name {
            Some(name) if self.notation.is_scheme() => {
                Token::Atom(DatumKind::Symbol(swap_case(&(name + &fold_name(&letters)))))
            }
            Some(name) => Token::Atom(DatumKind::Symbol(name + &fold_name(&letters))),
            None if letters == "." => Token::Dot,
            None if is_femto => Token::Atom(DatumKind::Symbol(fold_name(&letters))),
            None => {
                let refusal = |message| ReadError::new(message, self.cursor.span_from(start));
                let atom = match self.notation.is_scheme() {
                    true if self.notation != Notation::FoldedScheme && letters.is_ascii() => {
                        literals::scheme_word(&letters).map_err(refusal)?
                    }
                    true => literals::scheme_word(&fold_name(&letters)).map_err(refusal)?,
                    false => literals::bare_word(&letters).map_err(refusal)?,
                };
                let is_disputed = match &atom {
                    DatumKind::Number(_) => letters.ends_with('.'),
                    DatumKind::Symbol(name) => name == "NIL",
                    _ => true,
                };
                if is_disputed { Token::Disputed(atom) } else { Token::Atom(atom) }
            }
        })
    }

    /// What starts with `#` in R7RS, and the two such things that files for DrRacket have.
    fn scheme_sharp(&mut self, context: Nesting) -> Result<Token, ReadError> {
        let digits: String = self.cursor.ahead().skip(1).take_while(char::is_ascii_digit).take(9).collect();
        Ok(match (digits.parse(), self.cursor.ahead().nth(1 + digits.len())) {
            (Ok(label), Some('=')) => self.mark(digits.len() + 2, Token::Label(label)),
            (Ok(label), Some('#')) => self.mark(digits.len() + 2, Token::Atom(DatumKind::Reference(label))),
            _ if self.cursor.looking_at("#u8(") || self.cursor.looking_at("#U8(") => {
                self.mark(4, Token::Open(Bracket::Bytes))
            }
            _ if self.cursor.looking_at("#lang ") => {
                self.mark("#lang".len(), ());
                self.cursor.skip_while(|c| c == ' ');
                // The name of a package that Racket fetches is a second word.
                let is_fetched = self.cursor.looking_at("planet ");
                let is_in_name = |&c: &char| !matches!(c, '\n' | ';') && (is_fetched || c != ' ');
                let name: String = self.cursor.ahead().take_while(is_in_name).collect();
                self.mark(name.chars().count(), Token::Language(name.trim().to_owned()))
            }
            _ if ["#%", "#:", "#!optional", "#!rest", "#!default"]
                .iter()
                .any(|name| self.cursor.looking_at(name)) =>
            {
                self.word(context)?
            }
            _ => Token::Atom(self.sharp(context)?),
        })
    }

    /// A constant that starts with `#`.
    fn sharp(&mut self, context: Nesting) -> Result<DatumKind, ReadError> {
        let start = self.cursor.position();
        let mut word = String::new();
        self.cursor.advance();
        let is_character = self.cursor.eat('\\');
        if is_character {
            word.extend(self.cursor.advance_verbatim());
        }
        // After `#\(` or `#\;` nothing more can belong to the character.
        if !word.starts_with(is_delimiter) {
            while let Some(c) = self.cursor.peek().filter(|&c| !self.ends_word(c, context)) {
                word.push(c);
                self.cursor.advance();
            }
        }
        let constant = if is_character {
            literals::character(&word)
        } else if self.notation.is_scheme()
            && let Some(number) = literals::scheme_number(&format!("#{word}"))
        {
            number
        } else {
            literals::sharp_word(&word, self.cursor.peek())
        };
        constant.map_err(|message| ReadError::new(message, self.cursor.span_from(start)))
    }
}
