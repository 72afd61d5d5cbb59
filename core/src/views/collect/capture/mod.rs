//! `%%collect`: runs a cell with its garbage left lying, and hands a copy of its pairs to a model collector.

mod copy;
mod roots;

use super::model::{COLLECTORS, Collector};
use crate::Display;
use crate::base::options::{Setting, Values, choice};
use crate::console::Console;
use crate::heap::{Heap, Kind, Value};
use crate::machine::{Addresses, Ending, Error, Machine, Observer};
use crate::syntax::{Datum, Span};
use crate::views::diagram::capture::draw_moment;
use crate::views::{Outcome, Script, View};

/// How far the heap and the stack may grow before the machine's own collector must run.
const ALLOWANCE: usize = 128 << 20;

const TOO_MUCH: &str = "There is too much in memory to copy, so nothing is drawn. \
                        Try a cell that makes fewer pairs.";
const COLLECTED: &str = "The cell used so much memory that Lithp's own collector had to run, and the garbage \
                         is gone, so nothing is drawn. Try a cell that makes fewer pairs.";

const NAMES: [&str; COLLECTORS.len()] = {
    let (mut names, mut index) = ([""; COLLECTORS.len()], 0);
    while index < names.len() {
        names[index] = COLLECTORS[index].name;
        index += 1;
    }
    names
};

pub const COLLECTOR: Setting =
    Setting { name: "collector", values: Values::OneOf(&NAMES), help: "The collector to run." };

/// A list that the cell's code holds as a constant, and where it was written.
type Quotation = (Value, Span);

/// How things stood when the last form ended.
#[derive(Default)]
struct Witness {
    value: Option<Value>,
    pairs_made: usize,
    /// Where in the heap the cell began to make things.
    first_address: usize,
}

impl Observer for Witness {
    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        draw_moment(machine, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, _: bool) {
        self.pairs_made = machine.heap.pair_log.as_ref().map_or(0, Vec::len);
        self.value = if let Ending::Value(value) = ending { Some(value) } else { None };
    }
}

pub struct Collecting(&'static Collector);

impl Collecting {
    pub fn read(options: &str) -> Result<Collecting, String> {
        let index = choice(options, &COLLECTOR)?
            .ok_or_else(|| format!("It needs a collector: {}.", COLLECTOR.wanted()))?;
        Ok(Collecting(&COLLECTORS[index]))
    }
}

impl View for Collecting {
    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let mut quotes = Vec::new();
        script.forms().for_each(|form| find_quotes(&form, &mut quotes));
        quotes.sort_by_key(|quote| quote.start);
        let machine = script.machine();
        machine.boot(console)?;
        machine.collect()?;
        let outer = machine.begin_watch();
        machine.hold_addresses(ALLOWANCE);
        machine.heap.pair_log = Some(Vec::new());

        let mut witness = Witness { first_address: machine.heap.next_address(), ..Witness::default() };
        let outcome = script.run(console, &mut witness);
        let machine = script.machine();
        let (addresses, log) = (machine.addresses(), machine.heap.pair_log.take());
        machine.end_watch(outer);
        let shown = outcome?;

        let display = match log {
            Some(log) => collection(machine, self.0, log, &quotes, witness, console)?,
            None if addresses == Addresses::Lost => Display::plain(COLLECTED),
            None => Display::plain("`%reset` has dropped the cell's pairs, so nothing is drawn."),
        };
        console.announce(display);
        Ok(shown)
    }
}

fn collection(
    machine: &Machine,
    collector: &Collector,
    mut made: Vec<Value>,
    quotes: &[Span],
    witness: Witness,
    console: &mut Console,
) -> Result<Display, Error> {
    let while_printing = made.split_off(witness.pairs_made.min(made.len()));
    made.extend(while_printing.into_iter().filter(|&pair| !is_printers_note(&machine.heap, pair)));
    let quotations = sift(&machine.heap, &mut made, quotes);
    let roots = roots::find(machine, witness.value, &quotations);
    let Some(heap) = copy::heap(machine, made, witness.first_address, &quotations, roots, console)? else {
        return Ok(Display::plain(TOO_MUCH));
    };
    let display = collector.show(heap, &mut || console.check_interrupt())?;
    console.check_interrupt()?;
    Ok(display)
}

/// The places of the quoted data in a form.
fn find_quotes(form: &Datum, quotes: &mut Vec<Span>) {
    match form.elements() {
        [head, datum] if head.as_symbol() == Some("QUOTE") => quotes.push(datum.span),
        parts => parts.iter().for_each(|part| find_quotes(part, quotes)),
    }
}

/// Keeps the pairs that are data, and drops those that are only program text. Returns the quoted lists.
fn sift(heap: &Heap, made: &mut Vec<Value>, quotes: &[Span]) -> Vec<Quotation> {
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

/// The printer keeps a list of the suspensions that it has forced, each paired with its value.
fn is_printers_note(heap: &Heap, pair: Value) -> bool {
    let is_entry = |entry: Value| entry.is_pair() && heap.is(heap.car(entry), Kind::Promise);
    is_entry(pair) || is_entry(heap.car(pair))
}
