//! What the user may ask of a drawing, as `NAME=VALUE` after the magic.

use crate::base::options::{Given, Setting, Values, among_names, only_options};

pub const LEVEL: Setting = Setting {
    name: "level",
    values: Values::OneOf(&["program", "interpreter"]),
    help: "Under an interpreter of your own, shows the program that it runs, or the interpreter itself.",
};

/// The last is only for a single drawing.
#[rustfmt::skip]
pub const SETTINGS: &[Setting] = &[
    Setting { name: "frames", values: Values::OneOf(&["live", "all"]), help: "Draws only what is still needed, or every frame." },
    Setting { name: "code", values: Values::OneOf(&["full", "short", "none"]), help: "How much of each procedure's text is drawn." },
    Setting { name: "hide", values: Values::SomeOf(&["values", "links"]), help: "Leaves blanks for an exam question." },
    Setting { name: "scale", values: Values::Number(0.1..=10.0), help: "Multiplies the size." },
    LEVEL,
    Setting { name: "save", values: Values::File(".svg"), help: "Also writes the drawing there." },
];

pub const FILM_SETTINGS: &[Setting] = SETTINGS.split_at(SETTINGS.len() - 1).0;

/// A snapshot holds only this many calls in progress, as many finished frames, and as many in a run between a
/// drawn frame and its nearest drawn ancestor.
pub const MOST_FRAMES: usize = 100;

/// Whatever is not chosen here is chosen so that the drawing fits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub frames: Option<Frames>,
    pub code: Option<Listing>,
    pub hidden: Hidden,
    pub scale: Option<f64>,
    pub save: Option<String>,
    pub shows_interpreter: bool,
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
    /// Whether the drawing has blanks.
    pub fn is_exam(&self) -> bool {
        self.hidden.values || self.hidden.links
    }

    /// Reads a line that has only options. A refusal starts with "It", as in [`crate::base::options`].
    pub fn read(rest: &str) -> Result<Options, String> {
        only_options(rest, SETTINGS).map(Options::of)
    }

    /// Reads the options of a film, which is not one picture and so cannot be saved.
    pub fn read_for_film(rest: &str) -> Result<Options, String> {
        match Options::read(rest) {
            Ok(Options { save: Some(_), .. }) => {
                Err("It has many drawings, so it cannot `save` one. `%%diagram` can.".to_owned())
            }
            _ => only_options(rest, FILM_SETTINGS).map(Options::of),
        }
    }

    /// Also returns the other words, which are Lisp names.
    pub fn read_among_names(rest: &str) -> Result<(Options, Vec<String>), String> {
        among_names(rest, SETTINGS).map(|(given, names)| (Options::of(given), names))
    }

    fn of(given: Given) -> Options {
        let mut options = Options::default();
        for (name, value) in given {
            match (name, value.as_str()) {
                ("frames", "live") => options.frames = Some(Frames::Live),
                ("frames", _) => options.frames = Some(Frames::All),
                ("code", "full") => options.code = Some(Listing::Full),
                ("code", "short") => options.code = Some(Listing::Short),
                ("code", _) => options.code = Some(Listing::None),
                ("hide", _) => {
                    options.hidden.values |= value.contains("values");
                    options.hidden.links |= value.contains("links");
                }
                ("level", level) => options.shows_interpreter = level == "interpreter",
                ("scale", _) => options.scale = value.parse().ok(),
                _ => options.save = Some(value),
            }
        }
        options
    }
}
