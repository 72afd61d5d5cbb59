//! The words that follow a magic's name.
//!
//! A refusal is for the user. It starts with "It", for which the caller puts the magic's name.

use super::text::clip;
use super::wording::{did_you_mean, in_prose};

/// The most columns of the user's words that a refusal repeats.
pub const QUOTED: i32 = 60;

pub fn words(rest: &str) -> Vec<String> {
    rest.split([' ', ',']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

pub fn nothing(rest: &str) -> Result<(), String> {
    if rest.is_empty() {
        Ok(())
    } else {
        Err(format!("It takes no options, but got `{}`. Code goes on the lines below.", clip(rest, QUOTED)))
    }
}

pub fn one_word(rest: &str) -> Result<Option<&str>, String> {
    match rest.split_once(' ') {
        Some((_, extra)) => Err(format!(
            "It takes one word, but `{}` follows that. Code goes on the lines below.",
            clip(extra.trim(), QUOTED)
        )),
        None => Ok(Some(rest).filter(|word| !word.is_empty())),
    }
}

/// The index of the option that was given, if any.
pub fn option(rest: &str, options: &[&str]) -> Result<Option<usize>, String> {
    let Some(word) = one_word(rest)?.map(str::to_lowercase) else { return Ok(None) };
    let unknown = || {
        format!(
            "It has no option `{}`.{} Its options are {}.",
            clip(&word, QUOTED),
            did_you_mean(&word, options),
            in_prose(options)
        )
    };
    options.iter().position(|option| *option == word).map(Some).ok_or_else(unknown)
}
