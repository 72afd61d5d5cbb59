//! What an instruction means to someone who reads the source. Most mean nothing.

use super::scene::{Scene, Wording};
use crate::code::{BlockKind, ENVIRONMENT, Link, Maker, Op, Register, Site};
use crate::dialect::{Features, Special};
use crate::heap::layout::frame;
use crate::heap::{Sort, Symbol, Value};
use crate::library::Intrinsic;
use crate::library::{Builtin, Role};
use crate::machine::Machine;
use crate::syntax::Span;
use crate::toplevel::Meaning;
use crate::views::step::model::Event;

pub struct Happening {
    pub event: Event,
    pub subject: String,
    pub place: Span,
    /// What is entered or returned from, which is not in the subject: its frame may have a better name.
    pub title: String,
}

impl Happening {
    pub fn new(event: Event, subject: String, place: Span) -> Happening {
        Happening { event, subject, place, title: String::new() }
    }
}

fn happening(event: Event, subject: String, place: Span) -> Option<Happening> {
    Some(Happening::new(event, subject, place))
}

fn titled(event: Event, title: String, subject: String, place: Span) -> Option<Happening> {
    Some(Happening { event, subject, place, title })
}

impl Scene<'_> {
    pub fn register(self, register: Register) -> Value {
        self.machine.register_of(self.machine.running(), register)
    }

    fn evaluated(self, event: Event, place: Span, value: Value) -> Option<Happening> {
        happening(event, format!("{} ⇒ {}", self.expression(place), self.value(value)), place)
    }

    fn applied(self, pc: usize, value: Value) -> Option<Happening> {
        let (text, place) = self.call_text(pc);
        happening(Event::Evaluate, format!("{text} ⇒ {}", self.value(value)), place)
    }

    /// Whether a `SYNTAX-RULES` macro is used there, so that the text does not say what its instructions are for.
    fn is_use_of_rules(self, place: Span) -> bool {
        let Machine { heap, top, .. } = self.machine;
        let name = self.listing.head(place).and_then(|name| heap.symbols.find(name));
        let version = name.and_then(|name| top.resolve(&self.machine.top_context(), name));
        version.is_some_and(
            |it| matches!(it.meaning, Meaning::Value(value) if heap.sort(value) == Some(Sort::Rules)),
        )
    }

    /// The fluids that the running call has just bound.
    fn new_fluids(self) -> Vec<(Symbol, Value)> {
        let (Machine { code, heap, .. }, pc) = (self.machine, self.machine.running().pc);
        let mut prologue = code.ops[code.block(pc).range.start..pc].iter();
        let fluids = prologue.find_map(|op| match *op {
            Op::Bind { to, header, .. } if code.shape(header.into()).link == Link::Fluid => {
                Some(self.register(to))
            }
            _ => None,
        });
        let bindings = |fluids| {
            let names = code.shape_of(heap, fluids).names.iter();
            names.zip(frame::VALUES..).map(move |(&name, field)| (name, heap.field(fluids, field)))
        };
        fluids.into_iter().flat_map(bindings).collect()
    }

    /// The form, call, suspension or `LET` whose body begins at the running instruction.
    pub fn beginning(self) -> Option<Happening> {
        let (code, running) = (&self.machine.code, self.machine.running());
        let (block, site) = (code.block(running.pc), &code.sites[running.pc]);
        let makes_frames = |pc: usize| {
            let is_plumbing = matches!(
                code.ops[pc],
                Op::Move { .. }
                    | Op::Constant { .. }
                    | Op::Frame { .. }
                    | Op::Bind { .. }
                    | Op::Unshare { .. }
                    | Op::Renew
            );
            is_plumbing && code.sites[pc].span == block.span
        };
        let is_first = running.pc == block.range.start;
        match block.kind {
            BlockKind::Form if is_first => happening(Event::Start, self.expression(block.span), block.span),
            BlockKind::Suspension if is_first => {
                happening(Event::Force, self.expression(block.span), block.span)
            }
            BlockKind::Procedure { .. }
                if !makes_frames(running.pc) && (block.range.start..running.pc).all(makes_frames) =>
            {
                // To enter another procedure with the same operands is to do something else.
                let text =
                    if self.wording == Wording::Neutral { self.value(block.form) } else { String::new() };
                let variables = self.machine.locals(running).flat_map(|local| self.variables(running, local));
                titled(
                    Event::Enter,
                    self.title(),
                    text + &self.bindings(" with ", variables.chain(self.new_fluids())),
                    block.span,
                )
            }
            _ => {
                let local = site.frames.as_deref().filter(|_| site.opened > 0)?;
                let is_let = matches!(code.shape(local.shape).maker, Maker::Let | Maker::Call(None));
                let (keyword, place) = self.enclosing_let(site.span).filter(|_| is_let)?;
                titled(Event::Enter, keyword, self.bindings(" with ", self.variables(running, local)), place)
            }
        }
    }

    /// The call or the return that the running instruction is about to make.
    pub fn intention(self) -> Option<Happening> {
        let (code, pc) = (&self.machine.code, self.machine.running().pc);
        let place = code.sites[pc].span;
        match (code.ops[pc], code.block(pc).kind) {
            (Op::Return { from }, BlockKind::Procedure { .. } | BlockKind::Suspension) => {
                titled(Event::Return, self.title(), self.value(self.register(from)), place)
            }
            (op, _) if op.invocation().is_some() && self.is_written_call(pc) => {
                let (text, place) = self.call_text(pc);
                happening(Event::Call, text, place)
            }
            _ => None,
        }
    }

    /// The value that the call at `done` has brought back.
    pub fn answer(self, done: usize) -> Option<Happening> {
        let code = &self.machine.code;
        let value = self.register(code.ops[done].invocation()?.window);
        let (text, place) = self.call_text(done);
        match self.listing.head(place).and_then(Builtin::internal) {
            _ if !self.is_written_call(done) => None,
            Some(primitive) if primitive.is_quiet => happening(Event::Evaluate, text, place),
            _ => self.applied(done, value),
        }
    }

    /// What the instruction at `done` did, now that the same call has gone on to another.
    pub fn outcome(self, done: usize) -> Option<Happening> {
        let (code, top) = (&self.machine.code, &self.machine.top);
        let (op, site) = (code.ops[done], &code.sites[done]);
        let change = |event, name, at| {
            happening(event, format!("{} = {}", self.name(name), self.value(self.register(at))), site.span)
        };
        match op {
            Op::DefineForm { name, .. } => happening(Event::Define, self.name(name), site.span),
            Op::Define { name, .. } => {
                let value = self.machine.top_level_value(&self.machine.top_context(), name)?;
                happening(Event::Define, format!("{} = {}", self.name(name), self.value(value)), site.span)
            }
            Op::SetFree { at, global, .. } | Op::SetFluid { at, global, .. } => {
                change(Event::Assign, top.slot(global).name, at)
            }
            // The procedure that a `DO` goes round by is the compiler's own.
            Op::Store { .. }
                if self.listing.special(site.span) == Some(Special::Do)
                    && !self.machine.dialect.has(Features::PROG) =>
            {
                None
            }
            Op::Store { from, frame, depth, slot } | Op::StoreThrough { from, frame, depth, slot } => {
                let heap = &self.machine.heap;
                let frame =
                    (0..depth).fold(self.register(frame), |inner, _| heap.field(inner, frame::PARENT));
                let is_assignment = matches!(
                    self.listing.special(site.span),
                    Some(Special::Setq | Special::Asetq | Special::Do)
                ) || self.is_use_of_rules(site.span);
                let event = if is_assignment { Event::Assign } else { Event::Define };
                change(event, code.shape_of(heap, frame).names[usize::from(slot)], from)
            }
            Op::Fluid { to, .. } => self.evaluated(Event::LookUp, site.span, self.register(to)),
            Op::Load { to, frame: ENVIRONMENT, .. } if self.is_plain_variable(site) => {
                self.evaluated(Event::LookUp, site.span, self.register(to))
            }
            Op::Free { to, global } if self.is_plain_variable(site) => {
                let global = top.slot(global);
                let is_builtin = top.is_untouched(&global.context, global.name)
                    && self.machine.value_apart(&global.context, global.name).is_none();
                self.evaluated(Event::LookUp, site.span, self.register(to)).filter(|_| !is_builtin)
            }
            Op::Closure { to, .. }
                if matches!(self.listing.special(site.span), Some(Special::Lambda | Special::Flambda)) =>
            {
                self.evaluated(Event::Evaluate, site.span, self.register(to))
            }
            Op::JumpIfIs { a, .. } | Op::JumpIfLike { a, .. } if site.primitive.is_none() => {
                self.bare_test(site, self.register(a))
            }
            _ => self.primitives_outcome(done),
        }
    }

    /// A variable that is wanted for its value. Looking up an operator is taken for granted.
    pub fn is_plain_variable(self, site: &Site) -> bool {
        site.role != Role::Operator && self.listing.is_atom(site.span)
    }

    /// A test of a value that is at hand. `NULL` and `NOT` have no instruction but this one.
    fn bare_test(self, site: &Site, value: Value) -> Option<Happening> {
        let primitive = self.listing.head(site.outer_span).and_then(Builtin::internal);
        match site.role {
            Role::Operand
                if primitive.is_some_and(|primitive| {
                    matches!(primitive.intrinsic, Some(Intrinsic::IsNull | Intrinsic::Not))
                }) =>
            {
                self.evaluated(
                    Event::Evaluate,
                    site.outer_span,
                    Value::truth(!self.machine.dialect.is_true(value)),
                )
            }
            Role::Test if self.is_plain_variable(site) => self.evaluated(Event::LookUp, site.span, value),
            _ => None,
        }
    }

    /// A primitive that has instructions of its own is one step, at the last of them.
    fn primitives_outcome(self, done: usize) -> Option<Happening> {
        let (code, now) = (&self.machine.code, self.machine.running().pc);
        let (op, site) = (code.ops[done], &code.sites[done]);
        let is_part = |pc: usize| {
            code.sites[pc].span == site.span
                && (code.sites[pc].primitive.is_some()
                    || matches!(
                        code.ops[pc - 1..=pc],
                        [_, Op::Unwrap { .. }] | [Op::Field { .. } | Op::Unwrap { .. }, Op::Force { .. }]
                    ))
        };
        // The tests that `CASE` is made of stand at its data, which are no expressions.
        if !is_part(done) || is_part(done + 1) || self.listing.is_atom(site.span) {
            return None;
        }
        let jumps_if = match op {
            Op::Compare { outcomes, .. } | Op::CompareTo { outcomes, .. } => outcomes.when(),
            Op::JumpIfPair { when, .. } => {
                when != site
                    .primitive
                    .and_then(Builtin::of)
                    .is_some_and(|test| test.intrinsic == Some(Intrinsic::IsAtom))
            }
            Op::JumpIfIs { when, .. }
            | Op::JumpIfLike { when, .. }
            | Op::JumpIfEq { when, .. }
            | Op::JumpIfNumber { when, .. }
            | Op::JumpIfSymbol { when, .. } => when,
            _ => return self.applied(done, self.register(op.destination()?)),
        };
        self.applied(done, Value::truth((now != done + 1) == jumps_if))
    }
}
