//! `lithp kernel`: starts the interpreter and the sockets, and ends when it is time to.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail};
use lithp_core::Limits;
use tokio::sync::oneshot;

use crate::language::Interpreter;
use crate::threads::{Interrupt, spawn_interpreter};
use crate::{mailbox, sockets, wire};

/// A send only queues a message, so the last replies need a moment to leave.
const DRAINING_TIME: Duration = Duration::from_millis(100);

pub fn serve(connection_file: &Path, limits: Limits) -> Result<()> {
    let interrupt = Interrupt::raised_by_signal()?;
    let info = wire::read_connection_file(connection_file)?;
    let (mailbox, queues) = mailbox::open();
    let (finish, finished) = oneshot::channel();
    let flag = interrupt.clone();
    spawn_interpreter(move || {
        Interpreter::new(limits, mailbox, flag).serve();
        let _ = finish.send(());
    })?;

    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let mut sockets = sockets::start(&info, queues, interrupt.clone()).await?;
        tokio::select! {
            () = sockets.shutdown_requested() => {}
            () = launcher_gone() => {}
            outcome = finished => if outcome.is_err() {
                bail!("the interpreter stopped; this is a bug in Lithp");
            },
        }
        interrupt.raise();
        tokio::time::sleep(DRAINING_TIME).await;
        Ok(())
    })
}

/// Returns when the process named in `JPY_PARENT_PID` has ended, so that no kernel outlives its server.
async fn launcher_gone() {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        use rustix::process::{Pid, getppid, test_kill_process};

        let named = std::env::var("JPY_PARENT_PID").ok().and_then(|text| text.parse().ok());
        if let Some(launcher) = named.filter(|&pid| pid > 0).and_then(Pid::from_raw) {
            // A dead process still takes signals until it is reaped, but its children move at once.
            let was_parent = getppid() == Some(launcher);
            while test_kill_process(launcher) != Err(Errno::SRCH)
                && (!was_parent || getppid() == Some(launcher))
            {
                tokio::time::sleep(Duration::from_millis(500)).await;
            }
            return;
        }
    }
    std::future::pending().await
}
