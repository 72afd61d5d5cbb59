//! What to call the code that is running, and where to mark it.

use super::scene::{Scene, Wording};
use crate::code::{BlockKind, ENVIRONMENT, Op};
use crate::dialect::{Dialect, Keyword, Special};
use crate::heap::Symbol;
use crate::library::Builtin;
use crate::syntax::{Datum, Span, spell};

impl Scene<'_> {
    /// What the running procedure or suspension is called.
    pub fn title(self) -> String {
        let block = self.machine.code.block(self.machine.running().pc);
        match (block.kind, self.listing.special(block.span)) {
            (BlockKind::Procedure { .. }, Some(form @ (Special::Catch | Special::Do | Special::Flambda))) => {
                self.spelled(form.name())
            }
            (BlockKind::Procedure { name, .. }, _) => self.name(name.unwrap_or(Symbol::LAMBDA)),
            _ => self.expression(block.span),
        }
    }

    fn spelled(self, name: &str) -> String {
        let dialect =
            if self.wording == Wording::Neutral { Dialect::default() } else { self.machine.dialect };
        spell(name, dialect.case)
    }

    /// The innermost form that has opened a frame by the time this place is reached, and its keyword.
    /// A LAMBDA that is called where it is written is compiled as a `LET`.
    pub fn enclosing_let(self, place: Span) -> Option<(String, Span)> {
        let is_past = |part: Option<&Datum>| part.is_none_or(|part| part.span.end <= place.start);
        let opener = |form: &Datum| {
            let [head, rest @ ..] = form.elements() else { return None };
            let bindings = rest.first().filter(|bindings| bindings.as_list().is_some());
            let special = match head.as_symbol().and_then(Special::named) {
                Some(Special::Let) if bindings.is_some() && is_past(bindings) => Special::Let,
                Some(Special::LetStar) if is_past(bindings?.elements().first()) => Special::LetStar,
                None if head.span.encloses(place)
                    && self.listing.special(head.span) == Some(Special::Lambda) =>
                {
                    Special::Lambda
                }
                _ => return None,
            };
            Some((self.spelled(special.name()), form.span))
        };
        self.listing.around(place).filter_map(opener).last()
    }

    /// The instruction that gave a call its operator, unless the call looks that up itself.
    fn operator_source(self, pc: usize) -> Option<Op> {
        let code = &self.machine.code;
        let (Op::Call(call, _) | Op::TailCall(call, _)) = code.ops[pc] else { return None };
        let mut before = code.ops[code.block(pc).range.start..pc].iter().rev();
        let is_source = |op: &&Op| {
            !matches!(op, Op::Unlabel { .. }) && op.destination() == Some(call.window + ENVIRONMENT)
        };
        before.find(is_source).copied()
    }

    /// Whether a call is the user's. The compiler makes some of its own, to go round a `DO` or make a promise.
    pub fn is_written_call(self, pc: usize) -> bool {
        match self.operator_source(pc) {
            Some(Op::Constant { value, .. }) => !Builtin::of(value).is_some_and(Builtin::is_hidden),
            _ => self.listing.special(self.machine.code.sites[pc].span) != Some(Special::Do),
        }
    }

    fn operator_name(&self, pc: usize) -> Option<&str> {
        let (code, symbols) = (&self.machine.code, &self.machine.heap.symbols);
        if let Some(primitive) = code.sites[pc].primitive.and_then(Builtin::of) {
            return Some(primitive.name);
        }
        let global = code.ops[pc].global().or_else(|| self.operator_source(pc)?.global())?;
        Some(symbols.name(self.machine.top.slot(global).name))
    }

    /// The text and the place of the call that an instruction makes.
    ///
    /// Code that was made at run time has the place of the macro call or the `EVAL` that made it. If it was
    /// quoted somewhere, that place is better. If not, all that is known of it is its operator.
    pub fn call_text(self, pc: usize) -> (String, Span) {
        let (place, block) = (self.machine.code.sites[pc].span, self.machine.code.block(pc));
        let written = self.listing.head(place).filter(|head| Keyword::named(head).is_none());
        let Some(operator) =
            self.operator_name(pc).filter(|&operator| written.is_some_and(|head| head != operator))
        else {
            return (self.expression(place), place);
        };
        let first = self.machine.heap.origin(block.form).span;
        let is_the_call = |form: &&Datum| {
            form.elements()
                .first()
                .is_some_and(|head| head.span == first && head.as_symbol() == Some(operator))
        };
        match self.listing.around(first).find(is_the_call) {
            Some(quoted) => (self.expression(quoted.span), quoted.span),
            None => (format!("({} …)", self.spelled(operator)), place),
        }
    }
}
