//! The search: first the probes of each form, and then random programs made of the forms that both sides accept.

mod probing;
mod random;
mod sides;

use std::collections::BTreeSet;

pub use sides::Laboratory;
use sides::{Relation, Side, lacks_form, relate};

use super::draw;
use super::model::{
    Conclusion, Doubt, Finding, Kind, LAX_LOOKUP, Portrait, Spelling, Untried, VARIABLES, Witness,
};
use crate::console::Console;
use crate::dialect::{Dialect, Named};
use crate::fault::{Fault, FaultKind};
use crate::machine::Machine;
use crate::sandbox::Budget;
use crate::syntax::Notation;
use crate::views::compare::{Column, Verdict};

/// The most built-in dialects that are named as behaving like an interpreter.
const MOST_TWINS: usize = 3;

/// How many spellings of a variable are tried, to find one that an interpreter has no value for.
const MOST_RENAMINGS: usize = 10;

struct Search<'s, 'c, 'h> {
    sides: [Side<'s>; 2],
    spelling: Spelling,
    /// The user's own machine, on which nothing is run.
    machine: &'s Machine,
    console: &'c mut Console<'h>,
    /// The steps that all the runs have taken.
    steps: u64,
    /// How many spellings of forms have been probed.
    stage: usize,
    /// Each program that both sides finished, with the rank of its form.
    tried: Vec<(Kind, String, [Column; 2])>,
    suspects: Vec<Suspect>,
    /// The most telling difference that has been confirmed.
    difference: Option<(Kind, Witness)>,
    /// The first reason why finding no difference would not mean agreement.
    doubt: Option<Doubt>,
    untried: Untried,
}

/// A program that the sides did not agree on, and that has yet to be run on fresh copies.
struct Suspect {
    kind: Kind,
    is_unfinished: bool,
    stage: usize,
    program: String,
}

/// Reports on a pair of dialects. `laboratory` gives a new place to run a dialect's programs at each call.
pub fn distinguish<'s>(
    pair: [Named; 2],
    machine: &Machine,
    laboratory: &dyn Fn(Named) -> Box<dyn Laboratory + 's>,
    console: &mut Console,
) -> Result<(), Fault> {
    let is_deck = pair.iter().all(|named| named.dialect.notation == Notation::Doublets);
    let mut search = Search {
        sides: pair.map(|named| Side::new(named, laboratory(named))),
        spelling: Spelling { is_deck, ..Spelling::default() },
        machine,
        console,
        steps: 0,
        stage: 0,
        tried: Vec::new(),
        suspects: Vec::new(),
        difference: None,
        doubt: None,
        untried: Untried::default(),
    };
    search.choose_constants()?;
    if search.doubt.is_none() {
        search.choose_variables()?;
        let grammar = search.probe_forms()?;
        search.confirm_suspects()?;
        if !search.has_found(search.enough().max(Kind::Curiosity)) {
            search.try_random_programs(&grammar)?;
            search.confirm_suspects()?;
        }
    }
    let mut portraits = Vec::new();
    for side in (0..2).filter(|&side| pair[side].is_interpreter()) {
        let built_in = Dialect::default().into();
        portraits.extend(search.portrait(side, Side::new(built_in, laboratory(built_in)))?);
    }
    let redefined =
        search.difference.iter().flat_map(|(_, witness)| redefined(machine, &witness.cell)).collect();
    let conclusion = match (search.difference, search.doubt) {
        // The report on these kinds says that nothing more telling was found, which a doubt forbids.
        (Some((kind, witness)), Some(_)) => Conclusion::Different(kind.min(Kind::Extra), witness),
        (Some((kind, witness)), None) => Conclusion::Different(kind, witness),
        (None, Some(doubt)) => Conclusion::NotKnown(doubt),
        (None, None) if search.tried.is_empty() => Conclusion::NotKnown(Doubt::NothingInCommon),
        (None, None) => Conclusion::NoneFound,
    };
    let finding = Finding {
        titles: search.sides.map(|side| side.title),
        have_definitions: pair.map(Named::has_definitions),
        tried: search.tried.len(),
        conclusion,
        untried: search.untried,
        portraits,
        redefined,
    };
    console.announce(draw::report(&finding));
    Ok(())
}

