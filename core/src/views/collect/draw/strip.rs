//! A row of memory: names above the cells, pointers in lanes beneath them.
//!
//! A pointer within a row is an arrow. Any other is written as the address that it is.

use std::ops::Range;

use crate::base::text::{CHAR_WIDTH, clip, text_width};
use crate::render::lanes::{self, Packing};
use crate::render::svg::{self, LINE_HEIGHT, palette};
use crate::views::collect::model::{Address, Cell, Field, Label, Phase};

pub const MARGIN: i32 = 12;
pub const WIDTH: i32 = 84;
pub const PITCH: i32 = WIDTH + 14;
const HEADER: i32 = 17;
const HEIGHT: i32 = HEADER + 28;
const LANE: i32 = 9;
/// An object's pointers past this many are left to the text.
const PORTS: usize = 3;
/// The size of the smallest type, and the width of one of its characters.
const SMALL: i32 = 12;
const SMALL_WIDTH: i32 = 7;

pub struct Strip<'a> {
    phase: &'a Phase,
    cells: &'a [Cell],
    addresses: Range<Address>,
    /// The top edge of the cells.
    top: i32,
}

/// Pointers that share a lane, because they come to one cell from one side in one style.
struct Cable {
    sources: Vec<i32>,
    target: i32,
    stroke: Stroke,
}

#[derive(Clone, Copy, PartialEq)]
struct Stroke {
    colour: &'static str,
    dashes: &'static str,
}

impl Cable {
    fn extent(&self) -> (i32, i32) {
        self.sources.iter().fold((self.target, self.target), |(left, right), &x| (left.min(x), right.max(x)))
    }
}

impl<'a> Strip<'a> {
    pub fn new(phase: &'a Phase, cells: &'a [Cell], start: Address, top: i32) -> Self {
        Self { phase, cells, addresses: start..start + cells.len(), top }
    }

    /// The height of the names above the cells.
    pub fn headroom(&self) -> i32 {
        let names = |address| self.phase.roots_at(address).len() + self.phase.registers_at(address).count();
        match self.addresses.clone().map(names).max().unwrap_or(0) as i32 {
            0 => 0,
            most => most * LINE_HEIGHT + 12,
        }
    }

    fn left(&self, address: Address) -> i32 {
        MARGIN + (address - self.addresses.start) as i32 * PITCH
    }

