//! Runs on a private copy, which ask an interpreter what cannot be seen by watching it once.

use rustc_hash::FxHashSet;

use super::decoder::{Bindings, Conventions, Decoder, FrameLayout};
use super::evaluations::{Evaluations, Turn};
use super::written::Places;
use super::{EntryPoints, copy_of, run_unseen};
use crate::code::{Block, BlockKind};
use crate::console::Console;
use crate::dialect::Special;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::inspect::Active;
use crate::inspect::text::brief;
use crate::machine::{Machine, Observer};
use crate::number::Number;
use crate::syntax::{Datum, DatumKind, Span};

/// The instructions that are followed to learn a style, and to find the place of an error.
const SURVEY: usize = 200_000;
const REPLAY: usize = 3_000_000;
const MOST_CALLS: usize = 50;
const MOST_ENVIRONMENTS: usize = 100;

/// Follows some forms for a while, and then stops them.
struct Probe {
    evaluations: Evaluations,
    /// The evaluations that have ended, with their values.
    results: Vec<(usize, Value)>,
    /// The last place in the interpreter's text that was come to.
    last_place: Span,
    instructions_left: usize,
}

impl Probe {
    fn new(copy: &mut Machine, interpreter: &EntryPoints, instructions_left: usize) -> Probe {
        copy.dialect = interpreter.dialect;
        Probe {
            evaluations: Evaluations::new(copy, interpreter.eval),
            results: Vec::new(),
            last_place: Span::NOWHERE,
            instructions_left,
        }
    }
}

impl Observer for Probe {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.evaluations.follow(machine);
    }

    fn advanced(&mut self, machine: &mut Machine, console: &mut Console) {
        for event in self.evaluations.run.advance(machine) {
            match self.evaluations.hear(machine, event) {
                Some(Turn::Begin(evaluation)) => self.evaluations.push(machine, evaluation),
                Some(Turn::End { index, value, .. }) => self.results.push((index, value)),
                _ => {}
            }
        }
        self.last_place = machine.code.sites[machine.running().pc].span.or(self.last_place);
        self.instructions_left = self.instructions_left.saturating_sub(1);
        if self.instructions_left == 0 {
            machine.stop_stepping();
            console.set_budget(0);
        }
    }
}

fn zero() -> Datum {
    Datum::new(DatumKind::Number(Number::from(0)), Span::NOWHERE)
}

impl EntryPoints {
    /// The environments that a top-level form would now be evaluated with, unless they are made anew for each.
    pub(super) fn top_level(&self, machine: &Machine) -> Option<Vec<Value>> {
        let mut copy = copy_of(machine);
        let mut probe = Probe::new(&mut copy, self, SURVEY);
        self.try_form(&mut copy, zero(), &mut probe);
        let first = probe.evaluations.all.first()?;
        let operands = [&[first.environment][..], &first.others].concat();
        let is_old = |operand: &Value| !operand.is_in_heap() || operand.address() < machine.heap.mark();
        (copy.addresses().are_held() && operands.iter().all(is_old)).then_some(operands)
    }

    /// The interpreted expression that failed in a form. `before` is a copy of the machine from just before, with the
    /// call that it was to make. If to run that again takes too long, it is the innermost that is still on the stack.
    /// The second place is where the interpreter itself last was, which only that second run can tell after a tail call.
    pub fn place_of(
        &self,
        fault: &Fault,
        machine: &Machine,
        before: Option<(Machine, Value)>,
        form: Span,
    ) -> (Span, Option<Span>) {
        let is_a_limit =
            matches!(fault.kind, FaultKind::Interrupted | FaultKind::StepLimit | FaultKind::OutOfMemory);
        let replayed = before.filter(|_| !is_a_limit).and_then(|(mut copy, call)| {
            let mut probe = Probe::new(&mut copy, self, REPLAY);
            let again = run_unseen(&mut copy, call, form, &mut probe).err()?;
            let is_same = copy.is_stepping() && (again.kind, &again.message) == (fault.kind, &fault.message);
            Some((probe.evaluations.current().filter(|_| is_same)?.place, Some(probe.last_place)))
        });
        let is_procedure =
            |block: &Block| block.is_users() && matches!(block.kind, BlockKind::Procedure { .. });
        let calls = Active::all(machine).take(MOST_CALLS).filter(|call| is_procedure(call.block()));
        let (mut operands, mut written) =
            (calls.filter_map(|call| call.variables().next()), Places::default());
        replayed.unwrap_or_else(|| {
            (operands.find_map(|(_, first)| written.place_of_code(machine, first)).unwrap_or(form), None)
        })
    }

