//! What a frame says of its call: the procedure, the caller and the ending.

use super::describe::{Tag, closure_link};
use super::log::Opening;
use super::select::Selection;
use super::story::{self, Caller};
use crate::code::Maker;
use crate::dialect::{Features, Procedures};
use crate::heap::layout::closure;
use crate::heap::{Address, Value};
use crate::toplevel::Version;
use crate::views::diagram::model::{Ending, Id, Link, Object, Procedure, ProcedureKind, Slot};

impl<'m> Selection<'m> {
    /// The parameters and body of the procedure whose call made a frame.
    fn text_called(&self, entry: Opening) -> Option<Value> {
        let is_call = matches!(self.machine.code.shape(self.log[entry].shape).maker, Maker::Call(_));
        let inlined = self.stories.of(entry).and_then(|story| story.inlined);
        inlined.or(Some(self.log[entry].text)).filter(|text| is_call && text.is_pair())
    }

    pub(super) fn definition_called(&self, entry: Opening) -> Option<&'m Version> {
        let Maker::Call(Some(name)) = self.machine.code.shape(self.log[entry].shape).maker else {
            return None;
        };
        let versions = self.machine.top.versions(&self.log[entry].context, name);
        versions
            .iter()
            .rfind(|version| version.definition().is_some_and(|made| made.form == self.log[entry].text))
    }

    /// The closure that was called. One that a look-up has made of a label is told by the label's text instead.
    pub(super) fn closure_called(&self, entry: Opening) -> Option<Value> {
        let (machine, record) = (self.machine, &self.log[entry]);
        let is_its_label = |held: Value| {
            held.is_closure()
                && Address::of(machine.heap.field(held, closure::CODE)).has(Address::LABELED)
                && machine.code.block_of(&machine.heap, held).form == record.text
        };
        let is_labelled = record.parent.is_some_and(|parent| {
            let slots = 0..machine.code.shape(self.log[parent].shape).names.len();
            slots.map(|slot| self.log[parent].value(machine, slot)).any(is_its_label)
        });
        self.stories.of(entry)?.callee.filter(|_| !is_labelled && self.definition_called(entry).is_none())
    }

    pub(super) fn closure_returned(&self, entry: Opening) -> Option<Value> {
        match self.stories.of(entry)?.ending {
            Some(story::Ending::Value(value)) => Some(value).filter(|value| value.is_closure()),
            _ => None,
        }
    }

    pub(super) fn frame_calling(&self, entry: Opening) -> Option<Opening> {
        match self.stories.of(entry)?.caller? {
            Caller::Frame(caller) => Some(caller),
            Caller::TopLevel => None,
        }
    }

    pub(super) fn caller(&self, entry: Opening) -> Option<Option<String>> {
        self.stories
            .of(entry)?
            .caller
            .map(|_| self.frame_calling(entry).map(|caller| self.frame_name(caller)))
    }

    pub(super) fn ending(&self, entry: Opening) -> Option<Ending> {
        Some(match self.stories.of(entry)?.ending.as_ref()? {
            story::Ending::Value(value) => Ending::Returned(self.slot(*value)),
            story::Ending::Printed(text) => Ending::Returned(Slot::Atom(text.clone())),
            story::Ending::TailCall(successor) => Ending::TailCall(self.frame_name(*successor)),
            story::Ending::Jump => Ending::Jump,
        })
    }

    /// Tells each frame which of the objects it is a call of. A procedure that is not among them is added.
    pub(super) fn name_callees(&self, objects: &mut Vec<(Id, Object)>) {
        let mut entries = self.frames.clone();
        entries.sort_unstable();
        for entry in entries {
            let id = self.frame_id(entry);
            let (Some(text), Some(index)) =
                (self.text_called(entry), objects.iter().position(|(at, _)| *at == id))
            else {
                continue;
            };
            let known = self.closure_called(entry).and_then(|closure| self.slot(closure).target());
            let parent = objects[index].1.as_frame().and_then(|frame| frame.parent);
            let callee = known
                .unwrap_or_else(|| self.find_or_add(entry, self.as_called(entry, text, parent), objects));
            if let Object::Frame(frame) = &mut objects[index].1 {
                frame.callee = Some(callee);
            }
        }
    }

    /// The procedure that a frame must be a call of, as far as the frame can tell.
    fn as_called(&self, entry: Opening, text: Value, parent: Option<(Link, Id)>) -> Procedure {
        let dialect = self.log[entry].context.dialect;
        let kind = match dialect.procedures {
            Procedures::Lists => ProcedureKind::List,
            _ if !dialect.has(Features::LAMBDA) => ProcedureKind::Equation,
            _ => ProcedureKind::Closure,
        };
        let is_home =
            |&(link, _): &(Link, Id)| kind == ProcedureKind::Closure && closure_link(&dialect) == Some(link);
        let name = match self.machine.code.shape(self.log[entry].shape).maker {
            Maker::Call(name) => name,
            _ => None,
        };
        self.procedure(kind, name, text, parent.filter(is_home))
    }

    fn find_or_add(&self, entry: Opening, wanted: Procedure, objects: &mut Vec<(Id, Object)>) -> Id {
        let is_wanted = |(_, object): &&(Id, Object)| {
            let Object::Procedure(other) = object else { return false };
            let is_copy = other.kind == ProcedureKind::List && other.body == wanted.body;
            let may_differ = wanted.environment.is_none()
                || other.environment.is_none()
                || self.definition_called(entry).is_some();
            is_copy || other.text == wanted.text && (may_differ || other.environment == wanted.environment)
        };
        objects.iter().find(is_wanted).map(|&(id, _)| id).unwrap_or_else(|| {
            objects.push((self.id(Tag::Callee, entry), Object::Procedure(wanted)));
            self.id(Tag::Callee, entry)
        })
    }
}
