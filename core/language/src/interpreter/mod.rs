//! Interpreters that are written in Lisp: the one behind each dialect, and those that users make.
//!
//! `parts.scm` holds every clause that any dialect needs, each marked with the choices that call for it, and
//! `compose.scm` picks out those of one dialect. [`text`] runs the two, and lays out the page that results.
//! [`Machine::load_interpreter`] runs such a page, or a user's, in a namespace of its own, where `supplies.scm` and
//! `sugar.scm` give it what the papers take for granted.

mod namespace;

use crate::base::text::wrapped;
use crate::console::Console;
use crate::dialect::{Dialect, Features, Keyword};
use crate::fault::Fault;
use crate::heap::{Heap, Value};
use crate::machine::Machine;
use crate::syntax::{LetterCase, MAX_DEPTH};
use crate::{Limits, library};

/// The columns of the page.
const WIDTH: usize = 84;

/// The definition by which an interpreter says whose notation and primitives its programs have.
pub const LIKE: &str = "LIKE";

/// The text of the interpreter that is this dialect. One that is written in itself has its boot file instead.
pub fn text(dialect: Dialect, console: &mut Console) -> Result<String, Fault> {
    if dialect.has(Features::BOOT_FILE) {
        return Ok(library::BOOT.to_owned());
    }
    // The user's limits are not to stop it, so it has a machine of its own.
    let mut machine = Machine::new(Limits::default());
    let (parts, compose) = (include_str!("parts.scm"), include_str!("compose.scm"));
    let program = format!("(lambda (like choices) (define parts '({parts}\n)) {compose}\n)");
    let composer = machine.compile_library_lambda(&program, None, Dialect::default());
    let like = Value::symbol(machine.heap.symbols.intern(&dialect.to_string().to_uppercase()));
    let arguments = [like, choices_of(dialect, &mut machine.heap)];
    let page = machine.value_of_call(composer, &arguments, console)?;

    let heap = &machine.heap;
    let laid_out = |form| {
        let form = heap.unload(form, MAX_DEPTH, &mut { usize::MAX }).expect("a page is plain data");
        form.to_lines(LetterCase::Kept, Keyword::listing(WIDTH)) + "\n"
    };
    let paragraph = |part| {
        let sentences: Vec<_> = heap.elements(heap.car(part)).filter_map(|it| heap.as_string(it)).collect();
        let prose = sentences.join(" ");
        let lines = prose.split_inclusive(". ").flat_map(|sentence| wrapped(sentence, WIDTH - 3));
        let comment = lines.map(|line| format!(";; {line}\n"));
        comment.chain(heap.elements(heap.cdr(part)).map(laid_out)).collect::<String>()
    };
    Ok(heap.elements(page).map(paragraph).collect::<Vec<_>>().join("\n"))
}

/// A dialect's choices as a list of symbols, such as `scope:dynamic` and `catch`.
fn choices_of(dialect: Dialect, heap: &mut Heap) -> Value {
    let symbol = |name: String| Value::symbol(heap.symbols.intern(&name));
    let names: Vec<_> = dialect.names().into_iter().map(symbol).collect();
    heap.list(&names)
}
