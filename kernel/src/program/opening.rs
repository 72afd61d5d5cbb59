//! Tells a program in today's Scheme by how it opens. This comes before the reader, which needs a dialect.

use std::iter;

/// Whether the first thing after any comments is a `#lang` line, an `import` or a library.
pub fn is_scheme(code: &str) -> bool {
    let mut tokens = tokens(code);
    match first_outside_comments(&mut tokens) {
        Some("#lang") => true,
        Some("(") => matches!(first_outside_comments(&mut tokens), Some("import" | "define-library")),
        _ => false,
    }
}

/// Passes over each `#;` and the datum that it makes a comment of.
fn first_outside_comments<'t>(tokens: &mut impl Iterator<Item = &'t str>) -> Option<&'t str> {
    let (mut data_to_pass, mut depth) = (0_usize, 0_usize);
    tokens.find(|&token| {
        match token {
            "#;" => data_to_pass += usize::from(depth == 0),
            _ if data_to_pass == 0 => return true,
            "(" | "[" => depth += 1,
            _ if matches!(token.trim_start_matches(['\'', '`', ',', '@']), "" | "#" | "#u8") => {}
            _ => {
                depth = depth.saturating_sub(usize::from(matches!(token, ")" | "]")));
                data_to_pass -= usize::from(depth == 0);
            }
        }
        false
    })
}

/// Brackets, strings and words, without the other comments or directives such as `#!fold-case`.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    let pieces = iter::from_fn(move || {
        text = text.trim_start();
        let (piece, rest) = text.split_at(length_of_piece(text)?);
        text = rest;
        Some(piece)
    });
    pieces.filter(|piece| ![";", "#|", "#!"].iter().any(|mark| piece.starts_with(mark)))
}

/// `None` at the end of the text, or if a string or a comment is never closed.
fn length_of_piece(text: &str) -> Option<usize> {
    let word_from = |start: usize| {
        let ends_word = |c: char| c.is_whitespace() || "()[]\";".contains(c);
        Some(text[start..].find(ends_word).map_or(text.len(), |length| start + length))
    };
    match text.as_bytes() {
        [] => None,
        [b';', ..] | [b'#', b'!', b'/' | b' ', ..] => text.find(['\n', '\r']),
        [b'#', b'|', ..] => length_of_block_comment(text.as_bytes()),
        [b'#', b';', ..] => Some(2),
        [b'#', b'\\', b'!'..=b'~', ..] => word_from(3),
        [b'"', ..] => length_of_string(text.as_bytes()),
        [b'(' | b')' | b'[' | b']', ..] => Some(1),
        _ => word_from(0),
    }
}

fn length_of_block_comment(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        (at, depth) = match text.get(at..at + 2)? {
            b"#|" => (at + 2, depth + 1),
            b"|#" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

fn length_of_string(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sees_past_every_kind_of_comment() {
        for opening in
            ["#lang sicp", "(import (scheme base))", "( import(scheme base))", "(define-library (a))"]
        {
            for comments in [
                "",
                "\n ; é (\r;; \"\n",
                "#| a #| é |# ( |#",
                "#!/usr/bin/env lithp run\n#!fold-case ",
                r#"#;(f "\"é)" #\) #;x [y]) #; #; a '#(b) "#,
            ] {
                assert!(is_scheme(&format!("{comments}{opening}")), "{comments}{opening}");
            }
        }
    }

    #[test]
    fn takes_nothing_else_for_an_opening() {
        for code in [
            "",
            "(",
            "#language",
            "(important 1)",
            "'(import a)",
            "\"#lang sicp\"",
            "; (import a)",
            "#;(import a) 1",
            "#| (import a)",
            "#; \"\\",
            "#;) #\\é",
            "1 (import a)",
        ] {
            assert!(!is_scheme(code), "{code}");
        }
    }
}
