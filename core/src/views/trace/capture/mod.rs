//! `%%trace`: runs a cell, and keeps a line for each call of the user's procedures.

mod tracer;

use tracer::Tracer;

use super::draw::Coverage;
use crate::base::options::{QUOTED, Setting, Values, among_names, misspelled_option};
use crate::base::text::clip;
use crate::base::wording::did_you_mean;
use crate::console::Console;
use crate::fault::FaultKind;
use crate::inspect::interpreted::Detail;
use crate::library::Builtin;
use crate::machine::Machine;
use crate::syntax::{Notation, Reader, fold_name, spell};
use crate::views::diagram::model::LEVEL;
use crate::views::{Outcome, Script, View};

const MOST_NAMES: usize = 40;

pub const SETTINGS: &[Setting] = &[
    Setting { name: "calls", values: Values::OneOf(&["all"]), help: "Shows more rows than fit a slide." },
    LEVEL,
];

pub struct Tracing {
    words: Vec<String>,
    extent: Coverage,
    shows_interpreter: bool,
}

impl Tracing {
    pub fn read(rest: &str) -> Result<Tracing, String> {
        let (given, words) = among_names(rest, SETTINGS)?;
        if words.iter().any(|word| word.contains(['(', ')', '"', '\''])) {
            return Err(format!(
                "It takes the names of procedures, but got `{}`. Code goes on the lines below.",
                clip(rest, QUOTED)
            ));
        }
        let has = |word: &str| given.iter().any(|(_, value)| value == word);
        let extent = if has("all") { Coverage::All } else { Coverage::Slide };
        match words.len() {
            0..=MOST_NAMES => Ok(Tracing { words, extent, shows_interpreter: has("interpreter") }),
            _ => Err(format!("It takes at most {MOST_NAMES} names. With none, it traces every procedure.")),
        }
    }
}

impl View for Tracing {
    fn detail(&self, _: &mut dyn Script) -> Option<Detail> {
        (!self.shows_interpreter).then_some(Detail::EndOfCell)
    }

    fn show(&self, script: &mut dyn Script, console: &mut Console) -> Outcome {
        let machine = script.machine();
        let names = self.words.iter().map(|word| name_of(word, machine.dialect.notation)).collect();
        let mut tracer = Tracer::new(machine, names, self.extent);
        let outcome = script.run(console, &mut tracer);
        let has_failed = outcome.as_ref().is_err_and(|error| error.kind != FaultKind::Interrupted);
        tracer.conclude(has_failed, script.machine(), console);
        tracer.run.finish(script.machine());
        outcome
    }
}

fn name_of(word: &str, notation: Notation) -> String {
    let datum = Reader::new(word, 0, notation).next_datum().ok().flatten();
    datum.as_ref().and_then(|datum| datum.as_symbol()).map_or_else(|| fold_name(word), str::to_owned)
}

fn why_uncalled(machine: &Machine, name: &str) -> String {
    let (context, case) = (machine.top_context(), machine.dialect.case);
    let defined: Vec<_> = machine.top.newest(&context).map(|at| machine.heap.symbols.name(at.name)).collect();
    let word = clip(&spell(name, case), QUOTED);
    if defined.contains(&name) {
        format!("No call of `{word}` was seen.")
    } else if Builtin::find(name, machine.dialect.row().choices.libraries).is_some() {
        format!("`{word}` is a primitive, and only your own procedures are traced.")
    } else {
        let offer = did_you_mean(&word, defined.iter().map(|name| spell(name, case)));
        format!("No call of `{word}` was seen.{offer}{}", misspelled_option(&word, SETTINGS))
    }
}
