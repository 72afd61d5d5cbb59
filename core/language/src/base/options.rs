//! The words that follow a magic's name.
//!
//! A refusal is for the user. It starts with "It", for which the caller puts the magic's name.

use std::ops::RangeInclusive;

use super::text::clip;
use super::wording::{did_you_mean, in_prose};

/// The most columns of the user's words that a refusal repeats.
pub const QUOTED: i32 = 60;

/// An option, which every magic reads alike: `NAME=VALUE`.
pub struct Setting {
    pub name: &'static str,
    pub values: Values,
    pub help: &'static str,
}

pub enum Values {
    OneOf(&'static [&'static str]),
    /// With commas between them.
    SomeOf(&'static [&'static str]),
    Number(RangeInclusive<f64>),
    /// A path with this ending.
    File(&'static str),
}

/// The name of each option that was given, and a value that it accepts, in lower case unless it is a path.
pub type Given = Vec<(&'static str, String)>;

fn is_separator(c: char) -> bool {
    c == ',' || c.is_whitespace()
}

fn first_word(text: &str) -> &str {
    text.split(is_separator).next().unwrap_or_default()
}

pub fn words(rest: &str) -> Vec<String> {
    rest.split(is_separator).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

pub fn nothing(rest: &str) -> Result<(), String> {
    if rest.is_empty() {
        Ok(())
    } else {
        Err(format!("It takes no options, but got `{}`. Code goes on the lines below.", clip(rest, QUOTED)))
    }
}

pub fn one_word(rest: &str) -> Result<Option<&str>, String> {
    match rest.split_once(char::is_whitespace) {
        Some((_, extra)) => Err(format!(
            "It takes one word, but `{}` follows that. Code goes on the lines below.",
            clip(extra.trim(), QUOTED)
        )),
        None => Ok(Some(rest).filter(|word| !word.is_empty())),
    }
}

fn any_of<'w>(words: impl Iterator<Item = &'w str>) -> String {
    in_prose(words).replace("` and `", "` or `")
}

/// The index of the option that was given, if any.
pub fn option(rest: &str, options: &[&str]) -> Result<Option<usize>, String> {
    let Some(word) = one_word(rest)?.map(str::to_lowercase) else { return Ok(None) };
    let unknown = || {
        format!(
            "It has no option `{}`.{} It takes {}.",
            clip(&word, QUOTED),
            did_you_mean(&word, options),
            any_of(options.iter().copied())
        )
    };
    options.iter().position(|option| *option == word).map(Some).ok_or_else(unknown)
}

/// Reads the options among other words. Those are Lisp names, even if they have an equals sign.
pub fn among_names(rest: &str, settings: &[Setting]) -> Result<(Given, Vec<String>), String> {
    read(rest, settings, true)
}

/// What to add when a name is not defined, if it may have been meant as an option.
pub fn misspelled_option(word: &str, settings: &[Setting]) -> String {
    let Some((name, _)) = word.split_once('=') else { return String::new() };
    did_you_mean(
        &format!("{}=", name.to_lowercase()),
        settings.iter().map(|setting| format!("{}=", setting.name)),
    )
}

/// Reads a line that has only options.
pub fn only_options(rest: &str, settings: &[Setting]) -> Result<Given, String> {
    let (given, others) = read(rest, settings, false)?;
    let Some(word) = others.first() else { return Ok(given) };
    let name = word.split('=').next().unwrap_or_default().to_lowercase();
    let names = || settings.iter().map(|setting| setting.name);
    let is_meant = |whole: &String| !name.is_empty() && whole.split('=').any(|part| part == name);
    let offer = match settings.iter().flat_map(Setting::spellings).find(is_meant) {
        Some(whole) => format!(" Did you mean `{whole}`?"),
        None => did_you_mean(&name, names()),
    };
    Err(format!(
        "It has no option `{}`.{offer} It takes {}. Code goes on the lines below.",
        clip(word, QUOTED),
        in_prose(names().map(|name| format!("{name}=")))
    ))
}

/// The index of the word that was chosen for a magic's one option, whose name may be left out.
pub fn choice(rest: &str, setting: &Setting) -> Result<Option<usize>, String> {
    if !rest.contains('=') {
        return option(rest, setting.words());
    }
    let given = only_options(rest, std::slice::from_ref(setting))?;
    Ok(given.last().and_then(|(_, value)| setting.words().iter().position(|word| word == value)))
}

fn read(mut rest: &str, settings: &[Setting], takes_names: bool) -> Result<(Given, Vec<String>), String> {
    let (mut given, mut others) = (Vec::new(), Vec::new());
    loop {
        rest = rest.trim_start_matches(is_separator);
        let word = first_word(rest);
        if word.is_empty() {
            return Ok((given, others));
        }
        match settings.iter().find_map(|setting| Some((setting.name, setting.read(rest)?))) {
            Some((name, Ok((value, after)))) => {
                given.push((name, value));
                rest = after;
            }
            // With a space before it, the equals sign may itself be a Lisp name.
            Some((_, Err(why))) if word.contains('=') || !takes_names => return Err(why),
            _ => {
                others.push(word.to_owned());
                rest = &rest[word.len()..];
            }
        }
    }
}

impl Setting {
    pub fn words(&self) -> &'static [&'static str] {
        match self.values {
            Values::OneOf(words) | Values::SomeOf(words) => words,
            Values::Number(_) | Values::File(_) => &[],
        }
    }

    /// What completion offers.
    pub fn spellings(&self) -> impl Iterator<Item = String> {
        let values = if self.words().is_empty() { &[""] } else { self.words() };
        values.iter().map(|value| format!("{}={value}", self.name))
    }

    /// What may follow the equals sign, in words.
    pub fn wanted(&self) -> String {
        match &self.values {
            Values::OneOf(words) => any_of(words.iter().copied()),
            Values::SomeOf(words) => any_of(words.iter().copied().chain([&*words.join(",")])),
            Values::Number(range) => format!("a number from {} to {}", range.start(), range.end()),
            Values::File(ending) => format!("a file that ends in `{ending}`"),
        }
    }

    /// If the text starts with this option, its value and what follows that.
    fn read<'t>(&self, text: &'t str) -> Option<Result<(String, &'t str), String>> {
        let (name, rest) = text.split_at_checked(self.name.len())?;
        let rest = rest.trim_start().strip_prefix('=').filter(|_| name.eq_ignore_ascii_case(self.name))?;
        let (value, after) = self.split_value(rest.trim_start());
        let word = value.to_lowercase();
        let accepted = match &self.values {
            Values::OneOf(words) => words.contains(&&*word).then_some(word),
            Values::SomeOf(words) => word.split(',').all(|part| words.contains(&part.trim())).then_some(word),
            Values::Number(range) => word.parse().is_ok_and(|number| range.contains(&number)).then_some(word),
            Values::File(ending) => word.ends_with(ending).then(|| value.to_owned()),
        };
        Some(accepted.map(|value| (value, after)).ok_or_else(|| {
            let got =
                if value.is_empty() { String::new() } else { format!(", but got `{}`", clip(value, QUOTED)) };
            let offer = did_you_mean(&value.to_lowercase(), self.words());
            format!("It needs {} after `{}=`{got}.{offer}", self.wanted(), self.name)
        }))
    }

    /// A space or a comma ends a value, unless it is quoted. A path or a list may have commas.
    fn split_value<'t>(&self, text: &'t str) -> (&'t str, &'t str) {
        if let Some(quoted) =
            ['"', '\''].into_iter().find_map(|mark| text.strip_prefix(mark)?.split_once(mark))
        {
            return quoted;
        }
        let mut end = first_word(text).len();
        match self.values {
            Values::File(_) => end = text.find(char::is_whitespace).unwrap_or(text.len()),
            Values::SomeOf(words) => {
                while let Some(more) = text[end..].strip_prefix(',') {
                    let next = first_word(more.trim_start());
                    let is_joined = more.starts_with(next) && !next.is_empty() && !next.contains('=');
                    if !is_joined && !words.iter().any(|word| word.eq_ignore_ascii_case(next)) {
                        break;
                    }
                    end = text.len() - more.trim_start().len() + next.len();
                }
            }
            Values::OneOf(_) | Values::Number(_) => {}
        }
        (text[..end].trim_end_matches(','), &text[end..])
    }
}
