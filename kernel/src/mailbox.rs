//! The queues between the interpreter's thread and the sockets. Sending never waits.

use std::mem;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use jupyter_protocol::{JupyterMessageContent, Status, Stdio, StreamContent};
use parking_lot::Mutex;
use serde_json::Value;
use tokio::sync::Notify;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::wire::{self, Incoming, Outgoing};

/// How long printed text waits for more. Jupyter's server drops output that comes in too many messages.
const COALESCING_TIME: Duration = Duration::from_millis(50);

/// The interpreter's ends of the queues.
pub struct Mailbox {
    /// `None` says that the debugger has a request.
    pub requests: mpsc::Receiver<Option<Incoming>>,
    pub replies: UnboundedSender<Outgoing>,
    /// `None` withdraws the last question.
    pub questions: UnboundedSender<Option<Question>>,
    pub publisher: Publisher,
}

/// The sockets' ends of the same queues.
pub struct Queues {
    pub requests: mpsc::Sender<Option<Incoming>>,
    pub replies: UnboundedReceiver<Outgoing>,
    pub questions: UnboundedReceiver<Option<Question>>,
    pub broadcasts: UnboundedReceiver<Outgoing>,
}

/// A request for input. Each has its own way back, so that nothing said of one can reach the next.
pub struct Question {
    pub message: Outgoing,
    pub cell_id: Value,
    /// Is dropped if the question cannot be delivered.
    pub answer: mpsc::Sender<Incoming>,
}

pub fn open() -> (Mailbox, Queues) {
    let (requests, replies) = (mpsc::channel(), unbounded_channel());
    let (questions, broadcasts) = (unbounded_channel(), unbounded_channel());
    let publisher = Publisher(Arc::new(Shared {
        queue: broadcasts.0,
        printed: Mutex::default(),
        has_text: Notify::new(),
    }));
    let mailbox = Mailbox { requests: requests.1, replies: replies.0, questions: questions.0, publisher };
    let queues =
        Queues { requests: requests.0, replies: replies.1, questions: questions.1, broadcasts: broadcasts.1 };
    (mailbox, queues)
}

/// Queues messages for iopub. It gathers printed text into few messages, in order with the rest.
#[derive(Clone)]
pub struct Publisher(Arc<Shared>);

struct Shared {
    queue: UnboundedSender<Outgoing>,
    printed: Mutex<UnsentText>,
    has_text: Notify,
}

#[derive(Default)]
struct UnsentText {
    text: String,
    is_error: bool,
    by: Option<Arc<Incoming>>,
}

impl Publisher {
    pub fn publish(&self, content: impl Into<JupyterMessageContent>, parent: &Incoming) {
        self.flush();
        let _ = self.0.queue.send(wire::broadcast(content, Some(parent)));
    }

    /// Publishes what no request has caused.
    pub fn announce(&self, content: JupyterMessageContent) {
        self.flush();
        let _ = self.0.queue.send(wire::broadcast(content, None));
    }

    /// Does the work of a request between the two statuses that frame it.
    pub fn while_busy<T>(&self, request: &Incoming, work: impl FnOnce() -> T) -> T {
        self.publish(Status::busy(), request);
        let outcome = work();
        self.publish(Status::idle(), request);
        outcome
    }

    /// Adds to standard output or standard error, and says whether that began a message. A request's idle status flushes its
    /// text, so none passes to the next.
    pub fn print(&self, text: &str, is_error: bool, parent: &Arc<Incoming>) -> bool {
        if self.0.printed.lock().is_error != is_error {
            self.flush();
        }
        let mut printed = self.0.printed.lock();
        printed.is_error = is_error;
        let is_first = printed.by.is_none();
        if is_first {
            printed.by = Some(Arc::clone(parent));
            self.0.has_text.notify_one();
        }
        printed.text.push_str(text);
        is_first
    }

    pub fn flush(&self) {
        // The lock is held until the text is queued, so that no later message can pass it.
        let mut printed = self.0.printed.lock();
        let UnsentText { text, is_error, by } = mem::take(&mut *printed);
        if !text.is_empty() {
            let stream = StreamContent { name: if is_error { Stdio::Stderr } else { Stdio::Stdout }, text };
            let _ = self.0.queue.send(wire::broadcast(stream, by.as_deref()));
        }
    }

    /// Sends printed text on while the interpreter is too busy to. Never returns.
    pub async fn keep_flushing(self) {
        loop {
            self.0.has_text.notified().await;
            tokio::time::sleep(COALESCING_TIME).await;
            self.flush();
        }
    }
}
