//! A symbol's property list, on which its function is one property among the others.

use crate::dialect::Keyword;
use crate::heap::layout::closure;
use crate::heap::{Symbol, Value};
use crate::library::{Builtin, Intrinsic, is_of_its_day};
use crate::machine::call::Request;
use crate::machine::{Machine, Next};
use crate::toplevel::Takes;

impl Machine {
    pub(in crate::machine) fn property_list(&mut self, symbol: Symbol) -> Value {
        let function = self.function_property(symbol);
        let function =
            function.map(|(indicator, it)| [Value::symbol(self.heap.symbols.intern(indicator)), it]);
        self.state.properties.list(self.heap.symbols.pin(symbol), function, &mut self.heap)
    }

    fn function_property(&mut self, symbol: Symbol) -> Option<(&'static str, Value)> {
        let context = self.users_context().for_operator();
        self.top.note_read(&context, symbol, self.dialect.top_level);
        if let Some(definition) = self.top.resolve(&context, symbol).and_then(|version| version.definition())
        {
            let lambda =
                self.heap.source_pair(Value::symbol(Symbol::LAMBDA), definition.form, Default::default());
            return Some((definition.takes.indicator(), lambda));
        }
        let name = self.heap.symbols.name(symbol);
        let property = match self.built_in_function(&context, symbol) {
            Some(builtin) => (if builtin.least == builtin.most { "SUBR" } else { "LSUBR" }, builtin.value),
            None => Keyword::of(name, &context.dialect).and(Some(("FSUBR", Value::symbol(symbol))))?,
        };
        (self.heap.symbols.find(name) == Some(symbol) && is_of_its_day(name)).then_some(property)
    }

    /// `PUTPROP`. Under EXPR, FEXPR or MACRO, a LAMBDA list is a definition.
    pub(in crate::machine) fn put_property(&mut self, builtin: &Builtin, call: Request) -> Next {
        let &[symbol, value, indicator] = self.arguments(call) else { unreachable!("the count is checked") };
        let takes =
            indicator.as_symbol().and_then(|indicator| Takes::under(self.heap.symbols.name(indicator)));
        let Some(takes) = takes else {
            return Ok(self.redirect(
                call,
                Intrinsic::PutProperty.builtin().value,
                &[symbol, value, indicator],
            ));
        };
        let name = self.symbol_argument(builtin, symbol)?;
        let text = match value {
            _ if self.heap.is_lambda_list(value) => self.heap.peek(self.heap.cdr(value)),
            _ if value.is_closure() && self.heap.field(value, closure::ENVIRONMENT).is_nil() => {
                self.code.block_of(&self.heap, value).form
            }
            _ => return Err(self.wrong_type(builtin, "a LAMBDA list to be the function", value)),
        };
        self.define_form(name, text, takes);
        self.deliver(value, call.window)
    }
}
