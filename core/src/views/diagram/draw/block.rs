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
        Block { places: vec![(node, Point::default())], boxes: vec![(Rect::around(shape.parts()), life)] }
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
