//! `%%compare`: one cell in several dialects, each on a private copy of the session.

use std::time::{Duration, Instant};

use super::draw;
use super::model::{Column, Verdict};
use crate::base::options::words;
use crate::console::Console;
use crate::dialect::Dialect;
use crate::fault::FaultKind;
use crate::machine::{Error, Machine};
use crate::views::Outcome;
use crate::{Display, Host};

/// How long a column may run. Once two have run away the rest get less, so that `all` ends soon too.
const PATIENCE: Duration = Duration::from_millis(1500);
const LEAST_PATIENCE: Duration = Duration::from_millis(60);

/// A column that gets less is still given this many looks at the interrupt flag, so that a busy machine does
/// not make a quick one look like a runaway.
const LEAST_POLLS: u32 = 64;

/// The memory that a column may add to what the top level holds.
const MEMORY: u64 = 384 << 20;

/// The most bytes of one column's printed text that are kept.
const MOST_PRINTED: usize = 4000;

/// Keeps a column's output, and stops it when its time is up.
struct Recorder<'r> {
    outer: &'r mut dyn Host,
    start: Instant,
    patience: Duration,
    polls: u32,
    printed: String,
    displays: Vec<Display>,
    /// Every column is given the same lines, and the user types each only once.
    typed: &'r mut Vec<Option<String>>,
    lines_read: usize,
}

impl Host for Recorder<'_> {
    fn print(&mut self, text: &str) {
        let room = (MOST_PRINTED + 1).saturating_sub(self.printed.len());
        self.printed.extend(text.chars().take(room));
    }

    fn show(&mut self, display: Display) {
        self.displays.push(display);
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        if self.lines_read == self.typed.len() {
            let asked = Instant::now();
            self.typed.push(self.outer.read_line(prompt));
            self.start += asked.elapsed();
        }
        self.lines_read += 1;
        self.typed[self.lines_read - 1].clone()
    }

    fn interrupted(&mut self) -> bool {
        // The clock costs more than a primitive does, so it is read only now and then. Once late, always late.
        let patience = if self.polls < LEAST_POLLS { PATIENCE } else { self.patience };
        let is_late = self.polls.is_multiple_of(8) && self.start.elapsed() > patience;
        self.polls = self.polls.wrapping_add(u32::from(!is_late));
        is_late || self.outer.interrupted()
    }
}

#[derive(Clone)]
pub enum Columns {
    These(Vec<Dialect>),
    All,
}

impl Columns {
    pub fn read(rest: &str) -> Result<Columns, String> {
        const MOST: usize = 40;
        match &words(&rest.to_lowercase())[..] {
            [] => {
                Err("It needs the dialects to compare, as in `%%compare lexical dynamic`, or `all`."
                    .to_owned())
            }
            [all] if all == "all" => Ok(Columns::All),
            names if names.iter().any(|name| name == "all") => {
                Err("It takes `all` alone, or else names of dialects.".to_owned())
            }
            names if names.len() > MOST => Err(format!("It compares at most {MOST} dialects.")),
            names => {
                names.iter().map(|name| Dialect::parse(name)).collect::<Result<_, _>>().map(Columns::These)
            }
        }
    }
}

/// A cell that can be run many times, and the session that is left as it was.
pub trait Original {
    fn machine(&mut self) -> &mut Machine;

    /// What a column that asks for this dialect really runs in.
    fn in_force(&self, dialect: Dialect) -> Dialect;

    /// Runs the cell on a private copy of the session, with at most this much memory.
    fn run_copy(&self, dialect: Dialect, memory: u64, console: &mut Console) -> Outcome;
}

pub fn compare(columns: &Columns, original: &mut dyn Original, console: &mut Console) -> Result<(), Error> {
    let dialects = match columns {
        Columns::These(dialects) => dialects.clone(),
        Columns::All => Dialect::all().collect(),
    };
    let machine = original.machine();
    if machine.heap.size() > 4 << 20 {
        machine.collect()?;
    }
    let memory = MEMORY + 4 * machine.heap.size() as u64;
    let (mut done, mut typed, mut slowest) = (Vec::<Column>::new(), Vec::new(), Duration::ZERO);
    let room = (console.room() / dialects.len()).max(200_000) as u64;
    for dialect in dialects {
        let runaways = done.iter().filter(|column| matches!(column.verdict, Verdict::RanAway(_))).count();
        let patience = if runaways < 2 { PATIENCE } else { (3 * slowest).clamp(LEAST_PATIENCE, PATIENCE) };
        let start = Instant::now();
        let (outer, typed) = (&mut *console.host, &mut typed);
        let mut recorder = Recorder {
            outer,
            start,
            patience,
            polls: 0,
            printed: String::new(),
            displays: Vec::new(),
            typed,
            lines_read: 0,
        };
        let mut column = Console::new(&mut recorder, room);
        column.is_column = true;
        let outcome = original.run_copy(dialect, memory, &mut column);
        let Recorder { mut printed, displays, .. } = recorder;
        console.check_interrupt()?;
        if printed.len() > MOST_PRINTED {
            printed += "...";
        }
        let verdict = match outcome {
            Ok(value) => Verdict::Value(value.map(|value| value.text)),
            // Which of the two runs out first depends on the computer, so the verdict does not say.
            Err(error) if matches!(error.kind, FaultKind::Interrupted | FaultKind::OutOfMemory) => {
                Verdict::RanAway(
                    "It did not finish in the time and memory that a column is given.".to_owned(),
                )
            }
            Err(error) if error.kind == FaultKind::StepLimit => Verdict::RanAway(error.message),
            Err(error) => Verdict::Error { kind: format!("{:?}", error.kind), message: error.message },
        };
        if !matches!(verdict, Verdict::RanAway(_)) {
            slowest = slowest.max(start.elapsed());
        }
        done.push(Column { dialect: original.in_force(dialect).to_string(), verdict, printed, displays });
    }
    console.announce(match columns {
        Columns::These(_) => draw::side_by_side(&done),
        Columns::All => draw::by_outcome(&done),
    });
    Ok(())
}
