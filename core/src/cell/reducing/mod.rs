//! `%%reduce`: definitions are made as usual, and every other form is traced.

mod world;

use world::Surroundings;

use super::Session;
use super::report::Error;
use super::run::{Outcome, Run, Script};
use super::script::Statement;
use crate::console::Console;
use crate::dialect::{Dialect, Features, Passing, Scope};
use crate::fault::{Fault, FaultKind};
use crate::machine::{self, Nobody};
use crate::syntax::Datum;
use crate::view::reduce::{Ending, Order, Trace};

impl Session {
    pub(super) fn run_reduced(&mut self, script: Script, is_normal: bool, console: &mut Console) -> Outcome {
        let order = if is_normal { Order::Normal } else { Order::Applicative };
        let Script { statements, settings, nesting, .. } = script;
        let run = &mut Run { console, observer: &mut Nobody, settings, nesting };
        let mut shown = None;
        for statement in &statements {
            run.console.check_interrupt()?;
            self.machine.dialect = run.settings.in_force();
            let form = match statement {
                Statement::Form(form) => form,
                Statement::Magic(magic, span) => {
                    self.run_magic(magic, *span, run)?;
                    continue;
                }
            };
            let value = if is_definition(form) {
                match self.run_form(form, run)? {
                    machine::Ending::Value(name) => Some(name),
                    _ => None,
                }
            } else {
                self.trace(form, order, run.console)?.map(|value| self.machine.heap.load(&value))
            };
            shown = match value {
                Some(value) if nesting == 0 => self.present(value, true, form.span, run)?,
                _ => None,
            };
        }
        Ok(shown)
    }

    /// Shows a form's trace, and returns the value that it ends in, if that is plain data.
    fn trace(&self, form: &Datum, order: Order, console: &mut Console) -> Result<Option<Datum>, Error> {
        let dialect = self.machine.dialect;
        if dialect.has(Features::REFLECTION) {
            let message = format!(
                "In `{dialect}` any call may take hold of its environment, and substitution has none. \
                 `%%step` can show this program."
            );
            return Err(Error::at(Fault::new(FaultKind::NotReducible, message), form.span));
        }
        let (mut world, from) = Surroundings::of(&self.machine, console);
        let trace = Trace::of(form, from, order, &mut world)
            .map_err(|stop| Error::at(stop.fault, stop.span.or(form.span)))?;
        console.check_interrupt()?;
        console.show(trace.display(remark(dialect, order).as_deref()));
        match trace.ending {
            Ending::Stopped(stop) => Err(Error::at(stop.fault, stop.span.or(form.span))),
            _ => Ok(trace.value),
        }
    }
}

fn is_definition(form: &Datum) -> bool {
    matches!(form.elements().first().and_then(Datum::as_symbol), Some("DEFINE" | "DEFMACRO"))
}

/// A warning for where the trace is not a model of the dialect.
fn remark(dialect: Dialect, order: Order) -> Option<String> {
    if dialect.scope == Scope::Dynamic {
        return Some(format!(
            "Substitution gives lexical scope, so `{dialect}` itself may give another answer."
        ));
    }
    (dialect.passing != Passing::Value && order == Order::Applicative)
        .then(|| format!("`{dialect}` passes operands unevaluated, as `%%reduce normal` does."))
}
