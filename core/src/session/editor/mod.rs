//! What Lithp's editor asks of a session. It serves the kernels alone, and may change.

mod names;
mod rehearsal;
mod runs;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::names::{Meant, Vocabulary};
pub use self::rehearsal::Rehearsed;
pub(super) use self::runs::{Reads, Runs};
pub use super::cells::Cell;
use super::{Session, with_stack};
use crate::base::wording::{first_in_prose, in_prose};
use crate::machine::{Machine, PROXY_MARK};
use crate::syntax::spell;
use crate::toplevel::{Context, Stale, Stamp};
use crate::{Display, Host};

/// The most ghosts that one mark names.
const MOST_GHOSTS: usize = 5;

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
    /// Why nothing can be said of the output, in a few words.
    pub unknown: Option<&'static str>,
    pub is_edited: bool,
    /// Why the output is out of date, and which ghosts it relies on. Names are in backquotes.
    pub cause: Option<String>,
    pub ghost: Option<String>,
    /// A user's interpreter ran it, so those two go by the names that it mentions.
    pub is_unsure: bool,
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
        let texts = |cells: &[Cell]| Stamp::of(Vec::from_iter(cells.iter().map(|it| (&it.id, &it.code))));
        if before.as_deref().map(texts) != Some(texts(&now)) {
            with_stack(|| self.judge(&now, |_| true));
        }
        let before = before.unwrap_or_default();
        Rc::make_mut(&mut self.runs).recognise(&before, &now);
        self.follow_live_cells(&before, &now, host);
    }

    #[doc(hidden)]
    pub fn survey(&self) -> Survey {
        let Machine { top, heap, .. } = &self.machine;
        let in_force = self.lasting.in_force();
        let spelled = |name: &str| match name.split_once(PROXY_MARK).unwrap_or((name, "top level")) {
            (dialect, "") => dialect.to_owned(),
            (name, _) => spell(name, in_force.case),
        };
        let quoted = |name: &str| format!("`{}`", spelled(name));
        let is_interpreted = |name: &str| name.trim_end_matches(PROXY_MARK).contains(PROXY_MARK);
        let haunted = top.haunted(&heap.symbols);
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
        let was_haunted = |name: &str, read: Stamp| {
            let versions =
                heap.symbols.find(name).map_or(&[][..], |name| top.versions(&Context::latest(), name));
            versions.iter().rfind(|it| it.has_stamp(read)).is_some_and(|it| haunted.contains_key(&it.number))
        };
        let (run_of, cells) = (self.runs.finder(), self.cells.as_deref().unwrap_or_default());
        let standing = |cell: &Cell| {
            let live = self.live.output_of(&cell.id);
            let Some(run) = run_of(cell) else {
                let why = if self.runs.has_forgotten { "not followed" } else { "from an earlier kernel" };
                return Standing { live, unknown: cell.origin.as_ref().map(|_| why), ..Standing::default() };
            };
            let followed = || run.reads.iter().filter_map(|((name, _), stamp)| Some((&**name, (*stamp)?)));
            // A value that was defined again unasked still has its first maker.
            let maker = |name| Some(&*top.latest(name)?.maker.as_ref()?.origin);
            let read_back = run.read_back.iter().filter(|&&(name, _)| maker(name) == Some(&run.origin));
            let cause = followed()
                .chain(read_back.map(|&(name, read)| (heap.symbols.name(name), read)))
                .find_map(|(name, read)| change(name, read))
                .or_else(|| followed().find_map(|(name, _)| staleness(name)))
                .filter(|_| live.is_none());
            // That an output is out of date says enough about an old version that it read, if a cell holds the newest.
            let reads = run.reads.iter().filter(|((name, number), stamp)| {
                cause.is_none() || number.is_none() && stamp.is_none_or(|read| was_haunted(name, read))
            });
            let ghosts = reads.filter_map(|(read, _)| haunted.get(&self.version_read(read)?));
            let mut ghosts = Vec::from_iter(ghosts.map(|ghost| spelled(heap.symbols.name(ghost.name))));
            ghosts.sort();
            ghosts.dedup();
            let is_edited = run.text != cell.text();
            Standing {
                unknown: run.is_before_reset.then_some("from before %reset"),
                is_edited,
                ghost: match ghosts.len() {
                    0 => None,
                    1..=MOST_GHOSTS => Some(in_prose(ghosts)),
                    _ => Some(first_in_prose(&ghosts, MOST_GHOSTS - 1)),
                },
                cause,
                is_unsure: run.reads.keys().any(|(name, _)| is_interpreted(name)),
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
