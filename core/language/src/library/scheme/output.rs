//! Writing to ports.

use super::ports::{Flags, Port, as_port};
use crate::fault::FaultKind;
use crate::heap::{Symbol, Value};
use crate::library::declare::{Primitive, rust};
use crate::library::{Call, Outcome, Stop};
use crate::print::Style;

/// The columns that `PP` indents for.
const WIDTH: usize = 78;

#[derive(Clone, Copy)]
enum Manner {
    Display,
    Write,
    Shared,
    Pretty,
    /// As an expression that would make it.
    Print,
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("DISPLAY", "x [port]", "Prints x, with no quotes around strings and no new line.", |call| unless_suspended(call, Manner::Display))
        .deferring_to("%DISPLAY-TO").quiet(),
    rust("WRITE WRITE-SIMPLE", "x [port]", "Prints x as it would be typed, with labels for its cycles.", |call| unless_suspended(call, Manner::Write))
        .deferring_to("%WRITE-TO").quiet(),
    rust("%CONSOLE?", "[port]", "", |call| is_console(call, 0).map(Value::truth)),
    rust("%SUSPENSIONS", "x", "", |call| {
        let promises = call.unforced(call.arguments[0], Value::NIL, &style_for(call, false), usize::MAX)?;
        Ok(call.heap.list(&promises))
    }),
    rust("%DISPLAY-FORCED", "x memo [port]", "", |call| show(call, Manner::Display, call.arguments[1], 2)).quiet(),
    rust("%WRITE-FORCED", "x memo [port]", "", |call| show(call, Manner::Write, call.arguments[1], 2)).quiet(),
    rust("%WRITE-SHARED-FORCED", "x memo [port]", "", |call| show(call, Manner::Shared, call.arguments[1], 2)).quiet(),
    rust("%PRINT-FORCED", "x memo [port]", "", |call| show(call, Manner::Print, call.arguments[1], 2)).quiet(),
    rust("%PRETTY-FORCED", "x memo [port]", "", |call| show(call, Manner::Pretty, call.arguments[1], 2)).quiet(),
    rust("%TEXT-OF", "x", "", |call| Ok(match call.machine.text_of(call.heap, call.arguments[0]) {
        Some(text) => {
            let text = call.heap.cons(Value::symbol(Symbol::LAMBDA), text);
            call.heap.without_aliases(text)
        }
        None => call.arguments[0],
    })),

    rust("NEWLINE TERPRI %NEWLINE", "[port]", "Ends the line of output.", |call| put_text(call, 0, "\n")).quiet(),
    rust("FRESH-LINE", "[port]", "Ends the line of output, unless it is empty.", |call| {
        match call.port(0, Flags::empty())?.flags(call.heap) {
            flags if flags.contains(Flags::CONSOLE) && !flags.contains(Flags::ERRORS) => call.console.start_line(),
            flags if flags.contains(Flags::IN_LINE) => return put_text(call, 0, "\n"),
            _ => {}
        }
        Ok(Value::UNSPECIFIED)
    }).quiet(),
    rust("WRITE-CHAR", "character [port]", "Prints the character.", |call| put_text(call, 1, call.character(0)?.encode_utf8(&mut [0; 4]))).quiet(),
    rust("WRITE-STRING", "string [port] [start] [end]", "Prints the string's characters.", |call| put_text(call, 1, &call.part_of_text(0, 2)?)).quiet(),
    rust("WRITE-U8", "byte [port]", "Writes the byte.", |call| {
        let (byte, port) = (call.byte(0)?, call.port(1, Flags::BINARY)?);
        put(call, port, &[byte])
    }).quiet(),
    rust("WRITE-BYTEVECTOR", "bytevector [port] [start] [end]", "Writes the bytes.", |call| {
        let (range, port) = (call.part_of_bytes(0, 2)?, call.port(1, Flags::BINARY)?);
        let bytes = call.heap.contents(call.arguments[0])[range].to_vec();
        put(call, port, &bytes)
    }).quiet(),
    rust("FLUSH-OUTPUT-PORT FLUSH-OUTPUT", "[port]", "Makes sure that all that has been written is in its file.", |call| {
        if !call.arguments.is_empty() {
            call.typed(0, "a port", |x| as_port(call.heap, x))?;
        }
        Ok(call.console.flush().map(|()| Value::UNSPECIFIED)?)
    }).quiet(),
];

fn is_console(call: &mut Call, port_at: usize) -> Result<bool, Box<Stop>> {
    Ok(call.port(port_at, Flags::empty())?.flags(call.heap).contains(Flags::CONSOLE))
}

fn style_for(call: &Call, is_console: bool) -> Style {
    match is_console {
        true => call.style(true, call.console.room()),
        false => Style { prefix: usize::MAX, ..call.style(true, usize::MAX) },
    }
}

fn unless_suspended(call: &mut Call, manner: Manner) -> Outcome {
    let is_console = is_console(call, 1)?;
    match call.unforced(call.arguments[0], Value::NIL, &style_for(call, is_console), 1)?[..] {
        [] => show(call, manner, Value::NIL, 1),
        _ => Err(Stop::Defer.into()),
    }
}

fn show(call: &mut Call, manner: Manner, memo: Value, port_at: usize) -> Outcome {
    let flags = call.port(port_at, Flags::empty())?.flags(call.heap);
    let plain = style_for(call, flags.contains(Flags::CONSOLE));
    let style = match manner {
        Manner::Display => Style { readable: false, ..plain },
        Manner::Write => plain,
        Manner::Print => Style { quotes: !call.state.scheme.writes_values, ..plain },
        Manner::Shared => Style { labels_sharing: true, ..plain },
        Manner::Pretty => Style { width: Some(WIDTH), ..plain },
    };
    if flags.contains(Flags::CONSOLE) && !flags.contains(Flags::ERRORS) {
        return call.output(call.arguments[0], memo, &style, "").map(|_| Value::UNSPECIFIED);
    }
    let printed = call.printed(call.arguments[0], memo, &style)?;
    if !printed.is_whole && !flags.contains(Flags::CONSOLE) {
        let complaint =
            "has written nothing, because the value is too large to write at once under the memory limit";
        return Err(call.complain(FaultKind::TooLarge, complaint));
    }
    put_text(call, port_at, &printed.text)
}

fn put_text(call: &mut Call, port_at: usize, text: &str) -> Outcome {
    let port = call.port(port_at, Flags::empty())?;
    text.chars().next_back().into_iter().for_each(|last| port.set(call.heap, Flags::IN_LINE, last != '\n'));
    match port.flags(call.heap) {
        flags if flags.contains(Flags::ERRORS) => call.console.print_error(text),
        flags if flags.contains(Flags::CONSOLE) => call.console.print(text),
        _ => return put(call, port, text.as_bytes()),
    }
    Ok(Value::UNSPECIFIED)
}

fn put(call: &mut Call, port: Port, bytes: &[u8]) -> Outcome {
    let (mut contents, start) = port.contents(call.heap);
    let end = start + bytes.len();
    if port.flags(call.heap).contains(Flags::FILE) {
        call.console.append_to_file(port.file_name(call.heap), bytes)?;
        return Ok(Value::UNSPECIFIED);
    }
    if end > call.heap.contents(contents).len() {
        call.reserve(2 * end)?;
        let mut larger = call.heap.contents(contents).to_vec();
        larger.resize(2 * end, 0);
        contents = call.heap.bytevector(&larger);
    }
    call.heap.contents_mut(contents)[start..end].copy_from_slice(bytes);
    port.set_contents(call.heap, contents, end);
    Ok(Value::UNSPECIFIED)
}
