//! The one table of special forms: what each is called, who has it, and how it is written.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Cells, Choices, Dialect, Features as F, habit};
use crate::fault::{Fault, FaultKind};
use crate::syntax::{Layout, Room, fold_name, spell};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Special {
    Quote, Quasiquote, Lambda, Flambda, Define, Defmacro, Macrolet,
    Cond, If, And, Or, When, Unless, Case,
    Let, LetStar, Labels, Do, Progn, Catch, Reset, Shift, Uninterruptibly,
    Setq, Asetq, Fluidsetq, Fluid, Delay, ConsStream, Strcons,
    DefineSyntax, LetSyntax, LetrecSyntax, SyntaxRules, SyntaxError, NamedLambda, DefineLibrary,
    Defun, Defprop, Function, Label, Declare, Status,
    Prog, ProgDo, Go, Return, TaggedCatch, Throw, Errset, ErrExit,
    CheckExpect, CheckWithin, CheckError,
    /// A macro that `compile/analyze/derived.scm` defines.
    Derived,
}

#[derive(Debug)]
pub struct Declaration {
    /// Its spellings in upper case, with spaces between.
    pub names: &'static str,
    /// What follows the name.
    pub usage: &'static str,
    pub help: &'static str,
    pub special: Special,
    pub layout: Layout,
    needs: F,
    /// The papers' evaluators test for it before they look at the environment.
    pub is_core: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Keyword(pub &'static Declaration);

const fn core(
    names: &'static str,
    special: Special,
    layout: Layout,
    needs: F,
    usage: &'static str,
    help: &'static str,
) -> Declaration {
    Declaration { names, usage, help, special, layout, needs, is_core: true }
}

const fn sugar(
    names: &'static str,
    special: Special,
    layout: Layout,
    needs: F,
    usage: &'static str,
    help: &'static str,
) -> Declaration {
    Declaration { names, usage, help, special, layout, needs, is_core: false }
}

#[rustfmt::skip]
static KEYWORDS: &[Declaration] = {
    use {Layout as L, Special::*};
    &[
        core("QUOTE", Quote, L::Call, F::empty(), "datum", "The datum itself, not its value. 'x is short for it."),
        core("LAMBDA", Lambda, L::Binder, F::LAMBDA, "(parameter ...) body", "Makes a procedure."),
        sugar("Λ", Lambda, L::Binder, F::of(&[F::LAMBDA, F::COND]), "(parameter ...) body", "Makes a procedure."),
        core("DEFINE", Define, L::Body, F::COND, "(name parameter ...) body", "Defines a procedure; (DEFINE name expression) defines a value."),
        core("COND", Cond, L::Clauses, F::COND, "(test value) ...", "The value after the first test that is true."),
        sugar("IF", If, L::Branches, F::empty(), "test yes no", "Evaluates yes if the test is true, and otherwise no."),
        sugar("AND", And, L::Call, F::COND, "expression ...", "False at the first false value, and otherwise the last value."),
        sugar("OR", Or, L::Call, F::COND, "expression ...", "The first value that is true."),
        sugar("LET", Let, L::NamedBinder, F::of(&[F::LAMBDA, F::COND]), "((name value) ...) body", "Evaluates the body in a new frame."),
        sugar("LET*", LetStar, L::Binder, F::of(&[F::LAMBDA, F::COND]), "((name value) ...) body", "Binds each name before the next value is evaluated."),
        core("LABELS", Labels, L::Binder, F::LABELS, "(((name parameter ...) body) ...) body", "Defines local procedures that can call one another."),
        sugar("LETREC LETREC*", Labels, L::Binder, F::LABELS, "((name value) ...) body", "Binds names whose values can refer to one another."),
        core("SETQ", Setq, L::Assignment, F::SETQ, "name value", "Assigns to a variable, and gives the value."),
        sugar("SET!", Setq, L::Assignment, F::of(&[F::SETQ, F::COND]), "name value", "Assigns to a variable, and gives the value."),
        core("PROGN", Progn, L::Steps, F::PROGN, "expression ...", "Evaluates the expressions in order, and gives the last value."),
        sugar("BEGIN", Progn, L::Steps, F::of(&[F::PROGN, F::COND]), "expression ...", "Evaluates the expressions in order, and gives the last value."),
        core("DYNAMIC", Fluid, L::Call, F::DYNAMIC, "name", "A dynamic variable: as a parameter, a reference, or the target of SETQ."),
        core("FLAMBDA", Flambda, L::Binder, F::FLUIDS, "(parameter ...) body", "Makes a procedure that binds its parameters as fluids."),
        core("FLUID", Fluid, L::Call, F::FLUIDS, "name", "The newest fluid binding of the name, or else its top-level value."),
        core("ASETQ", Asetq, L::Call, F::ASETQ, "name value", "Assigns to a lexical variable that exists."),
        core("FLUIDSETQ", Fluidsetq, L::Call, F::ASETQ, "name value", "Assigns to a fluid variable that exists."),
        core("CATCH", Catch, L::Body, F::CATCH, "name body", "Evaluates the body with the name bound to the CATCH's own continuation."),
        core("DEFMACRO", Defmacro, L::Body, F::DEFMACRO, "(name parameter ...) body", "Defines a macro, which turns its operands' text into a form."),
        sugar("QUASIQUOTE", Quasiquote, L::Call, F::DEFMACRO, "template", "Quotes all but the parts marked with , and ,@. `x is short for it."),
        core("MACROLET", Macrolet, L::Body, F::MACROLET, "(((name parameter ...) body) ...) expression", "Defines macros that are scoped like variables."),
        sugar("BLOCK", Progn, L::Steps, F::DO, "expression ...", "Evaluates the expressions in order, and gives the last value."),
        sugar("DO", Do, L::Loop, F::DO, "((name first next) ...) (test value) expression ...", "Loops, stepping all its variables together, until the test is true."),
        core("EVALUATE!UNINTERRUPTIBLY", Uninterruptibly, L::Call, F::of(&[F::PROCESSES, F::CALLERS_ENVIRONMENT]), "expression", "Lets no other process run within the text of the expression."),
        sugar("WHEN", When, L::Body, F::MODERN_FORMS, "test expression ...", "Evaluates the expressions if the test is true."),
        sugar("UNLESS", Unless, L::Body, F::MODERN_FORMS, "test expression ...", "Evaluates the expressions if the test is false."),
        sugar("CASE", Case, L::Body, F::MODERN_FORMS, "key ((datum ...) value) ...", "The value of the first clause that lists the key."),
        sugar("DELAY", Delay, L::Call, F::MODERN_FORMS, "expression", "A promise to evaluate the expression when FORCE asks."),
        sugar("CONS-STREAM", ConsStream, L::Call, F::MODERN_FORMS, "head tail", "A pair whose cdr is a promise."),
        sugar("RESET", Reset, L::Steps, F::MODERN_FORMS, "body", "Evaluates the body, and is the boundary of any SHIFT inside it."),
        sugar("SHIFT", Shift, L::Body, F::MODERN_FORMS, "name body", "Takes the work that waits inside the nearest RESET, names it as a procedure, and evaluates the body in its place."),
        sugar("STRCONS", Strcons, L::Call, F::COMBINATIONS, "head tail", "A pair whose tail is not evaluated until it is used."),

        sugar("CHECK-EXPECT", CheckExpect, L::Call, F::COND, "expression expected", "Checks that the two values are EQUAL. The cell ends with a tally of its checks."),
        sugar("CHECK-WITHIN", CheckWithin, L::Call, F::COND, "expression expected tolerance", "Checks that the two values are EQUAL, but for numbers that differ by at most the tolerance."),
        sugar("CHECK-ERROR", CheckError, L::Call, F::COND, "expression [text]", "Checks that the expression fails, with the text in its message if one is given."),

        sugar("DEFINE-SYNTAX", DefineSyntax, L::Body, F::HYGIENE, "name (syntax-rules ...)", "Defines a hygienic macro."),
        sugar("LET-SYNTAX", LetSyntax, L::Binder, F::HYGIENE, "((name (syntax-rules ...)) ...) body", "Evaluates the body with local macros."),
        sugar("LETREC-SYNTAX", LetrecSyntax, L::Binder, F::HYGIENE, "((name (syntax-rules ...)) ...) body", "Evaluates the body with local macros that can use one another."),
        sugar("SYNTAX-RULES", SyntaxRules, L::Binder, F::HYGIENE, "(literal ...) (pattern template) ...", "A macro that turns a use into the template of the first pattern that it matches."),
        sugar("SYNTAX-ERROR", SyntaxError, L::Call, F::HYGIENE, "message form ...", "In a template, refuses the macro's use."),
        sugar("COND-EXPAND", Derived, L::Clauses, F::REPORT_FORMS, "(requirement form ...) ...", "The forms of the first clause whose features or libraries are here."),
        sugar("NAMED-LAMBDA", NamedLambda, L::Body, F::REPORT_FORMS, "(name parameter ...) body", "Makes a procedure that prints with the name."),
        sugar("DEFINE-LIBRARY", DefineLibrary, L::Body, F::REPORT_FORMS, "(name ...) (export name ...) (import set ...) (begin form ...)", "Defines a library, which is run when it is first imported."),
        sugar("IMPORT", Derived, L::Call, F::REPORT_FORMS, "set ...", "Makes a library's names visible. Those of the standard libraries always are."),
        sugar("INCLUDE INCLUDE-CI", Derived, L::Call, F::REPORT_FORMS, "file ...", "Stands for the forms in the files."),
        sugar("DEFINE-RECORD-TYPE", Derived, L::Body, F::REPORT_FORMS, "name (constructor field ...) predicate (field accessor modifier) ...", "Defines a new type, and the procedures that make and use it."),
        sugar("DEFINE-VALUES", Derived, L::Binder, F::REPORT_FORMS, "(name ...) expression", "Defines a name for each value of the expression."),
        sugar("LET-VALUES", Derived, L::Binder, F::REPORT_FORMS, "(((name ...) expression) ...) body", "Binds names to the several values of each expression."),
        sugar("LET*-VALUES", Derived, L::Binder, F::REPORT_FORMS, "(((name ...) expression) ...) body", "Binds the values of each expression before the next is evaluated."),
        sugar("RECEIVE", Derived, L::Loop, F::REPORT_FORMS, "(name ...) expression body", "Binds names to the several values of the expression."),
        sugar("CASE-LAMBDA", Derived, L::Clauses, F::REPORT_FORMS, "((parameter ...) body) ...", "Makes a procedure that runs the first body whose parameters fit the call."),
        sugar("PARAMETERIZE", Derived, L::Binder, F::REPORT_FORMS, "((parameter value) ...) body", "Gives parameter objects other values for as long as the body runs."),
        sugar("FLUID-LET", Derived, L::Binder, F::REPORT_FORMS, "((name value) ...) body", "Assigns to variables for as long as the body runs."),
        sugar("GUARD", Derived, L::Body, F::REPORT_FORMS, "(name clause ...) body", "Evaluates the body. If it raises something, tries the clauses as COND would."),
        sugar("DELAY-FORCE", Derived, L::Call, F::REPORT_FORMS, "expression", "A promise to force the promise that the expression gives. A chain of these takes no space."),
        sugar("AMB", Derived, L::Call, F::REPORT_FORMS, "expression ...", "The first value that lets the program go on. With none, goes back to try another."),
        sugar("DEFINE-GENERIC", Derived, L::Body, F::REPORT_FORMS, "name (parameter ...)", "Defines a procedure that runs whichever of its methods best fits the arguments."),
        sugar("DEFINE-METHOD", Derived, L::Loop, F::REPORT_FORMS, "generic ((parameter class) ...) body", "Gives a generic procedure a method for built-in classes, such as <number> and <pair>."),
        sugar("DEFINE-INTEGRABLE", Derived, L::Body, F::REPORT_FORMS, "(name parameter ...) body", "MIT Scheme's hint to its compiler. It is just DEFINE here."),
        sugar("DECLARE", Derived, L::Call, F::REPORT_FORMS, "anything ...", "Meant for MIT Scheme's compiler, and passed over here."),
        sugar("#%REQUIRE", Derived, L::Call, F::REPORT_FORMS, "module ...", "Makes visible what a file or one of Racket's libraries provides, as in #lang sicp."),
        sugar("#%PROVIDE", Derived, L::Call, F::REPORT_FORMS, "name ...", "Says which of a file's names #%require makes visible."),

        sugar("DEFUN", Defun, L::Loop, F::DEFUN, "name (parameter ...) body", "Defines a function. With FEXPR after the name it gets its operands unevaluated, and with MACRO the whole form."),
        sugar("DEFPROP", Defprop, L::Call, F::DEFUN, "name value indicator", "PUTPROP, with nothing evaluated."),
        sugar("FUNCTION", Function, L::Call, F::DEFUN, "f", "A name or a LAMBDA expression, quoted to be called later. Under lexical scope it makes a closure."),
        sugar("LABEL", Label, L::Call, F::DEFUN, "name (LAMBDA (parameter ...) body)", "A function that can call itself by the name."),
        sugar("DECLARE COMMENT", Declare, L::Call, F::DEFUN, "anything ...", "Meant for MacLISP's compiler or for the reader, and passed over here."),
        sugar("STATUS", Status, L::Call, F::DEFUN, "question", "Answers LISPVERSION or UREAD."),
        sugar("PROG", Prog, L::Binder, F::PROG, "(name ...) statement ...", "Binds the names to NIL, and runs the statements. One that is an atom is a tag for GO."),
        sugar("DO", ProgDo, L::Loop, F::PROG, "((name first next) ...) (test value) statement ...", "A PROG that goes round, stepping all its variables together, until the test is true."),
        sugar("GO", Go, L::Call, F::PROG, "tag", "Goes on from the tag, in the innermost PROG that has it."),
        sugar("RETURN", Return, L::Call, F::PROG, "value", "Ends the innermost PROG or DO, with the value."),
        sugar("CATCH", TaggedCatch, L::Call, F::THROW, "form tag", "The value of the form, or the one that is thrown to the tag meanwhile. With no tag it catches all."),
        sugar("THROW", Throw, L::Call, F::THROW, "value tag", "Ends the innermost CATCH that has the tag, with the value."),
        sugar("ERRSET", Errset, L::Call, F::THROW, "form prints", "A list of the form's value, or NIL if it fails. The error is printed unless prints is NIL."),
        sugar("ERR", ErrExit, L::Call, F::THROW, "value", "Ends the innermost ERRSET, with the value."),
    ]
};

/// The error for a keyword that the dialect lacks, if that is what the name is.
pub fn lacking(name: &str, dialect: &Dialect) -> Option<Fault> {
    let keyword = Keyword::named(name).filter(|keyword| !keyword.is_named_in(dialect))?;
    Some(keyword.lacking(&spell(name, dialect.case), dialect))
}

impl Special {
    /// The form that a name stands for in the dialects that have it.
    pub fn named(name: &str) -> Option<Special> {
        Keyword::named(name).map(|keyword| keyword.0.special)
    }

    /// Its first spelling in the table.
    pub fn name(self) -> &'static str {
        Keyword::all().find(|keyword| keyword.0.special == self).map_or("", Keyword::name)
    }
}

impl Keyword {
    pub fn all() -> impl DoubleEndedIterator<Item = Keyword> {
        KEYWORDS.iter().map(Keyword)
    }

