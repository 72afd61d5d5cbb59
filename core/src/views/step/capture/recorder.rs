//! From a run's events to steps, each with a snapshot.

use rustc_hash::FxHashMap;

use super::listing::Listing;
use super::pending::Pending;
use super::scene::{PROCEDURE, Scene, Wording};
use crate::code::Purpose;
use crate::console::Console;
use crate::heap::Value;
use crate::inspect::interpreted::Moment;
use crate::inspect::{Active, CallId, CallKind, Entry, Event, Jump, Leap, Passage, Valued};
use crate::machine::{Ending, Error, Machine, Observer};
use crate::syntax::Span;
use crate::views::Script;
use crate::views::diagram::capture::{Subject, Watcher, draw_moment, show_moment};
use crate::views::diagram::model::{Options, Snapshot};
use crate::views::step::model::{Event as Kind, Position, Recording, Step};

const MOST_STEPS: usize = 400;

#[derive(Default)]
pub struct Recorder {
    watcher: Watcher,
    listing: Listing,
    recording: Recording,
    is_shown: bool,
    wording: Wording,
    /// For each call, the moment just before the look-up that it is making.
    searches: FxHashMap<Position, Snapshot>,
    /// The title of each call whose return is a step.
    titles: FxHashMap<CallId, String>,
    /// The heap's count of changed pairs at the last step.
    mutations: u64,
    /// The last step was the return of a procedure, which has told the value of its call.
    has_returned: bool,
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
    pub fn new(script: &mut dyn Script, options: &Options, console: &mut Console) -> Recorder {
        let (listing, machine) = (Listing::new(script.sources().clone(), script.source()), script.machine());
        console.copy = Some(String::new());
        Recorder {
            watcher: Watcher::new(machine, options),
            listing,
            wording: if options.hidden.values { Wording::Blank } else { Wording::Plain },
            mutations: machine.heap.mutations,
            ..Recorder::default()
        }
    }

    /// Shows the recording as soon as it is complete or full, since the run itself may never end. The machine then
    /// runs at full speed again.
    pub fn conclude(&mut self, machine: &mut Machine, console: &mut Console) {
        if std::mem::replace(&mut self.is_shown, true) {
            return;
        }
        self.watcher.run.finish(machine);
        let mut recording =
            std::mem::replace(&mut self.recording, Recording { is_cut: true, ..Recording::default() });
        recording.printed = console.copy.take().unwrap_or_default();
        recording.excerpts = self.listing.excerpts(recording.steps.iter().map(|step| step.place));
        recording.interpreter = self.listing.excerpts(recording.steps.iter().filter_map(|step| step.clause));
        let display =
            recording.display(&self.watcher.options, console.page_width, console.is_column, &mut || {
                console.host.interrupted()
            });
        display.into_iter().for_each(|display| console.announce(display));
    }

    pub fn fail(&mut self, machine: &Machine, error: &Error) {
        self.notice_lapse(machine);
        if let Some(step) =
            self.record(machine, Kind::Fail, error.span, Subject::Moment, |_| error.message.clone())
        {
            step.gist = format!("{:?}", error.kind);
        }
    }

    /// A collection ends the stepping, and so does a long stay in the library.
    fn notice_lapse(&mut self, machine: &Machine) {
        self.recording.is_cut |= !machine.is_stepping();
    }

    fn last(&self) -> Option<(Kind, Span)> {
        self.recording.steps.last().map(|step| (step.event, step.place))
    }

