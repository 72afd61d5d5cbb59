//! Hangs each node from one owner, so that the arrow between the two can be short and straight.

use std::cmp::Reverse;

use super::figure::FigureKind;
use super::graph::{Edge, FilmGraph};
use crate::views::diagram::model::FrameKind;

/// Where a node lies from its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attachment {
    /// Among the things under a frame, which run from left to right.
    Below,
    /// To the right of the owner's row with this number.
    Beside(usize),
    /// Like `Beside`, but lower than the frame, where later frames can point down at it too.
    Shared(usize),
    /// Under the owner's cell with this number.
    Under(usize),
    /// Next in the same list.
    Next,
}

/// A spanning forest of the graph, which the packing follows. The other arrows go where they can.
pub struct Forest {
    /// For each node, what it hangs from, and on which side.
    pub owners: Vec<Option<(usize, Attachment)>>,
    /// For each node, what it owns, in order.
    pub children: Vec<Vec<(usize, Attachment)>>,
    pub roots: Vec<usize>,
    /// The cell's value, if nothing hangs from it. It goes wherever there is room.
    pub loose_value: Option<usize>,
    /// The texts and the tables that no arrow touches. They go wherever there is room.
    pub loose: Vec<usize>,
}

impl Forest {
    pub fn of(graph: &FilmGraph) -> Forest {
        let count = graph.nodes.len();
        let mut forest = Forest {
            owners: vec![None; count],
            children: vec![Vec::new(); count],
            roots: Vec::new(),
            loose_value: None,
            loose: (0..count).filter(|&node| is_loose(graph, node)).collect(),
        };
        let order = discovery_order(graph);
        forest.hang_frames(graph);
        forest.string_lists(graph, &order);
        for &node in &order {
            forest.hang_value(graph, node, &order);
        }
        let is_bare = |node| forest.owners.iter().flatten().all(|&(owner, _)| owner != node);
        let value = (0..count).find(|&node| graph.kind(node) == FigureKind::Value && is_bare(node));
        forest.loose_value = value;
        let globals: Vec<usize> = (0..count).filter(|&node| graph.kind(node).is_global()).collect();
        let hanging = (0..count).filter(|&node| Some(node) != value && !is_loose(graph, node));
        // Whatever has no owner yet goes under the top level.
        for node in hanging.clone().filter(|node| !globals.contains(node)) {
            if let Some(&newest) = globals.last() {
                forest.hang(node, newest, Attachment::Below);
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

    /// Makes `owner` the owner of `node`, unless the node has an owner already, or would come to own itself.
    fn hang(&mut self, node: usize, owner: usize, side: Attachment) {
        let mut above = std::iter::successors(Some(owner), |&at| Some(self.owners[at]?.0));
        if self.owners[node].is_none() && !above.any(|at| at == node) {
            self.owners[node] = Some((owner, side));
        }
    }

    /// Hangs each local frame, table and process under the frame that it extends.
    fn hang_frames(&mut self, graph: &FilmGraph) {
        for node in 0..graph.nodes.len() {
            let kind = graph.kind(node);
            if let (FigureKind::Frame(_) | FigureKind::Stack | FigureKind::Process, false, Some(parent)) =
                (kind, kind.is_global(), graph.environment(node))
            {
                self.hang(node, parent, Attachment::Below);
            }
        }
    }

    /// Lays each list along its cdrs. Where lists share a tail, the longest keeps it.
    fn string_lists(&mut self, graph: &FilmGraph, order: &[usize]) {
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
                    self.hang(node, previous, Attachment::Next);
                }
            }
        }
    }

    /// Hangs a closure under the local frame where it was made, and any other value from its best referrer.
    fn hang_value(&mut self, graph: &FilmGraph, node: usize, order: &[usize]) {
        let kind = graph.kind(node);
        if matches!(kind, FigureKind::Frame(_) | FigureKind::Stack | FigureKind::Process | FigureKind::Value)
        {
            return;
        }
        let mut referrers: Vec<&Edge> = graph.pointers_to(node).collect();
        if kind.is_procedure()
            && let Some(home) = graph.environment(node).filter(|&home| !graph.kind(home).is_global())
        {
            self.hang(node, home, Attachment::Below);
        }
        let is_shared = !kind.is_procedure() && self.is_walked(graph, node);
        referrers.sort_by_key(|edge| order.iter().position(|&met| met == edge.from));
        referrers.sort_by_key(|edge| match graph.kind(edge.from) {
            _ if graph.nodes[node].is_ever_needed && !graph.nodes[edge.from].is_ever_needed => 4,
            FigureKind::Frame(FrameKind::Local) if is_shared => 0,
            kind if kind.is_global() => 1,
            FigureKind::Value => 3,
            _ => 2,
        });
        for edge in referrers {
            let row = edge.row().unwrap_or(0);
            let side = match graph.kind(edge.from) {
                owner if owner.is_global() => Attachment::Below,
                FigureKind::Frame(_) if kind == FigureKind::Definition => Attachment::Below,
                FigureKind::Frame(_) if is_shared => Attachment::Shared(row),
                FigureKind::Pair if row == 1 => Attachment::Beside(row),
                FigureKind::Pair | FigureKind::Vector => Attachment::Under(row),
                _ => Attachment::Beside(row),
            };
            self.hang(node, edge.from, side);
        }
    }

