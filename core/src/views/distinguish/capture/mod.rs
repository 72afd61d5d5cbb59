//! The search.

mod sides;

use rustc_hash::FxHashSet;
pub use sides::Laboratory;
use sides::Side;

use super::draw;
use super::model::{
    Difference, FORMS, Finding, Form, Kind, Portrait, Probe, Spelling, Term, generate, smaller_than,
};
use crate::console::Console;
use crate::dialect::{Dialect, Named};
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::sandbox::Budget;
use crate::syntax::Notation;
use crate::views::compare::{Column, Verdict};

/// How many programs are tried, and how many of those that differ are made smaller.
const MOST_PROGRAMS: u64 = 3000;
const MOST_SHRUNK: usize = 14;
/// The search goes on at least this long, for a smaller program and so that agreement means something.
const LEAST_PROGRAMS: usize = 600;

struct Search<'s, 'c, 'h> {
    sides: [Side<'s>; 2],
    spelling: Spelling,
    console: &'c mut Console<'h>,
    /// The steps that all the runs have taken.
    steps: u64,
    /// Each program that was tried, and what each side made of it.
    tried: Vec<(String, [Column; 2])>,
}

/// `laboratory` gives a new one at each call.
pub fn distinguish<'s>(
    pair: [Named; 2],
    machine: &Machine,
    laboratory: &dyn Fn() -> Box<dyn Laboratory + 's>,
    console: &mut Console,
) -> Result<(), Fault> {
    let is_deck = pair.iter().all(|named| named.dialect.notation == Notation::Doublets);
    let spelling = Spelling { names: unused_names(machine), has_numbers: true, is_deck };
    let sides = pair.map(|named| Side::new(named, laboratory()));
    let mut search = Search { sides, spelling, console, steps: 0, tried: Vec::new() };
    search.spelling.has_numbers = search.acceptance(&FORMS[0])?.iter().all(Option::is_some);

    let is_fair = |form: &&Form| form.is_ordinary || !pair.iter().any(|named| named.is_interpreter());
    let forms = FORMS.iter().filter(is_fair).map(|form| Ok((form, search.acceptance(form)?)));
    let forms = forms.collect::<Result<Vec<_>, Fault>>()?;
    let is_shared = |index: usize| forms[index].1.iter().all(Option::is_some);
    let is_wanted =
        |&index: &usize| is_shared(index) && !(forms[index].0.is_fallback && is_shared(index - 1));
    let shared: Vec<_> = (0..forms.len()).filter(is_wanted).map(|index| forms[index].0).collect();
    let mut difference = search.difference_of_meaning(&shared)?;
    if difference.is_none() && !pair.iter().any(|named| named.is_interpreter()) {
        let mut lopsided: Vec<_> = forms.iter().filter_map(|(_, [a, b])| a.clone().xor(b.clone())).collect();
        lopsided.sort_by_key(String::len);
        difference =
            search.first_confirmed(lopsided.into_iter().map(|program| (program, Some(Kind::MissingForm))))?;
    }

    let is_cut_short = search.is_over_budget();
    let mut portraits = Vec::new();
    for side in (0..2).filter(|&side| pair[side].is_interpreter()) {
        let is_refused = |(form, by): &&(&Form, [Option<String>; 2])| {
            by[side].is_none() && by[1 - side].is_some() && !form.name.is_empty()
        };
        let refused = forms.iter().filter(is_refused).map(|(form, _)| form.name).collect();
        let twins = search.twins_of(side, Side::new(Dialect::default().into(), laboratory()))?;
        portraits.push(Portrait { title: search.sides[side].title.clone(), twins, refused });
    }
    let (titles, tried) = (search.sides.map(|side| side.title), search.tried.len());
    console.announce(draw::report(&Finding { titles, tried, is_cut_short, difference, portraits }));
    Ok(())
}

/// Names for a program's variables, such that running it in a cell changes none of the user's definitions.
fn unused_names(machine: &Machine) -> [String; 7] {
    let is_unused = |name: &String| {
        machine.heap.symbols.find(&name.to_uppercase()).is_none_or(|name| machine.top.latest(name).is_none())
    };
    ["x", "y", "f", "g", "h", "p", "k"].map(|letter| {
        let names = [letter.to_owned()].into_iter().chain((1..).map(|number| format!("{letter}{number}")));
        { names }.find(is_unused).unwrap_or_default()
    })
}

