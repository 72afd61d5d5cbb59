//! The calls in progress: where each stands, what it can see and holds, and what it has left to do.

use super::left::{Left, Progress};
use super::route::{REACHED, Route};
use super::{primitives, text};
use crate::code::{
    ARGUMENTS, Author, Block, BlockKind, Code, ENVIRONMENT, Local, Op, Register, Site, Syntax, Term,
    TermIndex,
};
use crate::dialect::Cells;
use crate::heap::layout::{CONTENTS, frame, procedure, process};
use crate::heap::{Kind, Sort, Symbol, Value};
use crate::library::{Builtin, Intrinsic, Role};
use crate::machine::{Activation, Machine};
use crate::print::Phrase;
use crate::syntax::Span;

/// The most frames that are searched for a variable.
const MOST_SEARCHED: usize = 5000;

/// A call in progress, of the user's code or the library's: on the stack, in a continuation, or in a process.
#[derive(Clone, Copy)]
pub struct Active<'m> {
    pub(super) machine: &'m Machine,
    /// Tells the call from every other, for as long as it does not move.
    pub activation: Activation,
    /// How many calls wait below it.
    pub depth: usize,
    pub process: u32,
}

impl<'m> Active<'m> {
    pub fn running(machine: &'m Machine) -> Self {
        Active {
            depth: machine.instruments.counts.depth.max(0) as usize,
            ..Active::of(machine, machine.running())
        }
    }

    /// A call of the running process, whose depth does not matter.
    pub fn of(machine: &'m Machine, activation: Activation) -> Self {
        Active { machine, activation, depth: 0, process: machine.process_number() }
    }

    /// The calls of the running process, innermost first. The machine's own detours are no calls.
    pub fn all(machine: &'m Machine) -> impl Iterator<Item = Self> {
        Active::among(machine, || machine.activations(), machine.process_number())
    }

    /// The calls that wait in a continuation, or in a process that is not running, innermost first.
    pub fn all_in(machine: &'m Machine, holder: Value) -> impl Iterator<Item = Self> {
        let (field, number) = match machine.heap.is(holder, Kind::Process) {
            true => (process::PENDING, machine.heap.header(holder).detail()),
            false => (CONTENTS, machine.process_number()),
        };
        Active::among(machine, move || machine.activations_in(machine.heap.field(holder, field)), number)
    }

    fn among<I: Iterator<Item = Activation>>(
        machine: &'m Machine,
        activations: impl Fn() -> I,
        process: u32,
    ) -> impl Iterator<Item = Self> {
        let calls = || activations().filter(|call| !Code::is_system(call.pc));
        let depths = (0..calls().count()).rev();
        calls().zip(depths).map(move |(activation, depth)| Active { machine, activation, depth, process })
    }

    /// The closure that a process will call, if it has had no turn yet.
    pub fn start_of(machine: &Machine, process: Value) -> Option<Value> {
        let start = machine.activations_in(machine.heap.field(process, process::PENDING)).next()?;
        Some(machine.register_of(start, ENVIRONMENT)).filter(|held| held.is_closure())
    }

    pub(super) fn pc(self) -> usize {
        self.activation.pc
    }

    pub(super) fn op(self) -> Op {
        self.machine.code.ops[self.pc()]
    }

