//! `%%compare`: one cell in several dialects, each on a private copy of the session.

mod shape;

use std::time::Duration;

use super::draw;
use super::model::{Column, Printed, Verdict};
use crate::base::debugger::{Cause, Debugger, Motion, Orders, Scene};
use crate::base::host::shared_with_outer;
use crate::base::options::words;
use crate::base::wording::needs_more_than;
use crate::console::Console;
use crate::dialect::{Dialect, Named, OwnDialects};
use crate::fault::{Fault, FaultKind};
use crate::machine::{Culprit, Error, Machine};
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

/// The most parts of values that are compared, in all the columns together.
const MOST_NODES: usize = 1 << 20;

/// Keeps a column's output, and stops it when its time is up.
struct Recorder<'r> {
    outer: &'r mut dyn Host,
    start: Duration,
    patience: Duration,
    polls: u32,
    printed: String,
    displays: Vec<Display>,
    /// Every column is given the same lines, and the user types each only once.
    typed: &'r mut Vec<Option<String>>,
    lines_read: usize,
    may_ask: bool,
    /// The cell is over, and its value is being looked at.
    is_looking: bool,
    exit_status: Option<u8>,
}

impl<'r> Recorder<'r> {
    fn new(outer: &'r mut dyn Host, patience: Duration, typed: &'r mut Vec<Option<String>>) -> Self {
        let (printed, displays, polls, lines_read, is_looking, exit_status) = Default::default();
        Recorder {
            start: outer.now(),
            outer,
            patience,
            polls,
            printed,
            displays,
            typed,
            lines_read,
            may_ask: true,
            is_looking,
            exit_status,
        }
    }
}

impl Host for Recorder<'_> {
    fn print(&mut self, text: &str) {
        self.printed += text;
    }

    fn show(&mut self, display: Display) {
        self.displays.push(display);
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        if self.is_looking || !self.may_ask && self.lines_read == self.typed.len() {
            return None;
        }
        if self.lines_read == self.typed.len() {
            let asked = self.now();
            self.typed.push(self.outer.read_line(prompt));
            self.start += self.now() - asked;
        }
        self.lines_read += 1;
        self.typed[self.lines_read - 1].clone()
    }

    /// A search that asks for no input does not stop for the user either.
    fn debugger(&mut self) -> Option<&mut dyn Debugger> {
        (self.may_ask && !self.is_looking && self.outer.debugger().is_some()).then_some(self)
    }

    fn exit(&mut self, status: u8) {
        self.exit_status = Some(status);
    }

    shared_with_outer!();

    fn interrupted(&mut self) -> bool {
        // The clock costs more than a primitive does, so it is read only now and then. Once late, always late.
        let patience = if self.polls < LEAST_POLLS { PATIENCE } else { self.patience };
        let is_late = self.polls.is_multiple_of(8) && self.now() > self.start + patience;
        self.polls = self.polls.wrapping_add(u32::from(!is_late));
        is_late || self.outer.interrupted()
    }
}

/// The time that a column stands stopped is not counted against it.
impl Debugger for Recorder<'_> {
    fn orders(&mut self) -> Orders {
        self.outer.debugger().map(|debugger| debugger.orders()).unwrap_or_default()
    }

    fn breakpoints(&mut self, text: &str) -> Vec<usize> {
        self.outer.debugger().map(|debugger| debugger.breakpoints(text)).unwrap_or_default()
    }

    fn stop(&mut self, cause: Cause, scene: &mut dyn Scene) -> Motion {
        let stopped = self.now();
        let motion = self.outer.debugger().map_or(Motion::Continue, |debugger| debugger.stop(cause, scene));
        self.start += self.now() - stopped;
        motion
    }
}

#[derive(Clone)]
pub enum Columns {
    These(Vec<Named>),
    All,
}

impl Columns {
    pub fn read(rest: &str, own: &OwnDialects) -> Result<Columns, String> {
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
            names => names.iter().map(|name| own.parse(name)).collect::<Result<_, _>>().map(Columns::These),
        }
    }
}

/// A cell that can be run many times, and the session that is left as it was.
pub trait Original {
    fn machine(&mut self) -> &mut Machine;

    /// Runs the cell on a private copy of the session, with at most this much memory.
    fn run_copy(&mut self, heading: Named, memory: u64, console: &mut Console) -> Trial<'_>;
}

/// A run on a private copy.
pub struct Trial<'m> {
    pub outcome: Outcome,
    pub title: String,
    /// The dialect that it began in, and those that its forms ran in.
    pub dialect: Dialect,
    pub ran_in: Vec<Dialect>,
    pub machine: &'m mut Machine,
    /// The count of the top level's versions when it began.
    pub versions_before: u64,
}

