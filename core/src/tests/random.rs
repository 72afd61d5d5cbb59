//! Seeded nonsense, in every dialect and under every modifier. [`Notebook::run`] fails on any panic inside.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Notebook;
use crate::dialect::Keyword;
use crate::dialect::{Dialect, MODIFIERS};
use crate::library::Builtin;

/// Primitives that wait, or whose results depend on when garbage is collected or on the clock.
const UNREPEATABLE: [&str; 5] = ["SLEEP", "RUNTIME", "OBLIST", "REAL-TIME", "CURRENT-TIME"];

fn any_dialect() -> impl Strategy<Value = String> {
    let modifiers = prop::collection::vec(select(MODIFIERS.map(|(_, modifier, ..)| modifier).to_vec()), 0..3);
    let dialects =
        prop_oneof![1 => Just(Dialect::default()), 3 => select(Dialect::all().collect::<Vec<_>>())];
    (dialects, modifiers).prop_map(|(dialect, modifiers)| {
        modifiers
            .into_iter()
            .fold(dialect, |dialect, modifier| dialect.modified(modifier).unwrap_or(dialect))
            .to_string()
    })
}

fn any_of(words: &'static str) -> impl Strategy<Value = String> + Clone {
    select(words.split(' ').collect::<Vec<_>>()).prop_map(String::from)
}

fn any_operator() -> impl Strategy<Value = String> + Clone {
    let primitives = Builtin::all().map(|builtin| builtin.name).filter(|name| !UNREPEATABLE.contains(name));
    let keywords = Keyword::all().flat_map(|keyword| keyword.0.names.split(' '));
    prop_oneof![
        3 => any_of("f g x car cdr cons list + - = eq"),
        2 => select(primitives.map(str::to_lowercase).collect::<Vec<_>>()),
        1 => select(keywords.map(str::to_lowercase).collect::<Vec<_>>()),
    ]
}

/// A shape with the next part in the place of each `@`.
pub fn filled((shape, parts): (&str, [String; 3])) -> String {
    shape.split('@').zip([String::new()].into_iter().chain(parts)).map(|(text, part)| part + text).collect()
}

/// Mostly well formed, so that much of it gets as far as running.
fn any_form() -> impl Strategy<Value = String> {
    const SHAPES: &[&str] = &[
        "(if @ @ @)",
        "(cond (@ @) (t @))",
        "(lambda (x) @)",
        "((lambda (x y) @) @ @)",
        "(let ((x @) (f @)) @)",
        "(labels ((f (lambda (x) @))) @)",
        "(setq x @)",
        "(progn @ @)",
        "(catch f @)",
        "(call/cc (lambda (g) @))",
        "(flambda (x) @)",
        "(cons-stream @ @)",
        "(eval '@)",
        "(@ @)",
        "'@",
        "`(@ ,@ . ,@)",
        "(define x @)",
        "(define (g x) @)",
        "(defmacro (g x) @)",
        "(start!process (create!process '@))",
    ];
    let atom = prop_oneof![
        6 => any_of("x x y f g 0 1 2 -1 nil t 'a '(1) '(a.b) '((a)(b)) \"s\" 1.5 4611686018427387904 #\\a"),
        1 => any_operator(),
    ];
    atom.prop_recursive(4, 24, 3, |part| {
        prop_oneof![
            (any_operator(), prop::collection::vec(part.clone(), 0..4))
                .prop_map(|(operator, operands)| format!("({operator} {})", operands.join(" "))),
            (select(SHAPES), [part.clone(), part.clone(), part]).prop_map(filled),
        ]
    })
}

fn any_magic() -> impl Strategy<Value = String> {
    let names = "%dialect %%dialect %dialects %need %%need %%diagram %diagram %%compare %toplevel %%step %%trace %%reduce \
                 %%expand %%collect %%time %forget %help %limit % %%";
    let option =
        prop_oneof![any_dialect(), any_of("on off normal copy hybrid f x car print=1 print= = + | \" é ( ,")];
    (any_of(names), prop::collection::vec(option, 0..3))
        .prop_map(|(name, options)| format!("{name} {}\n", options.join(" ")))
}

fn any_text() -> impl Strategy<Value = String> {
    let piece = prop_oneof![
        8 => any_of("( ( ) ) < > [ ] ' ` , . * = ; % ? # #( #; #| |# #\\ \\ | \" “ é 数 \u{301} \u{FEFF} \r \n \t A x 1"),
        3 => Just(" ".to_owned()),
        2 => any_operator(),
        1 => any::<char>().prop_map(String::from),
        1 => any_magic(),
    ];
    prop::collection::vec(piece, 0..16).prop_map(|pieces| pieces.concat())
}

fn notebook() -> Notebook {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%limit steps=300 memory=16M\n(define x '(1 2)) (define y 3) (define (f x) x) (define (g x y) (cons y x))");
    notebook
}

/// All that a user would see of a cell, but for its drawings.
fn seen(notebook: &mut Notebook, cell: &str) -> String {
    notebook.host.polls_left = Some(20_000);
    let outcome = notebook.run(cell).unwrap_or_else(|failure| failure.report.join("\n"));
    std::mem::take(&mut notebook.host.printed) + &outcome
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(349), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_can_be_run_completed_and_inspected(dialect in any_dialect(), texts in prop::collection::vec(any_text(), 8)) {
        let mut notebook = notebook();
        notebook.session.switch(&dialect).unwrap();
        for text in texts {
            for cursor in (0..text.len() + 2).step_by(3) {
                prop_assert!(text.get(notebook.session.complete(&text, cursor).range).is_some());
                notebook.session.inspect(&text, cursor);
            }
            let is_complete = notebook.session.completeness(&text) == crate::Completeness::Complete;
            let is_unreadable = seen(&mut notebook, &text).starts_with("ReadError");
            prop_assert!(!(is_complete && is_unreadable), "{:?}", text);
        }
    }

    #[test]
    fn any_magic_can_stand_over_any_form(cells in prop::collection::vec((any_magic(), any_form()), 6)) {
        let mut notebook = notebook();
        for (magic, form) in cells {
            seen(&mut notebook, &(magic + &form));
        }
    }

    #[test]
    fn any_forms_give_the_same_results_however_often_garbage_is_collected(
        cells in prop::collection::vec((any_dialect(), any_form(), any_form()), 10),
    ) {
        let (mut calm, mut stressed) = (notebook(), notebook());
        for (dialect, body, form) in cells {
            for cell in [format!("%dialect {dialect}\n(define (f x) {body})"), form, "%toplevel\n(f y)".to_owned()] {
                stressed.session.stress(40);
                prop_assert_eq!(seen(&mut calm, &cell), seen(&mut stressed, &cell), "{}", cell);
            }
        }
    }
}
