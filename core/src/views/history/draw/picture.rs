//! The chart as SVG: a card for each version, and to their left a lane for each version that is seen.

use super::{Card, Chart, NAME_COLUMNS, TEXT_COLUMNS};
use crate::base::text::{CHAR_WIDTH, clip, text_width};
use crate::render::lanes::{self, Packing};
use crate::render::svg::palette::*;
use crate::render::svg::{document, text};

const BORDER: i32 = 16;
const PADDING: i32 = 10;
const TITLE: i32 = 44;
const LINE: i32 = 20;
const CARD: i32 = 2 * LINE + 6;
const PITCH: i32 = CARD + 8;
/// The distance between lanes, and from the cards to the first of them.
const LANE: i32 = 14;
const FIRST_LANE: i32 = 24;
/// How far from the middle of a card an arrow leaves it.
const PORT: i32 = 14;
const CORNER: i32 = 6;
/// The advance of a character of small print.
const SMALL: i32 = 7;

/// The arrows to one version, which run together.
struct Bundle {
    target: usize,
    callers: Vec<usize>,
    lane: i32,
}

/// The middle of a card, where arrows arrive.
fn level(card: usize) -> i32 {
    TITLE + card as i32 * PITCH + CARD / 2
}

impl Bundle {
    /// An arrow leaves on the side nearer its target, so that a chain of calls has no crossing.
    fn starts(&self) -> impl Iterator<Item = i32> {
        self.callers.iter().map(|&caller| level(caller) + if self.target < caller { -PORT } else { PORT })
    }

    fn extent(&self) -> (i32, i32) {
        let tip = level(self.target);
        self.starts().fold((tip, tip), |(top, bottom), start| (top.min(start), bottom.max(start)))
    }

