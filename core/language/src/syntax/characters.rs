//! Pasted text reads as it looks: a cursor that sees through typography, and keeps true positions.

use super::Span;

/// The keyboard character that `c` stands in for, or `c` itself.
pub fn plain(c: char) -> char {
    match c {
        ' '..='~' => c,
        '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        // Old editors end a file with control-Z.
        '\u{1A}' => ' ',
        '‘' | '’' | '‚' | '‛' | '´' => '\'',
        '“' | '”' | '„' | '‟' => '"',
        '−' | '‐' | '‑' | '‒' | '–' => '-',
        '∗' => '*',
        '⁄' | '∕' => '/',
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32).unwrap_or(c),
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

pub fn ends_line(c: char) -> bool {
    plain(c) == '\n'
}

/// Byte-order marks, soft hyphens, joiners and marks of direction.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// The letters that a typesetter joined into `c`.
pub fn ligature(c: char) -> Option<&'static str> {
    match c {
        'ﬀ' => Some("ff"),
        'ﬁ' => Some("fi"),
        'ﬂ' => Some("fl"),
        'ﬃ' => Some("ffi"),
        'ﬄ' => Some("ffl"),
        'ﬅ' | 'ﬆ' => Some("st"),
        '…' => Some("..."),
        _ => None,
    }
}

#[inline(always)]
pub fn push_unjoined(text: &mut String, c: char) {
    match (!c.is_ascii()).then(|| ligature(c)).flatten() {
        Some(letters) => text.push_str(letters),
        None => text.push(c),
    }
}

/// Why `c` cannot be part of a name, when there is no telling what was meant by it.
#[inline]
pub fn objection(c: char) -> Option<String> {
    let code = c as u32;
    match c {
        '—' => Some(format!(
            "This is a long dash (U+{code:04X}), which may stand for - or for --. Type the one you mean."
        )),
        '\u{FFFD}' => Some(format!(
            "This mark (U+{code:04X}) stands for a character that was lost in copying. Type it again."
        )),
        _ if c.is_control() => {
            Some(format!("There is an invisible control character here (U+{code:04X}). Delete it."))
        }
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    offset: u32,
    position: usize,
    /// Every character stands for itself, and only ASCII's blanks are blank.
    pub is_verbatim: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, offset: u32) -> Self {
        Self { text, offset, position: 0, is_verbatim: false }
    }

    /// The text before the position.
    pub fn passed(&self) -> &'a str {
        &self.text[..self.position()]
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn move_to(&mut self, position: usize) {
        self.position = position;
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.next_if_plain().or_else(|| self.ahead().next())
    }

    /// The next character, if it is one of a keyboard's own, as nearly all are.
    #[inline]
    fn next_if_plain(&self) -> Option<char> {
        let byte = *self.text.as_bytes().get(self.position)?;
        matches!(byte, b' '..=b'~' | b'\n').then_some(byte.into())
    }

    pub fn peek_second(&self) -> Option<char> {
        self.ahead().nth(1)
    }

    /// The plain characters to come.
    pub fn ahead(&self) -> impl Iterator<Item = char> + use<'a> {
        let cursor = *self;
        self.text[self.position..].chars().filter_map(move |c| cursor.seen(c))
    }

    /// The plain characters already passed, nearest first.
    pub fn behind(&self) -> impl Iterator<Item = char> + use<'a> {
        let cursor = *self;
        self.text[..self.position].chars().rev().filter_map(move |c| cursor.seen(c))
    }

    /// What a character is taken for, unless it is passed over.
    fn seen(&self, c: char) -> Option<char> {
        match self.is_verbatim && !c.is_ascii_whitespace() {
            true => Some(c),
            false => (!is_invisible(c)).then(|| plain(c)),
        }
    }

    #[inline]
    pub fn advance(&mut self) -> Option<char> {
        if let Some(c) = self.next_if_plain() {
            self.position += 1;
            return Some(c);
        }
        self.skip_invisible();
        self.advance_verbatim().and_then(|c| self.seen(c))
    }

    /// The next character as it was typed, except that in code a Windows line ending is one `\n`.
    pub fn advance_verbatim(&mut self) -> Option<char> {
        let rest = &self.text[self.position..];
        let c = rest.chars().next()?;
        let is_line_ending = !self.is_verbatim && rest.starts_with("\r\n");
        self.position += if is_line_ending { 2 } else { c.len_utf8() };
        Some(if is_line_ending { '\n' } else { c })
    }

    /// Passes `expected` if it comes next.
    pub fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.advance().is_some()
    }

    pub fn looking_at(&self, expected: &str) -> bool {
        self.ahead().take(expected.len()).eq(expected.chars())
    }

    pub fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&wanted) {
            self.advance();
        }
        self.skip_invisible();
    }

    fn skip_invisible(&mut self) {
        if self.next_if_plain().is_none() && !self.is_verbatim {
            self.position =
                self.text.len() - self.text[self.position..].trim_start_matches(is_invisible).len();
        }
    }

    pub fn starts_line(&self) -> bool {
        matches!(self.behind().find(|&c| c != ' '), None | Some('\n'))
    }

    /// The line, counted from one.
    pub fn line(&self) -> usize {
        let passed = &self.text[..self.position];
        1 + self.behind().filter(|&c| c == '\n').count() - passed.matches("\r\n").count()
    }

    /// What lies between the start of the line and here.
    pub fn line_so_far(&self) -> &'a str {
        self.text[..self.position].rsplit(|c| plain(c) == '\n').next().unwrap_or_default()
    }

    pub fn span_from(&self, start: usize) -> Span {
        let place = |position: usize| self.offset.saturating_add(u32::try_from(position).unwrap_or(u32::MAX));
        Span { start: place(start), end: place(self.position) }
    }

    /// A cursor at the start of a span of this text.
    pub fn at(&self, span: Span) -> Self {
        let position = span.start.saturating_sub(self.offset) as usize;
        Self { position: if self.text.is_char_boundary(position) { position } else { 0 }, ..*self }
    }

    /// A span of this text, as it was typed.
    pub fn source(&self, span: Span) -> &'a str {
        let index = |place: u32| place.saturating_sub(self.offset) as usize;
        self.text.get(index(span.start)..index(span.end)).unwrap_or_default()
    }
}
