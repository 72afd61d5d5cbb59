//! The heap and its collector, with no machine around them.

use dashu_int::IBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rustc_hash::FxHashMap;

use super::layout::{pair, thunk};
use super::{Address, Heap, Kind, NamesReached, Origin, Symbol, Value, WORD};
use crate::number::Number;
use crate::syntax::{Notation, Reader, Span};

const AMPLE: usize = 1 << 30;

/// Collects with just these roots. Returns whether what is left fits under the cap.
fn collect_under(cap: usize, heap: &mut Heap, roots: &mut [Value]) -> bool {
    let mut collector = heap.collector(0);
    collector.keep_all(roots);
    while !collector.scan() {}
    collector.finish(0, cap)
}

fn collect(heap: &mut Heap, roots: &mut [Value]) {
    assert!(collect_under(AMPLE, heap, roots));
}

/// All that the roots lead to, without its addresses: each object is named by when it was first met.
fn graph(heap: &Heap, roots: &[Value]) -> Vec<String> {
    let (mut met, mut waiting, mut lines) = (FxHashMap::default(), roots.to_vec(), Vec::new());
    while let Some(value) = waiting.pop() {
        let next = met.len();
        lines.push(match value.as_symbol() {
            Some(symbol) => heap.symbols.name(symbol).to_owned(),
            None if !value.is_in_heap() => format!("{value:?}"),
            None if *met.entry(value).or_insert(next) < next => format!("object {}", met[&value]),
            None => {
                waiting.extend(heap.fields(value));
                let contents = (heap.as_string(value), heap.as_float(value).map(f64::to_bits));
                format!("{:?} {contents:?} {:?}", heap.kind(value), heap.origin(value))
            }
        });
    }
    lines
}

/// Adds one value to those made so far, or changes one of them, as three random numbers say.
fn make(heap: &mut Heap, made: &mut Vec<Value>, (choice, a, b): (u8, u32, u32)) {
    let [first, second] = [a, b].map(|n| made[n as usize % made.len()]);
    made.push(match choice {
        0 => heap.cons(first, second),
        1 => heap.source_pair(first, second, Origin { span: Span { start: a, end: a }, is_disputed: true }),
        2 => heap.object(Kind::Vector, 0, [first, second].into_iter().cycle().take(a as usize % 12)),
        // Raw words that look like pointers, or like headers, must be left as they are.
        3 => heap.float(f64::from_bits(u64::from(a))),
        4 => heap.string(&"aÿ?".repeat(a as usize % 9)),
        5 => heap.forced(first),
        6 => Value::symbol(heap.symbols.intern(&format!("S{}", a % 20))),
        _ if first.is_pair() => return heap.replace(first, pair::CDR, second),
        _ => Value::count(a as usize),
    });
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(100) })]

    #[test]
    fn a_collection_keeps_what_is_reached_with_its_sharing_and_its_rings(
        steps in prop::collection::vec((0..9u8, any::<u32>(), any::<u32>()), 1..300),
    ) {
        let (mut heap, mut made) = (Heap::default(), vec![Value::NIL]);
        for step in steps {
            make(&mut heap, &mut made, step);
        }
        let mut roots: Vec<_> = made.into_iter().rev().step_by(7).collect();
        let before = graph(&heap, &roots);
        for _ in 0..2 {
            collect(&mut heap, &mut roots);
            prop_assert_eq!(&graph(&heap, &roots), &before);
        }
    }

    #[test]
    fn a_string_comes_back_as_it_went_in(text in "[a\0é😀]{0,20}") {
        let mut heap = Heap::default();
        let string = heap.string(&text);
        prop_assert_eq!(heap.as_string(string), Some(text));
    }
}

#[test]
fn garbage_is_freed_though_it_is_a_ring() {
    let mut heap = Heap::default();
    let empty = heap.size();
    let ring = heap.cons(Value::T, Value::NIL);
    heap.replace(ring, pair::CDR, ring);
    let mut roots = [heap.list(&[Value::T; 3])];
    collect(&mut heap, &mut roots);
    assert_eq!(heap.size() - empty, 3 * 2 * WORD);
    assert_eq!(heap.allocated(), 4 * 2 * WORD as u64);
}

#[test]
fn no_depth_of_data_needs_a_stack() {
    let mut heap = Heap::default();
    let mut roots = [(0..300_000).fold(Value::NIL, |inner, _| heap.cons(inner, Value::NIL))];
    assert!(heap.wants_collection());
    collect(&mut heap, &mut roots);
    let levels = std::iter::successors(heap.split(roots[0]), |&(car, _)| heap.split(car));
    assert_eq!((levels.count(), heap.wants_collection()), (300_000, false));
}

#[test]
fn a_forced_suspension_lets_go_of_its_chain() {
    let mut heap = Heap::default();
    let (empty, chain) = (heap.size(), heap.list(&[Value::T; 100]));
    let mut roots = [heap.put(super::tag::THUNK, &[Value::ZERO.0, Value::NIL.0, chain.0, Value::ABSENT.0])];
    collect(&mut heap, &mut roots);
    assert_eq!(heap.elements(heap.field(roots[0], thunk::CHAIN)).count(), 100);
    heap.set_field(roots[0], thunk::CODE, Value::FORCED);
    heap.set_field(roots[0], thunk::VALUE, Value::T);
    collect(&mut heap, &mut roots);
    assert_eq!((heap.peek(roots[0]), heap.size() - empty), (Value::T, 2 * WORD));
}

