//! An interpreter's text as a row of definitions, which can be replaced and compared one by one.

mod difference;

pub use difference::{Change, Side, changes};

use crate::syntax::{Datum, Notation, ReadError, Reader};

#[derive(Clone, Default)]
pub struct Listing {
    pub definitions: Vec<Definition>,
    /// The comments after the last of them.
    pub postscript: String,
}

/// A top-level form, which is usually a definition.
#[derive(Clone)]
pub struct Definition {
    /// As it was typed, with the comments above it and beside it.
    pub text: String,
    /// How much of `text` comes before the form.
    start: usize,
    pub form: Datum,
}

impl Listing {
    /// `offset` is the place of the text among the session's sources, for the sake of an error.
    pub fn read(text: &str, offset: u32, notation: Notation) -> Result<Listing, ReadError> {
        let (mut reader, mut definitions, mut taken) = (Reader::new(text, offset, notation), Vec::new(), 0);
        while let Some(form) = reader.next_form()? {
            let [start, end] = [form.span.start, form.span.end].map(|at| (at - offset) as usize);
            let beside = text[end..].lines().next().filter(|line| line.trim_start().starts_with(';'));
            let (from, to) =
                (start - text[taken..start].trim_start().len(), end + beside.map_or(0, str::len));
            definitions.push(Definition { text: text[from..to].to_owned(), start: start - from, form });
            taken = to;
        }
        Ok(Listing { definitions, postscript: text[taken..].trim().to_owned() })
    }

    /// Puts each of the other's definitions in the place of the one with its name. A new procedure goes beside the
    /// last one that was replaced. The other new forms go at the end, where all that they use has been defined.
    pub fn changed_by(mut self, changes: Listing) -> Listing {
        let (mut next, mut has_added) = (0, false);
        for new in changes.definitions {
            let place = self.definitions.iter().position(|old| old.is_namesake_of(&new));
            match place {
                Some(place) if !has_added || new.is_procedure() => {
                    self.definitions[place] = new;
                    next = place + 1;
                }
                None if new.is_procedure() || new.is_macro() => {
                    self.definitions.insert(next.min(self.definitions.len()), new);
                    next += 1;
                }
                _ => {
                    place.map(|place| self.definitions.remove(place));
                    self.definitions.push(new);
                    has_added = true;
                }
            }
        }
        self
    }

    pub fn text(&self) -> String {
        let texts = self.definitions.iter().map(|definition| definition.text.as_str());
        let paragraphs: Vec<_> =
            texts.chain([self.postscript.as_str()]).filter(|text| !text.is_empty()).collect();
        paragraphs.join("\n\n") + "\n"
    }

    /// The last definition of a name, which is given as it is stored.
    pub fn find(&self, name: &str) -> Option<&Definition> {
        self.definitions.iter().rfind(|definition| definition.form.defined_name() == Some(name))
    }
}

impl Definition {
    /// A structure may share its name with a procedure.
    fn is_namesake_of(&self, other: &Definition) -> bool {
        let is_structure = |it: &Definition| it.form.head() == Some("DEFINE-STRUCTURE");
        self.form.defined_name().is_some()
            && self.form.defined_name() == other.form.defined_name()
            && is_structure(self) == is_structure(other)
    }

    fn is_procedure(&self) -> bool {
        match self.form.elements() {
            [_, target, value, ..] if self.form.head() == Some("DEFINE") => {
                target.as_symbol().is_none() || value.head() == Some("LAMBDA")
            }
            _ => false,
        }
    }

    fn is_macro(&self) -> bool {
        matches!(self.form.head(), Some("DEFMACRO" | "DEFINE-SYNTAX" | "DEFINE-SYNTAX-RULE"))
    }

    /// The sentences of the comment above it.
    fn sentences(&self) -> Vec<String> {
        let lines = self.text[..self.start].lines().map(|line| line.trim().trim_start_matches(';'));
        let comment = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
        comment.split_inclusive(". ").map(|sentence| sentence.trim().to_owned()).collect()
    }
}
