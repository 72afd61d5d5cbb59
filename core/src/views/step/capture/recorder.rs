//! Gathering steps, each with a snapshot.

use rustc_hash::FxHashMap;

use super::events::Happening;
use super::listing::Listing;
use super::pending::Pending;
use super::scene::{PROCEDURE, Scene, Wording};
use crate::code::Purpose;
use crate::console::Console;
use crate::dialect::Special;
use crate::heap::Value;
use crate::machine::Error;
use crate::machine::{Ending, Machine, Observer, Transfer};
use crate::syntax::{Datum, Span};
use crate::views::diagram::capture::show_moment;
use crate::views::diagram::capture::{Subject, Watcher};
use crate::views::diagram::model::{Activity, Options, Snapshot};
use crate::views::step::model::{Event, Position, Recording, Step};

const MOST_STEPS: usize = 400;

pub struct Recorder {
    watcher: Watcher,
    listing: Listing,
    recording: Recording,
    wording: Wording,
    lights_links: bool,
    /// The instruction that each call was last seen at.
    seen: FxHashMap<Position, usize>,
    /// The moment just before that instruction, if it looks a variable up.
    searches: FxHashMap<Position, Snapshot>,
    /// What the frame of each call is called, by the place of the procedure.
    titles: FxHashMap<(Position, u32), String>,
    /// The heap's count of changed pairs at the last step.
    mutations: u64,
    /// The call that took the last step.
    latest: Position,
    /// What waited at the last step.
    pending: Pending,
    /// The top-level form that is running.
    form: Span,
    forms_begun: usize,
    processes: Vec<Value>,
    /// How many bytes have been printed.
    printed: usize,
}

impl Recorder {
    pub fn new(
        listing: Listing,
        options: &Options,
        machine: &mut Machine,
        console: &mut Console,
    ) -> Recorder {
        console.copy = Some(String::new());
        Recorder {
            watcher: Watcher::new(machine).with(options),
            wording: if options.hidden.values { Wording::Blank } else { Wording::Plain },
            lights_links: !options.hidden.links,
            searches: FxHashMap::default(),
            titles: FxHashMap::default(),
            mutations: machine.heap.mutations,
            forms_begun: 0,
            listing,
            recording: Recording::default(),
            seen: FxHashMap::default(),
            latest: Position::default(),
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
            let failure = Happening::new(Event::Fail, error.message.clone(), error.span);
            self.record(machine, failure, format!("{:?}", error.kind), Subject::Moment);
        }
    }

    /// A collection ends the stepping, and so does a long stay in the library.
    fn notice_lapse(&mut self, machine: &Machine) {
        self.recording.is_cut |= !machine.is_stepping();
    }

    fn last(&self) -> Option<(Event, Span)> {
        self.recording.steps.last().map(|step| (step.event, step.place))
    }

    /// Whether a step would add something, and there is room for it.
    fn admits(&mut self, event: Event, place: Span) -> bool {
        match (self.last(), event) {
            _ if self.is_cut() => return false,
            // The first step is then superseded: the second tells all of it, and more.
            (Some((Event::Start, before)), _)
            | (Some((Event::Call, before)), Event::Evaluate | Event::Fail)
                if before == place =>
            {
                self.recording.steps.pop();
                self.recording.snapshots.pop();
            }
            // A call that had to wait is seen again, and a variable may be looked up and then tested.
            (Some(before), Event::Call | Event::LookUp) if before == (event, place) => return false,
            _ => self.recording.is_cut = self.recording.steps.len() == MOST_STEPS,
        }
        !self.is_cut()
    }

