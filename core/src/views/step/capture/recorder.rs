//! Gathering steps, each with a snapshot.

use rustc_hash::FxHashMap;

use super::events::Happening;
use super::listing::Listing;
use super::pending::Pending;
use super::scene::Scene;
use crate::console::Console;
use crate::heap::Value;
use crate::machine::Error;
use crate::machine::{Ending, Machine, Observer};
use crate::syntax::Span;
use crate::views::diagram::capture::show_moment;
use crate::views::diagram::capture::{Subject, Watcher};
use crate::views::step::model::{Event, Recording, Step};

const MOST_STEPS: usize = 400;

/// A call in progress: its process, and how many calls wait for it.
type Position = (u32, usize);

pub struct Recorder {
    watcher: Watcher,
    listing: Listing,
    recording: Recording,
    /// The instruction that each call was last seen at.
    seen: FxHashMap<Position, usize>,
    /// The call that took the last step.
    latest: Position,
    /// What waited at the last step.
    pending: Pending,
    /// The top-level form that is running.
    form: Span,
    processes: Vec<Value>,
    /// How many bytes have been printed.
    printed: usize,
}

impl Recorder {
    pub fn new(listing: Listing, machine: &mut Machine, console: &mut Console) -> Recorder {
        console.copy = Some(String::new());
        Recorder {
            watcher: Watcher::new(machine),
            listing,
            recording: Recording::default(),
            seen: FxHashMap::default(),
            latest: (0, 0),
            pending: Pending::default(),
            form: Span::NOWHERE,
            processes: Vec::new(),
            printed: 0,
        }
    }

    pub fn is_cut(&self) -> bool {
        self.recording.is_cut
    }

    /// Lets the machine run at full speed again.
    pub fn finish(mut self, machine: &mut Machine, console: &mut Console) -> Recording {
        self.watcher.finish(machine);
        self.recording.printed = console.copy.take().unwrap_or_default();
        self.recording.excerpts = self.listing.excerpts(self.recording.steps.iter().map(|step| step.place));
        self.recording
    }

    pub fn fail(&mut self, machine: &Machine, error: &Error) {
        self.notice_lapse(machine);
        if self.listing.visit(error.span, machine.dialect.notation) {
            let failure = Happening { event: Event::Fail, subject: error.message.clone(), place: error.span };
            self.record(machine, failure, Subject::Moment);
        }
    }

    /// A collection ends the stepping, and so does a long stay in the library.
    fn notice_lapse(&mut self, machine: &Machine) {
        self.recording.is_cut |= !machine.is_stepping();
    }

    fn last(&self) -> Option<(Event, Span)> {
        self.recording.steps.last().map(|step| (step.event, step.place))
    }

    fn record(&mut self, machine: &Machine, happening: Happening, of: Subject) {
        let Happening { event, subject, place } = happening;
        if self.is_cut() {
            return;
        }
        match (self.last(), event) {
            // The first step is then superseded: the second tells all of it, and more.
            (Some((Event::Start, before)), _)
            | (Some((Event::Call, before)), Event::Evaluate | Event::Fail)
                if before == place =>
            {
                self.recording.steps.pop();
                self.recording.snapshots.pop();
            }
            // A call that had to wait is seen again, and a variable may be looked up and then tested.
            (Some(before), Event::Call | Event::LookUp) if before == (event, place) => return,
            _ if self.recording.steps.len() == MOST_STEPS => return self.recording.is_cut = true,
            _ => {}
        }
        let scene = Scene { machine, listing: &self.listing };
        self.pending = scene.pending(matches!(event, Event::Call | Event::Jump));
        let processes = scene.processes(&mut self.processes, place);
        self.recording.steps.push(Step {
            event,
            subject,
            place,
            pending: self.pending.lines(),
            pending_count: self.pending.owners.len(),
            depth: self.pending.depth,
            processes,
            printed: self.printed,
        });
        self.recording.snapshots.push(self.watcher.snapshot(machine, of));
    }

    /// A continuation has been given a value. Its calls go on from where they were when it was made.
    fn record_jump(&mut self, machine: &Machine, value: Value) {
        let Some((_, place)) = self.last().filter(|_| !self.is_cut() && !self.form.is_nowhere()) else {
            return;
        };
        let scene = Scene { machine, listing: &self.listing };
        let positions =
            (1..=machine.activations().count()).rev().map(|depth| (scene.process_number(), depth));
        self.seen.extend(positions.zip(machine.activations().map(|activation| activation.pc)));
        let subject = scene.pending(true).jump_from(&self.pending, &scene.value(value));
        self.record(machine, Happening { event: Event::Jump, subject, place }, Subject::Moment);
    }

    /// What has just happened in the running call, and what is about to.
    fn happenings(&mut self, machine: &Machine, position: Position) -> [Option<Happening>; 3] {
        let (scene, pc) = (Scene { machine, listing: &self.listing }, machine.running().pc);
        let before = self.seen.insert(position, pc);
        let done = before.filter(|done| (machine.code.block(pc).range.start..pc).contains(done));
        let has_returned = self.last().is_some_and(|(event, _)| event == Event::Return)
            && self.latest == (position.0, position.1 + 1);
        let outcome = done.and_then(|done| match machine.code.ops[done].invocation() {
            Some(_) if has_returned => None,
            Some(_) => scene.answer(done),
            None => scene.outcome(done),
        });
        if before == Some(pc) && pc != machine.code.block(pc).range.start {
            return [None, None, None];
        }
        [outcome, scene.beginning(), scene.intention()]
    }
}

impl Observer for Recorder {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.watcher.form_begins(machine);
        self.form = Span::NOWHERE;
    }

    fn before_instruction(&mut self, machine: &mut Machine, console: &mut Console) {
        self.watcher.before_instruction(machine, console);
        self.notice_lapse(machine);
        self.printed = console.copy.as_ref().map_or(0, String::len);
        if let Some(throw) = machine.take_thrown() {
            self.record_jump(machine, throw.value);
        }
        let pc = machine.running().pc;
        let (span, block) = (machine.code.sites[pc].span, machine.code.block(pc));
        if self.is_cut() || !self.listing.visit(span, block.context.dialect.notation) {
            return;
        }
        // What `EVAL` is given begins as a form too, but it is part of the one that is running.
        let is_new_form = self.form.is_nowhere();
        let is_news = |happening: &Happening| is_new_form || happening.event != Event::Start;
        self.form = self.form.or(block.span);
        let process = Scene { machine, listing: &self.listing }.process_number();
        let position = (process, machine.activations().count());
        for happening in self.happenings(machine, position).into_iter().flatten().filter(is_news) {
            self.record(machine, happening, Subject::Moment);
            self.latest = position;
        }
        self.recording.is_cut |= console.host.interrupted();
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        show_moment(&mut self.watcher, machine, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, _: bool) {
        self.notice_lapse(machine);
        let is_definition = self.last() == Some((Event::Define, self.form));
        if let (Ending::Value(value), false) = (ending, is_definition) {
            let subject = Scene { machine, listing: &self.listing }.value(value);
            let result = Happening { event: Event::Finish, subject, place: self.form };
            self.record(machine, result, Subject::Result(Some(value)));
        }
    }
}
