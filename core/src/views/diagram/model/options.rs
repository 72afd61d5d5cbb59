//! What the user may ask of a drawing, as `NAME=VALUE` after the magic.

use std::ops::RangeInclusive;

use crate::base::options::QUOTED;
use crate::base::text::clip;
use crate::base::wording::{did_you_mean, in_prose};

/// What completion offers. The last is only for a single drawing.
pub const SETTINGS: &[&str] = &[
    "frames=live",
    "frames=all",
    "code=full",
    "code=short",
    "code=none",
    "hide=values",
    "hide=links",
    "scale=",
    "save=",
];

/// Even `frames=all` draws only this many calls in progress, and as many finished frames.
pub const MOST_FRAMES: usize = 100;

const NAMES: [&str; 5] = ["frames", "code", "hide", "scale", "save"];
const SCALES: RangeInclusive<f64> = 0.1..=10.0;

/// Whatever is not chosen here is chosen so that the drawing fits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub frames: Option<Frames>,
    pub code: Option<Listing>,
    pub hidden: Hidden,
    pub scale: Option<f64>,
    pub save: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frames {
    /// Those that the rest of the run could still use.
    Live,
    All,
}

/// How much of a procedure's text is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Full,
    Short,
    None,
}

/// What is left blank, for an exam question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hidden {
    pub values: bool,
    pub links: bool,
}

impl Options {
    /// Reads a line that has only options. A refusal starts with "It", as in [`crate::base::options`].
    pub fn read(rest: &str) -> Result<Options, String> {
        let (options, others) = Options::read_among_names(rest)?;
        let Some(word) = others.first() else { return Ok(options) };
        let name = word.split('=').next().unwrap_or_default().to_lowercase();
        let offer = match SETTINGS.iter().find(|setting| setting.split('=').any(|part| part == name)) {
            Some(setting) if !name.is_empty() => format!(" Did you mean `{setting}`?"),
            _ => did_you_mean(&name, NAMES),
        };
        Err(format!(
            "It has no option `{}`.{offer} Its options are {}, each written as NAME=VALUE. Code goes on the lines below.",
            clip(word, QUOTED),
            in_prose(NAMES)
        ))
    }

    /// Reads the options of a film, which is not one picture and so cannot be saved.
    pub fn read_for_film(rest: &str) -> Result<Options, String> {
        match Options::read(rest)? {
            Options { save: Some(_), .. } => {
                Err("It has many drawings, so it cannot `save` one. `%%diagram` can.".to_owned())
            }
            options => Ok(options),
        }
    }

    /// Also returns the other words, which are Lisp names even if they have an equals sign.
    pub fn read_among_names(mut rest: &str) -> Result<(Options, Vec<String>), String> {
        let (mut options, mut names) = (Options::default(), Vec::new());
        loop {
            rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            let word = rest.split(|c: char| c == ',' || c.is_whitespace()).next().unwrap_or_default();
            match word.split_once('=').map(|(name, _)| name.to_ascii_lowercase()) {
                _ if word.is_empty() => return Ok((options, names)),
                Some(name) if NAMES.contains(&name.as_str()) => {
                    let (value, after) = split_value(&rest[name.len() + 1..], name == "hide");
                    options.set(&name, value)?;
                    rest = after;
                }
                _ => {
                    names.push(word.to_owned());
                    rest = &rest[word.len()..];
                }
            }
        }
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let refusal = |wanted: &str| match value {
            "" => format!("It needs {wanted} after `{name}=`."),
            _ => format!("It needs {wanted} after `{name}=`, but got `{}`.", clip(value, QUOTED)),
        };
        let word = value.to_lowercase();
        match (name, word.as_str()) {
            ("frames", "live") => self.frames = Some(Frames::Live),
            ("frames", "all") => self.frames = Some(Frames::All),
            ("frames", _) => return Err(refusal("`live` or `all`")),
            ("code", "full") => self.code = Some(Listing::Full),
            ("code", "short") => self.code = Some(Listing::Short),
            ("code", "none") => self.code = Some(Listing::None),
            ("code", _) => return Err(refusal("`full`, `short` or `none`")),
            ("hide", _) => {
                for part in word.split(',') {
                    match part.trim() {
                        "values" => self.hidden.values = true,
                        "links" => self.hidden.links = true,
                        _ => return Err(refusal("`values`, `links` or `values,links`")),
                    }
                }
            }
            ("scale", _) => {
                let scale = word.parse().ok().filter(|scale| SCALES.contains(scale));
                let wanted = format!("a number from {} to {}", SCALES.start(), SCALES.end());
                self.scale = Some(scale.ok_or_else(|| refusal(&wanted))?);
            }
            _ if word.ends_with(".svg") => self.save = Some(value.to_owned()),
            _ => return Err(refusal("a file that ends in `.svg`")),
        }
        Ok(())
    }
}

/// The value at the start of some text, and what follows it. Quotation marks let it have spaces, and so does a
/// comma if it `is_list`.
fn split_value(text: &str, is_list: bool) -> (&str, &str) {
    if let Some(quoted) = ['"', '\''].into_iter().find_map(|mark| text.strip_prefix(mark)?.split_once(mark)) {
        return quoted;
    }
    let goes_on =
        |at: usize| is_list && text[..at].ends_with(',') && text[at..].trim_start().starts_with(['v', 'l']);
    let end = text.match_indices(char::is_whitespace).map(|(at, _)| at).find(|&at| !goes_on(at));
    let (value, after) = text.split_at(end.unwrap_or(text.len()));
    (value.trim_end_matches(','), after)
}
