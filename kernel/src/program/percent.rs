//! A notebook as jupytext writes it: a `;; %%` line starts each cell, and magics are written as comments.

use anyhow::{Result, bail};
use lithp_core::{Completeness, Limits, Session};

use super::{Cell, Kernelspec, RUN_THE_NOTEBOOK};

/// The code cells and their kernel, or `None` if the text is an ordinary program.
pub(super) fn read(text: &str) -> Result<Option<(Vec<Cell>, Kernelspec)>> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<&str> = text.lines().collect();
    let option = |key| setting(&lines, "jupytext:", key);
    let magics_are_commented = match option("format_name") {
        None if !has_markers(&lines) => return Ok(None),
        None | Some("percent") => option("comment_magics") != Some("false"),
        Some("hydrogen") => option("comment_magics") == Some("true"),
        Some(format) => bail!("jupytext wrote it in the format `{format}`. {RUN_THE_NOTEBOOK}"),
    };
    let cell = |section: Section| section.into_cell(magics_are_commented);
    let field = |key| setting(&lines, "kernelspec:", key).map(str::to_owned);
    let kernel =
        Kernelspec { name: field("name"), display_name: field("display_name"), language: field("language") };
    Ok(Some((sections(&lines).into_iter().filter_map(cell).collect(), kernel)))
}

/// A value from jupytext's header, which is YAML between two lines of `---`, in comments or not.
fn setting<'t>(lines: &[&'t str], heading: &str, key: &str) -> Option<&'t str> {
    let lines = lines.iter().map(|line| line.trim_start_matches(';').trim());
    let mut lines = lines.skip_while(|line| line.starts_with("#!") || line.contains("coding:"));
    lines.next().filter(|&line| line == "---")?;
    let mut header = lines.take_while(|&line| line != "---").skip_while(|&line| line != heading);
    header.find_map(|line| line.strip_prefix(key)?.strip_prefix(": "))
}

/// An ordinary program may have a banner of `%` signs, or a marker inside a string or a form.
fn has_markers(lines: &[&str]) -> bool {
    let is_plain_marker = |line: &&str| marker(line).is_some_and(|options| !options.starts_with('%'));
    lines.iter().position(is_plain_marker).is_some_and(|first| {
        let before = lines[..first].join("\n") + "\n";
        !matches!(Session::new(Limits::default()).completeness(&before), Completeness::Incomplete { .. })
    })
}

/// What follows the `;; %%` of a line that starts a cell. A cell within a cell has more `%` signs.
fn marker(line: &str) -> Option<&str> {
    let options = line.trim_start().strip_prefix(";;")?.trim_start().strip_prefix("%%")?;
    (options.is_empty() || options.trim_start_matches('%').starts_with(char::is_whitespace))
        .then_some(options)
}

/// A marker, and the lines up to the next.
#[derive(Default)]
struct Section<'t> {
    /// A title, a type such as `[markdown]`, and metadata such as `tags=["a", "b"]`.
    options: &'t str,
    line_number: usize,
    lines: Vec<&'t str>,
}

fn sections<'t>(lines: &[&'t str]) -> Vec<Section<'t>> {
    let (mut done, mut current) = (Vec::new(), Section { line_number: 1, ..Section::default() });
    let (mut is_prose, mut fence) = (false, None);
    for (&line, line_number) in lines.iter().zip(1..) {
        fence = if is_prose { fence_after(line, fence) } else { None };
        match marker(line).filter(|_| fence.is_none()) {
            Some(options) => {
                done.push(std::mem::replace(
                    &mut current,
                    Section { options, line_number, lines: Vec::new() },
                ));
                is_prose = current.is_prose();
            }
            None => current.lines.push(line),
        }
    }
    // Above the first marker there is usually nothing but the header, which is no cell.
    done.push(current);
    let is_header = done[0].lines.iter().all(|line| line.trim().is_empty() || is_comment(line));
    done.split_off(usize::from(is_header))
}

/// The Markdown fence that is open after a line of prose. Inside one, `%%` is only text.
fn fence_after<'t>(line: &'t str, open: Option<&'t str>) -> Option<&'t str> {
    let text = line.strip_prefix(";;")?.trim();
    let after_marks = text.trim_start_matches(['`', '~']);
    let marks = &text[..text.len() - after_marks.len()];
    match open {
        Some(fence) if marks.starts_with(fence) && after_marks.is_empty() => None,
        None if marks.len() >= 3 && !after_marks.contains('`') => Some(marks),
        _ => open,
    }
}

impl Section<'_> {
    fn is_prose(&self) -> bool {
        let title = self.options.split(['=', '{']).next().unwrap_or_default();
        ["[markdown]", "[md]", "[raw]"].iter().any(|kind| title.contains(kind))
            || self.value("cell_type").is_some_and(|kind| kind != "code")
    }

    /// One item of metadata, written as `key=JSON` or within a JSON object.
    fn value(&self, key: &str) -> Option<serde_json::Value> {
        let after = |label: String| Some(self.options.split_once(&label)?.1);
        let json = after(format!(" {key}=")).or_else(|| after(format!("\"{key}\":")))?;
        serde_json::Deserializer::from_str(json).into_iter().next()?.ok()
    }

    fn into_cell(self, magics_are_commented: bool) -> Option<Cell> {
        let tags: Vec<String> =
            self.value("tags").and_then(|tags| serde_json::from_value(tags).ok()).unwrap_or_default();
        if self.is_prose() || !self.is_active(&tags) {
            return None;
        }
        let restored = |&line: &&str| if magics_are_commented { uncommented(line) } else { line.to_owned() };
        let code = self.lines.iter().map(restored).collect::<Vec<_>>().join("\n");
        let place = format!("the cell at line {}", self.line_number);
        Cell::tagged(code.trim_end_matches('\n').to_owned(), place, |wanted| {
            tags.iter().any(|tag| tag == wanted)
        })
    }

    /// A cell can be kept for some formats alone. In the others, all of it is a comment.
    fn is_active(&self, tags: &[String]) -> bool {
        let is_frozen = self.value("run_control").is_some_and(|control| control["frozen"] == true);
        let listed = self.value("active");
        let formats = tags
            .iter()
            .find_map(|tag| tag.strip_prefix("active-"))
            .or(listed.as_ref().and_then(|list| list.as_str()));
        !is_frozen
            && formats
                .is_none_or(|list| list.split(['-', ',', '.']).any(|format| matches!(format, "scm" | "ss")))
    }
}

/// Whether a line is a comment, and not a magic written as one.
fn is_comment(line: &str) -> bool {
    uncommented(line).trim_start().starts_with(';')
}

/// Takes one `;;` from before a magic. A comment that looks like a magic was given two, and keeps one.
fn uncommented(line: &str) -> String {
    let text = line.trim_start();
    let is_exempt =
        text.rsplit_once(";;").is_some_and(|(_, remark)| remark.trim_start().starts_with("noescape"));
    match without_comment_mark(text) {
        Some(rest) if is_magic(rest) && !is_exempt => format!("{}{rest}", &line[..line.len() - text.len()]),
        _ => line.to_owned(),
    }
}

fn without_comment_mark(text: &str) -> Option<&str> {
    text.strip_prefix(";; ").or_else(|| text.strip_prefix(";;"))
}

fn is_magic(mut text: &str) -> bool {
    while let Some(rest) = without_comment_mark(text) {
        text = rest;
    }
    let name = text.trim_start_matches('%');
    (1..=3).contains(&(text.len() - name.len())) && name.starts_with(|c: char| c.is_ascii_alphabetic())
}
