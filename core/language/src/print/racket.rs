//! Values as Racket writes them, and as it prints them: as expressions that would make them.
//!
//! One quote mark serves for all that is inside it. But a structure or a set cannot be quoted, so whatever holds one
//! is printed as a call, such as `(list (cup 2) 'tea)`. A first tour of the value finds which parts those are.

use rustc_hash::FxHashMap;

use super::atom::type_name;
use super::walk::{Compound, Sighting, Visit};
use super::{Names, Printer, Style};
use crate::heap::layout::{procedure, table};
use crate::heap::{Heap, Kind, Openness, Sort, TableKind, Value};
use crate::number::Number;
use crate::syntax::{mark_for, swap_case};

/// What the first tour learns of a list, a vector or a record.
#[derive(Clone, Copy, Default)]
struct Surveyed {
    is_call: bool,
    is_dotted: bool,
    elements: usize,
    abbreviation: Option<&'static str>,
}

/// How the elements of something are set out.
#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    Plain,
    /// As the operands of a call, so each needs a quote mark of its own.
    Operands,
    /// The first is left out, as in `'x`.
    Abbreviated,
    /// In dotted pairs.
    Entries,
    /// As a list in braces.
    Mpair,
}

#[derive(Default)]
pub struct Tours {
    shapes: FxHashMap<Visit, Surveyed>,
    surveying: Vec<(Visit, Surveyed)>,
    /// What is open in the second tour, and how many of its elements have begun.
    writing: Vec<(Arrangement, usize)>,
}

fn is_element(event: &Sighting) -> bool {
    matches!(event, Sighting::Open(..) | Sighting::Atom(_) | Sighting::Unforced(_) | Sighting::Cycle(_))
}

impl Tours {
    pub fn survey(&mut self, heap: &Heap, event: &Sighting) {
        if let Some((_, shape)) = self.surveying.last_mut() {
            if let (Sighting::Atom(first), 0) = (event, shape.elements) {
                shape.abbreviation = first.as_symbol().and_then(|name| mark_for(heap.symbols.name(name)));
            }
            shape.elements += usize::from(is_element(event));
            shape.is_dotted |= matches!(event, Sighting::Dot);
        }
        if let &Sighting::Open(compound, visit) = event {
            let is_call = matches!(compound, Compound::Record(record)
                if matches!(heap.openness(record), Some(Openness::Transparent | Openness::Mpair))
                    || matches!(heap.table_kind(record), Some(TableKind::Set | TableKind::MutableSet)));
            self.surveying.push((visit, Surveyed { is_call, ..Surveyed::default() }));
        } else if let Some((visit, shape)) = self.surveying.pop_if(|_| matches!(event, Sighting::Close)) {
            self.surveying.last_mut().into_iter().for_each(|(_, outer)| outer.is_call |= shape.is_call);
            if shape.is_call || shape.abbreviation.is_some() {
                self.shapes.insert(visit, shape);
            }
        }
    }
}

