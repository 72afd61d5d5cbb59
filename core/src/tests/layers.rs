//! Imports run one way.

use std::path::{Path, PathBuf};

/// Each may import only from those after it.
const LAYERS: [&str; 19] = [
    "session",
    "views",
    "render",
    "interpreter",
    "inspect",
    "machine",
    "compile",
    "code",
    "toplevel",
    "library",
    "print",
    "dialect",
    "sandbox",
    "console",
    "canvas",
    "fault",
    "heap",
    "syntax",
    "number",
];
const BOTTOM: &str = "base";

/// What only a view's capture may see.
const THE_MACHINE: [&str; 7] = ["inspect", "machine", "compile", "code", "toplevel", "library", "heap"];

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

/// The words of a view's code by which it would know of instructions, registers or the library's private names.
fn machinery_in(text: &str) -> Vec<&str> {
    const WORDS: &str =
        "Op ops pc sites Site Register register_of ARGUMENTS CHAIN ENVIRONMENT locals activations";
    // The field of a closure or a suspension is no register.
    let is_field = |at: usize| text[..at].ends_with("closure::") || text[..at].ends_with("thunk::");
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let is_whole = |&(at, word): &(usize, &str)| {
        !text[..at].ends_with(is_in_name) && !text[at + word.len()..].starts_with(is_in_name) && !is_field(at)
    };
    let words = WORDS.split(' ').flat_map(|word| text.match_indices(word)).filter(is_whole);
    let is_private = |&(at, _): &(usize, &str)| text[at + 2..].starts_with(|c: char| c.is_ascii_uppercase());
    words.chain(text.match_indices("\"%").filter(is_private)).map(|(_, word)| word).collect()
}

#[test]
fn no_view_names_an_instruction_a_register_or_a_private_primitive() {
    let views = modules_in("src").into_iter().filter(|(module, _)| module[0] == "views");
    // Only a capture can import the machine. Elsewhere these words have other meanings.
    let captures: Vec<_> = views.filter(|(module, _)| module.iter().any(|name| name == "capture")).collect();
    assert!(captures.len() > 30);
    for (module, text) in &captures {
        assert_eq!(machinery_in(text), [""; 0], "{}", module.join("::"));
    }
    let wrong = r#"match code.ops[call.pc] { Op::Return { from } => name == "%MAP" }"#;
    assert_eq!(machinery_in(wrong), ["Op", "ops", "pc", "\"%"]);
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
