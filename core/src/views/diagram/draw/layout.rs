//! Tries the ways to place a graph, and gives every node and arrow its place in the best.

use super::Room;
use super::far;
use super::fit::Interrupted;
use super::footer::Footer;
use super::forest::Forest;
use super::geometry::{GRID, Point, Rect, point};
use super::graph::Graph;
use super::place::{Placement, pack};
use super::plan::{Filling, Plan, Wrapping};
use super::ports::{self, Port};
use super::route::{Request, Routes, route};
use super::shape::Shape;
use super::sketch::{Far, Sketcher};

/// A drawing with more arrows than this is laid out in only the likeliest ways.
const MOST_COMPARED: usize = 70;
const RIVALS: usize = 6;
const FEW_RIVALS: usize = 2;
/// How often the arrows are routed again, with labels for those that wandered.
const REVISIONS: usize = 2;
/// What a crossing, a bend and a label cost.
const CROSSING: i32 = 80;
const BEND: i32 = 2;
const LABEL: i32 = 12;
/// An arrow costs one for each few pixels past this length.
const LONG: i32 = 20 * GRID;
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

pub struct Search<'s> {
    pub sketcher: &'s Sketcher<'s>,
    /// Those of each step.
    pub notes: &'s [Vec<String>],
    pub room: Room,
    /// If there is a cost to beat, the layout must also keep to the room.
    pub to_beat: Option<i32>,
    pub interrupted: &'s mut dyn FnMut() -> bool,
}

impl Search<'_> {
    /// The best layout and its cost. `graph` is that of the sketcher's figures, with no labels.
    pub fn best(&mut self, graph: &Graph) -> Result<Option<(i32, Layout)>, Interrupted> {
        let is_simple = self.notes.len() == 1 && graph.edges.len() <= MOST_COMPARED;
        let (forest, mut best) = (Forest::of(graph), None::<(i32, Layout)>);
        let candidates = self.candidates(graph, &forest)?;
        for (least, plan, placement) in
            candidates.into_iter().take(if is_simple { RIVALS } else { FEW_RIVALS })
        {
            let to_beat = best.as_ref().map(|&(cost, _)| cost).or(self.to_beat).unwrap_or(i32::MAX);
            if least >= to_beat {
                break;
            }
            let far = far::distant(graph, &forest, &placement);
            let (layout, labels) = self.revised(graph, plan, far)?;
            let size = self.with_footer(&layout.graph, layout.size);
            let cost =
                plan.cost(size, placement.disorder, self.room) + layout.tangle() + LABEL * labels as i32;
            if cost < to_beat && self.allows(size) {
                best = Some((cost, layout));
            }
        }
        Ok(best)
    }

    fn with_footer(&self, graph: &Graph, size: Point) -> Point {
        let footer = Footer::of(self.notes, graph, size, self.room);
        point(footer.width, footer.bottom)
    }

    fn allows(&self, size: Point) -> bool {
        self.to_beat.is_none() || size.x <= self.room.width && size.y <= self.room.height
    }

    /// The different ways to place the boxes, each with its cost before it has any arrows, likeliest first.
    fn candidates(
        &mut self,
        graph: &Graph,
        forest: &Forest,
    ) -> Result<Vec<(i32, Plan, Placement)>, Interrupted> {
        let mut all: Vec<(i32, Plan, Placement)> = Vec::new();
        let (size_of, mut packed) =
            (|bounds: Rect| point(bounds.width() + 2 * BORDER, bounds.height() + 2 * BORDER), Vec::new());
        let fillings = &Filling::ALL[..if forest.loose.is_empty() { 1 } else { Filling::ALL.len() }];
        for outline in Plan::outlines(self.room) {
            for plan in Wrapping::ALL.map(|wrapping| Plan { wrapping, ..outline }) {
                if (self.interrupted)() {
                    return Err(Interrupted);
                }
                let trees = pack(graph, forest, plan, 0);
                let outcome =
                    (trees.whole.places.clone(), if forest.loose.is_empty() { 0 } else { plan.width });
                if self.allows(size_of(trees.whole.bounds())) && !packed.contains(&outcome) {
                    packed.push(outcome);
                    for plan in fillings.iter().map(|&filling| Plan { filling, ..plan }) {
                        let placement = trees.completed(plan);
                        let size = self.with_footer(graph, size_of(placement.bounds));
                        let is_new = all.iter().all(|(.., other)| other.places != placement.places);
                        let cost = plan.cost(size, placement.disorder, self.room);
                        all.extend((is_new && self.allows(size)).then_some((cost, plan, placement)));
                    }
                }
                // The ways to wrap differ only where something does.
                if !trees.has_wrapped() {
                    break;
                }
            }
            if all.iter().any(|&(cost, ..)| cost == 0) {
                break;
            }
        }
        all.sort_by_key(|&(cost, ..)| cost);
        Ok(all)
    }

    /// A layout in which no arrow wanders, and how many labels that took.
    fn revised(&mut self, plain: &Graph, plan: Plan, mut far: Far) -> Result<(Layout, usize), Interrupted> {
        let mut revisions = 0;
        loop {
            let graph = if far.is_empty() { plain.clone() } else { Graph::of(self.sketcher, &far) };
            let forest = Forest::of(&graph);
            let is_last = revisions == REVISIONS;
            let (layout, is_cramped) =
                self.routed(graph, &forest, plan, if is_last { &LANES } else { &[0] })?;
            let wandering = far::wandering(&layout, &forest);
            if is_last || wandering.is_empty() && !is_cramped {
                return Ok((layout, far.len()));
            }
            revisions = if wandering.is_empty() { REVISIONS } else { revisions + 1 };
            far.extend(wandering);
        }
    }

    /// Also says whether two arrows had to share a track, even with the most `lanes`.
    fn routed(
        &mut self,
        graph: Graph,
        forest: &Forest,
        plan: Plan,
        lanes: &[i32],
    ) -> Result<(Layout, bool), Interrupted> {
        let mut attempt = None;
        for &lanes in lanes {
            let placement = pack(&graph, forest, plan, lanes).completed(plan);
            let routes = connect(&graph, &placement, self.interrupted).ok_or(Interrupted)?;
            if !attempt.insert((placement, routes)).1.is_cramped {
                break;
            }
        }
        let (Placement { shapes, places, .. }, routes) = attempt.ok_or(Interrupted)?;
        let arrows = graph.edges.iter().zip(routes.paths).map(|(edge, path)| {
            let dot = ports::dot(&shapes[edge.from], edge.tail).map(|dot| dot + places[edge.from]);
            corners(dot.into_iter().chain(path))
        });
        let arrows = arrows.collect();
        Ok((Layout { graph, shapes, places, arrows, size: Point::default() }.framed(), routes.is_cramped))
    }
}

impl Layout {
    /// How hard the arrows are to follow.
    fn tangle(&self) -> i32 {
        let each =
            |arrow: &Vec<Point>| BEND * (arrow.len() as i32 - 2) + (far::length(arrow) - LONG).max(0) / GRID;
        CROSSING * far::crossings(self).len() as i32 + self.arrows.iter().map(each).sum::<i32>()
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
