//! Making a program smaller without leaving its grammar.

use super::{Grammar, Term};

impl Term {
    /// Itself, and all that is inside it.
    fn within(&self) -> Vec<&Term> {
        [self].into_iter().chain(self.parts.iter().flat_map(Term::within)).collect()
    }

    /// Smaller is better, and then lower literals and earlier names.
    fn cost(&self) -> (usize, usize) {
        (self.size(), self.within().iter().map(|part| usize::from(part.pick) + 1).sum())
    }

    /// What might stand in its place: something inside it, or another rule over some of its parts.
    fn replacements(&self, grammar: &Grammar) -> Vec<Term> {
        let inside = self.within();
        let mut terms: Vec<_> =
            inside.iter().filter(|part| part.sort() == self.sort()).map(|&part| part.clone()).collect();
        for &rule in grammar.iter().flatten().filter(|rule| rule.sort == self.sort()) {
            let sorts: Vec<_> = rule.holes.iter().map(|&(sort, _)| sort).collect();
            let fillings: Vec<Vec<Term>> = match sorts[..] {
                [] => vec![Vec::new()],
                [sort] => {
                    inside.iter().filter(|part| part.sort() == sort).map(|&part| vec![part.clone()]).collect()
                }
                _ => selections(&self.parts, &sorts),
            };
            for parts in fillings {
                let picks = if rule.template.matches('{').count() > sorts.len() { 0..4 } else { 0..1 };
                terms.extend(picks.map(|pick| Term { rule, pick, parts: parts.clone() }));
            }
        }
        terms
    }

    /// It with one replacement made, anywhere.
    fn variants(&self, grammar: &Grammar) -> Vec<Term> {
        let mut terms = self.replacements(grammar);
        for (index, part) in self.parts.iter().enumerate() {
            for variant in part.variants(grammar) {
                let mut term = self.clone();
                term.parts[index] = variant;
                terms.push(term);
            }
        }
        terms
    }
}

/// The ways to choose different parts of these sorts, in any order.
fn selections(parts: &[Term], sorts: &[char]) -> Vec<Vec<Term>> {
    let Some((&first, later)) = sorts.split_first() else { return vec![Vec::new()] };
    let starting_with = |(index, part): (usize, &Term)| {
        let others = [&parts[..index], &parts[index + 1..]].concat();
        selections(&others, later)
            .into_iter()
            .map(|rest| [vec![part.clone()], rest].concat())
            .collect::<Vec<_>>()
    };
    parts.iter().enumerate().filter(|(_, part)| part.sort() == first).flat_map(starting_with).collect()
}

/// The closed programs that are one change away and better, the best first.
pub fn smaller_than(program: &Term, grammar: &Grammar) -> Vec<Term> {
    let (most, mut terms) = (program.cost(), program.variants(grammar));
    terms.retain(|term| term.is_closed_in(0) && term.cost() < most);
    terms.sort_by_cached_key(Term::cost);
    terms
}
