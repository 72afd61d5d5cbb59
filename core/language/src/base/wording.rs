//! Small turns of phrase that many messages share.

/// The candidate that `word` is most likely a slip for.
pub fn nearest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    const LONGEST: usize = 80;
    if word.len() > LONGEST {
        return None;
    }
    let length = word.chars().count();
    let tolerance = if length < 3 { 0 } else { length.div_ceil(4) };
    let distance = |candidate: &str| match strsim::osa_distance(word, candidate) {
        far if far > tolerance && length >= 3 && candidate.starts_with(word) => tolerance + 1,
        far if far > tolerance => usize::MAX,
        near => near,
    };
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len() <= LONGEST && candidate.as_ref() != word)
        .map(|candidate| (distance(candidate.as_ref()), candidate))
        .filter(|(distance, _)| *distance < usize::MAX)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// " Did you mean `x`?", or nothing if no candidate is near.
pub fn did_you_mean<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> String {
    nearest(word, candidates).map(|near| format!(" Did you mean `{}`?", near.as_ref())).unwrap_or_default()
}

/// "`a`, `b` and `c`".
pub fn in_prose<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// "`a`, `b` and 24 others".
pub fn first_in_prose<S: AsRef<str>>(names: &[S], shown: usize) -> String {
    let first: Vec<_> = names.iter().take(shown).map(|name| format!("`{}`", name.as_ref())).collect();
    format!("{} and {}", first.join(", "), counted(names.len() - first.len(), "other"))
}

/// "1,234,567".
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// How a view says that it did not draw all that it has. `remedy` is an option or a magic that draws more.
pub fn left_out(what: &str, remedy: Option<&str>) -> String {
    format!("Left out: {what}.{}", remedy.map(|remedy| format!(" {remedy} shows more.")).unwrap_or_default())
}

/// How a view says that it stopped following a run. `sequel` is a sentence on why, or on what happens next.
pub fn cut_after(what: &str, count: usize, noun: &str, sequel: &str) -> String {
    format!("The {what} is cut after {}. {sequel}", counted(count, noun))
}

pub const RUN_GOES_ON: &str = "The run goes on at full speed.";

/// How a magic that needs private copies says that it has none.
pub fn too_large_to_copy(result: &str) -> String {
    format!("The top level is too large to copy, so {result}. `%forget NAME` drops a definition.")
}

/// How a run on a private copy is said to be over its budget.
pub fn needs_more_than(what: &str) -> String {
    format!("It needs more steps or memory than {what} is given.")
}
