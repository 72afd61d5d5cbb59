//! Finds each arrow a way along the grid, round the boxes, with few bends and few crossings.
//!
//! Arrows are laid one at a time by A* search, shortest first. Those that cross another are then lifted and
//! laid again. Arrows of one kind to one node are a *bundle*, and may run together. Any others may only cross
//! at right angles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::geometry::{Direction, GRID, Lifespan, Pixel, Rect, point};
use super::ports::ArrowPort;

/// The cost of one move along the grid. The other costs are in these units.
const STEP: u32 = 10;
const BEND: u32 = 28;
/// The extra cost of a move that passes right beside a box.
const ALONG_A_BOX: u32 = 2;
const CROSSING: u32 = 260;
/// The cost of joining another arrow at its very head.
const LATE_JOIN: u32 = 90;
/// The cost of sharing a track with another bundle, which is a last resort.
const OVERLAP: u32 = 3000;
/// The lanes left free around the whole drawing.
const MARGIN: i32 = 6 * GRID;

/// An arrow that needs a route, from one of its exits to one of its entries.
pub struct ArrowRequest {
    pub exits: Vec<ArrowPort>,
    pub entries: Vec<ArrowPort>,
    /// Arrows of one bundle may share a track.
    pub bundle: u32,
    pub life: Lifespan,
}

