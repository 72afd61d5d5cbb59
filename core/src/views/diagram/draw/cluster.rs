//! Nodes that have their places among one another, and move as one.

use super::geometry::{Lifespan, Pixel, Rect, point};
use super::shape::NodeShape;

#[derive(Clone, Debug, Default)]
pub struct Cluster {
    /// Each node and the place of its top left corner. The first is the one that the others hang from.
    pub places: Vec<(usize, Pixel)>,
    /// The room that the nodes take, and when they take it.
    pub boxes: Vec<(Rect, Lifespan)>,
}

impl Cluster {
    pub fn of(node: usize, shape: &NodeShape, life: Lifespan) -> Cluster {
        let boxes =
            [Rect::around(shape.circles.into_iter().chain([shape.body]))].into_iter().chain(shape.tag);
        Cluster { places: vec![(node, Pixel::default())], boxes: boxes.map(|rect| (rect, life)).collect() }
    }

    pub fn bounds(&self) -> Rect {
        Rect::around(self.boxes.iter().map(|&(rect, _)| rect))
    }

    pub fn place_of(&self, node: usize) -> Option<Pixel> {
        self.places.iter().find(|&&(member, _)| member == node).map(|&(_, at)| at)
    }

    pub fn add(&mut self, other: Cluster, at: Pixel) {
        self.places.extend(other.places.into_iter().map(|(node, place)| (node, place + at)));
        self.boxes.extend(other.boxes.into_iter().map(|(rect, life)| (rect.moved(at), life)));
    }

    /// The first place from `start` rightward where `other` keeps `gap` from all that it is shown with.
    pub fn room_rightward(&self, other: &Cluster, start: Pixel, gap: Pixel) -> Pixel {
        self.slide(other, start, gap, |fixed, moving| point(fixed.right + gap.x - moving.left, 0))
    }

    /// The first place from `start` downward where `other` keeps `gap` from all that it is shown with.
    pub fn room_downward(&self, other: &Cluster, start: Pixel, gap: Pixel) -> Pixel {
        self.slide(other, start, gap, |fixed, moving| point(0, fixed.bottom + gap.y - moving.top))
    }

    /// The highest place straight down from `start` where `other` is `gap` below every box in its way.
    /// Unlike `room_downward`, it never stops in a hole.
    pub fn place_under(&self, other: &Cluster, start: Pixel, gap: i32) -> Pixel {
        let span = other.bounds().moved(start);
        let is_over = |(rect, life): &&(Rect, Lifespan)| {
            rect.left < span.right + gap
                && span.left < rect.right + gap
                && other.boxes.iter().any(|(_, theirs)| theirs.meets(*life))
        };
        let drops = self.boxes.iter().filter(is_over).map(|(rect, _)| rect.bottom + gap - span.top);
        start + point(0, drops.fold(0, i32::max))
    }

    /// Moves `other` from `at` until it is near no box. `clear` gives the move that takes it past one.
    fn slide(
        &self,
        other: &Cluster,
        mut at: Pixel,
        gap: Pixel,
        clear: impl Fn(Rect, Rect) -> Pixel,
    ) -> Pixel {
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
