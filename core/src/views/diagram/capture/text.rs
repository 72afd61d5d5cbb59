//! Program text out of the heap, cut to what a drawing could show.

use crate::dialect::{Features, Keyword};
use crate::heap::{Symbol, Value};
use crate::machine::Machine;
use crate::syntax::{LetterCase, Span, spell};
use crate::views::diagram::model::Code;

pub const LONGEST_WORD: i32 = 60;
const MOST_WORDS: usize = 120;
const DEEPEST: usize = 12;

/// Where a value is awaited.
const HOLE: &str = "□";

pub fn brief(machine: &Machine, value: Value) -> String {
    crate::print::brief(&machine.heap, &machine.code, value, &machine.dialect)
}

pub fn code(machine: &Machine, form: Value) -> Code {
    Writer::plain(machine).form(form, DEEPEST, false)
}

/// Gives the value of the operand at a place, if it has one already. It is also told the place of the form
/// around the operand, unless that is the outermost.
type Known<'k> = &'k dyn Fn(Span, Option<Span>) -> Option<Value>;

/// A form, with a hole in place of the part that was written at `hole`.
pub fn with_hole(machine: &Machine, form: Value, hole: Span, known: Known) -> Code {
    Writer { hole, known, ..Writer::plain(machine) }.form(form, DEEPEST, false)
}

/// The steps of a body from some step on, as one sequence.
pub fn steps_with_hole(machine: &Machine, steps: Value, hole: Span, known: Known) -> Code {
    let keyword = if machine.dialect.has(Features::MODERN_FORMS) { "BEGIN" } else { "PROGN" };
    let mut items = Writer { hole, known, ..Writer::plain(machine) }.items(steps, DEEPEST, false);
    items.insert(0, Code::Word(spell(keyword, machine.dialect.case)));
    Code::List(items)
}

/// The parameters and the body of a procedure, from the list of both.
pub fn procedure(machine: &Machine, text: Value) -> (Vec<Code>, Vec<Code>) {
    let (parameters, body) = machine.heap.split(text).unwrap_or((Value::NIL, Value::NIL));
    let list = |list| Writer::plain(machine).items(list, DEEPEST, false);
    (list(parameters), list(body))
}

struct Writer<'m> {
    machine: &'m Machine,
    hole: Span,
    known: Known<'m>,
    within: Option<Span>,
    words_left: usize,
}

impl<'m> Writer<'m> {
    fn plain(machine: &'m Machine) -> Self {
        Writer { machine, hole: Span::NOWHERE, known: &|_, _| None, within: None, words_left: MOST_WORDS }
    }

    /// An element of a form. One that has been evaluated to plain data is written as that data.
    fn element(&mut self, element: Value, span: Span, depth: usize, is_quoted: bool) -> Code {
        let is_data =
            |value: &Value| !value.is_thunk() && !value.is_closure() && value.as_primitive().is_none();
        let value = element.is_pair().then(|| (self.known)(span, self.within)).flatten().filter(is_data);
        if let Some(value) = value {
            let text = brief(self.machine, value);
            let is_name = value.as_symbol().is_some() && value != Value::T && !value.is_nil();
            return Code::Word(if is_name || text.starts_with('(') { format!("'{text}") } else { text });
        }
        let outer = self.within.replace(span);
        let code = self.form(element, depth, is_quoted);
        self.within = outer;
        code
    }

    fn form(&mut self, form: Value, depth: usize, is_quoted: bool) -> Code {
        let heap = &self.machine.heap;
        let Some((head, rest)) = heap.split(form) else { return Code::Word(brief(self.machine, form)) };
        let Some(depth) = depth.checked_sub(1) else { return Code::Word("(…)".into()) };
        let mark = match head.as_symbol() {
            Some(Symbol::QUOTE) => "'",
            Some(Symbol::QUASIQUOTE) => "`",
            Some(Symbol::UNQUOTE) => ",",
            Some(Symbol::UNQUOTE_SPLICING) => ",@",
            _ => "",
        };
        match heap.split(rest) {
            Some((Value::NIL, Value::NIL)) if !mark.is_empty() => Code::Word(format!("{mark}()")),
            Some((quoted, Value::NIL)) if !mark.is_empty() => {
                Code::Marked(mark, Box::new(self.form(quoted, depth, !mark.starts_with(','))))
            }
            _ => Code::List(self.items(form, depth, is_quoted)),
        }
    }

    fn items(&mut self, mut list: Value, depth: usize, is_quoted: bool) -> Vec<Code> {
        let (heap, word) = (&self.machine.heap, |text: &str| Code::Word(text.into()));
        let head = heap.split(list).and_then(|(head, _)| head.as_symbol());
        let binds =
            head.and_then(|head| Keyword::named(heap.symbols.name(head))).is_some_and(Keyword::takes_list);
        let mut items = Vec::new();
        while let Some((item, rest)) = heap.split(list) {
            let Some(words_left) = self.words_left.checked_sub(1) else {
                items.push(word("…"));
                return items;
            };
            self.words_left = words_left;
            let origin = heap.origin(list);
            let is_modern = self.machine.dialect.case != LetterCase::Upper && !is_quoted;
            items.push(match item {
                _ if origin.span == self.hole && !self.hole.is_nowhere() => word(HOLE),
                Value::T if origin.is_literal && is_modern => word("#t"),
                Value::NIL if origin.is_literal && is_modern => word("#f"),
                Value::NIL if binds && items.len() <= 2 => word("()"),
                Value::NIL if is_modern && origin.span.end - origin.span.start == 3 => word("nil"),
                _ => self.element(item, origin.span, depth, is_quoted),
            });
            list = rest;
        }
        if !list.is_nil() {
            items.extend([word("."), self.form(list, depth, is_quoted)]);
        }
        items
    }
}