    fn paint(&self, cards: i32, is_old: bool) -> String {
        let (x, tip) = (cards - FIRST_LANE - self.lane * LANE, level(self.target));
        let (colour, dashes) = if is_old { (RED, r#" stroke-dasharray="6 3""#) } else { (BLUE, "") };
        let (bend, neck) = (x + CORNER, cards - 9);
        let mut paths = String::new();
        // Each is drawn from the head, so that the dashes of arrows that run together fall in the same places.
        for from in self.starts() {
            let turn = CORNER * (from - tip).signum();
            let (leave, enter) = (tip + turn, from - turn);
            paths += &format!(
                "M{neck} {tip}H{bend}Q{x} {tip} {x} {leave}V{enter}Q{x} {from} {bend} {from}H{cards}"
            );
        }
        format!(
            r#"<g class="link" stroke="{colour}" stroke-width="1.3"><path d="{paths}" fill="none"{dashes}/><polygon points="{} {tip} {neck} {} {neck} {}" fill="{colour}" stroke-linejoin="round"/></g>"#,
            cards - 1,
            tip - 3,
            tip + 3,
        ) + "\n"
    }
}

fn bundles(cards: &[Card]) -> Vec<Bundle> {
    let bundle = |target| {
        let sees =
            |caller: &usize| cards[*caller].references.iter().any(|reference| reference.card == Some(target));
        Bundle { target, callers: (0..cards.len()).filter(sees).collect(), lane: 0 }
    };
    let bundles = (0..cards.len()).map(bundle).filter(|bundle| !bundle.callers.is_empty()).collect();
    let allotted = lanes::allot(bundles, Packing::NearestFree, Bundle::extent);
    allotted.into_iter().map(|(bundle, lane)| Bundle { lane, ..bundle }).collect()
}

fn small(x: i32, y: i32, words: &str, ink: &str) -> String {
    if words.is_empty() {
        String::new()
    } else {
        text(x, y, words, &format!(r#"font-size="11" fill="{ink}""#))
    }
}

fn small_width(words: &str) -> i32 {
    if words.is_ascii() { words.len() as i32 * SMALL } else { text_width(words) }
}

/// The second line of a card, as words and their inks. What does not fit is counted.
fn remarks(card: &Card, columns: i32) -> Vec<(String, &'static str)> {
    let mut remarks = Vec::new();
    if let Some(value) = &card.value {
        remarks.extend([("holds".to_owned(), GREY), (clip(value, columns / 2), INK)]);
    }
    remarks.extend(card.source_of_staleness().map(|words| (words, RED)));
    remarks.extend(card.references.first().map(|_| ("sees".to_owned(), GREY)));
    for (index, reference) in card.references.iter().enumerate() {
        let left = card.references.len() - index;
        let label = reference.label() + if left > 1 { "," } else { "" };
        let needed = width_of(&remarks) + text_width(&label) + if left > 1 { 7 * CHAR_WIDTH } else { 0 };
        if index > 0 && needed > columns * CHAR_WIDTH {
            remarks.push((format!("{left} more"), GREY));
            break;
        }
        remarks.push((label, if reference.is_newest { BLUE } else { RED }));
    }
    remarks
}

fn width_of(remarks: &[(String, &str)]) -> i32 {
    remarks.iter().map(|(words, _)| text_width(words) + CHAR_WIDTH).sum()
}

/// Where the parts of every card start, and where it ends.
struct Columns {
    left: i32,
    text: i32,
    right: i32,
    /// Where the names of their cells end.
    end: i32,
    /// The most characters in a line of a card.
    room: i32,
}

/// How much of a definition's text there is room for on a page.
pub fn columns_of_text(chart: &Chart, page_width: i32) -> i32 {
    let Columns { text, right, end, .. } = Columns::of(&chart.cards, 0);
    ((page_width - BORDER - (end - right) - text - 2 * PADDING) / CHAR_WIDTH - 1).clamp(44, TEXT_COLUMNS)
}

impl Columns {
    fn of(cards: &[Card], room: i32) -> Columns {
        let widest = |width: &dyn Fn(&Card) -> i32| cards.iter().map(width).max().unwrap_or(0);
        let heading = widest(&|card| {
            let name = format!("{} v{}", clip(&card.name, NAME_COLUMNS), card.ordinal);
            text_width(&name).max(small_width(card.status()))
        });
        let left = BORDER + bundles(cards).iter().map(|it| FIRST_LANE + it.lane * LANE).max().unwrap_or(0);
        let text = left + heading + 2 * PADDING;
        let right =
            text + widest(&|card| text_width(&card.text).max(width_of(&remarks(card, room)))) + 2 * PADDING;
        Columns {
            left,
            text,
            right,
            end: right + PADDING + widest(&|card| small_width(&card.short_origin())),
            room,
        }
    }

    fn card(&self, index: usize, card: &Card) -> String {
        let (class, outline, wash, ink) = match (card.is_newest, card.is_in_use) {
            (true, _) if card.stale.is_some() => ("version stale", RED, YELLOW_WASH, INK),
            (true, _) if card.is_ghost => ("version ghost", GREY, GREY_WASH, INK),
            (true, _) => ("version", BLUE, BLUE_WASH, INK),
            (_, true) => ("version old", RED, RED_WASH, INK),
            _ => ("version faded", RULE, PAPER, GREY),
        };
        let Columns { left, text: middle, right, room, .. } = *self;
        let (top, first, second) =
            (TITLE + index as i32 * PITCH, level(index) - LINE / 2, level(index) + LINE / 2);
        let (name, remarks) = (clip(&card.name, NAME_COLUMNS), remarks(card, room));
        // A line with nothing below it stands in the middle of the card.
        let line = |is_alone: bool| if is_alone { level(index) } else { first };
        let name_level = line(card.status().is_empty());
        let dashes = if card.is_ghost { r#" stroke-dasharray="4 3""# } else { "" };
        let rect = |end: i32, paint: String| {
            format!(r#"<rect x="{left}" y="{top}" width="{}" height="{CARD}" rx="2" {paint}/>"#, end - left)
        };
        let after_name = left + PADDING + text_width(&name) + CHAR_WIDTH;
        let mut parts = vec![
            rect(middle, format!(r#"fill="{wash}""#)),
            format!(r#"<path d="M{middle} {top}v{CARD}" stroke="{outline}" stroke-opacity=".35"/>"#),
            rect(right, format!(r#"fill="none" stroke="{outline}"{dashes}"#)),
            text(left + PADDING, name_level, &name, r#"font-weight="bold""#),
            text(after_name, name_level, &format!("v{}", card.ordinal), ""),
            small(left + PADDING, second, card.status(), if card.is_in_use { RED } else { GREY }),
            text(middle + PADDING, line(remarks.is_empty()), &card.text, ""),
            small(right + PADDING, level(index), &card.short_origin(), GREY),
        ];
        for (at, (words, ink)) in remarks.iter().enumerate() {
            let start = middle + PADDING + width_of(&remarks[..at]);
            parts.push(text(start, second, words, &format!(r#"fill="{ink}""#)));
        }
        format!("<g class=\"{class}\" fill=\"{ink}\">{}</g>\n", parts.concat())
    }
}

pub fn chart(chart: &Chart, room: i32) -> String {
    let (cards, bundles) = (&chart.cards, bundles(&chart.cards));
    let columns = Columns::of(cards, room);
    let (heading, rule) = ("top level", format!("in {}, {}", chart.dialect, chart.rule()));
    let rule_start = BORDER + text_width(heading) + 2 * CHAR_WIDTH;
    let mut body = text(BORDER, TITLE / 2, heading, r#"font-weight="bold""#);
    body += &text(rule_start, TITLE / 2, &rule, &format!(r#"fill="{GREY}""#));
    body.extend(cards.iter().enumerate().map(|(index, card)| columns.card(index, card)));
    // Where a solid arrow and a dashed one leave a card together, the dashes lie on top.
    for is_old in [false, true] {
        let alike = bundles.iter().filter(|bundle| cards[bundle.target].is_newest != is_old);
        body.extend(alike.map(|bundle| bundle.paint(columns.left, is_old)));
    }
    let (bottom, elision) = (TITLE + cards.len() as i32 * PITCH, chart.elision().unwrap_or_default());
    body += &small(BORDER, bottom + LINE / 2, &elision, GREY);
    let width = columns.end.max(rule_start + text_width(&rule)).max(BORDER + small_width(&elision));
    document(width + BORDER, bottom + 8 + if elision.is_empty() { 0 } else { LINE }, &body)
}