impl Search<'_, '_, '_> {
    fn is_over_budget(&self) -> bool {
        self.steps > Budget::SEARCH_STEPS
    }

    fn run(&mut self, side: usize, forms: &str) -> Result<Column, Fault> {
        self.sides[side]
            .run(&self.spelling.cell(forms), self.console)
            .inspect(|column| self.steps += column.steps)
    }

    /// For each side, a program that shows it to accept the form.
    fn acceptance(&mut self, form: &Form) -> Result<[Option<String>; 2], Fault> {
        let mut shown = [None, None];
        for (side, &probe) in (0..2).flat_map(|side| form.probes.iter().map(move |probe| (side, probe))) {
            let [one, other] = [0, 1].map(|pick| self.spelling.literal(pick));
            let fill = |text: &str, [own, rival]: [&str; 2]| text.replace("{#}", own).replace("{%}", rival);
            let (first, second) = match probe {
                Probe::Gives(text) => (fill(text, [&one, &other]), fill(text, [&other, &one])),
                Probe::Tells(first, second) => (first.to_owned(), second.to_owned()),
            };
            let outcomes = [self.run(side, &first)?, self.run(side, &second)?];
            let is_accepted = match (probe, outcomes[0].value().zip(outcomes[1].value())) {
                (Probe::Gives(_), Some((a, b))) => [(a, one), (b, other)]
                    .iter()
                    .all(|(got, wanted)| got.eq_ignore_ascii_case(wanted.trim_matches('\''))),
                (Probe::Tells(..), values) => values.is_some_and(|(a, b)| a != b),
                (_, None) => false,
            };
            shown[side] = shown[side].take().or(is_accepted.then_some(first));
        }
        Ok(shown)
    }

    /// `None` if a built-in dialect finds fault with a program that an interpreter is to be judged by.
    fn outcomes(&mut self, program: &str) -> Result<Option<[Column; 2]>, Fault> {
        let outcomes = [self.run(0, program)?, self.run(1, program)?];
        let is_judge = |side: usize| {
            !self.sides[side].named.is_interpreter() && self.sides[1 - side].named.is_interpreter()
        };
        let objects = |side: usize| {
            outcomes[side].has_failed()
                && !matches!(outcomes[side].verdict, Verdict::Error { kind: FaultKind::UnboundName, .. })
        };
        Ok((!(0..2).any(|side| is_judge(side) && objects(side))).then_some(outcomes))
    }

    fn difference_of_meaning(&mut self, forms: &[&'static Form]) -> Result<Option<Difference>, Fault> {
        let (mut found, mut seen) = (Vec::<(Kind, Term)>::new(), FxHashSet::default());
        for term in (0..MOST_PROGRAMS).filter_map(|number| generate(forms, number)) {
            let has_enough = found.iter().filter(|(kind, _)| *kind == Kind::TwoValues).count() >= MOST_SHRUNK;
            if has_enough && self.tried.len() >= LEAST_PROGRAMS || self.is_over_budget() {
                break;
            }
            let program = self.spelling.text(&term);
            if seen.insert(program.clone())
                && let Some(outcomes) = self.outcomes(&program)?
            {
                found.extend(kind_in(&term, &outcomes).map(|kind| (kind, term)));
                self.tried.push((program, outcomes));
            }
        }
        found.sort_by_key(|(kind, term)| (*kind, term.size()));
        let mut shrunk = Vec::new();
        for (kind, term) in found.into_iter().take(MOST_SHRUNK) {
            shrunk.push((self.shrink(kind, term.clone(), forms)?, (kind, term)));
        }
        shrunk.sort_by_key(|((kind, term), _)| (*kind, term.size()));
        // Should an interpreter's own state have misled the shrinking, the programs as they were found remain.
        let (smallest, originals): (Vec<_>, Vec<_>) = shrunk.into_iter().unzip();
        let programs: Vec<_> =
            smallest.iter().chain(&originals).map(|(_, term)| (self.spelling.text(term), None)).collect();
        self.first_confirmed(programs.into_iter())
    }

    fn shrink(
        &mut self,
        mut kind: Kind,
        mut term: Term,
        forms: &[&'static Form],
    ) -> Result<(Kind, Term), Fault> {
        let mut seen = FxHashSet::default();
        'smaller: while !self.is_over_budget() {
            for candidate in smaller_than(&term, forms) {
                let program = self.spelling.text(&candidate);
                if seen.insert(program.clone())
                    && let Some(now) = self
                        .outcomes(&program)?
                        .and_then(|it| kind_in(&candidate, &it))
                        .filter(|&now| now <= kind)
                {
                    (kind, term) = (now, candidate);
                    continue 'smaller;
                }
            }
            break;
        }
        Ok((kind, term))
    }

    /// The first program that differs when it is run as a pasted cell would be.
    fn first_confirmed(
        &mut self,
        programs: impl Iterator<Item = (String, Option<Kind>)>,
    ) -> Result<Option<Difference>, Fault> {
        for (forms, kind) in programs {
            let program = self.spelling.indented_cell(&forms);
            let [first, second] = &mut self.sides;
            let confirm = |console: &mut Console, first: &mut Side, second: &mut Side| {
                Ok::<_, Fault>([first.run_afresh(&program, console)?, second.run_afresh(&program, console)?])
            };
            let outcomes = confirm(self.console, first, second)?;
            if let Some(seen) = kind_of(&outcomes) {
                let again = confirm(self.console, first, second)?;
                self.tried.insert(0, (forms, again));
                return Ok(Some(Difference { program, kind: kind.unwrap_or(seen), outcomes }));
            }
        }
        Ok(None)
    }

    /// The built-in dialects, and those one rule away from the other side, that did as this side did every time.
    fn twins_of(&mut self, side: usize, mut candidate: Side) -> Result<Vec<String>, Fault> {
        let other = self.sides[1 - side].named;
        let near = other.dialect.neighbours().filter(|(_, it, _)| !other.is_interpreter() && it.is_a_rule());
        let has_none = self.tried.is_empty();
        let mut twins: Vec<Dialect> = Vec::new();
        for dialect in Dialect::all().chain(near.map(|(.., dialect)| dialect)).filter(|_| !has_none) {
            // A modifier that makes no difference is no news.
            if twins.iter().any(|twin| {
                twin.row().name == dialect.row().name && (*twin == other.dialect || *twin == dialect)
            }) {
                continue;
            }
            candidate.named = Named { names_passing: true, ..dialect.into() };
            let mut agrees = true;
            for (program, outcomes) in &self.tried {
                agrees =
                    !differ(&candidate.run(&self.spelling.cell(program), self.console)?, &outcomes[side]);
                if !agrees {
                    break;
                }
            }
            twins.extend(agrees.then_some(dialect));
        }
        Ok(twins.iter().map(Dialect::to_string).collect())
    }
}

/// Two errors count as one outcome, since an interpreter words its own. The spacing of printed text does not count.
fn differ(a: &Column, b: &Column) -> bool {
    let has_same_words = a.printed.text.split_whitespace().eq(b.printed.text.split_whitespace());
    !(a.has_failed() && b.has_failed())
        && if has_same_words { a.compare_results(b).is_different() } else { a.differs_from(b) }
}

fn kind_in(program: &Term, outcomes: &[Column; 2]) -> Option<Kind> {
    kind_of(outcomes).map(|kind| if program.has_a_curiosity() { kind.max(Kind::Curiosity) } else { kind })
}

fn kind_of([a, b]: &[Column; 2]) -> Option<Kind> {
    let lacks_form = |it: &Column| {
        matches!(it.verdict, Verdict::Error { kind: FaultKind::NotInDialect | FaultKind::ReadError, .. })
    };
    differ(a, b).then(|| match () {
        () if lacks_form(a) || lacks_form(b) => Kind::MissingForm,
        () if a.has_failed() || b.has_failed() => Kind::Error,
        () => Kind::TwoValues,
    })
}
