//! The queues between the interpreter's thread and the sockets. Sending never waits.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use jupyter_protocol::{JupyterMessage, JupyterMessageContent, Status, Stdio, StreamContent};
use tokio::sync::Notify;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::wire;

/// How long printed text waits for more. Jupyter's server drops output that comes in too many messages.
const COALESCING_TIME: Duration = Duration::from_millis(50);

/// The interpreter's ends of the queues.
pub struct Mailbox {
    pub requests: mpsc::Receiver<JupyterMessage>,
    pub replies: UnboundedSender<JupyterMessage>,
    pub questions: UnboundedSender<JupyterMessage>,
    /// `None` says that the question could not be delivered.
    pub answers: mpsc::Receiver<Option<JupyterMessage>>,
    pub publisher: Publisher,
}

/// The sockets' ends of the same queues.
pub struct Queues {
    pub requests: mpsc::Sender<JupyterMessage>,
    pub replies: UnboundedReceiver<JupyterMessage>,
    pub questions: UnboundedReceiver<JupyterMessage>,
    pub answers: mpsc::Sender<Option<JupyterMessage>>,
    pub publisher: Publisher,
    pub broadcasts: UnboundedReceiver<JupyterMessage>,
}

pub fn open() -> (Mailbox, Queues) {
    let (requests, replies, questions) = (mpsc::channel(), unbounded_channel(), unbounded_channel());
    let (answers, broadcasts) = (mpsc::channel(), unbounded_channel());
    let publisher = Publisher(Arc::new(Shared {
        queue: broadcasts.0,
        printed: Mutex::default(),
        has_text: Notify::new(),
    }));
    let mailbox = Mailbox {
        requests: requests.1,
        replies: replies.0,
        questions: questions.0,
        answers: answers.1,
        publisher: publisher.clone(),
    };
    let queues = Queues {
        requests: requests.0,
        replies: replies.1,
        questions: questions.1,
        answers: answers.0,
        publisher,
        broadcasts: broadcasts.1,
    };
    (mailbox, queues)
}

/// Queues messages for iopub. It gathers printed text into few messages, in order with the rest.
#[derive(Clone)]
pub struct Publisher(Arc<Shared>);

struct Shared {
    queue: UnboundedSender<JupyterMessage>,
    printed: Mutex<Printed>,
    has_text: Notify,
}

#[derive(Default)]
struct Printed {
    text: String,
    by: Option<Arc<JupyterMessage>>,
}

impl Publisher {
    pub fn publish(&self, content: impl Into<JupyterMessageContent>, parent: &JupyterMessage) {
        self.flush();
        let _ = self.0.queue.send(wire::broadcast(content, Some(parent)));
    }

    /// Does the work of a request between the two statuses that frame it.
    pub fn while_busy<T>(&self, request: &JupyterMessage, work: impl FnOnce() -> T) -> T {
        self.publish(Status::busy(), request);
        let outcome = work();
        self.publish(Status::idle(), request);
        outcome
    }

    /// Adds to standard output. A request's idle status flushes its text, so none passes to the next.
    pub fn print(&self, text: &str, parent: &Arc<JupyterMessage>) {
        let mut printed = self.printed();
        if printed.by.is_none() {
            printed.by = Some(Arc::clone(parent));
            self.0.has_text.notify_one();
        }
        printed.text.push_str(text);
    }

    pub fn flush(&self) {
        // The lock is held until the text is queued, so that no later message can pass it.
        let mut printed = self.printed();
        let Printed { text, by } = mem::take(&mut *printed);
        if !text.is_empty() {
            let stream = StreamContent { name: Stdio::Stdout, text };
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

    fn printed(&self) -> MutexGuard<'_, Printed> {
        self.0.printed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
