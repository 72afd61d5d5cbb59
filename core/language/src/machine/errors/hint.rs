//! What to add when a name is not defined anywhere.

use crate::base::wording::nearest;
use crate::code::{BlockKind, ENVIRONMENT, Op};
use crate::dialect::{Procedures, Scope, command_habit, habit};
use crate::heap::Symbol;
use crate::library::{Role, built_in_names};
use crate::machine::Machine;
use crate::machine::errors::diagnose::MOST_PARAMETERS;
use crate::syntax::{LetterCase, spell};
use crate::toplevel::{Context, Version};

/// The most calls that are looked through for the EVAL that made the running code.
const MOST_CALLS: usize = 16;

/// A sentence on a name that is not defined.
pub enum Hint {
    Cause(String),
    Guess(String),
}

/// The operator and the operands in a name such as `a-b`, where each operand is a known name.
fn as_arithmetic<'t>(text: &'t str, known: &[&str]) -> Option<[&'t str; 3]> {
    let calls =
        text.match_indices(['+', '-', '*', '/']).map(|(at, sign)| [sign, &text[..at], &text[at + 1..]]);
    calls.take(MOST_PARAMETERS).find(|call| call[1..].iter().all(|word| known.contains(word)))
}

impl Machine {
    pub(in crate::machine) fn hint(&self, context: &Context, name: Symbol) -> Option<Hint> {
        let (text, dialect) = (self.heap.symbols.name(name), context.dialect);
        if let Some(advice) = habit(text, &dialect) {
            return Some(Hint::Cause(advice.to_owned()));
        }
        if dialect.procedures == Procedures::Table && self.variables().any(|variable| variable == name) {
            return Some(Hint::Cause(format!(
                "It is a parameter, but in `{dialect}` only a definition can be called. `%dialect procedures` lets a parameter be."
            )));
        }
        let mut known = self.variables().chain(self.top.newest(context).map(|version| version.name));
        if let Some(twin) = known.find(|&it| it != name && self.spelled(it).eq_ignore_ascii_case(text))
            && dialect.case == LetterCase::Kept
            && self.spelled(twin) != self.spelled(name)
        {
            return Some(Hint::Cause(format!(
                "{} is, and in `{dialect}` letter case matters. `#!fold-case` at the top of a cell or file ignores it.",
                self.spelled(twin)
            )));
        }
        let defined = self.top.newest(context).map(|version| version.name);
        let users = self.variables().chain(defined).map(|name| self.heap.symbols.name(name));
        let guess = |near: &str| format!("Did you mean {}?", spell(near, dialect.case));
        let and_perhaps = |cause: &str, near: Option<&str>| {
            Hint::Cause(near.map_or_else(|| cause.to_owned(), |near| format!("{cause} {}", guess(near))))
        };
        if let Some(advice) = command_habit(text).filter(|_| self.is_at_command()) {
            return Some(and_perhaps(advice, nearest(text, users)));
        }
        let users: Vec<_> = users.collect();
        if let Some(call) = as_arithmetic(text, &users)
            .filter(|_| nearest(text, &users).is_none_or(|near| text.contains(*near)))
        {
            return Some(Hint::Cause(format!(
                "It reads as one name. An operator comes first, with spaces after it, as in ({}).",
                call.map(|word| spell(word, dialect.case)).join(" ")
            )));
        }
        // Among hundreds of built-in names, some are two letters from almost any short word.
        let is_slip = |known: &&str| strsim::osa_distance(text, known) <= 1 + text.len() / 9;
        let near = nearest(
            text,
            users
                .into_iter()
                .chain(built_in_names(dialect).filter(|known| text.len() <= 80 && is_slip(known))),
        );
        if dialect.scope != Scope::Dynamic && self.is_under_eval() {
            let eval = spell("EVAL", dialect.case);
            return Some(and_perhaps(
                &format!("{eval} sees the top level, and not the variables around its call."),
                near,
            ));
        }
        self.out_of_its_procedure(context, name).map(Hint::Cause).or(near.map(guess).map(Hint::Guess))
    }

    /// The names that the running call can see in its frames.
    fn variables(&self) -> impl Iterator<Item = Symbol> {
        let here = self.running();
        let own = self.locals(here).map(|local| self.code.shape(local.shape));
        let around = self.frames(self.register_of(here, ENVIRONMENT)).chain(self.frames(self.chain_of(here)));
        let around = around.take(MOST_PARAMETERS).map(|frame| self.code.shape_of(&self.heap, frame));
        own.chain(around).flat_map(|shape| shape.names.iter().copied())
    }

    /// Whether the name that is being looked up is called, or is the whole of a form.
    pub(in crate::machine) fn is_at_command(&self) -> bool {
        let is_whole_form = self.block().kind == BlockKind::Form && self.block().form.as_symbol().is_some();
        is_whole_form
            || self.site().role == Role::Operator
            || matches!(self.code.ops[self.stack.pc], Op::CallFree(..) | Op::TailCallFree(..))
    }

    /// Whether the running code is part of a form that EVAL was given, and not of a definition that this calls.
    pub(in crate::machine) fn is_under_eval(&self) -> bool {
        let blocks = self.activations().take(MOST_CALLS).map(|call| self.code.block(call.pc));
        let mut nameless =
            blocks.take_while(|block| !matches!(block.kind, BlockKind::Procedure { name: Some(_), .. }));
        nameless.any(|block| block.is_from_eval)
    }

    fn out_of_its_procedure(&self, context: &Context, name: Symbol) -> Option<String> {
        let binds_it =
            |version: &&Version| version.definition().is_some_and(|own| self.has_parameter(own.form, name));
        let owner = self.top.newest(context).filter(binds_it).max_by_key(|version| version.number)?;
        (self.block().kind == BlockKind::Form).then(|| {
            format!(
                "It is a parameter of {}, and has a value only in that procedure.",
                self.spelled(owner.name)
            )
        })
    }
}
