//! Running a notebook as its next reader would: from the top, in a new session, and with no effect on this one or on any file.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Cell;
use crate::console::PAGE_WIDTH;
use crate::session::Session;
use crate::{Display, Failure, Host};

/// The bytes of text that all the cells may show, and of files that they may write.
const MOST_SHOWN: usize = 8 << 20;
const MOST_WRITTEN: usize = 64 << 20;

/// What one cell would show, but for notes and timings.
#[derive(Default)]
pub struct Rehearsed {
    /// What it prints, with a new piece after each drawing.
    pub printed: Vec<String>,
    /// The text of each drawing or table.
    pub displays: Vec<String>,
    pub value: Option<String>,
    pub failure: Option<Failure>,
    /// Why that cannot be compared with anything.
    pub doubt: Option<&'static str>,
}

impl Session {
    /// Gives a result for each cell, up to one that is interrupted.
    #[doc(hidden)]
    pub fn rehearse(&self, cells: &[Cell], host: &mut dyn Host) -> Vec<Rehearsed> {
        let mut reader = Session::new(self.first_limits.clone());
        (reader.first_dialect, reader.lasting.dialect) = (self.first_dialect, self.first_dialect);
        reader.is_rehearsal = true;
        let (run_of, live, files) = (self.runs.finder(), HashMap::new(), HashMap::new());
        let mut stage = Stage { host, done: Vec::new(), now: Rehearsed::default(), shown: 0, live, files };
        for (cell, number) in cells.iter().zip(1..) {
            // A drawing is abridged to fit its page, so only one for the same width is comparable.
            reader.page_width = run_of(cell).map_or(PAGE_WIDTH, |run| run.page_width);
            let shown_before = stage.shown;
            match reader.run(&cell.code, &format!("In [{number}]"), &mut stage) {
                Ok(value) => stage.now.value = value.and_then(|value| stage.admitted(value.text)),
                Err(failure) => stage.now.failure = Some(failure),
            }
            if stage.shown > MOST_SHOWN {
                stage.shown = shown_before;
                let (doubt, failure) = (Some("it shows too much"), stage.now.failure);
                stage.now = Rehearsed { doubt, failure, ..Rehearsed::default() };
            }
            stage.done.push(std::mem::take(&mut stage.now));
            if stage.done.last().and_then(|it| it.failure.as_ref()).is_some_and(|it| it.kind == "Interrupted")
            {
                break;
            }
        }
        stage.done
    }
}

/// A host that keeps what is shown, and keeps in memory what is written.
struct Stage<'h> {
    host: &'h mut dyn Host,
    done: Vec<Rehearsed>,
    now: Rehearsed,
    shown: usize,
    /// The cell and the display of each live output.
    live: HashMap<u64, (usize, usize)>,
    /// `None` is a file that has been deleted.
    files: HashMap<PathBuf, Option<Vec<u8>>>,
}

impl Stage<'_> {
    fn admitted(&mut self, text: String) -> Option<String> {
        self.shown += text.len();
        (self.shown <= MOST_SHOWN).then_some(text)
    }
}

impl Host for Stage<'_> {
    fn print(&mut self, text: &str) {
        let text = self.admitted(text.to_owned());
        self.now.printed.resize(self.now.displays.len() + 1, String::new());
        self.now.printed[self.now.displays.len()].extend(text);
    }

    fn show(&mut self, display: Display) {
        let text = self.admitted(display.text);
        self.now.displays.extend(text);
    }

    fn show_live(&mut self, number: u64, display: Display) {
        self.live.insert(number, (self.done.len(), self.now.displays.len()));
        self.show(display);
    }

    fn update_live(&mut self, number: u64, display: Display) {
        let place = self.live.get(&number);
        if let Some(text) = place.and_then(|&(cell, index)| self.done.get_mut(cell)?.displays.get_mut(index))
        {
            *text = display.text;
        }
    }

    fn read_line(&mut self, _: &str) -> Option<String> {
        self.now.doubt = Some("it asks for input");
        None
    }

    fn interrupted(&mut self) -> bool {
        self.host.interrupted()
    }

    fn forget_interrupt(&mut self) {
        self.host.forget_interrupt();
    }

    fn has_file(&mut self, path: &Path) -> bool {
        self.files.get(path).map_or_else(|| self.host.has_file(path), Option::is_some)
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        match self.files.get(path) {
            Some(bytes) => bytes.clone().ok_or(io::ErrorKind::NotFound.into()),
            None => self.host.read_file(path),
        }
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        let held: usize = self.files.values().map(|bytes| 4096 + bytes.as_ref().map_or(0, Vec::len)).sum();
        if held + bytes.len() > MOST_WRITTEN {
            self.now.doubt = Some("it writes too much");
            return Err(io::ErrorKind::StorageFull.into());
        }
        let former =
            self.files.remove(path).unwrap_or_else(|| appends.then(|| self.host.read_file(path).ok())?);
        let mut whole = former.filter(|_| appends).unwrap_or_default();
        whole.extend(bytes);
        self.files.insert(path.to_owned(), Some(whole));
        Ok(())
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        self.has_file(path)
            .then(|| _ = self.files.insert(path.to_owned(), None))
            .ok_or(io::ErrorKind::NotFound.into())
    }

    fn now(&self) -> Duration {
        self.host.now()
    }

    fn date(&self) -> Duration {
        self.host.date()
    }

    fn sleep(&mut self, time: Duration) {
        self.host.sleep(time);
    }
}
