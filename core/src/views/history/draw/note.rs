//! The few sentences that follow a changed definition.

use super::NAME_COLUMNS;
use crate::Display;
use crate::base::text::clip;
use crate::base::wording::{counted, first_in_prose, in_prose};
use crate::render::table::{NO_TEX, prose};
use crate::views::history::model::{Affected, Cause, Effect, Haunting, Note, Renewed, Seen, Staleness};

/// The most names in one list.
const MOST_NAMES: usize = 5;

/// The most lines about values, of each sort.
const MOST_LINES: usize = 6;

/// The editor knows a note by this border, in saved notebooks too.
const STYLE: &str =
    "margin:0.2em 0;padding:0.35em 0.8em;border-left:3px solid #d9a520;background:rgba(217,165,32,0.12)";

impl Note {
    /// `None` if there is nothing to say.
    pub fn display(&self) -> Option<Display> {
        let more = |count, noun, place| {
            (count > 0).then(|| format!("The same goes for {}{place}.", counted(count, noun)))
        };
        let mut lines: Vec<_> = self.effects.iter().map(Effect::sentence).collect();
        lines.extend(more(self.omitted, "more definition", " in this cell"));
        lines.extend(self.interpreters.iter().take(MOST_LINES).map(|names| {
            let [dialect, procedure] = names.each_ref().map(|name| quoted(name));
            format!("The dialect {dialect} has changed, since its interpreter {procedure} has.")
        }));
        lines.extend(more(self.interpreters.len().saturating_sub(MOST_LINES), "more dialect", ""));
        if let Some(dialect) = &self.frozen {
            lines.push(format!(
                "In `{dialect}`, a definition sees only those made before it. `%toplevel` shows which."
            ));
            lines.extend(self.thawed_in.iter().map(|next| format!("All that holds only in `{dialect}`. The next cell runs in `{next}`, where every caller uses the newest definition.")));
        }
        lines.extend(self.stale.iter().take(MOST_LINES).map(Staleness::sentence));
        let unnamed = self.stale.iter().skip(MOST_LINES).map(|stale| &stale.values);
        match unnamed.map(|values| values.directly.len() + values.indirectly.len()).sum() {
            0 => {}
            count => lines.push(format!("`%toplevel` marks {} as stale.", counted(count, "more value"))),
        }
        lines.extend(self.renewed.iter().take(MOST_LINES).map(Renewed::sentence));
        lines.extend(more(self.renewed.len().saturating_sub(MOST_LINES), "more value", ""));
        (!lines.is_empty()).then(|| boxed(&lines))
    }
}

