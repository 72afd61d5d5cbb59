//! A cell as it is read: the magics at its top, then forms and line magics.
//!
//! All of it is checked before any of it runs, and it is then read again a form at a time, so that a long cell
//! takes little memory. A `%dialect` on the way changes the notation of what follows.

use std::rc::Rc;

use super::graded::Marking;
use super::interpreters::Making;
use super::magic::{CellMagic, LineMagic, Magic};
use crate::Limits;
use crate::dialect::{Dialect, Modifier, Named, Own, OwnDialects, Passing};
use crate::fault::{Fault, FaultKind};
use crate::machine::Error;
use crate::syntax::Source;
use crate::syntax::{Datum, Item, Notation, Reader, Span, ends_line};
use crate::views::View;
use crate::views::compare::Columns;

/// What the magics have chosen.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Settings {
    pub dialect: Dialect,
    /// It is `Some` if the user named the dialect.
    pub own: Option<Own>,
    pub is_by_need: bool,
}

impl Settings {
    pub fn switched_to(self, named: Named) -> Settings {
        Settings { dialect: named.dialect, own: named.own, ..self }
    }

    /// For a run that leaves the session as it was, where a name that says how operands are passed has its way.
    pub fn for_copy_in(self, named: Named) -> Settings {
        Settings { is_by_need: self.is_by_need && !named.names_passing, ..self.switched_to(named) }
    }

    /// The dialect that code runs in. A lasting `%need` passes over a dialect that has no use for it.
    pub fn in_force(self) -> Dialect {
        if self.is_by_need { self.by_need().unwrap_or(self.dialect) } else { self.dialect }
    }

    pub fn by_need(self) -> Result<Dialect, String> {
        if self.own.is_some_and(|own| own.is_interpreter) {
            return Err(
                "Call-by-need has no meaning here: your interpreter decides how operands are passed."
                    .to_owned(),
            );
        }
        let refusal = |why| format!("Call-by-need has no meaning in `{}`: {why}.", self.dialect);
        self.dialect.modified(Modifier::Passing(Passing::Need)).map_err(refusal)
    }
}

/// The cell magics of one cell.
#[derive(Clone, Default)]
pub struct Header {
    pub dialect: Option<Named>,
    pub guess: Option<String>,
    pub marking: Option<Marking>,
    pub making: Option<Making>,
    pub is_by_need: Option<bool>,
    pub columns: Option<Columns>,
    pub view: Option<Rc<dyn View>>,
    pub is_timed: bool,
    pub is_live: bool,
    /// The last of them.
    pub span: Span,
}

/// The rest of a source, from some point on.
#[derive(Clone)]
pub struct Body {
    pub source: Source,
    start: usize,
    most_parts: usize,
    /// The dialects that the user has named by then.
    own: OwnDialects,
    /// The dialect that `%reset` returns to.
    first: Dialect,
}

pub enum Statement {
    Form(Datum),
    Magic(LineMagic, Span),
}

pub fn bad_magic(message: impl Into<String>, span: Span) -> Error {
    Error::at(Fault::new(FaultKind::BadMagic, message), span)
}

impl Header {
    /// Reads the cell magics at the top of a source. `first` is the kernel's own dialect.
    pub fn read(
        source: Source,
        settings: Settings,
        first: Dialect,
        own: &OwnDialects,
        limits: &Limits,
    ) -> Result<(Header, Body), Error> {
        let mut header = Header::default();
        let mut body =
            Body { source, start: 0, most_parts: limits.most_parts_read(), own: own.clone(), first };
        while let Some((line, span)) = body.leading_magic(header.over(settings).dialect) {
            // In what a cell is guessed to print, a semicolon may be text.
            let is_text =
                line.split_whitespace().nth(1).is_some_and(|word| word.eq_ignore_ascii_case("prints"));
            let line = if is_text {
                body.source.text[body.source.range(span).start..body.after(span).start].to_owned()
            } else {
                line
            };
            let Magic::Cell(magic) = Magic::read(&line, own).map_err(|why| bad_magic(why, span))? else {
                break;
            };
            header.add(magic).map_err(|why| bad_magic(why, span))?;
            (header.span, body) = (span, body.after(span));
        }
        if header.marking.is_some() {
            header.dialect.get_or_insert(first.into());
            header.is_by_need.get_or_insert(false);
        }
        if header.is_by_need == Some(true) && header.columns.is_none() {
            header.over(settings).by_need().map_err(|why| bad_magic(why, header.span))?;
        }
        Ok((header, body))
    }

