//! A tour of a value in the order in which it prints. It decides where cycles close and where a
//! suspended list is cut short, so that forcing, labelling and writing all agree.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::{Interrupted, Style};
use crate::base::limits::BYTES_PER_PAIR_PRINTED;
use crate::heap::layout::CONTENTS;
use crate::heap::{Heap, Kind, Openness, Sort, TableKind, Value};
use crate::syntax::Notation;

/// How many suspended elements are shown of one value, however many lists it holds.
const MOST_SUSPENDED: usize = 1000;

/// The events, or the bytes of atoms, between two looks for an interrupt.
const STRIDE: usize = 1 << 15;

/// Counts arrivals at pairs and vectors. What is shared is visited each time it is reached.
pub type Visit = usize;

pub enum Sighting {
    Atom(Value),
    /// An element that has no value yet.
    Unforced(Value),
    Open(Compound, Visit),
    /// The list goes on into another pair.
    NextPair(Visit),
    /// What follows is the list's tail.
    Dot,
    /// Something that contains itself, reached again.
    Cycle(Visit),
    /// The rest of the list is not shown. It would be, if this suspension had its value.
    Elided(Option<Value>),
    Close,
}

/// A value that has parts to show.
#[derive(Clone, Copy)]
pub enum Compound {
    List,
    Vector,
    /// A list whose tail is a promise, in a style that leaves those alone.
    Stream,
    Record(Value),
}

enum Rest {
    /// The cdr of a pair, as stored.
    Tail(Value),
    /// A vector, and how many of its elements have been toured.
    Elements(Value, usize),
    /// What is left of the keys and values of a hash, or of the elements of a set.
    Listed(std::vec::IntoIter<Value>),
    Nothing,
}

struct OpenValue {
    rest: Rest,
    /// The length of the path outside this list.
    outside: usize,
    first_visit: Visit,
    suspended_elements: usize,
    /// The latest pair that was reached through a suspended cdr.
    past_suspension: Visit,
}

pub struct Walk<'h, F> {
    heap: &'h Heap,
    /// The values of suspensions that do not keep their own.
    memo: FxHashMap<Value, Value>,
    style: &'h Style,
    suspended_left: usize,
    visits: Visit,
    open: Vec<OpenValue>,
    /// The pairs and vectors that lead to here.
    path: Vec<Value>,
    on_path: FxHashMap<Value, Visit>,
    in_cycles: FxHashMap<Value, Visit>,
    events_left: usize,
    work_since_look: usize,
    interrupted: Interrupted<'h>,
    listener: F,
}

impl<'h, F: FnMut(Sighting, Interrupted) -> ControlFlow<()>> Walk<'h, F> {
    /// `memo` is a list of pairs of a promise and its value.
    pub fn new(
        heap: &'h Heap,
        memo: Value,
        style: &'h Style,
        most_events: usize,
        interrupted: Interrupted<'h>,
        listener: F,
    ) -> Self {
        let entries = heap.elements(memo).filter_map(|entry| heap.split(entry));
        Self {
            heap,
            memo: entries.map(|(promise, value)| (heap.field(promise, CONTENTS), value)).collect(),
            style,
            suspended_left: style.prefix.max(MOST_SUSPENDED),
            visits: 0,
            open: Vec::new(),
            path: Vec::new(),
            on_path: FxHashMap::default(),
            in_cycles: FxHashMap::default(),
            events_left: most_events,
            work_since_look: 0,
            interrupted,
            listener,
        }
    }

    /// Breaks if the listener does, at an interrupt, or if the events or the memory run out.
    pub fn tour(mut self, value: Value) -> ControlFlow<()> {
        let mut next = Some(value);
        loop {
            next = match (next, self.open.pop()) {
                (Some(element), innermost) => {
                    self.open.extend(innermost);
                    self.enter(element)?
                }
                (None, Some(innermost)) => self.go_on(innermost)?,
                (None, None) => return ControlFlow::Continue(()),
            };
        }
    }

