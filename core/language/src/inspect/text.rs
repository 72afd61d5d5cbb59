//! Program text out of the heap, cut to what a view could show.

use super::left::{Left, Progress};
use crate::dialect::Features;
use crate::heap::{Heap, Kind, Symbol, Value};
use crate::library::Extent;
use crate::machine::Machine;
use crate::print::{HOLE, Names, Phrase};
use crate::syntax::{LetterCase, Span, spell};

pub const LONGEST_WORD: i32 = 60;
const MOST_WORDS: usize = 500;
const DEEPEST: usize = 24;

pub fn brief(machine: &Machine, value: Value) -> String {
    crate::print::brief(&machine.heap, &machine.code, value, &machine.dialect)
}

pub fn code(machine: &Machine, form: Value) -> Phrase {
    left(machine, Left::Form(form), &Progress::default())
}

pub fn hole() -> Phrase {
    Phrase::Word(HOLE.into())
}

/// The `RESET` that a continuation ends in, if it is a delimited one.
pub fn boundary_of(machine: &Machine, continuation: Value) -> Option<Phrase> {
    let reset = Phrase::Word(spell("RESET", machine.dialect.case));
    Extent::of(machine.heap.view(), continuation).0.is_pair().then(|| Phrase::List(vec![reset, hole()]))
}

/// A LAMBDA expression with an ellipsis for its body. `text` is the list of its parameters and body.
pub fn lambda(machine: &Machine, text: Value) -> Phrase {
    let word = |name: &str| Phrase::Word(spell(name, machine.dialect.case));
    let parameters = machine.heap.split(text).map(|(list, _)| list).filter(|list| !list.is_nil());
    Phrase::List(vec![
        word("LAMBDA"),
        parameters.map_or(Phrase::List(Vec::new()), |list| code(machine, list)),
        word("…"),
    ])
}

/// An expression that has this value, or as near to one as a line allows.
pub fn value(machine: &Machine, value: Value) -> Phrase {
    if value.is_closure() {
        return match machine.code.procedure_name(&machine.heap, value) {
            Some(name) => code(machine, Value::symbol(name)),
            None => lambda(machine, machine.code.block_of(&machine.heap, value).form),
        };
    }
    let text = brief(machine, value);
    let is_name = value.as_symbol().is_some() && value != Value::T && !value.is_nil();
    match machine.code.primitive_name(value) {
        Some(name) => Phrase::Word(spell(name, machine.dialect.case)),
        None => Phrase::Word(if is_name || text.starts_with('(') { format!("'{text}") } else { text }),
    }
}

/// What is left of a form, with a hole for the value that it awaits.
pub(super) fn left(machine: &Machine, left: Left, progress: &Progress) -> Phrase {
    Writer { machine, progress, words_left: MOST_WORDS }.left(left, DEEPEST)
}

/// The parameters and the body of a procedure, from the list of both.
pub fn procedure(machine: &Machine, text: Value) -> (Vec<Phrase>, Vec<Phrase>) {
    let (parameters, body) = machine.heap.split(text).unwrap_or((Value::NIL, Value::NIL));
    let progress = &Progress::default();
    let list = |list| Writer { machine, progress, words_left: MOST_WORDS }.items(list, DEEPEST, false);
    (list(parameters), list(body))
}

/// The mark that is short for a form, such as `'`, and the list of its one operand. A user who has a variable named
/// `QUOTE`, and spells that out, means the variable.
pub fn marked(heap: &Heap, form: Value) -> Option<(&'static str, Value)> {
    let (head, rest) = heap.split(form)?;
    let (name, Span { start, end }) = (head.as_symbol()?, heap.origin(form).span);
    let mark = match heap.symbols.written(name) {
        _ if heap.symbols.is_variable(name) && (end - start) as usize == heap.symbols.name(name).len() => {
            return None;
        }
        Symbol::QUOTE => "'",
        Symbol::QUASIQUOTE => "`",
        Symbol::UNQUOTE => ",",
        Symbol::UNQUOTE_SPLICING => ",@",
        _ => return None,
    };
    heap.split(rest)?.1.is_nil().then_some((mark, rest))
}

struct Writer<'m> {
    machine: &'m Machine,
    progress: &'m Progress,
    words_left: usize,
}