    fn add(&mut self, magic: CellMagic) -> Result<(), &'static str> {
        match magic {
            CellMagic::Dialect(named) if self.dialect.is_none() => {
                self.dialect = Some(named);
                self.is_by_need = self.is_by_need.or(named.names_passing.then_some(false));
            }
            CellMagic::Predict(guess) if self.guess.is_none() => self.guess = Some(guess),
            CellMagic::Predict(_) => return Err("A cell can have only one guess."),
            CellMagic::Compare(columns) if self.columns.is_none() => self.columns = Some(columns),
            CellMagic::Checks(dialect, marking) if self.marking.is_none() => {
                self.marking = Some(marking);
                dialect.map_or(Ok(()), |named| self.add(CellMagic::Dialect(named)))?;
            }
            CellMagic::Interpreter(making) if self.making.is_none() => self.making = Some(making),
            CellMagic::Dialect(..)
            | CellMagic::Interpreter(_)
            | CellMagic::Compare(_)
            | CellMagic::Checks(..) => {
                return Err(
                    "This cell has that magic already. `%%compare A B` runs a cell in several dialects.",
                );
            }
            CellMagic::View(view) if self.view.is_none() => self.view = Some(view),
            CellMagic::View(_) => {
                return Err("A cell can have only one view, such as `%%diagram` or `%%step`.");
            }
            CellMagic::Need(is_on) => self.is_by_need = Some(is_on),
            CellMagic::Live => self.is_live = true,
            CellMagic::Time => self.is_timed = true,
        }
        let has_another = self.guess.is_some()
            || self.columns.is_some()
            || self.view.is_some()
            || self.is_live
            || self.is_timed;
        let chooses = self.dialect.is_some() || self.is_by_need.is_some() || self.marking.is_some();
        if self.making.is_some() && (has_another || chooses) {
            return Err(
                "`%%interpreter` goes with no other magic. `in DIALECT` says what the cell is written in.",
            );
        }
        if self.marking.is_some() && has_another {
            return Err(
                "`%%checks` gives a mark and nothing else, so it goes only with `%%dialect` and `%%need`.",
            );
        }
        if self.guess.is_some() && (self.columns.is_some() || self.is_live) {
            return Err(
                "`%%predict` runs its cell once, for real, so it cannot go with `%%compare` or `%%live`.",
            );
        }
        Ok(())
    }

    /// A live cell shows its errors and goes on, since a later definition may mend them. None can mend these.
    pub fn check_live(&self, body: &Body, settings: Settings) -> Result<(), Error> {
        if body.is_empty(settings.dialect) {
            return Err(bad_magic("`%%live` needs some code below it to follow.", self.span));
        }
        // Each column reads the cell in its own notation.
        if self.columns.is_some() { Ok(()) } else { body.statements(settings.dialect).map(drop) }
    }

    /// The settings inside the cell, given those outside it.
    pub fn over(&self, outside: Settings) -> Settings {
        let settings = self.dialect.map_or(outside, |named| outside.switched_to(named));
        Settings { is_by_need: self.is_by_need.unwrap_or(outside.is_by_need), ..settings }
    }
}

