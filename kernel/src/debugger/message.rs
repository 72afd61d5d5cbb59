//! The envelopes of requests, replies and events.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use jupyter_protocol::{JupyterMessageContent as Content, Status, UnknownMessage};
use lithp_core::debugger::Motion;
use serde_json::{Value, json};
use tokio::sync::mpsc::UnboundedSender;

use crate::mailbox::Publisher;
use crate::wire::{self, Incoming, Outgoing};

/// A reply's body, or why there is none.
pub type Reply = Result<Value, String>;

/// A request that is yet to be answered. Whatever is missing from it is null.
pub struct Asked {
    request: Incoming,
    content: Value,
}

impl Asked {
    pub fn command(&self) -> &str {
        self.content["command"].as_str().unwrap_or_default()
    }

    pub fn argument(&self, name: &str) -> &Value {
        &self.content["arguments"][name]
    }

    pub fn text(&self, name: &str) -> Result<&str, String> {
        self.argument(name).as_str().ok_or_else(|| format!("`{}` needs the text `{name}`.", self.command()))
    }

    pub fn path(&self) -> Result<&str, String> {
        self.argument("source")["path"]
            .as_str()
            .ok_or_else(|| format!("`{}` needs a source's path.", self.command()))
    }

    pub fn motion(&self) -> Option<Motion> {
        match self.command() {
            "continue" => Some(Motion::Continue),
            "stepIn" => Some(Motion::StepIn),
            "next" => Some(Motion::StepOver),
            "stepOut" => Some(Motion::StepOut),
            _ => None,
        }
    }
}

/// The way back to the clients.
pub struct Replier {
    publisher: Publisher,
    replies: UnboundedSender<Outgoing>,
    sent: AtomicU64,
}

impl Replier {
    pub fn new(publisher: Publisher, replies: UnboundedSender<Outgoing>) -> Replier {
        Replier { publisher, replies, sent: AtomicU64::new(0) }
    }

    /// The kernel is busy with the request from now until its reply.
    pub fn receive(&self, request: Incoming) -> Asked {
        self.publisher.publish(Status::busy(), &request);
        let content = if let Ok(Content::DebugRequest(asked)) = &request.body.content {
            json!(asked)
        } else {
            json!({})
        };
        Asked { request, content }
    }

    pub fn reply(&self, asked: &Asked, answer: Reply) {
        let mut content = json!({
            "type": "response", "request_seq": asked.content["seq"], "command": asked.command(),
            "success": answer.is_ok(), "body": {},
        });
        match answer {
            Ok(body) => content["body"] = body,
            Err(why) => content["message"] = why.into(),
        }
        let _ = self.replies.send(wire::message(self.numbered("debug_reply", content), Some(&asked.request)));
        self.publisher.publish(Status::idle(), &asked.request);
    }

    pub fn announce(&self, event: &str, body: Value) {
        self.publisher
            .announce(self.numbered("debug_event", json!({"type": "event", "event": event, "body": body})));
    }

    fn numbered(&self, kind: &str, mut content: Value) -> Content {
        content["seq"] = (self.sent.fetch_add(1, Relaxed) + 1).into();
        Content::UnknownMessage(UnknownMessage { msg_type: kind.into(), content })
    }
}
