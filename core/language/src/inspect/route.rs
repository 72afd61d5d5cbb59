//! Finding the expressions in progress in text that a macro made.
//!
//! An expression that the user wrote is known by its place in the source. What a template brings in has no place, and an
//! operand that the template uses twice has the same place twice. So here each is found by walking the text.

use rustc_hash::FxHashMap;

use crate::code::{Block, Syntax, Term};
use crate::heap::{Heap, Value};
use crate::syntax::Span;

const MOST_OPEN: usize = 100;
const MOST_SEARCHED: usize = 5000;

/// The made-up places of the expression that has been reached, and of each that is around it.
pub const REACHED: Span = Span { start: 1, end: 2 };
const AROUND: Span = Span { start: 1, end: 3 };

/// Made-up places for some elements of a block's text, by the pairs that hold them.
pub struct Route<'m> {
    heap: &'m Heap,
    block: &'m Block,
    pub places: FxHashMap<Value, Span>,
}

impl<'m> Route<'m> {
    /// The way to the innermost of the `open` expressions, which comes first. `None` if the text does not have them all.
    pub fn to(heap: &'m Heap, block: &'m Block, open: &[&Term]) -> Option<Route<'m>> {
        let (mut route, mut pairs) = (Route { heap, block, places: FxHashMap::default() }, Vec::new());
        let (mut around, mut is_expanded) = (block.form, false);
        for &term in open.iter().rev().take(MOST_OPEN) {
            if !is_expanded && term.form != around {
                pairs.extend(route.pairs_to(around, term)?);
            }
            (around, is_expanded) = (term.form, term.syntax == Syntax::Macro);
        }
        route.places.extend(pairs.pop().map(|last| (last, REACHED)));
        route.places.extend(pairs.into_iter().map(|pair| (pair, AROUND)));
        (open.len() <= MOST_OPEN).then_some(route)
    }

    /// Gives a place of its own to an operand of one of the open expressions.
    pub fn place(&mut self, operand: &Term) -> Option<Span> {
        let pair = self.pairs_to(self.block.terms[operand.outer?.index()].form, operand)?.pop()?;
        let start = AROUND.end + self.places.len() as u32;
        Some(*self.places.entry(pair).or_insert(Span { start, end: start + 1 }))
    }

    /// The pairs that hold an expression and each list around it, outermost first.
    fn pairs_to(&self, around: Value, term: &Term) -> Option<Vec<Value>> {
        let siblings = Vec::from_iter(self.block.terms.iter().filter(|other| other.outer == term.outer));
        let earlier = siblings.iter().take_while(|&&other| !std::ptr::eq(other, term));
        let mut twins = earlier.filter(|other| other.form == term.form).count();
        let mut pairs = vec![around];
        for _ in 0..MOST_SEARCHED {
            match self.heap.split(*pairs.last()?) {
                Some((element, _)) if element == term.form && twins == 0 => return Some(pairs),
                Some((element, _)) if element == term.form => twins -= 1,
                Some((element, _))
                    if element.is_pair() && siblings.iter().all(|other| other.form != element) =>
                {
                    pairs.push(element);
                    continue;
                }
                Some(_) => {}
                None => _ = pairs.pop(),
            }
            let last = pairs.last_mut()?;
            *last = self.heap.split(*last)?.1;
        }
        None
    }
}
