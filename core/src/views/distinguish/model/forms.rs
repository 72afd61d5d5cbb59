//! The forms that programs are made of, as `forms.txt` gives them: for each, the probes that test it and the rules that
//! make random uses of it.

use std::sync::LazyLock;

use super::{Kind, Rule};

pub static FORMS: LazyLock<Vec<Form>> = LazyLock::new(|| {
    let lines = include_str!("forms.txt").lines().map(str::trim).filter(|line| !line.starts_with(';'));
    lines.collect::<Vec<_>>().split(|line| line.is_empty()).filter_map(Form::read).collect()
});

#[derive(Default)]
pub struct Form {
    /// How a report names it, with `$` for the spelling. A report leaves out a form with no name.
    pub name: &'static str,
    /// The words that are each put for `$`, with commas between. A law has none.
    pub spellings: &'static str,
    /// The word by which later forms ask for the first spelling that both dialects accept. Without one, they use a spelling.
    pub key: &'static str,
    /// It is not probed if both dialects accept the form with this key.
    pub unless: &'static str,
    /// Programs, with one top-level form to a line.
    pub probes: Vec<String>,
    pub rules: Vec<Rule>,
    /// A difference in this form ranks no higher than this.
    pub rank: Kind,
    /// Lisps leave its meaning open, so an interpreter is not judged by it.
    pub is_unspecified: bool,
}

impl Form {
    /// `None` for a paragraph that was only comments.
    fn read(paragraph: &[&'static str]) -> Option<Form> {
        let (heading, lines) = paragraph.split_first()?;
        let (sort, subject) = heading.split_once(": ").expect("a form starts with its sort");
        let (name, spellings, rank) = match sort {
            "form" => ("`$`", subject, Kind::TwoValues),
            "extra" => ("`$`", subject, Kind::Extra),
            "minor" => ("`$`", subject, Kind::Curiosity),
            "law" => (subject, "", Kind::TwoValues),
            "mistake" => (subject, "", Kind::Leniency),
            "unspecified" => (subject, "", Kind::Curiosity),
            _ => panic!("no form is of the sort {sort}"),
        };
        let is_unspecified = sort == "unspecified";
        let mut form = Form { name, spellings, rank, is_unspecified, ..Form::default() };
        for line in lines {
            match (line.split_once(':'), line.split_once(" -> ")) {
                (Some(("name", name)), _) => form.name = name.trim(),
                (Some(("key", key)), _) => form.key = key.trim(),
                (Some(("unless", key)), _) => form.unless = key.trim(),
                (_, Some((sort, template))) => form
                    .rules
                    .push(Rule::new(sort.parse().expect("a sort is one letter"), in_lines(template))),
                _ => form.probes.push(in_lines(line)),
            }
        }
        Some(form)
    }

    pub fn name_for(&self, spelling: &str) -> Option<String> {
        (!self.name.is_empty()).then(|| self.name.replace('$', spelling))
    }

    /// Whether later probes use its spellings as they stand, and so need it to be accepted.
    pub fn introduces_words(&self) -> bool {
        !self.is_law() && self.key.is_empty() && self.rank != Kind::Extra
    }

    pub fn is_law(&self) -> bool {
        self.spellings.is_empty()
    }
}

/// A key that counts as accepted if an interpreter gives a value for a name that is not bound.
pub const LAX_LOOKUP: &str = "LAX";

/// A program with each of its top-level forms on a line of its own.
fn in_lines(program: &str) -> String {
    let mut depth = 0;
    let broken = |c| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        if c == ' ' && depth == 0 { '\n' } else { c }
    };
    program.chars().map(broken).collect()
}
