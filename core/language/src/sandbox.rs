//! Running code aside, where it can change nothing and cannot run for long.
//!
//! `%%compare`, `%%predict`, `%distinguish`, `%%live`, `%%checks`, the debugger and the notes on macros all run code on a
//! private copy of the machine. The copy keeps the top level safe, and a [`Sandbox`] keeps the world safe: output is
//! recorded, files can only be read, and the run ends when its [`Budget`] does.
//!
//! A budget counts the program's own steps and bytes, and never looks at the clock, so a busy computer gives the same
//! answers. A run that is over budget ends in `StepLimit` or `OutOfMemory`, which no view takes for a result.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::base::debugger::Debugger;
use crate::console::Console;
use crate::{Display, Host};

/// What one run may use. A second is worth some 60 million steps.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Calls, and slow work at the rates in `machine/effort.rs`.
    pub steps: u64,
    /// The bytes that it may add to what the top level takes.
    pub memory: u64,
    pub output: u64,
    /// The largest top level that is worth copying for it.
    pub largest_copy: usize,
}

impl Budget {
    /// A column of `%%compare`. A class will wait a second or two for each.
    pub const COLUMN: Budget =
        Budget { steps: 100_000_000, memory: 384 << 20, output: 200_000, largest_copy: usize::MAX };

    /// One of the many runs of a search, for each of which the top level may be copied.
    pub const TRIAL: Budget =
        Budget { steps: 3_000_000, memory: 64 << 20, output: 200_000, largest_copy: 32 << 20 };

    /// The steps of a program that `%distinguish` has made, which is tiny: as it is, and under an interpreter.
    pub const PROBE_STEPS: [u64; 2] = [10_000, 200_000];

    /// The steps of all the runs of one `%distinguish`. Only a very slow interpreter needs more.
    pub const SEARCH_STEPS: u64 = 120_000_000;

    /// A live cell, which makes every later cell wait. Its output is kept from one cell to the next.
    pub const LIVE: Budget =
        Budget { steps: 16_000_000, memory: 64 << 20, output: 1 << 20, largest_copy: 32 << 20 };

    /// A graded check, unless the teacher gives other steps. The code around the checks has as many for each form.
    pub const CHECKS: Budget =
        Budget { steps: 10_000_000, memory: 256 << 20, output: 200_000, largest_copy: 32 << 20 };

    /// The steps that a check spends on itself, which are added so that the teacher's figure is all the student's.
    pub const CHECK_OVERHEAD: u64 = 100;

    /// A loop may make checks that all run away. It is stopped after this many.
    pub const MOST_RUNAWAYS_IN_A_FORM: u64 = 100;

    /// An expression that is typed into the debugger, where an interrupt would end the stopped cell too.
    pub const DEBUGGER: Budget =
        Budget { steps: 100_000_000, memory: 384 << 20, output: 20_000, largest_copy: usize::MAX };

    /// The expansion of all the macro calls that a note looks through. Past it, a macro's call is read as a procedure's.
    pub const MACROS: Budget =
        Budget { steps: 50_000_000, memory: 64 << 20, output: 0, largest_copy: 30 << 20 };

    /// The steps of one of those expansions, so that an endless one leaves some for the rest.
    pub const EXPANSION_STEPS: u64 = 200_000;

    /// After an error, unwinding is given up once this many after-procedures have run away.
    pub const MOST_RUNAWAYS_IN_UNWINDING: usize = 4;

    /// The steps for leaving so many `DYNAMIC-WIND`s after an error.
    pub fn for_unwinding(depth: usize) -> u64 {
        5_000_000 + 200 * depth as u64
    }

    /// Once two columns have run away the rest get less, so that `%%compare all` of an endless loop ends soon too.
    pub fn for_column(runaways: usize, most_steps_needed: u64) -> Budget {
        let few = (3 * most_steps_needed).clamp(Budget::TRIAL.steps, Budget::COLUMN.steps);
        if runaways < 2 { Budget::COLUMN } else { Budget::COLUMN.with_steps(few) }
    }

    /// For a program that took so many steps, in a dialect that may need many times as many.
    pub fn for_variation(steps: u64) -> Budget {
        Budget::TRIAL.with_steps(steps.saturating_mul(20).saturating_add(100_000).min(5_000_000))
    }

    /// For each of so many live cells. Between them they get what two would, and keep a small share of the memory.
    pub fn for_live(cells: usize, memory: u64) -> Budget {
        let steps = 2 * Budget::LIVE.steps / cells.max(2) as u64;
        Budget { steps, output: Budget::LIVE.output.min(memory / 64), ..Budget::LIVE }
    }