pub fn compare(columns: &Columns, original: &mut dyn Original, console: &mut Console) -> Result<(), Error> {
    let headings = match columns {
        Columns::These(headings) => headings.clone(),
        Columns::All => Dialect::all().map(Named::from).collect(),
    };
    let machine = original.machine();
    if machine.heap.size() > 4 << 20 {
        machine.collect()?;
    }
    let share = Share {
        memory: MEMORY + 4 * machine.heap.size() as u64,
        output: (console.room() / headings.len()).max(200_000) as u64,
        nodes: MOST_NODES / headings.len(),
    };
    let (mut done, mut typed, mut slowest) = (Vec::<Column>::new(), Vec::new(), Duration::ZERO);
    for heading in headings {
        let runaways = done.iter().filter(|column| matches!(column.verdict, Verdict::RanAway(_))).count();
        let patience = if runaways < 2 { PATIENCE } else { (3 * slowest).clamp(LEAST_PATIENCE, PATIENCE) };
        let start = console.host.now();
        let column = run_column(original, heading, share, Recorder::new(console.host, patience, &mut typed));
        console.check_interrupt()?;
        if !matches!(column.verdict, Verdict::RanAway(_)) {
            slowest = slowest.max(console.host.now() - start);
        }
        done.push(column);
    }
    console.announce(match columns {
        Columns::These(_) => draw::side_by_side(&done),
        Columns::All => draw::by_outcome(&done),
    });
    Ok(())
}

/// Whether the top level is small enough to be copied many times over. It may be collected first.
pub fn is_light(machine: &mut Machine) -> bool {
    const TIDY: usize = 2 << 20;
    let most = (32 << 20).min(machine.limits.memory_bytes() / 8);
    (machine.heap.size() < TIDY || machine.collect().is_ok()) && machine.size_of_copy() < most
}

/// One quick run, for a view that searches. It is given these lines of input, and asks the user for none.
pub fn try_privately(
    original: &mut dyn Original,
    heading: Named,
    typed: &[Option<String>],
    console: &mut Console,
) -> Result<Column, Fault> {
    let memory = (64 << 20) + 4 * original.machine().size_of_copy() as u64;
    let (share, mut typed) = (Share { memory, output: 200_000, nodes: 1000 }, typed.to_vec());
    let recorder = Recorder { may_ask: false, ..Recorder::new(console.host, PATIENCE, &mut typed) };
    let column = run_column(original, heading, share, recorder);
    console.check_interrupt().map(|()| column)
}

/// What one column may use.
#[derive(Clone, Copy)]
struct Share {
    memory: u64,
    output: u64,
    nodes: usize,
}

fn run_column(original: &mut dyn Original, heading: Named, share: Share, mut recorder: Recorder) -> Column {
    let mut console = Console::new(&mut recorder, share.output);
    (console.is_column, console.neutral) = (true, Some(String::new()));
    let Trial { outcome, title, dialect, mut ran_in, machine, versions_before } =
        original.run_copy(heading, share.memory, &mut console);
    let (is_cut, neutral) = (console.is_cut(), console.neutral.unwrap_or_default());
    let (text, displays) = (std::mem::take(&mut recorder.printed), std::mem::take(&mut recorder.displays));
    recorder.is_looking = true;
    let verdict = match outcome {
        Ok(Some(Display { text, .. })) => {
            let console = &mut Console::new(&mut recorder, 0);
            let shape = shape::shape_of_shown(machine, share.nodes, console);
            let name = machine.kept_shown().map(|shown| shown.value);
            let name = name.filter(|&name| machine.is_new_name(name, versions_before));
            let defined = name.and_then(|name| shape::shape_of_variable(machine, name, share.nodes, console));
            Verdict::Value { text, shape, defined }
        }
        Ok(None) => recorder.exit_status.map_or(Verdict::NoValue, Verdict::Exit),
        Err(error) if matches!(error.kind, FaultKind::Interrupted | FaultKind::OutOfMemory) => {
            Verdict::RanAway(needs_more_than("a column"))
        }
        Err(error) if error.kind == FaultKind::StepLimit => Verdict::RanAway(error.message),
        Err(Error { kind, message, culprit, .. }) => {
            let culprit = if let Culprit::Literal(text) = culprit { Some(text) } else { None };
            Verdict::Error { kind, message, culprit }
        }
    };
    if ran_in == [dialect] {
        ran_in.clear();
    }
    let printed = Printed { text, neutral, is_cut: is_cut || matches!(verdict, Verdict::RanAway(_)) };
    let switches = ran_in.iter().map(Dialect::to_string).collect();
    Column { dialect: title, switches, verdict, printed, displays }
}
