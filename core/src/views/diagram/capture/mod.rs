//! From the machine to a [`Snapshot`].
//!
//! A [`Watcher`] follows a run and keeps a `log` of the frames that open. At any moment it can
//! `select` what a reader should see, and `describe` each thing in that. It only ever reads the
//! machine, so it changes no result and forces no suspension.

mod allowance;
mod callees;
mod calls;
mod camera;
mod classify;
mod describe;
mod frames;
mod globals;
mod inline;
mod left;
mod lists;
mod log;
mod lookup;
mod primitives;
mod reach;
mod records;
mod save;
mod select;
mod shadow;
mod story;
mod text;
mod variables;
mod work;

pub use camera::{Diagram, Plain, draw_moment, draw_subject, draw_top_level, show_moment};
pub use frames::title_of;
use globals::Uses;
pub use globals::made_since;
use log::Log;
pub use lookup::Chain;
use select::Selection;
use story::Stories;
pub use work::pending;

use crate::base::wording::counted;
use crate::code::{Block, BlockKind, Op};
use crate::console::Console;
use crate::heap::{Symbol, Value};
use crate::machine::{Machine, Observer, Watch};
use crate::views::diagram::model::{Options, Snapshot};

/// The garbage that may pile up before a collection, which ends the log.
const GARBAGE: usize = 64 << 20;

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
    /// The same, with the way lit from the running frame to the binding of this name.
    LookUp(Symbol, Chain),
    /// A form that is over, with its value if it has one to show.
    Result(Option<Value>),
    /// These top-level names and what they reach, or all of them if there are none.
    Names(&'s [Symbol]),
}

/// Follows the forms of one cell. Ids and the names of frames stay the same through all its snapshots.
pub struct Watcher {
    log: Log,
    uses: Uses,
    stories: Stories,
    /// The text of the top-level form that is running.
    form: Option<Value>,
    options: Options,
    /// The watch of the cell that loaded this one.
    outer: Watch,
    calls_before: u64,
    /// What is left of this form's allowance.
    frames_left: usize,
    instructions_left: usize,
    is_form_new: bool,
    is_following: bool,
    forms_cut: usize,
    /// The last of the user's instructions, and the count of calls then.
    latest: (usize, u64),
    /// That instruction added a frame to the dynamic chain.
    has_bound: bool,
}

/// Whether the user wrote this code. The library's frames and a boot file's are not drawn.
pub fn is_users(block: &Block) -> bool {
    !block.context.is_library && !block.span.is_nowhere()
}

impl Watcher {
    /// It follows nothing until [`Observer::form_begins`], but can still draw the frames that are alive.
    pub fn new(machine: &mut Machine) -> Watcher {
        Watcher {
            log: Log::default(),
            uses: Uses::since(machine.top.now()),
            stories: Stories::default(),
            form: None,
            options: Options::default(),
            outer: machine.begin_watch(),
            calls_before: machine.instruments.counts.calls,
            frames_left: 0,
            instructions_left: 0,
            is_form_new: false,
            is_following: false,
            forms_cut: 0,
            latest: (0, 0),
            has_bound: false,
        }
    }

    /// Has its snapshots hold all that these options may ask to see.
    pub fn with(self, options: &Options) -> Watcher {
        Watcher { options: options.clone(), ..self }
    }

    /// Leaves the machine watched as it was before.
    pub fn finish(self, machine: &mut Machine) {
        machine.end_watch(self.outer);
    }

    pub fn snapshot(&mut self, machine: &Machine, subject: Subject) -> Snapshot {
        self.drop_stale_log(machine);
        let mut snapshot = Selection::of(machine, self, subject).describe();
        snapshot.expression =
            self.form.filter(|_| snapshot.value.is_some()).map(|form| text::code(machine, form));
        if self.log.is_partial {
            let calls =
                counted(machine.instruments.counts.calls.saturating_sub(self.calls_before) as usize, "call");
            snapshot
                .notes
                .push(format!("The recording is cut. The run made {calls}, and was too long to follow."));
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
            (self.uses, self.calls_before) = (Uses::since(0), 0);
        }
        (self.stories, self.form) = Default::default();
        let was_following = std::mem::take(&mut self.is_following);
        self.log.clear(!is_reset && (self.log.is_partial || was_following && self.log.len() > 0));
    }
}

impl Observer for Watcher {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.log.form_start = self.log.len();
        self.drop_stale_log(machine);
        self.stories.form_begins(!machine.is_stepping());
        machine.hold_addresses(GARBAGE);
        machine.start_stepping();
        let is_patient = self.forms_cut < PATIENCE && self.log.len() < PATIENCE * MOST_FRAMES;
        let share = if is_patient { 1 } else { 100 };
        (self.frames_left, self.instructions_left) = (MOST_FRAMES / share, MOST_INSTRUCTIONS / share);
        (self.is_following, self.is_form_new, self.has_bound) = (true, true, false);
    }

    fn before_instruction(&mut self, machine: &mut Machine, _: &mut Console) {
        if let Some(transfer) = machine.transfer() {
            self.stories.note_transfer(machine, transfer);
        }
        self.stories.note_exits(machine);
        let (pc, known) = (machine.running().pc, self.log.len());
        let block = machine.code.block(pc);
        let had_bound = std::mem::take(&mut self.has_bound);
        if had_bound {
            self.log.note_fluids(machine);
        }
        // An instruction that had to wait is seen twice, with no call between.
        let now = (pc, machine.instruments.counts.calls);
        if is_users(block) && (std::mem::replace(&mut self.latest, now) != now || self.is_form_new) {
            if std::mem::take(&mut self.is_form_new) && block.kind == BlockKind::Form {
                self.uses.note_block(machine, block);
                self.form = Some(block.form);
            }
            self.uses.note_instruction(machine, pc);
            self.log.note_openings(machine);
            self.has_bound = matches!(machine.code.ops[pc], Op::Bind { .. });
        }
        (known..self.log.len()).for_each(|entry| self.stories.begin(machine, &mut self.log, entry));
        self.stories.note_instruction(machine, &mut self.log);
        if had_bound {
            // The log has the link now. Left in the heap, it would keep a loop's first data for ever.
            machine.drop_shadowed_frame();
        }
        self.frames_left = self.frames_left.saturating_sub(self.log.len() - known);
        self.instructions_left = self.instructions_left.saturating_sub(1);
        if self.frames_left == 0 || self.instructions_left == 0 {
            machine.stop_stepping();
            self.log.is_partial = true;
            self.log.cut = Some(self.log.len());
            self.forms_cut += 1;
        }
    }
}
