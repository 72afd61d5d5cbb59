//! Tables and short pages, as HTML and as plain text.
//!
//! Styles are inline, since an untrusted notebook drops `<style>`. Colours are translucent or inherited,
//! so that they suit a dark theme too.

use unicode_width::UnicodeWidthStr;

use super::svg::escape;
use crate::Display;

const CELL_STYLE: &str = "text-align:left;vertical-align:top;padding:0.3em 0.9em";
pub const CODE_STYLE: &str = "font-family:var(--jp-code-font-family,monospace);white-space:pre-wrap";
pub const RULE: &str = "border-top:1px solid rgba(128,128,128,0.25)";

/// Keeps MathJax from taking what lies between two dollar signs for TeX.
pub const NO_TEX: &str = r#"class="tex2jax_ignore mathjax_ignore""#;
pub const TABLE: &str = r#"<table class="tex2jax_ignore mathjax_ignore" data-quarto-disable-processing="true" style="margin:0.3em 0;font-size:inherit;table-layout:auto">"#;

/// Prose, in which `this` is code.
pub fn prose(text: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => escape(part),
        _ => format!(
            r#"<code style="background:rgba(128,128,128,0.14);padding:0 0.2em">{}</code>"#,
            escape(part)
        ),
    };
    if text.matches('`').count().is_multiple_of(2) {
        text.split('`').enumerate().map(part).collect()
    } else {
        escape(text)
    }
}

pub fn code(text: &str) -> String {
    format!(r#"<div {NO_TEX} style="{CODE_STYLE}">{}</div>"#, escape(text))
}

/// Pads a line to a width in columns.
pub fn padded(line: &str, width: usize) -> String {
    format!("{line}{}", " ".repeat(width.saturating_sub(line.width())))
}

/// Rows of cells as aligned text. A cell may have several lines, and the last of a row may run on. An empty column takes no room.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width_of = |column: usize| {
        let cells = rows.iter().filter(|row| column + 1 < row.len()).map(|row| &row[column]);
        cells.flat_map(|cell| cell.lines()).map(str::width).max().unwrap_or(0)
    };
    let widths = Vec::from_iter((0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width_of));
    let mut lines = Vec::new();
    for row in rows {
        let mut cells: Vec<_> = row.iter().map(|cell| cell.lines()).collect();
        for _ in 0..row.iter().map(|cell| cell.lines().count()).max().unwrap_or(0) {
            let parts = cells
                .iter_mut()
                .zip(&widths)
                .map(|(cell, &width)| padded(cell.next().unwrap_or_default(), width));
            lines.push(
                parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("  ").trim_end().to_owned(),
            );
        }
    }
    lines.join("\n")
}

/// What one box of a table holds, in both forms.
#[derive(Clone, Default)]
pub struct Content {
    pub text: String,
    pub html: String,
    /// CSS for the box, in which each declaration follows a semicolon.
    style: String,
}

impl Content {
    pub fn new(text: impl Into<String>, html: impl Into<String>) -> Content {
        Content { text: text.into(), html: html.into(), style: String::new() }
    }

    pub fn prose(text: &str) -> Content {
        Content::new(text, prose(text))
    }

    pub fn code(text: &str) -> Content {
        Content::new(text, code(text))
    }

    /// Code that is never broken.
    pub fn name(text: &str) -> Content {
        Content::new(text, escape(text)).styled(CODE_STYLE).styled("white-space:pre")
    }

    pub fn styled(self, css: &str) -> Content {
        Content { style: format!("{};{css}", self.style), ..self }
    }
}

/// A table whose first column names its rows.
#[derive(Default)]
pub struct Table {
    pub heading: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
    pub names_are_code: bool,
}

impl Table {
    pub fn of_facts(facts: impl IntoIterator<Item = (&'static str, String)>) -> Table {
        Table {
            rows: facts.into_iter().map(|(name, fact)| vec![name.to_owned(), fact]).collect(),
            ..Table::default()
        }
    }

    pub fn display(&self) -> Display {
        Page::default().table(self).display()
    }
}

/// Parts, one below another.
#[derive(Default)]
pub struct Page {
    text: Vec<String>,
    html: String,
}

impl Page {
    pub fn titled(title: &str) -> Page {
        Page {
            text: vec![title.to_owned()],
            html: format!(r#"<div {NO_TEX} style="{CODE_STYLE};font-weight:bold">{}</div>"#, escape(title)),
        }
    }

    pub fn prose(self, text: &str) -> Page {
        self.with(text.to_owned(), format!(r#"<div {NO_TEX} style="margin:0.4em 0">{}</div>"#, prose(text)))
    }

    pub fn code(self, text: &str) -> Page {
        self.with(text.to_owned(), code(text))
    }

    pub fn table(self, table: &Table) -> Page {
        let row = |row: &Vec<String>| {
            let name = if table.names_are_code { Content::name(&row[0]) } else { Content::prose(&row[0]) };
            let others = row[1..].iter().map(|text| Content::prose(text));
            [name.styled("font-weight:bold")].into_iter().chain(others).collect()
        };
        let heading = table.heading.iter().map(|title| Content::prose(title));
        self.grid(heading.collect(), table.rows.iter().map(row).collect(), true)
    }

    /// A table of any contents. The last of a short row takes the rest of the width.
    pub fn grid(self, heading: Vec<Content>, rows: Vec<Vec<Content>>, is_striped: bool) -> Page {
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        let line = |row: &[Content], tag: &str| {
            let cell = |(Content { html, style, .. }, number): (&Content, usize)| {
                let is_wide = number == row.len() && number < columns;
                let span =
                    if is_wide { format!(r#" colspan="{}""#, columns - number + 1) } else { String::new() };
                format!(r#"<{tag}{span} style="{CELL_STYLE}{style}">{html}</{tag}>"#)
            };
            let plain = if is_striped { "" } else { r#" style="background:none""# };
            format!("<tr{plain}>{}</tr>", String::from_iter(row.iter().zip(1..).map(cell)))
        };
        let head = (!heading.is_empty()).then(|| format!("<thead>{}</thead>", line(&heading, "th")));
        let body = String::from_iter(rows.iter().map(|row| line(row, "td")));
        let texts = [heading].into_iter().chain(rows).map(|row| row.into_iter().map(|it| it.text).collect());
        let html = format!("{TABLE}{}<tbody>{body}</tbody></table>", head.unwrap_or_default());
        self.with(aligned(&Vec::from_iter(texts)), html)
    }

    /// A line of text straight under what is there, for which the HTML has nothing.
    pub fn below(mut self, line: &str) -> Page {
        self.text.last_mut().into_iter().for_each(|above| above.extend(["\n", line]));
        self
    }

    /// Trusted HTML, for which the text has nothing.
    pub fn markup(mut self, html: &str) -> Page {
        self.html += html;
        self
    }

    fn with(mut self, text: String, html: String) -> Page {
        self.text.push(text);
        self.html += &html;
        self
    }

    pub fn display(self) -> Display {
        Display::page(self.text.join("\n\n"), self.html)
    }
}
