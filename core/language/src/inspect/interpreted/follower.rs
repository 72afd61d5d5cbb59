//! Watches the machine that runs an interpreter, and shows a mirror to another observer.

use std::borrow::Cow;

use super::EntryPoints;
use super::decoder::{Conventions, Decoder};
use super::evaluations::{Evaluations, Turn};
use super::mirror::{Mirroring, Notes};
use crate::console::Console;
use crate::dialect::{Procedures, Scope};
use crate::inspect::Event;
use crate::machine::{Ending, Machine, Observer};
use crate::syntax::{Datum, Span};

/// The instructions that are followed in a cell, and in each form after those. To copy a machine counts as many.
const MOST_EFFORT: [usize; 2] = [2_000_000, 30_000];
const COPYING: usize = 1500;
/// The garbage that may pile up before a collection, which ends the following.
const GARBAGE: usize = 64 << 20;

/// When a view needs the whole mirror to be up to date. At other times only the values in its events are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    EveryStep,
    #[default]
    EndOfCell,
}

pub struct Follower {
    pub mirror: Machine,
    points: EntryPoints,
    style: Conventions,
    evaluations: Evaluations,
    notes: Notes,
    effort_left: usize,
}

type Listener<'l> = &'l mut dyn FnMut(&mut Machine);

impl Follower {
    /// Prepares to follow some forms. The error says why the interpreter's data cannot be read, and what to do about it.
    pub fn new(
        machine: &mut Machine,
        points: EntryPoints,
        forms: impl Iterator<Item = Datum>,
        detail: Detail,
    ) -> Result<Follower, String> {
        let (style, mut mirror) = (points.survey(machine, forms)?, Machine::new(machine.limits.clone()));
        mirror.dialect = points.like.as_drawn(Scope::Lexical, Procedures::Values, false);
        let (evaluations, notes) = (Evaluations::new(machine, points.eval), Notes::default());
        let mut follower =
            Follower { mirror, points, style, evaluations, notes, effort_left: MOST_EFFORT[0] };
        follower.notes.detail = detail;
        machine.hold_addresses(GARBAGE);
        follower.look_at_top_level(machine);
        follower.pause(machine);
        Ok(follower)
    }

    /// Leaves the machine watched as it was before. Returns what the user must be told, since the mirror lacks it.
    pub fn finish(&self, machine: &mut Machine) -> impl Iterator<Item = &'static str> + use<> {
        self.evaluations.run.finish(machine);
        let gaps = "An environment has no end, or is not kept as the others are, so its variables are not shown. \
                    `(describe-environment env)` can tell how to read it, and `level=interpreter` shows it as data.";
        let strays = "Some top-level variables are not drawn, because they are in no environment that `eval` is given.";
        self.notes.has_gaps.then_some(gaps).into_iter().chain(self.notes.has_strays.then_some(strays))
    }

    fn copy<T>(
        &mut self,
        machine: &Machine,
        listener: Listener,
        work: impl FnOnce(&mut Mirroring) -> T,
    ) -> T {
        let Follower { mirror, notes, evaluations: run, .. } = self;
        let decoder = Decoder::new(machine, &self.points, &self.style);
        let mut mirroring = Mirroring { mirror, notes, run, decoder, listener };
        let result = work(&mut mirroring);
        if let Cow::Owned(copy) = &mirroring.decoder.machine {
            mirroring.notes.forget_from(machine.heap.mark());
            mirroring.notes.has_gaps |= !copy.addresses().are_held();
            self.effort_left = self.effort_left.saturating_sub(COPYING + machine.heap.size() / 4096);
        }
        result
    }

    fn look_at_top_level(&mut self, machine: &Machine) {
        if let Some(environments) = self.points.top_level(machine) {
            self.copy(machine, &mut |_| {}, |mirroring| {
                mirroring.adopt(environments);
                mirroring.stand(Vec::new(), None, false);
            });
        }
    }

    /// After a collection nothing that was known of the interpreter's data holds, and the mirror's watcher is told so.
    fn notice_lapse(&mut self, machine: &mut Machine) {
        if !machine.addresses().are_held() {
            self.evaluations.forget();
            self.notes.forget_from(0);
            self.mirror.lose_track();
            machine.hold_addresses(GARBAGE);
            self.look_at_top_level(machine);
        }
    }

    pub fn form_begins(&mut self, machine: &mut Machine, observer: &mut dyn Observer) {
        self.notice_lapse(machine);
        (self.notes.form, self.notes.definition) = (None, None);
        self.effort_left = self.effort_left.max(MOST_EFFORT[1]);
        observer.form_begins(&mut self.mirror);
        self.evaluations.follow(machine);
    }

    pub fn advanced(&mut self, machine: &mut Machine, console: &mut Console, observer: &mut dyn Observer) {
        let listener = &mut |mirror: &mut Machine| {
            if mirror.is_stepping() {
                observer.advanced(mirror, console)
            }
        };
        for event in self.evaluations.run.advance(machine) {
            let is_over = matches!(event, Event::Return { .. }) && self.evaluations.run.innermost().is_none();
            let (turn, form) = (self.evaluations.hear(machine, event), self.evaluations.form);
            if self.notes.form.is_none() && !form.is_nowhere() {
                self.copy(machine, listener, |mirroring| mirroring.start());
            }
            // A definition may have made a new top level.
            if let (Some(Turn::End { index, .. }), Detail::EveryStep, Some(_)) =
                (&turn, self.notes.detail, self.notes.definition)
                && self.evaluations.all[*index].place == form
            {
                self.look_at_top_level(machine);
            }
            turn.into_iter()
                .for_each(|turn| self.copy(machine, listener, |mirroring| mirroring.take_turn(turn)));
            // An interpreter may make a top-level definition without the help of `eval`.
            if let (true, Detail::EveryStep, Some((name, false))) =
                (is_over, self.notes.detail, self.notes.definition)
            {
                self.look_at_top_level(machine);
                self.copy(machine, listener, |mirroring| mirroring.bind(None, (name, true), form));
            }
        }
        self.effort_left = self.effort_left.saturating_sub(1);
        if self.effort_left == 0 || !self.mirror.is_stepping() {
            let was_stepping = self.mirror.is_stepping();
            machine.stop_stepping();
            self.evaluations.innermost = None;
            self.mirror.lose_track();
            // The run may never end, so a view is given this chance to show what it has.
            if was_stepping {
                observer.advanced(&mut self.mirror, console);
            }
        }
    }

    /// Brings the mirror to this moment, as for a drawing or after an error. Returns the place of the innermost evaluation.
    pub fn pause(&mut self, machine: &mut Machine) -> Option<Span> {
        self.notice_lapse(machine);
        self.copy(machine, &mut |_| {}, |mirroring| {
            mirroring.stand(Vec::new(), mirroring.run.innermost, true)
        });
        self.evaluations.current().map(|at| at.place)
    }

    pub fn form_ended(
        &mut self,
        machine: &mut Machine,
        ending: Ending,
        is_last: bool,
        observer: &mut dyn Observer,
    ) {
        self.notice_lapse(machine);
        machine.stop_stepping();
        self.evaluations.innermost = None;
        if is_last || self.notes.definition.is_some() {
            self.look_at_top_level(machine);
        }
        let ending = self.copy(machine, &mut |_| {}, |mirroring| {
            let ending = mirroring.ending(ending);
            mirroring.stand(Vec::new(), None, is_last || mirroring.notes.detail == Detail::EveryStep);
            ending
        });
        observer.form_ended(&mut self.mirror, ending, is_last);
    }
}
