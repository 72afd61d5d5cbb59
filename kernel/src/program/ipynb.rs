//! A notebook as Jupyter saves it.

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::{Cell, Kernelspec};

/// Notebooks saved by earlier versions have the second.
const LANGUAGES: [&str; 2] = ["scheme", "lithp"];

/// For a notebook with no name to tell it by, as on standard input.
pub fn looks_like_one(text: &str) -> bool {
    text.trim_start().starts_with('{')
        && serde_json::from_str::<Value>(text).is_ok_and(|json| json.get("nbformat").is_some())
}

pub(super) fn read(text: &str) -> Result<(Vec<Cell>, Kernelspec)> {
    let notebook: Value = serde_json::from_str(text).context("it is not a notebook's JSON")?;
    let kernel = &notebook["metadata"]["kernelspec"];
    if let Some(language) = kernel["language"].as_str()
        && !LANGUAGES.iter().any(|ours| ours.eq_ignore_ascii_case(language))
        && kernel["name"] != "lithp"
    {
        bail!("its language is {language:?}");
    }
    let Some(cells) = notebook["cells"].as_array() else {
        bail!("it has no list of cells. If it is an old notebook, save it again in Jupyter.");
    };
    let mut runnable = Vec::new();
    for (cell, number) in cells.iter().zip(1..) {
        let kind = cell["cell_type"].as_str().with_context(|| format!("cell {number} has no type"))?;
        if kind == "code" {
            let code = source(cell).with_context(|| format!("the source of cell {number} is not text"))?;
            let tags = cell["metadata"]["tags"].as_array();
            let has_tag = |wanted: &str| tags.is_some_and(|tags| tags.iter().any(|tag| tag == wanted));
            runnable.extend(Cell::tagged(code, format!("cell {number}"), has_tag));
        }
    }
    let field = |key: &str| kernel[key].as_str().map(str::to_owned);
    Ok((
        runnable,
        Kernelspec { name: field("name"), display_name: field("display_name"), language: field("language") },
    ))
}

/// It is saved as one string, or as a list of lines.
fn source(cell: &Value) -> Option<String> {
    match &cell["source"] {
        Value::Array(lines) => lines.iter().map(Value::as_str).collect(),
        whole => whole.as_str().map(str::to_owned),
    }
}
