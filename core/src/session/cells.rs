//! The notebook's cells, and which definitions they still hold.
//!
//! Lithp's editor tells the session of every cell. Any other front end at most names the cell that it runs, and those
//! that were deleted, and then a definition is looked for only in the cell that made it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Session;
use super::script::{Header, Settings, Statement};
use crate::console::Console;
use crate::dialect::{Dialect, Named, Naming};
use crate::machine::{Error, Machine};
use crate::syntax::{Datum, Notation, Reader, Source, Span};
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

impl Session {
    /// Before a cell runs. Until its first statement, the whole cell is the maker.
    pub(super) fn take_note_of_cells(&mut self, cell: Option<&Cell>, console: &Console) {
        let deleted = if self.cells.is_none() { console.host.deleted_cells() } else { &[] };
        if !deleted.is_empty() {
            let ids: FxHashSet<_> = deleted.iter().map(|id| Stamp::of(id.as_str())).collect();
            self.judge(&[], |maker| ids.contains(&maker.cell));
        }
        deleted.iter().map(String::as_str).chain(console.host.cell()).for_each(|id| self.live.drop_cell(id));
        let is_outside =
            |ran: &Cell| self.cells.as_ref().is_some_and(|all| all.iter().all(|it| it.id != ran.id));
        self.machine.top.ghosts.maker = cell.map(|cell| {
            Rc::new(Maker {
                cell: Stamp::of(&*cell.id),
                text: cell.text(),
                statements: vec![cell.text()],
                span: Span::NOWHERE,
                heading: Some(heading_of(&cell.code)),
                dialect: self.lasting.dialect,
                origin: cell.origin.as_deref().unwrap_or_default().into(),
                fate: is_outside(cell).then_some(Fate::Outside),
                is_told: false.into(),
            })
        });
    }

    /// One of the cell's own statements is about to run, and is the maker of whatever is defined meanwhile.
    pub(super) fn begin_statement(&mut self, span: Span, dialect: Dialect) {
        let Machine { top, sources, .. } = &mut self.machine;
        if let Some(maker) = top.ghosts.maker.as_mut().map(Rc::make_mut) {
            let text = sources.text(span).unwrap_or_default();
            (maker.statements, maker.heading) =
                (vec![stamp_of(text, dialect.notation)], Some(heading_of(text)));
            (maker.span, maker.dialect) = (span, dialect);
        }
    }

    /// A dialect has been given this name.
    pub(super) fn take_note_of_dialect(&mut self, naming: &Naming) {
        let (Naming::Row(name, _) | Naming::Interpreter { name, .. }) = naming;
        let Ok(Named { dialect, own, .. }) = self.own.parse(name) else { return };
        let text = self.own.written(own).map(|written| &written.source.text);
        self.machine.note_dialect_made(
            name,
            Stamp::of((dialect, self.own.procedure_of(own), text)),
            text.is_some(),
        );
    }

    /// A form is about to run, perhaps in a dialect of the user's.
    pub(super) fn take_note_of_form(&mut self, form: &Datum, settings: Settings) {
        if self.cells.is_some() && settings.own.is_some() {
            let title = self.own.title(settings.own, settings.in_force());
            self.machine.note_dialect_used(title.split('+').next().unwrap_or_default());
            if let Some(interpreter) = self.own.interpreter(settings.own) {
                let like = interpreter.written.as_ref().map_or(settings.dialect, |written| written.like);
                self.machine.note_handed(form, &title, like);
            }
        }
    }

    /// After a cell has run well. A file that it has loaded again no longer holds the definitions that have left its text.
    pub(super) fn release_what_files_dropped(&mut self) {
        let Machine { top, sources, heap, dialect, .. } = &mut self.machine;
        let Some(now) = &top.ghosts.maker else { return };
        let on_one_line = |text| Reader::on_one_line(text, dialect.notation);
        let mut files = FxHashMap::default();
        let loaded = top.ghosts.made.iter().filter_map(|&name| sources.find(top.latest(name)?.span));
        for file in loaded.filter(|source| source.origin != now.origin) {
            files.entry(&file.origin).or_insert_with(|| on_one_line(&file.text));
        }
        if !files.is_empty() {
            top.disown(|it| {
                let text = sources.find(it.span).and_then(|source| files.get(&source.origin));
                let form = sources.text(it.span).filter(|_| heap.symbols.is_interned(it.name));
                text.zip(form).is_some_and(|(text, form)| !text.contains(&on_one_line(form)))
            });
        }
    }