    fn site(self) -> &'m Site {
        &self.machine.code.sites[self.pc()]
    }

    pub(super) fn register(self, register: Register) -> Value {
        self.machine.register_of(self.activation, register)
    }

    pub(super) fn locals(self) -> impl Iterator<Item = &'m Local> {
        self.machine.locals(self.activation)
    }

    pub fn block(self) -> &'m Block {
        self.machine.code.block(self.pc())
    }

    /// The expression that it is evaluating, or waits for. In the library that is nowhere.
    pub fn place(self) -> Span {
        self.site().span
    }

    /// What it will do with the value of that expression.
    pub fn role(self) -> Role {
        self.site().role
    }

    /// How many frames it has made.
    pub fn frame_count(self) -> usize {
        self.locals().count()
    }

    /// Whether it is the body of a built-in macro's procedure, and binds none of the user's names.
    pub fn is_hidden(self) -> bool {
        let is_hidden =
            |own: &Local| self.machine.code.shape(own.shape).is_hidden(&self.machine.heap.symbols);
        matches!(self.block().kind, BlockKind::Procedure { keyword: Some(_), .. })
            && self.locals().last().is_none_or(is_hidden)
    }

    /// Whether it is the boundary that a `RESET` sets.
    pub fn is_reset(self) -> bool {
        let BlockKind::Procedure { name: Some(name), .. } = self.block().kind else { return false };
        self.block().context.is_library
            && self.machine.heap.symbols.name(name) == Intrinsic::Delimit.builtin().name
    }

    /// Whether it was called for a macro's expansion, which is done by a detour from the macro's use.
    pub(super) fn is_expander(self) -> bool {
        let mut callers = self.machine.activations().skip(1);
        callers.next().is_some_and(|detour| Code::is_system(detour.pc))
            && callers.next().is_some_and(|call| matches!(self.machine.code.ops[call.pc], Op::Expand { .. }))
    }

    /// The variables of its own frames, innermost first. One that has no value yet is `ABSENT`.
    pub fn variables(self) -> impl Iterator<Item = (Symbol, Value)> {
        let all = self.locals().flat_map(move |local| {
            let read = move |slot: u16| match local.in_heap {
                Some(at) => self.machine.heap.field(self.register(at), frame::VALUES + usize::from(slot)),
                None => self.register(local.first + slot),
            };
            self.machine
                .code
                .shape(local.shape)
                .names
                .iter()
                .zip(0..)
                .map(move |(&name, slot)| (name, read(slot)))
        });
        all.filter(move |&(name, _)| !self.machine.heap.symbols.is_hidden(name))
    }

    /// What a name means to it now, unless that is a primitive or a definition that is still only text.
    pub(super) fn value_of(self, name: Symbol) -> Option<Value> {
        let chains = [self.register(ENVIRONMENT), self.machine.chain_of(self.activation)];
        let mut visible =
            self.variables().chain(chains.into_iter().flat_map(|chain| in_chain(self.machine, chain)));
        let global = || self.machine.top_level_value(&self.block().context, name);
        let found = visible.find(|&(other, _)| other == name).map(|(_, value)| value).or_else(global);
        found.map(|value| self.machine.heap.peek(value))
    }

    /// The primitive that does the work of a call which it has made, if the operator is a name for one.
    pub(super) fn primitive_called_by(self, form: Value) -> Option<&'static Builtin> {
        let (Machine { heap, top, .. }, context) = (self.machine, self.block().context.for_operator());
        let name = heap.split(form)?.0.as_symbol()?;
        match self.value_of(name).filter(|_| context.dialect.cells == Cells::One) {
            Some(made) if heap.sort(made) == Some(Sort::Procedure) => {
                Builtin::of(heap.field(made, procedure::PRIMITIVE))
            }
            Some(value) => Builtin::of(value),
            None => {
                context.builtin(heap.symbols.name(name)).filter(|_| top.resolve(&context, name).is_none())
            }
        }
    }

    /// Whether one of its instructions reads a top-level name that has only its built-in meaning.
    pub(super) fn reads_builtin(self, pc: usize) -> bool {
        let Machine { code, top, .. } = self.machine;
        code.ops[pc].global().map(|global| top.slot(global)).is_some_and(|slot| {
            top.is_untouched(&slot.context, slot.name)
                && self.machine.value_apart(&slot.context, slot.name).is_none()
        })
    }

    /// What it holds that no frame of the user's does: its operands, and in the library its variables too. The
    /// innermost call also holds the operands of the call that it is about to make.
    pub fn held(self, is_innermost: bool) -> Vec<Value> {
        let (op, site) = (self.op(), self.site());
        let is_in = |local: &Local, register: Register| {
            register >= local.first
                && usize::from(register - local.first) < self.machine.code.shape(local.shape).names.len()
        };
        let is_variable =
            |register| self.block().is_users() && self.locals().any(|local| is_in(local, register));
        let is_vacant =
            |register: Register| site.vacant.checked_shr(register.into()).is_some_and(|bits| bits & 1 == 1);
        let own = ARGUMENTS..op.invocation().map_or(site.free, |made| made.window);
        let given = op.invocation().filter(|_| is_innermost).into_iter().flat_map(|made| {
            let first = match op {
                Op::Call(_, callee, _) | Op::TailCall(_, callee, _) if callee > made.window => ENVIRONMENT,
                _ => ARGUMENTS,
            };
            made.window + first..made.window + ARGUMENTS + made.count
        });
        let registers = own.filter(|&register| !is_variable(register) && !is_vacant(register)).chain(given);
        registers.map(|register| self.register(register)).collect()
    }

    /// What the user's code has just been handed: its arguments if it is starting, and else the value of its last
    /// instruction. What a built-in macro's expansion computes for itself is not among these.
    pub fn received(self) -> impl Iterator<Item = Value> {
        let (code, block) = (&self.machine.code, self.block());
        let is_users = |term: TermIndex| block.terms[term.index()].author != Author::Library;
        let is_starting = self.pc() == block.range.start;
        let arguments = (is_starting && !self.is_hidden()).then(|| ARGUMENTS..self.site().free);
        let last =
            (!is_starting).then(|| self.pc() - 1).filter(|&pc| code.sites[pc].term.is_some_and(is_users));
        let registers = arguments.into_iter().flatten().chain(last.and_then(|pc| code.ops[pc].destination()));
        registers.map(move |register| self.register(register))
    }

    /// The expressions that it is in the middle of, innermost first.
    pub(super) fn terms(self) -> impl Iterator<Item = (TermIndex, &'m Term)> {
        let term = move |index: TermIndex| (index, &self.block().terms[index.index()]);
        std::iter::successors(self.site().term.map(term), move |(_, inner)| inner.outer.map(term))
    }

    /// The operands that those expressions have evaluated and not yet used, with their values.
    pub(super) fn operands(self) -> Vec<(&'m Term, Value)> {
        let (block, open) = (self.block(), Vec::from_iter(self.terms().map(|(index, _)| index)));
        let in_use = self.op().invocation().map_or(self.site().free, |call| call.window);
        let is_held = |term: &&Term| {
            block.range.start + term.end <= self.pc() && term.outer.is_some_and(|outer| open.contains(&outer))
        };
        let valued = |term: &'m Term| {
            let register = term.held_in.filter(|&register| register < in_use)?;
            Some((term, self.machine.heap.peek(self.register(register))))
        };
        block.terms.iter().filter(is_held).filter_map(valued).collect()
    }

    /// Whether it waits in a tail call of a primitive, and so will only pass the value on.
    pub fn only_returns(self) -> bool {
        self.op().is_tail_call()
    }

    /// What it has still to do, unless that is nothing. If it `awaits` a value, there is a hole where that goes.
    pub fn work(mut self, awaits: bool) -> Option<Phrase> {
        // A jump out of a branch has the place of the whole conditional, which is over.
        while let Op::Jump { by } = self.op() {
            self.activation.pc += 1 + by as usize;
        }
        let work = match self.block().is_users() {
            true => {
                self.not_entered().filter(|_| !awaits).unwrap_or_else(|| self.expression_left(awaits, awaits))
            }
            false => primitives::pending(self),
        };
        Some(work).filter(|work| *work != text::hole())
    }

    /// A process may lose its turn after a call is made and before the frame is. Its work is then that call.
    fn not_entered(self) -> Option<Phrase> {
        let (machine, block) = (self.machine, self.block());
        let BlockKind::Procedure { name, required, keyword: None } = block.kind else { return None };
        if self.pc() != block.range.start || self.frame_count() > 0 {
            return None;
        }
        let operands = (0..required).map(|index| text::value(machine, self.register(ARGUMENTS + index)));
        let operator = name.map_or_else(
            || text::lambda(machine, block.form),
            |name| text::code(machine, Value::symbol(name)),
        );
        Some(Phrase::List([operator].into_iter().chain(operands).collect()))
    }

    /// What is left of the user's expression. With `shows_values`, operands that have been evaluated are their values.
    pub fn expression_left(self, awaits: bool, shows_values: bool) -> Phrase {
        let (Machine { heap, code, .. }, block) = (self.machine, self.block());
        // A variable stands for itself, unless it has been assigned since it was read. So does a LAMBDA expression.
        let is_news = |&(term, value): &(&Term, Value)| match heap.split(term.form) {
            Some((_, text)) => !value.is_closure() || code.block_of(heap, value).form != text,
            None => {
                term.form.as_symbol().and_then(|name| self.value_of(name)).is_some_and(|now| now != value)
            }
        };
        let known =
            self.operands().into_iter().filter(|known| shows_values && !known.1.is_thunk() && is_news(known));
        let open =
            Vec::from_iter(self.terms().map(|(_, term)| term).filter(|term| term.author != Author::Library));
        let is_made = open.iter().any(|term| term.author == Author::Program || term.syntax == Syntax::Macro);
        let mut route = is_made.then(|| Route::to(heap, block, &open)).flatten();
        let placed = |(term, value): (&Term, Value)| match &mut route {
            Some(route) => Some((route.place(term)?, value)),
            // An operand that a macro made has the place of the macro's use, which is still in progress.
            None => Some((term.span, value)).filter(|_| !term.span.encloses(self.place())),
        };
        let progress = Progress {
            known: known.filter_map(placed).collect(),
            reached: if route.is_some() { REACHED } else { self.place() },
            awaits,
            open: open.iter().map(|term| (term.form, term.syntax)).collect(),
            places: route.map(|route| route.places),
        };
        let is_all_awaited = match &progress.places {
            Some(places) => awaits && places.is_empty(),
            None => progress.is_hole(block.span) && block.kind != BlockKind::Nested,
        };
        let left = match block.kind {
            // A body that a built-in macro has made is told by the outermost of the user's expressions in it.
            BlockKind::Procedure { .. }
                if self.terms().last().is_some_and(|(_, term)| term.author == Author::Library) =>
            {
                match self.terms().filter(|(_, term)| term.author != Author::Library).last() {
                    Some((_, term)) if !progress.is_hole(term.span) => progress.left_of(heap, term.form),
                    _ => Left::Hole,
                }
            }
            BlockKind::Procedure { .. } => {
                progress.left_of_body(heap, heap.split(block.form).map_or(Value::NIL, |(_, body)| body))
            }
            _ if is_all_awaited => Left::Hole,
            _ => progress.left_of(heap, block.form),
        };
        text::left(self.machine, left, &progress)
    }
}

/// The variables of a chain of frames in the heap, innermost first.
pub(super) fn in_chain(machine: &Machine, chain: Value) -> impl Iterator<Item = (Symbol, Value)> {
    machine.frames(chain).take(MOST_SEARCHED).flat_map(move |held| {
        let names = machine.code.shape_of(&machine.heap, held).names.iter();
        names.zip(frame::VALUES..).map(move |(&name, field)| (name, machine.heap.field(held, field)))
    })
}
