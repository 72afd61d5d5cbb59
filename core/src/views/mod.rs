//! What the magics show. Each view has a folder, in three parts.
//!
//! Its `capture` alone sees the machine, and copies what matters into a `model` of plain data. Its `draw` turns
//! that model into text and pictures. So a drawing can be tested with no machine, and cannot disturb one.

pub mod check;
pub mod collect;
pub mod compare;
pub mod debug;
pub mod diagram;
pub mod distinguish;
pub mod expand;
pub mod history;
pub mod interpreted;
pub mod interpreter;
pub mod live;
pub mod predict;
pub mod reduce;
pub mod step;
pub mod time;
pub mod trace;
pub mod value;

use crate::Display;
use crate::console::Console;
use crate::heap::Value;
use crate::inspect::interpreted::{Detail, EntryPoints};
use crate::machine::{Ending, Error, Machine, Observer};
use crate::syntax::{Datum, Source, Sources, Span};

/// A cell's value, if it has one to show.
pub type Outcome = Result<Option<Display>, Error>;

/// A way of showing the run of a cell. A cell can have only one.
pub trait View {
    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome;

    /// What it needs of the program that a user's interpreter runs, if it is to show that and not the interpreter.
    fn detail(&self, _script: &mut dyn Script) -> Option<Detail> {
        None
    }
}

/// The forms and line magics of a cell, which the session lends to a view.
pub trait Script {
    fn machine(&mut self) -> &mut Machine;

    /// The cell's own text.
    fn source(&self) -> &Source;

    /// The text of every cell and file that has been run.
    fn sources(&self) -> &Sources;

    /// The forms that are still to be run.
    fn forms(&self) -> Box<dyn Iterator<Item = Datum>>;

    /// Whether some form comes after a `%load`, and so may use what cannot yet be seen.
    fn has_form_after_load(&self) -> bool;

    /// Those of the user's interpreter that its next form will be handed to.
    fn entry_points(&mut self) -> Option<EntryPoints>;

    /// Runs all of it. After an error the machine's stack still stands, until the cell is over.
    fn run(&mut self, console: &mut Console, observer: &mut dyn Observer) -> Outcome;

    /// Obeys the line magics up to the next form, and hands that over. With the next two methods, this is for a
    /// view that gives forms a meaning of its own.
    fn next_form(&mut self, console: &mut Console) -> Result<Option<Datum>, Error>;

    fn evaluate(
        &mut self,
        form: &Datum,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Error>;

    /// Prints a form's value if the host wants each one, or renders it if it is the cell's.
    fn present(
        &mut self,
        value: Value,
        form: Span,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Outcome;
}
