//! The forms that give a name its value: DEFINE and assignment.

use super::{Analysis, Analyzer, Form};
use crate::code::{BlockKind, Maker};
use crate::compile::tree::{Expression, Inline, Node, Place};
use crate::dialect::{Dialect, Features, Procedures};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::library::Intrinsic;
use crate::syntax::MAX_DEPTH;
use crate::toplevel::Takes;

/// What a DEFINE says.
pub enum Defined {
    /// The parameters and body of a procedure.
    Procedure(Form),
    Value(Form),
}

impl Analyzer<'_> {
    /// From `((name parameter ...) body ...)`, the name and the list of parameters and body.
    pub(super) fn procedure_heading(&mut self, list: Form) -> Option<(Form, Form)> {
        let (heading, mut body) = self.split(list)?;
        let (mut name, mut parameters) = self.split(heading)?;
        // `((name a) b) body` is `(name a) (lambda (b) body)`.
        for _ in 0..MAX_DEPTH {
            let Some(inner) = self.split(name).filter(|_| self.dialect.has(Features::REPORT_FORMS)) else {
                break;
            };
            let keyword = Value::symbol(self.built_in_name("Λ"));
            let lambda = self.text_onto(&[keyword, parameters.value], body.value);
            body.value = self.text(&[lambda]);
            (name, parameters) = inner;
        }
        let text = self.heap.source_pair(parameters.value, body.value, self.heap.origin(list.value));
        Some((name, Form::new(text, list.span)))
    }

    pub(super) fn defined(&mut self, form: Form, is_macro: bool) -> Result<(Form, Defined), Fault> {
        let rest = self.after_keyword(form);
        let (name, text) = match (self.procedure_heading(rest), &self.items(rest)?[..]) {
            (Some(heading), [_, _, ..]) => heading,
            (None, &[name, _, _, ..]) if is_macro => (name, self.after_keyword(rest)),
            (None, &[name, value]) if !is_macro => match self.lambda_text(value) {
                Some(text) => (name, text),
                None => return Ok((name, Defined::Value(value))),
            },
            (None, &[name]) if !is_macro && self.dialect.has(Features::REPORT_FORMS) => {
                return Ok((name, Defined::Value(Form::new(self.dialect.nothing(), name.span))));
            }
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
        if let Some((constant, value)) = self.defined_constant(form).filter(|_| !is_macro) {
            return Ok(self.restatement(constant, value));
        }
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
            (name, Defined::Procedure(text)) => {
                let takes = if is_macro { Takes::Operands } else { Takes::Values };
                let name = self.defined_name(name)?;
                self.note_procedure(text);
                Ok(Node::DefineForm { name, form: text.value, takes })
            }
            (_, Defined::Value(_)) if self.dialect.procedures == Procedures::Table => {
                Err(self.no_top_level_values())
            }
            (name, Defined::Value(value)) => {
                let name = self.defined_name(name)?;
                Ok(Node::Define { name, form: form.value, value: Box::new(self.defined_value(name, value)) })
            }
        }
    }

    pub(super) fn defined_value(&mut self, name: Symbol, value: Form) -> Expression {
        let outer = self.defining.replace((name, value.span));
        let expression = self.expression(value);
        self.defining = outer;
        expression
    }

    /// A name that a macro brings in and defines at top level is that expansion's own, and replaces no other.
    pub(super) fn defined_name(&mut self, form: Form) -> Result<Symbol, Fault> {
        let name = self.variable_name(form)?;
        if self.survey.as_mut().is_some_and(|survey| !survey.define(form, name)) {
            return Ok(name);
        }
        Ok(self.heap.symbols.name_to_define(name))
    }

    /// The two operands of a DEFINE whose name is NIL, `#f` or `#t`.
    pub(super) fn defined_constant(&self, form: Form) -> Option<(Form, Form)> {
        let (constant, rest) = self.split(self.split(form)?.1)?;
        let (value, end) = self.split(rest)?;
        (end.value.is_nil()
            && (constant.value.is_nil() || self.dialect.conflates() && constant.value.is_boolean()))
        .then_some((constant, value))
    }

    /// Many programs begin by defining NIL as what it already is. Any other value is an error.
    fn restatement(&mut self, constant: Form, value: Form) -> Node {
        let itself = || Node::Constant(constant.value).at(constant.span);
        let name = value.value.as_symbol().map(|name| self.heap.symbols.name(name));
        // Not every dialect has these two words, but what they mean here is plain.
        if name == Some(if constant.value == Value::TRUE { "TRUE" } else { "FALSE" }) {
            return itself().node;
        }
        let operands = vec![self.expression(value), itself()];
        let is_same = self.inline(Inline::Eq, Intrinsic::Eq, operands).at(value.span);
        let refusal = Node::Fault(self.not_a_name(constant)).at(constant.span);
        Node::Cond { clauses: vec![(is_same, Some(itself()))], otherwise: Box::new(refusal) }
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
        let name = self.variable_name(place)?;
        self.note_reference(place);
        self.check_assignable(name)?;
        let (span, place) = (place.span, self.place(name, must_exist));
        let node = Node::Assign { place, value: Box::new(self.expression_named(name, value)) };
        Ok(if let Place::Free { .. } = place { self.screened(name, node, span) } else { node })
    }

    /// `SETQ` of several pairs, each assigned before the next value is found.
    pub(super) fn assignments(&mut self, operands: &[Form], form: Form) -> Analysis {
        let steps = operands.chunks(2).map(|pair| match *pair {
            [place, value] => Ok(self.assignment(place, value, false)?.at(form.span)),
            _ => Err(form.bad(format!(
                "SETQ takes names and values in pairs, but {} has no value.",
                self.brief(pair[0])
            ))),
        });
        steps.collect::<Result<_, _>>().map(Node::Sequence)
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
