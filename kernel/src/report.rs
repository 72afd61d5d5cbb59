//! The kernel's own complaints, for its log.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Anyone can connect, and a log that is not read would in the end stop the kernel.
const MOST_COMPLAINTS: usize = 100;

/// Writes a line to standard error. Unlike `eprintln!`, it survives a log that has been closed.
pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "lithp: {message}");
}

/// Complains of something that a client can repeat at will.
pub fn complain_of_client(message: impl Display) {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    match MADE.fetch_add(1, Ordering::Relaxed) {
        ..MOST_COMPLAINTS => complain(message),
        MOST_COMPLAINTS => complain("no more will be said of faulty clients"),
        _ => {}
    }
}
