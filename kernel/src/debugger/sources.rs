//! Cells and files under the paths that JupyterLab gives them, and their breakpoints.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde_json::{Value, json};

pub const SEED: u32 = 0xc70f_6907;
pub const SUFFIX: &str = ".scm";

/// Past this many bytes, texts with no breakpoint are dropped. Each comes again when a call stops in it.
const MOST_KEPT: usize = 16 << 20;
const MOST_BREAKPOINTS: usize = 1000;

/// No such file exists. JupyterLab calls a source by its cell's number only if its path has `ipykernel_` in it.
pub fn prefix() -> String {
    format!("/lithp-{}/like_ipykernel_", std::process::id())
}

/// The page computes the same.
fn path_of(text: &str) -> String {
    format!("{}{}{SUFFIX}", prefix(), murmur2::murmur2(text.as_bytes(), SEED))
}

/// A file is shown under its own name, in a folder that stands for its text.
fn folder_of(text: &str) -> String {
    format!("/lithp-{}/{}/", std::process::id(), murmur2::murmur2(text.as_bytes(), SEED))
}

#[derive(Default)]
pub struct Texts {
    texts: HashMap<String, String>,
    /// The bytes that have come since any were dropped.
    added: usize,
    breakpoints: BTreeMap<String, BTreeSet<usize>>,
}

impl Texts {
    /// Returns its path.
    pub fn keep(&mut self, text: &str, file: Option<&str>) -> String {
        let name = file.and_then(|file| file.rsplit(['/', '\\']).next());
        let path = name.map_or_else(|| path_of(text), |name| folder_of(text) + name);
        if self.text(&path) != Some(text) {
            if self.added > MOST_KEPT {
                self.texts.retain(|path, _| self.breakpoints.contains_key(path));
                self.added = 0;
            }
            self.added += path.len() + text.len();
            self.texts.insert(path.clone(), text.to_owned());
        }
        path
    }

    pub fn text(&self, path: &str) -> Option<&str> {
        self.texts.get(path).map(String::as_str)
    }

    pub fn breakpoints_in(&self, text: &str) -> Vec<usize> {
        let (cell, folder) = (path_of(text), folder_of(text));
        let own = self.breakpoints.iter().filter(|(path, _)| **path == cell || path.starts_with(&folder));
        BTreeSet::from_iter(own.flat_map(|(_, lines)| lines)).into_iter().copied().collect()
    }

    /// One on a line with no code moves down to the next that has some. Returns where each is, and whether on code.
    pub fn set_breakpoints(
        &mut self,
        path: &str,
        lines: impl Iterator<Item = usize>,
    ) -> BTreeMap<usize, bool> {
        let with_code = self.text(path).map(|text| {
            BTreeSet::from_iter(
                text.split('\n').zip(1..).filter(|(line, _)| has_code(line)).map(|(_, number)| number),
            )
        });
        let place = |line: usize| match &with_code {
            Some(with_code) => with_code.range(line..).next().map_or((line, false), |&next| (next, true)),
            None => (line, line > 0),
        };
        let placed: BTreeMap<_, _> = lines.take(MOST_BREAKPOINTS).map(place).collect();
        self.breakpoints.insert(path.to_owned(), placed.keys().copied().collect());
        self.breakpoints.retain(|_, lines| !lines.is_empty());
        placed
    }

    pub fn forget_breakpoints(&mut self) {
        self.breakpoints.clear();
    }

    pub fn all_breakpoints(&self) -> Vec<Value> {
        let of_source = |(path, lines): (&String, &BTreeSet<usize>)| {
            let breakpoints = Vec::from_iter(lines.iter().map(|line| json!({"line": line})));
            json!({"source": path, "breakpoints": breakpoints})
        };
        self.breakpoints.iter().map(of_source).collect()
    }
}

fn has_code(line: &str) -> bool {
    let code = line.split(';').next().unwrap_or_default().trim();
    let words = code.trim_matches(|c: char| c.is_whitespace() || ")]".contains(c));
    !words.is_empty() && !words.starts_with('%') && !["(else", "[else"].contains(&&*words.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_the_hash_that_jupyterlab_computes() {
        for (text, hash) in [("", 3990065800_u32), ("(+ 1 2)", 3193047334), ("(display \"é\")", 1333979258)]
        {
            assert_eq!(path_of(text), format!("{}{hash}.scm", prefix()));
        }
    }

    #[test]
    fn a_breakpoint_moves_down_to_code() {
        let (mut sources, text) = (Texts::default(), "%%time\n; a\n(cond\n (else ; b\n  1)\n) ");
        let path = sources.keep(text, None);
        let placed = sources.set_breakpoints(&path, [1, 2, 4, 6, 99].into_iter());
        assert_eq!(Vec::from_iter(placed), [(3, true), (5, true), (6, false), (99, false)]);
        assert_eq!(sources.breakpoints_in(text), [3, 5, 6, 99]);
    }
}
