//! The few ways to place the boxes that are tried, and how they are compared before they have any arrows.

use super::Viewport;
use super::geometry::Pixel;
use super::layout::BORDER;

/// The choices that one placement of a graph follows.
#[derive(Clone, Copy)]
pub struct PackingPlan {
    /// The width at which a row of boxes wraps.
    pub width: i32,
    /// Sibling frames go one under another, in columns that end within this height. At 0 they go side by side.
    pub height: i32,
    /// When a row wraps, its frames start a shelf of their own, under the procedures and the data.
    pub parts_frames: bool,
    pub filling: Filling,
}

/// Where the texts and tables go that no arrow touches.
#[derive(Clone, Copy)]
pub enum Filling {
    /// In a band of their own at the bottom.
    Band,
    /// As high as they can go with nothing else under them.
    Beneath,
    /// In any hole that is big enough, where they may be in an arrow's way.
    Holes,
}

impl PackingPlan {
    /// The plans to try for a viewport, the plainest first. Each has its texts and tables in a band.
    pub fn all(viewport: Viewport) -> Vec<PackingPlan> {
        let mut widths = vec![viewport.snug, viewport.width];
        widths.dedup();
        let mut plans = Vec::new();
        for height in [0, 45, 60, 90].map(|percent| viewport.height * percent / 100) {
            for width in widths.iter().map(|width| width - 2 * BORDER) {
                let plan = |parts_frames| PackingPlan { width, height, parts_frames, filling: Filling::Band };
                plans.extend([true, false].map(plan));
            }
        }
        plans
    }

    /// How bad a placement of this size looks, roughly in pixels of needless arrow. Lower is better.
    pub fn cost(self, size: Pixel, viewport: Viewport) -> i32 {
        let too_wide = 4 * (size.x - viewport.width).max(0) + (size.x - viewport.snug).max(0);
        let too_tall = (size.y - viewport.height / 2).max(0) / 6;
        let disorder = 12 * i32::from(!self.parts_frames) + 24 * self.filling as i32;
        too_wide + too_tall + disorder
    }
}
