//! Stretches a frame over the things that it names, and writes each name above its thing.
//!
//! The top level is always drawn so, and any frame that names its own closures. Their arrows then drop
//! straight down, and the closures' environment arrows go straight up, with nothing to cross.

use std::ops::Range;

use super::cluster::Cluster;
use super::figure::FigureKind;
use super::geometry::{GRID, Pixel, ROW, point, round_up};
use super::graph::FilmGraph;
use super::shape::{NodeShape, PADDING, RowLayout};

/// The distance from the end of a name to its dot. It leaves room to draw a value cell.
const BEFORE_DOT: i32 = 12;
/// The names that a top level writes in a line may make it this wide.
const LINE_OF_NAMES: i32 = 50 * GRID;

/// The width that a name needs to the left of its dot.
pub fn reach(spot: &RowLayout) -> i32 {
    round_up(spot.label_width + BEFORE_DOT + PADDING, GRID)
}

/// The leftmost thing in `cluster` that `owner` would name from above: where its arrow arrives, and the name's reach.
pub fn first_name(
    graph: &FilmGraph,
    owner: usize,
    cluster: &Cluster,
    shapes: &[NodeShape],
) -> Option<(i32, i32)> {
    let names = graph.pointers_from(owner).filter_map(|edge| {
        let place = cluster.place_of(edge.to)?;
        let dot = lane(cluster, place + point(shapes[edge.to].inlet(), 0), |_| true);
        let is_above = graph.kind(owner).is_global() || cluster.places[0].0 == edge.to;
        Some((dot, reach(&shapes[owner].spots[edge.row()?]))).filter(|_| is_above)
    });
    names.min()
}

/// Stretches a frame, if it is the top level or names something under it. `below` are the nodes that hang under
/// it, and `beneath` is their cluster.
pub fn stretch(
    graph: &FilmGraph,
    node: usize,
    below: &[usize],
    beneath: &Cluster,
    shapes: &mut [NodeShape],
    room: i32,
) {
    let is_global = graph.kind(node).is_global();
    let mut names: Vec<(usize, Option<Pixel>)> = Vec::new();
    for edge in graph.pointers_from(node).filter(|edge| is_global || below.contains(&edge.to)) {
        if let Some(row) = edge.row().filter(|row| names.iter().all(|(named, _)| named != row)) {
            names.push((
                row,
                beneath.place_of(edge.to).map(|place| place + point(shapes[edge.to].inlet(), 0)),
            ));
        }
    }
    if names.is_empty() && !is_global {
        return;
    }
    // A local frame need only reach past the environment arrow of its last closure.
    let closures = below.iter().filter(|&&child| graph.kind(child) == FigureKind::Closure);
    let ends =
        closures.filter_map(|&child| Some(beneath.place_of(child)?.x + shapes[child].inlet() + 3 * GRID));
    let covered = if is_global { beneath.bounds().right } else { ends.fold(0, i32::max) };

    let shape = &mut shapes[node];
    let others: Vec<usize> =
        (0..shape.spots.len()).filter(|row| names.iter().all(|(named, _)| named != row)).collect();
    if is_global {
        flow(shape, &others, covered.max(LINE_OF_NAMES.min(room)));
    } else {
        shape.list(&others, shape.head);
    }
    names.sort_by_key(|&(_, target)| target.map_or(i32::MAX, |target| target.y));
    shape.body.bottom += if names.is_empty() { 0 } else { ROW };
    shape.body.right = shape.body.right.max(covered);
    // The stretch of the line that each name has taken, and its dot.
    let mut taken: Vec<(Range<i32>, i32)> = Vec::new();
    for (row, target) in names {
        let spot = &mut shape.spots[row];
        let is_free = |x| x >= reach(spot) && taken.iter().all(|&(_, dot)| dot != x);
        let wanted = target.map_or(0, |target| lane(beneath, target, is_free));
        let around = |dot: i32| dot - spot.label_width - BEFORE_DOT - 4..dot + spot.value_room() + 4;
        let has_room = |&dot: &i32| {
            taken.iter().all(|(other, _)| around(dot).end <= other.start || other.end <= around(dot).start)
        };
        let beyond_all = taken.iter().map(|(other, _)| other.end).fold(0, i32::max);
        let last = wanted.max(round_up(beyond_all, GRID) + reach(spot));
        let dots = (reach(spot)..=last).step_by(GRID as usize).filter(has_room);
        let dot = dots.min_by_key(|dot| (dot - wanted).abs()).unwrap_or(last);
        shape.body.right = shape.body.right.max(round_up(around(dot).end, GRID));
        taken.push((around(dot), dot));
        spot.dot = point(dot, shape.body.bottom - GRID);
        spot.label_x = dot - BEFORE_DOT - spot.label_width;
        spot.value_x = dot - 4;
        spot.drops = true;
    }
}

/// Sets the top level's rows that have no arrows one after another, like the words of a paragraph.
fn flow(shape: &mut NodeShape, rows: &[usize], room: i32) {
    shape.list(&[], shape.head);
    let mut x = PADDING;
    for &row in rows {
        let spot = &mut shape.spots[row];
        let width = spot.label_width + PADDING + spot.value_room() + GRID;
        if x == PADDING || x + width > room {
            x = PADDING;
            shape.body.bottom += ROW;
        }
        spot.label_x = x;
        spot.value_x = x + spot.label_width + PADDING;
        spot.dot = point(spot.value_x + 4, shape.body.bottom - GRID);
        shape.body.right = shape.body.right.max(round_up(x + width, GRID));
        x += width + GRID;
    }
}

/// The free upright line nearest to `target` down which an arrow can drop to its level.
fn lane(cluster: &Cluster, target: Pixel, is_free: impl Fn(i32) -> bool) -> i32 {
    let is_clear = |x: &i32| {
        is_free(*x)
            && !cluster
                .boxes
                .iter()
                .any(|(rect, _)| rect.top < target.y && (rect.left..=rect.right).contains(x))
    };
    let nearby = (0..).flat_map(|distance| [target.x - distance * GRID, target.x + distance * GRID]);
    // A line just beside the target would have no room to turn into it.
    nearby.filter(|&x| x != target.x - GRID).find(is_clear).unwrap_or(target.x)
}
