//! A form out of the heap, as tokens that know who brought them in and what they refer to.

use rustc_hash::FxHashMap;

use crate::base::text::clip;
use crate::base::wording::counted;
use crate::compile::{self, Findings, Numbered};
use crate::heap::{Symbol, Value};
use crate::inspect::text;
use crate::library::{Builtin, words};
use crate::machine::Machine;
use crate::print::{Style, print};
use crate::syntax::{LetterCase, spell};
use crate::views::expand::model::{Referent, Role, Token, Tokens, TriedRule};

/// The bytes of a constant, the parts of a rule, and the columns of what a variable has matched.
const LONGEST_ATOM: usize = 200;
const LARGEST_RULE: usize = 300;
const LONGEST_MATCH: i32 = 70;

struct Tokenizer<'w> {
    machine: &'w Machine,
    text: &'w Numbered,
    found: &'w Findings,
    code: Tokens,
    /// The token of each name, by its part and its symbol.
    names: FxHashMap<(usize, Symbol), usize>,
}

pub fn code(machine: &Machine, text: &Numbered, found: &Findings) -> Tokens {
    let code = Tokens { tokens: Vec::new(), parts: vec![0..0; text.parts.len()] };
    let mut writer = Tokenizer { machine, text, found, code, names: FxHashMap::default() };
    writer.part(0);
    let Tokenizer { mut code, names, .. } = writer;
    for (&(part, name), &token) in &names {
        let Some(&binder) = found.binders.get(&(part, name)) else { continue };
        // An alias that nothing binds may stand for a variable around its macro's definition.
        let symbols = &machine.heap.symbols;
        let mut meanings = std::iter::successors(Some(name), |&name| symbols.alias(name)?.meaning);
        let at = meanings.find_map(|name| names.get(&(binder.or(found.defined.get(&name).copied())?, name)));
        let unbound = if binder.is_some() { Referent::Unknown } else { Referent::Free };
        let meaning = at.map_or(unbound, |&at| Referent::Bound(at));
        if let Role::Name(_, own) = &mut code.tokens[token].role {
            *own = meaning;
        }
    }
    code
}

impl Tokenizer<'_> {
    fn add(&mut self, part: usize, text: impl Into<String>, role: Role) {
        self.code.tokens.push(Token { text: text.into(), role, author: self.text.parts[part].author });
    }

    fn part(&mut self, part: usize) {
        let (heap, parts, start) = (&self.machine.heap, &self.text.parts, self.code.tokens.len());
        let (value, end) = (self.text.value(heap, part), parts[part].numbers.end);
        let inner = std::iter::successors(Some(part + 1), |&inner| Some(parts.get(inner)?.numbers.end));
        let inner = Vec::from_iter(inner.take_while(|&inner| inner < end));
        match (text::marked(heap, value), &inner[..]) {
            (_, []) => self.atom(part, part, value),
            (Some((mark, _)), &[_, operand])
                if heap.car(value).as_symbol().is_some_and(|name| heap.symbols.subscript(name) == 0) =>
            {
                self.add(part, mark, Role::Prefix);
                self.part(operand);
            }
            (_, &[.., last]) => {
                self.add(part, "(", Role::Open);
                inner.iter().for_each(|&inner| self.part(inner));
                let tail = heap.cdr(parts[last].holder);
                if !self.machine.dialect.is_empty_list(tail) {
                    self.add(part, ". ", Role::Prefix);
                    self.atom(part, last, tail);
                }
                self.add(part, ")", Role::Close);
            }
        }
        self.code.parts[part] = start..self.code.tokens.len();
    }

    /// `beside` is the part itself, or for the end of a list its last element.
    fn atom(&mut self, part: usize, beside: usize, value: Value) {
        let Machine { heap, code, dialect, .. } = self.machine;
        let style = Style { has_subscripts: true, ..Style::of(dialect, 10, LONGEST_ATOM) };
        let plain = print(heap, code, value, Value::NIL, &Style { has_subscripts: false, ..style });
        let is_data = self.found.is_data.get(beside) == Some(&true);
        let text = match (value, value.as_symbol()) {
            (_, Some(name)) if !is_data || self.found.binders.contains_key(&(part, name)) => {
                self.names.insert((part, name), self.code.tokens.len());
                return self.add(
                    part,
                    plain.clone() + &heap.symbols.suffix(name),
                    Role::Name(plain, Referent::Unknown),
                );
            }
            (Value::TRUE, _) if dialect.case != LetterCase::Upper => "#t".to_owned(),
            (Value::FALSE, _) if dialect.case != LetterCase::Upper => "#f".to_owned(),
            _ if let Some(primitive) = Builtin::of(value) => spell(primitive.name, dialect.case),
            _ if is_data => plain,
            _ => print(heap, code, value, Value::NIL, &style),
        };
        self.add(part, text, Role::Constant);
    }
}

pub fn attempt(machine: &mut Machine, attempt: &compile::Attempt, call: Value) -> TriedRule {
    let pattern = machine.heap.cons(Value::symbol(Symbol::UNDERSCORE), attempt.rule.0);
    let [pattern, template] = [pattern, attempt.rule.1].map(|form| {
        let text = Numbered::of(&mut machine.heap, form, LARGEST_RULE);
        code(machine, &text, &Findings::default())
    });
    let (heap, shown) = (&machine.heap, |form| clip(&text::code(machine, form).to_string(), LONGEST_MATCH));
    let binding = |&(name, depth, value): &(Symbol, usize, Value)| {
        let each = || Vec::from_iter(heap.elements(value).take(LONGEST_MATCH as usize).map(shown)).join(" ");
        let text = if depth == 0 { shown(value) } else { clip(&each(), LONGEST_MATCH) };
        (
            shown(Value::symbol(name)) + &" ...".repeat(depth),
            if text.is_empty() { "nothing".to_owned() } else { text },
        )
    };
    let objection = |(wanted, met): (Value, Value)| match wanted.as_symbol() {
        _ if wanted == attempt.rule.0 && met == heap.cdr(call) && words(heap, met).is_some() => {
            format!("it does not take {}", counted(heap.elements(met).count(), "operand"))
        }
        Some(_) if shown(wanted) == shown(met) => {
            format!("this `{}` is a variable, and not the macro's word", shown(met))
        }
        Some(_) => format!("it needs the word `{}` where the call has `{}`", shown(wanted), shown(met)),
        None => format!("`{}` does not have the shape `{}`", shown(met), shown(wanted)),
    };
    TriedRule {
        pattern,
        template,
        bindings: attempt.bindings.iter().map(binding).collect(),
        objection: attempt.mismatch.map(objection),
    }
}
