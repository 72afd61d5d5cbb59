//! `%%compare`: one cell in several dialects, each on a private copy of the session.

mod shape;

use super::draw;
use super::model::{Column, Printed, Verdict};
use crate::Display;
use crate::base::options::words;
use crate::base::wording::needs_more_than;
use crate::console::Console;
use crate::dialect::{Dialect, Named, OwnDialects};
use crate::fault::{Fault, FaultKind};
use crate::machine::{Culprit, Error, Machine};
use crate::sandbox::{Budget, Output, Sandbox};
use crate::views::Outcome;

/// The most parts of values that are compared, in all the columns together.
const MOST_NODES: usize = 1 << 20;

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

    /// Runs the cell on a private copy of the session, which is held to the budget's memory.
    fn run_copy(&mut self, heading: Named, budget: Budget, console: &mut Console) -> Trial<'_>;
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
    if !original.machine().can_copy(Budget::COLUMN) {
        return Err(Fault::no_room("The top level cannot be copied").into());
    }
    let output = Budget::COLUMN.output.max((console.room() / headings.len()) as u64);
    let (mut done, mut sandbox, mut most_steps) = (Vec::<Column>::new(), Sandbox::attended(), 0);
    for &heading in &headings {
        let runaways = done.iter().filter(|column| matches!(column.verdict, Verdict::RanAway(_))).count();
        let budget = Budget { output, ..Budget::for_column(runaways, most_steps) };
        let column =
            run_column(original, heading, &mut sandbox, (budget, MOST_NODES / headings.len()), console)?;
        if !matches!(column.verdict, Verdict::RanAway(_)) {
            most_steps = most_steps.max(column.steps);
        }
        done.push(column);
    }
    console.announce(match columns {
        Columns::These(_) => draw::side_by_side(&done),
        Columns::All => draw::by_outcome(&done),
    });
    Ok(())
}

/// One quick run, for a view that searches. It is given these lines of input, and asks the user for none.
pub fn try_privately(
    original: &mut dyn Original,
    heading: Named,
    budget: Budget,
    typed: &[Option<String>],
    console: &mut Console,
) -> Result<Column, Fault> {
    run_column(original, heading, &mut Sandbox::replaying(typed), (budget, 1000), console)
}

/// At most `nodes` parts of the value are looked at. Only an interrupt is a fault.
fn run_column(
    original: &mut dyn Original,
    heading: Named,
    sandbox: &mut Sandbox,
    (budget, nodes): (Budget, usize),
    console: &mut Console,
) -> Result<Column, Fault> {
    let ((trial, neutral), record) = sandbox.run(budget, console, move |console| {
        (console.is_column, console.neutral) = (true, Some(String::new()));
        ({ original }.run_copy(heading, budget, console), console.neutral.take().unwrap_or_default())
    });
    let Trial { outcome, title, dialect, mut ran_in, machine, versions_before } = trial;
    let verdict = match outcome {
        Ok(Some(Display { text, .. })) => {
            let look = |console: &mut Console| {
                let shape = shape::shape_of_shown(machine, nodes, console);
                let name = machine.kept_shown().map(|shown| shown.value);
                let name = name.filter(|&name| machine.is_new_name(name, versions_before));
                let defined = name.and_then(|name| shape::shape_of_variable(machine, name, nodes, console));
                Verdict::Value { text, shape, defined }
            };
            Sandbox::default().run(budget, console, look).0
        }
        Ok(None) => record.exit_status.map_or(Verdict::NoValue, Verdict::Exit),
        Err(error)
            if error.kind == FaultKind::OutOfMemory
                || record.steps == budget.steps && error.kind == FaultKind::StepLimit =>
        {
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
    let (mut text, mut displays) = (String::new(), Vec::new());
    for output in record.output {
        match output {
            Output::Printed(printed) => text += &printed,
            Output::Shown(display) => displays.push(display),
        }
    }
    let printed = Printed { text, neutral, is_cut: record.is_cut || matches!(verdict, Verdict::RanAway(_)) };
    let switches = ran_in.iter().map(Dialect::to_string).collect();
    console.check_interrupt().map(|()| Column {
        dialect: title,
        switches,
        verdict,
        printed,
        displays,
        steps: record.steps,
    })
}
