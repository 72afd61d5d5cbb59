//! The safety bounds on the size of a snapshot. They are far more than a slide can show, and a drawing says when
//! one is met. What to leave out for the sake of the picture is decided in `draw/ladder.rs`, and not here.

use crate::views::diagram::model::{Frames, MOST_FRAMES};

#[derive(Clone, Copy)]
pub struct Allowance {
    /// More finished frames than this are cut to a few of each kind.
    pub finished: usize,
    /// For values, counted in pairs.
    pub room: isize,
    pub names: usize,
    pub definitions: usize,
    /// The pieces of work that are listed for a continuation or a process.
    pub pending: usize,
    /// The top level lists the procedures of record types, even if they are not asked for by name.
    pub has_operations: bool,
}

impl Allowance {
    pub fn of(frames: Option<Frames>) -> Allowance {
        Allowance {
            finished: if frames == Some(Frames::Live) { 0 } else { MOST_FRAMES },
            room: 600,
            names: 60,
            definitions: 30,
            pending: 24,
            has_operations: frames == Some(Frames::All),
        }
    }
}
