//! Chooses the words and the parts of the figure for each object of a scene.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::abridge::Abridgement;
use super::figure::{Figure, FigureKind, FigureRow, RowValue, more, short_name};
use super::ladder::{ALL, CodeFormat, TextPlace};
use super::line::{Ink, StyledWord, TextLine};
use super::names::ObjectNames;
use super::texts::{bodies, fitted_round_hole};
use crate::base::text::clip;
use crate::views::diagram::model::{
    Activity, Code, Frame, Hidden, Id, Object, Procedure, ProcedureKind, ProcessState, Slot, Suspension, Work,
};

/// The most lines for a suspension's expression, or for one piece of pending work.
const EXPRESSION_LINES: usize = 4;

/// What a figure stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FigureId {
    Object(Id),
    /// The text that the closures of one LAMBDA share.
    Text(Id),
    /// The cell's value.
    Value,
}

/// The arrows that are written as labels, each by where it would start and end.
pub type FarArrows = FxHashSet<(FigureId, Id)>;

/// The names such as `L1` that data is given for the sake of labels.
type Tags = FxHashMap<Id, String>;

/// Makes the figures of a film's scenes.
pub struct Sketcher<'s> {
    pub scenes: Vec<Abridgement<'s>>,
    pub names: &'s ObjectNames,
    pub hidden: Hidden,
    format: CodeFormat,
    bodies: FxHashMap<Id, Vec<String>>,
    /// Whether some code in the figures made so far is cut short.
    pub has_cut_code: Cell<bool>,
}

impl<'s> Sketcher<'s> {
    pub fn new(
        scenes: Vec<Abridgement<'s>>,
        format: CodeFormat,
        names: &'s ObjectNames,
        hidden: Hidden,
    ) -> Self {
        let (bodies, is_cut) = bodies(&scenes, format);
        Sketcher { scenes, names, hidden, format, bodies, has_cut_code: Cell::new(is_cut) }
    }

    /// Numbers the data that the `far` arrows point to, in the order that it is met.
    pub fn tags(&self, far: &FarArrows) -> Tags {
        let wanted: FxHashSet<Id> =
            far.iter().map(|&(_, to)| to).filter(|&to| self.names.short(to).is_none()).collect();
        let mut tags = FxHashMap::default();
        for (id, object) in self.scenes.iter().flat_map(Abridgement::objects) {
            if wanted.contains(&id) && object.as_frame().is_none() && !tags.contains_key(&id) {
                tags.insert(id, format!("L{}", tags.len() + 1));
            }
        }
        tags
    }

    /// The figures of a scene, and whether each is faded.
    pub fn figures(
        &self,
        scene: &Abridgement,
        far: &FarArrows,
        tags: &Tags,
    ) -> Vec<(FigureId, Figure, bool)> {
        let mut figures = Vec::new();
        let mut lambdas: Vec<(&Procedure, Vec<Id>)> = Vec::new();
        for (id, object) in scene.objects() {
            let mut holder = None;
            if let Object::Procedure(procedure) = object {
                match lambdas.iter_mut().find(|(first, _)| first.text == procedure.text) {
                    Some((_, closures)) => {
                        holder = Some(closures[0]);
                        closures.push(id);
                    }
                    None => lambdas.push((procedure, vec![id])),
                }
            }
            if !scene.listed.contains(&id) {
                let tag = tags.get(&id).cloned().unwrap_or_default();
                let figure = Figure { tag, links: object.links(), ..self.object(id, object, holder) };
                figures.push((FigureId::Object(id), figure, scene.is_faded(id)));
            }
        }
        figures.extend(self.value(scene).map(|value| (FigureId::Value, value, false)));
        if self.format.place != TextPlace::Attached && self.format.lines > 0 {
            figures.extend(lambdas.iter().map(|(procedure, closures)| {
                let is_faded = closures.iter().all(|&id| scene.is_faded(id));
                (FigureId::Text(procedure.text), self.text(procedure, closures), is_faded)
            }));
        }
        figures.iter_mut().for_each(|(key, figure, _)| self.label(*key, figure, far, tags, scene));
        figures
    }

    /// Writes a label in the place of each of a figure's arrows that is far, or that leads to a listed procedure.
    fn label(&self, key: FigureId, figure: &mut Figure, far: &FarArrows, tags: &Tags, scene: &Abridgement) {
        for row in &mut figure.rows {
            let target = row.target().filter(|&to| scene.listed.contains(&to) || far.contains(&(key, to)));
            let name = target.and_then(|to| self.names.short(to).or(tags.get(&to).map(String::as_str)));
            if let Some(name) = name {
                let label = StyledWord::new(Ink::Bold, format!("→{}", short_name(name)));
                row.value = RowValue::Written(label.blank_if(self.hidden.links));
            }
        }
        // A suspension and a continuation say "in E1" anyway, so a far link of theirs is just dropped.
        if matches!(figure.kind, FigureKind::Delayed | FigureKind::Continuation) {
            figure.links.retain(|&(_, to)| !far.contains(&(key, to)));
        }
    }

