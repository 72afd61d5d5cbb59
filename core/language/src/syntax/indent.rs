//! Line breaks where a Lisp programmer would put them.

use unicode_width::UnicodeWidthStr;

use super::outline::Part;
use crate::base::text::{CHAR_WIDTH, text_width};

/// A list with more elements than this is data, and fills its lines as prose does.
const LONGEST_CALL: usize = 12;

/// The shape of a form, as far as breaking it into lines goes. The table of keywords gives each one its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Call,
    /// Clauses, one under another.
    Clauses,
    /// A test and its arms, one under another even if they are short.
    Branches,
    /// A body and nothing else.
    Steps,
    /// A name, then its new value.
    Assignment,
    /// One operand, then a body.
    Body,
    /// A list of names or of bindings, then a body.
    Binder,
    /// As [`Layout::Body`], but a procedure's body is never beside its heading.
    Definition,
    /// As [`Layout::Binder`], but the bindings are one under another even if they are short.
    Sequence,
    /// An optional name, a list of bindings, then a body.
    NamedBinder,
    /// A list of bindings, one more operand, then a body.
    Loop,
}

/// Where the text is to go.
#[derive(Clone, Copy)]
pub struct Room {
    pub columns: usize,
    /// Whether the text goes in a box of a drawing, and so must take few lines. Otherwise it goes on a page.
    pub is_tight: bool,
    /// The layout of a list that starts with a word.
    pub layout_of: fn(&str) -> Layout,
}

/// How a list that is too long for its line is broken.
#[derive(Clone, Copy, PartialEq)]
enum Breaking {
    /// This many operands stay beside the keyword, and the body is indented by two.
    Body(usize),
    /// This many operands stay beside the operator, and the procedure that follows them is indented by two.
    Continued(usize),
    /// The operands line up under the first.
    Call,
    /// The elements line up under the first.
    Column,
    /// Each line takes as many elements as fit.
    Fill,
}

struct BrokenList {
    style: Breaking,
    /// The index of the first part after the list.
    end: usize,
    /// The column just inside the opening bracket.
    margin: usize,
    /// The column of the second element.
    operand_margin: usize,
    written: usize,
    last_was_broken: bool,
    /// The column that its closing bracket must not pass.
    edge: usize,
    /// A word may share the line of a word before it, whatever the style.
    packs_words: bool,
    last_was_word: bool,
}

struct Indenter<'a> {
    flat: &'a str,
    parts: &'a [Part],
    room: Room,
    text: String,
    /// How much of `flat` has been used.
    copied: usize,
    column: usize,
}

pub fn indent(flat: &str, parts: &[Part], room: Room) -> String {
    let mut indenter = Indenter { flat, parts, room, text: String::new(), copied: 0, column: 0 };
    let mut lists: Vec<BrokenList> = Vec::new();
    let mut index = 0;
    while let Some(part) = parts.get(index) {
        while lists.pop_if(|list| list.end <= index).is_some() {}
        if let Some(list) = lists.last_mut() {
            indenter.move_to_element(list, index);
        }
        let edge = lists.last().map_or(room.columns, |list| list.edge_for(part));
        // Far to the right, breaking gains nothing, and deep nesting would cost quadratic space.
        let may_break = room.is_tight || indenter.column < room.columns * 3 / 4;
        let is_broken = part.next > index + 1
            && may_break
            && (!indenter.fits(index, indenter.column, edge) || indenter.is_always_broken(index));
        if let Some(list) = lists.last_mut() {
            list.last_was_broken = is_broken;
        }
        if is_broken {
            indenter.copy_to(parts[index + 1].text.start);
            let style = if room.is_tight { indenter.tight_style(index, edge) } else { indenter.style(index) };
            let (margin, is_choice) = (indenter.column, indenter.layout(index) == Layout::Branches);
            lists.push(BrokenList {
                style,
                end: part.next,
                margin,
                operand_margin: margin,
                written: 0,
                last_was_broken: false,
                edge,
                packs_words: room.is_tight && !is_choice,
                last_was_word: false,
            });
        }
        index = if is_broken { index + 1 } else { part.next };
    }
    indenter.copy_to(flat.len());
    indenter.text
}

impl BrokenList {
    fn edge_for(&self, element: &Part) -> usize {
        self.edge.saturating_sub(usize::from(element.next == self.end))
    }
}

