//! The notebook as a running cell sees it.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use jupyter_protocol::{DisplayData, InputRequest, JupyterMessageContent, Transient, UpdateDisplayData};
use lithp_core::{Display, Host};

use super::media;
use super::pace::{DRAWING_DISCOUNT, MESSAGE_COST, Pace};
use crate::files;
use crate::interrupts::Alarm;
use crate::mailbox::{Mailbox, Question};
use crate::wire::{self, Incoming};

/// How often a wait looks for an interrupt.
const INTERRUPT_POLL: Duration = Duration::from_millis(10);
/// What a console sends for Ctrl-D.
const END_OF_INPUT: &str = "\x04";
/// Longer text is paced a piece at a time.
const PIECE_BYTES: usize = 8 << 10;

/// How much of a run the client wants to see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Everything,
    ValueOnly,
    None,
}

pub struct Notebook<'a> {
    pub mailbox: &'a Mailbox,
    pub alarm: &'a Alarm,
    pub request: &'a Arc<Incoming>,
    pub audience: Audience,
    pub allow_stdin: bool,
    pub pace: Pace,
    /// Whether an interrupt came while text was waiting its turn. No more is printed then.
    pub is_cut_short: bool,
}

impl Notebook<'_> {
    /// Waits until this many more bytes may be sent. False if that was interrupted.
    fn await_turn(&mut self, bytes: usize) -> bool {
        let now = Instant::now();
        let Some(wait) = self.pace.charge(bytes, now) else { return true };
        while let Some(left) = wait.checked_sub(now.elapsed()) {
            if self.alarm.is_ringing() {
                return false;
            }
            sleep(left.min(INTERRUPT_POLL));
        }
        true
    }

    /// Sends a drawing, in its turn.
    fn display(&mut self, display: Display, display_id: Option<String>) {
        if self.audience == Audience::Everything {
            self.await_turn(MESSAGE_COST + size(&display) / DRAWING_DISCOUNT);
            let data =
                DisplayData { transient: Some(Transient { display_id }), ..DisplayData::new(media(display)) };
            self.mailbox.publisher.publish(data, self.request);
        }
    }

    fn await_answer(&self, answer: &Receiver<Incoming>) -> Option<String> {
        while !self.alarm.is_ringing() {
            match answer.recv_timeout(INTERRUPT_POLL).map(|answer| answer.content) {
                Ok(Ok(JupyterMessageContent::InputReply(reply))) => {
                    return Some(reply.value).filter(|line| line != END_OF_INPUT);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Ok(_) | Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        None
    }
}

fn size(display: &Display) -> usize {
    display.html.iter().chain(&display.svg).chain([&display.text]).map(String::len).sum()
}

/// A page may still show the outputs of the kernel before this one.
fn display_id(number: u64) -> String {
    format!("lithp-{}-{number}", std::process::id())
}

impl Host for Notebook<'_> {
    fn print(&mut self, mut text: &str) {
        while self.audience == Audience::Everything && !self.is_cut_short && !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE_BYTES));
            self.is_cut_short = !self.await_turn(wire::escaped_size(piece));
            if !self.is_cut_short && self.mailbox.publisher.print(piece, self.request) {
                self.pace.charge(MESSAGE_COST, Instant::now());
            }
            text = rest;
        }
    }

    fn show(&mut self, display: Display) {
        self.display(display, None);
    }

    fn show_live(&mut self, number: u64, display: Display) {
        self.display(display, Some(display_id(number)));
    }

    /// It belongs to an earlier cell, so it is sent even when this run's own output is not wanted.
    fn update_live(&mut self, number: u64, display: Display) {
        self.await_turn(MESSAGE_COST + size(&display) / DRAWING_DISCOUNT);
        self.mailbox
            .publisher
            .publish(UpdateDisplayData::new(media(display), &display_id(number)), self.request);
    }

    fn cell(&self) -> Option<&str> {
        self.request.cells.running.as_deref().filter(|_| self.audience == Audience::Everything)
    }

    fn deleted_cells(&self) -> &[String] {
        if self.audience == Audience::ValueOnly { &[] } else { &self.request.cells.deleted }
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        if !self.allow_stdin {
            return None;
        }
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
        self.alarm.is_ringing()
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        files::write(path, bytes, appends)
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        files::delete(path)
    }

    fn wants_value(&self) -> bool {
        self.audience != Audience::None
    }
}
