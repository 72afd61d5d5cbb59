//! Programs in files: finding one, and reading its forms.

use std::path::{Path, PathBuf};

use crate::console::Console;
use crate::dialect::{Features, Keyword};
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::machine::Machine;
use crate::syntax::{Datum, DatumKind, Item, Notation, Reader, Span, decode};

/// How deep files may load or include one another.
pub const MOST_NESTED_FILES: usize = 16;

fn cannot_load(name: &str, why: impl std::fmt::Display) -> Fault {
    Fault::new(FaultKind::FileError, format!("Cannot load {name}: {why}"))
}

impl Machine {
    /// The path of a file. One that is asked for by another is looked for beside that one first.
    pub(super) fn find_program(
        &self,
        name: &str,
        endings: &[&str],
        asker: Span,
        console: &mut Console,
    ) -> Option<String> {
        let folder = self.sources.find(asker).and_then(|source| Path::new(&*source.origin).parent());
        let at_home = || Some(std::env::home_dir()?.join(name.strip_prefix("~/")?));
        let places = [
            folder.map(|folder| folder.join(name)),
            at_home(),
            Some(self.state.extent.path(name, &self.heap).into()),
        ];
        let with_endings =
            |path: PathBuf| endings.iter().map(move |ending| format!("{}{ending}", path.display()));
        let mut paths = places.into_iter().flatten().flat_map(with_endings);
        paths.find(|path| console.host.has_file(Path::new(path)))
    }

    /// The path and the text of a file.
    pub fn read_program(
        &self,
        name: &str,
        endings: &[&str],
        asker: Span,
        console: &mut Console,
    ) -> Result<(String, String), Fault> {
        let path = self.find_program(name, endings, asker, console).unwrap_or_else(|| name.to_owned());
        let bytes = console.read_file(&path).map_err(|why| cannot_load(name, why))?;
        Ok((path, decode(&bytes).map_err(|why| cannot_load(name, why))?))
    }

    /// The place of the innermost call that the user wrote.
    pub(in crate::machine) fn users_place(&self) -> Span {
        self.activations()
            .map(|call| self.code.sites[call.pc].span)
            .find(|span| !span.is_nowhere())
            .unwrap_or_default()
    }

    /// The name of the file in which that call was written, or false if it was in a cell.
    pub(in crate::machine) fn users_file(&mut self, console: &mut Console) -> Value {
        let name = self.sources.find(self.users_place()).map(|source| source.origin.to_string());
        name.filter(|name| console.host.has_file(Path::new(name)))
            .map_or(Value::FALSE, |name| self.heap.string(&name))
    }

    /// The forms of a file, as a list that knows where each was written.
    pub(in crate::machine) fn forms_of_file(
        &mut self,
        name: &str,
        console: &mut Console,
    ) -> Result<Value, Fault> {
        let forms = self.read_forms(name, self.dialect.notation, self.users_place(), console, 0)?;
        Ok(self.heap.load(&Datum::list(forms, Span::NOWHERE)))
    }

    pub(in crate::machine) fn read_forms(
        &mut self,
        name: &str,
        notation: Notation,
        asker: Span,
        console: &mut Console,
        nesting: usize,
    ) -> Result<Vec<Datum>, Fault> {
        if nesting > MOST_NESTED_FILES {
            return Err(cannot_load(
                name,
                format!("files are nested {MOST_NESTED_FILES} deep. Does one include itself?"),
            ));
        }
        let (path, text) = self.read_program(name, &["", ".scm"], asker, console)?;
        // All the forms are held at once, and a part takes a couple of bytes to write.
        let most_parts = self.limits.most_parts_read();
        if text.len() > 2 * most_parts {
            return Err(Fault::no_room(&format!("{name} is too large to read all at once")));
        }
        let source = self.admit(&path, &text)?;
        let mut reader = Reader::new(&source.text, source.offset, notation).within(most_parts);
        let mut forms = Vec::new();
        let unreadable =
            |why: &str, span| Fault::new(FaultKind::ReadError, format!("In {}: {why}", source.place(span)));
        while let Some(item) = reader.next_item().map_err(|error| unreadable(&error.message, error.span))? {
            console.check_interrupt()?;
            match item {
                Item::Form(mut form) => {
                    self.include_files(&mut form, console, nesting)?;
                    forms.push(form);
                }
                Item::Magic { span, .. } => {
                    return Err(unreadable("A file with magics in it is run by %load.", span));
                }
            }
        }
        Ok(forms)
    }

    /// Puts the forms of the files in place of each `INCLUDE`, so that a definition's text is whole.
    pub fn include_files(
        &mut self,
        form: &mut Datum,
        console: &mut Console,
        nesting: usize,
    ) -> Result<(), Fault> {
        let mut waiting = Vec::from_iter(self.dialect.has(Features::REPORT_FORMS).then_some(form));
        while let Some(Datum { kind: DatumKind::List(items), span, has_label, .. }) = waiting.pop() {
            let head = items.first().and_then(Datum::as_symbol).filter(|&name| !self.is_users_name(name));
            let name_of = |item: &Datum| {
                if let DatumKind::String(name) = &item.kind { Some(name.clone()) } else { None }
            };
            let (notation, names) =
                match (head, items.iter().skip(1).map(name_of).collect::<Option<Vec<_>>>()) {
                    (Some("INCLUDE" | "INCLUDE-LIBRARY-DECLARATIONS"), Some(names)) => {
                        (self.dialect.notation, names)
                    }
                    (Some("INCLUDE-CI"), Some(names)) => (Notation::FoldedScheme, names),
                    _ if head.and_then(Keyword::named).is_some_and(Keyword::quotes) => continue,
                    _ => {
                        waiting.extend(items.iter_mut().filter(|item| item.as_list().is_some()));
                        continue;
                    }
                };
            let keyword = if head == Some("INCLUDE-LIBRARY-DECLARATIONS") { "DECLARATIONS" } else { "BEGIN" };
            *items = vec![Datum::symbol(keyword, items[0].span)];
            for name in names {
                items.extend(self.read_forms(&name, notation, *span, console, nesting + 1)?);
            }
            *has_label = items.iter().any(|item| item.has_label);
        }
        Ok(())
    }

    fn is_users_name(&self, name: &str) -> bool {
        self.heap.symbols.find(name).is_some_and(|name| self.top.resolve(&self.top_context(), name).is_some())
    }
}
