//! The primitives and constants of Femto, from Christian Queinnec's "Lisp, Almost a Whole Truth".
//!
//! Those that reach into the machine are in `control`. The rest of the system is in `boot.femto`.

use super::declare::{Primitive, constant, rust};
use super::output::LONGEST_IN_MESSAGE;
use super::{Builtin, Call, Outcome, Role, Stop};
use crate::dialect::Libraries;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::pair;
use crate::heap::{Kind, Value};
use crate::print::{brief, print};
use crate::syntax::{fold_name, plain_character};

/// The part of Femto that is written in Femto.
pub const BOOT: &str = include_str!("boot.femto");

/// Femto's top-level loop ends with its cell, however the cell ended.
pub const NEW_CELL: &str = "(setq toplevel.restart f) (setq read.ahead f)";

/// The most bytes in a name that `IMPLODE` makes. It also stops the walk along a circular list.
const LONGEST_NAME: usize = 1 << 20;

/// The constant `NAME.TYPE`, under another name too if one is given.
macro_rules! type_constant {
    ($name:literal $(or $other:literal)?, $help:literal) => {
        constant(concat!($name, ".TYPE" $(, " ", $other, ".TYPE")?), $help, |symbols| {
            Value::type_named(symbols.lasting($name))
        })
    };
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("T", "Truth. Anything but F counts as true.", |_| Value::TRUE),
    constant("F", "The only false value.", |_| Value::FALSE),
    constant("NIL", "The empty list, which is neither a symbol nor false.", |_| Value::NIL),

    rust("CAR", "pair", "The first part of a pair.", |call| Ok(call.heap.car(the_pair(call)?))),
    rust("CDR", "pair", "The second part of a pair.", |call| Ok(call.heap.cdr(the_pair(call)?))),
    rust("CONS", "car cdr", "A new pair.", |call| Ok(call.heap.cons(call.arguments[0], call.arguments[1]))),
    rust("RPLACA", "pair x", "Makes x the car of the pair, and returns the pair.", |call| replace(call, pair::CAR)).effectful(),
    rust("RPLACD", "pair x", "Makes x the cdr of the pair, and returns the pair.", |call| replace(call, pair::CDR)).effectful(),
    rust("EQ", "x y", "Whether x and y are one object.", |call| truth(call.arguments[0] == call.arguments[1])),
    rust("CONSP", "x", "Whether x is a pair.", |call| truth(call.arguments[0].is_pair())),
    rust("SYMBOLP", "x", "Whether x is a symbol.", |call| truth(call.arguments[0].as_symbol().is_some())),
    rust("EXPLODE", "symbol", "The list of a symbol's characters, each a symbol of one letter.", explode),
    rust("IMPLODE", "characters", "The symbol that a list of characters spells.", implode),
    rust("READCH", "", "The next character that the user types.", read_character).effectful(),
    rust("PRINCH", "character", "Prints a character, and returns it.", print_character).effectful(),
    rust("TYPE.OF", "x", "The type of x: the value of a constant such as CONS.TYPE.", type_of),
    rust("FAIL", "message culprit", "Ends the cell with an error. The first value of ERROR calls it.", fail).effectful(),

    type_constant!("CONS", "The type of pairs."),
    type_constant!("NULL", "The type of the empty list."),
    type_constant!("BOOLEAN", "The type of T and F."),
    type_constant!("TYPE", "The type of types."),
    type_constant!("ASSIGNABLE.SYMBOL" or "SYMBOL", "The type of every symbol that is not a constant."),
    type_constant!("CONSTANT.SYMBOL", "The type of the symbols, such as CAR and T, that cannot be assigned at top level."),
    type_constant!("CLOSURE" or "FUNCTION", "The type of what LAMBDA makes."),
    type_constant!("SUBR.ZERO", "The type of primitives that take no argument."),
    type_constant!("SUBR.ONE", "The type of primitives that take one argument."),
    type_constant!("SUBR.TWO", "The type of primitives that take two arguments."),
    type_constant!("SUBR.FOUR", "The type of REFLECT, which takes four arguments."),
    type_constant!("GLOBAL.ENV", "The type of the top-level environment."),
    type_constant!("RIB.ENV", "The type of the environment that a call makes."),
    type_constant!("NO.CONT", "The type of the continuation of a top-level form."),
    type_constant!("IF.CONT", "The type of a continuation that awaits the test of an IF."),
    type_constant!("SETQ.CONT", "The type of a continuation that awaits a value to assign."),
    type_constant!("PROGN.CONT", "The type of a continuation that awaits a step of a sequence."),
    type_constant!("EVAL.FUNCTION.CONT", "The type of a continuation that awaits the function of a call."),
    type_constant!("PARAMETERS.CONT", "The type of a continuation that awaits an operand."),
];

fn truth(holds: bool) -> Outcome {
    Ok(if holds { Value::TRUE } else { Value::FALSE })
}

/// Refuses the first argument. As in the paper, the culprit is the primitive itself.
fn refusal(call: &Call, wanted: &str) -> Box<Stop> {
    call.mistyped(wanted, call.arguments[0]).about(call.builtin.value).into()
}

