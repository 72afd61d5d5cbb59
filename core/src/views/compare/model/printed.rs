//! What a column printed, compared line by line.

use super::{Divergence, Likeness};
use crate::base::wording::grouped;
use crate::print::{Senses, UNSHOWN};

/// How many characters are quoted before a difference, and in all.
const LEAD: usize = 12;
const QUOTED: usize = 40;

#[derive(Default)]
pub struct Printout {
    pub text: String,
    /// The same lines, with each value spelled as it would be in any dialect.
    pub neutral: String,
    /// More would have followed, but for a limit.
    pub is_cut: bool,
}

impl Printout {
    fn lines(&self) -> impl Iterator<Item = (&str, &str)> {
        self.text.split_inclusive('\n').zip(self.neutral.split_inclusive('\n').chain(std::iter::repeat("")))
    }

    pub fn compare(&self, other: &Printout) -> Likeness {
        const CUT: Likeness = Likeness::Unknown("they may have more to print than is shown");
        let (mut ours, mut theirs) = (self.lines(), other.lines());
        let (mut likeness, mut number) = (Likeness::Same, 0);
        loop {
            number += 1;
            let lines = [ours.next(), theirs.next()];
            let [(a, neutral_a), (b, neutral_b)] = lines.map(Option::unwrap_or_default);
            if self.is_cut && !a.ends_with('\n') || other.is_cut && !b.ends_with('\n') {
                return CUT;
            }
            if lines == [None, None] {
                return likeness;
            }
            if a == b {
                continue;
            }
            let alike = neutral_a.chars().zip(neutral_b.chars()).take_while(|&(a, b)| agree(a, b)).count();
            match [neutral_a, neutral_b].map(|line| line.chars().nth(alike)) {
                [None, None] => {}
                next if next.contains(&Some(UNSHOWN)) => {
                    likeness = Likeness::Unknown("a suspended list is printed only in part")
                }
                _ => {
                    let phrase = format!("line {} of what is printed", grouped(number));
                    return Likeness::Different(Some(Divergence { phrase, sides: excerpts([a, b], alike) }));
                }
            }
        }
    }
}

fn agree(a: char, b: char) -> bool {
    let senses = Senses::marked_by(a).zip(Senses::marked_by(b));
    a != UNSHOWN && a == b || senses.is_some_and(|(a, b)| a.intersects(b))
}

/// The parts of two lines that are near a column. A line's ending is shown if nothing else would differ.
fn excerpts(lines: [&str; 2], column: usize) -> [String; 2] {
    let ending = if lines[0].trim_end() == lines[1].trim_end() { "⏎" } else { "" };
    let start = column.saturating_sub(LEAD);
    lines.map(|line| {
        let part: String = line.chars().skip(start).take(QUOTED).collect();
        if start > 0 { "..." } else { "" }.to_owned() + &part.replace('\n', ending)
    })
}
