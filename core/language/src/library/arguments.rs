//! Taking arguments apart, and saying what is wrong with them.

use super::declare::{Primitive, constant, rust};
use super::{Call, Intrinsic, Outcome, Stop};
use crate::dialect::{Features, Libraries};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::number::Number;
use crate::print::brief;
use crate::syntax::spell;

/// The complaints of the primitives written in Lisp. `who` is the name that the user called.
pub static PRIMITIVES: &[Primitive] = &[
    rust("%WRONG-TYPE", "who wanted got", "", |call| {
        let (wanted, got) = (call.text(1)?, call.arguments[2]);
        blame(call, FaultKind::WrongType, format!("needs {wanted}, but got {}", call.shown(got)))
    }),
    rust("%NOT-A-LIST", "who end", "", |call| {
        let (end, empty) = (call.shown(call.arguments[1]), call.shown(Value::NIL));
        let complaint = format!("needs a list, but found {end} where a pair or {empty} should be");
        blame(call, FaultKind::WrongType, complaint)
    }),
    rust("%TOO-SHORT", "who index", "", |call| {
        let index = call.shown(call.arguments[1]);
        blame(call, FaultKind::OutOfRange, format!("was given {index}, but the list is too short for that"))
    }),
    rust("%NO-PART", "who whole part", "", |call| {
        let (whole, part) = (call.arguments[1], call.arguments[2]);
        if call.seen(2).is_nil() && call.dialect.has(Features::CAR_OF_NIL) {
            return Ok(part);
        }
        let complaint = match call.shown(whole) {
            shown if whole == part => format!("needs a pair, but got {shown}"),
            shown => {
                format!("cannot go that far into {shown}: it meets {}, which is not a pair", call.shown(part))
            }
        };
        blame(call, FaultKind::WrongType, complaint)
    }),
    rust("%PROCEDURE", "who f more ...", "", |call| {
        match call.arguments[1..].iter().find(|&&f| !call.heap.is_procedure(f)) {
            None => Ok(call.arguments[1]),
            Some(&f) => {
                blame(call, FaultKind::WrongType, format!("needs a procedure, but got {}", call.shown(f)))
            }
        }
    })
    .quick(super::Quick::AreProcedures),
    rust("%FILL-OPTIONALS", "name count most given", "", fill_optionals).is(Intrinsic::FillOptionals),
    constant("#!DEFAULT", "What an #!optional parameter holds when it is given no argument.", |_| {
        Value::DEFAULT
    })
    .on(&[Libraries::SCHEME]),
    rust(
        "DEFAULT-OBJECT?",
        "x",
        "Whether x is an #!optional parameter that was given no argument.",
        |call| Ok(Value::truth(call.arguments[0] == Value::DEFAULT)),
    )
    .on(&[Libraries::SCHEME]),
    rust("%COUNT", "who n", "", |call| match call.arguments[1] {
        n if n.as_fixnum().is_some_and(|n| n >= 0) => Ok(n),
        n => blame(call, FaultKind::WrongType, format!("needs {COUNT}, but got {}", call.shown(n))),
    })
    .quick(super::Quick::Count),
];

/// The list that was given for `count` optional parameters, with `#!default` for each that it lacks. `most` is how
/// many arguments the procedure takes in all, or false if it has a rest parameter.
fn fill_optionals(call: &mut Call) -> Outcome {
    let (count, mut given) = (call.arguments[1].as_count(), Vec::from_iter(call.plain_list(3)));
    if let Some(most) = call.arguments[2].as_index().filter(|_| given.len() > count) {
        let name = call.arguments[0]
            .as_symbol()
            .map_or("This procedure".to_owned(), |_| call.shown(call.arguments[0]));
        let (least, got) = (most - count, most - count + given.len());
        let message = format!("{name} takes from {least} to {most} arguments, but got {got}.");
        return Err(Fault::new(FaultKind::ArgumentCount, message).into());
    }
    given.resize(given.len().max(count), Value::DEFAULT);
    Ok(call.heap.list(&given))
}

const COUNT: &str = "an integer from 0 up";

/// Fails in the name of the first argument, with the last as the culprit.
fn blame(call: &Call, kind: FaultKind, complaint: String) -> Outcome {
    let culprit = call.arguments[call.arguments.len() - 1];
    let who = call.heap.as_string(call.arguments[0]).unwrap_or_else(|| call.shown(call.arguments[0]));
    Err(Fault::new(kind, format!("{who} {complaint}.")).about(culprit).into())
}

