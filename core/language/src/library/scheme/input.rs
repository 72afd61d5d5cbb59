//! Reading from ports.

use std::borrow::Cow;

use super::ports::{Flags, Port};
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::library::declare::{Primitive, rust};
use crate::library::strings::new_string;
use crate::library::{Call, Outcome, Quick, Stop};
use crate::syntax::{Notation, Reader};

/// How often one cell is told that the user's input has ended.
const MOST_ENDS: usize = 3;

/// Enough bytes for most tokens.
const TOKEN: usize = 32;

const BYTES: Flags = Flags::INPUT.union(Flags::BINARY);

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("EOF-OBJECT", "", "What a port gives when it has no more.", |_| Ok(Value::END_OF_FILE)),
    rust("EOF-OBJECT?", "x", "Whether x marks the end of a port's input.", |call| Ok(Value::truth(call.arguments[0] == Value::END_OF_FILE)))
        .quick(Quick::IsEndOfFile),

    rust("READ", "[port]", "The next datum, unevaluated.", read).effectful(),
    rust("READ-CHAR", "[port]", "The next character.", |call| next_character(call, true)).quick(Quick::ReadCharacter).effectful(),
    rust("PEEK-CHAR", "[port]", "The next character, which is left to be read.", |call| next_character(call, false)).quick(Quick::PeekCharacter).effectful(),
    rust("READ-LINE", "[port]", "The characters up to the end of the line.", read_line).effectful(),
    rust("READ-STRING", "n [port]", "The next n characters, or as many as there are.", |call| {
        let (wanted, port) = (call.count(0)?, call.port(1, Flags::INPUT)?);
        let text = look_until(call, port, |text, is_all, _| {
            let start: String = text.chars().take(wanted).collect();
            (is_all || start.chars().count() == wanted).then_some(start)
        })?.unwrap_or_default();
        pass(call, port, text.len());
        if text.is_empty() && wanted > 0 { Ok(Value::END_OF_FILE) } else { new_string(call, &text) }
    }).effectful(),
    rust("CHAR-READY?", "[port]", "Whether read-char would answer at once.", |call| {
        let is_console = call.port(0, Flags::INPUT)?.flags(call.heap).contains(Flags::CONSOLE);
        Ok(Value::truth(!is_console || !call.console.typed.is_empty()))
    }).effectful(),

    rust("READ-U8", "[port]", "The next byte.", |call| next_byte(call, true)).effectful(),
    rust("PEEK-U8", "[port]", "The next byte, which is left to be read.", |call| next_byte(call, false)).effectful(),
    rust("U8-READY?", "[port]", "Whether read-u8 would answer at once.", |call| call.port(0, BYTES).map(|_| Value::TRUE)).effectful(),
    rust("READ-BYTEVECTOR", "n [port]", "The next n bytes, or as many as there are.", |call| {
        let bytes = take_bytes(call, 1, call.count(0)?, true)?;
        Ok(bytes.map_or(Value::END_OF_FILE, |bytes| call.heap.bytevector(&bytes)))
    }).effectful(),
    rust("READ-BYTEVECTOR!", "bytevector [port] [start] [end]", "Fills part of the bytevector, and tells with how many bytes.", |call| {
        let range = call.part_of_bytes(0, 2)?;
        let Some(bytes) = take_bytes(call, 1, range.len(), true)? else { return Ok(Value::END_OF_FILE) };
        call.heap.contents_mut(call.arguments[0])[range][..bytes.len()].copy_from_slice(&bytes);
        Ok(Value::count(bytes.len()))
    }).effectful(),
];

/// Shows `decide` more and more of the text to come, and whether that is all there is, until it has an answer.
fn look_until<T>(
    call: &mut Call,
    port: Port,
    decide: impl Fn(&str, bool, &mut Console) -> Option<T>,
) -> Result<Option<T>, Box<Stop>> {
    let mut wanted = TOKEN;
    loop {
        let (text, is_all) = if port.flags(call.heap).contains(Flags::CONSOLE) {
            let is_all = wanted > TOKEN && !ask(call)?;
            (Cow::from(call.console.typed.clone()), is_all)
        } else {
            call.console.check_interrupt()?;
            let (bytes, start) = port.contents(call.heap);
            let rest = &call.heap.contents(bytes)[start..];
            let seen = &rest[..wanted.min(rest.len())];
            let whole_characters =
                str::from_utf8(seen).or_else(|cut| str::from_utf8(&seen[..cut.valid_up_to()]));
            (whole_characters.unwrap_or_default().into(), wanted >= rest.len())
        };
        match decide(&text, is_all, call.console) {
            None if !is_all => wanted = wanted.saturating_mul(40).min(u32::MAX as usize / 2),
            answer => return Ok(answer),
        }
    }
}

