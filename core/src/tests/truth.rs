//! Truth values between the dialects that keep them apart from NIL and T, and those that do not.

use proptest::prelude::*;
use proptest::strategy::ValueTree;

use super::Notebook;
use crate::dialect::{Dialect, Features, Procedures};
use crate::library::{Builtin, built_in_names};

/// The dialects that can keep a value at the shared top level, and read today's spelling.
fn sharers() -> Vec<String> {
    let reads_lists =
        |dialect: &Dialect| dialect.has(Features::LAMBDA) && !dialect.has(Features::COMBINATIONS);
    let can_share =
        |dialect: &Dialect| dialect.procedures != Procedures::Table && !dialect.has(Features::BOOT_FILE);
    Dialect::all().filter(can_share).filter(reads_lists).map(|dialect| dialect.to_string()).collect()
}

/// Expressions that every such dialect has, each with its truth.
const TRUTHS: [(&str, bool); 10] = [
    ("#f", false),
    ("(= 1 2)", false),
    ("(pair? 1)", false),
    ("(not 1)", false),
    ("(and (< 2 1) 1)", false),
    ("(memq 'a '(b))", false),
    ("(equal? \"a\" \"b\")", false),
    ("#t", true),
    ("(null? '())", true),
    ("(member 1 '(1))", true),
];

/// Ways to wrap the value `_`, and to unwrap the value `_`.
const WRAPPINGS: [(&str, &str); 6] = [
    ("_", "_"),
    ("(list 1 _)", "(cadr _)"),
    ("(cons 1 _)", "(cdr _)"),
    ("(reverse (list _ 1))", "(cadr _)"),
    ("(append '(1) (list _))", "(cadr _)"),
    ("((lambda (x) x) (car (cons _ 1)))", "_"),
];

/// Makes a value in one dialect, hands it through a second, and asks a third whether it is true.
fn is_true_after(dialects: [&str; 3], truth: &str, wrappings: [(&str, &str); 2], in_closure: bool) -> bool {
    let mut notebook = Notebook::new(dialects[0]);
    let [(wrap, unwrap), (rewrap, reunwrap)] = wrappings;
    let made = wrap.replace('_', truth);
    let (made, first) = if in_closure {
        (format!("(car (list (lambda () {made})))"), "(first-value)")
    } else {
        (made, "first-value")
    };
    notebook.value(&format!("(define first-value {made})"));
    notebook.value(&format!(
        "%dialect {}\n(define second-value {})",
        dialects[1],
        rewrap.replace('_', first)
    ));
    let bare = unwrap.replace('_', &reunwrap.replace('_', "second-value"));
    notebook.value(&format!("%dialect {}\n(cond ({bare} 1) (else 0))", dialects[2])) == "1"
}

#[test]
fn what_was_false_stays_false_between_every_two_dialects() {
    let dialects = sharers();
    assert!(dialects.len() > 20 && dialects.contains(&"scheme".to_owned()));
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let choices = (0..TRUTHS.len(), 0..WRAPPINGS.len(), 0..WRAPPINGS.len(), any::<bool>());
    for (from, to) in dialects.iter().flat_map(|from| dialects.iter().map(move |to| (from, to))) {
        let (truth, inner, outer, in_closure) = choices.new_tree(&mut runner).unwrap().current();
        let ((truth, expected), wrappings) = (TRUTHS[truth], [WRAPPINGS[inner], WRAPPINGS[outer]]);
        // A procedure of `flubum` is a bare list, which no other dialect can call.
        let in_closure = in_closure && Dialect::parse(from).unwrap().procedures != Procedures::Lists;
        for last in [to, "scheme"] {
            let is_true = is_true_after([from, to, last], truth, wrappings, in_closure);
            assert_eq!(is_true, expected, "{truth} from {from} through {to} to {last}, in {wrappings:?}");
        }
    }
}

#[test]
fn no_primitive_of_an_older_dialect_tells_false_from_nil_or_true_from_t() {
    const CALLS: [&str; 9] = [
        "(F X)",
        "(F (cons 1 X))",
        "(F X X)",
        "(F X 1)",
        "(F 'a X)",
        "(F X '(1 () t))",
        "(F X '((() . 1) (t . 2)))",
        "(F list (cons 1 X))",
        "(F 'a X X)",
    ];
    for name in ["lithp", "maclisp", "scheme75"] {
        let dialect = Dialect::parse(name).unwrap();
        let is_repeatable = |name: &&str| {
            let builtin = Builtin::find(name, dialect.libraries);
            builtin.is_some_and(|builtin| {
                builtin.is_pure || ["DISPLAY", "ERROR", "APPLY", "GET", "SYMEVAL"].contains(name)
            })
        };
        let mut notebook = Notebook::new(name);
        notebook.value("%limit steps=10000");
        for (primitive, call) in
            built_in_names(dialect).filter(is_repeatable).flat_map(|name| CALLS.map(|call| (name, call)))
        {
            for spellings in [["(= 1 2)", "'()"], ["(= 1 1)", "'t"]] {
                let [boolean, plain] = spellings.map(|x| {
                    let outcome =
                        notebook.run(&call.replace('X', x).replacen('F', &format!("|{primitive}|"), 1));
                    (outcome.map_err(|failure| failure.kind), std::mem::take(&mut notebook.host.printed))
                });
                assert_eq!(boolean, plain, "{primitive} in {call}, on {} in {name}", spellings[0]);
            }
        }
    }
}
