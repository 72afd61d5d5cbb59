//! Imports run one way.

use std::path::{Path, PathBuf};

/// Each may import only from those after it.
const LAYERS: [&str; 17] = [
    "session", "views", "render", "machine", "compile", "code", "toplevel", "library", "print", "dialect",
    "sandbox", "console", "canvas", "fault", "heap", "syntax", "number",
];
const BOTTOM: &str = "base";

/// What only a view's capture may see.
const THE_MACHINE: [&str; 6] = ["machine", "compile", "code", "toplevel", "library", "heap"];

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The modules that lead to each file that is not a test, and its text.
fn modules() -> Vec<(Vec<String>, String)> {
    ["src", "language/src"].into_iter().flat_map(modules_in).collect()
}

fn modules_in(folder: &str) -> Vec<(Vec<String>, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let sources = files_in(&root).into_iter().filter(|path| path.extension().is_some_and(|end| end == "rs"));
    let module = |path: PathBuf| {
        let stem = path.strip_prefix(&root).unwrap().with_extension("");
        let names = stem.iter().map(|name| name.to_string_lossy().into_owned()).filter(|name| name != "mod");
        (names.collect::<Vec<_>>(), std::fs::read_to_string(&path).unwrap())
    };
    sources
        .map(module)
        .filter(|(names, _)| !names.iter().any(|name| name == "tests" || name == "lib"))
        .collect()
}

/// Every path in a module's text that starts with `crate` or `super`, from the root. A list in braces gives one
/// path for each of its words.
fn imports(module: &[String], text: &str) -> Vec<Vec<String>> {
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or(text);
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut found = Vec::new();
    for (at, _) in text.match_indices("crate::").chain(text.match_indices("super::")) {
        if text[..at].ends_with("::") {
            continue;
        }
        let end = text[at..].find(|c| !is_in_name(c) && c != ':').map_or(text.len(), |length| at + length);
        let mut path = module.to_vec();
        for name in text[at..end].split("::") {
            match name {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "" => {}
                _ => path.push(name.to_owned()),
            }
        }
        let listed =
            text[end..].strip_prefix('{').and_then(|rest| rest.split(';').next()).unwrap_or_default();
        let words = listed.split(|c| !is_in_name(c)).filter(|word| !word.is_empty());
        found.extend(words.map(|word| [&path[..], &[word.to_owned()]].concat()));
        found.push(path);
    }
    found.into_iter().filter(|path| !path.is_empty()).collect()
}

fn depth(name: &str) -> Option<usize> {
    // The crate's own public items stand for the modules that they come from.
    let name = match name {
        "Display" | "Host" | "Limits" => BOTTOM,
        "Session" | "Failure" | "Completions" | "Completeness" => "session",
        _ => name,
    };
    LAYERS.iter().chain([&BOTTOM]).position(|layer| *layer == name)
}

fn objection(module: &[String], import: &[String]) -> Option<&'static str> {
    let (Some(own), Some(other)) = (depth(&module[0]), depth(&import[0])) else {
        return Some("one of them is in no layer");
    };
    let part = |path: &[String]| path.get(2).filter(|_| path[0] == "views").cloned().unwrap_or_default();
    let is_plain = module[0] == "render" || matches!(&*part(module), "model" | "draw");
    match (&*part(module), &*part(import)) {
        _ if other < own => Some("that is a higher layer"),
        _ if is_plain && THE_MACHINE.contains(&&*import[0]) => Some("only a capture sees the machine"),
        ("model" | "draw", "capture") | ("model", "draw") => {
            Some("a view goes from capture to model to drawing")
        }
        ("" | "capture" | "model" | "draw", _) => None,
        _ => Some("a view has a capture, a model and a drawing, and nothing else"),
    }
}

fn objections(module: &[String], text: &str) -> Vec<String> {
    let complaint = |import: Vec<String>| {
        Some(format!("{} imports {}: {}", module.join("::"), import.join("::"), objection(module, &import)?))
    };
    imports(module, text).into_iter().filter_map(complaint).collect()
}

#[test]
fn imports_run_one_way() {
    let modules = modules();
    assert!(modules.len() > 100);
    let wrong: Vec<_> = modules.iter().flat_map(|(module, text)| objections(module, text)).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn an_import_the_wrong_way_is_noticed() {
    let count =
        |module: &str, text| objections(&module.split('/').map(String::from).collect::<Vec<_>>(), text).len();
    assert_eq!(count("heap/value", "use crate::syntax::Span; use super::Heap;"), 0);
    assert_eq!(count("heap/value", "let x = crate::machine::f();"), 1);
    assert_eq!(count("heap", "use super::{Display, Session};"), 1);
    assert_eq!(count("views/step/draw/page", "use crate::heap::Value;"), 1);
    assert_eq!(count("views/step/model", "use super::capture::Recorder;"), 1);
    assert_eq!(count("render/svg", "use crate::code::Op;"), 1);
}
