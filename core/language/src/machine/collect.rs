//! The machine's part in a collection: the roots, and what they lead to outside the heap.
//!
//! An ordinary collection frees data, code and old definitions. Between cells a collection may also *follow
//! names*, and free the symbols, slots, shapes, variables and properties that nothing can ask for any longer.

use super::fast_calls::InlineCache;
use super::linker::deopt::OpenLambdas;
use super::stack::STACK_COST;
use super::{Addresses, Held, Machine};
use crate::code::Code;
use crate::console::Console;
use crate::fault::Fault;
use crate::heap::{Address, Collector, NamesReached, WORD};
use crate::library::Properties;
use crate::toplevel::{Reach, TopLevel};

/// The bytes past which no more of the values that only old definitions see are kept.
const MOST_REMOTE: usize = 8 << 20;

/// The code and the old definitions that a collection has reached.
#[derive(Clone)]
struct Marks {
    blocks: Vec<bool>,
    versions: Reach,
    /// It is `Some` if the collection follows names.
    shapes: Option<Vec<bool>>,
}

/// What a collection traces outside the heap.
struct Tables<'m> {
    code: &'m mut Code,
    top: &'m mut TopLevel,
    properties: &'m mut Properties,
}

impl Tables<'_> {
    /// Traces a little further, and returns whether that was all. Data leads to code, code to constants and
    /// old definitions, and those to more data.
    fn trace(&mut self, marks: &mut Marks, collector: &mut Collector) -> bool {
        while let Some(pc) = collector.code_reached.pop() {
            let ops = self.code.keep(pc, &mut marks.blocks, collector);
            for global in ops.iter().filter_map(|op| op.global()) {
                self.top.keep_slot(global, &mut marks.versions, collector);
            }
            if let (false, Some(shapes)) = (ops.is_empty(), &mut marks.shapes) {
                self.code.keep_names(pc, shapes, collector);
            }
        }
        let is_scanned = collector.scan();
        !self.follow_names(marks, collector) && is_scanned && collector.code_reached.is_empty()
    }

    /// A frame leads to names, and a name to its definitions, its properties and any name that it stands for.
    /// Returns whether any had come.
    fn follow_names(&mut self, marks: &mut Marks, collector: &mut Collector) -> bool {
        let (Some(names), Some(shapes)) = (collector.names.as_mut().map(std::mem::take), &mut marks.shapes)
        else {
            return false;
        };
        names.frames.iter().for_each(|&frame| self.code.keep_shape(frame.into(), shapes, collector));
        for &name in &names.symbols {
            self.top.keep_name(name, &mut marks.versions, collector);
            self.properties.keep_those_of(name, collector);
            if let Some(alias) = collector.symbols().alias(name) {
                alias
                    .meaning
                    .into_iter()
                    .chain([alias.written])
                    .for_each(|other| collector.keep_symbol(other));
            }
        }
        !names.frames.is_empty() || !names.symbols.is_empty()
    }

    fn sweep(self, marks: &Marks, collector: &Collector) {
        self.code.sweep(&marks.blocks);
        if let Some(shapes) = &marks.shapes {
            self.code.sweep_shapes(shapes);
            self.properties.prune(collector.symbols());
            let former = self.top.prune(collector.symbols());
            self.code.renumber_globals(|number| self.top.renumber(&former, number));
        }
        self.top.sweep(&marks.versions);
    }
}

impl Machine {
    /// Makes room for at least `words` more.
    #[cold]
    pub(super) fn reclaim(&mut self, words: usize, console: &mut Console) -> Result<(), Fault> {
        const STRIDE: usize = 1 << 17;
        let in_use = self.heap.size() + self.stack_bytes() + self.tables();
        if let Addresses::Held(most) = self.addresses()
            && in_use < most.min(self.limits.memory_bytes() / 4)
        {
            self.heap.allow(STRIDE);
            return Ok(());
        }
        console.check_interrupt()?;
        self.collect_unless(None, &mut || console.host.interrupted())?;
        if self.instruments.stress > 0 {
            // A large collection counts as many, or a deep recursion would be traced thousands of times over.
            let cost = 1 + (self.heap.size() + self.stack.base * WORD) / STRIDE;
            self.instruments.stress =
                self.instruments.stress.saturating_sub(cost.try_into().unwrap_or(u32::MAX));
            self.heap.allow(words);
        }
        Ok(())
    }

