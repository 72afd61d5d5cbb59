//! The top level of Wise's notation: `name = expr`, closed by a semicolon, a full stop or nothing.

mod infix;
mod rewrite;

use super::error::excerpt;
use super::lexer::{Lexer, is_delimiter};
use super::parser::parse;
use super::{Datum, ReadError, Span};

pub fn read(lexer: &mut Lexer) -> Result<Option<Datum>, ReadError> {
    let Some(first) = parse(lexer)? else { return Ok(None) };
    if first.as_symbol().is_none() || !eat_equals(lexer) {
        eat_full_stop(lexer);
        return rewrite::top_level_form(first, lexer.cursor).map(Some);
    }
    let Some(value) = parse(lexer)? else {
        let message = format!("{} = needs an expression after it.", excerpt(lexer.cursor.source(first.span)));
        return Err(ReadError::incomplete(message, first.span));
    };
    eat_full_stop(lexer);
    eat_separator(lexer);
    let span = Span { start: first.span.start, end: value.span.end };
    let value = rewrite::defined_value(value, lexer.cursor)?;
    Ok(Some(Datum::list(vec![Datum::symbol("DEFINE", first.span), first, value], span)))
}

fn eat_equals(lexer: &mut Lexer) -> bool {
    let mut rest = *lexer;
    let found = rest.skip_blanks().is_ok() && rest.cursor.eat('=');
    if found {
        *lexer = rest;
    }
    found
}

fn eat_full_stop(lexer: &mut Lexer) {
    let mut rest = lexer.cursor;
    rest.skip_while(|c| c == ' ');
    if rest.eat('.') && rest.peek().is_none_or(is_delimiter) {
        lexer.cursor = rest;
    }
}

/// Passes a semicolon that has more program after it. Any other starts a comment, as usual.
fn eat_separator(lexer: &mut Lexer) {
    let mut rest = *lexer;
    let touches_definition = rest.cursor.peek() == Some(';');
    rest.cursor.skip_while(|c| c == ' ');
    if rest.cursor.eat(';') && is_plainly_program(rest, touches_definition) {
        *lexer = rest;
    }
}

/// Prose runs on, as in `; n = the count`. A form counts only after a semicolon that touches the
/// definition, since `x = <1 2>  ; (1 2)` is how people note a result.
fn is_plainly_program(mut rest: Lexer, forms_count: bool) -> bool {
    rest.cursor.skip_while(|c| c == ' ');
    match rest.cursor.peek() {
        Some('(' | '<') => forms_count && parse(&mut rest).is_ok() && ends_item(rest),
        Some(c) if c.is_alphabetic() => {
            let start = rest.cursor.position();
            let has_name = parse(&mut rest).is_ok();
            rest.cursor.skip_while(|c| c == ' ');
            if forms_count && has_name && matches!(rest.cursor.peek(), None | Some('\n')) {
                return is_used_before(rest, start);
            }
            // A definition with a mistake in it is still one, and should be reported.
            has_name && rest.cursor.eat('=') && (parse(&mut rest).is_err() || ends_item(rest))
        }
        _ => false,
    }
}

/// Whether the word just read, which began at `start`, stands earlier on its line too. One word after a
/// semicolon is a name if so, and a remark if not.
fn is_used_before(rest: Lexer, start: usize) -> bool {
    let (before, word) = rest.cursor.passed().split_at(start);
    let line = before.rsplit(['\r', '\n']).next().unwrap_or(before);
    line.split(|c| is_delimiter(c) || "<>=".contains(c)).any(|earlier| earlier == word.trim_end())
}

fn ends_item(rest: Lexer) -> bool {
    matches!(rest.cursor.ahead().find(|&c| c != ' '), None | Some('\n' | ';' | '.' | '(' | '<'))
}
