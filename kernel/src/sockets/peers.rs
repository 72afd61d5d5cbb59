//! Who is connected.
//!
//! A client gives its sockets one identity, which ties its shell to its stdin and outlasts a broken
//! connection. But two clients of one `KernelManager` give the same, so zeromq is told the moment of
//! arrival too, and a reply goes back by the connection that asked.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};
use std::time::Instant;

use bytes::{Buf, Bytes};
use parking_lot::Mutex;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

/// One connection.
#[derive(Clone, Copy, PartialEq)]
pub struct Peer {
    /// A digest of the client's identity.
    name: u64,
    /// In nanoseconds from the first arrival.
    arrived: u64,
}

impl Peer {
    /// A client that gives no identity has no namesakes.
    pub fn arriving(identity: &[u8]) -> Self {
        let arrived = START.elapsed().as_nanos() as u64;
        let mut digest = DefaultHasher::new();
        (identity, identity.is_empty().then_some(arrived)).hash(&mut digest);
        Self { name: digest.finish(), arrived }
    }

    /// What zeromq knows it by, and so the first frame of a route.
    pub fn address(self) -> Bytes {
        [self.name.to_be_bytes(), self.arrived.to_be_bytes()].concat().into()
    }

    pub fn at_start_of(route: &[Bytes]) -> Option<Self> {
        let mut address = &route.first()?[..];
        Some(Self { name: address.try_get_u64().ok()?, arrived: address.try_get_u64().ok()? })
    }
}

/// The connections that one socket has now. Clones share one list.
#[derive(Clone, Default)]
pub struct Roster(Arc<Mutex<Vec<Peer>>>);

/// Keeps a peer on a roster until it is dropped.
pub struct Presence<'a>(&'a Roster, Peer);

impl Roster {
    pub fn enter(&self, peer: Peer) -> Presence<'_> {
        self.0.lock().push(peer);
        Presence(self, peer)
    }

    /// The connections with this peer's identity, the nearest to it in time of arrival first.
    pub fn namesakes(&self, peer: Peer) -> Vec<Peer> {
        let mut namesakes: Vec<_> =
            self.0.lock().iter().copied().filter(|other| other.name == peer.name).collect();
        namesakes.sort_by_key(|other| other.arrived.abs_diff(peer.arrived));
        namesakes
    }

    /// The peer itself or, if it has gone, the newest connection that has come under its identity since.
    pub fn heir(&self, peer: Peer) -> Option<Peer> {
        let peers = self.0.lock();
        let heirs =
            peers.iter().copied().filter(|other| other.name == peer.name && other.arrived >= peer.arrived);
        heirs.max_by_key(|&other| (other == peer, other.arrived))
    }
}

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        self.0.0.lock().retain(|&other| other != self.1);
    }
}
