//! Making a definition, and entering in the ledger where it came from and whether it is a change.

use crate::code::{BlockKind, DeoptReason, Op};
use crate::dialect::Keyword;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Kind, Sort, Symbol, Value};
use crate::machine::Machine;
use crate::toplevel::{Context, Meaning, Reads, Recipe, Stamp, Version};

impl Machine {
    /// A macro may write definitions, which then stand for the whole of its use.
    pub(in crate::machine) fn is_macro_use(&self, form: Value) -> bool {
        let head = self.heap.split(form).and_then(|(head, _)| head.as_symbol());
        head.and_then(|head| self.top.resolve(&self.top_context(), head)).is_some_and(|version| {
            version.meaning.is_macro()
                || self.is_compiled_in(&version.meaning)
                || matches!(version.meaning, Meaning::Value(value) if self.heap.is(value, Kind::Macro))
        })
    }

    /// The instructions that follow compute a name's value, unless `DEFINE-VALUES` has done so in those before.
    pub(in crate::machine) fn begin_value(&mut self, name: Symbol) {
        let is_ready = self.state.scheme.holds_values();
        if is_ready {
            self.note_inlined(self.block().range.start..self.stack.pc);
        }
        self.top.begin_value(name, is_ready);
        let (start, end) = (self.stack.pc, self.block().range.end);
        let is_its_end = |op: &Op| matches!(*op, Op::Define { name: defined, .. } if defined == name);
        let length = self.code.ops[start..end].iter().position(is_its_end).unwrap_or(end - start);
        self.note_inlined(start..start + length);
    }

    /// A primitive that is compiled to an instruction is read through no slot. So it counts as read by any
    /// code that has it.
    pub(in crate::machine) fn note_inlined(&mut self, code: std::ops::Range<usize>) {
        let mut waiting = vec![code];
        while let Some(range) = waiting.pop() {
            let block = self.code.block(range.start);
            for point in
                block.deopt_points.iter().filter(|point| range.contains(&(block.range.start + point.start)))
            {
                if let DeoptReason::Guard(name) = point.reason
                    && self.top.resolve(&block.context, name).is_none()
                {
                    self.top.note_read(&block.context, name, self.dialect.top_level);
                }
            }
            for op in &self.code.ops[range] {
                if let Op::Closure { code, .. } | Op::Suspend { code, .. } = op {
                    waiting.push(self.code.block(Address::of(*code).pc()).range.clone());
                }
            }
        }
    }

    /// A `SYNTAX-RULES` macro or an imported name is read by the compiler, and so through no slot either.
    pub(in crate::machine) fn is_compiled_in(&self, meaning: &Meaning) -> bool {
        matches!(*meaning, Meaning::Value(value) if matches!(self.heap.sort(value), Some(Sort::Rules | Sort::Synonym)))
    }

    /// Whoever reads a procedure reads what is compiled into it: macros, imported names and primitives.
    pub(in crate::machine) fn note_compiled_into(&mut self, context: &Context, name: Symbol) {
        let Some(version) = self.top.resolve(context, name) else { return };
        let Some(mentions) = version.definition().map(|definition| definition.mentions.clone()) else {
            return;
        };
        let context = version.context(context.dialect);
        for &name in mentions.iter() {
            let seen = self.top.resolve(&context, name);
            if seen.map_or(self.linker.guarded.contains(&name), |seen| self.is_compiled_in(&seen.meaning)) {
                self.top.note_read(&context, name, self.dialect.top_level);
            }
        }
    }

    /// A form that is run again for some of its values leaves its other definitions as they stand.
    pub(in crate::machine) fn is_passed_over(&self, name: Symbol) -> bool {
        let reading = &self.top.reading;
        reading.renewing.is_some()
            && !reading.is_in_definition()
            && !reading.pending.contains(&name)
            && self.top.latest(name).is_some()
    }

