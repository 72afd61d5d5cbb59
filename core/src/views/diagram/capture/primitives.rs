//! The work that waits inside a primitive such as `MAP`, told in the terms of the user's own program.
//!
//! The library's text would mean nothing to a reader. So each place where it waits for the user's code has a
//! pattern here for what is left. A place with none is told by the primitive's name and its lists.

use super::{text, variables};
use crate::code::{BlockKind, ENVIRONMENT, Maker, Op};
use crate::heap::layout::closure;
use crate::heap::{Symbol, Value};
use crate::library::Builtin;
use crate::machine::{Activation, Machine};
use crate::syntax::{Datum, Notation, Reader, spell};
use crate::views::diagram::model::Code;

const MOST_ELEMENTS: usize = 8;

/// The library's procedure, the primitive that it is working for, what it has called, and what is then left.
/// A blank is any primitive, or a procedure that is held in a variable.
///
/// In a pattern, a variable stands for its value, and so do `CAR` and `CDR` of one. `(CDRS x)` is several
/// operands, `HELD` is the first operand of the `CONS` that waits, and `HOLE` is the value that is awaited.
#[rustfmt::skip]
const PATTERNS: &[(&str, &str, &str, &str)] = &[
    ("%EACH", "", "", "(begin hole (for-each f (cdr list)))"),
    ("%EACH-TWO", "", "", "(begin hole (for-each f (cdr list) (cdr other)))"),
    ("%EACH-ACROSS", "", "APPLY", "(begin hole (for-each f (cdrs lists)))"),
    ("%EACH-IN-VECTOR", "", "", "(begin hole (for-each f (list-tail (vector->list vector) (+ index 1))))"),
    ("%MAP", "MAP", "", "(cons hole (map f (cdr list)))"),
    ("%MAP", "MAP", "%MAP", "(cons held hole)"),
    ("%MAP-TWO", "", "", "(cons hole (map f (cdr list) (cdr other)))"),
    ("%MAP-TWO", "", "%MAP-TWO", "(cons held hole)"),
    ("%MAP-ACROSS", "APPEND-MAP", "APPLY", "(cons hole (map f (cdrs lists)))"),
    ("%MAP-ACROSS", "", "APPLY", "(cons hole (who f (cdrs lists)))"),
    ("%MAP-ACROSS", "", "%MAP-ACROSS", "(cons held hole)"),
    ("APPEND-MAP", "", "%MAP-ACROSS", "(apply append hole)"),
    ("VECTOR-MAP", "", "MAP", "(list->vector hole)"),
    ("%KEEP", "", "", "(append (if hole (list (car list)) '()) (who keep? (cdr list)))"),
    ("%KEEP", "", "%KEEP", "(cons held hole)"),
    ("%NEGATION", "", "", "(not hole)"),
    ("FIND", "", "", "(if hole (car list) (find test (cdr list)))"),
    ("ANY", "", "APPLY", "(or hole (any test (cdrs lists)))"),
    ("EVERY", "", "APPLY", "(and hole (every test (cdrs lists)))"),
    ("COUNT", "", "", "(if hole (+ n 1) n)"),
    ("%FOLD-MARKING", "COUNT", "", "(+ hole (count f (cdr rest)))"),
    ("%FOLD-MARKING", "REDUCE", "", "(fold f hole (cdr rest))"),
    ("%FOLD-MARKING", "FOLD", "", "(fold f hole (cdr rest))"),
    ("%FOLD-MARKING", "FOLD-LEFT", "", "(fold-left f hole (cdr rest))"),
    ("STREAM-FOR-EACH", "", "", "(begin hole (stream-for-each f (stream-cdr stream)))"),
    ("STREAM-FOR-EACH", "", "STREAM-CDR", "(stream-for-each f hole)"),
    ("%STREAM-ELEMENT", "", "STREAM-CDR", "(stream-ref hole (- left 1))"),
];

