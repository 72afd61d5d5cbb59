//! `%help`, `%dialects` and inspection, all made from the declarations that the machine itself uses.

use super::Session;
use super::magic::{Declaration, GROUPS, MAGICS};
use crate::base::limits::{LIMITS, Limit};
use crate::base::options::Setting;
use crate::base::text::clip;
use crate::base::wording::did_you_mean;
use crate::dialect::Keyword;
use crate::dialect::{Dialect, Features, MODIFIERS, Own, QUESTIONS, ROWS, Row};
use crate::heap::{Symbol, Value};
use crate::library::built_in_names;
use crate::library::{BOOT, Body, Builtin};
use crate::print::{Style, print};
use crate::render::table::{Content, Page, RULE, Table, aligned};
use crate::syntax::{fold_name, spell};
use crate::toplevel::{Context, Meaning};
use crate::{Display, Limits};

/// The topics that are not the name of anything.
const INDEXES: [&str; 8] =
    ["magics", "dialects", "modifiers", "forms", "primitives", "limits", "debugger", "boot"];

const DEBUGGER: &str = "In JupyterLab, press the bug in the notebook's toolbar, click beside a line, and run a cell. \
                        It stops each time that it comes to that line.\n\
                        The menu above the variables has a scope for each frame, in the order that names are looked up.\n\
                        A lesson that runs in the browser alone has no debugger. There, use `%%step` or `(diagram)`.";

/// The most bytes of a definition that are shown.
const LONGEST: usize = 8000;