impl Writer<'_> {
    fn left(&mut self, left: Left, depth: usize) -> Phrase {
        let sequence = if self.machine.dialect.has(Features::MODERN_FORMS) { "BEGIN" } else { "PROGN" };
        let (keyword, operands) = match left {
            Left::Hole => return hole(),
            Left::Form(form) => return self.form(form, depth, false),
            Left::Steps(steps) => (spell(sequence, self.machine.dialect.case), steps),
            Left::Operands(keyword, operands) => (brief(self.machine, keyword), operands),
        };
        let operands = self.items(operands, depth.saturating_sub(1), false);
        Phrase::List([Phrase::Word(keyword)].into_iter().chain(operands).collect())
    }

    /// An element of a form. One that has been evaluated is written as its value.
    fn element(&mut self, element: Value, span: Span, depth: usize, is_quoted: bool) -> Phrase {
        if let Some(&(_, known)) = self.progress.known.iter().find(|&&(place, _)| place == span) {
            if !is_quoted {
                return value(self.machine, known);
            } else if brief(self.machine, known) != brief(self.machine, element) {
                return Phrase::Marked(",", Box::new(value(self.machine, known)));
            }
        }
        match self.progress.is_within(span) && !is_quoted && depth > 0 {
            true => self.left(self.progress.left_of(&self.machine.heap, element), depth),
            // A template has used an operand again, and it is the other use that is in progress.
            false
                if !self.progress.is_within(span)
                    && self.progress.open.iter().any(|&(open, _)| open == element) =>
            {
                Writer { progress: &Progress::default(), ..*self }.form(element, depth, is_quoted)
            }
            false => self.form(element, depth, is_quoted),
        }
    }

    fn form(&mut self, form: Value, depth: usize, is_quoted: bool) -> Phrase {
        let heap = &self.machine.heap;
        if let Some(name) = form.as_symbol() {
            let suffix = if is_quoted { String::new() } else { heap.symbols.suffix(name) };
            let text = brief(self.machine, Value::symbol(heap.symbols.written(name))) + &suffix;
            return if heap.symbols.is_variable(name) { Phrase::Variable(text) } else { Phrase::Word(text) };
        }
        // A vector in a template may have the hole in it.
        let is_template = self.progress.awaits && is_quoted && heap.is(form, Kind::Vector);
        if !form.is_pair() && !is_template {
            return Phrase::Word(brief(self.machine, form));
        }
        let Some(depth) = depth.checked_sub(1) else { return Phrase::Word("(…)".into()) };
        if is_template {
            let shown = heap.fields(form).len().min(self.words_left);
            self.words_left -= shown;
            let mut parts =
                Vec::from_iter(heap.fields(form).take(shown).map(|part| self.form(part, depth, true)));
            parts.extend((shown < heap.fields(form).len()).then(|| Phrase::Word("…".into())));
            return Phrase::Marked("#", Box::new(Phrase::List(parts)));
        }
        let Some((mark, rest)) = marked(heap, form) else {
            return Phrase::List(self.items(form, depth, is_quoted));
        };
        let operand = match (heap.peek(heap.car(rest)), self.progress.place(heap, rest)) {
            (Value::NIL, _) => return Phrase::Word(format!("{mark}()")),
            (_, span) if self.progress.is_hole(span) => hole(),
            (operand, span) if mark.starts_with(',') => self.element(operand, span, depth, false),
            (operand, _) => self.form(operand, depth, true),
        };
        Phrase::Marked(mark, Box::new(operand))
    }

    fn items(&mut self, mut list: Value, depth: usize, is_quoted: bool) -> Vec<Phrase> {
        let (heap, word) = (&self.machine.heap, |text: &str| Phrase::Word(text.into()));
        let mut items = Vec::new();
        let is_unquoted = |tail| is_quoted && marked(heap, tail).is_some_and(|(mark, _)| mark == ",");
        while let Some((item, rest)) = heap.split(list).filter(|_| items.is_empty() || !is_unquoted(list)) {
            let Some(words_left) = self.words_left.checked_sub(1) else {
                items.push(word("…"));
                return items;
            };
            self.words_left = words_left;
            let (origin, place) = (heap.origin(list), self.progress.place(heap, list));
            let is_modern = self.machine.dialect.case != LetterCase::Upper && !is_quoted;
            items.push(match item {
                _ if self.progress.is_hole(place) => hole(),
                Value::TRUE if is_modern => word("#t"),
                Value::FALSE if is_modern => word("#f"),
                // The empty list is shown as it was written, which its length tells.
                Value::NIL if origin.span.end - origin.span.start == 2 => word("()"),
                Value::NIL if is_modern && origin.span.end - origin.span.start == 3 => word("nil"),
                _ => self.element(item, place, depth, is_quoted),
            });
            list = rest;
        }
        if !self.machine.dialect.is_empty_list(list) {
            items.extend([word("."), self.form(list, depth, is_quoted)]);
        }
        items
    }
}
