//! Which arrows would wander, and so are better written as labels.
//!
//! A link that a look-up could follow is always drawn, and so is the pointer by which a value hangs.

use super::figure::FigureKind;
use super::forest::Forest;
use super::geometry::{Pixel, Rect};
use super::graph::{Edge, FilmGraph};
use super::layout::FilmLayout;
use super::sketch::{FarArrows, FigureId};

/// How far an arrow may go, and how many others it may cross, before it is hard to follow.
///
/// There is no limit for one that must be drawn.
fn tolerance(graph: &FilmGraph, forest: &Forest, edge: &Edge) -> Option<(i32, usize)> {
    let kind = graph.kind(edge.from);
    let is_told_in_words = matches!(kind, FigureKind::Delayed | FigureKind::Continuation);
    let is_owner = forest.owners[edge.to].is_some_and(|(owner, _)| owner == edge.from);
    if is_owner || edge.link().is_some() && !is_told_in_words || graph.kind(edge.to).is_elided() {
        return None;
    }
    // Sharing and cycles are what a drawing of data is for, and the top level is far from most things.
    let is_valued = kind.has_cells() || kind == FigureKind::Record || kind.is_global();
    Some(match graph.nodes[edge.from].is_ever_needed {
        false => (340, 0),
        true if is_valued => (640, 1),
        true => (480, 0),
    })
}

/// The arrows of a layout that wander. The faded and the longest are judged first, since to take one away may
/// clear the others of a crossing.
pub fn wandering(layout: &FilmLayout, forest: &Forest) -> FarArrows {
    let (graph, mut crossings) = (&layout.graph, crossings(layout));
    let mut order: Vec<usize> = (0..graph.edges.len()).collect();
    order.sort_by_key(|&edge| {
        (graph.nodes[graph.edges[edge].from].is_ever_needed, -length(&layout.arrows[edge]))
    });
    let mut far = FarArrows::default();
    for index in order {
        let edge = &graph.edges[index];
        let crossed = crossings.iter().filter(|pair| pair.contains(&index)).count();
        if let Some((longest, most_crossed)) = tolerance(graph, forest, edge)
            && (crossed > most_crossed || length(&layout.arrows[index]) > longest)
            && let FigureId::Object(target) = graph.nodes[edge.to].key
        {
            crossings.retain(|pair| !pair.contains(&index));
            far.insert((graph.nodes[edge.from].key, target));
        }
    }
    far
}

pub fn length(arrow: &[Pixel]) -> i32 {
    segments(arrow).map(|segment| segment.width() + segment.height()).sum()
}

/// The straight pieces of an arrow, each as a box with no width or no height.
fn segments(arrow: &[Pixel]) -> impl Iterator<Item = Rect> {
    arrow.windows(2).map(|ends| Rect::around(ends.iter().map(Pixel::speck)))
}

/// The two edges of each crossing.
pub fn crossings(layout: &FilmLayout) -> Vec<[usize; 2]> {
    let arrows = layout.arrows.iter().enumerate();
    let all = arrows.flat_map(|(edge, arrow)| segments(arrow).map(move |part| (edge, part)));
    let (level, upright): (Vec<_>, Vec<_>) = all.partition(|(_, segment)| segment.height() == 0);
    let edges = &layout.graph.edges;
    let pairs = level.iter().flat_map(|a| upright.iter().map(move |b| (a, b)));
    let cross = pairs
        .filter(|((_, a), (_, b))| a.left < b.left && b.left < a.right && b.top < a.top && a.top < b.bottom);
    cross.map(|(a, b)| [a.0, b.0]).filter(|&[a, b]| edges[a].life.meets(edges[b].life)).collect()
}
