//! The steps of one form. The compiler is asked which use of a macro it would expand first, that use is replaced by its
//! expansion, and the compiler is asked again. So every step is a whole program, and no second expander can disagree.

use std::rc::Rc;

use super::code::{attempt, code};
use crate::base::wording::{cut_after, needs_more_than};
use crate::compile::{Expander, Numbered, Use};
use crate::console::Console;
use crate::dialect::Special;
use crate::heap::Value;
use crate::machine::Machine;
use crate::sandbox::Budget;
use crate::syntax::{Datum, Span, spell};
use crate::toplevel::Context;
use crate::views::expand::model::{Expansion, Sequel, Step};

/// For one form.
const MOST_STEPS: usize = 100;
const MOST_PARTS: usize = 3000;
/// For the whole cell.
const MOST_TOKENS: usize = 100_000;
/// The forms that are looked at to tell whether an expansion only defines.
const MOST_PIECES: usize = 10_000;

const TOO_MUCH_WORK: &str = "It takes too much work to follow, and may have no end.";

/// The built-in forms that only give names their meanings, apart from those that start with `DEFINE`.
const DEFINERS: &str = "DEFMACRO DEFUN DEFPROP STRUCT IMPORT REQUIRE PROVIDE #%REQUIRE #%PROVIDE #LANG";

pub struct Unfolder<'s> {
    /// A private copy.
    machine: Machine,
    /// The size of its heap at which the work is given up.
    most_bytes: usize,
    text: Numbered,
    opens: &'s dyn Fn(&str, bool) -> bool,
    expansion: &'s mut Expansion,
}

/// One of the forms in a top-level sequence, which may be the only one.
struct Subform {
    form: Value,
    span: Span,
    is_definition: bool,
}

impl<'s> Unfolder<'s> {
    pub fn new(
        original: &Machine,
        form: &Datum,
        opens: &'s dyn Fn(&str, bool) -> bool,
        expansion: &'s mut Expansion,
    ) -> Self {
        let mut machine = original.scratch(Budget::COLUMN);
        machine.top.ghosts.read.clear();
        let (form, most_bytes) =
            (machine.heap.load(form), machine.heap.size() + Budget::MACROS.memory as usize);
        machine.heap.symbols.begin_form(machine.hash_of_text(form));
        Unfolder {
            text: Numbered::of(&mut machine.heap, form, MOST_PARTS),
            machine,
            most_bytes,
            opens,
            expansion,
        }
    }

    /// Takes the form's steps, and returns whether it does nothing but define. What they read counts as read in `original`.
    pub fn run(mut self, form: &Datum, original: &mut Machine, console: &mut Console) -> bool {
        let first = self.expansion.steps.len();
        if let Err(why) = self.take_steps(first, console) {
            let count = self.expansion.steps.len() - first;
            self.note(if count == 0 {
                why.to_owned()
            } else {
                cut_after("expansion of a form", count, "step", why)
            });
        }
        let symbols = &self.machine.heap.symbols;
        for &(name, _) in self.machine.top.ghosts.read.keys() {
            if original.heap.symbols.find(symbols.name(name)) == Some(name) {
                original.top.note_read(&original.top_context(), name, original.dialect.top_level);
            }
        }
        let form = match self.machine.addresses().are_held() {
            true => self.text.value(&self.machine.heap, 0),
            false => self.machine.heap.load(form),
        };
        self.machine.hold_addresses(Budget::MACROS.memory as usize);
        let pieces = self.pieces(form, Some(console));
        let count = pieces.iter().filter(|piece| piece.is_definition).count();
        if 0 < count && count < pieces.len() {
            self.note(
                "A form that does more than define is not run, so its definitions have not been made."
                    .to_owned(),
            );
        }
        0 < count && count == pieces.len()
    }

    fn note(&mut self, note: String) {
        let notes = &mut self.expansion.notes;
        notes.extend((!notes.contains(&note)).then_some(note));
    }

    fn context(&self) -> Context {
        self.machine.top_context()
    }

    fn is_spent(&self) -> bool {
        !self.machine.addresses().are_held() || self.machine.heap.size() > self.most_bytes
    }

