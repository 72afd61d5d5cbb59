//! `LABELS` and named `LET`. Their procedures move to the table, and stay in the trace as names.

use rustc_hash::FxHashSet;

use super::Order;
use super::rules::{Reducer, Sought, rewrite};
use super::substitution::{replace_name, substitute};
use super::table::Global;
use super::term::{Kind, Node, Term, Word};
use crate::dialect::Special;

impl Reducer<'_> {
    /// The spellings that a new local name must differ from.
    pub fn words_in_use(&self, term: &Term) -> FxHashSet<Word> {
        [&self.whole, term]
            .into_iter()
            .flat_map(|term| self.table.names_in(term))
            .map(|(_, word)| word)
            .collect()
    }

    fn add_local(&mut self, name: &Word, taken: &mut FxHashSet<Word>) -> (usize, Term) {
        let (entry, name) = self.table.add_local(name, taken);
        self.table.locals.push((name.word.clone(), entry));
        (entry, name)
    }

    /// Gives the form's names entries in the table, and returns what is left to do.
    pub fn name_locals(&mut self, term: &Term) -> Term {
        let mut taken = self.words_in_use(term);
        let Kind::Labels { together } = term.kind else { return self.name_loop(term, &mut taken) };
        let (entries, locals): (Vec<_>, Vec<_>) =
            term.names.iter().map(|name| self.add_local(name, &mut taken)).unzip();
        let names: Vec<Word> = locals.iter().map(|name| name.word.clone()).collect();
        let parts = Node::list(Kind::Sequence, term.parts.clone());
        let parts = &substitute(&parts, term.names.iter().cloned().zip(locals)).parts;
        if self.order == Order::Applicative {
            return self.awaiting(term, &entries, &names, parts, together);
        }
        for ((&entry, name), expression) in entries.iter().zip(&names).zip(parts) {
            let meaning = match self.order {
                Order::Need => self.shared_meaning(expression, name, &mut taken),
                _ => Global::Expression(expression.clone()),
            };
            self.table.set(entry, meaning);
        }
        parts[entries.len()].clone()
    }

    fn name_loop(&mut self, term: &Term, taken: &mut FxHashSet<Word>) -> Term {
        let (operands, body) = term.parts.split_at(term.parts.len() - 1);
        let (entry, name) = self.add_local(&term.names[0], taken);
        let word = self.table.keyword(Special::Lambda);
        let lambda = Node::form(Kind::Lambda { rest: false }, word, term.names[1..].to_vec(), body.to_vec());
        self.table
            .set(entry, Global::Expression(substitute(&lambda, [(term.names[0].clone(), name.clone())])));
        Node::list(Kind::Call, [&[name], operands].concat())
    }

    /// Defines the procedures that wait for no value before them, and returns the form that is left.
    fn awaiting(
        &mut self,
        form: &Term,
        entries: &[usize],
        names: &[Word],
        parts: &[Term],
        together: bool,
    ) -> Term {
        let leading = parts[..entries.len()].iter().take_while(|part| part.is_lambda()).count();
        let ready = if together && leading < entries.len() { 0 } else { leading };
        for (&entry, procedure) in entries[..ready].iter().zip(parts) {
            self.table.set(entry, Global::Expression(procedure.clone()));
        }
        let kind = Kind::Awaiting { entries: entries[ready..].to_vec(), together };
        match &parts[ready..] {
            [body] => body.clone(),
            parts => Node::form(kind, form.word.clone(), names[ready..].to_vec(), parts.to_vec()),
        }
    }

    /// Gives the first name its value. If they get theirs together, all the values are found first.
    pub fn fill(&mut self, term: &Term, entries: &[usize], together: bool) -> Sought {
        if let Some(step) = self.step_in_operands(term, 0..if together { entries.len() } else { 1 })? {
            return Ok(Some(step));
        }
        let value = &term.parts[0];
        self.table.set(entries[0], Global::Expression(value.clone()));
        let parts: Vec<_> =
            term.parts[1..].iter().map(|part| replace_name(part, entries[0], value)).collect();
        rewrite(self.awaiting(term, &entries[1..], &term.names[1..], &parts, false), "substitute")
    }
}
