//! Lithp as a WebAssembly module. It runs in a worker, and answers the requests that a page passes on.
//!
//! All that crosses is JSON, whose shapes are in `extension/kernel/messages.d.ts`.

mod boundary;
mod page;

use std::cell::RefCell;

use jupyter_protocol::JupyterMessageContent as Content;
use lithp_core::{Limits, Session};
use lithp_protocol::{Request, Shell};
use serde_json::{Value, json};

use page::Page;

thread_local! {
    static SHELL: RefCell<Option<Shell>> = const { RefCell::new(None) };
}

/// Answers a `Task`, and ends by telling its `Outcome`.
fn perform(task: &Value) {
    let text = |field: &str| task[field].as_str().unwrap_or_default();
    let request = Request::read(text("kind"), text("metadata").as_bytes(), text("content").as_bytes());
    let reply = SHELL.with_borrow_mut(|shell| {
        let shell = shell.get_or_insert_with(|| start(text("dialect"), text("kernel")));
        shell.answer(&request, task["isBehindFailure"] == true, &mut Page::new(task["isInterrupted"] == true))
    });
    let stops_queue = reply.as_ref().is_some_and(|reply| request.stops_queue(reply));
    boundary::tell(&json!({"outcome": {"reply": reply.as_ref().map(message), "stopsQueue": stops_queue}}));
}

fn start(dialect: &str, name: &str) -> Shell {
    // A panic cannot be caught here. It traps, and these are the module's last words.
    std::panic::set_hook(Box::new(|panic| boundary::tell(&json!({"panic": panic.payload_as_str()}))));
    let mut session = Session::new(Limits::default());
    if !dialect.is_empty() {
        session.start_in(dialect).expect("a kernelspec names a dialect that exists");
    }
    Shell::new(session, name.to_owned())
}

fn message(content: &Content) -> Value {
    json!({"kind": content.message_type(), "content": content})
}
