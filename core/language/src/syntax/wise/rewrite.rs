//! Wise's expressions as ordinary ones: capitals, starred lists, and his `if` and `letrec`.
//!
//! One text can be sent to every dialect, so whatever can only be ordinary Lisp is left as it is.

use rustc_hash::FxHashSet;

use super::infix;
use crate::syntax::characters::Cursor;
use crate::syntax::parser::too_deep;
use crate::syntax::{Datum, DatumKind, MAX_DEPTH, ReadError, Span};

/// A form such as `(CAR '(A B))` would be nonsense with its capitals quoted, so it is ordinary Lisp.
pub fn top_level_form(form: Datum, text: Cursor) -> Result<Datum, ReadError> {
    let mut rewriter = Rewriter::new(text);
    rewriter.quotes_capitals = !rewriter.is_list_in_capitals(&form);
    rewriter.rewrite(form)
}

/// In `x = (A B C)`, the list in capitals is data.
pub fn defined_value(value: Datum, text: Cursor) -> Result<Datum, ReadError> {
    let mut rewriter = Rewriter::new(text);
    let is_data =
        rewriter.is_list_in_capitals(&value) && !text.source(value.span).contains(char::is_lowercase);
    rewriter.rewrite(if is_data { value.quoted() } else { value })
}

/// What a part of a form is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Code,
    Quoted,
    /// Quoted, up to a comma.
    Template,
    /// Names being bound.
    Names,
    /// A list of bindings, as in `LET`.
    Bindings,
    /// A name and its expression.
    Binding,
}

struct Rewriter<'a> {
    text: Cursor<'a>,
    quotes_capitals: bool,
    /// The names that the form has bound so far, which are variables even in capitals.
    variables: FxHashSet<String>,
}

impl<'a> Rewriter<'a> {
    fn new(text: Cursor<'a>) -> Self {
        Self { text, quotes_capitals: true, variables: FxHashSet::default() }
    }

    fn is_in_capitals(&self, datum: &Datum) -> bool {
        let typed = self.text.source(datum.span);
        datum.as_symbol().is_some()
            && typed.contains(char::is_uppercase)
            && !typed.contains(|c: char| c.is_lowercase() || c == '|' || c == '\\')
    }

    /// Whether this is a list whose leftmost atom is a name in capitals.
    fn is_list_in_capitals(&self, datum: &Datum) -> bool {
        let leftmost =
            std::iter::successors(datum.elements().first(), |first| first.elements().first()).last();
        leftmost.is_some_and(|atom| self.is_in_capitals(atom))
    }

    /// Works from the outside in and from left to right, so a name is bound before it is used.
    fn rewrite(&mut self, mut form: Datum) -> Result<Datum, ReadError> {
        let mut waiting = vec![(&mut form, Role::Code, 0)];
        while let Some((datum, role, depth)) = waiting.pop() {
            if depth > MAX_DEPTH {
                return Err(too_deep(datum.span));
            }
            if datum.as_symbol().is_some() {
                self.rewrite_name(datum, role);
                continue;
            }
            if let DatumKind::List(items) = &mut datum.kind {
                self.rewrite_list(items, role, datum.span, depth)?;
            }
            let role = if matches!(datum.kind, DatumKind::Vector(_)) { Role::Quoted } else { role };
            let roles = roles_of_elements(datum.elements(), role);
            let (items, tail) = match &mut datum.kind {
                DatumKind::List(items) | DatumKind::Vector(items) => (items, None),
                DatumKind::Dotted(items, tail) => (items, Some(&mut **tail)),
                _ => continue,
            };
            waiting.extend(tail.map(|tail| (tail, roles[3], depth + 1)));
            waiting.extend(
                items.iter_mut().enumerate().rev().map(|(i, item)| (item, roles[i.min(3)], depth + 1)),
            );
        }
        Ok(form)
    }

    fn rewrite_name(&mut self, datum: &mut Datum, role: Role) {
        let Some(name) = datum.as_symbol().filter(|_| self.quotes_capitals && self.is_in_capitals(datum))
        else {
            return;
        };
        match role {
            Role::Code if !self.variables.contains(name) => *datum = datum.clone().quoted(),
            Role::Names | Role::Bindings | Role::Binding => drop(self.variables.insert(name.to_owned())),
            _ => {}
        }
    }

    fn rewrite_list(
        &self,
        items: &mut Vec<Datum>,
        role: Role,
        span: Span,
        depth: usize,
    ) -> Result<(), ReadError> {
        let Some(head) = items.first() else { return Ok(()) };
        match (head.as_symbol(), role) {
            (Some("ENDLESS"), _) if self.text.at(head.span).peek() == Some('<') => {
                if depth + items.len() > MAX_DEPTH {
                    return Err(too_deep(span));
                }
                cons_before_endless(items, span);
            }
            (Some("IF"), Role::Code | Role::Quoted | Role::Template) => {
                infix::group_comparisons(items);
                if role == Role::Code {
                    infix::refuse_other_operators(items)?;
                }
                self.drop_commenting_words(items);
                if role == Role::Code && items.len() > 4 {
                    if_to_cond(items);
                }
            }
            (Some("LETREC"), Role::Code) => pair_names_with_expressions(items)?,
            _ => {}
        }
        Ok(())
    }