fn boxed(lines: &[String]) -> Display {
    let html: String = lines.iter().map(|line| format!("<div>{}</div>", prose(line))).collect();
    Display::page(lines.join("\n"), format!(r#"<div {NO_TEX} style="{STYLE}">{html}</div>"#))
}

pub fn ghosts(ghosts: &[Haunting], is_sure: bool) -> Display {
    let sentence = |Haunting { name, is_old, origin, fate }: &Haunting| {
        let is = if is_sure { "is" } else { "may be" };
        let version = if *is_old { "An old version of " } else { "" };
        format!("{version}{} {is} a ghost: the cell that defined it, {origin}, {fate}.", quoted(name))
    };
    let mut lines: Vec<_> = ghosts.iter().take(MOST_LINES).map(sentence).collect();
    let others: Vec<_> = ghosts.iter().skip(MOST_LINES).map(|ghost| ghost.name.clone()).collect();
    lines.extend((!others.is_empty()).then(|| format!("The same goes for {}.", listed(&others))));
    let them = if ghosts.len() == 1 { "it" } else { "them" };
    let reader = format!("the next reader of the notebook will not have {them}.");
    lines.push(if is_sure {
        format!("This cell relies on {them}, and {reader}")
    } else {
        format!("This cell relies on {them}. Unless another cell holds {them} now, {reader}")
    });
    boxed(&lines)
}

impl Cause {
    /// What a value was computed from, with the name as `written` gives it.
    pub(super) fn phrase(&self, written: impl Fn(&str) -> String) -> String {
        match self {
            Cause::Old(name) => format!("an old {}", written(name)),
            Cause::BuiltIn(name) => format!("the built-in {}", written(name)),
            Cause::Forgotten(name) => format!("the forgotten {}", written(name)),
            Cause::Stale(name) => written(name),
        }
    }
}

impl Staleness {
    fn sentence(&self) -> String {
        let (first, others) = self.values.lists();
        let verbs = if first.len() == 1 { "is stale: it was" } else { "are stale: they were" };
        format!("{} {verbs} computed from {}.", listed(first), self.cause.phrase(quoted))
            + &through(first, others, if others.len() == 1 { "is" } else { "are" })
    }
}

impl Renewed {
    fn sentence(&self) -> String {
        let Renewed { name, old, new } = self;
        if old == new {
            format!("{} was defined again, as `{new}`.", quoted(name))
        } else {
            format!("{} was defined again: it was `{old}`, and is now `{new}`.", quoted(name))
        }
    }
}

impl Effect {
    fn sentence(&self) -> String {
        match self {
            Effect::Changed { name, was_built_in, users } => {
                let (first, others) = users.lists();
                let (cause, who) = (replaced(name, *was_built_in), listed(first));
                format!("{cause}, so {who} changed meaning without being edited.")
                    + &through(first, others, "did")
            }
            Effect::LeftBehind { name, was_built_in, users } => {
                let (first, others) = users.lists();
                let verb = if first.len() == 1 { "uses" } else { "use" };
                let old = if *was_built_in { "the built-in one" } else { "the old one" };
                let how = if users.directly.is_empty() { ", through older definitions" } else { "" };
                let is_itself = first == std::slice::from_ref(name);
                let who = if is_itself { "its own body".to_owned() } else { listed(first) };
                let kept = format!("{}, but {who} still {verb} {old}{how}.", replaced(name, *was_built_in));
                kept + &through(first, others, if others.len() == 1 { "does" } else { "do" })
            }
            Effect::SeesAnew { name, used, before, now, others } => {
                let whose = if name == used { "itself".to_owned() } else { quoted(used) };
                let before = match before {
                    Seen::Version(ordinal) => format!("version {ordinal}"),
                    Seen::BuiltIn => "the built-in one".to_owned(),
                    Seen::Nothing => "none".to_owned(),
                };
                let more = match others {
                    0 => String::new(),
                    _ => format!(" It sees {} anew too.", counted(*others, "other name")),
                };
                let news = format!("it now sees version {now} of {whose}, where it saw {before}");
                format!("{} was not edited, but {news}.{more}", quoted(name))
            }
        }
    }
}

impl Affected {
    /// Those to name first, and those that follow from them.
    fn lists(&self) -> (&[String], &[String]) {
        if self.directly.is_empty() { (&self.indirectly, &[]) } else { (&self.directly, &self.indirectly) }
    }
}

fn quoted(name: &str) -> String {
    format!("`{}`", clip(name, NAME_COLUMNS))
}

fn replaced(name: &str, was_built_in: bool) -> String {
    format!("{} {}", quoted(name), if was_built_in { "replaces a built-in" } else { "has a new version" })
}

fn through(first: &[String], others: &[String], verb: &str) -> String {
    match (first, others) {
        (_, []) => String::new(),
        ([_], _) => format!(" Through it, so {verb} {}.", listed(others)),
        _ => format!(" Through them, so {verb} {}.", listed(others)),
    }
}

fn listed(names: &[String]) -> String {
    let names: Vec<_> = names.iter().map(|name| clip(name, NAME_COLUMNS)).collect();
    if names.len() > MOST_NAMES { first_in_prose(&names, MOST_NAMES - 1) } else { in_prose(names) }
}