    fn row(&self, name: &str, slot: &Slot) -> FigureRow {
        FigureRow::new(
            name,
            slot.target().map_or_else(|| RowValue::Written(self.written(slot)), RowValue::Arrow),
        )
    }

    /// The figure of any object. `holder` is an earlier closure of the same LAMBDA, if it is a closure.
    fn object(&self, id: Id, object: &Object, holder: Option<Id>) -> Figure {
        let with_rows = |kind, rows| Figure { rows, ..Figure::new(kind) };
        let name = short_name(self.names.short(id).unwrap_or_default());
        match object {
            Object::Frame(frame) => self.frame(frame),
            Object::Stack(stack) => self.table(stack),
            Object::Procedure(procedure) => self.procedure(id, procedure, holder),
            Object::Pair(fields) => {
                let cell = |field: &Slot| match field {
                    Slot::Empty(_) if !self.hidden.values => FigureRow::new("", RowValue::Stroke),
                    _ => self.row("", field),
                };
                with_rows(FigureKind::Pair, fields.iter().map(cell).collect())
            }
            Object::Vector { record: Some(record), elements, omitted } => {
                let fields = record.fields.iter().zip(elements).map(|(name, value)| self.row(name, value));
                let rows = fields.chain(omission(*omitted)).collect();
                Figure { name: short_name(&record.name), ..with_rows(FigureKind::Record, rows) }
            }
            Object::Vector { record: None, elements, omitted } => {
                // Without a first cell that says `#`, a vector of two would look like a pair.
                let mark = FigureRow::remark("", "#".into());
                let cells = elements.iter().map(|element| self.row("", element));
                with_rows(
                    FigureKind::Vector,
                    [mark].into_iter().chain(cells).chain(omission(*omitted)).collect(),
                )
            }
            Object::Gap { pairs, next } => {
                let (name, mute) = (more(*pairs), FigureRow::remark(&more(*pairs), String::new()));
                with_rows(FigureKind::Gap, vec![next.as_ref().map_or(mute, |next| self.row(&name, next))])
            }
            Object::Suspension(Suspension::Forced(value)) => {
                with_rows(FigureKind::Forced, vec![self.row("forced", value)])
            }
            Object::Suspension(Suspension::Delayed { expression, by_name, environment }) => {
                let home = self.whereabouts(environment.and_then(|(_, home)| self.names.short(home)));
                let manner = TextLine::small(if *by_name { "by name" } else { "delayed" }).then(home);
                let code = TextLine::default().labelling(self.expression(expression));
                Figure { lines: [vec![manner], code].concat(), ..Figure::new(FigureKind::Delayed) }
            }
            Object::Continuation(work) => Figure {
                name,
                title: "continuation".into(),
                lines: self.work(work),
                ..Figure::new(FigureKind::Continuation)
            },
            Object::Process { state, work, .. } => Figure {
                name,
                status: state.word().into(),
                is_running: *state == ProcessState::Running,
                lines: self.work(work),
                ..Figure::new(FigureKind::Process)
            },
        }
    }

    /// The figure of the cell's value, under the form that gave it.
    fn value(&self, scene: &Abridgement) -> Option<Figure> {
        let rows = vec![self.row("value", scene.value.as_ref()?)];
        let form = scene.state.snapshot().expression.iter().map(|form| clip(&form.to_string(), 30));
        let lines = TextLine::default().labelling(form.map(StyledWord::plain));
        Some(Figure { lines, rows, ..Figure::new(FigureKind::Value) })
    }

    fn frame(&self, frame: &Frame) -> Figure {
        let rows = frame.bindings.iter().map(|binding| FigureRow {
            is_shadowed: binding.is_shadowed && !self.hidden.links,
            ..self.row(&binding.name, &binding.value)
        });
        let status = match frame.activity {
            Activity::Running => "running",
            Activity::Waiting => "waiting",
            Activity::Finished | Activity::Lasting => "",
        };
        Figure {
            name: short_name(&frame.name),
            title: self.title(frame),
            status: status.into(),
            is_running: frame.activity == Activity::Running,
            lines: self.story(frame),
            rows: rows.chain(omission(frame.omitted)).collect(),
            ..Figure::new(FigureKind::Frame(frame.kind))
        }
    }

    fn name(&self, id: Id) -> StyledWord {
        StyledWord::new(Ink::Bold, self.names.short(id).unwrap_or_default())
    }

