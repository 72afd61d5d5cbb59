//! Calls of primitives. On plain data the library gives the answer. Otherwise there is a rule, or a definition to
//! unfold, or the call is refused.

use super::rules::{Demand, PRIMITIVE, Reducer, Sought, rewrite};
use super::term::{Delay, Kind, Node, Term};
use super::textbook::{self, Unfolding};
use super::world::{Behaviour, Computed, Primitive, StandIn, Viewpoint};
use super::{Impasse, Obstacle, parse, print};
use crate::dialect::{Features, Procedures, Special};
use crate::syntax::{Datum, DatumKind, LetterCase, Span};

impl Reducer<'_> {
    pub fn primitive(&mut self, call: &Term, primitive: Primitive, demand: Demand) -> Sought {
        let (operands, all) = (&call.parts[1..], 1..call.parts.len());
        if self.is_pair(call) {
            return self.construct(call, primitive, demand);
        }
        if primitive.role == Behaviour::If && !operands.is_empty() {
            return self.choose_by_function(call);
        }
        let is_data = operands.iter().all(|operand| operand.datum().is_some());
        // Where data can be called, the library would call it out of the trace's sight.
        let calls_data = primitive.role == Behaviour::Mapping && self.table.dialect.calls_data();
        if is_data && !calls_data && primitive.role != Behaviour::Apply {
            return self.apply_to_data(call, primitive);
        }
        // An operand may be an endless list, of which the definition will ask for only a part.
        let definition = self.definition(call, primitive);
        if let Some(definition) = definition.filter(|_| self.order.is_lazy()) {
            return self.unfold(call, definition);
        }
        let step = self.step_in(call, all.clone(), Demand::Head)?;
        if step.is_some() || !operands.iter().all(|operand| self.is_value(operand)) {
            return Ok(step);
        }
        if let Some(definition) = definition {
            return self.unfold(call, definition);
        }
        if let Some(step) = self.by_kind(call, primitive)? {
            return Ok(Some(step));
        }
        let step = self.step_in(call, all, Demand::Whole);
        match if self.table.dialect.cons_suspends() { self.ahead_of_machine(step) } else { step }? {
            None if primitive.role == Behaviour::Apply => self.spread(call),
            None if primitive.role == Behaviour::Sameness && operands.len() == 2 => {
                Err(Impasse::refusal(&call.parts[0].word, Obstacle::Identity, Span::NOWHERE))
            }
            None => Err(unfit(call)),
            step => Ok(step),
        }
    }

    /// A call of `IF` looks just like the special form, which has one part fewer.
    fn choose_by_function(&mut self, call: &Term) -> Sought {
        let choice =
            Node::form(Kind::If, self.table.keyword(Special::If), Vec::new(), call.parts[1..].to_vec());
        let mut step = self.choose(&choice)?;
        let own = step.as_mut().filter(|step| step.shared.is_none());
        own.and_then(|step| step.path.last_mut()).into_iter().for_each(|part| *part += 1);
        Ok(step)
    }

    /// The rules that need to know only what kind of thing each operand is.
    fn by_kind(&mut self, call: &Term, primitive: Primitive) -> Sought {
        match (primitive.role, &call.parts[1..]) {
            (Behaviour::Select(path), [pair]) if self.is_pair(pair) => self.select(call, path),
            (Behaviour::StreamTail, [pair]) if self.is_pair(pair) => rewrite(self.split(pair)?.1, PRIMITIVE),
            (Behaviour::KindTest, [value]) => {
                let stand_in = match value.kind {
                    Kind::Pair(Delay::Promise) => StandIn::Stream,
                    Kind::Unspecified => StandIn::Unspecified,
                    _ if self.is_pair(value) => StandIn::Pair,
                    _ if self.table.dialect.procedures == Procedures::Lists => return Ok(None),
                    _ => StandIn::Procedure,
                };
                let answer = self.table.world.test(primitive, stand_in);
                self.answered(call, answer)
            }
            (Behaviour::Sameness, [a, b]) if self.differ_in_kind(a, b) || self.differ_in_kind(b, a) => {
                rewrite(self.table.truth(false), PRIMITIVE)
            }
            _ => Ok(None),
        }
    }

    /// Whether one value is plain data, which the other cannot be.
    fn differ_in_kind(&self, data: &Term, other: &Term) -> bool {
        let may_be_list = self.is_pair(other) || self.table.dialect.procedures == Procedures::Lists;
        data.datum().is_some_and(|datum| datum.elements().is_empty() || !may_be_list)
    }

    pub fn apply_to_data(&mut self, call: &Term, primitive: Primitive) -> Sought {
        let arguments: Vec<Datum> =
            call.parts[1..].iter().filter_map(|operand| operand.datum().cloned()).collect();
        match (self.table.world.apply(primitive, &arguments), self.definition(call, primitive)) {
            (Ok(Err(Obstacle::Unwritable)), Some(definition)) => self.unfold(call, definition),
            (answer, _) => self.answered(call, answer),
        }
    }

    fn answered(&self, call: &Term, answer: Computed) -> Sought {
        match answer? {
            Ok(value) => rewrite(self.table.constant(value), PRIMITIVE),
            Err(obstacle) => Err(Impasse::refusal(&print::brief(call), obstacle, Span::NOWHERE)),
        }
    }

    /// `APPLY` becomes the call that it makes.
    fn spread(&mut self, call: &Term) -> Sought {
        let [_, procedure, spread @ .., list] = &call.parts[..] else { return Err(unfit(call)) };
        let elements = self.elements(list)?.ok_or_else(|| unfit(call))?;
        rewrite(
            Node::list(Kind::Call, [std::slice::from_ref(procedure), spread, &elements].concat()),
            PRIMITIVE,
        )
    }

    fn is_no_list(&self, term: &Term) -> bool {
        let is_list = |datum: &Datum| matches!(datum.kind, DatumKind::List(_) | DatumKind::Dotted(..));
        self.is_value(term) && !self.is_pair(term) && !term.datum().is_some_and(is_list)
    }

    /// Most of the definitions are recursive, so none is unfolded under a LAMBDA.
    fn definition(&self, call: &Term, primitive: Primitive) -> Option<&'static Unfolding> {
        textbook::definition(primitive.name, call.parts.len() - 1).filter(|_| !self.is_beneath())
    }

    /// Enters a primitive's textbook definition, after the checks that it leaves out.
    fn unfold(&mut self, call: &Term, definition: &Unfolding) -> Sought {
        if let Some(index) = definition.parameters.iter().position(|name| name == "N") {
            let (count, step) =
                (&call.parts[index + 1], self.step_in(call, index + 1..index + 2, Demand::Head)?);
            if step.is_some() || !self.is_value(count) {
                return Ok(step);
            }
            if !count.datum().is_some_and(is_count) {
                return Err(given(call, count));
            }
        }
        let last = definition.parameters.last().map(String::as_str);
        // Of two lists walked in step, the second's end would hide that the first is no list.
        if matches!(last, Some("YS" | "R")) && self.is_no_list(&call.parts[2]) {
            return Err(given(call, &call.parts[2]));
        }
        // Racket's two lists must end together.
        let is_empty = |list: &Term| list.datum().is_some_and(|list| list.as_list() == Some(&[]));
        if let (Some("YS"), [_, _, xs, ys]) = (last, &call.parts[..])
            && self.table.dialect.has(Features::RACKET_FORMS)
            && self.is_value(xs)
            && self.is_value(ys)
            && is_empty(xs) != is_empty(ys)
        {
            return Err(given(call, if is_empty(xs) { ys } else { xs }));
        }
        // An entry must be a pair, even where the CAR of NIL is no error.
        if let (Some("ENTRIES"), Some(entries)) = (last, call.parts.last().filter(|list| self.is_pair(list)))
            && let (entry, _) = self.split(entries)?
            && entry.datum().is_some_and(|entry| entry.as_list() == Some(&[]))
        {
            return Err(given(call, &entry));
        }
        let lambda = parse::procedure(&mut self.table, &definition.text, Viewpoint::LIBRARY)?;
        rewrite(self.enter(&lambda, call)?, &format!("call {}", call.parts[0].word))
    }
}

fn is_count(datum: &Datum) -> bool {
    matches!(datum.kind, DatumKind::Number(_)) && datum.to_text(LetterCase::Upper).parse::<u32>().is_ok()
}

fn unfit(call: &Term) -> Impasse {
    let operands = &call.parts[1..];
    let odd = operands.iter().find(|operand| operand.datum().is_none());
    given(call, odd.or(operands.last()).unwrap_or(call))
}

fn given(call: &Term, operand: &Term) -> Impasse {
    let subject = format!("{}, given {},", call.parts[0].word, print::brief(operand));
    Impasse::refusal(&subject, Obstacle::NoRule, Span::NOWHERE)
}
