//! The report of a search.

use super::model::{Conclusion, Doubt, Finding, Kind, Portrait, Untried, Witness};
use crate::Display;
use crate::base::text::clip;
use crate::base::wording::{counted, cut_after, in_prose};
use crate::render::table::{Page, Table};
use crate::views::compare::{Column, Verdict};
use crate::views::interpreter::draw::offer;

/// The columns of an outcome.
const LONGEST: i32 = 160;

/// What no probe or random program does.
const NEVER_TRIED: &str = "other forms and primitives, input, and programs that need much time or space";

pub fn report(finding: &Finding) -> Display {
    let [first, second] = &finding.titles;
    let not_known = format!("It is not known whether `{first}` and `{second}` differ.");
    let say = |text: &str| Page::default().prose(text);
    let show = |opening: &str, Witness { cell, outcomes }: &Witness| {
        let rows = outcomes.iter().map(|column| vec![column.dialect.clone(), outcome(column)]).collect();
        let table = Table { heading: Vec::new(), rows, names_are_code: true };
        say(opening).code(&format!("%%compare {first} {second}\n{cell}")).table(&table)
    };
    let mut page = match &finding.conclusion {
        Conclusion::Different(Kind::MissingForm, witness) => {
            show("No difference of meaning was found, but only one of them accepts this cell:", witness)
        }
        Conclusion::Different(Kind::Leniency, witness) => {
            show(&format!("`{first}` and `{second}` differ on this cell, which has a mistake in it:"), witness)
                .prose("No difference was found on a correct program.")
        }
        Conclusion::Different(_, witness) => show(&format!("`{first}` and `{second}` differ on this cell:"), witness),
        Conclusion::NoneFound => say(&format!(
            "No difference between `{first}` and `{second}` was found in {}. Some other program may still show one.",
            counted(finding.tried, "program")
        )),
        Conclusion::NotKnown(Doubt::CannotRun(column)) => say(&format!(
            "{not_known} Nothing was searched, since on the program `1`, `{}` {}",
            column.dialect,
            outcome(column).trim_end_matches('.').to_owned() + "."
        ))
        .prose("An interpreter's `run`, or the procedure after `by`, must be defined, take one form as its only operand, and give that form's value."),
        Conclusion::NotKnown(Doubt::Unfinished(witness)) => {
            show(&format!("{not_known} This cell was not finished in the steps that it is given:"), witness)
        }
        Conclusion::NotKnown(Doubt::OverBudget) => say(&format!(
            "{not_known} {}",
            cut_after("search", finding.tried, "program", "It had taken all the steps that it is given.")
        )),
        Conclusion::NotKnown(Doubt::NothingInCommon) => say(&format!("{not_known} No program was found that both accept.")),
    };
    if !finding.redefined.is_empty() {
        page = page.prose(&format!(
            "This notebook has its own {}, which a built-in dialect was not given. Pasted here, the cell may do otherwise.",
            in_prose(&finding.redefined)
        ));
    }
    for Portrait { title, twins, programs } in &finding.portraits {
        page = page.prose(&format!(
            "On that cell, and on {} of the basic forms, `{title}` agreed with {}.",
            counted(*programs, "test"),
            in_prose(twins)
        ));
    }
    // A procedure of the notebook's is stood in for by the dialect that it behaves as.
    let shown_as = |side: usize| match finding.have_definitions[side] {
        true => Some(&finding.titles[side]),
        false => finding.portraits.iter().find(|it| it.title == finding.titles[side])?.twins.first(),
    };
    if let (Conclusion::Different(..), Some(first), Some(second)) =
        (&finding.conclusion, shown_as(0), shown_as(1))
    {
        page = page.prose(&offer(first, second));
    }
    if matches!(finding.conclusion, Conclusion::NoneFound | Conclusion::Different(Kind::Leniency, _)) {
        page = gaps(&finding.untried, &finding.titles).iter().fold(page, |page, line| page.prose(line));
    }
    page.display()
}

/// A sentence for each reason why something was not tried.
fn gaps(untried: &Untried, titles: &[String; 2]) -> Vec<String> {
    let refusal = |side: usize| format!("`{}` failed on every use of them", titles[side]);
    let lists = [
        (refusal(0), &untried.refused[0]),
        (refusal(1), &untried.refused[1]),
        ("they rest on something that one of the two lacks".to_owned(), &untried.out_of_reach),
        ("Lisps leave them open".to_owned(), &untried.unspecified),
    ];
    let lists = lists.iter().filter(|(_, names)| !names.is_empty());
    let mut lines: Vec<_> =
        lists.map(|(why, names)| format!("Not tried, since {why}: {}.", names.join(", "))).collect();
    if untried.endless > 0 {
        lines.push(format!(
            "Not counted: {} that did not finish.",
            counted(untried.endless, "random program")
        ));
    }
    lines.push(format!("Never tried: {NEVER_TRIED}."));
    lines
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
