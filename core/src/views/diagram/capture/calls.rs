//! The frames of the calls in progress, in every process.

use rustc_hash::FxHashMap;

use crate::code::BlockKind;
use crate::inspect::interpreted::Moment;
use crate::inspect::{Active, Log, Opening, Run};
use crate::machine::Machine;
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
    /// The frame in which the running process is evaluating.
    pub running: Option<Opening>,
    /// The fluids in force in the innermost frame of each call.
    pub fluids: FxHashMap<Opening, Opening>,
    /// Where the running call looks first for an ordinary variable, and for a fluid one.
    pub innermost_ordinary: Option<Opening>,
    pub innermost_fluids: Option<Opening>,
    /// Frames in the middle of a deep stack.
    pub skipped: usize,
}

impl Calls {
    pub fn of(machine: &Machine, run: &mut Run) -> Calls {
        if let Some(moment) = Moment::of(machine) {
            return Calls::interpreted(machine, moment, run);
        }
        let (mut calls, log) = (Calls::default(), &mut run.frames);
        for process in machine.rivals().take(MOST_READY) {
            calls.add(log, Active::all_in(machine, process));
        }
        calls.running = calls.add(log, Active::all(machine));
        calls.activities.extend(calls.running.map(|entry| (entry, Activity::Running)));
        calls
    }

    fn interpreted(mirror: &Machine, moment: &Moment, run: &mut Run) -> Calls {
        let [innermost_ordinary, innermost_fluids] = run.frames.frames_at(mirror, moment);
        let mut calls = Calls { innermost_ordinary, innermost_fluids, ..Calls::default() };
        calls
            .activities
            .extend(run.frames.chain_from(innermost_fluids).map(|entry| (entry, Activity::Lasting)));
        let innermost = run.innermost().filter(|_| moment.calls > 0);
        let waiting = std::iter::successors(innermost, |&call| run.calls[call].below);
        let waiting: Vec<_> = waiting.filter_map(|call| run.calls[call].frame).collect();
        calls.running = innermost_ordinary.or(innermost_fluids);
        for entry in waiting.into_iter().rev().chain(calls.running) {
            if calls.activities.insert(entry, Activity::Waiting) != Some(Activity::Waiting) {
                calls.frames.push(entry);
            }
        }
        calls.activities.extend(calls.running.map(|entry| (entry, Activity::Running)));
        calls
    }

    /// Notes the frames of one process. Returns the one that it is evaluating in.
    fn add<'m>(&mut self, log: &mut Log, calls: impl Iterator<Item = Active<'m>>) -> Option<Opening> {
        let (mut kept, mut skipped) = (Vec::new(), 0);
        for call in calls.filter(|call| call.block().is_users()) {
            if kept.len() < INNERMOST || call.depth < OUTERMOST {
                kept.push(call);
            } else {
                skipped += call.frame_count();
            }
        }
        self.skipped += skipped;
        let mut innermost = None;
        for (inner, &call) in kept.iter().enumerate().rev() {
            let own = log.frames_of(call);
            if let Some(&first) = own.first().filter(|_| inner < INNERMOST && skipped > 0) {
                log.skip_before(first, std::mem::take(&mut skipped));
            }
            let fluids = log.fluids_of(call);
            let in_force = log.chain_from(fluids);
            let news: Vec<_> = in_force.take_while(|entry| !self.activities.contains_key(entry)).collect();
            self.activities.extend(news.into_iter().map(|entry| (entry, Activity::Lasting)));
            self.fluids.extend(own.last().copied().zip(fluids));

            let is_procedure = matches!(call.block().kind, BlockKind::Procedure { .. }) && !call.is_hidden();
            // A FLAMBDA has no lexical frame of its own to hold the one that it was made in.
            if is_procedure
                && own.is_empty()
                && fluids.is_some()
                && let Some(home) = log.surroundings(call)
                && !self.activities.contains_key(&home)
            {
                self.activities.insert(home, Activity::Waiting);
                self.frames.push(home);
            }
            innermost = own.last().copied().or_else(|| match is_procedure {
                // With no frame of its own, it is a FLAMBDA, or it has not yet made one.
                true => fluids,
                false => log.surroundings(call),
            });
            if inner == 0 {
                self.innermost_ordinary = own.last().copied().or_else(|| log.surroundings(call));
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
