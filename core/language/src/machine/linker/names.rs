//! Free names: reading, assigning and defining them, and keeping compiled code true to them.

use rustc_hash::FxHashSet;

use crate::code::{CHAIN, Link, ShapeIndex};
use crate::compile::{Compiled, Compiler, Reading, Source};
use crate::dialect::{Cells, Dialect, Features, Keyword, Procedures, Scope, TopLevel as Rule};
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::{CONTENTS, closure};
use crate::heap::{Address, Kind, Sort, Symbol, Value};
use crate::library::Intrinsic;
use crate::library::{Body, Builtin, Control};
use crate::machine::Machine;
use crate::toplevel::{Context, Definition, GlobalIndex, Meaning, Takes, Version};

impl Machine {
    /// The value of a name that no enclosing frame binds. One from the dynamic chain may be suspended.
    #[inline(always)]
    pub(in crate::machine) fn read_free(&mut self, number: GlobalIndex) -> Result<Value, Fault> {
        self.top.slot_values[number.index()].present().map_or_else(|| self.look_up_free(number), Ok)
    }

    fn look_up_free(&mut self, number: GlobalIndex) -> Result<Value, Fault> {
        let global = *self.top.slot(number);
        let on_chain = global.is_shadowable.then(|| self.read_chain(global.name, Link::Dynamic)).flatten();
        on_chain.unwrap_or_else(|| {
            let value = match self.link(number) {
                None if global.context.is_operator => self.value_as_function(&global.context, global.name),
                value => value.ok_or_else(|| self.unbound(&global.context, global.name)),
            };
            self.check_awaited().and(value)
        })
    }

    pub(in crate::machine) fn read_fluid(&mut self, number: GlobalIndex) -> Result<Value, Fault> {
        let name = self.top.slot(number).name;
        self.read_chain(name, Link::Fluid)
            .unwrap_or_else(|| self.link(number).ok_or_else(|| self.unbound_fluid(name)))
    }

    /// Looks up the top-level value that a slot stands for, and keeps it there.
    pub(in crate::machine) fn link(&mut self, number: GlobalIndex) -> Option<Value> {
        let global = *self.top.slot(number);
        let Some(value) = self.global(&global.context, global.name) else {
            let apart = self.read_value_apart(&global.context, global.name);
            return apart.or_else(|| self.global(&global.context, self.students_name(global.name)?));
        };
        if let Some(imported) = self.imported(value) {
            return self.global(&global.context, imported);
        }
        // The name of the running process means another at each switch.
        if !self.heap.is(value, Kind::Process) {
            self.top.fill_slot(number, value);
        }
        Some(value)
    }

    /// The library's name that a value stands for, if it is what `IMPORT` defines.
    fn imported(&self, value: Value) -> Option<Symbol> {
        let target = (self.heap.sort(value) == Some(Sort::Synonym))
            .then(|| self.heap.field(value, 1).as_symbol())??;
        Some(self.heap.symbols.top_level_name(target, |_| false))
    }

    fn read_chain(&mut self, name: Symbol, link: Link) -> Option<Result<Value, Fault>> {
        let (frame, field) = self.find_on_chain(self.get(CHAIN), name, link)?;
        let value = self.heap.field(frame, field).present().ok_or_else(|| self.unassigned(name));
        Some(value.and_then(|value| self.follow(self.heap.peek(value))))
    }

    /// What a name means at top level: the user's definition, or else a primitive. Runs nothing.
    pub fn global(&mut self, context: &Context, name: Symbol) -> Option<Value> {
        let is_news = !context.is_library && context.shares_top_level() && !self.top.reading.has_read(name);
        if let Some(stamp) = self.top.note_read(context, name, self.dialect.top_level)
            // A value that is kept apart fills no slot, so each read of it would search the stack.
            && (context.dialect.cells == Cells::One || context.is_operator || !self.keeps_value_apart(context, name))
        {
            self.note_late_read(name, stamp);
        }
        let meaning = self.meaning_of(context, name);
        if is_news {
            self.note_compiled_into(context, name);
        }
        meaning
    }

