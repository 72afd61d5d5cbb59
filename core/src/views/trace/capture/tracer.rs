//! Following a run for its calls, returns and jumps.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entrance::{Entrance, Work, shown};
use super::ledger::{Ledger, Stack};
use crate::code::{BlockKind, Op};
use crate::heap::{Symbol, Value};
use crate::machine::{Addresses, Machine, Transfer};
use crate::views::trace::model::{End, Kind, Trace};

/// The garbage that may pile up before a collection, which ends the trace.
const GARBAGE: usize = 64 << 20;
const MOST_LINES: usize = 50_000;
/// Instructions followed, and definitions searched for a name.
const MOST_EFFORT: usize = 3_000_000;

#[derive(Default)]
pub struct Tracer {
    /// The names that were asked for, each with whether it has been called. With none, all is traced.
    names: Vec<(String, bool)>,
    ledger: Ledger,
    works: FxHashMap<Work, usize>,
    /// The calls in which each continuation was made.
    continuations: FxHashMap<Value, Stack>,
    /// The process of the last instruction, and the count of calls and forcings before that instruction.
    latest: (u32, u64),
    /// The processes that have just made a call. Its first instruction may have to wait for another turn.
    calling: FxHashSet<u32>,
    has_bound: bool,
    effort: usize,
}

impl Tracer {
    pub fn new(names: Vec<String>) -> Tracer {
        Tracer { names: names.into_iter().map(|name| (name, false)).collect(), ..Tracer::default() }
    }

    pub fn follow_form(&mut self, machine: &mut Machine) {
        machine.hold_addresses(GARBAGE);
        machine.start_stepping();
        self.has_bound = false;
    }

    pub fn is_cut(&self, machine: &Machine) -> bool {
        self.ledger.len() >= MOST_LINES
            || self.effort >= MOST_EFFORT
            || machine.addresses() == Addresses::Lost
    }

    pub fn fail(&mut self) {
        self.ledger.fail();
    }

    /// Also gives the names that were never called.
    pub fn finish(self, is_cut: bool) -> (Trace, Vec<String>) {
        let uncalled = self.names.into_iter().filter(|(_, is_called)| !is_called).map(|(name, _)| name);
        (Trace { lines: self.ledger.into_lines(), is_cut, notes: Vec::new() }, uncalled.collect())
    }

    pub fn before_instruction(&mut self, machine: &mut Machine) {
        self.effort += 1;
        self.note_last_instruction(machine);
        let (running, depth) = (machine.running(), machine.instruments.counts.depth);
        let process = machine.processes.running().map_or(0, |process| machine.heap.header(process).detail());
        self.ledger.switch_to(process);
        self.latest =
            (process, machine.instruments.counts.calls + machine.instruments.counts.suspensions_forced);
        if machine.code.block(running.pc).kind != BlockKind::System {
            // A reflective program can drop calls with no continuation called.
            self.ledger.end(depth + 1, || End::Abandoned);
            if self.calling.remove(&process) {
                Entrance::of(machine).into_iter().for_each(|entrance| self.enter(machine, entrance));
            }
        }
        match machine.code.ops[running.pc] {
            Op::Return { from } => {
                self.ledger.end(depth, || End::Value(shown(machine, machine.register_of(running, from))));
            }
            op => self.has_bound = matches!(op, Op::Bind { .. }),
        }
    }

    /// What the last instruction did belongs to its process, which may no longer be the one that runs.
    fn note_last_instruction(&mut self, machine: &mut Machine) {
        if std::mem::take(&mut self.has_bound) {
            machine.drop_shadowed_frame();
        }
        if self.latest.1 != machine.instruments.counts.calls + machine.instruments.counts.suspensions_forced {
            self.calling.insert(self.latest.0);
        }
        match machine.transfer() {
            Some((_, Transfer::Capture(continuation))) => {
                self.continuations.insert(continuation, self.ledger.stack());
            }
            Some((_, Transfer::Jump(continuation, Some(value)))) => {
                // One from an earlier cell has no calls that were traced.
                let target = self.continuations.get(&continuation).copied().unwrap_or_default();
                self.ledger.jump(
                    target,
                    machine.depth_awaited_by(continuation) as i64,
                    &shown(machine, value),
                );
            }
            Some((_, Transfer::Unwind { value: Some(value), .. })) => {
                self.ledger.unwind(machine.instruments.counts.depth, shown(machine, value));
            }
            _ => {}
        }
    }

    fn enter(&mut self, machine: &Machine, entrance: Entrance) {
        let (kind, (text, work)) = if entrance.is_forcing() {
            if !self.names.is_empty() && !self.ledger.is_in_call() {
                return;
            }
            (Kind::Force, entrance.expression())
        } else {
            let Some(name) = self.traced_name(machine, entrance) else { return };
            (if entrance.is_expansion() { Kind::Expand } else { Kind::Call }, entrance.call(name))
        };
        let next = self.works.len();
        let work = *self.works.entry(work).or_insert(next);
        self.ledger.begin(machine.instruments.counts.depth, kind, text, Some(work));
    }

    /// What to call a procedure, if it is one to trace.
    fn traced_name(&mut self, machine: &Machine, entrance: Entrance) -> Option<Symbol> {
        if !entrance.is_written_procedure() {
            return None;
        }
        if self.names.is_empty() {
            let mut versions = machine.top.newest(&machine.top_context()).inspect(|_| self.effort += 1);
            let at_top_level = || Some(versions.find(|version| entrance.is_meant_by(version))?.name);
            return entrance.own_name().or_else(at_top_level).or(Some(Symbol::LAMBDA));
        }
        self.effort += self.names.len();
        let mut first = None;
        for (name, is_called) in &mut self.names {
            let symbol = machine.heap.symbols.find(name).filter(|&symbol| entrance.answers_to(symbol));
            (*is_called, first) = (*is_called || symbol.is_some(), first.or(symbol));
        }
        first
    }
}
