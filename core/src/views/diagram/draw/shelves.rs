//! Sets out what hangs under one frame: side by side, in columns, and on further shelves.

use super::block::Block;
use super::figure::Role;
use super::forest::is_named_from_above;
use super::geometry::{GRID, Life, ROW, point, round_up};
use super::place::Placer;
use super::plan::Wrapping;
use super::span;

/// One member of a shelf, with any that are tucked under it.
struct Column {
    head: usize,
    block: Block,
    /// Their links need a lane on its left.
    has_tucked: bool,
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

impl Placer<'_> {
    /// A member that needs nothing from above but a way for its own link may go under the one before.
    fn columns(&mut self, owner: Option<usize>, members: &[usize], height: i32) -> Vec<Column> {
        let (graph, mut columns) = (self.graph, Vec::<Column>::new());
        for &member in members {
            let (block, life) = (self.take(member), self.life(member));
            let is_named =
                owner.is_none_or(|owner| span::first_name(graph, owner, &block, &self.shapes).is_some());
            let takes_it = |(index, column): (usize, &Column)| {
                let is_open = index + 1 == columns.len()
                    || column.block.boxes.iter().any(|(_, other)| !other.meets(life));
                let are_alike = graph.role(column.head).is_frame() == graph.role(member).is_frame();
                let start = point(column.block.bounds().left - block.bounds().left, 0);
                let at =
                    (is_open && are_alike).then(|| column.block.place_under(&block, start, self.tight))?;
                (at.y + block.bounds().bottom <= height).then_some((index, at))
            };
            match columns.iter().enumerate().filter(|_| !is_named && height > 0).find_map(takes_it) {
                Some((index, at)) => {
                    columns[index].block.add(block, at);
                    columns[index].has_tucked |= at.y > 0;
                    self.disorder.tucked += i32::from(at.y > 0);
                }
                None => columns.push(Column { head: member, block, has_tucked: false }),
            }
        }
        columns
    }

    /// Sets the blocks of `members` side by side, going on to a new shelf when `room` runs out.
    pub(super) fn shelve(
        &mut self,
        owner: Option<usize>,
        members: &[usize],
        room: i32,
        height: i32,
    ) -> Block {
        let columns = self.columns(owner, members, height);
        let first_frame = columns.iter().position(|column| self.graph.role(column.head).is_frame());
        let is_too_wide = self.breadth(&columns) > room;
        let lives: Vec<Life> = columns.iter().map(|column| self.life(column.head)).collect();
        let mut shelves: Vec<Shelf> = Vec::new();
        let (mut current, mut margin) = (0, 0);
        for (index, column) in columns.into_iter().enumerate() {
            if lives[..index].iter().any(|earlier| !earlier.meets(lives[index])) {
                current = 0;
            }
            let starts_frames = Some(index) == first_frame && index > 0 && is_too_wide;
            if starts_frames && self.wrapping == Wrapping::FramesBelow {
                current = shelves.len();
            }
            let name =
                owner.and_then(|owner| span::first_name(self.graph, owner, &column.block, &self.shapes));
            let has_later_shelf =
                is_too_wide && self.wrapping != Wrapping::UnderFrames && first_frame > Some(0);
            let least = self.leftmost(
                owner.filter(|_| index == 0 && name.is_none()),
                &column,
                index == 0 && has_later_shelf,
            );
            let bounds = column.block.bounds();
            let at = loop {
                shelves.resize_with(shelves.len().max(current + 1), Shelf::default);
                let is_indented = current > 0 && margin + bounds.width() <= room;
                let least = if is_indented { least.max(margin - bounds.left) } else { least };
                if let Some(x) =
                    self.seat(&mut shelves[current], &column, name.filter(|_| current == 0), least, room)
                {
                    break point(x, 0);
                }
                current += 1;
            };
            if starts_frames && self.wrapping == Wrapping::UnderFrames {
                margin = at.x + bounds.left;
            }
            shelves[current].block.add(column.block, at);
        }
        self.disorder.has_wrapped |= shelves.len() > 1;
        self.piled(shelves)
    }

    /// The most width that the columns which are shown together would take in one row.
    fn breadth(&self, columns: &[Column]) -> i32 {
        let at = |step| {
            let shown = columns.iter().filter(|column| self.life(column.head).meets(Life::at(step)));
            shown.map(|column| column.block.bounds().width() + self.gap).sum::<i32>() - self.gap
        };
        columns.iter().map(|column| at(self.life(column.head).first)).max().unwrap_or(0)
    }

    /// Where a column may start. `unnaming` is the frame that it is the first thing under, unless that names it.
    fn leftmost(&self, unnaming: Option<usize>, column: &Column, needs_lane: bool) -> i32 {
        let is_closure = self.graph.role(column.head) == Role::Closure;
        match unnaming {
            // Its left circle stands out, so that the arrow from above can pass the frame.
            Some(owner) if is_closure && is_named_from_above(self.graph, owner, column.head) => -ROW,
            _ => -column.block.bounds().left + if needs_lane || column.has_tucked { ROW } else { 0 },
        }
    }

    /// Takes the first place on a shelf from `least` on, if there is one within `room`.
    fn seat(
        &self,
        shelf: &mut Shelf,
        column: &Column,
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
        let x = shelf
            .block
            .room_rightward(&column.block, point(round_up(x, GRID), 0), point(self.gap, self.tight))
            .x;
        if x + column.block.bounds().right > room && before.count() > 0 {
            return None;
        }
        let right = x + if column.has_tucked {
            column.block.bounds().right
        } else {
            self.shapes[column.head].body.right
        };
        shelf.heads.push(Head { right, dot: name.map_or(0, |(dot, _)| x + dot + GRID), life });
        Some(x)
    }

    fn piled(&self, shelves: Vec<Shelf>) -> Block {
        let mut whole = Block::default();
        for shelf in shelves {
            let over =
                whole.boxes.iter().filter(|(rect, _)| rect.right + self.gap > shelf.block.bounds().left);
            let y = over.map(|(rect, _)| rect.bottom + self.gap + GRID).max().unwrap_or(0);
            whole.add(shelf.block, point(0, y));
        }
        whole
    }
}
