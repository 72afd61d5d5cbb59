//! The sender of a request, as its answer reaches it through the mailbox.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use jupyter_protocol::{
    DisplayData, InputRequest, JupyterMessageContent as Content, Media, MediaType, UpdateDisplayData,
};
use lithp_core::debugger::{Cause, Debugger, Motion, Orders, Scene};
use lithp_core::{Display, Host};
use lithp_protocol::{Client, drawing};

use super::pace::{DRAWING_DISCOUNT, MESSAGE_COST, Pace};
use crate::debugger::Desk;
use crate::files;
use crate::interrupts::{Alarm, Interrupts};
use crate::mailbox::{Mailbox, Question};
use crate::wire::{self, Incoming};

/// How often a wait looks for an interrupt.
const INTERRUPT_POLL: Duration = Duration::from_millis(10);
/// Longer text is paced a piece at a time.
const PIECE_BYTES: usize = 8 << 10;

pub struct Sender<'a> {
    request: &'a Arc<Incoming>,
    mailbox: &'a Mailbox,
    interrupts: &'a Interrupts,
    desk: &'a Desk,
    /// It is `Some` once code has begun to run.
    alarm: Option<Alarm>,
    pace: Pace,
    /// Whether an interrupt came while text was waiting its turn. No more is printed then.
    is_cut_short: bool,
}

impl<'a> Sender<'a> {
    pub fn of(
        request: &'a Arc<Incoming>,
        mailbox: &'a Mailbox,
        interrupts: &'a Interrupts,
        desk: &'a Desk,
    ) -> Self {
        Self { request, mailbox, interrupts, desk, alarm: None, pace: Pace::new(), is_cut_short: false }
    }

    /// Waits until this many more bytes may be sent. False if that was interrupted.
    fn await_turn(&mut self, bytes: usize) -> bool {
        let now = Instant::now();
        let Some(wait) = self.pace.charge(bytes, now) else { return true };
        while let Some(left) = wait.checked_sub(now.elapsed()) {
            if self.interrupted() {
                return false;
            }
            sleep(left.min(INTERRUPT_POLL));
        }
        true
    }

    fn stream(&mut self, mut text: &str, is_error: bool) {
        while !self.is_cut_short && !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE_BYTES));
            self.is_cut_short = !self.await_turn(wire::escaped_size(piece));
            if !self.is_cut_short && self.mailbox.publisher.print(piece, is_error, self.request) {
                self.pace.charge(MESSAGE_COST, Instant::now());
            }
            text = rest;
        }
    }

    fn await_answer(&mut self, answer: &Receiver<Incoming>) -> Option<String> {
        while !self.interrupted() {
            match answer.recv_timeout(INTERRUPT_POLL).map(|answer| answer.body.content) {
                Ok(Ok(Content::InputReply(reply))) => return Some(reply.value),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(_) | Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        None
    }
}

fn size(media: &Media) -> usize {
    let size = |form: &MediaType| match form {
        MediaType::Plain(text) | MediaType::Html(text) | MediaType::Svg(text) => text.len(),
        _ => 0,
    };
    media.content.iter().map(size).sum()
}

impl Client for Sender<'_> {
    /// A drawing waits its turn.
    fn publish(&mut self, content: Content) {
        if let Content::DisplayData(DisplayData { data, .. })
        | Content::UpdateDisplayData(UpdateDisplayData { data, .. }) = &content
        {
            self.await_turn(MESSAGE_COST + size(data) / DRAWING_DISCOUNT);
        }
        self.mailbox.publisher.publish(content, self.request);
    }

    fn can_debug(&self) -> bool {
        true
    }

    fn begin_run(&mut self) {
        self.alarm = Some(self.interrupts.begin(self.request.moment));
    }

    fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    fn spend_interrupt(&mut self) {
        self.interrupts.spend();
    }
}

impl Debugger for Sender<'_> {
    fn orders(&mut self) -> Orders {
        self.desk.orders()
    }

    fn breakpoints(&mut self, text: &str) -> Vec<usize> {
        self.desk.breakpoints(text)
    }

    fn stop(&mut self, cause: Cause, scene: &mut dyn Scene) -> Motion {
        self.desk.hold(cause, scene, &|| self.alarm.as_ref().is_some_and(Alarm::is_ringing))
    }
}

impl Host for Sender<'_> {
    fn print(&mut self, text: &str) {
        self.stream(text, false);
    }

    fn print_error(&mut self, text: &str) {
        self.stream(text, true);
    }

    fn show(&mut self, display: Display) {
        self.publish(drawing(display, None));
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        self.mailbox.publisher.flush();
        let message =
            wire::message(InputRequest { prompt: prompt.into(), password: false }, Some(self.request));
        let (answer, answered) = mpsc::channel();
        self.mailbox
            .questions
            .send(Some(Question { message, cell_id: self.request.id.clone(), answer }))
            .ok()?;
        let line = self.await_answer(&answered);
        let _ = self.mailbox.questions.send(None);
        line
    }

    fn interrupted(&mut self) -> bool {
        self.alarm.as_ref().is_some_and(Alarm::is_ringing)
    }

    fn debugger(&mut self) -> Option<&mut dyn Debugger> {
        self.desk.is_started().then_some(self)
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        files::write(path, bytes, appends)
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        files::delete(path)
    }
}
