//! Fits code into a few short lines. The breaking is done by the indenter in `syntax`.

use crate::base::text::{clip, visible};
use crate::dialect::Keyword;
use crate::syntax::{Outline, Room};
use crate::views::diagram::model::Code;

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

/// All of the code. A line is wider than `columns` only where there is no place to break it.
pub fn lines_of(code: &Code, columns: i32) -> Vec<String> {
    let mut outline = Outline::default();
    write(code, &mut outline);
    let room = Room { is_tight: true, ..Keyword::page(columns.max(0) as usize) };
    outline.finish(Some(room)).split('\n').map(str::to_owned).collect()
}

fn write(code: &Code, outline: &mut Outline) {
    match code {
        Code::Word(word) => outline.atom(&word.chars().map(visible).collect::<String>()),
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
