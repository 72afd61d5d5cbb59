//! The figure for each object of a scene.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::abridge::Scene;
use super::calls;
use super::detail::{ALL, Place, Print};
use super::figure::{Figure, Role, Row, more, short_name};
use super::line::{Ink, Line, Secret, Word};
use super::names::Names;
use super::texts::{Texts, fitted, fitted_round_hole, listed};
use crate::base::text::clip;
use crate::views::diagram::model::{
    Activity, Code, Frame, Id, Object, Procedure, ProcedureKind, ProcessState, Slot, Snapshot, Suspension,
    Work,
};

/// The lines for a suspension's expression, or for one piece of pending work.
const EXPRESSION_LINES: usize = 4;
/// If it may have several, they are at least this long.
const EXPRESSION_COLUMNS: i32 = 42;
const VECTOR_MARK: &str = "#";

/// What a figure stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Object(Id),
    Text(Id),
    Value,
}

/// The arrows that are written as labels, each by where it would start and end.
pub type Far = FxHashSet<(Key, Id)>;

pub struct Sketcher<'s> {
    pub scenes: &'s [Scene],
    pub print: Print,
    names: &'s Names,
    texts: Texts,
    has_cut_expression: Cell<bool>,
}

/// The labels of one attempt at a drawing.
pub struct Labels<'f> {
    far: &'f Far,
    tags: FxHashMap<Id, String>,
}

