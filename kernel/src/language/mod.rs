//! Answers shell requests, one at a time, from a `Session`.

mod assist;
mod control;
mod execute;
mod history;
mod host;
mod pace;

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use jupyter_protocol::{
    CodeMirrorMode, CommClose, CommInfoReply, JupyterMessageContent, KernelInfoReply, LanguageInfo, Media,
    MediaType, ReplyError, ReplyStatus, ShutdownReply, ShutdownRequest,
};
use lithp_core::{Display, Session};

pub use self::control::Control;
use self::history::History;
use crate::interrupts::Interrupts;
use crate::mailbox::{Mailbox, Publisher};
use crate::wire::{self, Incoming};

pub struct Interpreter {
    session: Session,
    mailbox: Mailbox,
    interrupts: Interrupts,
    history: History,
    /// Requests that were sent before their client could know that a cell had failed.
    behind_failure: VecDeque<Incoming>,
}

impl Interpreter {
    pub fn new(session: Session, mailbox: Mailbox, interrupts: Interrupts) -> Self {
        Self { session, mailbox, interrupts, history: History::default(), behind_failure: VecDeque::new() }
    }

    /// Returns when the shell socket asks for a shutdown, as older clients do, or closes.
    pub fn serve(mut self) {
        let publisher = self.mailbox.publisher.clone();
        loop {
            let aborting = !self.behind_failure.is_empty();
            let next = self.behind_failure.pop_front().or_else(|| self.mailbox.requests.recv().ok());
            let Some(request) = next.map(Arc::new) else { return };
            publisher.while_busy(&request, || {
                if let Some(reply) = self.answer(&request, aborting) {
                    let _ = self.mailbox.replies.send(wire::message(reply, Some(&request)));
                }
            });
            if request.is_shutdown() {
                return;
            }
        }
    }

    fn answer(&mut self, request: &Arc<Incoming>, aborting: bool) -> Option<JupyterMessageContent> {
        use JupyterMessageContent as Content;
        let content = match &request.content {
            Ok(content) => content,
            Err(error) if request.kind == "execute_request" => {
                return Some(self.refuse(error, request).into());
            }
            Err(error) => return request.kind.ends_with("_request").then(|| request.refusal(error)),
        };
        Some(match content {
            Content::ExecuteRequest(_) if aborting => self.reply_with(ReplyStatus::Aborted).into(),
            Content::ExecuteRequest(cell) => self.execute(cell, request).into(),
            Content::CompleteRequest(asked) => assist::complete(&self.session, asked).into(),
            Content::InspectRequest(asked) => assist::inspect(&self.session, asked).into(),
            Content::IsCompleteRequest(asked) => assist::is_complete(&self.session, asked).into(),
            Content::HistoryRequest(asked) => self.history.answer(asked).into(),
            Content::KernelInfoRequest(_) => kernel_info().into(),
            Content::CommInfoRequest(_) => CommInfoReply::default().into(),
            Content::CommOpen(comm) => {
                // Lithp has no comm targets, and a comm without one must be closed at once.
                let close = CommClose { comm_id: comm.comm_id.clone(), ..CommClose::default() };
                self.mailbox.publisher.publish(close, request);
                return None;
            }
            Content::ShutdownRequest(asked) => announce_shutdown(asked, request, &self.mailbox.publisher),
            _ => return None,
        })
    }
}

fn kernel_info() -> KernelInfoReply {
    let version = env!("CARGO_PKG_VERSION");
    KernelInfoReply {
        status: ReplyStatus::Ok,
        protocol_version: wire::PROTOCOL_VERSION.into(),
        implementation: "lithp".into(),
        implementation_version: version.into(),
        language_info: LanguageInfo {
            // Tools such as jupytext know a language by this name and extension, and drop the code of others.
            name: "scheme".into(),
            version: version.into(),
            mimetype: Some("text/x-scheme".into()),
            file_extension: Some(".scm".into()),
            pygments_lexer: Some("scheme".into()),
            codemirror_mode: Some(CodeMirrorMode::Simple("scheme".into())),
            nbconvert_exporter: None,
        },
        banner: format!("Lithp {version}: the Lisp dialects of five classic papers. Try %help or %dialects."),
        help_links: Vec::new(),
        debugger: false,
        error: None,
    }
}

/// Tells every client of a shutdown, and returns the reply for the one that asked.
fn announce_shutdown(
    asked: &ShutdownRequest,
    request: &Incoming,
    publisher: &Publisher,
) -> JupyterMessageContent {
    let reply = ShutdownReply { restart: asked.restart, ..ShutdownReply::default() };
    publisher.publish(reply.clone(), request);
    reply.into()
}

fn media(display: Display) -> Media {
    let forms = [
        Some(MediaType::Plain(display.text)),
        display.html.map(MediaType::Html),
        display.svg.map(MediaType::Svg),
    ];
    Media::new(forms.into_iter().flatten().collect())
}

/// Turns a panic into an error for the client, so that the kernel goes on answering.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, ReplyError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        let cause = cause.unwrap_or("a panic");
        wire::error("InternalError", format!("This is a bug in Lithp, not in your code: {cause}."))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_that_names_its_cause() {
        let fixed = guarded(|| panic!("no heap")).unwrap_err();
        assert_eq!(fixed.evalue, "This is a bug in Lithp, not in your code: no heap.");
        let slot = std::hint::black_box(7);
        assert!(guarded(|| panic!("slot {slot}")).unwrap_err().evalue.ends_with("slot 7."));
    }
}
