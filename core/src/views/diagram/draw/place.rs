//! Packs the trees of the forest, from the leaves up.

use super::cluster::Cluster;
use super::forest::{Attachment, Forest};
use super::geometry::{GRID, Lifespan, Pixel, ROW, Rect, point};
use super::graph::FilmGraph;
use super::plan::{Filling, PackingPlan};
use super::shape::NodeShape;
use super::span;

/// However deep a list hangs, it may be this wide before it wraps.
const LEAST_ROOM: i32 = 30 * GRID;

/// A place for every box of a graph, with the shapes as the placing has stretched them.
pub struct Placement {
    pub shapes: Vec<NodeShape>,
    pub places: Vec<Pixel>,
    pub bounds: Rect,
}

/// The state of one packing.
pub(super) struct Placer<'g> {
    pub graph: &'g FilmGraph,
    forest: &'g Forest,
    pub shapes: Vec<NodeShape>,
    /// The finished cluster of each node, until its owner takes it.
    clusters: Vec<Cluster>,
    /// The space between neighbouring trees.
    pub gap: i32,
    /// The smaller space between the pairs of a list, or round a box that no arrow touches.
    pub tight: i32,
    pub plan: PackingPlan,
}

/// The trees of a forest in their places, before the things that hang from nothing are added.
pub struct Trees<'g> {
    placer: Placer<'g>,
    pub whole: Cluster,
}

/// Places the trees of a forest. It leaves `lanes` more tracks than usual for arrows between the boxes.
pub fn pack<'g>(graph: &'g FilmGraph, forest: &'g Forest, plan: PackingPlan, lanes: i32) -> Trees<'g> {
    let room = plan.width + lanes * 6 * GRID;
    let mut placer = Placer {
        graph,
        forest,
        shapes: graph.shapes.clone(),
        clusters: vec![Cluster::default(); graph.nodes.len()],
        gap: (3 + lanes) * GRID,
        tight: (2 + lanes) * GRID,
        plan,
    };
    let order = forest.top_down();
    // From the roots down, each tree learns how wide and how tall it may be.
    let mut rooms = vec![room; graph.nodes.len()];
    let mut heights = vec![plan.height - 2 * ROW - placer.gap; graph.nodes.len()];
    for &node in &order {
        if let Some((owner, side)) = forest.owners[node] {
            if side == Attachment::Below {
                placer.make_way_for_name(owner, node);
            }
            rooms[node] = (rooms[owner] - if side == Attachment::Next { 0 } else { ROW }).max(LEAST_ROOM);
            heights[node] = heights[owner] - placer.shapes[node].body.bottom - placer.gap;
        }
    }
    for &node in order.iter().rev() {
        placer.clusters[node] = placer.tree(node, rooms[node], heights[node]);
        if !matches!(forest.owners[node], Some((_, Attachment::Next))) {
            placer.clusters[node] = placer.list(node, rooms[node]);
        }
    }
    Trees { whole: placer.shelve(None, &forest.roots, room, 0), placer }
}

impl Trees<'_> {
    /// The placement, once the things that hang from nothing have been added.
    pub fn completed(&self, filling: Filling) -> Placement {
        let (placer, mut whole) = (&self.placer, self.whole.clone());
        placer.attach_loose(&mut whole, filling);
        if let Some(node) = placer.forest.loose_value {
            placer.attach_value(&mut whole, node);
        }
        let mut places = vec![Pixel::default(); placer.shapes.len()];
        for &(node, at) in &whole.places {
            places[node] = at;
        }
        Placement { bounds: whole.bounds(), places, shapes: placer.shapes.clone() }
    }
}

