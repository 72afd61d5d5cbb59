//! The other end of a request, and how much of a run it is shown.

use std::io;
use std::path::Path;
use std::time::Duration;

use jupyter_protocol::{DisplayData, JupyterMessageContent as Content, Transient, UpdateDisplayData};
use lithp_core::debugger::Debugger;
use lithp_core::{Display, Host};

use crate::media;
use crate::request::Cells;

/// A host that also takes Jupyter's messages, on behalf of one request.
pub trait Client: Host {
    /// Sends a message on iopub, after all that has been printed.
    fn publish(&mut self, content: Content);

    /// Whether its kernel answers a debugger's requests.
    fn can_debug(&self) -> bool {
        false
    }

    /// Code is about to run.
    fn begin_run(&mut self) {}

    /// Whether an interrupt made it drop some of what the run printed.
    fn is_cut_short(&self) -> bool {
        false
    }

    /// An interrupt has stopped the run, and should stop no other.
    fn spend_interrupt(&mut self);
}

/// The message that shows a drawing. One with an id can be replaced later.
pub fn drawing(display: Display, display_id: Option<String>) -> Content {
    DisplayData { transient: Some(Transient { display_id }), ..DisplayData::new(media(display)) }.into()
}

/// How much of a run the client wants to see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Everything,
    ValueOnly,
    None,
}

/// The client as one run sees it.
pub struct Notebook<'a> {
    pub client: &'a mut dyn Client,
    pub kernel: &'a str,
    pub cells: &'a Cells,
    pub audience: Audience,
    pub allow_stdin: bool,
}

impl Notebook<'_> {
    fn display_id(&self, number: u64) -> String {
        format!("lithp-{}-{number}", self.kernel)
    }
}

impl Host for Notebook<'_> {
    fn print(&mut self, text: &str) {
        if self.audience == Audience::Everything {
            self.client.print(text);
        }
    }

    fn print_error(&mut self, text: &str) {
        if self.audience == Audience::Everything {
            self.client.print_error(text);
        }
    }

    fn show(&mut self, display: Display) {
        if self.audience == Audience::Everything {
            self.client.show(display);
        }
    }

    fn show_live(&mut self, number: u64, display: Display) {
        if self.audience == Audience::Everything {
            self.client.publish(drawing(display, Some(self.display_id(number))));
        }
    }

    /// It belongs to an earlier cell, so it is sent even when this run's own output is not wanted.
    fn update_live(&mut self, number: u64, display: Display) {
        self.client.publish(UpdateDisplayData::new(media(display), &self.display_id(number)).into());
    }

    fn wants_value(&self) -> bool {
        self.audience != Audience::None
    }

    fn cell(&self) -> Option<&str> {
        self.cells.running.as_deref().filter(|_| self.audience == Audience::Everything)
    }

    fn deleted_cells(&self) -> &[String] {
        if self.audience == Audience::ValueOnly { &[] } else { &self.cells.deleted }
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        /// What a console sends for Ctrl-D.
        const END_OF_INPUT: &str = "\x04";
        self.allow_stdin.then(|| self.client.read_line(prompt))?.filter(|line| line != END_OF_INPUT)
    }

    fn interrupted(&mut self) -> bool {
        self.client.interrupted()
    }

    fn forget_interrupt(&mut self) {
        self.client.spend_interrupt();
        self.client.begin_run();
    }

    /// Only what the user has run stops: a page's own queries do not.
    fn debugger(&mut self) -> Option<&mut dyn Debugger> {
        self.client.debugger().filter(|_| self.audience == Audience::Everything)
    }

    fn has_file(&mut self, path: &Path) -> bool {
        self.client.has_file(path)
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.client.read_file(path)
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        self.client.write_file(path, bytes, appends)
    }

    fn close_file(&mut self, path: &Path) -> io::Result<()> {
        self.client.close_file(path)
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        self.client.delete_file(path)
    }

    fn now(&self) -> Duration {
        self.client.now()
    }

    fn date(&self) -> Duration {
        self.client.date()
    }

    fn sleep(&mut self, time: Duration) {
        self.client.sleep(time);
    }
}
