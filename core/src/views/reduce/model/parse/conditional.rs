//! `COND` and `CASE`, and `WHEN` and `UNLESS` as the `IF` that they abbreviate.

use super::{Parsed, TermParser, is_modern, malformed};
use crate::dialect::{Choices, Features, Special};
use crate::syntax::{Datum, DatumKind};
use crate::views::reduce::model::term::{Kind, Node, Word};
use crate::views::reduce::model::{Impasse, Obstacle};

fn allows_several(choices: &Choices) -> bool {
    choices.has(Features::COND) && choices.features.intersects(Features::IMPLICIT_PROGN | Features::DO)
}

impl TermParser<'_, '_> {
    pub(super) fn cond(&mut self, word: Word, clauses: &[Datum]) -> Parsed {
        let clauses = clauses.iter().map(|clause| self.clause(clause)).collect::<Result<_, _>>()?;
        let falls_through = self.dialect.has(Features::COND_FALLS_THROUGH);
        Ok(Node::form(Kind::Cond { falls_through }, word, Vec::new(), clauses))
    }

    fn clause(&mut self, clause: &Datum) -> Parsed {
        let Some([test, body @ ..]) = clause.as_list() else {
            let error = Err(malformed("A clause", "(test expression)", clause));
            return self.put_off(std::slice::from_ref(clause), error);
        };
        let mut parts = vec![self.expression(test)?];
        if test.as_symbol() == Some("ELSE") && !self.table.world.is_bound("ELSE", self.from) {
            parts[0] = Node::atom(parts[0].kind.clone(), self.table.word("ELSE"));
        }
        let allowed = match body {
            [arrow, _] if arrow.as_symbol() == Some("=>") => {
                return Err(Impasse::refusal("=>", Obstacle::NoRule, clause.span));
            }
            [] if is_modern(&self.dialect) => return Ok(Node::list(Kind::Clause, parts)),
            [] => self.needs(is_modern, "COND clauses with a test and no value", clause),
            [_] => Ok(()),
            _ => self.needs(allows_several, "COND clauses of several expressions", clause),
        };
        let consequent = allowed.and_then(|()| self.steps(body));
        parts.push(self.put_off(body, consequent)?);
        Ok(Node::list(Kind::Clause, parts))
    }

    pub(super) fn case(&mut self, word: Word, key: &Datum, clauses: &[Datum]) -> Parsed {
        let mut parts = vec![self.expression(key)?];
        for clause in clauses {
            let Some([data, body @ ..]) = clause.as_list() else {
                return Err(malformed("A clause of CASE", "((datum ...) value)", clause));
            };
            let listed = match &data.kind {
                _ if body.first().and_then(Datum::as_symbol) == Some("=>") => {
                    return Err(Impasse::refusal("=>", Obstacle::NoRule, clause.span));
                }
                DatumKind::Boolean(true) if self.table.dialect.conflates() => None,
                DatumKind::Symbol(name) if name == "T" || name == "ELSE" && !self.hides_word(name) => None,
                DatumKind::List(items) => Some(items.as_slice().into()),
                DatumKind::Dotted(..) => {
                    return Err(malformed("A list of data", "(datum ...), with no dot", data));
                }
                _ => Some([data.clone()].into()),
            };
            let is_last = listed.is_none();
            let test = Node::atom(Kind::Choices(listed), data.to_text(self.table.dialect.case).into());
            parts.push(Node::list(Kind::Clause, vec![test, self.steps(body)?]));
            if is_last {
                break;
            }
        }
        Ok(Node::form(Kind::Case, word, Vec::new(), parts))
    }

    /// Whether a variable takes a word such as `ELSE` away from the form that it is part of.
    fn hides_word(&self, word: &str) -> bool {
        self.dialect.has(Features::HYGIENE) && self.is_variable(word)
    }

    pub(super) fn when(&mut self, test: &Datum, wanted: bool, body: &[Datum]) -> Parsed {
        let mut parts = vec![self.expression(test)?];
        parts.extend((!wanted).then(|| self.table.nothing()));
        parts.push(self.steps(body)?);
        Ok(Node::form(Kind::If, self.table.keyword(Special::If), Vec::new(), parts))
    }
}
