//! Checks, from when each is begun to when it is judged.
//!
//! A check has failed unless it has passed. It is *open* from its beginning, and only its own end can close it, once.
//! So a check that the program leaves, by any jump, is still open when the cell is over, and counts as failed.

use rustc_hash::FxHashMap;

use crate::base::tally::{How, Miss, Seen, Tally, Wish};
use crate::base::text::clip;
use crate::base::wording::grouped;
use crate::code::Purpose;
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Kind, Sort, Symbol, Value};
use crate::library::{Builtin, Extent, Intrinsic};
use crate::machine::call::Request;
use crate::machine::{Machine, Next};
use crate::print::{Style, print};
use crate::sandbox::Budget;
use crate::syntax::{Span, fold_name};
use crate::toplevel::GlobalIndex;

/// The bytes of an expression or a value that a report shows.
const LONGEST: usize = 300;
/// A loop may leave checks open for ever. Past this many, the oldest is given up as failed.
const MOST_OPEN: usize = 1000;

#[derive(Clone, Default)]
pub struct Checks {
    tally: Tally,
    /// Oldest first.
    open: Vec<OpenCheck>,
    /// How many have ever been begun. A continuation from an earlier cell must not hold the number of a new check.
    begun: usize,
    pub grading: Option<Grading>,
}

#[derive(Clone)]
struct OpenCheck {
    number: usize,
    expression: String,
    /// It is false for a check of the student's own that a graded cell comes upon.
    counts: bool,
    /// In a graded cell, the steps that the code around the check has left.
    steps_outside: Option<u64>,
}

/// What is different in a graded cell.
#[derive(Clone)]
pub struct Grading {
    /// The budget of each check.
    pub steps: u64,
    /// The place of each check that is written in the cell, and whether it has been begun. Only these count.
    pub written: FxHashMap<Span, bool>,
    /// Whether the cell defines macros. The checks that those make count too.
    pub has_macros: bool,
    pub has_run_out_of_memory: bool,
    /// How many top-level forms have been begun.
    pub forms: usize,
}

impl Checks {
    pub(in crate::machine) fn begin_cell(&mut self) {
        *self = Checks { begun: self.begun, ..Checks::default() };
    }
    /// The checks that have been made since the last call. Those that are still open have failed.
    pub fn take_tally(&mut self) -> Tally {
        std::mem::take(&mut self.open).into_iter().for_each(|open| self.give_up(open));
        std::mem::take(&mut self.tally)
    }

    /// How many have passed in this cell, and how many have failed.
    pub fn counts(&self) -> [usize; 2] {
        [self.tally.passed, self.tally.failed]
    }

    pub fn is_any_open(&self) -> bool {
        self.open.iter().any(|open| open.counts)
    }

    fn give_up(&mut self, OpenCheck { expression, counts, .. }: OpenCheck) {
        if counts {
            self.tally.fail(|| Miss { expression, how: How::Unfinished });
        }
    }
}

impl Machine {
    /// The dynamic extent that a top-level form starts in. In a graded cell each has its own, to tell where control ends up.
    pub(in crate::machine) fn first_extent(&mut self) -> Extent {
        let Some(grading) = &mut self.checks.grading else { return Extent::default() };
        grading.forms += 1;
        Extent::numbered(grading.forms, &mut self.heap)
    }

    /// Whether the last form of a graded cell called a continuation of some other form, and ended as that one.
    pub fn has_left_its_form(&self) -> bool {
        self.checks
            .grading
            .as_ref()
            .is_some_and(|grading| self.state.extent.number(&self.heap) != Some(grading.forms))
    }

    /// The name by which the student's code knows one of a graded cell's own.
    pub(in crate::machine) fn students_name(&self, own: Symbol) -> Option<Symbol> {
        let name = self.heap.symbols.written(own);
        (self.top.seal.as_ref()?.own.get(&name) == Some(&own)).then_some(name)
    }

    /// What the student's code sees of a value that a graded cell keeps to itself: a copy, unless it is huge or circular.
    pub(in crate::machine) fn students_copy(&mut self, value: Value) -> Value {
        const MOST_BYTES: usize = 16 << 20;
        self.heap
            .unshared(value, |_, bytes| if bytes < MOST_BYTES { Ok(()) } else { Err(()) })
            .unwrap_or(value)
    }

    /// If a graded cell is assigning a name of its own, assigns the student's name too.
    #[cold]
    pub(in crate::machine) fn share_assignment(&mut self, slot: GlobalIndex, value: Value) {
        let slot = *self.top.slot(slot);
        if let Some(name) = self.students_name(slot.name) {
            let (students, copy) = (self.top.slot_for(&slot.context, name), self.students_copy(value));
            // It fails only for a constant, which the student's code goes on seeing.
            let _ = self.assign_global(students, copy, false);
        }
    }

