//! The little of ZMTP 3.0, ZeroMQ's format for a stream of bytes, that the guard reads and writes.

use zeromq::SocketType;

pub const GREETING_SIZE: usize = 64;

const HAS_MORE: u8 = 1;
const IS_LONG: u8 = 2;
const IS_COMMAND: u8 = 4;

/// What stands before the body of a frame.
#[derive(Clone, Copy)]
pub struct Header {
    pub is_command: bool,
    /// Whether another frame of the same message follows.
    pub has_more: bool,
    pub size: usize,
    /// With the header, and as claimed: it may be more than any machine holds.
    pub frame_size: usize,
}

impl Header {
    /// `None` if the bytes end before the header does.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (&flags, rest) = bytes.split_first()?;
        let (size, body) = match flags & IS_LONG {
            0 => (2, u64::from(*rest.first()?)),
            _ => (9, u64::from_be_bytes(*rest.first_chunk()?)),
        };
        let frame_size = usize::try_from(body).unwrap_or(usize::MAX).saturating_add(size);
        Some(Self { is_command: flags & IS_COMMAND != 0, has_more: flags & HAS_MORE != 0, size, frame_size })
    }
}

/// Whether these bytes, however few, begin a greeting of version 3 or later that asks for no encryption.
pub fn begins_greeting(bytes: &[u8]) -> bool {
    bytes.iter().enumerate().all(|(place, &byte)| match place {
        0 => byte == 0xff,
        9 => byte & 1 == 1,
        10 => byte >= 3,
        12..17 => byte == b"NULL\0"[place - 12],
        _ => true,
    })
}

/// All that a socket of this kind says before its first message: a greeting, and the command READY.
pub fn introduction(kind: SocketType, identity: &[u8]) -> Vec<u8> {
    let mut greeting = b"\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL".to_vec();
    greeting.resize(GREETING_SIZE, 0);
    let mut properties = Vec::new();
    for (name, value) in [("Socket-Type", kind.as_str().as_bytes()), ("Identity", identity)] {
        properties.push(name.len() as u8);
        properties.extend(name.bytes().chain((value.len() as u32).to_be_bytes()));
        properties.extend(value);
    }
    [greeting, command("READY", &properties)].concat()
}

/// A whole frame. The guard's own commands are all short.
pub fn command(name: &str, data: &[u8]) -> Vec<u8> {
    let size = u8::try_from(1 + name.len() + data.len()).expect("the command fits a short frame");
    [&[IS_COMMAND, size, name.len() as u8], name.as_bytes(), data].concat()
}

/// The name with which a command or a property begins, and what follows it.
pub fn split_name(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (&size, rest) = bytes.split_first()?;
    rest.split_at_checked(size.into())
}

/// The value of one of the properties that READY lists.
pub fn property<'a>(mut properties: &'a [u8], wanted: &str) -> Option<&'a [u8]> {
    loop {
        let (name, rest) = split_name(properties)?;
        let (size, rest) = rest.split_first_chunk()?;
        let (value, rest) = rest.split_at_checked(u32::from_be_bytes(*size).try_into().ok()?)?;
        if name.eq_ignore_ascii_case(wanted.as_bytes()) {
            return Some(value);
        }
        properties = rest;
    }
}
