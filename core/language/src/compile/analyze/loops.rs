//! Named LET and DO: a local procedure that calls itself.

use super::binding::{Parameters, holding, scoped};
use super::{Analysis, Analyzer, Form};
use crate::code::Maker;
use crate::compile::tree::{Node, Variable};
use crate::dialect::{Features, Order};
use crate::fault::Fault;
use crate::heap::{Symbol, Value};

pub struct DoVariable {
    pub name: Form,
    pub first: Form,
    pub next: Option<Form>,
}

impl Analyzer<'_> {
    pub(super) fn named_let(&mut self, name: Form, bindings: Form, body: &[Form], form: Form) -> Analysis {
        self.needs(Features::MODERN_FORMS, "named LET")?;
        let (name, bindings) = (self.name(name)?, self.items(bindings)?);
        let (parameters, values) = self.bindings(&bindings)?;
        let (names, steps) =
            (self.names_as_list(&parameters), (0..3).fold(form, |rest, _| self.after_keyword(rest)));
        let text = Form::new(self.text_onto(&[names], steps.value), form.span);
        self.looping(name, parameters, &values, text, |this| this.body(body))
    }

    pub(super) fn do_loop(&mut self, variables: Form, exit: Form, body: &[Form], form: Form) -> Analysis {
        let variables = self.do_variables(variables)?;
        let (names, firsts): (Vec<_>, Vec<_>) = variables.iter().map(|it| (it.name, it.first)).unzip();
        let nexts = Vec::from_iter(variables.iter().map(|it| it.next.unwrap_or(it.name)));
        let exit_items = self.items(exit)?;
        let (&test, results) =
            exit_items.split_first().ok_or_else(|| exit.bad("DO needs a (test value) to end it."))?;
        let mut parameters = self.parameters(&names, None, false)?;
        parameters.is_transparent = true;
        let names = self.names_as_list(&parameters);
        let text = Form::new(self.text(&[names, form.value]), form.span);
        let name = if self.is_hygienic() { self.built_in_name("DO-LOOP") } else { Symbol::LOOP };
        self.looping(name, parameters, &firsts, text, |this| {
            let clauses = vec![(this.expression(test), Some(this.sequence(results).at(exit.span)))];
            let mut steps = this.expressions(body);
            let (operator, operands) = (this.operator(name, form.span), this.operands(&nexts));
            steps.push(this.call_as_passed(operator, operands).at(form.span));
            Ok(Node::Cond { clauses, otherwise: Box::new(Node::Sequence(steps).at(form.span)) })
        })
    }

    /// In a DO that is a PROG, a variable may be just a name.
    pub(super) fn do_variables(&mut self, list: Form) -> Result<Vec<DoVariable>, Fault> {
        let variables = self.items(list)?;
        let read = |variable: Form| {
            let is_bare = !variable.value.is_pair() && self.dialect.has(Features::PROG);
            let parts = if is_bare { vec![variable] } else { self.items(variable)? };
            if !(1..=3).contains(&parts.len()) {
                return Err(variable.bad("A variable of DO is written (name first next)."));
            }
            let first = parts.get(1).copied().unwrap_or(Form::new(Value::NIL, parts[0].span));
            Ok(DoVariable { name: parts[0], first, next: parts.get(2).copied() })
        };
        variables.into_iter().map(read).collect()
    }

    /// Makes a procedure that can call itself by `name`, and calls it. The operands cannot see the name.
    pub(super) fn looping(
        &mut self,
        name: Symbol,
        parameters: Parameters,
        operands: &[Form],
        text: Form,
        body: impl FnOnce(&mut Self) -> Analysis,
    ) -> Analysis {
        let span = text.span;
        let mut temporaries: Vec<_> =
            self.operands(operands).into_iter().map(|value| (self.open_temporary(), value)).collect();
        let rib = (!self.is_flat(name)).then(|| self.open(Vec::new(), self.link(), Maker::Labels));
        rib.into_iter().for_each(|rib| _ = self.declare(rib, name));
        let maker = if parameters.is_transparent { Maker::Do } else { Maker::Call(Some(name)) };
        let procedure = Node::Lambda(Box::new(self.procedure(maker, parameters, text, body)));
        let operands = temporaries.iter().map(|(variable, _)| Node::Variable(*variable).at(span)).collect();
        let operator = rib.map_or(Node::Free(name), |rib| Node::Variable(Variable { rib, slot: 0 }));
        let call = self.call_as_passed(operator.at(span), operands);
        let start = match rib {
            Some(rib) => {
                let naming = Node::Initialize { rib, values: vec![procedure.at(span)] };
                scoped(rib, Vec::new(), Node::Sequence(vec![naming.at(span), call.at(span)]).at(span))
            }
            None => Node::Sequence(vec![self.flat_binding(name, procedure.at(span)), call.at(span)]),
        };
        if self.dialect.order == Order::RightToLeft {
            temporaries.reverse();
        }
        Ok(holding(temporaries, start, span))
    }

    fn names_as_list(&mut self, parameters: &Parameters) -> Value {
        let names: Vec<_> = parameters.names.iter().map(|(name, _)| Value::symbol(*name)).collect();
        self.text(&names)
    }

    /// A list that stands for program text.
    pub(super) fn text(&mut self, items: &[Value]) -> Value {
        self.text_onto(items, Value::NIL)
    }

    pub(super) fn text_onto(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |rest, &item| self.heap.source_pair(item, rest, Default::default()))
    }
}
