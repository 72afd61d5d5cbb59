//! From what the reader made to terms, by the rules of the dialect that it was written for.
//!
//! What substitution cannot model is refused at once. A form that is wrong is an error only if it is reached, as it
//! is on the machine.

mod binding;
mod conditional;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Impasse;
use super::table::{Global, Glossary};
use super::term::{self, DEEPEST, Delay, Kind, Node, Term, Word};
use super::world::{Behaviour, Obstacle, Viewpoint};
use crate::dialect::{Choices, Dialect, Features, Keyword, Pairs, Procedures, Special};
use crate::fault::{Fault, FaultKind};
use crate::syntax::{Datum, DatumKind, Span};

type Parsed = Result<Term, Impasse>;

pub fn expression(table: &mut Glossary, datum: &Datum, from: Viewpoint) -> Parsed {
    TermParser::new(table, datum, from).expression(datum)
}

/// A LAMBDA expression, from the list of its parameters and body.
pub fn procedure(table: &mut Glossary, text: &Datum, from: Viewpoint) -> Parsed {
    let word = table.keyword(Special::Lambda);
    let Some((parameters, body)) = text.elements().split_first() else {
        return Err(Impasse::refusal(&word, Obstacle::NoRule, text.span));
    };
    TermParser::new(table, text, from).named_procedure(word, parameters, body)
}

struct TermParser<'t, 'w> {
    table: &'t mut Glossary<'w>,
    from: Viewpoint,
    dialect: Dialect,
    /// The variables in scope, innermost last, and how many have each name.
    scope: Vec<String>,
    bound: FxHashMap<String, usize>,
    /// How many forms that make a frame are around this place, and how many lists.
    frames: usize,
    depth: usize,
    /// Every name in the text, and those that have been made up to differ from them.
    names: FxHashSet<String>,
    made_up: usize,
}

impl<'t, 'w> TermParser<'t, 'w> {
    fn new(table: &'t mut Glossary<'w>, text: &Datum, from: Viewpoint) -> Self {
        let (mut names, mut waiting) = (FxHashSet::default(), vec![text]);
        while let Some(datum) = waiting.pop() {
            names.extend(datum.as_symbol().map(str::to_owned));
            waiting.extend(datum.elements());
            if let DatumKind::Dotted(_, tail) = &datum.kind {
                waiting.push(tail);
            }
        }
        let (dialect, (scope, bound)) = (table.world.dialect(from), Default::default());
        TermParser { table, from, dialect, scope, bound, frames: 0, depth: 0, names, made_up: 0 }
    }

    fn expression(&mut self, datum: &Datum) -> Parsed {
        if self.table.world.interrupted() {
            return Err(Fault::interrupted().into());
        }
        let term = match &datum.kind {
            _ if datum.has_label => {
                Err(Impasse::refusal("A datum with a label", Obstacle::Unwritable, datum.span))
            }
            DatumKind::Symbol(name) => self.variable(name, datum.span),
            DatumKind::List(items) if !items.is_empty() => {
                self.deeper(datum, |parser| match parser.keyword(&items[0]) {
                    Some(keyword) => parser.special_form(keyword, datum, items),
                    None => parser.call(datum, items),
                })
            }
            // The operator may be a macro, which can take a dot.
            DatumKind::Dotted(items, _) => {
                let operator = self.deeper(datum, |parser| parser.expression(&items[0]));
                operator.and(Err(malformed("A call", "(f x ...), with no dot", datum)))
            }
            _ => Ok(self.table.constant(datum.clone())),
        };
        self.put_off(std::slice::from_ref(datum), term)
    }

    fn expressions(&mut self, data: &[Datum]) -> Result<Vec<Term>, Impasse> {
        data.iter().map(|datum| self.expression(datum)).collect()
    }

