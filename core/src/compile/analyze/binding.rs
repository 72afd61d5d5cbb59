//! The forms that make frames: LAMBDA, LET, LABELS and their relatives.

use super::definition::Defined;
use super::{Analysis, Analyzer, Form};
use crate::code::{BlockKind, Link, Maker};
use crate::compile::tree::{Binder, Expression, Node, Place, Routine, Variable};
use crate::dialect::{Features, Labels, Passing, Procedures};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Symbol, Value};

#[derive(Default)]
pub struct Parameters {
    /// Each name, and whether it is bound as a fluid.
    names: Vec<(Symbol, bool)>,
    has_rest: bool,
    /// They are a FLAMBDA's, so a call makes no lexical frame at all.
    all_fluid: bool,
}

impl Analyzer<'_> {
    pub(super) fn parameters(
        &mut self,
        names: &[Form],
        rest: Option<Form>,
        all_fluid: bool,
    ) -> Result<Parameters, Fault> {
        let mut parameters = Parameters { names: Vec::new(), has_rest: rest.is_some(), all_fluid };
        if rest.is_some() {
            self.needs(Features::MODERN_FORMS, "rest parameters")?;
        }
        for &form in names.iter().chain(&rest) {
            parameters.names.push(match self.dynamic_name(form)? {
                Some(name) => (self.name(name)?, true),
                None => (self.name(form)?, all_fluid),
            });
        }
        Ok(parameters)
    }

    /// The X of `(DYNAMIC X)`.
    pub(super) fn dynamic_name(&mut self, form: Form) -> Result<Option<Form>, Fault> {
        if !self.split(form).is_some_and(|(head, _)| head.is(Symbol::DYNAMIC)) {
            return Ok(None);
        }
        self.needs(Features::DYNAMIC, "DYNAMIC variables")?;
        match self.items(form)?[..] {
            [_, name] => Ok(Some(name)),
            _ => Err(form.bad("A dynamic variable is written (DYNAMIC name).")),
        }
    }

    fn parameter_list(&mut self, list: Form, all_fluid: bool) -> Result<Parameters, Fault> {
        let (names, tail) = self.items_and_tail(list)?;
        self.parameters(&names, Some(tail).filter(|tail| !tail.value.is_nil()), all_fluid)
    }

    /// Refuses a parameter list that no dialect could accept. What this one merely lacks waits for a call.
    pub(super) fn check_parameters(&mut self, list: Form) -> Result<(), Fault> {
        match self.parameter_list(list, false) {
            Err(fault) if fault.kind != FaultKind::NotInDialect || self.dialect.has(Features::REFLECTION) => {
                Err(fault)
            }
            _ => Ok(()),
        }
    }

    fn bind(&mut self, maker: Maker, parameters: &Parameters) -> Binder {
        let all_fluid = parameters.all_fluid;
        let names =
            |fluid| parameters.names.iter().filter(|(_, is)| *is == fluid).map(|(name, _)| *name).collect();
        let (ordinary, fluids): (Vec<_>, Vec<_>) = (names(false), names(true));
        self.is_outermost = false;
        Binder {
            is_fluid: parameters.names.iter().map(|(_, is_fluid)| *is_fluid).collect(),
            rib: (!all_fluid).then(|| self.open(ordinary, self.link(), maker)),
            fluids: (all_fluid || !fluids.is_empty()).then(|| self.open(fluids, Link::Fluid, maker)),
        }
    }

    /// A procedure whose body is analyzed by `body`, in the scope of the parameters.
    pub(super) fn procedure(
        &mut self,
        maker: Maker,
        parameters: Parameters,
        form: Form,
        body: impl FnOnce(&mut Self) -> Analysis,
    ) -> Routine {
        let mut binder = Binder::default();
        self.capture();
        let body = self.nested(form.span, |this| {
            this.level += 1;
            binder = this.bind(maker, &parameters);
            body(this)
        });
        let required = (parameters.names.len() - usize::from(parameters.has_rest)).min(0xfffe) as u16;
        let name = if let Maker::Call(name) = maker { name } else { None };
        Routine {
            kind: BlockKind::Procedure { name, required },
            form: form.value,
            binder,
            body,
            span: form.span,
            size: if parameters.has_rest { Address::ANY_SIZE } else { required },
            flags: if self.dialect.passing == Passing::Value { 0 } else { Address::LAZY },
        }
    }

    /// A procedure, from the list of its parameters and body.
    pub fn definition(&mut self, name: Option<Symbol>, text: Form) -> Routine {
        self.routine(name, text, false)
    }

    fn routine(&mut self, name: Option<Symbol>, text: Form, all_fluid: bool) -> Routine {
        let parsed = self.items(text).and_then(|items| match items.split_first() {
            Some((&list, body)) => Ok((self.parameter_list(list, all_fluid)?, body.to_vec())),
            None => Err(text.bad("A procedure needs a list of parameters and a body.")),
        });
        match parsed {
            Ok((parameters, body)) => {
                self.procedure(Maker::Call(name), parameters, text, |this| this.body(&body))
            }
            Err(fault) => {
                let anything =
                    Parameters { names: vec![(Symbol::LOOP, false)], has_rest: true, all_fluid: false };
                self.procedure(Maker::Call(name), anything, text, |_| Err(fault))
            }
        }
    }

    fn after_keyword(&self, form: Form) -> Form {
        self.split(form).map_or(form, |(_, rest)| rest)
    }

    pub(super) fn lambda(&mut self, name: Option<Symbol>, form: Form) -> Node {
        match self.dialect.procedures {
            Procedures::Lists => Node::Constant(form.value),
            _ => Node::Lambda(Box::new(self.definition(name, self.after_keyword(form)))),
        }
    }

    pub(super) fn flambda(&mut self, form: Form) -> Node {
        Node::Lambda(Box::new(self.routine(None, self.after_keyword(form), true)))
    }

    /// The parameters and body of a well-formed LAMBDA expression.
    pub(super) fn lambda_text(&self, form: Form) -> Option<Form> {
        self.keyword_of(form).filter(|keyword| keyword.is_lambda())?;
        let text = self.after_keyword(form);
        self.split(text).is_some_and(|(_, body)| body.value.is_pair()).then_some(text)
    }

    /// Evaluates operands, and runs `body` in a frame of their values, with no call.
    fn frame(
        &mut self,
        parameters: Parameters,
        operands: &[Form],
        body: impl FnOnce(&mut Self) -> Analysis,
    ) -> Analysis {
        let values = self.operands(operands);
        let binder = self.bind(Maker::Let, &parameters);
        let span = operands.first().map(|operand| operand.span).unwrap_or_default();
        Ok(Node::Let { binder, values, body: Box::new(self.nested(span, body)) })
    }

    /// `((LAMBDA ...) ...)` as a LET, if its operands fit its parameters.
    pub(super) fn direct_call(&mut self, operator: Form, operands: &[Form]) -> Option<Analysis> {
        let text = self
            .lambda_text(operator)
            .filter(|_| self.keyword_of(operator).is_some_and(|k| k.is_reserved(&self.dialect)))?;
        let items = self.items(text).ok()?;
        let parameters = self.parameter_list(items[0], false).ok()?;
        let fits = !parameters.has_rest && parameters.names.len() == operands.len();
        fits.then(|| self.frame(parameters, operands, |this| this.body(&items[1..])))
    }

    fn bindings(&mut self, bindings: &[Form]) -> Result<(Parameters, Vec<Form>), Fault> {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for &binding in bindings {
            let Ok(&[name, value]) = self.items(binding).as_deref() else {
                let got = self.brief(binding);
                return Err(binding.bad(format!("Each binding is written (name value), inside one more pair of parentheses, but here is {got}.")));
            };
            names.push(name);
            values.push(value);
        }
        Ok((self.parameters(&names, None, false)?, values))
    }

    pub(super) fn plain_let(&mut self, bindings: Form, body: &[Form]) -> Analysis {
        let bindings = self.items(bindings)?;
        let (parameters, values) = self.bindings(&bindings)?;
        self.frame(parameters, &values, |this| this.body(body))
    }

    pub(super) fn let_star(&mut self, bindings: &[Form], body: &[Form]) -> Analysis {
        let (first, rest) = bindings.split_at(bindings.len().min(1));
        let (parameters, values) = self.bindings(first)?;
        self.frame(parameters, &values, |this| {
            if rest.is_empty() { this.body(body) } else { this.let_star(rest, body) }
        })
    }

    pub(super) fn named_let(&mut self, name: Form, bindings: Form, body: &[Form], form: Form) -> Analysis {
        self.needs(Features::MODERN_FORMS, "named LET")?;
        let (name, bindings) = (self.name(name)?, self.items(bindings)?);
        let (parameters, values) = self.bindings(&bindings)?;
        let mut text: Vec<_> = body.iter().map(|form| form.value).collect();
        text.insert(0, self.names_as_list(&parameters));
        let text = Form::new(self.text(&text), form.span);
        self.looping(name, parameters, &values, text, |this| this.body(body))
    }

    pub(super) fn do_loop(&mut self, variables: Form, exit: Form, body: &[Form], form: Form) -> Analysis {
        let (mut names, mut firsts, mut nexts) = (Vec::new(), Vec::new(), Vec::new());
        for variable in self.items(variables)? {
            let (name, first, next) = match self.items(variable)?[..] {
                [name] => (name, Form::new(Value::NIL, name.span), name),
                [name, first] => (name, first, name),
                [name, first, next] => (name, first, next),
                _ => return Err(variable.bad("A variable of DO is written (name first next).")),
            };
            names.push(name);
            firsts.push(first);
            nexts.push(next);
        }
        let exit_items = self.items(exit)?;
        let (&test, results) =
            exit_items.split_first().ok_or_else(|| exit.bad("DO needs a (test value) to end it."))?;
        let parameters = self.parameters(&names, None, false)?;
        let names = self.names_as_list(&parameters);
        let text = Form::new(self.text(&[names, form.value]), form.span);
        self.looping(Symbol::LOOP, parameters, &firsts, text, |this| {
            let clauses = vec![(this.expression(test), Some(this.sequence(results).at(exit.span)))];
            let mut steps = this.expressions(body);
            steps.push(this.call_by_name(Symbol::LOOP, &nexts, form).at(form.span));
            Ok(Node::Cond { clauses, otherwise: Box::new(Node::Sequence(steps).at(form.span)) })
        })
    }

    /// Makes a procedure that can call itself by `name`, and calls it. The operands cannot see the name.
    fn looping(
        &mut self,
        name: Symbol,
        parameters: Parameters,
        operands: &[Form],
        text: Form,
        body: impl FnOnce(&mut Self) -> Analysis,
    ) -> Analysis {
        let span = text.span;
        let temporaries: Vec<_> =
            self.operands(operands).into_iter().map(|value| (self.open_temporary(), value)).collect();
        let rib = self.open(Vec::new(), self.link(), Maker::Labels);
        self.declare(rib, name);
        let procedure =
            Node::Lambda(Box::new(self.procedure(Maker::Call(Some(name)), parameters, text, body)));
        let operands = temporaries.iter().map(|(variable, _)| Node::Variable(*variable).at(span)).collect();
        let operator = Box::new(Node::Variable(Variable { rib, slot: 0 }).at(span));
        let call = Node::Call { operator, operands, is_lazy: self.dialect.passing != Passing::Value };
        let steps = vec![Node::Initialize { rib, values: vec![procedure.at(span)] }.at(span), call.at(span)];
        let start = scoped(rib, Vec::new(), Node::Sequence(steps).at(span));
        Ok(temporaries
            .into_iter()
            .rfold(start, |inner, (variable, value)| scoped(variable.rib, vec![value], inner.at(span))))
    }

    fn names_as_list(&mut self, parameters: &Parameters) -> Value {
        let names: Vec<_> = parameters.names.iter().map(|(name, _)| Value::symbol(*name)).collect();
        self.text(&names)
    }

    /// A list that stands for program text.
    fn text(&mut self, items: &[Value]) -> Value {
        items.iter().rfold(Value::NIL, |rest, &item| self.heap.source_pair(item, rest, Default::default()))
    }

    /// Reads `((name parameter ...) body)` and `(name value)` alike.
    fn local_definition(&mut self, binding: Form) -> Result<(Symbol, Defined), Fault> {
        if let Some((name, text)) = self.procedure_heading(binding) {
            return Ok((self.name(name)?, Defined::Procedure(text)));
        }
        let [name, value] = self.items(binding)?[..] else {
            return Err(
                binding.bad("A local definition is written ((name parameter ...) body) or (name value).")
            );
        };
        Ok((self.name(name)?, self.lambda_text(value).map_or(Defined::Value(value), Defined::Procedure)))
    }

    fn local_definitions(
        &mut self,
        list: Form,
        maker: Maker,
    ) -> Result<(usize, Vec<(Symbol, Defined)>), Fault> {
        let bindings = self.items(list)?.into_iter().map(|binding| self.local_definition(binding));
        let mut definitions = bindings.collect::<Result<Vec<_>, _>>()?;
        // Of two with one name the later wins, as in the memo's LABELS, which conses up its frame.
        let mut seen = rustc_hash::FxHashSet::default();
        definitions.reverse();
        definitions.retain(|(name, _)| seen.insert(*name));
        definitions.reverse();
        let rib = self.open(Vec::new(), self.link(), maker);
        definitions.iter().for_each(|(name, _)| self.declare(rib, *name));
        Ok((rib, definitions))
    }

    pub(super) fn labels(&mut self, bindings: Form, body: &[Form]) -> Analysis {
        let (rib, definitions) = self.local_definitions(bindings, Maker::Labels)?;
        let rule = self.dialect.labels;
        let mut values = Vec::new();
        for (name, defined) in definitions {
            values.push(match defined {
                Defined::Procedure(text) => {
                    let mut routine = self.definition(Some(name), text);
                    routine.flags |= if rule == Labels::ByLookup { Address::LABELED } else { 0 };
                    Node::Lambda(Box::new(routine)).at(text.span)
                }
                Defined::Value(value) if matches!(rule, Labels::Together | Labels::InOrder) => {
                    self.operand(value)
                }
                Defined::Value(_) => return Err(self.labels_only_procedures(name)),
            });
        }
        let mut steps = match rule {
            Labels::InOrder => {
                (0..).zip(values).map(|(slot, value)| store(Variable { rib, slot }, value)).collect()
            }
            _ => vec![Node::Initialize { rib, values }.at(bindings.span)],
        };
        steps.push(self.nested(bindings.span, |this| this.body(body)));
        Ok(scoped(rib, Vec::new(), Node::Sequence(steps).at(bindings.span)))
    }

    fn labels_only_procedures(&self, name: Symbol) -> Fault {
        let any = |labels| matches!(labels, Labels::Together | Labels::InOrder);
        let others = crate::dialect::Dialect::those_with(|choices| {
            choices.has(Features::LABELS) && any(choices.labels)
        });
        let (name, dialect) = (self.spelled(name), self.dialect);
        let message = format!(
            "In `{dialect}`, LABELS binds only procedures, and {name} is not one. It binds any value in {others}."
        );
        Fault::new(FaultKind::NotInDialect, message)
    }

    pub(super) fn macrolet(&mut self, macros: Form, body: &[Form]) -> Analysis {
        let (rib, definitions) = self.local_definitions(macros, Maker::Macrolet)?;
        let mut values = Vec::new();
        for (name, defined) in definitions {
            let Defined::Procedure(text) = defined else {
                return Err(macros.bad("A local macro is written ((name parameter ...) body)."));
            };
            let expander = Node::Lambda(Box::new(self.definition(Some(name), text))).at(text.span);
            values.push(self.primitive_call("%MACRO", vec![expander], text.span).at(text.span));
        }
        let steps = vec![
            Node::Initialize { rib, values }.at(macros.span),
            self.nested(macros.span, |this| this.body(body)),
        ];
        Ok(scoped(rib, Vec::new(), Node::Sequence(steps).at(macros.span)))
    }
}

/// Runs `body` in a frame of ordinary variables, the first of which get the `values`.
pub fn scoped(rib: usize, values: Vec<Expression>, body: Expression) -> Node {
    let binder = Binder { is_fluid: vec![false; values.len()], rib: Some(rib), fluids: None };
    Node::Let { binder, values, body: Box::new(body) }
}

pub fn store(variable: Variable, value: Expression) -> Expression {
    let span = value.span;
    Node::Assign { place: Place::Variable(variable), value: Box::new(value) }.at(span)
}
