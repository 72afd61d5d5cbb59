//! The family as a table of choices. Each dialect is a small change to the one above, so changes stand out.

use crate::Display;
use crate::render::svg::escape;
use crate::render::table::{CELL_STYLE, CODE_STYLE, RULE, TABLE, aligned, prose};

/// The dialects of one paper.
pub struct Branch {
    pub title: &'static str,
    pub members: Vec<Member>,
}

pub struct Member {
    pub name: &'static str,
    pub answers: Vec<String>,
    pub summary: &'static str,
}

/// `note` is a last sentence.
pub fn display(questions: &[&str], branches: &[Branch], note: Option<String>) -> Display {
    let (mut text, mut html) = (text(questions, branches), html(questions, branches));
    if let Some(note) = note {
        text += &format!("\n\n{note}");
        html += &format!("<div>{}</div>", prose(&note));
    }
    Display::page(text, html)
}

fn text(questions: &[&str], branches: &[Branch]) -> String {
    let members = || branches.iter().flat_map(|branch| &branch.members);
    let heading = ["dialect"].iter().chain(questions).map(|&title| title.to_owned()).collect();
    let rows =
        members().map(|member| [member.name.to_owned()].into_iter().chain(member.answers.clone()).collect());
    let table = aligned(&[heading].into_iter().chain(rows).collect::<Vec<_>>());
    let margin = " ".repeat(members().map(|member| member.name.len() + 2).max().unwrap_or(0));
    let mut lines = table.lines();
    let mut text = lines.next().unwrap_or_default().to_owned();
    for branch in branches {
        text += &format!("\n\n{}", branch.title);
        for (member, line) in branch.members.iter().zip(&mut lines) {
            text += &format!("\n{line}\n{margin}{}", member.summary);
        }
    }
    text
}

fn html(questions: &[&str], branches: &[Branch]) -> String {
    const ROW: &str = r#"<tr style="background:none">"#;
    let width = questions.len();
    let titles =
        ["dialect"].iter().chain(questions).map(|title| format!(r#"<th style="{CELL_STYLE}">{title}</th>"#));
    let mut html = format!("{TABLE}<thead><tr>{}</tr></thead><tbody>", titles.collect::<String>());
    for branch in branches {
        html += &format!(
            r#"{ROW}<td colspan="{}" style="{CELL_STYLE};padding-top:1em"><b><i>{}</i></b></td></tr>"#,
            width + 1,
            escape(branch.title),
        );
        for (index, member) in branch.members.iter().enumerate() {
            let above = branch.members[..index].last();
            let answers = member.answers.iter().enumerate().map(|(column, answer)| {
                let is_new =
                    above.is_some_and(|above| above.answers[column] != *answer) && !answer.is_empty();
                let wrap = if column + 1 < width { ";white-space:nowrap" } else { "" };
                let answer = if is_new { marked(answer) } else { escape(answer) };
                format!(r#"<td style="{CELL_STYLE};{RULE};padding-bottom:0{wrap}">{answer}</td>"#)
            });
            html += &format!(
                r#"{ROW}<th rowspan="2" style="{CELL_STYLE};{RULE};{CODE_STYLE};white-space:pre">{}</th>{}</tr>{ROW}<td colspan="{width}" style="{CELL_STYLE};padding-top:0.1em;opacity:0.7">{}</td></tr>"#,
                member.name,
                answers.collect::<String>(),
                escape(member.summary),
            );
        }
    }
    html + &format!(
        "</tbody></table><div>A choice is {} where it differs from the one above.</div>",
        marked("marked")
    )
}

fn marked(words: &str) -> String {
    format!(
        r#"<b style="background:rgba(245,190,40,0.22);border-radius:3px;padding:0 0.25em;margin:0 -0.1em">{}</b>"#,
        escape(words)
    )
}
