//! The magics: each declared once, with its help, and read from its line.

use std::rc::Rc;

use super::graded::{self, Marking};
use super::interpreters::Making;
use crate::Limits;
use crate::base::limits::Limit;
use crate::base::options::{QUOTED, Setting, nothing, one_word, option, words};
use crate::base::text::clip;
use crate::base::wording::did_you_mean;
use crate::dialect::{Named, Naming, OwnDialects};
use crate::views::compare::Columns;
use crate::views::{View, collect, diagram, expand, reduce, step, trace};

/// A magic that lasts, or that says something.
#[derive(Clone)]
pub enum LineMagic {
    Dialect(Option<Named>),
    Name(Naming),
    Distinguish([Named; 2]),
    /// With no dialect, it shows the current one's.
    Interpreter(Option<Named>),
    Interpreters([Named; 2]),
    Dialects {
        are_all: bool,
    },
    /// With no setting, it toggles.
    Need(Option<bool>),
    Diagram((diagram::Options, Vec<String>)),
    TopLevel(Vec<String>),
    ListLive,
    EndLive,
    Load(String),
    Forget(Vec<String>),
    Reset,
    Limit(Vec<String>),
    Help(Option<String>),
}

/// A magic that applies to the cell below it.
#[derive(Clone)]
pub enum CellMagic {
    Dialect(Named),
    /// The guess, which is empty if there is none yet.
    Predict(String),
    Checks(Option<Named>, Marking),
    Need(bool),
    Compare(Columns),
    Interpreter(Making),
    View(Rc<dyn View>),
    Time,
    Live,
}

#[derive(Clone)]
pub enum Magic {
    Line(LineMagic),
    Cell(CellMagic),
}

