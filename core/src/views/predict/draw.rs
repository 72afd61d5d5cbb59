//! The verdict on a guess.

use super::model::{Ending, Explanation, Guess, Happened, Judgement, unindented};
use crate::Display;
use crate::base::text::clip;
use crate::base::wording::{in_prose, too_large_to_copy};
use crate::dialect::Dialect;
use crate::render::table::Page;
use crate::views::interpreter::draw::offer;

/// The columns of a value or of printed text that a sentence quotes.
const QUOTED: i32 = 200;

pub fn question() -> Display {
    let request =
        "What will this cell do? Put your guess on the first line, after `%%predict`, and run it again.";
    Page::default()
        .prose(request)
        .prose("A guess is a value, or `error`, or `prints` and some text.")
        .display()
}

pub fn verdict(guess: &Guess, real: &Happened, judgement: &Judgement, dialect: Dialect) -> Display {
    let opening = match judgement {
        Judgement::Right => "Right.",
        Judgement::Nearly => "Nearly.",
        Judgement::Ambiguous => "That depends on what you meant.",
        _ => "No.",
    };
    let mut page = Page::default().prose(&format!("{opening} {}", outcome(guess, real)));
    if let Ending::Error(report) = &real.ending {
        page = page.code(&report.join("\n"));
    }
    match judgement {
        Judgement::Right => page,
        Judgement::Nearly => {
            page.prose("That is the same number, but a float has a point in it, and an exact number has none.")
        }
        Judgement::Ambiguous => {
            page.prose("That is a symbol, and the cell did not fail. To predict the symbol, write `'error`.")
        }
        Judgement::Unexplored => {
            page.prose(&too_large_to_copy("no other rule was tried"))
        }
        Judgement::Switches => page.prose(
            "The cell switches dialect, so no other rule was tried. To have them tried, switch in an earlier cell.",
        ),
        Judgement::Wrong(None) => page.prose("No single change of rule was found to give your guess."),
        Judgement::Wrong(Some(Explanation { rules, pair: [own, other], needs_reset })) => {
            let (name, modifier) = rules[0];
            let (supposition, actuality) = (modifier.supposition(), dialect.instead_of(modifier));
            let advice = match needs_reset {
                true => "This cell has changed the top level. To see the difference, `%reset` and run the cells above, and then",
                false => "To see the difference,",
            };
            let others: Vec<_> = rules[1..].iter().map(|(name, _)| format!("+{name}")).collect();
            let also = match others[..] {
                [] => String::new(),
                _ => format!(" {} would give your guess too.", in_prose(others)),
            };
            page.prose(&format!("You would be right if {supposition}. That rule is `+{name}`.{also}"))
                .prose(&format!("In `{own}`, it is otherwise. {actuality} {advice} put this in place of `%%predict`:"))
                .code(&format!("%%compare {own} {other}"))
                .prose(&offer(own, other))
        }
    }
    .display()
}

fn outcome(guess: &Guess, real: &Happened) -> String {
    let ending = match &real.ending {
        Ending::Value(text) => format!("gave `{}`.", clip(&unindented(text), QUOTED)),
        Ending::NoValue => "gave no value.".to_owned(),
        Ending::Error(_) => "failed:".to_owned(),
    };
    match real.printed.split_whitespace().take(QUOTED as usize).collect::<Vec<_>>().join(" ") {
        printed if !printed.is_empty() => format!("It printed `{}`, and {ending}", clip(&printed, QUOTED)),
        _ if matches!(guess, Guess::Prints { .. }) => format!("It printed nothing, and {ending}"),
        _ => format!("It {ending}"),
    }
}