    /// Adds a step, if there is room and its source is still kept. `subject` is asked for it in each wording.
    fn record(
        &mut self,
        machine: &Machine,
        event: Kind,
        place: Span,
        of: Subject,
        subject: impl Fn(Scene) -> String,
    ) -> Option<&mut Step> {
        if self.recording.is_cut || !self.listing.visit(place, machine.dialect.notation) {
            return None;
        }
        let clause = Moment::of(machine).map(|moment| moment.clause);
        let clause = clause.filter(|&clause| self.listing.visit(clause, machine.dialect.notation));
        let scene = Scene { machine, listing: &self.listing, wording: self.wording };
        let told = subject(scene);
        // A step is superseded by the next if that tells all of it, and more.
        let is_superseded = |last: &mut Step| match (last.event, event) {
            (Kind::Start | Kind::Call, Kind::Evaluate) | (Kind::Start, Kind::Call) => {
                told.starts_with(&last.subject)
            }
            (before, _) => before == Kind::Start || (before, event) == (Kind::Call, Kind::Fail),
        };
        if self.recording.steps.pop_if(|last| last.place == place && is_superseded(last)).is_some() {
            self.recording.snapshots.pop();
        } else if self.recording.steps.len() == MOST_STEPS {
            self.recording.is_cut = true;
            return None;
        }
        let position = position(machine);
        let search = self.searches.remove(&position).filter(|_| matches!(event, Kind::LookUp | Kind::Fail));
        self.recording.snapshots.push(search.unwrap_or_else(|| self.watcher.snapshot(machine, of)));
        self.pending = scene.pending(matches!(event, Kind::Call | Kind::Jump));
        self.has_returned = false;
        let has_changed_pair =
            std::mem::replace(&mut self.mutations, machine.heap.mutations) < self.mutations;
        let gist = subject(scene.neutral());
        self.recording.steps.push(Step {
            event,
            subject: told,
            place,
            clause,
            pending: self.pending.lines(),
            depth: self.pending.depth,
            processes: scene.processes(&mut self.processes, place),
            printed: self.printed,
            form: self.forms_begun,
            position,
            is_tail_call: false,
            has_assigned: event == Kind::Assign || has_changed_pair,
            // Some dialects keep a procedure's definition as text, and others give it a value at once.
            gist: gist.strip_suffix(&format!(" = {PROCEDURE}")).unwrap_or(&gist).to_owned(),
            is_aside: matches!(event, Kind::Start | Kind::LookUp),
        });
        self.recording.steps.last_mut()
    }

    /// Adds a step whose subject is the expression itself.
    fn quote(&mut self, machine: &Machine, event: Kind, place: Passage) -> Option<&mut Step> {
        self.record(machine, event, place.span, Subject::Moment, |scene| scene.passage(place))
    }

    fn hear(&mut self, machine: &Machine, event: Event) -> Option<()> {
        let now = Subject::Moment;
        match event {
            Event::Enter(entry) => self.enter(machine, &entry)?,
            Event::Jump(jump) => self.jump(machine, &jump)?,
            Event::Call { place, is_tail } => self.quote(machine, Kind::Call, place)?.is_tail_call = is_tail,
            Event::Return { call, value, place } => {
                let title = self.titles.get(&self.watcher.run.calls[call].original.unwrap_or(call))?.clone();
                self.record(machine, Kind::Return, place, now, |scene| scene.value(value))?.subject +=
                    &format!(" from {title}");
                self.has_returned = self.watcher.run.calls[call].kind != CallKind::Suspension;
            }
            Event::Seek(search) if !self.watcher.options.hidden.links && !self.recording.is_cut => {
                self.searches
                    .insert(position(machine), self.watcher.snapshot(machine, Subject::LookUp(search)));
            }
            Event::Value { of: Valued::Call { .. }, .. }
                if self.has_returned
                    && self.recording.steps.last()?.position.calls == position(machine).calls + 1 => {}
            Event::Value { of, place, value } => {
                let kind = if of == Valued::Variable { Kind::LookUp } else { Kind::Evaluate };
                let step = self.record(machine, kind, place.span, now, |scene| match of {
                    Valued::Call { is_quiet: true, .. } => scene.passage(place),
                    _ => format!("{} ⇒ {}", scene.passage(place), scene.value(value)),
                })?;
                step.is_aside |= of == Valued::Lambda;
                step.has_assigned |= matches!(of, Valued::Call { has_changed: true, .. });
            }
            Event::Assign { name, value, place } => {
                self.record(machine, Kind::Assign, place, now, |scene| scene.binding(name, value))?;
            }
            Event::Define { name, value, place } => {
                let subject =
                    |scene: Scene| value.map_or_else(|| scene.name(name), |value| scene.binding(name, value));
                self.record(machine, Kind::Define, place, now, subject)?;
            }
            Event::Switch(_) | Event::Expand { .. } | Event::Mention(_) | Event::Seek(_) => {}
        }
        Some(())
    }

