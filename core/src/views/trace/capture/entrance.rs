//! A procedure or a suspension at its first instruction: what it is called, and what it was given.

use crate::base::text::clip;
use crate::code::{ARGUMENTS, Block, BlockKind, ENVIRONMENT, Maker, Op};
use crate::heap::layout::closure;
use crate::heap::{Symbol, Value};
use crate::machine::Machine;
use crate::print::brief;
use crate::toplevel::{Meaning, Version};
use crate::views::diagram::capture::is_users;

const MOST_OPERANDS: usize = 12;
/// The columns of one value.
const VALUE: i32 = 32;

/// The code that a call runs and the data that it has. A value is known by its text, and also by its address if
/// the text does not tell all.
#[derive(PartialEq, Eq, Hash)]
pub struct Work {
    text: String,
    identities: Vec<Value>,
}

/// A value in a few words. A suspension is shown as its expression, and is not forced.
pub fn shown(machine: &Machine, value: Value) -> String {
    let Machine { heap, code, dialect, .. } = machine;
    match heap.peek(value) {
        waiting if waiting.is_thunk() && is_users(code.block_of(heap, waiting)) => {
            format!("⟨{}⟩", clip(&brief(heap, code, code.block_of(heap, waiting).form, dialect), VALUE - 2))
        }
        value => clip(&brief(heap, code, value, dialect), VALUE),
    }
}

#[derive(Clone, Copy)]
pub struct Entrance<'m> {
    machine: &'m Machine,
    block: &'m Block,
}

impl<'m> Entrance<'m> {
    /// The user's code that begins at the running instruction, if any does.
    pub fn of(machine: &'m Machine) -> Option<Entrance<'m>> {
        let pc = machine.running().pc;
        let block = machine.code.block(pc);
        (pc == block.range.start && is_users(block)).then_some(Entrance { machine, block })
    }

    pub fn is_forcing(self) -> bool {
        self.block.kind == BlockKind::Suspension
    }

    /// The compiler makes procedures of the bodies of `DO` and `CATCH`, but nobody wrote those as procedures.
    pub fn is_written_procedure(self) -> bool {
        let code = &self.machine.code;
        let own_frame = code.sites[self.block.range.clone()].iter().find_map(|site| site.frames.as_deref());
        matches!(self.block.kind, BlockKind::Procedure { name, .. } if name != Some(Symbol::LOOP))
            && own_frame.is_none_or(|frame| code.shape(frame.shape).maker != Maker::Catch)
    }

    /// An expander is called by a detour from the macro's call.
    pub fn is_expansion(self) -> bool {
        let (code, mut callers) = (&self.machine.code, self.machine.activations().skip(1));
        callers.next().is_some_and(|detour| code.block(detour.pc).kind == BlockKind::System)
            && callers.next().is_some_and(|call| matches!(code.ops[call.pc], Op::Expand { .. }))
    }

    pub fn own_name(self) -> Option<Symbol> {
        if let BlockKind::Procedure { name, .. } = self.block.kind { name } else { None }
    }

    /// Whether it was defined with this name, or is what the name now stands for at top level.
    pub fn answers_to(self, name: Symbol) -> bool {
        let version = || self.machine.top.resolve(&self.machine.top_context(), name);
        self.own_name() == Some(name) || version().is_some_and(|version| self.is_meant_by(version))
    }

    pub fn is_meant_by(self, version: &Version) -> bool {
        let Machine { heap, code, .. } = self.machine;
        match version.meaning {
            Meaning::Form(ref definition) => definition.form == self.block.form,
            Meaning::Value(value) => match heap.peek(value) {
                value if value.is_closure() => {
                    code.block_of(heap, value).form == self.block.form
                        && heap.field(value, closure::ENVIRONMENT) == self.register(ENVIRONMENT)
                }
                value => heap.split(value).is_some_and(|(_, text)| text == self.block.form),
            },
            Meaning::Freed => false,
        }
    }

    /// The call as it would be written, with values for operands.
    pub fn call(self, name: Symbol) -> (String, Work) {
        let (mut words, mut identities) = (vec![shown(self.machine, Value::symbol(name))], Vec::new());
        for (index, operand) in self.operands().enumerate() {
            let text = shown(self.machine, operand);
            let is_all_told = !text.contains(['…', '⟨', '#']) && !text.contains("...");
            identities.extend((!is_all_told || index >= MOST_OPERANDS).then_some(operand));
            words.extend(
                (index <= MOST_OPERANDS).then(|| if index < MOST_OPERANDS { text } else { "…".into() }),
            );
        }
        self.work(format!("({})", words.join(" ")), identities)
    }

    pub fn expression(self) -> (String, Work) {
        self.work(shown(self.machine, self.block.form), Vec::new())
    }

    fn work(self, text: String, mut identities: Vec<Value>) -> (String, Work) {
        identities.extend([Value::count(self.block.range.start), self.register(ENVIRONMENT)]);
        (text.clone(), Work { text, identities })
    }

    /// The first few. Those that a parameter has gathered in a list are spread out again.
    fn operands(self) -> impl Iterator<Item = Value> {
        let (heap, site) = (&self.machine.heap, &self.machine.code.sites[self.block.range.start]);
        let required = if let BlockKind::Procedure { required, .. } = self.block.kind { required } else { 0 };
        let part = |pair: Value, pick: fn((Value, Value)) -> Value| heap.split(pair).map_or(Value::NIL, pick);
        let parameters = part(self.block.form, |(parameters, _)| parameters);
        let others = (0..required).fold(parameters, |list, _| part(list, |(_, rest)| rest));
        let end = ARGUMENTS.saturating_add(required).min(site.free);
        let gathered = if !others.is_nil() && end < site.free { self.register(end) } else { Value::NIL };
        let operands = (ARGUMENTS..end).map(move |register| self.register(register));
        // One more than is shown tells that there are more. A list's own address then stands for the rest.
        let is_long = heap.elements(gathered).nth(MOST_OPERANDS).is_some();
        operands.chain(heap.elements(gathered).take(MOST_OPERANDS)).chain(is_long.then_some(gathered))
    }

    fn register(self, register: u16) -> Value {
        self.machine.register_of(self.machine.running(), register)
    }
}
