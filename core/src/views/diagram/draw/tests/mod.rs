pub mod inspect;
mod random;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::ladder::{CodeFormat, TextPlace};
use super::texts::{fitted, fitted_round_hole};
use super::{Viewport, draw, film};
use crate::console::PAGE_WIDTH;
use crate::views::diagram::model::{Code, HOLE, Options, Snapshot};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(453), failure_persistence: None, ..Config::default() }
}

pub fn slide() -> Viewport {
    Viewport::of_picture(PAGE_WIDTH)
}

fn svg_of(snapshot: &Snapshot, options: &str) -> String {
    draw(snapshot, &Options::read(options).unwrap(), slide(), &mut || false)
        .and_then(|display| display.svg)
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn any_snapshot_is_drawn_cleanly_on_a_slide_and_the_same_each_time(snapshot in random::snapshot()) {
        let svg = svg_of(&snapshot, "");
        prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
        prop_assert!(inspect::fits(&svg, slide()));
        prop_assert_eq!(svg, svg_of(&snapshot, ""));
    }

    #[test]
    fn a_drawing_keeps_to_a_narrower_page(snapshot in random::snapshot()) {
        let viewport = Viewport::of_picture(768);
        let svg = draw(&snapshot, &Options::default(), viewport, &mut || false).unwrap().svg.unwrap();
        prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
        prop_assert!(inspect::fits(&svg, viewport));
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
    fn nothing_moves_in_a_film(steps in random::run(true)) {
        let film = film(&steps, &Options::read("frames=all").unwrap(), slide(), &mut || false).unwrap();
        let mut places = std::collections::HashMap::new();
        for (snapshot, still) in steps.iter().zip(&film.stills) {
            prop_assert_eq!(inspect::faults(&film.svg(still)), Vec::<String>::new());
            for ((id, _), fragment) in snapshot.objects.iter().zip(&still.fragments) {
                let place = inspect::outline(fragment);
                prop_assert_eq!(*places.entry(*id).or_insert(place), place);
            }
        }
    }

    /// A frame that is assigned is drawn even if the film must then scroll, so these runs assign nothing.
    #[test]
    fn a_film_keeps_to_its_room(steps in random::run(false)) {
        let room = Viewport { width: 700, height: 560, snug: 700 };
        let film = film(&steps, &Options::default(), room, &mut || false).unwrap();
        for svg in film.stills.iter().map(|still| film.svg(still)) {
            prop_assert_eq!(inspect::faults(&svg), Vec::<String>::new());
            prop_assert!(inspect::fits(&svg, room));
        }
    }
}

#[test]
fn an_interrupt_ends_the_drawing() {
    assert!(draw(&Snapshot::default(), &Options::default(), slide(), &mut || true).is_none());
}

#[test]
fn code_is_indented_and_cut_but_a_hole_is_kept() {
    let list = |words: &str| Code::List(words.split(' ').map(|word| Code::Word(word.into())).collect());
    let last = list(&format!("walk a {HOLE} c"));
    let code = [Code::List(vec![Code::Word("if".into()), list("null? items"), list("car rest"), last])];
    let print = |columns, lines| CodeFormat { columns, lines, place: TextPlace::Attached };
    assert_eq!(fitted(&code, print(50, 3)).0, ["(if (null? items) (car rest) (walk a □ c))"]);
    assert_eq!(fitted(&code, print(20, 3)).0, ["(if (null? items)", "    (car rest)", "    (walk a □ c))"]);
    assert_eq!(
        fitted(&code, print(20, 2)),
        (vec!["(if (null? items)".into(), "    (car rest) …".into()], true)
    );
    assert_eq!(fitted_round_hole(&code[0], print(20, 2)).0, ["…walk a □ c))"]);
}
