//! Moving the calls that wait from the stack to the heap, and back.

use crate::code::{Code, Op, Site, UNDERFLOW};
use crate::heap::layout::pending;
use crate::heap::{Address, Arena, Header, Kind, Value, View, copy_few};

/// The calls on a stack that wait for a value.
pub(super) struct Waiting<'s> {
    pub stack: &'s mut [Value],
    /// Where the running call's registers start.
    pub base: usize,
    /// Where the running call goes on. It is `None` in a tail call, which leaves the running call nothing to do.
    pub resume: Option<Address>,
}

/// The base of the call that waits for the one at `base`, and the address at which it goes on.
#[inline(always)]
fn caller(stack: &[Value], base: usize) -> Option<(usize, Address)> {
    let back = (base > 0).then(|| Address::of(stack[base]))?;
    Some((base - usize::from(back.size()), back))
}

/// 1 if the waiting call is the program's, or 0 if it is one of the machine's detours.
#[inline(always)]
fn calls_in(resume: Address) -> usize {
    usize::from(!Code::is_system(resume.pc()))
}

impl Waiting<'_> {
    #[inline(always)]
    fn innermost(&self) -> Option<(usize, Address)> {
        if let Some(resume) = self.resume { Some((self.base, resume)) } else { caller(self.stack, self.base) }
    }

    /// The words of heap that the waiting calls will take, and how many of those calls are the program's own.
    #[inline(always)]
    pub fn measure(&self) -> (usize, usize) {
        let (mut words, mut calls, mut next) = (0, 0, self.innermost());
        while let Some((base, resume)) = next {
            words += pending::REGISTERS + usize::from(resume.size());
            calls += calls_in(resume);
            next = caller(self.stack, base);
        }
        (words, calls)
    }

    /// Copies the waiting calls to the heap, as a list on top of those in `rest`, and returns the innermost. The heap must have room.
    #[inline(always)]
    pub fn move_to(
        self,
        heap: &mut Arena,
        rest: Value,
        calls: usize,
        ops: &[Op],
        sites: &[Site],
    ) -> Option<Value> {
        let (mut depth, mut next) = (depth_of(heap.view(), rest) + calls, self.innermost());
        let (mut innermost, mut callee) = (rest, None);
        while let Some((base, resume)) = next {
            next = caller(self.stack, base);
            let (at, registers) = (resume.pc() - 1, &mut self.stack[base..][..resume.size().into()]);
            clear_vacant(&ops[at], &sites[at], registers);
            registers[0] = UNDERFLOW.value();
            let header = Header::new(Kind::Pending, pending::REGISTERS - 1 + registers.len(), 0);
            let moved =
                heap.object_of_parts(header, [rest, resume.value(), Value::count(depth)], registers)?;
            match callee.replace(moved) {
                Some(callee) => heap.set_field(callee, pending::NEXT, moved),
                None => innermost = moved,
            }
            depth -= calls_in(resume);
        }
        Some(innermost)
    }
}

/// Copies the first call of `rest` to the bottom of the stack, and gives it a value. Returns where it goes on.
#[inline(always)]
pub(super) fn bring_back(heap: View, rest: &mut Value, stack: &mut [Value], value: Value) -> usize {
    let ([next, resume, _], registers) = heap.parts(*rest);
    let size = registers.len();
    copy_few(&mut stack[..size], registers);
    (stack[size], *rest) = (value, next);
    Address::of(resume).pc()
}

/// How many of the program's calls are in the list `pending`.
#[inline(always)]
pub(super) fn depth_of(heap: View, pending: Value) -> usize {
    if pending.is_nil() { 0 } else { heap.field(pending, pending::DEPTH).as_count() }
}

/// Zeroes the registers that have no value yet, so that what they last held can be freed.
#[inline(always)]
pub(super) fn clear_vacant(op: &Op, site: &Site, registers: &mut [Value]) {
    // The registers of a call that is being made are never vacant, since the machine may have filled them.
    let own = match op {
        _ if site.vacant == 0 => return,
        Op::Trap => return,
        _ => op.invocation().map_or(site.free, |call| call.window),
    };
    let mut vacant = site.vacant & !u64::MAX.checked_shl(registers.len().min(own.into()) as u32).unwrap_or(0);
    while vacant != 0 {
        registers[vacant.trailing_zeros() as usize] = Value::ZERO;
        vacant &= vacant - 1;
    }
}
