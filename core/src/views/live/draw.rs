//! A live cell's output, and the list of them.

use super::MOST_LIVE;
use super::model::{Cause, Panel, Pause, Piece, State};
use crate::Display;
use crate::base::wording::{needs_more_than, too_large_to_copy};
use crate::render::svg::escape;
use crate::render::table::{CODE_STYLE, NO_TEX, Table, code, prose};

const OUT_OF_DATE: &str = "When it last ran, it gave:";

const LIVE_INK: &str = "#2f9e63";
const STILL_INK: &str = "#8a8f98";
const CAPTION: &str = "font-size:0.85em;opacity:0.75";
const CHANGED: &str = "background:rgba(245,190,40,0.16)";

impl State {
    fn word(self) -> &'static str {
        match self {
            State::Live => "Live",
            State::Paused(_) => "Paused",
            State::Ended => "Ended",
        }
    }

    /// What its newest result is called.
    fn tense(self) -> &'static str {
        if self == State::Live { "now" } else { "last" }
    }

    fn explanation(self) -> Option<String> {
        let why = match self {
            State::Live => return None,
            State::Ended => "A `%reset` or `%live off` has stopped it.".to_owned(),
            State::Paused(Pause::Crowded) => {
                format!("Only {MOST_LIVE} cells can be live. `%live off` ends them.")
            }
            State::Paused(Pause::Interrupted) => "It was interrupted.".to_owned(),
            State::Paused(Pause::TooMuchWork) => needs_more_than("a live cell"),
            State::Paused(Pause::TooLargeToCopy) => too_large_to_copy("it cannot be followed"),
        };
        Some(format!("{why} Run the cell again to go on."))
    }
}

pub fn panel(panel: &Panel) -> Display {
    Display::page(text(panel), html(panel))
}

fn text(Panel { as_of, state, now, change, .. }: &Panel) -> String {
    let result = |pieces: &[Piece]| match pieces {
        [] => "(no value)".to_owned(),
        _ => pieces.iter().map(Piece::text).collect::<Vec<_>>().join("\n"),
    };
    let heading = match state.explanation() {
        Some(why) => format!("{}. {why}", state.word()),
        None => format!("{} as of {as_of}.", state.word()),
    };
    match change {
        None if now.is_empty() && *state != State::Live => heading,
        None if *state != State::Live => format!("{heading}\n{OUT_OF_DATE}\n{}", result(now)),
        None => format!("{heading}\n{}", result(now)),
        Some((was, Cause { origin, start })) => {
            let [now, was] = [now, was].map(|pieces| result(pieces).replace('\n', "\n     "));
            format!("{heading} Changed by {origin}: {start}\n{:5}{now}\nwas  {was}", state.tense())
        }
    }
}

fn html(Panel { as_of, state, now, change, .. }: &Panel) -> String {
    let ink = if *state == State::Live { LIVE_INK } else { STILL_INK };
    let remark = state.explanation().map_or_else(|| format!("as of {}", escape(as_of)), |why| prose(&why));
    // The editor finds the word by its class, and covers it when no kernel is following the cell.
    let heading =
        format!(r#"<b class="lithp-state" style="color:{ink}">● {}</b>&ensp;{remark}"#, state.word());
    let side = |caption: &str, pieces: &[Piece], style: &str| {
        format!(
            r#"<div style="max-width:100%;box-sizing:border-box;overflow-x:auto;padding:0.2em 0.6em;{style}"><div style="{CAPTION}">{caption}</div>{}</div>"#,
            result(pieces)
        )
    };
    let body = match change {
        None if now.is_empty() && *state != State::Live => String::new(),
        None if *state != State::Live => side(OUT_OF_DATE, now, "opacity:0.6"),
        None => result(now),
        Some((was, Cause { origin, start })) => format!(
            r#"<div>Changed by {}: <span style="{CODE_STYLE}">{}</span></div><div style="display:flex;flex-wrap:wrap;gap:0.4em 1.2em;align-items:flex-start;margin-top:0.3em">{}{}</div>"#,
            escape(origin),
            escape(start),
            side(state.tense(), now, if *state == State::Live { CHANGED } else { "opacity:0.6" }),
            side("was", was, "opacity:0.6"),
        ),
    };
    format!(
        r#"<div {NO_TEX} style="padding:0.2em 0.8em;border-left:3px solid {ink}"><div>{heading}</div>{body}</div>"#
    )
}

fn result(pieces: &[Piece]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Shown(Display { html: Some(html), .. }) => format!("<div>{html}</div>"),
        Piece::Error(message) => {
            format!(r#"<div style="color:#dc5a44;max-width:36em">{}</div>"#, prose(message))
        }
        _ => code(piece.text()),
    };
    if pieces.is_empty() {
        "<div><i>no value</i></div>".to_owned()
    } else {
        pieces.iter().map(piece).collect()
    }
}

pub fn list<'p>(panels: impl Iterator<Item = &'p Panel>) -> Display {
    let row = |panel: &Panel| {
        vec![panel.cell.origin.clone(), panel.state.word().to_lowercase(), panel.cell.start.clone()]
    };
    match panels.map(row).collect::<Vec<_>>() {
        rows if rows.is_empty() => {
            Display::plain("No cell is live. `%%live` at the top of a cell makes it so.")
        }
        rows => Table { heading: vec!["cell", "state", "code"], rows, names_are_code: false }.display(),
    }
}
