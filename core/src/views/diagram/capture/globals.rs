//! The top level: which definitions matter to a picture, and how the dialect keeps them.

use rustc_hash::FxHashSet;

use super::describe::Tag;
use super::select::Selection;
use crate::dialect::{Cells, Features, Procedures, Scope, TopLevel as Rule};
use crate::inspect::values::with_copies;
use crate::inspect::{Class, Mention};
use crate::machine::Machine;
use crate::toplevel::{Context, Definition, Meaning, Takes, Version};
use crate::views::diagram::model::{
    Activity, Binding, Frame, FrameKind, Id, Link, Object, Procedure, ProcedureKind, Slot,
};

/// What a run has had to do with the top level.
#[derive(Default)]
pub struct Uses {
    /// The number of the first version that the run could have made.
    pub first_version: u64,
    /// In the order of their first use.
    pub names: Vec<Mention>,
    pub seen: FxHashSet<Mention>,
}

impl Uses {
    pub fn note(&mut self, mentions: impl IntoIterator<Item = Mention>) {
        self.names.extend(mentions.into_iter().filter(|&mention| self.seen.insert(mention)));
    }
}

/// The versions to draw for a name: the newest, and under a frozen top level the one that the code sees.
pub fn versions_for(machine: &Machine, (name, context): Mention) -> impl Iterator<Item = &Version> {
    let here = machine.top_context();
    let seen = machine.top.resolve(&context, name).filter(|_| machine.dialect.top_level == Rule::Frozen);
    let is_visible = context.shares_top_level() == here.shares_top_level();
    let apart = machine.value_apart(&here, name).filter(|_| machine.dialect.cells == Cells::Two);
    let versions = seen.into_iter().chain(machine.top.versions(&here, name).last()).chain(apart);
    versions.filter(move |version| is_visible && is_users_version(machine, version))
}

/// The user's newest definitions from this number on, newest first.
pub fn made_since(machine: &Machine, first: u64) -> Vec<&Version> {
    let is_seen = |version: &&Version| {
        let symbols = &machine.heap.symbols;
        machine.dialect.cells == Cells::Two
            || symbols.namesake(symbols.written(version.name)) != Some(version.name)
    };
    let newest = machine.top.newest(&machine.top_context()).filter(is_seen);
    let mut made: Vec<_> =
        newest.filter(|version| version.number >= first && is_users_version(machine, version)).collect();
    made.sort_unstable_by_key(|version| std::cmp::Reverse(version.number));
    made
}

/// A boot file's definition is the user's once it has been given one of the user's procedures.
fn is_users_version(machine: &Machine, version: &Version) -> bool {
    match version.meaning {
        Meaning::Freed => false,
        Meaning::Value(value) if version.span.is_nowhere() => {
            matches!(Class::of(machine, value), Class::Closure { .. })
        }
        _ => true,
    }
}

