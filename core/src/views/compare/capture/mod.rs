//! `%%compare`: one cell in several dialects, each on a private copy of the session.

mod shape;
mod variables;

use shape::Depth;

use super::draw;
use super::model::{Column, Printout, Verdict};
use crate::Display;
use crate::base::options::words;
use crate::base::wording::needs_more_than;
use crate::console::Console;
use crate::dialect::{Dialect, Named, OwnDialects};
use crate::fault::{Fault, FaultKind};
use crate::machine::{Culprit, Error, Machine};
use crate::sandbox::{Budget, Output, Sandbox};
use crate::syntax::Span;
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
    /// The dialect that its last form ran in, unless all ran in the one that it began in.
    pub switch: Option<Dialect>,
    pub machine: &'m mut Machine,
}

pub fn compare(columns: &Columns, original: &mut dyn Original, console: &mut Console) -> Result<(), Error> {
    let headings = match columns {
        Columns::These(headings) => headings.clone(),
        Columns::All => Dialect::common_first().map(Named::from).collect(),
    };
    if !original.machine().can_copy(Budget::COLUMN) {
        return Err(Fault::no_room("The top level cannot be copied").into());
    }
    let output = Budget::COLUMN.output.max((console.room() / headings.len()) as u64);
    let (mut done, mut sandbox, mut most_steps) = (Vec::<Column>::new(), Sandbox::attended(), 0);
    for &heading in &headings {
        let runaways = done.iter().filter(|column| matches!(column.verdict, Verdict::RanAway(_))).count();
        let budget = Budget { output, ..Budget::for_column(runaways, most_steps) };
        let depth =
            Depth { nodes: MOST_NODES / headings.len(), dialect: heading.dialect, opens_procedures: true };
        let column = run_column(original, heading, &mut sandbox, (budget, depth), console)?;
        if !matches!(column.verdict, Verdict::RanAway(_)) {
            most_steps = most_steps.max(column.steps);
        }
        done.push(column);
    }
    if let Some((fault, span)) = common_obstacle(&done) {
        return Err(Error::at(fault, span));
    }
    variables::add_built_ins(&mut done, headings.iter().map(|heading| heading.dialect));
    // An interpreted program's variables are not the machine's, so the two top levels have nothing in common.
    if headings.iter().any(|heading| heading.is_interpreter()) {
        done.iter_mut().for_each(|column| (column.variables, column.sharing) = Default::default());
    }
    console.announce(match columns {
        _ if done.iter().any(|column| column.is_exam) => draw::drawings_alone(&done),
        Columns::These(_) => draw::side_by_side(&done),
        Columns::All => draw::by_outcome(&done),
    });
    Ok(())
}

/// An error that kept every column from running its program, and so is the cell's own.
fn common_obstacle(columns: &[Column]) -> Option<(Fault, Span)> {
    let error = |column: &Column| match &column.verdict {
        Verdict::Error { kind, message, span, .. } => Some((*kind, message.clone(), *span)),
        _ => None,
    };
    let first = error(columns.first()?)?;
    let is_obstacle = matches!(first.0, FaultKind::ReadError | FaultKind::FileError | FaultKind::BadMagic);
    (is_obstacle && columns.iter().all(|column| error(column).as_ref() == Some(&first)))
        .then(|| (Fault::new(first.0, first.1), first.2))
}

/// One quick run, for a view that searches. It is given these lines of input, and asks the user for none.
pub fn try_privately(
    original: &mut dyn Original,
    heading: Named,
    budget: Budget,
    typed: &[Option<String>],
    console: &mut Console,
) -> Result<Column, Fault> {
    let depth = Depth { nodes: 1000, dialect: heading.dialect, opens_procedures: false };
    run_column(original, heading, &mut Sandbox::replaying(typed), (budget, depth), console)
}

/// The top level is compared too if `depth` opens procedures. Only an interrupt is a fault.
fn run_column(
    original: &mut dyn Original,
    heading: Named,
    sandbox: &mut Sandbox,
    (budget, depth): (Budget, Depth),
    console: &mut Console,
) -> Result<Column, Fault> {
    let survey = |machine: &Machine| match depth.opens_procedures {
        true => variables::survey(machine, depth),
        false => Default::default(),
    };
    let (before, shared_before) =
        if depth.opens_procedures { survey(original.machine()) } else { Default::default() };
    let ((trial, neutral, is_exam), record) = sandbox.run(budget, console, move |console| {
        (console.is_column, console.neutral) = (true, Some(String::new()));
        (
            { original }.run_copy(heading, budget, console),
            console.neutral.take().unwrap_or_default(),
            console.is_exam,
        )
    });
    let Trial { outcome, title, switch, machine } = trial;
    let (mut variables, sharing) = survey(machine);
    let sharing = sharing.map(|now| if Some(now) == shared_before { 0 } else { now });
    let verdict = match outcome {
        Ok(Some(Display { text, .. })) => {
            let depth = Depth { dialect: machine.dialect, ..depth };
            let (shape, _) = Sandbox::default()
                .run(budget, console, |console| shape::shape_of_shown(machine, depth, console));
            Verdict::Value { text, shape }
        }
        Ok(None) => record.exit_status.map_or(Verdict::NoValue, Verdict::Exit),
        Err(error)
            if error.kind == FaultKind::OutOfMemory
                || record.steps == budget.steps && error.kind == FaultKind::StepLimit =>
        {
            Verdict::RanAway(needs_more_than("a column"))
        }
        Err(error) if error.kind == FaultKind::StepLimit => Verdict::RanAway(error.message),
        Err(Error { kind, message, culprit, span, .. }) => {
            let culprit = if let Culprit::Literal(text) = culprit { Some(text) } else { None };
            Verdict::Error { kind, message, culprit, span }
        }
    };
    if !variables.is_empty() {
        let look = |console: &mut Console| {
            variables::look_into_changes(&mut variables, &before, machine, depth, console)
        };
        Sandbox::default().run(budget, console, look);
    }
    let (mut text, mut displays) = (String::new(), Vec::new());
    for output in record.output {
        match output {
            Output::Printed(printed) => text += &printed,
            Output::Shown(display) => displays.push(display),
        }
    }
    let printed = Printout { text, neutral, is_cut: record.is_cut || matches!(verdict, Verdict::RanAway(_)) };
    console.check_interrupt().map(|()| Column {
        dialect: title,
        switch: switch.map(|dialect| dialect.to_string()),
        verdict,
        printed,
        displays,
        steps: record.steps,
        sharing,
        is_exam,
        is_interpreted: heading.is_interpreter(),
        variables,
    })
}
