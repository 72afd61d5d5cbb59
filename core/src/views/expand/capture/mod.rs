//! `%%expand`: each form is expanded on a private copy of the machine, and then run only if it is a definition.

mod code;
mod steps;

use steps::Unfolder;

use super::draw;
use super::model::Expansion;
use crate::base::options::{QUOTED, Setting, Values, among_names, misspelled_option};
use crate::base::text::clip;
use crate::base::wording::too_large_to_copy;
use crate::console::Console;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::machine::{Error, Machine, NoObserver};
use crate::sandbox::{Budget, Sandbox};
use crate::syntax::{Datum, fold_name};
use crate::views::{Outcome, Script, View};

const MOST_NAMES: usize = 40;

pub const SETTINGS: &[Setting] = &[Setting {
    name: "forms",
    values: Values::OneOf(&["all"]),
    help: "Opens built-in forms such as `let` and `cond` too, and the macros of libraries.",
}];

pub struct Expanding {
    names: Vec<String>,
    opens_all: bool,
}

impl Expanding {
    pub fn read(rest: &str) -> Result<Expanding, String> {
        let (given, names) = among_names(rest, SETTINGS)?;
        if names.len() > MOST_NAMES || names.iter().any(|name| name.contains(['(', ')', '"', '\''])) {
            return Err(format!(
                "It takes the names of up to {MOST_NAMES} macros, but got `{}`. Code goes on the lines below.",
                clip(rest, QUOTED)
            ));
        }
        Ok(Expanding { names, opens_all: !given.is_empty() })
    }

    fn opens(&self, name: &str, is_users: bool) -> bool {
        let is_named = self.names.iter().any(|word| fold_name(word) == fold_name(name));
        // A library's helper is in the text only if a macro that was opened has put it there.
        let is_helper = name.starts_with('%') && !is_users;
        self.opens_all || is_named || is_helper || is_users && self.names.is_empty()
    }

    fn expand_all(
        &self,
        script: &mut dyn Script,
        expansion: &mut Expansion,
        console: &mut Console,
    ) -> Result<(), Error> {
        while let Some(form) = script.next_form(console)? {
            if script.entry_points().is_some() {
                let message =
                    "An interpreter runs this cell, and `%%expand` cannot see how it expands macros.";
                return Err(Error::at(Fault::new(FaultKind::BadMagic, message), form.span));
            }
            if self
                .expand(script.machine(), &form, expansion, console)
                .map_err(|fault| Error::at(fault, form.span))?
            {
                script.evaluate(&form, console, &mut NoObserver)?;
            }
        }
        Ok(())
    }

    /// Adds a form's steps, and returns whether the form is to be run.
    fn expand(
        &self,
        machine: &mut Machine,
        form: &Datum,
        expansion: &mut Expansion,
        console: &mut Console,
    ) -> Result<bool, Fault> {
        if !machine.can_copy(Budget::MACROS) {
            return Err(Fault::new(FaultKind::TooLarge, too_large_to_copy("nothing can be expanded")));
        }
        let opens = |name: &str, is_users| self.opens(name, is_users);
        let work = |console: &mut Console| {
            Unfolder::new(machine, form, &opens, expansion).run(form, machine, console)
        };
        let (is_definition, _) = Sandbox::default().run(Budget::COLUMN, console, work);
        console.check_interrupt().map(|()| is_definition)
    }

    /// Sentences on what was looked for in vain.
    fn unseen(&self, expansion: &Expansion, machine: &Machine) -> Vec<String> {
        let is_unseen =
            |word: &&String| expansion.steps.iter().all(|step| fold_name(&step.name) != fold_name(word));
        let note = |word: &String| {
            format!(
                "No use of a macro `{}` was seen.{}",
                clip(word, QUOTED),
                misspelled_option(word, SETTINGS)
            )
        };
        let (mut notes, dialect) =
            (Vec::from_iter(self.names.iter().filter(is_unseen).map(note)), machine.dialect);
        if notes.is_empty() && expansion.steps.is_empty() && expansion.notes.is_empty() {
            notes.push(match (self.opens_all, dialect.has(Features::DEFMACRO)) {
                (_, false) => format!("There is nothing to expand: `{dialect}` has no macros."),
                (true, _) => "There is nothing to expand in this cell.".to_owned(),
                _ => "This cell uses none of your macros. `%%expand forms=all` opens built-in forms too."
                    .to_owned(),
            });
        }
        notes
    }
}

impl View for Expanding {
    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let mut expansion = Expansion::default();
        let outcome = self.expand_all(script, &mut expansion, console);
        if outcome.is_ok() {
            expansion.notes.extend(self.unseen(&expansion, script.machine()));
        }
        draw::display(&expansion, console.page_width, console.is_column)
            .into_iter()
            .for_each(|it| console.announce(it));
        outcome.map(|()| None)
    }
}