    /// A top-level name's value, found without recording that the program read it.
    pub(in crate::machine) fn meaning_of(&mut self, context: &Context, name: Symbol) -> Option<Value> {
        if context.dialect.cells == Cells::Two
            && !context.is_operator
            && self.keeps_value_apart(context, name)
        {
            return None;
        }
        let Some(version) = self.top.resolve(context, name) else {
            let builtin = context.builtin(self.heap.symbols.name(name))?;
            return Some(match builtin.body {
                Body::Constant(_) if context.is_operator => return None,
                Body::Constant(make) => make(&mut self.heap.symbols),
                Body::Control(Control::CurrentProcess) => self.processes.current(&mut self.heap),
                Body::Lisp(text) if context.is_library && !builtin.has_shortcut_past_lisp() => {
                    self.library_procedure(builtin, text, context.dialect)
                }
                _ => builtin.value,
            });
        };
        match &version.meaning {
            Meaning::Value(value) => Some(*value),
            Meaning::Form(definition) => match definition.instance(context.dialect) {
                None => Some(self.instantiate(context, version.clone())),
                made => made,
            },
            Meaning::Freed => None,
        }
    }

    /// Gives a definition the meaning that a dialect says it has.
    fn instantiate(&mut self, context: &Context, version: Version) -> Value {
        let Meaning::Form(Definition { form, takes, .. }) = version.meaning else { return Value::NIL };
        let is_macro = version.meaning.is_macro();
        let (dialect, mut newly_dynamic, before) = (context.dialect, Vec::new(), self.checkpoint());
        let instance = if dialect.procedures == Procedures::Lists && !is_macro {
            self.heap.source_pair(Value::symbol(Symbol::LAMBDA), form, Default::default())
        } else {
            let (entry, copies) = self.compile_definition(&version, form, dialect, &mut newly_dynamic);
            let environment = self.frame_of_copies(copies, &version.context(dialect), Value::NIL);
            let procedure = self.heap.closure(entry, environment);
            if is_macro { self.heap.object(Kind::Macro, takes as u32, [procedure]) } else { procedure }
        };
        if let Some(Version { meaning: Meaning::Form(definition), .. }) =
            self.top.resolve_mut(context, version.name)
        {
            definition.instances.push((dialect, instance));
        }
        self.revise(newly_dynamic);
        self.discount_since(before);
        instance
    }

    fn compile_definition(
        &mut self,
        version: &Version,
        form: Value,
        dialect: Dialect,
        newly_dynamic: &mut Vec<Symbol>,
    ) -> (Address, Option<ShapeIndex>) {
        let form = if self.linker.has_met_scheme { self.heap.reread(form, dialect.notation) } else { form };
        let source =
            Source::new(form, version.span, Reading::Procedure(Some(version.name)), version.context(dialect));
        let compiled = self.compiler().compile(source);
        newly_dynamic.extend(compiled.newly_dynamic);
        (
            compiled.entry.with(if dialect.top_level == Rule::Labeled { Address::LABELED } else { 0 }),
            compiled.copies,
        )
    }

