//! Values in the heap as text.
//!
//! Printing never runs the machine. To show a suspended list, force what [`next_suspension`] asks for
//! until it asks for nothing, and then print.

mod atom;
mod neutral;
mod phrase;
mod racket;
#[cfg(test)]
pub mod tests;
mod walk;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

pub use atom::without_angles;
pub use neutral::{Senses, UNSHOWN};
pub use phrase::{HOLE, Phrase};
use rustc_hash::FxHashMap;
use walk::{Compound, Sighting, Visit, Walk};

use crate::dialect::{Choices, Features, Keyword};
use crate::heap::{Heap, Symbol, Value};
use crate::syntax::{LetterCase, Notation, Outline};

/// A few shared pairs can stand for an astronomically long text.
const MOST_EVENTS: usize = 1 << 24;

/// Knows what procedures are called, which the heap alone does not.
pub trait Names {
    /// The name that a closure was defined under, if any.
    fn procedure_name(&self, heap: &Heap, closure: Value) -> Option<Symbol>;

    /// The name of a value that is a primitive.
    fn primitive_name(&self, value: Value) -> Option<&'static str>;
}

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub case: LetterCase,
    pub notation: Notation,
    /// Strings, characters and odd symbols are shown as they would be typed.
    pub readable: bool,
    /// The columns to indent for, or `None` for one line.
    pub width: Option<usize>,
    /// How many elements of a suspended list are shown. With `usize::MAX`, all are.
    pub prefix: usize,
    /// A longer text is cut here, and `...` is added.
    pub max_bytes: usize,
    /// Whatever is shared gets a label, and not only what is in a cycle.
    pub labels_sharing: bool,
    /// `#t` and `#f` are written as T and NIL.
    pub conflates: bool,
    /// A name that a macro brought in has its subscript.
    pub has_subscripts: bool,
    /// In Racket's notation, a value is written as an expression that would make it.
    pub quotes: bool,
    /// Marks stand for [`Senses`], and for what is left out.
    pub is_neutral: bool,
}

impl Style {
    /// How a dialect prints a value on one line, as it would be typed.
    pub fn of(choices: &Choices, prefix: usize, max_bytes: usize) -> Style {
        let Choices { case, notation, .. } = *choices;
        Style {
            case,
            notation,
            readable: true,
            width: None,
            prefix,
            max_bytes,
            labels_sharing: false,
            quotes: false,
            is_neutral: false,
            conflates: choices.conflates(),
            has_subscripts: false,
        }
    }

    /// This style in the one spelling that all dialects share, so that what two of them printed can be compared.
    pub fn neutral(&self) -> Style {
        Style { case: LetterCase::Kept, notation: Notation::Modern, is_neutral: true, ..*self }
    }

    /// Whether a stream is written in braces, as far as it has been forced, or else is forced to be written as a list.
    fn leaves_promises(&self) -> bool {
        self.notation.is_scheme()
    }
}

/// Asked now and then during long work, which stops once it answers true.
pub type Interrupted<'a> = &'a mut dyn FnMut() -> bool;

/// `memo` is a list of pairs, each a promise and its value, for suspensions that keep no value themselves.
pub fn print(heap: &Heap, names: &dyn Names, value: Value, memo: Value, style: &Style) -> String {
    print_unless(heap, names, value, memo, style, &mut || false).text
}

pub struct Printed {
    pub text: String,
    /// Nothing was cut, elided or described in place of being written.
    pub is_whole: bool,
}

/// Prints a value, or as much of it as comes before an interrupt.
pub fn print_unless(
    heap: &Heap,
    names: &dyn Names,
    value: Value,
    memo: Value,
    style: &Style,
    interrupted: Interrupted,
) -> Printed {
    let most_events = style.max_bytes.saturating_mul(2).min(MOST_EVENTS);
    let (mut labelled, mut racket) = (BTreeSet::new(), racket::Tours::default());
    let find_cycles = |event, _: Interrupted| {
        if style.quotes {
            racket.survey(heap, &event);
        }
        if let Sighting::Cycle(visit) = event {
            labelled.insert(visit);
        }
        ControlFlow::Continue(())
    };
    let _ = Walk::new(heap, memo, style, most_events, interrupted, find_cycles).tour(value);

    let labels = labelled.into_iter().zip(0..).collect();
    let (outline, brackets) = (Outline::default(), Vec::new());
    let mut printer = Printer { heap, names, style, labels, outline, brackets, racket, has_gaps: false };
    let write = |event, interrupted: Interrupted| printer.write(event, interrupted);
    let is_toured = Walk::new(heap, memo, style, most_events, interrupted, write).tour(value).is_continue();
    let mut text = printer.outline.finish(style.width.map(Keyword::page));
    let is_cut = !is_toured || text.len() > style.max_bytes;
    if is_cut {
        text.truncate(text.floor_char_boundary(style.max_bytes));
        text.push_str("...");
    }
    Printed { text, is_whole: !is_cut && !printer.has_gaps }
}

