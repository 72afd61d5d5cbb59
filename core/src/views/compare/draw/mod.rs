//! The columns as a table, with their differences marked.

mod remarks;

use std::collections::BTreeSet;

use remarks::remarks;

use super::model::{Column, Likeness, Verdict, groups};
use crate::Display;
use crate::base::text::{visible_lines, wrapped};
use crate::base::wording::in_prose;
use crate::render::player;
use crate::render::svg::escape;
use crate::render::table::{CODE_STYLE, Content, Page, RULE, code, prose};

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
    let text = text.trim_end();
    let lines = Vec::from_iter(text.lines().take(MOST_LINES)).join("\n");
    let short: String = lines.chars().take(MOST_CHARACTERS).collect();
    visible_lines(&short) + if short.len() < text.len() { " ..." } else { "" }
}

/// Words that stand where there is no code to show.
fn aside(words: &str) -> Content {
    Content::new(format!("({words})"), format!("<i>{words}</i>"))
}

fn failure(title: &str, message: &str) -> Content {
    let message = shortened(message);
    let html = format!(
        r#"<b style="color:#dc5a44">{title}</b><div style="min-width:20em;max-width:30em">{}</div>"#,
        prose(&message)
    );
    Content::new(wrapped(&format!("{title}: {message}"), TEXT_WIDTH).join("\n"), html)
}

impl Column {
    /// Its dialect, and the one that it ended in if the cell switched.
    fn heading(&self) -> String {
        self.switch.as_ref().map_or(self.dialect.clone(), |last| format!("{} → {last}", self.dialect))
    }

