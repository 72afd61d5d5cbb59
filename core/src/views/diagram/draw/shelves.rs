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
    heads: Vec<ShelfPlace>,
}

/// What later columns need to know of one that is on a shelf.
struct ShelfPlace {
    /// Its right edge.
    right: i32,
    /// The right edge of its name in the frame above, or 0 if it has none.
    dot: i32,
    life: Lifespan,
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
        let is_too_wide = self.breadth(&columns) > room;
        let lives: Vec<Lifespan> = columns.iter().map(|column| self.life(column.head)).collect();
        let mut shelves: Vec<Shelf> = Vec::new();
        let mut current = 0;
        for (index, column) in columns.into_iter().enumerate() {
            // In a film, a column that has gone by now may have left room on the first shelf.
            if lives[..index].iter().any(|earlier| !earlier.meets(lives[index])) {
                current = 0;
            }
            if Some(index) == first_frame && index > 0 && is_too_wide && self.plan.parts_frames {
                current = shelves.len();
            }
            let name =
                owner.and_then(|owner| span::first_name(self.graph, owner, &column.cluster, &self.shapes));
            let has_later_shelf = is_too_wide && first_frame > Some(0);
            let least = self.leftmost(
                owner.filter(|_| index == 0 && name.is_none()),
                &column,
                index == 0 && has_later_shelf,
            );
            let at = loop {
                shelves.resize_with(shelves.len().max(current + 1), Shelf::default);
                if let Some(x) =
                    self.seat(&mut shelves[current], &column, name.filter(|_| current == 0), least, room)
                {
                    break point(x, 0);
                }
                current += 1;
            };
            shelves[current].cluster.add(column.cluster, at);
        }
        self.piled(shelves)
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

    /// Takes the first place on a shelf from `least` on, if there is one within `room`. `name` is the column's
    /// [`span::first_name`], which must clear the names before it.
    fn seat(
        &self,
        shelf: &mut Shelf,
        column: &ShelfColumn,
        name: Option<(i32, i32)>,
        least: i32,
        room: i32,
    ) -> Option<i32> {
        let life = self.life(column.head);
        let before = shelf.heads.iter().filter(|head| head.life.meets(life));
        let mut x = before.clone().map(|head| head.right + self.gap).fold(least, i32::max);
        if let Some((dot, reach)) = name {
            x = x.max(before.clone().map(|head| head.dot).fold(0, i32::max) + reach - dot);
        }
        let free_from = |x| {
            let start = point(round_up(x, GRID), 0);
            shelf.cluster.room_rightward(&column.cluster, start, point(self.gap, self.tight)).x
        };
        // Columns keep their order, unless one can avoid wrapping by taking the place of another that has gone.
        let company = before.count();
        let reuse = (name.is_none() && company < shelf.heads.len()).then_some(least);
        let mut places = [x].into_iter().chain(reuse).map(free_from);
        let x = places.find(|x| company == 0 || x + column.cluster.bounds().right <= room)?;
        let right = x + if column.has_tucked {
            column.cluster.bounds().right
        } else {
            self.shapes[column.head].body.right
        };
        shelf.heads.push(ShelfPlace { right, dot: name.map_or(0, |(dot, _)| x + dot + GRID), life });
        Some(x)
    }

    /// The shelves, one under another.
    fn piled(&self, shelves: Vec<Shelf>) -> Cluster {
        let mut whole = Cluster::default();
        for shelf in shelves {
            let left = shelf.cluster.bounds().left;
            let is_shown_with = |life| shelf.cluster.boxes.iter().any(|(_, own)| own.meets(life));
            let over = whole
                .boxes
                .iter()
                .filter(|(rect, life)| rect.right + self.gap > left && is_shown_with(*life));
            let y = over.map(|(rect, _)| rect.bottom + self.gap + GRID).max().unwrap_or(0);
            whole.add(shelf.cluster, point(0, y));
        }
        whole
    }
}
