//! Running a cell with a drawing taken at its end, and wherever the program asks for one.

use super::reach::reaches_diagram;
use super::save::save;
use super::select::Selection;
use super::{Subject, Watcher};
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::Symbol;
use crate::inspect::interpreted::Detail;
use crate::machine::{Ending, Machine, Observer};
use crate::toplevel::Context;
use crate::views::diagram::draw::{self, Viewport};
use crate::views::diagram::model::{Code, Options, Snapshot};
use crate::views::{Outcome, Script, View};
use crate::{Display, Host};

/// Draws when the program asks, and keeps the cell's last moment if that is wanted.
#[derive(Default)]
struct Camera {
    watcher: Watcher,
    is_following: bool,
    wants_last: bool,
    last: Option<Snapshot>,
    /// The top level's count of versions when the form began.
    versions_before: u64,
}

impl Observer for Camera {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.versions_before = machine.top.now();
        if self.is_following {
            self.watcher.form_begins(machine);
        }
    }

    fn advanced(&mut self, machine: &mut Machine, _: &mut Console) {
        self.watcher.advance(machine);
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        show_moment(&mut self.watcher, machine, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, is_last: bool) {
        if self.wants_last && (is_last || matches!(ending, Ending::EndOfCell)) {
            let value = match ending {
                Ending::Value(value) if !machine.is_new_name(value, self.versions_before) => Some(value),
                _ => None,
            };
            self.last = Some(self.watcher.snapshot(machine, Subject::Result(value)));
        }
    }
}

/// Answers a call of `DIAGRAM`.
pub fn show_moment(watcher: &mut Watcher, machine: &Machine, console: &mut Console) {
    if console.room() > 0
        && let Ok(drawing) = draw(&watcher.snapshot(machine, Subject::Moment), &watcher.options, console)
    {
        console.show(drawing);
    }
}

/// Answers a call of `DIAGRAM` in a run that nobody follows.
pub fn draw_moment(machine: &mut Machine, console: &mut Console) {
    let mut watcher = Watcher::new(machine, &Options::default());
    show_moment(&mut watcher, machine, console);
    watcher.run.finish(machine);
}

/// A drawing for a debugger, unless it is interrupted. `label` names the value that it is of.
pub fn draw_subject(
    machine: &mut Machine,
    subject: Subject,
    label: Option<&str>,
    host: &mut dyn Host,
) -> Option<Display> {
    let (options, viewport) = (Options::default(), Viewport::of_picture(machine.page_width));
    let expression = label.map(|label| Code::Word(label.to_owned()));
    let mut watcher = Watcher::new(machine, &options);
    let snapshot = Snapshot { expression, ..watcher.snapshot(machine, subject) };
    watcher.run.finish(machine);
    draw::draw(&snapshot, &options, viewport, &mut || host.interrupted())
}

fn draw(snapshot: &Snapshot, options: &Options, console: &mut Console) -> Result<Display, Fault> {
    let room = Viewport::of_picture(console.page_width / if console.is_column { 2 } else { 1 });
    console.is_exam |= options.is_exam();
    draw::draw(snapshot, options, room, &mut || console.host.interrupted()).ok_or_else(Fault::interrupted)
}

/// A cell with no view. It is followed only if it might call `DIAGRAM`.
pub struct Plain;

impl View for Plain {
    fn detail(&self, script: &mut dyn Script) -> Option<Detail> {
        reaches_diagram(script).then_some(Detail::EndOfCell)
    }

    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let is_following = script.has_form_after_load() || reaches_diagram(script);
        let watcher = Watcher::new(script.machine(), &Options::default());
        let mut camera = Camera { watcher, is_following, ..Camera::default() };
        let outcome = script.run(console, &mut camera);
        camera.watcher.run.finish(script.machine());
        outcome
    }
}

pub struct Diagram(pub Options);

impl View for Diagram {
    fn detail(&self, _: &mut dyn Script) -> Option<Detail> {
        (!self.0.shows_interpreter).then_some(Detail::EndOfCell)
    }

    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let watcher = Watcher::new(script.machine(), &self.0);
        let mut camera = Camera { watcher, is_following: true, wants_last: true, ..Camera::default() };
        let outcome = script.run(console, &mut camera);
        let (Camera { mut watcher, last, .. }, machine) = (camera, script.machine());
        let snapshot = match &outcome {
            Ok(_) => Some(last.unwrap_or_else(|| watcher.snapshot(machine, Subject::Names(&[])))),
            Err(error) if error.kind == FaultKind::Interrupted => None,
            Err(_) => {
                let mut snapshot = watcher.snapshot(machine, Subject::Moment);
                snapshot.notes.insert(0, "This is the moment of the error.".to_owned());
                Some(snapshot).filter(|snapshot| !snapshot.is_bare())
            }
        };
        watcher.run.finish(machine);
        if let Some(snapshot) = snapshot {
            let drawing = draw(&snapshot, &self.0, console)?;
            let saved = save(&drawing, &self.0, machine, console);
            console.announce(drawing);
            if outcome.is_ok() {
                saved?;
            }
        }
        // The cell's value is one of the answers.
        outcome.map(|value| value.filter(|_| !self.0.hidden.values))
    }
}

/// Draws what these names reach, or the whole top level if there are none.
pub fn draw_top_level(
    machine: &mut Machine,
    names: &[Symbol],
    options: &Options,
    console: &mut Console,
) -> Result<(), Fault> {
    let mut watcher = Watcher::new(machine, options);
    let snapshot = watcher.snapshot(machine, Subject::Names(names));
    let drawn = Selection::of(machine, &mut watcher, Subject::Names(names)).versions;
    let drawn =
        Vec::from_iter(drawn.iter().map(|it| (Context::new(machine.dialect, it.number + 1), it.name)));
    watcher.run.finish(machine);
    for (context, name) in drawn {
        machine.top.note_read(&Context { written_at: u64::MAX, ..context }, name, machine.dialect.top_level);
    }
    let drawing = draw(&snapshot, options, console)?;
    let saved = save(&drawing, options, machine, console);
    console.show(drawing);
    saved
}
