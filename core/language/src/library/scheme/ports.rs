//! Ports: opening them, closing them, and which ones are current.
//!
//! A port is a record in the heap, so a copy of the session has copies of its ports. A file is read whole when it is
//! opened, and the console passes on what is written, so a port that is never closed loses nothing.

use bitflags::bitflags;
use encoding_rs::UTF_8;

use crate::fault::Fault;
use crate::heap::{Arena, Heap, Kind, Sort, Value};
use crate::library::declare::{Primitive, rust};
use crate::library::strings::new_string;
use crate::library::{Call, Intrinsic as I, Outcome, Stop};

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Flags: usize {
        const INPUT = 1;
        const BINARY = 1 << 1;
        const CLOSED = 1 << 2;
        const CONSOLE = 1 << 3;
        const FILE = 1 << 4;
        /// It has read `#!fold-case`.
        const FOLDS = 1 << 5;
        /// The last thing written did not end a line.
        const IN_LINE = 1 << 6;
        /// It is the console's standard error.
        const ERRORS = 1 << 7;
    }
}

const FLAGS: usize = 1;
/// For input, a bytevector. For output, a bytevector with room to spare, or a file's name. Text is in UTF-8.
const CONTENTS: usize = 2;
const POSITION: usize = 3;

#[derive(Clone, Copy)]
pub struct Port(Value);

impl Port {
    pub fn flags(self, heap: &Heap) -> Flags {
        Flags::from_bits_retain(heap.field(self.0, FLAGS).as_count())
    }

    pub fn set(self, heap: &mut Heap, flag: Flags, holds: bool) {
        let flags = if holds { self.flags(heap) | flag } else { self.flags(heap) - flag };
        heap.set_field(self.0, FLAGS, Value::count(flags.bits()));
    }

    pub fn contents(self, heap: &Heap) -> (Value, usize) {
        (heap.field(self.0, CONTENTS), heap.field(self.0, POSITION).as_count())
    }

    pub fn file_name(self, heap: &Heap) -> &str {
        str::from_utf8(heap.contents(self.contents(heap).0)).unwrap_or_default()
    }

    pub fn set_contents(self, heap: &mut Heap, contents: Value, position: usize) {
        heap.set_field(self.0, CONTENTS, contents);
        heap.set_field(self.0, POSITION, Value::count(position));
    }
}