    /// Turns the error in some text into a term that stands for the text.
    fn put_off(&self, text: &[Datum], parsed: Parsed) -> Parsed {
        match parsed {
            Err(stop) if stop.is_programs_error() => {
                let words: Vec<_> = text.iter().map(|datum| datum.to_text(self.table.dialect.case)).collect();
                Ok(Node::atom(Kind::Faulty(Rc::new(stop)), words.join(" ").into()))
            }
            other => other,
        }
    }

    fn is_variable(&self, name: &str) -> bool {
        self.bound.get(name).is_some_and(|&count| count > 0)
    }

    /// Whether procedures are in a table of their own, so that an operator is never a variable.
    fn is_first_order(&self) -> bool {
        self.dialect.procedures == Procedures::Table
    }

    fn variable(&mut self, name: &str, span: Span) -> Parsed {
        if self.is_first_order() && name == "T" {
            return Ok(self.table.constant(Datum::symbol(name, span)));
        }
        if self.is_variable(name) {
            return Ok(Node::atom(Kind::Variable, self.table.word(name)));
        }
        let term = self.table.outer(name, self.from, span)?;
        match term.kind {
            Kind::Named(index)
                if self.is_first_order() && !matches!(self.table.peek(index), Global::Free) =>
            {
                let message = format!(
                    "{} cannot be used as a value: in `{}`, what is defined at top level can only be called.",
                    self.table.word(name),
                    self.dialect
                );
                Err(Impasse { fault: Fault::new(FaultKind::UnboundName, message), span })
            }
            _ => Ok(term),
        }
    }

    /// The keyword that a name is here, whether or not the dialect has it, unless a binding hides it.
    fn keyword(&self, head: &Datum) -> Option<Keyword> {
        let name = head.as_symbol()?;
        let keyword = Keyword::named(name)?;
        let is_reserved = !self.dialect.has(Features::HYGIENE) && keyword.is_reserved(&self.dialect, false);
        let is_hidden =
            || self.is_variable(name) && !self.is_first_order() || self.table.world.is_bound(name, self.from);
        (is_reserved || !is_hidden()).then_some(keyword)
    }

    /// Whether a form is one that the dialect has, of this kind.
    fn is_form(&self, form: &Datum, special: Special) -> bool {
        let keyword = form.as_list().and_then(<[Datum]>::first).and_then(|head| self.keyword(head));
        keyword.is_some_and(|keyword| keyword.0.special == special && keyword.is_in(&self.dialect))
    }

    /// Parses one level further in. All recursion passes through here, which is what bounds it.
    fn deeper(&mut self, text: &Datum, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == DEEPEST {
            let message = format!("This is nested more than {DEEPEST} deep, which is too deep for a trace.");
            return Err(Impasse { fault: Fault::new(FaultKind::TooLarge, message), span: text.span });
        }
        self.depth += 1;
        let term = parse(self);
        self.depth -= 1;
        term
    }

    fn call(&mut self, whole: &Datum, items: &[Datum]) -> Parsed {
        let operator = match &items[0].kind {
            DatumKind::Symbol(name) if self.is_first_order() => {
                self.table.outer(name, self.from, items[0].span)?
            }
            DatumKind::List(parts) | DatumKind::Dotted(parts, _) if !parts.is_empty() => {
                let allows = |choices: &Choices| choices.has(Features::ANY_OPERATOR);
                self.needs(allows, "calls whose operator is not a name", whole)?;
                self.expression(&items[0])?
            }
            _ => self.expression(&items[0])?,
        };
        let operands = self.expressions(&items[1..])?;
        let is_cons = matches!(operator.kind, Kind::Named(index)
            if matches!(self.table.peek(index), Global::Primitive(primitive) if primitive.role == Behaviour::Cons));
        Ok(if is_cons && operands.len() == 2 && self.dialect.pairs == Pairs::Suspended {
            Node::form(Kind::Pair(Delay::Both), operator.word.clone(), Vec::new(), operands)
        } else {
            Node::list(Kind::Call, [vec![operator], operands].concat())
        })
    }

