//! Which keyword a list starts with, and the shapes that each special form may have.

use super::{Analysis, Analyzer, Form};
use crate::code::{Exit, Maker, Syntax};
use crate::compile::tree::Node;
use crate::dialect::{Features as F, Keyword, Special};
use crate::fault::Fault;
use crate::heap::Symbol;
use crate::library::Intrinsic;

impl Analyzer<'_> {
    /// Whether a name is a keyword of the dialect, and no binding can hide it here.
    pub(super) fn is_reserved(&self, name: Symbol) -> bool {
        let Some(keyword) = self.keyword_named(name) else { return false };
        if self.is_hygienic() && (self.lookup_in_text(name).is_some() || self.is_defined(name)) {
            return false;
        }
        keyword.is_reserved(&self.dialect, self.is_outermost)
    }

    /// The keyword that a list starts with, whether or not the dialect has it, unless a binding hides it.
    pub fn keyword_of(&self, form: Form) -> Option<Keyword> {
        let name = self.operator_name(form)?;
        let keyword = self.keyword_named(name)?;
        let is_visible = || self.operator_variable(name).is_none() && !self.is_defined(name);
        (self.is_reserved(name) || is_visible()).then_some(keyword)
    }

    /// The special form that a list is, in this dialect.
    pub(super) fn special_of(&self, form: Form) -> Option<Special> {
        self.keyword_of(form).filter(|keyword| keyword.is_in(&self.dialect)).map(|keyword| keyword.0.special)
    }

    pub(super) fn malformed(&self, usage: &str, form: Form) -> Fault {
        let name = self.brief(self.head(form));
        form.bad(format!("This {name} is not well formed. It is written ({name} {usage})."))
    }

    pub(super) fn special_form(&mut self, keyword: Keyword, form: Form, parts: &[Form]) -> Analysis {
        let node = self.by_shape(keyword, form, parts);
        self.syntax = Some(Syntax::Special(keyword.0.special));
        node
    }

    /// A call of a primitive, whose operand is the body as a procedure of the names.
    fn handed_to(
        &mut self,
        primitive: Intrinsic,
        maker: Maker,
        names: &[Form],
        body: &[Form],
        form: Form,
    ) -> Analysis {
        let parameters = self.parameters(names, None, false)?;
        let procedure = self.procedure(maker, parameters, form, |this| this.body(body));
        Ok(self.primitive_call(primitive, vec![Node::Lambda(Box::new(procedure)).at(form.span)], form.span))
    }

    fn by_shape(&mut self, keyword: Keyword, form: Form, parts: &[Form]) -> Analysis {
        use Special::*;
        let is_strict = self.dialect.has(F::MINIMAL_FORMS);
        match (keyword.0.special, &parts[1..]) {
            // A quoted LAMBDA list may be called, and then its free names are used.
            (Quote, &[datum]) if self.mentions.is_some() && self.lambda_text(datum).is_some() => {
                Ok(self.expression(datum).node)
            }
            (Quote | Function, &[datum])
                if self.survey.is_some()
                    && self.dialect.has(F::OPEN_LAMBDA)
                    && self.lambda_text(datum).is_some() =>
            {
                Ok(self.expression(datum).node)
            }
            (Quote, &[datum]) => Ok(self.quotation(datum)),
            (Quasiquote, &[template]) => Ok(Node::Sequence(vec![self.quasiquote(template, 0)])),
            (Lambda, [parameters, body @ ..]) if is_strict || !body.is_empty() => {
                self.check_parameters(*parameters).map_err(|fault| fault.about(form.value))?;
                Ok(self.lambda(None, form))
            }
            (Flambda, [_, _, ..]) => Ok(self.flambda(form)),
            (Define, &[deck]) if self.dialect.has(F::DECKS) && self.is_outermost => {
                self.deck_of_definitions(deck)
            }
            (Define, [_, _, ..]) => self.define(form, false),
            (Define, [name]) if self.dialect.has(F::REPORT_FORMS) && !self.is_list(*name) => {
                self.define(form, false)
            }
            (Defmacro, [_, _, ..]) => self.define(form, true),
            (Macrolet, [macros, body @ ..]) if !body.is_empty() => self.macrolet(*macros, body),
            (Cond, clauses) => self.cond(form, clauses),
            (If, operands @ [_, _, _]) => Ok(self.conditional(operands)),
            (If, operands @ [_, _]) if !is_strict => Ok(self.conditional(operands)),
            (If, operands) if self.dialect.has(F::COMBINATIONS) => Ok(self.conditional(operands)),
            (And, operands) => Ok(Node::And(self.expressions(operands))),
            (Or, operands) => Ok(self.or(operands, form.span)),
            (When, [test, body @ ..]) => Ok(self.when(*test, true, body)),
            (Unless, [test, body @ ..]) => Ok(self.when(*test, false, body)),
            (Case, [key, clauses @ ..]) => self.case(*key, clauses),
            (Let, [name, bindings, body @ ..]) if !self.is_list(*name) && !body.is_empty() => {
                self.named_let(*name, *bindings, body, form)
            }
            (Let, [bindings, body @ ..]) if !body.is_empty() => self.plain_let(*bindings, body),
            (LetStar, [bindings, body @ ..]) if !body.is_empty() => {
                let bindings = self.items(*bindings)?;
                self.let_star(&bindings, body)
            }
            (Labels, [bindings, body @ ..]) if !body.is_empty() => self.labels(*bindings, body),
            (Do, [variables, exit, body @ ..]) => self.do_loop(*variables, *exit, body, form),
            (Progn, steps @ [_, ..]) => Ok(self.sequence(steps)),
            (Progn, []) if is_strict || self.dialect.has(F::DO) => Ok(self.sequence(&[])),
            (Catch, [name, body @ ..]) if !body.is_empty() => {
                self.handed_to(Intrinsic::CallWithContinuation, Maker::Catch, &[*name], body, form)
            }
            (Reset, body @ [_, ..]) => {
                self.handed_to(Intrinsic::Reset, Maker::Derived("RESET"), &[], body, form)
            }
            (Shift, [name, body @ ..]) if !body.is_empty() => {
                self.handed_to(Intrinsic::Shift, Maker::Derived("SHIFT"), &[*name], body, form)
            }
            (Uninterruptibly, &[body]) => Ok(Node::Atomic(Box::new(self.expression(body)))),
            (Setq, &[place, value]) => self
                .assignment(place, value, self.dialect.has(F::SET_NEEDS_BINDING))
                .map_err(|fault| fault.about(form.value)),
            (Setq, pairs @ [_, _, ..]) if self.dialect.has(F::SETQ_PAIRS) => self.assignments(pairs, form),
            (Asetq, &[place, value]) => self.assignment(place, value, true),
            (Fluidsetq, &[name, value]) => self.fluid_assignment(name, value, true),
            (Fluid, &[name]) => self.fluid(name),
            (Delay, &[operand]) => Ok(self.promise(operand)),
            (ConsStream, &[head, tail]) => Ok(self.cons_stream(head, tail)),
            (Strcons, &[head, tail]) => Ok(self.strcons(head, tail)),
            (DefineSyntax, rest) if let Err(fault) = self.refuse_syntax_objects(rest) => Err(fault),
            (DefineSyntax, &[name, rules]) => self.define_syntax(form, name, rules),
            (LetSyntax, [macros, body @ ..]) if !body.is_empty() => self.let_syntax(*macros, body, false),
            (LetrecSyntax, [macros, body @ ..]) if !body.is_empty() => self.let_syntax(*macros, body, true),
            (SyntaxRules, _) => {
                Err(form.bad("A syntax-rules belongs in a define-syntax, which gives the macro its name."))
            }
            (SyntaxError, [message, irritants @ ..]) => Err(self.syntax_error(form, *message, irritants)),
            (NamedLambda, [heading, _, ..]) if heading.value.is_pair() => self.named_lambda(form),
            (DefineLibrary, [name, ..]) => self.define_library(form, *name),
            (Defun, &[name, _, ..]) => self.defun(form, name),
            (Defprop, operands @ [_, _, _]) => Ok(self.defprop(form, operands)),
            (Function, &[function]) => self.function(function),
            (Label, _) if self.label_parts(form).is_some() => Ok(self.quotation(form)),
            (Declare, _) => Ok(self.quotation(parts[0])),
            (Status, &[question]) => self.status(question),
            (Prog, [variables, body @ ..]) => self.prog(*variables, body, form),
            (ProgDo, operands) => self.prog_do(operands, form),
            (Go, &[tag]) => Ok(self.go(tag)),
            (Return, operands @ ([] | [_])) => self.exit(Exit::Return, operands, form),
            (Throw, operands @ ([_] | [_, _])) => self.exit(Exit::Throw, operands, form),
            (ErrExit, operands @ ([] | [_])) => self.exit(Exit::Err, operands, form),
            (TaggedCatch, [body, tag @ ..]) if tag.len() < 2 => self.tagged_catch(*body, tag.first()),
            (Errset, [body, prints @ ..]) if prints.len() < 2 => Ok(self.errset(*body, prints.first())),
            (CheckExpect, operands @ [_, _]) => Ok(self.check(Intrinsic::JudgeValue, operands, form)),
            (CheckWithin, operands @ [_, _, _]) => Ok(self.check(Intrinsic::JudgeNearness, operands, form)),
            (CheckError, operands @ ([_] | [_, _])) => Ok(self.check(Intrinsic::JudgeError, operands, form)),
            (Derived, _) => self.expansion(form),
            _ => Err(self.malformed(keyword.0.usage, form)),
        }
    }
}
