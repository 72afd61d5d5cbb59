//! One of the two dialects, the private copy that it runs on, and how two outcomes relate.

use crate::console::Console;
use crate::dialect::Named;
use crate::fault::{Fault, FaultKind};
use crate::sandbox::Budget;
use crate::views::compare::{Column, Original, Verdict, try_privately};
use crate::views::distinguish::model::Kind;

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
    pub laboratory: Box<dyn Laboratory + 's>,
}

impl<'s> Side<'s> {
    pub fn new(named: Named, laboratory: Box<dyn Laboratory + 's>) -> Self {
        Side { named, title: String::new(), laboratory }
    }

    pub fn run(&mut self, cell: &str, console: &mut Console) -> Result<Column, Fault> {
        self.run_within(cell, Budget::PROBE_STEPS[usize::from(self.named.is_interpreter())], console)
    }

    /// Runs a cell with more steps, on a copy that no other cell has run on.
    pub fn run_afresh(&mut self, cell: &str, console: &mut Console) -> Result<Column, Fault> {
        self.laboratory.drop_copy();
        self.run_within(cell, Budget::TRIAL.steps, console).inspect(|_| self.laboratory.drop_copy())
    }

    fn run_within(&mut self, cell: &str, steps: u64, console: &mut Console) -> Result<Column, Fault> {
        self.laboratory.set_cell(cell);
        let column =
            try_privately(&mut *self.laboratory, self.named, Budget::TRIAL.with_steps(steps), &[], console)?;
        self.title.clone_from(&column.dialect);
        Ok(column)
    }
}

#[derive(PartialEq)]
pub enum Relation {
    Agree,
    Differ(Kind),
    /// A run was stopped by its budget, which shows neither agreement nor a difference.
    Unfinished,
}

pub fn has_run_away(column: &Column) -> bool {
    matches!(column.verdict, Verdict::RanAway(_))
}

pub fn lacks_form(column: &Column) -> bool {
    matches!(column.verdict, Verdict::Error { kind: FaultKind::NotInDialect | FaultKind::ReadError, .. })
}

/// Two errors agree, since an interpreter words its own. The spacing of printed text does not count.
pub fn relate(a: &Column, b: &Column) -> Relation {
    if has_run_away(a) || has_run_away(b) {
        return Relation::Unfinished;
    }
    let has_same_words = a.printed.text.split_whitespace().eq(b.printed.text.split_whitespace());
    let differs = if has_same_words { a.compare_results(b).is_different() } else { a.differs_from(b) };
    match (a.has_failed(), b.has_failed()) {
        (false, false) if differs => Relation::Differ(Kind::TwoValues),
        (false, false) | (true, true) => Relation::Agree,
        _ if lacks_form(a) || lacks_form(b) => Relation::Differ(Kind::MissingForm),
        _ => Relation::Differ(Kind::Error),
    }
}
