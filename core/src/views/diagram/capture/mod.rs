//! From the machine to a [`Snapshot`].
//!
//! A [`Watcher`] follows a [`Run`], which logs the frames that open and the calls that made them. At any moment it can
//! `select` what a reader should see, and `describe` each thing in that.

mod callees;
mod calls;
mod camera;
mod describe;
mod frames;
mod globals;
mod kept;
mod lists;
mod lookup;
mod reach;
mod save;
mod select;
mod shadow;
mod story;
mod work;

pub use camera::{Diagram, Plain, draw_moment, draw_subject, draw_top_level, show_moment};
pub use describe::process_state;
use globals::Uses;
pub use globals::made_since;
use select::Selection;
use story::Stories;

use crate::base::wording::counted;
use crate::heap::{Symbol, Value};
use crate::inspect::interpreted::Moment;
use crate::inspect::{Active, CallKind, Event, Run, Search, free_names, text};
use crate::machine::Machine;
use crate::views::diagram::model::{Options, Snapshot};

/// A form runs at full speed once it has opened this many frames, or done this many instructions.
const MOST_FRAMES: usize = 12_000;
const MOST_INSTRUCTIONS: usize = 400_000;

/// After this many forms have been too long to follow, the rest are followed only a little way.
const PATIENCE: usize = 3;

/// What a snapshot is of.
#[derive(Clone, Copy)]
pub enum Subject<'s> {
    /// The run as it stands: at an instruction, or at an error.
    Moment,
    /// The run as it stands, with the way lit from the running frame to the binding that is sought.
    LookUp(Search),
    /// A form that is over, with its value if it has one to show.
    Result(Option<Value>),
    /// These top-level names and what they reach, or all of them if there are none.
    Names(&'s [Symbol]),
}

/// Follows the forms of one cell. Ids and the names of frames stay the same through all its snapshots.
#[derive(Default)]
pub struct Watcher {
    pub run: Run,
    uses: Uses,
    stories: Stories,
    /// The text of the top-level form that is running.
    form: Option<Value>,
    pub options: Options,
    calls_before: u64,
    /// What is left of this form's allowance.
    frames_left: usize,
    instructions_left: usize,
    is_form_new: bool,
    is_following: bool,
    forms_cut: usize,
}

impl Watcher {
    /// It follows nothing until [`Watcher::form_begins`], but can still draw the frames that are alive. Its snapshots
    /// hold all that the options may ask to see.
    pub fn new(machine: &mut Machine, options: &Options) -> Watcher {
        let (run, calls_before) = (Run::new(machine), machine.instruments.counts.calls);
        let uses = Uses { first_version: machine.top.now(), ..Uses::default() };
        Watcher { run, uses, options: options.clone(), calls_before, ..Watcher::default() }
    }

    pub fn snapshot(&mut self, machine: &Machine, subject: Subject) -> Snapshot {
        self.drop_stale_log(machine);
        let mut snapshot = Selection::of(machine, self, subject).describe();
        snapshot.expression =
            self.form.filter(|_| snapshot.value.is_some()).map(|form| text::code(machine, form));
        if self.run.frames.is_partial {
            let calls =
                counted(machine.instruments.counts.calls.saturating_sub(self.calls_before) as usize, "call");
            let least = if Moment::of(machine).is_some() { "at least " } else { "" };
            snapshot.notes.push(format!(
                "The recording is cut. The run made {least}{calls}, and was too long to follow."
            ));
        }
        snapshot
    }

    /// A collection or `%reset` takes away the meaning of every address.
    fn drop_stale_log(&mut self, machine: &Machine) {
        if machine.addresses().are_held() {
            return;
        }
        let is_reset = machine.instruments.counts.collections == 0;
        if is_reset && machine.top.now() < self.uses.first_version {
            (self.uses, self.calls_before) = Default::default();
        }
        (self.stories, self.form) = Default::default();
        let was_following = std::mem::take(&mut self.is_following);
        let log = &self.run.frames;
        self.run.forget(!is_reset && (log.is_partial || was_following && !log.is_empty()));
    }

    /// Notes what has happened since the last time, and hands the events on.
    pub fn advance(&mut self, machine: &mut Machine) -> Vec<Event> {
        let known = self.run.frames.len();
        let events = self.run.advance(machine);
        for event in &events {
            self.stories.hear(machine, &self.run.frames, event);
            match event {
                Event::Mention(mention) => self.uses.note([*mention]),
                Event::Enter(entry)
                    if std::mem::take(&mut self.is_form_new)
                        && self.run.calls[entry.call].kind == CallKind::Form =>
                {
                    self.uses.note(free_names(machine, Active::running(machine).block()));
                    self.form = Some(entry.text);
                }
                _ => {}
            }
        }
        self.frames_left = self.frames_left.saturating_sub(self.run.frames.len() - known);
        self.instructions_left = self.instructions_left.saturating_sub(1);
        if self.frames_left == 0 || self.instructions_left == 0 {
            machine.stop_stepping();
            self.run.frames.is_partial = true;
            self.run.frames.cut = Some(self.run.frames.len());
            self.forms_cut += 1;
        }
        events
    }

    pub fn form_begins(&mut self, machine: &mut Machine) {
        self.drop_stale_log(machine);
        self.run.follow(machine);
        let is_patient = self.forms_cut < PATIENCE && self.run.frames.len() < PATIENCE * MOST_FRAMES;
        let share = if is_patient { 1 } else { 100 };
        (self.frames_left, self.instructions_left) = (MOST_FRAMES / share, MOST_INSTRUCTIONS / share);
        self.is_following = true;
        self.is_form_new = true;
    }
}
