//! The sentences for what goes wrong at run time. Where the dialect is the cause, they say so.

use crate::base::wording::counted;
use crate::dialect::{Dialect, Features, Modifier, Scope, TopLevel as Rule};
use crate::dialect::{Keyword, lacking};
use crate::dialect::{command_habit, habit};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Kind, Symbol, Value};
use crate::library::Builtin;
use crate::machine::Machine;
use crate::machine::call::Request;
use crate::machine::errors::hint::Hint;
use crate::print::{Names, brief};
use crate::syntax::spell;
use crate::toplevel::{Context, GlobalIndex, Version};

/// The most parameters that are looked at, of a list that may have been made circular.
pub(in crate::machine) const MOST_PARAMETERS: usize = 100;

impl Machine {
    /// A value in a few words, as the running code's dialect prints it.
    pub(in crate::machine) fn shown(&self, value: Value) -> String {
        brief(&self.heap, &self.code, value, &self.context().dialect)
    }

    pub(in crate::machine) fn spelled(&self, name: Symbol) -> String {
        self.shown(Value::symbol(name))
    }

    pub(in crate::machine) fn unassigned(&self, name: Symbol) -> Fault {
        let message = format!("{} is used before its definition has given it a value.", self.spelled(name));
        Fault::new(FaultKind::Unassigned, message).about(Value::symbol(name))
    }

    pub(in crate::machine) fn unbound_fluid(&self, name: Symbol) -> Fault {
        let message = format!(
            "No call in progress binds {} dynamically, and it has no top-level value.",
            self.spelled(name)
        );
        Fault::new(FaultKind::UnboundName, message).about(Value::symbol(name)).explained_if(true)
    }

    pub(in crate::machine) fn nothing_to_assign(&self, context: &Context, name: Symbol) -> Fault {
        let (spelled, dialect) = (self.spelled(name), context.dialect);
        let message = format!(
            "{spelled} is not bound, and in `{dialect}` an assignment cannot make a variable. DEFINE it first."
        );
        Fault::new(FaultKind::UnboundName, message).about(Value::symbol(name)).explained_if(true)
    }

    /// Refuses an isolated procedure any name but that of a top-level procedure.
    pub(in crate::machine) fn screen(&mut self, global: GlobalIndex, is_hidden: bool) -> Result<(), Fault> {
        let is_procedure = |heap: &Heap, value| heap.is_procedure(value) || heap.is(value, Kind::Macro);
        let value = self.top.slot_values[global.index()].present().or_else(|| self.link(global));
        if value.map_or(!is_hidden, |value| is_procedure(&self.heap, value)) {
            return Ok(());
        }
        let slot = self.top.slot(global);
        let message = format!(
            "{} is not visible here: in `{}`, a procedure sees only its own name, parameters and locals, and \
             top-level procedures. Pass it as an operand.",
            self.spelled(slot.name),
            slot.context.dialect
        );
        Err(Fault::new(FaultKind::UnboundName, message).about(Value::symbol(slot.name)).explained_if(true))
    }

    pub(in crate::machine) fn unbound(&self, context: &Context, name: Symbol) -> Fault {
        if let Some(fault) = self.only_a_function(context, name) {
            return fault;
        }
        let spelled = self.spelled(name);
        let reason = self.frozen_out(context, name).or_else(|| self.out_of_scope(context, name));
        let because = |message| Fault::new(FaultKind::UnboundName, message).explained_if(true);
        let fault = if let Some(reason) = reason.or_else(|| self.in_other_top_level(context, name)) {
            because(format!("{spelled} is not visible here: {reason}"))
        } else if let Some(Keyword(form)) = Keyword::of(self.heap.symbols.name(name), &context.dialect) {
            because(format!(
                "{spelled} is a special form, not a value. It is written ({spelled} {}).",
                form.usage
            ))
        } else if let Some(fault) = self.in_other_dialects(context, name) {
            fault.explained_if(true)
        } else {
            let undefined = format!("{spelled} is not defined.");
            match self.hint(context, name) {
                Some(Hint::Cause(cause)) => because(format!("{undefined} {cause}")),
                Some(Hint::Guess(guess)) => {
                    Fault::new(FaultKind::UnboundName, format!("{undefined} {guess}"))
                }
                None => Fault::new(FaultKind::UnboundName, undefined),
            }
        };
        fault.about(Value::symbol(name))
    }

    /// The name that a fault found unbound, if nothing has ever defined it and it is no caller's variable.
    pub(in crate::machine) fn never_defined(&self, fault: &Fault) -> Option<Value> {
        let (name, context) = (fault.culprit?.as_symbol()?, self.context());
        let is_unknown =
            self.top.versions(&context, name).is_empty() && self.out_of_scope(&context, name).is_none();
        fault.culprit.filter(|_| fault.kind == FaultKind::UnboundName && is_unknown)
    }

    fn frozen_out(&self, context: &Context, name: Symbol) -> Option<String> {
        let dialect = context.dialect;
        self.top.versions(context, name).last().filter(|_| dialect.top_level == Rule::Frozen)?;
        let late = dialect.thawed();
        if self.top.resolve(context, name).is_some() {
            return Some(format!(
                "the old version that this code sees has been freed, to save memory. `%dialect {late}` uses the newest."
            ));
        }
        Some(format!(
            "in `{dialect}`, a definition sees only those made before it. `%dialect {late}` looks names up when they are called."
        ))
    }

