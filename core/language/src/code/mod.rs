//! Compiled code.
//!
//! All of it lies in one array, so that a place in it is one number. The array is parcelled into blocks,
//! one for each procedure body, suspension or form, and the collector frees those that nothing can reach.

mod keep;
mod lines;
mod op;
mod shapes;
mod site;
mod source_map;

use std::collections::BTreeSet;
use std::ops::Range;

pub use op::{
    ARGUMENTS, Arithmetic, CHAIN, ENVIRONMENT, Exit, Invocation, LastEntry, Op, Outcomes, RETURN, Referral,
    Register,
};
pub use shapes::Shapes;
pub use site::{DeoptPoint, DeoptReason, Handler, Link, Local, Maker, Purpose, Shape, Site, Start, Target};
pub use source_map::{Author, Mark, Opened, Step, Syntax, Term};

use crate::base::index::index;
use crate::fault::Fault;
use crate::heap::{Address, Header, Heap, Symbol, Value};
use crate::library::Manner;
use crate::syntax::Span;
use crate::toplevel::Context;

index! {
    /// Which [`Shape`]. A frame in the heap has it in its header.
    ShapeIndex
}
index! {
    /// Which of a block's [`DeoptPoint`]s.
    DeoptIndex
}
index! {
    /// Which of a block's [`Handler`]s.
    HandlerIndex
}
index! {
    /// Which of a block's [`Term`]s.
    TermIndex
}
index! {
    /// Which of a block's faults.
    FaultIndex
}

impl From<Header> for ShapeIndex {
    fn from(frame: Header) -> Self {
        Self(frame.detail())
    }
}

impl ShapeIndex {
    /// As a frame's header holds it.
    pub fn detail(self) -> u32 {
        self.0
    }
}

/// Return addresses that lead into the machine itself. Each follows the instruction that it returns past.
pub const UNDERFLOW: Address = Address::new(1, 0);
pub const DELIVER: Address = Address::new(3, DETOUR_SIZE);
pub const CONCLUDE: Address = Address::new(5, DETOUR_SIZE);
/// A tail call that the machine makes from an empty stack.
pub const LAUNCH: usize = 6;
/// The registers of a frame that waits at `DELIVER` or `CONCLUDE`.
pub const DETOUR_SIZE: Register = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    /// The machine's own few instructions.
    System,
    /// A form evaluated at top level.
    Form,
    /// A form evaluated in a frame that already exists.
    Nested,
    Procedure {
        name: Option<Symbol>,
        required: u16,
        /// The keyword of the form that it is the body of, if nobody wrote it as a procedure: see [`Maker::body_of`].
        keyword: Option<&'static str>,
    },
    Suspension,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub kind: BlockKind,
    pub context: Context,
    /// The text that it was compiled from. For a procedure, the list of its parameters and body.
    pub form: Value,
    pub span: Span,
    pub range: Range<usize>,
    /// In order, and at one instruction the outermost first.
    pub starts: Vec<Start>,
    /// Its expressions in the order that they start, and its steps in the order of their instructions.
    pub terms: Vec<Term>,
    pub marks: Vec<Mark>,
    pub deopt_points: Vec<DeoptPoint>,
    pub handlers: Vec<Handler>,
    pub faults: Vec<Fault>,
    /// It is a form that `EVAL` was given, to run at top level.
    pub is_from_eval: bool,
    /// How many top-level sequences it is inside, each compiled after a definition in the one before.
    pub deferrals: usize,
}

/// What became of the guards on one name.
#[derive(Default)]
pub struct Guards {
    pub some_broke: bool,
    pub some_hold: bool,
}

#[derive(Clone)]
pub struct Code {
    /// It is padded to a power of two, so that the inner loop can mask its program counter in place of checking it.
    pub ops: Vec<Op>,
    pub sites: Vec<Site>,
    /// The most registers that any block uses.
    pub widest: usize,
    blocks: Vec<Option<Block>>,
    free_blocks: Vec<u32>,
    /// Unused stretches of `ops`, as (length, start).
    gaps: BTreeSet<(usize, usize)>,
    /// The bytes that the blocks take.
    in_use: usize,
    pub shapes: Shapes,
    /// While this is `Some`, the start of each new block is kept in it.
    pub added: Option<Vec<usize>>,
}

impl Default for Code {
    fn default() -> Self {
        let mut code = Code {
            ops: Vec::new(),
            sites: Vec::new(),
            widest: 0,
            blocks: Vec::new(),
            free_blocks: Vec::new(),
            gaps: BTreeSet::new(),
            in_use: 0,
            shapes: Shapes::default(),
            added: None,
        };
        // These calls are never run as instructions. They are where the machine stands while it makes one.
        let own = Invocation { window: DETOUR_SIZE, count: 0, is_lazy: false, manner: Manner::Other };
        let (call, done) = (
            Op::Call(own, DETOUR_SIZE + ENVIRONMENT, LastEntry::default()),
            Op::Return { from: DETOUR_SIZE },
        );
        let launch = Op::TailCall(own, DETOUR_SIZE + ENVIRONMENT, LastEntry::default());
        let ops = [call, Op::Underflow, call, Op::Deliver, call, Op::Conclude, launch, done];
        let site = |free| Site { free, is_atomic: true, ..Site::default() };
        let sites =
            [1, 1, DETOUR_SIZE, DETOUR_SIZE + 1, DETOUR_SIZE, DETOUR_SIZE + 1, DETOUR_SIZE, DETOUR_SIZE + 1]
                .map(site);
        let block = Block::new(BlockKind::System, Context::system(), Value::NIL, Span::NOWHERE);
        code.add(block, &ops, sites.into());
        code
    }
}