    /// After a cell has run, or has failed to: looks again for what it made before, and tells of the ghosts that it
    /// relied on.
    pub(super) fn settle_ghosts(&mut self, ran: Option<&Cell>, console: &mut Console) {
        let top = &mut self.machine.top;
        (top.ghosts.made, top.ghosts.read) = Default::default();
        let (Some(ran), Some(now)) = (ran, top.ghosts.maker.clone()) else { return };
        let run: FxHashSet<_> =
            top.makers().filter(|it| it.origin == now.origin).map(|it| it.heading).collect();
        for earlier in top.makers().filter(|it| it.cell == now.cell && it.origin != now.origin) {
            if earlier.heading.is_some() && run.contains(&earlier.heading) {
                Rc::make_mut(earlier).heading = None;
            }
        }
        let is_told = self.cells.is_some();
        let cells = self.cells.clone().unwrap_or_else(|| Rc::new([ran.clone()]));
        self.judge(&cells, |maker| maker.cell == now.cell && !(is_told && maker.fate == Some(Fate::Edited)));

        let Machine { top, heap, .. } = &self.machine;
        let haunted = top.haunted(&heap.symbols);
        let ghosts = self.reads.keys().filter_map(|read| haunted.get(&self.version_read(read)?));
        let mut ghosts: Vec<_> = ghosts.map(|ghost| top.unheld_source(ghost)).collect();
        ghosts.sort_unstable_by_key(|it| it.number);
        ghosts.retain(|it| now.fate.is_none() && !top.private.contains(&it.name));
        ghosts.retain(|it| top.ghosts.earlier_maker(it).is_some_and(|maker| !maker.is_told.replace(true)));
        history::tell_of_ghosts(&self.machine, &ghosts, is_told, console);
    }

    /// Looks in these cells for the makers that are `in_doubt`. A version is held by any cell that has a statement
    /// which made it. It is also held while that statement is being edited, or its cell cannot be read.
    pub(super) fn judge(&mut self, cells: &[Cell], in_doubt: impl Fn(&Maker) -> bool) {
        let Machine { top, limits, .. } = &mut self.machine;
        // The stamp and the heading of each statement that a cell would run at top level.
        let read = |cell: &Cell, dialect| -> Result<Vec<(Stamp, Stamp)>, Error> {
            let source = Source { origin: "".into(), text: cell.code.as_str().into(), offset: 0 };
            let settings = Settings { dialect, ..Settings::default() };
            let (header, body) =
                Header::read(source.clone(), settings, self.first_dialect, &self.own, limits)?;
            if header.making.is_some() {
                return Ok(vec![(cell.text(), heading_of(&cell.code))]);
            }
            let is_private = header.is_live || header.columns.is_some() || header.marking.is_some();
            let statements = body.statements(header.over(settings).dialect)?.filter(|_| !is_private);
            let texts = statements.map(|it| source.text.get(source.range(it.span())).unwrap_or_default());
            Ok(texts.map(|text| (stamp_of(text, dialect.notation), heading_of(text))).collect())
        };
        let by_id: FxHashMap<_, _> =
            cells.iter().map(|cell| (Stamp::of(&*cell.id), (cell, cell.text()))).collect();
        let mut readings = FxHashMap::default();
        for maker in top.makers().filter(|maker| in_doubt(maker)) {
            let own = by_id.get(&maker.cell);
            let (holder, fate) = if own.is_some_and(|&(_, text)| text == maker.text) {
                (None, None)
            } else {
                let (holders, headings) = readings.entry(maker.dialect.notation).or_insert_with(|| {
                    let (mut holders, mut headings) = (FxHashMap::default(), FxHashSet::default());
                    for (&id, &(cell, text)) in &by_id {
                        let Ok(statements) = read(cell, maker.dialect) else { continue };
                        headings.insert((id, None));
                        headings.extend(statements.iter().map(|&(_, heading)| (id, Some(heading))));
                        holders.extend(statements.iter().map(|&(statement, _)| (statement, (id, text))));
                    }
                    (holders, headings)
                });
                let holder = maker.statements.iter().find_map(|statement| holders.get(statement).copied());
                let is_being_edited = maker.heading.is_some()
                    && (headings.contains(&(maker.cell, maker.heading))
                        || !headings.contains(&(maker.cell, None)));
                let fate = match own {
                    Some(_) => (!is_being_edited).then_some(Fate::Edited),
                    None => maker.fate.filter(|&fate| fate == Fate::Outside).or(Some(Fate::Deleted)),
                };
                (holder, fate.filter(|_| holder.is_none()))
            };
            if holder.is_some() || fate != maker.fate {
                let maker = Rc::make_mut(maker);
                (maker.cell, maker.text) = holder.unwrap_or((maker.cell, maker.text));
                (maker.fate, maker.is_told) = (fate, (maker.is_told.get() && fate.is_some()).into());
            }
        }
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

/// Sums up the first two words of a statement, such as `define` and `tax`, or `%dialect` and `mine`.
fn heading_of(statement: &str) -> Stamp {
    let code = statement.lines().map(|line| line.split(';').next().unwrap_or_default());
    let words = code.flat_map(|line| line.split(|c: char| c.is_whitespace() || "()[]".contains(c)));
    let words = words.filter_map(|word| word.split_inclusive('=').next()).take(2);
    Stamp::of(Vec::from_iter(words.map(|word| word.trim_end_matches('=').to_uppercase())))
}
