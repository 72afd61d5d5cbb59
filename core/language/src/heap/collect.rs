//! A collection: its start, its roots, and the room that it leaves. `copier` does the copying.

use super::copier::{Copier, NamesReached};
use super::space::Space;
use super::{Heap, Symbol, Symbols, Value, WORD};
use crate::base::platform::{COPIES, HAS_PAGING};

/// The least room, in words, that a collection leaves.
pub(super) const LEAST_ROOM: usize = 1 << 17;

/// How much a program may allocate before the next collection, for each word that this one had to trace.
const GROWTH: usize = 2;

/// What takes the place of `GROWTH` while the room is under `SMALL_ROOM` words, where memory matters less than time. It also holds while a
/// program is building up its data, since a collection then frees next to nothing.
const FAST_GROWTH: usize = 8;
const SMALL_ROOM: usize = 4 << 20;

fn room_after(traced: usize) -> usize {
    (GROWTH * traced).max(FAST_GROWTH.saturating_mul(traced).min(SMALL_ROOM))
}

/// A collection in progress. Hand it every root, scan, and finish it.
pub struct Collector<'h> {
    heap: &'h mut Heap,
    to: Space,
    top: usize,
    scanned: usize,
    code_seen: Vec<bool>,
    /// Places in the code that have been reached, each once. Their constants are roots too.
    pub code_reached: Vec<usize>,
    /// It is `Some` in a collection that follows names.
    pub names: Option<NamesReached>,
}

impl Heap {
    /// Starts a collection. Every address in the heap must be below `code_size`.
    pub fn collector(&mut self, code_size: usize) -> Collector<'_> {
        // There is room to spare, so that the next primitive to pass the limit need not move everything.
        let room = (2 * room_after(self.top)).max(FAST_GROWTH.saturating_mul(self.top).min(self.ceiling));
        let ample = self.length_for(self.top + LEAST_ROOM, self.top + room + LEAST_ROOM);
        let to =
            self.spare.take().filter(|spare| spare.len() >= self.top).unwrap_or_else(|| Space::new(ample));
        Collector {
            heap: self,
            to,
            top: 0,
            scanned: 0,
            code_seen: vec![false; code_size],
            code_reached: Vec::new(),
            names: None,
        }
    }

    /// The words to give a new space or stack. Without paging, those to spare cost as much as the others. Large ones
    /// are then all of one size, so that each fits the hole that another has left.
    pub fn length_for(&self, needed: usize, wanted: usize) -> usize {
        let large = self.cap / WORD / COPIES / 4 * 5 + 2 * LEAST_ROOM;
        match needed {
            // Pages that are never written are free, but the system may limit even the addresses that they take.
            _ if HAS_PAGING => wanted.min(needed.max(self.cap / WORD / COPIES) + needed / 4 + LEAST_ROOM),
            _ if (large / 5..=large).contains(&needed) => large,
            _ => needed + needed / 4,
        }
    }

    /// Holds the heap to a cap, in bytes, until a collection tells how much of that is taken.
    pub fn set_cap(&mut self, cap: usize) {
        (self.cap, self.ceiling) = (cap, cap / WORD / COPIES);
    }

    pub fn cap(&self) -> usize {
        self.cap
    }

    /// Lets exactly this many more words be allocated before a collection is due.
    pub fn allow(&mut self, words: usize) {
        (self.limit, self.symbols.fresh) = (self.top + words, 0);
        if self.words.len() < self.limit {
            self.move_to_fit(self.limit);
        }
    }

    /// Gives the system back all the room that is not in use, as after a runaway.
    pub fn give_back(&mut self) {
        self.spare = None;
        if self.words.cost() > 2 * self.limit {
            self.move_to_fit(self.limit);
        }
    }

    /// Moves everything, at the same addresses, to a space that is a little longer than `limit`.
    fn move_to_fit(&mut self, limit: usize) {
        // For a moment there are two copies, and the cap may have no room for a third space.
        let in_use = self.words.written.max(self.top) + self.top;
        self.spare.take_if(|spare| !HAS_PAGING || in_use + spare.written > self.cap / WORD);
        self.words = self.words.resized(self.length_for(limit, limit + LEAST_ROOM), self.top);
    }
}

impl Collector<'_> {
    /// The most words that one scan looks at.
    pub const STRIDE: usize = 1 << 16;

    /// Keeps a root alive, and updates it to its new place.
    pub fn keep(&mut self, root: &mut Value) {
        self.keep_all([root]);
    }

    pub fn keep_all<'v>(&mut self, roots: impl IntoIterator<Item = &'v mut Value>) {
        self.copy(|copier| roots.into_iter().for_each(|root| *root = copier.forward(*root)));
    }

    pub fn keep_symbol(&mut self, symbol: Symbol) {
        self.keep(&mut Value::symbol(symbol));
    }

    pub fn symbols(&self) -> &Symbols {
        &self.heap.symbols
    }

    #[inline(always)]
    fn copy<T>(&mut self, work: impl FnOnce(&mut Copier) -> T) -> T {
        let Collector { heap, to, top, code_seen, code_reached, names, .. } = self;
        let (from, symbols) = (&mut heap.words, &mut heap.symbols);
        let mut copier = Copier { from, to, top: *top, symbols, code_seen, code_reached, names };
        let result = work(&mut copier);
        *top = copier.top;
        result
    }

    /// Copies some more of what the roots so far lead to. Returns whether that was all.
    pub fn scan(&mut self) -> bool {
        let start = self.scanned;
        self.scanned = self.copy(|copier| copier.scan(start, start + Self::STRIDE));
        self.scanned == self.top
    }

    /// The words copied so far.
    pub fn size(&self) -> usize {
        self.top
    }

    /// Drops what has been copied since a scan ended at this size.
    pub fn truncate(&mut self, size: usize) {
        self.top = size;
    }

    /// Ends the collection. `outside` is the memory in use apart from the heap, in bytes. Returns whether
    /// everything fits under `cap`, counting both of the collector's arrays.
    pub fn finish(self, outside: usize, cap: usize) -> bool {
        let Collector { heap, to, top: live, names, .. } = self;
        heap.symbols.sweep(names.is_some());
        heap.epoch += 1;
        heap.freed += (heap.top - live) as u64;
        let is_building = HAS_PAGING && live > 2 * heap.kept && heap.top - live < live / 4;
        let mut emptied = std::mem::replace(&mut heap.words, to);
        emptied.written = emptied.written.max(heap.top);
        (heap.top, heap.kept) = (live, live);

        let outside = (outside + heap.symbols.bytes()) / WORD;
        (heap.cap, heap.ceiling) = (cap, (cap / WORD).saturating_sub(outside) / COPIES);
        let room = room_after(live + outside / 2).max(if is_building { FAST_GROWTH * live } else { 0 });
        let room = room.min(heap.ceiling.saturating_sub(live));
        let limit = live + room.max(LEAST_ROOM);
        // Pages that have been written stay in memory until their space is dropped.
        let most = (2 * limit).max(2 * SMALL_ROOM).min(heap.ceiling.max(limit) + LEAST_ROOM);
        heap.spare = Some(emptied).filter(|spare| spare.written <= most && spare.len() >= limit);
        if heap.words.written > most {
            heap.move_to_fit(limit);
        }
        heap.allow(limit - live);
        // With less than a quarter free, the program would do little but collect.
        COPIES * live + outside < cap / WORD / 4 * 3
    }
}
