//! Listening, by TCP or on a Unix socket.

use std::io;

use jupyter_protocol::{ConnectionInfo, Transport};
use tokio::net::TcpListener;
#[cfg(unix)]
use tokio::net::UnixListener;
use uuid::Uuid;

use super::link::Halves;

/// Dropping this removes any file that it made.
pub enum Listener {
    Tcp(TcpListener),
    #[cfg(unix)]
    Unix(UnixListener),
}

impl Listener {
    /// Listens at one of the connection file's ports.
    pub async fn public(info: &ConnectionInfo, port: u16) -> io::Result<Self> {
        match info.transport {
            Transport::TCP => Self::tcp(info.ip.trim_matches(['[', ']']), port).await,
            Transport::IPC => Self::unix(&format!("{}-{port}", info.ip)),
        }
    }

    /// Listens at a new address that needs no file, and gives that address as zeromq spells it.
    pub async fn private() -> io::Result<(Self, String)> {
        if cfg!(target_os = "linux") {
            let name = format!("lithp-{}", Uuid::new_v4());
            return Ok((Self::unix(&format!("@{name}"))?, format!("ipc://\0{name}")));
        }
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let url = format!("tcp://{}", listener.local_addr()?);
        Ok((Self::Tcp(listener), url))
    }

    async fn tcp(host: &str, port: u16) -> io::Result<Self> {
        TcpListener::bind((host, port)).await.map(Self::Tcp)
    }

    /// On Linux, a name that begins with `@` is in the abstract namespace, and is no file.
    #[cfg(unix)]
    fn unix(name: &str) -> io::Result<Self> {
        if let Some(name) = name.strip_prefix('@').filter(|_| cfg!(target_os = "linux")) {
            return UnixListener::bind(format!("\0{name}")).map(Self::Unix);
        }
        // A kernel that was killed leaves its files behind, and they would refuse the bind.
        let _ = std::fs::remove_file(name);
        UnixListener::bind(name).map(Self::Unix)
    }

    #[cfg(not(unix))]
    fn unix(_: &str) -> io::Result<Self> {
        Err(io::Error::other("the ipc transport needs a Unix system"))
    }

    pub async fn accept(&self) -> io::Result<Halves> {
        match self {
            Self::Tcp(listener) => {
                let (stream, _) = listener.accept().await?;
                stream.set_nodelay(true)?;
                let (reader, writer) = stream.into_split();
                Ok((Box::new(reader), Box::new(writer)))
            }
            #[cfg(unix)]
            Self::Unix(listener) => {
                let (reader, writer) = listener.accept().await?.0.into_split();
                Ok((Box::new(reader), Box::new(writer)))
            }
        }
    }
}

#[cfg(unix)]
impl Drop for Listener {
    fn drop(&mut self) {
        if let Self::Unix(listener) = self
            && let Ok(address) = listener.local_addr()
            && let Some(path) = address.as_pathname()
        {
            let _ = std::fs::remove_file(path);
        }
    }
}
