//! The machine's part in a collection: the roots, and the memory cap.

use super::late::OpenLambdas;
use super::stack::LEAST;
use super::{Addresses, Machine};
use crate::base::limits::in_bytes;
use crate::code::{BlockKind, Code};
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Collector, Value, WORD};
use crate::toplevel::{Reach, TopLevel};

/// After an error, a heap and stack of this many bytes are collected at once.
pub(super) const WORTH_RETURNING: usize = 32 << 20;

/// The bytes past which no more of the values that only old definitions see are kept.
const MOST_REMOTE: usize = 8 << 20;

/// The code and the old definitions that a collection has reached.
#[derive(Clone)]
struct Marks {
    blocks: Vec<bool>,
    versions: Reach,
}

impl Marks {
    /// Traces a little further, and returns whether that was all. Data leads to code, code to constants and
    /// old definitions, and those to more data.
    fn trace(&mut self, collector: &mut Collector, code: &mut Code, top: &mut TopLevel) -> bool {
        while let Some(pc) = collector.code_reached.pop() {
            for global in code.keep(pc, &mut self.blocks, collector).iter().filter_map(|op| op.global()) {
                top.keep_slot(global, &mut self.versions, collector);
            }
        }
        collector.scan() && collector.code_reached.is_empty()
    }
}

impl Machine {
    /// Makes room for at least `words` more.
    #[cold]
    pub(super) fn reclaim(&mut self, words: usize, console: &mut Console) -> Result<(), Fault> {
        const STRIDE: usize = 1 << 17;
        let in_use = self.heap.size() + self.stack_bytes() + self.code.bytes();
        if let Addresses::Held(most) = self.addresses()
            && in_use < most.min(self.limits.memory_bytes() / 4)
        {
            self.heap.allow(STRIDE);
            return Ok(());
        }
        console.check_interrupt()?;
        self.collect_unless(&mut || console.host.interrupted())?;
        if self.stress > 0 {
            // A large collection counts as many, or a deep recursion would be traced thousands of times over.
            let cost = 1 + (self.heap.size() + self.base * WORD) / STRIDE;
            self.stress = self.stress.saturating_sub(cost.try_into().unwrap_or(u32::MAX));
            self.heap.allow(words);
        }
        Ok(())
    }

    /// Collects garbage. Every heap value held outside the machine becomes invalid, so any watch is told
    /// that its addresses are lost.
    pub fn collect(&mut self) -> Result<(), Fault> {
        self.collect_unless(&mut || false)
    }

    /// What outlasts the running form is traced first. The form's own data comes second, so that an interrupt
    /// need not wait for it: the form is dropped, along with all that has been copied for it.
    fn collect_unless(&mut self, interrupted: &mut dyn FnMut() -> bool) -> Result<(), Fault> {
        self.lose_addresses();
        (self.open_lambdas, self.reflection.oblist) = (OpenLambdas::default(), None);
        self.counts.collections += 1;
        self.tidy_innermost_chains();
        let in_use = self.clear_dead_registers();

        let mut collector = self.heap.collector(self.code.ops.len());
        collector.keep_all(self.library.values_mut());
        self.state.keep_roots(&mut collector);
        self.processes.keep_roots(&mut collector);
        let mut marks = Marks { blocks: self.code.marks(), versions: self.top.keep_newest(&mut collector) };
        while !marks.trace(&mut collector, &mut self.code, &mut self.top) {}
        let affordable = collector.size() + MOST_REMOTE.min(self.limits.memory_bytes() / 32) / WORD;
        while collector.size() < affordable && self.top.keep_remote(&mut marks.versions, &mut collector) {
            while !marks.trace(&mut collector, &mut self.code, &mut self.top) {}
        }
        let (lasting_marks, lasting_size) = (marks.clone(), collector.size());

        collector.keep_all([&mut self.rest, &mut self.held, &mut Address::new(self.pc, 0).value()]);
        let mut stretches = self.stack[..in_use].chunks_mut(Collector::STRIDE);
        let is_whole = loop {
            stretches.next().into_iter().for_each(|stretch| collector.keep_all(stretch));
            if marks.trace(&mut collector, &mut self.code, &mut self.top) && stretches.len() == 0 {
                break true;
            }
            if in_use + collector.size() - lasting_size > Collector::STRIDE && interrupted() {
                break false;
            }
        };
        let marks = if is_whole { marks } else { lasting_marks };
        self.code.sweep(&marks.blocks);
        self.top.sweep(&marks.versions);
        if !is_whole {
            collector.truncate(lasting_size);
            collector.finish(0, self.limits.memory_bytes());
            (self.stack, self.held) = (vec![Value::ZERO; LEAST], Value::NIL);
            self.clear_stack(Value::NIL);
            return Err(Fault::interrupted());
        }

        let (stack_bytes, cap) = (in_use * WORD, self.limits.memory_bytes());
        if collector.finish(stack_bytes + self.code.bytes() + self.top.bytes(), cap) {
            return Ok(());
        }
        Err(self.out_of_memory(stack_bytes, cap))
    }

    fn out_of_memory(&self, stack_bytes: usize, cap: usize) -> Fault {
        let mut innermost = self.activations().take(8);
        let cause = if stack_bytes <= self.heap.size() / 2 {
            "The program, or the top level, keeps more data than that; `%forget NAME` drops a definition."
        } else if innermost.any(|call| self.code.block(call.pc).kind == BlockKind::Suspension) {
            "Suspensions are piling up, each waiting for the next: does a recursion never end, or a long loop never use an operand?"
        } else {
            "Calls are piling up, each waiting for the next: is there a recursion that never reaches its base case?"
        };
        let message = format!(
            "The memory limit of {} is used up. {cause} `%limit memory=SIZE` changes the limit.",
            in_bytes(cap as u64)
        );
        Fault::new(FaultKind::OutOfMemory, message)
    }
}