    fn tell(&mut self, event: Sighting) -> ControlFlow<()> {
        let Some(left) = self.events_left.checked_sub(1) else { return ControlFlow::Break(()) };
        // A list that is open takes as much as three more pairs.
        if self.path.len() + 3 * self.open.len() > self.heap.cap() / BYTES_PER_PAIR_PRINTED + 3 {
            return ControlFlow::Break(());
        }
        self.events_left = left;
        self.work_since_look += 1 + if let Sighting::Atom(atom) = event { self.heap.bulk(atom) } else { 0 };
        if self.work_since_look > STRIDE {
            self.work_since_look = 0;
            if (self.interrupted)() {
                return ControlFlow::Break(());
            }
        }
        (self.listener)(event, self.interrupted)
    }

    fn resolve(&self, value: Value) -> Value {
        let mut value = self.heap.peek(value);
        if value.is_thunk() {
            value = self.memo.get(&value).map_or(value, |&known| self.heap.peek(known));
        }
        if self.style.conflates { value.conflated() } else { value }
    }

    /// A promise in a cdr is the tail of a stream.
    fn is_suspended_tail(&self, cdr: Value) -> bool {
        cdr.is_thunk() || self.heap.is(cdr, Kind::Promise) && !self.style.leaves_promises()
    }

    fn is_left_alone(&self, cdr: Value) -> bool {
        self.style.leaves_promises() && self.heap.is(cdr, Kind::Promise)
    }

    fn has_suspension(&self, pair: Value) -> bool {
        self.heap.car(pair).is_thunk() || self.is_suspended_tail(self.heap.cdr(pair))
    }

    /// The earlier visit that `value` should refer back to, if there is one.
    fn cycle_through(&mut self, value: Value) -> Option<Visit> {
        let visit = *self.in_cycles.get(&value).or_else(|| self.on_path.get(&value))?;
        self.in_cycles.insert(value, visit);
        Some(visit)
    }

    fn visit(&mut self, value: Value) -> Visit {
        self.visits += 1;
        self.path.push(value);
        self.on_path.insert(value, self.visits);
        self.visits
    }

    /// Begins an element. This and the steps below return the element to begin next, if they reach one.
    fn enter(&mut self, element: Value) -> ControlFlow<(), Option<Value>> {
        let value = self.resolve(element);
        let is_racket = self.style.notation == Notation::Racket;
        let table = self.heap.table_kind(value).filter(|_| is_racket);
        let is_opaque =
            || self.heap.is_opaque(value) || is_racket && self.heap.openness(value) == Some(Openness::Opaque);
        let is_record = self.heap.sort(value) == Some(Sort::Instance) && !is_opaque() || table.is_some();
        if value.is_thunk() {
            self.tell(Sighting::Unforced(value))?;
        } else if !value.is_pair() && !self.heap.is(value, Kind::Vector) && !is_record {
            self.tell(Sighting::Atom(value))?;
        } else if let Some(visit) = self.cycle_through(value) {
            self.tell(Sighting::Cycle(visit))?;
        } else {
            let outside = self.path.len();
            let first_visit = self.visit(value);
            let rest = table.map_or(Rest::Elements(value, usize::from(is_record)), |kind| {
                let shown = if matches!(kind, TableKind::Set | TableKind::MutableSet) { 1 } else { 2 };
                let entries = self.heap.table_entries(value).into_iter();
                Rest::Listed(
                    Vec::from_iter(entries.flat_map(|entry| entry.into_iter().take(shown))).into_iter(),
                )
            });
            let open = OpenValue { rest, outside, first_visit, suspended_elements: 0, past_suspension: 0 };
            let compound = match value.is_pair() {
                true if self.is_left_alone(self.resolve(self.heap.cdr(value))) => Compound::Stream,
                true => Compound::List,
                false if is_record => Compound::Record(value),
                false => Compound::Vector,
            };
            self.tell(Sighting::Open(compound, first_visit))?;
            if !value.is_pair() {
                return self.go_on(open);
            }
            if self.has_suspension(value) && self.has_had_enough(&open) {
                return self.elide(open, None);
            }
            return self.take_car(open, value, false);
        }
        ControlFlow::Continue(None)
    }

