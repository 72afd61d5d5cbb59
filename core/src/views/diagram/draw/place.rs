//! Packs the trees of the forest, from the leaves up.

use super::block::Block;
use super::forest::{Forest, Side};
use super::geometry::{GRID, Life, Point, ROW, Rect, point};
use super::graph::{Edge, Graph};
use super::plan::{Disorder, Filling, Plan, Wrapping};
use super::shape::Shape;
use super::span;

/// However deep a list hangs, it may be this wide before it wraps.
const LEAST_ROOM: i32 = 30 * GRID;

pub struct Placement {
    pub shapes: Vec<Shape>,
    pub places: Vec<Point>,
    pub bounds: Rect,
    pub disorder: Disorder,
}

pub(super) struct Placer<'g> {
    pub graph: &'g Graph,
    forest: &'g Forest,
    pub shapes: Vec<Shape>,
    /// The finished block of each node, until its owner takes it.
    blocks: Vec<Block>,
    /// The space between neighbours, and that between the pairs of a list.
    pub gap: i32,
    pub tight: i32,
    pub wrapping: Wrapping,
    pub disorder: Disorder,
}

/// The trees of a forest in their places, before the things that hang from nothing are added.
pub struct Trees<'g> {
    placer: Placer<'g>,
    pub whole: Block,
}

/// Leaves `lanes` more places than usual for arrows between the boxes.
pub fn pack<'g>(graph: &'g Graph, forest: &'g Forest, plan: Plan, lanes: i32) -> Trees<'g> {
    let room = plan.width + lanes * 6 * GRID;
    let mut placer = Placer {
        graph,
        forest,
        shapes: graph.shapes.clone(),
        blocks: vec![Block::default(); graph.nodes.len()],
        gap: (3 + lanes) * GRID,
        tight: (2 + lanes) * GRID,
        wrapping: plan.wrapping,
        disorder: Disorder::default(),
    };
    let order = forest.top_down();
    let mut rooms = vec![room; graph.nodes.len()];
    let mut heights = vec![plan.height - 2 * ROW - placer.gap; graph.nodes.len()];
    for &node in &order {
        if let Some((owner, side)) = forest.owners[node] {
            let taken = match side {
                Side::Below if graph.role(owner).is_global() => placer.make_way_for_name(owner, node),
                Side::Below => placer.make_way_for_name(owner, node) + ROW,
                Side::Beside(_) | Side::Shared(_) => placer.shapes[owner].body.right + placer.gap,
                Side::Under(_) => 6 * GRID,
                Side::Next => 0,
            };
            rooms[node] = (rooms[owner] - taken).max(LEAST_ROOM);
            heights[node] = heights[owner] - placer.shapes[node].body.bottom - placer.gap;
        }
    }
    for &node in order.iter().rev() {
        placer.blocks[node] = placer.tree(node, rooms[node], heights[node]);
        if !matches!(forest.owners[node], Some((_, Side::Next))) {
            placer.blocks[node] = placer.list(node, rooms[node]);
        }
    }
    Trees { whole: placer.shelve(None, &forest.roots, room, 0), placer }
}

impl Trees<'_> {
    pub fn has_wrapped(&self) -> bool {
        self.placer.disorder.has_wrapped
    }

    pub fn completed(&self, plan: Plan) -> Placement {
        let (placer, mut whole) = (&self.placer, self.whole.clone());
        placer.attach_loose(&mut whole, plan);
        if let Some(tag) = placer.forest.tag {
            placer.attach_tag(&mut whole, tag);
        }
        let mut places = vec![Point::default(); placer.shapes.len()];
        for &(node, at) in &whole.places {
            places[node] = at;
        }
        Placement { bounds: whole.bounds(), places, shapes: placer.shapes.clone(), disorder: placer.disorder }
    }
}

