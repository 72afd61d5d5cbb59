use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::capture::SHOWN;
use super::capture::collectors::{NAMES, collect};
use super::draw::display;
use super::draw::picture::Grid;
use super::model::*;
use crate::console::{Console, PAGE_WIDTH};
use crate::tests::Transcript;
use crate::{Display, Limits};

fn atom(text: &str) -> Field {
    Field::Atom(text.into())
}

fn collected(name: &str, heap: &Memory, shown: usize) -> Collection {
    let collector = NAMES.iter().position(|it| *it == name).unwrap();
    collect(
        collector,
        heap,
        shown,
        Limits::default().memory,
        &mut Console::new(&mut Transcript::default(), 0),
    )
    .unwrap()
}

fn shown(name: &str, heap: Memory) -> Display {
    display(&collected(name, &heap, SHOWN), PAGE_WIDTH)
}

/// The counts of live, freed and leaked pairs, and the whole heap at the end.
fn outcome(name: &str, heap: &Memory) -> ([usize; 3], Memory) {
    let Collection { mut phases, live, freed, leaked, .. } = collected(name, heap, 1000);
    let Phase { spaces, roots, .. } = phases.pop().unwrap();
    (
        [live, freed, leaked],
        Memory { cells: spaces.into_iter().flat_map(|space| space.cells).collect(), roots },
    )
}

impl Cell {
    fn targets(&self) -> impl Iterator<Item = Address> {
        self.fields.iter().filter_map(|field| if let Field::Pointer(at) = *field { Some(at) } else { None })
    }
}

/// A live list of three, with a dropped list and a dropped ring lying between its cells.
fn sample() -> Memory {
    let cells = vec![
        Cell::pair(atom("c"), Field::Nil),
        Cell::pair(atom("y"), Field::Nil),
        Cell::pair(atom("x"), Field::Pointer(1)),
        Cell::pair(atom("b"), Field::Pointer(0)),
        Cell::pair(atom("1"), Field::Pointer(5)),
        Cell::pair(atom("2"), Field::Pointer(4)),
        Cell::pair(atom("a"), Field::Pointer(3)),
    ];
    Memory { cells, roots: vec![Root { name: "kept".into(), target: 6 }] }
}

fn reach(heap: &Memory, from: impl IntoIterator<Item = Address>) -> BTreeSet<Address> {
    let mut reached: BTreeSet<Address> = from.into_iter().collect();
    loop {
        let next: Vec<Address> = reached.iter().flat_map(|&address| heap.cells[address].targets()).collect();
        let before = reached.len();
        reached.extend(next);
        if reached.len() == before {
            return reached;
        }
    }
}

/// Whether the roots lead to the same structure in both heaps, sharing and cycles included.
fn same_structure(before: &Memory, after: &Memory) -> bool {
    let mut moved = BTreeMap::new();
    let mut waiting: Vec<_> =
        before.roots.iter().zip(&after.roots).map(|(a, b)| (a.target, b.target)).collect();
    while let Some((old, new)) = waiting.pop() {
        if let Some(known) = moved.insert(old, new) {
            if known != new {
                return false;
            }
            continue;
        }
        let (old, new) = (&before.cells[old], &after.cells[new]);
        if old.object != new.object || old.fields.len() != new.fields.len() {
            return false;
        }
        for fields in old.fields.iter().zip(&new.fields) {
            match fields {
                (Field::Pointer(old), Field::Pointer(new)) => waiting.push((*old, *new)),
                (old, new) if old != new => return false,
                _ => {}
            }
        }
    }
    moved.values().collect::<BTreeSet<_>>().len() == moved.len()
}

