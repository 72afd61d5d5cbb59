//! Notes on code that runs without an error, but may not mean what its writer thinks.

use rustc_hash::FxHashMap;

use super::Session;
use crate::Display;
use crate::base::text::clip;
use crate::console::Console;
use crate::dialect::{Dialect, Features, Keyword, Special};
use crate::heap::{Symbol, Value};
use crate::number::Number;
use crate::syntax::{Datum, DatumKind, Notation, Reader, Source, ends_line, is_operator, spell};
use crate::toplevel::{Definition, Meaning};

/// The notes that a session has given, and gives only once.
#[derive(Clone, Default)]
pub struct Noted {
    dotted_integer: bool,
    /// The source in which an operator was last found astray, by its offset.
    stray_operator: Option<u32>,
    /// The source in which a name was last found bound twice, by its offset.
    repeated_name: Option<u32>,
}

impl Session {
    /// Looks over a form that is about to be run.
    pub(super) fn note_on_text(&mut self, form: &Datum, source: &Source, console: &mut Console) {
        let (dialect, given) = (self.machine.dialect, &mut self.notes);
        if console.is_column || self.is_rehearsal {
            return;
        }
        // In the papers a dot after an integer is at home.
        if !given.dotted_integer
            && dialect.notation == Notation::Modern
            && let Some(typed) = dotted_integer(form, source)
        {
            given.dotted_integer = true;
            console.announce(Display::plain(format!(
                "`{typed}` is an integer here, as it is in the papers. For a float, write `{typed}0`."
            )));
        }
        if given.stray_operator != Some(source.offset)
            && let Some(operator) = stray_operator(form, source, &dialect)
        {
            given.stray_operator = Some(source.offset);
            let (name, line) = (operator.to_text(dialect.case), source.line_number(operator.span));
            console.announce(Display::plain(format!(
                "The `{name}` on line {line} is not called. An operator comes first, inside parentheses, as in ({name} 1 2)."
            )));
        }
        if given.repeated_name != Some(source.offset)
            && let Some(names) = repeated_name(form, &dialect)
        {
            given.repeated_name = Some(source.offset);
            let [first, second] = names.map(|name| clip(&source.text[source.range(name.span)], 30));
            let line = source.line_number(names[1].span);
            console.announce(Display::plain(if first == second {
                format!("`{first}` is bound twice on line {line}, so one of its values cannot be reached.")
            } else {
                format!("`{first}` and `{second}` on line {line} are one name here, so one of their values cannot be reached.")
            }));
        }
    }

    /// Looks at a name that a form has just defined.
    pub(super) fn note_on_definition(&mut self, name: Value, console: &mut Console) {
        let Some(name) = name.as_symbol().filter(|_| !console.is_column && !self.is_rehearsal) else {
            return;
        };
        for note in [self.hidden_keyword(name), self.malformed_part(name)].into_iter().flatten() {
            console.announce(Display::plain(note));
        }
    }

    /// A malformed part of a procedure is an error only when it is reached, which may be much later or never.
    fn malformed_part(&mut self, name: Symbol) -> Option<String> {
        let (context, machine) = (self.machine.top_context(), &mut self.machine);
        let Definition { form, mentions, .. } = machine.top.resolve(&context, name)?.definition()?.clone();
        let fault = machine.compiler().first_malformed(form, context)?;
        let source = machine.sources.find(fault.span)?;
        // A macro's operands need not be code, and the cell may yet give a name another meaning.
        let mut reader = Reader::new(&source.text, 0, context.dialect.notation);
        let forms = Vec::from_iter(std::iter::from_fn(|| reader.next_form().ok()?));
        let defined = Vec::from_iter(forms.iter().flat_map(super::waiting::defined_names));
        let is_in_doubt = |&name: &Symbol| match machine.top.resolve(&context.for_operator(), name) {
            Some(version) => version.meaning.is_macro(),
            None => defined.contains(&machine.heap.symbols.name(name)),
        };
        let line = Some(source.line_number(fault.span)).filter(|_| !mentions.iter().any(is_in_doubt))?;
        Some(format!("As things stand, line {line} will fail if it is reached. {}", fault.message))
    }

