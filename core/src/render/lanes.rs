//! Lanes for arrows that run alongside a row or a column, so that no two lie on one another.

/// Which lane an arrow takes, when some that it passes have theirs already.
#[derive(Clone, Copy)]
pub enum Packing {
    /// The nearest that none of them has.
    NearestFree,
    /// The one beyond them all.
    Beyond,
}

/// Gives each arrow a lane, counting outwards from 0. `extent` is the stretch that it runs along, with both ends.
///
/// Short arrows come first and take the near lanes, so arrows that nest do not cross.
pub fn allot<T>(mut arrows: Vec<T>, packing: Packing, extent: impl Fn(&T) -> (i32, i32)) -> Vec<(T, i32)> {
    arrows.sort_by_key(|arrow| extent(arrow).1 - extent(arrow).0);
    let mut placed: Vec<(i32, i32, i32)> = Vec::new();
    let place = |arrow: T| {
        let (start, end) = extent(&arrow);
        let passed = placed.iter().filter(|&&(from, to, _)| from <= end && start <= to);
        let taken: Vec<i32> = passed.map(|&(.., lane)| lane).collect();
        let lane = match packing {
            Packing::NearestFree => (0..).find(|lane| !taken.contains(lane)),
            Packing::Beyond => taken.iter().max().map(|lane| lane + 1),
        };
        let lane = lane.unwrap_or(0);
        placed.push((start, end, lane));
        (arrow, lane)
    };
    arrows.into_iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lanes(extents: &[(i32, i32)], packing: Packing) -> Vec<((i32, i32), i32)> {
        allot(extents.to_vec(), packing, |&extent| extent)
    }

    #[test]
    fn an_arrow_goes_round_those_that_it_holds() {
        for packing in [Packing::NearestFree, Packing::Beyond] {
            assert_eq!(lanes(&[(0, 9), (1, 2), (4, 6)], packing), [((1, 2), 0), ((4, 6), 0), ((0, 9), 1)]);
        }
    }

    #[test]
    fn the_packings_differ_where_a_near_lane_is_free() {
        let chain = [(0, 1), (1, 3), (3, 6)];
        assert_eq!(lanes(&chain, Packing::NearestFree)[2], ((3, 6), 0));
        assert_eq!(lanes(&chain, Packing::Beyond)[2], ((3, 6), 2));
    }
}
