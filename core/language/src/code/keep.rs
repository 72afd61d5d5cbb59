//! The code's part in a collection.

use rustc_hash::FxHashSet;

use super::{BlockKind, Code, DeoptReason, Maker, Op, ShapeIndex};
use crate::heap::Collector;
use crate::toplevel::GlobalIndex;

impl Code {
    /// A mark for each block, set only for the machine's own.
    pub fn marks(&self) -> Vec<bool> {
        (0..self.blocks.len()).map(|number| number == 0).collect()
    }

    /// Marks the block at `pc` and keeps what it refers to. Returns its instructions if it was not marked.
    pub fn keep(&mut self, pc: usize, marks: &mut [bool], collector: &mut Collector) -> &[Op] {
        let number = self.sites[pc].block as usize;
        let (false, Some(block)) = (std::mem::replace(&mut marks[number], true), &mut self.blocks[number])
        else {
            return &[];
        };
        let ops = &mut self.ops[block.range.clone()];
        collector.keep(&mut block.form);
        collector.keep_all(block.terms.iter_mut().map(|term| &mut term.form));
        collector.keep_all(ops.iter_mut().filter_map(Op::constant_mut));
        collector.keep_all(block.faults.iter_mut().filter_map(|fault| fault.culprit.as_mut()));
        for point in &mut block.deopt_points {
            collector.keep_all([&mut point.form, &mut point.code, &mut point.expanded_by]);
        }
        ops
    }

    /// Keeps the symbols that the block at `pc` knows by number, and the shapes of its frames.
    pub fn keep_names(&self, pc: usize, shapes: &mut [bool], collector: &mut Collector) {
        let block = self.block(pc);
        if let BlockKind::Procedure { name: Some(name), .. } = block.kind {
            collector.keep_symbol(name);
        }
        for point in &block.deopt_points {
            if let DeoptReason::Guard(name) = point.reason {
                collector.keep_symbol(name);
            }
        }
        for op in &self.ops[block.range.clone()] {
            match *op {
                Op::IsBound { name, .. } | Op::Define { name, .. } | Op::DefineForm { name, .. } => {
                    collector.keep_symbol(name)
                }
                Op::Frame { header, .. } | Op::Bind { header, .. } => {
                    self.keep_shape(header.into(), shapes, collector)
                }
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        for site in &self.sites[block.range.clone()] {
            for local in site.locals().take_while(|&local| seen.insert(std::ptr::from_ref(local))) {
                self.keep_shape(local.shape, shapes, collector);
            }
        }
    }

    /// A mark for each shape, none of them set.
    pub fn shape_marks(&self) -> Vec<bool> {
        vec![false; self.shapes.count()]
    }

    pub fn keep_shape(&self, index: ShapeIndex, marks: &mut [bool], collector: &mut Collector) {
        if !std::mem::replace(&mut marks[index.index()], true) {
            let shape = self.shape(index);
            let maker = if let Maker::Call(name) = shape.maker { name } else { None };
            shape.names.iter().copied().chain(maker).for_each(|name| collector.keep_symbol(name));
        }
    }

    pub fn sweep_shapes(&mut self, marks: &[bool]) {
        self.shapes.sweep(marks);
    }

    /// Gives each slot that live code names a new number.
    pub fn renumber_globals(&mut self, mut renumbered: impl FnMut(GlobalIndex) -> GlobalIndex) {
        for block in self.blocks.iter().flatten() {
            for global in self.ops[block.range.clone()].iter_mut().filter_map(Op::global_mut) {
                *global = renumbered(*global);
            }
        }
    }

    pub fn sweep(&mut self, marks: &[bool]) {
        let before = self.in_use;
        for (slot, is_marked) in self.blocks.iter_mut().zip(marks) {
            self.in_use -= slot.take_if(|_| !is_marked).map_or(0, |dead| dead.bytes());
        }
        if self.in_use == before {
            return;
        }
        while self.blocks.pop_if(|slot| slot.is_none()).is_some() {}
        let numbers = (0..self.blocks.len() as u32).rev();
        self.free_blocks = numbers.filter(|&number| self.blocks[number as usize].is_none()).collect();
        self.blocks.shrink_to(4 * self.blocks.len() + 1024);
        let mut live: Vec<_> =
            self.blocks.iter().flatten().map(|block| (block.range.start, block.range.end)).collect();
        live.sort_unstable();
        let gaps = live.windows(2).map(|pair| (pair[1].0 - pair[0].1, pair[0].1));
        self.gaps = gaps.filter(|&(length, _)| length > 0).collect();
        self.resize(live.last().map_or(0, |&(_, end)| end));
        self.ops.iter_mut().for_each(Op::forget_callee);
        self.ops.shrink_to(4 * self.ops.len() + 4096);
        self.sites.shrink_to(4 * self.sites.len() + 4096);
    }
}
