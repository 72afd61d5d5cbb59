//! Everything that is ever shown in a film, each thing once, with the steps in which it is shown.

use rustc_hash::FxHashMap;

use super::figure::{Figure, Role, Row};
use super::geometry::Life;
use super::shape::Shape;
use super::sketch::{Far, Key, Sketcher};
use crate::views::diagram::model::{FrameKind, Link};

/// What has been out of sight for more steps than this may come back in another place.
const MOST_ABSENT: usize = 3;

#[derive(Clone)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// For each node, before any is stretched over what it names.
    pub shapes: Vec<Shape>,
    pub edges: Vec<Edge>,
    /// What each step shows.
    pub scenes: Vec<Vec<Appearance>>,
}

#[derive(Clone)]
pub struct Node {
    pub key: Key,
    /// What it first was: a suspension may be forced later.
    pub role: Role,
    pub life: Life,
    pub is_ever_needed: bool,
    /// Every way that it looks, in order.
    pub poses: Vec<Pose>,
    /// Every row that it ever has: a name, and how many rows of that name come before.
    rows: Vec<(String, usize)>,
}

#[derive(Clone)]
pub struct Pose {
    pub figure: Figure,
    /// The place of each of the figure's rows among those of the node.
    pub rows: Vec<usize>,
}

#[derive(Clone)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub tail: Tail,
    pub life: Life,
}

/// What an arrow starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tail {
    Row(usize),
    Link(Link),
}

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
            Tail::Row(row) => Some(row),
            Tail::Link(_) => None,
        }
    }

    pub fn link(&self) -> Option<Link> {
        match self.tail {
            Tail::Link(link) => Some(link),
            Tail::Row(_) => None,
        }
    }
}

impl Node {
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn strike(&mut self, figure: Figure) {
        if self.poses.last().is_some_and(|pose| pose.figure == figure) {
            return;
        }
        let place = |(index, row): (usize, &Row)| {
            let namesakes = figure.rows[..index].iter().filter(|earlier| earlier.name == row.name).count();
            // Only a frame's rows come and go. A gap's one row changes its name as the list grows.
            let key =
                if figure.role.is_frame() { (row.name.clone(), namesakes) } else { (String::new(), index) };
            self.rows.iter().position(|known| *known == key).unwrap_or_else(|| {
                self.rows.push(key);
                self.rows.len() - 1
            })
        };
        let rows = figure.rows.iter().enumerate().map(place).collect();
        self.poses.push(Pose { figure, rows });
    }
}

impl Graph {
    pub fn of(sketcher: &Sketcher, far: &Far) -> Graph {
        let mut graph =
            Graph { nodes: Vec::new(), shapes: Vec::new(), edges: Vec::new(), scenes: Vec::new() };
        let (labels, mut nodes) = (sketcher.labels(far), FxHashMap::default());
        let (mut edges, mut latest) = (FxHashMap::default(), FxHashMap::default());
        for (step, scene) in sketcher.scenes.iter().enumerate() {
            let is_unchanged = |id, object| {
                latest
                    .insert(id, (step, object))
                    .is_some_and(|(seen, before)| seen + 1 == step && before == object)
            };
            let mut shown = Vec::new();
            for (key, figure, is_faded) in sketcher.figures(scene, &labels, is_unchanged) {
                let recent = nodes
                    .get(&key)
                    .copied()
                    .filter(|&node: &usize| step <= graph.nodes[node].life.last + MOST_ABSENT + 1);
                let Some(index) = recent.or_else(|| Some(graph.add(key, figure.as_ref()?.role, step))) else {
                    continue;
                };
                nodes.insert(key, index);
                let node = &mut graph.nodes[index];
                figure.into_iter().for_each(|figure| node.strike(figure));
                (node.life.last, node.is_ever_needed) = (step, node.is_ever_needed || !is_faded);
                shown.push(Appearance { node: index, pose: node.poses.len() - 1, edges: vec![], is_faded });
            }
            shown.iter_mut().for_each(|appearance| graph.connect(appearance, step, &nodes, &mut edges));
            graph.scenes.push(shown);
        }
        graph.shapes = graph.nodes.iter().map(Shape::of).collect();
        graph
    }

    fn add(&mut self, key: Key, role: Role, step: usize) -> usize {
        self.nodes.push(Node {
            key,
            role,
            life: Life::at(step),
            is_ever_needed: false,
            poses: vec![],
            rows: vec![],
        });
        self.nodes.len() - 1
    }

    /// Gives an appearance its arrows, to whatever is shown in the same step.
    fn connect(
        &mut self,
        appearance: &mut Appearance,
        step: usize,
        nodes: &FxHashMap<Key, usize>,
        known: &mut FxHashMap<(usize, Tail, usize), usize>,
    ) {
        let from = appearance.node;
        let Pose { figure, rows } = &self.nodes[from].poses[appearance.pose];
        let pointers =
            figure.rows.iter().zip(rows).filter_map(|(row, &at)| Some((Tail::Row(at), row.target()?)));
        for (tail, target) in figure.links.iter().map(|&(link, id)| (Tail::Link(link), id)).chain(pointers) {
            let shown = nodes.get(&Key::Object(target)).filter(|&&to| self.nodes[to].life.last == step);
            let Some(&to) = shown else { continue };
            let edge = *known.entry((from, tail, to)).or_insert_with(|| {
                self.edges.push(Edge { from, to, tail, life: Life::at(step) });
                self.edges.len() - 1
            });
            self.edges[edge].life.last = step;
            appearance.edges.push(edge);
        }
    }

    pub fn role(&self, node: usize) -> Role {
        self.nodes[node].role
    }

    pub fn pointers_from(&self, node: usize) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(move |edge| edge.from == node && edge.row().is_some())
    }

    pub fn pointers_to(&self, node: usize) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(move |edge| edge.to == node && edge.row().is_some())
    }

    /// A frame's parent, or the environment of a closure, a suspension or some pending work.
    pub fn environment(&self, node: usize) -> Option<usize> {
        let is_fluid = self.role(node) == Role::Frame(FrameKind::Fluid);
        let is_own = |link| is_fluid || link != Link::Fluid;
        self.edges
            .iter()
            .find(|edge| edge.from == node && edge.link().is_some_and(is_own))
            .map(|edge| edge.to)
    }
}
