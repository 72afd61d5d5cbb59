//! The interpreter's thread: takes shell requests from the mailbox, and has them answered in turn.

mod control;
mod host;
mod pace;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lithp_core::Session;
use lithp_protocol::Shell;

pub use self::control::Control;
use self::host::Sender;
use crate::debugger::Desk;
use crate::interrupts::Interrupts;
use crate::mailbox::Mailbox;
use crate::wire::{self, Incoming, Moment};

/// The gap between requests that is taken for the end of a batch, such as "Run All Cells".
const BATCH_GAP: Duration = Duration::from_millis(50);
/// The longest that a failure's reply waits for the end of its batch.
const BATCH_PATIENCE: Duration = Duration::from_millis(300);

pub struct Interpreter {
    shell: Shell,
    mailbox: Mailbox,
    interrupts: Interrupts,
    desk: Desk,
    /// Requests that were sent before their client could know that a cell had failed.
    behind_failure: VecDeque<Incoming>,
}

impl Interpreter {
    pub fn new(session: Session, mailbox: Mailbox, interrupts: Interrupts, desk: Desk) -> Self {
        let shell = Shell::new(session, std::process::id().to_string());
        Self { shell, mailbox, interrupts, desk, behind_failure: VecDeque::new() }
    }

    /// Returns when the shell socket asks for a shutdown, as older clients do.
    pub fn serve(mut self) {
        let publisher = self.mailbox.publisher.clone();
        loop {
            if self.desk.has_waiting() {
                let alarm = self.interrupts.begin(Moment::now());
                self.desk.answer_waiting(&mut self.shell.scene(), &|| alarm.is_ringing());
            }
            let is_behind_failure = !self.behind_failure.is_empty();
            let next = self.behind_failure.pop_front().or_else(|| self.mailbox.requests.recv().ok()?);
            let Some(request) = next.map(Arc::new) else { continue };
            publisher.while_busy(&request, || self.answer(&request, is_behind_failure));
            if request.body.is_shutdown() {
                return;
            }
        }
    }

    fn answer(&mut self, request: &Arc<Incoming>, is_behind_failure: bool) {
        if request.body.kind == "execute_request" && !is_behind_failure {
            let scene = self.desk.is_started().then(|| self.shell.scene());
            self.desk.begin_cell(scene.as_ref().map(|scene| scene as _));
        }
        let mut sender = Sender::of(request, &self.mailbox, &self.interrupts, &self.desk);
        let reply = self.shell.answer(&request.body, is_behind_failure, &mut sender);
        self.desk.end_cell();
        let Some(reply) = reply else { return };
        if request.body.stops_queue(&reply) {
            self.gather_rest_of_batch();
        }
        let _ = self.mailbox.replies.send(wire::message(reply, Some(request)));
    }

    /// A cell can fail before the cells behind it have arrived. They are collected before the reply
    /// is sent, so a request made in answer to the failure is never among them.
    fn gather_rest_of_batch(&mut self) {
        let start = Instant::now();
        while start.elapsed() < BATCH_PATIENCE
            && let Ok(request) = self.mailbox.requests.recv_timeout(BATCH_GAP)
        {
            self.behind_failure.extend(request);
        }
        self.behind_failure.extend(self.mailbox.requests.try_iter().flatten());
    }
}
