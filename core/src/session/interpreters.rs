//! `%interpreter`, which shows interpreters, and `%%interpreter`, which makes a dialect of one.

use std::rc::Rc;

use super::Session;
use super::script::{Body, Settings, bad_magic};
use crate::console::Console;
use crate::dialect::{Dialect, Features, Interpreter, Named, Naming, OwnDialects, Written, free_name};
use crate::interpreter::{self, LIKE};
use crate::machine::Error;
use crate::syntax::{Notation, Reader, Span};
use crate::views::interpreter::draw;
use crate::views::interpreter::model::{Listing, changes};

const USAGE: &str = "It is written `%%interpreter NAME [from DIALECT] [in DIALECT] [eval=NAME]`.";

/// What the line `%%interpreter` says.
#[derive(Clone)]
pub struct Making {
    name: String,
    base: Option<Named>,
    host: Option<Dialect>,
    eval: Option<String>,
}

impl Making {
    pub fn read(rest: &str, own: &OwnDialects) -> Result<Making, String> {
        let mut words = rest.split_whitespace();
        let mut making =
            Making { name: free_name(words.next().ok_or(USAGE)?)?, base: None, host: None, eval: None };
        while let Some(word) = words.next() {
            match &*word.to_lowercase() {
                "from" if making.base.is_none() => making.base = Some(own.parse(words.next().ok_or(USAGE)?)?),
                "in" if making.host.is_none() => {
                    let host = own.parse(words.next().ok_or(USAGE)?)?;
                    if host.is_interpreter() || !host.dialect.has(Features::COND) {
                        return Err(
                            "It needs a built-in dialect with DEFINE after `in`, such as `scheme`.".into()
                        );
                    }
                    making.host = Some(host.dialect);
                }
                _ => making.eval = Some(Interpreter::eval_in(word).ok_or(USAGE)?),
            }
        }
        Ok(making)
    }
}

impl Session {
    /// The text of the interpreter behind a dialect, and the notation that it is in.
    fn text_behind(
        &self,
        named: Named,
        span: Span,
        console: &mut Console,
    ) -> Result<(String, Notation), Error> {
        if let Some(written) = self.own.written(named.own) {
            return Ok((written.source.text.to_string(), written.host.notation));
        }
        if let Some(procedure) = self.own.procedure_of(named.own) {
            let title = self.own.title(named.own, named.dialect);
            let why = format!(
                "`{title}` is your procedure `{procedure}`, and has no text of its own. `%%interpreter` makes one that has."
            );
            return Err(bad_magic(why, span));
        }
        let notation =
            if named.dialect.has(Features::BOOT_FILE) { named.dialect.notation } else { Notation::Scheme };
        Ok((interpreter::text(named.dialect, console)?, notation))
    }

    fn listing_behind(&self, named: Named, span: Span, console: &mut Console) -> Result<Listing, Error> {
        if named.dialect.has(Features::BOOT_FILE) {
            let why = format!(
                "`{}` is written in itself. `%interpreter {0}` shows its boot file, whose definitions a cell can replace.",
                named.dialect
            );
            return Err(bad_magic(why, span));
        }
        let (text, notation) = self.text_behind(named, span, console)?;
        Ok(Listing::read(&text, 0, notation)?)
    }

    pub(super) fn show_interpreter(
        &self,
        named: Named,
        span: Span,
        console: &mut Console,
    ) -> Result<(), Error> {
        let (text, notation) = self.text_behind(named, span, console)?;
        let title = self.own.title(named.own, named.dialect);
        let heading = match self.own.interpreter(named.own) {
            Some(Interpreter { eval, written: Some(written), .. }) => {
                let host = Some(written.host).filter(|&host| host != self.first_dialect);
                let host = host.map(|host| format!(" in {host}")).unwrap_or_default();
                let eval =
                    eval.as_ref().map(|name| format!(" eval={}", name.to_lowercase())).unwrap_or_default();
                format!("%%interpreter {title}{host}{eval}\n")
            }
            _ if named.dialect.has(Features::BOOT_FILE) => String::new(),
            _ => format!("%%interpreter {:.40}\n", format!("my-{}", title.replace('+', "-"))),
        };
        console.show(draw::page(&heading, &text, notation));
        Ok(())
    }

