//! `lithp kernel`: starts the interpreter and the sockets, and ends when it is time to.

use std::io;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use lithp_core::{Limits, Session};
use tokio::sync::mpsc::unbounded_channel;
use tokio::sync::oneshot;
use tokio::time::sleep;

use crate::debugger::Desk;
use crate::interrupts::{Interruption, Interrupts};
use crate::language::{Control, Interpreter};
use crate::threads::spawn_interpreter;
use crate::wire::Moment;
use crate::{mailbox, sockets, wire};

/// A send only queues a message, so the last replies need a moment to leave. It is given in several
/// pauses, since each of their steps needs a turn, however long a busy machine makes one pause.
const DRAINING_PAUSES: [Duration; 10] = [Duration::from_millis(10); 10];

pub fn serve(connection_file: &Path, dialect: Option<String>, limits: Limits) -> Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let interrupts = Interrupts::default();
        heed_signals(interrupts.clone())?;
        let info = wire::read_connection_file(connection_file)?;
        let (mailbox, queues) = mailbox::open();
        let (answers, later) = unbounded_channel();
        let desk = Desk::new(mailbox.publisher.clone(), answers, queues.requests.clone());
        let control = Control {
            publisher: mailbox.publisher.clone(),
            interrupts: interrupts.clone(),
            desk: desk.clone(),
        };
        tokio::spawn(mailbox.publisher.clone().keep_flushing());
        let (finish, finished) = oneshot::channel();
        spawn_interpreter(move || {
            let session = new_session(dialect, limits);
            let _ = finish
                .send(session.map(|session| Interpreter::new(session, mailbox, interrupts, desk).serve()));
        })?;

        tokio::select! {
            outcome = sockets::serve(&info, queues, |request| control.answer(request), later) => outcome?,
            () = launcher_gone() => {}
            outcome = finished => match outcome {
                Ok(outcome) => outcome?,
                Err(_) => bail!("the interpreter stopped; this is a bug in Lithp"),
            },
        }
        control.interrupts.raise(Interruption::Signal(Moment::now()));
        for pause in DRAINING_PAUSES {
            sleep(pause).await;
        }
        Ok(())
    })
}

fn new_session(dialect: Option<String>, limits: Limits) -> Result<Session> {
    let mut session = Session::new(limits);
    if let Some(dialect) = dialect {
        session.start_in(&dialect).map_err(|failure| anyhow!(failure.message))?;
    }
    Ok(session)
}

/// Makes each SIGINT an interrupt.
#[cfg(unix)]
fn heed_signals(interrupts: Interrupts) -> io::Result<()> {
    use tokio::io::AsyncReadExt;

    let (mut signals, handler) = tokio::net::UnixStream::pair()?;
    signal_hook::low_level::pipe::register(signal_hook::consts::SIGINT, handler.into_std()?)?;
    tokio::spawn(async move {
        while let Ok(1..) = signals.read(&mut [0; 64]).await {
            interrupts.raise(Interruption::Signal(Moment::now()));
        }
    });
    Ok(())
}

/// Elsewhere Jupyter sends no signal, and the Ctrl-C of a console that it shares must not end the kernel.
#[cfg(not(unix))]
fn heed_signals(_: Interrupts) -> io::Result<()> {
    crate::threads::Interrupt::raised_by_signal().map(drop)
}

/// Returns when the process named in `JPY_PARENT_PID` has ended, so that no kernel outlives its server.
/// One that cannot be seen to begin with, as from inside a container, is not watched.
async fn launcher_gone() {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        use rustix::process::{Pid, getppid, test_kill_process};

        let is_seen = |&pid: &Pid| test_kill_process(pid) != Err(Errno::SRCH);
        let named = std::env::var("JPY_PARENT_PID").ok().and_then(|text| text.parse().ok());
        if let Some(launcher) = named.filter(|&pid| pid > 0).and_then(Pid::from_raw).filter(is_seen) {
            // A dead process still takes signals until it is reaped, but its children move at once.
            let was_parent = getppid() == Some(launcher);
            while is_seen(&launcher) && (!was_parent || getppid() == Some(launcher)) {
                sleep(Duration::from_millis(500)).await;
            }
            return;
        }
    }
    std::future::pending().await
}
