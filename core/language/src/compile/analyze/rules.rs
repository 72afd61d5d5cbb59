//! `SYNTAX-RULES`: matching a macro's use against its patterns, and filling in a template.

use rustc_hash::FxHashMap;

use super::{Analyzer, Form};
use crate::base::wording::counted;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Kind, Origin, Symbol, Value};
use crate::syntax::MAX_DEPTH;

/// The most parts that the macros in one top-level form may look at and make.
pub const MOST_WORK: usize = 3_000_000;

/// A part of a list, and how it was written.
type Element = (Value, Origin);

/// What a pattern variable has matched.
enum Match {
    One(Element),
    /// How many ellipses it is under, and one match for each repetition of the outermost.
    Each(usize, Vec<Match>),
}

type Matches = FxHashMap<Symbol, Match>;

/// What the variables stand for in one repetition of part of a template.
#[derive(Clone)]
struct Round<'m> {
    all: &'m Matches,
    /// The variables that the ellipses around this part are stepping through.
    stepped: FxHashMap<Symbol, &'m Match>,
    /// The part is inside `(... template)`, where an ellipsis stands for itself.
    is_escaped: bool,
}

impl<'m> Round<'m> {
    fn of(all: &'m Matches) -> Self {
        Round { all, stepped: FxHashMap::default(), is_escaped: false }
    }

    fn get(&self, name: Symbol) -> Option<&'m Match> {
        self.stepped.get(&name).copied().or_else(|| self.all.get(&name))
    }
}

/// A variable in a template, and its match for each repetition.
struct Repetition<'m> {
    name: Symbol,
    matches: &'m [Match],
    /// Too few ellipses are further in for it to do without this one.
    must_step: bool,
}