impl Selection<'_> {
    fn is_frozen(&self) -> bool {
        self.machine.dialect.top_level == Rule::Frozen
    }

    /// Where code looks a name up when none of its frames binds it.
    pub(super) fn top_level(&self, context: Context) -> Id {
        let seen =
            self.versions.iter().filter(|version| self.is_frozen() && version.number < context.horizon);
        let newest = seen.max_by_key(|version| place(version));
        newest.map_or(self.id(Tag::Single, 0), |version| self.version_id(Tag::Version, version))
    }

    pub(super) fn version_id(&self, tag: Tag, version: &Version) -> Id {
        self.id(tag, 2 * version.number as usize + usize::from(version.is_assigned_only))
    }

    /// One frame, or a chain of versions.
    pub(super) fn top_frames(&self) -> Vec<(Id, Object)> {
        let mut versions = self.versions.clone();
        versions.sort_by_key(|version| place(version));
        let (kind, name) = match (self.machine.dialect.top_level, self.machine.dialect.procedures) {
            (Rule::Frozen, _) => (FrameKind::Version, "primitives"),
            (Rule::ValueCells | Rule::Own, _) => (FrameKind::ValueCells, "value cells"),
            (_, Procedures::Table) => (FrameKind::TopLevel, "procedures"),
            _ => (FrameKind::TopLevel, "top level"),
        };
        let mut first = Frame::new(kind, name.into(), Activity::Lasting);
        if !self.is_frozen() {
            let functions =
                (self.machine.dialect.cells == Cells::Two).then(|| self.function_cells(&mut versions));
            first.bindings = versions.iter().map(|version| self.binding_of(version)).collect();
            first.omitted = self.versions_left_out.len();
            return functions.into_iter().chain([(self.id(Tag::Single, 0), Object::Frame(first))]).collect();
        }
        let mut chain = vec![(self.id(Tag::Single, 0), Object::Frame(first))];
        for (index, version) in versions.iter().enumerate() {
            let is_shadowed = versions[index + 1..].iter().any(|later| later.name == version.name);
            let name = format!("{} v{}", self.spelled(version.name), version.ordinal);
            let frame = Frame {
                bindings: vec![Binding { is_shadowed, ..self.binding_of(version) }],
                parent: chain.last().map(|&(before, _)| (Link::Lexical, before)),
                ..Frame::new(kind, name, Activity::Lasting)
            };
            chain.push((self.version_id(Tag::Version, version), Object::Frame(frame)));
        }
        chain
    }

    /// Takes the definitions out of the versions. A primitive is shown where its name has a value too.
    fn function_cells(&self, versions: &mut Vec<&Version>) -> (Id, Object) {
        let mut frame = Frame::new(FrameKind::ValueCells, "function cells".into(), Activity::Lasting);
        let (symbols, here) = (&self.machine.heap.symbols, self.machine.top_context().for_operator());
        for version in versions.iter() {
            let (name, is_function) = (symbols.written(version.name), version.definition().is_some());
            let primitive = here.builtin(symbols.name(name)).filter(|builtin| !builtin.is_constant());
            match primitive.filter(|_| self.machine.top.resolve(&here, name).is_none()) {
                Some(primitive) => frame
                    .bindings
                    .push(Binding { value: self.slot(primitive.value), ..self.binding_of(version) }),
                None => frame.bindings.extend(is_function.then(|| self.binding_of(version))),
            }
        }
        versions.retain(|version| version.definition().is_none());
        (self.id(Tag::Single, 2), Object::Frame(frame))
    }

    fn binding_of(&self, version: &Version) -> Binding {
        let value = match version.meaning {
            Meaning::Value(value) => self.slot(value),
            _ if let Some(closure) = with_copies(self.machine, version) => self.slot(closure),
            Meaning::Form(_) => Slot::Pointer(self.version_id(Tag::Definition, version)),
            Meaning::Freed => Slot::Unassigned,
        };
        Binding { name: self.spelled(version.name), value, given: None, is_shadowed: false }
    }

    /// A definition, as the current dialect means it.
    pub(super) fn definition(&self, version: &Version, definition: &Definition) -> Procedure {
        let dialect = self.machine.dialect;
        let kind = match dialect.procedures {
            _ if definition.takes == Takes::OperandList => ProcedureKind::Fexpr,
            _ if definition.is_macro() => ProcedureKind::Macro,
            Procedures::Lists => ProcedureKind::List,
            _ if !dialect.has(Features::LAMBDA) => ProcedureKind::Equation,
            _ if dialect.top_level == Rule::Labeled && dialect.scope == Scope::Lexical => {
                ProcedureKind::Labelled
            }
            _ => ProcedureKind::Closure,
        };
        let link = super::describe::closure_link(&dialect)
            .filter(|_| matches!(kind, ProcedureKind::Closure | ProcedureKind::Macro | ProcedureKind::Fexpr));
        self.procedure(
            kind,
            Some(version.name),
            definition.form,
            link.map(|link| (link, self.top_level(version.context(dialect)))),
        )
    }
}

/// A variable that assignment made goes before the definition whose number it shares.
fn place(version: &Version) -> (u64, bool) {
    (version.number, !version.is_assigned_only)
}