    /// With `has_company`, the result also stands for other dialects.
    fn result(&self, has_company: bool) -> Content {
        match &self.verdict {
            Verdict::Value { text, .. } => Content::code(&shortened(text)),
            Verdict::NoValue => aside("no value"),
            Verdict::Exit(status) => aside(&format!("exit status {status}")),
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
    fn changes(&self, names: &[&String]) -> Content {
        let lines: Vec<_> = names.iter().map(|name| format!("{name}: {}", self.variable(name))).collect();
        Content::code(&shortened(&lines.join("\n")))
    }

    /// An error's message with the column's own name taken out, so that it can stand beside other dialects that gave it too.
    fn reason(&self) -> Option<String> {
        let Verdict::Error { message, .. } = &self.verdict else { return None };
        Some(message.replace(&format!("`{}`", self.dialect), "this dialect"))
    }

    fn output(&self) -> Content {
        let printed = shortened(&self.printed.text);
        if printed.is_empty() { aside("nothing") } else { Content::code(&printed) }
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
    let display = with_drawings(Page::default(), columns.iter().map(|column| (column.heading(), column)));
    Display { text: display.text.trim_start().to_owned(), ..display }
}

/// Colours are for the values that differ. A failure gets the colour of failure, whichever its kind.
fn washed(content: Content, kind: usize, is_failure: bool) -> Content {
    let colour = kind.checked_sub(1).map_or("none", |index| WASHES[index % WASHES.len()]);
    content.styled(RULE).styled(&format!("background:{}", if is_failure { FAILURE_WASH } else { colour }))
}

/// The sign is not floated, since a table would then leave no room for it and break the value's line.
fn marked(Content { text, html, .. }: Content) -> Content {
    let html = format!(
        r#"<div style="display:flex;gap:1em;justify-content:space-between"><div>{html}</div><span title="differs from the unmarked columns" style="opacity:0.7">≠</span></div>"#
    );
    Content::new(format!("≠ {}", text.replace('\n', "\n  ")), html)
}

/// A column for each dialect. Whatever differs from the first column is marked.
pub fn side_by_side(columns: &[Column]) -> Display {
    let row = |title, compare: fn(&Column, &Column) -> Likeness, shown: &dyn Fn(&Column) -> Content| {
        let mut row = vec![Content::prose(title).styled(RULE).styled("opacity:0.7")];
        for (column, kind) in columns.iter().zip(groups(columns, |a, b| compare(a, b).is_different())) {
            let content = if kind > 0 { marked(shown(column)) } else { shown(column) };
            row.push(washed(content, kind, title == "value" && column.has_failed()));
        }
        row
    };
    let (changed, kinds) = (changed_names(columns), groups(columns, differ));
    let has_printed = columns.iter().any(|column| !column.printed.text.is_empty());
    let rows = [
        has_printed.then(|| row("printed", Column::compare_printed, &Column::output)),
        Some(row("value", Column::compare_endings, &|column| column.result(false))),
        (!changed.is_empty()).then(|| row("changed", Column::compare_variables, &|it| it.changes(&changed))),
    ];
    let names = columns.iter().map(|column| Content::name(&column.heading()));
    let heading = [Content::default()].into_iter().chain(names).collect();
    let mut page = table(heading, rows.into_iter().flatten().collect(), &remarks(columns, &kinds));

    // The sign may be lost in print, so the text has a sentence too.
    let (first, others): (Vec<_>, Vec<_>) = columns.iter().zip(kinds).partition(|&(_, kind)| kind == 0);
    if !others.is_empty() {
        let verb = if others.len() == 1 { "differs" } else { "differ" };
        let first = first.iter().filter(|(it, _)| !it.is_unfinished()).map(|(it, _)| &it.dialect);
        let others = in_prose(others.iter().map(|(it, _)| &it.dialect));
        page = page.below(&format!("{others} {verb} from {}.", in_prose(first)));
    }
    with_drawings(page, columns.iter().map(|column| (column.heading(), column)))
}

fn table(heading: Vec<Content>, rows: Vec<Vec<Content>>, remarks: &[String]) -> Page {
    remarks.iter().fold(Page::default().grid(heading, rows, false), |page, remark| {
        page.below(remark).markup(&format!(r#"<div style="white-space:pre-wrap">{}</div>"#, prose(remark)))
    })
}

/// A row for each outcome, the commonest first, with the dialects that had it.
pub fn by_outcome(columns: &[Column]) -> Display {
    let reason = |column: &Column| column.reason().map(|reason| reason.to_uppercase());
    let kinds = groups(columns, |a, b| {
        a.is_unfinished() != b.is_unfinished() || reason(a) != reason(b) || differ(a, b)
    });
    let mut groups = vec![Vec::new(); kinds.iter().max().map_or(0, |last| last + 1)];
    columns.iter().zip(&kinds).for_each(|(column, &kind)| groups[kind].push(column));
    groups.sort_by_key(|group| (group[0].has_failed(), std::cmp::Reverse(group.len())));

    let changed = changed_names(columns);
    let is_wanted = [true, columns.iter().any(|it| !it.printed.text.is_empty()), !changed.is_empty(), true];
    let wanted = |all: [Content; 4]| all.into_iter().zip(is_wanted).filter_map(|(it, is)| is.then_some(it));
    let row = |(kind, group): (usize, &Vec<&Column>)| {
        let (first, names) = (group[0], Vec::from_iter(group.iter().map(|column| &*column.dialect)));
        let unbroken = |name: &&str| {
            format!(
                r#"<span style="{CODE_STYLE};white-space:pre;margin-right:0.7em">{}</span> "#,
                escape(name)
            )
        };
        let text = wrapped(&names.join(" "), TEXT_WIDTH).join("\n");
        let names = Content::new(text, String::from_iter(names.iter().map(unbroken)));
        let all = [first.result(group.len() > 1), first.output(), first.changes(&changed), names];
        wanted(all).map(|content| washed(content, kind, first.has_failed())).collect()
    };
    let heading = wanted(["value", "printed", "changed", "dialects"].map(Content::prose)).collect();
    let page = table(heading, groups.iter().enumerate().map(row).collect(), &remarks(columns, &kinds));
    with_drawings(page, groups.iter().map(|group| (group[0].dialect.clone(), group[0])))
}

/// Adds what the columns drew, side by side as far as there is room. A drawing is never shrunk.
fn with_drawings<'c>(page: Page, columns: impl Iterator<Item = (String, &'c Column)>) -> Display {
    let Display { mut text, html, .. } = page.display();
    let mut html = html.unwrap_or_default();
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
