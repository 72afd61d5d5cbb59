//! The top-level names that compiled code uses.

use rustc_hash::FxHashSet;

use super::interpreted::Moment;
use crate::code::{Block, DeoptReason, Op};
use crate::dialect::TopLevel as Rule;
use crate::heap::{Address, Heap, Symbol, Value};
use crate::machine::Machine;
use crate::toplevel::Context;

/// A free name, and the point of view of the code that has it.
pub type Mention = (Symbol, Context);

pub(super) fn mention_at(machine: &Machine, pc: usize) -> Option<Mention> {
    let op = machine.code.ops[pc];
    if let Op::Constant { value, .. } = op {
        // Where a program can reach a variable through a quoted name, that name may be one.
        let context = machine.code.block(pc).context;
        let is_open = context.dialect.top_level == Rule::ValueCells || context.dialect.exposes_frames();
        return Some((value.as_symbol().filter(|_| is_open)?, context));
    }
    op.global().map(|number| machine.top.slot(number)).map(|global| (global.name, global.context))
}

/// The symbols near the start of a text. They stand in for the free names of an interpreted program, which is not compiled.
pub(super) fn symbols_in(heap: &Heap, text: Value) -> impl Iterator<Item = Symbol> {
    let mut waiting = vec![text];
    let parts = std::iter::from_fn(move || {
        let part = waiting.pop()?;
        let inside = heap.split(part).filter(|&(head, _)| head != Value::symbol(Symbol::QUOTE));
        waiting.extend(inside.into_iter().flat_map(|(car, cdr)| [cdr, car]));
        Some(part)
    });
    parts.take(2000).filter_map(Value::as_symbol)
}

/// The free names of a block, and of the procedures and suspensions written in it.
pub fn free_names(machine: &Machine, block: &Block) -> Vec<Mention> {
    if Moment::of(machine).is_some() {
        return symbols_in(&machine.heap, block.form).map(|name| (name, block.context)).collect();
    }
    let (mut names, mut waiting) = (Vec::new(), vec![block]);
    while let Some(block) = waiting.pop() {
        names.extend(block.range.clone().filter_map(|pc| mention_at(machine, pc)));
        waiting.extend(block.range.clone().filter_map(|pc| machine.code.inner_block(pc)));
    }
    names
}

/// The names whose meanings some closures and suspensions rely on, in inlined code and in macros' expansions too.
pub fn names_relied_on(machine: &Machine, holders: &[Value]) -> Vec<Mention> {
    let (code, mut names, mut seen) = (&machine.code, Vec::new(), FxHashSet::default());
    let mut waiting: Vec<&Block> =
        holders.iter().map(|&holder| code.block_of(&machine.heap, holder)).collect();
    while let Some(block) = waiting.pop() {
        if block.context.is_library || !seen.insert(block.range.start) {
            continue;
        }
        for pc in block.range.clone() {
            names.extend(code.ops[pc].global().map(|global| (machine.top.slot(global).name, block.context)));
            waiting.extend(code.inner_block(pc));
        }
        for late in &block.deopt_points {
            if let DeoptReason::Guard(name) = late.reason {
                names.push((name, block.context));
            }
            waiting.extend(late.code.present().map(|expansion| code.block(Address::of(expansion).pc())));
        }
    }
    names
}
