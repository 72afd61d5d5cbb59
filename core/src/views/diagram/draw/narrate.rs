//! A diagram in words, for a console or a screen reader.
//!
//! Lists are written as Lisp writes them, with a label wherever the drawing has two arrows to one pair.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abridge::Abridgement;
use super::figure::more;
use super::line::is_secret;
use super::names::ObjectNames;
use crate::base::text::{clip, visible};
use crate::views::diagram::model::{
    Activity, Code, Ending, Frame, FrameKind, Id, Link, Listing, Object, Options, Procedure, ProcedureKind,
    Slot, Stack, Suspension, Work, brackets,
};

/// The most characters of one piece of code, unless `code=full` asks for it all.
const CODE_COLUMNS: i32 = 72;
/// What is written for something that an exam question hides.
const BLANK: &str = "___";

pub fn narrate(scene: &Abridgement, notes: &[String], names: &ObjectNames, options: &Options) -> String {
    let mut seen = FxHashSet::default();
    let mut narrator = Narrator {
        names,
        options,
        objects: scene.objects().collect(),
        needed: &scene.state.needed,
        shared: scene.targets().filter(|&id| !seen.insert(id)).collect(),
        labels: FxHashMap::default(),
        lines: Vec::new(),
    };
    let (frames, others): (Vec<_>, Vec<_>) =
        scene.objects().partition(|(_, object)| matches!(object, Object::Frame(_) | Object::Stack(_)));
    for (id, object) in frames.into_iter().chain(others) {
        narrator.describe(id, object);
    }
    if let Some(value) = &scene.value {
        let value = narrator.value(value);
        narrator.lines.push(format!("value: {value}"));
    }
    let lines = narrator.lines.iter().chain(notes);
    lines.map(|line| line.chars().map(visible).collect::<String>()).collect::<Vec<_>>().join("\n")
}

struct Narrator<'s> {
    names: &'s ObjectNames,
    objects: FxHashMap<Id, &'s Object>,
    options: &'s Options,
    needed: &'s FxHashSet<Id>,
    /// The objects that more than one arrow points to.
    shared: FxHashSet<Id>,
    /// The number of each `#0=` label that has been written.
    labels: FxHashMap<Id, usize>,
    lines: Vec<String>,
}

