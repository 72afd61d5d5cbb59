//! The dynamic chain: the frames of dynamic scope, and of fluid variables.
//!
//! A chain is never changed as any of its frames sees it, so a suspension or a continuation holds one with
//! a single pointer. Frames that are wholly shadowed are left out of it. That is what lets a loop run in
//! constant space, and a lookup stay short, under dynamic scope.
//!
//! Leaving a frame out means giving its neighbour another parent, and so making a new link. A frame that
//! nothing assigns to is its own link, and is simply copied. One that may be assigned to must stay the only
//! copy, so it has no parent and is linked by an *alias*.

use rustc_hash::FxHashSet;

use super::{Activation, Flow, Machine, Next};
use crate::code::{CHAIN, Link, Register, Shapes, UNDERFLOW};
use crate::heap::layout::frame;
use crate::heap::{Arena, Header, Kind, Sort, Symbol, Value, View};
use crate::toplevel::GlobalSlot;

/// How many frames may be added to a short chain before it is tidied.
const SLACK: usize = 24;

/// How many of the newest frames a tidying leaves alone. They get new countdowns, so that their callers'
/// next calls do not set off another.
const RECENT: usize = 8;

/// The header of an alias: a parent, a frame and a countdown.
pub(super) const ALIAS: Header = Header::new(Kind::Alias, 3, 0);

/// The parent and the countdown of a new link, or `None` if the chain is due to be tidied.
#[inline(always)]
pub(super) fn parent_for(
    heap: &Arena,
    chain: Value,
    header: Header,
    is_assigned: bool,
) -> Option<(Value, Value)> {
    if chain.is_nil() {
        return Some((chain, Value::count(SLACK)));
    }
    let [first, parent] = heap.fields(chain);
    let (newest, countdown) = if is_assigned && Header::of(first) == ALIAS {
        let [_, _, frame, countdown] = heap.fields(chain);
        (heap.field(frame, 0), countdown)
    } else {
        (first, heap.field(chain, Header::of(first).length()))
    };
    if header.word() == newest {
        // The new frame shadows this one, and takes its place.
        return Some((parent, countdown));
    }
    Some((chain, Value::count(countdown.as_count().checked_sub(1)?)))
}

#[inline(always)]
fn find(heap: View, shapes: &Shapes, mut chain: Value, name: Symbol, link: Link) -> Option<(Value, usize)> {
    while chain.is_object() {
        let frame = if heap.is(chain, Kind::Alias) { heap.field(chain, frame::VALUES) } else { chain };
        let shape = shapes.get(Header::of(heap.field(frame, 0)).into());
        if let Some(slot) = shape.names.iter().position(|&bound| bound == name).filter(|_| shape.link == link)
        {
            return Some((frame, frame::VALUES + slot));
        }
        chain = heap.field(chain, frame::PARENT);
    }
    None
}

/// The value of a name that the chain may bind, or `ABSENT` if it is suspended, is a reference or must be looked up.
#[inline(never)]
pub(super) fn look_up(heap: View, shapes: &Shapes, global: &GlobalSlot, chain: Value, link: Link) -> Value {
    let binding =
        (global.is_shadowable || link == Link::Fluid).then(|| find(heap, shapes, chain, global.name, link));
    match binding.flatten().map_or(global.fallback, |(frame, field)| heap.field(frame, field)) {
        value if heap.header(value).is_some_and(|header| header.is_of(Sort::Reference)) => Value::ABSENT,
        value if !value.is_thunk() => value,
        suspension => heap.forced(suspension).unwrap_or(Value::ABSENT),
    }
}

impl Machine {
    /// The links of a chain, newest first. Some may be aliases.
    fn links(&self, chain: Value) -> impl Iterator<Item = Value> {
        let link = |chain: Value| chain.is_object().then_some(chain);
        std::iter::successors(link(chain), move |&newer| link(self.heap.field(newer, frame::PARENT)))
    }

    /// The frames of a chain, or of a lexical environment, newest first.
    pub fn frames(&self, chain: Value) -> impl Iterator<Item = Value> {
        self.links(chain).map(|link| {
            if self.heap.is(link, Kind::Alias) { self.heap.field(link, frame::VALUES) } else { link }
        })
    }

