//! What Lithp's editor asks of a session. It serves the kernels alone, and may change.

mod names;
mod rehearsal;
mod runs;

use std::ops::Range;

use rustc_hash::FxHashMap;

pub use self::names::{Meant, Vocabulary};
pub use self::rehearsal::Rehearsed;
pub(super) use self::runs::{Reads, Runs};
pub use super::cells::Cell;
use super::cells::may_name_dialect;
use super::{Session, with_stack};
use crate::machine::Machine;
use crate::syntax::spell;
use crate::toplevel::{Stale, Stamp};
use crate::{Display, Host};

/// What a page shows of the session.
pub struct Survey {
    /// The dialect in force as the user names it, and the built-in dialect that this stands for.
    pub dialect: String,
    pub row: String,
    /// Whether it is the one that the kernel started in.
    pub is_first: bool,
    pub own_dialects: Vec<String>,
    /// One for each cell that the session was told of.
    pub cells: Vec<Standing>,
}

/// How a cell's output stands to the notebook and the top level as they are now.
#[derive(Default)]
pub struct Standing {
    pub is_edited: bool,
    /// Why the output is out of date, and which ghost it relies on. Names are in backquotes.
    pub cause: Option<String>,
    pub ghost: Option<String>,
    /// The dialects that it ran in, unless that was only the kernel's own.
    pub dialects: Vec<String>,
    /// The bytes of its code that failed.
    pub error: Option<Range<usize>>,
    pub live: Option<Display>,
}

impl Session {
    /// Later drawings are laid out for so many pixels.
    #[doc(hidden)]
    pub fn set_page_width(&mut self, pixels: u64) {
        self.page_width = pixels.clamp(280, 2400) as i32;
    }

    /// Takes these for all the notebook's cells. With `None`, it goes back to knowing only what is run.
    #[doc(hidden)]
    pub fn hold(&mut self, cells: Option<Vec<Cell>>, host: &mut dyn Host) {
        let before = std::mem::replace(&mut self.cells, cells.map(Into::into));
        let Some(now) = self.cells.clone().filter(|now| before.as_ref() != Some(now)) else { return };
        with_stack(|| self.judge(&now, |_, _| true));
        self.follow_live_cells(&before.unwrap_or_default(), &now, host);
    }

    #[doc(hidden)]
    pub fn survey(&self) -> Survey {
        let Machine { top, heap, .. } = &self.machine;
        let in_force = self.lasting.in_force();
        let quoted = |name: &str| format!("`{}`", spell(name, in_force.case));
        let haunted = top.haunted();
        let stale: FxHashMap<_, _> = top.stale_from(None).into_iter().map(|it| (it.name, it)).collect();
        let change = |name: &str, read: Stamp| {
            let Some(now) = heap.symbols.find(name).and_then(|name| top.latest(name)) else {
                return (read != Stamp::NONE).then(|| format!("{} was forgotten", quoted(name)));
            };
            let again = if read == Stamp::NONE { "" } else { " again" };
            let place = self.runs.maker_of(now.number).map(|origin| origin.replacen("In", " in", 1));
            (!now.has_stamp(read))
                .then(|| format!("{} was defined{again}{}", quoted(name), place.unwrap_or_default()))
        };
        let staleness = |name: &str| {
            let causes =
                std::iter::successors(stale.get(&heap.symbols.find(name)?), |it| stale.get(&it.cause));
            let (root, read) =
                causes.take(stale.len()).find_map(|&Stale { cause, read, .. }| Some((cause, read?)))?;
            Some(format!("{}, and {} is stale", change(heap.symbols.name(root), read)?, quoted(name)))
        };
        let (runs, cells) = (self.runs.by_origin(), self.cells.as_deref().unwrap_or_default());
        let ghost_dialects: Vec<_> =
            self.own.names().filter(|name| !cells.iter().any(|cell| may_name_dialect(cell, name))).collect();
        let standing = |cell: &Cell| {
            let live = self.live.output_of(&cell.id);
            let Some(run) =
                cell.origin.as_deref().and_then(|origin| runs.get(origin)).filter(|run| run.is_of(cell))
            else {
                return Standing { live, ..Standing::default() };
            };
            let followed = || run.reads.iter().filter_map(|(name, stamp)| Some((&**name, (*stamp)?)));
            let ghost = run.reads.keys().find_map(|name| haunted.get(&heap.symbols.find(name)?));
            let rewritten =
                run.own_dialects.iter().find(|(title, then)| Some(*then) != self.stamp_of_dialect(title));
            let ghost_dialect = run
                .own_dialects
                .iter()
                .filter_map(|(title, _)| title.split('+').next())
                .find(|name| ghost_dialects.contains(name));
            // A value that was defined again unasked still has its first maker.
            let is_its_own =
                |name| top.ghosts.makers.get(&name).is_some_and(|maker| *maker.origin == *run.origin);
            let read_back = run.read_back.iter().filter(|(name, _)| is_its_own(*name));
            let is_edited = run.text != cell.text();
            Standing {
                is_edited,
                cause: followed()
                    .chain(read_back.map(|&(name, read)| (heap.symbols.name(name), read)))
                    .find_map(|(name, read)| change(name, read))
                    .or_else(|| followed().find_map(|(name, _)| staleness(name)))
                    .or(rewritten.map(|(title, _)| format!("the dialect `{title}` was defined again"))),
                ghost: ghost
                    .map(|&ghost| quoted(heap.symbols.name(ghost)))
                    .or(ghost_dialect.map(|name| format!("`{name}`"))),
                dialects: run.dialects.clone(),
                error: run.error.clone().filter(|_| !is_edited),
                live,
            }
        };
        Survey {
            dialect: self.own.title(self.lasting.own, in_force),
            row: in_force.to_string(),
            is_first: self.is_first(self.lasting),
            own_dialects: self.own.names().map(str::to_owned).collect(),
            cells: cells.iter().map(standing).collect(),
        }
    }
}
