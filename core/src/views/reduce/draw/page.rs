//! A trace as text and as HTML. The HTML has inline styles only, and takes its ink from the theme.

use unicode_width::UnicodeWidthStr;

use super::plot;
use crate::Display;
use crate::base::wording::counted;
use crate::render::svg::{self, escape};
use crate::views::diagram::draw::indent::lines_of;
use crate::views::reduce::model::Order;
use crate::views::reduce::model::print::Printed;
use crate::views::reduce::model::trace::{Ending, Line, MOST_STEPS, Trace};

const CODE: &str =
    "font-family:Menlo,Consolas,'DejaVu Sans Mono',monospace;white-space:pre-wrap;overflow-wrap:anywhere";
const REDEX: &str = "background-color:rgba(255,196,0,0.28);border-bottom:2px solid #d19000";
const FAINT: &str = "color:#868b94";

/// The room for one expression in the HTML.
const COLUMNS: usize = 76;
const MOST_LINES: usize = 24;

impl Trace {
    /// `remark` is a sentence to put beneath the trace.
    pub fn display(&self, remark: Option<&str>) -> Display {
        let locals = self.locals.iter().map(|(name, meaning)| format!("{name} is {meaning}"));
        let notes: Vec<String> = self.note().into_iter().chain(remark.map(str::to_owned)).collect();
        let locals: Vec<String> = locals.collect();
        Display::page(self.text(&locals, &notes), self.html(&locals, &notes))
    }

    fn summary(&self) -> String {
        let order = if self.order == Order::Normal { "Normal" } else { "Applicative" };
        let (steps, peak) = (counted(self.sizes.len() - 1, "step"), counted(plot::peak(&self.sizes), "atom"));
        format!("{order} order: {steps}, and at most {peak}")
    }

    fn note(&self) -> Option<String> {
        match self.ending {
            Ending::TooLong => {
                Some(format!("The trace is cut: it had not ended after {}.", counted(MOST_STEPS, "step")))
            }
            Ending::TooLarge => {
                Some("The trace is cut: the next expression is too large to follow.".to_owned())
            }
            Ending::Done => self
                .standing
                .as_ref()
                .map(|name| format!("No definition of {name} is visible, so it is left standing.")),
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
            let (expression, arrow) = (&line.expression.text, if line.number == 0 { "  " } else { "=>" });
            text += &format!("\n{:4}  {arrow} {expression}", self.sizes[line.number]);
            if let Some(redex) = line.expression.redex.clone() {
                let indent = " ".repeat(9 + expression[..redex.start].width());
                text +=
                    &format!("\n{indent}{} {}", "^".repeat(expression[redex].width().max(1)), line.reason);
            }
        }
        text.extend(self.rest().map(|rest| format!("\n         {rest}")));
        notes.iter().fold(text, |text, note| text + "\n\n" + note)
    }

    fn html(&self, locals: &[String], notes: &[String]) -> String {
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
            html += &row(&self.sizes[line.number].to_string(), arrow, &marked(line), &escape(&line.reason));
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

fn left_out(steps: usize) -> Option<String> {
    (steps > 0).then(|| format!("… {} not shown", counted(steps, "step")))
}

fn gap_row(gap: String) -> String {
    row("", "", &format!(r#"<i style="{FAINT}">{gap}</i>"#), "")
}

/// A wide expression on several lines. There is no layout for one that is too large or too deep to gain by it.
fn indented(expression: &Printed) -> Option<String> {
    let is_wide = (COLUMNS + 1..COLUMNS * MOST_LINES / 2).contains(&expression.text.width());
    let lines = lines_of(expression.tree.first().filter(|_| is_wide)?, COLUMNS as i32);
    (lines.len() <= MOST_LINES && lines.iter().all(|line| line.width() <= COLUMNS)).then(|| lines.join("\n"))
}

fn marked(line: &Line) -> String {
    let escaped = |part: &str| part.split('\n').map(escape).collect::<Vec<_>>().join("\n");
    let flat = &line.expression.text;
    let text = indented(&line.expression).unwrap_or_else(|| flat.clone());
    let Some(redex) = line.expression.redex.clone() else { return format!("<b>{}</b>", escaped(&text)) };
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
    escaped(&text[..start]) + &lines.join("\n") + &escaped(&text[end..])
}

fn row(size: &str, arrow: &str, expression: &str, reason: &str) -> String {
    const CELL: &str = "padding:2px 6px;vertical-align:top;line-height:1.5";
    format!(
        r#"<tr style="background:none"><td style="{CELL};{FAINT};text-align:right">{size}</td><td style="{CELL};{FAINT}">{arrow}</td><td style="{CELL};{CODE};text-align:left">{expression}</td><td style="{CELL};{FAINT};text-align:left;white-space:nowrap">{reason}</td></tr>"#
    )
}
