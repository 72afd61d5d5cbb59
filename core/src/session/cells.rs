//! The notebook's cells, and which definitions they still hold.
//!
//! Lithp's editor tells the session of every cell. Any other front end at most names the cell that it runs, and those
//! that were deleted, and then a definition is looked for only in the cell that made it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Session;
use super::script::{Header, Settings, Statement};
use super::waiting::{assigned_names, defined_names};
use crate::console::Console;
use crate::dialect::Dialect;
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::syntax::{Notation, Reader, Source, Span};
use crate::toplevel::{Fate, Maker, Stamp};
use crate::views::history;

/// A cell as the page has it. One that is not a code cell has no code.
#[derive(Clone, PartialEq, Eq)]
pub struct Cell {
    pub id: String,
    pub code: String,
    /// The run whose output it shows, such as `In [3]`.
    pub origin: Option<String>,
}

impl Cell {
    pub(super) fn text(&self) -> Stamp {
        Stamp::of(self.code.trim_end())
    }
}

/// What a cell would define if it were run.
#[derive(Default)]
struct Holdings {
    statements: FxHashSet<Stamp>,
    /// In capitals, and by the look of the text.
    names: FxHashSet<String>,
    assigned: FxHashSet<String>,
}

impl Session {
    /// Before a cell runs.
    pub(super) fn take_note_of_cells(&mut self, console: &Console) {
        let deleted = if self.cells.is_none() { console.host.deleted_cells() } else { &[] };
        if !deleted.is_empty() {
            let ids: FxHashSet<_> = deleted.iter().map(|id| Stamp::of(id.as_str())).collect();
            self.judge(&[], |_, maker| ids.contains(&maker.cell));
        }
        deleted.iter().map(String::as_str).chain(console.host.cell()).for_each(|id| self.live.drop_cell(id));
    }

    /// After it has run, or has failed to: tells of the ghosts that it relied on, and enters what it made.
    pub(super) fn settle_ghosts(&mut self, ran: Option<&Cell>, console: &mut Console) {
        let made = std::mem::take(&mut self.machine.top.ghosts.made);
        self.machine.top.ghosts.read = Default::default();
        let Some(ran) = ran else {
            return made.keys().for_each(|name| _ = self.machine.top.ghosts.makers.remove(name));
        };
        let (cell, text, is_told) = (Stamp::of(&*ran.id), ran.text(), self.cells.is_some());
        let cells = self.cells.clone().unwrap_or_else(|| Rc::new([ran.clone()]));
        let is_inside = cells.iter().any(|cell| cell.id == ran.id);
        if !is_told {
            self.judge(&cells, |name, maker| maker.cell == cell && !made.contains_key(&name));
        }
        if is_inside {
            let Machine { top, heap, .. } = &mut self.machine;
            let haunted = top.haunted();
            let mut ghosts: Vec<_> = self
                .reads
                .keys()
                .filter_map(|name| haunted.get(&heap.symbols.find(name)?).copied())
                .collect();
            ghosts.sort_unstable();
            ghosts.retain(|ghost| {
                top.ghosts.makers.get_mut(ghost).is_some_and(|it| !std::mem::replace(&mut it.is_told, true))
            });
            history::tell_of_ghosts(&self.machine, &ghosts, is_told, console);
        }

        let Machine { top, sources, .. } = &mut self.machine;
        let (origin, mut stamps) =
            (Rc::<str>::from(ran.origin.as_deref().unwrap_or_default()), FxHashMap::default());
        for (&name, &(span, dialect)) in &made {
            let statement = *stamps
                .entry(span)
                .or_insert_with(|| stamp_of(sources.text(span).unwrap_or_default(), dialect.notation));
            let fate = (!is_inside).then_some(Fate::Outside);
            let maker =
                Maker { cell, text, statement, dialect, origin: origin.clone(), fate, is_told: false };
            top.ghosts.makers.insert(name, maker);
        }
        // The page may have changed while the cell waited for its turn.
        if is_told && !made.is_empty() {
            self.judge(&cells, |name, _| made.contains_key(&name));
        }
    }

