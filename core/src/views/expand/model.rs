//! The steps of an expansion, each with the whole form before and after it.

use std::ops::Range;
use std::rc::Rc;

const MOST_REMARKS: usize = 4;

#[derive(Default)]
pub struct Expansion {
    pub steps: Vec<Step>,
    pub notes: Vec<String>,
}

pub struct Step {
    /// Steps are numbered from 1.
    pub number: usize,
    pub name: String,
    /// The form, and the part of it that is rewritten.
    pub before: Rc<Tokens>,
    pub part: usize,
    /// The rules that were tried. A macro that is a procedure has none.
    pub attempts: Vec<TriedRule>,
    pub end: Sequel,
}

pub enum Sequel {
    Expanded(Rc<Tokens>),
    Failed(String),
    /// There is nothing left to expand.
    Finished,
}

pub struct TriedRule {
    pub pattern: Tokens,
    pub template: Tokens,
    /// Each variable with its ellipses, and the text that it stands for.
    pub bindings: Vec<(String, String)>,
    /// Why the rule does not apply.
    pub objection: Option<String>,
}

#[derive(Default)]
pub struct Tokens {
    pub tokens: Vec<Token>,
    /// The tokens of each part.
    pub parts: Vec<Range<usize>>,
}

#[derive(Clone, Default)]
pub struct Token {
    pub text: String,
    pub role: Role,
    /// The step that brought it in, or 0.
    pub author: usize,
}

#[derive(Clone, Default, PartialEq)]
pub enum Role {
    Open,
    Close,
    /// A quotation mark, a comma or a dot.
    Prefix,
    #[default]
    Constant,
    /// A name, by its spelling without a subscript.
    Name(String, Referent),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Referent {
    /// It is data, or a part of a macro's use.
    Unknown,
    Free,
    /// It is a variable, which this token binds.
    Bound(usize),
}

impl Token {
    pub fn name(&self) -> Option<(&str, Referent)> {
        if let Role::Name(spelling, meaning) = &self.role { Some((spelling, *meaning)) } else { None }
    }

    pub fn has_subscript(&self) -> bool {
        self.name().is_some_and(|(spelling, _)| spelling != self.text)
    }
}

impl Tokens {
    /// Sentences on what hygiene has done, or has not done, for the names of the steps that are `wanted`.
    pub fn remarks(&self, wanted: impl Fn(usize) -> bool) -> Vec<String> {
        let mut remarks = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let remark = self.remark(index, token, &wanted).filter(|remark| !remarks.contains(remark));
            remarks.extend(remark);
            if remarks.len() == MOST_REMARKS {
                break;
            }
        }
        remarks
    }

    fn remark(&self, index: usize, token: &Token, wanted: impl Fn(usize) -> bool) -> Option<String> {
        let (text, (plain, meaning)) = (&token.text, token.name()?);
        let is_wanted = |token: &Token| token.author > 0 && wanted(token.author);
        let whose = |token: &Token| if token.author == 0 { "your" } else { "the macro's" };
        // A template may bind a name in one place, and use it outside that binding in another.
        let alike = || {
            self.tokens
                .iter()
                .enumerate()
                .filter(|(_, it)| it.text == *text)
                .filter_map(|(at, it)| Some((at, it.name()?.1)))
        };
        let is_bound = || alike().any(|(at, meaning)| meaning == Referent::Bound(at));
        let is_free = || {
            alike().any(|(_, meaning)| match meaning {
                Referent::Bound(binder) => self.tokens[binder].text != *text,
                _ => meaning == Referent::Free,
            })
        };
        match meaning {
            Referent::Unknown if token.has_subscript() && is_free() => None,
            _ if [Referent::Bound(index), Referent::Unknown].contains(&meaning)
                && token.has_subscript()
                && is_wanted(token) =>
            {
                let is_yours = |other: &Token| other.author == 0 && other.text == plain;
                let place = if is_free() { "Where the macro binds it, " } else { "" };
                Some(match self.tokens.iter().any(is_yours) {
                    true => format!(
                        "{place}`{text}` is the macro's own name, and not your `{plain}`, so neither captures the other."
                    ),
                    false => format!(
                        "{place}`{text}` is the macro's own name, so it can capture no name of yours."
                    ),
                })
            }
            Referent::Bound(binder) if self.tokens[binder].text == *text => {
                let binder = &self.tokens[binder];
                (binder.author != token.author
                    && !token.has_subscript()
                    && (is_wanted(binder) || is_wanted(token)))
                .then(|| match token.author.min(binder.author) {
                    0 => format!(
                        "Capture: {} `{text}` now refers to {} `{text}`.",
                        whose(token),
                        whose(binder)
                    ),
                    _ => format!(
                        "Capture: the `{text}` of step {} now refers to that of step {}.",
                        token.author, binder.author
                    ),
                })
            }
            Referent::Bound(_) | Referent::Free if token.has_subscript() && is_wanted(token) => {
                Some(format!(
                    "{}`{text}` means what `{plain}` meant where the macro was defined, so no other `{plain}` can capture it.",
                    if is_bound() { "Outside the macro's binding of it, " } else { "" }
                ))
            }
            _ => None,
        }
    }
}
