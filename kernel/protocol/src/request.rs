//! A client's message, apart from its envelope.

use jupyter_protocol::{JupyterMessageContent, ReplyError, UnknownMessage};
use serde_json::{Value, json};

use crate::lenient;

pub struct Request {
    pub kind: String,
    /// The error says why the content does not fit the kind.
    pub content: Result<JupyterMessageContent, ReplyError>,
    pub(crate) cells: Cells,
}

impl Request {
    pub fn read(kind: &str, metadata: &[u8], content: &[u8]) -> Request {
        let cells = Cells::read(&lenient::object(metadata, json!({})).unwrap_or_default());
        Request { kind: kind.into(), content: lenient::content(kind, content), cells }
    }

    /// Whether, after this reply, the cells that were sent behind it are not to run.
    pub fn stops_queue(&self, reply: &JupyterMessageContent) -> bool {
        use JupyterMessageContent::{ExecuteReply, ExecuteRequest};
        matches!(&self.content, Ok(ExecuteRequest(cell)) if cell.stop_on_error && !cell.silent)
            && matches!(reply, ExecuteReply(reply) if reply.error.is_some())
    }

    pub fn is_shutdown(&self) -> bool {
        matches!(self.content, Ok(JupyterMessageContent::ShutdownRequest(_)))
    }

    /// The reply to a request of any kind that could not be understood.
    pub fn refusal(&self, ReplyError { ename, evalue, traceback }: &ReplyError) -> JupyterMessageContent {
        JupyterMessageContent::UnknownMessage(UnknownMessage {
            msg_type: self.kind.replace("_request", "_reply"),
            content: json!({"status": "error", "ename": ename, "evalue": evalue, "traceback": traceback}),
        })
    }
}

/// What JupyterLab says of its notebook, in the metadata of an execute request.
#[derive(Default)]
pub(crate) struct Cells {
    pub running: Option<String>,
    pub deleted: Vec<String>,
}

impl Cells {
    /// Whatever is missing, or is not a string, is passed over.
    fn read(metadata: &Value) -> Cells {
        let id = |value: &Value| value.as_str().filter(|id| !id.is_empty()).map(str::to_owned);
        let deleted = metadata["deletedCells"].as_array().into_iter().flatten().filter_map(id).collect();
        Cells { running: id(&metadata["cellId"]), deleted }
    }
}
