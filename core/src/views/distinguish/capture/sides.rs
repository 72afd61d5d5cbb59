//! One of the two dialects, and the private copy that it runs on.

use crate::console::Console;
use crate::dialect::Named;
use crate::fault::Fault;
use crate::sandbox::Budget;
use crate::views::compare::{Column, Original, try_privately};

/// Runs one cell after another on the same private copy, which forgets what each has defined.
pub trait Laboratory: Original {
    fn set_cell(&mut self, text: &str);

    /// Has the next cell run on a new copy.
    fn drop_copy(&mut self);
}

pub struct Side<'s> {
    pub named: Named,
    /// It is known once something has been run.
    pub title: String,
    laboratory: Box<dyn Laboratory + 's>,
}

impl<'s> Side<'s> {
    pub fn new(named: Named, laboratory: Box<dyn Laboratory + 's>) -> Self {
        Side { named, title: String::new(), laboratory }
    }

    pub fn run(&mut self, cell: &str, console: &mut Console) -> Result<Column, Fault> {
        self.run_within(cell, Budget::PROBE_STEPS[usize::from(self.named.is_interpreter())], console)
    }

    pub fn run_afresh(&mut self, cell: &str, console: &mut Console) -> Result<Column, Fault> {
        self.laboratory.drop_copy();
        self.run_within(cell, Budget::TRIAL.steps, console)
    }

    fn run_within(&mut self, cell: &str, steps: u64, console: &mut Console) -> Result<Column, Fault> {
        self.laboratory.set_cell(cell);
        let column =
            try_privately(&mut *self.laboratory, self.named, Budget::TRIAL.with_steps(steps), &[], console)?;
        self.title.clone_from(&column.dialect);
        Ok(column)
    }
}
