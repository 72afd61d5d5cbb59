//! The file in which Jupyter names the kernel's ports and key.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use jupyter_protocol::{ConnectionInfo, Transport};
use lithp_protocol::lenient;
use serde_json::json;

/// Reads a connection file, and refuses one that asks for protection which the kernel cannot give.
pub fn read_connection_file(path: &Path) -> Result<ConnectionInfo> {
    let read = || parse(&fs::read(path)?);
    read().with_context(|| format!("cannot use the connection file {}", path.display()))
}

fn parse(bytes: &[u8]) -> Result<ConnectionInfo> {
    let defaults = json!({"transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256"});
    let fields = lenient::object(bytes, defaults)?;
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