/// The shortcut of `READ-CHAR` and `PEEK-CHAR`, for a character of one byte in an open file or string.
#[inline]
pub fn next_ascii(heap: &mut Arena, port: Value, takes: bool) -> Option<char> {
    heap.view().header(port).filter(|header| header.is_of(Sort::Port))?;
    let [_, flags, contents, position] = heap.fields(port);
    (Flags::from_bits_retain(flags.as_count()) - Flags::FOLDS == Flags::INPUT).then_some(())?;
    let byte = *heap
        .elements_mut::<u8>(contents, Kind::Bytes)?
        .get(position.as_count())
        .filter(|byte| byte.is_ascii())?;
    heap.set_field(port, POSITION, Value::count(position.as_count() + usize::from(takes)));
    Some(byte.into())
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("CURRENT-INPUT-PORT", "", "The port that input comes from. It is a parameter.", |call| Ok(current(call, 0)))
        .is(I::CurrentPort(0)).effectful(),
    rust("CURRENT-OUTPUT-PORT", "", "The port that output goes to. It is a parameter.", |call| Ok(current(call, 1)))
        .is(I::CurrentPort(1)).effectful(),
    rust("CURRENT-ERROR-PORT", "", "The port for complaints, which go to standard error. It is a parameter.",
        |call| Ok(current(call, 2))).is(I::CurrentPort(2)).effectful(),

    rust("PORT?", "x", "Whether x is a port.", |call| is(call, |_| true)),
    rust("INPUT-PORT?", "x", "Whether x is a port for input.", |call| is(call, |flags| flags.contains(Flags::INPUT))),
    rust("OUTPUT-PORT?", "x", "Whether x is a port for output.", |call| is(call, |flags| !flags.contains(Flags::INPUT))),
    rust("TEXTUAL-PORT?", "x", "Whether x is a port for characters.", |call| is(call, |flags| !flags.contains(Flags::BINARY))),
    rust("BINARY-PORT?", "x", "Whether x is a port for bytes.", |call| is(call, |flags| flags.contains(Flags::BINARY))),
    rust("INPUT-PORT-OPEN?", "port", "Whether the port can still give input.",
        |call| any_port(call).and_then(|_| is(call, |flags| flags & (Flags::INPUT | Flags::CLOSED) == Flags::INPUT))).effectful(),
    rust("OUTPUT-PORT-OPEN?", "port", "Whether the port can still take output.",
        |call| any_port(call).and_then(|_| is(call, |flags| !flags.intersects(Flags::INPUT | Flags::CLOSED)))).effectful(),
    rust("CLOSE-PORT", "port", "Closes the port.", |call| close(call, "a port", |_| true)).quiet(),
    rust("CLOSE-INPUT-PORT", "port", "Closes a port for input.", |call| close(call, "a port for input", |is_input| is_input)).quiet(),
    rust("CLOSE-OUTPUT-PORT", "port", "Closes a port for output.", |call| close(call, "a port for output", |is_input| !is_input)).quiet(),

    rust("OPEN-INPUT-STRING", "string", "A port that gives the string's characters.", |call| {
        let bytes = call.heap.bytevector(call.text(0)?.as_bytes());
        Ok(open(call.heap, Flags::INPUT, bytes))
    }).effectful(),
    rust("OPEN-INPUT-BYTEVECTOR", "bytevector", "A port that gives the bytes.", |call| {
        call.part_of_bytes(0, 1)?;
        Ok(open(call.heap, Flags::INPUT | Flags::BINARY, call.arguments[0]))
    }).effectful(),
    rust("OPEN-OUTPUT-STRING", "", "A port that gathers characters.", |call| Ok(gatherer(call, Flags::empty()))).effectful(),
    rust("OPEN-OUTPUT-BYTEVECTOR", "", "A port that gathers bytes.", |call| Ok(gatherer(call, Flags::BINARY))).effectful(),
    rust("GET-OUTPUT-STRING", "port", "The characters that the port has gathered.", |call| {
        let text = String::from_utf8_lossy(gathered(call, Flags::empty(), "a port from open-output-string")?).into_owned();
        new_string(call, &text)
    }).effectful(),
    rust("GET-OUTPUT-BYTEVECTOR", "port", "The bytes that the port has gathered.", |call| {
        let bytes = gathered(call, Flags::BINARY, "a port from open-output-bytevector")?.to_vec();
        Ok(call.heap.bytevector(&bytes))
    }).effectful(),

    rust("OPEN-INPUT-FILE", "name", "A port that gives the file's characters.", |call| open_input(call, Flags::empty())).effectful(),
    rust("OPEN-BINARY-INPUT-FILE", "name", "A port that gives the file's bytes.", |call| open_input(call, Flags::BINARY)).effectful(),
    rust("OPEN-OUTPUT-FILE", "name [append?]", "A port that writes characters to the file, which starts empty unless append? is true.",
        |call| open_output(call, Flags::empty())).effectful(),
    rust("OPEN-BINARY-OUTPUT-FILE", "name", "A port that writes bytes to the file.", |call| open_output(call, Flags::BINARY)).effectful(),
    rust("FILE-EXISTS?", "name", "Whether there is such a file.",
        |call| path(call).map(|name| Value::truth(call.console.host.has_file(name.as_ref())))).effectful(),
    rust("DELETE-FILE", "name", "Deletes the file.", |call| {
        let name = path(call)?;
        call.console.delete_file(&name).map_err(|why| Fault::cannot("delete", &name, &why))?;
        Ok(Value::UNSPECIFIED)
    }).quiet(),

    rust("PWD", "", "The folder that files are named from.", |call| {
        let folder = Some(call.state.extent.path("", call.heap)).filter(|folder| !folder.is_empty());
        Ok(call.heap.string(folder.as_deref().unwrap_or("./")))
    }).is(I::WorkingFolder).effectful(),
    rust("DIRECTORY-NAMESTRING DIRECTORY-PATHNAME", "name", "A file's name, as far as its last slash.", |call| {
        let name = call.text(0)?;
        new_string(call, name.trim_end_matches(|c| !std::path::is_separator(c)))
    }),
];

/// The file that the first argument names. A failure to write what waits for another is reported first, as its own.
fn path(call: &mut Call) -> Result<String, Box<Stop>> {
    call.console.flush()?;
    Ok(call.state.extent.path(&call.text(0)?, call.heap))
}

fn open(heap: &mut Heap, flags: Flags, contents: Value) -> Value {
    heap.record(Sort::Port, [Value::count(flags.bits()), contents, Value::ZERO])
}

