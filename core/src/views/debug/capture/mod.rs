//! A stopped machine, as a [`Scene`].

mod evaluate;
mod parts;
mod scopes;

use parts::{Labelled, Thing};

use crate::base::debugger::{Call, Debugger, Motion, Row, Scene};
use crate::base::text::clip;
use crate::base::wording::counted;
use crate::code::BlockKind;
use crate::inspect::Active;
use crate::machine::{Activation, Machine, Stop, describe};
use crate::print::brief;
use crate::syntax::Span;
use crate::toplevel::Context;
use crate::views::diagram::capture::{Subject, draw_subject};
use crate::{Display, Host};

/// The innermost calls that are listed, and how many more are counted.
const MOST_CALLS: usize = 200;
const MOST_COUNTED: usize = 2_000_000;

pub struct Stopped<'m> {
    machine: &'m mut Machine,
    /// The user's innermost calls, and how many more there are.
    calls: Vec<Activation>,
    omitted: usize,
    line: Span,
    error: Option<String>,
}

pub fn guide(machine: &mut Machine, stop: Stop, debugger: &mut dyn Debugger) -> Motion {
    let mut users =
        Active::all(machine).map(|call| call.activation).filter(|&call| machine.is_in_source(call));
    let calls = users.by_ref().take(MOST_CALLS).collect();
    let omitted = users.take(MOST_COUNTED).count();
    debugger.stop(stop.cause, &mut Stopped { machine, calls, omitted, line: stop.line, error: stop.error })
}

impl<'m> Stopped<'m> {
    pub fn between_cells(machine: &'m mut Machine) -> Self {
        Stopped { machine, calls: Vec::new(), omitted: 0, line: Span::NOWHERE, error: None }
    }

    fn activation(&self, call: Option<usize>) -> Option<Activation> {
        self.calls.get(call?).copied()
    }

    fn active(&self, call: Option<usize>) -> Option<Active<'_>> {
        self.activation(call).map(|call| Active::of(self.machine, call))
    }

    fn context(&self, call: Option<usize>) -> Context {
        let own = self.active(call).map(|call| call.block().context);
        own.unwrap_or_else(|| self.machine.top_context())
    }

    fn name_of(&self, call: Active) -> String {
        let Machine { heap, code, .. } = &*self.machine;
        let block = call.block();
        let form = clip(&brief(heap, code, block.form, &block.context.dialect), 40);
        match block.kind {
            BlockKind::Form => "top level".to_owned(),
            BlockKind::Nested => match scopes::owner(self.machine, call) {
                Some(name) => format!("in {name}: {form}"),
                None => format!("evaluating {form}"),
            },
            BlockKind::Procedure { keyword: Some(_), .. }
                if let Some(name) = scopes::owner(self.machine, call) =>
            {
                format!("in {name}: {}", describe(self.machine, call.activation))
            }
            _ => describe(self.machine, call.activation),
        }
    }

    fn call(&self, index: usize) -> Option<Call> {
        let call = self.active(Some(index))?;
        let own = call.place();
        let is_on_line = (self.line.start..self.line.end).contains(&own.start);
        let span = if index == 0 && !is_on_line { self.line.or(own) } else { own };
        let source = self.machine.sources.find(span)?;
        let before = &source.text[..source.range(span).start];
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        let mut name = self.name_of(call);
        if index + 1 == self.calls.len() && self.omitted > 0 {
            let over = if self.omitted == MOST_COUNTED { "at least " } else { "" };
            name += &format!(", and {over}{}", counted(self.omitted, "outer call"));
        }
        Some(Call {
            name,
            origin: source.origin.clone(),
            text: source.text.clone(),
            line: 1 + before.matches('\n').count(),
            column,
        })
    }

    fn scopes(&self, call: Option<usize>) -> Vec<Labelled> {
        let error = self.error.clone().filter(|_| call == Some(0));
        scopes::of(self.machine, self.active(call), self.context(call), error)
    }
}

impl Scene for Stopped<'_> {
    fn calls(&self) -> Vec<Call> {
        (0..self.calls.len()).map_while(|index| self.call(index)).collect()
    }

    fn rows(&self, call: Option<usize>, path: &[usize]) -> Vec<Row> {
        let lens = parts::Lens { machine: self.machine, dialect: self.context(call).dialect };
        let open = |entries: Vec<Labelled>, &index: &usize| {
            entries.into_iter().nth(index).map_or_else(Vec::new, |entry| lens.parts(entry.thing))
        };
        path.iter().fold(self.scopes(call), open).into_iter().map(|entry| lens.row(entry)).collect()
    }

    fn diagram(&mut self, call: Option<usize>, name: &str, host: &mut dyn Host) -> Display {
        let mut variables = self.scopes(call).into_iter().flat_map(|scope| match scope.thing {
            Thing::Scope(variables) => variables,
            _ => Vec::new(),
        });
        let (thing, is_running) = (variables.find(|entry| entry.name == name), !self.calls.is_empty());
        let drawing = match thing.map(|entry| (entry.thing, entry.top_level_name)) {
            Some((_, Some(name))) => draw_subject(self.machine, Subject::Names(&[name]), None, host),
            Some((Thing::Value(value), _)) if is_running && value.present().is_some() => {
                draw_subject(self.machine, Subject::Result(Some(value)), Some(name), host)
            }
            _ => None,
        };
        drawing.unwrap_or_else(|| Display::plain("Only a variable that has a value has a diagram."))
    }

    fn evaluate(&self, call: Option<usize>, code: &str, host: &mut dyn Host) -> String {
        evaluate::on_a_copy(self.machine, self.activation(call), self.context(call).dialect, code, host)
    }
}
