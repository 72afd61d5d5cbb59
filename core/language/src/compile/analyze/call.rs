//! Calls: of procedures, primitives and macros, with operands evaluated or suspended.

use super::{Analysis, Analyzer, Form};
use crate::code::{Arithmetic, BlockKind, DeoptReason, Maker, Outcomes};
use crate::compile::tree::{Expression, Guess, Inline, Node, Routine, Suspension};
use crate::dialect::{Cells, Errors, Features, Passing, Procedures, Scope, Structures};
use crate::heap::{Address, Symbol, Value};
use crate::library::Intrinsic;
use crate::library::{Body, Builtin};
use crate::syntax::Span;
use crate::toplevel::Takes;

/// The instructions that can stand for a call of this primitive, and an operand that they need added.
fn inlining(builtin: &Builtin, count: usize) -> Option<(Inline, Option<usize>)> {
    use Arithmetic::*;
    use Intrinsic as I;
    Some(match (builtin.intrinsic?, count) {
        (I::Add, 2..=8) => (Inline::Arithmetic(Add), None),
        (I::Subtract, 2..=8) => (Inline::Arithmetic(Subtract), None),
        (I::Multiply, 2..=8) => (Inline::Arithmetic(Multiply), None),
        (I::Increment, 1) => (Inline::Arithmetic(Add), Some(1)),
        (I::Decrement, 1) => (Inline::Arithmetic(Subtract), Some(1)),
        (I::Quotient, 2) => (Inline::Quotient, None),
        (I::Remainder, 2) => (Inline::Remainder, None),
        (I::Modulo, 2) => (Inline::Modulo, None),
        (I::Equal, 2) => (Inline::Compare(Outcomes::EQUAL), None),
        (I::Less, 2) => (Inline::Compare(Outcomes::LESS), None),
        (I::Greater, 2) => (Inline::Compare(Outcomes::GREATER), None),
        (I::AtMost, 2) => (Inline::Compare(Outcomes::AT_MOST), None),
        (I::AtLeast, 2) => (Inline::Compare(Outcomes::AT_LEAST), None),
        (I::IsZero, 1) => (Inline::Compare(Outcomes::EQUAL), Some(0)),
        (I::Cons, 2) => (Inline::Cons, None),
        (I::List, 0..=8) => (Inline::List, None),
        (I::Force, 1) => (Inline::Force(""), None),
        (I::StreamTail, 1) => (Inline::Force("D"), None),
        (I::Eq, 2) => (Inline::Eq, None),
        (I::IsNull, 1) => (Inline::Null, None),
        (I::Not, 1) => (Inline::Not, None),
        (I::IsAtom, 1) => (Inline::Atom, None),
        (I::IsPair, 1) => (Inline::Pair, None),
        (I::IsNumber, 1) => (Inline::Number, None),
        (I::IsSymbol, 1) => (Inline::Symbol, None),
        (I::Select(path), 1) => (Inline::Select(path), None),
        _ => return None,
    })
}

