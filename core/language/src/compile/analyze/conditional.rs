//! COND, and the sugar that it can express.

use super::binding::scoped;
use super::{Analysis, Analyzer, Form};
use crate::compile::tree::{Expression, Inline, Node};
use crate::dialect::{Choices, Dialect, Features};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::library::Intrinsic;
use crate::syntax::Span;

type Clause = (Expression, Option<Expression>);

fn choose(clauses: Vec<Clause>, otherwise: Expression) -> Node {
    Node::Cond { clauses, otherwise: Box::new(otherwise) }
}

/// Whether a clause may have several expressions. MacLISP's COND, which allows that, came with its DO.
fn allows_several(choices: &Choices) -> bool {
    choices.has(Features::COND) && (choices.has(Features::IMPLICIT_PROGN) || choices.has(Features::DO))
}

impl Analyzer<'_> {
    fn nothing(&self, span: Span) -> Expression {
        Node::Constant(self.dialect.nothing()).at(span)
    }

    pub(super) fn cond(&mut self, form: Form, forms: &[Form]) -> Analysis {
        let mut clauses = Vec::new();
        for (index, &clause) in forms.iter().enumerate() {
            let items = self.items(clause).unwrap_or_default();
            let Some((&test, consequents)) = items.split_first() else {
                let message =
                    format!("A COND clause is written (test value), but here is {}.", self.brief(clause));
                return Ok(choose(clauses, self.fault(clause.bad(message), clause.span).at(clause.span)));
            };
            let is_modern = self.dialect.has(Features::MODERN_FORMS);
            match *consequents {
                [] if self.dialect.has(Features::LONE_TESTS) => clauses.push((self.expression(test), None)),
                [arrow, receiver] if is_modern && self.is_word(arrow, Symbol::ARROW) => {
                    let rest = self
                        .nested(clause.span, |this| this.arrow(test, receiver, form, &forms[index + 1..]));
                    return Ok(choose(clauses, rest));
                }
                _ if test.value == Value::TRUE => {
                    return Ok(choose(clauses, self.consequent(clause, consequents)));
                }
                _ => match test.value.as_symbol().filter(|&name| self.is_true(name)) {
                    Some(name) => {
                        // An earlier test may assign to the name, so the guard starts at this clause.
                        let Expression { node, span, .. } = self.consequent(clause, consequents);
                        let later = Form::new(self.shorter_cond(form, &forms[index..]), span);
                        return Ok(choose(clauses, self.guard(name, later, node).at(span)));
                    }
                    None => clauses.push((self.expression(test), Some(self.consequent(clause, consequents)))),
                },
            }
        }
        Ok(choose(clauses, self.no_true_clause(form.span)))
    }

    /// The text of a COND with only these of its clauses, for a guard that stands for those alone.
    fn shorter_cond(&mut self, form: Form, clauses: &[Form]) -> Value {
        let keyword = self.heap.car(form.value);
        let parts: Vec<_> = [keyword].into_iter().chain(clauses.iter().map(|clause| clause.value)).collect();
        self.text(&parts)
    }

    /// Whether a name is `T` or `ELSE`, with its usual meaning.
    fn is_true(&mut self, name: Symbol) -> bool {
        self.lookup(name).is_none() && self.constant(name).is_some_and(|value| value.is_like(Value::T))
    }

    fn consequent(&mut self, clause: Form, forms: &[Form]) -> Expression {
        self.nested(clause.span, |this| {
            match forms.len() {
                0 => this.needs(Features::LONE_TESTS, "COND clauses with a test and no value")?,
                1 => {}
                _ => this.needs_a_dialect("COND clauses of several expressions", allows_several)?,
            }
            Ok(this.sequence(forms))
        })
    }

    fn no_true_clause(&self, span: Span) -> Expression {
        if self.dialect.has(Features::COND_FALLS_THROUGH) {
            return self.nothing(span);
        }
        let message = format!(
            "No clause of this COND is true, which in `{}` is an error; in `{}` it gives NIL. A last clause (T ...) always applies.",
            self.dialect,
            Dialect::default()
        );
        Node::Fault(Fault::new(FaultKind::NoTrueClause, message)).at(span)
    }

    /// `(test => receiver)`, and the clauses after it.
    fn arrow(&mut self, test: Form, receiver: Form, form: Form, rest: &[Form]) -> Analysis {
        let (value, held) = (self.expression(test), self.open_temporary());
        let read = || Node::Variable(held).at(test.span);
        let call = Node::call(self.expression(receiver), vec![read()]);
        let later = Form::new(self.shorter_cond(form, rest), form.span);
        let otherwise = self.cond(later, rest)?.at(form.span);
        let choice = choose(vec![(read(), Some(call.at(receiver.span)))], otherwise);
        Ok(scoped(held.rib, vec![value], choice.at(form.span)))
    }

    /// IF: tests and values by turns, and perhaps one value more.
    pub(super) fn conditional(&mut self, operands: &[Form]) -> Node {
        let pairs = operands.chunks_exact(2);
        let last = pairs.remainder().first();
        let clauses = pairs.map(|pair| (self.expression(pair[0]), Some(self.expression(pair[1])))).collect();
        choose(
            clauses,
            last.map(|&last| self.expression(last)).unwrap_or_else(|| self.nothing(Span::NOWHERE)),
        )
    }

    pub(super) fn or(&mut self, operands: &[Form], span: Span) -> Node {
        let mut tests = self.expressions(operands);
        let last = tests.pop().unwrap_or_else(|| Node::Constant(Value::FALSE).at(span));
        choose(tests.into_iter().map(|test| (test, None)).collect(), last)
    }

    pub(super) fn when(&mut self, test: Form, wanted: bool, body: &[Form]) -> Node {
        let (condition, body) = (self.expression(test), self.sequence(body).at(test.span));
        let (yes, no) =
            if wanted { (body, self.nothing(Span::NOWHERE)) } else { (self.nothing(Span::NOWHERE), body) };
        choose(vec![(condition, Some(yes))], no)
    }

    pub(super) fn case(&mut self, key: Form, forms: &[Form]) -> Analysis {
        let (value, held) = (self.expression(key), self.open_temporary());
        let (mut clauses, mut otherwise) = (Vec::new(), self.nothing(key.span));
        for &clause in forms {
            let items = self.items(clause)?;
            let Some((&data, body)) = items.split_first() else {
                return Err(clause.bad("A CASE clause is written ((datum ...) value)."));
            };
            let body = match *body {
                [arrow, receiver]
                    if self.dialect.has(Features::REPORT_FORMS) && self.is_word(arrow, Symbol::ARROW) =>
                {
                    Node::call(self.expression(receiver), vec![Node::Variable(held).at(key.span)])
                        .at(receiver.span)
                }
                _ => self.sequence(body).at(clause.span),
            };
            if self.is_word(data, Symbol::ELSE) || self.dialect.sees(data.value) == Value::T {
                otherwise = body;
                break;
            }
            self.note_data(data);
            let data = Form { value: self.datum(data.value), ..data };
            let listed = if self.is_list(data) { self.items(data)? } else { vec![data] };
            let tests = listed.iter().map(|datum| {
                let operands =
                    vec![Node::Variable(held).at(key.span), Node::Constant(datum.value).at(datum.span)];
                let test = match datum.value.is_in_heap() {
                    true if self.dialect.has(Features::RACKET_FORMS) => {
                        self.primitive_call(Intrinsic::IsEqual, operands, datum.span)
                    }
                    true => self.primitive_call(Intrinsic::Eqv, operands, datum.span),
                    false => self.inline(Inline::Eq, Intrinsic::Eq, operands),
                };
                (test.at(datum.span), None)
            });
            let is_listed = choose(tests.collect(), Node::Constant(Value::FALSE).at(data.span));
            clauses.push((is_listed.at(data.span), Some(body)));
        }
        Ok(scoped(held.rib, vec![value], choose(clauses, otherwise).at(key.span)))
    }
}
