//! What the text of a constant means: strings, characters, numbers and escaped names.

use super::characters::{Cursor, plain, push_unjoined};
use super::error::excerpt;
use super::spelling::{fold_name, swap_case};
use super::{DatumKind, ReadError, Span};
use crate::number::Number;

/// Converting digits takes more than linear time, and reading cannot be interrupted.
const MAX_DIGITS: usize = 100_000;

/// A number has at most this many characters that are not digits, as `-1.5e-3` does.
const MOST_MARKS: usize = 4;

/// The first name of each character is the one that is printed.
pub const CHARACTER_NAMES: [(&str, char); 13] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("null", '\0'),
    ("alarm", '\u{7}'),
    ("backspace", '\u{8}'),
    ("escape", '\u{1B}'),
    ("delete", '\u{7F}'),
    ("nul", '\0'),
    ("linefeed", '\n'),
    ("altmode", '\u{1B}'),
    ("rubout", '\u{7F}'),
];

/// A word with no escapes in it.
pub fn bare_word(word: &str) -> Result<DatumKind, String> {
    number(word, 10).unwrap_or_else(|| {
        let is_nil = word.eq_ignore_ascii_case("nil");
        Ok(if is_nil { DatumKind::List(Vec::new()) } else { DatumKind::Symbol(fold_name(word)) })
    })
}

/// Reads a word in R7RS, where no name is a constant.
pub fn scheme_word(word: &str) -> Result<DatumKind, String> {
    scheme_number(word).unwrap_or_else(|| Ok(DatumKind::Symbol(swap_case(word))))
}

pub fn scheme_number(word: &str) -> Option<Result<DatumKind, String>> {
    if word.len() > MAX_DIGITS {
        return number(word, 10);
    }
    let refusal = |_| format!("{} is spelled like a number, but there is no such number.", excerpt(word));
    Some(Number::read_r7rs(word, 10)?.map(DatumKind::Number).map_err(refusal))
}

/// `None` if the word is not spelled like a number.
fn number(word: &str, radix: u32) -> Option<Result<DatumKind, String>> {
    let digits = word.chars().filter(|c| c.is_digit(radix)).count();
    if digits > MAX_DIGITS && digits + MOST_MARKS >= word.len() {
        return Some(Err(format!("This number is too long to read: the limit is {MAX_DIGITS} digits.")));
    }
    let refusal = |_| format!("{} is not a number: nothing can be divided by zero.", excerpt(word));
    Some(Number::read(word, radix)?.map(DatumKind::Number).map_err(refusal))
}

/// The constant written `#word`, where `next` is the character after it.
pub fn sharp_word(word: &str, next: Option<char>) -> Result<DatumKind, String> {
    let lower = word.to_ascii_lowercase();
    let in_radix = |radix| {
        let refusal = || Err(format!("#{} is not a number in base {radix}.", excerpt(word)));
        number(&lower[1..], radix).unwrap_or_else(refusal)
    };
    match (lower.as_str(), lower.chars().next()) {
        ("t" | "true", _) => Ok(DatumKind::Boolean(true)),
        ("f" | "false", _) => Ok(DatumKind::Boolean(false)),
        ("lang", _) => {
            Err("#lang belongs to Racket. Delete this line, or put `%dialect scheme` before it.".into())
        }
        ("reader", _) => Err("Racket has #reader, which DrRacket writes for its teaching languages, and Lithp does not. \
                              Delete this line, and begin with #lang racket."
            .into()),
        (_, Some('b')) => in_radix(2),
        (_, Some('o')) => in_radix(8),
        (_, Some('x')) => in_radix(16),
        (_, Some('0'..='9')) if word.contains(['=', '#']) => Err(
            "Labels such as #0= show a cycle in print, but cannot be typed in. Make the cycle with RPLACD."
                .into(),
        ),
        (_, Some('<')) => {
            Err("#<...> is how a value with no written form is shown. It cannot be typed in.".into())
        }
        (_, None) if next == Some('\'') => {
            Err("#' belongs to Common Lisp. Leave it out or, where a symbol has two cells, write (FUNCTION name).".into())
        }
        (_, None) => Err("A # alone means nothing. A comment starts with a semicolon.".into()),
        _ => Err(format!(
            "#{} means nothing. A # starts #t, #f, a character such as #\\a, or a vector such as #(1 2).",
            excerpt(word)
        )),
    }
}

/// The character written `#\name`.
pub fn character(name: &str) -> Result<DatumKind, String> {
    let mut letters = name.chars();
    let found = match (letters.next(), letters.as_str()) {
        (only, "") => only,
        (Some('x' | 'X'), digits) => from_hexadecimal(digits),
        _ => CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, c)| c),
    };
    found.map(DatumKind::Character).ok_or_else(|| {
        format!(
            "#\\{} is not a character. Write one letter, as in #\\a, or a name, as in #\\space.",
            excerpt(name)
        )
    })
}

fn from_hexadecimal(digits: &str) -> Option<char> {
    u32::from_str_radix(digits, 16).ok().and_then(char::from_u32)
}

