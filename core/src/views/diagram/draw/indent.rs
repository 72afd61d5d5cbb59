//! Breaks code into short lines. That is done by the indenter in `syntax`.

use crate::base::text::visible;
use crate::dialect::Keyword;
use crate::syntax::{Outline, Room};
use crate::views::diagram::model::Code;

/// Indents code, and cuts none of it. A line is wider than `columns` only where there is no place to break it.
pub fn lines_of(code: &Code, columns: i32) -> Vec<String> {
    let mut outline = Outline::default();
    write(code, &mut outline);
    let room = Room { is_tight: true, ..Keyword::page(columns.max(0) as usize) };
    outline.finish(Some(room)).split('\n').map(str::to_owned).collect()
}

fn write(code: &Code, outline: &mut Outline) {
    match code {
        Code::Word(word) => outline.atom(&word.chars().map(visible).collect::<String>()),
        Code::Variable(name) => outline.variable(&name.chars().map(visible).collect::<String>()),
        Code::Marked(mark, code) => {
            outline.prefix(mark);
            write(code, outline);
        }
        Code::List(parts) => {
            outline.open("(");
            parts.iter().for_each(|part| write(part, outline));
            outline.close(")");
        }
    }
}
