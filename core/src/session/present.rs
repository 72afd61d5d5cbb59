//! The value of a form, as the user is shown it.

use crate::Display;
use crate::console::Console;
use crate::heap::{Sort, Value};
use crate::machine::{Error, Machine, Observer, Printable, Shortfall};
use crate::print::{Style, print_unless};
use crate::syntax::{Notation, Span};
use crate::views::Outcome;

/// The columns that a value is indented to fit.
const WIDTH: usize = 78;

/// The most of a form's several values that are shown.
const MOST_VALUES: usize = 100;

/// Prints a form's value if the host wants each one, or renders it if it is the cell's.
pub fn present(
    machine: &mut Machine,
    value: Value,
    is_last: bool,
    span: Span,
    console: &mut Console,
    observer: &mut dyn Observer,
) -> Outcome {
    let prints = console.host.prints_every_value() && console.dialogue.is_none();
    let is_wanted = prints || is_last && (console.host.wants_value() || console.dialogue.is_some());
    let (is_racket, writes) = (machine.runs_as_racket(console), machine.state.scheme.writes_values);
    if !is_wanted || is_racket && writes {
        return Ok(None);
    }
    let are_several = machine.heap.sort(value) == Some(Sort::Values);
    let value =
        if are_several { machine.heap.list(&Vec::from_iter(machine.heap.fields(value))) } else { value };
    if are_several && value.is_nil() {
        return Ok(None);
    }
    let printable = machine.force_for_print(value, console, observer);
    let Printable { value, memo, shortfall } =
        printable.map_err(|fault| Error::in_run(fault, machine, span))?;
    let Machine { heap, code, dialect, limits, .. } = &*machine;
    let max_bytes = limits.most_printed().min(limits.output as usize / 2);
    let quotes = dialect.notation == Notation::Racket && !writes;
    let style = Style {
        width: Some(WIDTH).filter(|_| !is_racket),
        quotes,
        ..Style::of(dialect, limits.prefix(), max_bytes)
    };
    let values = if are_several { heap.elements(value).take(MOST_VALUES).collect() } else { vec![value] };
    let print =
        |value| print_unless(heap, code, value, memo, &style, &mut || console.host.interrupted()).text;
    let text = values.into_iter().map(print).collect::<Vec<_>>().join("\n");
    if text.ends_with("...") {
        console.check_interrupt().map_err(|fault| Error::in_run(fault, machine, span))?;
    }
    if console.is_column {
        machine.keep_shown(value, memo);
    }
    match shortfall {
            Some(Shortfall::Fault(fault)) => {
                if !memo.is_nil() {
                    console.announce(Display::plain(text));
                }
                return Err(Error::in_run(fault, machine, span));
            }
            Some(Shortfall::TooCostly) => console.announce(Display::plain(
                "The next element was taking too long or too much memory to find, so the list is shown only this far.",
            )),
            None => {}
        }
    if text.len() > max_bytes {
        console
            .announce(Display::plain("The value is too long, and is cut. `%limit output=SIZE` allows more."));
    }
    if prints && is_racket {
        console.print(&format!("{text}\n"));
    } else if prints {
        console.print_line(&text);
    }
    Ok((!prints).then(|| Display::plain(text)))
}
