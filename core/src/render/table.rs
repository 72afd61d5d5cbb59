//! Tables and short pages, as HTML and as plain text.
//!
//! Styles are inline, since an untrusted notebook drops `<style>`. Colours are translucent or inherited,
//! so that they suit a dark theme too.

use unicode_width::UnicodeWidthStr;

use super::svg::escape;
use crate::Display;

pub const CELL_STYLE: &str = "text-align:left;vertical-align:top;padding:0.3em 0.9em";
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

/// Rows of cells as aligned text. A cell may have several lines.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width_of = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).flat_map(|cell| cell.lines()).map(str::width).max()
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0))
        .map(|column| width_of(column).unwrap_or(0))
        .collect();
    let mut lines = Vec::new();
    for row in rows {
        let mut cells: Vec<_> = row.iter().map(|cell| cell.lines()).collect();
        for _ in 0..row.iter().map(|cell| cell.lines().count()).max().unwrap_or(0) {
            let parts = cells
                .iter_mut()
                .zip(&widths)
                .map(|(cell, &width)| padded(cell.next().unwrap_or_default(), width));
            lines.push(parts.collect::<Vec<_>>().join("  ").trim_end().to_owned());
        }
    }
    lines.join("\n")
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
        Display::page(self.text(), self.html())
    }

    fn text(&self) -> String {
        let heading = Some(self.heading.iter().map(|&title| title.to_owned()).collect::<Vec<_>>());
        let heading = heading.filter(|titles| !titles.is_empty());
        aligned(&heading.into_iter().chain(self.rows.iter().cloned()).collect::<Vec<_>>())
    }

    fn html(&self) -> String {
        let mut html = String::from(TABLE);
        if !self.heading.is_empty() {
            let title = |title| format!(r#"<th style="{CELL_STYLE}">{title}</th>"#);
            let titles: String = self.heading.iter().map(title).collect();
            html += &format!("<thead><tr>{titles}</tr></thead>");
        }
        html += "<tbody>";
        let style =
            if self.names_are_code { format!(";{CODE_STYLE};white-space:pre") } else { String::new() };
        for (name, cells) in self.rows.iter().filter_map(|row| row.split_first()) {
            let cell = |cell: &String| format!(r#"<td style="{CELL_STYLE}">{}</td>"#, prose(cell));
            let cells: String = cells.iter().map(cell).collect();
            html += &format!(r#"<tr><th style="{CELL_STYLE}{style}">{}</th>{cells}</tr>"#, escape(name));
        }
        html + "</tbody></table>"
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
        self.with(table.text(), table.html())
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
