//! Form and dialect in, code out.
//!
//! An interpreter asks the same questions each time that it meets an expression. Is this a special form?
//! Which frame has this variable? Is the operand evaluated now? A compiler asks them once, and writes down what
//! is left to do. The answers are what a dialect is, so here one text becomes different code in each.
//!
//! [`analyze`] settles every choice that the dialect makes, and finds which frames must live in the heap.
//! [`emit`] then turns its tree into instructions. Compiling never fails: a form that is wrong, or that the
//! dialect lacks, becomes an instruction that faults if it is ever reached.

mod analyze;
mod emit;
mod numbered;
mod spell_out;
mod tree;

use analyze::{Analyzer, Form, Manner, Survey};
pub use analyze::{Attempt, Expander, Findings, Use};
pub use numbered::Numbered;
use rustc_hash::{FxHashMap, FxHashSet};
use tree::Routine;

use crate::code::{BlockKind, Code, ShapeIndex};
use crate::dialect::{Cells, Dialect, Keyword};
use crate::fault::Fault;
use crate::heap::{Address, Heap, Symbol, Value};
use crate::syntax::Span;
use crate::toplevel::{Context, TopLevel};

/// What a form is to be compiled as.
#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// An expression at top level, where definitions are in order.
    Form,
    /// An expression inside a procedure.
    Nested,
    /// A call, whatever its operator is named.
    Call,
    /// The parameters and body of a procedure.
    Procedure(Option<Symbol>),
}

/// Something to compile.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub form: Value,
    pub span: Span,
    pub reading: Reading,
    pub context: Context,
    /// The code will be run in this frame, or one with the same names all the way up. NIL is the top level.
    pub environment: Value,
    /// No other process may run while the code does.
    pub is_atomic: bool,
    /// The form is the text at the span. Otherwise the span may only be where the form was asked for.
    pub is_written: bool,
}

impl Source {
    pub fn new(form: Value, span: Span, reading: Reading, context: Context) -> Source {
        Source { form, span, reading, context, environment: Value::NIL, is_atomic: false, is_written: false }
    }
}

pub struct Compiled {
    pub entry: Address,
    /// Under `+snapshot`, the names of the frame in which a top-level procedure keeps copies of its free variables.
    pub copies: Option<ShapeIndex>,
    /// Names that this is the first code to bind under dynamic scope.
    pub newly_dynamic: Vec<Symbol>,
    /// The form is data that holds an unforced suspension. The code will fault there.
    pub met_suspension: bool,
    /// The top-level macros that were expanded, and the imported names that were followed.
    pub compiled_in: Vec<Symbol>,
}

pub struct Compiler<'m> {
    pub heap: &'m mut Heap,
    pub top: &'m mut TopLevel,
    pub code: &'m mut Code,
    /// Every name whose built-in meaning some code relies on.
    pub guarded: &'m mut FxHashSet<Symbol>,
}

impl Compiler<'_> {
    pub fn compile(&mut self, source: Source) -> Compiled {
        let seal = self.top.seal.as_ref().filter(|seal| seal.cell.encloses(source.span));
        let is_reference = seal.map(|seal| seal.is_reference(source.span));
        let mut analyzer = Analyzer::new(self.heap, self.top, source.context);
        analyzer.is_sealed = is_reference.is_some();
        analyzer.is_in_expected_value = is_reference == Some(true);
        let mut outer = analyzer.enter_environment(self.code, source.environment);
        let form = Form { is_written: source.is_written, ..Form::new(source.form, source.span) };
        let whole = |kind, body| Routine::plain(kind, form.value, form.span, body);
        let routine = match source.reading {
            Reading::Form => whole(BlockKind::Form, analyzer.top_level(form)),
            Reading::Nested => whole(BlockKind::Nested, analyzer.expression(form)),
            Reading::Call => whole(BlockKind::Nested, analyzer.forced_call(form)),
            Reading::Procedure(None) => analyzer.routine(None, form, Manner::Transparent),
            Reading::Procedure(name) => analyzer.definition(name, form),
        };
        let Analyzer { ribs, newly_dynamic, met_suspension, compiled_in, .. } = analyzer;
        outer.extend(routine.copies);
        let copies = routine.copies.map(|rib| self.code.shapes.index(ribs[rib].shape()));
        let entry = emit::routine(self, &ribs, outer, &source, &routine);
        Compiled { entry, copies, newly_dynamic, met_suspension, compiled_in }
    }

    /// The top-level name that a name means, through any aliases and imports.
    pub fn free_name(&mut self, name: Symbol, context: Context) -> Symbol {
        Analyzer::new(self.heap, self.top, context).free_name(name)
    }

    /// What the use of a top-level `SYNTAX-RULES` macro turns into in one step.
    pub fn expand_once(&mut self, form: Value, context: Context) -> Result<Value, Fault> {
        let form = Form::new(form, Span::NOWHERE);
        Ok(Analyzer::new(self.heap, self.top, context).expanded_once(form)?.unwrap_or(form).value)
    }

    /// The keyword that a top-level form starts with, if it means that.
    pub fn keyword_of(&mut self, form: Value, context: Context) -> Option<Keyword> {
        let keyword = Analyzer::new(self.heap, self.top, context).keyword_of(Form::new(form, Span::NOWHERE));
        keyword.filter(|keyword| keyword.is_in(&context.dialect))
    }

    /// Analyzes a top-level form, for what can be told of it. `opens` says whether to stop at a macro, given its
    /// name and whether it is the user's.
    pub fn survey(
        &mut self,
        text: &Numbered,
        context: Context,
        opens: &dyn Fn(&str, bool) -> bool,
    ) -> Findings {
        Analyzer::new(self.heap, self.top, context).surveyed(Survey::new(text, opens))
    }

    /// The first part of a procedure that is not well formed, given its parameters and body.
    pub fn first_malformed(&mut self, form: Value, context: Context) -> Option<Fault> {
        // Analysis under dynamic scope would mark the parameters as dynamically bound, without deoptimising any code.
        let context = Context { dialect: context.dialect.with_lexical_scope(), ..context };
        let mut analyzer = Analyzer::new(self.heap, self.top, context);
        analyzer.mentions = Some(Vec::new());
        analyzer.definition(None, Form::new(form, Span::NOWHERE));
        analyzer.malformed
    }

    /// The free names of a procedure, given its parameters and body.
    pub fn mentions(&mut self, form: Value, dialect: Dialect) -> Vec<Symbol> {
        self.mentions_given(form, Context::new(dialect, u64::MAX), None).0
    }

    /// The free names of a form, given the expansions of some of its macro calls. Also returns the other calls,
    /// each with its macro's name.
    pub fn mentions_given(
        &mut self,
        form: Value,
        context: Context,
        expansions: Option<&FxHashMap<Value, Value>>,
    ) -> (Vec<Symbol>, Vec<(Symbol, Value)>) {
        let context = Context { dialect: context.dialect.with_every_form(), ..context };
        let mut analyzer = Analyzer::new(self.heap, self.top, context);
        (analyzer.mentions, analyzer.expansions) = (Some(Vec::new()), expansions);
        analyzer.tells_cells_apart = expansions.is_some() && context.dialect.cells == Cells::Two;
        analyzer.definition(None, Form::new(form, Span::NOWHERE));
        let mut seen = FxHashSet::default();
        (
            analyzer.mentions.into_iter().flatten().filter(|&name| seen.insert(name)).collect(),
            analyzer.macro_calls,
        )
    }
}