impl<'s> Sketcher<'s> {
    pub fn new(scenes: &'s [Scene], print: Print, names: &'s Names) -> Sketcher<'s> {
        Sketcher {
            scenes,
            print,
            names,
            texts: Texts::of(scenes, print),
            has_cut_expression: Cell::new(false),
        }
    }

    /// Whether some code in the figures made so far is cut short.
    pub fn has_cut_code(&self) -> bool {
        self.texts.is_cut || self.has_cut_expression.get()
    }

    /// Data that a label points to is numbered in the order that it was met.
    pub fn labels<'f>(&self, far: &'f Far) -> Labels<'f> {
        let wanted: FxHashSet<Id> =
            far.iter().map(|&(_, to)| to).filter(|&to| self.names.short(to).is_none()).collect();
        let mut tags = FxHashMap::default();
        for (id, object) in self.scenes.iter().flat_map(|scene| &scene.snapshot.objects) {
            if wanted.contains(id) && object.as_frame().is_none() && !tags.contains_key(id) {
                tags.insert(*id, format!("L{}", tags.len() + 1));
            }
        }
        Labels { far, tags }
    }

    /// The figures of a scene, and whether each is faded. An object that `is_unchanged` is not sketched again.
    pub fn figures(
        &self,
        scene: &'s Scene,
        labels: &Labels,
        mut is_unchanged: impl FnMut(Id, &'s Object) -> bool,
    ) -> Vec<(Key, Option<Figure>, bool)> {
        let snapshot = &scene.snapshot;
        let listed = listed(snapshot, self.print.place);
        let (mut figures, mut lambdas) = (Vec::new(), Vec::<(&Procedure, Vec<Id>)>::new());
        for (id, object) in &snapshot.objects {
            let figure = match object {
                Object::Procedure(procedure) => {
                    let index = lambdas.iter().position(|(first, _)| first.text == procedure.text);
                    let holder = index.map(|index| lambdas[index].1[0]);
                    match index {
                        Some(index) => lambdas[index].1.push(*id),
                        None => lambdas.push((procedure, vec![*id])),
                    }
                    if listed.contains(id) {
                        continue;
                    }
                    Some(self.procedure(*id, procedure, holder))
                }
                _ if is_unchanged(*id, object) && listed.is_empty() => None,
                _ => Some(self.object(*id, object)),
            };
            let figure = figure.map(|figure| Figure { links: object.links(), ..figure });
            figures.push((Key::Object(*id), figure, !scene.needed.contains(id)));
        }
        figures.extend(self.value(snapshot).map(|value| (Key::Value, Some(value), false)));
        if self.print.place != Place::Attached && self.print.lines > 0 {
            figures.extend(lambdas.iter().map(|(procedure, closures)| {
                let is_faded = closures.iter().all(|id| !scene.needed.contains(id));
                (Key::Text(procedure.text), Some(self.text(procedure, closures)), is_faded)
            }));
        }
        for (key, figure) in figures.iter_mut().filter_map(|(key, figure, _)| Some((*key, figure.as_mut()?)))
        {
            self.label(key, figure, labels, &listed);
        }
        figures
    }

    fn label(&self, key: Key, figure: &mut Figure, labels: &Labels, listed: &FxHashSet<Id>) {
        if let Key::Object(id) = key {
            figure.tag = labels.tags.get(&id).cloned().unwrap_or_default();
        }
        for row in &mut figure.rows {
            let target =
                row.value.target().filter(|&to| listed.contains(&to) || labels.far.contains(&(key, to)));
            let name =
                target.and_then(|to| self.names.short(to).or(labels.tags.get(&to).map(String::as_str)));
            row.label = name.map(|name| format!("→{}", short_name(name)));
        }
        // These say in words where they go on.
        if matches!(figure.role, Role::Delayed | Role::Continuation) {
            figure.links.retain(|&(_, to)| !labels.far.contains(&(key, to)));
        }
    }

    fn object(&self, id: Id, object: &Object) -> Figure {
        let cells = || object.slots().into_iter().map(|slot| Row::new("", slot));
        let remark = |words: String| Row::new("", &Slot::Atom(words));
        let name = short_name(self.names.short(id).unwrap_or_default());
        match object {
            Object::Frame(frame) => self.frame(frame),
            Object::Stack(stack) => Figure {
                name: stack.frames.first().map(|(frame, _)| short_name(&frame.title)).unwrap_or_default(),
                status: match calls::common_parent(stack) {
                    Some(parent) => {
                        Word::new(Ink::Small, format!("extends {}", short_name(parent))).telling(Secret::Link)
                    }
                    None => status(""),
                },
                lines: calls::table(stack, self.names),
                ..Figure::new(Role::Stack)
            },
            Object::Procedure(procedure) => self.procedure(id, procedure, None),
            Object::Pair(_) => Figure { rows: cells().collect(), ..Figure::new(Role::Pair) },
            Object::Vector { record: Some(record), elements, omitted } => {
                let fields = record.fields.iter().zip(elements).map(|(name, value)| Row::new(name, value));
                Figure {
                    name: short_name(&record.name),
                    rows: fields.chain((*omitted > 0).then(|| remark(more(*omitted)))).collect(),
                    ..Figure::new(Role::Record)
                }
            }
            // Without its first cell, a vector of two would look like a pair.
            Object::Vector { record: None, omitted, .. } => {
                let mark = Row::new(VECTOR_MARK, &Slot::Atom(String::new()));
                let rest = (*omitted > 0).then(|| remark(more(*omitted)));
                Figure {
                    rows: [mark].into_iter().chain(cells()).chain(rest).collect(),
                    ..Figure::new(Role::Vector)
                }
            }
            Object::Gap { pairs, next } => {
                let after = next.clone().unwrap_or(Slot::Atom(String::new()));
                Figure { rows: vec![Row::new(&more(*pairs), &after)], ..Figure::new(Role::Gap) }
            }
            Object::Suspension(Suspension::Forced(value)) => {
                Figure { rows: vec![Row::new("forced", value)], ..Figure::new(Role::Forced) }
            }
            Object::Suspension(Suspension::Delayed { expression, by_name, environment }) => {
                let home = environment.and_then(|(_, home)| self.names.short(home));
                let manner = Line::small(if *by_name { "by name" } else { "delayed" });
                let code = self.expression(expression, Word::plain);
                let lines = [manner.then(place(home))].into_iter().chain(Line::default().labelling(code));
                Figure { lines: lines.collect(), ..Figure::new(Role::Delayed) }
            }
            Object::Continuation(work) => Figure {
                name,
                title: "continuation".into(),
                lines: self.work(work),
                ..Figure::new(Role::Continuation)
            },
            Object::Process { state, work, .. } => Figure {
                name,
                status: status(state.word()),
                is_running: *state == ProcessState::Running,
                lines: self.work(work),
                ..Figure::new(Role::Process)
            },
        }
    }

    fn value(&self, snapshot: &Snapshot) -> Option<Figure> {
        let print = Print { lines: 1, columns: 30, ..self.print };
        let form = snapshot.expression.iter().flat_map(|form| fitted(std::slice::from_ref(form), print).0);
        Some(Figure {
            lines: Line::default().labelling(form.map(Word::plain)),
            rows: vec![Row::new("value", snapshot.value.as_ref()?)],
            ..Figure::new(Role::Value)
        })
    }

    fn frame(&self, frame: &Frame) -> Figure {
        let bindings = frame.bindings.iter();
        let rows = bindings
            .map(|bound| Row { is_shadowed: bound.is_shadowed, ..Row::new(&bound.name, &bound.value) });
        let rest = (frame.omitted > 0).then(|| Row::new("", &Slot::Atom(more(frame.omitted))));
        Figure {
            name: short_name(&frame.name),
            title: calls::title(frame, self.names),
            status: status(match frame.activity {
                Activity::Running => "running",
                Activity::Waiting => "waiting",
                Activity::Finished | Activity::Lasting => "",
            }),
            is_running: frame.activity == Activity::Running,
            lines: calls::story(frame, self.names),
            rows: rows.chain(rest).collect(),
            ..Figure::new(Role::Frame(frame.kind))
        }
    }

    fn name(&self, id: Id) -> Word {
        Word::new(Ink::Bold, self.names.short(id).unwrap_or_default())
    }

    /// `holder` is an earlier closure of the same LAMBDA, which has the text.
    fn procedure(&self, id: Id, procedure: &Procedure, holder: Option<Id>) -> Figure {
        let has_circles =
            matches!(procedure.kind, ProcedureKind::Closure | ProcedureKind::Macro | ProcedureKind::Fexpr)
                && procedure.environment.is_some();
        let name = Line::of([self.name(id)]);
        let lines = match holder {
            _ if self.print.lines == 0 => {
                [name].into_iter().chain(kind(procedure).map(Line::small)).collect()
            }
            _ if self.print.place != Place::Attached => vec![name],
            Some(holder) => vec![name, Line::small("text of").then(self.name(holder))],
            None => {
                let parameters = self.parameters(Code::spaced(&procedure.parameters));
                let label = if parameters.text.is_empty() { "no parameters" } else { "parameters:" };
                let head = match kind(procedure) {
                    Some(kind) => {
                        vec![name.then(Word::new(Ink::Small, kind)), Line::small(label).then(parameters)]
                    }
                    None => vec![name.then(Word::new(Ink::Small, label)).then(parameters)],
                };
                [head, Line::small("body:").labelling(self.body(procedure))].concat()
            }
        };
        Figure { lines, ..Figure::new(if has_circles { Role::Closure } else { Role::Definition }) }
    }

    fn text(&self, procedure: &Procedure, closures: &[Id]) -> Figure {
        let name = if procedure.name.is_empty() { "λ" } else { &procedure.name };
        let header = self.parameters(format!("{name} ({})", Code::spaced(&procedure.parameters)));
        let mut lines: Vec<Line> =
            closures.chunks(6).map(|ids| Line::of(ids.iter().map(|&id| self.name(id)))).collect();
        let last = lines.pop().unwrap_or_default();
        lines.push(last.then(header));
        lines.extend(kind(procedure).map(Line::small));
        lines.extend(Line::default().labelling(self.body(procedure)));
        Figure { lines, ..Figure::new(Role::Text) }
    }

    fn parameters(&self, list: String) -> Word {
        let shown = clip(&list, if self.print.lines == ALL { 120 } else { self.print.columns });
        self.has_cut_expression.set(self.has_cut_expression.get() || shown != list);
        Word::plain(shown)
    }

    fn body(&self, procedure: &Procedure) -> impl Iterator<Item = Word> {
        self.texts.body(procedure).iter().cloned().map(Word::plain)
    }

    /// An expression is what its box is for, so it has a line even where procedures have none.
    fn expression(&self, code: &Code, word: impl Fn(String) -> Word) -> Vec<Word> {
        let lines = if self.print.lines == ALL { ALL } else { self.print.lines.clamp(1, EXPRESSION_LINES) };
        let (lines, is_cut) = fitted_round_hole(
            code,
            Print {
                lines,
                columns: self.print.columns.max(EXPRESSION_COLUMNS * i32::from(lines > 1)),
                ..self.print
            },
        );
        self.has_cut_expression.set(self.has_cut_expression.get() || is_cut);
        lines.into_iter().map(word).collect()
    }

    fn work(&self, work: &Work) -> Vec<Line> {
        let mut lines = Vec::new();
        for (index, piece) in work.pending.iter().enumerate() {
            let code = self.expression(&piece.code, |line| Word::plain(line).telling(Secret::Value));
            let mut own = Line::small(if index == 0 { "next:" } else { "then:" }).labelling(code);
            // The frame's name goes beside the shortest line, where it widens the box least.
            if let Some(line) = own.iter_mut().rev().min_by_key(|line| line.width()) {
                *line = std::mem::take(line).then(place(piece.frame.as_deref()));
            }
            lines.extend(own);
        }
        lines.extend((work.omitted > 0).then(|| Line::small(format!("then: {}", more(work.omitted)))));
        if lines.is_empty() { vec![Line::small("nothing left to do")] } else { lines }
    }
}

fn status(word: &str) -> Word {
    Word::new(Ink::Small, word)
}

fn place(frame: Option<&str>) -> Word {
    Word::new(Ink::Small, frame.map(|name| format!("in {}", short_name(name))).unwrap_or_default())
        .telling(Secret::Link)
}

fn kind(procedure: &Procedure) -> Option<&'static str> {
    match procedure.kind {
        ProcedureKind::Closure if procedure.environment.is_none() => Some("no environment"),
        ProcedureKind::Closure | ProcedureKind::Equation => None,
        ProcedureKind::Macro => Some("a macro"),
        ProcedureKind::Fexpr => Some("a FEXPR"),
        ProcedureKind::Labelled => Some("closed at each lookup"),
        ProcedureKind::List => Some("a LAMBDA list"),
    }
}
