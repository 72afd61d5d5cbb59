//! The work that waits inside a primitive such as `MAP`, told in the terms of the user's own program.
//!
//! The library's text would mean nothing to a reader, so a primitive declares a pattern for what is left after each
//! call that it waits for: see [`crate::library::Primitive::pending`]. Any other is told by its name and its lists.

use super::active::in_chain;
use super::{Active, text};
use crate::code::{BlockKind, ENVIRONMENT, Maker};
use crate::heap::layout::closure;
use crate::heap::{Symbol, Value};
use crate::library::Builtin;
use crate::machine::Machine;
use crate::print::{HOLE, Phrase, brief};
use crate::syntax::{Datum, DatumKind, Notation, Reader, spell};

const MOST_LISTS: usize = 8;

/// What a call of the library will do with the value that it waits for.
pub fn pending(call: Active) -> Phrase {
    let (waiting, heap) = (Waiting(call), &call.machine.heap);
    let (procedure, who) = (waiting.procedure(), waiting.who());
    let awaited = call.terms().next().and_then(|(_, term)| heap.split(term.form)?.0.as_symbol());
    let pattern = awaited.map(|awaited| waiting.name(awaited)).and_then(|awaited| {
        let for_who = who.and_then(|who| Builtin::pending_after(who, &format!("{procedure} {awaited}")));
        for_who.or_else(|| Builtin::pending_after(procedure, awaited))
    });
    let pattern = pattern.and_then(|pattern| Reader::new(pattern, 0, Notation::Modern).next_datum().ok()?);
    let filled = pattern.and_then(|pattern| waiting.filled(&pattern)?.pop());
    filled.unwrap_or_else(|| waiting.in_words(who.unwrap_or(procedure)))
}

#[derive(Clone, Copy)]
struct Waiting<'m>(Active<'m>);

impl<'m> Waiting<'m> {
    fn name(self, symbol: Symbol) -> &'m str {
        self.0.machine.heap.symbols.name(symbol)
    }

    /// The procedure of the library that the call's code is written in.
    fn procedure(self) -> &'m str {
        let around = primitive_around(self.0.machine, self.0.register(ENVIRONMENT));
        match (around, self.0.block().kind) {
            (Some(name), _) | (_, BlockKind::Procedure { name: Some(name), .. }) => self.name(name),
            _ => "a primitive",
        }
    }

    /// The primitive that a shared helper is working for.
    fn who(self) -> Option<&'m str> {
        Some(self.name(self.variable("WHO")?.as_symbol()?))
    }

    fn variable(self, name: &str) -> Option<Value> {
        let mut variables = self.0.variables().chain(in_chain(self.0.machine, self.0.register(ENVIRONMENT)));
        variables
            .find(|&(other, _)| self.name(other) == name)
            .map(|(_, value)| self.0.machine.heap.peek(value))
    }

    /// The library wraps the user's procedure in one of its own, to swap its operands or negate it.
    fn unwrapped(self, value: Value) -> Value {
        let Machine { code, heap, .. } = self.0.machine;
        if !value.is_closure() || !code.block_of(heap, value).context.is_library {
            return value;
        }
        let mut captured = in_chain(self.0.machine, heap.field(value, closure::ENVIRONMENT));
        captured.find(|&(name, _)| matches!(self.name(name), "F" | "TEST")).map_or(value, |(_, held)| held)
    }

    /// What a part of a pattern stands for, which for `(cdrs lists)` is several operands.
    fn filled(self, pattern: &Datum) -> Option<Vec<Phrase>> {
        let (machine, heap) = (self.0.machine, &self.0.machine.heap);
        let written = |value| text::value(machine, self.unwrapped(heap.peek(value)));
        let word = |name| Phrase::Word(spell(name, machine.dialect.case));
        let variable = |name: &Datum| self.variable(name.as_symbol()?);
        let cdrs = |lists| {
            heap.elements(lists).take(MOST_LISTS).filter_map(|list| Some(heap.split(heap.peek(list))?.1))
        };
        let all = |parts: &[Datum]| {
            Some(parts.iter().map(|part| self.filled(part)).collect::<Option<Vec<_>>>()?.concat())
        };
        let phrase = match (&pattern.kind, pattern.elements()) {
            (DatumKind::Symbol(name), _) if name == HOLE => text::hole(),
            (DatumKind::Symbol(name), _) if name == "HELD" => {
                self.0.operands().last().map_or(word("…"), |&(_, held)| written(held))
            }
            (DatumKind::Symbol(name), _) => self.variable(name).map_or(word(name), written),
            (DatumKind::String(words), _) => Phrase::Word(words.clone()),
            (_, [operator, operands @ ..]) => match (operator.as_symbol()?, operands) {
                ("QUOTE", _) => written(Value::NIL),
                ("CAR", [list]) => written(heap.split(variable(list)?)?.0),
                ("CDR", [list]) => written(heap.split(variable(list)?)?.1),
                ("CDRS", [lists]) => return Some(cdrs(variable(lists)?).map(written).collect()),
                ("SAY", words) => Phrase::Word(Phrase::spaced(&all(words)?)),
                ("PICK", [index, choices @ ..]) => {
                    return self.filled(choices.get(variable(index)?.as_count())?);
                }
                ("AT-LAST", [last, otherwise]) => {
                    let is_last = match self.variable("LISTS") {
                        Some(lists) => cdrs(lists).any(Value::is_nil),
                        None => heap.split(self.variable("LIST")?)?.1.is_nil(),
                    };
                    return self.filled(if is_last { last } else { otherwise });
                }
                ("WHO", _) => Phrase::List([vec![word(self.who()?)], all(operands)?].concat()),
                (name, _) => Phrase::List([vec![word(name)], all(operands)?].concat()),
            },
            _ => Phrase::Word(pattern.to_text(machine.dialect.case)),
        };
        Some(vec![phrase])
    }

    fn in_words(self, primitive: &str) -> Phrase {
        let Machine { heap, code, dialect, .. } = self.0.machine;
        let name = spell(primitive.trim_start_matches('%'), dialect.case);
        let lists = self.0.variables().map(|(_, value)| heap.peek(value)).filter(|list| list.is_pair());
        let lists: Vec<_> = lists.map(|list| brief(heap, code, list, dialect)).collect();
        let with = if lists.is_empty() { String::new() } else { format!(", with {}", lists.join(" ")) };
        Phrase::Word(format!("the rest of {name}{with}"))
    }
}

/// The primitive whose call made the outermost frame of an environment of the library's.
pub(super) fn primitive_around(machine: &Machine, environment: Value) -> Option<Symbol> {
    let outermost = machine.code.shape_of(&machine.heap, machine.frames(environment).last()?);
    if let Maker::Call(name) = outermost.maker { name } else { None }
}
