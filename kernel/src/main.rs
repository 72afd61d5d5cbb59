//! The `lithp` command: a Jupyter kernel, its installer, and a runner for files.
//!
//! The kernel has three layers. [`wire`] turns frames into messages, [`sockets`] carries them on a tokio
//! thread, and [`language`] answers them on a thread of its own. They meet in [`mailbox`] and
//! [`interrupts`], and at the desk of the [`debugger`].

mod debugger;
mod files;
mod install;
mod interrupts;
mod kernel;
mod language;
mod mailbox;
mod program;
mod report;
mod run;
mod sockets;
mod threads;
mod wire;

use std::env;
use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::{Args, CommandFactory, Parser};
use lithp_core::{Limits, Session};

/// The Lisp dialects of five classic papers, in Jupyter and on the command line.
#[derive(Parser)]
#[command(name = "lithp", version)]
enum Command {
    /// Run a file or a notebook, magics included, and print its values
    Run {
        /// The dialect to start in, such as `dynamic` or `lexical+need`, in place of the file's own
        #[arg(long)]
        dialect: Option<String>,
        /// Print only what the program prints
        #[arg(long)]
        quiet: bool,
        #[command(flatten)]
        limits: LimitSettings,
        /// A program, an .ipynb, jupytext's file with `;; %%` lines, or `-` for standard input
        file: PathBuf,
        /// For the program's `(command-line)`. Put `--` before any that is also an option of this command
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// List the dialects
    Dialects,
    /// Register this binary with Jupyter as the kernels `lithp` and `lithp-scheme`
    Install {
        #[command(flatten)]
        place: install::Destination,
        #[command(flatten)]
        limits: LimitSettings,
    },
    /// Remove both kernels from Jupyter
    Uninstall {
        #[command(flatten)]
        place: install::Destination,
    },
    /// Serve a notebook (Jupyter starts this)
    Kernel {
        /// The ports and key that Jupyter chose
        #[arg(long, value_name = "FILE")]
        connection_file: PathBuf,
        /// The dialect to start in, and to return to on %reset
        #[arg(long)]
        dialect: Option<String>,
        #[command(flatten)]
        limits: LimitSettings,
        /// Some front ends pass their own arguments on, as `jupyter run` does its files.
        #[arg(hide = true)]
        _passed_on: Vec<OsString>,
    },
}

#[derive(Args)]
struct LimitSettings {
    /// Set a limit as %limit does, such as `memory=256M`; may be repeated
    #[arg(long = "limit", value_name = "NAME=VALUE")]
    settings: Vec<String>,
}

impl LimitSettings {
    /// The core's defaults, changed by a command's own and then by the user's.
    fn over(&self, defaults: &[&str]) -> Result<Limits> {
        let mut limits = Limits::default();
        for setting in defaults.iter().copied().chain(self.settings.iter().map(String::as_str)) {
            limits.set(setting).map_err(|sentence| anyhow!(sentence))?;
        }
        #[cfg(unix)]
        for resource in [rustix::process::Resource::As, rustix::process::Resource::Data] {
            rustix::process::getrlimit(resource)
                .current
                .into_iter()
                .for_each(|bytes| limits.fit_addresses(bytes));
        }
        Ok(limits)
    }
}

fn main() -> ExitCode {
    perform(Command::parse_from(arguments())).unwrap_or_else(|error| {
        report::complain(format_args!("{error:#}"));
        ExitCode::FAILURE
    })
}

/// The command line, less any options that a front end has passed on to the kernel and that it lacks.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = env::args_os().collect();
    let mut commands = Command::command();
    if arguments.get(1).is_some_and(|name| name == "kernel")
        && let Some(kernel) = commands.find_subcommand_mut("kernel")
    {
        kernel.build();
        arguments.retain(|argument| {
            let argument = argument.to_string_lossy();
            let name = argument.split('=').next().and_then(|option| option.strip_prefix("--"));
            let is_known = name.is_some() && kernel.get_arguments().any(|option| option.get_long() == name);
            let is_kept = is_known || argument == "-h" || !argument.starts_with('-');
            if !is_kept {
                report::complain(format_args!("ignored the option {argument}"));
            }
            is_kept
        });
    }
    arguments
}

fn perform(command: Command) -> Result<ExitCode> {
    match command {
        Command::Run { dialect, quiet, limits, file, arguments } => {
            return run::file(
                &file,
                arguments,
                run::Options { dialect, quiet, limits: limits.over(run::LIMITS)? },
            );
        }
        Command::Dialects => say(Session::dialects().trim_end())?,
        Command::Install { place, limits } => {
            limits.over(&[])?;
            say(&install::install(&place, &limits.settings)?)?;
        }
        Command::Uninstall { place } => say(&install::uninstall(&place)?)?,
        Command::Kernel { connection_file, dialect, limits, .. } => {
            kernel::serve(&connection_file, dialect, limits.over(&[])?)?
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Prints a line. A reader that has gone, as `head` does, is no fault.
fn say(text: &str) -> io::Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}
