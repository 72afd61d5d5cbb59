//! The notebook as a running cell sees it.

use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use jupyter_protocol::{DisplayData, InputRequest, JupyterMessage, JupyterMessageContent, Transient};
use lithp_core::{Display, Host};

use super::media;
use crate::mailbox::Mailbox;
use crate::threads::Interrupt;
use crate::wire;

/// How often a wait for input looks at the interrupt flag.
const INTERRUPT_POLL: Duration = Duration::from_millis(20);
/// What a console sends for Ctrl-D.
const END_OF_INPUT: &str = "\x04";

/// How much of a run the client wants to see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Everything,
    ValueOnly,
    None,
}

pub struct Notebook<'a> {
    pub mailbox: &'a Mailbox,
    pub interrupt: &'a Interrupt,
    pub request: &'a Arc<JupyterMessage>,
    pub audience: Audience,
    pub allow_stdin: bool,
}

impl Notebook<'_> {
    fn await_answer(&self, question_id: &str) -> Option<String> {
        while !self.interrupt.is_raised() {
            let answer = match self.mailbox.answers.recv_timeout(INTERRUPT_POLL) {
                Ok(Some(answer)) => answer,
                Err(RecvTimeoutError::Timeout) => continue,
                Ok(None) | Err(RecvTimeoutError::Disconnected) => return None,
            };
            // Clients name the question as the parent, or the cell, or nothing.
            let is_ours = answer.parent_header.is_none_or(|parent| {
                parent.msg_id == question_id || parent.msg_id == self.request.header.msg_id
            });
            if is_ours && let JupyterMessageContent::InputReply(reply) = answer.content {
                return Some(reply.value).filter(|line| line != END_OF_INPUT);
            }
        }
        None
    }
}

impl Host for Notebook<'_> {
    fn print(&mut self, text: &str) {
        if self.audience == Audience::Everything {
            self.mailbox.publisher.print(text, self.request);
        }
    }

    fn show(&mut self, display: Display) {
        if self.audience == Audience::Everything {
            let data =
                DisplayData { transient: Some(Transient::default()), ..DisplayData::new(media(display)) };
            self.mailbox.publisher.publish(data, self.request);
        }
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        if !self.allow_stdin {
            return None;
        }
        self.mailbox.publisher.flush();
        // Late answers to questions that were interrupted.
        self.mailbox.answers.try_iter().for_each(drop);
        let question =
            wire::message(InputRequest { prompt: prompt.into(), password: false }, Some(self.request));
        let question_id = question.header.msg_id.clone();
        self.mailbox.questions.send(question).ok()?;
        self.await_answer(&question_id)
    }

    fn interrupted(&mut self) -> bool {
        self.interrupt.is_raised()
    }

    fn wants_value(&self) -> bool {
        self.audience != Audience::None
    }
}