/// Each accessor takes an argument's position, and fails if the argument is of another type.
impl Call<'_, '_> {
    /// An argument as the caller's dialect sees it, which may take `#f` for NIL and `#t` for T. It is for looking at:
    /// what is stored or returned must be the argument itself.
    pub(super) fn seen(&self, at: usize) -> Value {
        self.dialect.sees(self.arguments[at])
    }

    pub(super) fn shown(&self, value: Value) -> String {
        brief(self.heap, self.machine, value, self.dialect)
    }

    /// An error whose sentence starts with this primitive's name.
    pub(super) fn complain(&self, kind: FaultKind, complaint: &str) -> Box<Stop> {
        Fault::new(kind, format!("{} {complaint}.", spell(self.builtin.name, self.dialect.case))).into()
    }

    /// Refuses to make an object that the memory cap has no room for.
    pub(super) fn reserve(&self, bytes: usize) -> Result<(), Box<Stop>> {
        if self.heap.could_hold(bytes) {
            return Ok(());
        }
        Err(self.complain(FaultKind::TooLarge, "would need more memory than the limit allows"))
    }

    pub(super) fn typed<T>(
        &self,
        at: usize,
        wanted: &str,
        view: impl FnOnce(Value) -> Option<T>,
    ) -> Result<T, Box<Stop>> {
        view(self.seen(at)).ok_or_else(|| self.wrong_type(wanted, self.arguments[at]))
    }

    pub(super) fn pair(&self, at: usize) -> Result<Value, Box<Stop>> {
        self.typed(at, "a pair", |x| x.is_pair().then_some(x))
    }

    pub(super) fn symbol(&self, at: usize) -> Result<Symbol, Box<Stop>> {
        self.typed(at, "a symbol", Value::as_symbol)
    }

    pub(super) fn character(&self, at: usize) -> Result<char, Box<Stop>> {
        self.typed(at, "a character", Value::as_character)
    }

    pub(super) fn text(&self, at: usize) -> Result<String, Box<Stop>> {
        self.typed(at, "a string", |x| self.heap.as_string(x))
    }

    /// A string's characters where they lie, for work that may not need them all.
    pub(super) fn characters(&self, at: usize) -> Result<impl DoubleEndedIterator<Item = char>, Box<Stop>> {
        let length = self.typed(at, "a string", |x| self.heap.string_length(x))?;
        Ok(self.heap.characters(self.arguments[at], 0..length))
    }

    pub(super) fn number(&self, at: usize) -> Result<Number, Box<Stop>> {
        self.typed(at, "a number", |x| self.heap.as_number(x))
    }

    fn natural(&self, at: usize) -> Result<u64, Box<Stop>> {
        self.typed(at, COUNT, |x| u64::try_from(x.as_fixnum()?).ok())
    }

    /// One too large for this computer's addresses is as good as the largest.
    pub(super) fn count(&self, at: usize) -> Result<usize, Box<Stop>> {
        Ok(self.natural(at)?.try_into().unwrap_or(usize::MAX))
    }

    /// The elements of a list that the library has just made, as `%PLAIN` does. No other list is safe to walk.
    pub(super) fn plain_list(&self, at: usize) -> impl Iterator<Item = Value> {
        self.heap.elements(self.arguments[at])
    }

    /// The optional start and end, at `at` and after it, of a part of something.
    pub(super) fn range(&self, at: usize, length: usize) -> Result<std::ops::Range<usize>, Box<Stop>> {
        let end = if self.arguments.len() > at + 1 { self.index(at + 1, length + 1)? } else { length };
        Ok(if self.arguments.len() > at { self.index(at, end + 1)? } else { 0 }..end)
    }

    pub(super) fn real(&self, at: usize) -> Result<Number, Box<Stop>> {
        let number = self.number(at)?;
        self.typed(at, "a real number", |_| number.is_real().then_some(number))
    }

    /// A position in something, which must be less than `end`.
    pub(super) fn index(&self, at: usize, end: usize) -> Result<usize, Box<Stop>> {
        let complaint = match (self.natural(at)?, end) {
            (index, _) if index < end as u64 => return Ok(index as usize),
            (index, 0) => format!("was given the index {index}, but there are no elements"),
            (index, _) => format!("needs an index from 0 to {}, but got {index}", end - 1),
        };
        let message = format!("{} {complaint}.", spell(self.builtin.name, self.dialect.case));
        Err(Fault::new(FaultKind::OutOfRange, message).about(self.arguments[0]).into())
    }
}
