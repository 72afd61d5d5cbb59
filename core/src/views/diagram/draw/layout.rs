//! Tries a few ways to place a graph's boxes, and routes the arrows in the likeliest of them.

use super::Viewport;
use super::far;
use super::footer::Footer;
use super::forest::Forest;
use super::geometry::{GRID, Pixel, Rect, point};
use super::graph::FilmGraph;
use super::place::{Placement, pack};
use super::plan::{Filling, PackingPlan};
use super::ports::{self, ArrowPort};
use super::route::{ArrowRequest, route};
use super::shape::NodeShape;
use super::sketch::{FarArrows, Sketcher};
use crate::views::diagram::model::Options;

/// How many placements of a picture have their arrows routed and compared. A film has only its likeliest.
const RIVALS: usize = 6;
/// What a crossing, a bend and a label cost, in the units of [`PackingPlan::cost`].
const CROSSING: i32 = 80;
const BEND: i32 = 2;
const LABEL: i32 = 24;
/// An arrow costs one more for each step of the grid past this length.
const LONG: i32 = 20 * GRID;
/// The longest arrow in a tidy drawing, and the most labels in the place of arrows.
const LONGEST_TIDY: i32 = 32 * GRID;
const MOST_TIDY_LABELS: usize = 6;
/// Lanes are added between the boxes until no two arrows share a track, or there are this many.
const MOST_LANES: i32 = 7;
/// The margin round a drawing.
pub const BORDER: i32 = GRID;

/// A graph with a place for every box and a route for every arrow.
pub struct FilmLayout {
    pub graph: FilmGraph,
    pub shapes: Vec<NodeShape>,
    /// The top left corner of each node.
    pub places: Vec<Pixel>,
    /// For each edge, its ends and corners from tail to head.
    pub arrows: Vec<Vec<Pixel>>,
    pub footer: Footer,
    /// How many arrows would have wandered, and are labels instead.
    labels: usize,
}

/// A drawing at one detail, before its arrows are routed.
pub struct Draft<'s> {
    pub sketcher: Sketcher<'s>,
    /// The sentences at the foot of each scene.
    pub notes: Vec<Vec<String>>,
    /// The graph in which every pointer is an arrow, and none a label.
    graph: FilmGraph,
    viewport: Viewport,
    /// The plans that give different placements, the one that looks best first.
    plans: Vec<PackingPlan>,
}

impl<'s> Draft<'s> {
    /// `None` if it `must_fit` the viewport, and no placement does.
    pub fn new(
        sketcher: Sketcher<'s>,
        options: &Options,
        viewport: Viewport,
        must_fit: bool,
    ) -> Option<Self> {
        let graph = FilmGraph::of(&sketcher, &FarArrows::default());
        let notes =
            sketcher.scenes.iter().map(|scene| scene.notes(sketcher.has_cut_code.get(), options)).collect();
        let mut draft = Draft { sketcher, notes, graph, viewport, plans: Vec::new() };
        if !must_fit || !draft.is_too_dense() {
            draft.find_plans(|size| !must_fit || viewport.holds(size));
        }
        (!draft.plans.is_empty()).then_some(draft)
    }

    /// Whether the boxes of some scene, with their lanes, have more area than the viewport.
    fn is_too_dense(&self) -> bool {
        let room = i64::from(self.viewport.width) * i64::from(self.viewport.height);
        let area = |node: usize| self.graph.shapes[node].area();
        self.graph.scenes.iter().any(|scene| scene.iter().map(|shown| area(shown.node)).sum::<i64>() > room)
    }

    fn find_plans(&mut self, allows: impl Fn(Pixel) -> bool) {
        let (graph, forest) = (&self.graph, Forest::of(&self.graph));
        let mut found: Vec<(i32, PackingPlan, Vec<Pixel>)> = Vec::new();
        for plan in PackingPlan::all(self.viewport) {
            let trees = pack(graph, &forest, plan, 0);
            if !allows(with_border(trees.whole.bounds())) {
                continue;
            }
            for filling in [Filling::Band, Filling::Beneath, Filling::Holes] {
                let (plan, Placement { places, bounds, .. }) =
                    (PackingPlan { filling, ..plan }, trees.completed(filling));
                if allows(with_border(bounds)) && found.iter().all(|(.., other)| *other != places) {
                    let size = Footer::of(&self.notes, graph, with_border(bounds), self.viewport).size;
                    found.extend(allows(size).then(|| (plan.cost(size, self.viewport), plan, places)));
                }
            }
        }
        found.sort_by_key(|&(cost, ..)| cost);
        self.plans = found.into_iter().map(|(_, plan, _)| plan).collect();
    }