    /// `form` is the whole `DEFINE`.
    pub(in crate::machine) fn define_value(
        &mut self,
        name: Symbol,
        value: Value,
        form: Value,
    ) -> Result<(), Fault> {
        let (span, closed) = (self.site().span, self.top.reading.close(name));
        let is_reentered = closed.is_none();
        let joint = self.top.reading.whole_form().filter(|_| closed.as_ref().is_some_and(|it| it.is_joint));
        let reads = closed.map(|closed| closed.reads).unwrap_or_else(|| {
            // What was read before the continuation was captured still counts.
            let is_same_form = self.top.latest(name).is_some_and(|former| former.span == span);
            let before = if is_same_form { self.top.ledger.reads_of(name) } else { Default::default() };
            self.top.reading.outside().clone().into_iter().chain(before).collect()
        });
        // To give a primitive a second name is the way to keep it, so hiding the first leaves nothing stale.
        let source = self.heap.elements(form).nth(2).and_then(Value::as_symbol);
        let reads = if source.is_some_and(|source| self.top.latest(source).is_none()) {
            Reads::default()
        } else {
            reads
        };
        self.check_awaited()?;
        if self.is_passed_over(name) {
            return Ok(());
        }
        // One form may define a name in two steps, as a record type does whose constructor has its name.
        let is_second_step = self.top.latest(name).is_some_and(|former| former.span == span);
        if self.dialect.is_reactive
            && !is_second_step
            && !self.top.reading.pending.contains(&name)
            && let Some(through) = self.top.ledger.leading_back(name, &reads)
        {
            return Err(self.circular(name, through));
        }
        let is_at_top = self.block().kind == BlockKind::Form && self.site().frames.is_none();
        let recipe = is_at_top.then_some(joint.unwrap_or(Recipe { form, span, is_joint: false }));
        let name = self.name_of_value(&Context::new(self.context().dialect, u64::MAX), name);
        self.define_from(name, Meaning::Value(value), &reads, recipe, is_reentered);
        Ok(())
    }

    pub(in crate::machine) fn define_from(
        &mut self,
        name: Symbol,
        meaning: Meaning,
        reads: &Reads,
        recipe: Option<Recipe>,
        is_reentered: bool,
    ) {
        let context = Context::new(self.context().dialect, u64::MAX);
        if !context.shares_top_level() {
            return self.define(name, meaning);
        }
        if let Some(students) = self.students_name(name) {
            let copy = match meaning {
                Meaning::Value(value) => Meaning::Value(self.students_copy(value)),
                ref form => form.clone(),
            };
            self.define(students, copy);
        }
        let former = self.top.latest(name).cloned();
        self.define(name, meaning);
        let stamp = self.stamp(name, former.as_ref(), reads);
        if let Some(new) = self.top.latest_mut(name) {
            new.stamp = stamp;
            if let Some(former) = former.as_ref().filter(|_| is_reentered) {
                // No text was run again, so the value alone says whether this is news.
                new.fingerprint.text = if former.stamp == stamp { former.fingerprint.text } else { stamp.0 };
            }
        }
        if former.as_ref().is_none_or(|former| former.stamp_now() != stamp) {
            self.top.ledger.note_change(name);
        }
        self.top.ledger.enter(name, reads, recipe);
        if let Some(former) = former.filter(|_| self.top.reading.pending.remove(&name)) {
            self.note_renewal(&former);
        }
        self.offer_plain_name(&context, name);
    }

    /// A name that `require` has linked changes with the text of its target. A module makes new names whenever it is
    /// run, so the link itself tells nothing.
    pub(in crate::machine) fn stamp_link(&mut self, name: Symbol, target: Symbol) {
        let target = self.heap.symbols.top_level_name(target, |name| self.top.latest(name).is_some());
        let Some(target) = self.top.latest(target).filter(|_| self.heap.symbols.is_interned(name)) else {
            return;
        };
        let contents =
            if let Meaning::Value(value) = target.meaning { self.digest_if_small(value) } else { None };
        let stamp = Stamp::of((target.fingerprint.with_dependencies, contents));
        self.top.latest_mut(name).into_iter().for_each(|link| link.stamp = stamp);
    }

