//! Taking forms apart.

use super::{Analyzer, MOST_PARTS};
use crate::base::limits::BYTES_PER_PART_COMPILED;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::syntax::{Span, spell};

/// A piece of a program, and where it was written.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub value: Value,
    pub span: Span,
    /// Whether the user typed this form at the span. A form that a macro or a program made has the span of the form around it.
    pub is_written: bool,
}

impl Form {
    pub fn new(value: Value, span: Span) -> Form {
        Form { value, span, is_written: false }
    }

    pub fn is(&self, name: Symbol) -> bool {
        self.value == Value::symbol(name)
    }

    /// An error that blames this form.
    pub fn bad(&self, message: impl Into<String>) -> Fault {
        Fault::new(FaultKind::BadForm, message).about(self.value)
    }
}

impl Analyzer<'_> {
    /// The first element of a list, and the rest of it.
    pub(super) fn split(&self, list: Form) -> Option<(Form, Form)> {
        let (car, cdr) = self.heap.split(list.value)?;
        let written = self.heap.origin(list.value).span;
        let first = Form { value: car, span: written.or(list.span), is_written: !written.is_nowhere() };
        Some((first, Form::new(cdr, list.span)))
    }

    /// The first element of a list. Any other form is itself.
    pub(super) fn head(&self, form: Form) -> Form {
        self.split(form).map_or(form, |(head, _)| head)
    }

    /// The name that a list starts with.
    pub(super) fn operator_name(&self, form: Form) -> Option<Symbol> {
        self.heap.split(form.value)?.0.as_symbol()
    }

    pub(super) fn is_list(&self, form: Form) -> bool {
        form.value.is_pair() || self.dialect.is_empty_list(form.value)
    }

    /// The elements of a list, and whatever ends it.
    pub(super) fn items_and_tail(&mut self, list: Form) -> Result<(Vec<Form>, Form), Fault> {
        let (mut items, mut rest) = (Vec::new(), list);
        while let Some((first, others)) = self.split(rest) {
            self.parts += 1;
            if self.parts > MOST_PARTS {
                let message = format!("This form has more than {MOST_PARTS} parts, or contains itself.");
                return Err(Fault::new(FaultKind::TooLarge, message));
            }
            if self.parts > self.heap.cap() / BYTES_PER_PART_COMPILED {
                return Err(Fault::no_room("This form is too large to compile"));
            }
            self.tell_apart(first);
            items.push(first);
            rest = others;
        }
        if rest.value.is_thunk() || items.iter().any(|item| item.value.is_thunk()) {
            return Err(self.suspended_form());
        }
        Ok((items, Form { value: self.dialect.sees(rest.value), ..rest }))
    }

    pub(super) fn items(&mut self, list: Form) -> Result<Vec<Form>, Fault> {
        match self.items_and_tail(list)? {
            (items, tail) if tail.value.is_nil() => Ok(items),
            (items, _) if items.is_empty() => Err(list.bad("A list in parentheses belongs here.")),
            _ => {
                Err(list.bad("A form cannot have a dot in it. To make a dotted pair, quote it or use CONS."))
            }
        }
    }

    pub(super) fn suspended_form(&mut self) -> Fault {
        self.met_suspension = true;
        Fault::new(FaultKind::BadForm, "Part of this form is still suspended.")
    }

    /// The name that a form must be, which is about to be bound.
    pub(super) fn name(&mut self, form: Form) -> Result<Symbol, Fault> {
        let name = self.variable_name(form)?;
        self.give_subscript(name);
        self.survey.iter_mut().for_each(|survey| survey.expect(form, name));
        Ok(name)
    }

    /// The name that a form must be.
    pub(super) fn variable_name(&mut self, form: Form) -> Result<Symbol, Fault> {
        let name = form.value.as_symbol().ok_or_else(|| self.not_a_name(form))?;
        if !self.context.is_library {
            self.heap.symbols.note_variable(name);
        }
        Ok(self.heap.symbols.pin(name))
    }

    pub(super) fn not_a_name(&self, form: Form) -> Fault {
        let fixed = "it cannot be bound, defined or assigned";
        let reason = match form.value {
            Value::NIL => format!("{} is the empty list, (), and {fixed}", spell("NIL", self.dialect.case)),
            Value::TRUE => format!("#t is a constant, and {fixed}"),
            Value::FALSE => format!("#f is a constant, and {fixed}"),
            _ => format!("{} is not one", self.brief(form)),
        };
        form.bad(format!("A name belongs here, but {reason}.")).at(form.span)
    }

    pub(super) fn brief(&self, form: Form) -> String {
        crate::print::brief(self.heap, &crate::library::Anonymous, form.value, &self.dialect)
    }
}
