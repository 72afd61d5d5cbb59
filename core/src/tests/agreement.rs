//! Random programs, run by the machine and by the reference evaluator.

use super::Notebook;
use super::cases::plain;
use super::programs::Writer;
use super::reference::{self, Stop};
use crate::dialect::{Cells, Dialect, Features, Modifier, Passing, Procedures, Scope, TopLevel};
use crate::syntax::Notation;

/// Every dialect in which NIL is false, under every set of modifiers that has a meaning.
pub fn variants() -> Vec<Dialect> {
    let questions: [&[Modifier]; 3] = [
        &[Scope::Lexical, Scope::Dynamic].map(Modifier::Scope),
        &[TopLevel::Frozen, TopLevel::Late].map(Modifier::TopLevel),
        &[Passing::Value, Passing::Name, Passing::Need].map(Modifier::Passing),
    ];
    let mut variants: Vec<_> = Dialect::all().filter(|dialect| dialect.conflates()).collect();
    for &modifier in questions.into_iter().flatten() {
        for index in 0..variants.len() {
            let variant = variants[index].modified(modifier).ok();
            variants.extend(variant.filter(|variant| !variants.contains(variant)));
        }
    }
    variants
}

/// The random programs pass procedures by name, and bind the names of primitives.
fn has_one_cell(dialect: &Dialect) -> bool {
    dialect.cells == Cells::One
}

/// `LITHP_SEEDS=500` searches longer than the usual run does.
pub fn seeds(usual: u64) -> u64 {
    std::env::var("LITHP_SEEDS").map_or(usual, |count| count.parse().expect("LITHP_SEEDS is a number"))
}

#[test]
fn all_dialects_agree_on_programs_with_no_free_variables_or_effects() {
    let typed = |definitions: &[String], notation| match notation {
        Notation::Doublets => format!("define ({})\nmain ()", definitions.join(")\ndefine (")),
        _ => format!("(define {})\n(main)", definitions.join(")\n(define ")),
    };
    let programs: Vec<_> = (0..seeds(12))
        .map(|seed| {
            let (has_lambda, definitions) = (seed % 2 == 1, Writer::closed(seed, seed % 2 == 1));
            let (expected, _) = reference::run(&typed(&definitions, Notation::Modern), *Dialect::default());
            (has_lambda, definitions, expected.expect("a closed program has a value"))
        })
        .collect();
    for dialect in variants().into_iter().filter(has_one_cell) {
        let mut notebook = Notebook::new(&dialect.to_string());
        for (has_lambda, definitions, expected) in &programs {
            if !has_lambda || dialect.has(Features::LAMBDA) {
                let program = typed(definitions, dialect.notation);
                assert_eq!(&plain(&notebook.value(&program)), expected, "in {dialect}:\n{program}");
            }
        }
    }
}

#[test]
fn scope_assignment_jumps_and_the_order_of_printing_follow_the_reference() {
    let has_variables = |dialect: &Dialect| dialect.procedures != Procedures::Table;
    let has_plain_pairs = |dialect: &Dialect| !dialect.has(Features::COMBINATIONS);
    let (mut tried, mut finished, mut faults) = (0, 0, Vec::new());
    for dialect in variants().into_iter().filter(has_variables).filter(has_one_cell).filter(has_plain_pairs) {
        let is_rich = dialect.can_assign() || dialect.has(Features::CATCH);
        for _ in 0..seeds(2) * if is_rich { 4 } else { 1 } {
            tried += 1;
            let program = Writer::open(tried, *dialect);
            let (expected, prints) = reference::run(&program, *dialect);
            if expected == Err(Stop::Undecided) {
                continue;
            }
            let mut notebook = Notebook::new(&dialect.to_string());
            notebook.session.stress(if tried % 8 == 0 { 200 } else { 0 });
            let got = notebook.run(&format!("%limit steps=100000\n{program}"));
            // The reference does not notice a suspension that needs itself, and effects may get it out.
            if got.as_ref().is_err_and(|failure| failure.kind == "CircularSuspension") {
                continue;
            }
            finished += u64::from(got.is_ok());
            let (got, printed) = (got.map_err(|failure| failure.message), notebook.host.printed);
            if got.as_ref().ok() != expected.as_ref().ok() || printed != prints {
                faults.push(format!(
                    "in {dialect}:\n{program}\nexpected {expected:?} and {prints:?}\ngot {got:?} and {printed:?}"
                ));
            }
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} of {tried} differ:\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n\n")
    );
    assert!(finished > tried / 3, "only {finished} of {tried} programs came to a value");
}
