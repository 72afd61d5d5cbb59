//! Answers Jupyter's requests from a `Session`, whatever carries them: sockets, or a browser's worker.
//!
//! This crate serves Lithp's two kernels, and makes no promise to other users.

mod assist;
mod client;
mod colour;
mod editor;
mod execute;
mod history;
pub mod lenient;
mod request;

use std::panic::{AssertUnwindSafe, catch_unwind};

use jupyter_protocol::{
    CodeMirrorMode, CommClose, CommInfoReply, JupyterMessageContent as Content, KernelInfoReply,
    LanguageInfo, Media, MediaType, ReplyError, ReplyStatus, ShutdownReply, ShutdownRequest, UnknownMessage,
};
use lithp_core::debugger::Scene;
use lithp_core::{Display, Session};
use serde_json::{Value, json};

pub use self::client::{Client, drawing};
pub use self::colour::coloured;
use self::history::History;
pub use self::request::Request;

/// The version of the messaging protocol that the kernels speak.
pub const VERSION: &str = "5.3";

/// Answers shell requests, one at a time.
pub struct Shell {
    session: Session,
    history: History,
    /// Tells its live outputs from those of an earlier kernel, which a page may still show.
    name: String,
    /// The notebook's cells as the editor last told of them, and the answer that it got.
    cells: Value,
    marks: Value,
}

impl Shell {
    pub fn new(session: Session, name: String) -> Self {
        Self { session, history: History::default(), name, cells: Value::Null, marks: Value::Null }
    }

    /// The top level, for a debugger.
    pub fn scene(&mut self) -> impl Scene {
        self.session.scene()
    }

    /// The reply, if the request has one. A cell that `is_behind_failure` is not run.
    pub fn answer(
        &mut self,
        request: &Request,
        is_behind_failure: bool,
        client: &mut dyn Client,
    ) -> Option<Content> {
        let content = match &request.content {
            Ok(content) => content,
            Err(error) if request.kind == "execute_request" => {
                return Some(self.refuse(error, client).into());
            }
            Err(error) => return request.kind.ends_with("_request").then(|| request.refusal(error)),
        };
        Some(match content {
            // It has no count, which a page would show beside the cell as if that had run.
            Content::ExecuteRequest(_) if is_behind_failure => Content::UnknownMessage(UnknownMessage {
                msg_type: "execute_reply".into(),
                content: serde_json::json!({"status": "aborted"}),
            }),
            Content::ExecuteRequest(cell) => {
                let reply = self.execute(cell, &request.cells, client);
                self.vouch_for_marks(reply, &request.cells, client)
            }
            Content::CompleteRequest(asked) => assist::complete(&self.session, asked).into(),
            Content::InspectRequest(asked) => assist::inspect(&self.session, asked).into(),
            Content::IsCompleteRequest(asked) => assist::is_complete(&self.session, asked).into(),
            Content::HistoryRequest(asked) => self.history.answer(asked).into(),
            Content::KernelInfoRequest(_) => kernel_info(client.can_debug()),
            Content::CommInfoRequest(_) => CommInfoReply::default().into(),
            Content::CommOpen(comm) => {
                // Lithp has no comm targets, and a comm without one must be closed at once.
                client.publish(CommClose { comm_id: comm.comm_id.clone(), ..CommClose::default() }.into());
                return None;
            }
            Content::ShutdownRequest(asked) => announce_shutdown(asked, |news| client.publish(news)),
            Content::UnknownMessage(asked) => return self.serve_editor(request, &asked.content, client),
            _ => return None,
        })
    }
}

pub fn kernel_info(can_debug: bool) -> Content {
    let version = env!("CARGO_PKG_VERSION");
    let reply = KernelInfoReply {
        status: ReplyStatus::Ok,
        protocol_version: VERSION.into(),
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
        debugger: can_debug,
        error: None,
    };
    let mut content = json!(reply);
    content["supported_features"] = json!(Vec::from_iter(can_debug.then_some("debugger")));
    Content::UnknownMessage(UnknownMessage { msg_type: "kernel_info_reply".into(), content })
}

/// Tells every client of a shutdown, and returns the reply for the one that asked.
pub fn announce_shutdown(asked: &ShutdownRequest, publish: impl FnOnce(Content)) -> Content {
    let reply = ShutdownReply { restart: asked.restart, ..ShutdownReply::default() };
    publish(reply.clone().into());
    reply.into()
}

pub fn media(display: Display) -> Media {
    let forms = [
        Some(MediaType::Plain(display.text)),
        display.html.map(MediaType::Html),
        display.svg.map(MediaType::Svg),
    ];
    Media::new(forms.into_iter().flatten().collect())
}

/// An error of the kernel's own, which points at no code.
fn error(kind: &str, sentence: String) -> ReplyError {
    ReplyError { ename: kind.into(), traceback: vec![format!("{kind}: {sentence}")], evalue: sentence }
}

fn bug(cause: &str) -> ReplyError {
    error("InternalError", format!("This is a bug in Lithp, not in your code: {cause}."))
}

/// Turns a panic into an error for the client, so that the kernel goes on answering.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, ReplyError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        let cause = cause.unwrap_or("a panic");
        bug(cause)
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
