//! What slow work counts for, in a budget of steps.
//!
//! A run on a private copy is stopped by counting, never by the clock, so that a busy computer gives the same answers.
//! But one call of a primitive can take as long as thousands of ordinary calls. Such work is charged here, by its size,
//! and the weights make a step of it take about as long as a call does. `%limit steps` counts only calls.
//!
//! Nothing that a shortcut can do is charged, since a view changes which calls take their shortcuts.

use crate::heap::{Kind, Value};
use crate::library::{Call, Outcome, Quick};

/// Compiling a form that `EVAL` is given.
pub const EVALUATION: u64 = 300;
/// Wording an error.
pub const FAULT: u64 = 500;
/// Wording an error for an unbound name, which searches every name for one that is spelled alike.
pub const UNBOUND_NAME: u64 = 20_000;
/// Assigning to a top-level variable, or calling a primitive that has no shortcut.
pub const SLOW_INSTRUCTION: u64 = 4;

const PAIRS_PER_STEP: usize = 4;
const BYTES_READ_PER_STEP: usize = 32;
const BYTES_MADE_PER_STEP: usize = 32;
/// Past this many bytes, the work on a number grows faster than the number does.
const LONG_NUMBER: usize = 16 << 10;

pub fn of_pairs(walked: usize) -> u64 {
    (walked / PAIRS_PER_STEP) as u64
}

/// Runs a primitive's body in Rust, and charges for what it may read and for all that it makes.
#[inline(always)]
pub fn charging(mut call: Call, body: fn(&mut Call) -> Outcome) -> Outcome {
    if !call.console.has_budget() {
        return body(&mut call);
    }
    let before = call.heap.size();
    let value = body(&mut call)?;
    let made = call.heap.size().saturating_sub(before) / BYTES_MADE_PER_STEP;
    let has_shortcut = Quick::of(call.builtin.value) != Quick::No || call.builtin.intrinsic.is_some();
    let read =
        call.arguments.iter().map(|&argument| of_argument(&call, argument, has_shortcut)).sum::<usize>();
    let effort = (made + read + of_number(&call, value)) as u64;
    call.console.spend(if has_shortcut {
        effort.saturating_sub(SLOW_INSTRUCTION)
    } else {
        effort + SLOW_INSTRUCTION
    })?;
    Ok(value)
}

/// A primitive is taken to read all of a string or a vector, unless it is one of those that pick out a part.
fn of_argument(call: &Call, value: Value, has_shortcut: bool) -> usize {
    let (heap, name) = (&*call.heap, call.builtin.name);
    let is_test = name.ends_with('?') && call.arguments.len() == 1;
    match () {
        () if !value.is_object() => 0,
        () if heap.is_number(value) => of_number(call, value),
        () if has_shortcut
            || is_test
            || ["-REF", "-SET!", "-LENGTH"].iter().any(|end| name.ends_with(end)) =>
        {
            0
        }
        // Text is converted to a number in time that grows as its square.
        () if name == "STRING->NUMBER" => heap.bulk(value).pow(2) / 1000,
        () if heap.is(value, Kind::Vector) && !call.builtin.is_hidden() => {
            heap.fields(value).len() / PAIRS_PER_STEP
        }
        () => heap.bulk(value) / 8,
    }
}

fn of_number(call: &Call, value: Value) -> usize {
    let bytes = if call.heap.is_number(value) { call.heap.bulk(value) } else { 0 };
    let is_quadratic = call.heap.is(value, Kind::Ratio)
        || ["GCD", "LCM", "/", "NUMBER->STRING"].contains(&call.builtin.name);
    bytes / BYTES_READ_PER_STEP * (1 + bytes / if is_quadratic { 64 } else { LONG_NUMBER })
}
