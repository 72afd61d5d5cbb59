//! `lithp run`: a file as one cell, or a notebook cell by cell, with the terminal as its host.

use std::io::{self, BufRead, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, bail};
use lithp_core::{Display, Failure, Host, Limits, Session};
use parking_lot::Mutex;

use crate::files;
use crate::program::{self, Cell, Content, Program};
use crate::threads::{Interrupt, spawn_interpreter};

/// The usual cap on output protects a browser. A file or a pipe can take far more.
pub const LIMITS: &[&str] = &["output=1G"];

const FLUSH_PERIOD: Duration = Duration::from_millis(40);
/// How long Ctrl-C waits for the program to notice it. One that is blocked on a stream never will.
const CTRL_C_GRACE: Duration = Duration::from_millis(200);
/// How long a program that has noticed may take to unwind and write its last output, which a full pipe blocks for ever.
const WINDING_UP: Duration = Duration::from_secs(3);
/// The status that shells give a command ended by SIGINT.
const INTERRUPTED: u8 = 130;

pub struct Options {
    pub dialect: Option<String>,
    pub quiet: bool,
    pub limits: Limits,
}

pub fn file(path: &Path, arguments: Vec<String>, options: Options) -> Result<ExitCode> {
    let program = Program::read(path)?;
    let is_notebook = matches!(program.content, Content::Notebook(_));
    if is_notebook {
        enter_folder_of(path)?;
    }
    let ctrl_c = Interrupt::raised_by_signal()?;
    let ctrl_c_ever = Interrupt::raised_by_signal()?;
    let output = Flusher::flushed_periodically();
    let quiet = options.quiet;
    let command_line = [vec![path.display().to_string()], arguments].concat();
    let mut terminal = Terminal {
        output,
        command_line,
        ctrl_c: ctrl_c.clone(),
        ctrl_c_ever: ctrl_c_ever.clone(),
        quiet,
        is_notebook,
        mid_line: false,
        exit_status: None,
    };
    let (finish, finished) = mpsc::channel();
    spawn_interpreter(move || {
        let outcome = run(&program, options, &mut terminal);
        let _ = finish.send(terminal.conclude(outcome));
    })?;
    loop {
        let was_interrupted = ctrl_c_ever.is_raised();
        let patience = if was_interrupted && !ctrl_c.is_raised() { WINDING_UP } else { CTRL_C_GRACE };
        match finished.recv_timeout(patience) {
            Ok(status) => return status,
            Err(RecvTimeoutError::Timeout) if was_interrupted => return Ok(INTERRUPTED.into()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => bail!("the interpreter stopped; this is a bug in Lithp"),
        }
    }
}

/// Jupyter runs a notebook in its own folder, so that is where `%load` must look.
fn enter_folder_of(notebook: &Path) -> Result<()> {
    let Some(folder) = notebook.parent().filter(|folder| !folder.as_os_str().is_empty()) else {
        return Ok(());
    };
    env::set_current_dir(folder).with_context(|| format!("cannot enter {}", folder.display()))
}

fn run(program: &Program, options: Options, terminal: &mut Terminal) -> Result<(), Failure> {
    let mut session = Session::new(options.limits);
    program.dialect.map_or(Ok(()), |dialect| session.start_in(dialect))?;
    options.dialect.map_or(Ok(()), |dialect| session.switch(&dialect))?;
    match &program.content {
        Content::Script(code) => run_script(&mut session, code, &program.name, terminal),
        Content::Notebook(cells) => run_cells(&mut session, cells, &program.name, terminal),
    }
}

fn run_script(session: &mut Session, code: &str, name: &str, terminal: &mut Terminal) -> Result<(), Failure> {
    terminal.run(session, code, name).map_err(|mut failure| {
        if matches!(&*failure.kind, "BadMagic" | "ReadError") && program::has_joined_cells(code) {
            let cause =
                "A script is one cell, so a notebook that was exported as one has lost its boundaries.";
            failure.report.extend([cause, program::RUN_THE_NOTEBOOK].map(str::to_owned));
        }
        failure
    })
}

/// Numbers the cells as "Run All Cells" would, so that errors and views name them as the notebook does.
fn run_cells(
    session: &mut Session,
    cells: &[Cell],
    name: &str,
    terminal: &mut Terminal,
) -> Result<(), Failure> {
    for (cell, number) in cells.iter().zip(1..) {
        let origin = format!("In [{number}]");
        match terminal.run(session, &cell.code, &origin) {
            Ok(()) => {}
            Err(failure) if cell.may_fail && !terminal.ctrl_c_ever.is_raised() && !terminal.interrupted() => {
                terminal.show_expected(failure)
            }
            Err(mut failure) => {
                failure
                    .report
                    .push(format!("The run stopped at {origin}, which is {} of {name}.", cell.place));
                return Err(failure);
            }
        }
        if terminal.exit_status.is_some() {
            break;
        }
    }
    Ok(())
}

/// Standard output, buffered, which remembers its first error.
struct Flusher {
    buffer: Mutex<BufWriter<Stdout>>,
    error: OnceLock<io::Error>,
}

impl Flusher {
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
        if let Err(error) = action(&mut self.buffer.lock()) {
            let _ = self.error.set(error);
        }
    }
}

