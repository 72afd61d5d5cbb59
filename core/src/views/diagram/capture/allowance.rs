//! The safety bounds on the size of a snapshot. They are far more than a slide can show, and a drawing says when
//! one is met. What to leave out for the sake of the picture is decided in `draw/ladder.rs`, and not here.

use crate::views::diagram::model::{Frames, MOST_FRAMES};

#[derive(Clone, Copy)]
pub struct Allowance {
    /// More calls in progress than this are cut to a few, and so are more finished frames than that.
    pub active: usize,
    pub finished: usize,
    /// How many those few are: of the calls in progress, and of each kind of finished frame.
    pub few: usize,
    /// A longer run of frames between a drawn one and its nearest drawn ancestor is left out.
    pub ancestors: usize,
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
            active: MOST_FRAMES,
            finished: if frames == Some(Frames::Live) { 0 } else { MOST_FRAMES },
            few: MOST_FRAMES,
            ancestors: MOST_FRAMES,
            room: 600,
            names: 60,
            definitions: 30,
            pending: 24,
            has_operations: frames == Some(Frames::All),
        }
    }
}
