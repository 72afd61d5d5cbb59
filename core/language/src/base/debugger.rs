//! What a session and a debugger say to each other. It serves Lithp's kernel, and makes no promise to other users.

use std::rc::Rc;

use super::host::{Display, Host};

/// The user's side.
pub trait Debugger {
    /// Asked every few microseconds, so it must be cheap.
    fn orders(&mut self) -> Orders;

    /// The lines of a cell or a file that have breakpoints, counted from 1.
    fn breakpoints(&mut self, text: &str) -> Vec<usize>;

    /// Returns when the run is to go on, or has been interrupted.
    fn stop(&mut self, cause: Cause, scene: &mut dyn Scene) -> Motion;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Orders {
    /// A number that changes whenever the breakpoints do.
    pub edition: u64,
    pub wants_pause: bool,
    pub stops_at_errors: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Breakpoint,
    Step,
    Pause,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Continue,
    StepIn,
    StepOver,
    StepOut,
}

/// A machine at rest. Nothing that is asked of it changes a result.
///
/// A call is known by its index in [`Scene::calls`]. With no call, there is only the top level.
pub trait Scene {
    /// The user's calls in progress, innermost first.
    fn calls(&self) -> Vec<Call>;

    /// The scopes that a call sees, for an empty path. Each index in a path opens one of the rows so far.
    fn rows(&self, call: Option<usize>, path: &[usize]) -> Vec<Row>;

    /// A drawing of what a variable holds, by the name that its row has.
    fn diagram(&mut self, call: Option<usize>, name: &str, host: &mut dyn Host) -> Display;

    /// What an expression prints, and its value or its error. It runs on a private copy.
    fn evaluate(&self, call: Option<usize>, code: &str, host: &mut dyn Host) -> String;
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: String,
    /// `In [3]`, or a file's path.
    pub origin: Rc<str>,
    /// The whole cell or file, and the place in it, counted from 1.
    pub text: Rc<str>,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub name: String,
    pub value: String,
    pub opens: bool,
}
