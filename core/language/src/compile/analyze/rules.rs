//! `SYNTAX-RULES`: matching a macro's use against its patterns, and filling in a template.

use rustc_hash::FxHashMap;

use super::{Analyzer, Form};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Kind, Origin, Symbol, Value};
use crate::syntax::MAX_DEPTH;

/// The most parts that the macros in one top-level form may look at and make.
const MOST_WORK: usize = 3_000_000;

/// A part of a list, and how it was written.
type Part = (Value, Origin);

/// What a pattern variable has matched. Under an ellipsis, that is one thing for each repetition.
enum Match {
    One(Part),
    Each(Vec<Match>),
}

type Matches = FxHashMap<Symbol, Match>;

/// One use of a macro.
pub struct Expansion<'a, 'm> {
    analyzer: &'a mut Analyzer<'m>,
    /// How many frames were around the macro's definition.
    depth: u32,
    /// `None` is the usual three dots, under any alias.
    ellipsis: Option<Symbol>,
    literals: Vec<Symbol>,
    rules: Vec<(Value, Value)>,
    aliases: FxHashMap<Symbol, Symbol>,
}

fn bad(message: &str) -> Fault {
    Fault::new(FaultKind::BadForm, message)
}

impl<'a, 'm> Expansion<'a, 'm> {
    /// Takes a `SYNTAX-RULES` form apart.
    pub fn new(analyzer: &'a mut Analyzer<'m>, text: Value, depth: u32) -> Result<Self, Fault> {
        let mut expansion = Expansion {
            analyzer,
            depth,
            ellipsis: None,
            literals: Vec::new(),
            rules: Vec::new(),
            aliases: FxHashMap::default(),
        };
        let malformed = || bad("A macro is written (syntax-rules (literal ...) (pattern template) ...).");
        let parts = expansion.proper(text)?.ok_or_else(malformed)?;
        expansion.ellipsis = parts.get(1).and_then(|part| part.as_symbol());
        let rest = parts.get(1 + usize::from(expansion.ellipsis.is_some())..);
        let (&literals, rules) = rest.and_then(<[_]>::split_first).ok_or_else(malformed)?;
        let literals =
            expansion.proper(literals)?.and_then(|names| names.into_iter().map(Value::as_symbol).collect());
        expansion.literals = literals.ok_or_else(malformed)?;
        for &rule in rules {
            let parts = expansion.proper(rule)?.unwrap_or_default();
            let (Some((_, pattern)), &[_, template]) =
                (parts.first().and_then(|&first| expansion.analyzer.heap.split(first)), &parts[..])
            else {
                return Err(malformed());
            };
            expansion.rules.push((pattern, template));
        }
        Ok(expansion)
    }

