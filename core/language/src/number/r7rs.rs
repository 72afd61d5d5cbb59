//! Numbers as R7RS spells them: with prefixes, complex parts, and a dot that makes a float.

use std::borrow::Cow;

use super::{Answer, Number, Refusal};

impl Number {
    /// `None` if the token is not spelled like a number. A prefix may override the radix.
    pub fn read_r7rs(token: &str, mut radix: u32) -> Option<Answer> {
        if !Number::may_start(token) && !token.starts_with('#') && radix <= 10 {
            return None;
        }
        let lower = token.to_ascii_lowercase();
        let (mut text, mut exactness) = (&*lower, None);
        for _ in 0..2 {
            let Some((letter, rest)) = text.strip_prefix('#').and_then(|rest| rest.split_at_checked(1))
            else {
                break;
            };
            match letter {
                "e" | "i" => exactness = Some(letter == "e"),
                "b" => radix = 2,
                "o" => radix = 8,
                "d" => radix = 10,
                "x" => radix = 16,
                _ => return None,
            }
            text = rest;
        }
        let real = |text: &str| real(text, radix, exactness);
        let both = |a: Answer, b: Answer, join: fn(Number, Number) -> Number| Ok(join(a?, b?));
        if let Some(number) = real(text) {
            return Some(number);
        }
        if let Some((magnitude, angle)) = text.split_once('@') {
            return Some(both(real(magnitude)?, real(angle)?, |magnitude, angle| magnitude.at_angle(&angle)));
        }
        let parts = text.strip_suffix('i')?;
        // The imaginary part starts at a sign. It and the real part have at most one more each, in an exponent.
        parts.match_indices(['+', '-']).take(4).find_map(|(at, sign)| {
            let imaginary =
                if at + 1 == parts.len() { real(&format!("{sign}1")) } else { real(&parts[at..]) };
            Some(both(if at == 0 { real("0")? } else { real(&parts[..at])? }, imaginary?, Number::complex))
        })
    }

    /// Whether a word starts as a decimal number does. A symbol that does is written between bars.
    pub fn may_start(word: &str) -> bool {
        let unsigned = word.strip_prefix(['+', '-']);
        let is_named = |rest: &str| {
            let start = rest.get(..5).unwrap_or(rest);
            ["i", "inf.0", "nan.0"].iter().any(|name| start.eq_ignore_ascii_case(name))
        };
        let rest = unsigned.unwrap_or(word);
        rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit())
            || unsigned.is_some_and(is_named)
    }
}

fn real(text: &str, radix: u32, exactness: Option<bool>) -> Option<Answer> {
    const EXPONENT_MARKS: [char; 4] = ['s', 'f', 'd', 'l'];
    let text: Cow<str> = match text {
        "-nan.0" => "+nan.0".into(),
        _ if radix == 10 && text.contains(EXPONENT_MARKS) && !text.contains('n') => {
            text.replace(EXPONENT_MARKS, "e").into()
        }
        _ => text.into(),
    };
    let number = match Number::read(&text, radix)? {
        Ok(Number::Integer(_)) if text.ends_with('.') => Number::read(&format!("{text}0"), radix)?.ok()?,
        Ok(number) => number,
        refusal => return Some(refusal),
    };
    Some(match (exactness, &number) {
        // `#e1.2` is six fifths, and not the float nearest to that.
        (Some(true), Number::Float(_)) => Number::read_exactly(&text, radix).unwrap_or(Err(Refusal::NotReal)),
        (Some(false), _) => Ok(number.inexact()),
        _ => Ok(number),
    })
}