    pub fn with_steps(self, steps: u64) -> Budget {
        Budget { steps, ..self }
    }
}

/// The walls around any number of runs.
#[derive(Default)]
pub struct Sandbox {
    /// The lines that each run is given to read. `None` is the end of the input.
    typed: Vec<Option<String>>,
    /// The user asked to see these very runs. So a run may ask for a line, stop in the debugger and save a figure.
    is_attended: bool,
}

/// What a run did inside the walls.
#[derive(Default)]
pub struct Record {
    pub output: Vec<Output>,
    /// It had more output than its budget allows.
    pub is_cut: bool,
    /// The figures that it would have saved, had it been attended.
    pub figures: Vec<(PathBuf, String)>,
    pub exit_status: Option<u8>,
    pub steps: u64,
}

pub enum Output {
    Printed(String),
    Shown(Display),
}

impl Output {
    pub fn text(&self) -> &str {
        match self {
            Output::Printed(text) | Output::Shown(Display { text, .. }) => text,
        }
    }
}

impl Sandbox {
    /// Every run is given the same lines, and the user types each only once.
    pub fn attended() -> Sandbox {
        Sandbox { typed: Vec::new(), is_attended: true }
    }

    /// Every run is given these lines, and no more.
    pub fn replaying(typed: &[Option<String>]) -> Sandbox {
        Sandbox { typed: typed.to_vec(), is_attended: false }
    }

    /// Gives `work` a console inside the walls. If `outer` has a budget too, the steps come out of that.
    pub fn run<T>(
        &mut self,
        budget: Budget,
        outer: &mut Console,
        work: impl FnOnce(&mut Console) -> T,
    ) -> (T, Record) {
        outer.within(budget.steps, |outer| {
            let steps = outer.steps_left();
            let mut walls =
                Walls { outer: outer.host, sandbox: self, lines_read: 0, record: Record::default() };
            let mut console = Console::new(&mut walls, budget.output);
            console.set_budget(steps);
            console.page_width = outer.page_width;
            let result = work(&mut console);
            let (left, is_cut) = (console.steps_left().min(steps), console.is_cut());
            let record = Record { steps: steps - left, is_cut, ..walls.record };
            outer.set_budget(left);
            (result, record)
        })
    }
}

/// The host of one run. It keeps the trait's own refusal to change a file.
struct Walls<'w> {
    outer: &'w mut dyn Host,
    sandbox: &'w mut Sandbox,
    lines_read: usize,
    record: Record,
}

impl Host for Walls<'_> {
    fn print(&mut self, text: &str) {
        match self.record.output.last_mut() {
            Some(Output::Printed(printed)) => *printed += text,
            _ => self.record.output.push(Output::Printed(text.to_owned())),
        }
    }

    fn show(&mut self, display: Display) {
        self.record.output.push(Output::Shown(display));
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        if self.sandbox.is_attended && self.lines_read == self.sandbox.typed.len() {
            self.sandbox.typed.push(self.outer.read_line(prompt));
        }
        self.lines_read += 1;
        self.sandbox.typed.get(self.lines_read - 1)?.clone()
    }

    fn debugger(&mut self) -> Option<&mut dyn Debugger> {
        self.outer.debugger().filter(|_| self.sandbox.is_attended)
    }

    fn save_figure(&mut self, path: &Path, svg: &str) -> io::Result<()> {
        if self.sandbox.is_attended {
            return self.outer.save_figure(path, svg);
        }
        self.record.figures.retain(|(earlier, _)| earlier != path);
        self.record.figures.push((path.to_owned(), svg.to_owned()));
        Ok(())
    }

    fn exit(&mut self, status: u8) {
        self.record.exit_status = Some(status);
    }

    fn interrupted(&mut self) -> bool {
        self.outer.interrupted()
    }

    fn has_file(&mut self, path: &Path) -> bool {
        self.outer.has_file(path)
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.outer.read_file(path)
    }

    fn command_line(&self) -> Vec<String> {
        self.outer.command_line()
    }

    fn environment(&self) -> Vec<(String, String)> {
        self.outer.environment()
    }

    fn now(&self) -> Duration {
        self.outer.now()
    }

    fn date(&self) -> Duration {
        self.outer.date()
    }

    fn sleep(&mut self, time: Duration) {
        self.outer.sleep(time);
    }
}
