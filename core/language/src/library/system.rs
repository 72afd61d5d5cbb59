//! Time, chance, and what else a program may ask of the system around it.

use std::time::Duration;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::declare::{Primitive, constant, rust};
use super::{Call, Outcome, PrimitiveState};
use crate::dialect::Libraries as S;
use crate::heap::Value;
use crate::number::Number;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("SLEEP", "seconds", "Waits that long, and returns T.", sleep).on(&[S::COMMON]).quiet(),
    rust("RUNTIME", "", "A clock's reading in microseconds. The difference of two readings is the time between.", |call| {
        Ok(call.heap.number(&Number::Integer(call.console.host.now().as_micros().into())))
    }).on(&[S::MODERN, S::MACLISP]).effectful(),
    rust("RANDOM", "limit", "A number from 0 up to, but not including, the limit. Every session draws the same series, unless it is seeded.", random)
        .on(&[S::MODERN, S::MACLISP]).effectful(),
    rust("RANDOM-SEED", "n", "Starts the series of RANDOM afresh. Each integer has a series of its own, which is the same on every computer.", random_seed)
        .on(&[S::MODERN, S::MACLISP]).quiet(),

    constant("USER-INITIAL-ENVIRONMENT SYSTEM-GLOBAL-ENVIRONMENT", "The top level, for EVAL.", |_| Value::TOP_LEVEL),
    rust("INTERACTION-ENVIRONMENT", "", "The top level, for EVAL.", |_| Ok(Value::TOP_LEVEL)),
    rust("VOID", "", "Does nothing, and shows no value.", |_| Ok(Value::NIL)).quiet(),
];

fn sleep(call: &mut Call) -> Outcome {
    call.console.flush()?;
    const NAP: f64 = 0.01;
    /// What waiting counts for in a budget: fewer calls than could have been made meanwhile.
    const STEPS_PER_SECOND: f64 = 20e6;
    let seconds = call
        .typed(0, "a number from 0 up", |x| Some(call.heap.as_number(x)?.to_f64()).filter(|&x| x >= 0.0))?;
    call.console.spend((seconds * STEPS_PER_SECOND) as u64)?;
    let start = call.console.host.now();
    loop {
        call.console.check_interrupt()?;
        let left = seconds - (call.console.host.now() - start).as_secs_f64();
        if left <= 0.0 {
            return Ok(Value::TRUE);
        }
        call.console.host.sleep(Duration::from_secs_f64(left.min(NAP)));
    }
}

fn random(call: &mut Call) -> Outcome {
    let drawn = match call.heap.as_number(call.arguments[0]) {
        Some(Number::Float(limit)) if limit > 0.0 && limit.is_finite() => {
            let fraction = (next_word(call.state) >> 11) as f64 / (1u64 << 53) as f64;
            Number::Float(limit * fraction)
        }
        Some(Number::Integer(limit)) if limit > IBig::ZERO => {
            // With a word more than the limit has, the remainder's bias is too small to see.
            let words = limit.bit_len() / 64 + 2;
            let bytes: Vec<u8> = (0..words).flat_map(|_| next_word(call.state).to_le_bytes()).collect();
            Number::Integer(IBig::from(UBig::from_le_bytes(&bytes)) % limit)
        }
        _ => return Err(call.wrong_type("an integer or a float above zero", call.arguments[0])),
    };
    Ok(call.heap.number(&drawn))
}

fn random_seed(call: &mut Call) -> Outcome {
    let Some(Number::Integer(seed)) = call.heap.as_number(call.arguments[0]) else {
        return Err(call.wrong_type("an integer", call.arguments[0]));
    };
    call.state.seed =
        seed.to_le_bytes().iter().fold(0, |seed: u64, &byte| mixed(seed.wrapping_add(u64::from(byte) + 1)));
    call.state.draws = 0;
    Ok(Value::NIL)
}

/// SplitMix64, after Steele, Lea and Flood. A copy of the session takes its state along.
fn next_word(memory: &mut PrimitiveState) -> u64 {
    memory.draws += 1;
    mixed(memory.draws.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(memory.seed))
}

fn mixed(z: u64) -> u64 {
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}
