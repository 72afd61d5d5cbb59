//! JSON as clients write it, which is not always as serde and jupyter-protocol would have it.

use jupyter_protocol::{JupyterMessageContent, ReplyError};
use serde_json::{Map, Value, json};

/// serde quotes the value that it refuses, however long.
const LONGEST_REASON: usize = 200;
/// No request has more fields than this, so no more are tried in the search for a faulty one.
const MOST_FIELDS: usize = 16;

/// A JSON object laid over `defaults`. A field that is null counts as left out, and whatever is no
/// character becomes U+FFFD.
pub fn object(bytes: &[u8], mut defaults: Value) -> serde_json::Result<Value> {
    let text = String::from_utf8_lossy(bytes);
    let parse = |text: &str| serde_json::from_str::<Option<Map<String, Value>>>(text);
    let fields = parse(&text).or_else(|_| parse(&without_lone_surrogates(&text)))?;
    for (name, value) in fields.into_iter().flatten().filter(|(_, value)| !value.is_null()) {
        defaults[name] = value;
    }
    Ok(defaults)
}

/// The content of a message of this kind, or an error for the client that says what is wrong with it.
pub(crate) fn content(kind: &str, bytes: &[u8]) -> Result<JupyterMessageContent, ReplyError> {
    let refuse = |part: &str, error: serde_json::Error| {
        let reason: String = error.to_string().chars().take(LONGEST_REASON).collect();
        crate::error("BadRequest", format!("The {part} of this {kind} cannot be read: {reason}."))
    };
    let fields = object(bytes, optional_fields(kind)).map_err(|error| refuse("content", error))?;
    JupyterMessageContent::from_type_and_content(kind, fields).map_err(|error| {
        let field = faulty_field(kind, bytes, &error);
        refuse(&field.map_or("content".into(), |name| format!("field `{name}`")), error)
    })
}

/// jupyter-protocol refuses a message that leaves out one of these.
fn optional_fields(kind: &str) -> Value {
    match kind {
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

/// serde does not name the field that it refuses. It is the one without which the error is another.
fn faulty_field(kind: &str, bytes: &[u8], error: &serde_json::Error) -> Option<String> {
    let Value::Object(fields) = object(bytes, optional_fields(kind)).ok()? else { return None };
    let error = error.to_string();
    let is_faulty = |name: &&String| {
        let mut others = fields.clone();
        others.remove(*name);
        let outcome = JupyterMessageContent::from_type_and_content(kind, others.into());
        outcome.err().is_none_or(|other| other.to_string() != error)
    };
    fields.keys().take(MOST_FIELDS).find(is_faulty).filter(|_| !error.starts_with("missing")).cloned()
}

/// JavaScript and Python can hold half of a surrogate pair, and write it as an escape. Rust cannot.
fn without_lone_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    while let Some(start) = json.find('\\') {
        let (plain, escape) = json.split_at(start);
        mended.push_str(plain);
        let (length, replacement) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, None),
            (Some(0xd800..0xe000), _) => (6, Some("\u{fffd}")),
            _ => (if escape.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended.push_str(replacement.unwrap_or(&escape[..length]));
        json = &escape[length..];
    }
    mended + json
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_surrogate_is_replaced() {
        let json = br#"{"code": "\ud83d \ud83d\ude00 \uDE00\uD83D\uD83D\uDE00 \\ud83d \\\ud83d\n\u03bb"}"#;
        let expected = "\u{fffd} 😀 \u{fffd}\u{fffd}😀 \\ud83d \\\u{fffd}\nλ";
        assert_eq!(object(json, json!({})).unwrap()["code"], expected);
    }

    #[test]
    fn a_broken_escape_is_an_error() {
        for json in ["\\", "\"\\u", "\"\\ud8λ", "\"\\ud800\\udc0λ", "\"\\λ"] {
            assert!(object(json.as_bytes(), json!({})).is_err(), "{json}");
        }
    }
}
