//! Evaluating an expression in a stopped call. It runs on a copy, so the stopped run goes on as it would have.

use crate::Host;
use crate::base::platform::with_stack;
use crate::console::Console;
use crate::dialect::Dialect;
use crate::fault::{Fault, FaultKind};
use crate::machine::{Activation, Ending, Machine, NoObserver, Printable, Shortfall};
use crate::print::Style;
use crate::sandbox::{Budget, Output, Sandbox};
use crate::syntax::Reader;
use crate::views::value::printed;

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
    let is_a_change = datum.head().is_some_and(|name| {
        name.ends_with('!')
            || ["SET", "ASET", "DEF", "RPLAC", "PUTPROP"].iter().any(|it| name.starts_with(it))
    });
    let note = if is_a_change { "\nIt ran on a copy, so nothing has been changed." } else { "" };
    let form = copy.heap.load(&datum);
    let Ending::Value(value) = copy.evaluate_in(call, form, console)? else {
        return Ok(note.trim_start().to_owned());
    };
    let style = Style::of(&dialect, copy.limits.prefix(), Budget::DEBUGGER.output as usize);
    match printed(&mut copy, value, &style, console, &mut NoObserver)? {
        (_, Printable { shortfall: Some(Shortfall::Fault(fault)), .. }) => Err(fault),
        (text, _) => Ok(text + note),
    }
}
