//! Turns one step of a layout into SVG.

use super::figure::{Role, written};
use super::geometry::{GRID, Point, ROW, Rect, point};
use super::graph::Pose;
use super::layout::Layout;
use super::shape::{
    CODE_LINE, PADDING, SHADOWED, Shape, Spot, heading_height, small_width, text_offset, title_offset,
};
use super::style::{Look, arrow};
use crate::base::text::text_width;
use crate::render::svg::palette::{GREY, PAPER};
use crate::render::svg::text;
use crate::views::diagram::model::{Binding, FrameKind, Slot};

/// Behind a shadowed binding.
const SHADE: &str = "#e9e8e4";

/// Boxes, then faded arrows, then the others: where arrows run together, the one still in use shows.
pub fn step(layout: &Layout, step: usize) -> Vec<String> {
    let scene = &layout.graph.scenes[step];
    let boxes = scene.iter().map(|shown| {
        let pose = &layout.graph.nodes[shown.node].poses[shown.pose];
        let look = Look::of(&pose.figure, shown.is_faded);
        let painter = Painter {
            pose,
            shape: &layout.shapes[shown.node],
            at: layout.places[shown.node],
            look,
            svg: String::new(),
        };
        painter.finish(shown.is_faded)
    });
    let faded_first =
        scene.iter().filter(|shown| shown.is_faded).chain(scene.iter().filter(|shown| !shown.is_faded));
    let arrows = faded_first.flat_map(|shown| {
        shown
            .edges
            .iter()
            .map(|&edge| arrow(&layout.arrows[edge], layout.graph.edges[edge].link(), shown.is_faded) + "\n")
    });
    boxes.chain(arrows).collect()
}

/// One of our own words, set small and grey.
pub fn small(at: Point, words: &str) -> String {
    text(at.x, at.y, words, &format!(r#"font-size="10" fill="{GREY}""#))
}

/// Paints one node. Its methods take places within the node's shape.
struct Painter<'l> {
    pose: &'l Pose,
    shape: &'l Shape,
    at: Point,
    look: Look,
    svg: String,
}

impl Painter<'_> {
    fn finish(mut self, is_faded: bool) -> String {
        let figure = &self.pose.figure;
        if let Some(centres) = self.shape.centres() {
            self.rect(
                self.shape.body,
                self.look.radius,
                self.look.wash,
                if is_faded { self.look.outline } else { "none" },
                "",
            );
            self.circles(centres);
        } else {
            self.card();
        }
        self.heading();
        self.code();
        for (row, &place) in figure.rows.iter().zip(&self.pose.rows) {
            let spot = &self.shape.spots[place];
            if figure.role.has_cells() { self.cell(&row.value, spot) } else { self.row(row, spot) }
        }
        let faded = if is_faded { " faded" } else { "" };
        format!("<g class=\"{}{faded}\" fill=\"{}\">{}</g>\n", self.look.class, self.look.ink, self.svg)
    }

    fn card(&mut self) {
        let Look { outline, wash, radius, stroke, .. } = self.look;
        let body = self.shape.body;
        if self.pose.figure.name.is_empty() || body.height() == ROW {
            return self.rect(body, radius, wash, outline, stroke);
        }
        self.rect(Rect { bottom: ROW, ..body }, radius, wash, "none", "");
        self.rect(Rect { top: GRID, bottom: ROW, ..body }, 0, wash, "none", "");
        self.rect(body, radius, "none", outline, stroke);
        self.line(point(0, ROW), point(body.right, ROW), r#" stroke-opacity=".35""#);
    }

    fn circles(&mut self, [code, environment]: [Point; 2]) {
        for centre in [code, environment] {
            self.circle(centre, GRID, &format!(r#" fill="{PAPER}" stroke="{}""#, self.look.outline));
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
        if self.pose.figure.links.is_empty() {
            self.line(environment + point(-8, 8), environment + point(8, -8), "");
        } else {
            self.dot(environment);
        }
    }

    fn heading(&mut self) {
        let figure = &self.pose.figure;
        let weight = if figure.role == Role::Frame(FrameKind::Elided) { "" } else { r#"font-weight="bold""# };
        self.text(point(PADDING, GRID), &figure.name, weight);
        self.text(point(PADDING + title_offset(figure), GRID), &figure.title, "");
        let status = match figure.name.is_empty() {
            true => point(PADDING, GRID - 2),
            false => point(self.shape.body.right - small_width(figure.status) - 6, GRID),
        };
        self.small(status, figure.status);
    }

    fn code(&mut self) {
        let figure = &self.pose.figure;
        let top = self.shape.body.top + heading_height(figure);
        let spare = self.shape.body.bottom - top - figure.lines.len() as i32 * CODE_LINE;
        let first = top + (spare / 2).min(PADDING) + CODE_LINE / 2;
        for (line, y) in figure.lines.iter().zip((first..).step_by(CODE_LINE as usize)) {
            self.small(point(PADDING, y), line.label.trim());
            self.text(point(PADDING + text_offset(line), y), &line.text, "");
        }
    }

    fn row(&mut self, row: &Binding, spot: &Spot) {
        let figure = &self.pose.figure;
        let y = spot.dot.y;
        let grey = format!(r#"fill="{GREY}""#);
        if row.is_shadowed {
            let (left, right) = if spot.drops || figure.role.is_global() {
                (spot.label_x - 3, spot.value_x + spot.value_room() + 2)
            } else {
                (3, self.shape.body.right - 3)
            };
            self.rect(
                Rect { left, right, top: y - 9, bottom: y + 9 },
                2,
                SHADE,
                "none",
                r#" class="shadowed""#,
            );
        }
        let is_aside = row.is_shadowed || !matches!(figure.role, Role::Frame(_) | Role::Value);
        self.text(point(spot.label_x, y), &figure.label(row), if is_aside { &grey } else { "" });
        if row.is_shadowed {
            let before = match written(&row.value) {
                Some(value) => text_width(value) + PADDING,
                None if spot.drops => 2 * PADDING,
                None => 0,
            };
            self.small(point(spot.value_x + before, y), SHADOWED);
        }
        if figure.role == Role::Frame(FrameKind::ValueCells) && !row.name.is_empty() {
            let cell = Rect::sized(spot.value_x - 4, y - 9, spot.value_width.max(PADDING) + PADDING, 18);
            self.rect(cell, 0, "none", GREY, r#" class="cell""#);
        }
        match written(&row.value) {
            None => self.dot(spot.dot),
            Some(value) => {
                let is_aside = row.is_shadowed || row.name.is_empty() || row.value == Slot::Unassigned;
                self.text(point(spot.value_x, y), value, if is_aside { &grey } else { "" });
            }
        }
    }

    fn cell(&mut self, value: &Slot, spot: &Spot) {
        let (left, right) = (spot.value_x, 2 * spot.dot.x - spot.value_x);
        if left > 0 {
            self.line(point(left, 0), point(left, ROW), "");
        }
        match written(value) {
            None => self.dot(spot.dot),
            Some(_) if matches!(value, Slot::Empty(_)) && self.pose.figure.role == Role::Pair => {
                self.line(point(left, ROW), point(right - 1, 1), "");
            }
            Some(atom) => self.text(point(spot.dot.x - text_width(atom) / 2, GRID), atom, ""),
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