    fn record(&mut self, machine: &Machine, happening: Happening, gist: String, of: Subject) {
        let (event, place) = (happening.event, happening.place);
        if !self.admits(event, place) {
            return;
        }
        let position = position(machine);
        let search = matches!(event, Event::LookUp | Event::Fail).then(|| self.searches.remove(&position));
        let snapshot = search.flatten().unwrap_or_else(|| self.watcher.snapshot(machine, of));
        let subject = self.subject(machine, happening, &snapshot);
        let scene = Scene { machine, listing: &self.listing, wording: self.wording };
        self.pending = scene.pending(matches!(event, Event::Call | Event::Jump));
        let is_lambda = matches!(self.listing.special(place), Some(Special::Lambda | Special::Flambda));
        let is_mutator = self.listing.head(place).is_some_and(|operator| operator.ends_with('!'));
        let has_changed_pair =
            std::mem::replace(&mut self.mutations, machine.heap.mutations) < self.mutations;
        let is_in_tail = machine.code.ops[machine.running().pc].is_tail_call();
        self.recording.steps.push(Step {
            event,
            subject,
            place,
            pending: self.pending.lines(),
            pending_count: self.pending.owners.len(),
            depth: self.pending.depth,
            processes: scene.processes(&mut self.processes, place),
            printed: self.printed,
            form: self.forms_begun,
            position,
            is_tail_call: event == Event::Call && is_in_tail,
            has_assigned: event == Event::Assign
                || has_changed_pair
                || event == Event::Evaluate && is_mutator,
            // Some dialects keep a procedure's definition as text, and others give it a value at once.
            gist: gist.strip_suffix(&format!(" = {PROCEDURE}")).unwrap_or(&gist).to_owned(),
            is_aside: matches!(event, Event::Start | Event::LookUp) || event == Event::Evaluate && is_lambda,
        });
        self.recording.snapshots.push(snapshot);
    }

    /// A call goes by the name that the drawing gives its frame.
    fn subject(&mut self, machine: &Machine, happening: Happening, snapshot: &Snapshot) -> String {
        let Happening { event, subject, place, title } = happening;
        match event {
            Event::Enter => {
                let mut frames = snapshot.objects.iter().filter_map(|(_, object)| object.as_frame());
                let frame =
                    frames.find(|frame| frame.activity == Activity::Running && !frame.title.is_empty());
                let title = frame.map_or(title, |frame| frame.title.clone());
                self.titles.insert((position(machine), place.start), title.clone());
                title + &subject
            }
            Event::Return => {
                let call = (position(machine), machine.code.block(machine.running().pc).span.start);
                format!("{subject} from {}", self.titles.get(&call).unwrap_or(&title))
            }
            _ => subject,
        }
    }

    /// A continuation has been given a value. Its calls go on from where they were when it was made.
    fn record_jump(&mut self, machine: &Machine, value: Value) {
        let Some((_, place)) = self.last().filter(|_| !self.is_cut() && !self.form.is_nowhere()) else {
            return;
        };
        let scene = Scene { machine, listing: &self.listing, wording: self.wording };
        let innermost = position(machine);
        let positions = (1..=innermost.calls).rev().map(|calls| Position { calls, ..innermost });
        self.seen.extend(positions.zip(machine.activations().map(|activation| activation.pc)));
        let subject = scene.pending(true).jump_from(&self.pending, &scene.value(value));
        let gist = scene.neutral().value(value);
        self.record(machine, Happening::new(Event::Jump, subject, place), gist, Subject::Moment);
    }

    fn record_landing(&mut self, machine: &Machine, purpose: Purpose, value: Option<Value>, from: Span) {
        // The instruction that was last seen here never finished.
        self.seen.remove(&position(machine));
        let Some((_, last)) = self.last().filter(|_| !self.is_cut() && !self.form.is_nowhere()) else {
            return;
        };
        let (scene, place) =
            (Scene { machine, listing: &self.listing, wording: self.wording }, from.or(last));
        let told = |scene: Scene| {
            let ending = value.map(|value| {
                let form = match purpose {
                    Purpose::Prog => "PROG or DO",
                    Purpose::Catch => "CATCH",
                    Purpose::Errset => "ERRSET",
                    Purpose::Check { .. } => "check",
                };
                format!(", and the {form} gives {}", scene.value(value))
            });
            format!("from {}{}", scene.expression(place), ending.unwrap_or_default())
        };
        let (subject, gist) = (told(scene), told(scene.neutral()));
        self.record(machine, Happening::new(Event::Jump, subject, place), gist, Subject::Moment);
    }