    fn enter(&mut self, machine: &Machine, entry: &Entry) -> Option<()> {
        let (scene, place) = (Scene { machine, listing: &self.listing, wording: self.wording }, entry.place);
        let kind = self.watcher.run.calls[entry.call].kind;
        let title = match kind {
            // What `EVAL` is given is a form too, but it is part of the one that is running.
            CallKind::Form if self.form.is_nowhere() => {
                self.form = place.span;
                return self.quote(machine, Kind::Start, place).map(drop);
            }
            CallKind::Form | CallKind::Unannounced => return None,
            CallKind::Suspension => {
                self.titles.insert(entry.call, scene.passage(place));
                return self.quote(machine, Kind::Force, place).map(drop);
            }
            CallKind::Body(keyword) | CallKind::Let(keyword) => scene.keyword(keyword),
            CallKind::Procedure | CallKind::Expander => scene.name(entry.title(machine, &mut 0)),
        };
        let is_let = matches!(kind, CallKind::Let(_));
        self.titles.extend((!is_let).then(|| (entry.call, title.clone())));
        let frames = entry.frames.into_iter().flatten().map(|frame| &self.watcher.run.frames[frame]);
        let variables: Vec<_> = frames.flat_map(|frame| frame.bindings(machine)).collect();
        let subject = |scene: Scene| {
            // To enter another procedure with the same operands is to do something else.
            let text = if scene.wording == Wording::Neutral && !is_let && !matches!(kind, CallKind::Body(_)) {
                scene.value(entry.text)
            } else {
                String::new()
            };
            text + &scene.bindings(" with ", variables.iter().copied())
        };
        self.record(machine, Kind::Enter, place.span, Subject::Moment, subject)?
            .subject
            .insert_str(0, &title);
        Some(())
    }

    fn jump(&mut self, machine: &Machine, jump: &Jump) -> Option<()> {
        let (_, last) = self.last().filter(|_| !self.form.is_nowhere())?;
        let Leap::Unwind(purpose, from) = jump.leap else {
            let before = std::mem::take(&mut self.pending);
            let subject = |scene: Scene| match (scene.wording, jump.value.map(|value| scene.value(value))) {
                (Wording::Neutral, value) => value.unwrap_or_default(),
                _ if jump.leap == Leap::Shift => before.shift(),
                (_, value) => scene.pending(true).jump_from(&before, value, jump.leap == Leap::Graft),
            };
            return self.record(machine, Kind::Jump, last, Subject::Moment, subject).map(drop);
        };
        let form = match purpose {
            Purpose::Prog => "PROG or DO",
            Purpose::Catch => "CATCH",
            Purpose::Errset => "ERRSET",
            Purpose::Check { .. } => "check",
        };
        let subject = |scene: Scene| {
            let ending = jump.value.map(|value| format!(", and the {form} gives {}", scene.value(value)));
            format!("from {}{}", scene.expression(from.or(last)), ending.unwrap_or_default())
        };
        self.record(machine, Kind::Jump, from.or(last), Subject::Moment, subject).map(drop)
    }
}

fn position(machine: &Machine) -> Position {
    Position {
        process: machine.process_number(),
        calls: Moment::of(machine).map_or_else(
            || Active::all(machine).next().map_or(0, |call| call.depth + 1),
            |moment| moment.calls,
        ),
    }
}

impl Observer for Recorder {
    fn form_begins(&mut self, machine: &mut Machine) {
        if !self.is_shown {
            self.watcher.form_begins(machine);
        }
        self.form = Span::NOWHERE;
        self.forms_begun += 1;
    }

    fn advanced(&mut self, machine: &mut Machine, console: &mut Console) {
        if self.is_shown {
            return;
        }
        let events = self.watcher.advance(machine);
        self.notice_lapse(machine);
        self.printed = console.copy.as_ref().map_or(0, String::len);
        for event in events {
            self.hear(machine, event);
            self.recording.is_cut |= console.host.interrupted();
        }
        if self.recording.is_cut {
            self.conclude(machine, console);
        }
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        if self.is_shown {
            draw_moment(machine, console)
        } else {
            show_moment(&mut self.watcher, machine, console)
        }
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, _: bool) {
        self.notice_lapse(machine);
        let is_definition = self.last() == Some((Kind::Define, self.form));
        if let (Ending::Value(value), false) = (ending, is_definition) {
            self.record(machine, Kind::Finish, self.form, Subject::Result(Some(value)), |scene| {
                scene.value(value)
            });
        }
    }
}
