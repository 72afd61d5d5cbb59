//! What is remembered of each run of a cell, so that its output can later be found out of date.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Cell;
use crate::heap::Symbol;
use crate::machine::{Error, Machine};
use crate::session::Session;
use crate::session::script::Settings;
use crate::toplevel::{Context, Stamp};

/// A name that a run read. It is kept as text, so it outlasts its symbol, and means the same in a private copy.
/// It comes with the number of its version if no later one could take that one's place.
type Read = (Rc<str>, Option<u64>);

/// A read that a later definition would put out of date has its stamp.
pub type Reads = BTreeMap<Read, Option<Stamp>>;

#[derive(Clone)]
pub(super) struct Run {
    pub origin: String,
    cell: Stamp,
    pub text: Stamp,
    /// The numbers of the versions that it made.
    versions: Range<u64>,
    /// A later `%reset` has done away with its top level.
    pub is_before_reset: bool,
    pub reads: Reads,
    /// Its own values that it went on to read, which a reactive top level may define again.
    pub read_back: Vec<(Symbol, Stamp)>,
    pub dialects: Vec<String>,
    pub error: Option<Range<usize>>,
    pub page_width: i32,
}

impl Run {
    fn bytes(&self) -> usize {
        256 + 64 * (self.dialects.len() + self.read_back.len())
            + self.reads.keys().map(|(name, _)| 96 + name.len()).sum::<usize>()
    }
}

/// The oldest are forgotten once they take more than a share of the memory.
#[derive(Clone, Default)]
pub struct Runs {
    all: VecDeque<Run>,
    bytes: usize,
    pub(super) has_forgotten: bool,
    /// By the id and the origin of each cell on the page: whether its number came from this kernel.
    is_ours: FxHashMap<Stamp, bool>,
}

impl Runs {
    /// Finds the run whose output a cell shows. A cell that has a run's number may have got it from an earlier kernel.
    pub(super) fn finder<'r>(&'r self) -> impl Fn(&Cell) -> Option<&'r Run> {
        let by_origin: FxHashMap<_, _> = self.all.iter().map(|run| (&*run.origin, run)).collect();
        move |cell| {
            let run = *by_origin.get(cell.origin.as_deref()?)?;
            let known = self.is_ours.get(&Stamp::of((&cell.id, &cell.origin))).copied();
            (run.cell == Stamp::of(&*cell.id) || known.unwrap_or_else(|| run.text == cell.text()))
                .then_some(run)
        }
    }

    /// Where a cell's number came from is settled when the cell is first seen with it. A copy is like its original.
    pub(super) fn recognise(&mut self, before: &[Cell], now: &[Cell]) {
        self.is_ours = {
            let run_of = self.finder();
            let ours = before.iter().filter(|it| run_of(it).is_some());
            let originals: FxHashSet<_> = ours.map(|it| (&it.origin, &it.code)).collect();
            let verdict = |cell: &Cell| {
                let key = Stamp::of((&cell.id, &cell.origin));
                let is_copy =
                    || !self.is_ours.contains_key(&key) && originals.contains(&(&cell.origin, &cell.code));
                (key, run_of(cell).is_some() || is_copy())
            };
            now.iter().map(verdict).collect()
        };
    }

    /// The run that made the version with this number.
    pub(super) fn maker_of(&self, version: u64) -> Option<&str> {
        self.all.iter().rfind(|run| run.versions.contains(&version)).map(|run| &*run.origin)
    }
}

impl Session {
    /// The top level is about to be a new one, which has nothing to do with earlier outputs.
    pub(in crate::session) fn part_from_runs(&mut self) {
        let Runs { all, bytes, .. } = Rc::make_mut(&mut self.runs);
        for run in all.iter_mut() {
            (run.reads, run.read_back, run.versions) = Default::default();
            run.is_before_reset = true;
        }
        (*bytes, self.first_version) = (all.iter().map(Run::bytes).sum(), 0);
    }

    pub(super) fn is_first(&self, settings: Settings) -> bool {
        settings.own.is_none() && settings.in_force() == self.first_dialect
    }

