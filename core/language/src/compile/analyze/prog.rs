//! The forms that can be left by a jump: PROG and its DO, CATCH and ERRSET.

use rustc_hash::FxHashSet;

use super::binding::holding;
use super::loops::DoVariable;
use super::{Analysis, Analyzer, Form};
use crate::code::{Exit, Maker, Purpose};
use crate::compile::tree::{Expression, Inline, Node, Statement};
use crate::fault::Fault;
use crate::heap::{Symbol, Value};
use crate::library::Intrinsic;
use crate::syntax::Span;

/// The tag by which a DO goes round. No program can write it.
const ROUND: Value = Value::symbol(Symbol::LOOP);

impl Analyzer<'_> {
    pub(super) fn prog(&mut self, variables: Form, body: &[Form], form: Form) -> Analysis {
        let names = self.items(variables)?;
        let parameters = self.parameters(&names, None, false)?;
        let nils: Vec<_> = names.iter().map(|name| Form::new(Value::NIL, name.span)).collect();
        self.frame(Maker::Prog, parameters, &nils, |this| Ok(prog_of(this.statements(body)?, form.span)))
    }

    /// `(DO ((name first next) ...) (test value ...) statement ...)`, or `(DO name first next test statement ...)`.
    pub(super) fn prog_do(&mut self, operands: &[Form], form: Form) -> Analysis {
        match *operands {
            [variables, exit, ref body @ ..] if self.is_list(variables) => {
                let (steppers, exit) = (self.do_variables(variables)?, self.items(exit)?);
                self.stepping(&steppers, &exit, body, form)
            }
            [name, first, next, test, ref body @ ..] => {
                self.stepping(&[DoVariable { name, first, next: Some(next) }], &[test], body, form)
            }
            _ => Err(form.bad("DO is written (DO ((name first next) ...) (test value) statement ...).")),
        }
    }

    /// With no test at all, the body is run once.
    fn stepping(&mut self, steppers: &[DoVariable], exit: &[Form], body: &[Form], form: Form) -> Analysis {
        let (names, firsts): (Vec<_>, Vec<_>) = steppers.iter().map(|it| (it.name, it.first)).unzip();
        let (parameters, span) = (self.parameters(&names, None, false)?, form.span);
        self.frame(Maker::Do, parameters, &firsts, |this| {
            let Some((&test, results)) = exit.split_first() else {
                return Ok(prog_of(this.statements(body)?, span));
            };
            let (test, result) = (this.expression(test), this.sequence(results).at(span));
            let clauses = vec![(test, Some(leave(Exit::Return, ROUND, result).at(span)))];
            let ending = Node::Cond { clauses, otherwise: Box::new(nil(span)) }.at(span);
            let mut statements = vec![Statement::Tag(ROUND), Statement::Do(ending)];
            statements.extend(this.statements(body)?);
            let again = leave(Exit::Go, ROUND, Node::Constant(ROUND).at(span)).at(span);
            statements.push(Statement::Do(this.stepped(steppers, again)));
            Ok(prog_of(statements, span))
        })
    }

    /// Finds every next value, and only then assigns them and goes on.
    fn stepped(&mut self, steppers: &[DoVariable], then: Expression) -> Expression {
        let (span, mut values, mut steps) = (then.span, Vec::new(), Vec::new());
        for &DoVariable { name, next, .. } in steppers {
            let (Some(next), Some(name)) = (next, name.value.as_symbol()) else { continue };
            let (place, temporary) = (self.place(name, false), self.open_temporary());
            values.push((temporary, self.expression(next)));
            steps.push(Node::Assign { place, value: Box::new(Node::Variable(temporary).at(span)) }.at(span));
        }
        steps.push(then);
        holding(values, Node::Sequence(steps), span).at(span)
    }

    /// In the body of a PROG, a name or an integer is a tag.
    fn statements(&mut self, body: &[Form]) -> Result<Vec<Statement>, Fault> {
        let mut tags = FxHashSet::default();
        let statement = |&form: &Form| match form.value {
            tag if tag.as_symbol().is_none() && tag.as_fixnum().is_none() => {
                Ok(Statement::Do(self.expression(form)))
            }
            tag if tags.insert(tag) => Ok(Statement::Tag(tag)),
            _ => Err(form
                .bad(format!("The tag {} stands twice in this PROG.", self.brief(form)))
                .at(form.span)),
        };
        body.iter().map(statement).collect()
    }

    /// A tag that is not an atom is evaluated.
    pub(super) fn go(&mut self, tag: Form) -> Node {
        let tag = if tag.value.is_pair() { self.expression(tag) } else { self.quotation(tag).at(tag.span) };
        leave(Exit::Go, Value::NIL, tag)
    }

    /// RETURN, THROW or ERR. The value is NIL unless it is given.
    pub(super) fn exit(&mut self, exit: Exit, operands: &[Form], form: Form) -> Analysis {
        let value = operands.first().map_or(nil(form.span), |&value| self.expression(value));
        Ok(leave(exit, self.catch_tag(operands.get(1))?, value))
    }

    pub(super) fn tagged_catch(&mut self, body: Form, tag: Option<&Form>) -> Analysis {
        let key = Box::new(Node::Constant(self.catch_tag(tag)?).at(body.span));
        let value = Box::new(self.expression(body));
        Ok(Node::Handler { purpose: Purpose::Catch, key, statements: Vec::new(), value })
    }

    fn catch_tag(&mut self, tag: Option<&Form>) -> Result<Value, Fault> {
        match tag {
            Some(tag) if tag.value.is_pair() => {
                let usage = "as in (CATCH (search) FOUND) and (THROW x FOUND)";
                Err(tag.bad(format!("A tag comes last, and is a name with no quote, {usage}.")).at(tag.span))
            }
            Some(&tag) if self.dialect.is_true(tag.value) => self.name(tag).map(Value::symbol),
            _ => Ok(Value::NIL),
        }
    }

    pub(super) fn errset(&mut self, body: Form, prints: Option<&Form>) -> Node {
        let key = prints.map_or(Node::Constant(Value::T).at(body.span), |&flag| self.expression(flag));
        let operands = vec![self.expression(body), nil(body.span)];
        let value = self.inline(Inline::Cons, Intrinsic::Cons, operands);
        let (key, value) = (Box::new(key), Box::new(value.at(Span::NOWHERE)));
        Node::Handler { purpose: Purpose::Errset, key, statements: Vec::new(), value }
    }
}

fn nil(span: Span) -> Expression {
    Node::Constant(Value::NIL).at(span)
}

fn leave(exit: Exit, tag: Value, value: Expression) -> Node {
    Node::Leave { exit, tag, value: Box::new(value) }
}

fn prog_of(statements: Vec<Statement>, span: Span) -> Node {
    let (key, value) = (Box::new(nil(span)), Box::new(nil(span)));
    Node::Sequence(vec![Node::Handler { purpose: Purpose::Prog, key, statements, value }.at(span)])
}
