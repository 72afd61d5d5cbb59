//! The definitions by which two interpreters differ, and the expressions in them that do.

use std::ops::Range;

use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::{Definition, Listing};
use crate::dialect::Keyword;
use crate::syntax::{Datum, LetterCase, Notation, Reader};

/// Matching the words of two definitions takes time by the product of their lengths. Longer ones are marked whole.
const MOST_WORDS: usize = 4000;

/// A definition as each of the two has it, if it does.
pub struct Change(pub [Option<Side>; 2]);

pub struct Side {
    /// The definition, laid out afresh.
    pub code: String,
    /// The bytes of `code` that the other side lacks.
    pub marks: Vec<Range<usize>>,
    /// The sentences of its comment that the other side's lacks, which say what the change does.
    pub remark: String,
}

/// The changes, in the order of the second interpreter, with each side `columns` wide. `ignored` names a definition.
pub fn changes([first, second]: [&Listing; 2], ignored: &str, columns: usize) -> Vec<Change> {
    let flat = |it: &Definition| it.form.to_text(LetterCase::Kept);
    let counterpart = |it: &Definition, other: &'_ Listing| {
        let is_same = |other: &Definition| it.form.defined_name().is_none() && flat(it) == flat(other);
        other.definitions.iter().rposition(|other| it.is_namesake_of(other) || is_same(other))
    };
    let in_second = second
        .definitions
        .iter()
        .map(|it| [counterpart(it, first).map(|at| &first.definitions[at]), Some(it)]);
    let only_in_first =
        first.definitions.iter().filter(|it| counterpart(it, second).is_none()).map(|it| [Some(it), None]);
    in_second
        .chain(only_in_first)
        .filter(|[a, b]| {
            a.map(flat) != b.map(flat) && a.or(*b).is_some_and(|it| it.form.defined_name() != Some(ignored))
        })
        .map(|pair| change(pair, columns))
        .collect()
}

fn change(pair: [Option<&Definition>; 2], columns: usize) -> Change {
    let codes = pair.map(|it| {
        it.map(|it| it.form.to_lines(LetterCase::Kept, Keyword::listing(columns))).unwrap_or_default()
    });
    let forms =
        codes.each_ref().map(|code| Reader::new(code, 0, Notation::Scheme).next_form().ok().flatten());
    let parts =
        forms.each_ref().map(|form| form.iter().flat_map(|form| form.parts(|_| true)).collect::<Vec<_>>());
    let words = parts.each_ref().map(|parts| {
        Vec::from_iter(parts.iter().filter(|part| part.elements().is_empty()).map(|part| bytes(part)))
    });
    let [old, new] =
        [0, 1].map(|side| Vec::from_iter(words[side].iter().map(|word| &codes[side][word.clone()])));

    let mut shared = [Vec::new(), Vec::new()];
    if old.len().max(new.len()) <= MOST_WORDS && old != new {
        for step in capture_diff_slices(Algorithm::Patience, &old, &new) {
            if let DiffOp::Equal { .. } = step {
                shared[0].extend(words[0][step.old_range()].iter().map(|word| word.start));
                shared[1].extend(words[1][step.new_range()].iter().map(|word| word.start));
            }
        }
    }
    Change([0, 1].map(|side| {
        let others = pair[1 - side].map(Definition::sentences).unwrap_or_default();
        let own = pair[side]?.sentences().into_iter().filter(|sentence| !others.contains(sentence));
        let marks = marks(&parts[side], &shared[side]);
        Some(Side { code: codes[side].clone(), marks, remark: own.collect::<Vec<_>>().join(" ") })
    }))
}

fn bytes(part: &Datum) -> Range<usize> {
    part.span.start as usize..part.span.end as usize
}

/// The largest expressions that hold no shared word. `parts` and the starts of the `shared` words are in the text's order.
fn marks(parts: &[&Datum], shared: &[usize]) -> Vec<Range<usize>> {
    let mut marks: Vec<Range<usize>> = Vec::new();
    for part in parts.iter().map(|part| bytes(part)) {
        let next_shared = shared.get(shared.partition_point(|&start| start < part.start));
        if next_shared.is_none_or(|start| !part.contains(start))
            && marks.last().is_none_or(|last| last.end <= part.start)
        {
            marks.push(part);
        }
    }
    marks
}