#[test]
fn a_symbol_stays_while_it_is_reached_or_if_it_is_lasting() {
    let mut heap = Heap::default();
    let [held, _, kept] = ["HELD", "DROPPED", "KEPT"].map(|name| heap.symbols.intern(name));
    heap.symbols.keep(kept);
    collect(&mut heap, &mut [Value::symbol(held)]);
    let found = |heap: &Heap| ["HELD", "DROPPED", "KEPT", "QUOTE"].map(|name| heap.symbols.find(name));
    assert_eq!(found(&heap), [Some(held), None, Some(kept), Some(Symbol::QUOTE)]);
    collect(&mut heap, &mut []);
    assert_eq!(found(&heap), [None, None, Some(kept), Some(Symbol::QUOTE)]);
}

#[test]
fn a_pinned_symbol_is_freed_only_by_a_collection_that_follows_names() {
    let mut heap = Heap::default();
    let [held, dropped, kept] = ["HELD", "DROPPED", "KEPT"].map(|name| heap.symbols.intern(name));
    heap.symbols.keep(kept);
    for symbol in [held, dropped, kept] {
        heap.symbols.pin(symbol);
    }
    collect(&mut heap, &mut []);
    assert_eq!(heap.symbols.find("DROPPED"), Some(dropped));
    let mut collector = heap.collector(0);
    collector.names = Some(NamesReached::default());
    collector.keep_all(&mut [Value::symbol(held); 2]);
    assert_eq!(collector.names.as_ref().unwrap().symbols, [held]);
    collector.finish(0, AMPLE);
    assert_eq!(
        ["HELD", "DROPPED", "KEPT"].map(|name| heap.symbols.find(name)),
        [Some(held), None, Some(kept)]
    );
}

#[test]
fn symbols_alone_bring_on_a_collection() {
    let mut heap = Heap::default();
    (0..10_000).for_each(|_| _ = heap.symbols.uninterned("G"));
    assert!(heap.wants_collection());
}

#[test]
fn an_uninterned_symbol_does_not_take_its_namesake_with_it() {
    let mut heap = Heap::default();
    let (read, made) = (heap.symbols.intern("X"), heap.symbols.uninterned("X"));
    assert_ne!(read, made);
    collect(&mut heap, &mut [Value::symbol(read)]);
    assert_eq!(heap.symbols.find("X"), Some(read));
}

#[test]
fn each_place_in_the_code_that_data_leads_to_is_told_once() {
    let mut heap = Heap::default();
    let [first, second, _] = [5, 5, 7].map(|pc| heap.closure(Address::new(pc, 0), Value::NIL));
    let mut collector = heap.collector(10);
    collector.keep_all(&mut [first, second]);
    while !collector.scan() {}
    assert_eq!(collector.code_reached, [5]);
}

#[test]
fn live_data_counts_twice_and_a_quarter_must_stay_free() {
    const CAP: usize = 8 << 20;
    for (percent, fits) in [(36, true), (38, false)] {
        let mut heap = Heap::default();
        let mut roots = [heap.object(Kind::Vector, 0, vec![Value::ZERO; CAP / WORD * percent / 100])];
        assert_eq!(collect_under(CAP, &mut heap, &mut roots), fits, "{percent}%");
    }
}

#[test]
fn an_integer_leaves_its_word_only_when_it_must() {
    let mut heap = Heap::default();
    let edge = IBig::from(1) << 62_usize;
    for (n, is_small) in [(&edge - 1, true), (edge.clone(), false), (-&edge, true), (-&edge - 1, false)] {
        let [a, b] = [(); 2].map(|()| heap.number(&Number::Integer(n.clone())));
        assert_eq!((heap.as_integer(a), a.is_in_heap(), heap.same(a, b)), (Some(n), !is_small, true));
    }
}

#[test]
fn what_was_read_keeps_its_places_and_is_unloaded_only_within_a_budget() {
    let datum = Reader::new("(a #t (1/2 \"s\" . #(b)))", 1, Notation::Modern).next_item();
    let Ok(Some(crate::syntax::Item::Form(datum))) = datum else { panic!("it reads") };
    let mut heap = Heap::default();
    let list = heap.load(&datum);
    assert_eq!(heap.origin(list), Origin { span: Span { start: 2, end: 3 }, is_disputed: false });
    assert_eq!(heap.car(heap.cdr(list)), Value::TRUE);
    assert_eq!(heap.unload(list, 2, &mut 8).unwrap().elements()[..2], datum.elements()[..2]);
    assert_eq!((heap.unload(list, 1, &mut 8), heap.unload(list, 2, &mut 7)), (None, None));
}

#[test]
fn a_copy_of_a_heap_changes_apart_from_it() {
    let mut heap = Heap::default();
    let pair = heap.cons(Value::T, Value::NIL);
    let mut copy = heap.clone();
    copy.replace(pair, pair::CAR, Value::ZERO);
    assert_eq!((heap.car(pair), copy.car(pair)), (Value::T, Value::ZERO));
}
