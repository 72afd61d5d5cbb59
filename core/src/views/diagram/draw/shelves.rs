//! Sets out what hangs under one frame: side by side, in columns, and on further shelves.

use super::cluster::Cluster;
use super::figure::FigureKind;
use super::forest::is_named_from_above;
use super::geometry::{GRID, Lifespan, ROW, point, round_up};
use super::place::Placer;
use super::span;

/// One member of a shelf, with any that are tucked under it.
struct ShelfColumn {
    /// The node at the top.
    head: usize,
    cluster: Cluster,
    /// Whether any are tucked under it. Their links then need a lane on its left.
    has_tucked: bool,
}

/// One row of columns.
#[derive(Default)]
struct Shelf {
    cluster: Cluster,
    /// For each column: its right edge, the right edge of its name in the frame above or else 0, and its life.
    heads: Vec<(i32, i32, Lifespan)>,
}

impl Placer<'_> {
    /// Gathers `members` into columns that end within `height`. A member goes under an earlier one only if the
    /// owner has no arrow to it, since that arrow would have to go round.
    fn columns(&mut self, owner: Option<usize>, members: &[usize], height: i32) -> Vec<ShelfColumn> {
        let (graph, mut columns) = (self.graph, Vec::<ShelfColumn>::new());
        for &member in members {
            let (cluster, life) = (self.take(member), self.life(member));
            let is_named =
                owner.is_none_or(|owner| span::first_name(graph, owner, &cluster, &self.shapes).is_some());
            let takes_it = |(index, column): (usize, &ShelfColumn)| {
                // In a film, an earlier column has room again once something in it has gone.
                let is_open = index + 1 == columns.len()
                    || column.cluster.boxes.iter().any(|(_, other)| !other.meets(life));
                let are_alike = graph.kind(column.head).is_frame() == graph.kind(member).is_frame();
                let start = point(column.cluster.bounds().left - cluster.bounds().left, 0);
                let at = (is_open && are_alike)
                    .then(|| column.cluster.place_under(&cluster, start, self.tight))?;
                (at.y + cluster.bounds().bottom <= height).then_some((index, at))
            };
            match columns.iter().enumerate().filter(|_| !is_named && height > 0).find_map(takes_it) {
                Some((index, at)) => {
                    columns[index].cluster.add(cluster, at);
                    columns[index].has_tucked |= at.y > 0;
                }
                None => columns.push(ShelfColumn { head: member, cluster, has_tucked: false }),
            }
        }
        columns
    }

    /// Sets the clusters of `members` side by side, going on to a new shelf when `room` runs out.
    pub(super) fn shelve(
        &mut self,
        owner: Option<usize>,
        members: &[usize],
        room: i32,
        height: i32,
    ) -> Cluster {
        let columns = self.columns(owner, members, height);
        let first_frame = columns.iter().position(|column| self.graph.kind(column.head).is_frame());
        let parting = first_frame.filter(|&first| first > 0 && self.breadth(&columns) > room);
        let (mut whole, mut shelf) = (Cluster::default(), Shelf::default());
        for (index, column) in columns.into_iter().enumerate() {
            if Some(index) == parting && self.plan.parts_frames {
                self.pile(&mut whole, std::mem::take(&mut shelf));
            }
            let name =
                owner.and_then(|owner| span::first_name(self.graph, owner, &column.cluster, &self.shapes));
            let least = self.leftmost(
                owner.filter(|_| index == 0 && name.is_none()),
                &column,
                index == 0 && parting.is_some(),
            );
            // Only the first shelf lies right under the names. An empty shelf takes any column.
            while !self.seat(&mut shelf, &column, name.filter(|_| whole.places.is_empty()), least, room) {
                self.pile(&mut whole, std::mem::take(&mut shelf));
            }
        }
        self.pile(&mut whole, shelf);
        whole
    }

    /// The most width that the columns which are shown together would take in one row.
    fn breadth(&self, columns: &[ShelfColumn]) -> i32 {
        let at = |step| {
            let shown = columns.iter().filter(|column| self.life(column.head).meets(Lifespan::at(step)));
            shown.map(|column| column.cluster.bounds().width() + self.gap).sum::<i32>() - self.gap
        };
        columns.iter().map(|column| at(self.life(column.head).first)).max().unwrap_or(0)
    }

    /// The least x at which a column may start. `first_under` is its owner, if it is the first thing under that
    /// frame and is not named by it.
    fn leftmost(&self, first_under: Option<usize>, column: &ShelfColumn, needs_lane: bool) -> i32 {
        let is_closure = self.graph.kind(column.head) == FigureKind::Closure;
        match first_under {
            // Its left circle stands out, so that the arrow from above can pass the frame.
            Some(owner) if is_closure && is_named_from_above(self.graph, owner, column.head) => -ROW,
            _ => -column.cluster.bounds().left + if needs_lane || column.has_tucked { ROW } else { 0 },
        }
    }

    /// Puts a column in the first place on a shelf from `least` on, if there is one within `room`. `name` is its
    /// [`span::first_name`], which must clear the names before it.
    fn seat(
        &self,
        shelf: &mut Shelf,
        column: &ShelfColumn,
        name: Option<(i32, i32)>,
        least: i32,
        room: i32,
    ) -> bool {
        let (life, width) = (self.life(column.head), column.cluster.bounds().right);
        let before = shelf.heads.iter().filter(|(.., other)| other.meets(life));
        let mut x = before.clone().map(|(right, ..)| right + self.gap).fold(least, i32::max);
        if let Some((dot, reach)) = name {
            x = x.max(before.clone().map(|&(_, name_ends, _)| name_ends).fold(0, i32::max) + reach - dot);
        }
        let free_from = |x| {
            shelf.cluster.room_rightward(
                &column.cluster,
                point(round_up(x, GRID), 0),
                point(self.gap, self.tight),
            )
        };
        // Columns keep their order, unless one can avoid wrapping by taking the place of another that has gone.
        let company = before.count();
        let reuse = (name.is_none() && company < shelf.heads.len()).then_some(least);
        let mut places = [x].into_iter().chain(reuse).map(free_from);
        let Some(at) = places.find(|at| company == 0 || at.x + width <= room) else { return false };
        let right = at.x + if column.has_tucked { width } else { self.shapes[column.head].body.right };
        shelf.heads.push((right, name.map_or(0, |(dot, _)| at.x + dot + GRID), life));
        shelf.cluster.add(column.cluster.clone(), at);
        true
    }

    /// Adds a shelf under those that are there already.
    fn pile(&self, whole: &mut Cluster, shelf: Shelf) {
        let left = shelf.cluster.bounds().left;
        let is_shown_with = |life| shelf.cluster.boxes.iter().any(|(_, own)| own.meets(life));
        let over =
            whole.boxes.iter().filter(|(rect, life)| rect.right + self.gap > left && is_shown_with(*life));
        let y = over.map(|(rect, _)| rect.bottom + self.gap + GRID).max().unwrap_or(0);
        whole.add(shelf.cluster, point(0, y));
    }
}
