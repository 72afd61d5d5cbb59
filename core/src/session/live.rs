//! The live cells: starting them, running them again after each cell, and ending them.

use std::mem::replace;
use std::path::PathBuf;
use std::rc::Rc;

use super::Session;
use super::cells::Cell;
use crate::console::Console;
use crate::sandbox::{Budget, Output, Sandbox};
use crate::toplevel::Stamp;
use crate::views::live::{self, Cause, MOST_LIVE, Panel, Pause, Piece, State};
use crate::{Display, Host};

/// How many paused cells `%live` remembers.
const MOST_PAUSED: usize = 16;

#[derive(Clone, Default)]
pub struct LiveCells {
    cells: Vec<LiveCell>,
    started: u64,
    /// The cell that ran last.
    last: Option<Cause>,
    /// This session is the private copy that a live cell runs on.
    pub is_on_copy: bool,
}

#[derive(Clone)]
struct LiveCell {
    /// Names its output to the host.
    number: u64,
    /// The notebook's id for the cell, if the host knows one.
    id: Option<String>,
    /// Sums up its code.
    text: Stamp,
    code: Rc<str>,
    panel: Rc<Panel>,
    /// It is the cell that has just run.
    is_fresh: bool,
    /// Its cell has left the notebook, and may yet be pasted back.
    is_away: bool,
}

impl LiveCell {
    fn is_following(&self) -> bool {
        self.panel.state == State::Live && !self.is_away
    }

    /// Once it has paused, it is only listed.
    fn let_go_if_paused(&mut self) {
        if self.panel.state != State::Live {
            self.panel = Rc::new(Panel { now: Vec::new(), change: None, ..Panel::clone(&self.panel) });
            self.code = Rc::default();
        }
    }
}

impl LiveCells {
    fn count(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_following()).count()
    }

    /// The output that a cell should be showing, if it is following.
    pub fn output_of(&self, id: &str) -> Option<Display> {
        let cell = self.cells.iter().find(|cell| cell.is_following() && cell.id.as_deref() == Some(id))?;
        Some(live::panel(&cell.panel))
    }

    /// Drops those of a cell that is deleted or run again. Its output is gone, so nothing is sent.
    pub fn drop_cell(&mut self, id: &str) {
        self.cells.retain(|cell| cell.id.as_deref() != Some(id));
    }

    pub fn end_all(&mut self, console: &mut Console) {
        for cell in self.cells.drain(..).filter(|cell| cell.panel.state == State::Live) {
            let panel = Panel { state: State::Ended, ..Rc::unwrap_or_clone(cell.panel) };
            console.host.update_live(cell.number, live::panel(&panel));
        }
    }

    pub fn list(&self) -> Display {
        live::list(self.cells.iter().filter(|cell| !cell.is_away).map(|cell| &*cell.panel))
    }

    /// For a private copy of the session, which has no say over any output.
    pub fn for_copy(&self) -> LiveCells {
        LiveCells { is_on_copy: self.is_on_copy, ..LiveCells::default() }
    }
}

impl Session {
    /// `is_whole_cell` is false for a file that a cell loads.
    pub(super) fn start_live(
        &mut self,
        code: &str,
        origin: &str,
        is_whole_cell: bool,
        console: &mut Console,
    ) {
        // Where cells have no ids, a cell is known by its text.
        let (id, text) = (console.host.cell().map(str::to_owned), Stamp::of(code));
        self.live.cells.retain(|cell| cell.id != id || cell.text != text);
        let others = self.live.count();
        let result = self.run_live(code, origin, others + 1, console).map(|run| {
            self.reads.extend(run.copy.reads.clone());
            self.forms_ran_in.clone_from(&run.copy.forms_ran_in);
            run.saved(console)
        });
        let (state, now) = match result {
            Ok(now) if others < MOST_LIVE => (State::Live, now),
            Ok(now) => (State::Paused(Pause::Crowded), now),
            Err(why) => (State::Paused(why), Vec::new()),
        };
        let (cell, as_of) = (Cause::of(origin, code), origin.to_owned());
        let panel = Rc::new(Panel { cell, as_of, state, now, change: None });
        let LiveCells { cells, started, .. } = &mut self.live;
        *started += 1;
        console.host.show_live(*started, live::panel(&panel));
        if cells.len() >= others + MOST_PAUSED {
            cells.extract_if(.., |cell| !cell.is_following()).next();
        }
        let (number, code) = (*started, code.into());
        let mut cell = LiveCell { number, id, text, code, panel, is_fresh: is_whole_cell, is_away: false };
        cell.let_go_if_paused();
        cells.push(cell);
    }

