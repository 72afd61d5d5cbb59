//! A datum as source text, which reads back as the same datum.

use super::outline::Outline;
use super::spelling::{spell, spell_character, spell_readably, spell_string};
use super::{Datum, DatumKind, LetterCase, Room};

enum Unwritten<'a> {
    Write(&'a Datum),
    /// An empty list where nobody would write `NIL`.
    EmptyList,
    Dot,
    Close,
}

impl Datum {
    /// The datum on one line.
    pub fn to_text(&self, case: LetterCase) -> String {
        self.outline(case).finish(None)
    }

    /// The datum on as many lines as it needs.
    pub fn to_lines(&self, case: LetterCase, room: Room) -> String {
        self.outline(case).finish(Some(room))
    }

    pub(super) fn outline(&self, case: LetterCase) -> Outline {
        let mut outline = Outline::default();
        let mut steps = vec![Unwritten::Write(self)];
        while let Some(step) = steps.pop() {
            match step {
                Unwritten::Write(datum) => datum.begin(case, &mut outline, &mut steps),
                Unwritten::EmptyList => outline.atom("()"),
                Unwritten::Dot => outline.prefix(". "),
                Unwritten::Close => outline.close(")"),
            }
        }
        outline
    }

    /// Writes an atom, or opens a list and leaves the rest of it in `steps`.
    fn begin<'a>(&'a self, case: LetterCase, outline: &mut Outline, steps: &mut Vec<Unwritten<'a>>) {
        let (opener, items, tail) = match &self.kind {
            DatumKind::Symbol(name) => return outline.atom(&spell_readably(name, case)),
            DatumKind::Boolean(truth) if case == LetterCase::Upper => {
                return outline.atom(if *truth { "#T" } else { "NIL" });
            }
            DatumKind::Boolean(truth) => return outline.atom(if *truth { "#t" } else { "#f" }),
            DatumKind::Bytes(bytes) => return outline.atom(&super::spell_bytes(bytes)),
            DatumKind::Reference(label) => return outline.atom(&format!("#{label}#")),
            DatumKind::Labelled(label, inner) => {
                outline.prefix(&format!("#{label}="));
                return steps.push(Unwritten::Write(inner));
            }
            DatumKind::Number(number) => return outline.atom(&number.to_string()),
            DatumKind::String(text) => return outline.atom(&spell_string(text)),
            DatumKind::Character(c) => return outline.atom(&spell_character(*c)),
            DatumKind::List(items) if items.is_empty() && case == LetterCase::Kept => {
                return outline.atom("()");
            }
            DatumKind::List(items) if items.is_empty() => return outline.atom(&spell("NIL", case)),
            DatumKind::List(items) => ("(", items, None),
            DatumKind::Dotted(items, tail) => ("(", items, Some(tail)),
            DatumKind::Vector(items) => ("#(", items, None),
        };
        let takes_list = matches!(
            items.first().and_then(Datum::as_symbol),
            Some("QUOTE" | "LAMBDA" | "FLAMBDA" | "LET" | "LET*" | "LETREC" | "LABELS" | "DO")
        );
        let step = |(index, item): (usize, &'a Datum)| match item.as_list() {
            Some([]) if takes_list && index == 1 => Unwritten::EmptyList,
            _ => Unwritten::Write(item),
        };
        if let Some(mark) = self.quote_mark() {
            outline.prefix(mark);
            steps.push(step((1, &items[1])));
            return;
        }
        outline.open(opener);
        steps.push(Unwritten::Close);
        steps.extend(tail.into_iter().flat_map(|tail| [Unwritten::Write(tail), Unwritten::Dot]));
        steps.extend(items.iter().enumerate().rev().map(step));
    }

    fn quote_mark(&self) -> Option<&'static str> {
        let [head, operand] = self.as_list()? else { return None };
        let would_splice = operand.as_symbol().is_some_and(|name| name.starts_with('@'));
        mark_for(head.as_symbol()?).filter(|&mark| mark != "," || !would_splice)
    }
}

/// The mark that is short for a list of this name and one more element.
pub fn mark_for(name: &str) -> Option<&'static str> {
    let marks = [("QUOTE", "'"), ("QUASIQUOTE", "`"), ("UNQUOTE", ","), ("UNQUOTE-SPLICING", ",@")];
    marks.into_iter().find(|&(own, _)| own == name).map(|(_, mark)| mark)
}
