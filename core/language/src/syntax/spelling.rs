//! How atoms are written, so that the reader would make the same ones again.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::Notation;
use super::characters::{is_invisible, ligature, objection, plain};
use super::lexer::{is_delimiter, is_femto_delimiter};
use super::literals::CHARACTER_NAMES;
use crate::number::Number;

/// The case in which a dialect prints names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LetterCase {
    Upper,
    Lower,
    /// As they were typed. See [`swap_case`].
    Kept,
}

/// The name that typed letters stand for: accents composed, and in upper case. A letter that would not
/// come back from upper case, such as `ß`, stays as it is.
pub fn fold_name(letters: &str) -> String {
    if letters.is_ascii() { letters.to_ascii_uppercase() } else { letters.nfc().map(to_upper).collect() }
}

/// Names are stored in upper case. Where case is kept, a name all in one case is stored in the other, and a mixed
/// one as it is. So `car` is one name in every dialect, and no two names meet. This goes both ways.
pub fn swap_case(name: &str) -> String {
    if name.is_ascii() {
        let has = |case: fn(&u8) -> bool| name.as_bytes().iter().any(case);
        return match (has(u8::is_ascii_uppercase), has(u8::is_ascii_lowercase)) {
            (true, true) => name.to_owned(),
            (true, false) => name.to_ascii_lowercase(),
            (false, _) => name.to_ascii_uppercase(),
        };
    }
    match (name.chars().any(|c| to_lower(c) != c), name.chars().any(|c| to_upper(c) != c)) {
        (true, false) => name.chars().map(to_lower).collect(),
        (false, true) => name.chars().map(to_upper).collect(),
        _ => name.to_owned(),
    }
}

/// How letters that are typed without bars are tidied, in a notation that keeps case.
pub fn typed_name(notation: Notation) -> fn(&str) -> String {
    match notation {
        Notation::FoldedScheme => |letters| letters.nfc().map(to_lower).collect(),
        _ => |letters| if letters.is_ascii() { letters.to_owned() } else { letters.nfc().collect() },
    }
}

fn to_upper(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_uppercase();
    }
    only(c.to_uppercase()).filter(|upper| only(upper.to_lowercase()) == Some(c)).unwrap_or(c)
}

fn to_lower(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    only(c.to_lowercase()).filter(|&lower| to_upper(lower) == c).unwrap_or(c)
}

fn only(mut letters: impl Iterator<Item = char>) -> Option<char> {
    letters.next().filter(|_| letters.next().is_none())
}

/// A symbol as `PRINT` shows it. A name that could only be typed with bars keeps its case.
pub fn spell(name: &str, case: LetterCase) -> String {
    if case == LetterCase::Kept {
        swap_case(name)
    } else {
        without_bars(name, case).unwrap_or_else(|| name.to_owned())
    }
}

/// A symbol as it must be typed.
pub fn spell_readably(name: &str, case: LetterCase) -> String {
    match case {
        LetterCase::Kept => without_bars(name, case).unwrap_or_else(|| between('|', &swap_case(name))),
        _ => without_bars(name, case).filter(|_| name != "NIL").unwrap_or_else(|| between('|', name)),
    }
}

fn without_bars(name: &str, case: LetterCase) -> Option<String> {
    let is_letter = |c: char| {
        let is_typography = plain(c) != c || is_invisible(c) || ligature(c).is_some();
        !is_typography && !is_delimiter(c) && c != '|' && c != '\\' && objection(c).is_none()
    };
    let text = match case {
        LetterCase::Upper => name.to_owned(),
        LetterCase::Kept => swap_case(name),
        LetterCase::Lower if name.is_ascii() => name.to_ascii_lowercase(),
        LetterCase::Lower => name.chars().map(to_lower).collect(),
    };
    let reads_back = !matches!(name, "" | ".")
        && (!name.starts_with('#')
            || case == LetterCase::Kept
                && (name.starts_with("#:") || matches!(name, "#!OPTIONAL" | "#!REST" | "#!DEFAULT")))
        && text.chars().all(is_letter)
        && match case {
            LetterCase::Kept => text.nfc().eq(text.chars()) && !Number::may_start(&text),
            _ => fold_name(&text) == name && Number::read(&text, 10).is_none(),
        };
    reads_back.then_some(text)
}

/// Femto has no bars and ignores case. To be read back, its few marks need a backslash.
pub fn spell_for_femto(name: &str, readable: bool) -> String {
    let needs_backslash = |c| readable && (name == "." || c == '\\' || is_femto_delimiter(plain(c)));
    name.chars().flat_map(|c| needs_backslash(c).then_some('\\').into_iter().chain([to_lower(c)])).collect()
}

pub fn spell_string(text: &str) -> String {
    between('"', text)
}

pub fn spell_bytes(bytes: &[u8]) -> String {
    format!("#u8({})", bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(" "))
}

pub fn spell_character(c: char) -> String {
    match CHARACTER_NAMES.iter().find(|&&(_, named)| named == c) {
        Some((name, _)) => format!("#\\{name}"),
        None if needs_code(c) => format!("#\\x{:X}", c as u32),
        None => format!("#\\{c}"),
    }
}

/// Whether `c` cannot be seen, or would be tidied away by the reader.
fn needs_code(c: char) -> bool {
    c.is_control() || (c.is_whitespace() && c != ' ') || is_invisible(c) || ('ﬀ'..='ﬆ').contains(&c)
}

fn between(quote: char, text: &str) -> String {
    let mut spelled = String::from(quote);
    for c in text.chars() {
        match c {
            '\n' => spelled.push_str("\\n"),
            '\t' => spelled.push_str("\\t"),
            '\r' => spelled.push_str("\\r"),
            _ if c == quote || c == '\\' => spelled.extend(['\\', c]),
            // Emoji and several scripts are written with these joiners.
            '\u{200C}' | '\u{200D}' | '\u{3000}' => spelled.push(c),
            _ if needs_code(c) => drop(write!(spelled, "\\x{:X};", c as u32)),
            _ => spelled.push(c),
        }
    }
    spelled.push(quote);
    spelled
}
