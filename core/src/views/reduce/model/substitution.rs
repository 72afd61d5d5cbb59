//! Putting terms in the place of names, in a time that is in proportion to the term.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Kind, Node, Term, Word};

/// A variable's old name, and its new one.
pub type Renaming = (Word, Word);

/// The term with each part changed. If none changes it is the same term, and takes no more memory.
fn map_parts(term: &Term, mut change: impl FnMut(usize, &Term) -> Term) -> Term {
    let parts: Vec<Term> = term.parts.iter().enumerate().map(|(index, part)| change(index, part)).collect();
    let is_same = parts.iter().zip(&term.parts).all(|(new, old)| Rc::ptr_eq(new, old));
    if is_same { term.clone() } else { term.with_parts(parts) }
}

/// Puts each value in place of the free occurrences of its variable.
///
/// No value holds a free [`Kind::Variable`], so nothing is captured. A name of another kind may still come to
/// look captured: [`rename_captors`] mends that.
pub fn substitute(term: &Term, bindings: impl IntoIterator<Item = (Word, Term)>) -> Term {
    substitute_visible(term, &mut bindings.into_iter().collect())
}

fn substitute_visible(term: &Term, visible: &mut FxHashMap<Word, Term>) -> Term {
    if let Kind::Variable = term.kind {
        return visible.get(&term.word).unwrap_or(term).clone();
    }
    let mut hidden = Vec::new();
    let result = map_parts(term, |index, part| {
        hidden.extend(term.bound_from(index).iter().filter_map(|name| visible.remove_entry(name)));
        if visible.is_empty() { part.clone() } else { substitute_visible(part, visible) }
    });
    visible.extend(hidden);
    result
}

/// Replaces each atom for which `new` has a replacement, whatever binds it.
pub fn replace(term: &Term, new: &impl Fn(&Node) -> Option<Term>) -> Term {
    new(term).unwrap_or_else(|| map_parts(term, |_, part| replace(part, new)))
}

/// Puts a value in place of the name of an entry in the table.
pub fn replace_name(term: &Term, entry: usize, value: &Term) -> Term {
    replace(term, &|node| matches!(node.kind, Kind::Named(index) if index == entry).then(|| value.clone()))
}

/// Where a node stands, in the term that is being visited.
#[derive(Clone, Copy)]
struct Standpoint {
    /// A form around it binds its word.
    is_bound: bool,
    /// It is in the body of a procedure, and so may be copied many times.
    is_in_procedure: bool,
}

fn visit(term: &Term, visitor: &mut impl FnMut(&Node, Standpoint)) {
    fn go(
        term: &Term,
        bound: &mut FxHashSet<Word>,
        is_in_procedure: bool,
        visitor: &mut impl FnMut(&Node, Standpoint),
    ) {
        visitor(term, Standpoint { is_bound: bound.contains(&term.word), is_in_procedure });
        let mut added = Vec::new();
        for (index, part) in term.parts.iter().enumerate() {
            added.extend(term.bound_from(index).iter().filter(|name| bound.insert((*name).clone())));
            let is_body =
                matches!(term.kind, Kind::Lambda { .. } | Kind::NamedLet) && index + 1 == term.parts.len();
            go(part, bound, is_in_procedure || is_body, visitor);
        }
        for name in added {
            bound.remove(name);
        }
    }
    go(term, &mut FxHashSet::default(), false, visitor);
}

/// The free variables whose values substitution would copy, now or at a later call.
pub fn copied_variables(term: &Term) -> FxHashSet<Word> {
    let (mut used, mut copied) = (FxHashSet::default(), FxHashSet::default());
    visit(term, &mut |node, setting| {
        let is_free = matches!(node.kind, Kind::Variable) && !setting.is_bound;
        if is_free && (!used.insert(node.word.clone()) || setting.is_in_procedure) {
            copied.insert(node.word.clone());
        }
    });
    copied
}

/// Renames each variable in whose scope the same word means something else, and logs the changes.
pub fn rename_captors(term: &Term, renamed: &mut Vec<Renaming>) -> Term {
    let mut captives = FxHashSet::default();
    visit(term, &mut |node, setting| {
        if setting.is_bound && !matches!(node.kind, Kind::Variable) {
            captives.insert(node.word.clone());
        }
    });
    if captives.is_empty() { term.clone() } else { rename(term, &captives, renamed) }
}

fn rename(term: &Term, captives: &FxHashSet<Word>, renamed: &mut Vec<Renaming>) -> Term {
    let mut result = term.clone();
    for start in 0..term.parts.len() {
        for name in term.bound_from(start).iter().filter(|name| captives.contains(*name)) {
            let mut is_captive = |node: &Node| node.word == *name && !matches!(node.kind, Kind::Variable);
            if result.names.contains(name)
                && result.parts[start..].iter().any(|part| part.any(&mut is_captive))
            {
                let new = fresh(name, |word| {
                    result.any(&mut |node| {
                        &*node.word == word || node.names.iter().any(|bound| &**bound == word)
                    })
                });
                result = with_name_changed(&result, start, name, &new);
                renamed.push((name.clone(), new));
            }
        }
    }
    map_parts(&result, |_, part| rename(part, captives, renamed))
}

/// The form with another word for one of its names, whose scope starts at a part.
fn with_name_changed(form: &Term, start: usize, old: &Word, new: &Word) -> Term {
    let variable = Node::atom(Kind::Variable, new.clone());
    let in_scope = form.parts[start..].iter().map(|part| substitute(part, [(old.clone(), variable.clone())]));
    let parts = form.parts[..start].iter().cloned().chain(in_scope).collect();
    let names = form.names.iter().map(|name| if name == old { new } else { name }.clone()).collect();
    Node::form(form.kind.clone(), form.word.clone(), names, parts)
}

/// The name with the least number after it that is not taken, in place of any number that it has.
pub fn fresh(name: &str, is_taken: impl Fn(&str) -> bool) -> Word {
    let is_number = |text: &str| text.parse::<usize>().is_ok();
    let stem = name.rsplit_once('_').filter(|(_, end)| is_number(end)).map_or(name, |(stem, _)| stem);
    let mut candidates = (1_usize..).map(|number| format!("{stem}_{number}"));
    candidates.find(|candidate| !is_taken(candidate)).unwrap_or_default().into()
}
