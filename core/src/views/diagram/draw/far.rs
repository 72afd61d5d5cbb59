//! Which arrows would wander, and so are better written as labels.
//!
//! A link that a look-up could follow is always drawn, and so is the pointer by which a value hangs.

use super::figure::Role;
use super::forest::Forest;
use super::geometry::{Point, Rect};
use super::graph::{Edge, Graph};
use super::layout::Layout;
use super::place::Placement;
use super::ports;
use super::sketch::{Far, Key};
use crate::views::diagram::model::Id;

/// What an arrow may do before it is hard to follow.
struct Tolerance {
    length: i32,
    crossings: usize,
    bends: usize,
}

fn tolerance(graph: &Graph, forest: &Forest, edge: &Edge) -> Option<Tolerance> {
    let role = graph.role(edge.from);
    let is_told_in_words = matches!(role, Role::Delayed | Role::Continuation);
    let is_owner = forest.owners[edge.to].is_some_and(|(owner, _)| owner == edge.from);
    if is_owner || edge.link().is_some() && !is_told_in_words || graph.role(edge.to).is_elided() {
        return None;
    }
    Some(match graph.nodes[edge.from].is_ever_needed {
        false => Tolerance { length: 340, crossings: 0, bends: 3 },
        true if role.is_global() => Tolerance { length: 640, crossings: 1, bends: 4 },
        // Sharing and cycles are what a drawing of data is for.
        true if role.has_cells() || role == Role::Record => Tolerance { length: 640, crossings: 1, bends: 5 },
        true => Tolerance { length: 480, crossings: 0, bends: 4 },
    })
}

fn ends(graph: &Graph, edge: &Edge) -> Option<(Key, Id)> {
    let Key::Object(target) = graph.nodes[edge.to].key else { return None };
    Some((graph.nodes[edge.from].key, target))
}

/// Those whose ends are too far apart, whichever way they go.
pub fn distant(graph: &Graph, forest: &Forest, Placement { shapes, places, .. }: &Placement) -> Far {
    let is_distant = |edge: &&Edge| {
        let start = ports::dot(&shapes[edge.from], edge.tail).unwrap_or_default() + places[edge.from];
        let goal = Rect::around(shapes[edge.to].parts()).moved(places[edge.to]);
        let across = (goal.left - start.x).max(start.x - goal.right).max(0);
        let down = (goal.top - start.y).max(start.y - goal.bottom).max(0);
        tolerance(graph, forest, edge).is_some_and(|tolerance| across + down > tolerance.length)
    };
    graph.edges.iter().filter(is_distant).filter_map(|edge| ends(graph, edge)).collect()
}

/// Those that have turned out to wander. The least needed and longest go first, which may acquit others.
pub fn wandering(layout: &Layout, forest: &Forest) -> Far {
    let (graph, mut crossings) = (&layout.graph, crossings(layout));
    let mut order: Vec<usize> = (0..graph.edges.len()).collect();
    order.sort_by_key(|&edge| {
        (graph.nodes[graph.edges[edge].from].is_ever_needed, -length(&layout.arrows[edge]))
    });
    let mut far = Far::default();
    for index in order {
        let (edge, arrow) = (&graph.edges[index], &layout.arrows[index]);
        let Some(tolerance) = tolerance(graph, forest, edge) else { continue };
        let crossed = crossings.iter().filter(|pair| pair.contains(&index)).count();
        if crossed > tolerance.crossings
            || length(arrow) > tolerance.length
            || arrow.len() > tolerance.bends + 2
        {
            crossings.retain(|pair| !pair.contains(&index));
            far.extend(ends(graph, edge));
        }
    }
    far
}

pub fn length(arrow: &[Point]) -> i32 {
    segments(arrow).map(|segment| segment.width() + segment.height()).sum()
}

fn segments(arrow: &[Point]) -> impl Iterator<Item = Rect> {
    arrow.windows(2).map(|ends| Rect::around(ends.iter().map(|end| Rect::sized(end.x, end.y, 0, 0))))
}

/// The two edges of each crossing.
pub fn crossings(layout: &Layout) -> Vec<[usize; 2]> {
    let all = layout
        .arrows
        .iter()
        .enumerate()
        .flat_map(|(edge, arrow)| segments(arrow).map(move |part| (edge, part)));
    let (level, upright): (Vec<_>, Vec<_>) = all.partition(|(_, segment)| segment.height() == 0);
    let edges = &layout.graph.edges;
    let pairs = level.iter().flat_map(|a| upright.iter().map(move |b| (a, b)));
    let cross = pairs
        .filter(|((_, a), (_, b))| a.left < b.left && b.left < a.right && b.top < a.top && a.top < b.bottom);
    cross.map(|(a, b)| [a.0, b.0]).filter(|&[a, b]| edges[a].life.meets(edges[b].life)).collect()
}