/// Asks the user for a line. That none will come is the end of the input, but to keep on asking is an error, since
/// a loop that does not look for the end would never stop.
fn ask(call: &mut Call) -> Result<bool, Box<Stop>> {
    match call.console.ask() {
        Err(fault) if fault.kind == FaultKind::NoInput && call.console.ends_of_input < MOST_ENDS => {
            call.console.ends_of_input += 1;
            Ok(false)
        }
        answer => Ok(answer.map(|()| true)?),
    }
}

/// Uses up so many bytes of the text to come.
fn pass(call: &mut Call, port: Port, length: usize) {
    if port.flags(call.heap).contains(Flags::CONSOLE) {
        return drop(call.console.typed.drain(..length));
    }
    let (bytes, start) = port.contents(call.heap);
    port.set_contents(call.heap, bytes, start + length);
}

fn next_character(call: &mut Call, takes: bool) -> Outcome {
    let port = call.port(0, Flags::INPUT)?;
    let Some(c) = look_until(call, port, |text, _, _| text.chars().next())? else {
        return Ok(Value::END_OF_FILE);
    };
    if takes {
        pass(call, port, c.len_utf8());
    }
    Ok(Value::character(c))
}

fn read_line(call: &mut Call) -> Outcome {
    let port = call.port(0, Flags::INPUT)?;
    let line_and_length = |text: &str, is_all: bool, _: &mut Console| {
        let (line, rest) =
            text.split_at(text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len()));
        let ending = if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) };
        let is_settled = is_all || !matches!(rest, "" | "\r");
        (is_settled && !text.is_empty()).then(|| (line.to_owned(), line.len() + ending))
    };
    let Some((line, length)) = look_until(call, port, line_and_length)? else {
        return Ok(Value::END_OF_FILE);
    };
    pass(call, port, length);
    new_string(call, &line)
}

fn read(call: &mut Call) -> Outcome {
    let port = call.port(0, Flags::INPUT)?;
    let flags = port.flags(call.heap);
    let notation = if flags.contains(Flags::FOLDS) { Notation::FoldedScheme } else { call.dialect.notation };
    let most_parts = call.limits.most_parts_read();
    // The console gives whole lines, of what the user has typed or pasted. Any other port gives data.
    let is_typed = flags.contains(Flags::CONSOLE);
    let attempt = |text: &str, is_all, console: &mut Console| {
        let mut reader = Reader::new(text, 0, notation).within(most_parts).verbatim(!is_typed);
        let datum = reader.next_datum_unless(&mut || console.host.interrupted());
        // Text that stops in the middle of a token may read as anything.
        let rest = &text[reader.position()..];
        let is_settled = match &datum {
            Ok(datum) => datum.is_some() && !rest.is_empty(),
            Err(error) => !error.incomplete && (is_typed || !rest.trim_start().is_empty()),
        };
        let used = if is_typed && datum.is_err() { text.len() } else { reader.position() };
        (is_settled || is_all).then(|| (datum, used, reader.notation()))
    };
    let Some((datum, used, notation)) = look_until(call, port, attempt)? else {
        return Ok(Value::END_OF_FILE);
    };
    call.console.check_interrupt()?;
    pass(call, port, used);
    port.set(call.heap, Flags::FOLDS, notation == Notation::FoldedScheme);
    let unreadable = |why| Fault::new(FaultKind::ReadError, format!("read cannot read its input. {why}"));
    Ok(datum
        .map_err(|error| unreadable(error.message))?
        .map_or(Value::END_OF_FILE, |datum| call.heap.load(&datum)))
}

/// At most `wanted` bytes from the port at `at`, or `None` at the end of its input.
fn take_bytes(call: &mut Call, at: usize, wanted: usize, takes: bool) -> Result<Option<Vec<u8>>, Box<Stop>> {
    let port = call.port(at, BYTES)?;
    let (contents, start) = port.contents(call.heap);
    let bytes: Vec<u8> = call.heap.contents(contents)[start..].iter().copied().take(wanted).collect();
    port.set_contents(call.heap, contents, start + if takes { bytes.len() } else { 0 });
    Ok((wanted == 0 || !bytes.is_empty()).then_some(bytes))
}

fn next_byte(call: &mut Call, takes: bool) -> Outcome {
    Ok(take_bytes(call, 0, 1, takes)?.map_or(Value::END_OF_FILE, |bytes| Value::count(bytes[0].into())))
}
