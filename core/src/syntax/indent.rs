//! Line breaks where a Lisp programmer would put them.

use unicode_width::UnicodeWidthStr;

use super::outline::Part;

/// A list with more elements than this is data, and fills its lines as prose does.
const LONGEST_CALL: usize = 12;

/// How a list that is too long for its line is broken.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// So many operands stay beside the keyword, and the body is indented by two.
    Body(usize),
    /// The operands line up under the first.
    Call,
    /// The elements line up under the first.
    Column,
    /// Each line takes as many elements as fit.
    Fill,
}

struct BrokenList {
    style: Style,
    /// The index of the first part after the list.
    end: usize,
    /// The column just inside the opening bracket.
    margin: usize,
    /// The column of the second element.
    operand_margin: usize,
    written: usize,
    last_was_broken: bool,
}

struct Page<'a> {
    flat: &'a str,
    parts: &'a [Part],
    width: usize,
    text: String,
    /// How much of `flat` has been used.
    copied: usize,
    column: usize,
}

pub fn indent(flat: &str, parts: &[Part], width: usize) -> String {
    let mut page = Page { flat, parts, width, text: String::new(), copied: 0, column: 0 };
    let mut lists: Vec<BrokenList> = Vec::new();
    let mut index = 0;
    while let Some(part) = parts.get(index) {
        while lists.pop_if(|list| list.end <= index).is_some() {}
        if let Some(list) = lists.last_mut() {
            page.move_to_element(list, index);
        }
        // Far to the right, breaking gains nothing, and deep nesting would cost quadratic space.
        let is_broken =
            part.next > index + 1 && !page.fits(index, page.column) && page.column < width * 3 / 4;
        if let Some(list) = lists.last_mut() {
            list.last_was_broken = is_broken;
        }
        if is_broken {
            page.copy_to(parts[index + 1].text.start);
            let (style, margin) = (page.style(index), page.column);
            lists.push(BrokenList {
                style,
                end: part.next,
                margin,
                operand_margin: margin,
                written: 0,
                last_was_broken: false,
            });
        }
        index = if is_broken { index + 1 } else { part.next };
    }
    page.copy_to(flat.len());
    page.text
}

impl Page<'_> {
    fn copy_to(&mut self, end: usize) {
        let piece = &self.flat[self.copied..end];
        self.text.push_str(piece);
        self.column += piece.width();
        self.copied = end;
    }

    /// Whether a part, and the brackets that close right after it, fit on the line from `column`.
    fn fits(&self, index: usize, column: usize) -> bool {
        let part = &self.parts[index];
        let end = self.parts.get(part.next).map_or(self.flat.len(), |next| next.text.start - 1);
        let text = &self.flat[part.text.start..end];
        text.len() <= self.width.saturating_mul(4) && column + text.width() <= self.width
    }

    fn move_to_element(&mut self, list: &mut BrokenList, index: usize) {
        list.written += 1;
        if list.written == 1 {
            return;
        }
        let start = self.parts[index].text.start;
        self.copy_to(start - 1);
        let operand = list.written - 1;
        let fits_beside = !list.last_was_broken && self.fits(index, self.column + 1);
        let new_line = match list.style {
            Style::Body(heading) if operand > heading => Some(list.margin + 1),
            Style::Body(_) | Style::Call if operand == 1 => None,
            Style::Body(_) if self.is_atom(index - 1) && operand == 2 => None,
            Style::Body(_) | Style::Call => Some(list.operand_margin),
            Style::Fill if fits_beside => None,
            Style::Fill | Style::Column => Some(list.margin),
        };
        match new_line {
            None => self.copy_to(start),
            Some(margin) => {
                self.text.push('\n');
                self.text.extend(std::iter::repeat_n(' ', margin));
                (self.copied, self.column) = (start, margin);
            }
        }
        if operand == 1 {
            list.operand_margin = self.column;
        }
    }

    fn is_atom(&self, index: usize) -> bool {
        self.parts[index].next == index + 1
    }

    fn style(&self, list: usize) -> Style {
        let within = |index: &usize| *index < self.parts[list].next;
        let elements = || {
            std::iter::successors(Some(list + 1), move |&index| Some(self.parts[index].next).filter(within))
        };
        let text = |index: usize| &self.flat[self.parts[index].text.clone()];
        let head = text(list + 1);
        let is_name = |index: usize| {
            self.is_atom(index)
                && !text(index).starts_with(|c: char| c.is_ascii_digit() || "\"#(".contains(c))
        };
        if !is_name(list + 1) {
            let is_data = elements().all(|index| self.is_atom(index)) || elements().count() > LONGEST_CALL;
            return if is_data { Style::Fill } else { Style::Column };
        }
        match head.to_ascii_uppercase().as_str() {
            "LET" if elements().nth(1).is_some_and(is_name) => Style::Body(2),
            "DO" => Style::Body(2),
            "BEGIN" | "PROGN" | "BLOCK" => Style::Body(0),
            "DEFINE" | "DEFMACRO" | "LAMBDA" | "FLAMBDA" | "LET" | "LET*" | "LETREC" | "LABELS"
            | "MACROLET" | "WHEN" | "UNLESS" | "CASE" | "CATCH" | "SETQ" | "SET!" => Style::Body(1),
            "COND" | "IF" => Style::Call,
            _ if elements().all(|index| self.is_atom(index)) || elements().count() > LONGEST_CALL => {
                Style::Fill
            }
            _ if self.column + head.width() > self.width / 2 => Style::Column,
            _ => Style::Call,
        }
    }
}