/// The words of a program that have a definition at the user's top level.
fn redefined(machine: &Machine, program: &str) -> BTreeSet<String> {
    let is_defined = |word: &&str| {
        let symbols = [&word.to_uppercase(), *word].map(|text| machine.heap.symbols.find(text));
        symbols.into_iter().flatten().any(|symbol| machine.top.latest(symbol).is_some())
    };
    program.split(['(', ')', ' ', '\n']).filter(is_defined).map(str::to_owned).collect()
}

impl Search<'_, '_, '_> {
    fn has_interpreter(&self) -> bool {
        self.sides.iter().any(|side| side.named.is_interpreter())
    }

    /// The side that is a built-in dialect, if the other is an interpreter.
    fn judge(&self) -> Option<usize> {
        self.sides.iter().position(|side| !side.named.is_interpreter()).filter(|_| self.has_interpreter())
    }

    /// The least telling kind of difference that ends the search. Any fault in an interpreter will do.
    fn enough(&self) -> Kind {
        if self.has_interpreter() { Kind::Error } else { Kind::TwoValues }
    }

    /// Whether an interpreter may be judged by what a built-in dialect made of a program. A mistake must have failed.
    /// Any other program must have run, or have failed only for a name that is out of scope.
    fn can_judge(&self, outcomes: &[Column; 2], rank: Kind) -> bool {
        self.judge().map(|side| &outcomes[side]).is_none_or(|judge| match judge.verdict {
            _ if rank == Kind::Leniency => judge.has_failed() && !lacks_form(judge),
            Verdict::Error { kind, .. } => kind == FaultKind::UnboundName && !self.spelling.has(LAX_LOOKUP),
            _ => !judge.has_failed(),
        })
    }

    fn has_found(&self, least: Kind) -> bool {
        self.difference.as_ref().is_some_and(|(kind, _)| *kind <= least)
    }

    /// Whether the search must stop, which is then recorded as a doubt.
    fn runs_out(&mut self) -> bool {
        let is_over = self.steps > Budget::SEARCH_STEPS;
        if is_over {
            self.doubt.get_or_insert(Doubt::OverBudget);
        }
        is_over
    }

    fn run(&mut self, side: usize, program: &str) -> Result<Column, Fault> {
        let column = self.sides[side].run(&self.spelling.cell(program), self.console)?;
        self.steps += column.steps;
        Ok(column)
    }

    fn run_afresh(&mut self, program: &str) -> Result<Witness, Fault> {
        let cell = self.spelling.indented_cell(program);
        let [first, second] = &mut self.sides;
        let outcomes = [first.run_afresh(&cell, self.console)?, second.run_afresh(&cell, self.console)?];
        self.steps += outcomes[0].steps + outcomes[1].steps;
        Ok(Witness { cell, outcomes: Box::new(outcomes) })
    }

    /// Finds whether programs can use numbers, and whether an interpreter runs at all.
    fn choose_constants(&mut self) -> Result<(), Fault> {
        let numbers = *self.run_afresh("1")?.outcomes;
        for (side, number) in numbers.into_iter().enumerate().filter(|(_, number)| number.has_failed()) {
            self.spelling.avoid_numbers();
            if self.sides[side].named.is_interpreter() && self.run(side, "'a")?.has_failed() {
                self.doubt.get_or_insert(Doubt::CannotRun(Box::new(number)));
            }
        }
        Ok(())
    }

    /// Renames the variables that the user has defined, in the session or at an interpreter's own top level.
    fn choose_variables(&mut self) -> Result<(), Fault> {
        let is_unused = |name: &String| redefined(self.machine, name).is_empty();
        for letter in VARIABLES {
            let names =
                [letter.to_owned()].into_iter().chain((1..).map(|number| format!("{letter}{number}")));
            let names: Vec<_> = names.filter(is_unused).take(MOST_RENAMINGS).collect();
            let mut chosen = None;
            for name in &names {
                let mut is_free = true;
                for side in 0..2 {
                    is_free &=
                        !self.sides[side].named.is_interpreter() || self.run(side, name)?.value().is_none();
                }
                if is_free {
                    chosen = Some(name);
                    break;
                }
            }
            if chosen.is_none() {
                self.spelling.words.insert(LAX_LOOKUP, Some(String::new()));
            }
            self.spelling.words.insert(letter, chosen.or(names.first()).cloned());
        }
        Ok(())
    }

    /// Keeps the outcomes of a program, from a form of this rank.
    fn record(&mut self, rank: Kind, program: String, outcomes: [Column; 2]) {
        match relate(&outcomes[0], &outcomes[1]) {
            Relation::Unfinished => {
                let kind = rank.max(Kind::Error);
                return self.suspects.push(Suspect { kind, is_unfinished: true, stage: self.stage, program });
            }
            Relation::Differ(kind) => self.suspect(kind.max(rank), program.clone()),
            Relation::Agree => {}
        }
        self.tried.push((rank, program, outcomes));
    }

    fn suspect(&mut self, kind: Kind, program: String) {
        self.suspects.push(Suspect { kind, is_unfinished: false, stage: self.stage, program });
    }

    /// Runs the suspects as a pasted cell would be run, the most telling first, until one shows a difference.
    fn confirm_suspects(&mut self) -> Result<(), Fault> {
        let mut suspects = std::mem::take(&mut self.suspects);
        // The earliest form is the nearest to the cause, since the probes of later ones may use it. But a wrong value
        // comes before any error, which may only mean that the interpreter's language is a small one.
        let enough = self.enough();
        let can_be_pasted = |it: &Suspect| redefined(self.machine, &it.program).is_empty();
        suspects.sort_by_cached_key(|it| {
            (it.kind, it.is_unfinished, !can_be_pasted(it), it.stage, it.program.len())
        });
        for Suspect { kind, is_unfinished, program, .. } in suspects {
            let is_in_doubt = matches!(self.doubt, Some(Doubt::Unfinished(_)));
            if self.has_found(kind.max(enough)) || is_unfinished && (is_in_doubt || self.runs_out()) {
                continue;
            }
            let witness = self.run_afresh(&program)?;
            match relate(&witness.outcomes[0], &witness.outcomes[1]) {
                Relation::Differ(_) => self.difference = Some((kind, witness)),
                Relation::Unfinished => self.doubt = Some(Doubt::Unfinished(witness)),
                Relation::Agree if is_unfinished => self.tried.push((kind, program, *witness.outcomes)),
                Relation::Agree => {}
            }
        }
        Ok(())
    }

    /// The nearest built-in dialects that do as an interpreter does, on the witness and on the plain uses of each form.
    fn portrait(&mut self, side: usize, mut candidate: Side) -> Result<Option<Portrait>, Fault> {
        let Some((_, witness)) = self.difference.as_ref().filter(|(kind, _)| *kind <= Kind::Error) else {
            return Ok(None);
        };
        let plain = self.tried.iter().filter(|(rank, ..)| *rank == Kind::TwoValues);
        let mut evidence = vec![(witness.cell.clone(), &witness.outcomes[side])];
        evidence.extend(plain.map(|(_, program, outcomes)| (self.spelling.cell(program), &outcomes[side])));
        let other = self.sides[1 - side].named;
        let near =
            other.dialect.neighbours().filter(|_| !other.is_interpreter()).map(|(.., dialect)| dialect);
        let mut twins = Vec::new();
        'dialects: for dialect in near.chain(Dialect::common_first()) {
            candidate.named = Named { names_passing: true, ..dialect.into() };
            for (cell, outcome) in &evidence {
                if relate(&candidate.run(cell, self.console)?, outcome) != Relation::Agree {
                    continue 'dialects;
                }
            }
            twins.push(dialect.to_string());
            if twins.len() == MOST_TWINS {
                break;
            }
        }
        let title = self.sides[side].title.clone();
        Ok((!twins.is_empty()).then(|| Portrait { title, twins, programs: evidence.len() - 1 }))
    }
}