    /// Returns the lowest point drawn.
    pub fn draw(&self, body: &mut String) -> i32 {
        let mut bundles = Vec::new();
        for (address, cell) in self.addresses.clone().zip(self.cells) {
            *body += &self.names(address);
            *body += &format!(r#"<g class="{}">"#, if cell.object.is_some() { "closure" } else { "pair" });
            *body += &self.outline(address, cell);
            *body += &self.fields(address, cell, &mut bundles);
            *body += "</g>\n";
        }
        self.lanes(bundles, body)
    }

    fn names(&self, address: Address) -> String {
        let middle = self.left(address) + WIDTH / 2;
        let root = r#"font-weight="bold""#.to_owned();
        let register = format!(r#"font-style="italic" fill="{}""#, palette::PURPLE);
        let roots = self.phase.roots_at(address).into_iter().map(|name| (name, &root));
        let names = roots.chain(self.phase.registers_at(address).map(|name| (name.to_owned(), &register)));
        let line = |((name, style), line): ((String, &String), i32)| {
            centred(middle, self.top - 22 - line * LINE_HEIGHT, &clip(&name, PITCH / CHAR_WIDTH - 1), style)
        };
        let lines: String = names.zip(0..).map(line).collect();
        if lines.is_empty() {
            return lines;
        }
        let stroke = Stroke { colour: palette::INK, dashes: "" };
        lines + &arrow(&format!("M{middle} {}v8", self.top - 14), (middle, self.top), "l-4-7h8z", stroke)
    }

    fn outline(&self, address: Address, cell: &Cell) -> String {
        let (x, y) = (self.left(address), self.top);
        let (ink, wash, line) = match cell.label {
            Label::Free => (palette::GREY, palette::PAPER, r#"stroke-dasharray="3 3" stroke-opacity=".7""#),
            Label::Moved(_) => (palette::GREY, palette::GREY_WASH, ""),
            Label::Leaked => (palette::RED, palette::RED_WASH, r#"stroke-width="2.5""#),
            Label::Count(0) | Label::Copied => (palette::INK, palette::YELLOW_WASH, ""),
            Label::Marked | Label::Reversed(_) | Label::Bound(_) | Label::Scanned => {
                (palette::GREEN, palette::GREEN_WASH, r#"stroke-width="2""#)
            }
            Label::Stuck => (palette::PURPLE, palette::PURPLE_WASH, ""),
            Label::Blank | Label::Count(_) => (palette::INK, palette::PAPER, ""),
        };
        let round = if cell.object.is_some() { 10 } else { 2 };
        let divider = if cell.is_pair_in_use() {
            format!("m-{} 0v{}", WIDTH / 2, HEIGHT - HEADER)
        } else {
            String::new()
        };
        let (number, badge) = (address.to_string(), cell.label.badge());
        // A long address is worth more than a badge, which the text has too.
        let has_room = SMALL_WIDTH * (number.len() + badge.len()) as i32 <= WIDTH - 12;
        let small = |x, text: &str, style| {
            svg::text(x, y + HEADER / 2, text, &format!(r#"font-size="{SMALL}" {style}"#))
        };
        let bold = format!(r#"font-weight="bold" text-anchor="end" fill="{ink}""#);
        format!(
            r#"<rect x="{x}" y="{y}" width="{WIDTH}" height="{HEIGHT}" rx="{round}" fill="{wash}" stroke="{ink}" {line}/><path d="M{x} {}h{WIDTH}{divider}" fill="none" stroke="{ink}" stroke-opacity=".4"/>{}{}"#,
            y + HEADER,
            small(x + 5, &number, format!(r#"fill="{}""#, palette::GREY)),
            small(x + WIDTH - 5, if has_room { &badge } else { "" }, bold),
        )
    }

    fn fields(&self, address: Address, cell: &Cell, bundles: &mut Vec<Cable>) -> String {
        let left = self.left(address);
        let middle = self.top + (HEADER + HEIGHT) / 2;
        let reference = format!(r#"fill="{}""#, palette::BLUE);
        if let Label::Moved(new) = cell.label {
            return centred(left + WIDTH / 2, middle, &format!("→ @{new}"), &reference);
        }
        let mut drawn = String::new();
        if let Some(kind) = cell.object {
            drawn += &centred(left + WIDTH / 2, middle - 5, kind, r#"font-style="italic""#);
        }
        let shown = &cell.fields[..cell.fields.len().min(PORTS)];
        for (index, field) in shown.iter().enumerate() {
            let room = WIDTH / shown.len() as i32;
            let x = left + room * index as i32 + room / 2;
            let y = if cell.object.is_some() { middle + 8 } else { middle };
            drawn += &match field {
                Field::Nil if cell.label == Label::Free || cell.object.is_some() => continue,
                Field::Nil => format!(
                    r#"<path d="M{} {}l{room}-{}" stroke="{}"/>"#,
                    x - room / 2,
                    self.top + HEIGHT,
                    HEIGHT - HEADER,
                    palette::GREY
                ),
                Field::Integer(number) => fitted(x, y, &number.to_string(), room, ""),
                Field::Atom(atom) => fitted(x, y, atom, room, ""),
                &Field::Pointer(target) if self.has_arrow(address, cell, target) => {
                    self.pointer(address, cell, index, (x, y), target, bundles)
                }
                Field::Pointer(target) => fitted(x, y, &format!("@{target}"), room, &reference),
            };
        }
        drawn
    }

    /// Between the passes of a compaction, a leftward pointer holds an address where its cell is yet to come.
    fn has_arrow(&self, address: Address, cell: &Cell, target: Address) -> bool {
        self.addresses.contains(&target) && !(matches!(cell.label, Label::Bound(_)) && target <= address)
    }

    /// Draws the dot, and the arrow too if it can go straight to the next cell.
    fn pointer(
        &self,
        address: Address,
        cell: &Cell,
        index: usize,
        (x, y): (i32, i32),
        target: Address,
        bundles: &mut Vec<Cable>,
    ) -> String {
        let stroke = match cell.label {
            Label::Reversed(reversed) if reversed == index => {
                Stroke { colour: palette::PURPLE, dashes: "5 3" }
            }
            Label::Free => Stroke { colour: palette::GREY, dashes: "2 3" },
            Label::Leaked => Stroke { colour: palette::RED, dashes: "" },
            _ => Stroke { colour: palette::INK, dashes: "" },
        };
        let dot = format!(r#"<circle cx="{x}" cy="{y}" r="3" fill="{}"/>"#, stroke.colour);
        let edge = self.left(target);
        if cell.object.is_none() && index == 1 && target == address + 1 {
            return dot + &arrow(&format!("M{x} {y}H{}", edge - 6), (edge, y), "l-7-4v8z", stroke);
        }
        let port = if x < edge + WIDTH / 2 { edge + 5 } else { edge + WIDTH - 5 };
        match bundles.iter_mut().find(|bundle| bundle.target == port && bundle.stroke == stroke) {
            Some(bundle) => bundle.sources.push(x),
            None => bundles.push(Cable { sources: vec![x], target: port, stroke }),
        }
        dot + &format!(r#"<path d="M{x} {y}V{}" {}/>"#, self.top + HEIGHT, stroke.attributes())
    }

    /// Draws the arrows beneath the row, and returns the lowest point drawn.
    fn lanes(&self, bundles: Vec<Cable>, body: &mut String) -> i32 {
        let bottom = self.top + HEIGHT;
        let mut lowest = bottom;
        for (bundle, lane) in lanes::allot(bundles, Packing::Beyond, Cable::extent) {
            let y = bottom + 8 + (lane + 1) * LANE;
            lowest = lowest.max(y);
            let route = |&x: &i32| {
                let turn = 5 * (bundle.target - x).signum();
                let (end, tip) = (bundle.target - turn, bottom + 6);
                format!("M{x} {bottom}V{}q0 5 {turn} 5H{end}q{turn} 0 {turn}-5V{tip}", y - 5)
            };
            let path: String = bundle.sources.iter().map(route).collect();
            *body += &arrow(&path, (bundle.target, bottom), "l-4 7h8z", bundle.stroke);
        }
        lowest
    }
}

impl Stroke {
    fn attributes(self) -> String {
        let dashes = if self.dashes.is_empty() { "none" } else { self.dashes };
        format!(r#"fill="none" stroke="{}" stroke-width="1.4" stroke-dasharray="{dashes}""#, self.colour)
    }
}

fn arrow(path: &str, (x, y): (i32, i32), head: &str, stroke: Stroke) -> String {
    format!(
        r#"<g class="link"><path d="{path}" {}/><path d="M{x} {y}{head}" fill="{}"/></g>"#,
        stroke.attributes(),
        stroke.colour
    )
}

fn centred(x: i32, middle: i32, text: &str, attributes: &str) -> String {
    svg::text(x, middle, text, &format!(r#"text-anchor="middle" {attributes}"#))
}

/// Text in a field `room` wide: set smaller if it must be, and cut if that is not enough.
fn fitted(x: i32, middle: i32, text: &str, room: i32, attributes: &str) -> String {
    match text_width(text) <= room - 4 {
        true => centred(x, middle, text, attributes),
        false => {
            let columns = if text.is_ascii() { (room - 2) / SMALL_WIDTH } else { (room - 2) / CHAR_WIDTH };
            centred(x, middle, &clip(text, columns), &format!(r#"font-size="{SMALL}" {attributes}"#))
        }
    }
}
