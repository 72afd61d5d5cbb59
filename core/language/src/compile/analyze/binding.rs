//! The forms that make a frame of parameters: LAMBDA, FLAMBDA and LET.

use rustc_hash::FxHashSet;

use super::{Analysis, Analyzer, Form};
use crate::code::{BlockKind, Link, Maker};
use crate::compile::tree::{Binder, Expression, Node, Place, Routine, Variable};
use crate::dialect::{Features, Passing, Procedures, Scope};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Symbol, Value};
use crate::library::Intrinsic;
use crate::syntax::Span;

#[derive(Default)]
pub struct Parameters {
    /// Each name, and whether it is bound as a fluid.
    pub(super) names: Vec<(Symbol, bool)>,
    has_rest: bool,
    /// The position of the first that follows `#!optional`.
    first_optional: Option<usize>,
    /// Whether the parameters are a FLAMBDA's, so that a call makes no lexical frame at all.
    all_fluid: bool,
    /// Whether the procedure only stands for some other form, such as a DO, so that no scope rule sets it apart.
    pub(super) is_transparent: bool,
}

/// What sort of procedure some parameters and a body make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Ordinary,
    Fluid,
    Transparent,
    /// A procedure that stands for the body of the built-in macro that is being expanded.
    Derived,
}

impl Analyzer<'_> {
    pub(super) fn parameters(
        &mut self,
        names: &[Form],
        rest: Option<Form>,
        all_fluid: bool,
    ) -> Result<Parameters, Fault> {
        let mut parameters = Parameters { has_rest: rest.is_some(), all_fluid, ..Parameters::default() };
        if rest.is_some() {
            self.needs(Features::MODERN_FORMS, "rest parameters")?;
        }
        for &form in names.iter().chain(&rest) {
            parameters.names.push(match self.dynamic_name(form)? {
                Some(name) => (self.name(name)?, true),
                None => (self.name(form)?, all_fluid),
            });
        }
        self.refuse_repeats(parameters.names.iter().map(|&(name, _)| name))?;
        if self.dialect.has(Features::LATER_PARAMETER_WINS) {
            for fluid in [false, true] {
                let names = parameters.names.iter_mut().filter(|(_, is_fluid)| *is_fluid == fluid);
                self.hide_repeats(names.map(|(name, _)| name).rev());
            }
        }
        Ok(parameters)
    }

    /// Replaces each name that has come before by its twin.
    pub(super) fn hide_repeats<'n>(&mut self, names: impl Iterator<Item = &'n mut Symbol>) {
        let mut seen = FxHashSet::default();
        for name in names.filter(|name| !seen.insert(**name)) {
            *name = self.twin(*name);
        }
    }

    /// A symbol of the same spelling, which no program can refer to.
    pub(super) fn twin(&mut self, name: Symbol) -> Symbol {
        let spelling = self.heap.symbols.name(name).to_owned();
        let twin = self.heap.symbols.uninterned(&spelling);
        self.heap.symbols.pin(twin)
    }

    /// The report lets no form bind a name twice. The papers' evaluators never look. `_` is for what is not used.
    pub(super) fn refuse_repeats(&self, names: impl IntoIterator<Item = Symbol>) -> Result<(), Fault> {
        let mut seen = FxHashSet::default();
        let repeat = self.dialect.has(Features::REPORT_FORMS).then(|| {
            names
                .into_iter()
                .find(|&name| !seen.insert(name) && self.heap.symbols.written(name) != Symbol::UNDERSCORE)
        });
        repeat.flatten().map_or(Ok(()), |name| {
            let message =
                format!("{} is bound twice here. Give each variable a name of its own.", self.spelled(name));
            Err(Fault::new(FaultKind::BadForm, message))
        })
    }

    /// The X of `(DYNAMIC X)`.
    pub(super) fn dynamic_name(&mut self, form: Form) -> Result<Option<Form>, Fault> {
        if !self.split(form).is_some_and(|(head, _)| head.is(Symbol::DYNAMIC)) {
            return Ok(None);
        }
        self.needs(Features::DYNAMIC, "DYNAMIC variables")?;
        match self.items(form)?[..] {
            [_, name] => Ok(Some(name)),
            _ => Err(form.bad("A dynamic variable is written (DYNAMIC name).")),
        }
    }

    pub(super) fn parameter_list(&mut self, list: Form, all_fluid: bool) -> Result<Parameters, Fault> {
        let (mut names, tail) = self.items_and_tail(list)?;
        let mut rest = Some(tail).filter(|tail| !tail.value.is_nil());
        if let (&[.., mark, name], None) = (&names[..], rest)
            && self.word(mark) == Some("#!REST")
        {
            rest = Some(name);
            names.truncate(names.len() - 2);
        }
        let first_optional = names.iter().position(|&name| self.word(name) == Some("#!OPTIONAL"));
        if let Some(mark) = first_optional {
            self.needs(Features::MODERN_FORMS, "optional parameters")?;
            names.remove(mark);
        }
        if let Some(mark) =
            names.iter().find(|&&name| matches!(self.word(name), Some("#!OPTIONAL" | "#!REST")))
        {
            return Err(
                mark.bad("Parameters are written (required ... #!optional optional ... #!rest name).")
            );
        }
        Ok(Parameters { first_optional, ..self.parameters(&names, rest, all_fluid)? })
    }

    /// Refuses a parameter list that no dialect could accept. What this one merely lacks waits for a call.
    pub(super) fn check_parameters(&mut self, list: Form) -> Result<(), Fault> {
        match self.parameter_list(list, false) {
            Err(_) if self.before_options(list).is_some() => Ok(()),
            Err(fault)
                if fault.kind != FaultKind::NotInDialect || self.dialect.has(Features::MINIMAL_FORMS) =>
            {
                Err(fault)
            }
            _ => Ok(()),
        }
    }

    fn bind(&mut self, maker: Maker, parameters: &Parameters) -> Binder {
        let all_fluid = parameters.all_fluid;
        let names =
            |fluid| parameters.names.iter().filter(|(_, is)| *is == fluid).map(|(name, _)| *name).collect();
        let (ordinary, fluids): (Vec<_>, Vec<_>) = (names(false), names(true));
        self.is_outermost = false;
        Binder {
            is_fluid: parameters.names.iter().map(|(_, is_fluid)| *is_fluid).collect(),
            rib: (!all_fluid).then(|| match self.are_flat(&ordinary) {
                true => self.open_temporaries(ordinary),
                false => self.open(ordinary, self.link(), maker),
            }),
            fluids: (all_fluid || !fluids.is_empty()).then(|| self.open(fluids, Link::Fluid, maker)),
        }
    }

    /// A procedure whose body is analyzed by `body`, in the scope of the parameters.
    pub(super) fn procedure(
        &mut self,
        maker: Maker,
        parameters: Parameters,
        form: Form,
        body: impl FnOnce(&mut Self) -> Analysis,
    ) -> Routine {
        let name = if let Maker::Call(name) = maker { name } else { None };
        // A procedure that only stands for a body sees the variables that a LET would.
        let is_like_let =
            parameters.is_transparent && self.sets_procedures_apart() && maker.body_of().is_none();
        let maker = if is_like_let { Maker::Let } else { maker };
        let (mut binder, mut copies) = (Binder::default(), None);
        self.capture();
        let body = self.nested(form.span, |this| {
            copies = this.open_copies(maker);
            this.level += 1;
            binder = this.bind(maker, &parameters);
            body(this).map(|body| this.after_flat_bindings(binder.rib, body, form.span))
        });
        let required = (parameters.names.len() - usize::from(parameters.has_rest)).min(0xfffe) as u16;
        let laziness = if self.dialect.passing.is_lazy() { Address::LAZY } else { 0 };
        Routine {
            kind: BlockKind::Procedure { name, required, keyword: maker.body_of() },
            form: form.value,
            binder,
            copies: copies.filter(|&rib| !self.ribs[rib].names.is_empty()),
            body,
            span: form.span,
            size: if parameters.has_rest { Address::ANY_SIZE } else { required },
            flags: laziness | Address::flags_before_rest(required),
        }
    }

    /// Whether a procedure sees other variables than a LET in its place would.
    fn sets_procedures_apart(&self) -> bool {
        matches!(self.dialect.scope, Scope::Snapshot | Scope::Isolated)
    }

    /// A procedure, from the list of its parameters and body.
    pub fn definition(&mut self, name: Option<Symbol>, text: Form) -> Routine {
        self.routine(name, text, Manner::Ordinary)
    }

    pub fn routine(&mut self, name: Option<Symbol>, text: Form, manner: Manner) -> Routine {
        if let Some(plain) = self.without_options(name, text) {
            return Routine { form: text.value, ..self.routine(name, plain, manner) };
        }
        let parsed = self.items(text).and_then(|items| match items.split_first() {
            Some((&list, body)) => Ok((self.parameter_list(list, manner == Manner::Fluid)?, body.to_vec())),
            None => Err(text.bad("A procedure needs a list of parameters and a body.")),
        });
        let (parameters, body) = match parsed {
            Ok(parsed) => parsed,
            Err(fault) => {
                let names = vec![(Symbol::LOOP, false)];
                let anything = Parameters { names, has_rest: true, ..Parameters::default() };
                return self.procedure(Maker::Call(name), anything, text, |_| Err(fault));
            }
        };
        let parameters = Parameters { is_transparent: manner == Manner::Transparent, ..parameters };
        let maker = if manner == Manner::Derived { Maker::Derived(self.derived) } else { Maker::Call(name) };
        match parameters.first_optional {
            Some(first) => self.with_optionals(name, parameters, first, text, &body),
            None => self.procedure(maker, parameters, text, |this| this.body(&body)),
        }
    }

    /// A procedure that takes its optional arguments as a list, fills that out, and applies the body to it.
    fn with_optionals(
        &mut self,
        name: Option<Symbol>,
        mut required: Parameters,
        first: usize,
        text: Form,
        body: &[Form],
    ) -> Routine {
        let names = required.names.split_off(first);
        let count = names.len() - usize::from(required.has_rest);
        let most = if required.has_rest { Value::FALSE } else { Value::count(first + count) };
        let optional =
            Parameters { names, has_rest: required.has_rest, is_transparent: true, ..Parameters::default() };
        let given = self.built_in_name("#!OPTIONAL");
        required.names.push((given, false));
        self.procedure(Maker::Call(name), Parameters { has_rest: true, ..required }, text, |this| {
            let body = this.procedure(Maker::Derived("#!OPTIONAL"), optional, text, |this| this.body(body));
            let facts =
                [name.map_or(Value::FALSE, Value::symbol), Value::count(count), most].map(Node::Constant);
            let given = this.read(given, this.lookup(given), text.span);
            let operands = facts.into_iter().chain([given]).map(|node| node.at(text.span)).collect();
            let filled = this.primitive_call(Intrinsic::FillOptionals, operands, text.span);
            let operands = [Node::Lambda(Box::new(body)), filled].map(|node| node.at(text.span));
            Ok(this.primitive_call(Intrinsic::Apply, operands.into(), text.span))
        })
    }

    pub(super) fn after_keyword(&self, form: Form) -> Form {
        self.split(form).map_or(form, |(_, rest)| rest)
    }

    pub(super) fn lambda(&mut self, name: Option<Symbol>, form: Form) -> Node {
        let keyword = self.operator_name(form);
        let is_derived = keyword.map(|keyword| self.unaliased(keyword))
            == Some(self.heap.symbols.built_in(Symbol::LAMBDA));
        let manner = if is_derived { Manner::Derived } else { Manner::Ordinary };
        let is_clause = keyword.is_some_and(|keyword| self.heap.symbols.is_hidden(keyword)) && !is_derived;
        let name =
            name.or(self.defining.filter(|&(_, span)| is_clause && span == form.span).map(|(name, _)| name));
        match self.dialect.procedures {
            Procedures::Lists => Node::Constant(form.value),
            _ => Node::Lambda(Box::new(self.routine(name, self.after_keyword(form), manner))),
        }
    }

    pub(super) fn named_lambda(&mut self, form: Form) -> Analysis {
        let (name, text) = self.procedure_heading(self.after_keyword(form)).unwrap_or((form, form));
        let name = self.name(name)?;
        Ok(Node::Lambda(Box::new(self.definition(Some(name), text))))
    }

    pub(super) fn flambda(&mut self, form: Form) -> Node {
        Node::Lambda(Box::new(self.routine(None, self.after_keyword(form), Manner::Fluid)))
    }

    /// The parameters and body of a well-formed LAMBDA expression.
    pub(super) fn lambda_text(&self, form: Form) -> Option<Form> {
        self.keyword_of(form).filter(|keyword| keyword.is_lambda())?;
        let text = self.after_keyword(form);
        self.split(text).is_some_and(|(_, body)| body.value.is_pair()).then_some(text)
    }

    /// Evaluates operands, and runs `body` in a frame of their values, with no call.
    pub(super) fn frame(
        &mut self,
        maker: Maker,
        parameters: Parameters,
        operands: &[Form],
        body: impl FnOnce(&mut Self) -> Analysis,
    ) -> Analysis {
        let values = self.operands(operands);
        let binder = self.bind(maker, &parameters);
        let span = operands.first().map(|operand| operand.span).unwrap_or_default();
        let body =
            self.nested(span, |this| body(this).map(|body| this.after_flat_bindings(binder.rib, body, span)));
        Ok(Node::Let { binder, values, body: Box::new(body) })
    }

    /// `((LAMBDA ...) ...)` as a LET, if its operands fit its parameters and that means the same.
    pub(super) fn direct_call(&mut self, operator: Form, operands: &[Form]) -> Option<Analysis> {
        if self.sets_procedures_apart() || self.dialect.passing == Passing::Reference {
            return None;
        }
        let keyword = self.operator_name(operator)?;
        let text = self.lambda_text(operator).filter(|_| self.is_reserved(keyword))?;
        let items = self.items(text).ok().filter(|items| self.before_options(items[0]).is_none())?;
        let parameters = self.parameter_list(items[0], false).ok()?;
        let fits = !parameters.has_rest
            && parameters.first_optional.is_none()
            && parameters.names.len() == operands.len();
        fits.then(|| self.frame(Maker::Call(None), parameters, operands, |this| this.body(&items[1..])))
    }

    pub(super) fn bindings(&mut self, bindings: &[Form]) -> Result<(Parameters, Vec<Form>), Fault> {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for &binding in bindings {
            let Ok(&[name, value]) = self.items(binding).as_deref() else {
                let got = self.brief(binding);
                return Err(binding.bad(format!("Each binding is written (name value), inside one more pair of parentheses, but here is {got}.")));
            };
            names.push(name);
            values.push(value);
        }
        Ok((self.parameters(&names, None, false)?, values))
    }

    pub(super) fn plain_let(&mut self, bindings: Form, body: &[Form]) -> Analysis {
        let bindings = self.items(bindings)?;
        let (parameters, values) = self.bindings(&bindings)?;
        self.frame(Maker::Let, parameters, &values, |this| this.body(body))
    }

    pub(super) fn let_star(&mut self, bindings: &[Form], body: &[Form]) -> Analysis {
        let (first, rest) = bindings.split_at(bindings.len().min(1));
        let (parameters, values) = self.bindings(first)?;
        self.frame(Maker::Let, parameters, &values, |this| {
            if rest.is_empty() { this.body(body) } else { this.let_star(rest, body) }
        })
    }
}

/// Runs `body` in a frame of ordinary variables, the first of which get the `values`.
pub fn scoped(rib: usize, values: Vec<Expression>, body: Expression) -> Node {
    let binder = Binder { is_fluid: vec![false; values.len()], rib: Some(rib), fluids: None };
    Node::Let { binder, values, body: Box::new(body) }
}

/// Evaluates each value into its temporary, in order, and then runs `body`.
pub fn holding(values: Vec<(Variable, Expression)>, body: Node, span: Span) -> Node {
    values.into_iter().rfold(body, |inner, (held, value)| scoped(held.rib, vec![value], inner.at(span)))
}

pub fn store(variable: Variable, value: Expression) -> Expression {
    let span = value.span;
    Node::Assign { place: Place::Variable(variable), value: Box::new(value) }.at(span)
}
