//! The alarm clock. It counts calls and not time, so that a run repeats exactly.

use crate::code::BlockKind;
use crate::dialect::Features;
use crate::fault::Fault;
use crate::heap::Value;
use crate::library::Builtin;
use crate::machine::detour::{Action, HELD};
use crate::machine::{Flow, Machine};

/// What the detour to a handler holds, to mark it as one.
pub(in crate::machine) const RINGING: Value = Value::UNSPECIFIED;

/// How many of the innermost calls are looked through for a handler that is still running.
const MOST_SEARCHED: usize = 1000;

impl Machine {
    /// `ALARMCLOCK`. Returns whether the alarm is now set.
    pub(in crate::machine) fn set_alarm(
        &mut self,
        builtin: &Builtin,
        timer: Value,
        calls: Value,
    ) -> Result<bool, Fault> {
        if timer.as_symbol() != self.heap.symbols.find("RUNTIME") || timer.as_symbol().is_none() {
            return Err(self.wrong_type(builtin, "RUNTIME, which is its one timer", timer));
        }
        let calls = match self.heap.as_number(calls) {
            Some(number) => Some(number.to_f64()).filter(|&calls| calls > 0.0),
            None if calls.is_like(Value::NIL) => None,
            None => return Err(self.wrong_type(builtin, "a number of calls, or NIL", calls)),
        };
        self.fuel.alarm = calls.map(|calls| self.calls_made().saturating_add(calls.ceil() as u64));
        self.fuel.cut(self.fuel_until_alarm());
        Ok(self.fuel.alarm.is_some())
    }

    /// Once it is due, there is enough for one more call at a time, until it can ring.
    pub(in crate::machine) fn fuel_until_alarm(&self) -> i64 {
        let left = self
            .fuel
            .alarm
            .filter(|_| self.dialect.has(Features::ALARM))
            .map(|due| due.saturating_sub(self.calls_made()));
        left.map_or(i64::MAX, |left| i64::try_from(left).unwrap_or(i64::MAX).saturating_add(1).max(2))
    }

    /// If the alarm is due, calls the value of `ALARMCLOCK` amid the running code. A primitive or a handler that is
    /// running is let finish first.
    pub(in crate::machine) fn ring_alarm(&mut self) -> Option<Flow> {
        self.fuel.alarm.filter(|&due| due < self.calls_made() && self.dialect.has(Features::ALARM))?;
        if self.site().is_atomic || self.is_ringing() {
            return None;
        }
        self.fuel.alarm = None;
        let [name, timer] = ["ALARMCLOCK", "RUNTIME"].map(|name| self.heap.symbols.lasting(name));
        let handler = self.value_of(name).ok().filter(|handler| !handler.is_like(Value::NIL))?;
        self.detour(self.site().free, RINGING, Action::Retry(None));
        Some(self.request(handler, &[Value::symbol(timer)]))
    }

    /// A handler has returned. If it set the alarm again, the program still gets to make the call that it was at.
    pub(in crate::machine) fn end_ringing(&mut self) {
        self.fuel.cut(0);
        self.fuel.alarm = self.fuel.alarm.map(|due| due.max(self.calls_made() + 2));
    }

    fn is_ringing(&self) -> bool {
        let mut waiting = self.activations().skip(1).take(MOST_SEARCHED);
        waiting.any(|call| {
            self.code.block(call.pc).kind == BlockKind::System && self.register_of(call, HELD) == RINGING
        })
    }
}
