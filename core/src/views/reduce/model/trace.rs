//! Reducing an expression to its end, within bounds, and keeping what is worth showing.

use super::print::{self, Typeset};
use super::rules::{Reducer, Rewrite};
use super::sharing::Shared;
use super::substitution::rename_captors;
use super::table::{Global, Glossary};
use super::term::{MOST_BYTES, Term, Word};
use super::world::{Viewpoint, World};
use super::{Impasse, Order, parse};
use crate::fault::Fault;
use crate::syntax::Datum;

pub const MOST_STEPS: usize = 5_000;

/// A trace that ends shows this many lines from its start, and [`LAST_LINES`] from its end.
const FIRST_LINES: usize = 250;
const LAST_LINES: usize = 8;
/// A trace that does not end has made its point sooner.
const LINES_OF_ENDLESS: usize = 40;
const BYTES_SHOWN: usize = 100_000;
const LOCALS_SHOWN: usize = 4;

pub struct Reduction {
    pub order: Order,
    /// In order, but perhaps with one gap.
    pub lines: Vec<Reduct>,
    /// The size of every expression, shown or not.
    pub sizes: Vec<usize>,
    /// The first few local names, with what they stand for.
    pub locals: Vec<(Word, String)>,
    pub ending: Finish,
    /// The last expression, if it is plain data.
    pub value: Option<Datum>,
    /// A name in the last expression that has no meaning.
    pub standing: Option<Word>,
    /// A name with no meaning that the trace came to, and that is gone by the end.
    pub dropped: Option<Word>,
}

pub struct Reduct {
    /// How many steps led here.
    pub number: usize,
    pub expression: Typeset,
    /// The operands that it shares, by name. The redex may be in one of them.
    pub shared: Vec<(Word, Typeset)>,
    /// What is about to be done to the redex.
    pub reason: String,
}

pub enum Finish {
    Done,
    TooLong,
    TooLarge,
    Stopped(Impasse),
}

/// An expression, and the step that was taken from it.
struct Waypoint {
    term: Term,
    shared: Vec<Shared>,
    /// The entry of the shared operand that the redex is in, if any, and the path to it.
    redex: Option<(Option<usize>, Vec<usize>)>,
    reason: String,
}

impl Reduction {
    pub fn of(expression: &Datum, order: Order, world: &mut dyn World) -> Result<Reduction, Impasse> {
        let mut table = Glossary::new(world);
        let whole = parse::expression(&mut table, expression, Viewpoint::TOP)?;
        let mut reducer = Reducer::new(table, order, whole);
        let mut moments = Vec::new();
        let ending = loop {
            let mut moment = Waypoint::of(&reducer);
            let ending = advance(&mut reducer, &mut moment, moments.len());
            moments.push(moment);
            if let Some(ending) = ending {
                break ending;
            }
        };
        let (begin, is_done) = (reducer.table.word("BEGIN"), matches!(ending, Finish::Done));
        let names = if is_done { reducer.table.names_in(&reducer.whole) } else { Vec::new() };
        let standing =
            names.into_iter().find(|(index, _)| matches!(reducer.table.peek(*index), Global::Free));
        Ok(Reduction {
            order,
            lines: lines(&moments, &ending, &begin),
            sizes: moments.iter().map(|moment| moment.total(|term| term.measure.atoms)).collect(),
            locals: locals(&mut reducer.table, &begin),
            value: reducer.whole.datum().filter(|_| is_done).cloned(),
            dropped: reducer.first_free.filter(|_| standing.is_none()),
            standing: standing.map(|(_, name)| name),
            ending,
        })
    }
}

impl Waypoint {
    fn of(reducer: &Reducer) -> Waypoint {
        let shared = if reducer.order == Order::Need { reducer.shared() } else { Vec::new() };
        Waypoint { term: reducer.whole.clone(), shared, redex: None, reason: String::new() }
    }

    /// A measure of all that the line shows.
    fn total(&self, measure: fn(&Term) -> usize) -> usize {
        let operands = self.shared.iter().map(|shared| measure(&shared.written()));
        operands.fold(measure(&self.term), usize::saturating_add)
    }

