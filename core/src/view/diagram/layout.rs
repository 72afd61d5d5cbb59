//! Chooses how much code to show and how much space to leave, and gives every node and arrow its place.

use super::geometry::{GRID, Point, Rect, point};
use super::graph::Graph;
use super::place::{Placement, place};
use super::ports::{self, Port};
use super::route::{Request, Routes, route};
use super::shape::Shape;
use crate::view::snapshot::Snapshot;

/// A notebook's column shows the first at nearly full size, and the second still legibly.
const NARROW: i32 = 78 * GRID;
const WIDE: i32 = 92 * GRID;
/// The characters in a line of code and the width of the drawing, from the best pairing to the worst.
const FORMATS: [(i32, i32); 5] = [(38, NARROW), (30, NARROW), (30, WIDE), (24, NARROW), (24, WIDE)];
/// More lanes between the boxes, tried in turn until no two arrows share a track.
const LANES: [i32; 4] = [0, 1, 3, 6];
pub const BORDER: i32 = GRID;

pub struct Layout {
    pub graph: Graph,
    pub shapes: Vec<Shape>,
    pub places: Vec<Point>,
    /// For each edge, its ends and corners from tail to head.
    pub arrows: Vec<Vec<Point>>,
    /// The size of it all, with a border.
    pub size: Point,
}

impl Layout {
    pub fn of(steps: &[Snapshot], interrupted: &mut dyn FnMut() -> bool) -> Option<Layout> {
        let (graph, room) = choose_format(steps, interrupted)?;
        let mut attempt = None;
        for lanes in LANES {
            let placement = place(&graph, room + lanes * 6 * GRID, lanes);
            let routes = connect(&graph, &placement, interrupted)?;
            let is_cramped = routes.is_cramped;
            attempt = Some((placement, routes));
            if !is_cramped {
                break;
            }
        }
        let (Placement { shapes, places, .. }, routes) = attempt?;
        let arrows = graph.edges.iter().zip(routes.paths).map(|(edge, path)| {
            let dot = ports::dot(&shapes[edge.from], edge.tail).map(|dot| dot + places[edge.from]);
            corners(dot.into_iter().chain(path))
        });
        let arrows = arrows.collect();
        Some(Layout { graph, shapes, places, arrows, size: Point::default() }.framed())
    }

    /// Moves everything to just inside the top left corner.
    fn framed(mut self) -> Layout {
        let boxes = self
            .shapes
            .iter()
            .zip(&self.places)
            .flat_map(|(shape, &at)| shape.parts().map(move |part| part.moved(at)));
        let bounds =
            Rect::around(boxes.chain(self.arrows.iter().flatten().map(|at| Rect::sized(at.x, at.y, 0, 0))));
        for at in self.places.iter_mut().chain(self.arrows.iter_mut().flatten()) {
            *at = *at + point(BORDER - bounds.left, BORDER - bounds.top);
        }
        self.size = point(bounds.width() + 2 * BORDER, bounds.height() + 2 * BORDER);
        self
    }
}

/// The first format in which nothing wraps, or else the one that is least tall for its merit.
fn choose_format(steps: &[Snapshot], interrupted: &mut dyn FnMut() -> bool) -> Option<(Graph, i32)> {
    let mut tried = Vec::new();
    for (rank, (columns, room)) in (0..).zip(FORMATS) {
        if interrupted() {
            return None;
        }
        let graph = Graph::of(steps, columns);
        let Placement { bounds, has_wrapped, .. } = place(&graph, room, 0);
        if !has_wrapped && bounds.width() <= room {
            return Some((graph, room));
        }
        tried.push((bounds.height() + 2 * (bounds.width() - room).max(0) + rank * 3 * GRID, graph, room));
    }
    tried.into_iter().min_by_key(|&(cost, ..)| cost).map(|(_, graph, room)| (graph, room))
}

fn connect(graph: &Graph, placement: &Placement, interrupted: &mut dyn FnMut() -> bool) -> Option<Routes> {
    let Placement { shapes, places, .. } = placement;
    let boxes = graph.nodes.iter().enumerate().flat_map(|(index, node)| {
        shapes[index].parts().map(move |part| (part.moved(places[index]), node.life))
    });
    let moved = |ports: Vec<Port>, by: Point| {
        ports.into_iter().map(|port| Port { at: port.at + by, ..port }).collect()
    };
    let requests = graph.edges.iter().map(|edge| Request {
        exits: moved(ports::exits(graph.role(edge.from), &shapes[edge.from], edge.tail), places[edge.from]),
        entries: moved(ports::entries(graph.role(edge.to), &shapes[edge.to], edge.tail), places[edge.to]),
        reserves_exit: ports::dot(&shapes[edge.from], edge.tail).is_some(),
        bundle: edge.to as u32 * 8 + edge.link().map_or(0, |link| link as u32 + 1),
        life: edge.life,
    });
    route(&boxes.collect::<Vec<_>>(), &requests.collect::<Vec<_>>(), interrupted)
}

/// A path without the points where it goes straight on.
fn corners(path: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for next in path {
        if let [.., before, last] = corners[..]
            && (before.x == last.x) == (last.x == next.x)
        {
            corners.pop();
        }
        corners.push(next);
    }
    corners
}
