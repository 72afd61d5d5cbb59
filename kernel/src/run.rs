//! `lithp run`: a file as one cell, with the terminal as its host.

use std::io::{self, BufRead, BufWriter, ErrorKind, IsTerminal, Read, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, Result, anyhow, bail};
use lithp_core::{Display, Failure, Host, Limits, Session};

use crate::report;
use crate::threads::{Interrupt, spawn_interpreter};

/// The usual cap on output protects a browser. A file or a pipe can take far more.
pub const LIMITS: &[&str] = &["output=1G"];

const FLUSH_PERIOD: Duration = Duration::from_millis(40);
/// How long Ctrl-C waits for the program to say where it was. One blocked on a stream never will.
const CTRL_C_GRACE: Duration = Duration::from_millis(200);
/// The status that shells give a command ended by SIGINT.
const INTERRUPTED: u8 = 130;

pub struct Options {
    pub dialect: Option<String>,
    pub quiet: bool,
    pub limits: Limits,
}

pub fn file(path: &Path, options: Options) -> Result<ExitCode> {
    let (origin, code) = read_source(path)?;
    let ctrl_c = Interrupt::raised_by_signal()?;
    let output = Output::flushed_periodically();
    let mut terminal = Terminal { output, ctrl_c: ctrl_c.clone(), quiet: options.quiet, mid_line: false };
    let (finish, finished) = mpsc::channel();
    spawn_interpreter(move || {
        let mut session = Session::new(options.limits);
        let outcome = options
            .dialect
            .map_or(Ok(()), |dialect| session.switch(&dialect))
            .and_then(|()| session.run(&code, &origin, &mut terminal));
        let _ = finish.send(terminal.conclude(outcome));
    })?;
    loop {
        let was_interrupted = ctrl_c.is_raised();
        match finished.recv_timeout(CTRL_C_GRACE) {
            Ok(status) => return status,
            Err(RecvTimeoutError::Timeout) if was_interrupted => return Ok(INTERRUPTED.into()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => bail!("the interpreter stopped; this is a bug in Lithp"),
        }
    }
}

/// The name that errors give the program, and its text.
fn read_source(path: &Path) -> Result<(String, String)> {
    let (origin, bytes) = if path == Path::new("-") {
        let mut bytes = Vec::new();
        ("standard input".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.display().to_string(), fs::read(path))
    };
    let code = bytes
        .map_err(anyhow::Error::from)
        .and_then(|bytes| Session::decode(&bytes).map_err(|sentence| anyhow!(sentence)))
        .with_context(|| format!("cannot read {origin}"))?;
    Ok((origin, code))
}

/// Standard output, buffered, which remembers its first error.
struct Output {
    buffer: Mutex<BufWriter<Stdout>>,
    error: OnceLock<io::Error>,
}

impl Output {
    /// A thread does the flushing, so text appears even while the program sleeps or computes.
    fn flushed_periodically() -> Arc<Self> {
        let buffer = Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        let output = Arc::new(Self { buffer, error: OnceLock::new() });
        let shared = Arc::clone(&output);
        thread::spawn(move || {
            loop {
                thread::sleep(FLUSH_PERIOD);
                shared.flush();
            }
        });
        output
    }

    fn write(&self, text: &str) {
        self.attempt(|buffer| buffer.write_all(text.as_bytes()));
    }

    fn flush(&self) {
        self.attempt(Write::flush);
    }

    fn attempt(&self, action: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if let Err(error) = action(&mut self.buffer.lock().unwrap_or_else(PoisonError::into_inner)) {
            let _ = self.error.set(error);
        }
    }
}

struct Terminal {
    output: Arc<Output>,
    ctrl_c: Interrupt,
    quiet: bool,
    mid_line: bool,
}

impl Terminal {
    fn conclude(&mut self, outcome: Result<Option<Display>, Failure>) -> Result<ExitCode> {
        let failure = outcome.map(|value| value.map(|value| self.show(value))).err();
        if io::stdout().is_terminal() {
            self.end_line();
        }
        self.output.flush();
        match (self.output.error.get(), failure) {
            (Some(error), _) if error.kind() == ErrorKind::BrokenPipe => Ok(ExitCode::SUCCESS),
            (Some(error), _) => bail!("cannot write the output: {error}"),
            (None, None) => Ok(ExitCode::SUCCESS),
            (None, Some(failure)) => {
                print_failure(failure);
                Ok(if self.ctrl_c.is_raised() { INTERRUPTED.into() } else { ExitCode::FAILURE })
            }
        }
    }

    fn end_line(&mut self) {
        if self.mid_line {
            self.print("\n");
        }
    }
}

fn print_failure(failure: Failure) {
    let in_colour =
        io::stderr().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let lines = if in_colour { report::coloured(&failure.kind, &failure.report) } else { failure.report };
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

impl Host for Terminal {
    fn print(&mut self, text: &str) {
        if !text.is_empty() {
            self.mid_line = !text.ends_with('\n');
            self.output.write(text);
        }
    }

    fn show(&mut self, display: Display) {
        if !self.quiet {
            self.end_line();
            self.print(&display.text);
            self.end_line();
        }
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        if io::stdin().is_terminal() && io::stdout().is_terminal() {
            self.print(prompt);
            // The terminal echoes the user's own line ending.
            self.mid_line = false;
        }
        self.output.flush();
        let mut bytes = Vec::new();
        io::stdin().lock().read_until(b'\n', &mut bytes).ok().filter(|&count| count > 0)?;
        let line = Session::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
        Some(line.trim_end_matches(['\r', '\n']).to_owned())
    }

    fn interrupted(&mut self) -> bool {
        self.ctrl_c.is_raised() || self.output.error.get().is_some()
    }

    fn prints_every_value(&self) -> bool {
        !self.quiet
    }

    fn wants_value(&self) -> bool {
        !self.quiet
    }
}
