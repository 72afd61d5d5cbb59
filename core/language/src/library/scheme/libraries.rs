//! Libraries and features, and evaluating what is in a file or an environment. `libraries.scm` does the importing.

use crate::Display;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Sort, Symbol, Value};
use crate::library::declare::{Control, Errand, Primitive, control, rust};

const FEATURES: [&str; 7] =
    ["R7RS", "EXACT-CLOSED", "EXACT-COMPLEX", "IEEE-FLOAT", "FULL-UNICODE", "RATIOS", "LITHP"];

/// Each of these exports every built-in name.
const STANDARD: &str =
    "BASE CASE-LAMBDA CHAR COMPLEX CXR EVAL FILE INEXACT LAZY LOAD PROCESS-CONTEXT R5RS READ REPL TIME WRITE";
/// The SRFIs that R7RS took in, and those for lists and hash tables, of which there is a good part.
const SRFIS: &str = "0 1 6 8 9 11 16 23 30 39 46 62 69 87";

/// The most elements in a list that somebody is taken to have written.
const LONGEST: usize = 100_000;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("%EVALUATE-FIRST", "forms", "", Control::EvalFirst),
    control("%READ-FILE", "name", "", Control::ReadFile),
    control("%VISIBLE", "name", "", Control::Visible),
    control("CURRENT-LOAD-PATHNAME", "", "The name of the file in which this call is written, or false in a cell.", Control::ThisFile),
    rust("%NESTED-TOO-DEEP", "name", "", |call| {
        Err(Fault::cannot("load", &call.text(0)?, "loads are nested 16 deep. Does a file load itself?").into())
    }),

    control("%READ-LIBRARY", "file beside-the-asker?", "", Control::Errand(Errand::ReadLibrary)),
    control("%DEFINE!", "name x", "", Control::Errand(Errand::Define)),
    control("%BUILT-IN-NAMES", "", "", Control::Errand(Errand::BuiltInNames)),
    control("%WITH-OWN-NAMES", "text bindings", "", Control::Errand(Errand::Rename)),
    control("%WRITTEN-HERE", "form", "", Control::Errand(Errand::Here)),
    rust("%LIBRARY-KEY", "name", "", |call| {
        let key = library_name(call.heap, call.arguments[0])?;
        Ok(Value::symbol(call.heap.symbols.intern(&key)))
    }),
    rust("%STANDARD?", "name", "",
        |call| Ok(Value::truth(library_name(call.heap, call.arguments[0]).is_ok_and(|key| is_standard_library(&key))))),
    rust("%AS-BUILT-IN", "name", "", |call| call.symbol(0).map(|name| Value::symbol(call.heap.symbols.built_in(name)))),
    rust("%SYNONYM", "name", "", |call| Ok(call.heap.record(Sort::Synonym, [call.arguments[0]]))),
    rust("%ENVIRONMENT", "sets", "", |call| Ok(call.heap.record(Sort::Environment, [call.arguments[0]]))),
    rust("%SETS-OF", "environment", "", |call| Ok(call.heap.field(call.arguments[0], 1))),
    rust("THE-ENVIRONMENT NEAREST-REPL/ENVIRONMENT", "", "The top level, for eval.",
        |_| Ok(Value::TOP_LEVEL)),

    rust("FEATURES", "", "The list of the features that cond-expand finds here.", |call| {
        let names: Vec<_> = features().map(|name| Value::symbol(call.heap.symbols.intern(&name))).collect();
        Ok(call.heap.list(&names))
    }),
    rust("#LANG", "name", "A file's #lang line. Any language but sicp gets a note that this is not Racket.", |call| {
        if call.text(0)? != "sicp" {
            call.console.show(Display::plain("This is R7RS Scheme, not Racket. Most programs for SICP run alike in both."));
        }
        Ok(Value::UNSPECIFIED)
    }).quiet(),
];

fn features() -> impl Iterator<Item = String> {
    FEATURES.into_iter().map(str::to_owned).chain(SRFIS.split(' ').map(|number| format!("SRFI-{number}")))
}

/// The elements of a proper list that is not too long to be one that somebody wrote.
pub fn words(heap: &Heap, mut list: Value) -> Option<Vec<Value>> {
    let mut elements = Vec::new();
    while let Some((first, rest)) = heap.split(list).filter(|_| elements.len() < LONGEST) {
        elements.push(first);
        list = rest;
    }
    list.is_nil().then_some(elements)
}

/// The name under which a library is defined at top level, such as `(MY STACK)`.
pub fn library_name(heap: &Heap, name: Value) -> Result<String, Fault> {
    let word = |part: Value| {
        part.as_symbol()
            .map(|name| heap.symbols.name(name).to_owned())
            .or_else(|| Some(part.as_fixnum()?.to_string()))
    };
    let parts = words(heap, name)
        .filter(|parts| !parts.is_empty())
        .and_then(|parts| parts.into_iter().map(word).collect::<Option<Vec<_>>>());
    let parts = parts.ok_or_else(|| {
        Fault::new(
            FaultKind::BadForm,
            "A library's name is a list of names and numbers, such as (scheme base).",
        )
    })?;
    Ok(format!("({})", parts.join(" ")))
}

fn is_standard_library(name: &str) -> bool {
    match name.trim_matches(['(', ')']).split_once(' ') {
        Some(("SCHEME", part)) => STANDARD.split(' ').any(|known| known == part),
        Some(("SRFI", number)) => SRFIS.split(' ').any(|known| known == number),
        _ => name == "(SICP)",
    }
}

/// Whether a symbol is one of the features, or a list is the name of a library that is standard or is defined.
pub fn is_here(heap: &Heap, name: Value, is_defined: impl Fn(Symbol) -> bool) -> bool {
    match name.as_symbol() {
        Some(name) => features().any(|feature| feature == heap.symbols.name(name)),
        None => library_name(heap, name)
            .is_ok_and(|key| is_standard_library(&key) || heap.symbols.find(&key).is_some_and(is_defined)),
    }
}
