//! The five sockets, a task each. None waits on another, or on the interpreter.

mod guard;
mod iopub;
mod peers;
mod port;
mod stdin;

use std::sync::mpsc;

use anyhow::Result;
use jupyter_protocol::ConnectionInfo;
use tokio::sync::mpsc::UnboundedReceiver;
use zeromq::{RouterSocket, XPubSocket};

use self::port::Port;
use crate::mailbox::Queues;
use crate::wire::{Incoming, Outgoing, Signer};

/// Returns once control has been asked to shut down. `answer_control` must not wait for anything, and
/// what it cannot answer at once comes through `later`.
pub async fn serve(
    info: &ConnectionInfo,
    queues: Queues,
    mut answer_control: impl FnMut(Incoming) -> Option<Outgoing>,
    mut later: UnboundedReceiver<Outgoing>,
) -> Result<()> {
    let signer = Signer::new(&info.key);
    let router = async |number| Port::open::<RouterSocket>(info, number, &signer).await;
    let shell = router(info.shell_port).await?;
    let mut control = router(info.control_port).await?;
    let stdin = router(info.stdin_port).await?;
    let heartbeat = router(info.hb_port).await?;
    let iopub = Port::open::<XPubSocket>(info, info.iopub_port, &signer).await?;

    tokio::spawn(iopub::serve(iopub, queues.broadcasts));
    tokio::spawn(serve_shell(shell, queues.requests, queues.replies));
    tokio::spawn(stdin::serve(stdin, queues.questions));
    tokio::spawn(serve_heartbeat(heartbeat));
    loop {
        let (is_shutdown, reply) = tokio::select! {
            request = control.receive() => (request.body.is_shutdown(), answer_control(request)),
            Some(reply) = later.recv() => (false, Some(reply)),
        };
        if let Some(reply) = reply {
            control.reply(reply);
        }
        if is_shutdown {
            return Ok(());
        }
    }
}

async fn serve_shell(
    mut shell: Port,
    requests: mpsc::Sender<Option<Incoming>>,
    mut replies: UnboundedReceiver<Outgoing>,
) {
    loop {
        tokio::select! {
            request = shell.receive() => drop(requests.send(Some(request))),
            Some(message) = replies.recv() => shell.reply(message),
        }
    }
}

async fn serve_heartbeat(mut heartbeat: Port) {
    loop {
        let ping = heartbeat.receive_frames().await;
        heartbeat.send_frames(ping);
    }
}
