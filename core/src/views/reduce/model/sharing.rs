//! Call by need. An operand that substitution would copy is given a name, and the name is copied instead.
//!
//! The operand is reduced in the table when one of its names is needed. Once it is a value, that replaces them all.

use rustc_hash::FxHashSet;

use super::rules::{Demand, Reducer, Rewrite, Sought};
use super::substitution::{copied_variables, replace_name};
use super::table::Global;
use super::term::{Kind, Node, Term, Word};
use crate::fault::{Fault, FaultKind};

#[derive(Clone)]
pub struct Shared {
    pub entry: usize,
    pub name: Word,
    pub operand: Term,
}

impl Reducer<'_> {
    /// Makes each operand safe to copy, if the body would copy it.
    pub fn share_copied(&mut self, body: &Term, names: &[Word], operands: &mut [Term]) {
        let (copied, mut taken) = (copied_variables(body), self.words_in_use(body));
        for (name, operand) in names.iter().zip(operands).filter(|(name, _)| copied.contains(*name)) {
            *operand = self.share(operand, name, &mut taken);
        }
    }

    /// A term with the same value, of which a copy repeats no work.
    fn share(&mut self, term: &Term, name: &Word, taken: &mut FxHashSet<Word>) -> Term {
        self.copyable(term, name, taken).unwrap_or_else(|| {
            let (entry, name) = self.table.add_local(name, taken);
            self.table.set(entry, Global::Shared(term.clone()));
            name
        })
    }

    /// An atom or a procedure is safe to copy, and so is a pair once its parts are shared.
    fn copyable(&mut self, term: &Term, name: &Word, taken: &mut FxHashSet<Word>) -> Option<Term> {
        if self.is_pair(term) {
            return Some(
                term.with_parts(term.parts.iter().map(|part| self.share(part, name, taken)).collect()),
            );
        }
        matches!(term.kind, Kind::Constant(_) | Kind::Unspecified | Kind::Named(_) | Kind::Lambda { .. })
            .then(|| term.clone())
    }

    /// What a local name means if it stands for this term.
    pub fn shared_meaning(&mut self, term: &Term, name: &Word, taken: &mut FxHashSet<Word>) -> Global {
        self.copyable(term, name, taken).map_or_else(|| Global::Shared(term.clone()), Global::Expression)
    }

    pub fn step_in_shared(&mut self, entry: usize, name: &Word, operand: &Term) -> Sought {
        if self.waiting.contains(&entry) {
            let message = format!("The value of {name} is needed to find the value of {name}.");
            return Err(Fault::new(FaultKind::CircularSuspension, message).into());
        }
        self.waiting.push(entry);
        let step = self.step(operand, Demand::Head);
        self.waiting.pop();
        Ok(step?.map(|step| Rewrite { shared: step.shared.or_else(|| Some((entry, name.clone()))), ..step }))
    }

    /// The shared operands that the expression can still come to need.
    pub fn shared(&self) -> Vec<Shared> {
        let shared = |(entry, name)| match self.table.peek(entry) {
            Global::Shared(operand) => Some(Shared { entry, name, operand: operand.clone() }),
            _ => None,
        };
        self.table.names_in(&self.whole).into_iter().filter_map(shared).collect()
    }

    /// Records a step in a shared operand, and returns whether that has now replaced its name.
    pub fn update(&mut self, entry: usize, name: &Word, operand: &Term) -> bool {
        let (others, mut taken) = (self.shared(), self.words_in_use(operand));
        let meaning = self.shared_meaning(operand, name, &mut taken);
        self.table.set(entry, meaning.clone());
        let Global::Expression(value) = meaning else { return false };
        for other in others.iter().filter(|other| other.entry != entry) {
            self.table.set(other.entry, Global::Shared(replace_name(&other.operand, entry, &value)));
        }
        // A local procedure may still have the name, and so may a list that contains itself.
        self.whole = replace_name(&self.whole, entry, &value);
        if self.whole.fits() && self.table.names_in(&self.whole).iter().any(|(index, _)| *index == entry) {
            self.table.locals.push((name.clone(), entry));
        }
        true
    }
}

impl Shared {
    /// A term of the size that it takes to write this out.
    pub fn written(&self) -> Term {
        Node::form(Kind::Clause, self.name.clone(), Vec::new(), vec![self.operand.clone()])
    }
}
