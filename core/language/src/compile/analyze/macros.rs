//! Hygienic macros: defining them, and expanding their uses as the form is compiled.

use std::sync::LazyLock;

use super::binding::{scoped, store};
use super::rules::Expansion;
use super::{Analysis, Analyzer, Form};
use crate::code::{Author, Maker, Syntax};
use crate::compile::tree::{Expression, Node, Variable};
use crate::dialect::{Features, Keyword, Special};
use crate::fault::Fault;
use crate::heap::{Sort, Symbol, Value};
use crate::library::{Builtin, Intrinsic};
use crate::syntax::{Datum, Notation, Reader};

static DERIVED: LazyLock<Vec<Datum>> = LazyLock::new(|| read_rules(include_str!("derived.scm")));

pub(super) fn read_rules(file: &str) -> Vec<Datum> {
    let mut reader = Reader::new(file, 0, Notation::Scheme);
    std::iter::from_fn(|| reader.next_datum().expect("the built-in rules read")).collect()
}

impl Analyzer<'_> {
    /// The macro that a name means here, if it is one of `SYNTAX-RULES`.
    pub(super) fn rules_named(&self, name: Symbol) -> Option<Value> {
        match self.lookup_in_text(name) {
            Some(variable) => self.ribs[variable.rib].macros.get(&variable.slot).copied(),
            None => {
                let name = self.free_name(name);
                self.top_level_record(name, Sort::Rules).or_else(|| Some(self.library_macro(name)?.value))
            }
        }
    }

    /// The use of a macro. It is compiled again if the macro is defined again.
    pub(super) fn macro_use(&mut self, name: Symbol, form: Form) -> Analysis {
        let what = format!("hygienic macros, and {} is one", self.spelled(name));
        let node = self
            .needs(Features::HYGIENE, &what)
            .and_then(|()| self.expansion(form))
            .unwrap_or_else(Node::Fault);
        if self.rules_named(name).and_then(Builtin::of).is_some() {
            self.syntax = Some(Syntax::Special(Special::Derived));
        }
        Ok(if self.lookup_in_text(name).is_some() { node } else { self.guard(name, form, node) })
    }

    pub(super) fn expansion(&mut self, form: Form) -> Analysis {
        if !self.is_users_macro(form) {
            let expanded = self.expanded(form)?;
            return Ok(Node::Sequence(vec![self.expression(expanded)]));
        }
        let expanded = self.expanded_by_users(form)?;
        let mut expression = self.expression(expanded);
        expression.source.get_or_insert((expanded.value, Syntax::Special(Special::Quote), Author::Program));
        self.syntax = Some(Syntax::Macro);
        Ok(Node::Sequence(vec![expression]))
    }

    /// The expansion that views show, in which a built-in form is left as it is.
    pub(super) fn expanded_by_users(&mut self, mut form: Form) -> Result<Form, Fault> {
        while self.is_hygienic()
            && self.is_users_macro(form)
            && let Some(expansion) = self.expanded_once(form)?
        {
            form = expansion;
        }
        Ok(form)
    }

    /// Whether a form is the use of a `SYNTAX-RULES` macro that is neither built in nor a library's.
    pub(super) fn is_users_macro(&self, form: Form) -> bool {
        let name = self.operator_name(form);
        name.is_some_and(|name| self.rules_named(name).is_some() && self.is_users_operator(name))
    }

    pub(super) fn is_users_operator(&self, name: Symbol) -> bool {
        let meant = if self.lookup_in_text(name).is_some() { name } else { self.free_name(name) };
        self.heap.symbols.is_users(meant) && self.rules_named(name).is_none_or(Value::is_object)
    }

    /// The form, expanded until it is no longer the use of a macro. Its parts are left as they are.
    pub(super) fn expanded(&mut self, mut form: Form) -> Result<Form, Fault> {
        while self.is_hygienic()
            && let Some(expansion) = self.expanded_once(form)?
        {
            form = expansion;
        }
        Ok(form)
    }

    /// `None` if the form is not the use of a macro.
    pub fn expanded_once(&mut self, form: Form) -> Result<Option<Form>, Fault> {
        let Some(name) = self.operator_name(form) else {
            return Ok(None);
        };
        let keyword = self.keyword_of(form).filter(|keyword| keyword.is_in(&self.dialect));
        let Some((text, depth)) = self.rules_of(name, keyword) else { return Ok(None) };
        let expansion = Expansion::new(self, text, depth)?.of(form)?;
        if self.lookup_in_text(name).is_none() {
            let meant = self.mention(name);
            self.compiled_in.extend(self.rules_named(name).and(Some(meant)));
        }
        expansion.map(Some).ok_or_else(|| match keyword {
            Some(keyword) => self.malformed(keyword.0.usage, form),
            None if let Some(builtin) = self.rules_named(name).and_then(Builtin::of) => {
                self.malformed(builtin.parameters, form)
            }
            None => form.bad(format!(
                "No pattern of the macro {} matches {}.",
                self.spelled(name),
                self.brief(form)
            )),
        })
    }

    /// The `SYNTAX-RULES` text of a macro or a derived form, and how many frames were around it.
    pub(super) fn rules_of(&mut self, name: Symbol, keyword: Option<Keyword>) -> Option<(Value, u32)> {
        let (derived, text) = match self.rules_named(name) {
            Some(rules) if let Some(builtin) = Builtin::of(rules) => {
                (builtin.name, self.library_rules(builtin))
            }
            Some(rules) => {
                return Some((self.heap.field(rules, 1), self.heap.field(rules, 2).as_count() as u32));
            }
            None => {
                let keyword = keyword.filter(|keyword| keyword.0.special == Special::Derived)?;
                (keyword.name(), self.rules_among(&DERIVED, keyword)?)
            }
        };
        if !self.heap.symbols.is_hidden(name) {
            self.derived = derived;
        }
        Some((text, 0))
    }

    pub(super) fn rules_among(&mut self, entries: &[Datum], keyword: Keyword) -> Option<Value> {
        let is_its = |entry: &&Datum| entry.elements()[0].elements()[0].as_symbol() == Some(keyword.name());
        let entry = self.heap.load(entries.iter().find(is_its)?);
        let literals = self.heap.cdr(self.heap.car(entry));
        let text = self.text_onto(&[Value::NIL, literals], self.heap.cdr(entry));
        Some(self.heap.rewrite(text, |heap, atom, _| {
            let Some(name) = atom.as_symbol() else { return atom };
            let hidden = Builtin::internal(heap.symbols.name(name)).filter(|builtin| builtin.is_hidden());
            hidden.map_or_else(|| Value::symbol(heap.symbols.built_in(name)), |builtin| builtin.value)
        }))
    }

    /// The macro that a `SYNTAX-RULES` form makes, inside this many frames.
    pub(super) fn transformer(&mut self, form: Form, depth: u32) -> Result<Value, Fault> {
        if let Some(rules) = form.value.as_symbol().and_then(|name| self.rules_named(name)) {
            return Ok(rules);
        }
        self.note_use(form);
        let form = self.expanded(form)?;
        if self.procedural_transformer(form).is_some() {
            return Err(form.bad(
                "A macro that is a procedure belongs at top level. A local one is made by syntax-rules.",
            ));
        }
        if self.special_of(form) != Some(Special::SyntaxRules) {
            return Err(
                form.bad(format!("A macro is made by syntax-rules, but here is {}.", self.brief(form)))
            );
        }
        Expansion::new(self, form.value, depth)?.check()?;
        self.tell_namesakes_apart(form.value);
        Ok(self.heap.record(Sort::Rules, [form.value, Value::count(depth as usize)]))
    }

    /// The primitive and the operand of a form such as `(er-macro-transformer procedure)`.
    fn procedural_transformer(&mut self, form: Form) -> Option<(Intrinsic, Form)> {
        let [head, procedure] = self.items(form).ok()?[..] else { return None };
        let maker = self.builtin(head.value.as_symbol()?)?.intrinsic?;
        matches!(maker, Intrinsic::Transformer(_)).then_some((maker, procedure))
    }

    pub(super) fn define_syntax(&mut self, form: Form, name: Form, rules: Form) -> Analysis {
        if !self.is_outermost {
            return Err(form.bad("A define-syntax belongs at top level, or in a body."));
        }
        let node = match self.procedural_transformer(rules) {
            Some((maker, procedure)) => {
                let operands = vec![self.expression(procedure), Node::Constant(name.value).at(name.span)];
                self.primitive_call(maker, operands, rules.span)
            }
            None => Node::Constant(self.transformer(rules, 0)?),
        };
        let value = Box::new(node.at(rules.span));
        Ok(Node::Define { name: self.defined_name(name)?, form: form.value, value })
    }

    /// A local macro is a variable too, so that code compiled later in its frame finds it there.
    pub(super) fn declare_macro(&mut self, rib: usize, name: Symbol, rules: Value, form: Form) -> Expression {
        let variable = Variable { rib, slot: self.declare(rib, name) };
        self.ribs[rib].macros.insert(variable.slot, rules);
        store(variable, Node::Constant(rules).at(form.span))
    }

    pub(super) fn let_syntax(&mut self, bindings: Form, body: &[Form], is_recursive: bool) -> Analysis {
        let (mut macros, depth) = (Vec::new(), self.frame_depth() + u32::from(is_recursive));
        for binding in self.items(bindings)? {
            let [name, rules] = self.items(binding)?[..] else {
                return Err(binding.bad("A local macro is written (name (syntax-rules ...))."));
            };
            macros.push((self.name(name)?, self.transformer(rules, depth)?, binding));
        }
        let rib = self.open(Vec::new(), self.link(), Maker::Let);
        let mut steps: Vec<_> = macros
            .into_iter()
            .map(|(name, rules, form)| self.declare_macro(rib, name, rules, form))
            .collect();
        steps.push(self.nested(bindings.span, |this| Ok(this.sequence(body))));
        Ok(scoped(rib, Vec::new(), Node::Sequence(steps).at(bindings.span)))
    }

    pub(super) fn syntax_error(&mut self, form: Form, message: Form, irritants: &[Form]) -> Fault {
        let message = self.heap.as_string(message.value).unwrap_or_else(|| self.brief(message));
        let irritants: String =
            irritants.iter().take(10).map(|&part| format!(" {}", self.brief(part))).collect();
        form.bad(message + &irritants)
    }

    /// A library is a definition like any other, of a name such as `(my stack)`. `library/scheme/libraries.scm` describes its value.
    pub(super) fn define_library(&mut self, form: Form, name: Form) -> Analysis {
        if !self.is_outermost {
            return Err(form.bad("A define-library belongs at top level."));
        }
        let spelling = crate::library::library_name(self.heap, name.value)?;
        let operands =
            [self.quotation(form), Node::Constant(Value::FALSE)].map(|node| node.at(form.span)).into();
        let value = Box::new(self.primitive_call(Intrinsic::List, operands, form.span).at(form.span));
        let definition = Node::Define { name: self.heap.symbols.lasting(&spelling), form: form.value, value };
        Ok(Node::Sequence(vec![
            definition.at(form.span),
            Node::Constant(self.dialect.nothing()).at(form.span),
        ]))
    }
}
