//! Reads a finished SVG back and looks for what a careful author would not print. It knows nothing of how
//! the drawing was laid out.

use roxmltree::{Document, Node};

use super::super::Viewport;
use super::super::geometry::{Pixel, Rect, point};

/// The widest common monospace font, in thousandths of its size.
const ADVANCE: i32 = 603;

struct Arrow {
    class: String,
    /// From the head to the tail.
    points: Vec<Pixel>,
}

impl Arrow {
    fn segments(&self) -> impl Iterator<Item = Rect> {
        self.points
            .windows(2)
            .map(|ends| Rect::around(ends.iter().map(|end| Rect::sized(end.x, end.y, 0, 0))))
    }
}

fn number(node: Node, attribute: &str) -> i32 {
    node.attribute(attribute).map_or(0, |text| text.parse().unwrap())
}

fn solid(node: Node) -> Option<Rect> {
    let at = |attribute| number(node, attribute);
    match node.tag_name().name() {
        "rect" => Some(Rect::sized(at("x"), at("y"), at("width"), at("height"))),
        "circle" => Some(Rect::sized(at("cx") - at("r"), at("cy") - at("r"), 2 * at("r"), 2 * at("r"))),
        _ => None,
    }
}

fn font_size(text: Node) -> i32 {
    text.ancestors().map(|node| number(node, "font-size")).find(|&size| size > 0).unwrap()
}

fn ink(text: Node) -> Rect {
    let size = font_size(text);
    let natural = text.text().unwrap_or_default().chars().count() as i32 * size * ADVANCE / 1000;
    let width = if text.has_attribute("textLength") { number(text, "textLength") } else { natural };
    Rect::sized(number(text, "x"), number(text, "y") - size * 4 / 5, width, size)
}

fn arrow(group: Node) -> Arrow {
    let attribute = |name| group.children().find_map(|child| child.attribute(name)).unwrap();
    let points = |text: &str| {
        let numbers: Vec<i32> =
            text.split([' ', 'M', 'L', 'Q']).filter_map(|word| word.parse().ok()).collect();
        numbers.chunks(2).map(|xy| point(xy[0], xy[1])).collect::<Vec<_>>()
    };
    let tip = points(attribute("points"))[0];
    Arrow {
        class: group.attribute("class").unwrap().into(),
        points: [vec![tip], points(attribute("d"))].concat(),
    }
}

fn holds(outer: Rect, inner: Rect) -> bool {
    Rect::around([outer, inner]) == outer
}

fn touch(a: Rect, b: Rect) -> bool {
    a.is_near(b, point(0, 0))
}

fn arrows(document: &Document) -> Vec<Arrow> {
    let groups = document.root_element().children();
    groups
        .filter(|node| node.attribute("class").is_some_and(|class| class.starts_with("link ")))
        .map(arrow)
        .collect()
}

/// The room taken by one node's fragment.
pub fn outline(fragment: &str) -> Rect {
    Rect::around(Document::parse(fragment).unwrap().descendants().filter_map(solid))
}

pub fn size(svg: &str) -> Pixel {
    let document = Document::parse(svg).unwrap();
    point(number(document.root_element(), "width"), number(document.root_element(), "height"))
}

pub fn fits(svg: &str, room: Viewport) -> bool {
    size(svg).x <= room.width && size(svg).y <= room.height
}

pub fn least_text(svg: &str) -> Option<i32> {
    Document::parse(svg).unwrap().descendants().filter(|node| node.has_tag_name("text")).map(font_size).min()
}

pub fn longest_wire(svg: &str) -> i32 {
    let length = |arrow: &Arrow| arrow.segments().map(|segment| segment.width() + segment.height()).sum();
    arrows(&Document::parse(svg).unwrap()).iter().map(length).max().unwrap_or(0)
}

/// How many times an arrow crosses one that goes somewhere else.
pub fn crossings(svg: &str) -> usize {
    let arrows = arrows(&Document::parse(svg).unwrap());
    let pairs = arrows.iter().enumerate().flat_map(|(index, a)| arrows[..index].iter().map(move |b| (a, b)));
    let apart = pairs.filter(|(a, b)| a.points[0] != b.points[0]);
    apart
        .map(|(a, b)| {
            a.segments().map(|mine| b.segments().filter(|&theirs| touch(mine, theirs)).count()).sum::<usize>()
        })
        .sum()
}