fn index(heading: [&'static str; 2], rows: impl Iterator<Item = [String; 2]>) -> Table {
    Table { heading: heading.into(), rows: rows.map(Vec::from).collect(), names_are_code: true }
}

pub fn modifiers() -> Table {
    index(
        ["modifier", "meaning"],
        MODIFIERS.iter().map(|(name, _, help, _)| [format!("+{name}"), (*help).to_owned()]),
    )
}

pub fn forms(is_listed: impl Fn(Keyword) -> bool) -> Table {
    let row = |keyword: Keyword| {
        [format!("({} {})", keyword.0.names.replace(' ', "|"), keyword.0.usage), keyword.0.help.to_owned()]
    };
    index(["form", "does"], Keyword::all().filter(|&keyword| is_listed(keyword)).map(row))
}

pub fn primitives(dialect: Dialect) -> Table {
    let own = Builtin::all().filter(|builtin| builtin.libraries.intersects(dialect.libraries));
    index(["primitive", "does"], own.map(|builtin| [usage(builtin, dialect), builtin.help.to_owned()]))
}

fn usage(builtin: &Builtin, dialect: Dialect) -> String {
    let name = spell(builtin.name, dialect.case);
    match builtin.body {
        _ if builtin.is_constant() => name,
        Body::Control(crate::library::Control::CurrentProcess) => name,
        _ => format!("({})", format!("{name} {}", builtin.parameters).trim_end()),
    }
}

pub fn overview() -> Display {
    let opening = "Lithp runs one set of definitions in many dialects of Lisp. `%magic` lasts, and `%%magic` applies to its cell.\n\
                   A dialect can take modifiers, as in `lexical+need`. An option is written as in `frames=all`.";
    let more = "`%help` and a name says more, as in `%help diagram`, `%help frozen` or `%help cond`.\n\
                `%help dialects`, `modifiers`, `forms`, `primitives` and `limits` list them.\n\
                `%help debugger` tells how to stop a run and look around.";
    let group_at = |magic: &Declaration| GROUPS.iter().find(|(_, first)| *first == magic.name);
    let groups = MAGICS.chunk_by(|_, next| group_at(next).is_none()).zip(GROUPS);
    let page = groups.fold(Page::default().prose(opening), |page, (magics, (title, _))| {
        page.table(&index(
            [title, ""],
            magics.iter().map(|magic| [magic.heading(), magic.summary().to_owned()]),
        ))
    });
    page.prose(more).display()
}

pub fn limits(limits: &Limits) -> Display {
    let rows =
        LIMITS.iter().map(|limit| vec![limit.name.to_owned(), limit.setting(limits), limit.help.to_owned()]);
    Table { heading: vec!["limit", "setting", "what it caps"], rows: rows.collect(), names_are_code: true }
        .display()
}

/// The family as a table of choices. Each dialect is a small change to the one above, so changes stand out.
pub fn family(are_all: bool) -> Display {
    let listed: Vec<_> = ROWS.iter().filter(|row| are_all || row.is_common()).collect();
    let mut rows = Vec::new();
    for branch in listed.chunk_by(|a, b| a.paper == b.paper) {
        let title = Content::prose(&format!("\n{}", branch[0].paper.title()));
        rows.push(vec![title.styled("padding-top:1em;font-weight:bold;font-style:italic")]);
        let mut above = branch[0].choices.answers();
        for row in branch {
            let mut cells = vec![Content::name(row.name).styled("font-weight:bold")];
            for (answer, former) in row.choices.answers().into_iter().zip(&mut above) {
                let is_new = answer != *former && !answer.is_empty();
                let mark = if is_new { "font-weight:bold;background:rgba(245,190,40,0.22)" } else { "" };
                let wrap = if cells.len() < QUESTIONS.len() { "white-space:nowrap" } else { "" };
                cells.push(Content::prose(&answer).styled(mark).styled(wrap));
                *former = answer;
            }
            rows.push(cells.into_iter().map(|cell| cell.styled(RULE)).collect());
            rows.push(vec![
                Content::default(),
                Content::prose(row.summary).styled("padding-top:0;opacity:0.7"),
            ]);
        }
    }
    let heading = ["dialect"].into_iter().chain(QUESTIONS).map(Content::prose).collect();
    let key = "<div>A choice is marked where it differs from the one above.</div>";
    let page = Page::default().grid(heading, rows, false).markup(key);
    if are_all { page } else { page.prose(&format!("`%dialects all` shows all {}.", ROWS.len())) }.display()
}

pub fn family_in_brief() -> String {
    let row = |row: &Row| vec![row.name.to_owned(), format!("{} ({})", row.summary, row.source())];
    aligned(&ROWS.iter().map(row).collect::<Vec<_>>())
}

fn dialect(page: Page, dialect: Dialect) -> Display {
    let row = dialect.row();
    let choices = QUESTIONS.into_iter().zip(dialect.answers()).filter(|(_, answer)| !answer.is_empty());
    let mut page = page.prose(row.summary);
    for (name, _, help, _) in
        MODIFIERS.iter().filter(|(name, ..)| dialect.to_string().split('+').skip(1).any(|word| word == *name))
    {
        page = page.prose(&format!("With `+{name}`: {help}"));
    }
    page = page.table(&Table::of_facts(
        choices.chain([("source", format!("{}, {}", row.paper.title(), row.place))]),
    ));
    if dialect.has(Features::BOOT_FILE) {
        page = page.prose("`%help boot` shows the part of it that is written in itself.");
    }
    page.prose(&format!("In `{}`, this gives `{}`:", row.name, row.result)).code(row.example).display()
}

/// Every topic that `%help` knows, apart from the names of primitives, forms and definitions.
pub fn topics() -> impl Iterator<Item = String> {
    let names = MAGICS
        .iter()
        .map(|magic| magic.name)
        .chain(ROWS.iter().map(|row| row.name))
        .chain(LIMITS.iter().map(|limit| limit.name));
    names.chain(INDEXES).map(str::to_owned).chain(MODIFIERS.iter().map(|(name, ..)| format!("+{name}")))
}

fn magic(magics: &[&Declaration]) -> Option<Display> {
    let (first, others) = magics.split_first()?;
    let page = Page::titled(&first.heading()).prose(first.help);
    let page = others.iter().fold(page, |page, other| page.code(&other.heading()).prose(other.help));
    let row =
        |setting: &Setting| vec![format!("{}=", setting.name), setting.wanted(), setting.help.to_owned()];
    let rows: Vec<_> = first.settings().iter().map(row).collect();
    if rows.is_empty() {
        return Some(page.display());
    }
    Some(
        page.table(&Table { heading: vec!["option", "takes", "does"], rows, names_are_code: true }).display(),
    )
}

impl Session {
    pub(super) fn help_on_dialect(&self, own: Option<Own>, choices: Dialect) -> Display {
        let title = self.own.title(own, choices);
        let page = Page::titled(&title);
        if let Some(written) = self.own.written(own) {
            let host = written.host;
            return page
                .prose(&format!(
                    "Your interpreter, which is written in `{host}`. `%interpreter {title}` shows it."
                ))
                .display();
        }
        match self.own.procedure_of(own) {
            Some(procedure) => {
                page.prose(&format!("Each form is handed, as data, to your procedure `{procedure}`, which runs in `{choices}`.")).display()
            }
            None if title == choices.to_string() => dialect(page, choices),
            None => dialect(page.prose(&format!("Your name for `{choices}`.")), choices),
        }
    }

    /// Help on every meaning that a word has: `setq` is both a dialect and a form.
    pub(super) fn help_on(&self, topic: &str, current: Dialect) -> Result<Display, String> {
        let word = topic.to_lowercase();
        let index = match word.as_str() {
            "magics" => return Ok(overview()),
            "dialects" => return Ok(family(true)),
            "modifiers" => Some(modifiers().display()),
            "forms" => Some(forms(|keyword| keyword.is_in(&current)).display()),
            "primitives" => Some(primitives(current).display()),
            "debugger" => Some(Page::titled("The debugger").prose(DEBUGGER).display()),
            "limits" => Some(limits(&self.machine.limits)),
            "boot" => Some(Page::default().code(BOOT).display()),
            _ => None,
        };
        let is_meant =
            |magic: &&Declaration| magic.name == word || magic.name.trim_start_matches('%') == word;
        let modifier = MODIFIERS.iter().find(|(name, ..)| Some(*name) == word.strip_prefix('+'));
        let meanings = [
            index,
            magic(&MAGICS.iter().filter(is_meant).collect::<Vec<_>>()),
            (word.trim_start_matches('%') == "limit").then(|| limits(&self.machine.limits)),
            self.own.parse(&word).ok().map(|named| self.help_on_dialect(named.own, named.dialect)),
            modifier.map(|(_, _, help, _)| Page::titled(&word).prose(help).display()),
            self.describe(topic, current),
            Limit::named(&word).ok().map(|limit| {
                Page::titled(&format!("%limit {word}={}", limit.setting(&self.machine.limits)))
                    .prose(limit.help)
                    .display()
            }),
        ];
        let join = |a: Display, b: Display| Display {
            text: format!("{}\n\n{}", a.text, b.text),
            html: a.html.zip(b.html).map(|(a, b)| format!("{a}<hr>{b}")),
            ..Display::default()
        };
        meanings.into_iter().flatten().reduce(join).ok_or_else(|| {
            let offer =
                did_you_mean(&word, topics().chain(self.names(current).map(|name| name.to_lowercase())));
            format!("There is no help on `{}`.{offer} `%help` alone gives an overview.", clip(topic, 60))
        })
    }

    /// Every name that means something at top level in a dialect, in upper case.
    pub(super) fn names(&self, dialect: Dialect) -> impl Iterator<Item = &str> {
        let defined = self
            .machine
            .top
            .newest(&Context::new(dialect, u64::MAX))
            .map(|version| self.machine.heap.symbols.name(version.name));
        defined.chain(built_in_names(dialect))
    }

    /// What a name in a program means. Runs and forces nothing.
    pub(super) fn describe(&self, word: &str, dialect: Dialect) -> Option<Display> {
        let name = fold_name(word);
        let elsewhere = |others: String| format!("`{dialect}` does not have it. Dialects that do: {others}.");
        let page = super::line_magics::symbol_for(&self.machine, word)
            .and_then(|symbol| self.describe_definition(symbol, dialect))
            .or_else(|| {
                let keyword = Keyword::named(&name)?.as_in(&dialect);
                let page = Page::titled(&format!("({} {})", spell(&name, dialect.case), keyword.0.usage))
                    .prose(keyword.0.help);
                Some(if keyword.is_in(&dialect) {
                    page
                } else {
                    page.prose(&elsewhere(Dialect::those_with(|choices| keyword.is_named_in(choices))))
                })
            });
        let page = page.or_else(|| {
            let own = Builtin::find(&name, dialect.libraries);
            let builtin = own.or_else(|| Builtin::named(&name).next())?;
            let page = Page::titled(&usage(builtin, dialect)).prose(builtin.help);
            let others = || Dialect::those_with(|choices| Builtin::find(&name, choices.libraries).is_some());
            Some(if own.is_some() { page } else { page.prose(&elsewhere(others())) })
        });
        page.map(Page::display)
    }

    fn describe_definition(&self, name: Symbol, dialect: Dialect) -> Option<Page> {
        let (machine, heap) = (&self.machine, &self.machine.heap);
        let version = machine.top.versions(&Context::new(dialect, u64::MAX), name).last()?;
        let style = Style { width: Some(70), ..Style::of(&dialect, machine.limits.prefix(), LONGEST) };
        let shown = |value| print(heap, &machine.code, value, Value::NIL, &style);
        let mut page = Page::titled(&shown(Value::symbol(name)));
        if let (Some(source), Some(text)) =
            (self.machine.sources.find(version.span), self.machine.sources.text(version.span))
        {
            let version_number = if version.ordinal > 1 {
                format!(" This is version {}.", version.ordinal)
            } else {
                String::new()
            };
            let text: String = text.chars().take(LONGEST).collect();
            page = page
                .code(&text)
                .prose(&format!("Defined at {}.{version_number}", source.place(version.span)));
        }
        let Meaning::Value(value) = version.meaning else { return Some(page) };
        page = page.prose("Its value is now:").code(&shown(value));
        if value.is_closure() {
            page = page
                .prose("Its parameters and body are:")
                .code(&shown(machine.code.block_of(heap, value).form));
        }
        Some(page)
    }
}
