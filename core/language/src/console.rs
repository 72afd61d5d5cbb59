//! A cell's line to its host: output under a cap, and input a line at a time.

use std::io;
use std::path::Path;

use crate::canvas::Canvas;
use crate::fault::{Fault, FaultKind};
use crate::{Display, Host};

/// The width in pixels that drawings are laid out for, unless a console is given another. It suits a projector.
pub const PAGE_WIDTH: i32 = 1100;

const MOST_COPIED: usize = 20_000;

/// So that a loop cannot fill the disk.
const MOST_WRITTEN: usize = 256 << 20;
/// The most bytes that are gathered for a file before they are written.
const MOST_WAITING: usize = 64 << 10;

pub struct Console<'h> {
    pub host: &'h mut dyn Host,
    /// Bytes that the cell may still send.
    room: usize,
    is_cut: bool,
    /// Bytes that the cell has written to files.
    written: usize,
    /// The file that was last appended to, and the bytes that are yet to be passed on to it.
    appending: Option<(String, Vec<u8>)>,
    at_line_start: bool,
    /// What the user has typed and the program has not read yet.
    pub typed: String,
    /// How often the program has been told that no more input will come.
    pub ends_of_input: usize,
    /// The lines that have been drawn and not yet shown.
    pub canvas: Canvas,
    /// The width in pixels of the page that diagrams and steppers are laid out for.
    pub page_width: i32,
    /// The cell has shown a drawing with blanks to fill in, so neither its value nor a note may give them away.
    pub is_exam: bool,
    /// While this is `Some`, the start of what is printed is also kept in it.
    pub copy: Option<String>,
    /// What it shows will stand beside what other consoles show.
    pub is_column: bool,
    /// While this is `Some`, all that is printed is also kept in it, spelled alike for every dialect.
    pub neutral: Option<String>,
    /// While this is `Some`, what passes is also kept in it, and the cell's value is wanted whatever the host says.
    pub dialogue: Option<Dialogue>,
    /// The steps that the run may still take. `u64::MAX` is no budget, and stays so.
    steps_left: u64,
}

#[derive(Default)]
pub struct Dialogue {
    pub printed: String,
    pub typed: Vec<Option<String>>,
}

impl<'h> Console<'h> {
    pub fn new(host: &'h mut dyn Host, cap: u64) -> Self {
        let room = usize::try_from(cap).unwrap_or(usize::MAX);
        Self {
            host,
            room,
            is_cut: false,
            written: 0,
            appending: None,
            at_line_start: true,
            typed: String::new(),
            ends_of_input: 0,
            canvas: Canvas::default(),
            page_width: PAGE_WIDTH,
            is_exam: false,
            copy: None,
            is_column: false,
            neutral: None,
            dialogue: None,
            steps_left: u64::MAX,
        }
    }

    pub fn print(&mut self, text: &str) {
        self.print_as(text, text);
    }

    /// Prints a text whose neutral spelling is another.
    pub fn print_as(&mut self, text: &str, neutral: &str) {
        let fitting = text.floor_char_boundary(self.room);
        if fitting > 0 {
            if let Some(kept) = &mut self.neutral {
                kept.push_str(neutral);
            }
            if let Some(dialogue) = &mut self.dialogue {
                dialogue.printed += &text[..fitting];
            }
            self.host.print(&text[..fitting]);
            if let Some(copy) = &mut self.copy {
                copy.extend(text[..fitting].chars().take(MOST_COPIED.saturating_sub(copy.len())));
            }
            self.at_line_start = text[..fitting].ends_with('\n');
            self.room -= fitting;
        }
        if fitting < text.len() {
            self.cut();
        }
    }

    /// Prints to standard error, under the same cap. Output that is being kept for comparison is all one stream.
    pub fn print_error(&mut self, text: &str) {
        if text.len() > self.room || self.neutral.is_some() || self.dialogue.is_some() {
            return self.print(text);
        }
        self.room -= text.len();
        self.host.print_error(text);
    }

    /// Shows what has been drawn, as a picture, and wipes the canvas.
    pub fn show_canvas(&mut self) {
        let picture = std::mem::take(&mut self.canvas).display();
        self.show(picture);
    }

    /// Prints text on a line of its own.
    pub fn print_line(&mut self, text: &str) {
        self.start_line();
        self.print(&format!("{text}\n"));
    }

    /// Ends the line of output, unless it is empty.
    pub fn start_line(&mut self) {
        if !self.at_line_start {
            self.print("\n");
        }
    }

    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// Shows something that the program asked for, if there is room.
    pub fn show(&mut self, display: Display) {
        let size = [Some(&display.text), display.html.as_ref(), display.svg.as_ref()];
        match self.room.checked_sub(size.into_iter().flatten().map(String::len).sum()) {
            Some(left) => {
                self.room = left;
                self.host.show(display);
            }
            None => self.cut(),
        }
    }

    /// Shows the cell's one report, which keeps to a size of its own, however much has been printed.
    pub fn announce(&mut self, display: Display) {
        self.host.show(display);
    }