impl Narrator<'_> {
    fn name(&self, id: Id) -> String {
        match self.objects.get(&id) {
            Some(Object::Frame(Frame { kind: FrameKind::Elided, .. })) => "among those left out".into(),
            _ => self.names.long(id).unwrap_or("…").into(),
        }
    }

    /// Some words about where a link leads, unless that is hidden.
    fn link(&self, words: String) -> String {
        if self.options.hidden.links { String::new() } else { words }
    }

    fn code(&self, code: String) -> String {
        if self.options.code == Some(Listing::Full) { code } else { clip(&code, CODE_COLUMNS) }
    }

    fn describe(&mut self, id: Id, object: &Object) {
        let name = self.name(id);
        match object {
            Object::Frame(frame) => self.frame(
                frame,
                self.needed.contains(&id),
                frame.parent.map(|(_, parent)| self.name(parent)),
            ),
            Object::Stack(stack) => self.stack(stack),
            Object::Procedure(procedure) => self.procedure(&name, procedure),
            Object::Suspension(Suspension::Delayed { expression, environment, by_name }) => {
                let manner = if *by_name { "by name" } else { "delayed" };
                let place = environment.map(|(_, frame)| self.link(format!(" in {}", self.name(frame))));
                let expression = self.code(expression.to_string());
                self.lines.push(format!("{name}, {manner}{}: {expression}", place.unwrap_or_default()));
            }
            Object::Continuation(work) => self.work(name, work),
            Object::Process { state, work, .. } => self.work(format!("{name}, {}", state.word()), work),
            _ => {}
        }
    }

    fn stack(&mut self, stack: &Stack) {
        for (frame, parent) in &stack.frames {
            self.frame(frame, false, parent.clone());
            self.lines
                .extend((frame.left_out.frames > 0).then(|| format!("… {}", frame.left_out.counted("more"))));
        }
    }

    fn frame(&mut self, frame: &Frame, is_needed: bool, parent: Option<String>) {
        let mut heading = frame.name.clone();
        if !frame.title.is_empty() {
            heading += &format!(" ({})", frame.title);
        }
        heading += match frame.activity {
            Activity::Running => ", running",
            Activity::Waiting => ", waiting",
            Activity::Finished if is_needed => ", still needed",
            Activity::Finished => ", finished",
            Activity::Lasting => "",
        };
        if let Some(((link, _), parent)) = frame.parent.zip(parent) {
            let relation = match link {
                _ if frame.kind == FrameKind::Version => "after",
                Link::Dynamic => "extends its caller",
                Link::Lexical | Link::Fluid | Link::Unused => "extends",
            };
            heading += &self.link(format!(", {relation} {parent}"));
        }
        if let Some(fluids) = frame.fluids {
            heading += &self.link(format!(", with dynamic bindings {}", self.name(fluids)));
        }
        let story = self.story(frame);
        self.lines.push(heading + &story);
        for binding in &frame.bindings {
            let value = self.value(&binding.value);
            let remark = if binding.is_shadowed && !self.options.hidden.links { " (shadowed)" } else { "" };
            self.lines.push(format!("  {}: {value}{remark}", binding.name));
        }
        if frame.omitted > 0 {
            self.lines.push(format!("  {}", more(frame.omitted)));
        }
    }

    /// What a frame is a call of, who called it, and how the call ended.
    fn story(&mut self, frame: &Frame) -> String {
        let callee = frame.callee.filter(|_| frame.is_nameless);
        let callee = callee.map(|callee| format!(", a call of {}", self.name(callee)));
        let caller = frame.caller.as_ref().map(|caller| match caller {
            Some(caller) => self.link(format!(", called by {caller}")),
            None => self.link(", called at top level".to_owned()),
        });
        let ending = frame.ending.as_ref().map(|ending| match ending {
            Ending::Returned(_) if self.options.hidden.values => format!(", returned {BLANK}"),
            Ending::Returned(Slot::Pointer(id)) if !self.options.hidden.links => {
                format!(", returned {}", self.name(*id))
            }
            Ending::Returned(value) => format!(", returned {}", self.value(value)),
            Ending::TailCall(successor) => format!(", ended in the tail call {successor}"),
            Ending::Jump(Some(from)) => format!(", left by a jump in {from}"),
            Ending::Jump(None) => ", left by a jump".to_owned(),
        });
        [callee, caller, ending].into_iter().flatten().collect()
    }

    fn procedure(&mut self, name: &str, procedure: &Procedure) {
        let home = match (procedure.kind, procedure.environment) {
            (ProcedureKind::Labelled, _) => ", closed at each lookup".to_owned(),
            (ProcedureKind::Equation, _) => String::new(),
            (ProcedureKind::List, _) => ", a LAMBDA list".to_owned(),
            _ if self.options.hidden.links => String::new(),
            (_, None) => ", with no environment".to_owned(),
            (_, Some((Link::Unused, frame))) => {
                format!(", which keeps {} but never uses it", self.name(frame))
            }
            (_, Some((_, frame))) => format!(", closed over {}", self.name(frame)),
        };
        self.lines.push(format!("{name}{home}"));
        if self.options.code != Some(Listing::None) {
            self.lines.push(format!("  parameters: ({})", self.code(Code::spaced(&procedure.parameters))));
            self.lines.push(format!("  body: {}", self.code(Code::spaced(&procedure.body))));
        }
    }

    fn work(&mut self, heading: String, work: &Work) {
        let place = work.environment.map(|frame| self.link(format!(", in {}", self.name(frame))));
        self.lines.push(heading + &place.unwrap_or_default());
        if work.pending.is_empty() && work.omitted == 0 {
            self.lines.push("  nothing left to do".to_owned());
        }
        for (index, piece) in work.pending.iter().enumerate() {
            let code = if self.options.hidden.values { BLANK.to_owned() } else { piece.code.to_string() };
            let place =
                piece.frame.as_ref().map(|frame| self.link(format!(", in {frame}"))).unwrap_or_default();
            self.lines.push(format!("  {}: {code}{place}", if index == 0 { "next" } else { "then" }));
        }
        self.lines.extend((work.omitted > 0).then(|| format!("  then: {}", more(work.omitted))));
    }

    /// Writes a value. It recurs no deeper than the scene has objects, since whatever can be met twice has a label.
    fn value(&mut self, slot: &Slot) -> String {
        if is_secret(slot, self.options.hidden) {
            return BLANK.to_owned();
        }
        let Some(id) = slot.target() else { return slot.written().unwrap_or_default().to_owned() };
        let Some(
            &object @ (Object::Pair(_)
            | Object::Vector { .. }
            | Object::Gap { .. }
            | Object::Suspension(Suspension::Forced(_))),
        ) = self.objects.get(&id)
        else {
            return self.name(id);
        };
        if let Some(label) = self.labels.get(&id) {
            return format!("#{label}#");
        }
        let mut text = String::new();
        if self.shared.contains(&id) {
            text = format!("#{}=", self.labels.len());
            self.labels.insert(id, self.labels.len());
        }
        text + &match object {
            Object::Suspension(Suspension::Forced(value)) => format!("[forced {}]", self.value(value)),
            Object::Vector { record, elements, omitted } => {
                let mut shown: Vec<String> = elements.iter().map(|element| self.value(element)).collect();
                shown.extend((*omitted > 0).then(|| more(*omitted)));
                let (opening, closing) = brackets(record);
                format!("{opening}{}{closing}", shown.join(" "))
            }
            _ => format!("({})", self.elements(object).join(" ")),
        }
    }

    /// The words between the parentheses of a list.
    fn elements(&mut self, first: &Object) -> Vec<String> {
        let mut words = Vec::new();
        let mut object = first;
        loop {
            let rest = match object {
                Object::Pair([car, cdr]) => {
                    words.push(self.value(car));
                    Some(cdr)
                }
                Object::Gap { pairs, next } => {
                    words.push(format!("[{}]", more(*pairs)));
                    next.as_ref()
                }
                _ => None,
            };
            let ends = |rest: &Slot| matches!(rest, Slot::Empty(_)) && !self.options.hidden.values;
            let Some(rest) = rest.filter(|rest| !ends(rest)) else { return words };
            match rest.target().filter(|id| !self.shared.contains(id)).and_then(|id| self.objects.get(&id)) {
                Some(next @ (Object::Pair(_) | Object::Gap { .. })) => object = next,
                _ => {
                    words.extend([".".to_owned(), self.value(rest)]);
                    return words;
                }
            }
        }
    }
}