    /// The chain from one of a call's own frames on. One that may be assigned to does not lead on by itself.
    pub fn chain_from(&self, frame: Value, call: Activation) -> Value {
        let near = self.links(self.chain_of(call)).take(2 * self.locals(call).count() + RECENT);
        let mut aliases = near.filter(|&link| self.heap.is(link, Kind::Alias));
        aliases.find(|&alias| self.heap.field(alias, frame::VALUES) == frame).unwrap_or(frame)
    }

    /// Lets the newest frame take the place of one that it shadows, as it would have if it were not watched.
    pub fn drop_shadowed_frame(&mut self) {
        let mut links = self.links(self.get(CHAIN));
        let newest_two = links.next().zip(links.next());
        drop(links);
        if let Some((newest, before)) = newest_two
            && self.heap.is(newest, Kind::Frame)
            && self.heap.header(newest) == self.heap.header(before)
        {
            self.heap.set_field(newest, frame::PARENT, self.heap.field(before, frame::PARENT));
        }
    }

    /// The frame and the field of a name's newest binding.
    pub(super) fn find_on_chain(&self, chain: Value, name: Symbol, link: Link) -> Option<(Value, usize)> {
        find(self.heap.view(), &self.code.shapes, chain, name, link)
    }

    /// Adds a frame to a chain that is due to be tidied, or that is being watched and must stay whole.
    pub(super) fn bind(&mut self, to: Register, first: Register, header: Header) -> Next {
        let chain = self.get(CHAIN);
        if !self.instruments.watch.is_stepping {
            self.tidy(chain, RECENT);
            return Ok(Flow::Go);
        }
        let values = self.stack.words[self.stack.base..][first.into()..to.into()].iter().copied();
        let frame = self.heap.object(
            Kind::Frame,
            header.detail(),
            [chain].into_iter().chain(values).chain([Value::ZERO]),
        );
        self.set(CHAIN, frame);
        self.deliver(frame, to)
    }

    /// A loop through one procedure never lengthens its chain, and so never has it tidied. Before a
    /// collection, this frees what the shadowed frames beneath it hold, such as the head of a long list.
    pub(super) fn tidy_innermost_chains(&mut self) {
        let chains: Vec<_> = self
            .activations()
            .filter(|call| call.pc != UNDERFLOW.pc())
            .take(RECENT)
            .map(|call| self.chain_of(call))
            .collect();
        chains.into_iter().for_each(|chain| self.tidy(chain, 1));
    }

    /// Gives the last of a chain's first few links a parent that leads through only the frames that it can
    /// see into.
    fn tidy(&mut self, chain: Value, few: usize) {
        let recent: Vec<_> = self.links(chain).take(few).collect();
        let Some(&anchor) = recent.last() else { return };
        let mut seen = FxHashSet::default();
        let shows_a_name = |&(age, frame): &(usize, Value)| {
            let shape = self.code.shape_of(&self.heap, frame);
            shape.names.iter().filter(|&&name| seen.insert((name, shape.link))).count() > 0 && age > 0
        };
        let visible: Vec<_> =
            self.frames(anchor).enumerate().filter(shows_a_name).map(|(_, frame)| frame).collect();
        let parent = visible.iter().rfold(Value::NIL, |parent, &frame| self.link_again(frame, parent));
        self.heap.set_field(anchor, frame::PARENT, parent);
        for (age, &link) in recent.iter().enumerate() {
            let countdown = Value::count(SLACK - RECENT + visible.len() + age);
            self.heap.set_field(link, self.heap.header(link).length(), countdown);
        }
    }

    fn link_again(&mut self, frame: Value, parent: Value) -> Value {
        if self.code.shape_of(&self.heap, frame).is_assigned {
            return self.heap.object(Kind::Alias, 0, [parent, frame, Value::ZERO]);
        }
        let fields: Vec<_> = [parent].into_iter().chain(self.heap.fields(frame).skip(1)).collect();
        self.heap.object(Kind::Frame, self.heap.header(frame).detail(), fields)
    }
}
