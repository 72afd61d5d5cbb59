//! The error for a list that is never closed.
//!
//! The bracket left open is seldom the one that lost its partner, since each later `)` closes the
//! wrong list. Indentation shows what the writer meant.

use super::characters::Cursor;
use super::error::excerpt;
use super::lexer::Lexer;
use super::parser::OpenList;
use super::{Datum, Notation, ReadError, Span};

/// `lists` are those still open at the end of the text, outermost first.
pub fn explain(lists: &[&OpenList], lexer: &Lexer) -> Option<ReadError> {
    let innermost = lists.last()?;
    let (opener, closer) = (innermost.bracket.opener(), innermost.bracket.closer());
    let mut message = match lists.len() {
        1 => format!("This {opener} is never closed: a {closer} is missing."),
        open => format!("This {opener} is never closed: {open} closing brackets are missing."),
    };
    if let Some((list, stray)) = first_outdented(lists, lexer) {
        let cursor = lexer.cursor.at(list);
        let start: String = cursor.ahead().take_while(|&c| c != '\n' && c != ';').take(100).collect();
        message += &format!(
            " Going by the indentation, `{}` on line {} should be closed before line {}.",
            excerpt(start.trim_end()),
            cursor.line(),
            lexer.cursor.at(stray).line(),
        );
    }
    Some(ReadError::incomplete(message, innermost.opener))
}

/// The first element that starts a line too far left for the list it is in, after that list.
fn first_outdented(open: &[&OpenList], lexer: &Lexer) -> Option<(Span, Span)> {
    let next_openers = open.iter().skip(1).map(|list| Some(list.opener)).chain([None]);
    let mut lists: Vec<(Span, &[Datum], Option<Span>)> =
        open.iter().zip(next_openers).map(|(list, next)| (list.opener, &list.items[..], next)).collect();
    let mut first: Option<(Span, Span)> = None;
    while let Some((list, items, unfinished)) = lists.pop() {
        lists.extend(items.iter().map(|item| (item.span, item.elements(), None)));
        let mut margin = None;
        let stray = items.iter().map(|item| item.span).chain(unfinished).find(|&item| {
            let cursor = lexer.cursor.at(item);
            item.start > list.start
                && cursor.starts_line()
                && width(cursor.line_so_far())
                    <= *margin.get_or_insert_with(|| left_margin(lexer.cursor.at(list), lexer.notation))
        });
        if let Some(stray) = stray
            && first.is_none_or(|(_, earliest)| stray.start < earliest.start)
        {
            first = Some((list, stray));
        }
    }
    first
}

/// The column that a list's elements stay to the right of. Wise hangs them from the start of the line.
fn left_margin(opener: Cursor, notation: Notation) -> usize {
    let before = opener.line_so_far();
    match notation {
        Notation::Wise => width(before.strip_suffix(before.trim_start()).unwrap_or(before)),
        _ => width(before),
    }
}

fn width(text: &str) -> usize {
    text.chars().fold(0, |column, c| if c == '\t' { column + 8 - column % 8 } else { column + 1 })
}