    /// Tries some forms, to learn how the interpreter keeps things. The error says why that is not known, and what to do.
    pub(super) fn survey(
        &self,
        machine: &Machine,
        forms: impl Iterator<Item = Datum>,
    ) -> Result<Conventions, String> {
        let (word, list) =
            (|name| Datum::symbol(name, Span::NOWHERE), |items| Datum::list(items, Span::NOWHERE));
        let identity = list(vec![word("LAMBDA"), list(vec![word("X")]), word("X")]);
        let mut copy = copy_of(machine);
        let mut probe = Probe::new(&mut copy, self, SURVEY);
        for form in [zero(), list(vec![identity, zero()])].into_iter().chain(forms) {
            self.try_form(&mut copy, form, &mut probe);
            if probe.instructions_left == 0 || !copy.addresses().are_held() {
                break;
            }
        }
        let eval = brief(machine, Value::symbol(self.eval));
        if !copy.addresses().are_held() {
            return Err("its first steps take too much memory to follow.".to_owned());
        } else if probe.evaluations.all.is_empty() {
            return Err(format!(
                "it was not seen to call a procedure `{eval}` of its own with an expression and an environment. If that \
                 procedure has another name, add `eval=NAME` to the line that makes the dialect."
            ));
        }
        let mut decoder = Decoder::new(&copy, self, &Conventions::default());
        let Probe { evaluations: Evaluations { all, .. }, results, .. } = &probe;
        let mut seen = FxHashSet::default();
        let environments =
            all.iter().map(|at| at.environment).filter(|&environment| seen.insert(environment));
        let environments: Vec<_> = environments.take(MOST_ENVIRONMENTS).collect();
        let found =
            results.iter().filter_map(|&(index, value)| Some((all[index].expression.as_symbol()?, value)));
        let sample = Sample { environments, tables: all[0].others.clone(), found: found.collect() };
        decoder.style = sample.style(&mut decoder, self).map_err(|(why, environment)| {
            format!(
                "`{eval}` was given the environment {}, which {why}. Define `(describe-environment env)` to give a list \
                 of two things: its bindings, as pairs `(name . value)`, and its parent, or `#f` if it has none.",
                brief(&copy, environment)
            )
        })?;
        for &(index, value) in results.iter().filter(|(_, value)| value.is_in_heap()) {
            let tag = decoder.tag(all[index].expression).unwrap_or_default().to_uppercase();
            if Special::named(&tag) == Some(Special::Lambda)
                || matches!(&*tag, "LAMBDA-EXP" | "PROC-EXP" | "LAMC")
            {
                let procedure = decoder.procedure(decoder.unwrapped(value)).ok_or_else(|| {
                    format!(
                        "one of its procedures is {}, whose parts are not known. Define `(describe-procedure value)` to \
                         give a list of its parameters, its body and its environment, or `#f` for any other value.",
                        brief(&copy, value)
                    )
                })?;
                decoder.style.procedure_tag = Some(procedure.tag);
            }
        }
        Ok(decoder.style)
    }
}

/// What `eval` was seen to be given, and to find.
struct Sample {
    environments: Vec<Value>,
    /// The operands of `eval` after the second, which may be environments too.
    tables: Vec<Value>,
    /// Variables, with the values that they were found to have.
    found: FxHashSet<(crate::heap::Symbol, Value)>,
}

impl Sample {
    /// The one style that best explains the sample, or else what is wrong with which environment.
    fn style(
        &self,
        decoder: &mut Decoder,
        interpreter: &EntryPoints,
    ) -> Result<Conventions, (&'static str, Value)> {
        let is_described = decoder.is_defined(interpreter.describe_environment);
        let layouts = match is_described {
            true => &[FrameLayout::Described][..],
            false => &[FrameLayout::Ribs, FrameLayout::Tables, FrameLayout::Bindings, FrameLayout::Linked],
        };
        let (mut readings, mut furthest) = (Vec::new(), 0);
        for (&layout, is_listed) in layouts.iter().flat_map(|layout| [(layout, false), (layout, true)]) {
            decoder.style = Conventions { layout, is_listed, procedure_tag: None };
            match self.read(decoder) {
                Ok(bindings) => {
                    let is_explained =
                        |binding: &&_| self.found.contains(*binding) || decoder.is_primitive(binding.1);
                    let explained = bindings.iter().filter(is_explained).count();
                    let tables =
                        self.tables.iter().filter(|&&table| decoder.chain(table, |_| false).is_some());
                    let score = (explained, tables.count());
                    readings.push((score, bindings, decoder.style.clone()));
                }
                Err(index) => furthest = furthest.max(index),
            }
        }
        readings.sort_by_key(|&(score, ..)| std::cmp::Reverse(score));
        match &readings[..] {
            [] if is_described => {
                Err(("has no end, or no description of that form", self.environments[furthest]))
            }
            [] => Err(("has no end, or is kept in none of the usual ways", self.environments[furthest])),
            [best, next, ..] if best.0 == next.0 && best.1 != next.1 && !is_described => {
                Err(("could be read in more than one way", self.environments[self.environments.len() - 1]))
            }
            [(.., style), ..] => Ok(style.clone()),
        }
    }

    /// All the bindings that the decoder's style finds, or the index of the first environment that it cannot read.
    fn read(&self, decoder: &mut Decoder) -> Result<Bindings, usize> {
        let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
        for (index, &environment) in self.environments.iter().chain(&self.tables).enumerate() {
            let frames = decoder.chain(environment, |known| seen.contains(&known)).map(|(frames, _)| frames);
            for (known, bindings) in
                frames.or((index >= self.environments.len()).then(Vec::new)).ok_or(index)?
            {
                seen.insert(known);
                all.extend(bindings);
            }
        }
        Ok(all)
    }
}