    fn line(&self, number: usize, begin: &Word) -> Reduct {
        let printed = |term: &Term, entry| {
            let path = self.redex.as_ref().filter(|(holder, _)| *holder == entry).map(|(_, path)| &path[..]);
            print::line(term, path, begin)
        };
        let operand = |shared: &Shared| (shared.name.clone(), printed(&shared.operand, Some(shared.entry)));
        let (expression, shared) = (printed(&self.term, None), self.shared.iter().map(operand).collect());
        Reduct { number, expression, shared, reason: self.reason.clone() }
    }
}

/// Takes one step and notes it in `moment`, or says why there is none.
fn advance(reducer: &mut Reducer, moment: &mut Waypoint, taken: usize) -> Option<Finish> {
    if reducer.table.world.interrupted() {
        return Some(Finish::Stopped(Fault::interrupted().into()));
    }
    let step = match reducer.next_step() {
        Ok(Some(step)) => step,
        Ok(None) => return Some(Finish::Done),
        Err(stop) => return Some(Finish::Stopped(stop)),
    };
    if taken == MOST_STEPS {
        return Some(Finish::TooLong);
    }
    let redex = (step.shared.as_ref().map(|(entry, _)| *entry), step.path.clone());
    let Some(reason) = take(reducer, step) else { return Some(Finish::TooLarge) };
    (moment.redex, moment.reason) = (Some(redex), reason);
    None
}

/// Makes the step's result the expression, and says what was done. `None` means that it is too large.
fn take(reducer: &mut Reducer, step: Rewrite) -> Option<String> {
    let Rewrite { result, mut reason, shared, mut renamed, .. } = step;
    match shared {
        _ if !result.fits() => return None,
        Some((entry, name)) if reducer.update(entry, &name, &result) => {
            reason += &format!(", for every {name}")
        }
        Some(_) => {}
        None => reducer.whole = result,
    }
    let next = reducer.whole.fits().then(|| Waypoint::of(reducer))?;
    if next.total(|term| term.measure.bytes) > MOST_BYTES
        || !next.shared.iter().all(|shared| shared.operand.fits())
    {
        return None;
    }
    let whole = reducer.table.tell_apart(&reducer.whole, &mut renamed);
    reducer.whole = rename_captors(&whole, &mut renamed);
    for Shared { entry, operand, .. } in Waypoint::of(reducer).shared {
        reducer.table.set(entry, Global::Shared(rename_captors(&operand, &mut renamed)));
    }
    reason.extend(renamed.first().map(|(old, new)| format!(", renaming {old} to {new}")));
    Some(reason)
}

fn lines(moments: &[Waypoint], ending: &Finish, begin: &Word) -> Vec<Reduct> {
    let (first, last) = match ending {
        Finish::Done | Finish::Stopped(_) => (FIRST_LINES, LAST_LINES),
        Finish::TooLong | Finish::TooLarge => (LINES_OF_ENDLESS, 0),
    };
    let mut bytes = 0;
    let is_shown = |(number, moment): &(usize, &Waypoint)| {
        bytes += moment.total(|term| term.measure.bytes);
        *number == 0 || *number < first && bytes <= BYTES_SHOWN || number + last >= moments.len()
    };
    moments.iter().enumerate().filter(is_shown).map(|(number, moment)| moment.line(number, begin)).collect()
}

fn locals(table: &mut Glossary, begin: &Word) -> Vec<(Word, String)> {
    let mut shown: Vec<(Word, String)> = Vec::new();
    for (word, index) in std::mem::take(&mut table.locals) {
        if shown.len() < LOCALS_SHOWN
            && let Ok(Global::Expression(term)) = table.entry(index)
            && term.datum().is_none()
            && term.fits()
            && shown.iter().all(|(known, _)| *known != word)
        {
            shown.push((word, print::line(&rename_captors(&term, &mut Vec::new()), None, begin).text));
        }
    }
    shown
}