pub fn faults(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let root = document.root_element();
    let page = Rect::sized(0, 0, number(root, "width"), number(root, "height"));
    let arrows = arrows(&document);
    let mut boxes: Vec<(usize, Rect)> = Vec::new();
    let mut texts: Vec<(&str, Rect)> = Vec::new();
    let mut faults = Vec::new();

    for (index, group) in root.children().filter(|node| node.has_tag_name("g")).enumerate() {
        let own: Vec<Rect> = group.children().filter_map(solid).collect();
        for &rect in &own {
            if !holds(page, rect) || boxes.iter().any(|&(_, other)| touch(rect, other)) {
                faults.push(format!("the box {rect:?} overlaps another, or leaves the page"));
            }
        }
        for text in group.children().filter(|node| node.has_tag_name("text")) {
            let (words, rect) = (text.text().unwrap_or_default(), ink(text));
            let is_housed =
                if own.is_empty() { holds(page, rect) } else { own.iter().any(|&outer| holds(outer, rect)) };
            if !is_housed || texts.iter().any(|&(_, other)| touch(rect, other)) {
                faults.push(format!("{words:?} at {rect:?} leaves its box, or overlaps other text"));
            }
            texts.push((words, rect));
        }
        boxes.extend(own.into_iter().map(|rect| (index, rect)));
    }

    for (index, arrow) in arrows.iter().enumerate() {
        let [tip, tail] = [arrow.points[0], arrow.points[arrow.points.len() - 1]];
        let at = |end: Pixel, slack| {
            let near = boxes
                .iter()
                .find(|(_, rect)| rect.is_near(Rect::sized(end.x, end.y, 0, 0), point(slack, slack)));
            near.map(|&(group, _)| group)
        };
        let (source, target) = (at(tail, 1), at(tip, 2));
        if source.is_none() || target.is_none() {
            faults.push(format!("the arrow from {tail:?} to {tip:?} has a loose end"));
        }
        let last = arrow.points.len() - 2;
        for (place, segment) in arrow.segments().enumerate() {
            let is_leaving = |group| place == last && Some(group) == source;
            if !holds(page, segment)
                || boxes.iter().any(|&(group, rect)| touch(rect, segment) && !is_leaving(group))
            {
                faults.push(format!("the arrow at {segment:?} crosses a box, or leaves the page"));
            }
            if let Some((words, _)) = texts.iter().find(|&&(_, rect)| touch(rect, segment)) {
                faults.push(format!("the arrow at {segment:?} crosses {words:?}"));
            }
            let strangers = arrows[..index]
                .iter()
                .filter(|other| other.class != arrow.class || at(other.points[0], 2) != target);
            let runs_along = |other: Rect| {
                let both = Rect::around([segment, other]);
                both.width() * both.height() == 0
                    && both.width() + both.height()
                        < segment.width() + segment.height() + other.width() + other.height()
            };
            if strangers.flat_map(Arrow::segments).any(runs_along) {
                faults.push(format!("two arrows to different places share the track {segment:?}"));
            }
        }
    }
    faults
}

#[test]
fn each_kind_of_fault_is_found() {
    let node = |x, words| {
        format!(
            r#"<g class="frame"><rect x="{x}" y="10" width="40" height="20"/><text x="{x}" y="24">{words}</text></g>"#
        )
    };
    let link = |class, from, to| {
        format!(r#"<g class="link {class}"><path d="M{to} 20L{from} 20"/><polygon points="{to} 20"/></g>"#)
    };
    let check = |parts: &[String]| faults(&crate::render::svg::document(300, 50, &parts.concat())).join("; ");
    assert_eq!(check(&[node(0, "a"), node(100, "b"), link("pointer", 30, 99)]), "");
    assert!(check(&[node(0, "a"), node(30, "b")]).contains("overlaps another"));
    assert!(check(&[node(0, "too wide")]).contains("leaves its box"));
    assert!(check(&[node(0, "a"), link("pointer", 30, 99)]).contains("loose end"));
    assert!(
        check(&[node(0, "abcde"), node(100, "b"), link("pointer", 30, 99)]).contains("crosses \"abcde\"")
    );
    assert!(
        check(&[node(0, "a"), node(50, "b"), node(100, "c"), link("pointer", 30, 99)])
            .contains("crosses a box")
    );
    assert!(
        check(&[node(0, "a"), node(100, "b"), link("pointer", 30, 99), link("fluid", 30, 99)])
            .contains("share")
    );
}