    /// Finds each live cell in a notebook that has changed. One that has come back catches up.
    pub(super) fn follow_live_cells(&mut self, before: &[Cell], now: &[Cell], host: &mut dyn Host) {
        let (mut count, mut has_woken) = (self.live.count(), false);
        for live in &mut self.live.cells {
            let is_its_own =
                |cell: &&Cell| live.id.as_ref() == Some(&cell.id) && !cell.code.trim().is_empty();
            let is_pasted = |cell: &&Cell| {
                cell.origin.as_ref() == Some(&live.panel.cell.origin) && Stamp::of(&*cell.code) == live.text
            };
            match now.iter().find(is_its_own).or_else(|| now.iter().find(is_pasted)) {
                None => live.is_away |= before.iter().any(|cell| is_its_own(&cell)),
                Some(cell) => {
                    live.id = Some(cell.id.clone());
                    if live.is_away && count < MOST_LIVE {
                        (live.is_away, has_woken, count) = (false, true, count + 1);
                    }
                }
            }
        }
        if has_woken {
            self.refresh_live(host);
        }
    }

    pub(super) fn refresh_live_after(&mut self, code: &str, origin: &str, host: &mut dyn Host) {
        // What a silent run changes is shown after the next cell.
        if !self.live.cells.is_empty() && host.wants_value() {
            self.live.last = Some(Cause::of(origin, code));
            self.refresh_live(host);
        }
    }

    /// Runs each live cell again, and updates its output.
    fn refresh_live(&mut self, host: &mut dyn Host) {
        let (Some(cause), count) = (self.live.last.clone(), self.live.count()) else { return };
        let mut cells = std::mem::take(&mut self.live.cells);
        for cell in cells.iter_mut().filter(|cell| cell.is_following()) {
            if std::mem::take(&mut cell.is_fresh) {
                continue;
            }
            let (console, origin) = (&mut self.console(host, 0), &cell.panel.cell.origin);
            let result = self.run_live(&cell.code, origin, count, console).map(|run| {
                self.remember_rerun(origin, &run.copy);
                if cell.panel.shows(&run.pieces) { run.pieces } else { run.saved(console) }
            });
            let panel = Rc::make_mut(&mut cell.panel);
            match result {
                Err(why) => panel.state = State::Paused(why),
                Ok(now) if !panel.shows(&now) => {
                    panel.change = Some((replace(&mut panel.now, now), cause.clone()))
                }
                // A terminal would print the same result again, and a player would go back to its start.
                Ok(_) if cell.id.is_none() || panel.has_player() => continue,
                Ok(_) => {}
            }
            panel.as_of.clone_from(&cause.origin);
            host.update_live(cell.number, live::panel(panel));
            cell.let_go_if_paused();
        }
        self.live.cells = cells;
    }

    /// Runs one of so many live cells on a private copy.
    fn run_live(
        &mut self,
        code: &str,
        origin: &str,
        cells: usize,
        console: &mut Console,
    ) -> Result<LiveRun, Pause> {
        let budget = Budget::for_live(cells.min(MOST_LIVE), self.machine.limits.memory);
        let budget = Budget { output: budget.output.min(self.machine.limits.output), ..budget };
        if code.len() as u64 > Budget::for_live(1, self.machine.limits.memory).output {
            return Err(Pause::TooMuchWork);
        }
        if !self.machine.can_copy(budget) {
            return Err(Pause::TooLargeToCopy);
        }
        let mut copy = self.private_copy(budget);
        copy.live.is_on_copy = true;
        let (outcome, record) =
            Sandbox::default().run(budget, console, |console| copy.run_on(code, origin, console));
        let last = match outcome {
            Ok(value) => value.map(|value| Piece::Printed(value.text)),
            Err(failure) => match &*failure.kind {
                "Interrupted" => return Err(Pause::Interrupted),
                "OutOfMemory" => return Err(Pause::TooMuchWork),
                "StepLimit" if record.steps == budget.steps => return Err(Pause::TooMuchWork),
                kind => Some(Piece::Error(format!("{kind}: {}", failure.message))),
            },
        };
        let piece = |output| match output {
            Output::Printed(text) => Piece::Printed(text),
            Output::Shown(display) => Piece::Shown(display),
        };
        let pieces = record.output.into_iter().map(piece).chain(last).collect();
        Ok(LiveRun { pieces, figures: record.figures, copy })
    }
}

struct LiveRun {
    pieces: Vec<Piece>,
    figures: Vec<(PathBuf, String)>,
    copy: Session,
}

impl LiveRun {
    /// Saves its figures, which is done only for a result that is to be shown.
    fn saved(mut self, console: &mut Console) -> Vec<Piece> {
        for (path, svg) in &self.figures {
            let refusal = console.save_figure(path, svg).err();
            self.pieces.extend(
                refusal.map(|why| Piece::Error(format!("FileError: Cannot save {}: {why}", path.display()))),
            );
        }
        self.pieces
    }
}
