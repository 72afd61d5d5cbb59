//! Packs the trees of the forest, from the leaves up.

use super::block::Block;
use super::figure::Role;
use super::forest::{Forest, Side, is_named_from_above};
use super::geometry::{GRID, Life, Point, ROW, Rect, point, round_up};
use super::graph::{Edge, Graph};
use super::shape::Shape;
use super::span;

/// However deep a list hangs, it may be this wide before it wraps.
const LEAST_ROOM: i32 = 30 * GRID;

pub struct Placement {
    pub shapes: Vec<Shape>,
    pub places: Vec<Point>,
    pub bounds: Rect,
    /// Whether things that belong side by side had to go on to another shelf.
    pub has_wrapped: bool,
}

struct Placer<'g> {
    graph: &'g Graph,
    forest: &'g Forest,
    shapes: Vec<Shape>,
    /// The finished block of each node, until its owner takes it.
    blocks: Vec<Block>,
    /// The space between neighbours, and that between the pairs of a list.
    gap: i32,
    tight: i32,
    wrapping: Wrapping,
    has_wrapped: bool,
}

/// What a placement aims at.
#[derive(Clone, Copy)]
pub struct Plan {
    pub room: i32,
    pub wrapping: Wrapping,
}

/// What is done when the things under a frame do not fit side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wrapping {
    /// They go on like words on a page.
    AsTheyCome,
    /// The frames among them start a shelf of their own.
    FramesBelow,
    /// Later shelves start under the first frame, clear of the procedures on the left.
    UnderFrames,
}

/// Leaves `lanes` more places than usual for arrows between the boxes.
pub fn place(graph: &Graph, Plan { room, wrapping }: Plan, lanes: i32) -> Placement {
    let room = room + lanes * 6 * GRID;
    let forest = Forest::of(graph);
    let mut placer = Placer {
        graph,
        forest: &forest,
        shapes: graph.nodes.iter().map(Shape::of).collect(),
        blocks: vec![Block::default(); graph.nodes.len()],
        gap: (3 + lanes) * GRID,
        tight: (2 + lanes) * GRID,
        wrapping,
        has_wrapped: false,
    };
    let order = forest.top_down();
    let mut rooms = vec![room; graph.nodes.len()];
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
        }
    }
    for &node in order.iter().rev() {
        placer.blocks[node] = placer.tree(node, rooms[node]);
        if !matches!(forest.owners[node], Some((_, Side::Next))) {
            placer.blocks[node] = placer.list(node, rooms[node]);
        }
    }
    let mut whole = placer.shelve(None, &forest.roots, room);
    if let Some(tag) = forest.tag {
        placer.attach_tag(&mut whole, tag);
    }
    let mut places = vec![Point::default(); graph.nodes.len()];
    for &(node, at) in &whole.places {
        places[node] = at;
    }
    Placement { bounds: whole.bounds(), places, shapes: placer.shapes, has_wrapped: placer.has_wrapped }
}

