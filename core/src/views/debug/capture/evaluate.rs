//! Evaluating an expression in a stopped call. It runs on a copy, so the stopped run goes on as it would have.

use crate::Host;
use crate::base::platform::with_stack;
use crate::console::Console;
use crate::dialect::Dialect;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Sort, Value};
use crate::machine::{Activation, Ending, Machine, NoObserver, Printable, Shortfall};
use crate::print::{Style, print};
use crate::sandbox::{Budget, Output, Sandbox};
use crate::syntax::Reader;

const MOST_VALUES: usize = 100;

pub fn on_a_copy(
    machine: &Machine,
    call: Option<Activation>,
    dialect: Dialect,
    code: &str,
    host: &mut dyn Host,
) -> String {
    let work = |console: &mut Console| {
        let answer = with_stack(|| answer(machine, call, dialect, code, console));
        console.start_line();
        answer
    };
    let (answer, record) = Sandbox::default().run(Budget::DEBUGGER, &mut Console::new(host, 0), work);
    String::from_iter(record.output.iter().map(Output::text))
        + &answer.unwrap_or_else(|fault| match fault.kind {
            FaultKind::Interrupted | FaultKind::StepLimit => {
                "It was taking too long, and was stopped.".to_owned()
            }
            kind => format!("{kind:?}: {}", fault.message),
        })
}

fn answer(
    machine: &Machine,
    call: Option<Activation>,
    dialect: Dialect,
    code: &str,
    console: &mut Console,
) -> Result<String, Fault> {
    let mut reader = Reader::new(code, 0, dialect.notation).within(machine.limits.most_parts_read());
    let datum = reader.next_datum().map_err(|error| Fault::new(FaultKind::ReadError, error.message))?;
    let datum = datum.filter(|_| reader.is_finished());
    let datum = datum.ok_or_else(|| Fault::new(FaultKind::ReadError, "Give one expression."))?;
    if machine.size_of_copy() > machine.limits.memory_bytes() / 2 {
        return Err(Fault::no_room("This would run on a copy of the machine, which is too large"));
    }
    let mut copy = machine.clone();
    copy.confine(Budget::DEBUGGER);
    copy.dialect = dialect;
    let form = copy.heap.load(&datum);
    let note = if names_a_change(&copy.heap, form) {
        "\nIt ran on a copy, so nothing has been changed."
    } else {
        ""
    };
    let Ending::Value(value) = copy.evaluate_in(call, form, console)? else {
        return Ok(note.trim_start().to_owned());
    };
    let are_several = copy.heap.sort(value) == Some(Sort::Values);
    let value = if are_several { copy.heap.list(&Vec::from_iter(copy.heap.fields(value))) } else { value };
    let Printable { value, memo, shortfall } = copy.force_for_print(value, console, &mut NoObserver)?;
    if let Some(Shortfall::Fault(fault)) = shortfall {
        return Err(fault);
    }
    let style = Style::of(&dialect, copy.limits.prefix(), Budget::DEBUGGER.output as usize);
    let values = if are_several { Vec::from_iter(copy.heap.elements(value)) } else { vec![value] };
    let lines = values.into_iter().map(|value| print(&copy.heap, &copy.code, value, memo, &style));
    Ok(lines.take(MOST_VALUES).collect::<Vec<_>>().join("\n") + note)
}

/// Whether a form starts with a name of the kind that assignments and definitions have.
fn names_a_change(heap: &Heap, form: Value) -> bool {
    let name = heap.split(form).and_then(|(head, _)| head.as_symbol()).map(|name| heap.symbols.name(name));
    name.is_some_and(|name| {
        name.ends_with('!')
            || ["SET", "ASET", "DEF", "RPLAC", "PUTPROP"].iter().any(|start| name.starts_with(start))
    })
}
