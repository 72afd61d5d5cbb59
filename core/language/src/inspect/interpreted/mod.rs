//! The program that a user's interpreter is running, told as if the machine ran it.
//!
//! - [`evaluations`] follows the calls of the interpreter's `eval`, and [`written`] finds their expressions in the source.
//! - [`decoder`] reads environments and procedures out of the interpreter's data, in the style that a [`survey`] found.
//! - [`mirror`] copies those into a second machine, which never runs, and leaves there a [`Moment`] for each step.
//! - The [`Follower`] drives the others.
//!
//! A view is then given the mirror in place of the machine.

mod decoder;
mod evaluations;
mod follower;
mod mirror;
mod moment;
mod survey;
mod trees;
mod written;

pub use follower::{Detail, Follower};
pub(super) use moment::Cue;
pub use moment::{Moment, Waiting};

use crate::console::Console;
use crate::dialect::Dialect;
use crate::fault::Fault;
use crate::heap::{Symbol, Value};
use crate::machine::{Ending, Machine, Observer};
use crate::syntax::{Datum, Span};
use crate::{Display, Host};

/// What the views need to know of a dialect that is a user's interpreter.
#[derive(Clone)]
pub struct EntryPoints {
    /// The dialect in which forms are handed to it, and the one whose words its programs are drawn in.
    pub dialect: Dialect,
    pub like: Dialect,
    /// The top-level names of these procedures, which may not be defined. Each form is handed to the first.
    pub run: Symbol,
    pub eval: Symbol,
    pub describe_environment: Symbol,
    pub describe_procedure: Symbol,
}

impl EntryPoints {
    /// Has the interpreter evaluate a form on a copy, whatever comes of it.
    fn try_form(&self, copy: &mut Machine, form: Datum, observer: &mut dyn Observer) {
        let span = form.span;
        let operands = copy.heap.load(&Datum::list(vec![form.quoted()], span));
        let call = copy.heap.cons(Value::symbol(self.run), operands);
        let _ = run_unseen(copy, call, span, observer);
    }
}

/// A private copy of a machine. It is never collected, so the values of the original mean the same in it.
fn copy_of(machine: &Machine) -> Machine {
    let mut copy = machine.clone();
    copy.abandon();
    copy.instruments.is_never_collected = true;
    copy.hold_addresses(16 << 20);
    copy
}

/// Does some work where nobody sees it, for at most so many steps.
fn unseen<T>(steps: u64, work: impl FnOnce(&mut Console) -> T) -> T {
    let mut nobody = Nobody;
    Console::new(&mut nobody, 0).within(steps, work)
}

fn run_unseen(
    copy: &mut Machine,
    form: Value,
    span: Span,
    observer: &mut dyn Observer,
) -> Result<Ending, Fault> {
    unseen(3_000_000, |console| {
        observer.form_begins(copy);
        copy.evaluate(form, span, console, observer)
    })
}

struct Nobody;

impl Host for Nobody {
    fn print(&mut self, _: &str) {}

    fn show(&mut self, _: Display) {}

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    fn interrupted(&mut self) -> bool {
        false
    }

    fn sleep(&mut self, _: std::time::Duration) {}
}
