//! Printing, reading, and raising errors.
//!
//! A Rust primitive cannot force a suspension. Each printer here therefore has a twin in Lisp, which
//! first settles the value, by forcing as much of it as will be shown.

use super::Intrinsic as I;
use super::declare::{Primitive, lisp, rust};
use super::{Call, Outcome, Stop};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Kind, Value};
use crate::print;
use crate::print::Style;
use crate::syntax::Reader;

/// The most bytes of one value in the message of an error.
pub const LONGEST_IN_MESSAGE: usize = 1000;

/// The most values in the message of an error.
pub const MOST_IN_MESSAGE: usize = 30;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("PRINT", "x", "Prints x on a line of its own, and returns it.",
        |call| unless_suspended(call, print)).deferring_to("%PRINT-FORCING").effectful(),
    rust("DISPLAY", "x", "Prints x, with no quotes around strings and no new line.",
        |call| unless_suspended(call, display)).deferring_to("%DISPLAY-FORCING").quiet(),
    rust("WRITE", "x", "Prints x as it would be typed, with no new line.",
        |call| unless_suspended(call, write)).deferring_to("%WRITE-FORCING").quiet(),
    rust("PRINC", "x", "Prints x, with no quotes around strings and no new line, and returns it.",
        |call| unless_suspended(call, display)).deferring_to("%DISPLAY-FORCING").effectful(),
    rust("PRIN1", "x", "Prints x as it would be typed, with no new line, and returns it.",
        |call| unless_suspended(call, write)).deferring_to("%WRITE-FORCING").effectful(),
    rust("NEWLINE TERPRI", "", "Ends the line of output.", newline).quiet(),
    rust("READ", "", "Asks the user for an S-expression, and returns it unevaluated.", read).effectful(),
    rust("ERROR", "x ...", "Ends the cell with an error whose message is made of the xs.", error)
        .deferring_to("%ERROR-FORCING").is(I::Error).effectful(),

    lisp("%PRINT-FORCING", "x", "", "(lambda (x) (%print-settled x (%settle x)))"),
    lisp("%DISPLAY-FORCING", "x", "", "(lambda (x) (%display-settled x (%settle x)))"),
    lisp("%WRITE-FORCING", "x", "", "(lambda (x) (%write-settled x (%settle x)))"),
    lisp("%ERROR-FORCING", "x ...", "", "(lambda parts (%error-settled parts (%settle parts)))"),
    rust("%PRINT-SETTLED", "x memo", "", |call| print(call, call.arguments[0], call.arguments[1])),
    rust("%DISPLAY-SETTLED", "x memo", "", |call| display(call, call.arguments[0], call.arguments[1])),
    rust("%WRITE-SETTLED", "x memo", "", |call| write(call, call.arguments[0], call.arguments[1])),
    rust("%ERROR-SETTLED", "parts memo", "", |call| raise(call, call.arguments[0], call.arguments[1])),

    lisp("%SETTLE", "x", "",
        "(lambda (x)
           (define (settle memo)
             (let ((promise (%next-suspension x memo)))
               (if promise
                   (settle (%strict-cons (%strict-cons promise (force promise)) memo))
                   memo)))
           (settle '()))"),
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

    /// Prints a value, and then an ending.
    pub(super) fn output(&mut self, value: Value, memo: Value, readable: bool, ending: &str) {
        let style = self.style(readable, self.console.room());
        let text = print::print(self.heap, self.machine, value, memo, &style) + ending;
        let neutral = || print::neutral(self.heap, self.machine, value, memo, &style, self.dialect) + ending;
        let neutral = self.console.neutral.is_some().then(neutral);
        self.console.print_as(&text, neutral.as_ref().unwrap_or(&text));
    }
}

type Printing = fn(&mut Call, Value, Value) -> Outcome;

fn unless_suspended(call: &mut Call, action: Printing) -> Outcome {
    let value = call.arguments[0];
    call.console.check_interrupt()?;
    match print::next_suspension(call.heap, value, Value::NIL, &call.style(true, 0)) {
        Some(_) => Err(Box::new(Stop::Defer)),
        None => action(call, value, Value::NIL),
    }
}

fn next_suspension(call: &mut Call) -> Outcome {
    call.console.check_interrupt()?;
    let suspension =
        print::next_suspension(call.heap, call.arguments[0], call.arguments[1], &call.style(true, 0));
    Ok(suspension.map_or(Value::FALSE, |wanted| call.heap.object(Kind::Promise, 0, [wanted.suspension])))
}

fn print(call: &mut Call, value: Value, memo: Value) -> Outcome {
    call.console.start_line();
    call.output(value, memo, false, "\n");
    Ok(value)
}

fn display(call: &mut Call, value: Value, memo: Value) -> Outcome {
    call.output(value, memo, false, "");
    Ok(value)
}

fn write(call: &mut Call, value: Value, memo: Value) -> Outcome {
    call.output(value, memo, true, "");
    Ok(value)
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
    match print::next_suspension(call.heap, parts, Value::NIL, &call.style(true, 0)) {
        Some(_) => Err(Box::new(Stop::Defer)),
        None => raise(call, parts, Value::NIL),
    }
}

/// Strings and symbols among the parts are the words of the message. Other parts print as they are typed.
fn raise(call: &mut Call, parts: Value, memo: Value) -> Outcome {
    let heap = &*call.heap;
    let words = heap.elements(parts).map(|part| {
        let is_prose = part.as_symbol().is_some() || heap.is(part, Kind::String);
        print::print(heap, call.machine, part, memo, &call.style(!is_prose, LONGEST_IN_MESSAGE))
    });
    let words: Vec<String> = words.take(MOST_IN_MESSAGE).collect();
    let message = if words.is_empty() { "The program called ERROR.".to_owned() } else { words.join(" ") };
    Err(Fault::new(FaultKind::Error, message).into())
}