impl Block {
    pub fn new(kind: BlockKind, context: Context, form: Value, span: Span) -> Block {
        Block {
            kind,
            context,
            form,
            span,
            range: 0..0,
            starts: Vec::new(),
            terms: Vec::new(),
            marks: Vec::new(),
            deopt_points: Vec::new(),
            handlers: Vec::new(),
            faults: Vec::new(),
            is_from_eval: false,
            deferrals: 0,
        }
    }

    /// Roughly the memory that it takes, with its instructions and their sites.
    fn bytes(&self) -> usize {
        const PER_OP: usize = size_of::<Op>() + size_of::<Site>() + size_of::<Local>();
        let messages: usize = self.faults.iter().map(|fault| fault.message.capacity()).sum();
        let tables = self.deopt_points.capacity() * size_of::<DeoptPoint>()
            + self.faults.capacity() * size_of::<Fault>();
        let handlers =
            self.handlers.iter().map(|handler| size_of_val(handler) + size_of_val(&handler.tags[..]));
        let tables = tables + self.starts.capacity() * size_of::<Start>();
        let tables =
            tables + self.terms.capacity() * size_of::<Term>() + self.marks.capacity() * size_of::<Mark>();
        size_of::<Block>() + self.range.len() * PER_OP + tables + messages + handlers.sum::<usize>()
    }
}

impl Code {
    /// Adds a block, and returns the place of its first instruction.
    pub fn add(&mut self, mut block: Block, ops: &[Op], sites: Vec<Site>) -> usize {
        let start = self.find_room(ops.len());
        let number = self.free_blocks.pop().unwrap_or_else(|| {
            self.blocks.push(None);
            self.blocks.len() as u32 - 1
        });
        block.range = start..start + ops.len();
        self.ops[block.range.clone()].copy_from_slice(ops);
        for (slot, site) in self.sites[start..].iter_mut().zip(sites) {
            self.widest = self.widest.max(site.free.into());
            *slot = Site { block: number, ..site };
        }
        self.in_use += block.bytes();
        self.blocks[number as usize] = Some(block);
        self.added.iter_mut().for_each(|added| added.push(start));
        start
    }

    fn find_room(&mut self, length: usize) -> usize {
        if let Some(&(size, start)) = self.gaps.range((length, 0)..).next() {
            self.gaps.remove(&(size, start));
            if size > length {
                self.gaps.insert((size - length, start + length));
            }
            return start;
        }
        let start = self.sites.len();
        self.resize(start + length);
        start
    }

    fn resize(&mut self, length: usize) {
        self.ops.resize(length.next_power_of_two(), Op::Jump { by: 0 });
        self.sites.resize(length, Site::default());
    }

    /// Whether an instruction is one of the machine's own.
    #[inline(always)]
    pub fn is_system(pc: usize) -> bool {
        pc <= LAUNCH + 1
    }

    /// The block that holds a live instruction.
    #[inline(always)]
    pub fn block(&self, pc: usize) -> &Block {
        self.blocks[self.sites[pc].block as usize].as_ref().expect("live code has a block")
    }

    /// The block that holds an instruction, unless a collection has freed it.
    pub fn live_block(&self, pc: usize) -> Option<&Block> {
        self.blocks
            .get(self.sites.get(pc)?.block as usize)?
            .as_ref()
            .filter(|block| block.range.contains(&pc))
    }

    pub fn starts_of_blocks(&self) -> Vec<usize> {
        self.blocks.iter().flatten().map(|block| block.range.start).collect()
    }

    pub fn block_mut(&mut self, pc: usize) -> &mut Block {
        self.blocks[self.sites[pc].block as usize].as_mut().expect("live code has a block")
    }

    /// The block that a closure or an unforced suspension runs.
    pub fn block_of(&self, heap: &Heap, holder: Value) -> &Block {
        self.block(Address::of(heap.field(holder, 0)).pc())
    }

    pub fn shape_index(&mut self, shape: Shape) -> ShapeIndex {
        self.shapes.index(shape)
    }

    pub fn shape(&self, shape: ShapeIndex) -> &Shape {
        self.shapes.get(shape)
    }

    pub fn shape_of(&self, heap: &Heap, frame: Value) -> &Shape {
        self.shape(heap.header(frame).into())
    }

    /// Takes back what was inlined for `name`, in every context where that no longer `holds`. The first
    /// instruction of each such expression becomes one that compiles the expression again.
    pub fn break_guards(&mut self, name: Symbol, holds: impl Fn(&Context) -> bool) -> Guards {
        let mut guards = Guards::default();
        for block in self.blocks.iter_mut().flatten() {
            let is_broken = !holds(&block.context);
            for (number, point) in (0..).map(DeoptIndex::new).zip(&mut block.deopt_points) {
                if point.reason != DeoptReason::Guard(name) {
                    continue;
                }
                guards.some_hold |= !is_broken;
                if is_broken {
                    guards.some_broke = true;
                    // Of the expressions that start at one instruction, the outermost comes last, and wins.
                    let op = &mut self.ops[block.range.start + point.start];
                    if !matches!(*op, Op::Deopt { point: outer } if outer > number) {
                        *op = Op::Deopt { point: number };
                    }
                }
            }
        }
        guards
    }

    /// Roughly the memory that the blocks and shapes take.
    pub fn bytes(&self) -> usize {
        self.in_use + self.shapes.bytes()
    }
}
