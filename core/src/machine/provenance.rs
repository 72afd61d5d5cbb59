//! Making a definition, and entering in the ledger where it came from and whether it is a change.

use super::Machine;
use crate::code::{BlockKind, Lateness, Op};
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Sort, Symbol, Value};
use crate::syntax::Span;
use crate::toplevel::{Context, Meaning, Reads, Recipe, Stamp, Version};

impl Machine {
    /// `DEFINE-VALUES` computes before any of its definitions starts, so each of them stands for the whole form.
    pub(super) fn note_if_joint(&mut self, form: Value, span: Span, entry: Address) {
        let head = self.heap.split(form).and_then(|(head, _)| head.as_symbol());
        let is_joint = head.is_some_and(|head| self.heap.symbols.name(head) == "DEFINE-VALUES");
        self.top.ledger.joint = is_joint.then_some(Recipe { form, span });
        if is_joint {
            self.note_inlined(self.code.block(entry.pc()).range.clone());
        }
    }

    /// The instructions that follow compute a name's value.
    pub(super) fn begin_value(&mut self, name: Symbol) {
        self.top.begin_value(name);
        let (start, end) = (self.pc, self.block().range.end);
        let is_its_end = |op: &Op| matches!(*op, Op::Define { name: defined, .. } if defined == name);
        let length = self.code.ops[start..end].iter().position(is_its_end).unwrap_or(end - start);
        self.note_inlined(start..start + length);
    }

    /// A primitive that is compiled to an instruction is read through no slot. So it counts as read by any
    /// code that has it.
    pub(super) fn note_inlined(&mut self, code: std::ops::Range<usize>) {
        let mut waiting = vec![code];
        while let Some(range) = waiting.pop() {
            let block = self.code.block(range.start);
            for late in block.lates.iter().filter(|late| range.contains(&(block.range.start + late.start))) {
                if let Lateness::Guard(name) = late.reason
                    && self.top.resolve(&block.context, name).is_none_or(|version| self.is_rules(version))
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

    /// A `SYNTAX-RULES` macro is read by the compiler, and so through no slot either.
    fn is_rules(&self, version: &Version) -> bool {
        matches!(version.meaning, Meaning::Value(value) if self.heap.sort(value) == Some(Sort::Rules))
    }

    /// Notes the hygienic macros that were expanded in compiling a `DEFINE`, with those that they expand into.
    fn note_rules(&mut self, form: Value) {
        let (context, heap) = (self.context(), &self.heap);
        let body = heap.split(form).and_then(|(_, rest)| heap.split(rest)).map(|(_, body)| body);
        let Some(body) = body.filter(|_| context.dialect.has(Features::HYGIENE)) else { return };
        let procedure = self.heap.source_pair(Value::NIL, body, Default::default());
        for name in self.compiler().mentions(procedure, context.dialect) {
            if self.top.resolve(&context, name).is_some_and(|version| self.is_rules(version)) {
                self.top.note_read(&context, name, self.dialect.top_level);
            }
        }
    }

    /// `form` is the whole `DEFINE`.
    pub(super) fn define_value(&mut self, name: Symbol, value: Value, form: Value) -> Result<(), Fault> {
        if self.heap.sort(value) != Some(Sort::Rules) {
            self.note_rules(form);
        }
        let (span, closed) = (self.site().span, self.top.reading.close(name));
        let is_reentered = closed.is_none();
        let joint = self.top.ledger.joint;
        let reads = joint.map(|_| self.top.reading.outside().clone()).or(closed).unwrap_or_else(|| {
            // What was read before the continuation was captured still counts.
            let is_same_form = self.top.latest(name).is_some_and(|former| former.span == span);
            let before = is_same_form.then(|| self.top.ledger.reads_of(name)).unwrap_or_default();
            self.top.reading.outside().clone().into_iter().chain(before).collect()
        });
        self.check_awaited()?;
        if self.dialect.is_reactive
            && !self.top.reading.pending.contains(&name)
            && let Some(through) = self.top.ledger.leading_back(name, &reads)
        {
            return Err(self.circular(name, through));
        }
        let is_at_top = self.block().kind == BlockKind::Form && self.site().frames.is_none();
        let recipe = is_at_top.then_some(joint.unwrap_or(Recipe { form, span }));
        self.define_from(name, Meaning::Value(value), &reads, recipe, is_reentered);
        Ok(())
    }

    pub(super) fn define_from(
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
        if self.top.latest(name).map_or(self.guarded.contains(&name), |former| self.is_rules(former)) {
            self.top.note_compiled_in(name);
        }
        let former = self.top.latest(name).cloned();
        self.define(name, meaning);
        let stamp = self.stamp(name, former.as_ref(), reads);
        if let Some(new) = self.top.resolve_mut(&Context { horizon: u64::MAX, ..context }, name) {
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
        // A value that is defined again unasked still belongs to the cell where it is written.
        match former.filter(|_| self.top.reading.pending.remove(&name)) {
            Some(former) => self.note_renewal(&former),
            None => self.top.ghosts.note_made(name),
        }
    }

    /// For the newest version of a name.
    fn stamp(&self, name: Symbol, former: Option<&Version>, reads: &Reads) -> Stamp {
        let Some(new) = self.top.latest(name) else { return Stamp::NONE };
        let text = new.fingerprint.text;
        let Meaning::Value(value) = new.meaning else { return Stamp::of(text) };
        if let Some(digest) = self.digest_if_small(value) {
            return Stamp::of((text, digest));
        }
        match former.filter(|former| former.fingerprint.text == text).map(|former| (former, &former.meaning))
        {
            Some((former, &Meaning::Value(old)))
                if self.are_alike(old, value, *reads == self.top.ledger.reads_of(name)) =>
            {
                former.stamp
            }
            _ => Stamp::of((text, new.number, "unlike any other")),
        }
    }

    /// Stops a form that has read a value which is about to be defined again. No handler may catch that.
    pub(super) fn check_awaited(&self) -> Result<(), Fault> {
        self.top.reading.awaited.map_or(Ok(()), |_| Err(Fault::interrupted()))
    }

    pub(super) fn circular(&self, name: Symbol, through: Symbol) -> Fault {
        let [name, through] = [name, through].map(|name| self.shown(Value::symbol(name)));
        let how = if name == through { String::new() } else { format!(", through `{through}`") };
        let message = format!(
            "`{name}` would depend on itself{how}, so a reactive top level could never finish computing it. \
             Its old meaning stands."
        );
        Fault::new(FaultKind::CircularDefinition, message).explained_if(true)
    }
}