    /// The first that has this name. Forms of different shapes may share one.
    pub fn named(name: &str) -> Option<Keyword> {
        static BY_NAME: LazyLock<FxHashMap<&str, Keyword>> = LazyLock::new(|| {
            let entries = |keyword: Keyword| keyword.0.names.split(' ').map(move |name| (name, keyword));
            Keyword::all().rev().flat_map(entries).collect()
        });
        BY_NAME.get(name).copied()
    }

    /// The form of this name that a dialect has, or else this one.
    pub fn as_in(self, choices: &Choices) -> Keyword {
        let is_its_place = |other: &Keyword| other.is_in(choices) && other.name() == self.name();
        if self.is_in(choices) { self } else { Keyword::all().find(is_its_place).unwrap_or(self) }
    }

    /// The form of this name that a dialect has, if it has one.
    pub fn of(name: &str, choices: &Choices) -> Option<Keyword> {
        Some(Keyword::named(name)?.as_in(choices)).filter(|keyword| keyword.is_in(choices))
    }

    pub fn is_named_in(self, choices: &Choices) -> bool {
        self.as_in(choices).is_in(choices)
    }

    /// Room for the indenter, with this table to tell it the layout of each form.
    pub fn page(columns: usize) -> Room {
        let layout_of = |word: &str| {
            let plain = word.trim_end_matches(|c| ('₀'..='₉').contains(&c));
            Keyword::named(&plain.to_uppercase()).map_or(Layout::Call, |keyword| keyword.0.layout)
        };
        Room { columns, is_tight: false, layout_of }
    }

