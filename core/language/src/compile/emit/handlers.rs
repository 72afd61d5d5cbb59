//! The forms that a jump can land in. `machine::jump` finds them by the sites of the calls in progress.

use super::Emitter;
use crate::code::{CHAIN, Handler, HandlerIndex, Op, Purpose, Target};
use crate::compile::tree::{Expression, Statement};
use crate::library::Role;

impl Emitter<'_, '_> {
    /// Nothing inside is a tail call, since the handler must stay on the stack.
    pub(super) fn handler(
        &mut self,
        purpose: Purpose,
        key: &Expression,
        statements: &[Statement],
        value: &Expression,
        target: Target,
    ) {
        let (result, chain) = (self.next(key, Role::Operand), self.reserve());
        self.push(Op::Move { to: chain, from: CHAIN });
        let extent = self.reserve();
        self.push(Op::Extent { to: extent });
        let index = self.block.handlers.len();
        let outer = self.site.handler.replace(HandlerIndex::new(index));
        self.block.handlers.push(Handler { purpose, outer, result, tags: Vec::new(), end: 0 });
        for statement in statements {
            match statement {
                Statement::Tag(tag) => {
                    self.block.handlers[index].tags.push((*tag, self.ops.len()));
                    self.fresh = 0;
                }
                Statement::Do(effect) => self.site.free = self.next(effect, Role::Effect),
            }
        }
        let from = self.next(value, Role::Operand);
        // A jump that ends the form lands at this move, where an error in unwinding is still inside the form.
        self.site.vacant &= !super::bit(from);
        self.push(Op::Move { to: result, from });
        self.block.handlers[index].end = self.ops.len();
        (self.site.handler, self.site.free, self.fresh) = (outer, chain, 0);
        self.deliver(result, target);
    }
}
