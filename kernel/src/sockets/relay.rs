//! Gives each iopub subscriber a backlog of its own.
//!
//! zeromq's XPUB writes to its subscribers in turn, so one that stops reading would silence the kernel
//! for all. The socket therefore listens at an inner address, and each subscriber reaches it through a
//! relay that always reads. One that falls too far behind is cut off, and reconnects when it wakes.

use std::io;
use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use jupyter_protocol::{ConnectionInfo, Transport};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, copy, simplex, split};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};
use zeromq::{Endpoint, Socket, XPubSocket};

use crate::report;

const BACKLOG_BYTES: usize = 32 << 20;
/// How long a full backlog may hold up the other subscribers.
const PATIENCE: Duration = Duration::from_secs(1);
/// The pause after a failed accept, as when the process has run out of files.
const RETRY_PAUSE: Duration = Duration::from_millis(100);

/// An XPUB socket that clients reach at the connection file's iopub address.
pub async fn bind(info: &ConnectionInfo) -> Result<XPubSocket> {
    let mut socket = XPubSocket::new();
    match info.transport {
        Transport::TCP => {
            let listener = TcpListener::bind((info.ip.as_str(), info.iopub_port)).await?;
            let Endpoint::Tcp(_, port) = socket.bind("tcp://127.0.0.1:0").await? else {
                anyhow::bail!("zeromq did not give a TCP port");
            };
            tokio::spawn(async move {
                loop {
                    admit(accept_tcp(&listener, port).await).await;
                }
            });
        }
        #[cfg(unix)]
        Transport::IPC => {
            let listener = tokio::net::UnixListener::bind(super::ipc_path(info, info.iopub_port))?;
            let inner = inner_path(info);
            socket.bind(&format!("ipc://{}", inner.display())).await?;
            tokio::spawn(async move {
                loop {
                    let accept = async {
                        Ok((listener.accept().await?.0, tokio::net::UnixStream::connect(&inner).await?))
                    };
                    admit(accept.await).await;
                }
            });
        }
        #[cfg(not(unix))]
        Transport::IPC => anyhow::bail!("the ipc transport needs a Unix system"),
    }
    Ok(socket)
}

/// Where the XPUB socket itself listens under the ipc transport.
pub fn inner_path(info: &ConnectionInfo) -> PathBuf {
    format!("{}-{}x", info.ip, info.iopub_port).into()
}

async fn accept_tcp(listener: &TcpListener, inner_port: u16) -> io::Result<(TcpStream, TcpStream)> {
    let (subscriber, _) = listener.accept().await?;
    let publisher = TcpStream::connect((Ipv4Addr::LOCALHOST, inner_port)).await?;
    subscriber.set_nodelay(true)?;
    publisher.set_nodelay(true)?;
    Ok((subscriber, publisher))
}

async fn admit<S: AsyncRead + AsyncWrite + Send + 'static>(ends: io::Result<(S, S)>) {
    match ends {
        Ok((subscriber, publisher)) => drop(tokio::spawn(relay(subscriber, publisher))),
        Err(error) => {
            report::complain(format_args!("a subscriber could not connect: {error}"));
            sleep(RETRY_PAUSE).await;
        }
    }
}

/// Carries bytes both ways until either end closes or the backlog stays full.
async fn relay<S: AsyncRead + AsyncWrite>(subscriber: S, publisher: S) {
    let (mut from_subscriber, mut to_subscriber) = split(subscriber);
    let (mut from_publisher, mut to_publisher) = split(publisher);
    let (mut from_backlog, mut to_backlog) = simplex(BACKLOG_BYTES);
    let fill_backlog = async {
        let mut chunk = vec![0; 1 << 16];
        while let Ok(count @ 1..) = from_publisher.read(&mut chunk).await {
            if timeout(PATIENCE, to_backlog.write_all(&chunk[..count])).await.is_err() {
                return report::complain("disconnected a client that had stopped reading its output");
            }
        }
    };
    tokio::select! {
        () = fill_backlog => {}
        _ = copy(&mut from_backlog, &mut to_subscriber) => {}
        _ = copy(&mut from_subscriber, &mut to_publisher) => {}
    }
}
