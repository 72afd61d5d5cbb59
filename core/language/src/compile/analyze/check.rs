//! CHECK-EXPECT and its kin.

use super::binding::holding;
use super::{Analyzer, Form};
use crate::code::Purpose;
use crate::compile::tree::{Expression, Node, Variable};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Sort, Symbol, Value};
use crate::library::Intrinsic;
use crate::toplevel::Meaning;

impl Analyzer<'_> {
    /// Begins the check, attempts each operand, has `judge` attempt a verdict on what became of them, and ends the check.
    pub(super) fn check(&mut self, judge: Intrinsic, operands: &[Form], form: Form) -> Node {
        let span = form.span;
        let text = Node::Constant(self.as_written(operands[0])).at(span);
        let mut values = vec![self.primitive_call(Intrinsic::BeginCheck, vec![text], span).at(span)];
        let tested = self.on_copies(operands[0], &operands[1..]);
        let tested = self.expression(tested);
        values.push(self.attempt(tested, judge == Intrinsic::JudgeError));
        let outer = std::mem::replace(&mut self.is_in_expected_value, true);
        let expected = self.expressions(&operands[1..]);
        self.is_in_expected_value = outer;
        values.extend(expected.into_iter().map(|value| self.attempt(value, false)));

        let held: Vec<_> = values.iter().map(|_| self.open_temporary()).collect();
        let read = |variable: &Variable| Node::Variable(*variable).at(span);
        let verdict = self.primitive_call(judge, held[1..].iter().map(read).collect(), span).at(span);
        let facts =
            [read(&held[0]), Node::Constant(judge.builtin().value).at(span), self.attempt(verdict, false)];
        let facts = facts.into_iter().chain(held[1..].iter().map(read)).collect();
        let end = self.primitive_call(Intrinsic::EndCheck, facts, span);
        holding(held.into_iter().zip(values).collect(), end, span)
    }

    /// In a graded cell, has the expression under test run on copies of the variables that expected values depend on.
    /// It becomes `(apply (lambda (x ...) tested) (%duplicate (list x ...)))`, with plain names for the parameters.
    fn on_copies(&mut self, tested: Form, expected: &[Form]) -> Form {
        let Some(seal) = self.top.seal.as_ref().filter(|_| self.is_sealed) else { return tested };
        let [mut names, mut wanted] = [Vec::new(), Vec::new()];
        for (forms, found) in [(&[tested][..], &mut names), (expected, &mut wanted)] {
            for form in forms {
                self.heap.rewrite(form.value, |_, atom, _| {
                    found.extend(atom.as_symbol());
                    atom
                });
            }
        }
        // Under dynamic scope, the student's procedures may read any variable around the check.
        let around = self.enclosing().filter(|_| self.context.sees_chain());
        names.extend(around.flat_map(|rib| &self.ribs[rib].names));
        names.sort_unstable();
        names.dedup();
        names.retain(|&name| {
            let has_value = self.top.latest(name).is_some_and(|version| {
                matches!(version.meaning, Meaning::Value(_))
                    && self.top_level_record(name, Sort::Rules).is_none()
            });
            (seal.expected.contains(&name) || seal.own.contains(&name) && wanted.contains(&name))
                && (has_value || self.lookup_in_text(name).is_some())
        });
        if names.is_empty() {
            return tested;
        }
        let plain = |heap: &Heap, atom: Value| {
            let alias = atom.as_symbol().filter(|name| names.contains(name));
            alias.map_or(atom, |alias| Value::symbol(heap.symbols.written(alias)))
        };
        let aliases = Vec::from_iter(names.iter().copied().map(Value::symbol));
        let parameters = self.text(&Vec::from_iter(aliases.iter().map(|&alias| plain(self.heap, alias))));
        let body = self.heap.rewrite(tested.value, |heap, atom, _| plain(heap, atom));
        let lambda = Value::symbol(self.heap.symbols.built_in(Symbol::LAMBDA));
        let procedure = self.text(&[lambda, parameters, body]);
        let originals = self.text(&[&[Intrinsic::List.builtin().value], &aliases[..]].concat());
        let copies = self.text(&[Intrinsic::Duplicate.builtin().value, originals]);
        Form::new(self.text(&[Intrinsic::Apply.builtin().value, procedure, copies]), tested.span)
    }

    /// Refuses to let a student's macro assign a variable that a graded cell's expected values depend on.
    pub(super) fn check_assignable(&self, name: Symbol, place: Form) -> Result<(), Fault> {
        match &self.top.seal {
            Some(seal) if seal.expected.contains(&name) && seal.may_be_students(place.span) => {
                let name = self.spelled(name);
                let why =
                    format!("An expected value depends on {name}, so only the graded cell may assign it.");
                Err(Fault::new(FaultKind::CheckFailed, why))
            }
            _ => Ok(()),
        }
    }

    /// If a graded cell is about to give one of its own names a meaning, parts that name from the student's.
    pub(super) fn claim(&mut self, name: Symbol) -> bool {
        let is_own = self.top.seal.as_ref().is_some_and(|seal| seal.own.contains(&name));
        if is_own {
            self.heap.symbols.detach(name);
        }
        is_own
    }

    /// A form's text, as a string. A call that hands the form to an interpreter has the form's own place, and is left out.
    fn as_written(&mut self, form: Form) -> Value {
        let after_head = |list: Value| Some(self.heap.split(list)?.1);
        let quoted = after_head(form.value).and_then(|rest| after_head(self.heap.split(rest)?.0));
        let handed = quoted.filter(|&rest| {
            rest.is_pair() && !form.span.is_nowhere() && self.heap.origin(rest).span == form.span
        });
        let form =
            handed.and_then(|rest| self.split(Form::new(rest, form.span))).map_or(form, |(inner, _)| inner);
        const DEEPEST: usize = 40;
        const MOST_PARTS: usize = 200;
        let form = Form { value: self.datum(form.value), ..form };
        let datum = self.heap.unload(form.value, DEEPEST, &mut { MOST_PARTS });
        let text = datum.map_or_else(|| self.brief(form), |datum| datum.to_text(self.dialect.case));
        self.heap.string(&text)
    }

    /// An expression's value, or else its failure. `AMB` starts a search of its own in it.
    fn attempt(&self, value: Expression, is_to_fail: bool) -> Expression {
        let span = value.span;
        let key = Box::new(self.primitive_call(Intrinsic::NewSearch, Vec::new(), span).at(span));
        let purpose = Purpose::Check { is_to_fail };
        Node::Handler { purpose, key, statements: Vec::new(), value: Box::new(value) }.at(span)
    }
}