    /// Whether several sibling frames point into the list that starts here, as when a procedure walks down it.
    fn is_walked(&self, graph: &FilmGraph, head: usize) -> bool {
        let next = |&at: &usize| self.owners.iter().position(|owner| *owner == Some((at, Attachment::Next)));
        let pointers = std::iter::successors(Some(head), next).flat_map(|member| graph.pointers_to(member));
        let mut frames = pointers
            .map(|edge| edge.from)
            .filter(|&from| graph.kind(from) == FigureKind::Frame(FrameKind::Local));
        frames.next().is_some_and(|first| {
            frames.any(|other| other != first && self.owners[other] == self.owners[first])
        })
    }
}

/// Whether a node is a text or a table that no arrow touches.
fn is_loose(graph: &FilmGraph, node: usize) -> bool {
    matches!(graph.kind(node), FigureKind::Text | FigureKind::Stack)
        && graph.edges.iter().all(|edge| edge.from != node && edge.to != node)
}

/// What follows a node in a list: a pair's cdr, or what a gap or a forced suspension leads on to.
fn successor(graph: &FilmGraph, node: usize) -> Option<usize> {
    let is_link =
        |kind| matches!(kind, FigureKind::Pair | FigureKind::Gap | FigureKind::Delayed | FigureKind::Forced);
    let row = usize::from(graph.kind(node) == FigureKind::Pair);
    let edge =
        graph.pointers_from(node).find(|edge| edge.row() == Some(row) && is_link(graph.kind(edge.to)))?;
    // What is still needed lies with what needs it, and not after a pair that has been dropped from its front.
    let is_dropped = !graph.nodes[node].is_ever_needed && graph.nodes[edge.to].is_ever_needed;
    (is_link(graph.kind(node)) && !is_dropped).then_some(edge.to)
}

/// The nodes as a reader would meet them: the frames, then whatever they lead to.
fn discovery_order(graph: &FilmGraph) -> Vec<usize> {
    let all = 0..graph.nodes.len();
    let is_start = |&node: &usize| matches!(graph.kind(node), FigureKind::Frame(_) | FigureKind::Value);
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

/// The order of the things that one node owns. Under a frame come closures that are named from outside, then what
/// the frame itself names, then calls.
fn rank(graph: &FilmGraph, owner: usize, child: usize, side: Attachment) -> (u8, usize) {
    if let Attachment::Beside(row) | Attachment::Shared(row) | Attachment::Under(row) = side {
        return (0, row);
    }
    let row = graph.pointers_to(child).filter(|edge| edge.from == owner).find_map(Edge::row);
    let is_later_call =
        |edge: &Edge| graph.kind(edge.from).is_frame() && edge.from > owner && !graph.kind(owner).is_global();
    let leads_to_call =
        graph.environment(child).is_some_and(|home| home != owner && !graph.kind(home).is_global());
    match (graph.kind(child), row) {
        (FigureKind::Value, _) => (7, child),
        (FigureKind::Frame(FrameKind::Fluid), _) | (FigureKind::Process, _) => (6, child),
        (FigureKind::Frame(_) | FigureKind::Stack, _) => (5, child),
        _ if is_named_from_above(graph, owner, child) => (0, child),
        // What leads to a call's frame lies toward the frames.
        (_, Some(row)) if leads_to_call => (4, row),
        (_, Some(row)) => (3, row),
        // A value that is passed to later calls lies toward them.
        _ if graph.pointers_to(child).any(is_later_call) => (6, child),
        (_, None) => (4, child),
    }
}

/// Whether the top level points past `owner` at something that hangs under it.
pub fn is_named_from_above(graph: &FilmGraph, owner: usize, child: usize) -> bool {
    !graph.kind(owner).is_global() && graph.pointers_to(child).any(|edge| graph.kind(edge.from).is_global())
}
