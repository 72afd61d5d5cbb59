//! From a form to a tree: which lists are special forms, and what each name refers to.

mod binding;
mod body;
mod call;
mod check;
mod conditional;
mod definition;
mod flat;
mod form;
mod functions;
mod hygiene;
mod labels;
mod library_macros;
mod loops;
mod macros;
mod prog;
mod quasiquote;
mod ribs;
mod rules;
mod sight;
mod special;
mod survey;

pub use binding::Manner;
pub use form::Form;
pub use rules::Attempt;
pub use survey::{Expander, Findings, Survey, Use};

use super::tree::{Expression, Node, Rib, Variable};
use crate::code::{Author, DeoptReason, Maker, Syntax};
use crate::dialect::{Choices, Dialect, Errors, Features, Keyword, Labels, Procedures, TopLevel as Rule};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Symbol, Value};
use crate::library::{Body, Builtin, Intrinsic};
use crate::syntax::{MAX_DEPTH, Span, spell};
use crate::toplevel::{Context, TopLevel};

/// The most parts that a form may have. A form made by a program can share structure, and so be far
/// larger than the memory that it takes.
const MOST_PARTS: usize = 500_000;

type Analysis = Result<Node, Fault>;

pub struct Analyzer<'m> {
    heap: &'m mut Heap,
    top: &'m mut TopLevel,
    context: Context,
    dialect: Dialect,
    pub ribs: Vec<Rib>,
    innermost: Option<usize>,
    /// How many procedures and suspensions enclose the form.
    level: usize,
    /// How deep the analysis has recursed, how many parts it has seen, and how much macros have done. Each has a cap.
    depth: usize,
    parts: usize,
    macro_work: usize,
    /// Whether the form is outside every procedure and every binding form, where `DEFINE` defines a top-level name.
    is_outermost: bool,
    /// Whether the form is written in a graded cell, so that some of its names keep their built-in meanings. See [`Seal`].
    ///
    /// [`Seal`]: crate::toplevel::Seal
    pub is_sealed: bool,
    /// If the form is within a graded cell's call of the student's code, how many frames are around that call.
    students_call: Option<u32>,
    pub is_in_expected_value: bool,
    /// The keyword of the built-in macro that was last expanded here, which its procedures are named for.
    derived: &'static str,
    /// The special form or the macro's use that has just been analyzed, until [`Self::expression`] takes it for its source map.
    syntax: Option<Syntax>,
    /// For each spelling, the highest subscript that an alias has here.
    subscripts: rustc_hash::FxHashMap<Symbol, u32>,
    /// The name that is being defined, and the place of its value. It names the clauses of a `CASE-LAMBDA`.
    defining: Option<(Symbol, Span)>,
    library_rules: rustc_hash::FxHashMap<&'static str, Value>,
    pub newly_dynamic: Vec<Symbol>,
    pub met_suspension: bool,
    /// The first part that is not well formed.
    pub malformed: Option<Fault>,
    pub compiled_in: Vec<Symbol>,
    /// If this is `Some`, each free name is added to it.
    pub mentions: Option<Vec<Symbol>>,
    /// While mentions are gathered: what some calls of macros expand to, and the other calls that were met.
    pub expansions: Option<&'m rustc_hash::FxHashMap<Value, Value>>,
    pub macro_calls: Vec<(Symbol, Value)>,
    /// Whether a name with both a function and a value is mentioned as two names: see `machine/rules/cells.rs`.
    pub tells_cells_apart: bool,
    /// What `%%expand` is asking, if the form is analyzed for that and not to be compiled.
    survey: Option<Box<Survey<'m>>>,
}

impl<'m> Analyzer<'m> {
    pub fn new(heap: &'m mut Heap, top: &'m mut TopLevel, context: Context) -> Self {
        Analyzer {
            heap,
            top,
            context,
            dialect: context.dialect,
            ribs: Vec::new(),
            innermost: None,
            level: 1,
            depth: 0,
            parts: 0,
            macro_work: 0,
            is_outermost: false,
            is_sealed: false,
            students_call: None,
            is_in_expected_value: false,
            derived: "LAMBDA",
            syntax: None,
            subscripts: Default::default(),
            defining: None,
            library_rules: Default::default(),
            newly_dynamic: Vec::new(),
            met_suspension: false,
            malformed: None,
            compiled_in: Vec::new(),
            mentions: None,
            tells_cells_apart: false,
            survey: None,
            expansions: None,
            macro_calls: Vec::new(),
        }
    }