    /// Whether the name that is being looked up is called, or is the first operand of a primitive such as `MAP`.
    fn is_at_procedure(&self) -> bool {
        let place = self.site().span;
        let caller = self.sources.find(place).and_then(|source| {
            let name = source.text[..source.range(place).start].trim_end().rsplit_once('(')?.1;
            Builtin::find(&fold_name(name), self.context().dialect.libraries)
        });
        self.is_at_command()
            || caller.is_some_and(|caller| {
                caller.parameters.split(' ').next().is_some_and(|first| first == "f" || first.ends_with('?'))
            })
    }

    /// Opens a check, given the text of its expression. The result is a ticket for [`Machine::end_check`].
    pub(in crate::machine) fn begin_check(&mut self, call: Request, console: &mut Console) -> Next {
        let text = self.heap.as_string(self.arguments(call)[0]).unwrap_or_default();
        let mut open = OpenCheck {
            number: self.checks.begun,
            expression: clip(&text, LONGEST as i32),
            counts: self.checks.grading.is_none(),
            steps_outside: None,
        };
        let is_graded = self.checks.grading.is_some() && self.checks_in_progress().next().is_none();
        let place = self.site().span;
        if let Some(grading) = self.checks.grading.as_mut().filter(|_| is_graded) {
            let is_written = grading.written.get_mut(&place).map(|is_begun| *is_begun = true).is_some();
            let is_teachers = self.top.seal.as_ref().is_some_and(|seal| !seal.may_be_students(place));
            open.counts = is_written || grading.has_macros && is_teachers;
            let steps = grading.steps;
            open.steps_outside = Some(self.switch_budget(steps + Budget::CHECK_OVERHEAD, console));
        }
        let search = self.state.scheme.suspend_search(&mut self.heap);
        let ticket = self.heap.object(Kind::Vector, 0, [Value::count(open.number), search]);
        self.checks.begun += 1;
        self.checks.open.push(open);
        if self.checks.open.len() > MOST_OPEN {
            let oldest = self.checks.open.remove(0);
            self.checks.give_up(oldest);
        }
        self.deliver(ticket, call.window)
    }

    /// Closes a check. The arguments are its ticket, the primitive that judged it, the verdict, and what became of
    /// each of its operands.
    pub(in crate::machine) fn end_check(&mut self, call: Request, console: &mut Console) -> Next {
        let &[ticket, judge, verdict, ref operands @ ..] = self.arguments(call) else {
            unreachable!("the count is checked")
        };
        // Judging may fail too, when it forces a part.
        let is_failure = self.heap.sort(verdict) == Some(Sort::Failure);
        let has_passed = !is_failure && verdict != Value::FALSE;
        let how = (!has_passed).then(|| How::Differs {
            got: self.seen(if is_failure { verdict } else { operands[0] }),
            wish: self.wish(judge, operands),
        });
        self.state.scheme.resume_search(self.heap.field(ticket, 2), &self.heap);
        let number = self.heap.field(ticket, 1).as_count();
        if let Some(at) = self.checks.open.iter().rposition(|open| open.number == number) {
            let OpenCheck { expression, counts, steps_outside, .. } = self.checks.open.remove(at);
            match how {
                _ if !counts => {}
                None => self.checks.tally.passed += 1,
                Some(how) => self.checks.tally.fail(|| Miss { expression, how }),
            }
            steps_outside.into_iter().for_each(|steps| _ = self.switch_budget(steps, console));
        }
        let nothing = self.context().dialect.nothing();
        self.deliver(
            if nothing == Value::UNSPECIFIED { nothing } else { Value::truth(has_passed) },
            call.window,
        )
    }

    /// Gives the run another budget from the next call on, and returns what was left of the old one.
    fn switch_budget(&mut self, steps: u64, console: &mut Console) -> u64 {
        let _ = self.fuel.charge(console);
        self.fuel.cut(0);
        console.set_budget(steps)
    }

    /// An `exit` inside a check fails that check, and ends nothing.
    pub(in crate::machine) fn refuse_exit(&self) -> Result<(), Fault> {
        match self.checks.open.last().and_then(|_| self.checks_in_progress().next()) {
            Some(_) => Err(Fault::new(FaultKind::CheckFailed, "The program called exit.").unhandled()),
            None => Ok(()),
        }
    }

