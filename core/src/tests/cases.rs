//! Runs the case files in `tests/cases`, whose notation is in `docs/architecture.md`.
//! `LITHP_CASES=wise` runs `wise.cases` alone.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Notebook;
use crate::Failure;
use crate::dialect::{Dialect, Features, Keyword};
use crate::library::Builtin;
use crate::views::diagram::draw::tests::inspect;

/// How many allocations of a case each start a collection. Only the cases on deep recursion and long loops
/// make more, and they go on with the usual spacing.
const STRESS: u32 = 3000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Manner {
    Plain,
    Stressed,
    /// Each cell is run under `%%diagram`, and its drawing is inspected too.
    Drawn,
    /// It begins under a debugger, which stops often and looks at all that it can.
    Debugged,
}

/// How text is read before it is compared.
type Spelling = fn(&str) -> String;

/// Only its spacing is ignored.
fn exact(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// So are the ways in which dialects print one datum: letter case, and `()` for `NIL`.
pub fn plain(text: &str) -> String {
    exact(&text.to_uppercase().replace("()", "NIL"))
}

/// Whether a case's last cell, and what all of its cells printed, are as expected.
fn agrees(outcome: &Result<String, Failure>, printed: &str, expected: &str, spelled: Spelling) -> bool {
    let (value, prints) = expected.split_once("; prints").unwrap_or((expected, ""));
    let (value, kind) = (spelled(value), value.trim().strip_prefix("error "));
    let is_right = match (outcome, value.strip_suffix("...")) {
        (Err(failure), _) => kind == Some(&failure.kind),
        (Ok(got), Some(start)) => spelled(got).starts_with(start) && got.contains("..."),
        (Ok(got), None) => spelled(got) == value,
    };
    is_right && (spelled(printed) == spelled(prints) || outcome.is_err() && prints.is_empty())
}

/// What is wrong with a case's result in one dialect, if anything.
fn fault(program: &str, dialect: &str, expected: &str, spelled: Spelling, manner: Manner) -> Option<String> {
    let mut notebook = Notebook::new(dialect);
    notebook.session.stress(if manner == Manner::Stressed { STRESS } else { 0 });
    notebook.host.student = (manner == Manner::Debugged).then(super::debugging::Student::restless);
    let run = |cell: &str| match manner == Manner::Drawn && !cell.contains("%%") {
        true => notebook.run(&format!("%%diagram\n{cell}")),
        false => notebook.run(cell),
    };
    let outcome = program.split("\n--\n").map(run).last()?;
    let drawings = notebook.host.displays.iter().filter_map(|display| display.svg.as_deref());
    if let Some(blemish) = drawings.filter(|_| manner == Manner::Drawn).flat_map(inspect::faults).next() {
        return Some(blemish);
    }
    let printed = exact(&notebook.host.printed);
    let is_right = agrees(&outcome, &printed, expected, spelled);
    let got = outcome.unwrap_or_else(|failure| format!("error {} ({})", failure.kind, failure.message));
    (!is_right).then(|| format!("expected {expected}, got {got:.300} ; prints {printed:.300}"))
}

/// The name and text of each case file.
fn files() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    paths.map(|path| (name(&path), std::fs::read_to_string(&path).unwrap())).collect()
}

/// What one case gives in one dialect.
struct Expectation {
    title: String,
    program: String,
    dialect: String,
    result: String,
    spelled: Spelling,
}

fn expectations() -> Vec<Expectation> {
    let (chosen, mut all) = (std::env::var("LITHP_CASES").ok(), Vec::new());
    for (file, text) in files().iter().filter(|(file, _)| chosen.as_ref().is_none_or(|chosen| chosen == file))
    {
        for case in format!("\n{text}").split("\n== ").skip(1) {
            let (title, rest) = case.split_once('\n').unwrap();
            let (program, results) =
                rest.split_once("\n=> ").unwrap_or_else(|| panic!("{title} has no result"));
            for (dialects, result) in results.split("\n=> ").map(|result| result.split_once(':').unwrap()) {
                all.extend(dialects.split_whitespace().enumerate().map(|(place, dialect)| Expectation {
                    title: format!("{file}: {title} [{dialect}]"),
                    program: program.to_owned(),
                    dialect: dialect.to_owned(),
                    result: result.trim().to_owned(),
                    spelled: if place == 0 { exact } else { plain },
                }));
            }
        }
    }
    assert!(all.len() > if chosen.is_some() { 0 } else { 1100 }, "there are only {} results", all.len());
    all
}