    /// Looks in these cells for the definitions that are `in_doubt`. One is held by any cell that has the form that
    /// made it, and by its own cell for as long as that defines the name.
    pub(super) fn judge(&mut self, cells: &[Cell], in_doubt: impl Fn(Symbol, &Maker) -> bool) {
        let mut makers = std::mem::take(&mut self.machine.top.ghosts.makers);
        let places: FxHashMap<_, _> =
            cells.iter().zip(0..).map(|(cell, place)| (Stamp::of(&*cell.id), (place, cell.text()))).collect();
        let mut readings = FxHashMap::default();
        for (&name, maker) in makers.iter_mut().filter(|(name, maker)| in_doubt(**name, maker)) {
            let own = places.get(&maker.cell);
            maker.fate = if own.is_some_and(|&(_, text)| text == maker.text) {
                None
            } else {
                let (holdings, holders) = readings.entry(maker.dialect.notation).or_insert_with(|| {
                    let holdings: Vec<_> =
                        cells.iter().map(|cell| self.holdings(cell, maker.dialect)).collect();
                    let held = holdings.iter().zip(cells).flat_map(|(held, cell)| {
                        let holder = (Stamp::of(&*cell.id), cell.text());
                        held.statements.iter().map(move |&statement| (statement, holder))
                    });
                    let holders: FxHashMap<_, _> = held.collect();
                    (holdings, holders)
                });
                let is_assigned_only = self.machine.top.latest(name).is_some_and(|it| it.is_assigned_only);
                let name = self.machine.heap.symbols.name(name).to_uppercase();
                let makes = |held: &Holdings| held.assigned.contains(&name) || held.names.contains(&name);
                match (holders.get(&maker.statement), own) {
                    (Some(&holder), _) => {
                        (maker.cell, maker.text) = holder;
                        None
                    }
                    // Any other assignment would make the variable as well.
                    _ if is_assigned_only && holdings.iter().any(makes) => None,
                    (None, Some(&(place, _))) => {
                        let own: &Holdings = &holdings[place];
                        (!own.names.contains(&name)).then_some(Fate::Edited)
                    }
                    (None, None) => maker.fate.filter(|&fate| fate == Fate::Outside).or(Some(Fate::Deleted)),
                }
            };
            maker.is_told &= maker.fate.is_some();
        }
        self.machine.top.ghosts.makers = makers;
    }

    fn holdings(&self, cell: &Cell, dialect: Dialect) -> Holdings {
        let source = Source { origin: "".into(), text: cell.code.as_str().into(), offset: 0 };
        let (settings, mut holdings) = (Settings { dialect, ..Settings::default() }, Holdings::default());
        let read =
            Header::read(source.clone(), settings, self.first_dialect, &self.own, &self.machine.limits)
                .and_then(|(header, body)| Ok((body.statements(header.over(settings).dialect)?, header)));
        let Ok((statements, header)) = read else {
            return Holdings {
                names: names_defined_in(&cell.code),
                assigned: words_in(&cell.code).collect(),
                ..holdings
            };
        };
        let is_private =
            header.is_live || header.columns.is_some() || header.marking.is_some() || header.making.is_some();
        for statement in statements.filter(|_| !is_private) {
            if let Statement::Form(form) = &statement {
                holdings.names.extend(defined_names(form).into_iter().map(str::to_uppercase));
                holdings.assigned.extend(assigned_names(form).map(str::to_uppercase));
            }
            let text = source.text.get(source.range(statement.span())).unwrap_or_default();
            holdings.statements.insert(stamp_of(text, dialect.notation));
        }
        holdings
    }
}

impl Statement {
    pub(super) fn span(&self) -> Span {
        match self {
            Statement::Form(form) => form.span,
            Statement::Magic(_, span) => *span,
        }
    }
}

/// Sums up a form or a magic, without its comments and its indentation.
fn stamp_of(statement: &str, notation: Notation) -> Stamp {
    Stamp::of(Reader::on_one_line(statement, notation))
}

/// The words of a text that need not be readable, in capitals.
pub(super) fn words_in(text: &str) -> impl Iterator<Item = String> + Clone {
    let code = text.lines().map(|line| line.split(';').next().unwrap_or_default());
    let words = code.flat_map(|line| line.split(|c: char| c.is_whitespace() || "()[]".contains(c)));
    words.filter(|word| !word.is_empty()).map(str::to_uppercase)
}

/// Whether a cell may give a dialect this name. One that loads a file may give any.
pub(super) fn may_name_dialect(cell: &Cell, name: &str) -> bool {
    let names_it = |line: &str| match &Vec::from_iter(words_in(&line.replace('=', " = ")).take(3))[..] {
        [magic, named, rest @ ..] if *named == name.to_uppercase() => {
            magic == "%%INTERPRETER"
                || magic == "%DIALECT" && rest.iter().any(|word| word == "=" || word == "BY")
        }
        [magic, ..] => magic == "%LOAD",
        [] => false,
    };
    cell.code.lines().filter(|line| line.trim_start().starts_with('%')).any(names_it)
}

/// The names that such a text seems to define.
pub(super) fn names_defined_in(text: &str) -> FxHashSet<String> {
    let name = |(word, next): (String, String)| match next.as_str() {
        "=" => Some(word),
        _ => word.starts_with("DEF").then_some(next),
    };
    words_in(text).zip(words_in(text).skip(1)).filter_map(name).collect()
}
