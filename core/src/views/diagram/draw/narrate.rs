//! A diagram in words, for a console or a screen reader.
//!
//! Lists are written as Lisp writes them, with a label wherever the drawing has two arrows to one pair.

use rustc_hash::{FxHashMap, FxHashSet};

use super::figure::{more, written};
use super::graph::needed;
use crate::base::text::{clip, visible};
use crate::views::diagram::model::{
    Activity, Code, Frame, FrameKind, Id, Link, Object, Procedure, ProcedureKind, Slot, Snapshot, Suspension,
    Work,
};

const CODE_COLUMNS: i32 = 72;

/// What the text calls the things that arrows point to. A name lasts for the whole film.
pub struct Names(FxHashMap<Id, String>);

impl Names {
    pub fn of(steps: &[Snapshot]) -> Names {
        let mut names = FxHashMap::default();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let mut numbered =
            |noun| format!("{noun} {}", counts.entry(noun).and_modify(|count| *count += 1).or_insert(1));
        for (id, object) in steps.iter().flat_map(|step| &step.objects) {
            names.entry(*id).or_insert_with(|| match object {
                Object::Procedure(Procedure { kind: ProcedureKind::Macro, .. }) => numbered("macro"),
                Object::Procedure(_) => numbered("procedure"),
                Object::Suspension(Suspension::Delayed { .. }) => numbered("suspension"),
                Object::Continuation(_) => numbered("continuation"),
                _ => String::new(),
            });
        }
        Names(names)
    }
}

pub fn narrate(snapshot: &Snapshot, names: &Names) -> String {
    let mut narrator = Narrator {
        names,
        objects: snapshot.objects.iter().map(|(id, object)| (*id, object)).collect(),
        needed: needed(snapshot),
        shared: FxHashSet::default(),
        labels: FxHashMap::default(),
        lines: Vec::new(),
    };
    let mut seen = FxHashSet::default();
    let slots = snapshot.objects.iter().flat_map(|(_, object)| object.slots()).chain(&snapshot.value);
    narrator.shared = slots.filter_map(Slot::target).filter(|&id| !seen.insert(id)).collect();

    let (frames, others): (Vec<_>, Vec<_>) =
        snapshot.objects.iter().partition(|(_, object)| matches!(object, Object::Frame(_)));
    for (id, object) in frames.into_iter().chain(others) {
        narrator.describe(*id, object);
    }
    if let Some(value) = &snapshot.value {
        let value = narrator.value(value);
        narrator.lines.push(format!("value: {value}"));
    }
    let lines = narrator.lines.iter().chain(&snapshot.notes);
    lines.map(|line| line.chars().map(visible).collect::<String>()).collect::<Vec<_>>().join("\n")
}

struct Narrator<'s> {
    names: &'s Names,
    objects: FxHashMap<Id, &'s Object>,
    needed: FxHashSet<Id>,
    /// What more than one arrow points to.
    shared: FxHashSet<Id>,
    labels: FxHashMap<Id, usize>,
    lines: Vec<String>,
}