fn the_pair(call: &Call) -> Outcome {
    let value = call.arguments[0];
    if value.is_pair() { Ok(value) } else { Err(refusal(call, "a pair")) }
}

fn replace(call: &mut Call, field: usize) -> Outcome {
    let pair = the_pair(call)?;
    call.heap.replace(pair, field, call.arguments[1]);
    Ok(pair)
}

fn symbol(call: &mut Call, name: &str) -> Value {
    Value::symbol(call.heap.symbols.intern(name))
}

/// A character is a symbol of one letter.
fn as_character(call: &Call, value: Value) -> Option<char> {
    let mut letters = call.heap.symbols.name(value.as_symbol()?).chars();
    letters.next().filter(|_| letters.next().is_none())
}

fn explode(call: &mut Call) -> Outcome {
    let whole = call.arguments[0].as_symbol().ok_or_else(|| refusal(call, "a symbol"))?;
    let name = call.heap.symbols.name(whole).to_owned();
    let characters: Vec<Value> = name.chars().map(|c| symbol(call, c.encode_utf8(&mut [0; 4]))).collect();
    Ok(call.heap.list(&characters))
}

fn implode(call: &mut Call) -> Outcome {
    let list = call.arguments[0];
    let refused = |call: &Call| call.wrong_type("a list of characters", list);
    let (mut name, mut rest) = (String::new(), list);
    while !rest.is_nil() {
        let (first, others) = call.heap.split(rest).ok_or_else(|| refused(call))?;
        name.push(as_character(call, first).ok_or_else(|| refused(call))?);
        if name.len() > LONGEST_NAME {
            let message = "IMPLODE got a list that is circular, or too long for a name.";
            return Err(Fault::new(FaultKind::TooLarge, message).about(list).into());
        }
        rest = others;
    }
    Ok(symbol(call, &name))
}

fn read_character(call: &mut Call) -> Outcome {
    while call.console.typed.is_empty() {
        call.console.ask()?;
    }
    let typed = plain_character(call.console.typed.remove(0));
    Ok(symbol(call, &fold_name(&typed.to_string())))
}

fn print_character(call: &mut Call) -> Outcome {
    let value = call.arguments[0];
    as_character(call, value).ok_or_else(|| refusal(call, "a character, which is a symbol of one letter"))?;
    let text = print(call.heap, call.machine, value, Value::NIL, &call.style(false, usize::MAX));
    call.console.print(&text);
    Ok(value)
}

fn type_of(call: &mut Call) -> Outcome {
    let name = type_name(call, call.arguments[0]);
    Ok(Value::type_named(call.heap.symbols.lasting(name)))
}

fn type_name(call: &Call, value: Value) -> &'static str {
    if let Some(symbol) = value.as_symbol() {
        let is_constant = Builtin::find(call.heap.symbols.name(symbol), Libraries::FEMTO).is_some();
        return if is_constant { "CONSTANT.SYMBOL" } else { "ASSIGNABLE.SYMBOL" };
    }
    if let Some(builtin) = Builtin::of(value) {
        return match builtin.least {
            0 => "SUBR.ZERO",
            1 => "SUBR.ONE",
            2 => "SUBR.TWO",
            _ => "SUBR.FOUR",
        };
    }
    match value {
        Value::NIL => "NULL",
        Value::TRUE | Value::FALSE => "BOOLEAN",
        Value::TOP_LEVEL => "GLOBAL.ENV",
        _ if value.is_pair() => "CONS",
        _ if value.is_closure() => "CLOSURE",
        _ if call.heap.is(value, Kind::Frame) => "RIB.ENV",
        _ if call.heap.is(value, Kind::Continuation) => match call.machine.awaited_role(call.heap, value) {
            Role::Result => "NO.CONT",
            Role::Operator => "EVAL.FUNCTION.CONT",
            Role::Operand => "PARAMETERS.CONT",
            Role::Test => "IF.CONT",
            Role::Effect => "PROGN.CONT",
            Role::Assignment => "SETQ.CONT",
        },
        _ => "TYPE",
    }
}

/// Only the machine's own messages have small letters. They are sentences that name the culprit already.
fn fail(call: &mut Call) -> Outcome {
    let (message, culprit) = (call.arguments[0], call.arguments[1]);
    let name = message.as_symbol().map(|symbol| call.heap.symbols.name(symbol));
    let sentence = match name {
        Some(sentence) if sentence.contains(|c: char| c.is_ascii_lowercase()) => sentence.to_owned(),
        _ => {
            let style = call.style(false, LONGEST_IN_MESSAGE);
            let words = print(call.heap, call.machine, message, Value::NIL, &style);
            format!("{words}: {}", brief(call.heap, call.machine, culprit, call.dialect))
        }
    };
    let handed = call.state.handed.take_if(|(_, handed)| *handed == message);
    Err(Fault::new(handed.map_or(FaultKind::Error, |(kind, _)| kind), sentence).unhandled().into())
}