/// What may follow a magic's name, for completion and help.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    Dialects,
    Words(&'static [&'static str]),
    Options(&'static [Setting]),
    /// One option, whose name may be left out.
    Choice(&'static Setting),
    /// The names of definitions, among these options.
    Definitions(&'static [Setting]),
    Limits,
    Topics,
}

type Read = fn(&str, &OwnDialects) -> Result<Magic, String>;

pub struct Declaration {
    pub name: &'static str,
    pub usage: &'static str,
    /// Its first sentence stands alone in the overview.
    pub help: &'static str,
    pub takes: Takes,
    read: Read,
}

const LONGEST_LINE: usize = 65_536;
const SWITCH: &[&str] = &["on", "off"];

/// The parts of the overview: a title, and the magic that the part starts with.
pub const GROUPS: [(&str, &str); 6] = [
    ("Choose a language", "%dialect"),
    ("Read and change an interpreter", "%interpreter"),
    ("Tell languages apart", "%%compare"),
    ("Watch a run", "%%diagram"),
    ("Follow the top level", "%toplevel"),
    ("Manage the session", "%load"),
];

#[rustfmt::skip]
pub static MAGICS: &[Declaration] = {
    use {CellMagic as C, LineMagic as L, Magic::{Cell, Line}};
    const fn magic(name: &'static str, usage: &'static str, takes: Takes, help: &'static str, read: Read) -> Declaration {
        Declaration { name, usage, help, takes, read }
    }
    &[
        magic("%dialect", "[DIALECT]", Takes::Dialects, "Switches dialect and keeps every definition, or shows the current one. `%dialect NAME = DIALECT` gives one a name, and `%dialect NAME by PROCEDURE` makes one of your own interpreter.",
            |rest, own| own.read_naming(rest)?.map_or_else(|| dialect(rest, own).map(L::Dialect), |naming| Ok(L::Name(naming))).map(Line)),
        magic("%%dialect", "DIALECT", Takes::Dialects, "Runs this cell in a dialect.",
            |rest, own| Ok(dialect(rest, own)?.map_or(Line(L::Dialect(None)), |named| Cell(C::Dialect(named))))),
        magic("%dialects", "[all]", Takes::Words(&["all"]), "Shows the common dialects, or the whole family, as a table of choices.",
            |rest, _| Ok(Line(L::Dialects { are_all: option(rest, &["all"])?.is_some() }))),
        magic("%need", "[on|off]", Takes::Words(SWITCH), "Turns call-by-need on or off, over whichever dialect is current. Alone, it toggles. Off is the dialect's own rule.",
            |rest, _| Ok(Line(L::Need(option(rest, SWITCH)?.map(|index| index == 0))))),
        magic("%%need", "[on|off]", Takes::Words(SWITCH), "Runs this cell by need.",
            |rest, _| Ok(Cell(C::Need(option(rest, SWITCH)? != Some(1))))),
        magic("%interpreter", "[DIALECT [DIALECT]]", Takes::Dialects, "Shows the interpreter behind a dialect, or the lines by which two differ. The text of one is a cell, ready to paste and change.",
            |rest, own| Ok(Line(if words(rest).len() > 1 { L::Interpreters(two_dialects(rest, own)?) } else { L::Interpreter(dialect(rest, own)?) }))),
        magic("%%interpreter", "NAME [from DIALECT] [in DIALECT]", Takes::Dialects, "Makes a dialect of the cell's definitions, which have a namespace of their own. With `from`, they replace those of that dialect's interpreter. `in` is the language that they are written in, and `eval=NAME` names the procedure that views follow.",
            |rest, own| Ok(Cell(C::Interpreter(Making::read(rest, own)?)))),
        magic("%%compare", "DIALECT ...|all", Takes::Dialects, "Runs the cell in each dialect, and marks the differences. Each has a private copy of the top level.",
            |rest, own| Ok(Cell(C::Compare(Columns::read(rest, own)?)))),
        magic("%%predict", "GUESS", Takes::Words(&["error", "prints"]), "Judges a guess, and names each rule that would make a wrong one right. A guess is a value, `error`, or `prints TEXT`.",
            |rest, _| Ok(Cell(C::Predict(rest.to_owned())))),
        magic("%%checks", "[DIALECT] [steps=N] [points=N]", Takes::Options(graded::SETTINGS), "Makes the cell's checks on a private copy, for a mark. No dialect, limit or check form that an earlier cell left has any say.",
            |rest, own| Marking::read(rest, own).map(|(dialect, marking)| Cell(C::Checks(dialect, marking)))),
        magic("%distinguish", "DIALECT DIALECT", Takes::Dialects, "Searches for a small program on which two dialects differ.",
            |rest, own| Ok(Line(L::Distinguish(two_dialects(rest, own)?)))),
        magic("%%diagram", "[OPTION=VALUE ...]", Takes::Options(diagram::SETTINGS), "Runs the cell and draws its frames. After an error, it draws that moment.",
            |rest, _| diagram::Options::read(rest).map(|options| view(diagram::Diagram(options)))),
        magic("%diagram", "[NAME ...] [OPTION=VALUE ...]", Takes::Definitions(diagram::SETTINGS), "Draws the top level, or what those names reach. `(diagram)` in code draws that moment.",
            |rest, _| Ok(Line(L::Diagram(diagram::Options::read_among_names(rest)?)))),
        magic("%%step", "[OPTION=VALUE ...]", Takes::Options(diagram::FILM_SETTINGS), "Records the run, to be stepped both ways.",
            |rest, _| step::Stepping::read(rest).map(view)),
        magic("%%trace", "[NAME ...] [calls=all]", Takes::Definitions(trace::SETTINGS), "Draws the tree of calls, of all your procedures or of those named.",
            |rest, _| trace::Tracing::read(rest).map(view)),
        magic("%%reduce", "[applicative|normal|need]", Takes::Choice(&reduce::ORDER), "Shows the run as substitutions, a step to a line.",
            |rest, _| reduce::Reducing::read(rest).map(view)),
        magic("%%expand", "[NAME ...] [forms=all]", Takes::Definitions(expand::SETTINGS), "Steps through the expansion of all your macros, or of those named. It runs only the cell's definitions.",
            |rest, _| expand::Expanding::read(rest).map(view)),
        magic("%%collect", "COLLECTOR", Takes::Choice(&collect::COLLECTOR), "Draws a garbage collector at work on the pairs that the cell made.",
            |rest, _| collect::Collecting::read(rest).map(view)),
        magic("%%time", "", Takes::Nothing, "Measures time, calls, allocation, deepest stack and suspensions.",
            |rest, _| nothing(rest).map(|()| Cell(C::Time))),
        magic("%toplevel", "[NAME ...]", Takes::Definitions(&[]), "Shows each definition's versions, and which one each caller sees. It marks those that are stale or ghosts.",
            |rest, _| Ok(Line(L::TopLevel(words(rest))))),
        magic("%%live", "", Takes::Nothing, "Runs the cell again after every later cell, and updates its output. It has a private copy of the top level.",
            |rest, _| nothing(rest).map(|()| Cell(C::Live))),
        magic("%live", "[off]", Takes::Words(&["off"]), "Lists the live cells, or ends them all.",
            |rest, _| Ok(Line(option(rest, &["off"])?.map_or(L::ListLive, |_| L::EndLive)))),
        magic("%forget", "NAME ...", Takes::Definitions(&[]), "Drops every version of a definition.",
            |rest, _| if rest.is_empty() { Err("It needs the name to forget.".to_owned()) } else { Ok(Line(L::Forget(words(rest)))) }),
        magic("%load", "FILE", Takes::Nothing, "Runs a file, magics included.",
            |rest, _| Ok(Line(L::Load(path(rest)?)))),
        magic("%reset", "", Takes::Nothing, "Returns to a new kernel's state.",
            |rest, _| nothing(rest).map(|()| Line(L::Reset))),
        magic("%limit", "[LIMIT=VALUE ...]", Takes::Limits, "Shows or sets the limits.",
            |rest, _| Ok(Line(L::Limit(limits(rest)?)))),
        magic("%help", "[TOPIC]", Takes::Topics, "Explains a magic, dialect, modifier, limit, special form or primitive.",
            |rest, _| Ok(Line(L::Help(one_word(rest)?.map(str::to_owned))))),
    ]
};

impl Declaration {
    pub fn named(name: &str) -> Option<&'static Declaration> {
        MAGICS.iter().find(|magic| magic.name.eq_ignore_ascii_case(name))
    }

    pub fn settings(&self) -> &'static [Setting] {
        match self.takes {
            Takes::Options(settings) | Takes::Definitions(settings) => settings,
            Takes::Choice(setting) => std::slice::from_ref(setting),
            _ => &[],
        }
    }

    pub fn summary(&self) -> &'static str {
        self.help.split_inclusive(". ").next().unwrap_or(self.help).trim_end()
    }

    pub fn heading(&self) -> String {
        format!("{} {}", self.name, self.usage).trim_end().to_owned()
    }
}