impl Narrator<'_> {
    fn name(&self, id: Id) -> String {
        match self.objects.get(&id) {
            Some(Object::Frame(Frame { kind: FrameKind::Elided, .. })) => "among those left out".into(),
            Some(Object::Frame(Frame { name, .. }) | Object::Process { name, .. }) => name.clone(),
            Some(_) => self.names.0.get(&id).cloned().unwrap_or_default(),
            None => "…".into(),
        }
    }

    fn describe(&mut self, id: Id, object: &Object) {
        let name = self.name(id);
        match object {
            Object::Frame(frame) => self.frame(id, frame),
            Object::Procedure(procedure) => self.procedure(&name, procedure),
            Object::Suspension(Suspension::Delayed { expression, environment, by_name }) => {
                let manner = if *by_name { "by name" } else { "delayed" };
                let place =
                    environment.map_or(String::new(), |(_, frame)| format!(" in {}", self.name(frame)));
                self.lines.push(format!(
                    "{name}, {manner}{place}: {}",
                    clip(&expression.to_string(), CODE_COLUMNS)
                ));
            }
            Object::Continuation(work) => self.work(name, work),
            Object::Process { state, work, .. } => self.work(format!("{name}, {}", state.word()), work),
            _ => {}
        }
    }

    fn frame(&mut self, id: Id, frame: &Frame) {
        let mut heading = frame.name.clone();
        if !frame.title.is_empty() {
            heading += &format!(" ({})", frame.title);
        }
        heading += match frame.activity {
            Activity::Running => ", running",
            Activity::Waiting => ", waiting",
            Activity::Finished if self.needed.contains(&id) => ", still needed",
            Activity::Finished => ", finished",
            Activity::Lasting => "",
        };
        if let Some((link, parent)) = frame.parent {
            let relation = match link {
                _ if frame.kind == FrameKind::Version => "after",
                Link::Dynamic => "extends its caller",
                Link::Lexical | Link::Fluid | Link::Unused => "extends",
            };
            heading += &format!(", {relation} {}", self.name(parent));
        }
        if let Some(fluids) = frame.fluids {
            heading += &format!(", with dynamic bindings {}", self.name(fluids));
        }
        self.lines.push(heading);
        for binding in &frame.bindings {
            let value = self.value(&binding.value);
            self.lines.push(format!(
                "  {}: {value}{}",
                binding.name,
                if binding.is_shadowed { " (shadowed)" } else { "" }
            ));
        }
        if frame.omitted > 0 {
            self.lines.push(format!("  {}", more(frame.omitted)));
        }
    }

    fn procedure(&mut self, name: &str, procedure: &Procedure) {
        let home = match (procedure.kind, procedure.environment) {
            (ProcedureKind::Labelled, _) => ", closed at each lookup".to_owned(),
            (ProcedureKind::Equation, _) => String::new(),
            (ProcedureKind::List, _) => ", a LAMBDA list".to_owned(),
            (_, None) => ", with no environment".to_owned(),
            (_, Some((Link::Unused, frame))) => {
                format!(", which keeps {} but never uses it", self.name(frame))
            }
            (_, Some((_, frame))) => format!(", closed over {}", self.name(frame)),
        };
        self.lines.push(format!("{name}{home}"));
        self.lines
            .push(format!("  parameters: ({})", clip(&Code::spaced(&procedure.parameters), CODE_COLUMNS)));
        self.lines.push(format!("  body: {}", clip(&Code::spaced(&procedure.body), CODE_COLUMNS)));
    }

    fn work(&mut self, heading: String, work: &Work) {
        let place = work.environment.map_or(String::new(), |frame| format!(", in {}", self.name(frame)));
        self.lines.push(heading + &place);
        if work.pending.is_empty() && work.omitted == 0 {
            self.lines.push("  nothing left to do".to_owned());
        }
        let steps = work.pending.iter().cloned().chain((work.omitted > 0).then(|| more(work.omitted)));
        for (index, step) in steps.enumerate() {
            self.lines.push(format!("  {}: {step}", if index == 0 { "next" } else { "then" }));
        }
    }

    /// Recurs no deeper than the snapshot has objects, since whatever can be met twice has a label.
    fn value(&mut self, slot: &Slot) -> String {
        let Some(id) = slot.target() else { return written(slot).unwrap_or_default().to_owned() };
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
            Object::Vector { elements, omitted } => {
                let shown: Vec<String> = elements.iter().map(|element| self.value(element)).collect();
                format!(
                    "#({})",
                    shown
                        .into_iter()
                        .chain((*omitted > 0).then(|| more(*omitted)))
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            }
            _ => format!("({})", self.elements(object).join(" ")),
        }
    }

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
            let Some(rest) = rest.filter(|rest| !matches!(rest, Slot::Empty(_))) else { return words };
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
