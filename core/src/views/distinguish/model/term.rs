//! A program, as the rules that made it.

use super::VARIABLES;

/// A set of names, with a bit for each of `LETTERS`.
pub type Scope = u8;

/// The letters of the names, in the order of their bits. The first two pairs may be swapped.
const LETTERS: &str = "vwfghlk";

/// A way to make a part of some sort. `forms.txt` explains sorts and templates.
pub struct Rule {
    pub sort: char,
    pub template: String,
    /// The names that it uses.
    pub uses: Scope,
    /// The sort of each hole, and the names that the rule binds around it.
    pub holes: Vec<(char, Scope)>,
    /// Roughly the atoms and lists of the template, without its holes.
    size: usize,
}

#[derive(Clone)]
pub struct Term {
    pub rule: &'static Rule,
    /// Its literal, and which way round the paired names are.
    pub pick: u8,
    pub parts: Vec<Term>,
}

/// The names of some letters, once a term's `pick` has swapped the pairs.
fn picked(names: Scope, pick: u8) -> Scope {
    let swapped = (names & 0b0101) << 1 | (names & 0b1010) >> 1;
    let pairs = [0b0000, 0b0011, 0b1100, 0b1111][usize::from(pick & 3)];
    names & !pairs | swapped & pairs
}

fn names(letters: &str) -> Scope {
    letters.chars().filter_map(|letter| LETTERS.find(letter)).fold(0, |names, bit| names | 1 << bit)
}

impl Rule {
    pub fn new(sort: char, template: String) -> Rule {
        let (mut uses, mut holes, mut size) = (0, Vec::new(), 0);
        for (index, piece) in template.split(['{', '}']).enumerate() {
            match piece.chars().next() {
                _ if index % 2 == 0 => {
                    let words = piece.split(['(', ')', ' ', '\n']).filter(|word| !word.is_empty());
                    size += piece.matches('(').count() + words.count();
                }
                Some(sort @ 'A'..='Z') => holes.push((sort, names(piece))),
                _ => size += 1,
            }
            uses |= piece.strip_prefix('@').map_or(0, names);
        }
        Rule { sort, template, uses, holes, size }
    }

    /// Whether every name that it uses is in scope.
    pub fn fits(&self, pick: u8, scope: Scope) -> bool {
        picked(self.uses, pick) & !scope == 0
    }

    /// The sort of each hole, and the names in scope there.
    pub fn holes_in(&self, pick: u8, scope: Scope) -> impl Iterator<Item = (char, Scope)> {
        self.holes.iter().map(move |&(sort, bound)| (sort, scope | picked(bound, pick)))
    }
}

impl Term {
    pub fn sort(&self) -> char {
        self.rule.sort
    }

    pub fn is_closed_in(&self, scope: Scope) -> bool {
        let inside = self.rule.holes_in(self.pick, scope).zip(&self.parts);
        self.rule.fits(self.pick, scope) && { inside }.all(|((_, scope), part)| part.is_closed_in(scope))
    }

    /// Roughly its atoms and lists.
    pub fn size(&self) -> usize {
        self.rule.size + self.parts.iter().map(Term::size).sum::<usize>()
    }

    /// Its forms, one to a line, in the words of the table of forms.
    pub fn text(&self) -> String {
        let (mut text, mut parts) = (String::new(), self.parts.iter());
        for (index, piece) in self.rule.template.split(['{', '}']).enumerate() {
            match piece.chars().next() {
                _ if index % 2 == 0 => text += piece,
                Some('A'..='Z') => text.extend(parts.next().map(Term::text)),
                Some('#') => text += &(self.pick + 1).to_string(),
                _ => text += VARIABLES[picked(names(piece), self.pick).ilog2() as usize],
            }
        }
        text
    }
}
