//! The five sockets, a task each. None waits on another, or on the interpreter.

mod iopub;
mod relay;

use std::fs;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use jupyter_protocol::{ConnectionInfo, InterruptReply, JupyterMessage, JupyterMessageContent, Transport};
use jupyter_zmq_client::Connection;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use uuid::Uuid;
use zeromq::{RepSocket, RouterSocket, Socket, SocketRecv, SocketSend};

use crate::mailbox::{Publisher, Queues};
use crate::threads::Interrupt;
use crate::{language, report, wire};

/// How long the first request waits for a subscriber, without whom its output would be lost.
const SUBSCRIBER_PATIENCE: Duration = Duration::from_secs(1);
/// The pause before each try at delivering a request for input.
const QUESTION_PAUSE: Duration = Duration::from_millis(20);
const QUESTION_TRIES: usize = 100;

type Router = Connection<RouterSocket>;

/// The running sockets. Dropping this removes any files that they made.
pub struct Sockets {
    control: JoinHandle<Router>,
    /// Kept open once its task has ended, so that the last reply can leave.
    closing: Option<Router>,
    _files: SocketFiles,
}

impl Sockets {
    pub async fn shutdown_requested(&mut self) {
        self.closing = (&mut self.control).await.ok();
    }
}

pub async fn start(info: &ConnectionInfo, queues: Queues, interrupt: Interrupt) -> Result<Sockets> {
    let files = SocketFiles::of(info);
    // A kernel that was killed leaves its files behind, and they would refuse the bind.
    files.remove();

    let session = Uuid::new_v4().to_string();
    let router = async |url| anyhow::Ok(Connection::new(bind(url).await?, &info.key, &session));
    let shell = router(info.shell_url()).await?;
    let control = router(info.control_url()).await?;
    let stdin = router(info.stdin_url()).await?;
    let heartbeat = bind(info.hb_url()).await?;
    let iopub = relay::bind(info).await.with_context(|| format!("cannot listen on {}", info.iopub_url()))?;
    let iopub = Connection::new(iopub, &info.key, &session);

    let (on_subscription, subscribed) = oneshot::channel();
    tokio::spawn(iopub::serve(iopub, queues.broadcasts, on_subscription));
    tokio::spawn(queues.publisher.clone().keep_flushing());
    tokio::spawn(serve_shell(shell, subscribed, queues.requests, queues.replies));
    tokio::spawn(serve_stdin(stdin, queues.questions, queues.answers));
    tokio::spawn(serve_heartbeat(heartbeat));
    let control = tokio::spawn(serve_control(control, queues.publisher, interrupt));
    Ok(Sockets { control, closing: None, _files: files })
}

async fn bind<S: Socket>(url: String) -> Result<S> {
    let mut socket = S::new();
    socket.bind(&url).await.with_context(|| format!("cannot listen on {url}"))?;
    Ok(socket)
}

/// The next message that is rightly signed and well formed. Safe to cancel.
async fn receive(router: &mut Router) -> JupyterMessage {
    loop {
        let frames = router.socket.recv().await.map_err(anyhow::Error::from);
        match frames.and_then(|frames| wire::decode(frames, router)) {
            Ok(message) => return message,
            Err(error) => report::complain(format_args!("ignored a message: {error}")),
        }
    }
}

/// A client may leave before its reply is ready, which harms no one else.
async fn reply(router: &mut Router, message: JupyterMessage) {
    if let Err(error) = router.send(message).await {
        report::complain(format_args!("a reply was not delivered: {error}"));
    }
}

async fn serve_shell(
    mut shell: Router,
    subscribed: oneshot::Receiver<()>,
    requests: mpsc::Sender<JupyterMessage>,
    mut replies: UnboundedReceiver<JupyterMessage>,
) {
    let _ = timeout(SUBSCRIBER_PATIENCE, subscribed).await;
    loop {
        tokio::select! {
            request = receive(&mut shell) => drop(requests.send(request)),
            Some(message) = replies.recv() => reply(&mut shell, message).await,
        }
    }
}

/// Returns the socket once it has answered a request to shut down.
async fn serve_control(mut control: Router, publisher: Publisher, interrupt: Interrupt) -> Router {
    loop {
        let request = receive(&mut control).await;
        let answer = publisher.while_busy(&request, || match &request.content {
            JupyterMessageContent::KernelInfoRequest(_) => Some(language::kernel_info().into()),
            JupyterMessageContent::InterruptRequest(_) => {
                interrupt.raise();
                Some(InterruptReply::new().into())
            }
            JupyterMessageContent::ShutdownRequest(shutdown) => {
                Some(language::announce_shutdown(shutdown, &request, &publisher))
            }
            _ => None,
        });
        if let Some(answer) = answer {
            reply(&mut control, wire::message(answer, Some(&request))).await;
        }
        if matches!(request.content, JupyterMessageContent::ShutdownRequest(_)) {
            return control;
        }
    }
}

async fn serve_stdin(
    mut stdin: Router,
    mut questions: UnboundedReceiver<JupyterMessage>,
    answers: mpsc::Sender<Option<JupyterMessage>>,
) {
    loop {
        tokio::select! {
            answer = receive(&mut stdin) => drop(answers.send(Some(answer))),
            Some(question) = questions.recv() => if !deliver(&mut stdin, question).await {
                let _ = answers.send(None);
            },
        }
    }
}

/// The first pause lets a printed prompt, which goes by iopub, arrive ahead of the question.
/// The others wait for a client whose stdin socket has not connected yet.
async fn deliver(stdin: &mut Router, question: JupyterMessage) -> bool {
    for _ in 0..QUESTION_TRIES {
        sleep(QUESTION_PAUSE).await;
        if stdin.send(question.clone()).await.is_ok() {
            return true;
        }
    }
    false
}

async fn serve_heartbeat(mut heartbeat: RepSocket) {
    loop {
        if let Ok(ping) = heartbeat.recv().await {
            let _ = heartbeat.send(ping).await;
        }
    }
}

/// The files that stand for the sockets under the ipc transport.
struct SocketFiles(Vec<PathBuf>);

impl SocketFiles {
    fn of(info: &ConnectionInfo) -> Self {
        let ports = [info.shell_port, info.control_port, info.stdin_port, info.hb_port, info.iopub_port];
        Self(match info.transport {
            Transport::TCP => Vec::new(),
            Transport::IPC => {
                ports.map(|port| ipc_path(info, port)).into_iter().chain([relay::inner_path(info)]).collect()
            }
        })
    }

    fn remove(&self) {
        for path in &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}

impl Drop for SocketFiles {
    fn drop(&mut self) {
        self.remove();
    }
}

fn ipc_path(info: &ConnectionInfo, port: u16) -> PathBuf {
    format!("{}-{port}", info.ip).into()
}
