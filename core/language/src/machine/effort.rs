//! What slow work counts for, in a budget of steps.
//!
//! A run on a private copy is stopped by counting, never by the clock, so that a busy computer gives the same answers.
//! But one call of a primitive can take as long as thousands of ordinary calls. Such work is charged here, by its size,
//! and the weights make a step of it take about as long as a call does. `%limit steps` counts only calls.
//!
//! Nothing that a shortcut can do is charged, since a view changes which calls take their shortcuts.

use crate::heap::{Heap, Value};
use crate::library::{Call, Outcome, Quick};

/// Compiling a form that `EVAL` is given.
pub const EVALUATION: u64 = 300;
/// Wording an error, which may search every name for one that is spelled alike.
pub const FAULT: u64 = 1000;
/// Assigning to a top-level variable, or calling a primitive that has no shortcut.
pub const SLOW_INSTRUCTION: u64 = 4;

const PAIRS_PER_STEP: usize = 4;
const BYTES_READ_PER_STEP: usize = 128;
const BYTES_MADE_PER_STEP: usize = 32;
/// Past this many bytes, the work on a number grows faster than the number does.
const LONG_NUMBER: usize = 16 << 10;

pub fn of_pairs(walked: usize) -> u64 {
    (walked / PAIRS_PER_STEP) as u64
}

/// Runs a primitive's body in Rust, and charges for the numbers that it reads and for all that it makes.
#[inline(always)]
pub fn charging(mut call: Call, body: fn(&mut Call) -> Outcome) -> Outcome {
    if !call.console.has_budget() {
        return body(&mut call);
    }
    let before = call.heap.size();
    let value = body(&mut call)?;
    let made = call.heap.size().saturating_sub(before) / BYTES_MADE_PER_STEP;
    let numbers = call.arguments.iter().chain([&value]).map(|&number| of_number(call.heap, number));
    let effort = (made + numbers.sum::<usize>()) as u64;
    let has_shortcut = Quick::of(call.builtin.value) != Quick::No || call.builtin.intrinsic.is_some();
    call.console.spend(if has_shortcut {
        effort.saturating_sub(SLOW_INSTRUCTION)
    } else {
        effort + SLOW_INSTRUCTION
    })?;
    Ok(value)
}

fn of_number(heap: &Heap, value: Value) -> usize {
    let bytes = if heap.is_number(value) { heap.bulk(value) } else { 0 };
    bytes / BYTES_READ_PER_STEP * (1 + bytes / LONG_NUMBER)
}