    /// A name that a macro has brought in and defined can also be typed, unless that spelling means something else.
    fn offer_plain_name(&mut self, context: &Context, name: Symbol) {
        let symbols = &self.heap.symbols;
        let Some(meaning) = symbols.alias(name).and_then(|alias| alias.meaning) else { return };
        let plain = symbols.top_level_name(meaning, |_| false);
        let spelling = symbols.name(plain);
        let is_free = match self.top.latest(plain).map(|version| &version.meaning) {
            // The synonym that an import makes has one field, and the one that is made here has two.
            Some(&Meaning::Value(value)) => {
                self.heap.sort(value) == Some(Sort::Synonym)
                    && self.heap.fields(value).len() == 2
                    && self.heap.field(value, 1) != Value::symbol(name)
            }
            Some(_) => false,
            None if symbols.alias(plain).is_some_and(|alias| alias.meaning.is_some()) => false,
            None => {
                context.builtin(spelling).is_none()
                    && Keyword::named(spelling).is_none_or(|keyword| !keyword.is_named_in(&context.dialect))
            }
        };
        if is_free {
            let plain = self.heap.symbols.pin(plain);
            let synonym = self.heap.record(Sort::Synonym, [Value::symbol(name), Value::TRUE]);
            self.define_from(plain, Meaning::Value(synonym), &Reads::default(), None, false);
        }
    }

    /// Whether a value is computed from what its last version was. That one's suspensions may have read more since.
    fn reads_the_same(&self, name: Symbol, reads: &Reads) -> bool {
        let before = self.top.ledger.reads_of(name);
        let now = |read| self.top.latest(read).map_or(Stamp::NONE, Version::stamp_now);
        reads.iter().all(|(read, stamp)| before.get(read) == Some(stamp))
            && before.iter().all(|(read, stamp)| reads.contains_key(read) || now(*read) == *stamp)
    }

    /// For the newest version of a name.
    fn stamp(&self, name: Symbol, former: Option<&Version>, reads: &Reads) -> Stamp {
        let Some(new) = self.top.latest(name) else { return Stamp::NONE };
        let text = new.fingerprint.text;
        let Meaning::Value(value) = new.meaning else { return Stamp::of(text) };
        let by_contents = |value| self.digest_if_small(value).map(|digest| Stamp::of((text, digest)));
        let (plain, unique) = (by_contents(value), Stamp::of((text, new.number, "unlike any other")));
        match former.filter(|former| former.fingerprint.text == text).map(|former| (former, &former.meaning))
        {
            Some((former, _)) if former.is_assigned && plain.is_some() => plain.unwrap_or(unique),
            Some((former, &Meaning::Value(old)))
                if self.are_alike(old, value, self.reads_the_same(name, reads)) =>
            {
                former.stamp
            }
            // The old one has been altered in place, so its readers may have seen anything.
            Some((former, &Meaning::Value(old))) if by_contents(old) != Some(former.stamp) => unique,
            _ => plain.unwrap_or(unique),
        }
    }

    /// Stops a form that has read a value which is about to be defined again. No handler may catch that.
    pub(in crate::machine) fn check_awaited(&self) -> Result<(), Fault> {
        self.top.reading.awaited.map_or(Ok(()), |_| {
            Err(Fault::new(FaultKind::Postponed, "It reads a value that must be defined again first."))
        })
    }

    pub(in crate::machine) fn circular(&self, name: Symbol, through: Symbol) -> Fault {
        let [name, through] = [name, through].map(|name| self.shown(Value::symbol(name)));
        let how = if name == through { String::new() } else { format!(", through `{through}`") };
        let message = format!(
            "`{name}` would depend on itself{how}, so a reactive top level could never finish computing it. \
             Its old meaning stands."
        );
        Fault::new(FaultKind::CircularDefinition, message).explained_if(true)
    }
}