    /// The dialects that the cell's forms have run in, unless all ran in the kernel's own.
    fn other_dialects(&self) -> Vec<String> {
        let titles =
            self.forms_ran_in.iter().map(|settings| self.own.title(settings.own, settings.in_force()));
        let is_usual = self.forms_ran_in.iter().all(|&settings| self.is_first(settings));
        if is_usual { Vec::new() } else { titles.collect() }
    }

    /// The number of the version that a read is of, as things stand.
    pub(in crate::session) fn version_read(&self, (name, number): &Read) -> Option<u64> {
        number.or_else(|| Some(self.machine.top.latest(self.machine.heap.symbols.find(name)?)?.number))
    }

    /// Counts what a private copy has read as read by the running cell.
    pub(in crate::session) fn add_reads_of(&mut self, copy: &Machine) {
        add_reads(&mut self.reads, copy);
    }

    /// Ends the reading of a cell. Of a name that it went on to define, it has read only the version before.
    pub(in crate::session) fn gather_reads(&mut self) {
        add_reads(&mut self.reads, &self.machine);
        let Machine { top, heap, .. } = &self.machine;
        for &name in top.ghosts.made.iter().filter(|&&name| heap.symbols.is_interned(name)) {
            if let Some(((text, _), _)) = self.reads.remove_entry(&(heap.symbols.name(name).into(), None)) {
                let mut versions = top.versions(&Context::latest(), name).iter();
                let former = versions.rfind(|it| top.ghosts.earlier_maker(it).is_some());
                self.reads.extend(former.map(|it| ((text, Some(it.number)), None)));
            }
        }
    }

    pub(in crate::session) fn remember_run(&mut self, cell: &Cell, error: Option<&Error>) {
        let (origin, Machine { top, sources, limits, .. }) =
            (cell.origin.clone().unwrap_or_default(), &self.machine);
        // An error in a procedure from another cell is marked in the innermost call or the form that is in this cell.
        let calls =
            error.into_iter().flat_map(|it| [it.span].into_iter().chain(it.calls.iter().map(|call| call.1)));
        let error = calls.chain(error.and(top.ghosts.maker.as_ref()).map(|it| it.span)).find_map(|span| {
            sources.find(span).filter(|source| *source.origin == origin).map(|source| source.range(span))
        });
        let stamped = |&name: &Symbol| Some((name, top.latest(name)?.stamp_now()));
        let run = Run {
            origin,
            cell: Stamp::of(&*cell.id),
            text: cell.text(),
            versions: self.first_version..top.now(),
            is_before_reset: false,
            dialects: self.other_dialects(),
            read_back: top.ghosts.read_back.iter().filter_map(stamped).collect(),
            reads: std::mem::take(&mut self.reads),
            error,
            page_width: self.page_width,
        };
        let Runs { all, bytes, has_forgotten, .. } = Rc::make_mut(&mut self.runs);
        *bytes += run.bytes();
        all.push_back(run);
        while *bytes > limits.memory_bytes() / 64
            && let Some(oldest) = all.pop_front()
        {
            (*bytes, *has_forgotten) = (*bytes - oldest.bytes(), true);
        }
    }

    /// A live cell has been run again, on this copy.
    pub(in crate::session) fn remember_rerun(&mut self, origin: &str, copy: &Session) {
        let (reads, dialects) = (copy.reads.clone(), copy.other_dialects());
        let Some(place) = self.runs.all.iter().rposition(|run| run.origin == origin) else { return };
        let Runs { all, bytes, .. } = Rc::make_mut(&mut self.runs);
        *bytes -= all[place].bytes();
        (all[place].reads, all[place].dialects) = (reads, dialects);
        *bytes += all[place].bytes();
    }
}

fn add_reads(reads: &mut Reads, Machine { top, heap, .. }: &Machine) {
    for (&(name, number), &stamp) in &top.ghosts.read {
        let text = heap.symbols.name(name).into();
        if number.is_some() || heap.symbols.is_interned(name) {
            let first = reads.entry((text, number)).or_default();
            *first = first.or(stamp);
        } else if let Some(hidden) = top.latest(name).filter(|it| top.ghosts.earlier_maker(it).is_some()) {
            reads.insert((text, Some(hidden.number)), None);
        }
    }
}
