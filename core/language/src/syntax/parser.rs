//! Tokens to S-expressions. What is still open waits on a stack, so nothing here recurses.

use rustc_hash::FxHashSet;

use super::lexer::{Bracket, Lexer, Nesting, Token};
use super::{Datum, DatumKind, Notation, ReadError, Span, unclosed};
use crate::base::platform::MAX_DEPTH;
use crate::number::Number;

pub fn too_deep(span: Span) -> ReadError {
    ReadError::new(
        format!("This is nested more than {MAX_DEPTH} deep, which is the limit for source text."),
        span,
    )
}

/// A list whose closing bracket has not come yet.
pub struct OpenList {
    pub bracket: Bracket,
    pub opener: Span,
    pub items: Vec<Datum>,
    /// How many items came before the dot, and where it stands.
    dot: Option<(usize, Span)>,
    starred: bool,
}

enum Unfinished {
    List(OpenList),
    /// A mark that waits for one datum.
    Mark {
        mark: Mark,
        span: Span,
        within: Option<Bracket>,
    },
}

#[derive(Clone, Copy)]
enum Mark {
    /// Puts it in a list with this head.
    Wrap(&'static str),
    Discard,
    Label(u32),
}

struct Parser<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    pending: Vec<Unfinished>,
    labels: FxHashSet<u32>,
}

/// Reads the next S-expression, if there is one. `<a b>` comes back as `(LIST a b)`, and a starred
/// list as `(ENDLESS a b)`.
pub fn parse(lexer: &mut Lexer) -> Result<Option<Datum>, ReadError> {
    parse_unless(lexer, &mut || false)
}

pub fn parse_unless(
    lexer: &mut Lexer,
    interrupted: &mut dyn FnMut() -> bool,
) -> Result<Option<Datum>, ReadError> {
    let mut parser = Parser { lexer, pending: Vec::new(), labels: FxHashSet::default() };
    let (mut parts, mut first) = (0, None);
    loop {
        let Some((token, span)) = parser.lexer.next_token(parser.context())? else {
            return parser.end_of_text().map_or(Ok(None), Err);
        };
        let first = *first.get_or_insert(span);
        parts += if matches!(token, Token::Prefix(_)) { 2 } else { 1 };
        if parts > parser.lexer.most_parts || interrupted() {
            return Err(ReadError::too_large(first));
        }
        if let Some(datum) = parser.accept(token, span)?
            && let Some(whole) = parser.deliver(datum)?
        {
            return Ok(Some(whole));
        }
    }
}

impl Parser<'_, '_> {
    fn context(&self) -> Nesting {
        match self.pending.last() {
            None => Nesting { within: None, after_prefix: false },
            Some(Unfinished::List(list)) => Nesting { within: Some(list.bracket), after_prefix: false },
            Some(&Unfinished::Mark { within, .. }) => Nesting { within, after_prefix: true },
        }
    }

