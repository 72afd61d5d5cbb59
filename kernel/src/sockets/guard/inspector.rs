//! Judges the bytes that one connection sends. It has no socket and no clock, so it can be fuzzed.
//!
//! It holds only bytes that have arrived, whatever a frame claims, and passes on only whole messages.

use std::mem;

use anyhow::{Context, Result, bail, ensure};
use zeromq::SocketType;

use super::zmtp::{self, GREETING_SIZE, Header};

/// All the frames of one message, with their headers.
pub const LARGEST_MESSAGE: usize = 64 << 20;
pub const MOST_FRAMES: usize = 10_000;
pub const LARGEST_COMMAND: usize = 8 << 10;
/// All that a subscriber may ever send, since zeromq keeps each of its subscriptions.
pub const MOST_SUBSCRIBED: usize = 16 << 10;
/// How much of a PING its PONG repeats.
const PING_CONTEXT: usize = 16;

#[derive(Debug, PartialEq)]
pub enum Event {
    /// The other end has introduced itself. This comes first, and once.
    Ready { kind: SocketType, identity: Vec<u8> },
    /// The frames of a message, as they were sent.
    Message(Vec<u8>),
    /// The other end asks for a sign of life, which is this frame.
    Ping { pong: Vec<u8> },
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Greeting,
    Introduction,
    Traffic,
}

pub struct Inspector {
    /// The kind of socket that the bytes are sent to.
    receiver: SocketType,
    stage: Stage,
    /// The finished frames of a message and then, from `start`, the frame that is arriving.
    held: Vec<u8>,
    start: usize,
    frames: usize,
    /// The size that the next message may have.
    room: usize,
}

impl Inspector {
    pub fn new(receiver: SocketType) -> Self {
        let room = if receiver == SocketType::XPUB { MOST_SUBSCRIBED } else { LARGEST_MESSAGE };
        Self { receiver, stage: Stage::Greeting, held: Vec::new(), start: 0, frames: 0, room }
    }

    pub fn bytes_held(&self) -> usize {
        self.held.len()
    }

    /// Takes bytes from the front of `input`, until something has happened or none are left.
    /// After an error, the connection must be closed.
    pub fn read(&mut self, input: &mut &[u8]) -> Result<Option<Event>> {
        loop {
            let wanted = self.bytes_wanted()?;
            if wanted == 0 {
                if let Some(event) = self.finish_frame()? {
                    return Ok(Some(event));
                }
            } else if input.is_empty() {
                return Ok(None);
            } else {
                let (taken, rest) = input.split_at(wanted.min(input.len()));
                self.held.extend_from_slice(taken);
                *input = rest;
            }
        }
    }

    /// How many more bytes surely belong to the greeting or the frame that is arriving.
    fn bytes_wanted(&self) -> Result<usize> {
        let arrived = &self.held[self.start..];
        if self.stage == Stage::Greeting {
            ensure!(zmtp::begins_greeting(arrived), "it does not speak ZMTP 3 without encryption");
            return Ok(GREETING_SIZE - arrived.len());
        }
        let Some(header) = Header::parse(arrived) else { return Ok(1) };
        if header.is_command {
            ensure!(header.frame_size <= LARGEST_COMMAND, "a command is over {LARGEST_COMMAND} bytes");
        } else {
            ensure!(self.stage == Stage::Traffic, "it sent a message before READY");
            ensure!(header.frame_size <= self.room - self.start, "a message is over {} bytes", self.room);
            ensure!(self.frames < MOST_FRAMES, "a message has over {MOST_FRAMES} frames");
        }
        Ok(header.frame_size - arrived.len())
    }

    fn finish_frame(&mut self) -> Result<Option<Event>> {
        match Header::parse(&self.held[self.start..]).filter(|_| self.stage != Stage::Greeting) {
            None => {
                self.held.clear();
                self.stage = Stage::Introduction;
                Ok(None)
            }
            // A command may come between the frames of a message, and is no part of it.
            Some(header) if header.is_command => {
                let frame = self.held.drain(self.start..).collect::<Vec<_>>();
                self.obey(&frame[header.size..])
            }
            Some(header) if header.has_more => {
                (self.start, self.frames) = (self.held.len(), self.frames + 1);
                Ok(None)
            }
            Some(_) => {
                if self.receiver == SocketType::XPUB {
                    self.room -= self.held.len();
                }
                (self.start, self.frames) = (0, 0);
                Ok(Some(Event::Message(mem::take(&mut self.held))))
            }
        }
    }

    fn obey(&mut self, command: &[u8]) -> Result<Option<Event>> {
        match (self.stage, zmtp::split_name(command).context("a command has no name")?) {
            (Stage::Introduction, (b"READY", properties)) => self.admit(properties).map(Some),
            (Stage::Introduction, _) => bail!("its first command is not READY"),
            (_, (b"PING", [_, _, context @ ..])) => {
                let pong = zmtp::command("PONG", &context[..context.len().min(PING_CONTEXT)]);
                Ok(Some(Event::Ping { pong }))
            }
            _ => Ok(None),
        }
    }

    fn admit(&mut self, properties: &[u8]) -> Result<Event> {
        let kind = zmtp::property(properties, "Socket-Type").and_then(|name| name.try_into().ok());
        // zeromq's table of compatible kinds has no place for STREAM.
        let kind = kind.filter(|&kind| kind != SocketType::STREAM && self.receiver.compatible(kind));
        let kind = kind.with_context(|| format!("its kind of socket cannot talk to {}", self.receiver))?;
        self.stage = Stage::Traffic;
        Ok(Event::Ready { kind, identity: zmtp::property(properties, "Identity").unwrap_or_default().into() })
    }
}
