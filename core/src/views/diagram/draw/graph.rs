//! Everything that is ever shown in a film, each thing once, with the scenes in which it is shown.

use rustc_hash::FxHashMap;

use super::figure::{Figure, FigureKind, FigureRow};
use super::geometry::Lifespan;
use super::shape::NodeShape;
use super::sketch::{FarArrows, FigureId, Sketcher};
use crate::views::diagram::model::{FrameKind, Link};

/// A thing that has been out of sight for more scenes than this may come back in another place.
const MOST_ABSENT: usize = 3;

/// The boxes and the arrows of a whole film. Nodes and edges are known by their indices.
#[derive(Clone, Default)]
pub struct FilmGraph {
    pub nodes: Vec<GraphNode>,
    /// The shape of each node, before any frame is stretched over what it names.
    pub shapes: Vec<NodeShape>,
    pub edges: Vec<Edge>,
    /// The nodes that each scene shows.
    pub scenes: Vec<Vec<Appearance>>,
}

/// One box, which keeps its place for all its life.
#[derive(Clone)]
pub struct GraphNode {
    pub key: FigureId,
    /// The kind of its first figure. A delayed suspension may be forced later.
    pub kind: FigureKind,
    pub life: Lifespan,
    /// Whether there is any scene in which it is not faded.
    pub is_ever_needed: bool,
    /// Every way that it looks, in order.
    pub poses: Vec<Pose>,
    /// Every row that it ever has: a name, and how many rows of that name come before.
    pub rows: Vec<(String, usize)>,
}

/// One way that a node looks, for some of its scenes.
#[derive(Clone)]
pub struct Pose {
    pub figure: Figure,
    /// The place of each of the figure's rows among those of the node.
    pub rows: Vec<usize>,
}

/// One arrow, between two nodes.
#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub tail: ArrowTail,
    pub life: Lifespan,
}

/// What an arrow starts from: the pointer in one of a node's rows, or its link to an environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArrowTail {
    Row(usize),
    Link(Link),
}

/// A node as one scene shows it, with the arrows that leave it there.
#[derive(Clone)]
pub struct Appearance {
    pub node: usize,
    pub pose: usize,
    pub edges: Vec<usize>,
    pub is_faded: bool,
}

impl Edge {
    pub fn row(&self) -> Option<usize> {
        match self.tail {
            ArrowTail::Row(row) => Some(row),
            ArrowTail::Link(_) => None,
        }
    }

    pub fn link(&self) -> Option<Link> {
        match self.tail {
            ArrowTail::Link(link) => Some(link),
            ArrowTail::Row(_) => None,
        }
    }
}

impl GraphNode {
    fn add_pose(&mut self, figure: Figure) {
        if self.poses.last().is_some_and(|pose| pose.figure == figure) {
            return;
        }
        let place = |(index, row): (usize, &FigureRow)| {
            let namesakes = figure.rows[..index].iter().filter(|earlier| earlier.name == row.name).count();
            // Only a frame's rows come and go. A gap's one row changes its name as the list grows.
            let key =
                if figure.kind.is_frame() { (row.name.clone(), namesakes) } else { (String::new(), index) };
            self.rows.iter().position(|known| *known == key).unwrap_or_else(|| {
                self.rows.push(key);
                self.rows.len() - 1
            })
        };
        let rows = figure.rows.iter().enumerate().map(place).collect();
        self.poses.push(Pose { figure, rows });
    }
}

impl FilmGraph {
    pub fn of(sketcher: &Sketcher, far: &FarArrows) -> FilmGraph {
        let (mut graph, tags) = (FilmGraph::default(), sketcher.tags(far));
        let (mut nodes, mut edges) = (FxHashMap::default(), FxHashMap::default());
        for (step, scene) in sketcher.scenes.iter().enumerate() {
            let mut shown = Vec::new();
            for (key, figure, is_faded) in sketcher.figures(scene, far, &tags) {
                let recent = nodes
                    .get(&key)
                    .copied()
                    .filter(|&node: &usize| step <= graph.nodes[node].life.last + MOST_ABSENT + 1);
                let index = recent.unwrap_or_else(|| graph.add(key, figure.kind, step));
                nodes.insert(key, index);
                let node = &mut graph.nodes[index];
                node.add_pose(figure);
                node.life.last = step;
                node.is_ever_needed |= !is_faded;
                shown.push(Appearance { node: index, pose: node.poses.len() - 1, edges: vec![], is_faded });
            }
            shown.iter_mut().for_each(|appearance| graph.connect(appearance, step, &nodes, &mut edges));
            graph.scenes.push(shown);
        }
        graph.shapes = graph.nodes.iter().map(NodeShape::of).collect();
        graph
    }

    fn add(&mut self, key: FigureId, kind: FigureKind, step: usize) -> usize {
        let life = Lifespan::at(step);
        self.nodes.push(GraphNode { key, kind, life, is_ever_needed: false, poses: vec![], rows: vec![] });
        self.nodes.len() - 1
    }

    /// Gives an appearance its arrows, to whatever is shown in the same scene.
    fn connect(
        &mut self,
        appearance: &mut Appearance,
        step: usize,
        nodes: &FxHashMap<FigureId, usize>,
        known: &mut FxHashMap<(usize, ArrowTail, usize), usize>,
    ) {
        let from = appearance.node;
        let Pose { figure, rows } = &self.nodes[from].poses[appearance.pose];
        let pointers =
            figure.rows.iter().zip(rows).filter_map(|(row, &at)| Some((ArrowTail::Row(at), row.target()?)));
        for (tail, target) in
            figure.links.iter().map(|&(link, id)| (ArrowTail::Link(link), id)).chain(pointers)
        {
            let shown = nodes.get(&FigureId::Object(target)).filter(|&&to| self.nodes[to].life.last == step);
            let Some(&to) = shown else { continue };
            let edge = *known.entry((from, tail, to)).or_insert_with(|| {
                self.edges.push(Edge { from, to, tail, life: Lifespan::at(step) });
                self.edges.len() - 1
            });
            self.edges[edge].life.last = step;
            appearance.edges.push(edge);
        }
    }

    pub fn kind(&self, node: usize) -> FigureKind {
        self.nodes[node].kind
    }

    pub fn pointers_from(&self, node: usize) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(move |edge| edge.from == node && edge.row().is_some())
    }

    pub fn pointers_to(&self, node: usize) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(move |edge| edge.to == node && edge.row().is_some())
    }

    /// A frame's parent, or the environment of a closure, a suspension or some pending work.
    pub fn environment(&self, node: usize) -> Option<usize> {
        let is_fluid = self.kind(node) == FigureKind::Frame(FrameKind::Fluid);
        let is_own = |link| is_fluid || link != Link::Fluid;
        self.edges
            .iter()
            .find(|edge| edge.from == node && edge.link().is_some_and(is_own))
            .map(|edge| edge.to)
    }
}
