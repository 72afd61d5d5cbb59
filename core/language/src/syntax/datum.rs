//! What the reader makes: a tree that remembers where each part was written.

use crate::number::Number;

/// A range of bytes in the session's sources, which are numbered as if laid end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of code that nobody typed.
    pub const NOWHERE: Span = Span { start: 0, end: 0 };

    pub fn is_nowhere(self) -> bool {
        self.start == self.end
    }

    pub fn encloses(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// This span, or `other` if this one is nowhere.
    pub fn or(self, other: Span) -> Span {
        if self.is_nowhere() { other } else { self }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Datum {
    pub kind: DatumKind,
    pub span: Span,
    /// Whether the datum was written `nil`, or as digits and a dot, which another notation would read otherwise.
    pub is_disputed: bool,
    /// Whether the datum, or any part of it, is [`DatumKind::Labelled`].
    pub has_label: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DatumKind {
    /// A name as it is stored, which for an ordinary one is in upper case.
    Symbol(String),
    /// `#t` or `#f`.
    Boolean(bool),
    Number(Number),
    String(String),
    Character(char),
    /// A proper list. The empty one is also what `NIL` reads as.
    List(Vec<Datum>),
    /// One or more elements, and a tail that is not a list.
    Dotted(Vec<Datum>, Box<Datum>),
    Vector(Vec<Datum>),
    Bytes(Vec<u8>),
    /// `#0=datum`.
    Labelled(u32, Box<Datum>),
    /// `#0#`.
    Reference(u32),
}

impl Datum {
    pub fn new(kind: DatumKind, span: Span) -> Datum {
        let has_label = match &kind {
            DatumKind::List(items) | DatumKind::Vector(items) => items.iter().any(|item| item.has_label),
            DatumKind::Dotted(items, tail) => tail.has_label || items.iter().any(|item| item.has_label),
            other => matches!(other, DatumKind::Labelled(..)),
        };
        Datum { kind, span, is_disputed: false, has_label }
    }

    pub fn symbol(name: &str, span: Span) -> Datum {
        Datum::new(DatumKind::Symbol(name.to_owned()), span)
    }

    pub fn list(items: Vec<Datum>, span: Span) -> Datum {
        Datum::new(DatumKind::List(items), span)
    }

    /// `(QUOTE self)`, at the same place.
    pub fn quoted(self) -> Datum {
        let span = self.span;
        Datum::list(vec![Datum::symbol("QUOTE", span), self], span)
    }

    pub fn as_symbol(&self) -> Option<&str> {
        match &self.kind {
            DatumKind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The opener of a hash, such as `#hash(`, which the reader puts first in a vector of its entries.
    pub fn table_opener(&self) -> Option<&str> {
        let DatumKind::Vector(items) = &self.kind else { return None };
        items.first()?.as_symbol().filter(|name| name.starts_with("#hash") && name.ends_with('('))
    }

    /// The elements of a proper list.
    pub fn as_list(&self) -> Option<&[Datum]> {
        match &self.kind {
            DatumKind::List(items) => Some(items),
            _ => None,
        }
    }

    /// The datum and its parts, in the order of the text. `opens` says which lists are gone into.
    pub fn parts(&self, opens: impl Fn(&Datum) -> bool) -> impl Iterator<Item = &Datum> {
        let mut waiting = vec![std::slice::from_ref(self)];
        std::iter::from_fn(move || {
            let (part, rest) = waiting.pop()?.split_first()?;
            let inside = if opens(part) { part.elements() } else { &[] };
            waiting.extend([rest, inside].into_iter().filter(|items| !items.is_empty()));
            Some(part)
        })
    }

    /// The name that a list starts with.
    pub fn head(&self) -> Option<&str> {
        self.as_list()?.first()?.as_symbol()
    }

    /// The name that a form such as `(define (name x) ...)` or `(define-syntax name ...)` seems to define.
    pub fn defined_name(&self) -> Option<&str> {
        let target =
            self.elements().get(1).filter(|_| self.head().is_some_and(|head| head.starts_with("DEF")))?;
        std::iter::successors(Some(target), |part| part.elements().first()).find_map(Datum::as_symbol)
    }

    /// The elements of a list or vector, without a dotted tail. An atom has none.
    pub fn elements(&self) -> &[Datum] {
        match &self.kind {
            DatumKind::List(items) | DatumKind::Dotted(items, _) | DatumKind::Vector(items) => items,
            _ => &[],
        }
    }
}
