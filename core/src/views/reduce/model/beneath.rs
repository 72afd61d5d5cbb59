//! Normal order goes on under a LAMBDA, once nothing outside one is left to do.
//!
//! There the parameters have no values, so a recursion has no way to end: no recursive name is unfolded. And the
//! procedure may never be called, so what would be an error is left as it stands.

use rustc_hash::FxHashSet;

use super::Impasse;
use super::rules::{Demand, Reducer, Sought};
use super::substitution::{rename_captors, replace, substitute};
use super::table::Global;
use super::term::{Delay, Kind, Node, Term};
use crate::fault::FaultKind;

/// A name that leads to more definitions than this is taken to be recursive.
const MOST_FOLLOWED: usize = 1_000;

/// The outcome, or `None` for any trouble but an interrupt.
fn tried<T>(outcome: Result<T, Impasse>) -> Result<Option<T>, Impasse> {
    match outcome {
        Err(stop) if stop.fault.kind == FaultKind::Interrupted => Err(stop),
        outcome => Ok(outcome.ok()),
    }
}

impl Reducer<'_> {
    pub fn is_beneath(&self) -> bool {
        self.lambdas > 0
    }

    /// The leftmost step under a LAMBDA, in a term that has none of its own.
    pub fn step_in_procedures(&mut self, term: &Term) -> Sought {
        let count = match term.kind {
            Kind::Lambda { .. } => return self.step_in_body(term),
            Kind::Pair(Delay::Promise | Delay::Tail) => 1,
            _ if term.names.is_empty() => term.parts.len(),
            _ => 0,
        };
        for (index, part) in term.parts[..count].iter().enumerate() {
            if let Some(step) = self.step_anywhere(part)? {
                return Ok(Some(step.within(term, index)));
            }
        }
        Ok(None)
    }

    fn step_anywhere(&mut self, term: &Term) -> Sought {
        let step = if self.is_beneath() { tried(self.step(term, Demand::Whole))?.flatten() } else { None };
        if step.is_some() { Ok(step) } else { self.step_in_procedures(term) }
    }

    /// The parameters are held as names from outside for the length of the step, so that nothing captures them.
    fn step_in_body(&mut self, lambda: &Term) -> Sought {
        let level = self.lambdas;
        let held =
            lambda.names.iter().map(|name| (name.clone(), Node::atom(Kind::Held(level), name.clone())));
        let body = substitute(&lambda.parts[0], held);
        self.lambdas += 1;
        let step = self.step_anywhere(&body);
        self.lambdas -= 1;
        let Some(mut step) = step? else { return Ok(None) };
        if step.result.fits() {
            let released = |node: &Node| {
                let is_own = matches!(node.kind, Kind::Held(at) if at == level);
                is_own.then(|| Node::atom(Kind::Variable, node.word.clone()))
            };
            step.result = replace(&rename_captors(&step.result, &mut step.renamed), &released);
        }
        Ok(Some(step.within(lambda, 0)))
    }

    /// Whether an entry's name may be replaced by its meaning here.
    pub fn may_unfold(&mut self, entry: usize) -> Result<bool, Impasse> {
        if !self.is_beneath() {
            return Ok(true);
        }
        if !self.recursions.contains_key(&entry) {
            let is_recursive = self.leads_to_itself(entry)?;
            self.recursions.insert(entry, is_recursive);
        }
        Ok(!self.recursions[&entry])
    }

    fn leads_to_itself(&mut self, entry: usize) -> Result<bool, Impasse> {
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![entry]);
        while let Some(index) = waiting.pop() {
            if let Some(Global::Expression(meaning)) = tried(self.table.entry(index))? {
                let names = self.table.names_in(&meaning).into_iter().map(|(index, _)| index);
                waiting.extend(names.filter(|&index| seen.insert(index)));
            }
            if seen.contains(&entry) || seen.len() > MOST_FOLLOWED {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
