//! Jupyter's formats: the connection file, and messages to and from frames.

mod connection_file;
mod signer;

use std::time::{Instant, SystemTime};

use bytes::Bytes;
use chrono::{DateTime, Utc};
use jupyter_protocol::JupyterMessageContent;
use lithp_protocol::Request;
use serde_json::Value;
use uuid::Uuid;

pub use self::connection_file::read_connection_file;
pub use self::signer::Signer;

/// A rightly signed message from a client.
pub struct Incoming {
    /// The frames that lead back to the client.
    pub route: Vec<Bytes>,
    pub id: Value,
    pub parent_id: Value,
    pub moment: Moment,
    pub body: Request,
    /// As the client wrote it, to be the parent header of all that this message causes.
    header: Bytes,
}

/// When a message was sent, by its sender's clock, and when it arrived, by the kernel's.
#[derive(Clone, Copy)]
pub struct Moment {
    pub sent: Option<DateTime<Utc>>,
    pub arrived: Instant,
}

/// A message for a client, or for all of them.
pub struct Outgoing {
    /// The frames that lead to the client or, on iopub, a topic.
    pub route: Vec<Bytes>,
    pub id: String,
    date: DateTime<Utc>,
    parent_header: Bytes,
    content: JupyterMessageContent,
}

impl Moment {
    pub fn now() -> Self {
        Self { sent: Some(SystemTime::now().into()), arrived: Instant::now() }
    }
}

/// A message caused by `parent`, addressed to the client that sent it.
pub fn message(content: impl Into<JupyterMessageContent>, parent: Option<&Incoming>) -> Outgoing {
    Outgoing {
        route: parent.map(|parent| parent.route.clone()).unwrap_or_default(),
        id: Uuid::new_v4().to_string(),
        date: SystemTime::now().into(),
        parent_header: parent.map_or(Bytes::from_static(b"{}"), |parent| parent.header.clone()),
        content: content.into(),
    }
}

/// A message for iopub, where the first frame is a topic and not a client's identity.
pub fn broadcast(content: impl Into<JupyterMessageContent>, parent: Option<&Incoming>) -> Outgoing {
    let mut message = message(content, parent);
    message.route = vec![format!("kernel.{}", message.content.message_type()).into()];
    message
}

/// The bytes that text takes inside a JSON string.
pub fn escaped_size(text: &str) -> usize {
    let size = |byte| match byte {
        b'"' | b'\\' | b'\n' | b'\r' | b'\t' | 0x08 | 0x0c => 2,
        0..0x20 => 6,
        _ => 1,
    };
    text.bytes().map(size).sum()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_escaped_size_is_that_of_the_json() {
        for text in ('\0'..='\u{ff}').chain(['λ', '\u{2028}', '😀']).map(String::from) {
            assert_eq!(escaped_size(&text) + 2, json!(text).to_string().len(), "{text:?}");
        }
    }
}
