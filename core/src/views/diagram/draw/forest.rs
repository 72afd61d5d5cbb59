//! Hangs each node from one owner, so that the arrow between the two can be short and straight.

use std::cmp::Reverse;

use super::figure::Role;
use super::graph::{Edge, Graph};
use crate::views::diagram::model::FrameKind;

/// Where a node lies from its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Among the things under a frame, which run from left to right.
    Below,
    /// To the right of this row.
    Beside(usize),
    /// To the right of this row and lower than the frame, where later frames can point down at it too.
    Shared(usize),
    /// Under this cell.
    Under(usize),
    /// Next in the same list.
    Next,
}

pub struct Forest {
    pub owners: Vec<Option<(usize, Side)>>,
    /// For each node, what it owns, in order.
    pub children: Vec<Vec<(usize, Side)>>,
    pub roots: Vec<usize>,
    /// The cell's value, if nothing hangs from it. It goes wherever there is room.
    pub tag: Option<usize>,
    /// So do the texts and the tables that no arrow touches.
    pub loose: Vec<usize>,
}

impl Forest {
    pub fn of(graph: &Graph) -> Forest {
        let count = graph.nodes.len();
        let mut forest = Forest {
            owners: vec![None; count],
            children: vec![Vec::new(); count],
            roots: Vec::new(),
            tag: None,
            loose: (0..count).filter(|&node| is_loose(graph, node)).collect(),
        };
        let order = discovery_order(graph);
        forest.hang_frames(graph);
        forest.string_lists(graph, &order);
        for &node in &order {
            forest.hang_value(graph, node, &order);
        }
        let is_bare = |node| forest.owners.iter().flatten().all(|&(owner, _)| owner != node);
        let tag = (0..count).find(|&node| graph.role(node) == Role::Value && is_bare(node));
        forest.tag = tag;
        let globals: Vec<usize> = (0..count).filter(|&node| graph.role(node).is_global()).collect();
        let hanging = (0..count).filter(|&node| Some(node) != tag && !is_loose(graph, node));
        for node in hanging.clone().filter(|node| !globals.contains(node)) {
            if let Some(&newest) = globals.last() {
                forest.hang(node, newest, Side::Below);
            }
        }
        for node in hanging {
            match forest.owners[node] {
                Some((owner, side)) => forest.children[owner].push((node, side)),
                None => forest.roots.push(node),
            }
        }
        for owner in 0..count {
            forest.children[owner].sort_by_cached_key(|&(child, side)| rank(graph, owner, child, side));
        }
        forest
    }

    /// Every node, each owner before what it owns.
    pub fn top_down(&self) -> Vec<usize> {
        let mut order = self.roots.clone();
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            order.extend(self.children[node].iter().map(|&(child, _)| child));
            done += 1;
        }
        order
    }

    /// Does nothing if the node has an owner already, or would come to own itself.
    fn hang(&mut self, node: usize, owner: usize, side: Side) {
        let mut above = std::iter::successors(Some(owner), |&at| Some(self.owners[at]?.0));
        if self.owners[node].is_none() && !above.any(|at| at == node) {
            self.owners[node] = Some((owner, side));
        }
    }

    fn hang_frames(&mut self, graph: &Graph) {
        for node in 0..graph.nodes.len() {
            let role = graph.role(node);
            if let (Role::Frame(_) | Role::Stack | Role::Process, false, Some(parent)) =
                (role, role.is_global(), graph.environment(node))
            {
                self.hang(node, parent, Side::Below);
            }
        }
    }

    /// Lays each list along its cdrs. Where lists share a tail, the longest keeps it.
    fn string_lists(&mut self, graph: &Graph, order: &[usize]) {
        let next: Vec<Option<usize>> = (0..graph.nodes.len()).map(|node| successor(graph, node)).collect();
        let list = |head| std::iter::successors(Some(head), |&at: &usize| next[at]).take(next.len());
        let mut heads: Vec<usize> =
            order.iter().copied().filter(|&node| !next.contains(&Some(node))).collect();
        heads.sort_by_cached_key(|&head| Reverse(list(head).count()));
        // What is left after the heads are the rings, each cut where it was first met.
        let mut strung = vec![false; next.len()];
        for head in heads.into_iter().chain(order.iter().copied()) {
            let mut previous = None;
            for node in list(head) {
                if std::mem::replace(&mut strung[node], true) {
                    break;
                }
                if let Some(previous) = previous.replace(node) {
                    self.hang(node, previous, Side::Next);
                }
            }
        }
    }

    fn hang_value(&mut self, graph: &Graph, node: usize, order: &[usize]) {
        let role = graph.role(node);
        if matches!(role, Role::Frame(_) | Role::Stack | Role::Process | Role::Value) {
            return;
        }
        let mut referrers: Vec<&Edge> = graph.pointers_to(node).collect();
        if role.is_procedure()
            && let Some(home) = graph.environment(node).filter(|&home| !graph.role(home).is_global())
        {
            self.hang(node, home, Side::Below);
        }
        let is_shared = !role.is_procedure() && self.is_walked(graph, node);
        referrers.sort_by_key(|edge| order.iter().position(|&met| met == edge.from));
        referrers.sort_by_key(|edge| match graph.role(edge.from) {
            _ if graph.nodes[node].is_ever_needed && !graph.nodes[edge.from].is_ever_needed => 4,
            Role::Frame(FrameKind::Local) if is_shared => 0,
            role if role.is_global() => 1,
            Role::Value => 3,
            _ => 2,
        });
        for edge in referrers {
            let row = edge.row().unwrap_or(0);
            let side = match graph.role(edge.from) {
                owner if owner.is_global() => Side::Below,
                Role::Frame(_) if role == Role::Definition => Side::Below,
                Role::Frame(_) if is_shared => Side::Shared(row),
                Role::Pair if row == 1 => Side::Beside(row),
                Role::Pair | Role::Vector => Side::Under(row),
                _ => Side::Beside(row),
            };
            self.hang(node, edge.from, side);
        }
    }

    /// Whether several sibling frames point into the list that starts here, as when a procedure walks down it.
    fn is_walked(&self, graph: &Graph, head: usize) -> bool {
        let next = |&at: &usize| self.owners.iter().position(|owner| *owner == Some((at, Side::Next)));
        let pointers = std::iter::successors(Some(head), next).flat_map(|member| graph.pointers_to(member));
        let mut frames =
            pointers.map(|edge| edge.from).filter(|&from| graph.role(from) == Role::Frame(FrameKind::Local));
        frames.next().is_some_and(|first| {
            frames.any(|other| other != first && self.owners[other] == self.owners[first])
        })
    }
}

