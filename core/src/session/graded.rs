//! `%%checks`: a cell of checks whose mark depends only on the student's definitions.

use super::Session;
use super::running::Running;
use super::script::{Body, Header, Settings, bad_magic};
use super::seal::{checks_in, defines_macro, seal};
use super::waiting::{defined_names, parts};
use crate::Limits;
use crate::base::options::{Setting, Values, among_names, misspelled_option};
use crate::base::tally::{How, Miss, Tally};
use crate::base::text::clip;
use crate::console::Console;
use crate::dialect::{Keyword, Named, OwnDialects};
use crate::fault::{Fault, FaultKind};
use crate::machine::{Ending, Error, Grading, NoObserver};
use crate::sandbox::{Budget, Output, Sandbox};
use crate::syntax::{Datum, Span};
use crate::views::{Outcome, Script, check};

#[rustfmt::skip]
pub const SETTINGS: &[Setting] = &[
    Setting { name: "steps", values: Values::Number(1.0..=1e12), help: "What each check may take. It is ten million unless given." },
    Setting { name: "points", values: Values::Number(0.0..=1e6), help: "The cell then succeeds, and its value is the share of these that was earned." },
];

/// How a graded cell is marked.
#[derive(Clone, Copy)]
pub struct Marking {
    steps: u64,
    points: Option<f64>,
}

impl Marking {
    pub fn read(rest: &str, own: &OwnDialects) -> Result<(Option<Named>, Marking), String> {
        let (given, words) = among_names(rest, SETTINGS)?;
        let number = |name| {
            given.iter().rfind(|(own, _)| *own == name).and_then(|(_, value)| value.parse::<f64>().ok())
        };
        let steps = number("steps").map_or(Budget::CHECKS.steps, |steps| steps as u64);
        if let Some(word) = words.iter().find(|word| word.contains('=')) {
            return Err(format!(
                "It has no option `{}`.{} It takes `steps=` and `points=`.",
                clip(word, 60),
                misspelled_option(word, SETTINGS)
            ));
        }
        let dialect = match &words[..] {
            [] => None,
            [name] => Some(own.parse(name)?),
            _ => return Err("It takes one dialect. Code goes on the lines below.".to_owned()),
        };
        Ok((dialect, Marking { steps, points: number("points") }))
    }
}

impl Session {
    pub(super) fn run_graded(
        &mut self,
        marking: Marking,
        header: &Header,
        body: &Body,
        console: &mut Console,
        settings: Settings,
    ) -> Outcome {
        let why =
            "Under `%%checks` there can be no line magic. A dialect and `steps=N` go on the first line.";
        let forms = body.forms_alone(settings.dialect, why)?;
        let is_check = checks_in(settings.dialect);
        let has_checks = Keyword::all().any(|keyword| keyword.is_check() && keyword.is_in(&settings.dialect));
        if !has_checks || !forms.iter().flat_map(|form| parts(form, true)).any(is_check) {
            let why = if has_checks {
                "`%%checks` needs some checks below it.".to_owned()
            } else {
                format!("`{}` has no checks.", settings.dialect)
            };
            return Err(bad_magic(why, header.span));
        }

        let mut copy = self.copy_for_grading(&forms, body.source.span(), marking, settings);
        let script = &mut Running::new(&mut copy, body.statements(settings.dialect)?, settings, 1);
        let (tally, record) =
            Sandbox::default().run(Budget::CHECKS, console, |console| grade(script, console));
        self.add_reads_of(&copy.machine);
        self.forms_ran_in.push(settings);
        for output in record.output {
            match output {
                Output::Printed(text) => console.print(&text),
                Output::Shown(display) => console.show(display),
            }
        }
        check::mark(&tally?, marking.points, console)
    }