    fn special_form(&mut self, keyword: Keyword, whole: &Datum, items: &[Datum]) -> Parsed {
        use Special::*;
        let (word, operands) = (self.table.word(items[0].as_symbol().unwrap_or_default()), &items[1..]);
        if !keyword.is_in(&self.dialect) {
            return Err(Impasse { fault: keyword.lacking(&word, &self.dialect), span: whole.span });
        }
        let refuse = |reason| Err(Impasse::refusal(&word, reason, whole.span));
        let kind = match (keyword.0.special, operands) {
            (Quote, [quoted]) => return Ok(self.table.constant(quoted.clone())),
            (Lambda, [parameters, body @ ..]) if !body.is_empty() => {
                return self.lambda(word, parameters, body);
            }
            (Let, [label, list, body @ ..]) if label.as_symbol().is_some() && !body.is_empty() => {
                return self.named_let(word, label, list, body);
            }
            (Let, [list, body @ ..]) if !body.is_empty() => return self.plain_let(word, list, body),
            (LetStar, [list, body @ ..]) if !body.is_empty() => return self.let_star(word, list, body),
            (Labels, [list, body @ ..]) if !body.is_empty() => return self.labels(word, list, body),
            (Do, [variables, exit, body @ ..]) => return self.do_loop(variables, exit, body),
            (Cond, clauses) => return self.cond(word, clauses),
            (Case, [key, clauses @ ..]) => return self.case(word, key, clauses),
            (When, [test, body @ ..]) => return self.when(test, true, body),
            (Unless, [test, body @ ..]) => return self.when(test, false, body),
            (If, [_, _] | [_, _, _]) => Kind::If,
            (If, _) if self.dialect.has(Features::COMBINATIONS) => Kind::If,
            (And, _) => Kind::And,
            (Or, _) => Kind::Or,
            (Progn, [_, ..]) => Kind::Sequence,
            (Progn, []) if self.dialect.has(Features::DO) => return Ok(self.table.nothing()),
            (ConsStream, [_, _]) => Kind::Pair(term::Delay::Promise),
            (Strcons, [_, _]) => Kind::Pair(term::Delay::Tail),
            (Quote | Lambda | Let | LetStar | Labels | Do | Case | When | Unless, _)
            | (If | Progn | ConsStream | Strcons, _) => {
                return Err(malformed(&word, &format!("({word} {})", keyword.0.usage), whole));
            }
            (Setq | Asetq | Fluidsetq | Define, _) => return refuse(Obstacle::Assignment),
            (Catch, _) => return refuse(Obstacle::Jump),
            (Fluid | Flambda, _) => return refuse(Obstacle::DynamicBinding),
            _ => return refuse(Obstacle::NoRule),
        };
        Ok(Node::form(kind, word, Vec::new(), self.expressions(operands)?))
    }

    /// An error for something that only some dialects have.
    fn needs(&self, has_it: impl Fn(&Choices) -> bool, what: &str, text: &Datum) -> Result<(), Impasse> {
        if has_it(&self.dialect) {
            return Ok(());
        }
        let message = format!(
            "`{}` does not have {what}. Dialects that do: {}.",
            self.dialect,
            Dialect::those_with(has_it)
        );
        Err(Impasse { fault: Fault::new(FaultKind::NotInDialect, message), span: text.span })
    }

    /// A name like this one that is nowhere in the text.
    fn make_up(&mut self, like: &str) -> String {
        let mut name = like.to_owned();
        while self.names.contains(&name) {
            self.made_up += 1;
            name = format!("{like}_{}", self.made_up);
        }
        self.names.insert(name.clone());
        name
    }

    fn words(&self, names: &[String]) -> Vec<Word> {
        names.iter().map(|name| self.table.word(name)).collect()
    }
}

fn is_modern(choices: &Choices) -> bool {
    choices.has(Features::MODERN_FORMS)
}

fn malformed(what: &str, shape: &str, datum: &Datum) -> Impasse {
    Impasse {
        fault: Fault::new(FaultKind::BadForm, format!("{what} is written as {shape}.")),
        span: datum.span,
    }
}