impl Indenter<'_> {
    fn width(&self, text: &str) -> usize {
        if self.room.is_tight {
            (text_width(text) as usize).div_ceil(CHAR_WIDTH as usize)
        } else {
            text.width()
        }
    }

    fn text_of(&self, index: usize) -> &str {
        &self.flat[self.parts[index].text.clone()]
    }

    fn copy_to(&mut self, end: usize) {
        let piece = &self.flat[self.copied..end];
        self.text.push_str(piece);
        self.column += self.width(piece);
        self.copied = end;
    }

    /// Whether a part, and the brackets that close right after it, fit on the line from `column`.
    fn fits(&self, index: usize, column: usize, edge: usize) -> bool {
        if self.room.is_tight {
            return column + self.width(self.text_of(index)) <= edge;
        }
        let part = &self.parts[index];
        let end = self.parts.get(part.next).map_or(self.flat.len(), |next| next.text.start - 1);
        let text = &self.flat[part.text.start..end];
        text.len() <= self.room.columns.saturating_mul(4) && column + text.width() <= self.room.columns
    }

    fn move_to_element(&mut self, list: &mut BrokenList, index: usize) {
        let part = &self.parts[index];
        let follows_word = std::mem::replace(&mut list.last_was_word, part.is_word);
        list.written += 1;
        if list.written == 1 {
            return;
        }
        let start = part.text.start;
        self.copy_to(start - 1);
        let operand = list.written - 1;
        let fits_beside = !list.last_was_broken && self.fits(index, self.column + 1, list.edge_for(part));
        let new_line = match list.style {
            _ if list.packs_words && follows_word && part.is_word && fits_beside => None,
            Breaking::Body(heading) | Breaking::Continued(heading) if operand > heading => {
                Some(list.margin + 1)
            }
            Breaking::Continued(_) if fits_beside || operand == 1 => None,
            Breaking::Body(_) | Breaking::Call if operand == 1 => None,
            Breaking::Body(_) if self.is_atom(index - 1) && operand == 2 => None,
            Breaking::Body(_) | Breaking::Continued(_) | Breaking::Call => Some(list.operand_margin),
            Breaking::Fill if fits_beside => None,
            Breaking::Fill | Breaking::Column => Some(list.margin),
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

    fn elements(&self, list: usize) -> impl Iterator<Item = usize> {
        let within = move |index: &usize| *index < self.parts[list].next;
        std::iter::successors(Some(list + 1), move |&index| Some(self.parts[index].next).filter(within))
    }

    fn layout(&self, list: usize) -> Layout {
        let may_be_keyword = self.is_atom(list + 1) && !self.parts[list + 1].is_variable;
        if may_be_keyword { (self.room.layout_of)(self.text_of(list + 1)) } else { Layout::Call }
    }

    fn is_always_broken(&self, list: usize) -> bool {
        // A list of bindings is the part after its keyword.
        let is_sequence =
            |list: usize| self.parts[list].next > list + 2 && self.layout(list) == Layout::Sequence;
        match self.layout(list) {
            Layout::Definition => self.elements(list).nth(1).is_some_and(|heading| !self.is_atom(heading)),
            _ => is_sequence(list) || list.checked_sub(2).is_some_and(is_sequence),
        }
    }

    fn style(&self, list: usize) -> Breaking {
        let is_name = |index: usize| {
            self.is_atom(index)
                && !self.text_of(index).starts_with(|c: char| c.is_ascii_digit() || "\"#(".contains(c))
        };
        let is_data = || {
            self.elements(list).all(|index| self.is_atom(index)) || self.elements(list).count() > LONGEST_CALL
        };
        match self.layout(list) {
            Layout::NamedBinder if self.elements(list).nth(1).is_some_and(is_name) => Breaking::Body(2),
            Layout::Loop => Breaking::Body(2),
            Layout::Steps => Breaking::Body(0),
            Layout::Assignment | Layout::Body | Layout::Binder | Layout::NamedBinder => Breaking::Body(1),
            Layout::Definition | Layout::Sequence => Breaking::Body(1),
            Layout::Clauses | Layout::Branches => Breaking::Call,
            Layout::Call if is_data() => Breaking::Fill,
            Layout::Call
                if is_name(list + 1)
                    && let Some(operands) = self.operands_before_continuation(list) =>
            {
                Breaking::Continued(operands)
            }
            Layout::Call if !is_name(list + 1) => Breaking::Column,
            Layout::Call if self.column + self.text_of(list + 1).width() > self.room.columns / 2 => {
                Breaking::Column
            }
            Layout::Call => Breaking::Call,
        }
    }

    /// How many operands a call has before a last one that is a LAMBDA expression, if it has several.
    fn operands_before_continuation(&self, list: usize) -> Option<usize> {
        let (place, last) = self.elements(list).enumerate().last()?;
        let is_lambda = !self.is_atom(last) && self.text_of(last + 1).eq_ignore_ascii_case("lambda");
        (is_lambda && place > 2).then(|| place - 1)
    }

    /// Operands go under a long operator, and not beside it, unless each then fits on one line.
    fn tight_style(&self, list: usize, edge: usize) -> Breaking {
        if !self.parts[list + 1].is_word {
            return Breaking::Column;
        }
        let (room, beside) = ((edge + 1).saturating_sub(self.column), self.width(self.text_of(list + 1)) + 2);
        let fits = |operand| beside + self.width(self.text_of(operand)) < room;
        match self.layout(list) {
            Layout::Body | Layout::Binder | Layout::NamedBinder | Layout::Loop => Breaking::Body(1),
            _ if beside <= (room / 4).max(6) || self.elements(list).skip(1).all(fits) => Breaking::Call,
            _ => Breaking::Body(0),
        }
    }
}