fn heaps() -> impl Strategy<Value = Memory> {
    (1..45usize).prop_flat_map(|size| {
        let field = prop_oneof![
            Just(Field::Nil),
            (0..100).prop_map(|number: i32| atom(&number.to_string())),
            (0..size).prop_map(Field::Pointer),
            (0..size).prop_map(Field::Pointer),
        ];
        let cell = prop_oneof![
            6 => (field.clone(), field).prop_map(|(car, cdr)| Cell::pair(car, cdr)),
            1 => prop::collection::vec(0..size, 0..6).prop_map(|targets| Cell::object("closure", targets)),
        ];
        let root = (0..size).prop_map(|target| Root { name: "r".into(), target });
        (prop::collection::vec(cell, size), prop::collection::vec(root, 0..4))
            .prop_map(|(cells, roots)| Memory { cells, roots })
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1981), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_collector_agrees_with_plain_reachability(before in heaps()) {
        let pairs = |cells: &BTreeSet<Address>| cells.iter().filter(|&&at| before.cells[at].object.is_none()).count();
        let reached = reach(&before, before.roots.iter().map(|root| root.target));
        let on_a_cycle = |&at: &Address| reach(&before, before.cells[at].targets()).contains(&at);
        let held_by_cycles = &reach(&before, (0..before.cells.len()).filter(on_a_cycle)) - &reached;
        for collector in NAMES {
            let live = pairs(&reached);
            let leaked = if collector == "refcount" { pairs(&held_by_cycles) } else { 0 };
            let freed = pairs(&(0..before.cells.len()).collect()) - live - leaked;
            let (counts, after) = outcome(collector, &before);
            prop_assert_eq!(counts, [live, freed, leaked], "{}", collector);
            prop_assert!(after.roots.len() == before.roots.len() && same_structure(&before, &after), "{}", collector);
        }
    }

    #[test]
    fn compaction_keeps_order_and_leaves_no_gap(before in heaps()) {
        let reached = reach(&before, before.roots.iter().map(|root| root.target));
        let (_, after) = outcome("compact", &before);
        for (old, new) in before.roots.iter().zip(&after.roots) {
            prop_assert_eq!(new.target, reached.range(..old.target).count());
        }
        prop_assert!(after.cells[reached.len()..].iter().all(|cell| cell.label == Label::Free));
    }
}

#[test]
fn each_collector_tells_its_story() {
    for collector in NAMES {
        insta::assert_snapshot!(collector, shown(collector, sample()).text);
    }
}

#[test]
fn a_stuck_count_is_freed_only_by_the_tracer() {
    let mut cells = vec![Cell::pair(atom("shared"), Field::Nil)];
    cells.extend(vec![Cell::pair(Field::Pointer(0), Field::Nil); 3]);
    let text = shown("hybrid", Memory { cells, roots: Vec::new() }).text;
    assert!(text.contains("the 1 cell that counting missed"), "{text}");
    assert!(text.ends_with("0 live, 4 freed, 0 leaked"));
}

#[test]
fn a_long_list_is_collected_whole_and_drawn_in_part() {
    let link = |at: usize| Cell::pair(atom("x"), at.checked_sub(1).map_or(Field::Nil, Field::Pointer));
    let heap = Memory {
        cells: (0..20_000).map(link).collect(),
        roots: vec![Root { name: "l".into(), target: 14_999 }],
    };
    for collector in NAMES {
        let display = shown(collector, heap.clone());
        assert!(display.text.ends_with("15000 live, 5000 freed, 0 leaked"), "{}", collector);
        assert!(display.text.contains("19970 cells not shown"));
        assert!(display.html.is_some_and(|html| html.len() < 500_000));
    }
}

#[test]
fn every_collector_polls_as_it_works_and_stops_when_told() {
    let link =
        |at: usize| Cell::pair(Field::Integer(0), at.checked_sub(1).map_or(Field::Nil, Field::Pointer));
    let heap = Memory {
        cells: (0..20_000).map(link).collect(),
        roots: vec![Root { name: "l".into(), target: 9_999 }],
    };
    for (collector, name) in NAMES.iter().enumerate() {
        // Loading the heap polls once for each cell.
        let mut host = Transcript { polls_left: Some(20_000 + 10), ..Transcript::default() };
        let outcome =
            collect(collector, &heap, SHOWN, Limits::default().memory, &mut Console::new(&mut host, 0));
        assert!(outcome.is_err_and(|fault| fault.kind == crate::fault::FaultKind::Interrupted), "{name}");
    }
}

#[test]
fn markup_in_atoms_and_names_stays_text() {
    let heap = Memory {
        cells: vec![Cell::pair(atom("<i>"), Field::Nil)],
        roots: vec![Root { name: "<u>".into(), target: 0 }],
    };
    let phases = collected("refcount", &heap, SHOWN).phases;
    let picture = Grid::of(&phases, PAGE_WIDTH).draw(&phases[0]);
    assert!(picture.contains("&lt;i&gt;") && picture.contains("&lt;u&gt;"));
    let html = shown("refcount", heap).html.unwrap();
    assert!(html.contains("(&lt;i&gt; . ())") && !html.contains("(<i>") && !html.contains("<u>"));
}

#[test]
fn a_cell_keeps_its_place_through_the_phases_and_no_type_is_small() {
    for collector in NAMES {
        let phases = collected(collector, &sample(), SHOWN).phases;
        let grid = Grid::of(&phases, PAGE_WIDTH);
        let pictures: Vec<String> = phases.iter().map(|phase| grid.draw(phase)).collect();
        let corners = |picture: &str| -> Vec<String> {
            picture
                .split("<rect ")
                .skip(1)
                .map(|rect| rect.split(" width").next().unwrap().to_owned())
                .collect()
        };
        for pair in pictures.windows(2) {
            assert!(corners(&pair[1]).starts_with(&corners(&pair[0])), "{}", collector);
            assert!(pair[0].split("font-size=\"").skip(1).all(|size| size.starts_with("12\"")));
        }
    }
}
