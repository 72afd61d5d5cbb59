//! A copy of a form in which every part has a number, so that two occurrences of one name can be told apart.
//!
//! The number is kept as the part's place in the source, which the compiler and macros carry along with the part.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::heap::layout::pair::CAR;
use crate::heap::{Heap, Origin, Symbol, Value};
use crate::syntax::Span;

/// The place of part 0. No source is so long as to reach it.
const FIRST: u32 = 3 << 30;
const DEEPEST: usize = 400;

/// The whole form, or an element of a list in it.
#[derive(Clone)]
pub struct Part {
    /// The pair whose car it is.
    pub holder: Value,
    /// The part's own number, and those of the parts inside it.
    pub numbers: Range<usize>,
    /// What it is a copy of, and how that was written.
    original: (Value, Origin),
    /// The step of an expansion that brought it in, or 0.
    pub author: usize,
    /// A macro's procedure returned it, so a run would compile it by itself.
    pub is_apart: bool,
}

#[derive(Default)]
pub struct Numbered {
    /// In the order in which they are written.
    pub parts: Vec<Part>,
    pub names: FxHashSet<Symbol>,
    /// Some of the form was too large or too deep, and has no numbers.
    pub is_partial: bool,
    most: usize,
}

impl Numbered {
    pub fn of(heap: &mut Heap, form: Value, most: usize) -> Numbered {
        let (mut text, list) = (Numbered { most, ..Numbered::default() }, heap.list(&[form]));
        text.copy(heap, list, 0);
        text
    }

    fn copy(&mut self, heap: &mut Heap, mut list: Value, depth: usize) -> Value {
        let mut elements = Vec::new();
        while let Some((element, rest)) = heap.split(list) {
            let number = self.parts.len();
            if number == self.most || depth == DEEPEST {
                self.is_partial = true;
                break;
            }
            let original = (element, heap.origin(list));
            self.parts.push(Part {
                holder: Value::NIL,
                numbers: number..number,
                original,
                author: 0,
                is_apart: false,
            });
            elements.push((number, self.copy(heap, element, depth + 1)));
            (self.parts[number].numbers.end, list) = (self.parts.len(), rest);
        }
        self.names.extend(list.as_symbol());
        elements.into_iter().rfold(list, |rest, (number, element)| {
            let origin = Origin { span: self.span(number), ..self.parts[number].original.1 };
            self.parts[number].holder = heap.source_pair(element, rest, origin);
            self.parts[number].holder
        })
    }

    pub fn span(&self, number: usize) -> Span {
        Span { start: FIRST + number as u32, end: FIRST + self.parts[number].numbers.end as u32 }
    }

    pub fn number(&self, span: Span) -> Option<usize> {
        Some(span.start.checked_sub(FIRST)? as usize).filter(|&number| number < self.parts.len())
    }

    pub fn value(&self, heap: &Heap, number: usize) -> Value {
        heap.car(self.parts[number].holder)
    }

    /// The form after a step that puts an expansion in the place of a macro's use. This copy is spoiled.
    ///
    /// A macro's procedure loses the places of atoms. So an atom is taken to be from the use if it is found there, unless
    /// `is_own` says otherwise of that part of the expansion.
    pub fn expanded(
        &self,
        heap: &mut Heap,
        (at, expansion): (usize, Value),
        step: usize,
        is_own: Option<&[bool]>,
    ) -> Numbered {
        let operands = self.parts[at].numbers.clone().skip(1).rev();
        let operands: FxHashMap<_, _> = operands.map(|number| (self.value(heap, number), number)).collect();
        heap.set_field(self.parts[at].holder, CAR, expansion);
        let mut text = Numbered::of(heap, self.value(heap, 0), self.most);
        for (number, part) in text.parts.iter_mut().enumerate() {
            let (value, origin) = part.original;
            let is_found = |_: &usize| match is_own {
                Some(is_own) => is_own.get(number.wrapping_sub(at)) != Some(&true),
                None => value.is_pair() || number == at,
            };
            let former = self.number(origin.span).or((number == 0).then_some(0)).filter(|_| number != at);
            let former = former.or(operands.get(&value).copied().filter(is_found));
            part.author = former.map_or(step, |former| self.parts[former].author);
            part.is_apart = match number == at {
                true => self.parts[at].is_apart || is_own.is_some(),
                false => former.is_some_and(|former| self.parts[former].is_apart),
            };
        }
        text
    }

    /// The form as it was written, with each atom changed. `change` is told the number of the atom, or else of the element
    /// whose list ends in it.
    pub fn rewritten(
        &self,
        heap: &mut Heap,
        mut change: impl FnMut(&mut Heap, usize, Value) -> Value,
    ) -> Value {
        let mut copies = FxHashMap::default();
        for (number, part) in self.parts.iter().enumerate().rev() {
            let [element, rest] = [heap.car(part.holder), heap.cdr(part.holder)]
                .map(|field| copies.get(&field).copied().unwrap_or_else(|| change(heap, number, field)));
            copies.insert(part.holder, heap.source_pair(element, rest, part.original.1));
        }
        heap.car(copies[&self.parts[0].holder])
    }
}
