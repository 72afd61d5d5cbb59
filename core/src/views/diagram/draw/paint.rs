//! Turns one step of a layout into SVG.

use super::figure::{Role, Row};
use super::geometry::{GRID, Point, ROW, Rect, point};
use super::graph::Pose;
use super::layout::Layout;
use super::line::{Ink, SMALL, Secret, Word, small_width};
use super::shape::{PADDING, SHADOWED, Shape, Spot, line_spacing, title_offset};
use super::style::{Look, arrow};
use crate::base::text::text_width;
use crate::render::svg::palette::RED_WASH;
use crate::render::svg::text;
use crate::views::diagram::model::{FrameKind, Hidden, Slot};

/// Our own words are lighter than the user's, but must still read on a projector.
const ASIDE: &str = "#565c66";

/// Boxes, then faded arrows, then the others: where arrows run together, the one still in use shows.
pub fn step(layout: &Layout, step: usize, hidden: Hidden) -> Vec<String> {
    let scene = &layout.graph.scenes[step];
    let boxes = scene.iter().map(|shown| {
        let pose = &layout.graph.nodes[shown.node].poses[shown.pose];
        let look = Look::of(&pose.figure, shown.is_faded);
        let painter = Painter {
            pose,
            shape: &layout.shapes[shown.node],
            at: layout.places[shown.node],
            look,
            hidden,
            svg: String::new(),
        };
        painter.finish(shown.is_faded)
    });
    let faded_first =
        scene.iter().filter(|shown| shown.is_faded).chain(scene.iter().filter(|shown| !shown.is_faded));
    let arrows = faded_first.filter(|_| !hidden.links).flat_map(|shown| {
        shown
            .edges
            .iter()
            .map(|&edge| arrow(&layout.arrows[edge], layout.graph.edges[edge].link(), shown.is_faded) + "\n")
    });
    boxes.chain(arrows).collect()
}

