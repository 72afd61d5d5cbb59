//! Printing, reading, and raising errors.
//!
//! A Rust primitive cannot force a suspension. Each printer here therefore has a twin in Lisp, which
//! first settles the value, by forcing as much of it as will be shown.

use super::Intrinsic as I;
use super::declare::{Primitive, rust};
use super::{Call, Outcome, Stop};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Kind, Value};
use crate::print;
use crate::print::{Printed, Style};
use crate::syntax::Reader;

/// The most bytes of one value in the message of an error.
pub const LONGEST_IN_MESSAGE: usize = 1000;

/// The most values in the message of an error.
pub const MOST_IN_MESSAGE: usize = 30;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("PRINT", "x", "Prints x on a line of its own, and returns it.",
        |call| unless_suspended(call, call.arguments[0], print)).deferring_to("%PRINT-FORCING").effectful(),
    rust("DISPLAY", "x", "Prints x, with no quotes around strings and no new line.",
        |call| unless_suspended(call, call.arguments[0], display)).deferring_to("%DISPLAY-FORCING").quiet(),
    rust("WRITE", "x", "Prints x as it would be typed, with no new line.",
        |call| unless_suspended(call, call.arguments[0], write)).deferring_to("%WRITE-FORCING").quiet(),
    rust("PRINC", "x", "Prints x, with no quotes around strings and no new line, and returns it.",
        |call| unless_suspended(call, call.arguments[0], display)).deferring_to("%DISPLAY-FORCING").effectful(),
    rust("PRIN1", "x", "Prints x as it would be typed, with no new line, and returns it.",
        |call| unless_suspended(call, call.arguments[0], write)).deferring_to("%WRITE-FORCING").effectful(),
    rust("NEWLINE TERPRI", "", "Ends the line of output.", newline).quiet(),
    rust("READ", "", "Asks the user for an S-expression, and returns it unevaluated.", read).effectful(),
    rust("ERROR", "x ...", "Ends the cell with an error whose message is made of the xs.", error)
        .deferring_to("%ERROR-FORCING").is(I::Error).effectful(),

    rust("%PRINT-SETTLED", "x memo", "", |call| print(call, call.arguments[0], call.arguments[1])),
    rust("%DISPLAY-SETTLED", "x memo", "", |call| display(call, call.arguments[0], call.arguments[1])),
    rust("%WRITE-SETTLED", "x memo", "", |call| write(call, call.arguments[0], call.arguments[1])),
    rust("%ERROR-SETTLED", "parts memo", "", |call| raise(call, call.arguments[0], call.arguments[1])),

    rust("%NEXT-SUSPENSION", "x memo", "", next_suspension),
];

impl Call<'_, '_> {
    /// How the caller's dialect prints a value on one line.
    pub(super) fn style(&self, readable: bool, max_bytes: usize) -> Style {
        Style {
            readable,
            ..Style::of(self.dialect, self.limits.prefix(), max_bytes.min(self.limits.most_printed()))
        }
    }

    /// A value as text, unless the user interrupts.
    pub(super) fn printed(&mut self, value: Value, memo: Value, style: &Style) -> Result<Printed, Fault> {
        // However little is printed, the whole value is walked to find its cycles.
        if self.console.has_budget() {
            self.console.spend(4 * self.heap.elements(value).take(self.heap.size()).count() as u64)?;
        }
        let interrupted = &mut || self.console.host.interrupted();
        let printed = print::print_unless(self.heap, self.machine, value, memo, style, interrupted);
        self.console.spend(printed.text.len() as u64)?;
        self.console.check_interrupt().map(|()| printed)
    }

    /// Up to `most` of the suspensions that must be forced before a value is printed, each as a promise.
    pub(super) fn unforced(
        &mut self,
        value: Value,
        memo: Value,
        style: &Style,
        most: usize,
    ) -> Result<Vec<Value>, Fault> {
        let wanted =
            print::suspensions(self.heap, value, memo, style, most, &mut || self.console.host.interrupted());
        self.console.check_interrupt()?;
        Ok(wanted.iter().map(|wanted| self.heap.object(Kind::Promise, 0, [wanted.suspension])).collect())
    }

    /// Prints a value on the console, and then an ending. Returns the value.
    pub(super) fn output(&mut self, value: Value, memo: Value, style: &Style, ending: &str) -> Outcome {
        let text = self.printed(value, memo, style)?.text + ending;
        let neutral = || print::print(self.heap, self.machine, value, memo, &style.neutral()) + ending;
        let neutral = self.console.neutral.is_some().then(neutral);
        self.console.print_as(&text, neutral.as_ref().unwrap_or(&text));
        Ok(value)
    }
}

type Printing = fn(&mut Call, Value, Value) -> Outcome;

fn unless_suspended(call: &mut Call, value: Value, action: Printing) -> Outcome {
    match call.unforced(value, Value::NIL, &call.style(true, 0), 1)?[..] {
        [] => action(call, value, Value::NIL),
        _ => Err(Box::new(Stop::Defer)),
    }
}

fn next_suspension(call: &mut Call) -> Outcome {
    Ok(call
        .unforced(call.arguments[0], call.arguments[1], &call.style(true, 0), 1)?
        .pop()
        .unwrap_or(Value::FALSE))
}

fn print(call: &mut Call, value: Value, memo: Value) -> Outcome {
    call.console.start_line();
    call.output(value, memo, &call.style(false, call.console.room()), "\n")
}

fn display(call: &mut Call, value: Value, memo: Value) -> Outcome {
    call.output(value, memo, &call.style(false, call.console.room()), "")
}

fn write(call: &mut Call, value: Value, memo: Value) -> Outcome {
    call.output(value, memo, &call.style(true, call.console.room()), "")
}

fn newline(call: &mut Call) -> Outcome {
    call.console.print("\n");
    Ok(Value::NIL)
}

fn read(call: &mut Call) -> Outcome {
    loop {
        let mut reader =
            Reader::new(&call.console.typed, 0, call.dialect.notation).within(call.limits.most_parts_read());
        match reader.next_datum() {
            Ok(Some(datum)) => {
                let used = reader.position();
                call.console.typed.drain(..used);
                return Ok(call.heap.load(&datum));
            }
            Err(error) if !error.incomplete => {
                call.console.typed.clear();
                let message = format!("READ cannot read what was typed. {}", error.message);
                return Err(Fault::new(FaultKind::ReadError, message).into());
            }
            _ => call.console.ask()?,
        }
    }
}

fn error(call: &mut Call) -> Outcome {
    let parts = call.heap.list(call.arguments);
    unless_suspended(call, parts, raise)
}

/// Strings and symbols among the parts are the words of the message. Other parts print as they are typed.
fn raise(call: &mut Call, parts: Value, memo: Value) -> Outcome {
    let mut words = Vec::new();
    for part in Vec::from_iter(call.heap.elements(parts).take(MOST_IN_MESSAGE)) {
        let is_prose = call.dialect.sees(part).as_symbol().is_some() || call.heap.is(part, Kind::String);
        words.push(call.printed(part, memo, &call.style(!is_prose, LONGEST_IN_MESSAGE))?.text);
    }
    let message = if words.is_empty() { "The program called ERROR.".to_owned() } else { words.join(" ") };
    Err(Fault::new(FaultKind::Error, message).into())
}