    /// Returns the datum that the token completes.
    fn accept(&mut self, token: Token, span: Span) -> Result<Option<Datum>, ReadError> {
        let within = self.context().within;
        match token {
            Token::Atom(DatumKind::Reference(label)) if !self.labels.contains(&label) => {
                return Err(ReadError::new(format!("No datum before this has the label #{label}=."), span));
            }
            Token::Disputed(kind) => return Ok(Some(Datum { is_disputed: true, ..Datum::new(kind, span) })),
            Token::Language(name) => {
                let name = Datum::new(DatumKind::String(name), span);
                return Ok(Some(Datum::list(vec![Datum::symbol("#LANG", span), name], span)));
            }
            Token::Label(label) => {
                self.labels.insert(label);
                self.pending.push(Unfinished::Mark { mark: Mark::Label(label), span, within });
            }
            Token::Atom(kind) => return Ok(Some(Datum::new(kind, span))),
            Token::Close(closer) => return self.close(closer, span).map(Some),
            Token::Open(bracket) => {
                let list = OpenList { bracket, opener: span, items: Vec::new(), dot: None, starred: false };
                self.pending.push(Unfinished::List(list));
            }
            Token::Prefix(head) => {
                if head.starts_with("UNQUOTE") {
                    self.refuse_doubtful_backquote()?;
                }
                self.pending.push(Unfinished::Mark { mark: Mark::Wrap(head), span, within });
            }
            Token::Discard => self.pending.push(Unfinished::Mark { mark: Mark::Discard, span, within }),
            Token::Dot => match self.pending.last_mut() {
                Some(Unfinished::List(list)) if list.takes_dot() => list.dot = Some((list.items.len(), span)),
                // Racket reads `(a . < . b)` as `(< a b)`.
                Some(Unfinished::List(list))
                    if self.lexer.notation == Notation::Racket
                        && list.dot.is_some_and(|(before, _)| list.items.len() == before + 1) =>
                {
                    list.items.rotate_right(1);
                    list.dot = None;
                }
                _ => return Err(misplaced_dot(span)),
            },
            Token::Star => match self.pending.last_mut() {
                Some(Unfinished::List(list)) if !list.items.is_empty() => list.starred = true,
                _ => return Err(ReadError::new("A star repeats the element before it, as in <0*>.", span)),
            },
        }
        if self.pending.len() > MAX_DEPTH { Err(too_deep(span)) } else { Ok(None) }
    }

    /// Gives a datum to whatever waits for it, or back to the caller if nothing does.
    fn deliver(&mut self, mut datum: Datum) -> Result<Option<Datum>, ReadError> {
        loop {
            match self.pending.last_mut() {
                None => return Ok(Some(datum)),
                Some(Unfinished::List(list)) => {
                    if let Some((before, dot)) = list.dot
                        && list.items.len() > before
                    {
                        return Err(misplaced_dot(dot));
                    }
                    list.items.push(datum);
                    return Ok(None);
                }
                Some(&mut Unfinished::Mark { mark, span, .. }) => {
                    self.pending.pop();
                    let whole = Span { start: span.start, end: datum.span.end };
                    datum = match mark {
                        Mark::Wrap(head) => Datum::list(vec![Datum::symbol(head, span), datum], whole),
                        Mark::Label(label) => Datum::new(DatumKind::Labelled(label, Box::new(datum)), whole),
                        Mark::Discard => return Ok(None),
                    };
                }
            }
        }
    }

    fn close(&mut self, closer: char, span: Span) -> Result<Datum, ReadError> {
        loop {
            let list = match self.pending.pop() {
                Some(Unfinished::List(list)) => list,
                Some(Unfinished::Mark { span, .. }) => {
                    return Err(ReadError::new(self.nothing_follows(span), span));
                }
                None => {
                    let message = format!(
                        "This {closer} has nothing to close. Delete it, or look for a bracket that closed too early."
                    );
                    return Err(ReadError::new(message, span));
                }
            };
            if list.bracket.closer() == closer {
                return list.finish(span);
            }
            if !self.is_less_than(&list) {
                let (opener, wanted) = (list.bracket.opener(), list.bracket.closer());
                let line = self.lexer.cursor.at(span).line();
                let message = format!(
                    "This {opener} needs a {wanted} to close it, but a {closer} comes first, on line {line}."
                );
                return Err(ReadError::new(message, list.opener));
            }
            for item in std::iter::once(Datum::symbol("<", list.opener)).chain(list.items) {
                self.deliver(item)?;
            }
        }
    }

    /// Whether a `<` that no `>` has closed was the name in an ordinary `(< a b)`.
    fn is_less_than(&self, list: &OpenList) -> bool {
        list.bracket == Bracket::Angle
            && matches!(self.pending.last(), Some(Unfinished::List(_)))
            && self.lexer.cursor.at(list.opener).peek_second().is_some_and(super::lexer::is_delimiter)
    }