#[derive(Debug, PartialEq)]
pub struct Wanted {
    pub suspension: Value,
    /// Whether the suspension is the rest of a list, which without it would end in `...`.
    pub is_tail: bool,
}

/// The first suspension whose value [`print()`] would show if it had one.
pub fn next_suspension(heap: &Heap, value: Value, memo: Value, style: &Style) -> Option<Wanted> {
    suspensions(heap, value, memo, style, 1, &mut || false).pop()
}

/// The suspensions whose values [`print()`] would show if they had them, up to `most`.
pub fn suspensions(
    heap: &Heap,
    value: Value,
    memo: Value,
    style: &Style,
    most: usize,
    interrupted: Interrupted,
) -> Vec<Wanted> {
    let mut wanted = Vec::new();
    let gather = |event, _: Interrupted| {
        if let Sighting::Unforced(suspension) | Sighting::Elided(Some(suspension)) = event {
            wanted.push(Wanted { suspension, is_tail: matches!(event, Sighting::Elided(_)) });
        }
        if wanted.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let _ = Walk::new(heap, memo, style, MOST_EVENTS / 2, interrupted, gather).tour(value);
    wanted
}

/// One short line, in a time that does not depend on the value's size.
pub fn brief(heap: &Heap, names: &dyn Names, value: Value, choices: &Choices) -> String {
    let style = Style { has_subscripts: choices.has(Features::HYGIENE), ..Style::of(choices, 10, 60) };
    print(heap, names, value, Value::NIL, &style)
}

struct Printer<'a> {
    heap: &'a Heap,
    names: &'a dyn Names,
    style: &'a Style,
    labels: FxHashMap<Visit, usize>,
    outline: Outline,
    /// For each open list, the brackets that it must close. A label in its middle opens another.
    brackets: Vec<(usize, &'static str)>,
    racket: racket::Tours,
    has_gaps: bool,
}

impl Printer<'_> {
    fn write(&mut self, event: Sighting, interrupted: Interrupted) -> ControlFlow<()> {
        self.has_gaps |= match event {
            Sighting::Atom(value) => self.heap.bulk(value) > self.style.max_bytes,
            _ => matches!(event, Sighting::Unforced(_) | Sighting::Elided(_)),
        };
        let mark = match event {
            _ if !self.style.is_neutral => None,
            Sighting::Atom(value) => Senses::of(value, self.style.conflates).map(Senses::mark),
            Sighting::Unforced(_) | Sighting::Elided(_) => Some(UNSHOWN),
            _ => None,
        };
        match event {
            _ if self.style.notation == Notation::Racket && self.write_as_racket(&event) => {}
            _ if mark.is_some() => self.outline.atom(&String::from_iter(mark)),
            Sighting::Atom(value) => {
                self.outline.atom(&atom::text(self.heap, self.names, value, self.style, interrupted))
            }
            Sighting::Unforced(_) => self.outline.atom("#<suspended>"),
            Sighting::Open(Compound::List, visit) => self.open(["(", ")"], visit, 0),
            Sighting::Open(Compound::Vector, visit) => self.open(["#(", ")"], visit, 0),
            Sighting::Open(Compound::Stream, visit) => self.open(["{", "}"], visit, 0),
            Sighting::Open(Compound::Record(record), visit) => {
                self.open(["#<", ">"], visit, 0);
                self.outline.atom(&atom::type_name(self.heap, self.heap.field(record, 1), self.style));
            }
            Sighting::NextPair(visit) if self.labels.contains_key(&visit) => {
                self.outline.prefix(". ");
                let (outer, _) = self.brackets.pop().unwrap_or_default();
                self.open(["(", ")"], visit, outer);
            }
            Sighting::NextPair(_) => {}
            Sighting::Dot => self.outline.prefix(". "),
            Sighting::Cycle(visit) => self.outline.atom(&format!("#{}#", self.labels[&visit])),
            Sighting::Elided(_) => self.outline.atom("..."),
            Sighting::Close => {
                let (count, closer) = self.brackets.pop().unwrap_or_default();
                (0..count).for_each(|_| self.outline.close(closer))
            }
        }
        if self.outline.bytes() > self.style.max_bytes {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn label(&mut self, visit: Visit) {
        if let Some(label) = self.labels.get(&visit) {
            self.outline.prefix(&format!("#{label}="));
        }
    }

    fn open(&mut self, [opener, closer]: [&'static str; 2], visit: Visit, outer: usize) {
        self.label(visit);
        self.outline.open(opener);
        self.brackets.push((outer + 1, closer));
    }
}
