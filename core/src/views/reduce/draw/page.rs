//! A trace as text and as HTML. The HTML has inline styles only, and takes its ink from the theme.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::plot;
use crate::Display;
use crate::base::wording::{counted, cut_after};
use crate::render::svg::{self, escape};
use crate::render::table::TABLE;
use crate::views::reduce::model::Order;
use crate::views::reduce::model::print::Typeset;
use crate::views::reduce::model::trace::{Finish, Reduct, Reduction};

const CODE: &str =
    "font-family:Menlo,Consolas,'DejaVu Sans Mono',monospace;white-space:pre-wrap;overflow-wrap:anywhere";
const REDEX: &str = "background-color:rgba(255,196,0,0.28);border-bottom:2px solid #d19000";
const BELOW: &str = "margin-top:0.4em";
const FAINT: &str = "color:#868b94";

/// The most room for one expression in the HTML.
const COLUMNS: usize = 76;
const MOST_LINES: usize = 24;

impl Reduction {
    /// `remark` is a sentence to put beneath the trace.
    pub fn display(&self, remark: Option<&str>, page_width: i32) -> Display {
        let (summary, sizes) = (self.summary(), format!("size {}", plot::sparkline(&self.sizes)));
        let mut text = format!("{summary}\n{sizes}\n");
        let mut html = format!(r#"<div class="lithp-reduce tex2jax_ignore mathjax_ignore"><b>{summary}</b>"#);
        if self.sizes.len() > 2 {
            html += &format!(
                r#"<div style="margin:0.4em 0">{}</div>"#,
                svg::image(&plot::picture(&self.sizes), &sizes)
            );
        }
        let (lines, rows): (String, String) = self.rows(page_width).into_iter().unzip();
        html += &format!("{TABLE}{}{rows}</table>", row("size", "", "", ""));
        for local in self.locals.iter().map(|(name, meaning)| format!("{name} is {meaning}")) {
            text += &format!("where {local}\n");
            html += &format!(
                r#"<div style="{BELOW}">where <span style="{CODE}">{}</span></div>"#,
                escape(&local)
            );
        }
        text += &lines;
        for note in self.note().as_deref().into_iter().chain(remark) {
            text += &format!("\n\n{note}");
            html += &format!(r#"<div style="{BELOW}"><i>{}</i></div>"#, escape(note));
        }
        Display::page(text, html + "</div>")
    }

    fn summary(&self) -> String {
        let order = match self.order {
            Order::Applicative => "Applicative order",
            Order::Normal => "Normal order",
            Order::Need => "Call by need",
        };
        let (steps, peak) = (counted(self.sizes.len() - 1, "step"), counted(plot::peak(&self.sizes), "atom"));
        format!("{order}: {steps}, and at most {peak}")
    }

    fn note(&self) -> Option<String> {
        let cut = |sequel| Some(cut_after("trace", self.sizes.len() - 1, "step", sequel));
        match self.ending {
            Finish::TooLong => cut("It may have no end."),
            Finish::TooLarge => cut("The next expression is too large to follow."),
            Finish::Done => match (&self.standing, &self.dropped) {
                (Some(name), _) => {
                    Some(format!("No definition of {name} is visible, so it is left standing."))
                }
                (_, Some(name)) => Some(format!(
                    "No definition of {name} is visible. It was left standing until a step dropped it, \
                     but the machine would stop there."
                )),
                (None, None) => None,
            },
            Finish::Stopped(_) => None,
        }
    }

    /// Each expression, shared operand and gap, as text and as a row of a table.
    fn rows(&self, page_width: i32) -> Vec<(String, String)> {
        // The sizes and the arrows take ten columns, and a letter of a reason is narrower than one of code.
        let reasons = self.lines.iter().map(|line| line.reason.width() * 5 / 6).max().unwrap_or(0);
        let room = (page_width as usize / 8).saturating_sub(10 + reasons).clamp(40, COLUMNS);
        let (mut rows, mut next) = (Vec::new(), 0);
        for line in &self.lines {
            rows.extend(gap(line.number - std::mem::replace(&mut next, line.number + 1)));
            let both = |start: String, [size, arrow, label]: [&str; 3], part: &Typeset| {
                let code = format!(
                    r#"<span style="{FAINT}">{}</span>{}"#,
                    escape(label),
                    marked(part, label.width()..room, line)
                );
                let reason = if part.redex.is_some() { escape(&line.reason) } else { String::new() };
                (underlined(&start, part, &line.reason), row(size, arrow, &code, &reason))
            };
            let (typed, arrow) = if line.number == 0 { ("  ", "") } else { ("=>", "⇒") };
            let size = self.sizes[line.number].to_string();
            rows.push(both(format!("{size:>4}  {typed} "), [&size, arrow, ""], &line.expression));
            for (index, (name, operand)) in line.shared.iter().enumerate() {
                let label = format!("  {} {name} is ", if index == 0 { "where" } else { "  and" });
                rows.push(both(format!("         {label}"), ["", "", &label], operand));
            }
        }
        rows.extend(gap(self.sizes.len() - next));
        rows
    }
}

fn gap(steps: usize) -> Option<(String, String)> {
    let words = format!("… {} not shown", counted(steps, "step"));
    (steps > 0).then(|| {
        (format!("\n         {words}"), row("", "", &format!(r#"<i style="{FAINT}">{words}</i>"#), ""))
    })
}

/// A new line of text, with another beneath it if it has the redex.
fn underlined(start: &str, expression: &Typeset, reason: &str) -> String {
    let text = &expression.text;
    let marks = expression.redex.clone().map(|redex| {
        let indent = " ".repeat(start.width() + text[..redex.start].width());
        format!("\n{indent}{} {reason}", "^".repeat(text[redex].width().max(1)))
    });
    format!("\n{start}{text}{}", marks.unwrap_or_default())
}

/// A wide expression on several lines. There is no layout for one that is too large or too deep to gain by it.
fn indented(expression: &Typeset, room: Range<usize>) -> Option<String> {
    let (margin, columns) = (room.start, room.len());
    let is_wide = (columns + 1..COLUMNS * MOST_LINES / 2).contains(&expression.text.width());
    let text = is_wide.then(|| expression.indented(columns))?;
    let fits = text.lines().count() <= MOST_LINES && text.lines().all(|line| line.width() <= columns);
    fits.then(|| text.replace('\n', &format!("\n{}", " ".repeat(margin))))
}

/// An expression of a line, in the columns of `room`. That of the last line is in bold.
fn marked(expression: &Typeset, room: Range<usize>, line: &Reduct) -> String {
    let flat = &expression.text;
    let text = indented(expression, room).unwrap_or_else(|| flat.clone());
    let Some(redex) = expression.redex.clone() else {
        return if line.reason.is_empty() { format!("<b>{}</b>", escape(&text)) } else { escape(&text) };
    };
    // Indenting changes only the blanks, so a place is found again by counting the other characters.
    let is_ink = |character: char| !character.is_whitespace();
    let moved = |at: usize| {
        text.match_indices(is_ink).nth(flat[..at].matches(is_ink).count()).map_or(text.len(), |(at, _)| at)
    };
    let (start, end) = (moved(redex.start), text[..moved(redex.end)].trim_end().len());
    let highlighted = |line: &str| {
        let (margin, code) = line.split_at(line.len() - line.trim_start().len());
        format!(r#"{margin}<span style="{REDEX}">{}</span>"#, escape(code))
    };
    let end = end.max(start);
    let lines: Vec<String> = text[start..end].lines().map(highlighted).collect();
    escape(&text[..start]) + &lines.join("\n") + &escape(&text[end..])
}

fn row(size: &str, arrow: &str, expression: &str, reason: &str) -> String {
    const CELL: &str = "padding:2px 6px;vertical-align:top;line-height:1.5";
    format!(
        r#"<tr style="background:none"><td style="{CELL};{FAINT};text-align:right">{size}</td><td style="{CELL};{FAINT}">{arrow}</td><td style="{CELL};{CODE};text-align:left">{expression}</td><td style="{CELL};{FAINT};text-align:left;white-space:nowrap">{reason}</td></tr>"#
    )
}
