//! Lends a view the mirror of an interpreted program in place of the machine.

use crate::Display;
use crate::console::Console;
use crate::heap::Value;
use crate::inspect::interpreted::{Detail, EntryPoints, Follower};
use crate::machine::{Ending, Error, Machine, Observer};
use crate::syntax::{Datum, Source, Sources, Span};
use crate::views::{Outcome, Script, View};

/// Shows a view of the interpreted program if there is one and it can be read, and else of the machine's own run.
pub fn show(view: &dyn View, script: &mut dyn Script, console: &mut Console) -> Outcome {
    let follower = script.entry_points().and_then(|interpreter| {
        let (detail, forms) = (view.detail(script)?, script.forms());
        follow(script.machine(), interpreter, forms, detail, console)
    });
    let Some(follower) = follower else { return view.show(script, console) };
    let mut mirrored = Mirrored { script, follower };
    let outcome = view.show(&mut mirrored, console);
    finish(&mirrored.follower, mirrored.script.machine(), console);
    outcome
}

/// A machine whose top level is the interpreted program's, if that can be read.
pub fn mirror_of_top_level(
    machine: &mut Machine,
    interpreter: EntryPoints,
    console: &mut Console,
) -> Option<Machine> {
    let follower = follow(machine, interpreter, std::iter::empty(), Detail::EndOfCell, console)?;
    finish(&follower, machine, console);
    Some(follower.mirror)
}

fn follow(
    machine: &mut Machine,
    interpreter: EntryPoints,
    forms: impl Iterator<Item = Datum>,
    detail: Detail,
    console: &mut Console,
) -> Option<Follower> {
    let note = |why| {
        Display::plain(format!("This shows the interpreter, and not the program that it runs, because {why}"))
    };
    Follower::new(machine, interpreter, forms, detail).map_err(|why| console.announce(note(why))).ok()
}

fn finish(follower: &Follower, machine: &mut Machine, console: &mut Console) {
    follower.finish(machine).for_each(|note| console.announce(Display::plain(note)));
}

struct Mirrored<'s> {
    script: &'s mut dyn Script,
    follower: Follower,
}

impl Script for Mirrored<'_> {
    fn machine(&mut self) -> &mut Machine {
        &mut self.follower.mirror
    }

    fn source(&self) -> &Source {
        self.script.source()
    }

    fn sources(&self) -> &Sources {
        self.script.sources()
    }

    fn forms(&self) -> Box<dyn Iterator<Item = Datum>> {
        self.script.forms()
    }

    fn has_form_after_load(&self) -> bool {
        self.script.has_form_after_load()
    }

    fn entry_points(&mut self) -> Option<EntryPoints> {
        None
    }

    fn run(&mut self, console: &mut Console, observer: &mut dyn Observer) -> Outcome {
        let outcome = self.script.run(console, &mut Relay { follower: &mut self.follower, observer });
        let place = self.follower.pause(self.script.machine());
        outcome.map_err(|error| error.interpreted_at(place))
    }

    fn next_form(&mut self, console: &mut Console) -> Result<Option<Datum>, Error> {
        self.script.next_form(console)
    }

    fn evaluate(
        &mut self,
        form: &Datum,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Error> {
        self.script.evaluate(form, console, &mut Relay { follower: &mut self.follower, observer })
    }

    fn present(
        &mut self,
        value: Value,
        form: Span,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Outcome {
        self.script.present(value, form, console, &mut Relay { follower: &mut self.follower, observer })
    }
}

/// Watches the machine, and tells the view's observer of the mirror.
struct Relay<'r> {
    follower: &'r mut Follower,
    observer: &'r mut dyn Observer,
}

impl Observer for Relay<'_> {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.follower.form_begins(machine, self.observer);
    }

    fn advanced(&mut self, machine: &mut Machine, console: &mut Console) {
        self.follower.advanced(machine, console, self.observer);
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        self.follower.pause(machine);
        self.observer.diagram(&mut self.follower.mirror, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, is_last: bool) {
        self.follower.form_ended(machine, ending, is_last, self.observer);
    }
}
