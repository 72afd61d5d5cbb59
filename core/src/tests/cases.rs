//! Runs the case files in `tests/cases`. A case is a title, a program, and its result in each dialect:
//!
//! ```text
//! == title
//! (define (f x) x)
//! --                             a line of two dashes starts a new cell
//! (f 1)
//! => lexical dynamic+need: 1     the last cell's value
//! => equations: error            it fails; `error WrongType` also says how
//! => neval: 4 ; prints 2 2       what all the cells printed, too
//! => lazy: (1 2 3 ...            an endless value that starts so
//! ```
//!
//! Letter case and spacing are ignored, and `()` is `NIL`. `LITHP_CASES=wise` runs `wise.cases` alone.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::Notebook;
use crate::dialect::Keyword;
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
}

pub fn plain(text: &str) -> String {
    text.to_uppercase().replace("()", "NIL").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What is wrong with a case's result in one dialect, if anything.
fn fault(program: &str, dialect: &str, expected: &str, manner: Manner) -> Option<String> {
    let mut notebook = Notebook::new(dialect);
    notebook.session.stress(if manner == Manner::Stressed { STRESS } else { 0 });
    let run = |cell: &str| match manner == Manner::Drawn && !cell.contains("%%") {
        true => notebook.run(&format!("%%diagram\n{cell}")),
        false => notebook.run(cell),
    };
    let outcome = program.split("\n--\n").map(run).last()?;
    let drawings = notebook.host.displays.iter().filter_map(|display| display.svg.as_deref());
    if let Some(blemish) = drawings.filter(|_| manner == Manner::Drawn).flat_map(inspect::faults).next() {
        return Some(blemish);
    }
    let (value, prints) = expected.split_once("; prints").unwrap_or((expected, ""));
    let (value, printed) = (plain(value), plain(&notebook.host.printed));
    let is_right = match (&outcome, value.strip_suffix("...")) {
        (Err(failure), _) => value == "ERROR" || value == plain(&format!("error {}", failure.kind)),
        (Ok(got), Some(start)) => {
            plain(got).starts_with(start) && got.contains("...") && printed == plain(prints)
        }
        (Ok(got), None) => plain(got) == value && printed == plain(prints),
    };
    let got = outcome.unwrap_or_else(|failure| format!("{}: {}", failure.kind, failure.message));
    (!is_right).then(|| format!("expected {expected}, got {got:.300} ; prints {printed:.300}"))
}

/// The name and text of each case file.
fn files() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    paths.map(|path| (name(&path), std::fs::read_to_string(&path).unwrap())).collect()
}

fn check_all(manner: Manner) {
    let chosen = std::env::var("LITHP_CASES").ok();
    let (mut faults, mut checked) = (Vec::new(), 0);
    for (file, text) in files().iter().filter(|(file, _)| chosen.as_ref().is_none_or(|chosen| chosen == file))
    {
        for case in format!("\n{text}").split("\n== ").skip(1) {
            let (title, rest) = case.split_once('\n').unwrap();
            let (program, results) =
                rest.split_once("\n=> ").unwrap_or_else(|| panic!("{title} has no result"));
            for (dialects, expected) in results.split("\n=> ").map(|result| result.split_once(':').unwrap()) {
                for dialect in dialects.split_whitespace() {
                    let fault = fault(program, dialect, expected.trim(), manner);
                    faults.extend(fault.map(|fault| format!("{file}: {title} [{dialect}]: {fault}")));
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > if chosen.is_some() { 0 } else { 1100 }, "only {checked} results were checked");
    assert!(faults.is_empty(), "{} of {checked} are wrong:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn every_primitive_and_every_keyword_is_in_some_case() {
    let text: String = files().into_iter().map(|(_, text)| text.to_uppercase()).collect();
    let words: FxHashSet<_> = text.split(|c: char| c.is_whitespace() || "()'`,".contains(c)).collect();
    let keywords = Keyword::all().flat_map(|keyword| keyword.0.names.split(' '));
    let names = Builtin::all().map(|builtin| builtin.name).chain(keywords);
    let unused: Vec<_> = names.filter(|name| !words.contains(name)).collect();
    assert!(unused.is_empty(), "no case uses {}", unused.join(" "));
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
