//! Fits code into a few short lines, indented as a Lisp programmer would.

use crate::base::text::{CHAR_WIDTH, clip, text_width};
use crate::views::diagram::model::Code;

/// Forms whose first operand stays beside the keyword, with the rest indented a little beneath.
const WITH_BODY: [&str; 12] = [
    "LAMBDA", "FLAMBDA", "DEFINE", "LET", "LET*", "LETREC", "LABELS", "CATCH", "WHEN", "UNLESS", "CASE", "DO",
];

/// At most `most` lines of at most `columns` characters. An ellipsis marks every cut.
pub fn indent(forms: &[Code], columns: i32, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = forms.iter().flat_map(|form| lines_of(form, columns)).collect();
    if lines.len() > most {
        lines.truncate(most);
        if let Some(last) = lines.last_mut() {
            last.push_str(" …");
        }
    }
    lines.iter().map(|line| clip(line, columns)).collect()
}

fn columns_of(text: &str) -> i32 {
    (text_width(text) + CHAR_WIDTH - 1) / CHAR_WIDTH
}

/// All of the code. A line is wider than `room` only where there is no place to break it.
pub fn lines_of(code: &Code, room: i32) -> Vec<String> {
    let flat = code.to_string();
    let parts = match code {
        Code::List(parts) if columns_of(&flat) > room && !parts.is_empty() => parts,
        Code::Marked(mark, code) => {
            let blank = " ".repeat(mark.len());
            let starts = std::iter::once(*mark).chain(std::iter::repeat(blank.as_str()));
            let lines = lines_of(code, room - mark.len() as i32);
            return starts.zip(lines).map(|(start, line)| format!("{start}{line}")).collect();
        }
        _ => return vec![flat],
    };
    let (opening, operands, margin) = match parts.as_slice() {
        [Code::Word(head), operands @ ..] if !operands.is_empty() => {
            let beside = columns_of(head) + 2;
            let has_body = WITH_BODY.iter().any(|keyword| keyword.eq_ignore_ascii_case(head));
            let all_fit = operands.iter().all(|operand| beside + columns_of(&operand.to_string()) < room);
            if has_body {
                (format!("({head} "), operands, 2)
            } else if all_fit || beside <= (room / 4).max(6) {
                (format!("({head} "), operands, beside)
            } else {
                ("(".to_owned(), parts.as_slice(), 2)
            }
        }
        _ => ("(".to_owned(), parts.as_slice(), 1),
    };
    let mut lines: Vec<String> = Vec::new();
    let mut after_word = false;
    for (index, operand) in operands.iter().enumerate() {
        let closing = i32::from(index + 1 == operands.len());
        if let (Code::Word(word), true, Some(last)) = (operand, after_word, lines.last_mut())
            && columns_of(last) + columns_of(word) + closing < room
        {
            *last = format!("{last} {word}");
            continue;
        }
        after_word = matches!(operand, Code::Word(_)) && !opening.eq_ignore_ascii_case("(IF ");
        let start = if index == 0 { columns_of(&opening) } else { margin };
        for line in lines_of(operand, room - start - closing) {
            let prefix = if lines.is_empty() { opening.clone() } else { " ".repeat(start as usize) };
            lines.push(prefix + &line);
        }
    }
    if let Some(last) = lines.last_mut() {
        last.push(')');
    }
    lines
}