    /// The tidiest layout from the likeliest plans. It overflows only if they all do.
    /// `None` if the user interrupts.
    pub fn route(&self, interrupted: &mut dyn FnMut() -> bool) -> Option<FilmLayout> {
        let rivals = if self.notes.len() == 1 { RIVALS } else { 1 };
        let mut layouts = Vec::new();
        for &plan in self.plans.iter().take(rivals) {
            let layout = self.follow(plan, interrupted)?;
            let size = layout.footer.size;
            let cost = plan.cost(size, self.viewport) + layout.tangle();
            layouts.push(((!self.viewport.holds(size), cost), layout));
        }
        Some(layouts.into_iter().min_by_key(|&(rank, _)| rank)?.1)
    }

    /// The layout that a plan gives once labels have replaced the arrows that wander.
    fn follow(&self, plan: PackingPlan, interrupted: &mut dyn FnMut() -> bool) -> Option<FilmLayout> {
        let mut graph = self.graph.clone();
        let mut far = FarArrows::default();
        let mut lanes = 0;
        loop {
            let forest = Forest::of(&graph);
            let placement = pack(&graph, &forest, plan, lanes).completed(plan.filling);
            let (paths, is_cramped) = connect(&graph, &placement, interrupted)?;
            let layout = self.framed(graph, placement, paths);
            let wandering =
                if far.is_empty() { far::wandering(&layout, &forest) } else { FarArrows::default() };
            if !wandering.is_empty() {
                far = wandering;
                graph = FilmGraph::of(&self.sketcher, &far);
            } else if is_cramped && lanes < MOST_LANES {
                lanes = 2 * lanes + 1;
                graph = layout.graph;
            } else {
                return Some(FilmLayout { labels: far.len(), ..layout });
            }
        }
    }

    /// Moves the boxes and the arrows to just inside the top left corner, and adds the footer.
    fn framed(&self, graph: FilmGraph, placement: Placement, paths: Vec<Vec<Pixel>>) -> FilmLayout {
        let Placement { shapes, mut places, bounds, .. } = placement;
        let arrows = graph.edges.iter().zip(paths).map(|(edge, path)| {
            let dot = ports::dot(&shapes[edge.from], edge.tail).map(|dot| dot + places[edge.from]);
            corners(dot.into_iter().chain(path))
        });
        let mut arrows: Vec<_> = arrows.collect();
        let bounds = Rect::around(arrows.iter().flatten().map(Pixel::speck).chain([bounds]));
        for at in places.iter_mut().chain(arrows.iter_mut().flatten()) {
            *at = *at + point(BORDER - bounds.left, BORDER - bounds.top);
        }
        let footer = Footer::of(&self.notes, &graph, with_border(bounds), self.viewport);
        FilmLayout { graph, shapes, places, arrows, footer, labels: 0 }
    }
}

impl FilmLayout {
    /// Whether it keeps to the snug width, with few labels, and no arrow that is long or that crosses another.
    pub fn is_tidy(&self, viewport: Viewport) -> bool {
        self.footer.size.x <= viewport.snug
            && self.labels <= MOST_TIDY_LABELS
            && self.arrows.iter().all(|arrow| far::length(arrow) <= LONGEST_TIDY)
            && far::crossings(self).is_empty()
    }

    /// How hard the arrows are to follow, in the units of [`PackingPlan::cost`].
    fn tangle(&self) -> i32 {
        let each =
            |arrow: &Vec<Pixel>| BEND * (arrow.len() as i32 - 2) + (far::length(arrow) - LONG).max(0) / GRID;
        CROSSING * far::crossings(self).len() as i32
            + LABEL * self.labels as i32
            + self.arrows.iter().map(each).sum::<i32>()
    }
}

/// The size of a drawing of something with these bounds.
fn with_border(bounds: Rect) -> Pixel {
    point(bounds.width() + 2 * BORDER, bounds.height() + 2 * BORDER)
}

/// The [`route`] of the edges of a placed graph.
fn connect(
    graph: &FilmGraph,
    placement: &Placement,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<(Vec<Vec<Pixel>>, bool)> {
    let Placement { shapes, places, .. } = placement;
    let boxes = graph.nodes.iter().enumerate().flat_map(|(index, node)| {
        shapes[index].parts().map(move |part| (part.moved(places[index]), node.life))
    });
    let moved = |ports: Vec<ArrowPort>, by: Pixel| {
        ports.into_iter().map(|port| ArrowPort { at: port.at + by, ..port }).collect()
    };
    let requests = graph.edges.iter().map(|edge| ArrowRequest {
        exits: moved(ports::exits(graph.kind(edge.from), &shapes[edge.from], edge.tail), places[edge.from]),
        entries: moved(ports::entries(graph.kind(edge.to), &shapes[edge.to], edge.tail), places[edge.to]),
        bundle: edge.to as u32 * 8 + edge.link().map_or(0, |link| link as u32 + 1),
        life: edge.life,
    });
    route(&boxes.collect::<Vec<_>>(), &requests.collect::<Vec<_>>(), interrupted)
}

/// A path without the points where it goes straight on.
fn corners(path: impl Iterator<Item = Pixel>) -> Vec<Pixel> {
    let mut corners: Vec<Pixel> = Vec::new();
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
