//! A value as text, with as much of it forced as is shown.

use crate::console::Console;
use crate::fault::Fault;
use crate::heap::{Sort, Value};
use crate::machine::{Machine, Observer, Printable};
use crate::print::{Style, print_unless};

/// The most of a form's several values that are shown.
const MOST_VALUES: usize = 100;

/// Several values get a line each.
pub fn printed(
    machine: &mut Machine,
    value: Value,
    style: &Style,
    console: &mut Console,
    observer: &mut dyn Observer,
) -> Result<(String, Printable), Fault> {
    let are_several = machine.heap.sort(value) == Some(Sort::Values);
    let value =
        if are_several { machine.heap.list(&Vec::from_iter(machine.heap.fields(value))) } else { value };
    let forced = machine.force_for_print(value, console, observer)?;
    let Machine { heap, code, .. } = machine;
    let values = if are_several {
        heap.elements(forced.value).take(MOST_VALUES).collect()
    } else {
        vec![forced.value]
    };
    let print =
        |value| print_unless(heap, code, value, forced.memo, style, &mut || console.host.interrupted()).text;
    Ok((Vec::from_iter(values.into_iter().map(print)).join("\n"), forced))
}
