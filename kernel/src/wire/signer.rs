//! Messages to and from signed frames.

use std::time::Instant;

use anyhow::{Context, Result, bail};
use bytes::Bytes;
use chrono::SecondsFormat;
use data_encoding::HEXLOWER;
use jupyter_zmq_client::RawMessage;
use lithp_protocol::{Request, lenient};
use ring::hmac;
use serde_json::json;
use uuid::Uuid;
use zeromq::ZmqMessage;

use super::{Incoming, Moment, Outgoing};

const DELIMITER: &[u8] = b"<IDS|MSG>";

/// The key that a kernel shares with its clients, and the name of its session.
#[derive(Clone)]
pub struct Signer {
    key: Option<hmac::Key>,
    session: String,
}

impl Signer {
    /// An empty key turns signing off.
    pub fn new(key: &str) -> Self {
        Self {
            key: (!key.is_empty()).then(|| hmac::Key::new(hmac::HMAC_SHA256, key.as_bytes())),
            session: Uuid::new_v4().to_string(),
        }
    }

    /// Fails only if there is no way to answer: the signature is wrong, or the header names no kind.
    pub fn decode(&self, frames: ZmqMessage) -> Result<Incoming> {
        let arrived = Instant::now();
        let raw = RawMessage::from_multipart(frames, &self.key)?;
        let [header, parent_header, metadata, content, ..] = &raw.jparts[..] else {
            bail!("it has too few parts");
        };
        let fields = lenient::object(header, json!({}))?;
        let kind = fields["msg_type"].as_str().context("its header has no msg_type")?;
        let parent = lenient::object(parent_header, json!({})).unwrap_or_default();
        Ok(Incoming {
            id: fields["msg_id"].clone(),
            parent_id: parent["msg_id"].clone(),
            moment: Moment { sent: fields["date"].as_str().and_then(|date| date.parse().ok()), arrived },
            body: Request::read(kind, metadata, content),
            header: String::from_utf8_lossy(header).into_owned().into(),
            route: raw.zmq_identities,
        })
    }

    pub fn encode(&self, message: &Outgoing) -> ZmqMessage {
        let header = json!({
            "msg_id": message.id,
            "msg_type": message.content.message_type(),
            // Python's dates have no finer unit.
            "date": message.date.to_rfc3339_opts(SecondsFormat::Micros, true),
            "session": self.session,
            "username": "lithp",
            "version": lithp_protocol::VERSION,
        });
        let content = serde_json::to_vec(&message.content).expect("every key in a message is a string");
        let parts = [header.to_string().into(), message.parent_header.clone(), "{}".into(), content.into()];
        let mut frames = ZmqMessage::from(Bytes::from_static(DELIMITER));
        message.route.iter().rev().for_each(|step| frames.push_front(step.clone()));
        frames.push_back(self.signature(&parts).into());
        parts.into_iter().for_each(|part| frames.push_back(part));
        frames
    }

    fn signature(&self, parts: &[Bytes]) -> String {
        let Some(key) = &self.key else { return String::new() };
        let mut digest = hmac::Context::with_key(key);
        parts.iter().for_each(|part| digest.update(part));
        HEXLOWER.encode(digest.sign().as_ref())
    }
}