    /// Makes a fault the value of the operand of a check that it happened in. Only a graded check survives a limit.
    pub(in crate::machine) fn hand_to_check(&mut self, mut fault: Fault, console: &mut Console) -> Next {
        let destination = match () {
            () if self.checks.open.is_empty() => None,
            () if !fault.is_a_limit() => self.checks_in_progress().next(),
            () if self.survives(&mut fault, console) => self.checks_in_progress().last(),
            () => None,
        };
        let Some(destination) = destination else { return Err(fault) };
        if destination.purpose == (Purpose::Check { is_to_fail: false }) {
            fault = self.stop_at_error(fault, console);
            if fault.kind == FaultKind::Interrupted {
                return Err(fault);
            }
        }
        let undefined = self.never_defined(&fault);
        let proves_nothing = fault.is_a_limit()
            || undefined.is_some() && self.is_at_procedure()
            || matches!(fault.kind, FaultKind::BadForm | FaultKind::NotInDialect | FaultKind::CheckFailed);
        let fields = [
            self.heap.string(&fault.message),
            undefined.unwrap_or(Value::FALSE),
            Value::truth(!proves_nothing),
        ];
        let failure = self.heap.record(Sort::Failure, fields);
        Ok(self.land(destination, failure, true))
    }

    /// Whether the open check is graded, and so goes on from a limit. It is then given new steps to end in, for which
    /// the code around it pays a little, so that a loop of runaways ends too.
    fn survives(&mut self, fault: &mut Fault, console: &mut Console) -> bool {
        let outside = self.checks.open.iter_mut().rev().find_map(|open| open.steps_outside.as_mut());
        let (Some(grading), Some(outside)) = (&mut self.checks.grading, outside) else { return false };
        let steps = grading.steps;
        match fault.kind {
            FaultKind::StepLimit => {
                fault.message = format!("It took more than {} steps. Does it ever end?", grouped(steps));
            }
            FaultKind::OutOfMemory => {
                grading.has_run_out_of_memory = true;
                fault.message = "It took more memory than a check is given. Does it ever end?".to_owned();
            }
            FaultKind::NoInput => {}
            _ => return false,
        }
        let Some(left) = outside.checked_sub(Budget::CHECKS.steps / Budget::MOST_RUNAWAYS_IN_A_FORM) else {
            return false;
        };
        *outside = left;
        self.switch_budget(steps + Budget::CHECK_OVERHEAD, console);
        self.fuel.restart();
        true
    }

    fn wish(&self, judge: Value, operands: &[Value]) -> Wish {
        let is_for_error = judge == Intrinsic::JudgeError.builtin().value;
        let is_nearly_met =
            matches!(*operands, [got, it] if !is_for_error && differ_by_rounding(&self.heap, got, it));
        Wish {
            is_for_error,
            operands: operands[1..].iter().map(|&it| self.seen(it)).collect(),
            is_nearly_met,
        }
    }

    fn seen(&self, value: Value) -> Seen {
        let style = Style::of(&self.context().dialect, self.limits.prefix(), LONGEST);
        let text = |value| print(&self.heap, &self.code, value, Value::NIL, &style);
        if self.heap.sort(value) != Some(Sort::Failure) {
            return Seen::Value(text(value));
        }
        let [message, name] = [1, 2].map(|field| self.heap.field(value, field));
        let undefined = name.as_symbol().map(|_| text(name));
        Seen::Failure { message: self.heap.as_string(message).unwrap_or_default(), undefined }
    }
}

/// Whether two small values are the same, but for floats that are within a thousandth of each other.
fn differ_by_rounding(heap: &Heap, got: Value, expected: Value) -> bool {
    const MOST_PARTS: usize = 1000;
    let mut waiting = vec![(got, expected)];
    for _ in 0..MOST_PARTS {
        let Some((a, b)) = waiting.pop().map(|(a, b)| (heap.peek(a), heap.peek(b))) else { return true };
        let has_members = |x| heap.is(x, Kind::Vector) || heap.sort(x) == Some(Sort::Instance);
        let is_close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-3 * a.abs().max(b.abs()).max(1e-3);
        let reals = [a, b].map(|x| heap.as_number(x).filter(|x| x.is_real()).map(|x| x.to_f64()));
        if a.is_pair() && b.is_pair() || has_members(a) && b.is_object() && heap.header(a) == heap.header(b) {
            waiting.extend(heap.fields(a).zip(heap.fields(b)).take(MOST_PARTS));
        } else if heap.is(a, Kind::Float) || heap.is(b, Kind::Float) {
            if !reals[0].zip(reals[1]).is_some_and(is_close) {
                return false;
            }
        } else if !heap.same_atom(a, b) {
            return false;
        }
    }
    false
}
