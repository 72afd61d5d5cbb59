//! Keeps the manual true: its tables are made from the declarations, and its examples are run.
//!
//! With `LITHP_REWRITE=1`, the tables are rewritten instead of checked.

use std::path::{Path, PathBuf};

use super::Notebook;
use crate::Limits;
use crate::base::limits::LIMITS;
use crate::dialect::Keyword;
use crate::dialect::{Choices, ROWS};
use crate::library::{Body, Builtin, Control};
use crate::session::MAGICS;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(in_project(path)).unwrap()
}

fn table(heading: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
    };
    let heading = format!("| {} |\n|{}\n", heading.join(" | "), "---|".repeat(heading.len()));
    heading + &rows.map(line).collect::<String>()
}

/// The dialects that pass a test, or those that do not if they are fewer.
fn who(test: impl Fn(&Choices) -> bool) -> String {
    let names = |wanted| {
        ROWS.iter()
            .filter(|row| test(&row.choices) == wanted)
            .map(|row| format!("`{}`", row.name))
            .collect::<Vec<_>>()
    };
    match (names(true), names(false)) {
        (_, without) if without.is_empty() => "all".to_owned(),
        (with, without) if without.len() < with.len() => format!("all but {}", without.join(" ")),
        (with, _) => with.join(" "),
    }
}

/// Help is plain text, in which a backquote is just itself.
fn plain(help: &str) -> String {
    help.replace('`', "\\`").replace('*', "\\*").replace('<', "\\<")
}

fn forms() -> String {
    let row = |keyword: Keyword| {
        let usages: Vec<_> = keyword
            .0
            .names
            .split(' ')
            .map(|name| format!("`({} {})`", name.to_lowercase(), keyword.0.usage))
            .collect();
        vec![usages.join(" "), plain(keyword.0.help), who(|choices| keyword.is_in(choices))]
    };
    table(&["form", "does", "dialects"], Keyword::all().map(row))
}

fn primitives() -> String {
    let all: Vec<_> = Builtin::all().collect();
    let mut groups: Vec<(String, Vec<Vec<String>>)> = Vec::new();
    for spellings in all.chunk_by(|a, b| (a.names, a.libraries) == (b.names, b.libraries)) {
        let usage = |builtin: &&Builtin| match builtin.body {
            _ if builtin.is_constant() || matches!(builtin.body, Body::Control(Control::CurrentProcess)) => {
                format!("`{}`", builtin.name.to_lowercase())
            }
            _ => format!(
                "`({})`",
                format!("{} {}", builtin.name.to_lowercase(), builtin.parameters).trim_end()
            ),
        };
        let row = vec![spellings.iter().map(usage).collect::<Vec<_>>().join(" "), plain(spellings[0].help)];
        let owners = who(|choices| choices.libraries.intersects(spellings[0].libraries));
        match groups.iter_mut().find(|(known, _)| *known == owners) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((owners, vec![row])),
        }
    }
    let section = |(owners, rows): (String, Vec<_>)| {
        format!("### In {owners}\n\n{}", table(&["primitive", "does"], rows.into_iter()))
    };
    groups.into_iter().map(section).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_declared(path: &str, name: &str, declared: &str) {
    let (page, start) = (read(path), format!("<!-- declared: {name} -->\n"));
    let (before, rest) = page.split_once(&start).unwrap();
    let current = format!("{before}{start}\n{declared}\n{}", &rest[rest.find("<!-- end -->").unwrap()..]);
    if std::env::var_os("LITHP_REWRITE").is_some() {
        std::fs::write(in_project(path), current).unwrap();
    } else {
        assert!(page == current, "{path} is out of date: run `LITHP_REWRITE=1 cargo test manual`");
    }
}

#[test]
fn its_tables_agree_with_the_declarations() {
    let magics = MAGICS.iter().map(|magic| vec![format!("`{}`", magic.heading()), magic.help.to_owned()]);
    assert_declared("docs/magics.md", "magics", &table(&["magic", "does"], magics));
    let limits = LIMITS.iter().map(|limit| {
        vec![
            format!("`{}`", limit.name),
            format!("`{}`", limit.setting(&Limits::default())),
            limit.help.to_owned(),
        ]
    });
    assert_declared("docs/limits.md", "limits", &table(&["limit", "at first", "what it caps"], limits));
    assert_declared("docs/reference.md", "forms", &forms());
    assert_declared("docs/reference.md", "primitives", &primitives());
}

/// A page is one session. Each fence is a cell, which also ends at each line that claims a result.
#[test]
fn its_examples_run_and_give_what_they_claim() {
    for path in [
        "README.md",
        "docs/choosing.md",
        "docs/debugger.md",
        "docs/interpreted.md",
        "docs/interpreters.md",
        "docs/learning.md",
        "docs/maclisp.md",
        "docs/macros.md",
        "docs/magics.md",
        "docs/limits.md",
        "docs/racket.md",
        "docs/reference.md",
        "docs/scheme.md",
        "docs/teaching.md",
        "docs/top-level.md",
        "docs/views.md",
    ] {
        let (page, mut notebook) = (read(path), Notebook::new("lithp"));
        let fences: Vec<_> =
            page.split("```scheme\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
        assert!(!fences.is_empty(), "{path}");
        for mut rest in fences {
            while let Some((cell, claim_and_more)) = rest.split_once("; => ") {
                let (claim, more) = claim_and_more.split_once('\n').unwrap();
                let got = notebook.run(cell).unwrap_or_else(|failure| format!("error {}", failure.kind));
                let holds = claim.strip_suffix("...").map_or(got == claim, |start| got.starts_with(start));
                assert!(holds, "{path}: {cell} gives {got}, not {claim}");
                rest = more;
            }
            notebook.value(rest);
        }
    }
}

#[test]
fn its_architecture_names_every_module() {
    let page = read("docs/architecture.md");
    let listed: Vec<_> = page
        .split("| module | job |\n|---|---|\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|row| row.split('`').nth(1))
        .filter(|name| name.ends_with('/'))
        .chain(["tests/"])
        .collect();
    let entries = ["core/src", "core/language/src"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(in_project(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let folders: Vec<_> = entries
        .filter(|path| path.is_dir())
        .map(|path| format!("{}/", path.file_name().unwrap().display()))
        .collect();
    assert_eq!(listed.len(), folders.len());
    assert!(folders.iter().all(|folder| listed.contains(&folder.as_str())), "{folders:?}");
}
