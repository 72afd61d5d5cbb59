//! What zeromq has sent to one client, and the client has not yet taken.

use bytes::{Buf, BytesMut};

use super::zmtp::Header;

/// An empty backlog gives back any more memory than this.
const KEPT_BYTES: usize = 128 << 10;

/// A queue of bytes that knows where its messages end, so that a PONG can be put between two.
#[derive(Default)]
pub struct Backlog {
    bytes: BytesMut,
    /// Where the first frame begins whose header has not been seen. It may lie beyond `bytes`.
    next_frame: usize,
    has_more: bool,
    has_grown: bool,
}

impl Backlog {
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn is_between_messages(&self) -> bool {
        self.next_frame == self.bytes.len() && !self.has_more
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.has_grown |= self.bytes.len() > KEPT_BYTES;
        while let Some(header) = self.bytes.get(self.next_frame..).and_then(Header::parse) {
            self.next_frame += header.frame_size;
            self.has_more = header.has_more;
        }
    }

    /// Everything but the beginning of a header.
    pub fn sendable(&self) -> &[u8] {
        &self.bytes[..self.next_frame.min(self.bytes.len())]
    }

    pub fn remove(&mut self, sent: usize) {
        self.bytes.advance(sent);
        self.next_frame -= sent;
        if self.has_grown && self.bytes.is_empty() {
            (self.bytes, self.has_grown) = (BytesMut::new(), false);
        }
    }
}
