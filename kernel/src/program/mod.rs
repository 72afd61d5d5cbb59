//! What a file given to `lithp run` holds: one piece of code, or a notebook's cells.

mod ipynb;
mod percent;

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use lithp_core::Session;

/// What to do with a notebook that was exported without the boundaries of its cells.
pub const RUN_THE_NOTEBOOK: &str =
    "Run the .ipynb itself, or the file that `jupytext --to scm:percent` writes.";

/// The dialect that the kernel `lithp-scheme` starts in.
const SCHEME: &str = "scheme";

pub struct Program {
    /// The name that errors give it.
    pub name: String,
    /// The dialect that it is written in, if that is not the default.
    pub dialect: Option<&'static str>,
    pub content: Content,
}

pub enum Content {
    Script(String),
    Notebook(Vec<Cell>),
}

/// The kernel that a notebook was saved for.
#[derive(Default)]
struct Kernelspec {
    name: Option<String>,
    display_name: Option<String>,
    language: Option<String>,
}

impl Kernelspec {
    /// Whether it is `lithp-scheme`, or the kernel of some other Scheme. `None` if the file names no kernel.
    /// A copy of one of Lithp's kernelspecs may have any name, but keeps the one that is displayed.
    fn is_scheme(&self) -> Option<bool> {
        Some(match (&*self.name.as_ref()?.to_ascii_lowercase(), self.display_name.as_deref()) {
            ("lithp", _) => false,
            ("lithp-scheme" | "mit-scheme", _) | (_, Some("Scheme (Lithp)")) => true,
            (_, Some("Lithp")) => false,
            (name, _) if name.contains("lithp") => false,
            _ => self.language.as_ref().is_some_and(|language| language.eq_ignore_ascii_case(SCHEME)),
        })
    }
}

impl Content {
    fn opens_as_scheme(&self) -> bool {
        match self {
            Content::Script(code) => Session::opens_as_scheme(code),
            Content::Notebook(cells) => {
                Session::opens_as_scheme(&cells.iter().map(|cell| &*cell.code).collect::<Vec<_>>().join("\n"))
            }
        }
    }
}

/// A code cell that is to be run.
#[derive(Debug, PartialEq)]
pub struct Cell {
    pub code: String,
    /// Whether the run goes on after an error here.
    pub may_fail: bool,
    /// Where to find it in its file, such as `cell 7` or `the cell at line 40`.
    pub place: String,
}

impl Cell {
    /// Follows the tags that Jupyter's own runners do. `None` is a cell that they pass over.
    fn tagged(code: String, place: String, has_tag: impl Fn(&str) -> bool) -> Option<Cell> {
        let is_run = !code.trim().is_empty() && !has_tag("skip-execution");
        is_run.then(|| Cell { code, may_fail: has_tag("raises-exception"), place })
    }
}

impl Program {
    /// The path `-` is standard input.
    pub fn read(path: &Path) -> Result<Program> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            ("standard input".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), fs::read(path))
        };
        let text = bytes
            .map_err(anyhow::Error::from)
            .and_then(|bytes| Session::decode(&bytes).map_err(|sentence| anyhow!(sentence)))
            .with_context(|| format!("cannot read {name}"))?;
        let (content, kernel) = content(path, text).with_context(|| format!("cannot run {name}"))?;
        let dialect = kernel.is_scheme().unwrap_or_else(|| content.opens_as_scheme()).then_some(SCHEME);
        Ok(Program { name, dialect, content })
    }
}

fn content(path: &Path, text: String) -> Result<(Content, Kernelspec)> {
    let is_named_ipynb = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ipynb"));
    if is_named_ipynb || ipynb::looks_like_one(&text) {
        return ipynb::read(&text).map(|(cells, kernel)| (Content::Notebook(cells), kernel));
    }
    Ok(match percent::read(&text)? {
        Some((cells, kernel)) => (Content::Notebook(cells), kernel),
        None => (Content::Script(text), Kernelspec::default()),
    })
}

/// Whether a cell magic stands below other code, as it does when cells have been joined into one script.
pub fn has_joined_cells(script: &str) -> bool {
    let lines = script.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'));
    lines.skip_while(|line| line.starts_with("%%")).any(|line| line.starts_with("%%"))
}
