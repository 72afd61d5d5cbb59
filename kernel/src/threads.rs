//! The interpreter's thread, and the flag that stops it.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{Builder, JoinHandle};

/// Room for the compiler's recursion over the deepest source that the reader accepts.
const STACK_BYTES: usize = 256 << 20;

/// Starts a thread fit to own a `Session`, which cannot move between threads.
pub fn spawn_interpreter<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    Builder::new().name("interpreter".into()).stack_size(STACK_BYTES).spawn(work)
}

/// A request to stop the running code. Clones share one flag.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A flag that SIGINT raises. The handler itself does so, and a signal is never felt late.
    pub fn raised_by_signal() -> io::Result<Self> {
        let interrupt = Self::default();
        signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::clone(&interrupt.0))?;
        Ok(interrupt)
    }

    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