    /// Refuses a pattern that no use could be matched against.
    pub fn check(&mut self) -> Result<(), Fault> {
        for (pattern, _) in self.rules.clone() {
            let mut names = self.names_in(pattern)?;
            names.retain(|&name| self.is_variable(name));
            names.sort_unstable();
            if let Some(twice) = names.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(bad(&format!(
                    "{} stands twice in one pattern.",
                    self.analyzer.spelled(twice[0])
                )));
            }
        }
        Ok(())
    }

    /// What the use turns into, or `None` if no pattern matches it.
    pub fn of(mut self, form: Form) -> Result<Option<Form>, Fault> {
        let operands = (self.analyzer.heap.peek(self.analyzer.heap.cdr(form.value)), Origin::default());
        for (pattern, template) in std::mem::take(&mut self.rules) {
            let mut matches = Matches::default();
            if self.matches(pattern, operands, &mut matches, 0)? {
                let matches = matches.iter().map(|(&name, found)| (name, found)).collect();
                let (value, origin) = self.fill(template, &matches, true, 0)?;
                return Ok(Some(Form::new(value, origin.span.or(form.span))));
            }
        }
        Ok(None)
    }

    fn spend(&mut self, work: usize, nesting: usize) -> Result<(), Fault> {
        self.analyzer.macro_work += work;
        if self.analyzer.macro_work > MOST_WORK || nesting > MAX_DEPTH {
            return Err(Fault::endless_macro());
        }
        Ok(())
    }

    /// The elements of a list or a vector, and what ends it.
    fn parts(&mut self, mut list: Value) -> Result<(Vec<Part>, Value), Fault> {
        let mut parts = Vec::new();
        if self.analyzer.heap.is(list, Kind::Vector) {
            parts.extend(self.analyzer.heap.fields(list).map(|element| (element, Origin::default())));
            self.spend(parts.len(), 0)?;
            return Ok((parts, Value::NIL));
        }
        while let Some((first, rest)) = self.analyzer.heap.split(list) {
            self.spend(1, 0)?;
            parts.push((first, Origin { has_literal_tail: false, ..self.analyzer.heap.origin(list) }));
            list = rest;
        }
        if list.is_thunk() || parts.iter().any(|(part, _)| part.is_thunk()) {
            return Err(self.analyzer.suspended_form());
        }
        Ok((parts, list))
    }

    fn proper(&mut self, list: Value) -> Result<Option<Vec<Value>>, Fault> {
        let (parts, tail) = self.parts(list)?;
        Ok(tail.is_nil().then(|| parts.into_iter().map(|(part, _)| part).collect()))
    }

    fn is_ellipsis(&self, value: Value) -> bool {
        value.as_symbol().filter(|name| !self.literals.contains(name)).is_some_and(|name| {
            match self.ellipsis {
                Some(own) => name == own,
                None => self.analyzer.heap.symbols.written(name) == Symbol::ELLIPSIS,
            }
        })
    }

    fn is_variable(&self, name: Symbol) -> bool {
        !self.literals.contains(&name)
            && !self.is_ellipsis(Value::symbol(name))
            && self.analyzer.heap.symbols.written(name) != Symbol::UNDERSCORE
    }

    fn names_in(&mut self, text: Value) -> Result<Vec<Symbol>, Fault> {
        let (mut names, mut waiting) = (Vec::new(), vec![text]);
        while let Some(part) = waiting.pop() {
            self.spend(1, 0)?;
            names.extend(part.as_symbol());
            if part.is_pair() || self.analyzer.heap.is(part, Kind::Vector) {
                waiting.extend(self.analyzer.heap.fields(part));
            }
        }
        Ok(names)
    }

    fn matches(
        &mut self,
        pattern: Value,
        part: Part,
        matches: &mut Matches,
        nesting: usize,
    ) -> Result<bool, Fault> {
        self.spend(1, nesting)?;
        let (heap, value) = (&self.analyzer.heap, part.0);
        match pattern.as_symbol() {
            Some(literal) if self.literals.contains(&literal) => Ok(value
                .as_symbol()
                .is_some_and(|name| self.analyzer.means_the_same(name, literal, self.depth))),
            Some(_) if self.is_ellipsis(pattern) => {
                Err(bad("An ellipsis in a pattern follows what it repeats, once in a list."))
            }
            Some(name) => {
                matches.extend(self.is_variable(name).then_some((name, Match::One(part))));
                Ok(true)
            }
            None if heap.is(pattern, Kind::Vector) != heap.is(value, Kind::Vector) => Ok(false),
            None if pattern.is_pair() || heap.is(pattern, Kind::Vector) => {
                self.matches_list(pattern, value, matches, nesting + 1)
            }
            None => Ok(heap.same_atom(pattern, value)),
        }
    }

    fn matches_list(
        &mut self,
        pattern: Value,
        list: Value,
        matches: &mut Matches,
        nesting: usize,
    ) -> Result<bool, Fault> {
        let ((mut patterns, last), (mut parts, mut tail)) = (self.parts(pattern)?, self.parts(list)?);
        match patterns.iter().skip(1).position(|&(pattern, _)| self.is_ellipsis(pattern)) {
            Some(at) => {
                let Some(count) = (parts.len() + 2).checked_sub(patterns.len()) else { return Ok(false) };
                let repeated = patterns[at].0;
                patterns.drain(at..at + 2);
                if !self.matches_each(repeated, parts.drain(at..at + count).collect(), matches, nesting)? {
                    return Ok(false);
                }
            }
            None if parts.len() < patterns.len() => return Ok(false),
            None if parts.len() > patterns.len() && last.is_nil() => return Ok(false),
            None => tail = self.list(&parts.split_off(patterns.len()), tail),
        }
        for ((pattern, _), part) in patterns.into_iter().zip(parts) {
            if !self.matches(pattern, part, matches, nesting)? {
                return Ok(false);
            }
        }
        self.matches(last, (tail, Origin::default()), matches, nesting)
    }

    fn matches_each(
        &mut self,
        pattern: Value,
        parts: Vec<Part>,
        matches: &mut Matches,
        nesting: usize,
    ) -> Result<bool, Fault> {
        let names = self.names_in(pattern)?.into_iter().filter(|&name| self.is_variable(name));
        let mut columns: Vec<(Symbol, Vec<Match>)> = names.map(|name| (name, Vec::new())).collect();
        for part in parts {
            let mut own = Matches::default();
            if !self.matches(pattern, part, &mut own, nesting)? {
                return Ok(false);
            }
            columns.iter_mut().for_each(|(name, column)| column.extend(own.remove(name)));
        }
        matches.extend(columns.into_iter().map(|(name, column)| (name, Match::Each(column))));
        Ok(true)
    }

    fn list(&mut self, parts: &[Part], tail: Value) -> Value {
        parts.iter().rfold(tail, |rest, &(part, origin)| self.analyzer.heap.source_pair(part, rest, origin))
    }

    /// What the template brings in has no place of its own, and so takes that of the macro's use.
    fn fill(
        &mut self,
        template: Value,
        matches: &FxHashMap<Symbol, &Match>,
        repeats: bool,
        nesting: usize,
    ) -> Result<Part, Fault> {
        self.spend(1, nesting)?;
        let is_vector = self.analyzer.heap.is(template, Kind::Vector);
        let value = match template.as_symbol().map(|name| (name, matches.get(&name))) {
            Some((_, Some(Match::One(part)))) => return Ok(*part),
            Some((name, Some(Match::Each(_)))) => {
                return Err(bad(&format!(
                    "In the macro's template, {} needs an ellipsis after it, as it has in the pattern.",
                    self.analyzer.spelled(name)
                )));
            }
            Some((name, None)) => Value::symbol(self.alias(name)?),
            None if template.is_pair() || is_vector => {
                let (templates, last) = self.parts(template)?;
                if let ([(escape, _), (inner, _)], true) = (&templates[..], repeats && !is_vector)
                    && self.is_ellipsis(*escape)
                {
                    return self.fill(*inner, matches, false, nesting + 1);
                }
                let parts = self.fill_all(&templates, matches, repeats, nesting + 1)?;
                let (tail, _) = self.fill(last, matches, repeats, nesting + 1)?;
                match is_vector {
                    true => {
                        self.analyzer.heap.object(Kind::Vector, 0, parts.into_iter().map(|(part, _)| part))
                    }
                    false => self.list(&parts, tail),
                }
            }
            None => template,
        };
        Ok((value, Origin::default()))
    }

    fn fill_all(
        &mut self,
        mut templates: &[Part],
        matches: &FxHashMap<Symbol, &Match>,
        repeats: bool,
        nesting: usize,
    ) -> Result<Vec<Part>, Fault> {
        let mut parts = Vec::new();
        while let [(template, _), rest @ ..] = templates {
            let ellipses = rest.iter().take_while(|(next, _)| repeats && self.is_ellipsis(*next)).count();
            templates = &rest[ellipses..];
            let mut rounds = vec![matches.clone()];
            for _ in 0..ellipses {
                rounds = self.repeat(*template, rounds)?;
            }
            for round in rounds {
                parts.push(self.fill(*template, &round, repeats, nesting)?);
            }
        }
        Ok(parts)
    }

    /// For one ellipsis: each round becomes one for every repetition of the template's variables.
    fn repeat<'f>(
        &mut self,
        template: Value,
        rounds: Vec<FxHashMap<Symbol, &'f Match>>,
    ) -> Result<Vec<FxHashMap<Symbol, &'f Match>>, Fault> {
        let (names, mut more) = (self.names_in(template)?, Vec::new());
        for round in rounds {
            let own: FxHashMap<_, _> =
                names.iter().filter_map(|name| Some((*name, *round.get(name)?))).collect();
            let column = |found: &'f Match| if let Match::Each(column) = found { Some(column) } else { None };
            let count = own.values().filter_map(|found| column(found)).map(Vec::len).min();
            let count = count.ok_or_else(|| {
                bad("In the macro's template, an ellipsis follows something in which nothing repeats.")
            })?;
            self.spend(count * own.len(), 0)?;
            let at = |index: usize| {
                own.iter()
                    .map(|(&name, &found)| (name, column(found).map_or(found, |all| &all[index])))
                    .collect()
            };
            more.extend((0..count).map(at));
        }
        Ok(more)
    }

    fn alias(&mut self, name: Symbol) -> Result<Symbol, Fault> {
        const WORDS_IN_A_SYMBOL: usize = 8;
        if !self.aliases.contains_key(&name) {
            self.spend(WORDS_IN_A_SYMBOL, 0)?;
            self.aliases.insert(name, self.analyzer.heap.symbols.new_alias(name, Some(name), self.depth));
        }
        Ok(self.aliases[&name])
    }
}