/// One of our own words, set small and grey.
pub fn small(at: Point, words: &str) -> String {
    text(at.x, at.y, words, &format!(r#"font-size="{SMALL}" fill="{ASIDE}""#))
}

/// What is written in a row, which may be the label of a pointer.
fn value_of(row: &Row, written: &str) -> Word {
    Word::new(if row.label.is_some() { Ink::Bold } else { Ink::Plain }, written)
        .telling(Secret::of(&row.value))
}

/// Paints one node. Its methods take places within the node's shape.
struct Painter<'l> {
    pose: &'l Pose,
    shape: &'l Shape,
    at: Point,
    look: Look,
    hidden: Hidden,
    svg: String,
}

impl Painter<'_> {
    fn finish(mut self, is_faded: bool) -> String {
        let figure = &self.pose.figure;
        if let Some(centres) = self.shape.centres() {
            self.rect(self.shape.body, self.look.radius, self.look.wash, self.look.outline, "");
            self.circles(centres);
        } else {
            self.card();
        }
        self.heading();
        self.lines();
        for (row, &place) in figure.rows.iter().zip(&self.pose.rows) {
            let spot = &self.shape.spots[place];
            if figure.role.has_cells() { self.cell(row, spot) } else { self.row(row, spot) }
        }
        let faded = if is_faded { " faded" } else { "" };
        format!("<g class=\"{}{faded}\" fill=\"{}\">{}</g>\n", self.look.class, self.look.ink, self.svg)
    }

    fn card(&mut self) {
        let Look { outline, wash, paper, radius, stroke, .. } = self.look;
        let body = self.shape.body;
        let rule = if matches!(self.pose.figure.role, Role::Frame(_)) { self.shape.head } else { ROW };
        if self.pose.figure.name.is_empty() || body.height() == rule {
            return self.rect(body, radius, wash, outline, stroke);
        }
        self.rect(body, radius, paper, "none", "");
        self.rect(Rect { bottom: rule, ..body }, radius, wash, "none", "");
        self.rect(Rect { top: GRID, bottom: rule, ..body }, 0, wash, "none", "");
        self.rect(body, radius, "none", outline, stroke);
        self.line(point(0, rule), point(body.right, rule), r#" stroke-opacity=".35""#);
    }

    fn circles(&mut self, [code, environment]: [Point; 2]) {
        for centre in [code, environment] {
            self.circle(
                centre,
                GRID,
                &format!(r#" fill="{}" stroke="{}""#, self.look.paper, self.look.outline),
            );
        }
        self.dot(code);
        self.line(code, point(code.x, self.shape.body.top - 5), "");
        let Point { x, y } = self.at + point(code.x, self.shape.body.top);
        self.svg += &format!(
            r#"<polygon points="{x} {y} {} {} {} {}" fill="{}"/>"#,
            x - 3,
            y - 7,
            x + 3,
            y - 7,
            self.look.outline
        );
        self.dot(environment);
    }

    fn heading(&mut self) {
        let figure = &self.pose.figure;
        let weight = if figure.role == Role::Frame(FrameKind::Elided) { "" } else { r#"font-weight="bold""# };
        self.text(point(PADDING, GRID), &figure.name, weight);
        self.text(point(PADDING + title_offset(figure), GRID), &figure.title, "");
        self.word(point(self.shape.body.right - figure.status.width() - 6, GRID), &figure.status);
        if let Some(place) = self.shape.tag.filter(|_| !figure.tag.is_empty()) {
            self.rect(place, 0, "none", "none", "");
            let corner = point(place.right - small_width(&figure.tag), place.top + 5);
            self.text(corner, &figure.tag, &format!(r#"font-size="{SMALL}" font-weight="bold""#));
        }
    }

    fn lines(&mut self) {
        let (first, pitch) = line_spacing(&self.pose.figure);
        let spare = self.shape.head - first - (self.pose.figure.lines.len() as i32 - 1) * pitch - GRID;
        let first = first + if self.pose.figure.role.is_frame() { 0 } else { (spare / 2).min(PADDING) };
        for (line, y) in
            self.pose.figure.lines.iter().zip((self.shape.body.top + first..).step_by(pitch as usize))
        {
            line.0.iter().for_each(|word| self.word(point(PADDING + word.x, y), word));
        }
    }

    fn row(&mut self, row: &Row, spot: &Spot) {
        let (figure, y) = (&self.pose.figure, spot.dot.y);
        let is_shadowed = row.is_shadowed && !self.hidden.links;
        if is_shadowed {
            let (left, right) = match spot.drops || figure.role.is_global() {
                true => (spot.label_x - 3, spot.value_x + spot.value_room() + 2),
                false => (3, self.shape.body.right - 3),
            };
            self.rect(
                Rect { left, right, top: y - 9, bottom: y + 9 },
                2,
                RED_WASH,
                "none",
                r#" class="shadowed""#,
            );
            let before = match row.written() {
                Some(value) => text_width(value) + PADDING,
                None if spot.drops => 2 * PADDING,
                None => 0,
            };
            self.small(point(spot.value_x + before, y), SHADOWED);
        }
        let is_aside = !matches!(figure.role, Role::Frame(_) | Role::Value);
        let aside = format!(r#"fill="{ASIDE}""#);
        self.text(point(spot.label_x, y), &figure.label(row), if is_aside { &aside } else { "" });
        if figure.role == Role::Frame(FrameKind::ValueCells) && !row.name.is_empty() {
            let cell = Rect::sized(spot.value_x - 4, y - 9, spot.value_width.max(PADDING) + PADDING, 18);
            self.rect(cell, 0, "none", ASIDE, r#" class="cell""#);
        }
        match row.written() {
            None => self.dot(spot.dot),
            Some(count) if row.name.is_empty() => self.text(point(spot.value_x, y), count, &aside),
            Some(value) => self.word(point(spot.value_x, y), &value_of(row, value)),
        }
    }

    fn cell(&mut self, row: &Row, spot: &Spot) {
        let (left, right) = (spot.value_x, 2 * spot.dot.x - spot.value_x);
        if left > 0 {
            self.line(point(left, 0), point(left, ROW), "");
        }
        self.small(point(spot.dot.x - small_width(&row.name) / 2, GRID), &row.name);
        match row.written() {
            None => self.dot(spot.dot),
            Some(_) if matches!(row.value, Slot::Empty(_)) && self.pose.figure.role == Role::Pair => {
                match self.hidden.values {
                    true => self.blank(point(spot.dot.x - 4, GRID), PADDING),
                    false => self.line(point(left, ROW), point(right - 1, 1), ""),
                }
            }
            Some(atom) => self.word(point(spot.dot.x - text_width(atom) / 2, GRID), &value_of(row, atom)),
        }
    }

    fn word(&mut self, place: Point, word: &Word) {
        match word.ink {
            _ if word.secret.is_some_and(|secret| secret.is(self.hidden)) => self.blank(place, word.width()),
            Ink::Plain => self.text(place, &word.text, ""),
            Ink::Bold => self.text(place, &word.text, r#"font-weight="bold""#),
            Ink::Small => self.small(place, &word.text),
        }
    }

    /// A rule to write the answer on.
    fn blank(&mut self, place: Point, width: i32) {
        if width > 0 {
            self.line(place + point(-2, 6), place + point(width + 2, 6), r#" class="blank""#);
        }
    }

    fn text(&mut self, place: Point, line: &str, attributes: &str) {
        if !line.is_empty() {
            self.svg += &text(self.at.x + place.x, self.at.y + place.y, line, attributes);
        }
    }

    fn small(&mut self, place: Point, words: &str) {
        if !words.is_empty() {
            self.svg += &small(self.at + place, words);
        }
    }

    fn rect(&mut self, rect: Rect, radius: i32, fill: &str, outline: &str, more: &str) {
        let rect = rect.moved(self.at);
        self.svg += &format!(
            r#"<rect x="{}" y="{}" width="{}" height="{}" rx="{radius}" fill="{fill}" stroke="{outline}"{more}/>"#,
            rect.left,
            rect.top,
            rect.width(),
            rect.height(),
        );
    }

    fn line(&mut self, from: Point, to: Point, more: &str) {
        let (from, to, colour) = (from + self.at, to + self.at, self.look.outline);
        self.svg += &format!(
            r#"<line x1="{}" y1="{}" x2="{}" y2="{}" stroke="{colour}"{more}/>"#,
            from.x, from.y, to.x, to.y
        );
    }

    fn circle(&mut self, centre: Point, radius: i32, more: &str) {
        let centre = centre + self.at;
        self.svg += &format!(r#"<circle cx="{}" cy="{}" r="{radius}"{more}/>"#, centre.x, centre.y);
    }

    fn dot(&mut self, centre: Point) {
        self.circle(centre, 3, "");
    }
}