impl Printer<'_> {
    /// Returns whether the event has been written. If not, it is to be written as it is in Scheme.
    pub(super) fn write_as_racket(&mut self, event: &Sighting) -> bool {
        let outermost = (if self.style.quotes { Arrangement::Operands } else { Arrangement::Plain }, 0);
        let (layout, place) = self.racket.writing.last().copied().unwrap_or(outermost);
        if layout == Arrangement::Entries && place > 0 && place % 2 == 0 {
            self.outline.close(")");
        }
        if !is_element(event) {
            self.racket.writing.pop_if(|_| matches!(event, Sighting::Close));
            return matches!(event, Sighting::Dot) && layout == Arrangement::Operands;
        }
        self.racket.writing.last_mut().into_iter().for_each(|(_, begun)| *begun += 1);
        match (layout, place, event) {
            (Arrangement::Abbreviated, 0, _) | (Arrangement::Mpair, 1, Sighting::Atom(Value::NIL)) => {
                return true;
            }
            (Arrangement::Mpair, 1, &Sighting::Open(Compound::Record(next), visit))
                if self.heap.openness(next) == Some(Openness::Mpair) && !self.labels.contains_key(&visit) =>
            {
                self.brackets.push((0, ""));
                self.racket.writing.push((Arrangement::Mpair, 0));
                return true;
            }
            (Arrangement::Entries, _, _) if place % 2 == 0 => self.outline.open("("),
            (Arrangement::Entries, _, _) | (Arrangement::Mpair, 1, _) => self.outline.prefix(". "),
            (Arrangement::Operands, _, Sighting::Atom(atom))
                if atom.is_nil() || atom.as_symbol().is_some() =>
            {
                self.outline.prefix("'")
            }
            _ => {}
        }
        let &Sighting::Open(compound, visit) = event else { return false };
        self.open_as_racket(compound, visit, layout == Arrangement::Operands);
        true
    }

    fn open_as_racket(&mut self, compound: Compound, visit: Visit, is_operand: bool) {
        let (heap, shape) = (self.heap, self.racket.shapes.get(&visit).copied().unwrap_or_default());
        let is_call = is_operand && shape.is_call;
        let name = |record| type_name(heap, heap.field(record, 1), self.style);
        let call = |operator: &str| ("(", operator.to_owned(), ")", Arrangement::Operands);
        let plain = |opener, closer| (opener, String::new(), closer, Arrangement::Plain);
        let (opener, word, closer, layout) = match compound {
            Compound::Record(record) if let Some(kind) = heap.table_kind(record) => {
                let is_eq = heap.field(record, table::SAMENESS) == Value::ZERO;
                let word = match kind {
                    TableKind::Hash | TableKind::MutableHash => ["hash", "hasheq"],
                    TableKind::Set => ["set", "seteq"],
                    TableKind::MutableSet => ["mutable-set", "mutable-seteq"],
                }[usize::from(is_eq)];
                match word {
                    _ if is_call => call(word),
                    "hash" => ("#hash(", String::new(), ")", Arrangement::Entries),
                    "hasheq" => ("#hasheq(", String::new(), ")", Arrangement::Entries),
                    _ => ("#<", format!("{word}:"), ">", Arrangement::Plain),
                }
            }
            Compound::Record(record) => match heap.openness(record) {
                Some(_) if is_call => call(&name(record)),
                Some(Openness::Box) => plain("#&", ""),
                Some(Openness::Mpair) => ("{", String::new(), "}", Arrangement::Mpair),
                Some(Openness::Prefab) => ("#s(", name(record), ")", Arrangement::Plain),
                Some(_) => ("#(", format!("struct:{}", name(record)), ")", Arrangement::Plain),
                None => ("#<", name(record), ">", Arrangement::Plain),
            },
            Compound::Stream => plain("{", "}"),
            Compound::Vector if is_call => call("vector"),
            Compound::Vector => plain("#(", ")"),
            Compound::List => match (shape.is_dotted, shape.elements, shape.abbreviation) {
                (true, 2, _) if is_call => call("cons"),
                (true, _, _) if is_call => call("list*"),
                _ if is_call => call("list"),
                (false, 2, Some(mark)) if self.style.quotes => {
                    (mark, String::new(), "", Arrangement::Abbreviated)
                }
                _ => plain("(", ")"),
            },
        };
        self.label(visit);
        if is_operand && !is_call && opener != "#<" {
            self.outline.prefix("'");
        }
        if closer.is_empty() {
            self.outline.prefix(opener)
        } else {
            self.outline.open(opener)
        }
        if !word.is_empty() {
            self.outline.atom(&word);
        }
        self.brackets.push((usize::from(!closer.is_empty()), closer));
        self.racket.writing.push((layout, 0));
    }
}

/// The text of an atom that Racket writes otherwise than Scheme does.
pub fn atom(heap: &Heap, names: &dyn Names, value: Value, style: &Style) -> Option<String> {
    Some(match value {
        Value::UNSPECIFIED => "#<void>".to_owned(),
        _ if style.readable && value.as_character() == Some('\0') => "#\\nul".to_owned(),
        _ if let Some(symbol) = value.as_symbol() => {
            let name = Some(heap.symbols.name(symbol)).filter(|name| name.len() <= style.max_bytes)?;
            let text = swap_case(name);
            let is_plain = !text.contains(|c: char| c.is_whitespace() || "()[]{}\",'`;|\\".contains(c))
                && (!text.starts_with('#') || text.starts_with("#%") || text.starts_with("#:"))
                && !matches!(name, "" | ".")
                && Number::read_r7rs(name, 10).is_none();
            is_plain.then_some(text)?
        }
        _ if heap.is_procedure(value) => {
            let symbol = match heap.sort(value) {
                Some(_) => heap.field(value, procedure::NAME).as_symbol(),
                None => value.is_closure().then(|| names.procedure_name(heap, value)).flatten(),
            };
            let name = symbol.map(|name| heap.symbols.name(name)).or(names.primitive_name(value));
            name.map_or("#<procedure>".to_owned(), |name| format!("#<procedure:{}>", swap_case(name)))
        }
        _ if heap.sort(value) == Some(Sort::Type) => {
            format!("#<struct-type:{}>", type_name(heap, value, style))
        }
        _ if heap.is(value, Kind::Float) => real(&heap.as_number(value)?),
        _ if heap.is(value, Kind::Complex) && heap.bulk(value) < style.max_bytes => {
            let [across, up] = heap.as_number(value)?.rectangular().map(|part| real(&part));
            format!("{across}{}{up}i", if up.starts_with(['+', '-']) { "" } else { "+" })
        }
        _ => return None,
    })
}

/// A large float is written in full unless that would take more than three zeros.
fn real(number: &Number) -> String {
    let scientific = if let Number::Float(x) = number { format!("{x:e}") } else { String::new() };
    match scientific.split_once('e').and_then(|(digits, power)| Some((digits, power.parse::<usize>().ok()?)))
    {
        Some((digits, power @ 14..)) if power > digits.matches(char::is_numeric).count() + 2 => {
            format!("{digits}e+{power}")
        }
        Some((_, 16..)) => format!("{}.0", number.to_f64()),
        _ => number.to_string(),
    }
}
