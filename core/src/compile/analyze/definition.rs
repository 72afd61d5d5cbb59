//! Bodies, and the forms that give a name its value: DEFINE and assignment.

use super::binding::store;
use super::{Analysis, Analyzer, Form};
use crate::code::{BlockKind, Lateness, Maker};
use crate::compile::tree::{Expression, Node, Place};
use crate::dialect::{Dialect, Features, Procedures};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};

/// What a DEFINE says.
pub enum Defined {
    /// The parameters and body of a procedure.
    Procedure(Form),
    Value(Form),
}

impl Analyzer<'_> {
    /// The body of a procedure or a binding form, whose rib is the innermost.
    pub(super) fn body(&mut self, forms: &[Form]) -> Analysis {
        if forms.len() != 1 {
            self.needs(Features::IMPLICIT_PROGN, "bodies of several expressions")?;
        }
        let mut steps = Vec::new();
        if self.dialect.has(Features::MODERN_FORMS) {
            self.gather_steps(forms, &mut steps)?;
        }
        let (Some(rib), true) = (self.innermost, steps.iter().any(|(_, defined)| defined.is_some())) else {
            return Ok(self.sequence(forms));
        };
        // Internal definitions join the frame of the parameters, and are visible in the whole body.
        steps.iter().flat_map(|(_, defined)| defined).for_each(|(name, _)| self.declare(rib, *name));
        let steps = steps.into_iter().map(|(form, defined)| match defined {
            Some((name, defined)) => self.internal_definition(name, defined, form),
            None => self.expression(form),
        });
        Ok(Node::Sequence(steps.collect()))
    }

    /// The forms of a body, each with what it defines. A sequence that starts with a definition is opened up.
    fn gather_steps(&mut self, forms: &[Form], steps: &mut Vec<BodyForm>) -> Result<(), Fault> {
        let mut waiting: Vec<_> = forms.iter().rev().copied().collect();
        while let Some(form) = waiting.pop() {
            match self.keyword_of(form) {
                Some(keyword) if keyword.is_define() => {
                    let (name, defined) = self.defined(form, false)?;
                    steps.push((form, Some((self.name(name)?, defined))));
                }
                Some(keyword) if keyword.is_sequence() && self.holds_definition(form) => {
                    waiting.extend(self.items(form)?.into_iter().skip(1).rev());
                }
                _ => steps.push((form, None)),
            }
        }
        Ok(())
    }

    fn holds_definition(&mut self, sequence: Form) -> bool {
        let items = self.items(sequence).unwrap_or_default();
        items.into_iter().any(|item| self.keyword_of(item).is_some_and(|keyword| keyword.is_define()))
    }

    fn internal_definition(&mut self, name: Symbol, defined: Defined, form: Form) -> Expression {
        self.nested(form.span, |this| {
            let value = match defined {
                Defined::Procedure(text) => {
                    Node::Lambda(Box::new(this.definition(Some(name), text))).at(form.span)
                }
                Defined::Value(value) => this.expression(value),
            };
            let variable = this.lookup(name).ok_or_else(|| form.bad("This DEFINE is out of place."))?;
            this.assign(variable);
            let stored = Expression { span: form.span, ..store(variable, value) };
            Ok(Node::Sequence(vec![stored, Node::Constant(Value::symbol(name)).at(form.span)]))
        })
    }

    pub(super) fn sequence(&mut self, forms: &[Form]) -> Node {
        let is_define = |form: &Form| self.keyword_of(*form).is_some_and(|keyword| keyword.is_define());
        if let [first, _, ..] = forms
            && self.dialect.has(Features::MODERN_FORMS)
            && !self.is_outermost
            && forms.iter().any(is_define)
        {
            // Definitions in a clause have a frame of their own, as if in (LET () ...).
            return self
                .nested(first.span, |this| this.plain_let(Form::new(Value::NIL, first.span), forms))
                .node;
        }
        let mut follows_definition = false;
        let mut steps = Vec::new();
        for &form in forms {
            steps.push(if follows_definition {
                Node::Late { reason: Lateness::AfterDefinition, form: form.value, inner: None }.at(form.span)
            } else {
                self.expression(form)
            });
            let defines = || self.keyword_of(form).is_some_and(|keyword| keyword.is_definition());
            follows_definition |= self.is_outermost && defines();
        }
        Node::Sequence(steps)
    }

    /// From `((name parameter ...) body ...)`, the name and the list of parameters and body.
    pub(super) fn procedure_heading(&mut self, list: Form) -> Option<(Form, Form)> {
        let (heading, body) = self.split(list)?;
        let (name, parameters) = self.split(heading)?;
        let text = self.heap.source_pair(parameters.value, body.value, self.heap.origin(list.value));
        Some((name, Form::new(text, list.span)))
    }

    fn defined(&mut self, form: Form, is_macro: bool) -> Result<(Form, Defined), Fault> {
        let rest = self.split(form).map_or(form, |(_, rest)| rest);
        let (name, text) = match (self.procedure_heading(rest), &self.items(rest)?[..]) {
            (Some(heading), [_, _, ..]) => heading,
            (None, &[name, _, _, ..]) if is_macro => (name, self.split(rest).map_or(rest, |(_, text)| text)),
            (None, &[name, value]) if !is_macro => match self.lambda_text(value) {
                Some(text) => (name, text),
                None => return Ok((name, Defined::Value(value))),
            },
            _ if is_macro => {
                return Err(form.bad("A macro is defined by (DEFMACRO (name parameter ...) body)."));
            }
            _ => {
                let usage = "(DEFINE (name parameter ...) body) or (DEFINE name value)";
                return Err(form.bad(format!("A definition is written {usage}.")));
            }
        };
        if let Some((parameters, _)) = self.split(text) {
            self.check_parameters(parameters)?;
        }
        Ok((name, Defined::Procedure(text)))
    }

    pub(super) fn define(&mut self, form: Form, is_macro: bool) -> Analysis {
        if !self.is_outermost && !self.dialect.has(Features::GLOBAL_DEFINE) {
            if is_macro {
                return Err(form.bad("DEFMACRO belongs at top level."));
            }
            self.needs(Features::MODERN_FORMS, "definitions inside a procedure")?;
            return Err(
                form.bad("A DEFINE belongs at top level, or in a body or a clause, before the expressions that use it.")
            );
        }
        match self.defined(form, is_macro)? {
            // Many programs begin by defining NIL, which is already what they want.
            (name, Defined::Value(_)) if name.value.is_nil() => Ok(Node::Constant(Value::NIL)),
            (name, Defined::Procedure(text)) => {
                Ok(Node::DefineForm { name: self.name(name)?, form: text.value, is_macro })
            }
            (_, Defined::Value(_)) if self.dialect.procedures == Procedures::Table => {
                Err(self.no_top_level_values())
            }
            (name, Defined::Value(value)) => {
                Ok(Node::Define { name: self.name(name)?, value: Box::new(self.expression(value)) })
            }
        }
    }

    fn no_top_level_values(&self) -> Fault {
        let without = Dialect::those_with(|choices| choices.procedures == Procedures::Table);
        let message = format!(
            "`{}` can define only procedures. Every dialect but {without} has top-level values: try `%dialect procedures`.",
            self.dialect
        );
        Fault::new(FaultKind::NotInDialect, message)
    }

    pub(super) fn assignment(&mut self, place: Form, value: Form, must_exist: bool) -> Analysis {
        if let Some(name) = self.dynamic_name(place)? {
            return self.fluid_assignment(name, value, must_exist);
        }
        let name = self.name(place)?;
        let place = match self.lookup(name) {
            Some(variable) => {
                self.assign(variable);
                Place::Variable(variable)
            }
            None => {
                self.mention(name);
                Place::Free { name, must_exist }
            }
        };
        Ok(Node::Assign { place, value: Box::new(self.expression_named(name, value)) })
    }

    /// If the form is a LAMBDA expression, its procedure will be known by the name that it is assigned to.
    fn expression_named(&mut self, name: Symbol, form: Form) -> Expression {
        let mut expression = self.expression(form);
        if let Node::Lambda(routine) = &mut expression.node {
            if let BlockKind::Procedure { name: known_as, .. } = &mut routine.kind {
                *known_as = Some(name);
            }
            for rib in routine.binder.rib.iter().chain(&routine.binder.fluids) {
                self.ribs[*rib].maker = Maker::Call(Some(name));
            }
        }
        expression
    }

    pub(super) fn fluid_assignment(&mut self, name: Form, value: Form, must_exist: bool) -> Analysis {
        let name = self.name(name)?;
        self.mention(name);
        Ok(Node::Assign { place: Place::Fluid { name, must_exist }, value: Box::new(self.expression(value)) })
    }
}

/// A form of a body, and what it defines.
type BodyForm = (Form, Option<(Symbol, Defined)>);
