pub mod inspect;
mod random;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Page, Room, draw, film};
use crate::views::diagram::draw::indent::indent;
use crate::views::diagram::model::{Code, Snapshot};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(453), failure_persistence: None, ..Config::default() }
}

fn svg_of(snapshot: &Snapshot) -> String {
    draw(snapshot, Page::Whole, &mut || false).and_then(|display| display.svg).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_snapshot_is_drawn_cleanly_and_the_same_each_time(snapshot in random::snapshot()) {
        let svg = svg_of(&snapshot);
        prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
        let arrows = snapshot.objects.iter().map(|(_, object)| {
            object.links().len() + object.slots().iter().filter_map(|slot| slot.target()).count()
        });
        let to_value = snapshot.value.iter().filter_map(|value| value.target()).count();
        prop_assert_eq!(svg.matches(r#"class="link "#).count(), arrows.sum::<usize>() + to_value);
        prop_assert_eq!(svg, svg_of(&snapshot));
    }
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn nothing_moves_in_a_film(steps in random::run()) {
        let film = film(&steps, &Default::default(), Room::SLIDE, &mut || false).unwrap();
        let mut places = std::collections::HashMap::new();
        for (snapshot, still) in steps.iter().zip(&film.stills) {
            prop_assert_eq!(inspect::faults(&film.svg(still)), Vec::<String>::new());
            for ((id, _), fragment) in snapshot.objects.iter().zip(&still.fragments) {
                let place = inspect::outline(fragment);
                prop_assert_eq!(*places.entry(*id).or_insert(place), place);
            }
        }
    }
}

#[test]
fn an_interrupt_ends_the_drawing() {
    assert!(draw(&Snapshot::default(), Page::Whole, &mut || true).is_none());
}

#[test]
fn code_is_indented_and_cut() {
    let list = |words: &str| Code::List(words.split(' ').map(|word| Code::Word(word.into())).collect());
    let code = [Code::List(vec![
        Code::Word("if".into()),
        list("null? items"),
        list("car rest"),
        list("walk a b c"),
    ])];
    assert_eq!(indent(&code, 50, 3), ["(if (null? items) (car rest) (walk a b c))"]);
    assert_eq!(indent(&code, 20, 3), ["(if (null? items)", "    (car rest)", "    (walk a b c))"]);
    assert_eq!(indent(&code, 20, 2), ["(if (null? items)", "    (car rest) …"]);
}