impl Placer<'_> {
    pub fn take(&mut self, node: usize) -> Block {
        std::mem::take(&mut self.blocks[node])
    }

    pub fn life(&self, node: usize) -> Life {
        self.graph.nodes[node].life
    }

    /// Slides a closure's circles along its text until its name fits to their left. Returns the room that
    /// the name needs beyond that.
    fn make_way_for_name(&mut self, owner: usize, node: usize) -> i32 {
        let row = self.graph.pointers_from(owner).find(|edge| edge.to == node).and_then(|edge| edge.row());
        let reach = row.map_or(0, |row| span::reach(&self.shapes[owner].spots[row]));
        let shape = &mut self.shapes[node];
        let has_older_home = self.graph.environment(node).is_some_and(|home| home < owner);
        shape.is_mirrored = self.graph.role(owner).is_global() && has_older_home;
        let wanted = reach - shape.inlet();
        if let Some(circles) = &mut shape.circles {
            *circles = circles.moved(point(wanted.clamp(0, shape.body.right - circles.right), 0));
        }
        (reach - shape.inlet()).max(0)
    }

    /// Puts the cell's value near what it points to, or else in the bottom right corner.
    fn attach_tag(&self, whole: &mut Block, tag: usize) {
        let block = Block::of(tag, &self.shapes[tag], self.life(tag));
        let (bounds, width) = (whole.bounds(), block.bounds().right);
        let beside = |edge: &Edge| {
            Some(whole.place_of(edge.to)? + point(self.shapes[edge.to].inlet() - width - 3 * GRID, GRID))
        };
        let wanted = self
            .graph
            .pointers_from(tag)
            .find_map(beside)
            .unwrap_or(point(bounds.right - width, bounds.bottom - block.bounds().bottom));
        let columns =
            (bounds.left..=bounds.right + self.gap).step_by(ROW as usize).chain([wanted.x.max(bounds.left)]);
        let spots = columns.flat_map(|x| [-3, 0].map(|up| point(x, (wanted.y + up * GRID).max(0))));
        let free = spots.map(|start| whole.room_downward(&block, start, point(self.tight, self.tight)));
        let overhang = |at: &Point| {
            10 * (at.x + width - bounds.right).max(0)
                + 20 * (at.y + block.bounds().bottom - bounds.bottom).max(0)
        };
        let at =
            free.min_by_key(|at| (at.x - wanted.x).abs() + (at.y - wanted.y + GRID).abs() * 2 + overhang(at));
        whole.add(block, at.unwrap_or_default());
    }

    /// Puts each thing that stands apart as high as it will go, and then as far left.
    fn attach_loose(&self, whole: &mut Block, plan: Plan) {
        let bounds = whole.bounds();
        let (right, top) = (bounds.right.max(bounds.left + plan.width), bounds.bottom + self.tight);
        for &node in &self.forest.loose {
            let block = Block::of(node, &self.shapes[node], self.life(node));
            let starts = whole.boxes.iter().map(|(rect, _)| rect.right + self.tight);
            let starts = starts.filter(|x| x + block.bounds().right <= right).chain([bounds.left]);
            let spots = starts.map(|x| match plan.filling {
                Filling::Band => whole.place_under(&block, point(x, top), self.tight),
                Filling::Beneath => whole.place_under(&block, point(x, bounds.top), self.tight),
                Filling::Holes => {
                    whole.room_downward(&block, point(x, bounds.top), point(self.tight, self.tight))
                }
            });
            let at = spots.min_by_key(|at| (at.y, at.x)).unwrap_or_default();
            whole.add(block, at);
        }
    }

    /// A node with what lies below and beside it.
    fn tree(&mut self, node: usize, room: i32, height: i32) -> Block {
        let children = &self.forest.children[node];
        let below: Vec<usize> =
            children.iter().filter(|(_, side)| *side == Side::Below).map(|&(child, _)| child).collect();
        let beneath = self.shelve(Some(node), &below, room, height);
        span::stretch(self.graph, node, &below, &beneath, &mut self.shapes, room);

        let body = self.shapes[node].body;
        let mut block = Block::of(node, &self.shapes[node], self.life(node));
        let beside = children.iter().filter(|(_, side)| matches!(side, Side::Beside(_) | Side::Shared(_)));
        let lanes = (beside.clone().count() as i32 - 1).clamp(0, 4) * GRID;
        for &(child, side) in beside {
            let start = match side {
                Side::Shared(_) if below.is_empty() => point(body.right, body.bottom + self.gap + GRID),
                Side::Beside(row) | Side::Shared(row) => {
                    point(body.right + self.tight + lanes, self.shapes[node].spots[row].dot.y - GRID)
                }
                _ => continue,
            };
            let child = self.take(child);
            let at = block.room_downward(
                &child,
                start + point(-child.bounds().left, 0),
                point(self.tight, self.tight),
            );
            block.add(child, at);
        }
        let at = block.room_downward(&beneath, point(0, body.bottom + self.gap), point(self.tight, self.gap));
        block.add(beneath, at);
        block
    }

    /// A node and those that follow it in a list, wrapped to `room`, with their cars beneath them.
    fn list(&mut self, head: usize, room: i32) -> Block {
        let children = &self.forest.children;
        let next = |&node: &usize| {
            children[node].iter().find(|(_, side)| *side == Side::Next).map(|&(next, _)| next)
        };
        let mut block = Block::default();
        let mut line = Vec::new();
        let mut at = Point::default();
        for member in std::iter::successors(Some(head), next) {
            let tree = self.take(member);
            if at.x > 0 && at.x + tree.bounds().right > room {
                self.hang_cars(&mut block, std::mem::take(&mut line));
                at = point(0, block.bounds().bottom + self.gap);
            }
            at = block.room_rightward(&tree, at, point(self.tight, self.tight));
            block.add(tree, at);
            line.push((member, at));
            let car = children[member].iter().find(|(_, side)| matches!(side, Side::Under(_)));
            // A narrow car widens its place in the line. A wide one goes under the cars that come after it.
            let car_width =
                car.map(|&(car, _)| self.blocks[car].bounds().right).filter(|&width| width <= room / 4);
            at.x += self.shapes[member].body.right.max(car_width.unwrap_or(0)) + self.tight;
        }
        self.hang_cars(&mut block, line);
        block
    }

    fn hang_cars(&mut self, block: &mut Block, line: Vec<(usize, Point)>) {
        for (member, place) in line.into_iter().rev() {
            for &(child, side) in self.forest.children[member].iter().rev() {
                if let Side::Under(cell) = side {
                    let x = self.shapes[member].spots[cell].dot.x - self.shapes[child].inlet();
                    let car = self.take(child);
                    let at = block.room_downward(
                        &car,
                        place + point(x, ROW + self.tight),
                        point(self.tight, self.tight),
                    );
                    block.add(car, at);
                }
            }
        }
    }
}
