pub mod inspect;
mod random;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::detail::{Place, Print};
use super::texts::{fitted, fitted_round_hole};
use super::{Room, draw, film};
use crate::views::diagram::model::{Code, HOLE, Options, Snapshot};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(453), failure_persistence: None, ..Config::default() }
}

fn svg_of(snapshot: &Snapshot, options: &str) -> String {
    draw(snapshot, &Options::read(options).unwrap(), Room::SLIDE, &mut || false)
        .and_then(|display| display.svg)
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn any_snapshot_is_drawn_cleanly_on_a_slide_and_the_same_each_time(snapshot in random::snapshot()) {
        let svg = svg_of(&snapshot, "");
        prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
        prop_assert!(inspect::fits(&svg, Room::SLIDE));
        prop_assert_eq!(svg, svg_of(&snapshot, ""));
    }

    #[test]
    fn with_all_frames_every_pointer_is_an_arrow_or_a_label(snapshot in random::snapshot()) {
        let svg = svg_of(&snapshot, "frames=all");
        prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
        let slots = snapshot.objects.iter().flat_map(|(_, object)| object.slots()).chain(&snapshot.value);
        let labels = svg.matches(r#"font-weight="bold">→"#).count() + svg.matches(r#"Glyphs">→"#).count();
        let drawn = svg.matches(r#"class="link pointer"#).count() + labels;
        prop_assert_eq!(drawn, slots.filter_map(|slot| slot.target()).count());
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn nothing_moves_in_a_film(steps in random::run()) {
        let film = film(&steps, &Options::read("frames=all").unwrap(), Room::SLIDE, &mut || false).unwrap();
        let mut places = std::collections::HashMap::new();
        for (snapshot, still) in steps.iter().zip(&film.stills) {
            prop_assert_eq!(inspect::faults(&film.svg(still)), Vec::<String>::new());
            for ((id, _), fragment) in snapshot.objects.iter().zip(&still.fragments) {
                let place = inspect::outline(fragment);
                prop_assert_eq!(*places.entry(*id).or_insert(place), place);
            }
        }
    }

    #[test]
    fn a_film_keeps_to_its_room(steps in random::run()) {
        let room = Room { width: 700, height: 560 };
        let film = film(&steps, &Options::default(), room, &mut || false).unwrap();
        for svg in film.stills.iter().map(|still| film.svg(still)) {
            prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
            prop_assert!(inspect::fits(&svg, room));
        }
    }
}

#[test]
fn an_interrupt_ends_the_drawing() {
    assert!(draw(&Snapshot::default(), &Options::default(), Room::SLIDE, &mut || true).is_none());
}

#[test]
fn code_is_indented_and_cut_but_a_hole_is_kept() {
    let list = |words: &str| Code::List(words.split(' ').map(|word| Code::Word(word.into())).collect());
    let last = list(&format!("walk a {HOLE} c"));
    let code = [Code::List(vec![Code::Word("if".into()), list("null? items"), list("car rest"), last])];
    let print = |columns, lines| Print { columns, lines, place: Place::Attached };
    assert_eq!(fitted(&code, print(50, 3)).0, ["(if (null? items) (car rest) (walk a □ c))"]);
    assert_eq!(fitted(&code, print(20, 3)).0, ["(if (null? items)", "    (car rest)", "    (walk a □ c))"]);
    assert_eq!(
        fitted(&code, print(20, 2)),
        (vec!["(if (null? items)".into(), "    (car rest) …".into()], true)
    );
    assert_eq!(fitted_round_hole(&code[0], print(20, 2)).0, ["…walk a □ c))"]);
}
