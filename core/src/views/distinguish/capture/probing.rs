//! Running the probes of each form, which also finds the forms that both sides accept.

use super::Search;
use super::sides::{Relation, relate};
use crate::fault::Fault;
use crate::views::compare::{Column, Verdict};
use crate::views::distinguish::model::{FORMS, Form, Grammar, Kind, Rule};

impl Search<'_, '_, '_> {
    pub(super) fn probe_forms(&mut self) -> Result<Grammar, Fault> {
        let mut usable = vec![&FORMS[0].rules];
        for form in FORMS.iter() {
            // The basic forms come first, and all are probed, so that there is enough to compare other dialects by.
            if form.rank > Kind::TwoValues && self.suspects.iter().any(|it| it.kind <= self.enough()) {
                self.confirm_suspects()?;
            }
            if self.has_found(self.enough()) || self.runs_out() {
                return Ok(Vec::new());
            }
            let mut shared = None;
            for spelling in form.spellings.split(", ") {
                let is_usable = self.is_worth_probing(form, spelling) && self.probe(form, spelling)?;
                if form.introduces_words() {
                    self.spelling.words.entry(spelling).or_insert_with(|| is_usable.then(|| spelling.into()));
                }
                shared = shared.or(is_usable.then_some(spelling));
            }
            if !form.key.is_empty() {
                let word = self.spelling.words.entry(form.key).or_default();
                *word = word.take().or(shared.map(str::to_owned));
            }
            usable.extend(shared.filter(|_| !form.is_law()).map(|_| &form.rules));
        }
        // Random programs share one copy of an interpreter, which would remember their definitions.
        let is_usable = |Rule { template, .. }: &&Rule| {
            self.spelling.write(template).is_some() && !(self.has_interpreter() && template.contains("(DEF"))
        };
        Ok(usable.iter().map(|rules| rules.iter().filter(is_usable).collect()).collect())
    }

    fn is_worth_probing(&mut self, form: &Form, spelling: &str) -> bool {
        if form.is_unspecified && self.has_interpreter() {
            self.untried.unspecified.push(form.name.to_owned());
            return false;
        }
        if self.spelling.has(form.unless) {
            self.untried.out_of_reach.extend(form.name_for(spelling));
            return false;
        }
        // The report has named a missing word already, and need not name each further use of it.
        !self.spelling.lacks(spelling)
    }

    /// Runs a form's probes in one spelling. Returns whether later programs may use it.
    fn probe(&mut self, form: &Form, spelling: &str) -> Result<bool, Fault> {
        self.stage += 1;
        self.spelling.words.insert("$", Some(spelling.to_owned()));
        let programs: Vec<_> = form.probes.iter().filter_map(|probe| self.spelling.write(probe)).collect();
        let mut runs = Vec::new();
        for program in programs {
            let outcomes = [self.run(0, &program)?, self.run(1, &program)?];
            // An interpreter may keep a top level of its own, which only a new copy is rid of.
            if program.contains("(def") || program.contains("set") {
                let interpreters = self.sides.iter_mut().filter(|side| side.named.is_interpreter());
                interpreters.for_each(|side| side.laboratory.drop_copy());
            }
            runs.push((program, outcomes));
        }
        let name = form.name_for(spelling);
        let is_error = |column: &Column| matches!(column.verdict, Verdict::Error { .. });
        let accepts = [0, 1].map(|side| runs.iter().any(|(_, outcomes)| !is_error(&outcomes[side])));
        if !form.is_law() && !runs.is_empty() && accepts != [true, true] {
            if let Some(side) = accepts.iter().position(|&accepts| accepts) {
                let example = runs.into_iter().find(|(_, outcomes)| !is_error(&outcomes[side]));
                if let Some((program, _)) = example.filter(|_| !self.has_interpreter() && name.is_some()) {
                    self.suspect(Kind::MissingForm, program);
                }
                self.untried.refused[1 - side].extend(name);
            }
            return Ok(false);
        }
        runs.retain(|(_, outcomes)| self.can_judge(outcomes, form.rank));
        if runs.is_empty() {
            self.untried.out_of_reach.extend(name);
            return Ok(false);
        }
        let agrees = runs.iter().all(|(_, [first, second])| relate(first, second) == Relation::Agree);
        for (program, outcomes) in runs {
            self.record(form.rank, program, outcomes);
        }
        // A fault in an extra must not come back in other programs, where it would rank higher and hide a worse one.
        Ok(agrees || form.rank < Kind::Extra)
    }
}
