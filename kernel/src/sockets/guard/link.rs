//! One connection, with a client or with zeromq, and the relay that joins two of them.

use std::time::Duration;

use anyhow::{Result, bail, ensure};
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::sync::{mpsc, watch};
use tokio::time::sleep;
use zeromq::SocketType;

use super::backlog::Backlog;
use super::inspector::{Event, Inspector};
use super::share::Share;
use super::zmtp;

const CHUNK_BYTES: usize = 32 << 10;
const BACKLOG_BYTES: usize = 32 << 20;
/// How long a full backlog may hold up the other clients.
const PATIENCE: Duration = Duration::from_secs(1);

type Writer = Box<dyn AsyncWrite + Send + Unpin>;

/// The two directions of a stream.
pub type Halves = (Box<dyn AsyncRead + Send + Unpin>, Writer);

/// A connection whose other end has introduced itself.
pub struct Link {
    pub kind: SocketType,
    pub identity: Vec<u8>,
    reader: LinkReader,
    writer: Writer,
}

struct LinkReader {
    stream: BufReader<Box<dyn AsyncRead + Send + Unpin>>,
    inspector: Inspector,
    share: Share,
    /// The share never shrinks, because zeromq keeps the buffer that it made for the largest message.
    most_held: usize,
}

impl Link {
    /// Shakes hands, as a socket of this kind and identity.
    pub async fn open((stream, mut writer): Halves, kind: SocketType, identity: &[u8]) -> Result<Self> {
        writer.write_all(&zmtp::introduction(kind, identity)).await?;
        let stream = BufReader::with_capacity(CHUNK_BYTES, stream);
        let mut reader =
            LinkReader { stream, inspector: Inspector::new(kind), share: Share::inward(), most_held: 0 };
        let Event::Ready { kind, identity } = reader.next().await? else {
            bail!("it did not begin with READY")
        };
        Ok(Self { kind, identity, reader, writer })
    }
}

impl LinkReader {
    /// The end of the stream is an `io::Error`.
    async fn next(&mut self) -> Result<Event> {
        loop {
            let mut input = filled(self.stream.fill_buf().await)?;
            let offered = input.len();
            self.most_held = self.most_held.max(self.inspector.bytes_held() + offered);
            ensure!(self.share.resize(self.most_held), "too many clients have sent large messages");
            let event = self.inspector.read(&mut input)?;
            let taken = offered - input.len();
            self.stream.consume(taken);
            if let Some(event) = event {
                return Ok(event);
            }
        }
    }
}

fn filled(buffer: std::io::Result<&[u8]>) -> std::io::Result<&[u8]> {
    Some(buffer?).filter(|bytes| !bytes.is_empty()).ok_or(std::io::ErrorKind::UnexpectedEof.into())
}

/// Carries messages both ways, until the error that ends it.
pub async fn relay(client: Link, socket: Link) -> Result<()> {
    let (pings, pongs) = mpsc::channel(1);
    let (room, has_room) = watch::channel(true);
    tokio::select! {
        ending = inward(client.reader, socket.writer, pings, has_room) => ending,
        ending = outward(socket.reader, client.writer, pongs, room) => ending,
    }
}

async fn inward(
    mut client: LinkReader,
    mut socket: Writer,
    pongs: mpsc::Sender<Vec<u8>>,
    mut has_room: watch::Receiver<bool>,
) -> Result<()> {
    loop {
        match client.next().await? {
            Event::Message(frames) => {
                // Otherwise the replies to a client that never reads would pile up inside zeromq.
                has_room.wait_for(|&has_room| has_room).await?;
                socket.write_all(&frames).await?;
            }
            // One PONG that is waiting will do for any number of PINGs.
            Event::Ping { pong } => drop(pongs.try_send(pong)),
            Event::Ready { .. } => {}
        }
    }
}

/// zeromq writes to its subscribers in turn, so one that stopped reading would silence the kernel for all.
/// This reads for it, and cuts it off when it is too far behind. It will reconnect when it wakes.
async fn outward(
    mut socket: LinkReader,
    mut client: Writer,
    mut pongs: mpsc::Receiver<Vec<u8>>,
    room: watch::Sender<bool>,
) -> Result<()> {
    let (mut backlog, mut share) = (Backlog::default(), Share::outward());
    loop {
        let has_room = backlog.size() < BACKLOG_BYTES && share.resize(backlog.size() + CHUNK_BYTES);
        room.send_if_modified(|had_room| std::mem::replace(had_room, has_room) != has_room);
        tokio::select! {
            biased;
            sent = client.write(backlog.sendable()), if !backlog.sendable().is_empty() => backlog.remove(sent?),
            Some(pong) = pongs.recv(), if has_room && backlog.is_between_messages() => backlog.add(&pong),
            chunk = socket.stream.fill_buf(), if has_room => {
                let chunk = filled(chunk)?;
                let size = chunk.len();
                backlog.add(chunk);
                socket.stream.consume(size);
            }
            () = sleep(PATIENCE), if !has_room => bail!("it had stopped reading"),
        }
    }
}