    pub fn compiler(&mut self) -> Compiler<'_> {
        Compiler {
            heap: &mut self.heap,
            top: &mut self.top,
            code: &mut self.code,
            guarded: &mut self.linker.guarded,
        }
    }

    pub(in crate::machine) fn compile(&mut self, source: Source) -> Compiled {
        let mut compiled = self.compiler().compile(source);
        self.revise(std::mem::take(&mut compiled.newly_dynamic));
        for &name in &compiled.compiled_in {
            self.top.note_read(&source.context, name, self.dialect.top_level);
        }
        if matches!(source.reading, Reading::Form) {
            self.top.reading.note_compiled(&compiled.compiled_in);
        }
        if self.top.reading.is_in_definition() || self.top.ghosts.maker.is_some() {
            self.note_inlined(self.code.block(compiled.entry.pc()).range.clone());
        }
        compiled
    }

    /// Assigns to a name's binding on the dynamic chain if it has one of this kind, and else at top level.
    pub(in crate::machine) fn assign(
        &mut self,
        number: GlobalIndex,
        link: Link,
        value: Value,
        must_exist: bool,
    ) -> Result<(), Fault> {
        let global = self.top.slot(number);
        let is_shadowable = link == Link::Fluid || global.is_shadowable;
        match is_shadowable.then(|| self.find_on_chain(self.get(CHAIN), global.name, link)).flatten() {
            Some((frame, field)) => self.store_through(frame, field, value),
            None => self.assign_global(number, value, must_exist),
        }
    }

    /// Assigns to a name as code in this environment would.
    pub(in crate::machine) fn assign_in(
        &mut self,
        environment: Value,
        context: &Context,
        name: Symbol,
        value: Value,
    ) -> Result<(), Fault> {
        if let Some((frame, field)) = self.find_on_chain(environment, name, Link::Lexical) {
            return self.store_through(frame, field, value);
        }
        let global = self.top.slot_for(context, name);
        self.assign(global, Link::Dynamic, value, false)
    }

    pub(in crate::machine) fn assign_global(
        &mut self,
        number: GlobalIndex,
        value: Value,
        must_exist: bool,
    ) -> Result<(), Fault> {
        let number = self.slot_of_value(number);
        if self.top.seal.is_some() {
            self.share_assignment(number, value);
        }
        if let Some(was_macro) = self.top.assign(number, value) {
            if was_macro {
                self.reconsider(self.top.slot(number).name);
            }
            return Ok(());
        }
        let global = *self.top.slot(number);
        let is_builtin = global.context.builtin(self.heap.symbols.name(global.name)).is_some();
        let dialect = global.context.dialect;
        if is_builtin && dialect.has(Features::CONSTANT_BUILTINS)
            || global.name == Symbol::T && dialect.cells == Cells::Two
        {
            let name = Value::symbol(global.name);
            let message = format!(
                "{} is a constant: a LAMBDA can bind it, but the top level cannot assign it.",
                self.shown(name)
            );
            return Err(Fault::new(FaultKind::ConstantAssigned, message).about(name));
        }
        if must_exist && !is_builtin {
            return Err(self.nothing_to_assign(&global.context, global.name));
        }
        let span = self.site().span;
        self.top.create(&global.context, global.name, value, span);
        self.revise(vec![global.name]);
        Ok(())
    }

    pub(in crate::machine) fn define_form(&mut self, name: Symbol, form: Value, takes: Takes) {
        if self.is_passed_over(name) {
            return;
        }
        let dialect = self.context().dialect;
        self.set_value_apart(name);
        let mentions = self.compiler().mentions(form, dialect).into();
        let meaning = Meaning::Form(Definition { takes, form, mentions, instances: Vec::new() });
        self.define_from(name, meaning, &Default::default(), None, false);
        if dialect.scope == Scope::Snapshot {
            self.copy_for(&Context::new(dialect, self.top.now()), name);
        }
    }

    pub(crate) fn supply(&mut self, name: Symbol, value: Value) {
        self.define(name, Meaning::Value(value));
    }

    pub(in crate::machine) fn define(&mut self, name: Symbol, meaning: Meaning) {
        let (context, span) = (Context::new(self.context().dialect, self.top.now()), self.site().span);
        let is_syntax = |meaning: &Meaning| meaning.as_macro(&self.heap).is_some();
        let changes_syntax = is_syntax(&meaning)
            != self.top.resolve(&context, name).is_some_and(|old| is_syntax(&old.meaning));
        // What the compiler itself looks into leaves no trace in the code.
        let was_compiled_in = self.is_compiled_in(&meaning)
            || self.top.resolve(&context, name).is_some_and(|old| self.is_compiled_in(&old.meaning));
        let keyword = Keyword::of(self.heap.symbols.name(name), &context.dialect);
        if context.dialect.has(Features::HYGIENE)
            && (was_compiled_in || changes_syntax)
            && keyword.is_some_and(|keyword| !keyword.is_often_defined())
            && self.top.versions(&context, name).is_empty()
        {
            self.top.keep_built_in_for_earlier_code(&context, name);
        }
        let fingerprint = self.fingerprint(&context, &meaning);
        self.top.define(&context, name, meaning, span, fingerprint);
        if was_compiled_in {
            self.mention_anew(name, context.dialect);
        }
        self.revise(vec![name]);
        if was_compiled_in || changes_syntax && self.top.is_in_code(&context, name) {
            self.reconsider(name);
        }
    }

    /// Drops every version of a name. Returns whether there was one.
    pub fn forget(&mut self, name: Symbol) -> bool {
        let had_value_apart =
            self.heap.symbols.namesake(name).is_some_and(|namesake| self.forget_versions(namesake));
        self.forget_versions(name) || had_value_apart
    }

    /// On a copy of `original`, drops the names that have been defined since and that it lacks.
    pub fn forget_all_newer_than(&mut self, original: &Machine) {
        let is_new = |version: &&Version| {
            version.number >= original.top.now() && original.top.latest(version.name).is_none()
        };
        let context = self.top_context();
        if context.shares_top_level() {
            let names: Vec<_> =
                self.top.newest(&context).filter(is_new).map(|version| version.name).collect();
            names.into_iter().for_each(|name| _ = self.forget_versions(name));
        }
    }

    pub(in crate::machine) fn forget_versions(&mut self, name: Symbol) -> bool {
        let was_defined = self.top.forget(&self.top_context(), name);
        self.reconsider(name);
        was_defined
    }

    /// Takes back whatever was inlined for names that no longer have their built-in meaning.
    /// Whatever adds code or names calls this afterwards, so it also charges those to the memory limit.
    fn revise(&mut self, mut names: Vec<Symbol>) {
        while let Some(name) = names.pop() {
            if !self.linker.guarded.remove(&name) {
                continue;
            }
            let is_arithmetic =
                |builtin: &Builtin| builtin.intrinsic.is_some_and(Intrinsic::may_be_speculated);
            self.linker.is_arithmetic_redefined |=
                Builtin::named(self.heap.symbols.name(name)).any(is_arithmetic);
            let broken = self.code.break_guards(name, |context| self.top.is_untouched(context, name));
            if broken.some_hold {
                self.linker.guarded.insert(name);
            }
            if broken.some_broke {
                self.recompile_users(name, &mut names);
            }
        }
        self.charge_tables();
    }

    /// A name has become syntax, or has stopped being syntax.
    fn reconsider(&mut self, name: Symbol) {
        let mut newly_dynamic = Vec::new();
        self.recompile_users(name, &mut newly_dynamic);
        self.revise(newly_dynamic);
    }

    /// A macro's users come to mention what its new version expands to. They keep the old names, which a frozen
    /// top level still needs.
    fn mention_anew(&mut self, name: Symbol, dialect: Dialect) {
        let is_user = |definition: &Definition| definition.mentions.contains(&name);
        let users = self.top.definitions().filter(|(_, definition)| is_user(definition));
        let forms: Vec<_> = users.map(|(_, definition)| definition.form).collect();
        let now: Vec<_> = forms.into_iter().map(|form| self.compiler().mentions(form, dialect)).collect();
        for (user, now) in self.top.definitions_mut().filter(|definition| is_user(definition)).zip(now) {
            let mut seen = FxHashSet::default();
            user.mentions =
                user.mentions.iter().copied().chain(now).filter(|&name| seen.insert(name)).collect();
        }
    }

    /// Compiles afresh the definitions that mention a name. Each keeps its identity.
    fn recompile_users(&mut self, name: Symbol, newly_dynamic: &mut Vec<Symbol>) {
        let users = self.top.definitions().filter(|(_, definition)| {
            !definition.instances.is_empty() && definition.mentions.contains(&name)
        });
        let users: Vec<_> =
            users.map(|(version, definition)| (version.clone(), definition.clone())).collect();
        for (version, definition) in users {
            for &(dialect, instance) in
                definition.instances.iter().filter(|(_, instance)| !instance.is_pair())
            {
                let procedure =
                    if definition.is_macro() { self.heap.field(instance, CONTENTS) } else { instance };
                let (entry, copies) =
                    self.compile_definition(&version, definition.form, dialect, newly_dynamic);
                let former = self.heap.field(procedure, closure::ENVIRONMENT);
                let environment = self.frame_of_copies(copies, &version.context(dialect), former);
                self.heap.set_field(procedure, closure::ENVIRONMENT, environment);
                self.heap.set_field(procedure, closure::CODE, entry.value());
            }
        }
    }
}