impl Analyzer<'_> {
    /// A call, even if its operator is spelled like a keyword.
    pub fn forced_call(&mut self, form: Form) -> Expression {
        let call = self.nested(form.span, |this| {
            let parts = this.items(form)?;
            this.call(form, &parts)
        });
        self.sourced(call, form, None)
    }

    pub(super) fn call(&mut self, form: Form, parts: &[Form]) -> Analysis {
        let (operator, operands) = (parts[0], &parts[1..]);
        let Some(name) = operator.value.as_symbol() else {
            if let Some(call) = self.call_of_text(operator, operands) {
                return call;
            }
            if operator.value.is_pair() {
                self.needs(Features::ANY_OPERATOR, "calls whose operator is not a name")?;
            }
            return self.direct_call(operator, operands).unwrap_or_else(|| {
                let operator = self.expression(operator);
                Ok(self.ordinary_call(operator, operands))
            });
        };
        let is_variable = self.operator_variable(name).is_some();
        let builtin = self.builtin(name).filter(|_| !is_variable);
        if let Some(node) = builtin.and_then(|builtin| self.known_call(builtin, operands, operator.span)) {
            return Ok(self.guard(name, form, node));
        }
        let operator = self.operator(name, operator.span);
        let call = self.ordinary_call(operator, operands);
        // With two cells, a variable is called only for as long as its name has no function.
        Ok(if is_variable && self.dialect.cells == Cells::Two { self.guard(name, form, call) } else { call })
    }

    pub(super) fn operator(&mut self, name: Symbol, span: Span) -> Expression {
        let variable = self.operator_variable(name);
        let is_like_variable = self.dialect.cells == Cells::One
            && (self.dialect.has_references() || self.dialect.scope == Scope::Isolated);
        match variable {
            None if !is_like_variable => Node::Operator(self.mention(name)).at(span),
            _ => self.read(name, variable, span).at(span),
        }
    }

    pub(super) fn ordinary_call(&mut self, operator: Expression, operands: &[Form]) -> Node {
        let operands = operands.iter().map(|&form| self.lent(form)).collect();
        self.call_as_passed(operator, operands)
    }

    /// A call whose operands are suspended if the dialect suspends them.
    pub(super) fn call_as_passed(&self, operator: Expression, operands: Vec<Expression>) -> Node {
        Node::Call { operator: Box::new(operator), operands, is_lazy: self.dialect.passing.is_lazy() }
    }

    /// A call of a primitive, if knowing which one makes for better code.
    fn known_call(&mut self, builtin: &'static Builtin, forms: &[Form], span: Span) -> Option<Node> {
        // Where a handler gives the value of a call that fails, there must be a call for it to return to.
        if self.dialect.errors == Errors::CallError || matches!(builtin.body, Body::Constant(_)) {
            return None;
        }
        let copies = builtin.stores_from.is_some() && self.dialect.structures == Structures::Copied;
        let inlining = inlining(builtin, forms.len()).filter(|_| !copies);
        let suspends = match builtin.intrinsic {
            Some(Intrinsic::Cons) => self.dialect.cons_suspends(),
            _ => {
                builtin.is_lazy
                    && matches!(builtin.body, Body::Rust(_))
                    && self.dialect.passing == Passing::Need
            }
        };
        if inlining.is_none() && !self.dialect.passing.is_lazy() {
            return None;
        }
        let mut operands = match suspends {
            true => forms.iter().map(|&form| self.suspended(form, Passing::Need)).collect(),
            false => self.expressions(forms),
        };
        Some(match inlining {
            Some((operation, extra)) => {
                operands.extend(extra.map(|n| Node::Constant(Value::count(n)).at(span)));
                Node::Inline { operation, builtin, operands }
            }
            None => Node::call(Node::Constant(builtin.value).at(span), operands),
        })
    }

    /// A call that the compiler itself makes, which no definition of the user's can change.
    pub(super) fn primitive_call(&self, primitive: Intrinsic, operands: Vec<Expression>, span: Span) -> Node {
        Node::call(Node::Constant(primitive.builtin().value).at(span), operands)
    }

    pub(super) fn inline(&self, operation: Inline, primitive: Intrinsic, operands: Vec<Expression>) -> Node {
        Node::Inline { operation, builtin: primitive.builtin(), operands }
    }

    pub(super) fn operands(&mut self, forms: &[Form]) -> Vec<Expression> {
        forms.iter().map(|&form| self.operand(form)).collect()
    }

    pub(super) fn operand(&mut self, form: Form) -> Expression {
        self.suspended(form, self.dialect.passing)
    }

    /// An operand as `passing` hands it over. One that has nothing to put off is not suspended.
    fn suspended(&mut self, form: Form, passing: Passing) -> Expression {
        let is_constant = !form.value.is_pair() && form.value.as_symbol().is_none()
            || self
                .split(form)
                .is_some_and(|(head, rest)| self.is_word(head, Symbol::QUOTE) && self.is_singleton(rest));
        if !passing.is_lazy() || is_constant {
            return self.expression(form);
        }
        let variable = form.value.as_symbol().and_then(|name| self.lookup(name));
        let variable = variable.filter(|variable| self.ribs[variable.rib].maker != Maker::Labels);
        let guess = if passing == Passing::Need && form.value.is_pair() { self.guess(form, 3) } else { None };
        if variable.is_none() {
            self.capture();
        }
        let routine = self.suspension(form, passing);
        // A variable may be handed on as it is, and that is a look-up.
        let source = routine.body.source.filter(|_| variable.is_some());
        Expression {
            source,
            ..Node::Suspend(Box::new(Suspension { routine, variable, guess })).at(form.span)
        }
    }

    fn is_singleton(&self, list: Form) -> bool {
        self.split(list).is_some_and(|(_, rest)| rest.value.is_nil())
    }

    fn suspension(&mut self, form: Form, passing: Passing) -> Routine {
        self.level += 1;
        let body = self.expression(form);
        self.level -= 1;
        let flags = if passing == Passing::Name { Address::BY_NAME } else { 0 };
        Routine { flags, ..Routine::plain(BlockKind::Suspension, form.value, form.span, body) }
    }

    fn guess(&mut self, form: Form, depth: usize) -> Option<Guess> {
        if form.value.as_fixnum().is_some() {
            return Some(Guess::Constant(form.value));
        }
        if let Some(name) = form.value.as_symbol() {
            return self.lookup(name).map(Guess::Variable);
        }
        let (parts, depth) = (self.items(form).ok()?, depth.checked_sub(1)?);
        let name = parts.first()?.value.as_symbol().filter(|&name| self.operator_variable(name).is_none())?;
        let (operation, second) = match (inlining(self.builtin(name)?, parts.len() - 1)?, &parts[1..]) {
            ((Inline::Arithmetic(operation), Some(n)), _) => (operation, Guess::Constant(Value::count(n))),
            ((Inline::Arithmetic(operation), None), &[_, b]) => (operation, self.guess(b, depth)?),
            _ => return None,
        };
        Some(Guess::Combine(operation, Box::new([self.guess(parts[1], depth)?, second])))
    }

    pub(super) fn promise(&mut self, operand: Form) -> Node {
        self.capture();
        let suspension =
            Suspension { routine: self.suspension(operand, Passing::Need), variable: None, guess: None };
        self.inline(
            Inline::Delay,
            Intrinsic::Force,
            vec![Node::Suspend(Box::new(suspension)).at(operand.span)],
        )
    }

    pub(super) fn cons_stream(&mut self, head: Form, tail: Form) -> Node {
        let operands = vec![self.expression(head), self.promise(tail).at(tail.span)];
        self.inline(Inline::Cons, Intrinsic::Cons, operands)
    }

    pub(super) fn strcons(&mut self, head: Form, tail: Form) -> Node {
        let (first, rest) = match self.dialect.cons_suspends() {
            true => (Passing::Need, Passing::Need),
            false => (Passing::Value, Passing::Name),
        };
        let operands = vec![self.suspended(head, first), self.suspended(tail, rest)];
        self.inline(Inline::Cons, Intrinsic::Cons, operands)
    }

    pub(super) fn is_macro(&self, name: Symbol) -> bool {
        let can_be_hidden = self.dialect.procedures != Procedures::Table && self.dialect.cells == Cells::One;
        if let Some(variable) = self.lookup_in_text(name).filter(|_| can_be_hidden) {
            return self.ribs[variable.rib].maker == Maker::Macrolet;
        }
        self.top_level_macro(name).is_some()
    }

    pub(super) fn top_level_macro(&self, name: Symbol) -> Option<Takes> {
        self.top.resolve(&self.context.for_operator(), self.free_name(name))?.meaning.as_macro(self.heap)
    }

    /// A macro is expanded when its call is first reached, and the expansion runs in the frames of that moment.
    pub(super) fn macro_call(&mut self, name: Symbol, form: Form, operator: Form) -> Analysis {
        if let Err(fault) =
            self.needs(Features::DEFMACRO, &format!("macros, and {} is one", self.spelled(name)))
        {
            return Ok(self.guard(name, form, Node::Fault(fault)));
        }
        if self.survey.is_some() {
            return Ok(Node::Constant(Value::NIL));
        }
        if self.mentions.is_some() {
            if let Some(&expansion) = self.expansions.and_then(|known| known.get(&form.value)) {
                self.mention(name);
                return Ok(self.expression(Form::new(expansion, form.span)).node);
            }
            self.macro_calls.extend(self.lookup_in_text(name).is_none().then_some((name, form.value)));
            return Ok(self.forced_call(form).node);
        }
        if self.dialect.scope == Scope::Snapshot {
            // The variables among the operands must be copied now, long before the expansion uses them.
            self.forced_call(form);
        }
        self.expose();
        let inner = Some(Box::new(self.operator(name, operator.span)));
        Ok(Node::Deopt { reason: DeoptReason::Macro, form: form.value, inner })
    }
}
