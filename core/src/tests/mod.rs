//! Tests that go through the front door, as a kernel does.

mod agreement;
mod assist;
mod calls;
mod cases;
mod checking;
mod collecting;
mod comparing;
mod compiling;
mod continuations;
mod debugging;
mod delimiting;
mod diagram_options;
mod diagrams;
pub mod disassemble;
mod distinguishing;
mod editing;
mod expanding;
mod family;
mod gallery;
mod ghosts;
mod grading;
mod history;
mod inspecting;
mod interpreted;
mod interpreters;
mod layers;
mod live;
mod magics;
mod manual;
mod memory;
mod mistakes;
mod own_dialects;
mod pasted;
mod predicting;
mod programs;
mod quick;
mod racket;
mod random;
mod reducing;

mod released;
mod rules;
mod sandboxing;
mod scheme;
mod stale;
mod stepping;
mod substituting;
mod tracing;
mod truth;
mod two_cells;
mod unkillable;
mod unwinding;
mod verdicts;
mod watching;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use crate::debugger::Debugger;
use crate::{Display, Failure, Host, Limits, Session};

/// A host that keeps what it is given.
#[derive(Default)]
pub struct Transcript {
    pub printed: String,
    pub displays: Vec<Display>,
    pub input: Vec<&'static str>,
    /// The cell is interrupted once the flag has been looked at this many times.
    pub polls_left: Option<u64>,
    pub cell: Option<String>,
    pub deleted: Vec<String>,
    /// The live outputs that the last cell replaced, by number.
    pub updates: Vec<(u64, Display)>,
    /// The drawings that were saved. Only the folder `figures` exists.
    pub figures: BTreeMap<PathBuf, String>,
    pub student: Option<debugging::Student>,
}

impl Host for Transcript {
    fn print(&mut self, text: &str) {
        self.printed += text;
    }

    fn show(&mut self, display: Display) {
        self.displays.push(display);
    }

    fn read_line(&mut self, _: &str) -> Option<String> {
        (!self.input.is_empty()).then(|| self.input.remove(0).to_owned())
    }

    fn interrupted(&mut self) -> bool {
        self.polls_left = self.polls_left.map(|left| left.saturating_sub(1));
        self.polls_left == Some(0)
    }

    fn forget_interrupt(&mut self) {
        self.polls_left = None;
    }

    fn save_figure(&mut self, path: &Path, svg: &str) -> io::Result<()> {
        if !path.starts_with("figures") {
            return Err(io::Error::other("there is no such folder"));
        }
        self.figures.insert(path.into(), svg.into());
        Ok(())
    }

    fn debugger(&mut self) -> Option<&mut dyn Debugger> {
        self.student.as_mut().map(|student| student as _)
    }

    fn cell(&self) -> Option<&str> {
        self.cell.as_deref()
    }

    fn deleted_cells(&self) -> &[String] {
        &self.deleted
    }

    fn update_live(&mut self, number: u64, display: Display) {
        self.updates.push((number, display));
    }
}

pub struct Notebook {
    pub session: Session,
    pub host: Transcript,
    cells_run: usize,
}

impl Notebook {
    pub fn new(dialect: &str) -> Notebook {
        let mut session = Session::new(Limits::default());
        session.switch(dialect).unwrap();
        Notebook { session, host: Transcript::default(), cells_run: 0 }
    }

    /// A notebook whose dialect is the interpreter that `%interpreter` shows for another, pasted and run in `host`.
    pub fn pasted(dialect: &str, host: &str) -> Notebook {
        let mut notebook = Notebook::new("lithp");
        notebook.session.start_in(host).unwrap();
        let cell = notebook.shown(&format!("%interpreter {dialect}"));
        notebook.value(&cell);
        notebook.value(&format!("%dialect {}", cell.split_whitespace().nth(1).unwrap()));
        notebook
    }

    /// A notebook with a copy of this one's session.
    pub fn copy(&self) -> Notebook {
        Notebook { session: self.session.clone(), host: Transcript::default(), cells_run: self.cells_run }
    }

    /// The cell's value as text, which is empty if it has none.
    pub fn run(&mut self, code: &str) -> Result<String, Failure> {
        self.cells_run += 1;
        self.host.displays.clear();
        self.host.updates.clear();
        let value = self.session.run(code, &format!("In [{}]", self.cells_run), &mut self.host);
        (self.host.cell, self.host.deleted) = (None, Vec::new());
        assert!(
            value.as_ref().err().is_none_or(|failure| failure.kind != "InternalError"),
            "{code}: {value:?}"
        );
        value.map(|value| value.unwrap_or_default().text)
    }

    #[track_caller]
    pub fn value(&mut self, code: &str) -> String {
        self.run(code).unwrap_or_else(|failure| panic!("{code}\n{}", failure.report.join("\n")))
    }

    #[track_caller]
    pub fn failure(&mut self, code: &str) -> Failure {
        self.run(code).expect_err(code)
    }

    /// Has the next run be of the cell with this id.
    pub fn at(&mut self, cell: &str) -> &mut Notebook {
        self.host.cell = Some(cell.to_owned());
        self
    }

    pub fn delete(&mut self, cell: &str) {
        self.host.deleted.push(cell.to_owned());
    }

    /// The names that `%toplevel` marks with a word.
    pub fn marked(&mut self, word: &str) -> Vec<String> {
        let chart = self.shown("%toplevel");
        let marked =
            chart.lines().filter(|line| line.split('(').next().is_some_and(|start| start.contains(word)));
        marked.map(|line| line.split_whitespace().nth(2).unwrap().to_lowercase()).collect()
    }

    /// The text of all that a cell displays.
    #[track_caller]
    pub fn shown(&mut self, code: &str) -> String {
        self.value(code);
        self.host.displays.iter().map(|display| display.text.as_str()).collect::<Vec<_>>().join("\n")
    }
}