    pub fn top_level(&mut self, form: Form) -> Expression {
        self.is_outermost = true;
        self.expression(form)
    }

    pub fn expression(&mut self, form: Form) -> Expression {
        if self.survey.is_none() {
            return self.analyzed(form);
        }
        self.note_reference(form);
        self.note_use(form);
        if self.is_apart(form) { self.apart(|this| this.analyzed(form)) } else { self.analyzed(form) }
    }

    fn analyzed(&mut self, form: Form) -> Expression {
        self.tell_apart(self.head(form));
        let outer = (self.is_in_expected_value, self.students_call);
        if let Some(seal) = &self.top.seal {
            self.is_in_expected_value |= seal.is_reference(form.span);
            if self.students_call.is_none() && seal.students_calls.contains(&form.span) {
                self.students_call = Some(self.frame_depth());
            }
        }
        let expression = self.nested(form.span, |this| match form.value.as_symbol() {
            Some(name) => this.variable(name, form),
            _ if form.value.is_pair() => this.combination(form),
            _ if form.value.is_thunk() => Err(this.suspended_form()),
            _ => Ok(this.quotation(form)),
        });
        (self.is_in_expected_value, self.students_call) = outer;
        let syntax = self.syntax.take();
        self.sourced(expression, form, syntax)
    }

    /// An expression that is known, to the source map, to have come from a form.
    fn sourced(&self, expression: Expression, form: Form, syntax: Option<Syntax>) -> Expression {
        Expression { source: self.source(form, syntax, &expression.node), ..expression }
    }

    /// What kind of expression a form has turned out to be, and who wrote it.
    fn source(&self, form: Form, syntax: Option<Syntax>, node: &Node) -> Option<(Value, Syntax, Author)> {
        let syntax = match (syntax, node) {
            (_, Node::Constant(_)) => return None,
            (Some(syntax), _) => syntax,
            _ if !form.value.is_pair() => Syntax::Variable,
            (_, Node::Let { .. }) if self.lambda_text(self.split(form)?.0).is_some() => Syntax::InlineCall,
            _ => Syntax::Call,
        };
        // In `(number? v)`, the user wrote only the operator, and the library's macro made up the call.
        let is_made_up = |part: Value| {
            let head = self.heap.split(part).map_or(part, |(head, _)| head);
            head.as_symbol().is_some_and(|name| self.heap.symbols.is_hidden(name))
                || Builtin::of(head).is_some_and(Builtin::is_hidden)
        };
        let is_built_in = is_made_up(form.value)
            || syntax == Syntax::Call
                && !form.is_written
                && self.heap.elements(form.value).take(3).any(is_made_up);
        let writer = if form.is_written { Author::User } else { Author::Program };
        Some((form.value, syntax, if is_built_in { Author::Library } else { writer }))
    }

    fn expressions(&mut self, forms: &[Form]) -> Vec<Expression> {
        forms.iter().map(|&form| self.expression(form)).collect()
    }

    /// Code that fails if it is reached.
    fn fault(&mut self, fault: Fault, span: Span) -> Node {
        if fault.kind == FaultKind::BadForm && self.malformed.is_none() {
            self.malformed = Some(fault.clone().at(fault.span.or(span)));
        }
        Node::Fault(fault)
    }

    /// Analyzes one level deeper. All recursion passes through here, which is what bounds it.
    fn nested(&mut self, span: Span, analyze: impl FnOnce(&mut Self) -> Analysis) -> Expression {
        if self.depth > 2 * MAX_DEPTH {
            let cause =
                if self.macro_work > 0 { "Does a macro expand for ever?" } else { "Does it contain itself?" };
            let message = format!("This form is nested more than {MAX_DEPTH} deep. {cause}");
            return Node::Fault(Fault::new(FaultKind::TooLarge, message)).at(span);
        }
        let before = (self.innermost, self.level, self.is_outermost, self.derived);
        self.depth += 1;
        let node = analyze(self).unwrap_or_else(|fault| self.fault(fault, span));
        self.depth -= 1;
        (self.innermost, self.level, self.is_outermost, self.derived) = before;
        node.at(span)
    }

