//! Random programs. Each has a grammar of its own, with only some of the forms, so that a rare one gets its turn. That is
//! Groce, Zhang, Eide, Chen and Regehr's *Swarm Testing*.

use super::Grammar;
use super::term::{Rule, Scope, Term};

/// The rules in a program grow with its number, up to about this many.
const LARGEST: u64 = 26;

struct Generator {
    rules: Vec<&'static Rule>,
    state: u64,
}

/// A program from the first group of rules and some of the others. The same number always gives the same program.
pub fn generate(grammar: &Grammar, number: u64) -> Option<Term> {
    let mut generator = Generator { rules: Vec::new(), state: number };
    for (index, rules) in grammar.iter().enumerate() {
        let binds = rules.iter().any(|rule| rule.template.contains("{N v}"));
        if index == 0 || generator.below(if binds { 2 } else { 3 }) == 0 {
            generator.rules.extend(rules);
        }
    }
    let size = 3 + generator.below(LARGEST.min(4 + number / 4));
    generator.term('P', 0, size)
}

impl Generator {
    fn below(&mut self, bound: u64) -> u64 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((self.state ^ self.state >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33) % bound
    }

    /// Whether a hole of this sort could be filled, with no deeper need than for numbers.
    fn can_fill(&self, sort: char, scope: Scope) -> bool {
        let is_start = |rule: &Rule| {
            (0..4).any(|pick| rule.fits(pick, scope)) && rule.holes.iter().all(|&(it, _)| it == 'N')
        };
        sort == 'N' || self.rules.iter().any(|rule| rule.sort == sort && is_start(rule))
    }

    /// A name in scope is much likelier to be used than anything else is, since dialects differ mostly over names.
    fn weight(&self, rule: &Rule, pick: u8, scope: Scope, size: u64) -> u64 {
        let mut holes = rule.holes_in(pick, scope);
        if !holes.all(|(sort, scope)| self.can_fill(sort, scope) && (size > 1 || sort == 'N')) {
            return 0;
        }
        match (size, rule.holes.is_empty(), rule.uses != 0) {
            (..=1, true, true) => 900,
            (..=1, true, false) if rule.template == "{#}" => 300,
            (..=1, true, false) => 30,
            (1, false, true) => 201,
            (..=1, false, _) => 1,
            (..4, true, true) => 300,
            (..4, true, false) => 10,
            (_, true, _) => 0,
            (..5, false, true) => 500,
            (_, false, true) => 150,
            _ if rule.template.starts_with("(DEF") => 400,
            _ => 100,
        }
    }

    fn term(&mut self, sort: char, scope: Scope, size: u64) -> Option<Term> {
        let wish = self.below(8) as u8;
        let choose = |&rule: &&'static Rule| {
            let pick = (0..4).map(|turn| wish ^ turn).find(|&pick| rule.fits(pick, scope))?;
            Some((rule, pick, self.weight(rule, pick, scope, size)))
        };
        let options: Vec<_> = self.rules.iter().filter(|rule| rule.sort == sort).filter_map(choose).collect();
        let total: u64 = options.iter().map(|(.., weight)| weight).sum();
        if total == 0 {
            return (size > 1).then(|| self.term(sort, scope, 1))?;
        }
        let mut lot = self.below(total);
        let &(rule, pick, _) =
            options.iter().find(|(.., weight)| lot.checked_sub(*weight).map(|rest| lot = rest).is_none())?;
        let wanted: Vec<_> = rule.holes_in(pick, scope).collect();
        let (mut left, mut parts) = (size.saturating_sub(1), Vec::new());
        for (index, &(sort, inner)) in wanted.iter().enumerate() {
            // Most of the room goes to the rest of a program, or to the part that sees most names.
            let is_main = wanted[index + 1..]
                .iter()
                .all(|&(later, scope)| later != 'P' && scope.count_ones() < inner.count_ones());
            let share = if index + 1 == wanted.len() {
                left
            } else if is_main {
                left - self.below(left / 3 + 1)
            } else {
                self.below(left / 2 + 1)
            };
            left -= share;
            parts.push(self.term(sort, inner, share)?);
        }
        Some(Term { rule, pick, parts })
    }
}
