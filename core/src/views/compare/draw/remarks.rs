//! The sentences under the table: whether the columns agree, and what the table cannot show.

use std::collections::BTreeSet;

use crate::base::text::visible_lines;
use crate::base::wording::in_prose;
use crate::views::compare::model::{Column, Divergence, Likeness};

/// How many hidden differences are spelled out.
const MOST_PLACES: usize = 4;

/// A difference in a text this short can be seen at a glance.
const GLANCE: usize = 200;

/// `groups` gives each column a number, which it shares with the columns that were not found to differ from it.
pub fn remarks(columns: &[Column], groups: &[usize]) -> Vec<String> {
    let (mut places, mut doubt) = (Vec::new(), None);
    let is_divided = groups.iter().any(|&group| group > 0);
    for (index, column) in columns.iter().enumerate() {
        let mut is_placed = groups[..index].contains(&groups[index]);
        for (earlier, group) in columns[..index].iter().zip(groups) {
            if is_placed && *group != groups[index] {
                continue;
            }
            let both = [earlier, column];
            let aspects = [
                (earlier.compare_printed(column), both.map(|column| column.printed.text.clone())),
                (earlier.compare_endings(column), both.map(|column| column.result(false).text)),
            ];
            let variables =
                earlier.compare_each_variable(column).filter(|(_, likeness)| *likeness != Likeness::Same);
            let variables = variables
                .map(|(name, likeness)| (likeness, both.map(|column| column.variable(name).to_owned())));
            for (likeness, shown) in aspects.into_iter().chain(variables) {
                match likeness {
                    Likeness::Same => {}
                    // A run that did not finish has a sentence of its own, and that two errors are alike is no news
                    // in a table that shows differences.
                    Likeness::Unknown(_)
                        if both.iter().any(|it| it.is_unfinished()) || column.has_failed() && is_divided => {}
                    Likeness::Unknown(why) => doubt = doubt.or((*group == groups[index]).then_some(why)),
                    Likeness::Different(place) => {
                        is_placed = true;
                        places.extend(
                            place.filter(|_| is_hard_to_see(&shown)).map(|place| difference(both, place)),
                        );
                    }
                }
            }
        }
    }
    places.truncate(MOST_PLACES);
    let unfinished = unfinished(columns);
    let sharings = || columns.iter().filter_map(|column| column.sharing);
    let shares_otherwise = !is_divided && unfinished.is_none() && sharings().min() != sharings().max();
    let verdict = match doubt
        .or(shares_otherwise.then_some("their variables are equal, but share their parts differently"))
    {
        None if !is_divided && unfinished.is_none() && columns.len() > 1 => Some(match columns.iter().any(|column| column.is_interpreted) {
            true => "They agree in what they gave and printed. An interpreter's own top level is not compared.".to_owned(),
            false => "They agree.".to_owned(),
        }),
        None => None,
        Some(why) if is_divided => {
            Some(format!("Where no difference is shown, it is not known that there is none: {why}."))
        }
        Some(why) => Some(format!("No difference was seen, but it is not known that they agree: {why}.")),
    };
    switches(columns).into_iter().chain(places).chain(unfinished).chain(verdict).collect()
}

fn unfinished(columns: &[Column]) -> Option<String> {
    let names: Vec<_> =
        columns.iter().filter(|column| column.is_unfinished()).map(|column| &column.dialect).collect();
    Some(match (names.len(), columns.len()) {
        (0, _) | (_, 1) => return None,
        (2, 2) => "Neither finished, so nothing was compared.".to_owned(),
        (some, all) if some == all => "None finished, so nothing was compared.".to_owned(),
        (1..=3, _) => format!(
            "{} did not finish, so what {} would give is not known.",
            in_prose(&names),
            if names.len() == 1 { "it" } else { "they" }
        ),
        (some, _) => format!("{some} did not finish, so what they would give is not known."),
    })
}

fn is_hard_to_see(shown: &[String; 2]) -> bool {
    let is_long = |text: &String| text.len() > GLANCE || text.lines().count() > super::MOST_LINES / 2;
    let [a, b] = shown.each_ref().map(|text| text.to_lowercase().split_whitespace().collect::<String>());
    a == b || shown.iter().any(|text| is_long(text) || text.contains("..."))
}

fn difference([a, b]: [&Column; 2], Divergence { phrase, sides }: Divergence) -> String {
    if sides[0] == sides[1] {
        return format!(
            "They differ at {phrase}, though it looks alike in `{}` and `{}`.",
            a.dialect, b.dialect
        );
    }
    let [ours, theirs] =
        sides.map(
            |side| if side.is_empty() { "nothing".to_owned() } else { format!("`{}`", visible_lines(&side)) },
        );
    format!("They differ at {phrase}: `{}` has {ours}, and `{}` has {theirs}.", a.dialect, b.dialect)
}

fn switches(columns: &[Column]) -> Option<String> {
    let dialects = BTreeSet::from_iter(columns.iter().filter_map(|column| column.switch.as_ref()));
    (!dialects.is_empty()).then(|| {
        format!(
            "A magic in the cell overrides the columns' dialects, and switches to {}.",
            in_prose(dialects)
        )
    })
}