    fn variable(&mut self, name: Symbol, form: Form) -> Analysis {
        let has_free_variables = self.dialect.procedures != Procedures::Table;
        if !has_free_variables && name == Symbol::T {
            return Ok(Node::Constant(Value::T));
        }
        if self.is_racket_keyword(name) {
            return Ok(self.quotation(form));
        }
        let is_bound_by_caller = self.top.may_be_on_chain(&self.context, name);
        if let Some(rules) = self.rules_named(name).filter(|&rules| rules.is_object() || !is_bound_by_caller)
        {
            if Builtin::of(rules).is_some_and(Builtin::is_constant) {
                let call = Form { value: self.text(&[form.value]), ..form };
                let node = self.expansion(call)?;
                return Ok(self.guard(name, form, node));
            }
            let message = format!(
                "{} is a macro, not a value. It is used by putting it first in a list.",
                self.spelled(name)
            );
            return Ok(self.guard(name, form, Node::Fault(form.bad(message))));
        }
        let is_a_value =
            |variable: &Variable| has_free_variables || self.ribs[variable.rib].maker != Maker::Labels;
        if let Some(variable) = self.lookup(name).filter(is_a_value) {
            let is_labeled =
                self.ribs[variable.rib].maker == Maker::Labels && self.dialect.labels == Labels::ByLookup;
            return Ok(unlabeled(self.read(name, Some(variable), form.span), is_labeled, form.span));
        }
        if let Some(value) = self.constant(name) {
            return Ok(self.guard(name, form, Node::Constant(value)));
        }
        if self.dialect.has(Features::DECKS) && self.word(form) == Some("F") && !self.is_defined(name) {
            return Ok(self.guard(name, form, Node::Constant(Value::NIL)));
        }
        if !has_free_variables {
            return Err(self.not_a_parameter(name));
        }
        // Under dynamic scope, a free name may turn out to be a caller's LABELS.
        let labels_by_lookup = self.dialect.has(Features::LABELS) && self.dialect.labels == Labels::ByLookup;
        let is_labeled = self.dialect.top_level == Rule::Labeled || labels_by_lookup;
        Ok(unlabeled(self.read(name, None, form.span), is_labeled, form.span))
    }

    fn fluid(&mut self, form: Form) -> Analysis {
        let name = self.name(form)?;
        self.mention(name);
        Ok(unlabeled(Node::Fluid(name), self.dialect.top_level == Rule::Labeled, form.span))
    }

    /// Records that the form reads or assigns a free variable.
    fn mention_variable(&mut self, name: Symbol) -> Symbol {
        let apart = self.tells_cells_apart.then(|| self.heap.symbols.namesake(name)).flatten();
        let Some(apart) = apart.filter(|&apart| self.top.latest(apart).is_some()) else {
            return self.mention(name);
        };
        self.mentions.get_or_insert_default().push(apart);
        name
    }

    /// Notes a name that no frame binds, and returns the one to look up for it.
    fn mention(&mut self, name: Symbol) -> Symbol {
        let names = [self.unaliased(name), self.free_name(name)].map(|name| self.heap.symbols.pin(name));
        if let Some(mentions) = &mut self.mentions {
            mentions.extend(names);
        }
        self.compiled_in.extend((names[0] != names[1]).then_some(names[0]));
        names[1]
    }

