//! Random programs, run by the machine and by the interpreter that `%interpreter` shows. The two share no evaluator.

use super::Notebook;
use super::cases::plain;
use super::programs::Writer;

use crate::dialect::{Cells, Dialect, Features, Modifier, Passing, Scope, TopLevel};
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
    let mut reference = Notebook::pasted("lexical", "scheme");
    let programs: Vec<_> = (0..seeds(12))
        .map(|seed| {
            let (has_lambda, definitions) = (seed % 2 == 1, Writer::closed(seed, seed % 2 == 1));
            let expected = plain(&reference.value(&typed(&definitions, Notation::Modern)));
            (has_lambda, definitions, expected)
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

/// The value or the kind of error, and all that was printed. It is `None` if the program runs too long.
fn result(notebook: &mut Notebook, program: &str, steps: u32) -> Option<(Result<String, String>, String)> {
    let outcome = notebook.run(&format!("%limit steps={steps}\n{program}")).map_err(|failure| failure.kind);
    // An interpreter does not notice a suspension that needs itself, and effects may get it out.
    let is_undecided =
        outcome.as_ref().is_err_and(|kind| matches!(&**kind, "StepLimit" | "CircularSuspension"));
    (!is_undecided).then(|| (outcome, std::mem::take(&mut notebook.host.printed)))
}

/// Every dialect, every modifier of the two that have the most forms, and a sample of the other combinations.
/// `LITHP_SEEDS` has all of them tried, and `LITHP_DIALECTS=+need` only those with that in their names.
#[test]
fn scope_assignment_jumps_and_the_order_of_printing_follow_the_shown_interpreter() {
    let rows = || Dialect::all().filter(|dialect| !dialect.has(Features::BOOT_FILE));
    let modified = |row: Dialect| row.neighbours().map(|(.., neighbour)| neighbour);
    let richest = ["lithp", "scheme"].into_iter().flat_map(|name| modified(Dialect::parse(name).unwrap()));
    let others = variants().into_iter().chain(rows().flat_map(modified));
    let dialects: Vec<_> =
        rows().chain(richest).chain(others.step_by(if seeds(0) == 0 { 7 } else { 1 })).collect();
    let chosen = std::env::var("LITHP_DIALECTS").unwrap_or_default();
    let (mut tried, mut finished, mut faults) = (0, 0, Vec::new());
    for (number, dialect) in (0..).zip(dialects).filter(|(_, dialect)| dialect.to_string().contains(&chosen))
    {
        let name = dialect.to_string();
        let pasted = Notebook::pasted(&name, ["lithp", "scheme"][number as usize % 2]);
        let is_rich = dialect.can_assign() || dialect.has(Features::CATCH);
        for seed in (0..seeds(2) * if is_rich { 3 } else { 1 }).map(|round| number + 1000 * round) {
            let program = Writer::any(seed, dialect);
            let mut notebook = Notebook::new(&name);
            // A collection frees the old versions that only quoted code mentions, which `EVALUATE` could miss.
            let could_miss =
                dialect.top_level == TopLevel::Frozen && dialect.has(Features::CALLERS_ENVIRONMENT);
            notebook.session.stress(if seed % 8 == 0 && !could_miss { 200 } else { 0 });
            let Some(got) = result(&mut notebook, &program, 3000) else { continue };
            let Some(expected) = result(&mut pasted.copy(), &program, 1_000_000) else { continue };
            (tried, finished) = (tried + 1, finished + u64::from(got.0.is_ok()));
            if got != expected {
                faults.push(format!(
                    "in {dialect}:\n{program}\nthe interpreter gave {expected:?}\nand the machine {got:?}"
                ));
            }
        }
    }
    faults.sort_by_key(String::len);
    let names: Vec<_> = faults.iter().filter_map(|fault| fault.lines().next()).collect();
    assert!(
        faults.is_empty(),
        "{} of {tried} differ, {}\n{}",
        faults.len(),
        names.join(" "),
        faults[..faults.len().min(5)].join("\n\n")
    );
    assert!(finished > tried / 3, "only {finished} of {tried} programs came to a value");
}