    /// A word comments on the expression after it, so in `(if p then else)` the two are variables.
    fn drop_commenting_words(&self, items: &mut Vec<Datum>) {
        let word = |index: usize| {
            let name =
                items[index].as_symbol().filter(|name| matches!(*name, "IF" | "THEN" | "ELSEIF" | "ELSE"));
            name.filter(|_| !self.is_in_capitals(&items[index]))
        };
        let is_comment = |index: usize| {
            (1..items.len() - 1).contains(&index)
                && matches!((word(index), word(index + 1)), (Some(_), None) | (Some("ELSE"), Some("IF")))
        };
        let mut comments = (0..items.len()).map(is_comment).collect::<Vec<_>>().into_iter();
        items.retain(|_| comments.next() != Some(true));
    }
}

/// The roles of a list's first three elements, and of all the rest.
fn roles_of_elements(items: &[Datum], role: Role) -> [Role; 4] {
    use Role::{Binding, Bindings, Code, Names, Quoted, Template};
    let is_named = items.get(1).and_then(Datum::as_symbol).is_some();
    match (role, items.first().and_then(Datum::as_symbol).unwrap_or_default()) {
        (Code, "QUOTE") => [Quoted; 4],
        (Code, "QUASIQUOTE") => [Template; 4],
        (Template, "UNQUOTE" | "UNQUOTE-SPLICING") => [Quoted, Code, Code, Code],
        (Code, "LAMBDA" | "DEFINE") => [Quoted, Names, Code, Code],
        (Code, "LET") if is_named => [Quoted, Names, Bindings, Code],
        (Code, "LET" | "LET*" | "LETREC" | "LABELS") => [Quoted, Bindings, Code, Code],
        (Bindings, _) => [Binding; 4],
        (Binding, _) => [Names, Code, Code, Code],
        _ => [role; 4],
    }
}

/// `(ENDLESS a b c)` becomes `(CONS a (CONS b (ENDLESS c)))`.
fn cons_before_endless(items: &mut Vec<Datum>, span: Span) {
    let opener = items[0].span;
    let firsts: Vec<Datum> = items.drain(1..items.len() - 1).collect();
    for first in firsts.into_iter().rev() {
        let rest = Datum::list(std::mem::take(items), span);
        *items = vec![Datum::symbol("CONS", opener), first, rest];
    }
}

/// `(IF p a q b c)` becomes `(COND (p a) (q b) (#t c))`. With no `c`, the last clause gives `()`.
fn if_to_cond(items: &mut Vec<Datum>) {
    let keyword = items[0].span;
    let mut operands = items.split_off(1);
    let otherwise = if operands.len() % 2 == 1 { operands.pop() } else { None };
    let otherwise = otherwise.unwrap_or_else(|| Datum::list(Vec::new(), keyword));
    operands.extend([Datum::new(DatumKind::Boolean(true), otherwise.span), otherwise]);
    *items = vec![Datum::symbol("COND", keyword)];
    let mut operands = operands.into_iter();
    while let (Some(test), Some(value)) = (operands.next(), operands.next()) {
        let span = Span { start: test.span.start, end: value.span.end };
        items.push(Datum::list(vec![test, value], span));
    }
}

/// `(LETREC (a b) (x y) body)` becomes `(LETREC ((a x) (b y)) body)`.
fn pair_names_with_expressions(items: &mut Vec<Datum>) -> Result<(), ReadError> {
    let [_, names, expressions, rest @ ..] = &mut items[..] else { return Ok(()) };
    let (DatumKind::List(bindings), expressions_span) = (&mut names.kind, expressions.span) else {
        return Ok(());
    };
    if bindings.is_empty() && (rest.len() != 1 || expressions.as_list() != Some(&[]))
        || bindings.iter().any(|name| name.as_symbol().is_none())
    {
        return Ok(());
    }
    let shape = "letrec takes a list of names, a list of as many expressions, and a body";
    let (DatumKind::List(values), [_]) = (&mut expressions.kind, rest) else {
        return Err(ReadError::new(format!("{shape}: (letrec (a b) (1 2) (sum a b))."), items[0].span));
    };
    if bindings.len() != values.len() {
        let message = format!(
            "{shape}. Here the names number {} and the expressions {}.",
            bindings.len(),
            values.len()
        );
        return Err(ReadError::new(message, expressions_span));
    }
    for (binding, value) in bindings.iter_mut().zip(values.drain(..)) {
        *binding = Datum::list(vec![binding.clone(), value], binding.span);
    }
    items.remove(2);
    Ok(())
}
