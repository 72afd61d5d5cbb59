//! The text of each LAMBDA, set once however many closures it has.

use rustc_hash::FxHashMap;

use super::abridge::Abridgement;
use super::indent::lines_of;
use super::ladder::{ALL, CodeFormat};
use crate::base::text::clip;
use crate::views::diagram::model::{Code, HOLE, Id, Object, Procedure};

/// Even under `code=full`, a line that has no place to break is cut at this many characters.
const WIDEST: i32 = 120;

/// The lines of each LAMBDA's body, by the id of its text, and whether some code is shown nowhere.
pub fn bodies(scenes: &[Abridgement], format: CodeFormat) -> (FxHashMap<Id, Vec<String>>, bool) {
    let mut procedures: FxHashMap<Id, &Procedure> = FxHashMap::default();
    for (_, object) in scenes.iter().flat_map(Abridgement::objects) {
        if let Object::Procedure(procedure) = object {
            procedures.entry(procedure.text).or_insert(procedure);
        }
    }
    let all: Vec<&Procedure> = procedures.into_values().collect();
    let (mut bodies, mut is_any_cut) = (FxHashMap::default(), false);
    for procedure in &all {
        let (mut lines, mut is_cut) = fitted(&procedure.body, format);
        if is_cut || lines.len() > 3 && format.lines != ALL {
            let outline: Vec<_> = procedure.body.iter().map(|form| without_inner(form, &all)).collect();
            (lines, is_cut) = fitted(&outline, format);
        }
        is_any_cut |= is_cut;
        bodies.insert(procedure.text, lines);
    }
    (bodies, is_any_cut)
}

/// Sets forms in as many lines as the format allows, and says whether that has cut them. An ellipsis marks every cut.
pub fn fitted(forms: &[Code], CodeFormat { columns, lines: most, .. }: CodeFormat) -> (Vec<String>, bool) {
    let mut whole: Vec<String> = match most {
        0 => return (Vec::new(), true),
        1 => vec![Code::spaced(forms)],
        _ => forms.iter().flat_map(|form| lines_of(form, columns)).collect(),
    };
    let is_too_long = whole.len() > most;
    if is_too_long {
        whole.truncate(most);
        whole[most - 1].push_str(" …");
    }
    // A line may run a little over, where the alternative is to lose its end.
    let widest = if most == ALL { WIDEST } else { columns + if most > 1 { 8 } else { 0 } };
    let lines: Vec<String> = whole.iter().map(|line| clip(line, widest)).collect();
    let is_cut = is_too_long || lines != whole;
    (lines, is_cut)
}

/// Fits an expression as [`fitted`] does. If it is pending work, its hole is never what is cut.
pub fn fitted_round_hole(code: &Code, format: CodeFormat) -> (Vec<String>, bool) {
    let (lines, is_cut) = fitted(std::slice::from_ref(code), format);
    let whole = code.to_string();
    let Some(hole) = whole.find(HOLE).filter(|_| lines.iter().all(|line| !line.contains(HOLE))) else {
        return (lines, is_cut);
    };
    let start = whole[..hole].char_indices().nth_back(format.columns as usize / 3).map_or(0, |(at, _)| at);
    (vec![clip(&format!("…{}", &whole[start..]), format.columns)], true)
}

/// A form with an ellipsis for each body in it that has a box of its own.
fn without_inner(form: &Code, drawn: &[&Procedure]) -> Code {
    let Code::List(parts) = form else { return form.clone() };
    let is_its_text = |inner: &&Procedure| match parts.as_slice() {
        // After DEFINE, the list of parameters starts with a name.
        [_, Code::List(header), body @ ..] => *body == *inner.body && header.ends_with(&inner.parameters),
        _ => false,
    };
    match drawn.iter().any(is_its_text) {
        true => Code::List(parts[..2].iter().cloned().chain([Code::Word("…".into())]).collect()),
        false => Code::List(parts.iter().map(|part| without_inner(part, drawn)).collect()),
    }
}
