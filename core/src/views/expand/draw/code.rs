//! A form, laid out and coloured.

use crate::dialect::Keyword;
use crate::render::svg::escape;
use crate::syntax::Outline;
use crate::views::expand::model::{Referent, Role, Token, Tokens};

/// The class that colours what a step brought in.
pub fn colour(step: usize) -> String {
    format!("lithp-by-{}", step % 4)
}

fn outline(tokens: &[Token]) -> Outline {
    let mut outline = Outline::default();
    for Token { text, role, .. } in tokens {
        match role {
            Role::Open => outline.open(text),
            Role::Close => outline.close(text),
            Role::Prefix => outline.prefix(text),
            Role::Name(_, Referent::Bound(_)) => outline.variable(text),
            Role::Name(..) | Role::Constant => outline.atom(text),
        }
    }
    outline
}

impl Tokens {
    pub fn line(&self, part: usize) -> String {
        outline(&self.tokens[self.parts[part].clone()]).finish(None)
    }

    pub fn text(&self, columns: usize) -> String {
        outline(&self.tokens).finish(Some(Keyword::page(columns)))
    }

    /// What it means, in words that depend neither on subscripts nor on letter case.
    pub fn gist(&self) -> String {
        let word = |token: &Token| match token.name() {
            Some((_, Referent::Bound(binder))) => format!("@{binder} "),
            name => name.map_or(&*token.text, |(spelling, _)| spelling).to_uppercase() + " ",
        };
        self.tokens.iter().map(word).collect()
    }

    /// The same text, as if one step had brought all of it in.
    pub fn by(&self, author: usize) -> Tokens {
        let tokens = self.tokens.iter().map(|token| Token { author, ..token.clone() });
        Tokens { tokens: tokens.collect(), parts: self.parts.clone() }
    }

    /// `marked` is a part, and the class that marks it. The player lights the tokens that have the same `data-binder`.
    pub fn html(
        &self,
        columns: usize,
        marked: Option<(usize, &str)>,
        is_coloured: &dyn Fn(&Token) -> bool,
    ) -> String {
        let (range, class) = marked.map_or((0..0, ""), |(part, class)| (self.parts[part].clone(), class));
        let (text, mut html, opening) =
            (self.text(columns), String::new(), format!(r#"<mark class="{class}">"#));
        // Indenting changes only the blanks between tokens.
        let mut rest = text.as_str();
        for (index, token) in self.tokens.iter().enumerate() {
            let (blanks, others) = rest.split_at(rest.find(&token.text).unwrap_or(0));
            rest = others.get(token.text.len()..).unwrap_or_default();
            html += &match blanks.contains('\n') && index > range.start && index < range.end {
                true => format!("</mark>{blanks}{opening}"),
                false => {
                    blanks.to_owned() + if index == range.start && !range.is_empty() { &opening } else { "" }
                }
            };
            let mut classes = Vec::from_iter(is_coloured(token).then(|| colour(token.author)));
            let link = match token.name() {
                Some((_, Referent::Bound(binder))) => {
                    classes.extend((binder == index).then(|| "lithp-binder".to_owned()));
                    format!(r#" data-binder="{binder}""#)
                }
                Some((_, Referent::Free)) if token.has_subscript() => {
                    r#" title="Nothing in this form binds it.""#.to_owned()
                }
                _ => String::new(),
            };
            html += &match classes.is_empty() && link.is_empty() {
                true => escape(&token.text),
                false => {
                    format!(r#"<span class="{}"{link}>{}</span>"#, classes.join(" "), escape(&token.text))
                }
            };
            html += if index + 1 == range.end { "</mark>" } else { "" };
        }
        html
    }
}
