//! Reducing an expression to its end, within bounds, and keeping what is worth showing.

use super::print::{self, Printed};
use super::rules::{Demand, Reducer, Rule};
use super::table::{Global, Table};
use super::term::{Node, Term, Word, rename_captors};
use super::world::{Viewpoint, World};
use super::{Order, Stop, parse};
use crate::fault::Fault;
use crate::syntax::Datum;

pub const MOST_STEPS: usize = 5_000;
const MOST_BYTES: usize = 8_000;
const DEEPEST: usize = 250;

/// A trace that ends shows this many lines from its start, and [`LAST_LINES`] from its end.
const FIRST_LINES: usize = 250;
const LAST_LINES: usize = 8;
/// A trace that does not end has made its point sooner.
const LINES_OF_ENDLESS: usize = 40;
const BYTES_SHOWN: usize = 100_000;
const LOCALS_SHOWN: usize = 4;

pub struct Trace {
    pub order: Order,
    /// In order, but perhaps with one gap.
    pub lines: Vec<Line>,
    /// The size of every expression, shown or not.
    pub sizes: Vec<usize>,
    /// The first few local names, with what they stand for.
    pub locals: Vec<(Word, String)>,
    pub ending: Ending,
    /// The last expression, if it is plain data.
    pub value: Option<Datum>,
    /// A name in the last expression that has no meaning.
    pub standing: Option<Word>,
}

pub struct Line {
    /// How many steps led here.
    pub number: usize,
    pub expression: Printed,
    /// What is about to be done to the redex.
    pub reason: String,
}

pub enum Ending {
    Done,
    TooLong,
    TooLarge,
    Stopped(Stop),
}

/// An expression, and the step that was taken from it.
struct Moment {
    term: Term,
    redex: Option<Vec<usize>>,
    reason: String,
}

impl Trace {
    pub fn of(
        expression: &Datum,
        from: Viewpoint,
        order: Order,
        world: &mut dyn World,
    ) -> Result<Trace, Stop> {
        let mut table = Table::new(world);
        let whole = parse::expression(&mut table, expression, from)?;
        let mut reducer = Reducer { table, order, whole };
        let mut moments = Vec::new();
        let ending = loop {
            let mut moment = Moment { term: reducer.whole.clone(), redex: None, reason: String::new() };
            let ending = advance(&mut reducer, &mut moment, moments.len());
            moments.push(moment);
            if let Some(ending) = ending {
                break ending;
            }
        };
        let begin = reducer.table.word("BEGIN");
        Ok(Trace {
            order,
            lines: lines(&moments, &ending, &begin),
            sizes: moments.iter().map(|moment| moment.term.measure.atoms).collect(),
            locals: locals(&mut reducer.table, &begin),
            value: reducer.whole.datum().cloned(),
            standing: reducer.table.free_name(&reducer.whole),
            ending,
        })
    }
}

/// Takes one step and notes it in `moment`, or says why there is none.
fn advance(reducer: &mut Reducer, moment: &mut Moment, taken: usize) -> Option<Ending> {
    if reducer.table.world.interrupted() {
        return Some(Ending::Stopped(Fault::interrupted().into()));
    }
    let step = match reducer.step(&moment.term, Demand::Whole) {
        Ok(Some(step)) => step,
        Ok(None) => return Some(Ending::Done),
        Err(stop) => return Some(Ending::Stopped(stop)),
    };
    if taken == MOST_STEPS {
        return Some(Ending::TooLong);
    }
    if !fits(&step.result) {
        return Some(Ending::TooLarge);
    }
    let mut renamed = Vec::new();
    reducer.whole = rename_captors(&step.result, &mut renamed);
    moment.redex = Some(step.path);
    moment.reason = match step.rule {
        Rule::Primitive => "primitive".to_owned(),
        Rule::Call(name) => format!("call {name}"),
        Rule::Substitute => "substitute".to_owned(),
        Rule::LookUp => "look up".to_owned(),
        Rule::Choose => "choose".to_owned(),
        Rule::Name => "name the locals".to_owned(),
        Rule::Drop => "go on".to_owned(),
    };
    if let Some((old, new)) = renamed.first() {
        moment.reason += &format!(", renaming {old} to {new}");
    }
    None
}

fn fits(term: &Node) -> bool {
    term.measure.bytes <= MOST_BYTES && term.measure.depth <= DEEPEST
}

fn lines(moments: &[Moment], ending: &Ending, begin: &Word) -> Vec<Line> {
    let (first, last) = match ending {
        Ending::Done | Ending::Stopped(_) => (FIRST_LINES, LAST_LINES),
        Ending::TooLong | Ending::TooLarge => (LINES_OF_ENDLESS, 0),
    };
    let mut bytes = 0;
    let is_shown = |(number, moment): &(usize, &Moment)| {
        bytes += moment.term.measure.bytes;
        *number == 0 || *number < first && bytes <= BYTES_SHOWN || number + last >= moments.len()
    };
    let line = |(number, moment): (usize, &Moment)| Line {
        number,
        expression: print::line(&moment.term, moment.redex.as_deref(), begin),
        reason: moment.reason.clone(),
    };
    moments.iter().enumerate().filter(is_shown).map(line).collect()
}

fn locals(table: &mut Table, begin: &Word) -> Vec<(Word, String)> {
    let mut shown: Vec<(Word, String)> = Vec::new();
    for (word, index) in std::mem::take(&mut table.locals) {
        if let Ok(Global::Expression(term)) = table.entry(index)
            && term.datum().is_none()
            && fits(&term)
            && shown.len() < LOCALS_SHOWN
            && shown.iter().all(|(known, _)| *known != word)
        {
            shown.push((word, print::line(&rename_captors(&term, &mut Vec::new()), None, begin).text));
        }
    }
    shown
}
