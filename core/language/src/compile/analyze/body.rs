//! Bodies and sequences, and the definitions among their forms.

use super::binding::{scoped, store};
use super::definition::Defined;
use super::{Analysis, Analyzer, Form};
use crate::code::{DeoptReason, Maker, Syntax};
use crate::compile::tree::{Expression, Node};
use crate::dialect::{Features, Scope, Special};
use crate::fault::Fault;
use crate::heap::{Symbol, Value};

/// Expansions inside more others than this are merged with them, so that the tree stays shallow.
const MOST_NESTED: usize = 50;

enum BodyForm {
    Expression(Form),
    Definition(Form, Symbol, Defined),
    /// A macro's definition, which has taken effect already.
    Done(Expression),
    /// The forms from here to the matching `End` come from the use of one of the user's macros, and this is its expansion.
    Expansion(Form, Form),
    End,
}

impl Analyzer<'_> {
    /// The body of a procedure or a binding form, whose rib is the innermost.
    pub(super) fn body(&mut self, forms: &[Form]) -> Analysis {
        if forms.len() != 1 {
            self.needs(Features::IMPLICIT_PROGN, "bodies of several expressions")?;
        }
        if self.dialect.scope == Scope::Flat && self.has_definitions(forms) {
            return self.flat_body(forms);
        }
        let Some(rib) = self.innermost.filter(|_| self.has_definitions(forms)) else {
            return Ok(self.steps(forms));
        };
        self.gather(rib, forms).map(|steps| self.gathered(&mut steps.into_iter()))
    }

    /// With one environment, a body has a frame only for its macros and the names that macros make up.
    fn flat_body(&mut self, forms: &[Form]) -> Analysis {
        let (outer, rib) = (self.innermost, self.open(Vec::new(), self.link(), Maker::Let));
        let steps = &mut self.gather(rib, forms)?.into_iter();
        if self.ribs[rib].names.is_empty() {
            self.innermost = outer;
            return Ok(self.gathered(steps));
        }
        Ok(scoped(rib, Vec::new(), self.gathered(steps).at(forms[0].span)))
    }

    /// Takes steps as far as the end of the expansion that they are in, if any.
    fn gathered(&mut self, steps: &mut std::vec::IntoIter<BodyForm>) -> Node {
        let mut expressions = Vec::new();
        while let Some(step) = steps.next() {
            expressions.push(match step {
                BodyForm::Expression(form) => self.expression(form),
                BodyForm::Definition(form, name, defined) => self.internal_definition(name, defined, form),
                BodyForm::Done(expression) => expression,
                BodyForm::Expansion(written, expansion) => {
                    let syntax = Syntax::Special(self.special_of(expansion).unwrap_or(Special::Derived));
                    let node = self.gathered(steps);
                    let inner = self.sourced(node.at(written.span), expansion, Some(syntax));
                    self.sourced(Node::Sequence(vec![inner]).at(written.span), written, Some(Syntax::Macro))
                }
                BodyForm::End => break,
            });
        }
        Node::Sequence(expressions)
    }

    /// Whether a definition is among the forms, once macros are expanded and sequences are opened up.
    fn has_definitions(&mut self, forms: &[Form]) -> bool {
        let mut waiting: Vec<_> = forms.iter().rev().copied().collect();
        while let Some(form) = waiting.pop().filter(|_| self.dialect.has(Features::MODERN_FORMS)) {
            let form = self.expanded(form).unwrap_or(form);
            match self.special_of(form) {
                Some(Special::Define) if self.defined_constant(form).is_some() => {}
                Some(Special::Define | Special::DefineSyntax) => return true,
                Some(Special::Progn) => {
                    waiting.extend(self.items(form).unwrap_or_default().into_iter().skip(1).rev())
                }
                _ => {}
            }
        }
        false
    }

    /// The forms of a body. Its definitions join the frame of the parameters, and are visible in all of it.
    fn gather(&mut self, rib: usize, forms: &[Form]) -> Result<Vec<BodyForm>, Fault> {
        let (mut waiting, mut steps): (Vec<_>, _) = (forms.iter().rev().copied().collect(), Vec::new());
        // For each expansion that is open, how many forms wait after it.
        let mut ends = Vec::new();
        while let Some(written) = waiting.pop() {
            while ends.pop_if(|end| *end > waiting.len()).is_some() {
                steps.push(BodyForm::End);
            }
            if self.survey.is_some() && self.has_definitions(&[written]) {
                self.note_reference(written);
                self.note_use(written);
            }
            if self.is_users_macro(written) && ends.len() < MOST_NESTED {
                match self.expanded_by_users(written) {
                    Ok(expansion) if self.has_definitions(&[expansion]) => {
                        steps.push(BodyForm::Expansion(written, expansion));
                        ends.push(waiting.len());
                        waiting.push(expansion);
                    }
                    _ => steps.push(BodyForm::Expression(written)),
                }
                continue;
            }
            let form = self.expanded(written).unwrap_or(written);
            match self.special_of(form) {
                Some(Special::Define) if self.defined_constant(form).is_none() => {
                    let (name, defined) = self.defined(form, false)?;
                    let name = self.name(name)?;
                    if !self.is_flat(name) {
                        self.hide_parameter(rib, name);
                        self.declare(rib, name);
                    }
                    steps.push(BodyForm::Definition(form, name, defined));
                }
                Some(Special::DefineSyntax) => {
                    let [_, name, rules] = self.items(form)?[..] else {
                        return Err(
                            form.bad("A macro is defined by (define-syntax name (syntax-rules ...)).")
                        );
                    };
                    let (name, rules) = (self.name(name)?, self.transformer(rules, self.frame_depth())?);
                    steps.push(BodyForm::Done(self.declare_macro(rib, name, rules, form)));
                }
                Some(Special::Progn) if self.has_definitions(&[form]) => {
                    waiting.extend(self.items(form)?.into_iter().skip(1).rev())
                }
                // It is expanded again when every name of the body is known.
                _ => steps.push(BodyForm::Expression(written)),
            }
        }
        Ok(steps)
    }

    /// In the report, a body's definition is a new variable, which has no value until the definition is reached.
    fn hide_parameter(&mut self, rib: usize, name: Symbol) {
        let parameter = self.ribs[rib].slot_of(name).filter(|&slot| slot < self.ribs[rib].unset_from);
        if let Some(slot) = parameter.filter(|_| self.dialect.has(Features::REPORT_FORMS)) {
            self.ribs[rib].names[slot] = self.twin(name);
            self.ribs[rib].slots.remove(&name);
        }
    }

    fn internal_definition(&mut self, name: Symbol, defined: Defined, form: Form) -> Expression {
        self.nested(form.span, |this| {
            let value = match defined {
                Defined::Procedure(text) => {
                    Node::Lambda(Box::new(this.definition(Some(name), text))).at(form.span)
                }
                Defined::Value(value) => this.defined_value(name, value),
            };
            let stored = if this.is_flat(name) {
                this.flat_binding(name, value)
            } else {
                let variable = this.lookup(name).ok_or_else(|| form.bad("This DEFINE is out of place."))?;
                this.assign(variable);
                store(variable, value)
            };
            let stored = Expression { span: form.span, ..stored };
            Ok(Node::Sequence(vec![stored, Node::Constant(Value::symbol(name)).at(form.span)]))
        })
    }

    /// Forms in turn. Definitions among them have a frame of their own, as if in `(LET () ...)`.
    pub(super) fn sequence(&mut self, forms: &[Form]) -> Node {
        match forms {
            [first, rest @ ..]
                if !self.is_outermost
                    && (self.is_hygienic() || !rest.is_empty())
                    && self.has_definitions(forms) =>
            {
                self.nested(first.span, |this| this.plain_let(Form::new(Value::NIL, first.span), forms)).node
            }
            _ => self.steps(forms),
        }
    }

    fn steps(&mut self, forms: &[Form]) -> Node {
        if self.is_outermost && self.is_hygienic() {
            self.foresee_definitions(forms);
        }
        let mut follows_definition = false;
        let mut steps = Vec::new();
        for &form in forms {
            steps.push(if follows_definition && self.survey.is_some() {
                self.apart(|this| this.expression(form))
            } else if follows_definition {
                Node::Deopt { reason: DeoptReason::AfterDefinition, form: form.value, inner: None }
                    .at(form.span)
            } else {
                self.expression(form)
            });
            follows_definition = follows_definition || self.is_outermost && self.may_define(form);
        }
        Node::Sequence(steps)
    }

    /// Lets the earlier forms of an expansion refer to a name that a later one defines at top level.
    fn foresee_definitions(&mut self, forms: &[Form]) {
        let mut waiting: Vec<_> = forms.iter().rev().copied().collect();
        while let Some(form) = waiting.pop() {
            match (self.special_of(form), self.split(self.after_keyword(form))) {
                (Some(Special::Define | Special::DefineSyntax), Some((target, _))) => {
                    _ = self.defined_name(self.head(target));
                }
                (Some(Special::Derived), _) if let Ok(expansion) = self.expanded(form) => {
                    match self.special_of(expansion) {
                        Some(Special::Progn) => waiting
                            .extend(self.items(expansion).unwrap_or_default().into_iter().skip(1).rev()),
                        _ => waiting.push(expansion),
                    }
                }
                _ => {}
            }
        }
    }

    /// Whether running a top-level form may change what the next one means.
    fn may_define(&mut self, form: Form) -> bool {
        use Special::*;
        matches!(self.special_of(form), Some(Define | Defmacro | Defun | Defprop | DefineLibrary | Derived))
            || self.has_definitions(&[form])
    }
}
