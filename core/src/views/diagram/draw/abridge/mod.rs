//! The one stage that leaves things out of a drawing. It takes from a snapshot what a [`Detail`] has no room
//! for, and keeps count of it for the drawing's foot.

mod focus;
mod frames;
mod notes;
mod tables;
mod values;

use std::borrow::Cow;

pub use focus::{RankedState, states};
use notes::Losses;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ladder::{Detail, Finished};
use crate::views::diagram::model::{Frame, Id, Object, Slot};

/// A *scene*: what is drawn of one state of the machine.
pub struct Abridgement<'s> {
    pub state: &'s RankedState<'s>,
    /// An object is copied only if it has to be changed, since a film is abridged many times over.
    pub objects: Vec<(Id, Cow<'s, Object>)>,
    /// The cell's value, once it has one.
    pub value: Option<Slot>,
    /// The procedures that are drawn as their text alone, with a label in the place of each arrow to them.
    pub listed: FxHashSet<Id>,
    /// For each frame that has no box of its own, the table or the counting box that stands for it.
    stand_ins: FxHashMap<Id, Id>,
    losses: Losses,
}

impl<'s> Abridgement<'s> {
    pub fn of(state: &'s RankedState<'s>, detail: &Detail) -> Abridgement<'s> {
        let snapshot = state.snapshot();
        let mut scene = Abridgement {
            state,
            objects: snapshot.objects.iter().map(|(id, object)| (*id, Cow::Borrowed(object))).collect(),
            value: snapshot.value.clone(),
            listed: FxHashSet::default(),
            stand_ins: FxHashMap::default(),
            losses: Losses::default(),
        };
        let gone = match detail.finished {
            Finished::Latest(most) => scene.drop_finished(most),
            Finished::Stacked => scene.stack_finished(false),
            Finished::Merged => scene.stack_finished(true),
        };
        scene.elide_live(detail);
        scene.cut_rows(detail.rows());
        if !detail.has_stories {
            scene.cut_stories();
        }
        scene.redirect_links();
        scene.thin_values(detail, &gone);
        scene
    }

    pub fn objects(&self) -> impl Iterator<Item = (Id, &Object)> + Clone {
        self.objects.iter().map(|(id, object)| (*id, &**object))
    }

    pub fn frames(&self) -> impl Iterator<Item = (Id, &Frame)> {
        self.objects().filter_map(|(id, object)| Some((id, object.as_frame()?)))
    }

    /// The object that each pointer leads to, once for each pointer.
    pub fn targets(&self) -> impl Iterator<Item = Id> {
        self.objects().flat_map(|(_, object)| object.slots()).chain(&self.value).filter_map(Slot::target)
    }

    /// The box in which a frame is drawn or counted.
    pub fn box_of(&self, frame: Id) -> Id {
        self.stand_ins.get(&frame).copied().unwrap_or(frame)
    }

    /// Whether an object is drawn in grey. A box that counts live frames has an id of its own, and is not.
    pub fn is_faded(&self, id: Id) -> bool {
        !self.state.needed.contains(&id) && !frames::is_counting_box(id)
    }
}