impl Placer<'_> {
    fn take(&mut self, node: usize) -> Block {
        std::mem::take(&mut self.blocks[node])
    }

    fn life(&self, node: usize) -> Life {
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
            .unwrap_or(point(bounds.right - width, bounds.bottom - ROW));
        let columns = (bounds.left..=bounds.right + self.gap).step_by(GRID as usize);
        let spots = columns.flat_map(|x| (-3..=0).map(move |up| point(x, (wanted.y + up * GRID).max(0))));
        let free = spots.map(|start| whole.room_downward(&block, start, point(self.tight, self.tight)));
        let overhang = |at: &Point| (at.x + width - bounds.right).max(0);
        let at =
            free.min_by_key(|at| (at.x - wanted.x).abs() + (at.y - wanted.y + GRID).abs() * 2 + overhang(at));
        whole.add(block, at.unwrap_or_default());
    }

    /// A node with what lies below and beside it.
    fn tree(&mut self, node: usize, room: i32) -> Block {
        let children = &self.forest.children[node];
        let below: Vec<usize> =
            children.iter().filter(|(_, side)| *side == Side::Below).map(|&(child, _)| child).collect();
        let beneath = self.shelve(Some(node), &below, room);
        span::stretch(self.graph, node, &below, &beneath, &mut self.shapes);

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

    /// Sets the blocks of `members` side by side, going on to a new shelf when `room` runs out.
    fn shelve(&mut self, owner: Option<usize>, members: &[usize], room: i32) -> Block {
        let gap = point(self.gap, self.tight);
        let mut shelves: Vec<Shelf> = Vec::new();
        let (mut current, mut margin) = (0, 0);
        let first_frame = members.iter().position(|&member| self.graph.role(member).is_frame());
        let width: i32 = members.iter().map(|&member| self.blocks[member].bounds().width() + gap.x).sum();
        for (index, &member) in members.iter().enumerate() {
            let block = self.take(member);
            let life = self.life(member);
            if members[..index].iter().any(|&earlier| !self.life(earlier).meets(life)) {
                current = 0;
            }
            let starts_frames = Some(index) == first_frame && index > 0 && width - gap.x > room;
            if starts_frames && self.wrapping == Wrapping::FramesBelow {
                current = shelves.len();
            }
            let name = owner.and_then(|owner| span::first_name(self.graph, owner, &block, &self.shapes));
            let mut least = -block.bounds().left;
            if let (0, Some(owner), Role::Closure, None) = (index, owner, self.graph.role(member), name)
                && is_named_from_above(self.graph, owner, member)
            {
                // Its left circle stands out, so that the arrow from above can pass the frame.
                least = -ROW;
            }
            let leaves_lane = self.wrapping != Wrapping::UnderFrames && first_frame.is_some_and(|at| at > 0);
            if index == 0 && least >= 0 && leaves_lane && width - gap.x > room {
                // The arrows of the frames on the next shelf go up this way.
                least += ROW;
            }
            loop {
                if current == shelves.len() {
                    shelves.push(Shelf::default());
                }
                let shelf = &mut shelves[current];
                let name = name.filter(|_| current == 0);
                let after = shelf.heads.iter().filter(|head| head.life.meets(life));
                let mut x = after.clone().map(|head| head.right + gap.x).fold(least, i32::max);
                if current > 0 && margin + block.bounds().width() <= room {
                    x = x.max(margin - block.bounds().left);
                }
                if let Some((dot, reach)) = name {
                    x = x.max(after.clone().map(|head| head.dot).fold(0, i32::max) + reach - dot);
                }
                let at = shelf.block.room_rightward(&block, point(round_up(x, GRID), 0), gap);
                if at.x + block.bounds().right <= room || after.count() == 0 {
                    let right = at.x + self.shapes[member].body.right;
                    shelf.heads.push(Head { right, dot: name.map_or(0, |(dot, _)| at.x + dot + GRID), life });
                    if starts_frames && self.wrapping == Wrapping::UnderFrames {
                        margin = at.x + block.bounds().left;
                    }
                    shelf.block.add(block, at);
                    break;
                }
                current += 1;
            }
        }
        self.has_wrapped |= shelves.len() > 1;
        let mut whole = Block::default();
        for (index, shelf) in shelves.into_iter().enumerate() {
            let over = whole.boxes.iter().filter(|(rect, _)| rect.right + gap.x > shelf.block.bounds().left);
            let y = if index == 0 {
                0
            } else {
                over.map(|(rect, _)| rect.bottom).fold(0, i32::max) + self.gap + GRID
            };
            whole.add(shelf.block, point(0, y));
        }
        whole
    }
}

#[derive(Default)]
struct Shelf {
    block: Block,
    heads: Vec<Head>,
}

/// How far one member of a shelf reaches, and how far its name does in the frame above.
struct Head {
    right: i32,
    dot: i32,
    life: Life,
}
