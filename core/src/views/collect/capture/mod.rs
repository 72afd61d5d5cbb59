//! `%%collect`: runs a cell with its garbage left lying, and hands a copy of its pairs to a model collector.

pub(super) mod collectors;
mod copy;
mod receipts;
mod roots;

use collectors::NAMES;
use receipts::Receipts;

use super::draw;
use crate::Display;
use crate::base::options::{Setting, Values, choice};
use crate::console::Console;
use crate::fault::FaultKind;
use crate::heap::{Heap, Value};
use crate::inspect::text;
use crate::machine::{Addresses, Error, Machine};
use crate::syntax::Span;
use crate::views::{Outcome, Script, View};

/// How far the heap and the stack may grow before the machine's own collector must run.
const ALLOWANCE: usize = 128 << 20;

const TOO_MUCH: &str = "There is too much in memory to copy, so nothing is drawn. \
                        Try a cell that makes fewer pairs.";
const COLLECTED: &str = "The cell used so much memory that Lithp's own collector had to run, and the garbage \
                         is gone, so nothing is drawn. Try a cell that makes fewer pairs.";

/// How many cells of one space are shown.
pub(super) const SHOWN: usize = 30;

pub const COLLECTOR: Setting =
    Setting { name: "collector", values: Values::OneOf(&NAMES), help: "The collector to run." };

/// A list that the cell's code holds as a constant, and where it was written.
type Quotation = (Value, Span);

/// The index of a collector among its `NAMES`.
pub struct Collecting(usize);

impl Collecting {
    pub fn read(options: &str) -> Result<Collecting, String> {
        let index = choice(options, &COLLECTOR)?
            .ok_or_else(|| format!("It needs a collector: {}.", COLLECTOR.wanted()))?;
        Ok(Collecting(index))
    }
}

impl View for Collecting {
    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let machine = script.machine();
        machine.boot(console)?;
        machine.collect()?;
        let outer = machine.begin_watch();
        machine.hold_addresses(ALLOWANCE);
        machine.heap.pair_log = Some(Vec::new());

        let mut receipts = Receipts::new(&machine.heap);
        let outcome = script.run(console, &mut receipts);
        let machine = script.machine();
        let (addresses, log) = (machine.addresses(), machine.heap.pair_log.take());
        machine.end_watch(outer);
        let shown = outcome?;

        let display = match log {
            Some(log) => collection(machine, self.0, log, receipts, console)?,
            None if addresses == Addresses::Lost => Display::plain(COLLECTED),
            None => Display::plain("`%reset` has dropped the cell's pairs, so nothing is drawn."),
        };
        console.announce(display);
        Ok(shown)
    }
}

fn collection(
    machine: &Machine,
    collector: usize,
    mut made: Vec<Value>,
    mut receipts: Receipts,
    console: &mut Console,
) -> Result<Display, Error> {
    let quotations = sift(&machine.heap, &mut made);
    let roots = roots::find(machine, receipts.value, &quotations);
    receipts.keep_the_programs(&machine.heap, &mut made, roots.iter().map(|&(_, root)| root));
    let Some(memory) = copy::memory(machine, made, receipts.first_address, &quotations, roots, console)?
    else {
        return Ok(Display::plain(TOO_MUCH));
    };
    match collectors::collect(collector, &memory, SHOWN, machine.limits.memory, console) {
        Err(fault) if fault.kind == FaultKind::OutOfMemory => Ok(Display::plain(TOO_MUCH)),
        collection => Ok(draw::display(&collection?, console.page_width)),
    }
}

/// Keeps the pairs that are data, and drops those that are only program text. Returns the quoted lists.
fn sift(heap: &Heap, made: &mut Vec<Value>) -> Vec<Quotation> {
    let marked = made.iter().filter_map(|&pair| text::marked(heap, pair)).filter(|&(mark, _)| mark == "'");
    let mut quotes =
        Vec::from_iter(marked.map(|(_, rest)| heap.origin(rest).span).filter(|span| !span.is_nowhere()));
    quotes.sort_by_key(|quote| quote.start);
    quotes.dedup_by(|inner, outer| outer.encloses(*inner));
    let mut quotations = Vec::new();
    made.retain(|&pair| {
        let written = heap.origin(pair).span;
        match quotes[..quotes.partition_point(|quote| quote.start <= written.start)].last() {
            Some(&quote) if quote == written => {
                quotations.push((heap.car(pair), quote));
                false
            }
            Some(&quote) => quote.encloses(written),
            None => written.is_nowhere(),
        }
    });
    quotations
}