    fn hidden_keyword(&self, name: Symbol) -> Option<String> {
        let (machine, dialect) = (&self.machine, self.machine.dialect);
        let text = machine.heap.symbols.name(name);
        let keyword = Keyword::named(text)
            .filter(|keyword| keyword.is_named_in(&dialect) && !keyword.is_often_defined())?;
        let version = machine.top.resolve(&machine.top_context().for_operator(), name)?;
        let is_procedure = match &version.meaning {
            Meaning::Value(value) => value.is_closure() || value.as_primitive().is_some(),
            meaning => !meaning.is_macro(),
        };
        let name = spell(text, dialect.case);
        if keyword.is_reserved(&dialect, false) && !dialect.has(Features::HYGIENE) {
            return (is_procedure || version.meaning.is_macro()).then(|| {
                format!("In `{dialect}`, ({name} ...) is always the special form, so it will not call this definition.")
            });
        }
        (is_procedure && !dialect.passing.is_lazy() && keyword.0.special != Special::Define).then(|| {
            format!(
                "`{name}` was a special form. It is now a procedure, so its operands are evaluated first."
            )
        })
    }
}

/// The first integer that is written like `1.`, which in most languages would be a float.
fn dotted_integer(form: &Datum, source: &Source) -> Option<String> {
    let is_integer = |part: &&Datum| matches!(part.kind, DatumKind::Number(Number::Integer(_)));
    let mut typed = form.parts(|_| true).filter(is_integer).map(|part| &source.text[source.range(part.span)]);
    typed.find(|typed| typed.ends_with('.') && !typed.starts_with('#')).map(|typed| clip(typed, 30))
}

fn special(form: &Datum, dialect: &Dialect) -> Option<Special> {
    let keyword = Keyword::named(form.head()?)?;
    keyword.is_in(dialect).then_some(keyword.0.special)
}

/// Two parameters of one procedure, or two variables of one `LET`, that have the same name.
fn repeated_name<'f>(form: &'f Datum, dialect: &Dialect) -> Option<[&'f Datum; 2]> {
    let is_code = |part: &Datum| {
        !matches!(special(part, dialect), Some(Special::Quote | Special::Quasiquote | Special::SyntaxRules))
    };
    form.parts(is_code).find_map(|part| {
        let special = special(part, dialect)?;
        let is_named = special == Special::Let && part.elements().get(1)?.as_symbol().is_some();
        let list = part.elements().get(1 + usize::from(is_named))?.elements();
        let names: Vec<_> = match special {
            Special::Lambda => list.iter().collect(),
            Special::Define => list.iter().skip(1).collect(),
            Special::Let => list.iter().filter_map(|binding| binding.elements().first()).collect(),
            _ => return None,
        };
        let mut seen = FxHashMap::default();
        names.into_iter().find_map(|name| {
            // An underscore says that the value is not wanted.
            let text = name.as_symbol().filter(|&text| text != "_")?;
            Some([seen.insert(text, name)?, name])
        })
    })
}

/// An operator that is an expression by itself, and whose value is dropped, as in `(define (f x) x + 1)`.
fn stray_operator<'f>(form: &'f Datum, source: &Source, dialect: &Dialect) -> Option<&'f Datum> {
    let is_stray = |part: &&Datum| part.as_symbol().is_some_and(is_operator);
    if is_stray(&form) {
        let next = source.text[source.range(form.span).end..].chars().find(|&c| c != ' ' && c != '\t');
        return next.is_some_and(|c| c != ';' && !ends_line(c)).then_some(form);
    }
    let dropped =
        |steps: &'f [Datum], first| steps.get(first..steps.len().saturating_sub(1))?.iter().find(is_stray);
    let is_code =
        |part: &Datum| !matches!(special(part, dialect), Some(Special::Quote | Special::Quasiquote));
    form.parts(is_code).find_map(|part| match special(part, dialect)? {
        Special::Define | Special::Lambda | Special::Let | Special::LetStar => dropped(part.elements(), 2),
        Special::Progn | Special::When | Special::Unless => dropped(part.elements(), 1),
        Special::Cond => part.elements()[1..].iter().find_map(|clause| dropped(clause.elements(), 1)),
        _ => None,
    })
}
