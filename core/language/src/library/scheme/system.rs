//! Clocks, the process, and ending.

use crate::heap::Value;
use crate::library::declare::{Control, Primitive, control, rust};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("CURRENT-SECOND", "", "The seconds since the start of 1970.",
        |call| Ok(call.heap.float(call.console.host.date().as_secs_f64()))).effectful(),

    rust("COMMAND-LINE", "", "A list of the name of this program, and the arguments that `lithp run` gave it.", |call| {
        let words: Vec<_> = call.console.host.command_line().iter().map(|word| call.heap.string(word)).collect();
        Ok(call.heap.list(&words))
    }).effectful(),
    rust("GET-ENVIRONMENT-VARIABLES", "", "A list of pairs, each a name and its value. A notebook is shown none, since they may hold secrets.", |call| {
        Ok(call.console.host.environment().iter().rfold(Value::NIL, |rest, (name, value)| {
            let [name, value] = [name, value].map(|text| call.heap.string(text));
            let variable = call.heap.cons(name, value);
            call.heap.cons(variable, rest)
        }))
    }).effectful(),

    rust("%REPORT-EXIT", "status", "", |call| {
        let status = call.arguments[0];
        // A process has one byte for its status, and no failure may come out as zero.
        let is_success = [Value::TRUE, Value::ZERO].contains(&status);
        call.console.host.exit(if is_success { 0 } else { status.as_fixnum().map_or(1, |code| (code as u8).max(1)) });
        Ok(Value::UNSPECIFIED)
    }),
    control("%END", "", "", Control::End),
    control("%REFUSE-EXIT", "", "", Control::RefuseExit),
];
