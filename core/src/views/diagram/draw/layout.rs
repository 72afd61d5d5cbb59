//! Chooses how much code to show and how much space to leave, and gives every node and arrow its place.

use super::geometry::{GRID, Point, Rect, point};
use super::graph::Graph;
use super::place::{Placement, Plan, Wrapping, place};
use super::ports::{self, Port};
use super::route::{Request, Routes, route};
use super::shape::Shape;
use crate::views::diagram::model::Snapshot;

/// The characters in a line of code, and what is lost by having so few.
const COLUMNS: [(i32, i32); 3] = [(38, 0), (30, 25), (24, 90)];
/// A drawing with more arrows than this is laid out in only the likeliest way.
const MOST_COMPARED: usize = 60;
const RIVALS: usize = 6;
/// What a crossing and a bend are as bad as, in pixels of height.
const CROSSING: i32 = 30;
const BEND: i32 = 5;
/// More lanes between the boxes, tried in turn until no two arrows share a track.
const LANES: [i32; 4] = [0, 1, 3, 6];
pub const BORDER: i32 = GRID;

/// How much of a notebook's width a drawing will have.
#[derive(Clone, Copy)]
pub enum Page {
    Whole,
    Half,
}

impl Page {
    /// It shows the first of these at nearly full size, and the others still legibly.
    fn widths(self) -> [i32; 3] {
        match self {
            Page::Whole => [78 * GRID, 92 * GRID, 104 * GRID],
            Page::Half => [44 * GRID, 50 * GRID, 56 * GRID],
        }
    }
}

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
    pub fn of(steps: &[Snapshot], page: Page, interrupted: &mut dyn FnMut() -> bool) -> Option<Layout> {
        let graphs = COLUMNS.map(|(columns, _)| Graph::of(steps, columns));
        let rivals = if steps.len() == 1 && graphs[0].edges.len() <= MOST_COMPARED { RIVALS } else { 1 };
        let mut best: Option<(i32, Layout)> = None;
        for Candidate { graph, plan, cost, .. } in
            candidates(&graphs, page, interrupted)?.into_iter().take(rivals)
        {
            if best.as_ref().is_some_and(|&(least, _)| least <= cost) {
                break;
            }
            let layout = Layout::planned(graph, plan, interrupted)?;
            let cost = cost + if rivals > 1 { layout.tangle() } else { 0 };
            best = best.filter(|&(least, _)| least <= cost).or(Some((cost, layout)));
        }
        best.map(|(_, layout)| layout)
    }

    fn planned(graph: &Graph, plan: Plan, interrupted: &mut dyn FnMut() -> bool) -> Option<Layout> {
        let mut attempt = None;
        for lanes in LANES {
            let placement = place(graph, plan, lanes);
            let routes = connect(graph, &placement, interrupted)?;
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
        Some(Layout { graph: graph.clone(), shapes, places, arrows, size: Point::default() }.framed())
    }

    /// How hard the arrows are to follow.
    fn tangle(&self) -> i32 {
        let ends = self.arrows.iter().flat_map(|arrow| arrow.windows(2));
        let segments = ends.map(|ends| Rect::around(ends.iter().map(|end| Rect::sized(end.x, end.y, 0, 0))));
        let (level, upright): (Vec<_>, Vec<_>) = segments.partition(|segment| segment.height() == 0);
        let crosses =
            |a: &Rect, b: &Rect| a.left < b.left && b.left < a.right && b.top < a.top && a.top < b.bottom;
        let crossings: usize = level.iter().map(|a| upright.iter().filter(|b| crosses(a, b)).count()).sum();
        let length: i32 =
            level.iter().chain(&upright).map(|segment| segment.width() + segment.height()).sum();
        CROSSING * crossings as i32
            + BEND * (level.len() + upright.len() - self.arrows.len()) as i32
            + length / 12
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

struct Candidate<'g> {
    graph: &'g Graph,
    plan: Plan,
    places: Vec<Point>,
    /// How much is wrong with it before it has any arrows.
    cost: i32,
}

/// The different ways to place the boxes, likeliest first.
fn candidates<'g>(
    graphs: &'g [Graph; 3],
    page: Page,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<Vec<Candidate<'g>>> {
    let [narrow, wide, widest] = page.widths();
    let mut all: Vec<Candidate> = Vec::new();
    for (graph, (_, loss)) in graphs.iter().zip(COLUMNS) {
        'rooms: for room in [narrow, wide, widest] {
            for wrapping in [Wrapping::FramesBelow, Wrapping::UnderFrames, Wrapping::AsTheyCome] {
                if interrupted() {
                    return None;
                }
                let plan = Plan { room, wrapping };
                let Placement { bounds, places, has_wrapped, .. } = place(graph, plan, 0);
                let beyond = |width: i32| (bounds.width() - width).max(0);
                let cost =
                    loss + bounds.height() / 2 + beyond(narrow) / 3 + beyond(wide) / 2 + 2 * beyond(widest);
                let disorder = match wrapping {
                    Wrapping::FramesBelow => 3 * GRID,
                    Wrapping::UnderFrames => 5 * GRID,
                    Wrapping::AsTheyCome => 7 * GRID,
                };
                let cost = cost + if has_wrapped { disorder } else { 0 };
                if all.iter().all(|other| other.places != places) {
                    all.push(Candidate { graph, plan, places, cost });
                }
                if !has_wrapped && bounds.width() <= room {
                    break 'rooms;
                }
            }
        }
    }
    all.sort_by_key(|candidate| candidate.cost);
    Some(all)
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
