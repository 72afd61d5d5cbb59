//! The value of a form, as the user is shown it.

use crate::Display;
use crate::console::Console;
use crate::heap::{Sort, Value};
use crate::machine::{Error, Machine, Observer, Printable, Shortfall};
use crate::print::Style;
use crate::syntax::{Notation, Span};
use crate::views::Outcome;
use crate::views::value::printed;

/// The columns that a value is indented to fit.
const WIDTH: usize = 78;

const TOO_COSTLY: &str =
    "The next element was taking too long or too much memory to find, so the list is shown only this far.";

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
    let is_no_value = machine.heap.sort(value) == Some(Sort::Values) && machine.heap.fields(value).len() == 0;
    if !is_wanted || is_racket && writes || is_no_value {
        return Ok(None);
    }
    let Machine { dialect, limits, .. } = &*machine;
    let max_bytes = limits.most_printed().min(limits.output as usize / 2);
    let style = Style {
        width: Some(WIDTH).filter(|_| !is_racket),
        quotes: dialect.notation == Notation::Racket && !writes,
        ..Style::of(dialect, limits.prefix(), max_bytes)
    };
    let (text, Printable { value, memo, shortfall }) = printed(machine, value, &style, console, observer)
        .map_err(|fault| Error::in_run(fault, machine, span))?;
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
        Some(Shortfall::TooCostly) => console.announce(Display::plain(TOO_COSTLY)),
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
