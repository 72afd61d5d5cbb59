//! A trace as text and as HTML. The HTML has inline styles only, and takes its ink from the theme.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::plot;
use crate::Display;
use crate::base::wording::{counted, cut_after};
use crate::render::svg::{self, escape};
use crate::views::reduce::model::Order;
use crate::views::reduce::model::print::Printed;
use crate::views::reduce::model::trace::{Ending, Line, Trace};

const CODE: &str =
    "font-family:Menlo,Consolas,'DejaVu Sans Mono',monospace;white-space:pre-wrap;overflow-wrap:anywhere";
const REDEX: &str = "background-color:rgba(255,196,0,0.28);border-bottom:2px solid #d19000";
const FAINT: &str = "color:#868b94";

/// The most room for one expression in the HTML.
const COLUMNS: usize = 76;
const MOST_LINES: usize = 24;

impl Trace {
    /// `remark` is a sentence to put beneath the trace.
    pub fn display(&self, remark: Option<&str>, page_width: i32) -> Display {
        let locals = self.locals.iter().map(|(name, meaning)| format!("{name} is {meaning}"));
        let notes: Vec<String> = self.note().into_iter().chain(remark.map(str::to_owned)).collect();
        let locals: Vec<String> = locals.collect();
        Display::page(self.text(&locals, &notes), self.html(&locals, &notes, page_width))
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
            Ending::TooLong => cut("It may have no end."),
            Ending::TooLarge => cut("The next expression is too large to follow."),
            Ending::Done => match (&self.standing, &self.dropped) {
                (Some(name), _) => {
                    Some(format!("No definition of {name} is visible, so it is left standing."))
                }
                (_, Some(name)) => Some(format!(
                    "No definition of {name} is visible. It was left standing until a step dropped it, \
                     but the machine would stop there."
                )),
                (None, None) => None,
            },
            Ending::Stopped(_) => None,
        }
    }

    /// A note on the steps that were taken after the last line.
    fn rest(&self) -> Option<String> {
        left_out(self.sizes.len() - 1 - self.lines.last()?.number)
    }

    /// Each line, with a note on the steps that are left out before it.
    fn rows(&self) -> impl Iterator<Item = (Option<String>, &Line)> {
        let expected = [0].into_iter().chain(self.lines.iter().map(|line| line.number + 1));
        self.lines.iter().zip(expected).map(|(line, expected)| (left_out(line.number - expected), line))
    }

    fn text(&self, locals: &[String], notes: &[String]) -> String {
        let mut text = format!("{}\nsize {}\n", self.summary(), plot::sparkline(&self.sizes));
        for local in locals {
            text += &format!("where {local}\n");
        }
        for (gap, line) in self.rows() {
            if let Some(gap) = gap {
                text += &format!("\n         {gap}");
            }
            let arrow = if line.number == 0 { "  " } else { "=>" };
            text += &underlined(
                &format!("{:4}  {arrow} ", self.sizes[line.number]),
                &line.expression,
                &line.reason,
            );
            for (label, operand) in labelled(line) {
                text += &underlined(&format!("         {label}"), operand, &line.reason);
            }
        }
        text.extend(self.rest().map(|rest| format!("\n         {rest}")));
        notes.iter().fold(text, |text, note| text + "\n\n" + note)
    }

    fn html(&self, locals: &[String], notes: &[String], page_width: i32) -> String {
        // The sizes and the arrows take ten columns, and a letter of a reason is narrower than one of code.
        let reasons = self.lines.iter().map(|line| line.reason.width() * 5 / 6).max().unwrap_or(0);
        let room = (page_width as usize / 8).saturating_sub(10 + reasons).clamp(40, COLUMNS);
        let mut html =
            format!(r#"<div class="lithp-reduce tex2jax_ignore mathjax_ignore"><b>{}</b>"#, self.summary());
        if self.sizes.len() > 2 {
            let plot =
                svg::image(&plot::picture(&self.sizes), &format!("size {}", plot::sparkline(&self.sizes)));
            html += &format!(r#"<div style="margin:0.4em 0">{plot}</div>"#);
        }
        html += r#"<table style="margin:0;table-layout:auto;font-size:inherit;border-collapse:collapse">"#;
        html += &row("size", "", "", "");
        for (gap, line) in self.rows() {
            html.extend(gap.map(gap_row));
            let arrow = if line.number == 0 { "" } else { "⇒" };
            let reason =
                |part: &Printed| part.redex.as_ref().map(|_| escape(&line.reason)).unwrap_or_default();
            let size = self.sizes[line.number].to_string();
            html += &row(&size, arrow, &marked(&line.expression, 0..room, line), &reason(&line.expression));
            for (label, operand) in labelled(line) {
                let code = marked(operand, label.width()..room, line);
                let code = format!(r#"<span style="{FAINT}">{}</span>{code}"#, escape(&label));
                html += &row("", "", &code, &reason(operand));
            }
        }
        html.extend(self.rest().map(gap_row));
        html += "</table>";
        for local in locals {
            html += &format!(
                r#"<div style="margin-top:0.4em">where <span style="{CODE}">{}</span></div>"#,
                escape(local)
            );
        }
        for note in notes {
            html += &format!(r#"<div style="margin-top:0.4em"><i>{}</i></div>"#, escape(note));
        }
        html + "</div>"
    }
}

/// A line's shared operands, each with the words that go before it.
fn labelled(line: &Line) -> impl Iterator<Item = (String, &Printed)> {
    let openings = std::iter::once("where").chain(std::iter::repeat("  and"));
    line.shared
        .iter()
        .zip(openings)
        .map(|((name, operand), opening)| (format!("  {opening} {name} is "), operand))
}

/// A new line of text, with another beneath it if it has the redex.
fn underlined(start: &str, expression: &Printed, reason: &str) -> String {
    let text = &expression.text;
    let marks = expression.redex.clone().map(|redex| {
        let indent = " ".repeat(start.width() + text[..redex.start].width());
        format!("\n{indent}{} {reason}", "^".repeat(text[redex].width().max(1)))
    });
    format!("\n{start}{text}{}", marks.unwrap_or_default())
}

fn left_out(steps: usize) -> Option<String> {
    (steps > 0).then(|| format!("… {} not shown", counted(steps, "step")))
}

fn gap_row(gap: String) -> String {
    row("", "", &format!(r#"<i style="{FAINT}">{gap}</i>"#), "")
}

/// A wide expression on several lines. There is no layout for one that is too large or too deep to gain by it.
fn indented(expression: &Printed, room: Range<usize>) -> Option<String> {
    let (margin, columns) = (room.start, room.len());
    let is_wide = (columns + 1..COLUMNS * MOST_LINES / 2).contains(&expression.text.width());
    let text = is_wide.then(|| expression.indented(columns))?;
    let fits = text.lines().count() <= MOST_LINES && text.lines().all(|line| line.width() <= columns);
    fits.then(|| text.replace('\n', &format!("\n{}", " ".repeat(margin))))
}

/// An expression of a line, in the columns of `room`. That of the last line is in bold.
fn marked(expression: &Printed, room: Range<usize>, line: &Line) -> String {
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
