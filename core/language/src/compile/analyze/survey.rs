//! What the analyzer can tell of a form without compiling it: what each name refers to, and which use of a macro it
//! would expand first. `%%expand` and `MACROEXPAND` ask, so that they need no expander of their own.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::macros::read_rules;
use super::rules::{Attempt, Expansion, MOST_WORK};
use super::{Analyzer, Form};
use crate::code::Maker;
use crate::compile::Numbered;
use crate::compile::tree::Variable;
use crate::dialect::{Choices, Features, Keyword, Passing, Scope, Special};
use crate::fault::Fault;
use crate::heap::{Symbol, Value};
use crate::syntax::Datum;
use crate::toplevel::Takes;

static PLAIN: LazyLock<Vec<Datum>> = LazyLock::new(|| read_rules(include_str!("plain.scm")));

/// The work that macros may do, and what they may do once the first use is found. That serves only to link names.
const WORK: usize = 300_000;
const WORK_AFTER_FIRST: usize = 20_000;

/// A name, and the number of the part that it is, or of the list that ends in it.
pub type Occurrence = (usize, Symbol);

#[derive(Default)]
pub struct Findings {
    pub first: Option<Use>,
    /// For each name that is code, the part that binds it, if any does.
    pub binders: FxHashMap<Occurrence, Option<usize>>,
    /// The names that the form defines at top level, and where.
    pub defined: FxHashMap<Symbol, usize>,
    /// For each part, whether it is quoted.
    pub is_data: Vec<bool>,
    /// Macros took too much work for all of the form to be seen.
    pub is_cut: bool,
}

pub struct Use {
    pub part: usize,
    pub name: Symbol,
    pub expander: Expander,
}

pub enum Expander {
    /// The rules that were tried, and what came of them.
    Rules(Vec<Attempt>, Result<Value, Fault>),
    /// The name of a macro that is a procedure, or else an expression for it. `None` if it needs a run's variables.
    Procedure(Option<Value>),
}

pub struct Survey<'m> {
    pub text: &'m Numbered,
    /// Whether to stop at a macro, given its name and whether it is the user's.
    pub opens: &'m dyn Fn(&str, bool) -> bool,
    pub findings: Findings,
    /// The names that have been read as ones to bind, and are in no rib yet.
    waiting: Vec<Occurrence>,
    binders: FxHashMap<(usize, Symbol), usize>,
    /// The definitions of each MACROLET by its rib, unless they use a variable from outside it.
    macrolets: FxHashMap<usize, Option<Value>>,
    /// The subscripts that names in the text have already, each with its spelling.
    pub(super) subscripts: FxHashSet<(Symbol, u32)>,
    /// The MACROLET whose definitions are being analyzed.
    defining: Option<usize>,
}

impl<'m> Survey<'m> {
    pub fn new(text: &'m Numbered, opens: &'m dyn Fn(&str, bool) -> bool) -> Self {
        let findings = Findings { is_data: vec![false; text.parts.len()], ..Findings::default() };
        let (binders, macrolets, subscripts) = Default::default();
        Survey { text, opens, findings, waiting: Vec::new(), binders, macrolets, subscripts, defining: None }
    }

    /// A name is about to be bound.
    pub(super) fn expect(&mut self, form: Form, name: Symbol) {
        let Some(part) = self.text.number(form.span) else { return };
        self.waiting.retain(|&other| other != (part, name));
        self.waiting.push((part, name));
        self.findings.binders.insert((part, name), Some(part));
    }

    pub(super) fn bind(&mut self, rib: usize, name: Symbol) {
        if let Some(at) = self.waiting.iter().rposition(|&(_, other)| other == name) {
            self.binders.insert((rib, name), self.waiting.remove(at).0);
        }
    }

    /// A name is defined at top level. Returns whether it is in the text, and not in an expansion that will be dropped.
    pub(super) fn define(&mut self, form: Form, name: Symbol) -> bool {
        let part = self.text.number(form.span).filter(|_| self.text.names.contains(&name));
        self.findings.binders.extend(part.map(|part| ((part, name), Some(part))));
        self.findings.defined.extend(part.map(|part| (name, part)));
        part.is_some()
    }

    /// The definitions of a MACROLET begin, or with `None` they end.
    pub(super) fn define_macros(&mut self, macrolet: Option<(usize, Value)>) {
        self.defining = macrolet.map(|(rib, _)| rib);
        self.macrolets.extend(macrolet.map(|(rib, definitions)| (rib, Some(definitions))));
    }
}

impl<'m> Analyzer<'m> {
    pub fn surveyed(mut self, mut survey: Survey<'m>) -> Findings {
        let aliases = survey.text.names.iter().filter_map(|&name| self.heap.symbols.alias(name));
        survey.subscripts.extend(aliases.map(|alias| (alias.written, alias.subscript)));
        let form = Form::new(survey.text.value(self.heap, 0), survey.text.span(0));
        (self.survey, self.macro_work) = (Some(Box::new(survey)), MOST_WORK - WORK);
        self.top_level(form);
        let findings = self.survey.map(|survey| survey.findings).unwrap_or_default();
        Findings { is_cut: self.macro_work > MOST_WORK, ..findings }
    }

    /// The number of a form that is a part of the text under survey, and not one that a macro has made of it.
    fn part(&self, form: Form) -> Option<usize> {
        let text = self.survey.as_ref()?.text;
        text.number(form.span).filter(|&number| text.value(self.heap, number) == form.value)
    }

    /// Analyzes for a survey what a run would compile by itself, later.
    pub(super) fn apart<T>(&mut self, analyze: impl FnOnce(&mut Self) -> T) -> T {
        let subscripts = self.restart_subscripts();
        let result = analyze(self);
        self.subscripts = subscripts;
        result
    }