    /// The name is a parameter somewhere, and the other scope rule might have found it.
    fn out_of_scope(&self, context: &Context, name: Symbol) -> Option<String> {
        let (dialect, place) = (context.dialect, self.site().span);
        let encloses = |version: &Version| version.span.encloses(place);
        let newest = || self.top.newest(context).filter_map(|version| Some((version, version.definition()?)));
        let mut binders = newest().filter(|(_, definition)| self.has_parameter(definition.form, name));
        if dialect.scope == Scope::Dynamic {
            let maker = self.spelled(binders.find(|(version, _)| encloses(version))?.0.name);
            let lexical = dialect.relative_with_scope(Scope::Lexical);
            return Some(format!(
                "in `{dialect}`, a procedure sees its callers' variables, and the call of {maker} that bound it is over. \
                 `%dialect {lexical}` keeps it in a closure."
            ));
        }
        let (here, _) = newest().find(|(version, _)| encloses(version)).filter(|_| !self.is_under_eval())?;
        let caller =
            self.spelled(binders.find(|(_, definition)| definition.mentions.contains(&here.name))?.0.name);
        let dynamic = dialect.relative_with_scope(Scope::Dynamic);
        let offer = if dialect.modified(Modifier::Scope(Scope::Dynamic)).is_err() {
            String::new()
        } else {
            format!(" `%dialect {dynamic}` would find it.")
        };
        Some(format!(
            "it is a parameter of {caller}, and in `{dialect}` a procedure does not see its caller's variables.{offer}"
        ))
    }

    pub(in crate::machine) fn has_parameter(&self, text: Value, name: Symbol) -> bool {
        let parameters = self.heap.elements(text).next().unwrap_or(Value::NIL);
        self.heap.elements(parameters).take(MOST_PARAMETERS).any(|parameter| parameter == Value::symbol(name))
    }

    fn in_other_top_level(&self, context: &Context, name: Symbol) -> Option<String> {
        let other = Dialect::common_first()
            .map(|dialect| Context::new(dialect, u64::MAX))
            .find(|other| other.shares_top_level() != context.shares_top_level())?;
        self.top.resolve(&other, name).filter(|version| !version.span.is_nowhere())?;
        let loner = if context.shares_top_level() { other.dialect } else { context.dialect };
        Some(format!("`{loner}` has a top level of its own, and this name was defined in the other one."))
    }

    fn in_other_dialects(&self, context: &Context, name: Symbol) -> Option<Fault> {
        let (text, dialect) = (self.heap.symbols.name(name), context.dialect);
        // Words such as LABEL and STATUS are more likely variables, unless they are called.
        lacking(text, &dialect).filter(|_| self.is_at_command()).or_else(|| {
            // A name of one letter is far more likely a variable of the user's.
            Builtin::named(text).next().filter(|_| text.len() > 1)?;
            let others = Dialect::those_with(|choices| Builtin::find(text, choices.libraries).is_some());
            let advice = habit(text, &dialect).or(command_habit(text).filter(|_| self.is_at_command()));
            let advice = advice.map(|advice| format!(" {advice}")).unwrap_or_default();
            let message = format!(
                "{} is not defined, and is not built into `{dialect}`. Dialects that have it: {others}.{advice}",
                self.spelled(name)
            );
            Some(Fault::new(FaultKind::UnboundName, message))
        })
    }

    pub(in crate::machine) fn not_a_procedure(&self, callee: Value, call: Request) -> Fault {
        let is_operand = call.is_passed_on || self.context().is_library;
        let (shown, dialect) = (self.shown(callee), self.context().dialect);
        let is_lambda_list = self.heap.is_lambda_list(callee);
        let message = if is_lambda_list {
            let others = Dialect::those_with(|choices| choices.has(Features::OPEN_LAMBDA));
            format!(
                "{shown} is a list, and in `{dialect}` a quoted LAMBDA is not a procedure. It is one in {others}."
            )
        } else if self.heap.is(callee, Kind::Macro) {
            "This is a macro, which cannot be called as a procedure. It must be named directly, by code that is defined after it.".to_owned()
        } else if callee.as_symbol().is_some() && callee != Value::T {
            format!("The symbol {shown} is not a procedure, though it may name one. Is it quoted by mistake?")
        } else if is_operand {
            format!("{shown} is not a procedure, but was given to a primitive that needs one.")
        } else {
            format!("{shown} is not a procedure, and what comes first inside parentheses is always called.")
        };
        Fault::new(FaultKind::NotAProcedure, message).about(callee).explained_if(is_operand)
    }

    pub(in crate::machine) fn wrong_count(
        &self,
        callee: Value,
        least: usize,
        most: usize,
        got: usize,
    ) -> Fault {
        let (name, parameters) = if let Some(builtin) = Builtin::of(callee) {
            (spell(builtin.name, self.context().dialect.case), Some(format!("({})", builtin.parameters)))
        } else if callee.is_closure() {
            let name = self.code.procedure_name(&self.heap, callee).map(|name| self.spelled(name));
            let text = self.heap.split(self.code.block_of(&self.heap, callee).form);
            (name.unwrap_or("This procedure".to_owned()), text.map(|(parameters, _)| self.shown(parameters)))
        } else if self.heap.is(callee, Kind::Continuation) {
            ("A continuation".to_owned(), None)
        } else {
            ("An environment".to_owned(), None)
        };
        let wanted = match most {
            0 => "no arguments".to_owned(),
            usize::MAX => format!("at least {}", counted(least, "argument")),
            _ if least == most => counted(least, "argument"),
            _ => format!("from {least} to {most} arguments"),
        };
        let parameters = parameters.filter(|_| most > 0).map(|list| format!(", {list}")).unwrap_or_default();
        let message = format!("{name} takes {wanted}{parameters}, but got {got}.");
        Fault::new(FaultKind::ArgumentCount, message).about(callee)
    }
}