/// Reads a string from its opening quote. Between straight quotes every character stands for itself, but a string
/// that curly quotes show to have been typeset is repaired.
pub fn string(cursor: &mut Cursor) -> Result<String, ReadError> {
    let start = cursor.position();
    let is_typeset = cursor.advance_verbatim() != Some('"');
    let opener = cursor.span_from(start);
    let mut text = String::new();
    let mut curly_quote = None;
    loop {
        let here = cursor.position();
        match cursor.advance_verbatim() {
            None => return Err(unclosed_string(opener, curly_quote)),
            Some('"') => return Ok(text),
            Some(c) if plain(c) == '"' && is_typeset => return Ok(text),
            Some('\\') => text.extend(string_escape(cursor, here)?),
            Some('\u{A0}' | '\u{2007}' | '\u{202F}') if is_typeset => text.push(' '),
            Some('\u{AD}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}') if is_typeset => {}
            Some('‘' | '’') if is_typeset => text.push('\''),
            Some(c @ 'ﬀ'..='ﬆ') if is_typeset => push_unjoined(&mut text, c),
            Some(c) => {
                if plain(c) == '"' {
                    curly_quote = Some((c, cursor.span_from(here)));
                }
                text.push(c);
            }
        }
    }
}

/// Reads Racket's `#<<END`: the lines that follow, up to one that is just `END`.
pub fn here_string(cursor: &mut Cursor) -> Option<String> {
    let mut ahead = *cursor;
    let mut lines = std::iter::from_fn(|| {
        ahead.peek()?;
        let line: String = std::iter::from_fn(|| ahead.advance_verbatim().filter(|&c| c != '\n')).collect();
        Some((line.trim_end_matches('\r').to_owned(), ahead))
    });
    let (opener, mut text) = (lines.next()?.0, Vec::new());
    for (line, after) in lines {
        if opener.strip_prefix("#<<") == Some(&line) {
            *cursor = after;
            return Some(text.join("\n"));
        }
        text.push(line);
    }
    None
}

fn unclosed_string(opener: Span, curly_quote: Option<(char, Span)>) -> ReadError {
    match curly_quote {
        None => ReadError::incomplete("This string never ends. Close it with a double quote.", opener),
        Some((c, span)) => ReadError::incomplete(
            format!(
                "This curly quote {c} (U+{:04X}) cannot close a string that a straight one opened. Type \" instead.",
                c as u32
            ),
            span,
        ),
    }
}

/// What follows the backslash at `start`. A backslash that ends a line joins it to the next.
fn string_escape(cursor: &mut Cursor, start: usize) -> Result<Option<char>, ReadError> {
    Ok(match cursor.advance() {
        None => None,
        Some('n') => Some('\n'),
        Some('t') => Some('\t'),
        Some('r') => Some('\r'),
        Some('a') => Some('\u{7}'),
        Some('b') => Some('\u{8}'),
        Some('e') => Some('\u{1B}'),
        Some('u') if let Some(c) = from_hexadecimal(&String::from_iter(cursor.ahead().take(4))) => {
            (0..4).for_each(|_| _ = cursor.advance());
            Some(c)
        }
        Some(c @ ('"' | '\\' | '|' | '\'')) => Some(c),
        Some(' ') if cursor.ahead().find(|&c| c != ' ') == Some('\n') => {
            cursor.skip_while(|c| c == ' ');
            string_escape(cursor, start)?
        }
        Some('\n') => {
            if cursor.passed().ends_with('\r') {
                cursor.eat('\n');
            }
            cursor.skip_while(|c| c == ' ');
            None
        }
        Some('x') => Some(code_escape(cursor).ok_or_else(|| {
            let message = "After \\x come a character's code in hexadecimal and a semicolon, as in \\x3BB;.";
            ReadError::new(message, cursor.span_from(start))
        })?),
        Some(c) => {
            let message = format!("\\{c} means nothing in a string. For a backslash, write two: \\\\.");
            return Err(ReadError::new(message, cursor.span_from(start)));
        }
    })
}

/// The `3BB;` of `\x3BB;`.
fn code_escape(cursor: &mut Cursor) -> Option<char> {
    let digits: String = cursor.ahead().take_while(char::is_ascii_hexdigit).collect();
    cursor.skip_while(|c| c.is_ascii_hexdigit());
    from_hexadecimal(&digits).filter(|_| cursor.eat(';'))
}

/// Reads `\c` or `|letters|`, which keep their case and may be any characters at all.
pub fn escaped_letters(cursor: &mut Cursor) -> Result<String, ReadError> {
    let start = cursor.position();
    let mark = cursor.advance();
    let opener = cursor.span_from(start);
    if mark == Some('\\') {
        let nothing = || {
            ReadError::incomplete(
                "A backslash takes the next character as a letter, but none follows.",
                opener,
            )
        };
        return cursor.advance_verbatim().map(String::from).ok_or_else(nothing);
    }
    let mut letters = String::new();
    loop {
        let here = cursor.position();
        match cursor.advance_verbatim() {
            None => {
                return Err(ReadError::incomplete(
                    "This bar starts a name that never ends. Close it with another |.",
                    opener,
                ));
            }
            Some('|') => return Ok(letters),
            Some('\\') => letters.extend(string_escape(cursor, here)?),
            Some(c) => letters.push(c),
        }
    }
}