    /// What has just happened in the running call, and what is about to, each with its gist.
    fn happenings(&mut self, machine: &Machine, position: Position) -> Vec<(Happening, String)> {
        let pc = machine.running().pc;
        let (before, start) = (self.seen.insert(position, pc), machine.code.block(pc).range.start);
        if before == Some(pc) && pc != start {
            return Vec::new();
        }
        let done = before.filter(|done| (start..pc).contains(done));
        let has_returned = self.last().is_some_and(|(event, _)| event == Event::Return)
            && self.latest == Position { calls: position.calls + 1, ..position };
        let told = |scene: Scene| {
            let outcome = done.and_then(|done| match machine.code.ops[done].invocation() {
                Some(_) if has_returned => None,
                Some(_) => scene.answer(done),
                None => scene.outcome(done),
            });
            [outcome, scene.beginning(), scene.intention()].into_iter().flatten()
        };
        let scene = Scene { machine, listing: &self.listing, wording: self.wording };
        told(scene).zip(told(scene.neutral()).map(|happening| happening.subject)).collect()
    }

    /// The definition of a record type is one step, however many procedures it makes.
    fn is_record_plumbing(&self, happening: &Happening) -> bool {
        let defines_type = |form: &&Datum| self.listing.head(form.span) == Some("DEFINE-RECORD-TYPE");
        self.listing.around(happening.place).find(defines_type).is_some_and(|form| match happening.event {
            Event::Start => false,
            Event::Define => {
                self.last().is_some_and(|(event, last)| event == Event::Define && form.span.encloses(last))
            }
            _ => true,
        })
    }

    /// Keeps the way of the look-up that the running instruction will make, if it makes one.
    fn note_search(&mut self, machine: &Machine, position: Position) {
        let scene = Scene { machine, listing: &self.listing, wording: self.wording };
        match scene.sought().filter(|_| self.lights_links) {
            Some((name, chain)) => {
                self.searches.insert(position, self.watcher.snapshot(machine, Subject::LookUp(name, chain)))
            }
            None => self.searches.remove(&position),
        };
    }
}

fn position(machine: &Machine) -> Position {
    let process = machine.processes.running().map_or(0, |process| machine.heap.header(process).detail());
    Position { process, calls: machine.activations().count() }
}

impl Observer for Recorder {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.watcher.form_begins(machine);
        (self.form, self.forms_begun) = (Span::NOWHERE, self.forms_begun + 1);
    }

    fn before_instruction(&mut self, machine: &mut Machine, console: &mut Console) {
        self.watcher.before_instruction(machine, console);
        self.notice_lapse(machine);
        self.printed = console.copy.as_ref().map_or(0, String::len);
        match machine.transfer() {
            Some((_, Transfer::Jump(_, Some(value)))) => self.record_jump(machine, value),
            Some((_, Transfer::Unwind { purpose, value, from, .. })) => {
                self.record_landing(machine, purpose, value, from)
            }
            _ => {}
        }
        let pc = machine.running().pc;
        let (span, block) = (machine.code.sites[pc].span, machine.code.block(pc));
        if self.is_cut() || !self.listing.visit(span, block.context.dialect.notation) {
            return;
        }
        // What `EVAL` is given begins as a form too, but it is part of the one that is running.
        let is_new_form = self.form.is_nowhere();
        self.form = self.form.or(block.span);
        let position = position(machine);
        for (happening, gist) in self.happenings(machine, position) {
            if (is_new_form || happening.event != Event::Start) && !self.is_record_plumbing(&happening) {
                self.record(machine, happening, gist, Subject::Moment);
                self.latest = position;
            }
        }
        self.note_search(machine, position);
        self.recording.is_cut |= console.host.interrupted();
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        show_moment(&mut self.watcher, machine, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, _: bool) {
        self.notice_lapse(machine);
        let is_definition = self.last() == Some((Event::Define, self.form));
        if let (Ending::Value(value), false) = (ending, is_definition) {
            let scene = Scene { machine, listing: &self.listing, wording: self.wording };
            let result = Happening::new(Event::Finish, scene.value(value), self.form);
            self.record(machine, result, scene.neutral().value(value), Subject::Result(Some(value)));
        }
    }
}
