//! Clocks, the process, and ending.

use super::{lisp, rust};
use crate::heap::Value;
use crate::library::control::control;
use crate::library::declare::{Control, Primitive};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("CURRENT-SECOND", "", "The seconds since the start of 1970.",
        |call| Ok(call.heap.float(call.console.host.date().as_secs_f64()))).effectful(),
    lisp("CURRENT-TIME", "", "The whole seconds since the start of 1970.", "(lambda () (floor->exact (current-second)))").effectful(),
    lisp("CURRENT-JIFFY", "", "A clock's reading in microseconds.", "(lambda () (runtime))").effectful(),
    lisp("JIFFIES-PER-SECOND", "", "A million.", "(lambda () 1000000)"),
    lisp("REAL-TIME-CLOCK", "", "A clock's reading in whole milliseconds.", "(lambda () (quotient (runtime) 1000))").effectful(),
    lisp("REAL-TIME CURRENT-INEXACT-MILLISECONDS", "", "A clock's reading in milliseconds.",
        "(lambda () (/ (runtime) 1000.0))").effectful(),

    lisp("COMMAND-LINE", "", "A list of the name of this program.", r#"(lambda () (list "lithp"))"#),
    lisp("GET-ENVIRONMENT-VARIABLES", "", "The empty list: a notebook is not shown the environment, which may hold secrets.", "(lambda () '())"),
    rust("GET-ENVIRONMENT-VARIABLE", "name", "False: a notebook is not shown the environment, which may hold secrets.",
        |call| call.text(0).map(|_| Value::FALSE)),

    lisp("EXIT", "[status]", "Leaves each dynamic-wind, and ends the cell, or the whole of `lithp run`.",
        "(lambda status (%travel (%part (%extent) 0) '()) (apply emergency-exit status))").quiet(),
    lisp("EMERGENCY-EXIT", "[status]", "Ends the cell, or the whole of `lithp run`, at once.",
        "(lambda status (%report-exit (%optional status #t)) (%end))").quiet(),
    rust("%REPORT-EXIT", "status", "", |call| {
        let status = call.arguments[0];
        call.console.host.exit(status.as_fixnum().map_or(u8::from(status == Value::FALSE), |code| code as u8));
        Ok(Value::UNSPECIFIED)
    }),
    control("%END", "", "", Control::End),
];
