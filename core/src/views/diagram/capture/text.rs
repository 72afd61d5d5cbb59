//! Program text out of the heap, cut to what a drawing could show.

use super::left::{Left, Progress};
use crate::dialect::{Features, Keyword};
use crate::heap::{Symbol, Value};
use crate::machine::Machine;
use crate::print::Names;
use crate::syntax::{LetterCase, Span, spell};
use crate::views::diagram::model::{Code, HOLE};

pub const LONGEST_WORD: i32 = 60;
const MOST_WORDS: usize = 500;
const DEEPEST: usize = 24;

pub fn brief(machine: &Machine, value: Value) -> String {
    crate::print::brief(&machine.heap, &machine.code, value, &machine.dialect)
}

pub fn code(machine: &Machine, form: Value) -> Code {
    Writer::plain(machine).form(form, DEEPEST, false)
}

pub fn hole() -> Code {
    Code::Word(HOLE.into())
}

/// A LAMBDA expression with an ellipsis for its body. `text` is the list of its parameters and body.
pub fn lambda(machine: &Machine, text: Value) -> Code {
    let word = |name: &str| Code::Word(spell(name, machine.dialect.case));
    let parameters = machine.heap.split(text).map(|(list, _)| list).filter(|list| !list.is_nil());
    Code::List(vec![
        word("LAMBDA"),
        parameters.map_or(Code::List(Vec::new()), |list| code(machine, list)),
        word("…"),
    ])
}

/// An expression that has this value, or as near to one as a line allows.
pub fn value(machine: &Machine, value: Value) -> Code {
    if value.is_closure() {
        return match machine.code.procedure_name(&machine.heap, value) {
            Some(name) => code(machine, Value::symbol(name)),
            None => lambda(machine, machine.code.block_of(&machine.heap, value).form),
        };
    }
    let text = brief(machine, value);
    let is_name = value.as_symbol().is_some() && value != Value::T && !value.is_nil();
    match machine.code.primitive_name(value) {
        Some(name) => Code::Word(spell(name, machine.dialect.case)),
        None => Code::Word(if is_name || text.starts_with('(') { format!("'{text}") } else { text }),
    }
}

/// Gives the value to write for an operand, if it has one already. It is told the operand, its place, and the
/// place of the list around it unless that is the outermost.
type Known<'k> = &'k dyn Fn(Value, Span, Option<Span>) -> Option<Value>;

/// What is left of a form, with a hole for the value that it awaits.
pub fn left(machine: &Machine, left: Left, progress: Progress, known: Known) -> Code {
    Writer { progress, known, ..Writer::plain(machine) }.left(left, DEEPEST)
}

/// The parameters and the body of a procedure, from the list of both.
pub fn procedure(machine: &Machine, text: Value) -> (Vec<Code>, Vec<Code>) {
    let (parameters, body) = machine.heap.split(text).unwrap_or((Value::NIL, Value::NIL));
    let list = |list| Writer::plain(machine).items(list, DEEPEST, false);
    (list(parameters), list(body))
}

struct Writer<'m> {
    machine: &'m Machine,
    progress: Progress,
    known: Known<'m>,
    within: Option<Span>,
    words_left: usize,
}

impl<'m> Writer<'m> {
    fn plain(machine: &'m Machine) -> Self {
        Writer {
            machine,
            progress: Progress::default(),
            known: &|_, _, _| None,
            within: None,
            words_left: MOST_WORDS,
        }
    }

    fn left(&mut self, left: Left, depth: usize) -> Code {
        let sequence = if self.machine.dialect.has(Features::MODERN_FORMS) { "BEGIN" } else { "PROGN" };
        let (keyword, operands) = match left {
            Left::Hole => return hole(),
            Left::Form(form) => return self.form(form, depth, false),
            Left::Steps(steps) => (spell(sequence, self.machine.dialect.case), steps),
            Left::Operands(keyword, operands) => (brief(self.machine, keyword), operands),
        };
        let operands = self.items(operands, depth.saturating_sub(1), false);
        Code::List([Code::Word(keyword)].into_iter().chain(operands).collect())
    }

    /// An element of a form. One that has been evaluated is written as its value.
    fn element(&mut self, element: Value, span: Span, depth: usize, is_quoted: bool) -> Code {
        if let Some(known) = (self.known)(element, span, self.within).filter(|known| !known.is_thunk()) {
            return value(self.machine, known);
        }
        let is_begun = self.progress.is_within(span) && !is_quoted && depth > 0;
        let outer = self.within.replace(span);
        let code = match is_begun.then(|| self.progress.left_of(&self.machine.heap, element)) {
            Some(Left::Form(same)) if same == element => self.form(element, depth, false),
            Some(left) => {
                self.within = None;
                self.left(left, depth)
            }
            None => self.form(element, depth, is_quoted),
        };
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
                _ if self.progress.is_hole(origin.span) => hole(),
                Value::TRUE if is_modern => word("#t"),
                Value::FALSE if is_modern => word("#f"),
                Value::NIL if binds && items.len() <= 2 => word("()"),
                Value::NIL if is_modern && origin.span.end - origin.span.start == 3 => word("nil"),
                _ => self.element(item, origin.span, depth, is_quoted),
            });
            list = rest;
        }
        if !self.machine.dialect.is_empty_list(list) {
            items.extend([word("."), self.form(list, depth, is_quoted)]);
        }
        items
    }
}
