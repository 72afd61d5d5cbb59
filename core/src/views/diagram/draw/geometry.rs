//! Points, boxes and spans of time. Every box and every arrow lies on one grid.

use std::ops::Add;

/// The distance between neighbouring arrows, and between an arrow and a box that it passes.
pub const GRID: i32 = 12;
/// The height of a binding, a heading or a pair.
pub const ROW: i32 = 2 * GRID;

/// The least multiple of `unit` that is no less than `length`.
pub fn round_up(length: i32, unit: i32) -> i32 {
    (length + unit - 1).div_euclid(unit) * unit
}

/// A position or a size in pixels. `y` grows downward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pixel {
    pub x: i32,
    pub y: i32,
}

pub const fn point(x: i32, y: i32) -> Pixel {
    Pixel { x, y }
}

impl Add for Pixel {
    type Output = Pixel;

    fn add(self, other: Pixel) -> Pixel {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Pixel {
    /// The point as a box with no size.
    pub fn speck(&self) -> Rect {
        Rect::sized(self.x, self.y, 0, 0)
    }

    /// The point `distance` away on the level or upright line to `other`.
    pub fn toward(self, other: Pixel, distance: i32) -> Pixel {
        self + point((other.x - self.x).signum() * distance, (other.y - self.y).signum() * distance)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Rect {
    pub fn sized(left: i32, top: i32, width: i32, height: i32) -> Rect {
        Rect { left, top, right: left + width, bottom: top + height }
    }

    pub fn width(self) -> i32 {
        self.right - self.left
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub fn moved(self, by: Pixel) -> Rect {
        Rect::sized(self.left + by.x, self.top + by.y, self.width(), self.height())
    }

    /// This box with a margin all round.
    pub fn grown(self, by: i32) -> Rect {
        Rect { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    /// Whether the two are closer than `gap` both across and down.
    pub fn is_near(self, other: Rect, gap: Pixel) -> bool {
        self.left < other.right + gap.x
            && other.left < self.right + gap.x
            && self.top < other.bottom + gap.y
            && other.top < self.bottom + gap.y
    }

    /// The least box that holds them all.
    pub fn around(rects: impl IntoIterator<Item = Rect>) -> Rect {
        let join = |a: Rect, b: Rect| Rect {
            left: a.left.min(b.left),
            top: a.top.min(b.top),
            right: a.right.max(b.right),
            bottom: a.bottom.max(b.bottom),
        };
        rects.into_iter().reduce(join).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Right,
    Down,
    Left,
}

impl Direction {
    pub const ALL: [Direction; 4] = [Direction::Up, Direction::Right, Direction::Down, Direction::Left];

    /// The direction after so many quarter turns clockwise.
    pub fn turned(self, quarters: usize) -> Direction {
        Direction::ALL[(self as usize + quarters) % 4]
    }

    /// One move along the grid.
    pub fn step(self) -> Pixel {
        [point(0, -GRID), point(GRID, 0), point(0, GRID), point(-GRID, 0)][self as usize]
    }
}

/// The first and last scenes in which something is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lifespan {
    pub first: usize,
    pub last: usize,
}

impl Lifespan {
    pub fn at(step: usize) -> Lifespan {
        Lifespan { first: step, last: step }
    }

    /// Whether the two have a scene in common.
    pub fn meets(self, other: Lifespan) -> bool {
        self.first <= other.last && other.first <= self.last
    }
}