    /// The error says why they are cut.
    fn take_steps(&mut self, first: usize, console: &mut Console) -> Result<(), &'static str> {
        let (mut defined, mut taken) = (0, None::<Step>);
        loop {
            if self.text.is_partial {
                return Err("A form is too large to follow.");
            } else if self.is_spent() || console.host.interrupted() {
                return Err(TOO_MUCH_WORK);
            }
            let context = self.context();
            let mut found = self.machine.compiler().survey(&self.text, context, self.opens);
            let now = Rc::new(code(&self.machine, &self.text, &found));
            self.expansion
                .steps
                .extend(taken.take().map(|step| Step { end: Sequel::Expanded(now.clone()), ..step }));
            let next = found.first.take();
            if let Some(definition) = self.definitions_before(next.as_ref()).nth(defined) {
                defined += 1;
                // If it fails, then so will the form when it is run.
                let _ = self.machine.value_of_form(definition, console);
                continue;
            }
            let steps = &mut self.expansion.steps;
            let mut step = Step {
                number: steps.len() + 1,
                name: String::new(),
                before: now,
                part: 0,
                attempts: Vec::new(),
                end: Sequel::Finished,
            };
            let Some(next) = next else {
                steps.extend((steps.len() > first && !found.is_cut).then_some(step));
                return if found.is_cut { Err(TOO_MUCH_WORK) } else { Ok(()) };
            };
            if steps.len() - first == MOST_STEPS
                || steps.iter().map(|step| step.before.tokens.len()).sum::<usize>() > MOST_TOKENS
            {
                return Err(if steps.len() == first {
                    "There is no room for some forms' steps."
                } else {
                    "It may have no end."
                });
            }
            (step.part, step.name) =
                (next.part, spell(self.machine.heap.symbols.name(next.name), context.dialect.case));
            if !found.binders.iter().any(|(&(_, name), binder)| name == next.name && binder.is_some()) {
                let name = self.machine.heap.symbols.top_level_name(next.name, |_| false);
                self.machine.top.note_read(&context, name, context.dialect.top_level);
            }
            match self.expand(next, &mut step, console) {
                Ok(()) => taken = Some(step),
                Err(why) => {
                    self.expansion.steps.push(Step { end: Sequel::Failed(why), ..step });
                    return Ok(());
                }
            }
        }
    }

    /// Replaces a use by its expansion, or says why it has none.
    fn expand(
        &mut self,
        Use { part, expander, .. }: Use,
        step: &mut Step,
        console: &mut Console,
    ) -> Result<(), String> {
        let call = self.text.value(&self.machine.heap, part);
        let (expansion, is_own) = match expander {
            Expander::Rules(attempts, expansion) => {
                step.attempts = attempts.iter().map(|it| attempt(&mut self.machine, it, call)).collect();
                (expansion.map_err(|fault| fault.message)?, None)
            }
            Expander::Procedure(operator) => {
                let operator =
                    operator.ok_or("The macro uses a variable that has no value until the program runs.")?;
                let mut witness = self.machine.clone();
                let expansion = expansion_by(&mut self.machine, operator, call, console)?;
                (
                    expansion,
                    Some(
                        self.own_names(&mut witness, operator, call, expansion, console).unwrap_or_default(),
                    ),
                )
            }
        };
        self.text =
            self.text.expanded(&mut self.machine.heap, (part, expansion), step.number, is_own.as_deref());
        Ok(())
    }

    /// Which parts of an expansion are names that the macro's procedure supplied, and did not take from the call. To find
    /// out, a `witness` expands a call with look-alikes for its names. `None` if the procedure can tell the difference.
    fn own_names(
        &mut self,
        witness: &mut Machine,
        operator: Value,
        call: Value,
        expansion: Value,
        console: &mut Console,
    ) -> Option<Vec<bool>> {
        let mut twins = rustc_hash::FxHashMap::default();
        let call = witness.heap.rewrite(call, |heap, atom, _| {
            let twin =
                |name| *twins.entry(name).or_insert_with(|| heap.symbols.new_alias(name, Some(name), 0));
            atom.as_symbol().map(twin).map_or(atom, Value::symbol)
        });
        let other = expansion_by(witness, operator, call, console).ok()?;
        let names = |machine: &mut Machine, form| {
            let text = Numbered::of(&mut machine.heap, form, MOST_PARTS);
            let name = |part| text.value(&machine.heap, part).as_symbol();
            let spelled = |name| (name, machine.heap.symbols.name(name).to_owned());
            (0..text.parts.len()).map(|part| name(part).map(spelled).unzip()).unzip::<_, _, Vec<_>, Vec<_>>()
        };
        let ((_, spellings), (others, other_spellings)) =
            (names(&mut self.machine, expansion), names(witness, other));
        let is_own = |name: Option<_>| name.is_some_and(|name| twins.values().all(|&twin| twin != name));
        (spellings == other_spellings).then(|| others.into_iter().map(is_own).collect())
    }

    /// The definitions that a run would have made before it came to a use, or else to the form's last piece.
    fn definitions_before(&mut self, next: Option<&Use>) -> impl Iterator<Item = Value> + use<> {
        let mut pieces = self.pieces(self.text.value(&self.machine.heap, 0), None);
        pieces.pop();
        let end = next.map_or(u32::MAX, |next| self.text.span(next.part).start);
        pieces
            .into_iter()
            .filter(move |piece| piece.is_definition && piece.span.end <= end)
            .map(|piece| piece.form)
    }

    /// The pieces of a form, apart from constants. Given a console, it looks through the macros that were not opened.
    fn pieces(&mut self, form: Value, mut console: Option<&mut Console>) -> Vec<Subform> {
        let (mut pieces, mut waiting, context) = (Vec::new(), vec![(form, Span::NOWHERE)], self.context());
        for round in 0.. {
            let Some((form, span)) = waiting.pop() else { break };
            if round == MOST_PIECES || self.is_spent() && round > 0 {
                return Vec::new();
            }
            let keyword = self.machine.compiler().keyword_of(form, context);
            let (is_definition, heap) = (self.is_definition(form, keyword.is_some()), &self.machine.heap);
            match keyword.map(|keyword| keyword.0.special) {
                Some(Special::Progn) => {
                    let lists =
                        std::iter::successors(Some(heap.cdr(form)), |&list| Some(heap.split(list)?.1));
                    let forms = lists
                        .take(MOST_PIECES)
                        .filter_map(|list| Some((heap.split(list)?.0, heap.origin(list).span)));
                    waiting.extend(Vec::from_iter(forms).into_iter().rev());
                }
                Some(Special::Quote) => {}
                _ if !form.is_pair() => {}
                _ => match console
                    .as_mut()
                    .filter(|_| !is_definition)
                    .and_then(|console| self.expanded(form, console))
                {
                    Some(expansion) => waiting.push((expansion, span)),
                    None => pieces.push(Subform { form, span, is_definition }),
                },
            }
        }
        pieces
    }

    fn is_definition(&self, form: Value, is_keyword: bool) -> bool {
        let (Machine { heap, top, .. }, context) = (&self.machine, self.context());
        heap.split(form).and_then(|(head, _)| head.as_symbol()).is_some_and(|head| {
            let name = heap.symbols.name(head);
            let is_built_in =
                is_keyword || context.builtin(name).is_some() && top.resolve(&context, head).is_none();
            is_built_in && (name.starts_with("DEFINE") || DEFINERS.split(' ').any(|definer| definer == name))
        })
    }

    fn expanded(&mut self, form: Value, console: &mut Console) -> Option<Value> {
        let context = self.context();
        let by_rules = self.machine.compiler().expand_once(form, context).ok().filter(|&new| new != form);
        let name = self.machine.heap.car(form).as_symbol()?;
        let name = Value::symbol(self.machine.compiler().free_name(name, context));
        by_rules.or_else(|| expansion_by(&mut self.machine, name, form, console).ok())
    }
}

fn expansion_by(
    machine: &mut Machine,
    operator: Value,
    call: Value,
    console: &mut Console,
) -> Result<Value, String> {
    let too_much = || needs_more_than("an expansion");
    match machine.expansion_by(operator, call, &machine.top_context(), console) {
        Err(fault) if !fault.is_a_limit() => Err(format!("The macro's procedure failed. {}", fault.message)),
        outcome => outcome.ok().flatten().ok_or_else(too_much),
    }
}