/// What a call of the library will do with the value that it waits for.
pub fn pending(machine: &Machine, activation: Activation) -> Code {
    let call = Waiting { machine, activation };
    let (procedure, awaited) = (call.procedure(), call.awaited());
    let who = call.variable("WHO").and_then(Value::as_symbol).map(|who| machine.heap.symbols.name(who));
    let fits = |&&(name, primitive, callee, _): &&(&str, &str, &str, &str)| {
        name == procedure && (primitive.is_empty() || Some(primitive) == who) && Some(callee) == awaited
    };
    let read = |pattern| Reader::new(pattern, 0, Notation::Modern).next_datum().ok().flatten();
    match PATTERNS.iter().find(fits).and_then(|&(.., pattern)| read(pattern)) {
        // After its last element, EVERY gives the value itself and not just truth.
        Some(_) if procedure == "EVERY" && call.cdrs("LISTS").any(Value::is_nil) => text::hole(),
        Some(pattern) => call.filled(&pattern).remove(0),
        None => call.of_extent(procedure, awaited).unwrap_or_else(|| call.in_words(who.unwrap_or(procedure))),
    }
}

struct Waiting<'m> {
    machine: &'m Machine,
    activation: Activation,
}

impl Waiting<'_> {
    fn name(&self, symbol: Symbol) -> &str {
        self.machine.heap.symbols.name(symbol)
    }

    /// The procedure of the library that this code is written in.
    fn procedure(&self) -> &str {
        let Machine { code, heap, .. } = self.machine;
        let around = self.machine.frames(self.machine.register_of(self.activation, ENVIRONMENT)).last();
        match (around.map(|frame| code.shape_of(heap, frame).maker), code.block(self.activation.pc).kind) {
            (Some(Maker::Call(Some(name))), _) | (_, BlockKind::Procedure { name: Some(name), .. }) => {
                self.name(name)
            }
            _ => "a primitive",
        }
    }

    /// The name of the primitive that it has called, or a blank. There is none if it waits for something else.
    fn awaited(&self) -> Option<&str> {
        let (code, pc) = (&self.machine.code, self.activation.pc);
        let operator = code.ops[pc].invocation()?.window + ENVIRONMENT;
        let mut before = code.ops[code.block(pc).range.start..pc].iter().rev();
        let source = match code.ops[pc].global() {
            Some(_) => code.ops[pc],
            None => *before.find(|op| op.destination() == Some(operator))?,
        };
        Some(match (source, source.global()) {
            (_, Some(global)) => self.name(self.machine.top.slot(global).name),
            (Op::Constant { value, .. }, _) => Builtin::of(value)?.name,
            _ => "",
        })
    }

    fn variables(&self) -> impl Iterator<Item = (Symbol, Value)> {
        let around =
            variables::in_chain(self.machine, self.machine.register_of(self.activation, ENVIRONMENT));
        variables::own(self.machine, self.activation).chain(around)
    }

    fn variable(&self, name: &str) -> Option<Value> {
        let (_, value) = self.variables().find(|&(other, _)| self.name(other) == name)?;
        Some(self.machine.heap.peek(value))
    }

    fn cdrs(&self, lists: &str) -> impl Iterator<Item = Value> {
        let heap = &self.machine.heap;
        let lists = heap.elements(self.variable(lists).unwrap_or(Value::NIL)).take(MOST_ELEMENTS);
        lists.filter_map(|list| Some(heap.split(heap.peek(list))?.1))
    }

    fn held(&self) -> Option<Value> {
        let (code, pc) = (&self.machine.code, self.activation.pc);
        let first = |op: &Op| if let Op::Cons { a, .. } = *op { Some(a) } else { None };
        let register = code.ops[pc..code.block(pc).range.end].iter().find_map(first)?;
        let window = code.ops[pc].invocation()?.window;
        (register < window).then(|| self.machine.register_of(self.activation, register))
    }

    /// The library wraps the user's procedure in one of its own, to swap its operands or negate it.
    fn unwrapped(&self, value: Value) -> Value {
        let Machine { code, heap, .. } = self.machine;
        if !value.is_closure() || !code.block_of(heap, value).context.is_library {
            return value;
        }
        let mut captured = variables::in_chain(self.machine, heap.field(value, closure::ENVIRONMENT));
        captured.find(|&(name, _)| matches!(self.name(name), "F" | "TEST")).map_or(value, |(_, held)| held)
    }

    fn filled(&self, pattern: &Datum) -> Vec<Code> {
        let written = |value| text::value(self.machine, self.unwrapped(self.machine.heap.peek(value)));
        let word = |name| Code::Word(spell(name, self.machine.dialect.case));
        let pair = |name: &Datum| self.machine.heap.split(self.variable(name.as_symbol()?)?);
        let code = match (pattern.as_symbol(), pattern.elements()) {
            (Some("HOLE"), _) => text::hole(),
            (Some("HELD"), _) => self.held().map_or(word("…"), written),
            (Some(name), _) => self.variable(name).map_or(word(name), written),
            (None, [operator, operands @ ..]) => match (operator.as_symbol().unwrap_or_default(), operands) {
                ("QUOTE", _) => written(Value::NIL),
                ("CAR", [list]) => pair(list).map_or(word("…"), |(car, _)| written(car)),
                ("CDR", [list]) => pair(list).map_or(word("…"), |(_, cdr)| written(cdr)),
                ("CDRS", [lists]) => {
                    return self.cdrs(lists.as_symbol().unwrap_or_default()).map(written).collect();
                }
                (name, _) => {
                    let who = self.variable("WHO").and_then(Value::as_symbol).filter(|_| name == "WHO");
                    let operands = operands.iter().flat_map(|operand| self.filled(operand));
                    Code::List(
                        [word(who.map_or(name, |who| self.name(who)))].into_iter().chain(operands).collect(),
                    )
                }
            },
            // The only other atom in the patterns.
            (None, []) => word("1"),
        };
        vec![code]
    }

    /// What is done on the way out of a `DYNAMIC-WIND`, a handler's thunk and the like.
    fn of_extent(&self, procedure: &str, awaited: Option<&str>) -> Option<Code> {
        let named = |name| Some(text::value(self.machine, self.variable(name)?));
        let part = self.variable("PART").and_then(Value::as_fixnum);
        Some(Code::Word(match (procedure, part, awaited?) {
            // It only passes the value on.
            ("%GUARD", ..) => return Some(text::hole()),
            ("%WITHIN", Some(1), _) => "put back the outer handlers".to_owned(),
            ("%WITHIN", Some(2), _) => "put back the outer parameters".to_owned(),
            ("%WITHIN", Some(3), _) => "finish loading the file".to_owned(),
            ("%WITHIN", ..) => "allow interrupts again".to_owned(),
            ("DYNAMIC-WIND", _, "%DURING") => format!("on the way out, call {}", named("AFTER")?),
            ("%DYNAMIC-WIND", ..)
                if self.variable("OUTER").is_some() && self.variable("RESULT").is_none() =>
            {
                format!("on the way out, call {}", named("AFTER")?)
            }
            ("CALL-WITH-VALUES", ..) => format!("give the values to {}", named("CONSUMER")?),
            _ => return None,
        }))
    }

    fn in_words(&self, primitive: &str) -> Code {
        let name = spell(primitive.trim_start_matches('%'), self.machine.dialect.case);
        let lists =
            variables::own(self.machine, self.activation).map(|(_, value)| self.machine.heap.peek(value));
        let lists: Vec<_> =
            lists.filter(|list| list.is_pair()).map(|list| text::brief(self.machine, list)).collect();
        let with = if lists.is_empty() { String::new() } else { format!(", with {}", lists.join(" ")) };
        Code::Word(format!("the rest of {name}{with}"))
    }
}
