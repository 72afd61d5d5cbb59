//! The columns as a table, with their differences marked.

mod remarks;

use std::collections::BTreeSet;

use remarks::remarks;

use super::model::{Column, Likeness, Verdict, groups};
use crate::Display;
use crate::base::text::visible_lines;
use crate::base::wording::in_prose;
use crate::render::player;
use crate::render::svg::escape;
use crate::render::table::{CELL_STYLE, CODE_STYLE, RULE, TABLE, aligned, code, prose};

/// A wash for each outcome but the first. Each also has a sign, for readers who see no colour.
const WASHES: [&str; 4] =
    ["rgba(245,190,40,0.25)", "rgba(70,140,230,0.20)", "rgba(60,170,110,0.20)", "rgba(170,100,220,0.20)"];
const FAILURE_WASH: &str = "rgba(220,80,60,0.09)";

const MOST_LINES: usize = 24;
const MOST_CHARACTERS: usize = 1500;
const TEXT_WIDTH: usize = 44;

/// The most bytes of drawings in one comparison.
const MOST_DRAWN: usize = 2 << 20;

fn shortened(text: &str) -> String {
    let short: String = text
        .trim_end()
        .lines()
        .take(MOST_LINES)
        .collect::<Vec<_>>()
        .join("\n")
        .chars()
        .take(MOST_CHARACTERS)
        .collect();
    visible_lines(&short) + if short.len() < text.trim_end().len() { " ..." } else { "" }
}

fn wrapped(text: &str) -> String {
    crate::base::text::wrap(text.split_whitespace(), |line, word| line.len() + word.len() < TEXT_WIDTH)
        .join("\n")
}

impl Column {
    /// Its dialect, and the one that it ended in if the cell switched.
    fn heading(&self) -> String {
        match self.switches.last() {
            Some(last) => format!("{} → {last}", self.dialect),
            None => self.dialect.clone(),
        }
    }

    /// The result as text and as HTML.
    fn result(&self) -> (String, String) {
        self.result_beside(false)
    }

    /// With `has_company`, the result also stands for other dialects.
    fn result_beside(&self, has_company: bool) -> (String, String) {
        let failure = |title: &str, message: &str| {
            let message = shortened(message);
            let html = format!(
                r#"<b style="color:#dc5a44">{title}</b><div style="min-width:20em;max-width:30em">{}</div>"#,
                prose(&message)
            );
            (wrapped(&format!("{title}: {message}")), html)
        };
        match &self.verdict {
            Verdict::Value { text: value, .. } => (shortened(value), code(&shortened(value))),
            Verdict::NoValue => ("(no value)".to_owned(), "<i>no value</i>".to_owned()),
            Verdict::Exit(status) => {
                (format!("(exit status {status})"), format!("<i>exit status {status}</i>"))
            }
            Verdict::Error { kind, message, .. } => failure(
                &format!("{kind:?}"),
                self.reason().filter(|_| has_company).as_ref().unwrap_or(message),
            ),
            Verdict::RanAway(message) => failure("Ran away", message),
        }
    }

    fn variable(&self, name: &str) -> &str {
        self.variables.get(name).map_or("not defined", |variable| &variable.text)
    }

    /// What some variables hold after the run, a line for each.
    fn changes(&self, names: &[&String]) -> (String, String) {
        let lines: Vec<_> = names.iter().map(|name| format!("{name}: {}", self.variable(name))).collect();
        let text = shortened(&lines.join("\n"));
        (text.clone(), code(&text))
    }

    /// An error's message with the column's own name taken out, so that it can stand beside other dialects that gave it too.
    fn reason(&self) -> Option<String> {
        let Verdict::Error { message, .. } = &self.verdict else { return None };
        Some(message.replace(&format!("`{}`", self.dialect), "this dialect"))
    }

    fn output(&self) -> (String, String) {
        match shortened(&self.printed.text) {
            printed if printed.is_empty() => ("(nothing)".to_owned(), "<i>nothing</i>".to_owned()),
            printed => (printed.clone(), code(&printed)),
        }
    }
}

fn differ(a: &Column, b: &Column) -> bool {
    [Column::compare_printed, Column::compare_endings, Column::compare_variables]
        .iter()
        .any(|compare| compare(a, b).is_different())
}

/// The first few variables that the cell leaves different in some two columns.
fn changed_names(columns: &[Column]) -> Vec<&String> {
    const MOST: usize = 6;
    let pairs =
        columns.iter().enumerate().flat_map(|(index, a)| columns[..index].iter().map(move |b| (a, b)));
    let compared = pairs.flat_map(|(a, b)| a.compare_each_variable(b));
    let names: BTreeSet<_> =
        compared.filter(|(_, likeness)| likeness.is_different()).map(|(name, _)| name).collect();
    names.into_iter().take(MOST).collect()
}

