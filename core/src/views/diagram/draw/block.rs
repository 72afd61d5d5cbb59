//! Nodes that have their places among one another, and move as one.

use super::geometry::{Life, Point, Rect, point};
use super::shape::Shape;

#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Each node and the place of its top left corner. The first is the block's head.
    pub places: Vec<(usize, Point)>,
    pub boxes: Vec<(Rect, Life)>,
}

impl Block {
    pub fn of(node: usize, shape: &Shape, life: Life) -> Block {
        let boxes =
            [Rect::around(shape.circles.into_iter().chain([shape.body]))].into_iter().chain(shape.tag);
        Block { places: vec![(node, Point::default())], boxes: boxes.map(|rect| (rect, life)).collect() }
    }

    pub fn bounds(&self) -> Rect {
        Rect::around(self.boxes.iter().map(|&(rect, _)| rect))
    }

    pub fn place_of(&self, node: usize) -> Option<Point> {
        self.places.iter().find(|&&(member, _)| member == node).map(|&(_, at)| at)
    }

    pub fn add(&mut self, other: Block, at: Point) {
        self.places.extend(other.places.into_iter().map(|(node, place)| (node, place + at)));
        self.boxes.extend(other.boxes.into_iter().map(|(rect, life)| (rect.moved(at), life)));
    }

    /// The first place from `start` rightward where `other` keeps `gap` from all that it is shown with.
    pub fn room_rightward(&self, other: &Block, start: Point, gap: Point) -> Point {
        self.slide(other, start, gap, |fixed, moving| point(fixed.right + gap.x - moving.left, 0))
    }

    pub fn room_downward(&self, other: &Block, start: Point, gap: Point) -> Point {
        self.slide(other, start, gap, |fixed, moving| point(0, fixed.bottom + gap.y - moving.top))
    }

    /// The highest place, straight down from `start`, that is `gap` lower than all that `other` is shown under.
    pub fn place_under(&self, other: &Block, start: Point, gap: i32) -> Point {
        let span = other.bounds().moved(start);
        let is_over = |(rect, life): &&(Rect, Life)| {
            rect.left < span.right + gap
                && span.left < rect.right + gap
                && other.boxes.iter().any(|(_, theirs)| theirs.meets(*life))
        };
        let drops = self.boxes.iter().filter(is_over).map(|(rect, _)| rect.bottom + gap - span.top);
        start + point(0, drops.fold(0, i32::max))
    }

    fn slide(&self, other: &Block, mut at: Point, gap: Point, clear: impl Fn(Rect, Rect) -> Point) -> Point {
        loop {
            let before = at;
            for &(moving, life) in &other.boxes {
                for &(fixed, _) in self.boxes.iter().filter(|(_, theirs)| theirs.meets(life)) {
                    if fixed.is_near(moving.moved(at), gap) {
                        at = at + clear(fixed, moving.moved(at));
                    }
                }
            }
            if at == before {
                return at;
            }
        }
    }
}