fn current(call: &mut Call, stream: usize) -> Value {
    let flags = Flags::CONSOLE | [Flags::INPUT, Flags::empty(), Flags::ERRORS][stream];
    let chosen = call.state.extent.value_of(I::CurrentPort(stream).builtin().value, call.heap);
    chosen.unwrap_or_else(|| {
        *call.state.scheme.console[stream].get_or_insert_with(|| open(call.heap, flags, Value::FALSE))
    })
}

impl Call<'_, '_> {
    /// The optional port at `at`, or else the current one. It must be open, and of the kind that `wanted` says.
    pub(super) fn port(&mut self, at: usize, wanted: Flags) -> Result<Port, Box<Stop>> {
        let value = self
            .arguments
            .get(at)
            .copied()
            .unwrap_or_else(|| current(self, usize::from(!wanted.contains(Flags::INPUT))));
        let fits = |flags: Flags| flags & (Flags::INPUT | Flags::BINARY | Flags::CLOSED) == wanted;
        as_port(self.heap, value).filter(|port| fits(port.flags(self.heap))).ok_or_else(|| {
            let direction = if wanted.contains(Flags::INPUT) { "gives" } else { "takes" };
            let elements = if wanted.contains(Flags::BINARY) { "bytes" } else { "characters" };
            self.wrong_type(&format!("an open port that {direction} {elements}"), value)
        })
    }
}

pub fn as_port(heap: &Heap, value: Value) -> Option<Port> {
    (heap.sort(value) == Some(Sort::Port)).then_some(Port(value))
}

fn any_port(call: &Call) -> Result<Port, Box<Stop>> {
    call.typed(0, "a port", |x| as_port(call.heap, x))
}

fn is(call: &Call, test: fn(Flags) -> bool) -> Outcome {
    Ok(Value::truth(as_port(call.heap, call.arguments[0]).is_some_and(|port| test(port.flags(call.heap)))))
}

/// The console stays open, since later cells need it.
fn close(call: &mut Call, wanted: &str, fits: fn(bool) -> bool) -> Outcome {
    let port = call.typed(0, wanted, |x| {
        as_port(call.heap, x).filter(|port| fits(port.flags(call.heap).contains(Flags::INPUT)))
    })?;
    let flags = port.flags(call.heap);
    port.set(call.heap, Flags::CLOSED, !flags.contains(Flags::CONSOLE));
    if flags & (Flags::FILE | Flags::INPUT | Flags::CLOSED) == Flags::FILE {
        call.console.close_file(port.file_name(call.heap))?;
    }
    Ok(Value::UNSPECIFIED)
}

fn gatherer(call: &mut Call, flags: Flags) -> Value {
    let room = call.heap.bytevector(&[]);
    open(call.heap, flags, room)
}

fn gathered<'c>(call: &'c Call, kind: Flags, wanted: &str) -> Result<&'c [u8], Box<Stop>> {
    let fits = |port: &Port| port.flags(call.heap) - Flags::CLOSED - Flags::IN_LINE == kind;
    let (bytes, length) = call.typed(0, wanted, |x| as_port(call.heap, x).filter(fits))?.contents(call.heap);
    Ok(&call.heap.contents(bytes)[..length])
}

fn open_input(call: &mut Call, flags: Flags) -> Outcome {
    let name = path(call)?;
    let bytes = call.console.read_file(&name).map_err(|why| Fault::cannot("open", &name, &why))?;
    call.reserve(bytes.len())?;
    let contents = match flags.contains(Flags::BINARY) {
        true => call.heap.bytevector(&bytes),
        false => match UTF_8.decode_with_bom_removal(&bytes) {
            (text, false) => call.heap.bytevector(text.as_bytes()),
            _ => {
                return Err(Fault::cannot(
                    "open",
                    &name,
                    "it is not text in UTF-8. Save it so, or open it as a binary file.",
                )
                .into());
            }
        },
    };
    Ok(open(call.heap, flags | Flags::INPUT, contents))
}

fn open_output(call: &mut Call, flags: Flags) -> Outcome {
    let (name, appends) =
        (path(call)?, call.arguments.get(1).is_some_and(|&appends| appends != Value::FALSE));
    call.console.write_file(&name, &[], appends).map_err(|why| Fault::cannot("write", &name, &why))?;
    let name = call.heap.bytevector(name.as_bytes());
    Ok(open(call.heap, flags | Flags::FILE, name))
}