/// For each request, every grid point from one border to the other, and whether there was so little room that two
/// arrows had to share a track. `None` if it is interrupted.
///
/// Boxes must lie on the grid, with a free line between any two that are shown together.
pub fn route(
    boxes: &[(Rect, Lifespan)],
    requests: &[ArrowRequest],
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<(Vec<Vec<Pixel>>, bool)> {
    let mut paths = vec![Vec::new(); requests.len()];
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by_cached_key(|&index| {
        let goal = hull(&requests[index].entries);
        requests[index].exits.iter().map(|exit| distance(exit.at, goal)).min()
    });
    let mut is_cramped = false;
    for is_first_round in [true, false] {
        is_cramped = false;
        for &index in &order {
            if interrupted() {
                return None;
            }
            let (grid, request) = (RoutingGrid::seen_by(index, boxes, requests, &paths), &requests[index]);
            if is_first_round || grid.trouble(&paths[index], request.bundle) > 0 {
                paths[index] = grid.search(request);
            }
            is_cramped |= grid.trouble(&paths[index], request.bundle) >= OVERLAP;
        }
    }
    Some((paths, is_cramped))
}

/// The least box that holds these ports.
fn hull(ports: &[ArrowPort]) -> Rect {
    Rect::around(ports.iter().map(|port| port.at.speck()))
}

/// A lower bound on the cost from `from` to anywhere in `goal`.
fn distance(from: Pixel, goal: Rect) -> u32 {
    let across = (goal.left - from.x).max(from.x - goal.right).max(0);
    let down = (goal.top - from.y).max(from.y - goal.bottom).max(0);
    ((across + down) / GRID) as u32 * STEP + if across > 0 && down > 0 { BEND } else { 0 }
}

/// The axis of the line between two points: 0 if it is upright, and 1 if it is level.
fn axis(from: Pixel, to: Pixel) -> usize {
    usize::from(from.y == to.y)
}

/// The mark on a track that no arrow uses.
const FREE: u32 = 0;
/// The mark on a track that two bundles share.
const MIXED: u32 = u32::MAX;

/// The grid as one arrow sees it: only what is ever shown with that arrow is in the way.
struct RoutingGrid {
    area: Rect,
    columns: usize,
    blocked: Vec<bool>,
    /// The bundle, plus one, that runs through each point on each axis.
    tracks: Vec<[u32; 2]>,
}

impl RoutingGrid {
    fn seen_by(
        arrow: usize,
        boxes: &[(Rect, Lifespan)],
        requests: &[ArrowRequest],
        paths: &[Vec<Pixel>],
    ) -> Self {
        let (area, life) =
            (Rect::around(boxes.iter().map(|&(rect, _)| rect)).grown(MARGIN), requests[arrow].life);
        let columns = (area.width() / GRID + 1) as usize;
        let size = columns * (area.height() / GRID + 1) as usize;
        let mut grid =
            RoutingGrid { area, columns, blocked: vec![true; size], tracks: vec![[FREE; 2]; size] };
        // The outermost points stay blocked, as a fence.
        grid.fill(area.grown(-GRID), false);
        boxes.iter().filter(|(_, theirs)| theirs.meets(life)).for_each(|&(rect, _)| grid.fill(rect, true));
        for (other, (request, path)) in requests.iter().zip(paths).enumerate() {
            for three in path.windows(3).filter(|_| other != arrow && request.life.meets(life)) {
                grid.mark(three[1], axis(three[0], three[1]), request.bundle);
                grid.mark(three[1], axis(three[1], three[2]), request.bundle);
            }
        }
        grid
    }

    fn index(&self, at: Pixel) -> usize {
        ((at.y - self.area.top) / GRID) as usize * self.columns + ((at.x - self.area.left) / GRID) as usize
    }

    fn point(&self, index: usize) -> Pixel {
        point(
            self.area.left + (index % self.columns) as i32 * GRID,
            self.area.top + (index / self.columns) as i32 * GRID,
        )
    }

    fn fill(&mut self, rect: Rect, is_blocked: bool) {
        for y in (rect.top..=rect.bottom).step_by(GRID as usize) {
            let row = self.index(point(rect.left, y))..=self.index(point(rect.right, y));
            self.blocked[row].fill(is_blocked);
        }
    }

    fn mark(&mut self, at: Pixel, axis: usize, bundle: u32) {
        let index = self.index(at);
        let track = &mut self.tracks[index][axis];
        *track = if *track == FREE || *track == bundle + 1 { bundle + 1 } else { MIXED };
    }

    /// What other arrows add to the cost of entering a point on one axis and leaving it on another.
    /// To cut across an arrow of the same bundle, without joining it, is a crossing like any other.
    fn clash(&self, index: usize, enter: usize, leave: usize, bundle: u32) -> u32 {
        let is_foreign =
            |axis: usize| self.tracks[index][axis] != FREE && self.tracks[index][axis] != bundle + 1;
        let cuts_across =
            enter == leave && self.tracks[index][enter] == FREE && self.tracks[index][1 - enter] != FREE;
        if is_foreign(enter) || is_foreign(leave) {
            OVERLAP
        } else if is_foreign(1 - enter) || cuts_across {
            CROSSING
        } else {
            0
        }
    }

    /// What the crossings and overlaps of a path cost.
    fn trouble(&self, path: &[Pixel], bundle: u32) -> u32 {
        let clash = |three: &[Pixel]| {
            self.clash(self.index(three[1]), axis(three[0], three[1]), axis(three[1], three[2]), bundle)
        };
        path.windows(3).map(clash).sum()
    }

    /// The cheapest path. A state is a point and the direction in which the arrow came to it.
    fn search(&self, request: &ArrowRequest) -> Vec<Pixel> {
        let offsets = [-(self.columns as isize), 1, self.columns as isize, -1];
        let state = |at: Pixel, way: Direction| self.index(at) * 4 + way as usize;
        let arrival = |entry: &ArrowPort| (state(entry.at, entry.outward.turned(2)), entry.cost);
        let arrivals: FxHashMap<usize, u32> = request.entries.iter().map(arrival).collect();
        let goal = hull(&request.entries);
        // Costs are stored plus one, so that fresh memory means "not reached".
        let mut costs = vec![0u32; self.blocked.len() * 4];
        let mut came_from = vec![0u32; self.blocked.len() * 4];
        let mut queue = BinaryHeap::new();
        for exit in &request.exits {
            let outside = exit.at + exit.outward.step();
            let start = state(outside, exit.outward);
            if !self.blocked[start / 4] {
                costs[start] = exit.cost + 1;
                came_from[start] = state(exit.at, exit.outward) as u32;
                queue.push((Reverse(costs[start] + distance(outside, goal)), costs[start], start));
            }
        }
        while let Some((_, cost, here)) = queue.pop() {
            let (index, way) = (here / 4, here % 4);
            if cost > costs[here] {
                continue;
            }
            if self.blocked[index] {
                return self.trace(here, &came_from);
            }
            for turn in [0, 1, 3] {
                let onward = (way + turn) % 4;
                let next = index.wrapping_add_signed(offsets[onward]);
                let is_together = self.tracks[index][onward % 2] == request.bundle + 1;
                let mut total = cost + self.clash(index, way % 2, onward % 2, request.bundle);
                total += STEP + if turn == 0 { 0 } else { BEND };
                let aside = offsets[(onward + 1) % 4];
                if self.blocked[index.wrapping_add_signed(aside)]
                    || self.blocked[index.wrapping_add_signed(-aside)]
                {
                    total += ALONG_A_BOX;
                }
                let there = next * 4 + onward;
                if self.blocked[next] {
                    let Some(arrival) = arrivals.get(&there) else { continue };
                    let is_late = is_together && turn != 0 && self.tracks[index][way % 2] == FREE;
                    total += arrival + if is_late { LATE_JOIN } else { 0 };
                }
                if costs[there] == 0 || total < costs[there] {
                    costs[there] = total;
                    came_from[there] = here as u32;
                    queue.push((Reverse(total + distance(self.point(next), goal)), total, there));
                }
            }
        }
        Vec::new()
    }

    /// Walks back from the border where the arrow arrived to the one that it left.
    fn trace(&self, mut state: usize, came_from: &[u32]) -> Vec<Pixel> {
        let mut path = vec![self.point(state / 4)];
        loop {
            state = came_from[state] as usize;
            path.push(self.point(state / 4));
            if self.blocked[state / 4] {
                path.reverse();
                return path;
            }
        }
    }
}
