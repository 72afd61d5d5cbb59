//! The shapes of frames, each kept once.

use rustc_hash::FxHashMap;

use super::{Shape, ShapeIndex};

#[derive(Clone, Default)]
pub struct Shapes {
    all: Vec<Shape>,
    indices: FxHashMap<Shape, ShapeIndex>,
    /// The lowest is last, and is used first, so that the table can shrink.
    free: Vec<ShapeIndex>,
    bytes: usize,
}

/// Roughly what a shape takes, in the array and in the map.
fn bytes_of(shape: &Shape) -> usize {
    256 + 2 * size_of_val(&shape.names[..])
}

impl Shapes {
    pub fn index(&mut self, shape: Shape) -> ShapeIndex {
        *self.indices.entry(shape).or_insert_with_key(|shape| {
            self.bytes += bytes_of(shape);
            let index = self.free.pop().unwrap_or(ShapeIndex::new(self.all.len()));
            match self.all.get_mut(index.index()) {
                Some(place) => *place = shape.clone(),
                None => self.all.push(shape.clone()),
            }
            index
        })
    }

    pub fn get(&self, index: ShapeIndex) -> &Shape {
        &self.all[index.index()]
    }

    /// Every index is below this.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Frees those that are not marked.
    pub fn sweep(&mut self, marks: &[bool]) {
        self.indices.retain(|_, index| marks[index.index()]);
        self.bytes = self.indices.keys().map(bytes_of).sum();
        self.all.truncate(marks.iter().rposition(|&is_marked| is_marked).map_or(0, |last| last + 1));
        self.free = (0..self.all.len()).rev().filter(|&index| !marks[index]).map(ShapeIndex::new).collect();
        self.free.iter().for_each(|index| self.all[index.index()].names = Vec::new());
        self.all.shrink_to_fit();
        self.indices.shrink_to_fit();
    }
}
