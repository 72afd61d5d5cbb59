//! Random programs, and the shrinking of those that show a difference.

use rustc_hash::FxHashSet;

use super::Search;
use super::sides::{Relation, has_run_away, relate};
use crate::fault::Fault;
use crate::views::compare::Column;
use crate::views::distinguish::model::{Grammar, Kind, Term, generate, smaller_than};

/// How many programs are drawn, and how many of those that differ are made smaller.
const MOST_PROGRAMS: u64 = 1200;
const MOST_SHRUNK: usize = 4;

impl Search<'_, '_, '_> {
    pub(super) fn try_random_programs(&mut self, grammar: &Grammar) -> Result<(), Fault> {
        let (mut found, mut seen) = (Vec::<(Kind, Term)>::new(), FxHashSet::default());
        for term in (0..MOST_PROGRAMS).filter_map(|number| generate(grammar, number)) {
            if found.iter().filter(|(kind, _)| *kind == Kind::TwoValues).count() >= MOST_SHRUNK
                || self.runs_out()
            {
                break;
            }
            let Some((program, outcomes)) = self.run_new(&term, &mut seen)? else { continue };
            if self.judge().map_or(outcomes.iter().all(has_run_away), |judge| has_run_away(&outcomes[judge]))
            {
                self.untried.endless += 1;
            } else if self.can_judge(&outcomes, Kind::TwoValues) {
                if let Relation::Differ(kind) = relate(&outcomes[0], &outcomes[1]) {
                    found.push((kind, term));
                }
                self.record(Kind::TwoValues, program, outcomes);
            }
        }
        found.retain(|(kind, _)| !self.has_found(*kind));
        found.sort_by_key(|(kind, term)| (*kind, term.size()));
        for (kind, term) in found.into_iter().take(MOST_SHRUNK) {
            self.shrink(kind, term, grammar)?;
        }
        Ok(())
    }

    /// A term's text and outcomes, unless it has been run before or can tell nothing new.
    fn run_new(
        &mut self,
        term: &Term,
        seen: &mut FxHashSet<String>,
    ) -> Result<Option<(String, [Column; 2])>, Fault> {
        let Some(program) = self.spelling.write(&term.text()).filter(|text| seen.insert(text.clone())) else {
            return Ok(None);
        };
        let first = self.run(0, &program)?;
        // Only two values would be more telling than the error that has been found.
        if first.has_failed() && self.has_found(Kind::Error) {
            return Ok(None);
        }
        let outcomes = [first, self.run(1, &program)?];
        Ok(Some((program, outcomes)))
    }

    /// Makes a suspect of each smaller program that still differs, so that the smallest to be confirmed is shown.
    fn shrink(&mut self, mut kind: Kind, mut term: Term, grammar: &Grammar) -> Result<(), Fault> {
        let mut seen = FxHashSet::default();
        'smaller: while !self.runs_out() {
            for candidate in smaller_than(&term, grammar) {
                if let Some((program, outcomes)) = self.run_new(&candidate, &mut seen)?
                    && self.can_judge(&outcomes, Kind::TwoValues)
                    && let Relation::Differ(now) = relate(&outcomes[0], &outcomes[1])
                    && now <= kind
                {
                    self.suspect(now, program);
                    kind = now;
                    term = candidate;
                    continue 'smaller;
                }
            }
            break;
        }
        Ok(())
    }
}
