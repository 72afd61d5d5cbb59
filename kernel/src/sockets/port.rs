//! A zeromq socket behind its guard.

use anyhow::{Context, Result};
use jupyter_protocol::{ConnectionInfo, Transport};
use tokio::sync::mpsc::{self, Receiver, Sender, UnboundedReceiver, UnboundedSender, unbounded_channel};
use zeromq::util::PeerIdentity;
use zeromq::{Socket, SocketOptions, SocketRecv, SocketSend, ZmqMessage};

use super::guard::{CallBack, Guard, Listener};
use super::peers::{Peer, Roster};
use crate::report;
use crate::wire::{Incoming, Outgoing, Signer};

/// Sending never waits, and receiving is safe to cancel.
pub struct Port {
    pub roster: Roster,
    signer: Signer,
    received: Receiver<ZmqMessage>,
    to_send: UnboundedSender<ZmqMessage>,
}

impl Port {
    /// The port stays open for as long as the runtime does, so that a last reply can leave.
    pub async fn open<S>(info: &ConnectionInfo, number: u16, signer: &Signer) -> Result<Self>
    where
        S: Socket + SocketRecv + SocketSend + 'static,
    {
        let listener = Listener::public(info, number).await.with_context(|| match info.transport {
            Transport::TCP => format!("cannot listen on tcp://{}:{number}", info.ip),
            Transport::IPC => format!("cannot listen on ipc://{}-{number}", info.ip),
        })?;
        let (password, mut options) = (PeerIdentity::new(), SocketOptions::default());
        options.peer_identity(password.clone());
        let socket = S::with_options(options);
        let (calls, received, to_send) = (unbounded_channel(), mpsc::channel(1), unbounded_channel());
        let roster = Roster::default();
        let guard =
            Guard { kind: socket.backend().socket_type(), password, calls: calls.0, roster: roster.clone() };
        tokio::spawn(guard.keep_watch(listener));
        tokio::spawn(tend(socket, calls.1, received.0, to_send.1));
        Ok(Self { roster, signer: signer.clone(), received: received.1, to_send: to_send.0 })
    }

    pub async fn receive_frames(&mut self) -> ZmqMessage {
        match self.received.recv().await {
            Some(frames) => frames,
            None => std::future::pending().await,
        }
    }

    /// The next message that is rightly signed.
    pub async fn receive(&mut self) -> Incoming {
        loop {
            let frames = self.receive_frames().await;
            match self.signer.decode(frames) {
                Ok(message) => return message,
                Err(error) => report::complain_of_client(format_args!("ignored a message: {error}")),
            }
        }
    }

    pub fn send_frames(&self, frames: ZmqMessage) {
        let _ = self.to_send.send(frames);
    }

    pub fn send(&self, message: &Outgoing) {
        self.send_frames(self.signer.encode(message));
    }

    /// Sends a message by this connection, whichever its route began with.
    pub fn send_to(&self, peer: Peer, message: &mut Outgoing) {
        message.route[0] = peer.address();
        self.send(message);
    }

    /// A client may leave before its reply is ready, which harms no one else.
    pub fn reply(&self, mut message: Outgoing) {
        match Peer::at_start_of(&message.route).and_then(|asker| self.roster.heir(asker)) {
            Some(peer) => self.send_to(peer, &mut message),
            None => report::complain_of_client("a client left before its reply"),
        }
    }
}

/// Owns the socket, which can do only one thing at a time.
async fn tend(
    mut socket: impl Socket + SocketRecv + SocketSend,
    mut calls: UnboundedReceiver<CallBack>,
    received: Sender<ZmqMessage>,
    mut to_send: UnboundedReceiver<ZmqMessage>,
) {
    loop {
        let receive = async { Some((received.reserve().await.ok()?, socket.recv().await)) };
        tokio::select! {
            Some((place, frames)) = receive => if let Ok(frames) = frames {
                place.send(frames);
            },
            // A send fails only if its client has just left.
            Some(frames) = to_send.recv() => drop(socket.send(frames).await),
            Some(call) = calls.recv() => connect(&mut socket, call).await,
            else => return,
        }
    }
}

async fn connect(socket: &mut impl Socket, CallBack { url, mut connected }: CallBack) {
    let has_connected = tokio::select! {
        biased;
        () = connected.closed() => false,
        outcome = socket.connect(&url) => outcome.is_ok(),
    };
    if has_connected {
        let _ = connected.send(());
    }
}
