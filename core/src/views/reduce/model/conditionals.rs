//! The rules that choose. What counts as true is the dialect's to say.

use super::Impasse;
use super::rules::{Demand, PRIMITIVE, Reducer, Rewrite, Sought, remainder, rewrite};
use super::term::{Kind, Node, Term};
use crate::fault::{Fault, FaultKind};
use crate::syntax::Datum;

enum Tested {
    /// The test's value, and whether that counts as true.
    Known(Term, bool),
    NotYet(Rewrite),
    Never,
}

impl Reducer<'_> {
    fn judge(&mut self, test: &Term) -> Result<Tested, Impasse> {
        let value = match self.step(test, Demand::Head)? {
            None => test.clone(),
            Some(Rewrite { result, path, reason, shared: None, .. })
                if reason == PRIMITIVE && path.is_empty() && result.datum().is_some() =>
            {
                result
            }
            Some(step) => return Ok(Tested::NotYet(step)),
        };
        let holds = value.datum().is_none_or(|datum| self.table.world.is_true(datum));
        Ok(if self.is_value(&value) { Tested::Known(value, holds) } else { Tested::Never })
    }

    /// `IF` has tests and values by turns, and perhaps one value more.
    pub fn choose(&mut self, term: &Term) -> Sought {
        let [test, yes, others @ ..] = &term.parts[..] else {
            return rewrite(self.rest_of_if(term, &term.parts), "choose");
        };
        match self.judge(test)? {
            Tested::NotYet(step) => Ok(Some(step.within(term, 0))),
            Tested::Never => Ok(None),
            Tested::Known(_, true) => rewrite(yes.clone(), "choose"),
            Tested::Known(_, false) => rewrite(self.rest_of_if(term, others), "choose"),
        }
    }

    fn rest_of_if(&self, term: &Term, parts: &[Term]) -> Term {
        if parts.is_empty() { self.table.nothing() } else { remainder(term, parts) }
    }

    /// One step passes over every clause that is plainly false.
    pub fn choose_clause(&mut self, term: &Term, falls_through: bool) -> Sought {
        for (index, clause) in term.parts.iter().enumerate() {
            // A clause that is not well formed is an atom.
            match self.judge(clause.parts.first().unwrap_or(clause)) {
                Ok(Tested::Known(_, false)) => {}
                Ok(Tested::Known(value, true)) => {
                    return rewrite(clause.parts.get(1).cloned().unwrap_or(value), "choose");
                }
                Err(stop) if index == 0 || stop.fault.kind == FaultKind::Interrupted => return Err(stop),
                Ok(Tested::NotYet(step)) if index == 0 => {
                    return Ok(Some(step.within(clause, 0).within(term, 0)));
                }
                Ok(Tested::Never) if index == 0 => return Ok(None),
                _ => return rewrite(term.with_parts(term.parts[index..].to_vec()), "choose"),
            }
        }
        if !falls_through {
            let message = format!("No clause of this {} is true.", term.word);
            return Err(Fault::new(FaultKind::NoTrueClause, message).into());
        }
        rewrite(self.table.nothing(), "choose")
    }

    pub fn choose_by_key(&mut self, term: &Term) -> Sought {
        let (key, step) = (&term.parts[0], self.step_in(term, 0..1, Demand::Head)?);
        if step.is_some() || !self.is_value(key) {
            return Ok(step);
        }
        for clause in &term.parts[1..] {
            match &clause.parts[0].kind {
                Kind::Choices(Some(listed)) if !self.is_among(key, listed)? => {}
                _ => return rewrite(clause.parts[1].clone(), "choose"),
            }
        }
        rewrite(self.table.nothing(), "choose")
    }

    fn is_among(&mut self, key: &Term, listed: &[Datum]) -> Result<bool, Impasse> {
        // A list that a clause has is in no other place, so it is never the key.
        for choice in listed.iter().filter(|choice| choice.elements().is_empty()) {
            let parts = vec![self.table.library("EQV?")?, key.clone(), self.table.constant(choice.clone())];
            if let Tested::Known(_, true) = self.judge(&Node::list(Kind::Call, parts))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `AND` goes on while its operands are true, and `OR` while they are false.
    pub fn connective(&mut self, term: &Term, goes_on_if: bool) -> Sought {
        match &term.parts[..] {
            [] => rewrite(self.table.truth(goes_on_if), "choose"),
            [only] => rewrite(only.clone(), "choose"),
            [first, rest @ ..] => match self.judge(first)? {
                Tested::NotYet(step) => Ok(Some(step.within(term, 0))),
                Tested::Never => Ok(None),
                Tested::Known(value, holds) if holds != goes_on_if => rewrite(value, "choose"),
                Tested::Known(..) => rewrite(remainder(term, rest), "choose"),
            },
        }
    }
}
