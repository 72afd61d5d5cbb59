//! Stands between every client and zeromq.
//!
//! zeromq reserves whatever size a frame claims, drops a client that sends a PING, takes two clients with
//! one identity for one, and waits for a subscriber that has stopped reading. So it listens nowhere. The
//! guard listens, and for each client that it admits, has zeromq call the guard back on a line of its own.

mod backlog;
mod inspector;
mod link;
mod listener;
mod share;
mod zmtp;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tokio::sync::{Semaphore, mpsc, oneshot};
use tokio::time::{sleep, timeout};
use zeromq::SocketType;
use zeromq::util::PeerIdentity;

use self::link::{Halves, Link};
pub use self::listener::Listener;
use super::peers::{Peer, Roster};
use crate::report;

/// On all ports together.
const MOST_CONNECTIONS: usize = 1000;
const HANDSHAKE_PATIENCE: Duration = Duration::from_secs(30);
/// The pause after a failed accept, as when the process has run out of files.
const RETRY_PAUSE: Duration = Duration::from_millis(100);

static PLACES: Semaphore = Semaphore::const_new(MOST_CONNECTIONS);

/// The guard of one zeromq socket.
pub struct Guard {
    pub kind: SocketType,
    /// The socket's identity. No client is told it, so it proves who has called back.
    pub password: PeerIdentity,
    pub calls: mpsc::UnboundedSender<CallBack>,
    pub roster: Roster,
}

/// Asks the socket's owner to connect it to an address.
pub struct CallBack {
    pub url: String,
    /// Is closed if the guard stops waiting.
    pub connected: oneshot::Sender<()>,
}

impl Guard {
    /// Never returns.
    pub async fn keep_watch(self, listener: Listener) {
        let guard = Arc::new(self);
        loop {
            match listener.accept().await {
                Ok(stream) => drop(tokio::spawn(Arc::clone(&guard).serve(stream))),
                Err(error) => {
                    report::complain_of_client(format_args!("a client could not connect: {error}"));
                    sleep(RETRY_PAUSE).await;
                }
            }
        }
    }

    async fn serve(self: Arc<Self>, stream: Halves) {
        // A client that simply leaves is no news.
        if let Err(reason) = self.escort(stream).await
            && !reason.is::<io::Error>()
        {
            report::complain_of_client(format_args!("closed a connection: {reason}"));
        }
    }

    async fn escort(&self, stream: Halves) -> Result<()> {
        let _place = PLACES.try_acquire().context("there are too many")?;
        let handshakes = async {
            let client = Link::open(stream, self.kind, b"").await?;
            let peer = Peer::arriving(&client.identity);
            anyhow::Ok((self.line_for(peer, client.kind).await?, client, peer))
        };
        let (socket, client, peer) =
            timeout(HANDSHAKE_PATIENCE, handshakes).await.context("its handshake took too long")??;
        let _presence = self.roster.enter(peer);
        link::relay(client, socket).await
    }

    /// A connection with the socket, on which the guard stands in for a client.
    async fn line_for(&self, peer: Peer, kind: SocketType) -> Result<Link> {
        let (listener, url) = Listener::private().await.map_err(cannot_call)?;
        let (connected, has_connected) = oneshot::channel();
        self.calls.send(CallBack { url, connected }).map_err(cannot_call)?;
        let answer = async {
            let stream = listener.accept().await.map_err(cannot_call)?;
            let line = Link::open(stream, kind, &peer.address()).await?;
            ensure!(line.identity == *self.password, "a stranger answered in the socket's place");
            Ok(line)
        };
        Ok(tokio::try_join!(answer, async { has_connected.await.map_err(cannot_call) })?.0)
    }
}

fn cannot_call(error: impl std::fmt::Display) -> anyhow::Error {
    anyhow::anyhow!("the socket could not be reached: {error}")
}