fn is_loose(graph: &Graph, node: usize) -> bool {
    matches!(graph.role(node), Role::Text | Role::Stack)
        && graph.edges.iter().all(|edge| edge.from != node && edge.to != node)
}

/// What follows a node in a list: a pair's cdr, or what a gap or a forced suspension leads on to.
fn successor(graph: &Graph, node: usize) -> Option<usize> {
    let is_link = |role| matches!(role, Role::Pair | Role::Gap | Role::Delayed | Role::Forced);
    let row = usize::from(graph.role(node) == Role::Pair);
    let edge =
        graph.pointers_from(node).find(|edge| edge.row() == Some(row) && is_link(graph.role(edge.to)))?;
    // What is still needed lies with what needs it, and not after a pair that has been dropped from its front.
    let is_dropped = !graph.nodes[node].is_ever_needed && graph.nodes[edge.to].is_ever_needed;
    (is_link(graph.role(node)) && !is_dropped).then_some(edge.to)
}

/// The nodes as a reader would meet them: the frames, then whatever they lead to.
fn discovery_order(graph: &Graph) -> Vec<usize> {
    let all = 0..graph.nodes.len();
    let is_start = |&node: &usize| matches!(graph.role(node), Role::Frame(_) | Role::Value);
    let mut seen = vec![false; graph.nodes.len()];
    let mut order = Vec::new();
    for start in all.clone().filter(is_start).chain(all) {
        let mut waiting = std::collections::VecDeque::from([start]);
        while let Some(node) = waiting.pop_front() {
            if !std::mem::replace(&mut seen[node], true) {
                order.push(node);
                waiting.extend(graph.pointers_from(node).map(|edge| edge.to));
            }
        }
    }
    order
}

/// Under a frame come closures that are named from outside, then what the frame itself names, then calls.
fn rank(graph: &Graph, owner: usize, child: usize, side: Side) -> (u8, usize) {
    if let Side::Beside(row) | Side::Shared(row) | Side::Under(row) = side {
        return (0, row);
    }
    let row = graph.pointers_to(child).filter(|edge| edge.from == owner).find_map(Edge::row);
    let is_later_call =
        |edge: &Edge| graph.role(edge.from).is_frame() && edge.from > owner && !graph.role(owner).is_global();
    let leads_to_call =
        graph.environment(child).is_some_and(|home| home != owner && !graph.role(home).is_global());
    match (graph.role(child), row) {
        (Role::Value, _) => (7, child),
        (Role::Frame(FrameKind::Fluid), _) | (Role::Process, _) => (6, child),
        (Role::Frame(_) | Role::Stack, _) => (5, child),
        _ if is_named_from_above(graph, owner, child) => (0, child),
        // What leads to a call's frame lies toward the frames.
        (_, Some(row)) if leads_to_call => (4, row),
        (_, Some(row)) => (3, row),
        // One that is passed to later calls lies toward them.
        _ if graph.pointers_to(child).any(is_later_call) => (6, child),
        (_, None) => (4, child),
    }
}

/// Whether the top level points past `owner` at something that hangs under it.
pub fn is_named_from_above(graph: &Graph, owner: usize, child: usize) -> bool {
    !graph.role(owner).is_global() && graph.pointers_to(child).any(|edge| graph.role(edge.from).is_global())
}
