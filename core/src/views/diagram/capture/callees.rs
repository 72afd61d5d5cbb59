//! What a frame says of its call: the procedure, the caller and the ending.

use super::describe::{Tag, closure_link};
use super::select::Selection;
use crate::code::Maker;
use crate::dialect::{Features, Procedures};
use crate::heap::layout::closure;
use crate::heap::{Address, Value};
use crate::inspect::{CallId, CallKind, Fate, Opening};
use crate::toplevel::Version;
use crate::views::diagram::model::{Ending, Id, Link, Object, Procedure, ProcedureKind, Slot};

impl<'m> Selection<'m> {
    /// The call that made a frame, unless the frame is that of a LET or its like.
    fn call_of(&self, entry: Opening) -> Option<CallId> {
        let record = &self.log[entry];
        record.call.filter(|_| matches!(record.maker(self.machine), Maker::Call(_)))
    }

    /// The parameters and body of the procedure whose call made a frame.
    fn text_called(&self, entry: Opening) -> Option<Value> {
        let is_call = matches!(self.log[entry].maker(self.machine), Maker::Call(_));
        Some(self.log[entry].text).filter(|text| is_call && text.is_pair())
    }

    pub(super) fn definition_called(&self, entry: Opening) -> Option<&'m Version> {
        let Maker::Call(Some(name)) = self.log[entry].maker(self.machine) else {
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
        let is_labelled = record
            .parent
            .is_some_and(|parent| self.log[parent].bindings(machine).any(|(_, held)| is_its_label(held)));
        self.history[self.call_of(entry)?]
            .callee
            .filter(|callee| callee.is_closure() && !is_labelled && self.definition_called(entry).is_none())
    }

    /// A call, and then each that took the place of the one before by a tail call.
    fn successors(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(call), |&call| match self.history[call].fate {
            Some(Fate::TailCall(successor)) => Some(successor),
            _ => None,
        })
    }

    /// The last of the tail calls that took the place of a call, and how that one ended.
    pub(super) fn last_fate(&self, call: Option<CallId>) -> Option<(CallId, Option<Fate>)> {
        let last = self.successors(call?).last()?;
        Some((last, self.history[last].fate))
    }

    pub(super) fn closure_returned(&self, entry: Opening) -> Option<Value> {
        let Fate::Returned(value) = self.last_fate(self.call_of(entry))?.1? else { return None };
        Some(self.machine.heap.peek(value)).filter(|value| value.is_closure())
    }

    /// The frame that made a frame's call, or `Some(None)` for the top level.
    pub(super) fn frame_calling(&self, entry: Opening) -> Option<Option<Opening>> {
        Some(self.history[self.history[self.call_of(entry)?].caller?].frame)
    }

    pub(super) fn ending(&self, entry: Opening) -> Option<Ending> {
        // A turn of a loop returns nothing itself, which is what tells it from a level of a recursion.
        let is_next_turn =
            |frame: &Opening| self.log[*frame].text == self.log[entry].text && self.log[entry].text.is_pair();
        let later = self.successors(self.call_of(entry)?).skip(1).map(|call| &self.history[call]);
        let mut called = later.filter(|call| matches!(call.kind, CallKind::Procedure | CallKind::Body(_)));
        if let Some(next) = called.next().and_then(|call| call.frame).filter(is_next_turn) {
            return Some(Ending::TailCall(self.frame_name(next)));
        }
        Some(match self.last_fate(self.call_of(entry))? {
            (last, Some(Fate::Returned(value))) => Ending::Returned(
                self.stories
                    .returned
                    .get(&last)
                    .cloned()
                    .map_or_else(|| self.slot(self.machine.heap.peek(value)), Slot::Atom),
            ),
            (_, Some(Fate::Abandoned { by })) => {
                Ending::Jump(by.and_then(|by| self.history[by].frame).map(|frame| self.frame_name(frame)))
            }
            (_, Some(_)) => Ending::Jump(None),
            (_, None) => {
                let mut later = self.successors(self.call_of(entry)?).skip(1).map(|call| &self.history[call]);
                Ending::TailCall(
                    self.frame_name(later.find(|call| call.kind != CallKind::Unannounced)?.frame?),
                )
            }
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
        let name = match self.log[entry].maker(self.machine) {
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
