//! Reads a guess, and looks for the dialects in which it is right.

use super::draw;
use super::model::{Ending, Explanation, Guess, Happened, Judgement, unindented};
use crate::console::Console;
use crate::dialect::{Modifier, Named, OwnDialects};
use crate::fault::Fault;
use crate::heap::Value;
use crate::machine::Machine;
use crate::print::{Style, print};
use crate::sandbox::Budget;
use crate::syntax::{Datum, LetterCase, Notation, Reader};
use crate::views::compare::{Column, Original, Verdict, try_privately};

/// The error is a sentence for the user.
pub fn read_guess(text: &str, machine: &mut Machine) -> Result<Guess, String> {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    if word.eq_ignore_ascii_case("prints") {
        let bare = rest.split(" ;").next().unwrap_or(rest).trim();
        let unquoted = [rest, bare].into_iter().filter_map(|text| text.strip_prefix('"')?.strip_suffix('"'));
        return Ok(Guess::Prints {
            readings: [rest, bare].into_iter().chain(unquoted).map(str::to_owned).collect(),
            minds_case: machine.dialect.case == LetterCase::Kept,
        });
    } else if text.eq_ignore_ascii_case("error") {
        return Ok(Guess::Error);
    } else if text.contains("#<") {
        return Ok(Guess::Value(vec![text.to_owned()]));
    }
    let start = text.strip_suffix(')').unwrap_or(text).trim_end().strip_suffix(" ...");
    let whole = start.map_or(text.to_owned(), |start| format!("{})", start.trim_start_matches('\'')));
    let mut reader = Reader::new(&whole, 0, machine.dialect.notation);
    let data: Result<Vec<_>, _> = std::iter::from_fn(|| reader.next_datum().transpose()).collect();
    let data = data.map_err(|error| format!("The guess cannot be read. {}", error.message))?;
    let mut spell = |data: &[Datum]| {
        let style = Style::of(&machine.dialect, machine.limits.prefix(), usize::MAX / 2);
        let values: Vec<_> = data.iter().map(|datum| machine.heap.load(datum)).collect();
        let texts =
            values.into_iter().map(|value| print(&machine.heap, &machine.code, value, Value::NIL, &style));
        unindented(&texts.collect::<Vec<_>>().join("\n"))
    };
    let plain = spell(&data);
    let unquoted = match (&data[..], whole.starts_with('\'')) {
        ([quoted], true) => quoted.elements().get(1..).map(spell),
        _ => None,
    };
    // Racket shows a list or a symbol with a quote mark, which a guess may have or not.
    let quoted = (machine.dialect.notation == Notation::Racket)
        .then(|| format!("'{}", unquoted.as_ref().unwrap_or(&plain)));
    let spellings = [plain].into_iter().chain(unquoted).chain(quoted);
    Ok(match start {
        Some(_) => Guess::Start(spellings.map(|it| it.strip_suffix(')').unwrap_or(&it).to_owned()).collect()),
        None => Guess::Value(spellings.collect()),
    })
}

/// The cell, over the top level as it was before the real run and as it is now. Either may be too large to copy.
pub struct Copies<'c> {
    pub before: Option<&'c mut dyn Original>,
    pub after: Option<&'c mut dyn Original>,
    /// What the real run took, and was given.
    pub steps: u64,
    pub typed: &'c [Option<String>],
}

/// Shows the verdict on a guess.
pub fn explain(
    guess: &Guess,
    real: &Happened,
    (named, own): (Named, &OwnDialects),
    copies: Copies,
    console: &mut Console,
) -> Result<(), Fault> {
    let judgement = match () {
        () if guess.fits(real) => Judgement::Right,
        () if guess.is_off_by_exactness(real) => Judgement::Nearly,
        () if matches!((guess, &real.ending), (Guess::Error, Ending::Value(text)) if text.eq_ignore_ascii_case("error")) => {
            Judgement::Ambiguous
        }
        () if named.is_interpreter() => Judgement::Wrong(None),
        () => search(guess, (named, own), copies, console)?,
    };
    console.announce(draw::verdict(guess, real, &judgement, named.dialect));
    Ok(())
}

fn search(
    guess: &Guess,
    (named, own): (Named, &OwnDialects),
    Copies { before, after, steps, typed }: Copies,
    console: &mut Console,
) -> Result<Judgement, Fault> {
    let Some(before) = before else { return Ok(Judgement::Unexplored) };
    let mut run = |cell: &mut dyn Original, dialect| {
        let heading = Named { dialect, names_passing: true, ..named };
        try_privately(cell, heading, Budget::for_variation(steps), typed, console)
    };
    let fits = |column| happened(column).is_some_and(|happened| guess.fits(&happened));
    let control = run(before, named.dialect)?;
    if control.switch.is_some() {
        return Ok(Judgement::Switches);
    } else if fits(control) {
        // Being on a copy is enough to give the guess, as when the cell writes a file.
        return Ok(Judgement::Wrong(None));
    }
    let mut fitting = Vec::new();
    for (name, modifier, dialect) in named.dialect.neighbours() {
        if fits(run(before, dialect)?) {
            fitting.push((name, modifier, dialect));
        }
    }
    // A rule is not the cause if the plain rule that it is a rival of gives the guess too. It has only displaced this dialect's.
    let plain: Vec<_> = fitting.iter().map(|&(_, modifier, _)| modifier).filter(|it| it.is_plain()).collect();
    fitting.retain(|&(_, modifier, _)| !plain.iter().any(|plain| plain.rivals(modifier)));
    fitting.sort_by_key(|&(_, modifier, _)| modifier.strangeness());
    let Some(&(name, modifier, dialect)) = fitting.first() else { return Ok(Judgement::Wrong(None)) };
    let needs_reset = match after {
        Some(after) => !run(after, dialect)?.differs_from(&run(after, named.dialect)?),
        None => false,
    };
    let mut pair = [named.dialect, dialect].map(|it| own.title(named.own, it));
    // A title leaves out a row's own way of passing, and `%need` would then change it.
    if matches!(modifier, Modifier::Passing(_)) && !pair[1].split('+').any(|word| word == name) {
        pair[1] += &format!("+{name}");
    }
    let rules = fitting.into_iter().map(|(name, modifier, _)| (name, modifier)).collect();
    Ok(Judgement::Wrong(Some(Explanation { rules, pair, needs_reset })))
}

/// Nothing is known of a run that was cut short.
fn happened(column: Column) -> Option<Happened> {
    let ending = match column.verdict {
        _ if column.printed.is_cut => return None,
        Verdict::Value { text, .. } => Ending::Value(text),
        Verdict::NoValue | Verdict::Exit(_) => Ending::NoValue,
        Verdict::Error { .. } => Ending::Error(Vec::new()),
        Verdict::RanAway(_) => return None,
    };
    Some(Happened { printed: column.printed.text, ending })
}
