//! From what the reader made to terms, refusing what substitution cannot model.

use super::Stop;
use super::sugar;
use super::table::Table;
use super::term::{Kind, Node, Term, Word};
use super::world::{Obstacle, Viewpoint};
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::syntax::{Datum, DatumKind};

/// The depth of source that is parsed. No term so deep could be shown.
const DEEPEST: usize = 100;

pub fn expression(table: &mut Table, datum: &Datum, from: Viewpoint) -> Result<Term, Stop> {
    Parser { table, from, scope: Vec::new(), depth: 0 }.expression(datum)
}

struct Parser<'t, 'w> {
    table: &'t mut Table<'w>,
    from: Viewpoint,
    scope: Vec<String>,
    depth: usize,
}

type Binding = (String, Datum);

impl Parser<'_, '_> {
    fn expression(&mut self, datum: &Datum) -> Result<Term, Stop> {
        if self.table.world.interrupted() {
            return Err(Fault::interrupted().into());
        }
        if self.depth == DEEPEST {
            let message = format!("This is nested more than {DEEPEST} deep, which is too deep for a trace.");
            return Err(Stop { fault: Fault::new(FaultKind::TooLarge, message), span: datum.span });
        }
        self.depth += 1;
        let term = match &datum.kind {
            DatumKind::Symbol(name) if self.scope.contains(name) => {
                Ok(Node::atom(Kind::Variable, self.table.word(name)))
            }
            DatumKind::Symbol(name) => self.table.outer(name, self.from, datum.span),
            DatumKind::List(items) if !items.is_empty() => self.form(datum, items),
            DatumKind::Dotted(..) => Err(malformed("A call", "(f x ...), with no dot", datum)),
            _ => Ok(self.table.constant(datum.clone())),
        };
        self.depth -= 1;
        term
    }

    fn expressions(&mut self, data: &[Datum]) -> Result<Vec<Term>, Stop> {
        data.iter().map(|datum| self.expression(datum)).collect()
    }