    /// A private copy that has the student's definitions, and nothing else that their cells left.
    fn copy_for_grading(
        &mut self,
        forms: &[Datum],
        cell: Span,
        marking: Marking,
        settings: Settings,
    ) -> Session {
        let limits = Limits { memory: self.first_limits.most_memory, ..Limits::default() };
        let left_on = std::mem::replace(&mut self.machine.limits, limits);
        let mut copy = self.private_copy(Budget::CHECKS);
        self.machine.limits = left_on;
        copy.lasting = settings;
        copy.enter(settings);

        let machine = &mut copy.machine;
        machine.begin_cell();
        machine.state.forget_the_run();
        machine.top.seal = Some(seal(forms, cell, machine));

        let is_check = checks_in(settings.dialect);
        let plain = forms.iter().filter(|form| !defines_macro(form));
        let written = plain.flat_map(|form| parts(form, false)).filter(|part| is_check(part));
        machine.checks.grading = Some(Grading {
            steps: marking.steps,
            written: written.map(|check| (check.span, false)).collect(),
            has_macros: forms.iter().any(defines_macro),
            has_run_out_of_memory: false,
            forms: 0,
        });
        copy
    }
}

/// Runs every form, whatever became of those before it. Only an interrupt is an error.
fn grade(script: &mut Running, console: &mut Console) -> Result<Tally, Error> {
    let mut tally = Tally::default();
    let unbegun = |script: &mut Running, within: Span| {
        let written = script.machine().checks.grading.iter().flat_map(|grading| &grading.written);
        let mut places: Vec<_> = written
            .filter(|&(&place, is_begun)| !is_begun && within.encloses(place))
            .map(|(&place, _)| place)
            .collect();
        places.sort_by_key(|place| place.start);
        places
    };
    loop {
        console.set_budget(Budget::CHECKS.steps);
        let Some(form) = script.next_form(console)? else { break };
        let machine = script.machine();
        // What a runaway has left in the student's variables must not fail the later checks.
        let before = machine.can_copy(Budget::CHECKS).then(|| machine.clone());
        machine.restart_steps();
        let stopped = |why: &str| Some(Fault::new(FaultKind::CheckFailed, why).into());
        let error: Option<Error> = match script.evaluate(&form, console, &mut NoObserver) {
            Ok(Ending::EndOfCell) => stopped("The program called exit."),
            Ok(_) if script.machine().has_left_its_form() => {
                stopped("The program called a continuation of an earlier form.")
            }
            outcome => outcome.err(),
        };
        let is_explained = script.machine().checks.is_any_open() || !unbegun(script, form.span).is_empty();
        let mut made = script.machine().checks.take_tally();
        // A loop that is stopped had an unknown number of checks to go, so stopping it must earn nothing.
        if error.is_some() {
            made.failed += std::mem::take(&mut made.passed);
        }
        tally.add(made);
        let mut is_full = script
            .machine()
            .checks
            .grading
            .as_mut()
            .is_some_and(|grading| std::mem::take(&mut grading.has_run_out_of_memory));
        if let Some(error) = error {
            if matches!(error.kind, FaultKind::Interrupted | FaultKind::InternalError) {
                return Err(error);
            }
            console.set_budget(Budget::CHECKS.steps);
            script.session.unwind(&error, console);
            is_full |= error.kind == FaultKind::OutOfMemory;
            for name in defined_names(&form) {
                let machine = script.machine();
                machine.heap.symbols.find(name).into_iter().for_each(|name| _ = machine.forget(name));
            }
            if is_explained || !defined_names(&form).is_empty() {
                console.print_line(&format!("{} failed: {}", excerpt(script, form.span), error.message));
            } else {
                tally.fail(|| Miss {
                    expression: excerpt(script, form.span),
                    how: How::Stopped(error.message),
                });
            }
        }
        if let Some(mut before) = before.filter(|_| is_full) {
            before.checks = std::mem::take(&mut script.machine().checks);
            *script.machine() = before;
        }
    }
    for place in unbegun(script, script.source().span()) {
        tally.fail(|| Miss { expression: excerpt(script, place), how: How::Unreached });
    }
    Ok(tally)
}

fn excerpt(script: &Running, span: Span) -> String {
    let words: Vec<_> = script.sources().text(span).unwrap_or_default().split_whitespace().take(40).collect();
    clip(&words.join(" "), 80)
}
