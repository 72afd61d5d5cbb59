//! Copies that share nothing with their originals.

use super::{Heap, Kind, Value};

impl Heap {
    /// A copy of all the pairs and vectors in a value, in which none appears twice. `may_go_on` is told now and
    /// then how many bytes have been made, since the value may be circular.
    pub fn unshared<E>(
        &mut self,
        value: Value,
        mut may_go_on: impl FnMut(&Heap, usize) -> Result<(), E>,
    ) -> Result<Value, E> {
        const STRIDE: usize = 1 << 20;
        let (start, mut next_look) = (self.size(), STRIDE);
        let Some(whole) = self.top_layer(value) else { return Ok(value) };
        let mut waiting = vec![whole];
        while let Some(copy) = waiting.pop() {
            let (first, count) = (usize::from(!copy.is_pair()), self.fields(copy).len());
            for field in first..first + count {
                let Some(part) = self.top_layer(self.field(copy, field)) else { continue };
                self.set_field(copy, field, part);
                waiting.push(part);
                if self.size() - start > next_look {
                    next_look = self.size() - start + STRIDE;
                    may_go_on(self, self.size() - start)?;
                }
            }
        }
        Ok(whole)
    }

    /// A new pair or vector with the same fields.
    fn top_layer(&mut self, value: Value) -> Option<Value> {
        let value = self.peek(value);
        if value.is_pair() {
            return Some(self.cons(self.car(value), self.cdr(value)));
        }
        let elements: Vec<_> = self.is(value, Kind::Vector).then(|| self.fields(value).collect())?;
        Some(self.object(Kind::Vector, 0, elements))
    }
}
