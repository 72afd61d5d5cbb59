//! Expressions that an interpreter has parsed into records, such as `(diff-exp (var-exp x) (const-exp 1))`.

use crate::heap::{Heap, Value};
use crate::print::HOLE;
use crate::syntax::{Datum, Span};

const DEEPEST: usize = 50;

/// The name or the number that is all that a leaf of a tree holds. Any other expression is itself.
pub fn leaf(heap: &Heap, expression: Value) -> Value {
    let Some(tag) = heap.record_name(expression).map(|tag| heap.symbols.name(tag).to_uppercase()) else {
        return expression;
    };
    match Vec::from_iter(heap.members(expression).take(2))[..] {
        [name] if name.as_symbol().is_some() && (tag.contains("VAR") || tag.starts_with("ID")) => name,
        [number] if heap.is_number(number) => number,
        _ => expression,
    }
}

/// An expression as lists, with a hole for one of its parts, if it has at most `parts` of them.
pub fn as_datum(
    heap: &Heap,
    expression: Value,
    hole: Option<Value>,
    depth: usize,
    parts: &mut usize,
) -> Option<Datum> {
    let (is_hole, expression) = (hole == Some(expression), leaf(heap, expression));
    if is_hole {
        return Some(Datum::symbol(HOLE, Span::NOWHERE));
    } else if let Some(datum) = heap.unload(expression, DEEPEST, &mut parts.clone()) {
        return Some(datum);
    }
    let tag = heap.record_name(expression).map(|tag| heap.symbols.name(tag).trim_matches(['<', '>']));
    let items = match tag {
        Some(_) => Vec::from_iter(heap.members(expression)),
        None => heap.elements(expression).take(*parts + 1).collect(),
    };
    *parts = parts
        .checked_sub(items.len())
        .filter(|_| depth < DEEPEST && (tag.is_some() || expression.is_pair()))?;
    let head = tag.map(|tag| Some(Datum::symbol(tag.trim_end_matches("-EXP"), Span::NOWHERE)));
    let items = items.into_iter().map(|item| as_datum(heap, item, hole, depth + 1, parts));
    Some(Datum::list(head.into_iter().chain(items).collect::<Option<_>>()?, Span::NOWHERE))
}