    /// The name at the head of a form, unless the user has bound it and so made the form a call.
    fn keyword<'d>(&self, head: &'d Datum) -> Option<&'d str> {
        let name = head.as_symbol()?;
        let is_fixed = matches!(name, "QUOTE" | "LAMBDA" | "DEFINE");
        let is_bound =
            || self.scope.iter().any(|bound| bound == name) || self.table.world.is_bound(name, self.from);
        (is_fixed || !is_bound()).then_some(name)
    }

    fn form(&mut self, whole: &Datum, items: &[Datum]) -> Result<Term, Stop> {
        let keyword = self.keyword(&items[0]).unwrap_or_default();
        // A keyword that nobody typed is the reducer's own way to write something.
        if let Some(fault) = self.table.world.lacking(keyword).filter(|_| !items[0].span.is_nowhere()) {
            return Err(Stop { fault, span: whole.span });
        }
        let (word, operands) = (self.table.word(keyword), &items[1..]);
        let bad = |shape| malformed(&word, shape, whole);
        let refuse = |reason| Err(Stop::refusal(&word, reason, whole.span));
        let kind = match (keyword, operands) {
            ("QUOTE", [quoted]) => return Ok(self.table.constant(quoted.clone())),
            ("QUOTE", _) => return Err(bad("(quote x)")),
            ("LAMBDA" | "Λ", [parameters, body @ ..]) if !body.is_empty() => {
                return self.lambda(word, parameters, body);
            }
            ("LAMBDA" | "Λ", _) => return Err(bad("(lambda (name ...) body)")),
            ("LET" | "LET*" | "LABELS" | "LETREC" | "LETREC*", _) => {
                return self.block(keyword, operands, whole);
            }
            ("COND", clauses) => {
                let clauses = clauses.iter().map(|clause| self.clause(clause)).collect::<Result<_, _>>()?;
                return Ok(Node::form(Kind::Cond, word, Vec::new(), clauses));
            }
            ("WHEN" | "UNLESS" | "CASE" | "DO", _) => {
                let shape = match keyword {
                    "CASE" => "(case key ((datum ...) expression) ...)",
                    "DO" => "(do ((name first next) ...) (test result) body)",
                    _ => "the keyword, a test and a body",
                };
                let plain = sugar::expand(keyword, operands).ok_or_else(|| bad(shape))?;
                return self.expression(&Datum { span: whole.span, ..plain });
            }
            ("IF", [_, _] | [_, _, _]) => Kind::If,
            ("IF", [_, _, ..]) if self.table.world.choices().has(Features::COMBINATIONS) => Kind::If,
            ("IF", _) => return Err(bad("(if test then else)")),
            ("AND", _) => Kind::And,
            ("OR", _) => Kind::Or,
            ("BEGIN" | "PROGN" | "BLOCK", [_, ..]) => Kind::Sequence,
            ("BEGIN" | "PROGN" | "BLOCK", _) => return Err(bad("(begin expression ...)")),
            ("CONS-STREAM" | "STRCONS", [_, _]) => Kind::Stream,
            ("CONS-STREAM" | "STRCONS", _) => return Err(bad("(cons-stream head tail)")),
            ("SETQ" | "SET!" | "ASETQ" | "FLUIDSETQ" | "DEFINE", _) => return refuse(Obstacle::Assignment),
            ("CATCH", _) => return refuse(Obstacle::Jump),
            ("DYNAMIC" | "FLUID" | "FLAMBDA", _) => return refuse(Obstacle::DynamicBinding),
            ("QUASIQUOTE" | "DELAY" | "DEFMACRO" | "MACROLET" | "EVALUATE!UNINTERRUPTIBLY", _) => {
                return refuse(Obstacle::NoRule);
            }
            _ => return Ok(Node::list(Kind::Call, self.expressions(items)?)),
        };
        Ok(Node::form(kind, word, Vec::new(), self.expressions(operands)?))
    }

    fn clause(&mut self, clause: &Datum) -> Result<Term, Stop> {
        let Some([test, body @ ..]) = clause.as_list() else {
            return Err(malformed("A clause", "(test expression)", clause));
        };
        if body.first().and_then(Datum::as_symbol) == Some("=>") {
            return Err(Stop::refusal("=>", Obstacle::NoRule, clause.span));
        }
        let mut parts = vec![match self.keyword(test) {
            Some("ELSE") => Node::atom(self.table.truth(true).kind.clone(), self.table.word("ELSE")),
            _ => self.expression(test)?,
        }];
        if !body.is_empty() {
            parts.push(self.body(body)?);
        }
        Ok(Node::list(Kind::Clause, parts))
    }

    fn lambda(&mut self, word: Word, parameters: &Datum, body: &[Datum]) -> Result<Term, Stop> {
        let (required, rest) = match &parameters.kind {
            DatumKind::List(required) => (required.as_slice(), None),
            DatumKind::Dotted(required, rest) => (required.as_slice(), Some(&**rest)),
            _ => (&[][..], Some(parameters)),
        };
        let name = |parameter: &Datum| match (parameter.as_symbol(), parameter.as_list()) {
            (Some(name), _) => Ok(name.to_owned()),
            (_, Some([head, _])) if head.as_symbol() == Some("DYNAMIC") => {
                Err(Stop::refusal("A dynamic variable", Obstacle::DynamicBinding, parameter.span))
            }
            _ => Err(malformed("A parameter", "a name", parameter)),
        };
        let names: Vec<String> = required.iter().chain(rest).map(name).collect::<Result<_, _>>()?;
        let body = self.within(&names, |parser| parser.body(body))?;
        Ok(Node::form(Kind::Lambda { rest: rest.is_some() }, word, self.words(&names), vec![body]))
    }

    /// Internal definitions become a `LETREC`.
    fn body(&mut self, body: &[Datum]) -> Result<Term, Stop> {
        let is_local = !self.table.world.choices().has(Features::GLOBAL_DEFINE);
        let definitions: Vec<Binding> = body.iter().map_while(sugar::definition).collect();
        match &body[definitions.len()..] {
            rest @ [_, ..] if is_local && !definitions.is_empty() => {
                self.bindings(Kind::Labels, "LETREC", None, &definitions, rest)
            }
            _ => Ok(match &self.expressions(body)?[..] {
                [only] => only.clone(),
                several => Node::list(Kind::Sequence, several.to_vec()),
            }),
        }
    }

    fn block(&mut self, keyword: &str, operands: &[Datum], whole: &Datum) -> Result<Term, Stop> {
        let label = operands.first().and_then(Datum::as_symbol).filter(|_| keyword == "LET");
        let kind = match keyword {
            "LET" if label.is_some() => Kind::NamedLet,
            "LET" => Kind::Let,
            "LET*" => Kind::LetStar,
            _ => Kind::Labels,
        };
        let parts =
            operands[usize::from(label.is_some())..].split_first().filter(|(_, body)| !body.is_empty());
        let parts = parts.and_then(|(bindings, body)| {
            Some((bindings.as_list()?.iter().map(sugar::binding).collect::<Option<Vec<_>>>()?, body))
        });
        let word = self.table.word(keyword);
        let shape = format!("({} ((name expression) ...) body)", keyword.to_lowercase());
        let (bindings, body) = parts.ok_or_else(|| malformed(&word, &shape, whole))?;
        self.bindings(kind, keyword, label, &bindings, body)
    }

    fn bindings(
        &mut self,
        kind: Kind,
        keyword: &str,
        label: Option<&str>,
        bindings: &[Binding],
        body: &[Datum],
    ) -> Result<Term, Stop> {
        let names: Vec<String> = label
            .map(str::to_owned)
            .into_iter()
            .chain(bindings.iter().map(|(name, _)| name.clone()))
            .collect();
        let mut parts = Vec::new();
        for (index, (_, expression)) in bindings.iter().enumerate() {
            let visible = match kind {
                Kind::Labels => &names[..],
                Kind::LetStar => &names[..index],
                _ => &[],
            };
            parts.push(self.within(visible, |parser| parser.expression(expression))?);
        }
        parts.push(self.within(&names, |parser| parser.body(body))?);
        Ok(Node::form(kind, self.table.word(keyword), self.words(&names), parts))
    }

    fn within(
        &mut self,
        names: &[String],
        parse: impl FnOnce(&mut Self) -> Result<Term, Stop>,
    ) -> Result<Term, Stop> {
        let outer = self.scope.len();
        self.scope.extend_from_slice(names);
        let term = parse(self);
        self.scope.truncate(outer);
        term
    }

    fn words(&mut self, names: &[String]) -> Vec<Word> {
        names.iter().map(|name| self.table.word(name)).collect()
    }
}

fn malformed(what: &str, shape: &str, datum: &Datum) -> Stop {
    Stop { fault: Fault::new(FaultKind::BadForm, format!("{what} is written as {shape}.")), span: datum.span }
}