    /// Room for a program that is to be read closely, in which each definition and each step of a `LET*` has its own lines.
    pub fn listing(columns: usize) -> Room {
        let layout_of = |word: &str| match word {
            "define" => Layout::Definition,
            "let*" => Layout::Sequence,
            _ => (Keyword::page(0).layout_of)(word),
        };
        Room { layout_of, ..Keyword::page(columns) }
    }

    pub fn name(self) -> &'static str {
        self.0.names.split(' ').next().unwrap_or_default()
    }

    pub fn is_in(self, choices: &Choices) -> bool {
        choices.has(self.0.needs)
    }

    /// Whether the dialect has it, and no binding of its name can hide it in a form at top level or inside one.
    pub fn is_reserved(self, choices: &Choices, is_outermost: bool) -> bool {
        let is_modern = choices.has(F::MODERN_FORMS);
        let is_core = match self.0.special {
            Special::Quote | Special::Lambda => self.0.is_core,
            // A special form is one more thing that a function cell can hold.
            _ if choices.cells == Cells::Two => false,
            // In most of the papers only the driver loop knows DEFINE. To EVAL it is a name like any other.
            Special::Define => is_outermost || is_modern || choices.has(F::GLOBAL_DEFINE),
            _ => self.0.is_core && !is_modern,
        };
        self.is_in(choices) && (is_core || choices.has(F::CONSTANT_BUILTINS))
    }

    pub fn lacking(self, spelled: &str, dialect: &Dialect) -> Fault {
        let others = Dialect::those_with(|choices| self.is_named_in(choices));
        let advice =
            habit(&fold_name(spelled), dialect).map(|advice| format!(" {advice}")).unwrap_or_default();
        Fault::new(
            FaultKind::NotInDialect,
            format!("`{dialect}` has no {spelled}. Dialects that do: {others}.{advice}"),
        )
    }

    pub fn is_definition(self) -> bool {
        matches!(self.0.special, Special::Define | Special::Defmacro | Special::Defun)
    }

    /// Whether programs commonly have a meaning of their own for its name, with no thought of the built-in form.
    pub fn is_often_defined(self) -> bool {
        matches!(self.0.special, Special::Shift | Special::Reset)
    }

    pub fn is_check(self) -> bool {
        matches!(self.0.special, Special::CheckExpect | Special::CheckWithin | Special::CheckError)
    }

    pub fn quotes(self) -> bool {
        matches!(self.0.special, Special::Quote | Special::Quasiquote)
    }

    pub fn is_lambda(self) -> bool {
        self.0.special == Special::Lambda
    }
}
