//! The host of the work that a debugger's request does, such as evaluating an expression.

use lithp_core::{Display, Host};

use super::{Activity, Desk};

pub struct Onlooker<'a> {
    desk: &'a Desk,
    interrupted: &'a dyn Fn() -> bool,
}

impl<'a> Onlooker<'a> {
    pub fn new(desk: &'a Desk, interrupted: &'a dyn Fn() -> bool) -> Self {
        Onlooker { desk, interrupted }
    }
}

impl Host for Onlooker<'_> {
    fn print(&mut self, _: &str) {}

    fn show(&mut self, _: Display) {}

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    /// The work is given up as soon as the user has told the cell to go on.
    fn interrupted(&mut self) -> bool {
        let state = self.desk.state();
        let is_left =
            state.phase == Activity::Running || state.waiting.iter().any(|asked| asked.motion().is_some());
        is_left || (self.interrupted)()
    }
}