    /// The figure of a procedure. `holder` is an earlier closure of the same LAMBDA, which has the text.
    fn procedure(&self, id: Id, procedure: &Procedure, holder: Option<Id>) -> Figure {
        let has_circles =
            matches!(procedure.kind, ProcedureKind::Closure | ProcedureKind::Macro | ProcedureKind::Fexpr)
                && procedure.environment.is_some();
        let name = TextLine::of([self.name(id)]);
        let lines = match holder {
            _ if self.format.lines == 0 => {
                [name].into_iter().chain(remark(procedure).map(TextLine::small)).collect()
            }
            _ if self.format.place != TextPlace::Attached => vec![name],
            Some(holder) => vec![name, TextLine::small("text of").then(self.name(holder))],
            None => {
                let parameters = self.parameters(Code::spaced(&procedure.parameters));
                let label = if parameters.text.is_empty() { "no parameters" } else { "parameters:" };
                let head = match remark(procedure) {
                    Some(remark) => {
                        vec![name.then(StyledWord::small(remark)), TextLine::small(label).then(parameters)]
                    }
                    None => vec![name.then(StyledWord::small(label)).then(parameters)],
                };
                [head, TextLine::small("body:").labelling(self.body(procedure))].concat()
            }
        };
        Figure {
            lines,
            ..Figure::new(if has_circles { FigureKind::Closure } else { FigureKind::Definition })
        }
    }

    /// The figure of a text that stands apart, headed by the names of its closures.
    fn text(&self, procedure: &Procedure, closures: &[Id]) -> Figure {
        let name = if procedure.name.is_empty() { "λ" } else { &procedure.name };
        let header = self.parameters(format!("{name} ({})", Code::spaced(&procedure.parameters)));
        let mut lines: Vec<TextLine> =
            closures.chunks(6).map(|ids| TextLine::of(ids.iter().map(|&id| self.name(id)))).collect();
        let last = lines.pop().unwrap_or_default();
        lines.push(last.then(header));
        lines.extend(remark(procedure).map(TextLine::small));
        lines.extend(TextLine::default().labelling(self.body(procedure)));
        Figure { lines, ..Figure::new(FigureKind::Text) }
    }

    /// A list of parameters, cut to the width of the code.
    fn parameters(&self, list: String) -> StyledWord {
        let shown = clip(&list, if self.format.lines == ALL { 120 } else { self.format.columns });
        self.has_cut_code.set(self.has_cut_code.get() || shown != list);
        StyledWord::plain(shown)
    }

    fn body(&self, procedure: &Procedure) -> impl Iterator<Item = StyledWord> {
        self.bodies[&procedure.text].iter().cloned().map(StyledWord::plain)
    }

    /// The lines of an expression. It is what its box is for, so it has a line even where procedures have none.
    fn expression(&self, code: &Code) -> Vec<StyledWord> {
        let lines = if self.format.lines == ALL { ALL } else { self.format.lines.clamp(1, EXPRESSION_LINES) };
        let (lines, is_cut) = fitted_round_hole(code, CodeFormat { lines, ..self.format });
        self.has_cut_code.set(self.has_cut_code.get() || is_cut);
        lines.into_iter().map(StyledWord::plain).collect()
    }

    /// The lines of a continuation or a process: what is left to do, and in which frames.
    fn work(&self, work: &Work) -> Vec<TextLine> {
        let mut lines = Vec::new();
        for (index, piece) in work.pending.iter().enumerate() {
            let code =
                if self.hidden.values { vec![StyledWord::blank()] } else { self.expression(&piece.code) };
            let mut own = TextLine::small(if index == 0 { "next:" } else { "then:" }).labelling(code);
            // The frame's name goes beside the shortest line, where it widens the box least.
            if let Some(line) = own.iter_mut().rev().min_by_key(|line| line.width()) {
                *line = std::mem::take(line).then(self.whereabouts(piece.frame.as_deref()));
            }
            lines.extend(own);
        }
        lines.extend((work.omitted > 0).then(|| TextLine::small(format!("then: {}", more(work.omitted)))));
        if lines.is_empty() { vec![TextLine::small("nothing left to do")] } else { lines }
    }

    /// The words that say in which frame some code will be evaluated.
    fn whereabouts(&self, frame: Option<&str>) -> StyledWord {
        let words = frame.map(|name| format!("in {}", short_name(name))).unwrap_or_default();
        StyledWord::small(words).blank_if(self.hidden.links)
    }
}

/// The last row of a figure that has `count` rows left out.
fn omission(count: usize) -> Option<FigureRow> {
    (count > 0).then(|| FigureRow::remark("", more(count)))
}

/// The remark on a procedure that is not an ordinary closure.
fn remark(procedure: &Procedure) -> Option<&'static str> {
    match procedure.kind {
        ProcedureKind::Closure if procedure.environment.is_none() => Some("no environment"),
        ProcedureKind::Closure | ProcedureKind::Equation => None,
        ProcedureKind::Macro => Some("a macro"),
        ProcedureKind::Fexpr => Some("a FEXPR"),
        ProcedureKind::Labelled => Some("closed at each lookup"),
        ProcedureKind::List => Some("a LAMBDA list"),
    }
}
