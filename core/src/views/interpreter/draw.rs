//! An interpreter as a page of coloured code, and two interpreters side by side.

use std::iter::zip;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::model::{Change, Side};
use crate::Display;
use crate::base::svg::escape;
use crate::base::text::wrapped;
use crate::dialect::Keyword;
use crate::render::table::{Content, NO_TEX, Page, RULE};
use crate::syntax::{Notation, Reader};

/// The most columns for one side of a difference. Two fit the output of a notebook in a window 1,200 pixels wide.
pub const SIDE_WIDTH: usize = 47;

/// A definition with more lines than this shows only its first, and those near a change.
const SHORT: usize = 7;

const CODE: &str = "font-family:var(--jp-code-font-family,monospace);white-space:pre;line-height:1.3";
const COMMENT: &str = "color:var(--jp-mirror-editor-comment-color,#408080)";
const KEYWORD: &str = "color:var(--jp-mirror-editor-keyword-color,#008000)";
const DEFINED: &str = "font-weight:bold";
const MARK: &str = "background:rgba(255,170,0,0.35);font-weight:bold;text-decoration:underline";

/// `heading` is the magic that makes a cell of the text.
pub fn page(heading: &str, text: &str, notation: Notation) -> Display {
    let (mut reader, mut styles, mut taken) = (Reader::new(text, 0, notation), Vec::new(), 0);
    let bytes = |span: crate::syntax::Span| span.start as usize..span.end as usize;
    while let Ok(Some(form)) = reader.next_form() {
        styles.push((taken..bytes(form.span).start, COMMENT));
        let mut name = form.defined_name();
        for part in form.parts(|part| part.head() != Some("QUOTE")) {
            let head = part.head().filter(|&head| head != "QUOTE");
            if head.is_some_and(|head| head.starts_with("DEFINE") || Keyword::named(head).is_some()) {
                styles.push((bytes(part.elements()[0].span), KEYWORD));
            } else if name.take_if(|name| part.as_symbol() == Some(name)).is_some() {
                styles.push((bytes(part.span), DEFINED));
            }
        }
        taken = bytes(form.span).end;
    }
    styles.push((taken..text.len(), COMMENT));
    let html = format!(
        r#"<div {NO_TEX} style="{CODE};overflow-x:auto">{}{}</div>"#,
        escape(heading),
        styled(text, styles)
    );
    Display::page(format!("{heading}{text}"), html)
}

/// The ranges come in order. One that overlaps the last is passed over.
fn styled(text: &str, styles: impl IntoIterator<Item = (Range<usize>, &'static str)>) -> String {
    let (mut html, mut taken) = (String::new(), 0);
    for (range, style) in styles {
        if let (Some(before), Some(inside)) = (text.get(taken..range.start), text.get(range.clone())) {
            html += &format!(r#"{}<span style="{style}">{}</span>"#, escape(before), escape(inside));
            taken = range.end;
        }
    }
    html + &escape(&text[taken..])
}

/// A line of code, and the marked bytes in it.
type Line = (String, Vec<Range<usize>>);

/// The lines that are worth showing, moved as far left as they can be. A run of others is one `…`.
fn excerpt(side: &Side) -> Vec<Line> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for text in side.code.split('\n') {
        let (from, to) = (start + text.len() - text.trim_start().len(), start + text.len());
        let within = side.marks.iter().map(|mark| mark.start.max(from)..mark.end.min(to));
        let marks = within.filter(|mark| !mark.is_empty()).map(|mark| mark.start - from..mark.end - from);
        lines.push((from - start, text.trim_start(), Vec::from_iter(marks)));
        start = to + 1;
    }
    let is_near = |at: usize| lines[at..].iter().take(3).any(|(.., marks)| !marks.is_empty());
    let is_shown = |at: usize| at == 0 || lines.len() <= SHORT || is_near(at);
    let least = (1..lines.len()).filter(|&at| is_shown(at)).map(|at| lines[at].0).min().unwrap_or(0);
    let mut shown: Vec<Line> = Vec::new();
    for (at, (depth, text, marks)) in lines.iter().enumerate() {
        let depth = depth.saturating_sub(least.saturating_sub(2));
        if is_shown(at) {
            let marks = marks.iter().map(|mark| depth + mark.start..depth + mark.end);
            shown.push((" ".repeat(depth) + text, marks.collect()));
        } else if let Some((last, _)) = shown.last_mut().filter(|_| is_shown(at - 1)) {
            *last += " …";
        }
    }
    shown
}

/// The sentence with which another view points here.
pub fn offer(first: &str, second: &str) -> String {
    format!("`%interpreter {first} {second}` sets their interpreters side by side.")
}

/// `changes` gives them laid out in so many columns. `note` says what else there is to know.
pub fn difference(
    titles: &[String; 2],
    changes: impl Fn(usize) -> Vec<Change>,
    note: &str,
    width: i32,
) -> Display {
    let cell = |content: Content| content.styled("padding:0.15em 0.5em;width:50%");
    let side = |(drawn, plain): (Option<Side>, Option<Side>)| {
        let (text, html) = (plain.as_ref().map(side_as_text), drawn.as_ref().map(side_as_html));
        cell(Content::new(text.unwrap_or_default(), html.unwrap_or_default()).styled(RULE))
    };
    // The text is the same on any page, so that two readers get the same.
    let both = zip(changes((width as usize / 16 - 1).clamp(30, SIDE_WIDTH)), changes(SIDE_WIDTH));
    let rows = Vec::from_iter(both.map(|(drawn, plain)| zip(drawn.0, plain.0).map(side).collect()));
    let heading = titles.iter().map(|title| cell(Content::name(title))).collect();
    let page = if rows.is_empty() { Page::default() } else { Page::default().grid(heading, rows, false) };
    if note.is_empty() { page } else { page.prose(note) }.display()
}

fn side_as_text(side: &Side) -> String {
    let mut text = String::new();
    let is_all_new = side.marks.first().is_some_and(|mark| mark.start == 0);
    for (line, marks) in excerpt(side) {
        let mut under = String::new();
        for mark in marks.into_iter().filter(|_| !is_all_new) {
            under += &" ".repeat(line[..mark.start].width().saturating_sub(under.len()));
            under += &"^".repeat(line[mark].width());
        }
        text.extend([&line, &under].iter().filter(|line| !line.is_empty()).map(|line| format!("\n{line}")));
    }
    text.extend(wrapped(&side.remark, SIDE_WIDTH - 3).iter().map(|line| format!("\n;; {line}")));
    text
}

fn side_as_html(side: &Side) -> String {
    let line = |(text, marks): Line| styled(&text, marks.into_iter().map(|mark| (mark, MARK)));
    let code = excerpt(side).into_iter().map(line).collect::<Vec<_>>().join("\n");
    format!(
        r#"<div style="{CODE}">{code}</div><div style="font-style:italic;opacity:0.8">{}</div>"#,
        escape(&side.remark)
    )
}