    pub fn change_cap(&mut self, old: u64, new: u64) {
        self.room = usize::try_from((self.room as u64 + new).saturating_sub(old)).unwrap_or(usize::MAX);
    }

    /// Bytes that may still be printed. Nothing longer is worth making.
    pub fn room(&self) -> usize {
        self.room
    }

    fn cut(&mut self) {
        self.room = 0;
        if !std::mem::replace(&mut self.is_cut, true) {
            let note = "The rest of this cell's output is cut. `%limit output=SIZE` allows more.";
            self.host.show(Display::plain(note));
        }
    }

    /// Asks the user for another line, and adds it with its ending to `typed`.
    pub fn ask(&mut self) -> Result<(), Fault> {
        self.flush()?;
        let line = self.host.read_line("");
        if let Some(dialogue) = &mut self.dialogue {
            dialogue.typed.push(line.clone());
        }
        self.check_interrupt()?;
        let line = line.ok_or_else(|| Fault::new(FaultKind::NoInput, "There is no input to read."))?;
        self.typed.extend([&line, "\n"]);
        Ok(())
    }

    /// The error is the end of a sentence, here and wherever it is a `String`.
    pub fn read_file(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self.settled_host()?.read_file(path.as_ref()).map_err(explained)
    }

    pub fn write_file(&mut self, path: &str, bytes: &[u8], appends: bool) -> Result<(), String> {
        self.settled_host()?;
        self.written += bytes.len();
        if self.written > MOST_WRITTEN {
            return Err(format!("a cell may write at most {} MB to files.", MOST_WRITTEN >> 20));
        }
        self.host.write_file(path.as_ref(), bytes, appends).map_err(explained)
    }

    /// The first bytes for a file are written at once, so that a refusal comes where it belongs. Those that follow wait
    /// for [`Console::flush`], which spares a program that writes by the character a system call for each.
    pub fn append_to_file(&mut self, path: &str, bytes: &[u8]) -> Result<(), Fault> {
        if let Some((file, waiting)) = &mut self.appending
            && file == path
            && waiting.len() + bytes.len() <= MOST_WAITING.min(MOST_WRITTEN.saturating_sub(self.written))
        {
            waiting.extend_from_slice(bytes);
            return Ok(());
        }
        self.flush()?;
        self.write_file(path, bytes, true).map_err(|why| Fault::cannot("write", path, &why))?;
        self.appending = Some((path.to_owned(), Vec::new()));
        Ok(())
    }

    /// Writes what waits. The machine does so whenever it refuels or ends a form, however it ends.
    pub fn flush(&mut self) -> Result<(), Fault> {
        let Some((path, bytes)) = self.appending.take().filter(|(_, bytes)| !bytes.is_empty()) else {
            return Ok(());
        };
        self.write_file(&path, &bytes, true).map_err(|why| Fault::cannot("write", &path, &why))
    }

    /// The host, once its files are up to date.
    fn settled_host(&mut self) -> Result<&mut dyn Host, String> {
        self.flush().map_err(|fault| fault.message)?;
        Ok(self.host)
    }

    pub fn close_file(&mut self, path: &str) -> Result<(), Fault> {
        self.flush()?;
        self.host.close_file(path.as_ref()).map_err(|error| Fault::cannot("write", path, &explained(error)))
    }

    pub fn delete_file(&mut self, path: &str) -> Result<(), String> {
        self.settled_host()?.delete_file(path.as_ref()).map_err(explained)
    }

    pub fn save_figure(&mut self, path: &Path, svg: &str) -> Result<(), String> {
        self.settled_host()?.save_figure(path, svg).map_err(explained)
    }

    pub fn has_budget(&self) -> bool {
        self.steps_left != u64::MAX
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left
    }

    /// Takes steps from the budget, if there is one.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Fault> {
        if !self.has_budget() {
            return Ok(());
        }
        let left = self.steps_left.checked_sub(steps);
        self.steps_left = left.unwrap_or(0);
        left.map(drop).ok_or_else(Fault::over_budget)
    }

    /// Replaces the budget, and returns what was left of the old one.
    pub fn set_budget(&mut self, steps: u64) -> u64 {
        std::mem::replace(&mut self.steps_left, steps)
    }

    /// Lends some work at most so many steps of the budget.
    pub fn within<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.min(self.steps_left);
        let whole = self.set_budget(lent);
        let result = work(self);
        let used = lent - self.set_budget(whole).min(lent);
        // No more was lent than there was, so this cannot fail.
        let _ = self.spend(used);
        result
    }

    #[inline(always)]
    pub fn check_interrupt(&mut self) -> Result<(), Fault> {
        if self.host.interrupted() { Err(Fault::interrupted()) } else { Ok(()) }
    }
}

fn explained(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file.".to_owned(),
        io::ErrorKind::ReadOnlyFilesystem => "files cannot be changed from here. Code that runs on a private copy, as under `%%compare`, can only read them.".to_owned(),
        io::ErrorKind::Other => format!("{error}."),
        kind => format!("{kind}."),
    }
}