struct Terminal {
    output: Arc<Flusher>,
    command_line: Vec<String>,
    ctrl_c: Interrupt,
    /// Whether Ctrl-C has been pressed at all. Unlike `ctrl_c`, it stays raised while the program unwinds.
    ctrl_c_ever: Interrupt,
    quiet: bool,
    /// A notebook shows each cell's value, where a script shows each form's.
    is_notebook: bool,
    mid_line: bool,
    /// What the program gave to `exit`, once it has called that.
    exit_status: Option<u8>,
}

impl Terminal {
    fn run(&mut self, session: &mut Session, code: &str, origin: &str) -> Result<(), Failure> {
        if let Some(value) = session.run(code, origin, self)? {
            self.show(value);
        }
        if self.is_notebook {
            self.end_line();
        }
        Ok(())
    }

    /// The error of a cell that is meant to fail is that cell's result.
    fn show_expected(&mut self, failure: Failure) {
        self.end_line();
        if !self.quiet {
            self.print(&(failure.report.join("\n") + "\n"));
        }
    }

    fn conclude(&mut self, outcome: Result<(), Failure>) -> Result<ExitCode> {
        if io::stdout().is_terminal() {
            self.end_line();
        }
        self.output.flush();
        match (self.output.error.get(), outcome.err()) {
            (Some(error), _) if error.kind() == ErrorKind::BrokenPipe => Ok(ExitCode::SUCCESS),
            (Some(error), _) => bail!("cannot write the output: {error}"),
            (None, None) => Ok(self.exit_status.unwrap_or(0).into()),
            (None, Some(failure)) => {
                print_failure(failure);
                Ok(if self.ctrl_c_ever.is_raised() { INTERRUPTED.into() } else { ExitCode::FAILURE })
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
    let lines =
        if in_colour { lithp_protocol::coloured(&failure.kind, &failure.report) } else { failure.report };
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

impl Host for Terminal {
    fn print(&mut self, text: &str) {
        if !text.is_empty() {
            self.mid_line = !text.ends_with('\n');
            self.output.write(text);
        }
    }

    fn print_error(&mut self, text: &str) {
        self.output.flush();
        let _ = io::stderr().write_all(text.as_bytes());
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
        Some(String::from_utf8_lossy(&bytes).trim_end_matches(['\r', '\n']).to_owned())
    }

    fn interrupted(&mut self) -> bool {
        self.ctrl_c.is_raised() || self.output.error.get().is_some()
    }

    fn forget_interrupt(&mut self) {
        self.ctrl_c.clear();
    }

    fn prints_every_value(&self) -> bool {
        !self.quiet && !self.is_notebook
    }

    /// Showing a suspended list runs part of it, and a notebook's later cells may count on that.
    fn wants_value(&self) -> bool {
        !self.quiet || self.is_notebook
    }

    fn exit(&mut self, status: u8) {
        self.exit_status = Some(status);
    }

    fn command_line(&self) -> Vec<String> {
        self.command_line.clone()
    }

    /// A notebook sees none, as it does in Jupyter.
    fn environment(&self) -> Vec<(String, String)> {
        let variables = env::vars_os().filter(|_| !self.is_notebook);
        variables.map(|(name, value)| (name.display().to_string(), value.display().to_string())).collect()
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        files::write(path, bytes, appends)
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        files::delete(path)
    }
}
