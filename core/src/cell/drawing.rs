//! `%%diagram`, `%diagram` and `(DIAGRAM)`.

use super::Session;
use super::magic::LineMagic;
use super::report::Error;
use super::run::{Outcome, Script};
use super::script::Statement;
use crate::Display;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::machine::{Ending, Machine, Observer};
use crate::observe::{Subject, Watcher, reaches_diagram};
use crate::syntax::Datum;
use crate::view::diagram::{self, Page};
use crate::view::snapshot::Snapshot;

/// Draws when the program asks, and keeps the cell's last moment if that is wanted.
struct Camera {
    watcher: Watcher,
    is_following: bool,
    wants_last: bool,
    last: Option<Snapshot>,
    /// The top level's count of versions when the form began.
    versions_before: u64,
}

impl Camera {
    fn new(machine: &mut Machine, is_following: bool, wants_last: bool) -> Camera {
        Camera { watcher: Watcher::new(machine), is_following, wants_last, last: None, versions_before: 0 }
    }
}

/// Whether a form's value is just the name of what it defined, given the count of versions when it began.
pub(super) fn is_new_name(machine: &Machine, value: Value, versions_before: u64) -> bool {
    let version = value.as_symbol().and_then(|name| machine.top.resolve(&machine.top_context(), name));
    version.is_some_and(|version| version.number >= versions_before)
}

impl Observer for Camera {
    fn form_begins(&mut self, machine: &mut Machine) {
        self.versions_before = machine.top.now();
        if self.is_following {
            self.watcher.form_begins(machine);
        }
    }

    fn before_instruction(&mut self, machine: &mut Machine, console: &mut Console) {
        self.watcher.before_instruction(machine, console);
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        show_moment(&mut self.watcher, machine, console);
    }

    fn form_ended(&mut self, machine: &mut Machine, ending: Ending, is_last: bool) {
        if self.wants_last && (is_last || matches!(ending, Ending::EndOfCell)) {
            let value = match ending {
                Ending::Value(value) if !is_new_name(machine, value, self.versions_before) => Some(value),
                _ => None,
            };
            self.last = Some(self.watcher.snapshot(machine, Subject::Result(value)));
        }
    }
}

/// Answers a call of `DIAGRAM`.
pub(super) fn show_moment(watcher: &mut Watcher, machine: &Machine, console: &mut Console) {
    if console.room() > 0
        && let Ok(drawing) = draw(&watcher.snapshot(machine, Subject::Moment), console)
    {
        console.show(drawing);
    }
}

/// The same in a run that nobody follows, where only the frames that are alive can be drawn.
pub(super) fn draw_moment(machine: &mut Machine, console: &mut Console) {
    let mut watcher = Watcher::new(machine);
    show_moment(&mut watcher, machine, console);
    watcher.finish(machine);
}

fn draw(snapshot: &Snapshot, console: &mut Console) -> Result<Display, Fault> {
    let page = if console.is_column { Page::Half } else { Page::Whole };
    diagram::draw(snapshot, page, &mut || console.host.interrupted()).ok_or_else(Fault::interrupted)
}

/// Whether a script might call `DIAGRAM`. What a file will define is not known until it has been loaded.
fn may_draw(machine: &Machine, statements: &[Statement]) -> bool {
    let is_load = |statement: &&Statement| matches!(statement, Statement::Magic(LineMagic::Load(_), _));
    statements.iter().skip_while(|statement| !is_load(statement)).any(|statement| form(statement).is_some())
        || reaches_diagram(machine, statements.iter().filter_map(form))
}

fn form(statement: &Statement) -> Option<&Datum> {
    if let Statement::Form(datum) = statement { Some(datum) } else { None }
}

impl Session {
    pub(super) fn run_plain(&mut self, script: Script, console: &mut Console) -> Outcome {
        let is_following = may_draw(&self.machine, &script.statements);
        let mut camera = Camera::new(&mut self.machine, is_following, false);
        let outcome = self.run_script(script, console, &mut camera);
        camera.watcher.finish(&mut self.machine);
        outcome
    }

    pub(super) fn run_drawn(&mut self, script: Script, console: &mut Console) -> Outcome {
        let mut camera = Camera::new(&mut self.machine, true, true);
        let outcome = self.run_script(script, console, &mut camera);
        let Camera { mut watcher, last, .. } = camera;
        let snapshot = match &outcome {
            Ok(_) => Some(last.unwrap_or_else(|| watcher.snapshot(&self.machine, Subject::Names(&[])))),
            Err(error) if error.kind == FaultKind::Interrupted => None,
            Err(_) => {
                let mut snapshot = watcher.snapshot(&self.machine, Subject::Moment);
                snapshot.notes.insert(0, "This is the moment of the error.".to_owned());
                Some(snapshot).filter(|snapshot| !snapshot.is_bare())
            }
        };
        watcher.finish(&mut self.machine);
        if let Some(snapshot) = snapshot {
            let drawing = draw(&snapshot, console)?;
            console.announce(drawing);
        }
        outcome
    }

    pub(super) fn draw_top_level(&mut self, names: &[Symbol], console: &mut Console) -> Result<(), Error> {
        let mut watcher = Watcher::new(&mut self.machine);
        let snapshot = watcher.snapshot(&self.machine, Subject::Names(names));
        watcher.finish(&mut self.machine);
        let drawing = draw(&snapshot, console)?;
        console.show(drawing);
        Ok(())
    }
}
