//! Any bytes, from a stranger to one of the kernel's ports. The first byte chooses the port and how much of
//! a proper handshake goes ahead of them, and the second how they are cut into pieces.

#![no_main]

#[path = "../../../kernel/src/sockets/guard/backlog.rs"]
mod backlog;
#[path = "../../../kernel/src/sockets/guard/inspector.rs"]
mod inspector;
#[path = "../../../kernel/src/sockets/guard/zmtp.rs"]
mod zmtp;

use asynchronous_codec::Decoder;
use bytes::BytesMut;
use zeromq::__bench::{Message, ZmqCodec};
use zeromq::SocketType;

use backlog::Backlog;
use inspector::{Event, Inspector};

const PORTS: [(SocketType, SocketType); 2] =
    [(SocketType::ROUTER, SocketType::DEALER), (SocketType::XPUB, SocketType::SUB)];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, piece, bytes @ ..] = bytes else { return };
    let (choice, piece) = (usize::from(*choice), usize::from(*piece) + 1);
    let (port, client) = PORTS[choice % 2];
    let handshake = zmtp::introduction(client, b"client");
    let stream = [&handshake[..[0, zmtp::GREETING_SIZE, handshake.len()][choice / 2 % 3]], bytes].concat();

    let verdict = inspect(port, &stream, piece);
    assert_eq!(verdict, inspect(port, &stream, usize::MAX), "the cuts changed the verdict");
    let mut messages = Vec::new();
    for (index, event) in verdict.0.into_iter().enumerate() {
        assert_eq!(index == 0, matches!(event, Event::Ready { .. }));
        if let Event::Message(frames) = event {
            assert_zeromq_reads_one_message(&frames);
            messages.push(frames);
        }
    }
    assert_pongs_fall_between(&messages, piece);
});

/// What happens, and whether the connection is then closed.
fn inspect(port: SocketType, stream: &[u8], piece: usize) -> (Vec<Event>, bool) {
    let (mut inspector, mut events, mut arrived) = (Inspector::new(port), Vec::new(), 0);
    for mut input in stream.chunks(piece) {
        arrived += input.len();
        while !input.is_empty() {
            match inspector.read(&mut input) {
                Ok(event) => events.extend(event),
                Err(_) => return (events, true),
            }
        }
        assert!(inspector.bytes_held() <= arrived);
    }
    (events, false)
}

/// If zeromq saw a frame begin where the guard did not, it could be given a claim that nobody had checked.
fn assert_zeromq_reads_one_message(frames: &[u8]) {
    let greeting = &zmtp::introduction(SocketType::DEALER, b"")[..zmtp::GREETING_SIZE];
    let (mut codec, mut bytes) = (ZmqCodec::new(), BytesMut::from(&[greeting, frames].concat()[..]));
    assert!(matches!(codec.decode(&mut bytes), Ok(Some(Message::Greeting(_)))));
    assert!(matches!(codec.decode(&mut bytes), Ok(Some(Message::Message(_)))));
    assert!(bytes.is_empty());
}

/// Sends the messages through a backlog to a slow reader, with a PONG wherever the backlog allows one.
fn assert_pongs_fall_between(messages: &[Vec<u8>], piece: usize) {
    let (mut backlog, mut sent) = (Backlog::default(), Vec::new());
    let (pong, mut expected) = (zmtp::command("PONG", b""), Vec::<u8>::new());
    for message in messages {
        for bytes in message.chunks(piece) {
            backlog.add(bytes);
            if backlog.is_between_messages() {
                backlog.add(&pong);
            }
            let taken = backlog.sendable().len().div_ceil(2);
            sent.extend(&backlog.sendable()[..taken]);
            backlog.remove(taken);
        }
        expected.extend(message.iter().chain(&pong));
    }
    assert_eq!(backlog.sendable().len(), backlog.size());
    assert_eq!([&sent, backlog.sendable()].concat(), expected);
}