    /// The primitive that an operator means, unless the user has given it a meaning at top level.
    fn builtin(&self, name: Symbol) -> Option<&'static Builtin> {
        self.builtin_in(&self.context.for_operator(), name)
    }

    fn builtin_in(&self, context: &Context, name: Symbol) -> Option<&'static Builtin> {
        let name = self.free_name(name);
        self.top.is_untouched(context, name).then(|| context.builtin(self.heap.symbols.name(name)))?
    }

    fn constant(&mut self, name: Symbol) -> Option<Value> {
        match self.builtin_in(&self.context, name)?.body {
            Body::Constant(make) => Some(make(&mut self.heap.symbols)),
            _ => None,
        }
    }

    /// Marks code as right only while `name` keeps its built-in meaning.
    fn guard(&mut self, name: Symbol, form: Form, node: Node) -> Node {
        let name = self.mention(name);
        if self.context.is_library || self.dialect.has(Features::CONSTANT_BUILTINS) {
            return node;
        }
        let inner = Some(Box::new(node.at(form.span)));
        Node::Deopt { reason: DeoptReason::Guard(name), form: form.value, inner }
    }

    fn combination(&mut self, form: Form) -> Analysis {
        let head = self.heap.peek(self.heap.car(form.value)).as_symbol();
        if let Some(name) = head.filter(|&name| self.rules_named(name).is_some() && !self.is_reserved(name)) {
            return self.macro_use(name, form);
        }
        let parts = self.items(form)?;
        let Some(name) = head else {
            return match parts[..] {
                [quote, names] if quote.value == Intrinsic::Identifiers.builtin().value => {
                    Ok(Node::Constant(names.value))
                }
                _ => self.call(form, &parts),
            };
        };
        let keyword = self.keyword_named(name);
        if let Some(keyword) = keyword.filter(|_| self.is_reserved(name)) {
            return self.special_form(keyword, form, &parts);
        }
        if self.is_macro(name) {
            return self.macro_call(name, form, parts[0]);
        }
        let is_users = self.operator_variable(name).is_some() || self.is_defined(name);
        match keyword {
            Some(keyword) if !is_users => self.sugar(keyword, name, form, &parts),
            _ => self.call(form, &parts),
        }
    }

    /// A special form that gives way to any binding of its name, even one that is made later.
    fn sugar(&mut self, keyword: Keyword, name: Symbol, form: Form, parts: &[Form]) -> Analysis {
        let mut node = if keyword.is_in(&self.dialect) {
            self.special_form(keyword, form, parts).unwrap_or_else(|fault| self.fault(fault, form.span))
        } else if self.dialect.errors == Errors::CallError || self.mentions.is_some() {
            // To the program's error handler this is an unbound name like any other, and it may yet be defined.
            return self.call(form, parts);
        } else {
            Node::Fault(keyword.lacking(&self.spelled(name), &self.dialect))
        };
        let name = self.free_name(name);
        if self.top.may_be_on_chain(&self.context.for_operator(), name) {
            let call = Node::Deopt { reason: DeoptReason::Call, form: form.value, inner: None };
            let clauses = vec![(Node::IsBound(name).at(form.span), Some(call.at(form.span)))];
            node = Node::Cond { clauses, otherwise: Box::new(node.at(form.span)) };
        }
        Ok(self.guard(name, form, node))
    }

    fn spelled(&self, name: Symbol) -> String {
        spell(self.heap.symbols.name(name), self.dialect.case)
    }

    /// An error for something that only the dialects with `features` have.
    fn needs(&self, features: Features, what: &str) -> Result<(), Fault> {
        self.needs_a_dialect(what, |choices| choices.has(features))
    }

    fn needs_a_dialect(&self, what: &str, has_it: impl Fn(&Choices) -> bool) -> Result<(), Fault> {
        if has_it(&self.dialect) {
            return Ok(());
        }
        let (dialect, others) = (self.dialect, Dialect::those_with(has_it));
        let message = format!("`{dialect}` does not have {what}. Dialects that do: {others}.");
        Err(Fault::new(FaultKind::NotInDialect, message))
    }

    fn not_a_parameter(&self, name: Symbol) -> Fault {
        let (spelled, dialect) = (self.spelled(name), self.dialect);
        let is_procedure = self.builtin(name).is_some() || self.top.resolve(&self.context, name).is_some();
        let message = if is_procedure {
            format!(
                "{spelled} cannot be used as a value: in `{dialect}`, what is defined at top level can only be \
                 called. `%dialect procedures` lets it be passed."
            )
        } else {
            format!("{spelled} is not a parameter here, and in `{dialect}` there are no other variables.")
        };
        Fault::new(FaultKind::UnboundName, message).explained_if(true)
    }
}

fn unlabeled(node: Node, is_labeled: bool, span: Span) -> Node {
    if is_labeled { Node::Unlabel(Box::new(node.at(span))) } else { node }
}
