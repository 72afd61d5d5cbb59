//! The work that waits for a value, and what a jump does to it.

use super::scene::{Scene, Wording};
use crate::base::text::clip;
use crate::heap::{Symbol, Value};
use crate::inspect::Active;
use crate::inspect::interpreted::Moment;
use crate::library::Role;
use crate::machine::Activation;
use crate::print::Phrase;

const MOST_LISTED: usize = 8;
const MOST_DROPPED: usize = 3;
/// The columns on each side of a hole.
const BESIDE_HOLE: usize = 28;

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Call(Activation),
    Interpreted(usize),
}

#[derive(Default)]
pub struct Pending {
    /// The call that each piece of work belongs to, innermost first.
    owners: Vec<Owner>,
    /// The first few pieces, each with the variables that it mentions.
    listed: Vec<(String, String)>,
    /// How many of the pieces wait for the innermost call, and so are not its own.
    pub depth: usize,
    /// How many of the pieces are inside the nearest `RESET`.
    boundary: Option<usize>,
}

impl Pending {
    pub fn lines(&self) -> Vec<String> {
        let more = self.owners.len() - self.listed.len();
        let listed = self.listed.iter().map(|(work, variables)| format!("{work}{variables}"));
        listed.chain((more > 0).then(|| format!("… and {more} more"))).collect()
    }

    fn add(&mut self, owner: Owner, describe: impl FnOnce() -> (String, String)) {
        self.listed.extend((self.owners.len() < MOST_LISTED).then(describe));
        self.owners.push(owner);
    }

    /// Tells of a `SHIFT`, which has taken this work as far as the first boundary.
    pub fn shift(&self) -> String {
        let count = self.boundary.unwrap_or(0);
        let taken = if count == 0 { "no work".to_owned() } else { self.innermost(count) };
        format!("to the boundary, taking {taken} as a continuation")
    }

    fn innermost(&self, count: usize) -> String {
        let named = self.listed.iter().take(count.min(MOST_DROPPED));
        let named = named.map(|(work, _)| work.as_str()).collect::<Vec<_>>().join(", ");
        if count > MOST_DROPPED { format!("{named} and {} more", count - MOST_DROPPED) } else { named }
    }

    /// Tells of a jump that has put this work in the place of what waited `before`, or `is_added` it on top.
    pub fn jump_from(&self, before: &Pending, value: Option<String>, is_added: bool) -> String {
        let target = self.listed.first().map_or("the end", |(work, _)| work);
        let landing = value.map_or("out".to_owned(), |value| format!("to {target} with {value}"));
        let count = before.owners.iter().take_while(|owner| !self.owners.contains(owner)).count();
        if count == 0 || is_added {
            landing
        } else {
            format!("{landing}, dropping {}", before.innermost(count))
        }
    }
}

impl Scene<'_> {
    /// What waits for the innermost call. If that `awaits` a value itself, its own work comes first.
    pub fn pending(self, awaits: bool) -> Pending {
        // Operands that have been worked out are shown as their values, so a question leaves them as written.
        let (mut pending, shows_values) = (Pending::default(), self.wording != Wording::Blank);
        if let Some(moment) = Moment::of(self.machine) {
            for call in moment.waiting.iter().filter(|call| awaits || !call.is_own) {
                let left = || call.expression_left(self.machine, shows_values);
                pending.add(Owner::Interpreted(call.id), || {
                    self.work(left(), Role::Effect, call.variables(self.machine))
                });
                pending.depth += usize::from(!call.is_own);
            }
            return pending;
        }
        let (mut own, mut is_in_primitive) = (None, false);
        for call in Active::all(self.machine) {
            if call.is_reset() && (awaits || own.is_some()) {
                pending.boundary.get_or_insert(pending.owners.len());
                let work = format!("({} □)", self.keyword("RESET"));
                pending.add(Owner::Call(call.activation), || (work, "  ━━━━ boundary ━━━━".to_owned()));
                is_in_primitive = false;
                continue;
            }
            if call.place().is_nowhere() {
                is_in_primitive = true;
                continue;
            }
            let is_listed = awaits || own.is_some();
            if std::mem::take(&mut is_in_primitive) && is_listed {
                pending.add(Owner::Call(call.activation), || {
                    (format!("the rest of {}", self.expression(call.place())), String::new())
                });
            }
            if call.role() != Role::Result && is_listed {
                let left = || call.expression_left(true, shows_values);
                pending
                    .add(Owner::Call(call.activation), || self.work(left(), call.role(), call.variables()));
            }
            own.get_or_insert(pending.owners.len());
        }
        pending.depth = pending.owners.len() - own.unwrap_or(0);
        pending
    }

    /// What a call will do with the value that it waits for, such as `(* n □)`, and `  with n = 3`.
    fn work(
        self,
        left: Phrase,
        role: Role,
        variables: impl Iterator<Item = (Symbol, Value)>,
    ) -> (String, String) {
        let whole = left.to_string();
        let (before, after) = whole.split_at(whole.find('□').unwrap_or(0));
        let cut = before.char_indices().nth_back(BESIDE_HOLE).map_or(0, |(at, _)| at);
        let ellipsis = if cut > 0 { "…" } else { "" };
        let text = format!("{ellipsis}{}{}", &before[cut..], clip(after, BESIDE_HOLE as i32));
        if text == "□" && role == Role::Effect {
            return ("the rest of the body".to_owned(), String::new());
        }

        let words = || text.split([' ', '(', ')', '[', ']']);
        let mut seen = Vec::new();
        let is_mentioned = |&(name, _): &(Symbol, Value)| {
            let spelling = self.name(name);
            let is_new = !seen.contains(&name) && words().any(|word| word.eq_ignore_ascii_case(&spelling));
            seen.extend(is_new.then_some(name));
            is_new
        };
        let bindings = self.bindings("  with ", variables.filter(is_mentioned));
        (text, bindings)
    }
}
