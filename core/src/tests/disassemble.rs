//! Instructions as text, for reading what the compiler made of a form.
//!
//! A line gives an instruction's offset in its block, its name, and its operands, with the register that it
//! sets before an arrow. The blocks of the closures and suspensions that it makes follow it.

use crate::code::{ARGUMENTS, BlockKind, Code, DeoptReason, Invocation, Op, Register};
use crate::heap::{Address, Header, Heap, Symbol, Value};
use crate::machine::Machine;
use crate::print::brief;
use crate::syntax::fold_name;
use crate::toplevel::{GlobalIndex, TopLevel};

/// The instructions of a procedure that the user has defined, in the dialect that ran last.
pub fn disassemble(machine: &mut Machine, name: &str) -> Option<String> {
    let name = machine.heap.symbols.find(&fold_name(name))?;
    let procedure = machine.global(&machine.top_context().for_operator(), name)?;
    let Machine { code, heap, top, .. } = &*machine;
    Some(Disassembler { code, heap, top }.listing(code.block_of(heap, procedure).range.start))
}

struct Disassembler<'m> {
    code: &'m Code,
    heap: &'m Heap,
    top: &'m TopLevel,
}

impl Disassembler<'_> {
    /// The block at `entry`, and all the blocks that are written inside it.
    fn listing(&self, entry: usize) -> String {
        let (mut blocks, mut text) = (vec![entry], String::new());
        let mut done = 0;
        while let Some(&entry) = blocks.get(done) {
            text += &format!("block {done}: {}\n", self.heading(entry));
            let block = self.code.block(entry);
            // The last instruction is only padding.
            for pc in block.range.start..block.range.end - 1 {
                let offset = pc - block.range.start;
                let guards =
                    block.deopt_points.iter().filter(|point| point.start == offset).filter_map(|point| {
                        match point.reason {
                            DeoptReason::Guard(name) => {
                                Some(format!("  ; relies on {}", self.name(pc, name)))
                            }
                            _ => None,
                        }
                    });
                let line = format!(
                    "{offset:4}  {:16} {}",
                    mnemonic(self.code.ops[pc]),
                    self.operands(pc, &mut blocks)
                );
                text += &format!("{}{}\n", line.trim_end(), guards.collect::<String>());
            }
            done += 1;
        }
        text
    }

    fn heading(&self, pc: usize) -> String {
        match self.code.block(pc).kind {
            BlockKind::Procedure { name: Some(name), .. } => format!("procedure {}", self.name(pc, name)),
            BlockKind::Procedure { name: None, .. } => "procedure".to_owned(),
            kind => format!("{kind:?}").to_lowercase(),
        }
    }

    fn value(&self, pc: usize, value: Value) -> String {
        brief(self.heap, self.code, value, &self.code.block(pc).context.dialect)
    }

    fn name(&self, pc: usize, name: Symbol) -> String {
        self.value(pc, Value::symbol(name))
    }

    /// Adds any block that the instruction refers to.
    #[rustfmt::skip]
    fn operands(&self, pc: usize, blocks: &mut Vec<usize>) -> String {
        use Op::*;
        let block = self.code.block(pc);
        let (shown, name) = (|value| self.value(pc, value), |name| self.name(pc, name));
        let free = |global: GlobalIndex| name(self.top.slot(global).name);
        let label = |by: u32| pc - block.range.start + 1 + by as usize;
        let sense = |when| if when { "" } else { "not " };
        let names = |header: Header| self.code.shape(header.into()).names.iter().map(|&one| name(one)).collect::<Vec<_>>().join(" ");
        let mut inner = |code| {
            blocks.push(Address::of(code).pc());
            blocks.len() - 1
        };
        match self.code.ops[pc] {
            Move { to, from: a } | Promise { to, a } | Unwrap { to, a } => format!("r{to} <- r{a}"),
            Constant { to, value } => format!("r{to} <- {}", shown(value)),
            Load { to, frame, depth, slot } | Refer { to, frame, depth, slot, .. } => format!("r{to} <- slot {slot}, {depth} up from r{frame}"),
            Store { from, frame, depth, slot } | StoreThrough { from, frame, depth, slot } => format!("slot {slot}, {depth} up from r{frame} <- r{from}"),
            Free { to, global } | Fluid { to, global } | ReferFree { to, global, .. } => format!("r{to} <- {}", free(global)),
            SetFree { at, global, .. } | SetFluid { at, global, .. } => format!("{} <- r{at}", free(global)),
            IsBound { to, name: bound } => format!("r{to} <- {}", name(bound)),
            Defining { name: defined } => name(defined).to_string(),
            Define { at, name: defined, .. } => format!("{} <- r{at}", name(defined)),
            DefineForm { name: defined, form, .. } => format!("{} <- {}", name(defined), shown(form)),
            Frame { to, first, parent, header } => format!("r{to} <- ({}) from r{first}, in r{parent}", names(header)),
            Bind { to, first, header, .. } => format!("r{to} <- ({}) from r{first}", names(header)),
            Closure { to, frame, code } | Suspend { to, frame, code, .. } => format!("r{to} <- block {}, in r{frame}", inner(code)),
            Unlabel { at } | Force { at, .. } | Return { from: at } | Expand { at, .. } | Expanded { at, .. } => format!("r{at}"),

            Follow { at } | Unshare { at } => format!("r{at}"),
            Screen { global, .. } => free(global),
            Extent { to } => format!("r{to}"),

            Jump { by } => format!("to {}", label(by)),
            JumpIfIs { a, value, when, by } | JumpIfLike { a, value, when, by } => {
                format!("{}r{a} {}, to {}", sense(when), shown(value), label(by))
            }
            JumpIfEq { a, b, when, by } => format!("{}r{a} r{b}, to {}", sense(when), label(by)),
            JumpIfPair { a, when, by } | JumpIfNumber { a, when, by } | JumpIfSymbol { a, when, by } => {
                format!("{}r{a}, to {}", sense(when), label(by))
            }
            Compare { a, b, outcomes, by } => format!("r{a} {outcomes} r{b}, to {}", label(by)),
            CompareTo { a, value, outcomes, by } => format!("r{a} {outcomes} {}, to {}", shown(value), label(by)),

            Add { to, a, b } | Subtract { to, a, b } | Multiply { to, a, b } | Quotient { to, a, b }
            | Remainder { to, a, b } | Modulo { to, a, b } | Cons { to, a, b } => format!("r{to} <- r{a} r{b}"),
            Guess { to, a, b, operation } => format!("r{to} <- {operation:?} r{a} r{b}"),
            AddConstant { to, a, value } | SubtractConstant { to, a, value } => format!("r{to} <- r{a} {}", shown(value)),
            Select { to, a, field } | Field { to, a, field } => format!("r{to} <- {} r{a}", ["car", "cdr"][usize::from(field)]),

            Call(call, callee, _) | TailCall(call, callee, _) => invocation(call, &format!("r{callee}")),
            CallFree(call, global, _) | TailCallFree(call, global, _) => invocation(call, &free(global)),
            Leave { at, exit, tag } => format!("{exit:?} r{at} {}", shown(tag)),
            Deopt { point } => shown(block.deopt_points[point.index()].form),
            Fault { fault, .. } => format!("{:?}", block.faults[fault.index()].kind),
            Renew | Deliver | Conclude | Underflow | Trap => String::new(),
        }
    }
}

fn mnemonic(op: Op) -> String {
    format!("{op:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn invocation(call: Invocation, callee: &str) -> String {
    let first: Register = call.window + ARGUMENTS;
    let arguments: String = (first..first + call.count).map(|register| format!(" r{register}")).collect();
    format!("r{} <- ({callee}{arguments})", call.window)
}
