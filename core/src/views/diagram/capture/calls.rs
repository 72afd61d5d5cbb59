//! The frames of the calls in progress, in every process.

use rustc_hash::FxHashMap;

use super::is_users;
use super::log::{Call, Log, Occasion, Opening};
use crate::code::BlockKind;
use crate::heap::Value;
use crate::heap::layout::process;
use crate::machine::{Activation, Machine};
use crate::views::diagram::model::Activity;

/// Of a deeper stack, only this many calls at each end are looked into. The others' frames are just counted.
const OUTERMOST: usize = super::MOST_FRAMES + 100;
pub const INNERMOST: usize = 100;

/// The most processes that are drawn because they wait for a turn.
pub const MOST_READY: usize = 5;

#[derive(Default)]
pub struct Calls {
    /// Their frames, outermost first, and the running process's last.
    pub frames: Vec<Opening>,
    pub activities: FxHashMap<Opening, Activity>,
    /// The fluids in force in the innermost frame of each call.
    pub fluids: FxHashMap<Opening, Opening>,
    /// Where the running call looks first for an ordinary variable, and for a fluid one.
    pub innermost_ordinary: Option<Opening>,
    pub innermost_fluids: Option<Opening>,
    /// Frames in the middle of a deep stack.
    pub skipped: usize,
}

/// The calls among some activations, innermost first. The machine's own detours are not calls.
pub fn all_calls<'m, I: Iterator<Item = Activation> + 'm>(
    machine: &'m Machine,
    activations: impl Fn() -> I,
    process: u32,
) -> impl Iterator<Item = Call> + 'm {
    let is_call = move |activation: &Activation| machine.code.block(activation.pc).kind != BlockKind::System;
    let depths = (0..activations().filter(is_call).count()).rev();
    activations().filter(is_call).zip(depths).map(move |(activation, depth)| Call {
        activation,
        depth,
        process,
    })
}

/// The calls of a process that is not running.
fn calls_of_process(machine: &Machine, process: Value) -> impl Iterator<Item = Call> {
    let pending = machine.heap.field(process, process::PENDING);
    all_calls(machine, move || machine.activations_in(pending), machine.heap.header(process).detail())
}

fn running_calls(machine: &Machine) -> impl Iterator<Item = Call> {
    all_calls(machine, || machine.activations(), Call::running(machine).process)
}

impl Calls {
    pub fn of(machine: &Machine, log: &mut Log) -> Calls {
        let mut calls = Calls::default();
        for process in machine.rivals().take(MOST_READY) {
            calls.add(machine, log, calls_of_process(machine, process));
        }
        if let Some(running) = calls.add(machine, log, running_calls(machine)) {
            calls.activities.insert(running, Activity::Running);
        }
        calls
    }

    /// Notes the frames of one process. Returns the one that it is evaluating in.
    pub fn add(
        &mut self,
        machine: &Machine,
        log: &mut Log,
        calls: impl Iterator<Item = Call>,
    ) -> Option<Opening> {
        let (mut kept, mut skipped) = (Vec::new(), 0);
        for call in calls.filter(|call| is_users(machine.code.block(call.activation.pc))) {
            if kept.len() < INNERMOST || call.depth < OUTERMOST {
                kept.push(call);
            } else {
                skipped += machine.locals(call.activation).count();
            }
        }
        self.skipped += skipped;
        let mut innermost = None;
        for (inner, &call) in kept.iter().enumerate().rev() {
            let own = log.frames_of(machine, call, Occasion::InProgress);
            if let Some(&first) = own.first().filter(|_| inner < INNERMOST && skipped > 0) {
                log.skip_before(first, std::mem::take(&mut skipped));
            }
            let fluids = log.fluids_of(machine, call.activation);
            let in_force = std::iter::successors(fluids, |&newer| log[newer].parent);
            let news: Vec<_> = in_force.take_while(|entry| !self.activities.contains_key(entry)).collect();
            self.activities.extend(news.into_iter().map(|entry| (entry, Activity::Lasting)));
            self.fluids.extend(own.last().copied().zip(fluids));

            let is_procedure =
                matches!(machine.code.block(call.activation.pc).kind, BlockKind::Procedure { .. });
            // A FLAMBDA has no lexical frame of its own to hold the one that it was made in.
            if is_procedure
                && own.is_empty()
                && fluids.is_some()
                && let Some(home) = log.surroundings(machine, call.activation)
                && !self.activities.contains_key(&home)
            {
                self.activities.insert(home, Activity::Waiting);
                self.frames.push(home);
            }
            innermost = own.last().copied().or_else(|| match is_procedure {
                // With no frame of its own, it is a FLAMBDA, or it has not yet made one.
                true => fluids,
                false => log.surroundings(machine, call.activation),
            });
            if inner == 0 {
                self.innermost_ordinary =
                    own.last().copied().or_else(|| log.surroundings(machine, call.activation));
                self.innermost_fluids = fluids;
            }
            for entry in own.into_iter().chain(innermost) {
                if self.activities.insert(entry, Activity::Waiting) != Some(Activity::Waiting) {
                    self.frames.push(entry);
                }
            }
        }
        innermost
    }
}
