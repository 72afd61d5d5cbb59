//! The report of a search.

use super::model::{Difference, Finding, Kind, Portrait};
use crate::Display;
use crate::base::text::clip;
use crate::base::wording::{counted, cut_after, in_prose};
use crate::render::table::{Page, Table};
use crate::views::compare::{Column, Verdict};

/// The columns of an outcome.
const LONGEST: i32 = 160;

pub fn report(finding: &Finding) -> Display {
    let ([first, second], programs) = (&finding.titles, counted(finding.tried, "program"));
    let page = Page::default();
    let mut page = match &finding.difference {
        Some(Difference { program, kind, outcomes }) => {
            let opening = match kind {
                Kind::MissingForm => "No difference of meaning was found, but only one of them accepts this cell:".to_owned(),
                _ => format!("`{first}` and `{second}` differ on this cell:"),
            };
            let rows = outcomes.iter().map(|column| vec![column.dialect.clone(), outcome(column)]).collect();
            let table = Table { heading: Vec::new(), rows, names_are_code: true };
            page.prose(&opening).code(&format!("%%compare {first} {second}\n{program}")).table(&table)
        }
        None if finding.tried == 0 => page.prose(&format!(
            "No difference was found, since no program was tried: `{first}` and `{second}` do not both evaluate even `1` or `'a`. \
             `%%compare {first} {second}` shows what they make of it."
        )),
        None => page.prose(&format!(
            "No difference between `{first}` and `{second}` was found in {programs}. Some other program may still show one."
        )),
    };
    if finding.is_cut_short {
        page = page.prose(&cut_after(
            "search",
            finding.tried,
            "program",
            "It had taken all the steps that it is given.",
        ));
    }
    for Portrait { title, twins, refused } in finding.portraits.iter().filter(|_| finding.tried > 0) {
        page = page.prose(&match &twins[..] {
            [] => format!("No built-in dialect agreed with `{title}` on all {programs}."),
            _ => format!("On all {programs}, `{title}` agreed with {}.", in_prose(twins)),
        });
        if !refused.is_empty() {
            page = page.prose(&format!(
                "Left out, since `{title}` did not seem to accept them: {}.",
                refused.join("; ")
            ));
        }
    }
    page.display()
}

fn outcome(column: &Column) -> String {
    let ending = match &column.verdict {
        Verdict::Value { text, .. } => format!("gives `{}`", clip(text, LONGEST)),
        Verdict::NoValue | Verdict::Exit(_) => "gives no value".to_owned(),
        Verdict::Error { message, .. } => {
            format!("fails: {}", message.split_inclusive(". ").next().unwrap_or_default().trim_end())
        }
        Verdict::RanAway(_) => "does not finish".to_owned(),
    };
    match column.printed.text.split_whitespace().take(LONGEST as usize).collect::<Vec<_>>().join(" ") {
        printed if printed.is_empty() => ending,
        printed => format!("prints `{}`, and {ending}", clip(&printed, LONGEST)),
    }
}