impl Placer<'_> {
    /// Hands over the finished cluster of a node.
    pub fn take(&mut self, node: usize) -> Cluster {
        std::mem::take(&mut self.clusters[node])
    }

    pub fn life(&self, node: usize) -> Lifespan {
        self.graph.nodes[node].life
    }

    /// The least distance, across and down, between boxes that are packed close.
    fn clearance(&self) -> Pixel {
        point(self.tight, self.tight)
    }

    /// Slides a closure's circles along its text until its name fits to their left.
    fn make_way_for_name(&mut self, owner: usize, node: usize) {
        let row = self.graph.pointers_from(owner).find(|edge| edge.to == node).and_then(|edge| edge.row());
        let reach = row.map_or(0, |row| span::reach(&self.shapes[owner].spots[row]));
        let shape = &mut self.shapes[node];
        let has_older_home = self.graph.environment(node).is_some_and(|home| home < owner);
        shape.is_mirrored = self.graph.kind(owner).is_global() && has_older_home;
        let wanted = reach - shape.inlet();
        if let Some(circles) = &mut shape.circles {
            *circles = circles.moved(point(wanted.clamp(0, shape.body.right - circles.right), 0));
        }
    }

    /// Puts the cell's value in the free place nearest to what it points to, or else to the bottom right corner.
    fn attach_value(&self, whole: &mut Cluster, node: usize) {
        let cluster = Cluster::of(node, &self.shapes[node], self.life(node));
        let (bounds, size) = (whole.bounds(), cluster.bounds());
        let corner = point(bounds.right - size.right, bounds.bottom - size.bottom);
        let beside_target = self.graph.pointers_from(node).find_map(|edge| {
            Some(whole.place_of(edge.to)? + point(self.shapes[edge.to].inlet() - size.right - 3 * GRID, GRID))
        });
        let wanted = beside_target.unwrap_or(corner);
        let columns =
            (bounds.left..=bounds.right + self.gap).step_by(ROW as usize).chain([wanted.x.max(bounds.left)]);
        let starts = columns.flat_map(|x| [-3 * GRID, 0].map(|up| point(x, (wanted.y + up).max(0))));
        let free = starts.map(|start| whole.room_downward(&cluster, start, self.clearance()));
        // To make the drawing wider is bad, and to make it taller is worse.
        let overhang = |at: &Pixel| 10 * (at.x - corner.x).max(0) + 20 * (at.y - corner.y).max(0);
        let cost = |at: &Pixel| (at.x - wanted.x).abs() + 2 * (at.y - wanted.y + GRID).abs() + overhang(at);
        let at = free.min_by_key(cost).unwrap_or_default();
        whole.add(cluster, at);
    }

    /// Puts each text or table that no arrow touches as high as it will go, and then as far left.
    fn attach_loose(&self, whole: &mut Cluster, filling: Filling) {
        let bounds = whole.bounds();
        let right = bounds.right.max(bounds.left + self.plan.width);
        for &node in &self.forest.loose {
            let cluster = Cluster::of(node, &self.shapes[node], self.life(node));
            let starts = whole.boxes.iter().map(|(rect, _)| rect.right + self.tight);
            let starts = starts.filter(|x| x + cluster.bounds().right <= right).chain([bounds.left]);
            let spots = starts.map(|x| point(x, bounds.top)).map(|start| match filling {
                Filling::Band => {
                    whole.place_under(&cluster, point(start.x, bounds.bottom + self.tight), self.tight)
                }
                Filling::Beneath => whole.place_under(&cluster, start, self.tight),
                Filling::Holes => whole.room_downward(&cluster, start, self.clearance()),
            });
            let at = spots.min_by_key(|at| (at.y, at.x)).unwrap_or_default();
            whole.add(cluster, at);
        }
    }

    /// Packs a node with what hangs below and beside it, within a width of `room`.
    fn tree(&mut self, node: usize, room: i32, height: i32) -> Cluster {
        let children = &self.forest.children[node];
        let below: Vec<usize> =
            children.iter().filter(|(_, side)| *side == Attachment::Below).map(|&(child, _)| child).collect();
        let beneath = self.shelve(Some(node), &below, room, height);
        span::stretch(self.graph, node, &below, &beneath, &mut self.shapes, room);

        let body = self.shapes[node].body;
        let mut cluster = Cluster::of(node, &self.shapes[node], self.life(node));
        let beside = children.iter().filter_map(|&(child, side)| match side {
            Attachment::Beside(row) | Attachment::Shared(row) => Some((child, side, row)),
            _ => None,
        });
        let lanes = (beside.clone().count() as i32 - 1).clamp(0, 4) * GRID;
        for (child, side, row) in beside {
            let start = match side {
                Attachment::Shared(_) if below.is_empty() => point(body.right, body.bottom + self.gap + GRID),
                _ => point(body.right + self.tight + lanes, self.shapes[node].spots[row].dot.y - GRID),
            };
            let child = self.take(child);
            let at = cluster.room_downward(&child, start + point(-child.bounds().left, 0), self.clearance());
            cluster.add(child, at);
        }
        let at =
            cluster.room_downward(&beneath, point(0, body.bottom + self.gap), point(self.tight, self.gap));
        cluster.add(beneath, at);
        cluster
    }

    /// Packs a node and those that follow it in a list, wrapped to `room`, with their cars beneath them.
    fn list(&mut self, head: usize, room: i32) -> Cluster {
        let children = &self.forest.children;
        let next = |&node: &usize| {
            children[node].iter().find(|(_, side)| *side == Attachment::Next).map(|&(next, _)| next)
        };
        let mut cluster = Cluster::default();
        let mut line = Vec::new();
        let mut at = Pixel::default();
        for member in std::iter::successors(Some(head), next) {
            let tree = self.take(member);
            if at.x > 0 && at.x + tree.bounds().right > room {
                self.hang_cars(&mut cluster, std::mem::take(&mut line));
                at = point(0, cluster.bounds().bottom + self.gap);
            }
            at = cluster.room_rightward(&tree, at, self.clearance());
            cluster.add(tree, at);
            line.push((member, at));
            let car = children[member].iter().find(|(_, side)| matches!(side, Attachment::Under(_)));
            // A narrow car widens its place in the line. A wide one goes under the cars that come after it.
            let car_width =
                car.map(|&(car, _)| self.clusters[car].bounds().right).filter(|&width| width <= room / 4);
            at.x += self.shapes[member].body.right.max(car_width.unwrap_or(0)) + self.tight;
        }
        self.hang_cars(&mut cluster, line);
        cluster
    }

    /// Puts the cars of one line of a list under their pairs, from the last to the first.
    fn hang_cars(&mut self, cluster: &mut Cluster, line: Vec<(usize, Pixel)>) {
        for (member, place) in line.into_iter().rev() {
            for &(child, side) in self.forest.children[member].iter().rev() {
                if let Attachment::Under(cell) = side {
                    let x = self.shapes[member].spots[cell].dot.x - self.shapes[child].inlet();
                    let car = self.take(child);
                    let at =
                        cluster.room_downward(&car, place + point(x, ROW + self.tight), self.clearance());
                    cluster.add(car, at);
                }
            }
        }
    }
}