/// What came of trying a rule.
pub struct Attempt {
    /// The pattern without its keyword, and the template.
    pub rule: (Value, Value),
    /// The variables that were matched, each with how many ellipses it is under, and so how deep a list it stands for.
    pub bindings: Vec<(Symbol, usize, Value)>,
    /// The innermost part of the pattern that failed, and what it met.
    pub mismatch: Option<(Value, Value)>,
}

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
    mismatch: Option<(Value, Value)>,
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
            mismatch: None,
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
            let mut names: Vec<_> = self.variables_in(pattern)?.into_iter().map(|(name, _)| name).collect();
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
                let (value, origin) = self.fill(template, &Round::of(&matches), 0)?;
                return Ok(Some(Form::new(value, origin.span.or(form.span))));
            }
        }
        Ok(None)
    }

    /// Each rule that is tried on a use, and then what [`Self::of`] gives.
    pub fn explained(mut self, form: Form) -> (Vec<Attempt>, Result<Option<Form>, Fault>) {
        let operands = (self.analyzer.heap.peek(self.analyzer.heap.cdr(form.value)), Origin::default());
        let mut attempts = Vec::new();
        for rule in self.rules.clone() {
            let mut matches = Matches::default();
            let fits = self.matches(rule.0, operands, &mut matches, 0);
            let variables = self.variables_in(rule.0).unwrap_or_default().into_iter().rev();
            let bindings =
                variables.filter_map(|(name, depth)| Some((name, depth, self.listed(matches.get(&name)?))));
            attempts.push(Attempt { rule, bindings: bindings.collect(), mismatch: self.mismatch.take() });
            if !matches!(fits, Ok(false)) {
                break;
            }
        }
        (attempts, self.of(form))
    }

    fn listed(&mut self, matched: &Match) -> Value {
        match matched {
            Match::One((value, _)) => *value,
            Match::Each(_, each) => {
                let parts = Vec::from_iter(each.iter().map(|one| (self.listed(one), Origin::default())));
                self.list(&parts, Value::NIL)
            }
        }
    }

    fn spend(&mut self, work: usize, nesting: usize) -> Result<(), Fault> {
        self.analyzer.macro_work += work;
        if self.analyzer.macro_work > MOST_WORK || nesting > MAX_DEPTH {
            return Err(Fault::endless_macro());
        }
        Ok(())
    }

    /// The elements of a list or a vector, and what ends it.
    fn parts(&mut self, mut list: Value) -> Result<(Vec<Element>, Value), Fault> {
        let mut parts = Vec::new();
        if self.analyzer.heap.is(list, Kind::Vector) {
            parts.extend(self.analyzer.heap.fields(list).map(|element| (element, Origin::default())));
            self.spend(parts.len(), 0)?;
            return Ok((parts, Value::NIL));
        }
        while let Some((first, rest)) = self.analyzer.heap.split(list) {
            self.spend(1, 0)?;
            parts.push((first, self.analyzer.heap.origin(list)));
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
                None => self.is_unbound_word(name, Symbol::ELLIPSIS),
            }
        })
    }

    fn is_variable(&self, name: Symbol) -> bool {
        !self.literals.contains(&name)
            && !self.is_ellipsis(Value::symbol(name))
            && !self.is_unbound_word(name, Symbol::UNDERSCORE)
    }

    /// Whether a name is `...` or `_`, and no variable of that name is around the macro's definition.
    fn is_unbound_word(&self, name: Symbol, word: Symbol) -> bool {
        self.analyzer.heap.symbols.written(name) == word
            && self.analyzer.lookup_within(name, self.depth).is_none()
    }

    /// Each element of a pattern or a template, and how many ellipses follow it.
    fn with_ellipses(&self, parts: &[Element]) -> Vec<(Value, usize)> {
        let runs = parts.chunk_by(|_, &(next, _)| self.is_ellipsis(next));
        runs.map(|run| (run[0].0, run.len() - 1)).collect()
    }

    /// The variables of a pattern, and how many of its ellipses each is under.
    fn variables_in(&mut self, pattern: Value) -> Result<Vec<(Symbol, usize)>, Fault> {
        let (mut variables, mut waiting) = (Vec::new(), vec![(pattern, 0)]);
        while let Some((part, depth)) = waiting.pop() {
            self.spend(1, 0)?;
            variables
                .extend(part.as_symbol().filter(|&name| self.is_variable(name)).map(|name| (name, depth)));
            if part.is_pair() || self.analyzer.heap.is(part, Kind::Vector) {
                let (parts, last) = self.parts(part)?;
                let elements = self.with_ellipses(&parts).into_iter().chain([(last, 0)]);
                waiting.extend(elements.map(|(element, ellipses)| (element, depth + ellipses)));
            }
        }
        Ok(variables)
    }

    fn matches(
        &mut self,
        pattern: Value,
        part: Element,
        matches: &mut Matches,
        nesting: usize,
    ) -> Result<bool, Fault> {
        self.spend(1, nesting)?;
        let (heap, value) = (&self.analyzer.heap, part.0);
        let fits = match pattern.as_symbol() {
            Some(literal) if self.literals.contains(&literal) => Ok(value
                .as_symbol()
                .is_some_and(|name| self.analyzer.means_the_same(name, literal, self.depth))),
            Some(_) if self.is_ellipsis(pattern) => {
                Err(bad("An ellipsis in a pattern follows what it repeats, once in a list."))
            }
            Some(name) if self.analyzer.is_outside_class(name, value) => Ok(false),
            Some(name) if let Some(&Match::One((earlier, _))) = matches.get(&name) => Ok(earlier == value),
            Some(name) => {
                matches.extend(self.is_variable(name).then_some((name, Match::One(part))));
                Ok(true)
            }
            None if heap.is(pattern, Kind::Vector) != heap.is(value, Kind::Vector) => Ok(false),
            None if pattern.is_pair() || heap.is(pattern, Kind::Vector) => {
                self.matches_list(pattern, value, matches, nesting + 1)
            }
            None => Ok(heap.same_atom(pattern, value)),
        }?;
        self.mismatch = self.mismatch.or((!fits).then_some((pattern, value)));
        Ok(fits)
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
        parts: Vec<Element>,
        matches: &mut Matches,
        nesting: usize,
    ) -> Result<bool, Fault> {
        let variables = self.variables_in(pattern)?.into_iter();
        let mut columns: Vec<_> = variables.map(|(name, depth)| (name, depth, Vec::new())).collect();
        for part in parts {
            let mut own = Matches::default();
            if !self.matches(pattern, part, &mut own, nesting)? {
                return Ok(false);
            }
            columns.iter_mut().for_each(|(name, _, column)| column.extend(own.remove(name)));
        }
        matches
            .extend(columns.into_iter().map(|(name, depth, column)| (name, Match::Each(depth + 1, column))));
        Ok(true)
    }

    fn list(&mut self, parts: &[Element], tail: Value) -> Value {
        parts.iter().rfold(tail, |rest, &(part, origin)| self.analyzer.heap.source_pair(part, rest, origin))
    }

    /// What the template brings in has no place of its own, and so takes that of the macro's use.
    fn fill(&mut self, template: Value, round: &Round, nesting: usize) -> Result<Element, Fault> {
        self.spend(1, nesting)?;
        let is_vector = self.analyzer.heap.is(template, Kind::Vector);
        let value = match template.as_symbol().map(|name| (name, round.get(name))) {
            Some((_, Some(Match::One(part)))) => return Ok(*part),
            Some((name, Some(Match::Each(..)))) => {
                return Err(bad(&format!(
                    "In the macro's template, {} needs an ellipsis after it, as it has in the pattern.",
                    self.analyzer.spelled(name)
                )));
            }
            Some((name, None)) => Value::symbol(self.alias(name)?),
            None if template.is_pair() || is_vector => {
                let (templates, last) = self.parts(template)?;
                if let ([(escape, _), (inner, _)], true) = (&templates[..], !round.is_escaped && !is_vector)
                    && self.is_ellipsis(*escape)
                {
                    return self.fill(*inner, &Round { is_escaped: true, ..round.clone() }, nesting + 1);
                }
                let parts = self.fill_all(&templates, round, nesting + 1)?;
                let (tail, _) = self.fill(last, round, nesting + 1)?;
                match is_vector {
                    true => {
                        self.analyzer.heap.object(Kind::Vector, 0, parts.into_iter().map(|(part, _)| part))
                    }
                    false => {
                        let computed = self.analyzer.computed(parts.iter().map(|&(part, _)| part));
                        computed.unwrap_or_else(|| self.list(&parts, tail))
                    }
                }
            }
            None => template,
        };
        Ok((value, Origin::default()))
    }

    fn fill_all(
        &mut self,
        templates: &[Element],
        round: &Round,
        nesting: usize,
    ) -> Result<Vec<Element>, Fault> {
        let elements = match round.is_escaped {
            false => self.with_ellipses(templates),
            true => templates.iter().map(|&(template, _)| (template, 0)).collect(),
        };
        let mut parts = Vec::new();
        for (template, ellipses) in elements {
            self.fill_repeated(template, ellipses, round, nesting, &mut parts)?;
        }
        Ok(parts)
    }

    /// Adds to `parts` what a template stands for when this many ellipses follow it.
    fn fill_repeated(
        &mut self,
        template: Value,
        ellipses: usize,
        round: &Round,
        nesting: usize,
        parts: &mut Vec<Element>,
    ) -> Result<(), Fault> {
        let Some(inner) = ellipses.checked_sub(1) else {
            parts.push(self.fill(template, round, nesting)?);
            return Ok(());
        };
        let mut round = round.clone();
        let mut columns = self.columns(template, inner, &round, nesting)?;
        if !columns.iter().any(|column| column.must_step) {
            // A variable that an outer ellipsis steps through can be repeated whole too, as in `((a a ...) ...)`.
            columns = self.columns(template, inner, &Round::of(round.all), nesting)?;
        }
        let Some(leader) = columns.iter().find(|column| column.must_step) else {
            return Err(bad(
                "In the macro's template, an ellipsis follows something in which nothing repeats.",
            ));
        };
        if let Some(other) = columns.iter().find(|column| column.matches.len() != leader.matches.len()) {
            let [one, other] = [leader, other].map(|column| {
                format!(
                    "{} for {}",
                    counted(column.matches.len(), "form"),
                    self.analyzer.spelled(column.name)
                )
            });
            return Err(bad(&format!(
                "The macro's template repeats two sequences together, but this use has {one} and {other}."
            )));
        }
        for index in 0..leader.matches.len() {
            self.spend(columns.len(), nesting)?;
            round.stepped.extend(columns.iter().map(|column| (column.name, &column.matches[index])));
            self.fill_repeated(template, inner, &round, nesting + 1, parts)?;
        }
        Ok(())
    }

    /// The variables of a template that an ellipsis steps through, when `inner` more come between the two. Those that
    /// an ellipsis further in cannot do without are left for it, as `a` is in `((name a ...) ...)`.
    fn columns<'r>(
        &mut self,
        template: Value,
        inner: usize,
        round: &Round<'r>,
        nesting: usize,
    ) -> Result<Vec<Repetition<'r>>, Fault> {
        self.spend(1, nesting)?;
        let mut columns = Vec::new();
        if let Some(name) = template.as_symbol()
            && let Some(Match::Each(depth, matches)) = round.get(name)
        {
            columns.push(Repetition { name, matches, must_step: *depth > inner });
        } else if template.is_pair() || self.analyzer.heap.is(template, Kind::Vector) {
            let (parts, last) = self.parts(template)?;
            for (element, ellipses) in self.with_ellipses(&parts).into_iter().chain([(last, 0)]) {
                let found = self.columns(element, inner + ellipses, round, nesting + 1)?;
                if ellipses == 0 || found.iter().any(|column| column.must_step) {
                    columns.extend(found);
                }
            }
        }
        Ok(columns)
    }

    fn alias(&mut self, name: Symbol) -> Result<Symbol, Fault> {
        const WORDS_IN_A_SYMBOL: usize = 8;
        if self.analyzer.is_left_as_typed(name) {
            return Ok(name);
        }
        if !self.aliases.contains_key(&name) {
            self.spend(WORDS_IN_A_SYMBOL, 0)?;
            let symbols = &mut self.analyzer.heap.symbols;
            self.aliases.insert(name, symbols.introduce(name, self.depth, symbols.is_users(name)));
        }
        Ok(self.aliases[&name])
    }
}