fn check_all(manner: Manner) {
    let fault = |case: Expectation| {
        let fault = fault(&case.program, &case.dialect, &case.result, case.spelled, manner)?;
        Some(format!("{}: {fault}", case.title))
    };
    let faults: Vec<_> = expectations().into_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{} are wrong:\n{}", faults.len(), faults.join("\n"));
}

/// An interpreter's procedures print without their names.
fn nameless(text: &str) -> String {
    let mut parts = text.split("#<PROCEDURE");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + "#<PROCEDURE" + &part[part.find('>').unwrap_or(0)..])
}

/// A case is not covered if it has a magic or a check, takes millions of steps, or uses what the page says is left out.
#[test]
fn every_case_that_a_shown_interpreter_covers_gives_its_result_under_it() {
    let (mut pasted, mut faults, mut covered) = (FxHashMap::default(), Vec::new(), 0);
    for case in expectations() {
        let dialect = Dialect::parse(&case.dialect).unwrap();
        let has_magic = case.program.lines().any(|line| line.starts_with('%'));
        // One shows its boot file, and the other only the core that it shares with `scheme`.
        let is_partial = dialect.features.intersects(Features::BOOT_FILE | Features::RACKET_FORMS);
        if has_magic
            || case.program.to_lowercase().contains("(check-")
            || case.program.contains("#lang")
            || is_partial
        {
            continue;
        }
        let host = ["lithp", "scheme"][case.program.len() % 2];
        let (first, is_whole) = pasted.entry((dialect, host)).or_insert_with(|| {
            let page = Notebook::new("lithp").shown(&format!("%interpreter {dialect}"));
            let mut notebook = Notebook::pasted(&case.dialect, host);
            notebook.value("%limit steps=400000");
            (notebook, !page.contains("Left out"))
        });
        let mut notebook = first.copy();
        let outcomes: Vec<_> = case.program.split("\n--\n").map(|cell| notebook.run(cell)).collect();
        let is_beyond =
            |failure: &Failure| failure.kind == "StepLimit" || !*is_whole && failure.kind == "NotInDialect";
        if outcomes.iter().any(|outcome| outcome.as_ref().is_err_and(is_beyond)) {
            continue;
        }
        covered += 1;
        let (outcome, printed) = (outcomes.last().unwrap(), exact(&notebook.host.printed));
        if !agrees(outcome, &printed, &case.result, |text| nameless(&plain(text))) {
            let got = outcome
                .clone()
                .unwrap_or_else(|failure| format!("error {} ({})", failure.kind, failure.message));
            faults.push(format!(
                "{} in {host}: expected {}, got {got:.300} ; prints {printed:.300}",
                case.title, case.result
            ));
        }
    }
    assert!(faults.is_empty(), "{} of {covered} are wrong:\n{}", faults.len(), faults.join("\n"));
    assert!(covered > 1000 || std::env::var("LITHP_CASES").is_ok(), "only {covered} results are covered");
}

#[test]
fn a_debugger_changes_no_result() {
    check_all(Manner::Debugged);
}

#[test]
fn every_primitive_and_every_keyword_is_in_some_case() {
    let text: String = files().into_iter().map(|(_, text)| text.to_uppercase()).collect();
    let words: FxHashSet<_> = text.split(|c: char| c.is_whitespace() || "()[]'`,".contains(c)).collect();
    let keywords = Keyword::all().flat_map(|keyword| keyword.0.names.split(' '));
    let names = Builtin::all().map(|builtin| builtin.name).chain(keywords);
    let unused: Vec<_> = names.filter(|name| !words.contains(name)).collect();
    assert!(unused.is_empty(), "no case uses {}", unused.join(" "));
}

#[test]
fn a_result_that_is_nearly_right_is_refused() {
    let passes = |program, expected| fault(program, "lithp", expected, exact, Manner::Plain).is_none();
    let trials = [
        ("(car 5)", "error WrongType", ["error", "error UnboundName"]),
        ("(list \"Ab\" '())", "(\"Ab\" ())", ["(\"ab\" ())", "(\"Ab\" nil)"]),
        ("(display 'a) 1", "1 ; prints a", ["1 ; prints A", "1"]),
        ("(display 1) (car 5)", "error WrongType ; prints 1", ["error WrongType ; prints 2", "1"]),
    ];
    for (program, right, wrong) in trials {
        assert!(passes(program, right), "{program}");
        assert_eq!(wrong.map(|expected| passes(program, expected)), [false; 2], "{program}");
    }
}

#[test]
fn every_case_gives_its_result() {
    check_all(Manner::Plain);
}

#[test]
fn every_case_gives_its_result_with_a_collection_at_every_allocation() {
    check_all(Manner::Stressed);
}

#[test]
fn every_case_gives_its_result_while_it_is_drawn() {
    check_all(Manner::Drawn);
}