impl Body {
    fn reader(&self, notation: Notation) -> Reader<'_> {
        Reader::new(&self.source.text, self.source.offset, notation).within(self.most_parts).from(self.start)
    }

    /// Its text, and the place of that among the session's sources.
    pub fn text(&self) -> (&str, u32) {
        (&self.source.text[self.start..], self.source.offset + self.start as u32)
    }

    /// What follows a magic line.
    pub fn after(&self, magic: Span) -> Body {
        let end = self.source.range(magic).end;
        let start =
            self.source.text[end..].find(ends_line).map_or(self.source.text.len(), |length| end + length);
        Body { start, ..self.clone() }
    }

    fn leading_magic(&self, dialect: Dialect) -> Option<(String, Span)> {
        self.reader(dialect.notation).next_magic().filter(|(line, _)| line.starts_with("%%"))
    }

    /// Whether it holds nothing but blanks and comments.
    pub fn is_empty(&self, dialect: Dialect) -> bool {
        self.reader(dialect.notation).is_finished()
    }

    /// Its forms, in a cell where a line magic is refused for this reason.
    pub fn forms_alone(&self, dialect: Dialect, why: &str) -> Result<Vec<Datum>, Error> {
        let form = |statement| match statement {
            Statement::Form(form) => Ok(form),
            Statement::Magic(_, span) => Err(bad_magic(why, span)),
        };
        self.statements(dialect)?.map(form).collect()
    }

    /// Fails if any of it cannot be read.
    pub fn statements(&self, dialect: Dialect) -> Result<Statements, Error> {
        let mut statements = Statements {
            rest: self.clone(),
            dialect,
            notation: dialect.notation,
            forms_left: 0,
            has_form_after_load: false,
        };
        let (mut trial, mut has_loaded) = (statements.clone(), false);
        while let Some(statement) = trial.read()? {
            match statement {
                Statement::Form(_) => {
                    statements.forms_left += 1;
                    statements.has_form_after_load |= has_loaded;
                }
                Statement::Magic(magic, _) => has_loaded |= matches!(magic, LineMagic::Load(_)),
            }
        }
        Ok(statements)
    }
}

/// What is left of a body that is known to be readable.
#[derive(Clone)]
pub struct Statements {
    rest: Body,
    dialect: Dialect,
    notation: Notation,
    pub forms_left: usize,
    pub has_form_after_load: bool,
}

impl Statements {
    pub fn source(&self) -> &Source {
        &self.rest.source
    }

    /// A file that was loaded may have switched to another notation, which what follows is then read in, or
    /// have named dialects.
    pub fn go_on_in(&mut self, dialect: Dialect, own: &OwnDialects) -> Result<(), Error> {
        (self.dialect, self.rest.own) = (dialect, own.clone());
        if dialect.notation != self.notation {
            *self = self.rest.statements(dialect)?;
        }
        Ok(())
    }

    fn read(&mut self) -> Result<Option<Statement>, Error> {
        let mut reader = self.rest.reader(self.notation);
        if let Some((language, span)) = reader.language()
            && let dialect = Dialect::for_language(&language)
            && dialect.notation != self.dialect.notation
        {
            (self.dialect, self.notation) = (dialect, dialect.notation);
            return Ok(Some(Statement::Magic(LineMagic::Dialect(Some(dialect.into())), span)));
        }
        let item = reader.next_item()?;
        (self.rest.start, self.notation) = (reader.position(), reader.notation());
        Ok(Some(match item {
            None => return Ok(None),
            Some(Item::Form(datum)) => Statement::Form(datum),
            Some(Item::Magic { line, span }) => {
                let (own, refused) = (&mut self.rest.own, |why| bad_magic(why, span));
                let magic = line_magic(&line, own).map_err(refused)?;
                let switch = match &magic {
                    LineMagic::Dialect(named) => *named,
                    LineMagic::Name(naming) => own.add(naming, self.dialect).map_err(refused)?,
                    LineMagic::Reset => {
                        *own = OwnDialects::default();
                        Some(self.rest.first.into())
                    }
                    _ => None,
                };
                if let Some(Named { dialect, .. }) = switch {
                    (self.dialect, self.notation) = (dialect, dialect.notation);
                }
                Statement::Magic(magic, span)
            }
        }))
    }
}

impl Iterator for Statements {
    type Item = Statement;

    fn next(&mut self) -> Option<Statement> {
        let statement = self.read().ok()??;
        self.forms_left -= usize::from(matches!(statement, Statement::Form(_)));
        Some(statement)
    }
}

fn line_magic(line: &str, own: &OwnDialects) -> Result<LineMagic, String> {
    match Magic::read(line, own)? {
        Magic::Line(magic) => Ok(magic),
        Magic::Cell(_) => {
            let name = line.split(' ').next().unwrap_or(line);
            Err(format!(
                "`{name}` applies to a whole cell, so it belongs at the top, before any form or line magic."
            ))
        }
    }
}
