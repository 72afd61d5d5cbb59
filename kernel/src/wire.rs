//! Jupyter's formats: the connection file, and messages to and from frames.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use jupyter_protocol::{ConnectionInfo, Header, JupyterMessage, JupyterMessageContent, Transport};
use jupyter_zmq_client::{Connection, RawMessage};
use serde_json::{Map, Value, json};
use zeromq::ZmqMessage;

/// The version of the messaging protocol that jupyter-protocol writes in its headers.
pub const PROTOCOL_VERSION: &str = "5.3";

/// Reads a connection file, and refuses one that asks for protection which the kernel cannot give.
pub fn read_connection_file(path: &Path) -> Result<ConnectionInfo> {
    let read = || parse_connection_file(&fs::read(path)?);
    read().with_context(|| format!("cannot use the connection file {}", path.display()))
}

fn parse_connection_file(bytes: &[u8]) -> Result<ConnectionInfo> {
    let defaults = json!({"transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256"});
    let fields = parse_object(bytes, defaults)?;
    if ["curve_publickey", "curve_secretkey"].iter().any(|key| fields.get(key).is_some()) {
        bail!("it asks for CURVE encryption, which Lithp does not have");
    }
    let mut info: ConnectionInfo = serde_json::from_value(fields)?;
    ensure!(
        info.key.is_empty() || info.signature_scheme == "hmac-sha256",
        "it asks for the signature scheme {}, and Lithp has only hmac-sha256",
        info.signature_scheme
    );
    if info.transport == Transport::TCP && info.ip == "*" {
        info.ip = "0.0.0.0".into();
    }
    Ok(info)
}

/// Checks the signature of frames that came by `connection`, and parses them.
///
/// jupyter-protocol refuses a message that leaves out an optional field, so those are filled in first.
pub fn decode<S>(frames: ZmqMessage, connection: &Connection<S>) -> Result<JupyterMessage> {
    let raw = RawMessage::from_multipart(frames, &connection.mac)?;
    let [header, parent_header, _metadata, content, ..] = &raw.jparts[..] else {
        bail!("it has too few parts");
    };
    let header = parse_header(header)?;
    let content = parse_object(content, optional_fields(&header.msg_type))?;
    Ok(JupyterMessage {
        content: JupyterMessageContent::from_type_and_content(&header.msg_type, content)?,
        parent_header: parse_header(parent_header).ok(),
        header,
        zmq_identities: raw.zmq_identities,
        metadata: json!({}),
        buffers: Vec::new(),
        channel: None,
    })
}

/// A message caused by `parent`, addressed to the client that sent it.
pub fn message(content: impl Into<JupyterMessageContent>, parent: Option<&JupyterMessage>) -> JupyterMessage {
    let mut message = JupyterMessage::new(content, parent);
    message.header.username = "lithp".into();
    message
}

/// A message for iopub, where the first frame is a topic and not a client's identity.
pub fn broadcast(
    content: impl Into<JupyterMessageContent>,
    parent: Option<&JupyterMessage>,
) -> JupyterMessage {
    let message = message(content, parent);
    let topic = format!("kernel.{}", message.message_type());
    message.with_zmq_identities(vec![topic.into()])
}

fn parse_header(bytes: &[u8]) -> Result<Header> {
    let defaults = json!({"username": "", "session": "", "version": PROTOCOL_VERSION});
    Ok(serde_json::from_value(parse_object(bytes, defaults)?)?)
}

fn optional_fields(message_type: &str) -> Value {
    match message_type {
        "execute_request" => json!({"silent": false, "store_history": true}),
        "complete_request" | "inspect_request" => json!({"cursor_pos": usize::MAX}),
        "history_request" => json!({
            "hist_access_type": "range", "output": false, "raw": true, "start": 0, "stop": i32::MAX,
            "n": i32::MAX, "pattern": "*", "unique": false,
        }),
        "comm_open" | "comm_msg" | "comm_close" => json!({"data": {}}),
        "shutdown_request" => json!({"restart": false}),
        _ => json!({}),
    }
}

/// A JSON object laid over `defaults`. A field that is null counts as left out.
fn parse_object(bytes: &[u8], mut defaults: Value) -> Result<Value> {
    let fields: Map<String, Value> = serde_json::from_str(&String::from_utf8_lossy(bytes))?;
    for (name, value) in fields.into_iter().filter(|(_, value)| !value.is_null()) {
        defaults[name] = value;
    }
    Ok(defaults)
}