impl Magic {
    /// Reads a line that starts with `%`. The error is for the user.
    pub fn read(line: &str, own: &OwnDialects) -> Result<Magic, String> {
        let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let Some(declaration) = Declaration::named(name) else {
            let bare = name.trim_start_matches('%');
            let offer = match MAGICS.iter().find(|magic| magic.name.trim_start_matches('%') == bare) {
                Some(twin) => format!(" Did you mean `{}`?", twin.name),
                None => did_you_mean(&name.to_lowercase(), MAGICS.iter().map(|magic| magic.name)),
            };
            return Err(format!("There is no magic `{}`.{offer} `%help` lists them.", clip(name, QUOTED)));
        };
        if rest.len() > LONGEST_LINE {
            return Err(format!("What follows `{}` is longer than {LONGEST_LINE} bytes.", declaration.name));
        }
        let names_dialects = matches!(declaration.takes, Takes::Dialects | Takes::Topics);
        let rest = if names_dialects { joined(rest) } else { rest.trim().to_owned() };
        (declaration.read)(&rest, own).map_err(|why| match why.strip_prefix("It ") {
            Some(predicate) => format!("`{}` {predicate}", declaration.name),
            None => why,
        })
    }
}

fn view(view: impl View + 'static) -> Magic {
    Magic::Cell(CellMagic::View(Rc::new(view)))
}

/// With each modifier up against its dialect.
fn joined(rest: &str) -> String {
    rest.split('+').map(str::trim).collect::<Vec<_>>().join("+")
}

fn dialect(rest: &str, own: &OwnDialects) -> Result<Option<Named>, String> {
    one_word(rest)?.map(|name| own.parse(name)).transpose()
}

fn two_dialects(rest: &str, own: &OwnDialects) -> Result<[Named; 2], String> {
    match &words(rest)[..] {
        [first, second] => Ok([own.parse(first)?, own.parse(second)?]),
        _ => Err("It needs two dialects, such as `lexical dynamic`.".to_owned()),
    }
}

fn path(rest: &str) -> Result<String, String> {
    let unquoted = ['"', '\'']
        .into_iter()
        .find_map(|quote| rest.strip_prefix(quote)?.strip_suffix(quote))
        .unwrap_or(rest);
    if unquoted.is_empty() { Err("It needs the path of a file.".to_owned()) } else { Ok(unquoted.to_owned()) }
}

/// Settings that are known to be good, or bare names of limits to show.
fn limits(rest: &str) -> Result<Vec<String>, String> {
    let rest = rest.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    // A comma before a digit groups thousands.
    let parts = rest.split(',').map(str::to_owned);
    let join = |line: String, part: String| {
        line + if part.starts_with(|c: char| c.is_ascii_digit()) { "," } else { " " } + &part
    };
    let rest = parts.reduce(join).unwrap_or_default();
    let check = |word: &str| match word {
        _ if word.contains('=') => Limits::default().set(word),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => {
            Err("It needs an equals sign before the amount, as in `%limit steps=1000`.".to_owned())
        }
        _ => Limit::named(word).map(drop),
    };
    rest.split_whitespace().map(|word| check(word).map(|()| word.to_owned())).collect()
}
