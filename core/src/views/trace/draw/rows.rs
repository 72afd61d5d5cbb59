//! Which lines are shown, and in what words.

use crate::base::wording::grouped;
use crate::views::trace::model::{End, Kind, Line, Trace};

/// Past this depth a line is indented no further, and says how deep it is.
pub const DEEPEST_INDENT: usize = 16;

#[derive(Clone, Copy)]
pub struct Row<'t> {
    /// With no line, it stands for a stretch that is left out.
    pub line: Option<&'t Line>,
    pub depth: usize,
    pub is_repeat: bool,
    /// How many lines are left out here: inside this one, or in the stretch.
    pub hidden: usize,
}

pub fn all(trace: &Trace) -> Vec<Row<'_>> {
    let lines = trace.lines.iter().zip(trace.repeats());
    lines.map(|(line, is_repeat)| Row { line: Some(line), depth: line.depth, is_repeat, hidden: 0 }).collect()
}

/// Leaves out what is inside each row that `is_folded`.
pub fn folded<'t>(rows: &[Row<'t>], is_folded: impl Fn(&Row) -> bool) -> Vec<Row<'t>> {
    let mut kept: Vec<Row> = Vec::new();
    for row in rows {
        match kept.last_mut() {
            Some(outer) if row.depth > outer.depth && is_folded(outer) => outer.hidden += 1 + row.hidden,
            _ => kept.push(*row),
        }
    }
    kept
}

/// At most so many rows. A bushy tree keeps its top, and a long recursion or a loop keeps its two ends.
pub fn shortened<'t>(rows: &[Row<'t>], most: usize) -> Vec<Row<'t>> {
    const DEEPEST_TOP: usize = 6;
    if rows.len() <= most {
        return rows.to_vec();
    }
    let down_to = |depth: usize| rows.iter().filter(|row| row.depth <= depth).count();
    let top = (0..=DEEPEST_TOP).rfind(|&depth| down_to(depth) <= most);
    if let Some(depth) = top.filter(|&depth| depth < DEEPEST_TOP && down_to(depth) >= most / 3) {
        return folded(rows, |row| row.depth == depth);
    }
    let (first, rest) = rows.split_at(most * 2 / 3);
    let (middle, last) = rest.split_at(rest.len() - (most - first.len() - 1));
    let hidden = middle.iter().map(|row| 1 + row.hidden).sum();
    [first, &[Row { line: None, depth: middle[0].depth, is_repeat: false, hidden }], last].concat()
}

impl Row<'_> {
    pub fn is_tail(&self) -> bool {
        self.line.is_some_and(|line| line.is_tail)
    }

    pub fn heading(&self) -> String {
        let Some(Line { kind, text, .. }) = self.line else {
            return format!("… {} more", grouped(self.hidden as u64));
        };
        let word = match kind {
            Kind::Call => "",
            Kind::Expand => "expand ",
            Kind::Force => "force ",
            Kind::Jump => "jump with ",
            Kind::Resume => "back in ",
            Kind::Process => "process ",
        };
        format!("{word}{text}")
    }

    /// How it ended, if there is anything to say.
    pub fn ending(&self) -> Option<String> {
        match &self.line?.end {
            End::Value(value) => Some(format!("⇒ {value}")),
            End::Nothing => None,
            End::Abandoned => Some("abandoned".to_owned()),
            End::Error => Some("error".to_owned()),
            End::Unfinished => Some("unfinished".to_owned()),
        }
    }

    pub fn inside(&self) -> Option<String> {
        (self.line.is_some() && self.hidden > 0).then(|| format!("+{}", grouped(self.hidden as u64)))
    }

    /// What stands between the indentation and the heading.
    pub fn lead(&self) -> String {
        let depth = if self.depth > DEEPEST_INDENT { format!("[{}] ", self.depth) } else { String::new() };
        depth + if self.is_tail() { "→ " } else { "" }
    }

    /// What follows the ending, in a list.
    pub fn remark(&self) -> String {
        let inside = self.inside().map(|count| format!("{count} inside"));
        let parts: Vec<_> = self.is_repeat.then(|| "again".to_owned()).into_iter().chain(inside).collect();
        parts.join(", ")
    }

    pub fn as_text(&self) -> String {
        let indent = "| ".repeat(self.depth.min(DEEPEST_INDENT));
        let ending = self.ending().map(|ending| format!(" {ending}")).unwrap_or_default();
        format!("{indent}{}{}{ending}  {}", self.lead(), self.heading(), self.remark()).trim_end().to_owned()
    }
}