    pub(super) fn is_apart(&self, form: Form) -> bool {
        self.part(form)
            .zip(self.survey.as_ref())
            .is_some_and(|(part, survey)| survey.text.parts[part].is_apart)
    }

    /// A procedure's text is kept, and compiled when it is called.
    pub(super) fn note_procedure(&mut self, text: Form) {
        if self.survey.is_some() {
            self.apart(|this| this.definition(None, text));
        }
    }

    pub(super) fn note_data(&mut self, form: Form) {
        if let (Some(part), Some(survey)) = (self.part(form), &mut self.survey) {
            survey.findings.is_data[survey.text.parts[part].numbers.clone()].fill(true);
        }
    }

    /// Notes what a variable, or the operator of a form, refers to.
    pub(super) fn note_reference(&mut self, form: Form) {
        let Some(survey) = &self.survey else { return };
        let head = self.head(form);
        let (Some(name), Some(part)) = (head.value.as_symbol(), survey.text.number(head.span)) else {
            return;
        };
        let variable = match form.value.is_pair() {
            true => self.operator_variable(name).filter(|_| !self.is_reserved(name)),
            false => self.lookup(name),
        };
        let Some(survey) = &mut self.survey else { return };
        let binder = variable
            .and_then(|Variable { rib, slot }| survey.binders.get(&(rib, self.ribs[rib].names[slot])));
        survey.findings.binders.insert((part, name), binder.copied());
        if let (Some(macrolet), Some(Variable { rib, .. })) = (survey.defining, variable)
            && rib < macrolet
            && self.ribs[rib].maker != Maker::Macrolet
        {
            survey.macrolets.insert(macrolet, None);
        }
    }

    /// Notes a form that is about to be expanded, if it is the first that the survey opens.
    pub(super) fn note_use(&mut self, form: Form) -> Option<()> {
        let opens = self.survey.as_ref().filter(|survey| survey.findings.first.is_none())?.opens;
        let (part, name) = (self.part(form)?, self.operator_name(form)?);
        let is_visible = self.is_reserved(name) || self.rules_named(name).is_none();
        let keyword = self.keyword_of(form).filter(|keyword| is_visible && keyword.is_in(&self.dialect));
        let is_refusal = keyword.is_some_and(|keyword| keyword.0.special == Special::SyntaxError);
        let is_users = keyword.is_none() && self.is_users_operator(name);
        (is_refusal || opens(self.heap.symbols.name(name), is_users)).then_some(())?;
        self.macro_work = self.macro_work.min(MOST_WORK - WORK_AFTER_FIRST);
        let expander = match keyword {
            Some(keyword) if is_refusal => {
                let parts = self.items(form).ok()?;
                Expander::Rules(Vec::new(), Err(self.special_form(keyword, form, &parts).err()?))
            }
            None if self.is_macro(name) => Expander::Procedure(self.macro_procedure(name)?),
            Some(keyword) if keyword.0.special != Special::Derived => {
                let text = self.plain_rules(keyword)?;
                let (attempts, expansion) = Expansion::new(self, text, 0).ok()?.explained(form);
                Expander::Rules(attempts, Ok(expansion.ok()??.value))
            }
            _ => {
                let (text, depth) = self.rules_of(name, keyword).filter(|_| self.is_hygienic())?;
                let tried = Expansion::new(self, text, depth).map(|expansion| expansion.explained(form));
                let (attempts, expansion) = match tried.unwrap_or((Vec::new(), Ok(None))) {
                    (attempts, Ok(None)) => (attempts, self.expanded_once(form)),
                    tried => tried,
                };
                Expander::Rules(attempts, expansion.map(|expansion| expansion.unwrap_or(form).value))
            }
        };
        self.survey.as_mut()?.findings.first = Some(Use { part, name, expander });
        self.macro_work = MOST_WORK - WORK_AFTER_FIRST;
        Some(())
    }

    /// The rules of what a special form stands for, where they are true of the dialect.
    fn plain_rules(&mut self, keyword: Keyword) -> Option<Value> {
        let Choices { scope, passing, .. } = *self.dialect;
        let is_bound = |&word: &Symbol| self.lookup_in_text(word).is_some();
        let is_true = match keyword.0.special {
            _ if !self.dialect.has(Features::LAMBDA) || passing == Passing::Reference => false,
            _ if !matches!(scope, Scope::Lexical | Scope::Dynamic) => false,
            Special::Cond | Special::Case if [Symbol::ELSE, Symbol::ARROW].iter().any(is_bound) => false,
            Special::Cond if !self.dialect.has(Features::MODERN_FORMS) => false,
            Special::Cond | Special::Or | Special::Case | Special::Do => passing != Passing::Name,
            special => special != Special::ProgDo,
        };
        is_true.then(|| self.rules_among(&PLAIN, keyword))?
    }

    /// `None` for a FEXPR, which has no expansion.
    fn macro_procedure(&mut self, name: Symbol) -> Option<Option<Value>> {
        if self.lookup_in_text(name).is_none_or(|variable| self.ribs[variable.rib].maker != Maker::Macrolet) {
            let takes = self.top_level_macro(name)?;
            return (takes != Takes::OperandList).then(|| Some(Value::symbol(self.free_name(name))));
        }
        let macrolets = &self.survey.as_ref()?.macrolets;
        let around = Vec::from_iter(self.enclosing().filter_map(|rib| macrolets.get(&rib).copied()));
        let keyword = Value::symbol(self.heap.symbols.intern("MACROLET"));
        Some(
            around
                .into_iter()
                .try_fold(Value::symbol(name), |inner, macros| Some(self.text(&[keyword, macros?, inner]))),
        )
    }
}
