//! `%%collect`: runs a cell with its garbage left lying, and hands a copy of its pairs to a model collector.

mod model;
mod roots;

use super::Session;
use super::drawing::draw_moment;
use super::report::Error;
use super::run::{Outcome, Script};
use super::script::Statement;
use crate::Display;
use crate::console::Console;
use crate::heap::{Heap, Kind, Value};
use crate::machine::{Ending, Machine, Observer};
use crate::syntax::{Datum, Span};
use crate::view::collect::Collector;

/// How far the heap and the stack may grow before the machine's own collector must run.
const ALLOWANCE: usize = 128 << 20;

const TOO_MUCH: &str = "There is too much in memory for the collector lab to copy, so nothing is drawn. \
                        Try a cell that makes fewer pairs.";
const COLLECTED: &str = "The cell used so much memory that Lithp's own collector had to run, and the garbage \
                         is gone, so nothing is drawn. Try a cell that makes fewer pairs.";

/// A list that the cell's code holds as a constant, and where it was written.
type Quotation = (Value, Span);

/// How things stood when the last form ended.
#[derive(Default)]
struct Witness {
    value: Option<Value>,
    pairs_made: usize,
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

impl Session {
    pub(super) fn run_collected(
        &mut self,
        script: Script,
        collector: &Collector,
        console: &mut Console,
    ) -> Outcome {
        let mut quotes = Vec::new();
        for statement in &script.statements {
            if let Statement::Form(form) = statement {
                find_quotes(form, &mut quotes);
            }
        }
        quotes.sort_by_key(|quote| quote.start);
        self.machine.boot(console)?;
        self.machine.collect()?;
        let collections = self.machine.counts.collections;
        self.machine.watch.garbage_allowance = self.machine.heap.size() + ALLOWANCE;
        self.machine.heap.pair_log = Some(Vec::new());

        let mut witness = Witness::default();
        let outcome = self.run_script(script, console, &mut witness);
        self.machine.watch.garbage_allowance = 0;
        let log = self.machine.heap.pair_log.take();
        let shown = outcome?;

        let display = match log {
            Some(log) => self.collection(collector, log, &quotes, witness, console)?,
            None if self.machine.counts.collections > collections => Display::plain(COLLECTED),
            None => Display::plain("`%reset` has dropped the cell's pairs, so nothing is drawn."),
        };
        console.announce(display);
        Ok(shown)
    }

    fn collection(
        &self,
        collector: &Collector,
        mut made: Vec<Value>,
        quotes: &[Span],
        witness: Witness,
        console: &mut Console,
    ) -> Result<Display, Error> {
        let machine = &self.machine;
        let while_printing = made.split_off(witness.pairs_made.min(made.len()));
        made.extend(while_printing.into_iter().filter(|&pair| !is_printers_note(&machine.heap, pair)));
        let quotations = sift(&machine.heap, &mut made, quotes);
        let roots = roots::find(machine, witness.value, &quotations);
        let Some(heap) = model::copy(machine, made, &quotations, roots, console)? else {
            return Ok(Display::plain(TOO_MUCH));
        };
        let display = collector.show(heap, &mut || console.check_interrupt())?;
        console.check_interrupt()?;
        Ok(display)
    }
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