    fn go_on(&mut self, mut open: OpenValue) -> ControlFlow<(), Option<Value>> {
        match open.rest {
            Rest::Tail(cdr) => self.follow_tail(open, cdr),
            Rest::Elements(vector, done) if done < self.heap.header(vector).length() => {
                open.rest = Rest::Elements(vector, done + 1);
                self.open.push(open);
                ControlFlow::Continue(Some(self.heap.field(vector, done + 1)))
            }
            Rest::Listed(ref mut parts) if !parts.as_slice().is_empty() => {
                let part = parts.next();
                self.open.push(open);
                ControlFlow::Continue(part)
            }
            _ => self.close(open),
        }
    }

    fn follow_tail(&mut self, mut open: OpenValue, cdr: Value) -> ControlFlow<(), Option<Value>> {
        let is_suspended = self.is_suspended_tail(cdr);
        let cdr = self.resolve(cdr);
        let tail =
            if self.heap.is(cdr, Kind::Promise) { self.resolve(self.heap.field(cdr, CONTENTS)) } else { cdr };
        let is_suspended = is_suspended || tail != cdr && !self.is_left_alone(cdr);
        if tail.is_nil() {
            return self.close(open);
        }
        if tail.is_thunk() {
            let wanted = (!self.has_had_enough(&open) && !self.is_left_alone(cdr)).then_some(tail);
            return self.elide(open, wanted);
        }
        if is_suspended {
            open.past_suspension = self.visits + 1;
        }
        // An endless stream of ones should look like one, whether or not it is made of a single pair.
        let unrolls = self.style.prefix < usize::MAX
            && self
                .on_path
                .get(&tail)
                .is_some_and(|visit| (open.first_visit..open.past_suspension).contains(visit));
        if !tail.is_pair() || (!unrolls && self.cycle_through(tail).is_some()) {
            self.tell(Sighting::Dot)?;
            self.open.push(OpenValue { rest: Rest::Nothing, ..open });
            return ControlFlow::Continue(Some(tail));
        }
        if (is_suspended || self.has_suspension(tail)) && self.has_had_enough(&open) {
            return self.elide(open, None);
        }
        let visit = self.visit(tail);
        self.tell(Sighting::NextPair(visit))?;
        self.take_car(open, tail, is_suspended)
    }

    fn has_had_enough(&self, open: &OpenValue) -> bool {
        open.suspended_elements >= self.style.prefix || self.suspended_left == 0
    }

    fn take_car(
        &mut self,
        mut open: OpenValue,
        pair: Value,
        was_suspended: bool,
    ) -> ControlFlow<(), Option<Value>> {
        if was_suspended || self.has_suspension(pair) {
            open.suspended_elements += 1;
            self.suspended_left -= 1;
        }
        self.open.push(OpenValue { rest: Rest::Tail(self.heap.cdr(pair)), ..open });
        ControlFlow::Continue(Some(self.heap.car(pair)))
    }

    fn elide(&mut self, open: OpenValue, wanted: Option<Value>) -> ControlFlow<(), Option<Value>> {
        self.tell(Sighting::Elided(wanted))?;
        self.close(open)
    }

    fn close(&mut self, open: OpenValue) -> ControlFlow<(), Option<Value>> {
        for value in self.path.drain(open.outside..).filter(|_| !self.style.labels_sharing) {
            self.on_path.remove(&value);
        }
        self.tell(Sighting::Close)?;
        ControlFlow::Continue(None)
    }
}
