//! `%%reduce`: definitions are made as usual, and every other form is traced.

mod calculator;
mod world;

use world::Surroundings;

use crate::base::options::{Setting, Values, choice};
use crate::console::Console;
use crate::dialect::{Cells, Dialect, Features, Keyword, Order as Evaluation, Passing, Scope, Structures};
use crate::fault::{Fault, FaultKind};
use crate::machine::{self, Error, Machine, NoObserver};
use crate::syntax::Datum;
use crate::views::reduce::model::{Finish, Order, Reduction};
use crate::views::{Outcome, Script, View};

pub const ORDER: Setting = Setting {
    name: "order",
    values: Values::OneOf(&["applicative", "normal", "need"]),
    help: "Operands are reduced first, which is the default, or copied as they are, or shared.",
};

pub struct Reducing(Order);

impl Reducing {
    pub fn read(options: &str) -> Result<Reducing, String> {
        let orders = [Order::Applicative, Order::Normal, Order::Need];
        Ok(Reducing(orders[choice(options, &ORDER)?.unwrap_or(0)]))
    }
}

impl View for Reducing {
    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let mut shown = None;
        while let Some(form) = script.next_form(console)? {
            let value = if is_definition(&form, script.machine().dialect) {
                match script.evaluate(&form, console, &mut NoObserver)? {
                    machine::Ending::Value(name) => Some(name),
                    _ => None,
                }
            } else {
                let machine = script.machine();
                trace(machine, &form, self.0, console)?.map(|value| machine.heap.load(&value))
            };
            shown = match value {
                Some(value) => script.present(value, form.span, console, &mut NoObserver)?,
                None => None,
            };
        }
        Ok(shown)
    }
}

/// Shows a form's trace, and returns the value that it ends in, if that is plain data.
fn trace(
    machine: &mut Machine,
    form: &Datum,
    order: Order,
    console: &mut Console,
) -> Result<Option<Datum>, Error> {
    let dialect = machine.dialect;
    if let Some(why) = why_irreducible(dialect) {
        return Err(Error::at(Fault::new(FaultKind::NotReducible, why), form.span));
    }
    let mut surroundings = Surroundings::of(machine, console);
    let trace = Reduction::of(form, order, &mut surroundings);
    for (context, name) in surroundings.reads {
        machine.top.note_read(&context, name, dialect.top_level);
    }
    let trace = trace.map_err(|stop| Error::at(stop.fault, stop.span.or(form.span)))?;
    console.check_interrupt()?;
    console.show(trace.display(remark(dialect, order).as_deref(), console.page_width));
    match trace.ending {
        Finish::Stopped(stop) => Err(Error::at(stop.fault, stop.span.or(form.span))),
        _ => Ok(trace.value),
    }
}

fn why_irreducible(dialect: Dialect) -> Option<String> {
    let is_modelled = matches!(dialect.scope, Scope::Lexical | Scope::Dynamic)
        && dialect.structures != Structures::Copied
        && dialect.order != Evaluation::RightToLeft;
    Some(match dialect.cells {
        _ if dialect.has(Features::REFLECTION) => format!(
            "In `{dialect}` any call may take hold of its environment, and substitution has none. \
             `%%step` can show this program."
        ),
        Cells::Two => format!(
            "In `{dialect}` a name means one thing at the start of a call and another elsewhere, and substitution gives \
             it just one meaning. `%%step` and `%%trace` can show this program."
        ),
        Cells::One if is_modelled => return None,
        Cells::One => format!(
            "Substitution gives lexical scope, shares what it substitutes, and goes from left to right. `{dialect}` does \
             otherwise. `%%step` and `%%trace` can show this program."
        ),
    })
}

/// Whether a form is one that gives names their meanings, and so is run and not traced.
fn is_definition(form: &Datum, dialect: Dialect) -> bool {
    form.head().and_then(Keyword::named).is_some_and(|keyword| {
        let is_declaration = keyword.name().starts_with("DEFINE-") || keyword.name() == "IMPORT";
        keyword.is_definition() || is_declaration && keyword.is_in(&dialect)
    })
}

/// A warning for where the trace is not a model of the dialect.
fn remark(dialect: Dialect, order: Order) -> Option<String> {
    if dialect.scope == Scope::Dynamic {
        return Some(format!(
            "Substitution gives lexical scope, so `{dialect}` itself may give another answer."
        ));
    }
    let own = match dialect.passing {
        Passing::Value | Passing::Reference => return None,
        Passing::Name => "normal",
        Passing::Need => "need",
    };
    (order == Order::Applicative)
        .then(|| format!("`{dialect}` passes operands unevaluated, as `%%reduce {own}` does."))
}
