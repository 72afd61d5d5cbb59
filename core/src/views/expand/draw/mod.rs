//! An expansion for the player, and as text.

mod code;

use super::model::{Expansion, Referent, Sequel, Step, Token, Tokens, TriedRule};
use crate::Display;
use crate::base::text::{CHAR_WIDTH, clip, visible_lines};
use crate::base::track::Landmark;
use crate::render::player::{Run, Slide, Tone};
use crate::render::svg::escape;
use crate::render::table::prose;

const STYLE: &str = include_str!("expand.css");
/// The columns of a line of plain text, and of a call in a caption.
const TEXT: usize = 76;
const CAPTION: i32 = 60;

pub fn display(expansion: &Expansion, page_width: i32, is_column: bool) -> Option<Display> {
    let (steps, note) = (&expansion.steps, expansion.notes.join(" "));
    let text =
        Vec::from_iter(steps.iter().map(Step::text).chain(expansion.notes.iter().cloned())).join("\n\n");
    if steps.is_empty() {
        return (!text.is_empty()).then(|| Display::plain(text));
    }
    // Two forms stand side by side, or else two runs do.
    let columns = ((page_width * 9 / 20 - 24) / CHAR_WIDTH).max(30) as usize;
    let slides = steps.iter().map(|step| step.slide(columns, is_column)).collect();
    let still = format!(
        r#"<style>{STYLE}</style><pre>{}</pre><i class="lithp-hint">Run the cell or trust the notebook to step through it.</i>"#,
        escape(&text)
    );
    let mut display =
        Run { noun: "step", note, slides, still, ..Run::default() }.display(visible_lines(&text));
    let results = steps.iter().filter(|step| !matches!(step.end, Sequel::Expanded(_)));
    display.track.as_mut()?.result =
        expansion.notes.is_empty().then(|| results.map(|step| step.before.gist()).collect());
    Some(display)
}

impl Step {
    fn event(&self) -> (&'static str, Tone) {
        match self.end {
            Sequel::Expanded(_) => ("expand", Tone::Evaluating),
            Sequel::Failed(_) => ("error", Tone::Failing),
            Sequel::Finished => ("result", Tone::Leaving),
        }
    }

    fn subject(&self) -> String {
        let call = clip(&self.before.line(self.part), CAPTION);
        match (&self.end, self.attempts.len()) {
            (Sequel::Finished, _) => "Nothing is left to expand.".to_owned(),
            (Sequel::Failed(_), _) | (_, 0) => call,
            (_, count) => format!("{call}, by rule {count} of {}", self.name),
        }
    }

    /// The rule that was used, or else every one that was tried, each with its number.
    fn rules(&self) -> impl Iterator<Item = (usize, &TriedRule)> {
        let has_matched = self.attempts.last().is_some_and(|last| last.objection.is_none());
        (1..).zip(&self.attempts).skip(if has_matched { self.attempts.len() - 1 } else { 0 })
    }

    fn remarks(&self) -> Vec<String> {
        match &self.end {
            Sequel::Expanded(after) => after.remarks(|author| author == self.number),
            Sequel::Failed(why) => vec![why.clone()],
            Sequel::Finished => self.before.remarks(|_| true),
        }
    }

    fn text(&self) -> String {
        let mut lines = vec![format!("{}. {}: {}", self.number, self.event().0, self.subject())];
        for (number, rule) in self.rules() {
            lines.push(match &rule.objection {
                Some(objection) => format!("rule {number}: {} fails: {objection}", rule.pattern.line(0)),
                None => format!("rule {number}: {} ⇒ {}", rule.pattern.line(0), rule.template.line(0)),
            });
            lines.extend(rule.bindings.iter().map(|(name, text)| format!("  {name} = {text}")));
        }
        let form = |lead: &str, code: &Tokens| format!("{lead}{}", code.text(TEXT).replace('\n', "\n      "));
        match &self.end {
            Sequel::Expanded(after) => lines.push(form("=> ", after)),
            Sequel::Finished => lines.push(form("   ", &self.before)),
            Sequel::Failed(_) => {}
        }
        lines.extend(self.remarks());
        lines.join("\n   ")
    }

    fn slide(&self, columns: usize, is_column: bool) -> Slide {
        let ((event, tone), subject) = (self.event(), self.subject());
        let pane = |title: &str, code: &Tokens, mark: Option<&str>, columns| {
            let html = code.html(columns, mark.map(|class| (self.part, class)), &|token| {
                let is_variable = token.has_subscript()
                    || token.name().is_some_and(|(_, meaning)| matches!(meaning, Referent::Bound(_)));
                token.author > 0 && (token.author == self.number || is_variable)
            });
            format!(
                r#"<div><div class="lithp-title">{title}</div><div class="lithp-code lithp-pane">{html}</div></div>"#
            )
        };
        let source = if self.attempts.is_empty() { "the macro" } else { "the template" };
        let panes = match &self.end {
            Sequel::Expanded(after) => {
                let title = format!(
                    r#"after, with <b class="{}">what {source} brought in</b>"#,
                    code::colour(self.number)
                );
                pane("before", &self.before, Some("lithp-evaluating"), columns)
                    + &pane(&title, after, Some("lithp-new"), columns)
            }
            Sequel::Failed(_) => pane("the form", &self.before, Some("lithp-failing"), columns),
            Sequel::Finished => pane(
                "the whole expansion",
                &self.before,
                None,
                if is_column { columns } else { columns * 3 / 2 },
            ),
        };
        let rules: String =
            self.rules().map(|(number, rule)| rule.html(number, self.number, columns)).collect();
        let remarks: String =
            self.remarks().iter().map(|remark| format!("<div>{}</div>", prose(remark))).collect();
        let (gist, caption) = match &self.end {
            Sequel::Expanded(after) => {
                (after.gist(), format!("to {}", clip(&after.line(self.part), CAPTION)))
            }
            _ => (self.before.gist(), subject.clone()),
        };
        Slide {
            event: event.to_owned(),
            tone,
            drawing: vec![format!(
                r#"<div class="lithp-expand"><div class="lithp-rules">{rules}</div><div class="lithp-panes">{panes}</div><div class="lithp-remarks">{remarks}</div></div>"#
            )],
            landmark: Landmark {
                topic: event.to_owned(),
                gist: format!("{event} {gist}"),
                is_aside: false,
                caption: format!("{event} {caption}"),
            },
            subject,
            ..Slide::default()
        }
    }
}

impl TriedRule {
    fn html(&self, number: usize, step: usize, columns: usize) -> String {
        let code = |class: &str, html: String| format!(r#"<div class="lithp-code {class}">{html}</div>"#);
        let row = |label: &str, html: String| format!("<span>{label}</span>{html}");
        let is_brought = |token: &Token| {
            self.bindings.iter().all(|(name, _)| name.split(' ').next() != Some(&token.text))
                && token.text != "..."
        };
        let mut rows =
            row(&format!("rule {number}"), code("", self.pattern.html(2 * columns - 12, None, &|_| false)));
        rows += &match &self.objection {
            Some(objection) => row("", format!("<div>✗ {}</div>", prose(objection))),
            None => {
                row("template", code("", self.template.by(step).html(2 * columns - 12, None, &is_brought)))
            }
        };
        let bindings = self
            .bindings
            .iter()
            .map(|(name, text)| format!("<span>{} = {}</span>", escape(name), escape(text)));
        let label = if self.objection.is_some() { "so far" } else { "where" };
        rows.extend(
            (!self.bindings.is_empty()).then(|| row(label, code("lithp-matches", bindings.collect()))),
        );
        rows
    }
}
