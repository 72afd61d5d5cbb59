//! The machine's part in a collection: the roots, and the memory cap.

use super::Machine;
use super::late::OpenLambdas;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, WORD};
use crate::limits::in_bytes;

/// After an error, a heap and stack of this many bytes are collected at once.
pub(super) const WORTH_RETURNING: usize = 32 << 20;

impl Machine {
    /// Makes room for at least `words` more.
    #[cold]
    pub(super) fn reclaim(&mut self, words: usize, console: &mut Console) -> Result<(), Fault> {
        const STRIDE: usize = 1 << 17;
        let in_use = self.heap.size() + self.stack_bytes() + self.code.bytes();
        if in_use < self.watch.garbage_allowance.min(self.limits.memory_bytes() / 4) {
            self.heap.allow(STRIDE);
            return Ok(());
        }
        console.check_interrupt()?;
        self.collect()?;
        if self.stress > 0 {
            // A large collection counts as many, or a deep recursion would be traced thousands of times over.
            let cost = 1 + (self.heap.size() + self.base * WORD) / STRIDE;
            self.stress = self.stress.saturating_sub(cost.try_into().unwrap_or(u32::MAX));
            self.heap.allow(words);
        }
        Ok(())
    }

    /// Collects garbage. Every heap value held outside the machine becomes invalid, so any watch ends.
    pub fn collect(&mut self) -> Result<(), Fault> {
        (self.watch.is_stepping, self.watch.garbage_allowance, self.heap.pair_log) = (false, 0, None);
        (self.open_lambdas, self.reflection.oblist) = (OpenLambdas::default(), None);
        self.counts.collections += 1;
        self.tidy_innermost_chains();
        let in_use = self.clear_dead_registers();

        let mut marks = self.code.marks();
        let mut collector = self.heap.collector(self.code.ops.len());
        collector.keep_all(&mut self.stack[..in_use]);
        collector.keep_all([&mut self.rest, &mut self.held, &mut Address::new(self.pc, 0).value()]);
        collector.keep_all(self.library.values_mut());
        self.memory.keep_roots(&mut collector);
        self.processes.keep_roots(&mut collector);
        let mut reach = self.top.keep_newest(&mut collector);
        // Data leads to code, code to constants and old definitions, and those to more data.
        collector.scan();
        while let Some(pc) = collector.code_reached.pop() {
            for cell in self.code.keep(pc, &mut marks, &mut collector).iter().filter_map(|op| op.cell()) {
                self.top.keep_cell(cell, &mut reach, &mut collector);
            }
            collector.scan();
        }
        self.code.sweep(&marks);
        self.top.sweep(&reach);

        let (stack_bytes, cap) = (in_use * WORD, self.limits.memory_bytes());
        if collector.finish(stack_bytes + self.code.bytes() + self.top.bytes(), cap) {
            return Ok(());
        }
        let cause = match stack_bytes > self.heap.size() / 2 {
            true => {
                "Calls are piling up, each waiting for the next: is there a recursion that never reaches its base case?"
            }
            false => "The program keeps more data than that.",
        };
        let message = format!(
            "The memory limit of {} is used up. {cause} `%limit memory=SIZE` changes the limit.",
            in_bytes(cap as u64)
        );
        Err(Fault::new(FaultKind::OutOfMemory, message))
    }
}
