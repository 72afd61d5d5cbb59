//! Writing a block's source map: which expressions are in progress, and which instructions are steps.

use super::Emitter;
use crate::code::{Author, Mark, Op, Opened, Register, Step, Syntax, Target, Term, TermIndex};
use crate::compile::tree::{Binder, Expression, Variable};
use crate::dialect::Special;
use crate::heap::Symbol;

impl Emitter<'_, '_> {
    /// Runs `emit` with the sites saying that its instructions belong to this expression.
    pub(super) fn within<T>(
        &mut self,
        expression: &Expression,
        target: Target,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (outer_span, outer, index) = (self.site.span, self.site.term, self.block.terms.len());
        let held_in = target.register().filter(|_| self.starts_operand);
        self.starts_operand = false;
        self.site.span = expression.span.or(outer_span);
        if let Some((form, syntax, author)) = expression.source {
            let span = self.site.span;
            self.block.terms.push(Term { form, span, syntax, author, outer, end: 0, held_in });
            self.site.term = Some(TermIndex::new(index));
        }
        let result = emit(self);
        if expression.source.is_some() {
            self.block.terms[index].end = self.ops.len();
        }
        self.site.span = outer_span;
        self.site.term = outer;
        result
    }

    /// Notes where the operand that has just been emitted is held, if it chose its own register.
    pub(super) fn note_held(&mut self, variable: &Expression, at: Register) {
        if let Some(term) = self.block.terms.last_mut().filter(|_| variable.source.is_some()) {
            term.held_in = Some(at);
        }
    }

    /// The kind of the innermost expression, unless a built-in macro wrote it.
    fn syntax(&self) -> Option<Syntax> {
        let term = self.block.terms[self.site.term?.index()];
        (term.author != Author::Library).then_some(term.syntax)
    }

    fn mark_at(&mut self, offset: usize, step: Step) {
        if self.block.is_users() {
            self.block.marks.push(Mark { offset, step, term: self.site.term });
        }
    }

    /// Marks the last instruction.
    pub(super) fn mark(&mut self, step: Step) {
        self.mark_at(self.ops.len() - 1, step);
    }

    /// Marks a call or an inlined primitive, unless the compiler made it up, as it does for a `CASE` or a template.
    pub(super) fn mark_call(&mut self, step: Step) {
        use Special::{Catch, ConsStream, Errset, Let, Reset, Shift, Strcons};
        if let Some(
            Syntax::Call | Syntax::Special(Catch | Reset | Shift | Errset | Let | ConsStream | Strcons),
        ) = self.syntax()
        {
            self.mark(step);
        }
    }

    pub(super) fn mark_closure(&mut self, to: Register) {
        if let Some(Syntax::Special(Special::Lambda | Special::Flambda)) = self.syntax() {
            self.mark(Step::Value(to));
        }
    }

    /// Marks the reading of a variable that is wanted for its value. Looking up an operator is taken for granted.
    pub(super) fn mark_look_up(&mut self, name: Symbol, value: Register) {
        let is_marked = self.block.marks.last().is_some_and(|last| last.term == self.site.term);
        if self.syntax() == Some(Syntax::Variable) && !is_marked {
            self.mark(Step::LookUp { name, is_fluid: false, value });
        }
    }

    /// Marks a store into a frame, which is an assignment only if the program says so.
    pub(super) fn mark_store(&mut self, variable: Variable, from: Register) {
        use Special::{Asetq, ProgDo, Setq};
        let name = self.name_of(variable);
        self.mark(match self.site.term.map(|term| self.block.terms[term.index()].syntax) {
            Some(Syntax::Special(Setq | Asetq | ProgDo)) => Step::Assign(name, from),
            _ => Step::DefineLocal(name, from),
        });
    }

    /// `NOT` has no instruction of its own: it swaps the ways out of its operand's last jump.
    pub(super) fn mark_negation(&mut self, when: bool) {
        if self.ops.last_mut().is_some_and(|op| !matches!(op, Op::Jump { .. }) && op.jump_mut().is_some()) {
            self.mark_call(Step::Test(when));
        }
    }

    pub(super) fn name_of(&self, variable: Variable) -> Symbol {
        self.ribs[variable.rib].names[variable.slot]
    }

    fn opened(&self, binder: &Binder) -> Opened {
        Opened {
            locals: self.site.locals().count(),
            has_frame: binder.rib.is_some_and(|rib| !self.ribs[rib].is_temporary),
            has_fluids: binder.fluids.is_some(),
        }
    }

    /// Marks the next instruction as the start of the block's body.
    pub(super) fn mark_entry(&mut self, binder: &Binder) {
        self.mark_at(
            self.ops.len(),
            Step::Enter { opened: self.opened(binder), arguments: binder.is_fluid.len() },
        );
    }

    /// Runs `emit` for the body of a form whose frames have just been made, and marks where that starts and ends.
    pub(super) fn mark_body(&mut self, binder: &Binder, target: Target, emit: impl FnOnce(&mut Self)) {
        let (opened, result, index) = (self.opened(binder), target.register(), self.block.marks.len());
        if !opened.has_frame && !opened.has_fluids {
            return emit(self);
        }
        self.mark_at(self.ops.len(), Step::Open { opened, end: None, result });
        emit(self);
        if let Some(mark) = self.block.marks.get_mut(index).filter(|_| !matches!(target, Target::Return)) {
            mark.step = Step::Open { opened, end: Some(self.ops.len()), result };
        }
    }
}