    /// Collects garbage. Every heap value held outside the machine becomes invalid, so any watch is told
    /// that its addresses are lost.
    pub fn collect(&mut self) -> Result<(), Fault> {
        self.collect_unless(None, &mut || false)
    }

    /// Collects, following names. A symbol or a shape that is held outside the machine may become invalid too.
    pub(super) fn collect_names(&mut self) -> Result<(), Fault> {
        self.collect_unless(Some(NamesReached::default()), &mut || false)
    }

    /// What outlasts the running form is traced first. The form's own data comes second, so that an interrupt
    /// need not wait for it: the form is dropped, along with all that has been copied for it.
    fn collect_unless(
        &mut self,
        names: Option<NamesReached>,
        interrupted: &mut dyn FnMut() -> bool,
    ) -> Result<(), Fault> {
        let in_use = self.clear_dead_registers(interrupted).ok_or_else(Fault::interrupted)?;
        self.lose_addresses();
        if self.instruments.is_never_collected {
            return Err(Fault::over_budget());
        }
        (self.linker.open_lambdas, self.reflection.oblist) = (OpenLambdas::default(), None);
        self.linker.inline_cache = InlineCache::default();
        self.instruments.counts.collections += 1;
        self.tidy_innermost_chains();

        let shapes = names.as_ref().map(|_| self.code.shape_marks());
        let mut collector = self.heap.collector(self.code.sites.len());
        collector.names = names;
        collector.keep_all(self.linker.library.values_mut());
        self.state.keep_roots(&mut collector);
        self.processes.keep_roots(&mut collector);
        let mut marks =
            Marks { blocks: self.code.marks(), versions: self.top.keep_newest(&mut collector), shapes };
        let mut tables =
            Tables { code: &mut self.code, top: &mut self.top, properties: &mut self.state.properties };
        while !tables.trace(&mut marks, &mut collector) {}
        let affordable = collector.size() + MOST_REMOTE.min(self.limits.memory_bytes() / 32) / WORD;
        while collector.size() < affordable && tables.top.keep_remote(&mut marks.versions, &mut collector) {
            while !tables.trace(&mut marks, &mut collector) {}
        }
        let (lasting_marks, lasting_size) = (marks.clone(), collector.size());

        collector.keep_all([&mut self.stack.rest, &mut Address::new(self.stack.pc, 0).value()]);
        if let Some(Held { value, memo, promises }) = &mut self.held {
            collector.keep_all([value, memo].into_iter().chain(promises));
        }
        let mut stretches = self.stack.words[..in_use].chunks_mut(Collector::STRIDE);
        let is_whole = loop {
            stretches.next().into_iter().for_each(|stretch| collector.keep_all(stretch));
            if tables.trace(&mut marks, &mut collector) && stretches.len() == 0 {
                break true;
            }
            if in_use + collector.size() - lasting_size > Collector::STRIDE && interrupted() {
                break false;
            }
        };
        tables.sweep(if is_whole { &marks } else { &lasting_marks }, &collector);
        if marks.shapes.is_some() {
            self.linker.guarded.retain(|&name| collector.symbols().is_needed(name));
        }
        let tables = super::memory::tables(&self.code, &self.top, &self.state, &self.sources);
        if !is_whole {
            collector.truncate(lasting_size);
            collector.finish(tables, self.limits.memory_bytes());
            self.release_stack();
            return Err(Fault::interrupted());
        }

        let fits = collector.finish(in_use * STACK_COST + tables, self.limits.memory_bytes());
        self.settle_account(fits, in_use * STACK_COST)
    }
}