    /// Typesetting turns both `'` and a backquote into `‘`, and at a comma it matters which it was.
    fn refuse_doubtful_backquote(&self) -> Result<(), ReadError> {
        let mut doubtful = None;
        for pending in self.pending.iter().rev() {
            match *pending {
                Unfinished::Mark { mark: Mark::Wrap("QUASIQUOTE"), .. } => return Ok(()),
                Unfinished::Mark { span, .. } if self.lexer.cursor.source(span) == "‘" => {
                    doubtful = Some(span)
                }
                _ => {}
            }
        }
        let message = "This curly quote ‘ (U+2018) may stand for ' or, since a comma follows, for a backquote. Type the one you mean.";
        doubtful.map_or(Ok(()), |span| Err(ReadError::new(message, span)))
    }

    fn nothing_follows(&self, mark: Span) -> String {
        match self.lexer.cursor.at(mark).peek() {
            Some('\'') => "Nothing follows this quote mark. One mark quotes the whole next thing, as in 'a or '(a b); it is never closed.".into(),
            Some(',') => "Nothing follows this comma. The elements of a list are separated by spaces alone.".into(),
            _ => format!("Nothing follows this {}, which applies to the next expression.", self.lexer.cursor.source(mark)),
        }
    }

    fn end_of_text(&self) -> Option<ReadError> {
        let lists = self.pending.iter().filter_map(|pending| match pending {
            Unfinished::List(list) => Some(list),
            Unfinished::Mark { .. } => None,
        });
        match *self.pending.last()? {
            Unfinished::Mark { span, .. } => Some(ReadError::incomplete(self.nothing_follows(span), span)),
            Unfinished::List(_) => unclosed::explain(&lists.collect::<Vec<_>>(), self.lexer),
        }
    }
}

fn misplaced_dot(span: Span) -> ReadError {
    ReadError::new(
        "A dot belongs inside parentheses, just before the last element, as in (a . b) or (a b . c).",
        span,
    )
}

impl OpenList {
    fn takes_dot(&self) -> bool {
        matches!(self.bracket, Bracket::Round | Bracket::Square | Bracket::Curly)
            && !self.items.is_empty()
            && self.dot.is_none()
    }

    fn finish(self, closer: Span) -> Result<Datum, ReadError> {
        let Self { bracket, opener, mut items, dot, starred } = self;
        let kind = match (bracket, dot) {
            (Bracket::Vector, _) => DatumKind::Vector(items),
            (Bracket::Table(mark), _) => {
                if let Some(odd) = items.iter().find(|item| item.elements().is_empty()) {
                    return Err(ReadError::new("An entry of a hash is written (key . value).", odd.span));
                }
                DatumKind::Vector([Datum::symbol(mark, opener)].into_iter().chain(items).collect())
            }
            (Bracket::Bytes, _) => DatumKind::Bytes(items.iter().map(byte).collect::<Result<_, _>>()?),
            (Bracket::Angle, _) => {
                if !items.is_empty() {
                    items.insert(0, Datum::symbol(if starred { "ENDLESS" } else { "LIST" }, opener));
                }
                DatumKind::List(items)
            }
            (_, None) => DatumKind::List(items),
            (_, Some((before, dot))) => {
                let tail = items.split_off(before).pop().ok_or_else(|| misplaced_dot(dot))?;
                with_tail(items, tail)
            }
        };
        Ok(Datum::new(kind, Span { start: opener.start, end: closer.end }))
    }
}

fn byte(datum: &Datum) -> Result<u8, ReadError> {
    let byte =
        if let DatumKind::Number(Number::Integer(n)) = &datum.kind { u8::try_from(n).ok() } else { None };
    byte.ok_or_else(|| ReadError::new("A bytevector holds only integers from 0 to 255.", datum.span))
}

/// `(a . (b c))` is just `(a b c)`.
fn with_tail(mut items: Vec<Datum>, tail: Datum) -> DatumKind {
    match tail.kind {
        DatumKind::List(rest) => {
            items.extend(rest);
            DatumKind::List(items)
        }
        DatumKind::Dotted(rest, last) => {
            items.extend(rest);
            DatumKind::Dotted(items, last)
        }
        _ => DatumKind::Dotted(items, Box::new(tail)),
    }
}
