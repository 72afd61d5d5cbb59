//! The ways to place the boxes that are worth trying, and what is wrong with each before it has any arrows.

use super::Room;
use super::geometry::{GRID, Point};

/// A wider drawing scrolls in a notebook whose window is 1200 pixels wide, and that is this bad.
const NOTEBOOK: i32 = 1008;
const SCROLLING: i32 = 70;

/// What a placement aims at.
#[derive(Clone, Copy)]
pub struct Plan {
    pub width: i32,
    /// Frames that belong side by side go one under another instead, in columns that end within this height.
    pub height: i32,
    pub wrapping: Wrapping,
    pub filling: Filling,
}

/// What is done when the things under a frame do not fit side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wrapping {
    /// The frames among them start a shelf of their own.
    FramesBelow,
    /// Later shelves start under the first frame, clear of the procedures on the left.
    UnderFrames,
    /// They go on like words on a page.
    AsTheyCome,
}

/// Where the texts and tables go that no arrow touches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filling {
    /// In a band of their own at the bottom.
    Band,
    /// As high as they can go with nothing else under them.
    Beneath,
    /// In any hole that is big enough, where they may be in an arrow's way.
    Holes,
}

/// How far a placement has had to depart from one row under each frame.
#[derive(Clone, Copy, Default)]
pub struct Disorder {
    pub has_wrapped: bool,
    /// How many frames are under a sibling.
    pub tucked: i32,
}

impl Wrapping {
    pub const ALL: [Wrapping; 3] = [Wrapping::FramesBelow, Wrapping::UnderFrames, Wrapping::AsTheyCome];
}

impl Filling {
    pub const ALL: [Filling; 3] = [Filling::Band, Filling::Beneath, Filling::Holes];
}

impl Room {
    /// A notebook is narrower than a slide, so a drawing would rather keep within this.
    fn snug(self) -> i32 {
        self.width * 17 / 20
    }
}

impl Plan {
    /// The widths and heights to aim at. The plainest come first.
    pub fn outlines(room: Room) -> impl Iterator<Item = Plan> {
        let heights = [0, 45, 60, 75, 90].map(|percent| room.height * percent / 100);
        let mut widths = vec![room.snug(), room.width.min(NOTEBOOK), room.width];
        widths.dedup();
        let plan =
            |width, height| Plan { width, height, wrapping: Wrapping::FramesBelow, filling: Filling::Band };
        heights.into_iter().flat_map(move |height| {
            widths.clone().into_iter().map(move |width| plan(width - 2 * GRID, height))
        })
    }

    /// In the units of a layout's cost.
    pub fn cost(self, size: Point, disorder: Disorder, room: Room) -> i32 {
        let wrapping = match self.wrapping {
            _ if !disorder.has_wrapped => 0,
            Wrapping::FramesBelow => 2 * GRID,
            Wrapping::UnderFrames => 4 * GRID,
            Wrapping::AsTheyCome => 6 * GRID,
        };
        let excess = 4 * (size.x - room.width).max(0) + (size.x - room.snug()).max(0) / 4;
        let height = (size.y - room.height / 2).max(0) / 6;
        let scrolling = if size.x > NOTEBOOK { SCROLLING } else { 0 };
        excess + scrolling + height + wrapping + 5 * disorder.tucked.min(8) + 2 * GRID * self.filling as i32
    }
}
