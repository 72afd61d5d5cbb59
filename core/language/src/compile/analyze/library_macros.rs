//! The macros that the library defines, such as `match`, and Racket's optional and keyword parameters.
//!
//! They are written with `SYNTAX-RULES`, to which the library alone has a few additions:
//!
//! | written | means |
//! |---|---|
//! | `x:id`, `x:keyword`, `x:dots` in a pattern | a variable that matches only a name, a keyword or an ellipsis |
//! | a variable twice in a pattern | the same name in both places |
//! | a literal | any name that is spelled so, whatever it is bound to |
//! | `(%joined name "-" field)` in a template | one name, which belongs where the first of its parts does |
//! | `(%how-many x ...)` in a template | how many there are |
//! | `(%is-here name)` in a template | whether there is a feature, or a library, of that name |

use rustc_hash::FxHashMap;

use super::{Analyzer, Form};
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::library::{Body, Builtin, is_here, racket};
use crate::syntax::{Notation, Reader, swap_case};

impl Analyzer<'_> {
    /// The library's macro that a top-level name means, unless the user has defined the name.
    pub(super) fn library_macro(&self, name: Symbol) -> Option<&'static Builtin> {
        let builtin = self.context.builtin(self.heap.symbols.name(name));
        builtin.filter(|builtin| builtin.is_macro() && self.top.resolve(&self.context, name).is_none())
    }

    /// A library macro's rules, in which every name has its built-in meaning. They are read once for each compilation.
    pub(super) fn library_rules(&mut self, builtin: &'static Builtin) -> Value {
        if let Some(&rules) = self.library_rules.get(builtin.name) {
            return rules;
        }
        let Body::Rules(text) = builtin.body else { unreachable!("{} is a macro", builtin.name) };
        let rules =
            Reader::new(text, 0, Notation::Racket).next_datum().ok().flatten().expect("a macro's rules read");
        let (rules, mut meanings) = (self.heap.load(&rules.elements()[0]), FxHashMap::default());
        let rules = self.heap.rewrite(rules, |heap, atom, _| {
            let Some(name) = atom.as_symbol() else { return atom };
            match Builtin::internal(heap.symbols.name(name)) {
                Some(hidden) if hidden.is_hidden() && !hidden.is_macro() => hidden.value,
                _ => Value::symbol(
                    *meanings.entry(name).or_insert_with(|| racket::meaning(&mut heap.symbols, name)),
                ),
            }
        });
        *self.library_rules.entry(builtin.name).or_insert(rules)
    }

    /// Whether a variable in a pattern is of a class that the value is not.
    pub(super) fn is_outside_class(&self, variable: Symbol, value: Value) -> bool {
        let symbols = &self.heap.symbols;
        let class = symbols.is_hidden(variable).then(|| symbols.name(variable).rsplit_once(':')).flatten();
        let name = value.as_symbol().map(|name| symbols.name(name));
        match class.map(|(_, class)| class) {
            Some("ID") => name.is_none_or(racket::is_keyword),
            Some("KEYWORD") => !name.is_some_and(racket::is_keyword),
            Some("DOTS") => !matches!(name, Some("..." | "___" | "..1" | "..2" | "..3")),
            _ => false,
        }
    }

    /// What a list in a template stands for, if it starts with one of the names in the table above.
    pub(super) fn computed(&mut self, mut parts: impl Iterator<Item = Value>) -> Option<Value> {
        let heap = &mut *self.heap;
        let operator = parts.next()?.as_symbol().filter(|&name| heap.symbols.is_hidden(name))?;
        match heap.symbols.name(operator) {
            "%HOW-MANY" => Some(Value::count(parts.count())),
            "%IS-HERE" => {
                let is_defined = |name| self.top.resolve(&self.context, name).is_some();
                Some(Value::truth(is_here(heap, parts.next()?, is_defined)))
            }
            "%JOINED" => {
                let parts: Vec<_> = parts.collect();
                let letters = |part: &Value| {
                    part.as_symbol().map(|name| swap_case(heap.symbols.name(name))).or(heap.as_string(*part))
                };
                let joined: String = parts.iter().map(letters).collect::<Option<_>>()?;
                let joined = heap.symbols.intern(&swap_case(&joined));
                Some(Value::symbol(
                    heap.symbols.beside(parts.iter().find_map(|part| part.as_symbol())?, joined),
                ))
            }
            _ => None,
        }
    }

    pub(super) fn is_racket_keyword(&self, name: Symbol) -> bool {
        self.dialect.has(Features::REPORT_FORMS) && racket::is_keyword(self.heap.symbols.name(name))
    }

    /// How many parameters come before any that has a default, unless none has. A keyword may come anywhere in a call, so
    /// with one there are none.
    pub(super) fn before_options(&mut self, parameters: Form) -> Option<usize> {
        self.dialect.has(Features::RACKET_FORMS).then_some(())?;
        let (items, _) = self.items_and_tail(parameters).ok()?;
        let is_keyword =
            |item: &Form| item.value.as_symbol().is_some_and(|name| self.is_racket_keyword(name));
        if items.iter().any(is_keyword) {
            Some(0)
        } else {
            items.iter().position(|item| item.value.is_pair())
        }
    }

    /// `((x ... option ...) . body)` as `((x ... . more) (%parameters name (x ...) more (option ...) . body))`.
    pub(super) fn without_options(&mut self, name: Option<Symbol>, text: Form) -> Option<Form> {
        let (parameters, body) = self.split(text)?;
        let count = self.before_options(parameters)?;
        let plain: Vec<_> = self.heap.elements(parameters.value).take(count).collect();
        let options = plain.iter().fold(parameters.value, |rest, _| self.heap.cdr(rest));
        let [operator, more, nameless] = ["%PARAMETERS", "MORE", "LAMBDA"].map(|word| {
            let word = self.heap.symbols.intern(word);
            Value::symbol(racket::meaning(&mut self.heap.symbols, word))
        });
        let heading = [operator, name.map_or(nameless, Value::symbol), self.heap.list(&plain), more, options];
        let parts = [self.heap.list_onto(&plain, more), self.heap.list_onto(&heading, body.value)];
        Some(Form::new(self.text(&parts), text.span))
    }

    /// Refuses the rest of a `DEFINE-SYNTAX` whose macro is a procedure on Racket's syntax objects.
    pub(super) fn refuse_syntax_objects(&self, rest: &[Form]) -> Result<(), Fault> {
        let is_procedure = |part: &Form| self.lambda_text(*part).is_some();
        let has_heading = rest.first().is_some_and(|heading| heading.value.is_pair());
        if self.dialect.has(Features::RACKET_FORMS) && (has_heading || rest.iter().any(is_procedure)) {
            let message = "Racket has macros that are procedures, with syntax-case, and Lithp does not. \
                           Here a macro is made by syntax-rules or define-syntax-rule.";
            return Err(Fault::new(FaultKind::NotInDialect, message));
        }
        Ok(())
    }
}