/// The drawings of an exam question, with no table that would answer it.
pub fn drawings_alone(columns: &[Column]) -> Display {
    let mut display =
        with_drawings(String::new(), String::new(), columns.iter().map(|column| (column.heading(), column)));
    display.text = display.text.trim_start().to_owned();
    display
}

/// Colours are for the values that differ. A failure gets the colour of failure, whichever its kind.
fn wash(kind: usize, is_failure: bool) -> String {
    let colour = if is_failure {
        Some(FAILURE_WASH)
    } else {
        kind.checked_sub(1).map(|index| WASHES[index % WASHES.len()])
    };
    colour.map(|colour| format!(";background:{colour}")).unwrap_or_default()
}

/// The sign is not floated, since a table would then leave no room for it and break the value's line.
fn marked(cell: &str) -> String {
    format!(
        r#"<div style="display:flex;gap:1em;justify-content:space-between"><div>{cell}</div><span title="differs from the unmarked columns" style="opacity:0.7">≠</span></div>"#
    )
}

/// A column for each dialect. Whatever differs from the first column is marked.
pub fn side_by_side(columns: &[Column]) -> Display {
    let names = || columns.iter().map(Column::heading);
    let mut rows = vec![[String::new()].into_iter().chain(names()).collect::<Vec<_>>()];
    let heads: String = names()
        .map(|name| {
            format!(r#"<th style="{CELL_STYLE};{CODE_STYLE};white-space:pre">{}</th>"#, escape(&name))
        })
        .collect();
    let mut html = format!("{TABLE}<thead><tr><th></th>{heads}</tr></thead><tbody>");

    type Aspect<'a> = (&'a str, fn(&Column, &Column) -> Likeness, &'a dyn Fn(&Column) -> (String, String));
    let changed = changed_names(columns);
    let changes = |column: &Column| column.changes(&changed);
    let aspects: [(bool, Aspect); 3] = [
        (
            columns.iter().any(|column| !column.printed.text.is_empty()),
            ("printed", Column::compare_printed, &Column::output),
        ),
        (true, ("value", Column::compare_endings, &Column::result)),
        (!changed.is_empty(), ("changed", Column::compare_variables, &changes)),
    ];
    for (_, (title, compare, shown)) in aspects.into_iter().filter(|(is_wanted, _)| *is_wanted) {
        let mut row = vec![title.to_owned()];
        html += &format!(
            r#"<tr style="background:none"><th style="{CELL_STYLE};{RULE};font-weight:normal;opacity:0.7">{title}</th>"#
        );
        for (column, kind) in columns.iter().zip(groups(columns, |a, b| compare(a, b).is_different())) {
            let (text, cell) = shown(column);
            let cell = if kind > 0 { marked(&cell) } else { cell };
            html += &format!(
                r#"<td style="{CELL_STYLE};{RULE}{}">{cell}</td>"#,
                wash(kind, title == "value" && column.has_failed())
            );
            row.push(if kind > 0 { format!("≠ {}", text.replace('\n', "\n  ")) } else { text });
        }
        html += "</tr>";
        rows.push(row);
    }
    let kinds = groups(columns, differ);
    // The sign may be lost in print, so a sentence says it too.
    let others: Vec<_> = columns
        .iter()
        .zip(&kinds)
        .filter(|(_, kind)| **kind > 0)
        .map(|(column, _)| &column.dialect)
        .collect();
    let first = columns
        .iter()
        .zip(&kinds)
        .filter(|(column, kind)| **kind == 0 && !column.is_unfinished())
        .map(|(column, _)| &column.dialect);
    let verb = if others.len() == 1 { "differs" } else { "differ" };
    let in_words =
        (!others.is_empty()).then(|| format!("{} {verb} from {}.", in_prose(&others), in_prose(first)));
    let (text, html) = close_table(&rows, html, &remarks(columns, &kinds));
    let text = [text.trim_end().to_owned()].into_iter().chain(in_words).collect::<Vec<_>>().join("\n");
    with_drawings(text, html, columns.iter().map(|column| (column.heading(), column)))
}

fn close_table(rows: &[Vec<String>], html: String, remarks: &[String]) -> (String, String) {
    let below: String = remarks
        .iter()
        .map(|remark| format!(r#"<div style="white-space:pre-wrap">{}</div>"#, prose(remark)))
        .collect();
    (format!("{}\n{}", aligned(rows), remarks.join("\n")), format!("{html}</tbody></table>{below}"))
}

/// A row for each outcome, the commonest first, with the dialects that had it.
pub fn by_outcome(columns: &[Column]) -> Display {
    let reason = |column: &Column| column.reason().map(|reason| reason.to_uppercase());
    let kinds = groups(columns, |a, b| {
        a.is_unfinished() != b.is_unfinished() || reason(a) != reason(b) || differ(a, b)
    });
    let changed = changed_names(columns);
    let members = |kind| {
        columns
            .iter()
            .zip(&kinds)
            .filter(|(_, of)| **of == kind)
            .map(|(column, _)| column)
            .collect::<Vec<_>>()
    };
    let mut groups: Vec<_> = (0..).map(members).take_while(|group| !group.is_empty()).collect();
    groups.sort_by_key(|group| (group[0].has_failed(), std::cmp::Reverse(group.len())));

    let has_printed = columns.iter().any(|column| !column.printed.text.is_empty());
    let titles: Vec<_> = ["value"]
        .into_iter()
        .chain(has_printed.then_some("printed"))
        .chain((!changed.is_empty()).then_some("changed"))
        .chain(["dialects"])
        .map(str::to_owned)
        .collect();
    let heads: String =
        titles.iter().map(|title| format!(r#"<th style="{CELL_STYLE}">{title}</th>"#)).collect();
    let (mut rows, mut html) = (vec![titles], format!("{TABLE}<thead><tr>{heads}</tr></thead><tbody>"));
    for (kind, group) in groups.iter().enumerate() {
        let names = group.iter().map(|column| column.dialect.as_str()).collect::<Vec<_>>().join(" ");
        let unbroken: Vec<_> = names
            .split(' ')
            .map(|name| {
                format!(
                    r#"<span style="{CODE_STYLE};white-space:pre;margin-right:0.7em">{}</span>"#,
                    escape(name)
                )
            })
            .collect();
        let cells = [group[0].result_beside(group.len() > 1)]
            .into_iter()
            .chain(has_printed.then(|| group[0].output()))
            .chain((!changed.is_empty()).then(|| group[0].changes(&changed)))
            .chain([(wrapped(&names), unbroken.join(" "))]);
        let (row, cells): (Vec<_>, Vec<_>) = cells.unzip();
        let cells: String = cells
            .iter()
            .map(|cell| {
                format!(r#"<td style="{CELL_STYLE};{RULE}{}">{cell}</td>"#, wash(kind, group[0].has_failed()))
            })
            .collect();
        html += &format!(r#"<tr style="background:none">{cells}</tr>"#);
        rows.push(row);
    }
    let (text, html) = close_table(&rows, html, &remarks(columns, &kinds));
    with_drawings(text, html, groups.iter().map(|group| (group[0].dialect.clone(), group[0])))
}

/// Adds what the columns drew, side by side as far as there is room. A drawing is never shrunk.
fn with_drawings<'c>(
    mut text: String,
    mut html: String,
    columns: impl Iterator<Item = (String, &'c Column)>,
) -> Display {
    text.truncate(text.trim_end().len());
    let mut panels = String::new();
    let columns: Vec<_> = columns.filter(|(_, column)| !column.displays.is_empty()).collect();
    let shared = shared_player(&columns);
    for (name, column) in columns {
        let mut panel: String = column
            .displays
            .iter()
            .filter(|display| shared.is_none() || display.track.is_none())
            .map(|display| {
                format!("<div>{}</div>", display.html.clone().unwrap_or_else(|| code(&display.text)))
            })
            .collect();
        if panels.len() + panel.len() > MOST_DRAWN {
            panel = "<i>There is no room left for this one.</i>".to_owned();
        } else {
            text.extend(column.displays.iter().map(|display| format!("\n\nIn {name}:\n{}", display.text)));
        }
        if panel.is_empty() {
            continue;
        }
        panels += &format!(
            r#"<div style="flex:0 1 auto;min-width:min(100%,18em);max-width:100%"><div style="{CODE_STYLE};font-weight:bold;margin:0.5em 0 0.3em">{}</div>{panel}</div>"#,
            escape(&name)
        );
    }
    if let Some(player) = shared {
        text.extend(["\n\n", &player.text]);
        html.extend(player.html);
    }
    if !panels.is_empty() {
        html += &format!(
            r#"<div style="display:flex;gap:1.2em 2%;align-items:flex-start;flex-wrap:wrap">{panels}</div>"#
        );
    }
    Display::page(text, html)
}

/// One player for the columns' recordings, if there are several and there is room for them all.
fn shared_player(columns: &[(String, &Column)]) -> Option<Display> {
    let runs: Vec<_> = columns
        .iter()
        .filter_map(|(name, column)| {
            Some((name.as_str(), column.displays.iter().rev().find_map(|shown| shown.track.as_ref())?))
        })
        .collect();
    let bytes: usize = runs.iter().map(|(_, track)| track.data.len() + track.still.len()).sum();
    (runs.len() > 1 && bytes <= MOST_DRAWN).then(|| player::together(&runs))
}