    pub(super) fn show_difference(
        &self,
        pair: [Named; 2],
        span: Span,
        console: &mut Console,
    ) -> Result<(), Error> {
        let listings =
            [self.listing_behind(pair[0], span, console)?, self.listing_behind(pair[1], span, console)?];
        let changes = |columns| changes(listings.each_ref(), LIKE, columns);
        let are_same = changes(draw::SIDE_WIDTH).is_empty();
        let written = pair.map(|named| self.own.written(named.own));
        let likes = [0, 1].map(|side| written[side].map_or(pair[side].dialect, |written| written.like));
        let [host, other_host] =
            written.map(|written| written.map_or(self.first_dialect, |written| written.host));
        let mut note = String::from(if are_same { "Their definitions are the same. " } else { "" });
        if host != other_host {
            note += &format!("One is written in `{host}`, and the other in `{other_host}`. ");
        }
        let [a, b] = likes.map(Dialect::for_interpreted_programs);
        if *a != *b || are_same && *likes[0] != *likes[1] {
            note += "They differ in something that the pages are supplied with or leave out, such as notation, primitives or macros.";
        }
        let titles = pair.map(|named| self.own.title(named.own, named.dialect));
        console.show(draw::difference(&titles, changes, note.trim_end(), console.page_width));
        Ok(())
    }

    /// Runs a cell that is an interpreter. If that fails, an earlier one of its name stands.
    pub(super) fn make_interpreter(
        &mut self,
        making: &Making,
        body: &Body,
        span: Span,
        console: &mut Console,
    ) -> Result<(), Error> {
        let base_own = making.base.and_then(|base| base.own);
        let inherited = self.own.written(base_own).map(|base| base.host);
        let host = making.host.or(inherited).unwrap_or(self.first_dialect);
        body.forms_alone(
            host,
            "An interpreter's cell holds only Lisp. Put this magic in a cell of its own.",
        )?;
        let (text, offset) = body.text();
        let mut listing = Listing::read(text, offset, host.notation)?;
        if let Some(base) = making.base {
            listing = self.listing_behind(base, span, console)?.changed_by(listing);
        }
        let like = self.dialect_it_is_like(&listing, span)?.unwrap_or(host);

        let source = self.machine.admit(&format!("the interpreter {}", making.name), &listing.text())?;
        let mut reader = Reader::new(&source.text, source.offset, host.notation);
        let forms = std::iter::from_fn(|| reader.next_form().transpose()).collect::<Result<Vec<_>, _>>()?;
        let namespace = self.machine.load_interpreter(&forms, host, like, console)?;

        let replaced = self.own.parse(&making.name).ok().and_then(|old| self.own.written(old.own)).cloned();
        let eval = making.eval.clone().or_else(|| self.own.interpreter(base_own)?.eval.clone());
        let procedure = if namespace.names.contains_key("RUN") { "run" } else { "driver" }.to_owned();
        let written = Some(Rc::new(Written { source, host, like, namespace }));
        let naming = Naming::Interpreter {
            name: making.name.clone(),
            interpreter: Interpreter { procedure, eval, written },
        };
        self.own.add(&naming, like.for_interpreted_programs()).map_err(|why| bad_magic(why, span))?;
        self.take_note_of_dialect(&naming);
        if let Some(old) = replaced.filter(|old| !self.own.holds(old)) {
            self.machine.forget_private(old.namespace.names.values().copied());
        }
        // If the old one was in force then the new one is, and its programs may be in another notation.
        if let Some(written) = self.own.written(self.lasting.own) {
            self.lasting = Settings { dialect: written.like.for_interpreted_programs(), ..self.lasting };
        }
        Ok(())
    }

    /// The dialect that the definition `(define like 'DIALECT)` names, if there is one.
    fn dialect_it_is_like(&self, listing: &Listing, span: Span) -> Result<Option<Dialect>, Error> {
        let Some(definition) = listing.find(LIKE) else { return Ok(None) };
        let quoted = definition.form.elements().get(2).filter(|value| value.head() == Some("QUOTE"));
        let Some(name) = quoted.and_then(|value| value.elements().get(1)?.as_symbol()) else {
            return Ok(None);
        };
        let dialect = Dialect::parse(name)
            .map_err(|why| bad_magic(format!("`like` must name a built-in dialect. {why}"), span))?;
        if dialect.has(Features::BOOT_FILE) {
            return Err(bad_magic(
                format!("`{dialect}` is written in itself, and supplies nothing to an interpreter."),
                span,
            ));
        }
        Ok(Some(dialect))
    }
}
