//! Everything that is ever shown in a film, each thing once, with the steps in which it is shown.

use rustc_hash::{FxHashMap, FxHashSet};

use super::figure::{Figure, Role};
use super::geometry::Life;
use crate::views::diagram::model::{Activity, Id, Link, Object, Slot, Snapshot};

#[derive(Clone)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// What each step shows.
    pub scenes: Vec<Vec<Appearance>>,
}

#[derive(Clone)]
pub struct Node {
    pub id: Option<Id>,
    /// What it first was: a suspension may be forced later.
    pub role: Role,
    pub life: Life,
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
        let place = |(index, row): (usize, &crate::views::diagram::model::Binding)| {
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
    /// Code is fitted to `columns`.
    pub fn of(steps: &[Snapshot], columns: i32) -> Graph {
        let mut graph = Graph { nodes: Vec::new(), edges: Vec::new(), scenes: Vec::new() };
        // The cell's value is the node with no id.
        let mut nodes: FxHashMap<Option<Id>, usize> = FxHashMap::default();
        let mut edges = FxHashMap::default();
        let mut latest: FxHashMap<Id, &Object> = FxHashMap::default();
        for (step, snapshot) in steps.iter().enumerate() {
            let needed = needed(snapshot);
            let objects = snapshot.objects.iter().map(|(id, object)| {
                let has_changed = latest.insert(*id, object) != Some(object);
                (Some(*id), has_changed.then(|| Figure::of(object, columns)))
            });
            let value = snapshot.value.iter().map(|value| (None, Some(Figure::of_value(value))));
            let mut scene = Vec::new();
            for (id, figure) in objects.chain(value) {
                let node = *nodes.entry(id).or_insert(graph.nodes.len());
                if let Some(figure) = figure {
                    if node == graph.nodes.len() {
                        graph.nodes.push(Node {
                            id,
                            role: figure.role,
                            life: Life::at(step),
                            poses: vec![],
                            rows: vec![],
                        });
                    }
                    graph.nodes[node].strike(figure);
                }
                graph.nodes[node].life.last = step;
                let is_faded = id.is_some_and(|id| !needed.contains(&id));
                scene.push(Appearance {
                    node,
                    pose: graph.nodes[node].poses.len() - 1,
                    edges: vec![],
                    is_faded,
                });
            }
            for appearance in &mut scene {
                let Pose { figure, rows } = &graph.nodes[appearance.node].poses[appearance.pose];
                let pointers = figure
                    .rows
                    .iter()
                    .zip(rows)
                    .filter_map(|(row, &at)| Some((Tail::Row(at), row.value.target()?)));
                for (tail, target) in
                    figure.links.iter().map(|&(link, id)| (Tail::Link(link), id)).chain(pointers)
                {
                    let shown = nodes.get(&Some(target)).filter(|&&to| graph.nodes[to].life.last == step);
                    let Some(&to) = shown else { continue };
                    let from = appearance.node;
                    let edge = *edges.entry((from, tail, to)).or_insert_with(|| {
                        graph.edges.push(Edge { from, to, tail, life: Life::at(step) });
                        graph.edges.len() - 1
                    });
                    graph.edges[edge].life.last = step;
                    appearance.edges.push(edge);
                }
            }
            graph.scenes.push(scene);
        }
        graph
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
        let is_fluid = self.role(node) == Role::Frame(crate::views::diagram::model::FrameKind::Fluid);
        let is_own = |link| is_fluid || link != Link::Fluid;
        self.edges
            .iter()
            .find(|edge| edge.from == node && edge.link().is_some_and(is_own))
            .map(|edge| edge.to)
    }
}

/// The objects that the rest of the run could still use. All others are drawn faded.
pub fn needed(snapshot: &Snapshot) -> FxHashSet<Id> {
    let objects: FxHashMap<Id, &Object> = snapshot.objects.iter().map(|(id, object)| (*id, object)).collect();
    let is_root = |object: &Object| match object {
        Object::Frame(frame) => frame.activity != Activity::Finished,
        _ => matches!(object, Object::Process { .. }),
    };
    let mut waiting: Vec<Id> =
        snapshot.objects.iter().filter(|(_, object)| is_root(object)).map(|(id, _)| *id).collect();
    waiting.extend(snapshot.value.as_ref().and_then(Slot::target));
    let mut needed = FxHashSet::default();
    while let Some(id) = waiting.pop() {
        if let (true, Some(object)) = (needed.insert(id), objects.get(&id)) {
            waiting.extend(object.slots().into_iter().filter_map(Slot::target));
            if let Object::Continuation(work) | Object::Process { work, .. } = object {
                waiting.extend(&work.frames);
            }
            // A closure holds on to its frame, but not to the fluids that were in force there.
            let holds = |link| {
                link != Link::Fluid
                    || !matches!(object, Object::Frame(frame) if frame.fluids.is_some() && !is_root(object))
            };
            waiting.extend(object.links().into_iter().filter(|&(link, _)| holds(link)).map(|(_, id)| id));
        }
    }
    needed
}
